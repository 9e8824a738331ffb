//! What is said of a check that is unknown. The `explain` module works it out.

use super::Precision;
use super::goal::Goal;
use crate::program::{ExprId, FunctionId, StmtId};

/// Why a check is unknown.
#[derive(Debug)]
pub(crate) struct Reason {
    /// What the first domain found of the check's variables, just before its statement or, in the
    /// header of a loop, at the loop's head.
    pub(crate) known: Option<String>,
    /// The parts of the check that do not follow.
    pub(crate) missing: Vec<Goal>,
    pub(crate) cause: Cause,
    pub(crate) advice: Advice,
}

/// One thing to try.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Advice {
    Raise(Precision),
    /// State an invariant of this loop.
    Invariant(StmtId),
    /// The check is an invariant itself, which may rely on another.
    Strengthen,
    /// State what this function ensures.
    Contract(FunctionId),
    /// Say more of the inputs.
    Assume,
}

/// Where the missing fact was most likely lost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cause {
    /// This operation is not linear.
    Nonlinear(FunctionId, ExprId),
    /// This reads an array's contents.
    Contents(FunctionId, ExprId),
    /// The widening of this loop gave up a fact about the values.
    Widening(StmtId),
    /// The values come from this recursive function.
    Recursion(FunctionId),
    /// The values come by several paths, which meet after this `if` or at the head of this loop.
    Join(StmtId),
    /// Nothing on the way is approximated, so the domain cannot express the fact or it is not true.
    Domain,
}
