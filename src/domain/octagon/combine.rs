//! Comparison, join, meet and narrowing of states: those of their matrices, on common classes.

use super::alignment::{Alignment, NewRows};
use super::matrix::Matrix;
use super::state::State;
use crate::domain::octagonal::{self, Empty, Octagonal};
use crate::linear::Linear;
use crate::number::Bound;

impl State {
    /// Whether this state implies each equality and each entry of `other`, which need not be closed.
    pub(super) fn is_included_in(&self, other: &Self) -> bool {
        let differences = self.matrix.differences(&other.matrix);
        if self.classes.is_shared_with(&other.classes) {
            return self.matrix.is_included_in(&other.matrix, &differences, |_, _, _| false);
        }
        // A leader of `other` may be a follower here, of which this matrix knows nothing.
        let known_through_classes = |u, v: Option<_>, limit: Bound| match v {
            Some(v) => self.upper_sum(u, v) <= limit,
            None => self.upper(u) <= limit,
        };
        self.matrix.is_included_in(&other.matrix, &differences, known_through_classes)
            && self.implies_equalities_of(other)
    }

    fn implies_equalities_of(&self, other: &Self) -> bool {
        self.classes.changes(&other.classes).variables().all(|var| {
            let (u, value) = (var.positive(), other.classes.resolve(var.positive()));
            value.base == u
                || self.upper_sum(u, -value.base) <= Bound::AtMost(value.offset.clone())
                    && self.upper_sum(-u, value.base) <= Bound::AtMost(-value.offset)
        })
    }

    pub(super) fn join(&self, other: &Self) -> Self {
        self.join_and_align(other).0
    }

    /// The join, and how its leaders differ from this state's.
    pub(super) fn join_and_align(&self, other: &Self) -> (Self, NewRows) {
        let differences = self.matrix.differences(&other.matrix);
        let Some(Alignment { classes, left, right }) = Alignment::of(self, other, &differences) else {
            let matrix = self.matrix.join(&other.matrix, differences);
            return (Self { classes: other.classes.clone(), matrix }, NewRows::default());
        };
        let own = left.apply_for_join(&self.matrix, |var| self.need(var, other));
        let others = right.apply_for_join(&other.matrix, |var| other.need(var, self));
        (Self { classes, matrix: own.join(&others, own.differences(&others)) }, left)
    }

    pub(super) fn meet(&mut self, other: &Self) -> Result<(), Empty> {
        // With each other's equalities, neither has to split its classes.
        let mut other = other.clone();
        self.assume_equalities_of(&other)?;
        other.assume_equalities_of(self)?;
        self.refine(&other, Matrix::meet)
    }

    pub(super) fn narrow(&mut self, other: &Self) -> Result<(), Empty> {
        self.refine(other, Matrix::narrow)
    }

    fn assume_equalities_of(&mut self, other: &Self) -> Result<(), Empty> {
        for var in self.classes.changes(&other.classes).variables() {
            if !other.classes.is_leader(var) {
                octagonal::assume(self, &var.equals(Linear::from(other.classes.resolve(var.positive()))))?;
            }
        }
        Ok(())
    }

    /// Aligns the two, lowers this matrix by `step`, and merges what is then equal.
    fn refine(
        &mut self,
        other: &Self,
        step: fn(&mut Matrix, &Matrix) -> Result<(), Empty>,
    ) -> Result<(), Empty> {
        let (before, mut others) = (self.matrix.clone(), other.matrix.clone());
        if let Some(alignment) = Alignment::of(self, other, &before.differences(&others)) {
            *self = Self { classes: alignment.classes, matrix: alignment.left.apply(&before) };
            others = alignment.right.apply(&others);
        }
        step(&mut self.matrix, &others)?;
        self.merge_equals_of(self.matrix.variables_changed_from(&before));
        Ok(())
    }
}
