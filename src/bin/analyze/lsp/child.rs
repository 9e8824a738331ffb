//! The server's end of a worker process.

use std::io::{self, BufReader, Read};
use std::process::{self, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::{env, thread};

use lsp_server::Message;

/// What a worker does.
pub(super) enum News {
    Said(Message),
    /// With what it wrote to standard error.
    Ended(String),
}

/// A running worker, which ends when this is dropped.
pub(super) struct Child {
    process: process::Child,
    /// A thread does the writing, since a worker does not read while it analyses.
    input: Sender<Message>,
}

impl Child {
    /// Starts a worker with the server's own flags. Another thread calls `tell` with its news.
    pub(super) fn start(tell: impl Fn(News) + Send + 'static) -> io::Result<Self> {
        let mut process: process::Child = Command::new(own_program()?)
            .args(env::args_os().skip(1))
            .arg("--worker")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = (process.stdin.take(), process.stdout.take(), process.stderr.take());
        let (input, queue) = mpsc::channel::<Message>();
        let child: Self = Self { process, input };
        let (Some(mut stdin), Some(stdout), Some(mut stderr)) = pipes else {
            return Err(io::Error::other("the process has no pipes"));
        };
        thread::Builder::new()
            .spawn(move || queue.iter().try_for_each(|message| message.write(&mut stdin)))?;
        let complaint = thread::Builder::new().spawn(move || {
            let mut bytes: Vec<u8> = Vec::new();
            _ = stderr.read_to_end(&mut bytes);
            String::from_utf8_lossy(&bytes).into_owned()
        })?;
        thread::Builder::new().spawn(move || {
            let mut stdout = BufReader::new(stdout);
            while let Ok(Some(message)) = Message::read(&mut stdout) {
                tell(News::Said(message));
            }
            tell(News::Ended(complaint.join().unwrap_or_default()));
        })?;
        Ok(child)
    }

    /// A worker that has ended drops the message, and [`News::Ended`] says so.
    pub(super) fn send(&self, message: Message) {
        _ = self.input.send(message);
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

/// An editor's session can outlast an upgrade, after which only the name it was started by still exists.
fn own_program() -> io::Result<std::ffi::OsString> {
    match env::current_exe() {
        Ok(path) if path.exists() => Ok(path.into()),
        _ => env::args_os().next().ok_or(io::ErrorKind::NotFound.into()),
    }
}
