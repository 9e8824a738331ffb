//! Restoring weak closure: the one step that assuming, meeting and widening all build on.

use smallvec::SmallVec;

use super::block::{Lanes, lanes_of, positions};
use super::matrix::{Differences, GroupId, Matrix, Row, TileId};
use crate::domain::octagonal::{Empty, Octagonal};
use crate::linear::Var;
use crate::number::{Bound, Number};

fn lanes_in(row: &Row, group: GroupId) -> Option<&Lanes> {
    row.binary_search_by_key(&group, |(group, _)| *group).ok().map(|at| &row[at].1)
}

impl Matrix {
    /// Learns `p + q <= from[p] + to[q]`. Each row comes with what turns its entries into bounds on
    /// single variables: `p <= from[p] + rest_of_from`, and likewise for `q`.
    pub(super) fn relax(
        &mut self,
        (from, rest_of_from): (&Row, &Bound),
        (to, rest_of_to): (&Row, &Bound),
    ) -> Result<(), Empty> {
        let mut lowered = SmallVec::<[GroupId; 8]>::new();
        for (group, p) in from {
            let mut bounds = p.plus(rest_of_from);
            if let Some(q) = lanes_in(to, *group) {
                bounds = bounds.min(&q.plus(rest_of_to));
                for lane in positions(p.finite() & q.finite()) {
                    let half = (&p.get(lane) + &q.get(lane)).over(&Number::from(2), group.is_integer());
                    bounds.set(lane, half.min(bounds.get(lane)));
                }
            }
            lowered.extend(self.lower_bounds(*group, bounds)?);
        }
        for (group, q) in to.iter().filter(|(group, _)| lanes_in(from, *group).is_none()) {
            lowered.extend(self.lower_bounds(*group, q.plus(rest_of_to))?);
        }

        for (first, p) in from {
            let first_to = lanes_in(to, *first);
            for (second, q) in to {
                // A tile that both orders of its groups reach is relaxed once, in both ways.
                let mirrored = first_to.and_then(|q| Some((q, lanes_in(from, *second)?)));
                if mirrored.is_some() && first < second {
                    continue;
                }
                let id = TileId::between(*first, *second);
                let mut tile = self.tile(id).clone();
                if first < second {
                    tile.min_plus(q, p)
                } else {
                    tile.min_plus(p, q)
                }
                if let Some((q, p)) = mirrored {
                    tile.min_plus(q, p);
                }
                self.store_tile(id, &mut tile, None);
            }
        }
        let is_relaxed = |a, b| lanes_in(from, a).is_some() && lanes_in(to, b).is_some();
        for group in lowered {
            self.sparsify_around(group, |other| is_relaxed(group, other) || is_relaxed(other, group));
        }
        Ok(())
    }

    /// Tightens `candidates` and takes the better ones. Returns the group if there were any.
    pub(super) fn lower_bounds(
        &mut self,
        group: GroupId,
        mut candidates: Lanes,
    ) -> Result<Option<GroupId>, Empty> {
        candidates.tighten_if(group.is_integer());
        let improved = candidates.below(self.group_bounds(group));
        if improved == 0 {
            return Ok(None);
        }
        let bounds = candidates.min(self.group_bounds(group));
        if positions(improved).any(|lane| (&bounds.get(lane) + &bounds.get(lane ^ 1)).is_negative()) {
            return Err(Empty);
        }
        self.set_group_bounds(group, bounds);
        Ok(Some(group))
    }

    /// Floyd and Warshall's algorithm, with only `pivots` as the inner vertices of paths.
    pub(super) fn close_through(&mut self, pivots: &[Var]) -> Result<(), Empty> {
        for pivot in pivots {
            let [k, opposite] = pivot.both_signs();
            let (from, to) = (self.row(k), self.row(opposite));
            for (group, p) in &from {
                let Some(q) = lanes_in(&to, *group) else { continue };
                if positions(p.finite()).any(|lane| (&p.get(lane) + &q.get(lane ^ 1)).is_negative()) {
                    return Err(Empty);
                }
            }
            self.relax((&from, &self.upper(opposite)), (&to, &self.upper(k)))?;
        }
        Ok(())
    }

    /// The variables with a bound or a stored cell that is not the same in `other`, in order.
    pub(super) fn variables_changed_from(&self, other: &Self) -> Vec<Var> {
        let Differences { bounds, tiles, .. } = self.differences(other);
        let mut vars = Vec::new();
        for group in bounds {
            let (a, b) = (self.group_bounds(group), other.group_bounds(group));
            vars.extend(positions(a.below(b) | b.below(a)).map(|lane| group.signed(lane).var));
        }
        for id in tiles {
            let (a, b) = (self.tile(id), other.tile(id));
            let (rows, columns) = lanes_of(a.below(b) | b.below(a));
            vars.extend(positions(rows).map(|lane| id.rows.signed(lane).var));
            vars.extend(positions(columns).map(|lane| id.columns.signed(lane).var));
        }
        vars.sort();
        vars.dedup();
        vars
    }
}
