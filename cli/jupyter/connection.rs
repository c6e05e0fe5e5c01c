//! The connection file, in which Jupyter says where the kernel is to listen.

use std::error::Error;
use std::net::TcpListener;
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use jupyter_protocol::{ConnectionInfo, Transport};
use zeromq::{Listener, Socket};

const SIGNATURE_SCHEME: &str = "hmac-sha256";

pub struct Connection(pub ConnectionInfo);

impl Connection {
    pub fn read(path: &Path) -> Result<Connection, String> {
        Connection::parse(path).map_err(|error| {
            format!(
                "cannot use the connection file `{}`: {error}",
                path.display()
            )
        })
    }

    fn parse(path: &Path) -> Result<Connection, Box<dyn Error>> {
        let connection: ConnectionInfo = serde_json::from_slice(&std::fs::read(path)?)?;
        if connection.signature_scheme != SIGNATURE_SCHEME {
            return Err(format!("its signature scheme must be {SIGNATURE_SCHEME}").into());
        }
        Ok(Connection(connection))
    }

    pub async fn listen<S: Socket>(&self, port: u16) -> Result<S, String> {
        let ip = &self.0.ip;
        let refused = |error: &dyn Error| format!("cannot listen on {ip}:{port}: {error}");
        let listener = self.listener(port).map_err(|error| refused(&error))?;
        let mut socket = S::new();
        // `Socket::bind` would link a regular expression engine, whose tables the loader would
        // then relocate at the start of every subcommand.
        let bound = socket.bind_listener(listener).await;
        bound.map_err(|error| refused(&error))?;
        Ok(socket)
    }

    fn listener(&self, port: u16) -> std::io::Result<Listener> {
        // For Unix sockets, this is the start of their paths.
        let ip = &self.0.ip;
        match self.0.transport {
            Transport::TCP => {
                let address = if ip == "*" { "0.0.0.0" } else { ip };
                Ok(TcpListener::bind((address, port))?.into())
            }
            Transport::IPC => {
                let path = format!("{ip}-{port}");
                if is_abandoned_socket(&path) {
                    std::fs::remove_file(&path)?;
                }
                Ok(UnixListener::bind(path)?.into())
            }
        }
    }
}

/// A restarted kernel has the same paths as the one before it.
fn is_abandoned_socket(path: &str) -> bool {
    let is_socket = std::fs::metadata(path).is_ok_and(|facts| facts.file_type().is_socket());
    is_socket && UnixStream::connect(path).is_err()
}
