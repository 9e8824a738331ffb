//! Restoring weak closure: the one step that assuming, meeting and widening all build on.
//!
//! Among integers alone, one tightening at the end is enough, as the paper shows. Where integers are
//! related to reals, a rounded entry can shorten other paths, so closure goes on through its
//! variables until nothing more is rounded. That ends within a few rounds, because a path between two
//! integers through reals is never shorter than their rounded cell. The result is the greatest matrix
//! that neither a path nor a rounding improves, whatever order the constraints came in.

use super::block::{Lanes, positions};
use super::group::{GroupId, TileId};
use super::matrix::{Groups, Matrix, MatrixRow, lanes_in};
use crate::domain::octagonal::Empty;
use crate::linear::Var;
use crate::number::{Bound, Number};

/// One half of some paths that meet in the middle.
#[derive(Clone, Copy)]
pub(super) struct Half<'a> {
    /// How far each signed variable is from the middle.
    pub(super) lengths: &'a MatrixRow,
    /// What must be added to such a length to bound that signed variable alone.
    pub(super) to_bound: &'a Bound,
}

/// The integer variables with an entry that tightening has rounded, some more than once.
pub(super) type Rounded = Vec<Var>;

impl Matrix {
    /// Learns `p + q <= from[p] + to[q]`, for all signed variables `p` and `q`.
    pub(super) fn relax(&mut self, from: Half<'_>, to: Half<'_>, rounded: &mut Rounded) -> Result<(), Empty> {
        let lowered = self.relax_bounds(from, to, rounded)?;
        self.relax_cells(from.lengths, to.lengths, rounded);
        self.drop_implied_cells(&lowered, from.lengths, to.lengths);
        Ok(())
    }

    /// A signed variable is bounded through either half, and through both if it is in both. Returns
    /// the groups with a lowered bound.
    fn relax_bounds(&mut self, from: Half<'_>, to: Half<'_>, rounded: &mut Rounded) -> Result<Groups, Empty> {
        let mut lowered = Groups::new();
        for (group, from_lengths) in from.lengths {
            let mut bounds = from_lengths.plus(from.to_bound);
            if let Some(to_lengths) = lanes_in(to.lengths, *group) {
                bounds = bounds.min(&to_lengths.plus(to.to_bound));
                for lane in positions(from_lengths.finite() & to_lengths.finite()) {
                    let doubled = &from_lengths.get(lane) + &to_lengths.get(lane);
                    bounds.set(lane, doubled.over(&Number::from(2), false).min(bounds.get(lane)));
                }
            }
            if self.lower_bounds(*group, bounds, rounded)? {
                lowered.push(*group);
            }
        }
        for (group, to_lengths) in to.lengths {
            let is_done = lanes_in(from.lengths, *group).is_some();
            if !is_done && self.lower_bounds(*group, to_lengths.plus(to.to_bound), rounded)? {
                lowered.push(*group);
            }
        }
        Ok(lowered)
    }

    /// Takes the better of `candidates`, tightened, and says whether there were any.
    pub(super) fn lower_bounds(
        &mut self,
        group: GroupId,
        mut candidates: Lanes,
        rounded: &mut Rounded,
    ) -> Result<bool, Empty> {
        let tightened = if group.is_integer() { candidates.tighten() } else { 0 };
        let old = self.group_bounds(group);
        let improved = candidates.less_than(old);
        if improved == 0 {
            return Ok(false);
        }
        let bounds = candidates.min(old);
        if positions(improved).any(|lane| bounds.is_contradictory(lane)) {
            return Err(Empty);
        }
        if tightened & improved != 0 && self.may_have_reals() {
            rounded.extend(group.variables(tightened & improved));
        }
        self.set_group_bounds(group, bounds);
        Ok(true)
    }

    /// Lowers the tile of each group in `from` with each group in `to`.
    fn relax_cells(&mut self, from: &MatrixRow, to: &MatrixRow, rounded: &mut Rounded) {
        for (first, from_first) in from {
            let to_first = lanes_in(to, *first);
            for (second, to_second) in to {
                // A tile that both orders of its groups reach is relaxed once, in both ways.
                let mirrored = to_first.and_then(|to_first| Some((to_first, lanes_in(from, *second)?)));
                if mirrored.is_some() && first < second {
                    continue;
                }
                let id = TileId::between(*first, *second);
                let mut tile = self.tile(id).clone();
                if first < second {
                    tile.min_plus(to_second, from_first);
                } else {
                    tile.min_plus(from_first, to_second);
                }
                if let Some((to_first, from_second)) = mirrored {
                    tile.min_plus(to_first, from_second);
                }
                // The rows belong to the later group, and all reals are later than all integers.
                let tightened = if id.rows.is_integer() { tile.tighten() } else { 0 };
                if self.store_tile(id, &mut tile, None) && tightened != 0 {
                    rounded.extend(id.variables(tightened & tile.finite()));
                }
            }
        }
    }

    /// Lower bounds may imply cells in the tiles that [`Self::relax_cells`] has not stored.
    fn drop_implied_cells(&mut self, lowered: &[GroupId], from: &MatrixRow, to: &MatrixRow) {
        let is_relaxed = |a, b| lanes_in(from, a).is_some() && lanes_in(to, b).is_some();
        for &group in lowered {
            self.sparsify_around(group, |other| is_relaxed(group, other) || is_relaxed(other, group));
        }
    }

    /// Floyd and Warshall's algorithm, with only `pivots` as the inner vertices of paths, and then the
    /// variables of what it rounds. Returns all these, some more than once.
    pub(super) fn close_through(&mut self, mut pivots: Vec<Var>) -> Result<Vec<Var>, Empty> {
        let mut done = Vec::new();
        while !pivots.is_empty() {
            pivots.sort_unstable();
            pivots.dedup();
            let mut rounded = Rounded::new();
            for &pivot in &pivots {
                self.relax_through(pivot, &mut rounded)?;
            }
            done.append(&mut pivots);
            pivots = rounded;
        }
        Ok(done)
    }

    /// Adds up the cells `p + pivot` and `q - pivot`.
    fn relax_through(&mut self, pivot: Var, rounded: &mut Rounded) -> Result<(), Empty> {
        let [positive, negative] = pivot.both_signs();
        let (from, to) = (self.row(positive), self.row(negative));
        if from.is_empty() && to.is_empty() {
            return Ok(());
        }
        for (group, from_lengths) in &from {
            let Some(to_lengths) = lanes_in(&to, *group) else { continue };
            let is_negative_cycle =
                |lane| (&from_lengths.get(lane) + &to_lengths.get(lane ^ 1)).is_negative();
            if positions(from_lengths.finite()).any(is_negative_cycle) {
                return Err(Empty);
            }
        }
        let (from_bound, to_bound) = (self.upper(negative), self.upper(positive));
        self.relax(
            Half { lengths: &from, to_bound: &from_bound },
            Half { lengths: &to, to_bound: &to_bound },
            rounded,
        )
    }
}
