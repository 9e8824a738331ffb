//! What a front end answers: a program, or why there is none.

use super::diagnostic::Diagnostic;
use super::encoding::DecodeError;
use super::span::Span;
use super::tables::Program;
use crate::limits::{MAX_LITERAL_DIGITS, MAX_NAMES, MAX_NESTING, MAX_TOKENS};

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

/// A limit, and where the program passed it.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Exceeded {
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
