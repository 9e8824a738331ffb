//! `analyze lsp`: a language server on standard input and output.
//!
//! The server itself only keeps track of documents. Each version of a document is analysed by a process of
//! its own, which then answers the requests about it. So an edit cancels at once, by ending that process, and
//! no file can take the server's memory or bring it down.

mod answers;
mod child;
mod diagnostics;
mod insertion;
mod lines;
mod server;
mod worker;

use clap::Args;

use crate::failure::{Exit, Failure};
use crate::method::Method;
use crate::watchdog::Limits;

/// Nobody waits longer for a diagnostic, and an abandoned file should not keep a core busy.
const DEFAULT_SECONDS: &str = "60";

#[derive(Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value(DEFAULT_SECONDS)))]
pub(crate) struct Arguments {
    /// Has no effect; some editors pass it
    #[arg(long, hide = true)]
    stdio: bool,
    /// Analyse one document for the server
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    method: Method,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn main(arguments: &Arguments) -> Result<Exit, Failure> {
    if arguments.worker { worker::main(arguments.method.options(), arguments.limits) } else { server::main() }
}
