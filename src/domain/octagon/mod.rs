//! Sparse octagons: weakly closed matrices, after Jourdan's *Sparsity Preserving Algorithms for
//! Octagons*, with each class of equal variables stored once.
//!
//! There are three layers, and each knows only those before it.
//!
//! 1. Storage: `word`, `kernel`, `block`, `tile`, `group`, `buffered` and `matrix`.
//! 2. The paper's operations on a matrix: `closure`, `assume`, `rewrite`, `duplicate`,
//!    `lattice` and `extrapolation`.
//! 3. Equalities: `classes`, `state`, `alignment`, `combine` and `widening`.

mod alignment;
mod assume;
mod block;
mod buffered;
mod classes;
mod closure;
mod combine;
mod duplicate;
mod extrapolation;
mod group;
mod kernel;
mod lattice;
mod matrix;
mod rewrite;
mod shifted;
#[cfg(feature = "analyzer")]
mod spacing;
mod state;
#[cfg(test)]
mod tests;
mod tile;
mod widening;
mod word;

use std::borrow::Borrow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

#[cfg(feature = "analyzer")]
pub(crate) use spacing::Spacing;
use state::State;
pub use widening::Widening;

use super::octagonal::{self, Octagonal};
use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Var, write_conjunction};
use crate::number::Interval;

/// A set of states described by constraints of the form `±x ± y <= c`.
///
/// It is always closed, so every query sees all that follows from what was assumed. That is exact
/// where related variables are all integers or all reals. Where they mix it is sound, and does not
/// depend on the order of the constraints, but a bound on a real may be looser than the best one.
/// Cloning takes constant time, and clones share whatever neither has changed.
///
/// The costs below count `r`, the variables related to those that the operation mentions, and `d`,
/// the bounds and cells that two operands do not share. Variables that are tied by equalities
/// `x == ±y + c` count as one. Each access adds a factor logarithmic in the number of variables.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "Vec<Constraint>", into = "Vec<Constraint>"))]
pub struct Octagon(Option<State>);

impl Octagon {
    /// All states. Cost: constant.
    pub fn new() -> Self {
        Self(Some(State::default()))
    }

    /// No state. Cost: constant.
    pub fn empty() -> Self {
        Self(None)
    }

    /// Whether there is no state. Cost: constant.
    pub fn is_empty(&self) -> bool {
        Domain::is_empty(self)
    }

    /// Keeps the states that satisfy `constraint`. That is exact for an octagonal one; any other
    /// contributes the octagonal facts that it implies. Cost: `r²` at worst, and constant if an
    /// octagonal constraint is implied or contradicted.
    pub fn assume(&mut self, constraint: impl Borrow<Constraint>) {
        Domain::assume(self, constraint.borrow());
    }

    /// `var = value`, where `value` may mention `var`. If `var` is an integer, the states in which
    /// `value` is not may be dropped. Cost: `r` at worst for `±y + c`, and otherwise `r²`.
    pub fn assign(&mut self, var: Var, value: impl Into<Linear>) {
        Domain::assign_within(self, var, &value.into(), &Interval::ZERO);
    }

    /// `var = value + s`, for any `s` in `spread`. Cost: as [`Self::assign`].
    pub fn assign_within(&mut self, var: Var, value: impl Into<Linear>, spread: &Interval) {
        Domain::assign_within(self, var, &value.into(), spread);
    }

    /// Lets `var` take any value, which removes it: it then takes no space. Cost: `r`.
    pub fn forget(&mut self, var: Var) {
        Domain::forget(self, var);
    }

    /// Renames variables all at once, so `[(x, y), (y, x)]` swaps two. A new name loses what was
    /// known under it, and an old one becomes free. Cost: `r` for each pair.
    ///
    /// # Errors
    /// If a pair mixes an integer with a real, or a variable is twice an old or twice a new name.
    /// The octagon is then unchanged.
    pub fn rename(&mut self, pairs: &[(Var, Var)]) -> Result<(), RenameError> {
        let (mut new_name, mut taken) = (BTreeMap::new(), BTreeSet::new());
        for &(old, new) in pairs {
            if old.is_integer() != new.is_integer() {
                return Err(RenameError::TypeMismatch(old, new));
            } else if new_name.insert(old, new).is_some() {
                return Err(RenameError::Repeated(old));
            } else if !taken.insert(new) {
                return Err(RenameError::Repeated(new));
            }
        }
        let Some(state) = &mut self.0 else { return Ok(()) };
        for overwritten in taken.iter().filter(|var| !new_name.contains_key(var)) {
            state.forget(*overwritten);
        }
        let is_renamed = |var: Var| new_name.contains_key(&var);
        let facts: Vec<_> = new_name.keys().flat_map(|var| state.facts_to_carry(*var, is_renamed)).collect();
        for old in new_name.keys() {
            state.forget(*old);
        }
        self.extend(facts.iter().map(|fact| fact.substitute(|var| *new_name.get(&var).unwrap_or(&var))));
        Ok(())
    }

