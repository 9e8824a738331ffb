//! What the engine asks of a domain.

use super::Thresholds;
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Bound, Interval};

/// A way to describe sets of states, where a state gives each variable a value.
///
/// An operation may answer with a larger set than the exact one, never with a smaller one. So a
/// domain is free to ignore a constraint that it cannot express. [`Default`] is the set of all
/// states.
pub trait Domain: Clone + Default {
    /// What [`Self::widen`] remembers from one round to the next; often just `Self`.
    type Iterate: From<Self>;

    /// Whether the set is known to be empty.
    fn is_empty(&self) -> bool;

    /// Whether every state of `self` is known to be in `other`.
    fn is_included_in(&self, other: &Self) -> bool;

    /// The states of both.
    #[must_use]
    fn join(&self, other: &Self) -> Self;

    /// Grows `iterate` to cover `next` and returns the grown set, or `None` if `next` was covered
    /// already. Whatever it is fed, it must return `Some` only finitely often.
    fn widen(iterate: &mut Self::Iterate, next: &Self, thresholds: &Thresholds) -> Option<Self>;

    /// Keeps the states that satisfy `constraint`. It must notice `Constraint::constant(false)`.
    fn assume(&mut self, constraint: &Constraint);

    /// Lets `var` take any value.
    fn forget(&mut self, var: Var);

    /// Gives `var` the value of `form` plus any member of `spread`. An integer variable takes only
    /// the whole numbers among them.
    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval);

    /// The values that `form` can take.
    fn bounds(&self, form: &Linear) -> Interval;

    /// What is known about `vars`, which are sorted, in terms of those variables alone.
    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint>;

    /// How many bounds on pairs of variables are stored, for statistics.
    fn stored_cells(&self) -> usize {
        0
    }
}

/// Whether `constraint` is known to hold: whether its negation leaves nothing.
pub(crate) fn entails(state: &impl Domain, constraint: &Constraint) -> bool {
    let Some(negation) = constraint.negation() else {
        let range: Interval = state.bounds(constraint.form());
        return range.is_empty()
            || range.single_value().is_some_and(|value| constraint.relation().admits(value));
    };
    let mut violating = state.clone();
    violating.assume(&negation);
    violating.is_empty()
}

/// What `form != 0` says of a form in `range`. Removing a value from a convex set helps only at its ends.
pub(super) fn trimmed(range: &Interval, form: &Linear) -> Option<Constraint> {
    match range {
        Interval { upper_bound: Bound::ZERO, .. } => Some(form.below(0)),
        Interval { negated_lower: Bound::ZERO, .. } => Some(form.above(0)),
        _ => None,
    }
}
