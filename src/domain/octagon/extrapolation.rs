//! The two steps of a widening on matrices, which the paper leaves out.

use super::block::{Tile, positions};
use super::matrix::{Differences, Matrix};
use crate::domain::octagonal::Empty;
use crate::linear::{Signed, Var};
use crate::number::Bound;

impl Matrix {
    /// Keeps the entries that `joined` respects. Each other one, on a signed variable or on two, goes
    /// where `jump` sends its joined value. No entry ever reads lower than before, so this can change
    /// things only finitely often if `jump` has finitely many results.
    pub(super) fn extrapolate(
        &self,
        joined: &Self,
        jump: impl Fn(Signed, Option<Signed>, &Bound) -> Bound,
    ) -> Self {
        let Differences { bounds, tiles, .. } = self.differences(joined);
        let mut widened = self.clone();
        for group in bounds {
            let (mut lanes, grown) = (self.group_bounds(group).clone(), joined.group_bounds(group));
            for lane in positions(lanes.less_than(grown)) {
                lanes.set(lane, jump(group.signed(lane), None, &grown.get(lane)));
            }
            widened.set_group_bounds(group, lanes);
        }
        for id in tiles {
            let (old, new) = (self.strengthen(id), joined.strengthen(id));
            // A relation that only `joined` stores may have held all along, implied by the old bounds.
            let mut tile: Tile = old.only(old.tile.finite() | new.tile.finite());
            for cell in positions(new.exceeding(&tile)) {
                let (u, v) = id.signed(cell);
                tile.set(cell, jump(u, Some(v), &new.tile.get(cell)));
            }
            widened.store_tile(id, &mut tile, joined.shared_tile(id));
        }
        widened
    }

    /// Closes a matrix that includes the closed matrix `floor`. Entries that equal `floor`'s are
    /// final, so a shorter path visits only changed variables and their partners.
    pub(super) fn close_above(&mut self, floor: &Self) -> Result<(), Empty> {
        let mut pivots: Vec<Var> = self.variables_changed_from(floor);
        let mut partners = Vec::new();
        for u in pivots.iter().flat_map(|var| var.both_signs()) {
            partners.extend(self.row(u).iter().map(|(group, lanes)| (*group, lanes.finite())));
        }
        partners.sort_unstable();
        partners.dedup();
        for (group, lanes) in partners {
            pivots.extend(group.variables(lanes));
        }
        self.close_through(pivots)?;
        Ok(())
    }
}
