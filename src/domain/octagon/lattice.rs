//! Comparison, join and meet. Each costs only what its operands do not share.

use smallvec::SmallVec;

use super::matrix::{Differences, GroupId, Matrix, TileId};
use crate::domain::octagonal::Empty;

impl Matrix {
    /// The paper's weakly closed comparison. `other` need not be closed.
    pub(super) fn is_included_in(&self, other: &Self) -> bool {
        self.is_within(other, &self.differences(other))
    }

    fn is_within(&self, other: &Self, Differences { bounds, tiles, .. }: &Differences) -> bool {
        bounds.iter().all(|&group| other.group_bounds(group).below(self.group_bounds(group)) == 0)
            && tiles.iter().all(|&id| {
                other.shared_tile(id).is_none_or(|tile| self.strengthened_tile(id).all_at_most(tile))
            })
    }

    /// The paper's weakly closed join.
    pub(super) fn join(&self, other: &Self) -> Self {
        let differences = self.differences(other);
        // This is usual at a loop head, and saves a copy.
        if self.is_within(other, &differences) {
            return other.clone();
        }
        let Differences { bounds, mut tiles, surplus } = differences;
        // A tile that only one operand has seldom survives, so start from the operand with fewer.
        let (base, twin) = if surplus > 0 { (other, self) } else { (self, other) };
        let mut joined = base.clone();
        let (mut smaller_here, mut smaller_there) =
            (SmallVec::<[GroupId; 8]>::new(), SmallVec::<[GroupId; 8]>::new());
        for group in bounds {
            let (here, there) = (self.group_bounds(group), other.group_bounds(group));
            let larger = here.max(there);
            smaller_here.extend((here.below(there) & larger.finite() != 0).then_some(group));
            smaller_there.extend((there.below(here) & larger.finite() != 0).then_some(group));
            joined.set_group_bounds(group, larger);
        }
        // The second step: where two bounds move in opposite ways, their sum is a new relation.
        if !smaller_here.is_empty() && !smaller_there.is_empty() {
            for &a in &smaller_here {
                tiles.extend(smaller_there.iter().map(|&b| TileId::between(a, b)));
            }
            tiles.sort_unstable();
            tiles.dedup();
        }
        for id in tiles {
            let mut tile = self.strengthened_tile(id);
            tile.raise_to(&other.strengthened_tile(id));
            joined.store_tile(id, &mut tile, twin.shared_tile(id));
        }
        joined
    }

    /// Takes the better of each entry. Old cells are closed among themselves, so a shorter path needs
    /// only the variables of the new ones as its inner vertices.
    pub(super) fn meet(&mut self, other: &Self) -> Result<(), Empty> {
        let before = self.clone();
        let Differences { bounds, tiles, .. } = self.differences(other);
        for &group in &bounds {
            self.lower_bounds(group, other.group_bounds(group).clone())?;
        }
        for id in tiles {
            self.store_tile(id, &mut self.tile(id).min(other.tile(id)), other.shared_tile(id));
        }
        bounds.into_iter().for_each(|group| self.sparsify_around(group, |_| false));
        self.close_through(&self.variables_changed_from(&before))
    }

    /// Takes from `other` the entries that are unbounded here.
    pub(super) fn narrow(&mut self, other: &Self) -> Result<(), Empty> {
        let Differences { bounds, tiles, .. } = self.differences(other);
        let mut wanted = self.clone();
        for group in bounds {
            let own = self.group_bounds(group);
            wanted.set_group_bounds(group, own.min(&other.group_bounds(group).only(!own.finite())));
        }
        for id in tiles {
            let missing = !self.strengthened_tile(id).finite();
            wanted.store_tile(id, &mut self.tile(id).min(&other.tile(id).only(missing)), None);
        }
        self.meet(&wanted)
    }
}
