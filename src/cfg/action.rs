//! What happens along an edge.

use smallvec::SmallVec;

pub(crate) use crate::domain::Operation;
use crate::linear::{Constraint, Linear, Var};
use crate::number::Interval;
use crate::program::{CheckId, CondId, FunctionId, Span};

#[derive(Debug, Clone)]
pub(crate) enum Action {
    Assume(Constraint, Role),
    /// The variable gets the form's value plus any member of the interval, if there is one.
    Assign(Var, Linear, Option<Box<Interval>>),
    Forget(Var),
    Compute(Box<Arithmetic>),
    Call(Box<Call>),
    /// A run that gets here has passed the check.
    Pass(CheckId),
    /// A run that gets here has failed the check.
    Fail(CheckId),
}

/// Why a constraint is assumed. That guides slicing and widening, and never changes what it means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// It chooses between two ways to go on.
    Branch,
    /// It is part of this conjunct of an `assume` statement.
    Filter(CondId),
    /// It is part of this check.
    Check(CheckId),
    /// It describes this new temporary.
    Defines(Var),
    /// It is known to hold, as the range of a machine integer is. It decides nothing and depends on nothing.
    Range,
    /// Likewise, but it is a huge bound that stays in the state. A costly domain may do better without it.
    SpareRange,
    /// It chooses between the ways in which a value may wrap around.
    Wraps,
}

/// `result = left op right`, into a temporary of which nothing is known yet.
#[derive(Debug, Clone)]
pub(crate) struct Arithmetic {
    pub(crate) result: Var,
    pub(crate) operation: Operation,
    pub(crate) left: Linear,
    pub(crate) right: Linear,
}

/// Each pair is a variable of the caller and one of the callee's interface.
#[derive(Debug, Clone)]
pub(crate) struct Call {
    pub(crate) callee: FunctionId,
    pub(crate) span: Span,
    /// The caller's variables hold the arguments, and are all different.
    pub(crate) inputs: Vec<(Var, Var)>,
    /// The caller's variables are temporaries, of which nothing is known before the call.
    pub(crate) outputs: Vec<(Var, Var)>,
}

impl Action {
    pub(crate) fn as_product(&self) -> Option<&Arithmetic> {
        match self {
            Self::Compute(arithmetic) if arithmetic.operation == Operation::Product => Some(arithmetic),
            _ => None,
        }
    }

    /// The variables whose values it uses.
    pub(crate) fn reads(&self) -> SmallVec<[Var; 4]> {
        match self {
            Self::Assume(constraint, _) => constraint.form().vars().collect(),
            Self::Assign(_, form, _) => form.vars().collect(),
            Self::Compute(arithmetic) => arithmetic.left.vars().chain(arithmetic.right.vars()).collect(),
            Self::Call(call) => call.inputs.iter().map(|(own, _)| *own).collect(),
            Self::Forget(_) | Self::Pass(_) | Self::Fail(_) => SmallVec::new(),
        }
    }

    /// The variables that it gives new values.
    pub(crate) fn writes(&self) -> SmallVec<[Var; 4]> {
        match self {
            Self::Assign(var, ..) | Self::Forget(var) => [*var].into_iter().collect(),
            Self::Compute(arithmetic) => [arithmetic.result].into_iter().collect(),
            Self::Call(call) => call.outputs.iter().map(|(own, _)| *own).collect(),
            Self::Assume(..) | Self::Pass(_) | Self::Fail(_) => SmallVec::new(),
        }
    }
}
