//! The small build of the worker, for the first load: only the preprocessor and the machine.

use macrolens_api::encoding::Postcard;
use macrolens_api::{Error, Workspace};
use macrolens_web::Server;

fn main() {
    macrolens_web::serve(Server {
        workspace: Workspace::small(macrolens_web::host()),
        postcard: Workspace::call_basic::<Postcard>,
        json: |_, _, _| Err(Error::needs_full_build()),
    });
}
