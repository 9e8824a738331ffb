//! Widening, which the paper leaves out.

use super::Octagon;
use super::block::positions;
use super::matrix::{Differences, GroupId, Matrix};
use crate::domain::Thresholds;
use crate::linear::Var;

/// A sequence of ever larger octagons that is sure to end: what a loop head needs.
///
/// Closing a widened octagon can restore a bound that widening has just dropped, and then the
/// sequence may go on for ever. So this type keeps the unclosed iterate to itself and hands out
/// closed copies.
///
/// ```
/// use sparse_octagons::{Octagon, Thresholds, Var, Widening};
///
/// let i = Var::int(0);
/// let mut head = Octagon::from_iter([i.equals(0)]);
/// let mut widening = Widening::from(head.clone());
/// loop {
///     let mut next = head.clone();
///     next.assign(i, i + 1);
///     match widening.widen(&next, &Thresholds::new()) {
///         Some(wider) => head = wider,
///         None => break,
///     }
/// }
/// assert_eq!(head.to_string(), "0 <= x0");
/// ```
#[derive(Debug, Clone)]
pub struct Widening {
    unclosed: Matrix,
    closed: Octagon,
}

impl From<Octagon> for Widening {
    fn from(start: Octagon) -> Self {
        Self { unclosed: start.0.clone().unwrap_or_default(), closed: start }
    }
}

impl Widening {
    /// Grows to cover `next` and returns the grown octagon, or `None` if `next` was covered already.
    /// A bound that `next` exceeds moves to the nearest threshold, or goes.
    ///
    /// Cost: a join, and a closure through the variables that changed and their partners.
    pub fn widen(&mut self, next: &Octagon, thresholds: &Thresholds) -> Option<Octagon> {
        let next = next.0.as_ref()?;
        match &self.closed.0 {
            None => *self = Octagon(Some(next.clone())).into(),
            Some(_) if next.is_included_in(&self.unclosed) => return None,
            Some(closed) => {
                let joined = closed.join(next);
                self.unclosed = self.unclosed.extrapolate(&joined, thresholds);
                self.closed = Octagon(self.unclosed.close_above(&joined));
            }
        }
        Some(self.closed.clone())
    }
}

impl Matrix {
    /// Keeps the entries that `joined` respects. No entry ever reads lower than before, and one that
    /// changes lands on a threshold, so this can change things only finitely often.
    fn extrapolate(&self, joined: &Self, thresholds: &Thresholds) -> Self {
        let Differences { bounds, tiles, .. } = self.differences(joined);
        let mut widened = self.clone();
        for group in bounds {
            let (mut lanes, grown) = (self.group_bounds(group).clone(), joined.group_bounds(group));
            for lane in positions(lanes.below(grown)) {
                lanes.set(lane, thresholds.jump(group.signed(lane), None, &grown.get(lane)));
            }
            widened.set_group_bounds(group, lanes);
        }
        for id in tiles {
            // A relation that only `joined` stores may have held all along, implied by the old bounds.
            let stored = self.tile(id).finite() | joined.tile(id).finite();
            let mut tile = self.strengthened_tile(id).only(stored);
            for cell in positions(tile.below(&joined.strengthened_tile(id))) {
                let (u, v) = id.signed(cell);
                let grown = joined.tile(id).get(cell);
                tile.set(cell, thresholds.jump(u, Some(v), &grown));
            }
            widened.store_tile(id, &mut tile, joined.shared_tile(id));
        }
        widened
    }

    /// The closure of a matrix that includes the closed matrix `floor`. Entries that equal `floor`'s
    /// are final, so a shorter path visits only changed variables and their partners.
    fn close_above(&self, floor: &Self) -> Option<Self> {
        let changed = self.variables_changed_from(floor);
        let mut pivots: Vec<Var> = changed.clone();
        let mut partners: Vec<(GroupId, u64)> = Vec::new();
        for u in changed.iter().flat_map(|var| var.both_signs()) {
            partners.extend(self.row(u).iter().map(|(group, lanes)| (*group, lanes.finite())));
        }
        partners.sort_unstable();
        partners.dedup();
        for (group, lanes) in partners {
            pivots.extend(positions(lanes).map(|lane| group.signed(lane).var));
        }
        pivots.sort();
        pivots.dedup();
        let mut closed = self.clone();
        closed.close_through(&pivots).ok().map(|()| closed)
    }
}
