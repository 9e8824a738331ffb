//! The ways in which a run ends.

use crate::number::Number;
use crate::program::{CheckId, Span};

/// Calls under way at once.
pub(super) const MAX_DEPTH: usize = 200_000;
/// The size of a number.
pub(super) const MAX_BITS: u64 = 1 << 20;
/// The memory of a run.
pub(super) const MAX_BYTES: u64 = 256 << 20;

/// How a run ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// At the end of the entry function, or at a `halt`.
    Finished,
    /// By this `assume`, or this `rand` with an empty range.
    Discarded(Span),
    Failed(CheckId),
    Limit(RunLimit),
    BadChoice(BadChoice),
}

/// What a run had too much of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum RunLimit {
    #[error("the run reached its step limit")]
    Steps,
    #[error("the run would reach any step limit, since this loop never ends")]
    Endless,
    #[error("calls nest more than {MAX_DEPTH} levels deep")]
    Depth,
    #[error("a number grew beyond {MAX_BITS} bits")]
    NumberSize,
    #[error("the run needs more than {} MiB of memory", MAX_BYTES >> 20)]
    Memory,
}

/// The given choices do not fit the run.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("choice {} is {}, but `{label}` needs {wanted}", position + 1,
        given.as_ref().map_or("missing".to_owned(), Number::to_string))]
pub(crate) struct BadChoice {
    /// Counted from 0.
    pub(crate) position: usize,
    /// `None` if the choices ran out.
    pub(crate) given: Option<Number>,
    /// What the choice is for, such as `n` or `rand(1, 6)`.
    pub(crate) label: String,
    pub(crate) span: Span,
    /// Such as "an integer from 1 to 6".
    pub(crate) wanted: String,
}
