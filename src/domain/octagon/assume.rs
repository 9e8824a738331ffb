//! The primitive operations on a weakly closed matrix: reading, assuming and forgetting.

use super::block::{Lanes, Line, positions};
use super::matrix::{GroupId, Matrix, Row, TileId};
use crate::domain::octagonal::{Empty, Octagonal};
use crate::linear::{Signed, Var};
use crate::number::{Bound, Interval};

impl Octagonal for Matrix {
    #[inline]
    fn upper(&self, u: Signed) -> Bound {
        let (group, lane) = GroupId::locate(u);
        self.group_bounds(group).get(lane)
    }

    fn upper_sum(&self, u: Signed, v: Signed) -> Bound {
        let ((group, lane), (other, other_lane)) = (GroupId::locate(u), GroupId::locate(v));
        match self.tile(TileId::between(group, other)).get(group.line(lane, other).cell(other_lane)) {
            Bound::Infinite => &self.upper(u) + &self.upper(v),
            stored => stored,
        }
    }

    fn relations(&self, u: Signed) -> Vec<(Signed, Bound)> {
        let row = self.row(u);
        let cells = row.iter().flat_map(|(group, lanes)| {
            positions(lanes.finite()).map(move |lane| (group.signed(lane), lanes.get(lane)))
        });
        cells.collect()
    }

    /// A path through a bound never yields a cell worth storing, so only bounds change.
    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty> {
        self.relax((&self.distances_to(u), bound), (&Row::new(), &Bound::Infinite))
    }

    /// The paper's weak assume: `p + q` is at most `(p - u) + bound + (q - v)`.
    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty> {
        let (mut from, mut to) = (self.distances_to(u), self.distances_to(v));
        // Pruning costs the sum of the two lengths, and relaxing their product.
        if from.len() * to.len() > 2 * (from.len() + to.len()) {
            self.keep_improved(&mut from, bound, v);
            self.keep_improved(&mut to, bound, u);
        }
        for (_, lanes) in &mut from {
            *lanes = lanes.plus(bound);
        }
        self.relax((&from, &self.upper(-v)), (&to, &(bound + &self.upper(-u))))
    }

    fn negate(&mut self, var: Var) {
        let [above, below] = var.both_signs().map(|u| self.upper(u));
        self.rewrite(var, [below, above], |[positive, negative]| [negative, positive]);
    }

    fn shift(&mut self, var: Var, by: &Interval) {
        if *by != Interval::ZERO {
            let [above, below] = var.both_signs().map(|u| self.upper(u));
            let bounds = [&above + &by.above, &below + &by.below];
            self.rewrite(var, bounds, |[positive, negative]| {
                [positive.plus(&by.above), negative.plus(&by.below)]
            });
        }
    }

    fn forget(&mut self, var: Var) {
        self.rewrite(var, [Bound::Infinite, Bound::Infinite], |_| [Lanes::UNBOUNDED; 2]);
    }

    /// A variable without cells is on no path, so its bounds need no closure.
    fn reset(&mut self, var: Var, range: &Interval) -> Result<(), Empty> {
        self.rewrite(var, [range.above.clone(), range.below.clone()], |_| [Lanes::UNBOUNDED; 2]);
        Ok(())
    }
}

impl Matrix {
    /// The stored bounds on `p - u`, and zero for `u` itself.
    fn distances_to(&self, u: Signed) -> Row {
        let mut row = self.row(-u);
        let (group, lane) = GroupId::locate(u);
        let at = row.partition_point(|(other, _)| *other < group);
        if row.get(at).is_none_or(|(other, _)| *other != group) {
            row.insert(at, (group, Lanes::UNBOUNDED));
        }
        row[at].1.set(lane, Bound::ZERO);
        row
    }

    /// Drops each `p` for which the new constraint does not improve `p + v`. The matrix is closed, so
    /// nothing further along can improve either.
    fn keep_improved(&self, distances: &mut Row, bound: &Bound, v: Signed) {
        distances.retain(|(group, lanes)| {
            *lanes = lanes.only(lanes.plus(bound).below(&self.strengthened_line(v, *group)));
            lanes.finite() != 0
        });
    }

    /// Replaces the bounds and the rows of `var` and of its opposite, in a way that keeps closure.
    fn rewrite(&mut self, var: Var, own_bounds: [Bound; 2], change: impl Fn([Lanes; 2]) -> [Lanes; 2]) {
        let (group, lane) = GroupId::locate(var.positive());
        let both = [lane, lane + 1];

        let mut bounds = self.group_bounds(group).clone();
        both.into_iter().zip(own_bounds).for_each(|(lane, bound)| bounds.set(lane, bound));
        self.set_group_bounds(group, bounds);

        for other in self.neighbours(group) {
            let id = TileId::between(group, other);
            let old = both.map(|lane| self.tile(id).line(group.line(lane, other)));
            if old.iter().all(|lanes| lanes.finite() == 0) {
                continue;
            }
            let mut tile = self.tile(id).clone();
            for (lane, lanes) in both.into_iter().zip(change(old)) {
                tile.set_line(group.line(lane, other), &lanes);
                if other == group {
                    tile.set_line(Line::Column(lane), &lanes);
                }
            }
            self.store_tile(id, &mut tile, None);
        }
    }
}
