//! Who may use the service.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::Response;
use constant_time_eq::constant_time_eq;
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::Config;
use crate::pool::Pool;
use crate::refusal::Refusal;

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers
        .get(name)
        .map(|value| value.to_str().unwrap_or_default())
}

fn is_listed_origin(config: &Config, origin: &str) -> bool {
    config
        .allow_origin
        .iter()
        .any(|listed| listed.trim_end_matches('/').eq_ignore_ascii_case(origin))
}

/// Another site can point a name of its own at this machine, but not `localhost` or a bare address.
pub async fn check_host(
    State(pool): State<Arc<Pool>>,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let authority =
        text(request.headers(), header::HOST).and_then(|host| host.parse::<Authority>().ok());
    let name = authority.as_ref().map_or("", Authority::host);
    let mut names = pool
        .config
        .allow_host
        .iter()
        .map(String::as_str)
        .chain(["localhost"]);
    if name.trim_matches(['[', ']']).parse::<IpAddr>().is_err()
        && !names.any(|known| known.eq_ignore_ascii_case(name))
    {
        return Err(Refusal(
            StatusCode::FORBIDDEN,
            "this host name is not allowed; see --allow-host".into(),
        ));
    }
    Ok(next.run(request).await)
}

pub async fn check_origin(
    State(pool): State<Arc<Pool>>,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let origin = text(request.headers(), header::ORIGIN);
    let host = text(request.headers(), header::HOST);
    let is_own = origin
        .and_then(|origin| origin.split_once("://"))
        .map(|(_, authority)| authority)
        == host;
    if origin.is_some_and(|origin| !is_own && !is_listed_origin(&pool.config, origin)) {
        return Err(Refusal(
            StatusCode::FORBIDDEN,
            "pages of this origin are not allowed; see --allow-origin".into(),
        ));
    }
    Ok(next.run(request).await)
}

pub async fn check_token(
    State(pool): State<Arc<Pool>>,
    request: Request,
    next: Next,
) -> Result<Response, Refusal> {
    let bearer = text(request.headers(), header::AUTHORIZATION)
        .and_then(|value| value.strip_prefix("Bearer "));
    // A browser cannot put a header on a WebSocket.
    let protocols = text(request.headers(), header::SEC_WEBSOCKET_PROTOCOL).unwrap_or_default();
    let given = bearer.or_else(|| {
        protocols
            .split(',')
            .find_map(|protocol| protocol.trim().strip_prefix("token."))
    });
    if pool.config.token.as_ref().is_some_and(|token| {
        !constant_time_eq(token.as_bytes(), given.unwrap_or_default().as_bytes())
    }) {
        return Err(Refusal(
            StatusCode::UNAUTHORIZED,
            "the token is missing or wrong".into(),
        ));
    }
    Ok(next.run(request).await)
}

pub fn cors(config: Config) -> CorsLayer {
    CorsLayer::new()
        .allow_origin(AllowOrigin::predicate(move |origin, _| {
            is_listed_origin(&config, origin.to_str().unwrap_or_default())
        }))
        .allow_methods([Method::GET, Method::POST, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE])
        .allow_private_network(true)
}
