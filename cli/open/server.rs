//! Serving the site, and the project to whoever has the token.

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Query, Request, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use constant_time_eq::constant_time_eq;
use macrolens_api::disk_project::{DiskProject, ROUTE};
use serde::Deserialize;
use tokio::sync::watch;
use tower_http::services::ServeDir;

use crate::Failure;

/// A request for a change is answered with nothing after this long, before anything times out.
const LONGEST_WAIT: Duration = Duration::from_secs(25);

/// A revision, and the project as JSON.
type Published = (u64, Bytes);

pub struct Server {
    pub address: SocketAddr,
    pub token: String,
    latest: watch::Sender<Published>,
    /// The same without the texts that the revision before it has.
    changes: watch::Sender<Published>,
}

struct Shared {
    authorization: String,
    latest: watch::Receiver<Published>,
    changes: watch::Receiver<Published>,
}

#[derive(Deserialize)]
struct Wanted {
    after: Option<u64>,
    #[serde(default)]
    only_changes: bool,
}

impl Server {
    /// Serves on a thread of its own, until the process ends.
    pub fn start(site: PathBuf, port: u16, project: &DiskProject) -> Result<Server, Failure> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .map_err(|error| Failure::Usage(format!("cannot listen on port {port}: {error}")))?;
        listener.set_nonblocking(true)?;
        let mut random = [0; 16];
        getrandom::fill(&mut random)
            .map_err(|error| Failure::Usage(format!("cannot make a token: {error}")))?;
        let first = published(project);
        let server = Server {
            address: listener.local_addr()?,
            token: format!("{:032x}", u128::from_be_bytes(random)),
            latest: watch::Sender::new(first.clone()),
            changes: watch::Sender::new(first),
        };
        let shared = Shared {
            authorization: format!("Bearer {}", server.token),
            latest: server.latest.subscribe(),
            changes: server.changes.subscribe(),
        };
        let app = Router::new()
            .route(
                &format!("/{ROUTE}"),
                get(give_project).with_state(Arc::new(shared)),
            )
            .fallback_service(ServeDir::new(site))
            .layer(from_fn(check_host));
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build()?;
        let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
        std::thread::spawn(move || runtime.block_on(axum::serve(listener, app).into_future()));
        Ok(server)
    }

    pub fn publish(&self, project: &DiskProject, before: &DiskProject) {
        // The changes go out first, since writing all of a large project takes a while.
        let changes = project.without_unchanged_texts(before);
        self.changes.send_replace(published(&changes));
        self.latest.send_replace(published(project));
    }
}

impl Shared {
    /// Waits until there is such a revision.
    async fn json_for(&self, wanted: &Wanted) -> Option<Bytes> {
        if wanted.only_changes {
            let (revision, json) = first_after(&self.changes, wanted.after).await?;
            // A page that has missed a revision needs all texts.
            if revision.checked_sub(1) == wanted.after {
                return Some(json);
            }
        }
        let (_, json) = first_after(&self.latest, wanted.after).await?;
        Some(json)
    }
}

async fn first_after(
    channel: &watch::Receiver<Published>,
    after: Option<u64>,
) -> Option<Published> {
    let mut channel = channel.clone();
    let newer = channel.wait_for(|(revision, _)| Some(*revision) > after);
    Some(newer.await.ok()?.clone())
}

fn published(project: &DiskProject) -> Published {
    // It is made of strings, numbers and lists, which always have a JSON form.
    (
        project.revision,
        serde_json::to_vec(project).unwrap_or_default().into(),
    )
}

/// Another site can point a name of its own at loopback, and would then share our origin.
async fn check_host(request: Request, next: Next) -> Response {
    let host = request
        .headers()
        .get(header::HOST)
        .and_then(|host| host.to_str().ok());
    match host.and_then(|host| host.split(':').next()) {
        Some("127.0.0.1" | "localhost") => next.run(request).await,
        _ => (
            StatusCode::FORBIDDEN,
            "This server answers only as 127.0.0.1 or localhost.",
        )
            .into_response(),
    }
}

async fn give_project(
    State(shared): State<Arc<Shared>>,
    Query(wanted): Query<Wanted>,
    headers: HeaderMap,
) -> Response {
    let given = headers
        .get(header::AUTHORIZATION)
        .map_or(&[][..], |value| value.as_bytes());
    if !constant_time_eq(given, shared.authorization.as_bytes()) {
        return (
            StatusCode::UNAUTHORIZED,
            "This needs the token that `macrolens open` printed.",
        )
            .into_response();
    }
    match tokio::time::timeout(LONGEST_WAIT, shared.json_for(&wanted)).await {
        Ok(Some(json)) => {
            let headers = [
                (header::CONTENT_TYPE, "application/json"),
                (header::CACHE_CONTROL, "no-store"),
            ];
            (headers, json).into_response()
        }
        _ => StatusCode::NO_CONTENT.into_response(),
    }
}
