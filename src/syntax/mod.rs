//! From text to a checked [`Program`].

mod check;
mod diagnostic;
mod encoding;
mod excerpt;
mod lexer;
mod parser;
mod pieces;
mod program;
mod source;
#[cfg(test)]
mod tests;
mod tree;

use std::ops::Range;

pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::{count, printable};
pub use encoding::DecodeError;
pub(crate) use lexer::comments;
pub(crate) use pieces::Piece;
pub(crate) use program::*;
pub use program::{CheckKind, PointKind};
pub use source::{Position, Source};

use crate::limits::{MAX_FILE_BYTES, MAX_LITERAL_DIGITS, MAX_NAMES, MAX_NESTING, MAX_TOKENS};

#[derive(Debug)]
pub(crate) struct Parsed {
    pub(crate) program: Program,
    /// In source order.
    pub(crate) warnings: Vec<Diagnostic>,
}

#[derive(Debug)]
pub(crate) enum Rejection {
    /// Errors in source order, and a last note if there were too many to list.
    Invalid(Vec<Diagnostic>),
    /// The program may well be valid, but it is past a stated limit.
    Limit(Diagnostic),
}

/// Recurses as deep as the program nests: call it inside [`crate::limits::with_deep_stack`].
pub(crate) fn parse(source: &Source) -> Result<Parsed, Rejection> {
    // This also makes every offset fit a `u32`.
    if source.text().len() > MAX_FILE_BYTES {
        return Err(Exceeded::FileSize.into());
    }
    check::check(&parser::parse(source.text())?)
}

/// A limit, and where the program passed it.
#[derive(Debug, Clone, Copy)]
enum Exceeded {
    FileSize,
    Tokens(Span),
    Names(Span),
    Nesting(Span),
    Literal(Span),
}

impl From<Exceeded> for Rejection {
    fn from(exceeded: Exceeded) -> Self {
        Self::Limit(match exceeded {
            Exceeded::FileSize => Diagnostic::error(DecodeError::TooLarge.to_string()),
            Exceeded::Tokens(span) => {
                Diagnostic::error(format!("the program is longer than the limit of {MAX_TOKENS} tokens"))
                    .with_label(span, "the limit is passed here")
            }
            Exceeded::Names(span) => Diagnostic::error(format!(
                "the program has more than the limit of {MAX_NAMES} different names"
            ))
            .with_label(span, "the limit is passed here"),
            Exceeded::Nesting(span) => {
                Diagnostic::error(format!("nesting is deeper than the limit of {MAX_NESTING} levels"))
                    .with_label(span, "the limit is passed here")
                    .with_note("each block, `else if`, bracket and operator is one level")
            }
            Exceeded::Literal(span) => Diagnostic::error(format!(
                "a literal is longer than the limit of {MAX_LITERAL_DIGITS} digits"
            ))
            .with_label(span, ""),
        })
    }
}

impl Span {
    pub(crate) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}
