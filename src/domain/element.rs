//! A value with a widening of two operands, as generic fixpoint solvers expect.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Domain, Numerical, Octagon, RenameError, Thresholds};
use crate::linear::{Constraint, Linear, Var};
use crate::number::Interval;

/// A set of states in the domain `D` that remembers how it was widened.
///
/// A closed octagon is the wrong thing to widen next: closing can restore a bound that widening has just
/// dropped, and then the sequence may go on for ever. So the result of [`Self::widen`] carries its unclosed
/// form along, and a solver that needs only `join`, `widen` and `<=` terminates.
///
/// Clones keep that memory, and so does a join that adds nothing. Any other change drops it, so hand
/// `widen` its own last result as the left operand.
///
/// ```
/// use sparse_octagons::{Element, Octagon, Var};
///
/// let i = Var::int(0);
/// let mut head = Element::<Octagon>::from_iter([i.equals(0)]);
/// loop {
///     let mut next = head.clone();
///     next.assign(i, i + 1);
///     if next <= head {
///         break;
///     }
///     head = head.widen(&head.join(&next));
/// }
/// assert_eq!(head.to_string(), "0 <= x0");
/// ```
pub struct Element<D: Domain = Octagon> {
    value: D,
    /// The widening sequence that last gave `value`.
    sequence: Option<Arc<D::Iterate>>,
}

impl<D: Domain> Element<D> {
    /// The set itself.
    pub fn value(&self) -> &D {
        &self.value
    }

    /// The set itself, without the memory of widenings.
    pub fn into_value(self) -> D {
        self.value
    }

    fn value_mut(&mut self) -> &mut D {
        self.sequence = None;
        &mut self.value
    }
}

impl<D: Domain<Iterate: Clone>> Element<D> {
    /// A set that covers both. Whatever `next` is each time, `x = x.widen(&next)` changes `x` only finitely
    /// often.
    #[must_use]
    pub fn widen(&self, next: &Self) -> Self {
        self.widen_with(next, &Thresholds::new())
    }

    /// Like [`Self::widen`], but a bound that `next` exceeds moves to the nearest threshold.
    #[must_use]
    pub fn widen_with(&self, next: &Self, thresholds: &Thresholds) -> Self {
        let mut sequence: D::Iterate = match &self.sequence {
            Some(sequence) => D::Iterate::clone(sequence),
            None => self.value.clone().into(),
        };
        match D::widen(&mut sequence, &next.value, thresholds) {
            Some(value) => Self { value, sequence: Some(sequence.into()) },
            None => self.clone(),
        }
    }
}

impl<D: Domain> From<D> for Element<D> {
    fn from(value: D) -> Self {
        Self { value, sequence: None }
    }
}

impl<D: Domain> Default for Element<D> {
    fn default() -> Self {
        D::default().into()
    }
}

impl<D: Domain> Clone for Element<D> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), sequence: self.sequence.clone() }
    }
}

/// What [`Domain::widen`] remembers for an [`Element`].
pub struct ElementWidening<D: Domain>(D::Iterate);

impl<D: Domain> From<Element<D>> for ElementWidening<D> {
    fn from(start: Element<D>) -> Self {
        Self(start.value.into())
    }
}

impl<D: Domain> Domain for Element<D> {
    type Iterate = ElementWidening<D>;

    fn is_empty(&self) -> bool {
        self.value.is_empty()
    }

    fn is_included_in(&self, other: &Self) -> bool {
        self.value.is_included_in(&other.value)
    }

    fn join(&self, other: &Self) -> Self {
        for (large, small) in [(self, other), (other, self)] {
            if large.sequence.is_some() && small.value.is_included_in(&large.value) {
                return large.clone();
            }
        }
        self.value.join(&other.value).into()
    }

    fn widen(iterate: &mut ElementWidening<D>, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        D::widen(&mut iterate.0, &next.value, thresholds).map(Self::from)
    }

    fn assume(&mut self, constraint: &Constraint) {
        self.value_mut().assume(constraint);
    }

    fn forget(&mut self, var: Var) {
        self.value_mut().forget(var);
    }

    fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
        self.value_mut().assign_within(var, form, spread);
    }

    fn bounds(&self, form: &Linear) -> Interval {
        self.value.bounds(form)
    }

    fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
        self.value.constraints_on(vars)
    }

    fn stored_cells(&self) -> usize {
        self.value.stored_cells()
    }
}

impl<D: Numerical> Numerical for Element<D> {
    fn variables(&self) -> Vec<Var> {
        self.value.variables()
    }

    fn constrains(&self, var: Var) -> bool {
        self.value.constrains(var)
    }

    fn entails(&self, constraint: impl Borrow<Constraint>) -> bool {
        self.value.entails(constraint)
    }

    fn meet(&self, other: &Self) -> Self {
        self.value.meet(&other.value).into()
    }

    fn narrow(&self, other: &Self) -> Self {
        self.value.narrow(&other.value).into()
    }

    fn rename(&mut self, pairs: &[(Var, Var)]) -> Result<(), RenameError> {
        self.value_mut().rename(pairs)
    }
}
