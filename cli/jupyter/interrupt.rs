//! Ending the running cell from another thread.
//!
//! The state is global because the engines ask for it through a plain function.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use macrolens_api::kernel::Request;
use macrolens_service::kernel::Remote;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static IS_SHUTTING_DOWN: AtomicBool = AtomicBool::new(false);
static C_PROCESS: Mutex<Option<Remote>> = Mutex::new(None);

fn c_process() -> MutexGuard<'static, Option<Remote>> {
    C_PROCESS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes later interrupts reach this C process.
pub fn pass_on_to(remote: Remote) {
    *c_process() = Some(remote);
}

/// Ends the request that is being answered, if there is one.
pub fn raise() {
    IS_INTERRUPTED.store(true, Ordering::SeqCst);
    if let Some(remote) = &*c_process() {
        // A process that has ended runs no cell.
        let _ = remote.send(&Request::Interrupt);
    }
}

/// Ends that request, the C process, and then the shell.
pub fn shut_down() {
    IS_SHUTTING_DOWN.store(true, Ordering::SeqCst);
    if let Some(remote) = &*c_process() {
        remote.close();
    }
}

/// Forgets an interrupt that came before the request which now starts.
pub fn clear() {
    IS_INTERRUPTED.store(false, Ordering::SeqCst);
}

pub fn has_come() -> bool {
    IS_INTERRUPTED.load(Ordering::SeqCst) || is_shutting_down()
}

pub fn is_shutting_down() -> bool {
    IS_SHUTTING_DOWN.load(Ordering::SeqCst)
}
