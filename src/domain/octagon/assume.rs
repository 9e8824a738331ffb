//! The paper's weak assume. Each function returns the variables through which a rounding made closure
//! go on, which are none unless integers are related to reals.

use super::closure::{Half, Rounded};
use super::group::{GroupId, TileId};
use super::matrix::{Matrix, MatrixRow};
use crate::domain::octagonal::Empty;
use crate::linear::Signed;
use crate::number::Bound;

impl Matrix {
    /// `u <= bound`. A path through a bound never yields a cell worth storing, so only bounds change.
    pub(super) fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<Rounded, Empty> {
        let from = Half { lengths: &self.distances_to(u), to_bound: bound };
        self.relax_and_close(from, Half { lengths: &MatrixRow::new(), to_bound: &Bound::Infinite })
    }

    /// `u + v <= bound`, so that `p + q` is at most `(p - u) + bound + (q - v)`.
    pub(super) fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<Rounded, Empty> {
        let (mut from, mut to) = (self.distances_to(u), self.distances_to(v));
        // Pruning costs the sum of the two lengths, and relaxing their product.
        if from.len() * to.len() > 2 * (from.len() + to.len()) {
            self.keep_improved(&mut from, bound, v);
            self.keep_improved(&mut to, bound, u);
        }
        for (_, lanes) in &mut from {
            *lanes = lanes.plus(bound);
        }
        let from = Half { lengths: &from, to_bound: &self.upper(-v) };
        self.relax_and_close(from, Half { lengths: &to, to_bound: &(bound + &self.upper(-u)) })
    }

    fn relax_and_close(&mut self, from: Half<'_>, to: Half<'_>) -> Result<Rounded, Empty> {
        let mut rounded = Rounded::new();
        self.relax(from, to, &mut rounded)?;
        if rounded.is_empty() { Ok(rounded) } else { self.close_through(rounded) }
    }

    /// Drops each `p` for which the new constraint does not improve `p + v`. The matrix is closed, so
    /// nothing further along can improve either.
    fn keep_improved(&self, distances: &mut MatrixRow, bound: &Bound, v: Signed) {
        let ((group, lane), alone) = (GroupId::locate(v), self.upper(v));
        distances.retain(|(other, lanes)| {
            let stored = self.tile(TileId::between(group, *other)).line(group.line(lane, *other));
            let mut known = stored.min(&self.group_bounds(*other).plus(&alone));
            if group == *other {
                known.set(lane ^ 1, Bound::ZERO);
            }
            *lanes = lanes.only(lanes.plus(bound).less_than(&known));
            !lanes.is_unbounded()
        });
    }
}
