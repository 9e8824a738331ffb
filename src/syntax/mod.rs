//! The While front end: from text to a checked [`Program`](crate::program::Program).

mod check;
mod lexer;
mod parser;
mod table;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use lexer::comments;

use crate::limits::MAX_FILE_BYTES;
use crate::program::{Exceeded, Parsed, Rejection, Source};

/// Recurses as deep as the program nests: call it inside [`crate::limits::with_deep_stack`].
pub(crate) fn parse(source: &Source) -> Result<Parsed, Rejection> {
    // This also makes every offset fit a `u32`.
    if source.text().len() > MAX_FILE_BYTES {
        return Err(Exceeded::FileSize.into());
    }
    check::check(&parser::parse(source.text())?)
}
