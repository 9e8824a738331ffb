//! `analyze lsp`

use clap::Args;

use crate::failure::{Exit, Failure};

#[derive(Args)]
pub(crate) struct Arguments {}

pub(crate) fn main(_arguments: &Arguments) -> Result<Exit, Failure> {
    Err(Failure::new(Exit::BadInput, "lsp", "there is no language server yet"))
}
