//! What sparse octagons, dense octagons and intervals share: they store bounds on `u` and `u + v`,
//! and everything else is translated into those, here and once.

mod minimal;
mod transfer;

pub(super) use minimal::minimal_constraints;
pub(super) use transfer::{assign_within, assume, bounds};

use crate::linear::{Signed, Var};
use crate::number::{Bound, Interval};

/// The primitive operations, on a state that is not empty. Wherever there are two signed variables,
/// they belong to different variables.
pub(super) trait Octagonal {
    /// The best bound known on `u`.
    fn upper(&self, u: Signed) -> Bound;

    /// The best bound known on `u + v`.
    fn upper_sum(&self, u: Signed, v: Signed) -> Bound;

    /// The bounds on `u + v` that those on `u` and `v` do not imply, in any order.
    fn relations(&self, u: Signed) -> Vec<(Signed, Bound)>;

    /// Assumes a tight bound that is better than the known one and leaves some value for `u`.
    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty>;

    /// Assumes a tight bound that is better than the known one and leaves some value for `u + v`.
    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty>;

    /// `var = -var`
    fn negate(&mut self, var: Var);

    /// `var += by`, for any member of a tight interval that has one.
    fn shift(&mut self, var: Var, by: &Interval);

    fn forget(&mut self, var: Var) {
        self.shift(var, &Interval::ALL);
    }

    /// Forgets `var`, and assumes that it lies in a tight interval that has a member.
    fn reset(&mut self, var: Var, range: &Interval) -> Result<(), Empty> {
        self.forget(var);
        let mut ends = var.both_signs().into_iter().zip([&range.above, &range.below]);
        ends.try_for_each(|(u, bound)| if bound.is_finite() { self.assume_upper(u, bound) } else { Ok(()) })
    }
}

/// No state is left. What the operation was applied to must be discarded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Empty;

/// Runs a step on a state that may be empty, which `None` stands for.
pub(super) fn update<T>(state: &mut Option<T>, step: impl FnOnce(&mut T) -> Result<(), Empty>) {
    if state.as_mut().map(step) == Some(Err(Empty)) {
        *state = None;
    }
}

/// Combines two states that may be empty, of which an empty one adds nothing.
pub(super) fn join<T: Clone>(a: &Option<T>, b: &Option<T>, both: impl FnOnce(&T, &T) -> T) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(both(a, b)),
        _ => a.as_ref().or(b.as_ref()).cloned(),
    }
}

/// The methods of `Domain` that follow from [`Octagonal`], for a wrapper of `Option<impl Octagonal>`.
macro_rules! transfer_functions {
    () => {
        fn is_empty(&self) -> bool {
            self.0.is_none()
        }

        fn assume(&mut self, constraint: &$crate::Constraint) {
            octagonal::update(&mut self.0, |state| octagonal::assume(state, constraint));
        }

        fn forget(&mut self, var: $crate::Var) {
            if let Some(state) = &mut self.0 {
                octagonal::Octagonal::forget(state, var);
            }
        }

        fn assign_within(&mut self, var: $crate::Var, form: &$crate::Linear, spread: &$crate::Interval) {
            octagonal::update(&mut self.0, |state| octagonal::assign_within(state, var, form, spread));
        }

        fn bounds(&self, form: &$crate::Linear) -> $crate::Interval {
            self.0.as_ref().map_or($crate::Interval::EMPTY, |state| octagonal::bounds(state, form))
        }

        fn constraints_on(&self, vars: &[$crate::Var]) -> Vec<$crate::Constraint> {
            match &self.0 {
                Some(state) => octagonal::minimal_constraints(state, vars),
                None => vec![$crate::Constraint::constant(false)],
            }
        }
    };
}
pub(super) use transfer_functions;
