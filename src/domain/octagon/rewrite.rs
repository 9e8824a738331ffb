//! The operations that rewrite the bounds and the cells of one variable. They keep a closed matrix
//! closed, and cost one step for each tile of its group.

use super::block::{Lanes, Tile};
use super::group::{GroupId, TileId};
use super::matrix::{Matrix, MatrixRow, lanes_in};
use super::shifted::Shifted;
use super::tile::Line;
use crate::linear::Var;
use crate::number::{Bound, Interval};

/// All that a matrix would say of a variable that equals some other one, give or take a sign and an
/// offset. Each array is for the variable, then for its opposite.
pub(super) struct Image {
    bounds: [Bound; 2],
    rows: [MatrixRow; 2],
}

impl Matrix {
    /// The paper's forgetting.
    pub(super) fn forget(&mut self, var: Var) {
        self.reset(var, &Interval::ALL);
    }

    /// Forgets `var` and gives it a range. It is then on no path, so its bounds need no closure.
    pub(super) fn reset(&mut self, var: Var, range: &Interval) {
        self.set_bounds(var, [range.above.clone(), range.below.clone()]);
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
        self.set_bounds(var, [&self.upper(positive) + &by.above, &self.upper(negative) + &by.below]);
        self.rewrite_cells(var, |[positive, negative]| [positive.plus(&by.above), negative.plus(&by.below)]);
    }

    /// What a variable equal to `value` would have, its equality with the base included.
    pub(super) fn image(&self, value: &Shifted) -> Image {
        let signs = [value.clone(), -value.clone()];
        let bounds = signs.each_ref().map(|sign| self.upper(sign.base).plus(&sign.offset));
        if bounds[0].cancels(&bounds[1]) {
            return Image { bounds, rows: Default::default() };
        }
        let rows = signs.map(|Shifted { base, offset }| {
            let (mut row, offset) = (self.distances_to(-base), Bound::AtMost(offset));
            for (_, lanes) in &mut row {
                *lanes = lanes.plus(&offset);
            }
            row
        });
        Image { bounds, rows }
    }

    /// Gives an image to `var`, of which the matrix knows nothing yet.
    pub(super) fn paste(&mut self, var: Var, Image { bounds, rows }: Image) {
        self.set_bounds(var, bounds);
        let only_negative = rows[1].iter().filter(|(group, _)| lanes_in(&rows[0], *group).is_none());
        for (other, _) in rows[0].iter().chain(only_negative) {
            let lines = rows.each_ref().map(|row| lanes_in(row, *other).cloned().unwrap_or_default());
            self.set_lines(var, *other, lines);
        }
    }

    /// Makes `var`, of which the matrix knows nothing yet, equal to `value`.
    pub(super) fn duplicate(&mut self, var: Var, value: &Shifted) {
        self.paste(var, self.image(value));
    }

    fn set_bounds(&mut self, var: Var, [positive, negative]: [Bound; 2]) {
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
            let tile = self.tile(TileId::between(group, other));
            let old = [tile.line(group.line(lane, other)), tile.line(group.line(lane + 1, other))];
            if !old[0].is_unbounded() || !old[1].is_unbounded() {
                self.set_lines(var, other, change(old));
            }
        }
    }

    /// Replaces the cells that `var` and its opposite have with the group `other`.
    fn set_lines(&mut self, var: Var, other: GroupId, lines: [Lanes; 2]) {
        let (group, first_lane) = GroupId::locate(var.positive());
        let id = TileId::between(group, other);
        let mut tile: Tile = self.tile(id).clone();
        for (lane, lanes) in (first_lane..).zip(&lines) {
            tile.set_line(group.line(lane, other), lanes);
            if other == group {
                tile.set_line(Line::Down(lane), lanes);
            }
        }
        self.store_tile(id, &mut tile, None);
    }
}
