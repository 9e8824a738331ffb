//! The places in a program that a report speaks of: points and checks.

use super::ids::{FunctionId, StmtId};
use super::span::Span;

#[derive(Debug)]
pub(crate) struct PointSite {
    pub(crate) kind: PointKind,
    pub(crate) function: FunctionId,
    /// The statement or loop that starts here; `None` for the exit.
    pub(crate) stmt: Option<StmtId>,
    /// Where that statement starts; for the exit, the end of the text.
    pub(crate) offset: u32,
    /// Whether reports leave it out. Proofs need a point at the head of every loop, also where the user
    /// wrote none, or wrote one that tests its condition elsewhere.
    pub(crate) is_hidden: bool,
}

/// Which moment of a run an invariant describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PointKind {
    /// Just before a statement.
    Statement,
    /// Each time a loop's condition is about to be tested.
    LoopHead,
    /// Where the top level ends.
    Exit,
}

#[derive(Debug)]
pub(crate) struct CheckSite {
    pub(crate) kind: CheckKind,
    pub(crate) role: CheckRole,
    pub(crate) function: FunctionId,
    /// Starts at the check's position (the keyword, the operator or the array's name) and runs to
    /// the end of what is checked.
    pub(crate) span: Span,
}

/// What a check guards against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CheckKind {
    /// An `assert` whose condition is false.
    Assert,
    /// A divisor of zero.
    Division,
    /// An index outside its array, or a negative size.
    Bounds,
    /// Signed arithmetic that leaves its type, or a shift that is undefined.
    Overflow,
}

/// Whether a check is a hint, which proofs try to carry round a loop or across a call.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CheckRole {
    Plain,
    /// An assertion among a loop's `invariants`.
    Invariant,
    /// An assertion at the start of a function's body.
    Requires,
    /// An assertion at the end of a function's body, which every return leads to. Only the `return` of
    /// the variable that holds the result comes after it.
    Ensures,
}
