//! What the operator can choose.

use std::net::{IpAddr, Ipv4Addr};
use std::path::PathBuf;

const SHORTEST_TOKEN: usize = 16;

#[derive(Clone, Debug, clap::Args)]
pub struct Config {
    /// Also serve the built site from DIR
    /// [default: the folder `site` beside this program, if there is one]
    #[arg(long, value_name = "DIR")]
    pub site: Option<PathBuf>,
    /// The address to listen on. Any but loopback needs a token
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    pub host: IpAddr,
    /// The port; 0 takes a free one [default: 8080, or a free one if that is taken]
    #[arg(long, env = "PORT")]
    pub port: Option<u16>,
    /// What clients must send. Prefer the variable, since other users can see a command line
    #[arg(long, env = "MACROLENS_TOKEN", hide_env_values = true)]
    pub token: Option<String>,
    /// Let pages of this origin, such as https://example.org, use the service
    #[arg(long, value_name = "ORIGIN")]
    pub allow_origin: Vec<String>,
    /// Answer under this host name too, as behind a proxy. It needs a token
    #[arg(long, value_name = "NAME")]
    pub allow_host: Vec<String>,
    /// The most kernels at once
    #[arg(long, value_name = "N", default_value_t = 64)]
    pub max_kernels: usize,
    /// End a kernel that has run nothing for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 1800)]
    pub idle_seconds: u64,
    /// The time that a cell or a program may take, compiling included
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    pub cell_seconds: u64,
    /// The address space of each process
    #[arg(long, value_name = "MEGABYTES", default_value_t = 256, value_parser = clap::value_parser!(u64).range(128..1 << 30))]
    pub memory: u64,
    /// Run cells with all the rights of this user. Only for code that you trust
    #[arg(long)]
    pub no_sandbox: bool,
}

impl Config {
    pub fn check(&self) -> Result<(), String> {
        // A token travels as a WebSocket subprotocol too, which allows only such characters.
        let is_plain = |token: &str| {
            token
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte))
        };
        let is_origin = |origin: &&String| {
            origin
                .split_once("://")
                .is_some_and(|(_, host)| !host.trim_end_matches('/').contains(['/', '*']))
        };
        if let Some(origin) = self.allow_origin.iter().find(|origin| !is_origin(origin)) {
            return Err(format!(
                "`{origin}` is not an origin; write one as https://example.org"
            ));
        }
        match &self.token {
            Some(token) if token.len() < SHORTEST_TOKEN || !is_plain(token) => Err(format!(
                "a token needs at least {SHORTEST_TOKEN} characters: letters, digits, `-`, `_` or \
                 `.`"
            )),
            None if !self.host.is_loopback() || !self.allow_host.is_empty() => Err(
                "other machines could reach this service, so it needs a token; set MACROLENS_TOKEN"
                    .into(),
            ),
            _ => Ok(()),
        }
    }
}
