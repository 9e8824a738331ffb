//! What sparse octagons, dense octagons and intervals share: they store bounds on `u` and `u + v`,
//! and everything else is translated into those, here and once.

mod assignment;
mod estimate;
mod guard;
mod minimal;
mod primitives;

pub(super) use assignment::assign_within;
pub(super) use estimate::bounds;
pub(super) use guard::assume;
pub(super) use minimal::minimal_constraints;
pub(super) use primitives::{Empty, Octagonal};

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
