//! The operations that rewrite the bounds and the cells of one variable. They keep a closed matrix
//! closed, and cost one step for each tile of its group.

use super::block::Lanes;
use super::group::{GroupId, TileId};
use super::matrix::Matrix;
use crate::linear::Var;
use crate::number::{Bound, Interval};

impl Matrix {
    /// The paper's forgetting.
    pub(super) fn forget(&mut self, var: Var) {
        self.reset(var, &Interval::ALL);
    }

    /// Forgets `var` and gives it a range. It is then on no path, so its bounds need no closure.
    pub(super) fn reset(&mut self, var: Var, range: &Interval) {
        self.set_bounds(var, [range.upper_bound.clone(), range.negated_lower.clone()]);
        self.rewrite_cells(var, |_| [Lanes::UNBOUNDED; 2]);
    }

    /// `var = -var`
    pub(super) fn negate(&mut self, var: Var) {
        let [positive, negative] = var.both_signs();
        self.set_bounds(var, [self.upper(negative), self.upper(positive)]);
        self.rewrite_cells(var, |[positive, negative]| [negative, positive]);
    }

    /// `var += by`, for any member of `by`.
    pub(super) fn shift(&mut self, var: Var, by: &Interval) {
        let [positive, negative] = var.both_signs();
        self.set_bounds(
            var,
            [&self.upper(positive) + &by.upper_bound, &self.upper(negative) + &by.negated_lower],
        );
        self.rewrite_cells(var, |[positive, negative]| {
            [positive.plus(&by.upper_bound), negative.plus(&by.negated_lower)]
        });
    }

    /// Sets the bounds on `var` and on its opposite, whatever its cells are.
    pub(super) fn set_bounds(&mut self, var: Var, [positive, negative]: [Bound; 2]) {
        let (group, lane) = GroupId::locate(var.positive());
        let mut bounds = self.group_bounds(group).clone();
        bounds.set(lane, positive);
        bounds.set(lane + 1, negative);
        self.set_group_bounds(group, bounds);
    }

    /// Changes the lines of `var` and of its opposite in each tile where they have a cell.
    fn rewrite_cells(&mut self, var: Var, change: impl Fn([Lanes; 2]) -> [Lanes; 2]) {
        let (group, lane) = GroupId::locate(var.positive());
        for other in self.neighbours(group) {
            let id = TileId::between(group, other);
            let tile = self.tile(id);
            let old = [tile.line(group.line(lane, other)), tile.line(group.line(lane + 1, other))];
            if old[0].is_unbounded() && old[1].is_unbounded() {
                continue;
            }
            let (mut tile, [positive, negative]) = (tile.clone(), change(old));
            group.set_cells(&mut tile, lane, other, &positive);
            group.set_cells(&mut tile, lane + 1, other, &negative);
            self.store_tile(id, &mut tile, None);
        }
    }
}
