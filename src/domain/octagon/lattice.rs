//! Comparison, join and meet of matrices. Each costs only what its operands do not share.

use super::block::{Tile, positions};
use super::closure::Rounded;
use super::group::{GroupId, TileId};
use super::matrix::{Differences, Groups, Matrix};
use crate::domain::octagonal::Empty;
use crate::linear::Signed;
use crate::number::Bound;

/// The groups in which one operand of a join has a smaller bound than the other, in order.
#[derive(Default)]
struct Narrower {
    anywhere: Groups,
    /// Those in which the other operand's larger bound is finite.
    where_both_bound: Groups,
}

/// The second step of the paper's join: where one bound is smaller in one operand and another is
/// smaller in the other, their sum is a new relation.
fn opposed_tiles(smaller_here: &[GroupId], smaller_there: &[GroupId]) -> Vec<TileId> {
    let mut tiles = Vec::new();
    for &first in smaller_here {
        let is_on_both_sides = smaller_there.binary_search(&first).is_ok();
        for &second in smaller_there {
            // A tile that both orders of its groups reach is listed once.
            let is_mirrored =
                is_on_both_sides && first < second && smaller_here.binary_search(&second).is_ok();
            if !is_mirrored {
                tiles.push(TileId::between(first, second));
            }
        }
    }
    tiles
}

impl Matrix {
    /// The paper's weakly closed comparison. `other` need not be closed. An entry of `other`, on one
    /// signed variable or on two, that this matrix does not imply may still be `known_otherwise`.
    pub(super) fn is_included_in(
        &self,
        other: &Self,
        differences: &Differences,
        known_otherwise: impl Fn(Signed, Option<Signed>, Bound) -> bool,
    ) -> bool {
        let respects_bounds = differences.bounds.iter().all(|&group| {
            let limits = other.group_bounds(group);
            positions(limits.less_than(self.group_bounds(group)))
                .all(|lane| known_otherwise(group.signed(lane), None, limits.get(lane)))
        });
        respects_bounds
            && differences.tiles.iter().all(|&id| {
                let Some(limits) = other.shared_tile(id) else { return true };
                positions(self.strengthen(id).exceeding(limits)).all(|cell| {
                    let (u, v) = id.signed(cell);
                    known_otherwise(u, Some(v), limits.get(cell))
                })
            })
    }

    /// The paper's weakly closed join.
    pub(super) fn join(&self, other: &Self, differences: Differences) -> Self {
        // This is usual at a loop head, and saves a copy.
        if self.is_included_in(other, &differences, |_, _, _| false) {
            return other.clone();
        }
        let Differences { bounds, mut tiles, surplus } = differences;
        // A tile that only one operand has seldom survives, so start from the operand with fewer.
        let (base, twin) = if surplus > 0 { (other, self) } else { (self, other) };
        let mut joined = base.clone();
        for &group in &bounds {
            joined.set_group_bounds(group, self.group_bounds(group).max(other.group_bounds(group)));
        }
        let (here, there) = (self.narrower_groups(other, &bounds), other.narrower_groups(self, &bounds));
        let differing = tiles.len();
        tiles.extend(opposed_tiles(&here.where_both_bound, &there.where_both_bound));
        if tiles.len() > differing {
            tiles.sort_unstable();
            tiles.dedup();
        }
        let mut tile = Tile::UNBOUNDED;
        for id in tiles {
            if !self.reads_as_joined_bounds(id, &here) && !other.reads_as_joined_bounds(id, &there) {
                self.strengthen(id).join(other.strengthen(id), &mut tile);
                joined.store_sparse_tile(id, &mut tile, twin.shared_tile(id));
            } else if base.shared_tile(id).is_some() {
                joined.remove_tile(id);
            }
        }
        joined
    }

    fn narrower_groups(&self, other: &Self, differing: &[GroupId]) -> Narrower {
        let mut narrower = Narrower::default();
        for &group in differing {
            let others = other.group_bounds(group);
            let smaller = self.group_bounds(group).less_than(others);
            if smaller != 0 {
                narrower.anywhere.push(group);
            }
            if smaller != 0 && smaller & others.finite() != 0 {
                narrower.where_both_bound.push(group);
            }
        }
        narrower
    }

    /// Whether this operand says no more in a tile than the joined bounds do, so that the join has no
    /// cell there.
    fn reads_as_joined_bounds(&self, id: TileId, narrower: &Narrower) -> bool {
        let is_narrower = |group: GroupId| narrower.anywhere.binary_search(&group).is_ok();
        !is_narrower(id.rows) && !is_narrower(id.columns) && self.shared_tile(id).is_none()
    }

    /// Takes the better of each entry. Old cells are closed among themselves, so a shorter path needs
    /// only the variables of the new ones as its inner vertices.
    pub(super) fn meet(&mut self, other: &Self) -> Result<(), Empty> {
        let before = self.clone();
        let Differences { bounds, tiles, .. } = self.differences(other);
        for &group in &bounds {
            // The other's bounds are tight already, so none is rounded.
            self.lower_bounds(group, other.group_bounds(group).clone(), &mut Rounded::new())?;
        }
        for id in tiles {
            self.store_tile(id, &mut self.tile(id).min(other.tile(id)), other.shared_tile(id));
        }
        for group in bounds {
            self.sparsify_around(group, |_| false);
        }
        self.close_through(self.variables_changed_from(&before))?;
        Ok(())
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
            let missing = !self.strengthen(id).finite();
            wanted.store_tile(id, &mut self.tile(id).min(&other.tile(id).only(missing)), None);
        }
        self.meet(&wanted)
    }
}
