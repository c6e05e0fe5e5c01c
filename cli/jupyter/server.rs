//! The kernel's five sockets, and what must be answered even while a cell runs.

use std::os::unix::process::parent_id;
use std::path::Path;
use std::rc::Rc;
use std::sync::mpsc::{Sender, channel};
use std::time::Duration;

use jupyter_protocol::InterruptReply;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::oneshot;
use tokio::task::{LocalSet, spawn_local};
use tokio::time::{sleep, timeout};
use zeromq::{PubSocket, RouterRecvHalf, RouterSendHalf, RouterSocket, SocketRecv, SocketSend};

use super::connection::Connection;
use super::message::{Codec, Incoming};
use super::outbox::{self, Channel, Outbox, Queue};
use super::shell::{Shell, kernel_info, shut_down};
use super::{interrupt, log};

/// How long the shell has to end. Jupyter kills a kernel that takes five seconds.
const SHELL_GRACE: Duration = Duration::from_secs(2);
/// How long the last messages have to leave. The sockets cannot tell when they have.
const LINGER: Duration = Duration::from_millis(100);
/// That of a main thread, on which the engines otherwise run.
const SHELL_STACK_BYTES: usize = 8 << 20;

pub fn run(connection_file: &Path, base: String) -> Result<(), String> {
    let connection = Connection::read(connection_file)?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(|error| error.to_string())?;
    LocalSet::new().block_on(&runtime, serve(&connection, base))
}

async fn serve(connection: &Connection, base: String) -> Result<(), String> {
    let Connection(settings) = connection;
    let codec = Rc::new(Codec::new(&settings.key)?);
    let catch = |kind| signal(kind).map_err(|error| error.to_string());
    let mut interrupts = catch(SignalKind::interrupt())?;
    let mut terminations = catch(SignalKind::terminate())?;
    let listen = async |port| connection.listen::<RouterSocket>(port).await;
    let (shell, shell_requests) = listen(settings.shell_port).await?.split();
    let (control, control_requests) = listen(settings.control_port).await?.split();
    let (stdin, stdin_replies) = listen(settings.stdin_port).await?.split();
    let senders = Senders {
        shell,
        control,
        stdin,
        iopub: connection.listen(settings.iopub_port).await?,
    };
    spawn_local(echo_heartbeats(listen(settings.hb_port).await?));

    let (outbox, queue) = outbox::open();
    let (request_sender, requests) = channel();
    let (answer_sender, answers) = channel();
    spawn_local(senders.send_all(queue, codec.clone()));
    let passing = spawn_local(pass_on(shell_requests, codec.clone(), request_sender));
    spawn_local(pass_on(stdin_replies, codec.clone(), answer_sender));

    let (ending, mut shell_has_ended) = oneshot::channel::<()>();
    let shell_outbox = outbox.clone();
    std::thread::Builder::new()
        .stack_size(SHELL_STACK_BYTES)
        .spawn(move || {
            Shell::new(shell_outbox, answers, base).answer_all(&requests);
            drop(ending);
        })
        .map_err(|error| error.to_string())?;
    spawn_local(async move {
        while interrupts.recv().await.is_some() {
            interrupt::raise();
        }
    });

    let is_shell_running = tokio::select! {
        () = answer_control(control_requests, &codec, &outbox) => true,
        () = jupyter_has_gone() => true,
        _ = terminations.recv() => true,
        _ = &mut shell_has_ended => false,
    };
    interrupt::shut_down();
    // An idle shell waits for requests, until there can be no more.
    passing.abort();
    if is_shell_running {
        let _ = timeout(SHELL_GRACE, shell_has_ended).await;
    }
    sleep(LINGER).await;
    Ok(())
}

struct Senders {
    shell: RouterSendHalf,
    control: RouterSendHalf,
    stdin: RouterSendHalf,
    iopub: PubSocket,
}

impl Senders {
    async fn send_all(mut self, mut queue: Queue, codec: Rc<Codec>) {
        let mut count = 0;
        while let Some((channel, message)) = queue.next().await {
            count += 1;
            let frames = codec.encode(message, count);
            let sent = match channel {
                Channel::Shell => self.shell.send(frames).await,
                Channel::Control => self.control.send(frames).await,
                Channel::Stdin => self.stdin.send(frames).await,
                Channel::Iopub => self.iopub.send(frames).await,
            };
            if let Err(error) = sent {
                log(&format!("a message is not delivered: {error}"));
            }
        }
    }
}

/// The next message that is well formed and rightly signed.
async fn receive(socket: &mut RouterRecvHalf, codec: &Codec) -> Option<Incoming> {
    loop {
        match codec.decode(socket.recv().await.ok()?) {
            Ok(message) => return Some(message),
            Err(reason) => log(&format!("a message is ignored, since {reason}")),
        }
    }
}

async fn pass_on(mut socket: RouterRecvHalf, codec: Rc<Codec>, shell: Sender<Incoming>) {
    while let Some(message) = receive(&mut socket, &codec).await
        && shell.send(message).is_ok()
    {}
}

async fn echo_heartbeats(mut socket: RouterSocket) {
    while let Ok(beat) = socket.recv().await {
        // The client may have left.
        let _ = socket.send(beat).await;
    }
}

/// Returns when the kernel is told to shut down.
async fn answer_control(mut socket: RouterRecvHalf, codec: &Codec, outbox: &Outbox) {
    while !interrupt::is_shutting_down()
        && let Some(request) = receive(&mut socket, codec).await
    {
        outbox.answer(Channel::Control, &request, || match &*request.kind {
            "interrupt_request" => {
                interrupt::raise();
                Ok(InterruptReply::new().into())
            }
            "shutdown_request" => Ok(shut_down(&request)),
            "kernel_info_request" => Ok(kernel_info()),
            other => Err(format!("the control channel takes no {other}")),
        });
    }
}

/// Returns if Jupyter dies without shutting the kernel down.
async fn jupyter_has_gone() {
    let parent = parent_id();
    // Jupyter sets this unless the kernel is meant to outlive it.
    let is_dependent = std::env::var_os("JPY_PARENT_PID").is_some();
    while !is_dependent || parent_id() == parent {
        sleep(Duration::from_secs(1)).await;
    }
}