    /// The smallest octagon around both. Cost: `d`, plus the relations that the join discovers.
    #[must_use]
    pub fn join(&self, other: &Self) -> Self {
        Self(octagonal::join(&self.0, &other.0, State::join))
    }

    /// The states in both. Cost: `d`, plus `r²` for each variable that `other` says more about.
    #[must_use]
    pub fn meet(&self, other: &Self) -> Self {
        self.refined_by(other, State::meet)
    }

    /// Something between `self` and its meet with `other`: it takes only the bounds that `self`
    /// lacks, so repeated narrowing ends. Cost: as [`Self::meet`].
    #[must_use]
    pub fn narrow(&self, other: &Self) -> Self {
        self.refined_by(other, State::narrow)
    }

    fn refined_by(
        &self,
        other: &Self,
        refine: fn(&mut State, &State) -> Result<(), octagonal::Empty>,
    ) -> Self {
        let mut state = self.0.clone();
        octagonal::update(&mut state, |state| refine(state, other.0.as_ref().ok_or(octagonal::Empty)?));
        Self(state)
    }

    /// Whether every state of `self` is in `other`. Cost: `d`.
    pub fn is_included_in(&self, other: &Self) -> bool {
        self.0.as_ref().is_none_or(|a| other.0.as_ref().is_some_and(|b| a.is_included_in(b)))
    }

    /// Whether `constraint` is known to hold in every state. Cost: constant for an octagonal
    /// constraint that holds, and otherwise as [`Self::assume`].
    pub fn entails(&self, constraint: impl Borrow<Constraint>) -> bool {
        super::entails(self, constraint.borrow())
    }

    /// The values that `form` can take; the exact range for `±x` and `±x ± y`. Cost: linear in the
    /// length of the form.
    pub fn bounds(&self, form: impl Into<Linear>) -> Interval {
        Domain::bounds(self, &form.into())
    }

    /// The variables about which anything is known, in order. Cost: linear in what is stored.
    pub fn variables(&self) -> Vec<Var> {
        self.0.as_ref().map_or_else(Vec::new, State::variables)
    }

    /// Whether anything is known of `var`. Cost: `r`.
    pub(super) fn constrains(&self, var: Var) -> bool {
        self.0.as_ref().is_some_and(|state| state.constrains(var))
    }

    /// Constraints that describe the octagon, in a stable order. Equal octagons give the same list.
    /// None is implied by the others, except by rounding where integers are related to reals.
    /// Cost: `r` for each stored cell at worst.
    pub fn constraints(&self) -> Vec<Constraint> {
        self.constraints_on(&self.variables())
    }

    /// How many bounds on pairs of variables are stored, counting two for an equality. A dense octagon
    /// on `n` variables has `2n(n - 1)`. Cost: linear in what is stored.
    pub fn stored_cells(&self) -> usize {
        self.0.as_ref().map_or(0, State::stored_cells)
    }
}

/// Why [`Octagon::rename`] refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RenameError {
    /// One is an integer and the other a real.
    #[error("cannot rename {0} to {1}, which has another type")]
    TypeMismatch(Var, Var),
    /// It is twice an old name, or twice a new one.
    #[error("{0} is on the same side of two renamings")]
    Repeated(Var),
}

impl Domain for Octagon {
    type Iterate = Widening;

    octagonal::transfer_functions!();

    fn is_included_in(&self, other: &Self) -> bool {
        self.is_included_in(other)
    }

    fn join(&self, other: &Self) -> Self {
        self.join(other)
    }

    fn widen(iterate: &mut Widening, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        iterate.widen(next, thresholds)
    }

    fn stored_cells(&self) -> usize {
        self.stored_cells()
    }
}

impl Default for Octagon {
    fn default() -> Self {
        Self::new()
    }
}

/// Two octagons are equal when they give the same bounds to every `±x` and `±x ± y`. Equal octagons
/// have the same states. The converse holds where related variables are all integers or all reals;
/// where they mix, the same states may be written with different bounds on a real. Cost: as
/// [`Octagon::is_included_in`].
impl PartialEq for Octagon {
    fn eq(&self, other: &Self) -> bool {
        self.is_included_in(other) && other.is_included_in(self)
    }
}

impl Eq for Octagon {}

/// Assumes each constraint in turn.
impl Extend<Constraint> for Octagon {
    fn extend<I: IntoIterator<Item = Constraint>>(&mut self, constraints: I) {
        constraints.into_iter().for_each(|constraint| self.assume(constraint));
    }
}

impl FromIterator<Constraint> for Octagon {
    fn from_iter<I: IntoIterator<Item = Constraint>>(constraints: I) -> Self {
        let mut octagon = Self::new();
        octagon.extend(constraints);
        octagon
    }
}

impl From<Vec<Constraint>> for Octagon {
    fn from(constraints: Vec<Constraint>) -> Self {
        constraints.into_iter().collect()
    }
}

impl From<Octagon> for Vec<Constraint> {
    fn from(octagon: Octagon) -> Self {
        octagon.constraints()
    }
}

impl fmt::Display for Octagon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_conjunction(f, self.constraints())
    }
}

impl fmt::Debug for Octagon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Octagon({self})")
    }
}
