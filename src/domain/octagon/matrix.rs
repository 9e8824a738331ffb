//! The block-sparse matrix under an octagon.
//!
//! The cell of two signed variables `u` and `v` bounds `u + v`. It is the paper's `B[u, v̄]`, and
//! since sums commute, storing one half of the matrix makes it coherent. Bounds on single variables
//! are kept apart, and a cell reads as the smaller of its stored value and the sum of those two.
//!
//! The form is canonical: a cell is stored only while the bounds do not imply it, a tile only while
//! it has a cell, and a group only while it has a bound or a tile.

use std::sync::Arc;

use smallvec::SmallVec;

use super::block::{Lanes, Tile, positions};
use super::buffered::BufferedTrie;
use super::group::{GroupId, TileId};
use super::tile::Strengthened;
use crate::domain::trie::{KeySet, Trie};
use crate::linear::{Signed, Var};
use crate::number::Bound;

#[derive(Debug, Clone, Default)]
struct Group {
    bounds: Lanes,
    /// The tiles shared with this group and earlier ones.
    tiles: Trie<Tile>,
    /// The later groups that hold a tile shared with this one.
    later: KeySet,
}

static NO_GROUP: Group = Group { bounds: Lanes::UNBOUNDED, tiles: Trie::Empty, later: KeySet::EMPTY };
static NO_TILE: Tile = Tile::UNBOUNDED;

/// One bound for each of some signed variables, by group, in order. No entry is wholly unbounded.
pub(super) type MatrixRow = SmallVec<[(GroupId, Lanes); 4]>;

/// The part of `row` that lies in `group`.
#[inline]
pub(super) fn lanes_in(row: &MatrixRow, group: GroupId) -> Option<&Lanes> {
    row.binary_search_by_key(&group, |(group, _)| *group).ok().map(|at| &row[at].1)
}

pub(super) type Groups = SmallVec<[GroupId; 8]>;

/// Where two matrices differ. Both lists are in order.
#[derive(Default)]
pub(super) struct Differences {
    pub(super) bounds: Groups,
    /// May include equal tiles that are not physically shared.
    pub(super) tiles: SmallVec<[TileId; 8]>,
    /// How many more of those tiles the first matrix stores than the second.
    pub(super) surplus: isize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Matrix {
    groups: BufferedTrie<Group>,
}

/// Reading.
impl Matrix {
    #[inline]
    fn group(&self, id: GroupId) -> &Group {
        self.groups.get(id.0).map_or(&NO_GROUP, |group| group)
    }

    #[inline]
    pub(super) fn group_bounds(&self, id: GroupId) -> &Lanes {
        &self.group(id).bounds
    }

    #[inline]
    pub(super) fn shared_tile(&self, id: TileId) -> Option<&Arc<Tile>> {
        self.group(id.rows).tiles.get(id.columns.0)
    }

    #[inline]
    pub(super) fn tile(&self, id: TileId) -> &Tile {
        self.shared_tile(id).map_or(&NO_TILE, |tile| tile)
    }

    /// The paper's strengthening of one tile.
    #[inline]
    pub(super) fn strengthen(&self, id: TileId) -> Strengthened<'_> {
        let group = self.group(id.rows);
        Strengthened {
            tile: group.tiles.get(id.columns.0).map_or(&NO_TILE, |tile| tile),
            rows: &group.bounds,
            columns: if id.rows == id.columns { &group.bounds } else { self.group_bounds(id.columns) },
        }
    }

    /// The bound on `u`.
    #[inline]
    pub(super) fn upper(&self, u: Signed) -> Bound {
        let (group, lane) = GroupId::locate(u);
        self.group_bounds(group).get(lane)
    }

    /// The bound on `u + v`, which belong to different variables.
    #[inline]
    pub(super) fn upper_sum(&self, u: Signed, v: Signed) -> Bound {
        let ((group, lane), (other, other_lane)) = (GroupId::locate(u), GroupId::locate(v));
        self.strengthen(TileId::between(group, other)).get(group.line(lane, other).cell(other_lane))
    }

    /// Whether `var` has a single value.
    #[inline]
    pub(super) fn is_constant(&self, var: Var) -> bool {
        let (group, lane) = GroupId::locate(var.positive());
        self.group_bounds(group).is_constant(lane)
    }

    /// Whether `var` has a stored cell.
    pub(super) fn is_related(&self, var: Var) -> bool {
        var.both_signs().into_iter().any(|u| !self.row(u).is_empty())
    }

    /// Whether `var` has a bound or a cell.
    pub(super) fn constrains(&self, var: Var) -> bool {
        var.both_signs().into_iter().any(|u| self.upper(u).is_finite()) || self.is_related(var)
    }

    /// If not, nothing is known of any real variable.
    pub(super) fn may_have_reals(&self) -> bool {
        self.groups.key_limit().is_some_and(|last| !GroupId(last).is_integer())
    }

    /// The groups that share a tile with `id`, in order.
    pub(super) fn neighbours(&self, id: GroupId) -> Groups {
        let (group, mut neighbours) = (self.group(id), Groups::new());
        group.tiles.for_each(&mut |other, _| neighbours.push(GroupId(other)));
        group.later.for_each(|other| neighbours.push(GroupId(other)));
        neighbours
    }

    /// The stored bounds on `u + v`, for each `v`.
    pub(super) fn row(&self, u: Signed) -> MatrixRow {
        let (id, lane) = GroupId::locate(u);
        let mut row = MatrixRow::new();
        let mut read = |other: GroupId, tile: &Tile| {
            let lanes = tile.line(id.line(lane, other));
            if !lanes.is_unbounded() {
                row.push((other, lanes));
            }
        };
        let group = self.group(id);
        group.tiles.for_each(&mut |other, tile| read(GroupId(other), tile));
        group.later.for_each(|other| read(GroupId(other), self.tile(TileId::between(id, GroupId(other)))));
        row
    }

    /// The same as [`Self::row`], cell by cell.
    pub(super) fn relations(&self, u: Signed) -> Vec<(Signed, Bound)> {
        let mut relations = Vec::new();
        for (group, lanes) in self.row(u) {
            relations.extend(positions(lanes.finite()).map(|lane| (group.signed(lane), lanes.get(lane))));
        }
        relations
    }

    /// The stored bounds on `p - u`, for each `p`, and zero for `u` itself.
    pub(super) fn distances_to(&self, u: Signed) -> MatrixRow {
        let mut row = self.row(-u);
        let (group, lane) = GroupId::locate(u);
        let at = row.partition_point(|(other, _)| *other < group);
        if row.get(at).is_none_or(|(other, _)| *other != group) {
            row.insert(at, (group, Lanes::UNBOUNDED));
        }
        row[at].1.set(lane, Bound::ZERO);
        row
    }

    /// Costs only what the two do not share.
    pub(super) fn differences(&self, other: &Self) -> Differences {
        let mut found = Differences::default();
        self.groups.differences(&other.groups, |id, a, b| {
            let (a, b) = (a.unwrap_or(&NO_GROUP), b.unwrap_or(&NO_GROUP));
            if a.bounds != b.bounds {
                found.bounds.push(GroupId(id));
            }
            if !a.tiles.is_shared_with(&b.tiles) {
                a.tiles.differences(&b.tiles, &mut |columns, in_a, in_b| {
                    found.tiles.push(TileId { rows: GroupId(id), columns: GroupId(columns) });
                    found.surplus += isize::from(in_a.is_some()) - isize::from(in_b.is_some());
                });
            }
        });
        found
    }

    /// The variables with a bound or a stored cell that is not the same in `other`, in order.
    pub(super) fn variables_changed_from(&self, other: &Self) -> Vec<Var> {
        let Differences { bounds, tiles, .. } = self.differences(other);
        let mut vars = Vec::new();
        for group in bounds {
            vars.extend(group.variables(self.group_bounds(group).unequal(other.group_bounds(group))));
        }
        for id in tiles {
            vars.extend(id.variables(self.tile(id).unequal(other.tile(id))));
        }
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    pub(super) fn stored_cells(&self) -> usize {
        let mut count = 0;
        self.groups.differences(&BufferedTrie::default(), |rows, group, _| {
            group.unwrap_or(&NO_GROUP).tiles.for_each(&mut |columns, tile| {
                let cells = tile.finite().count_ones() as usize;
                // The tile of a group with itself holds each cell twice.
                count += if rows == columns { cells / 2 } else { cells };
            });
        });
        count
    }
}

/// Writing. These keep the form canonical; keeping it closed is up to their callers.
impl Matrix {
    fn edit_group(&mut self, id: GroupId, edit: impl FnOnce(&mut Group)) {
        let group = self.groups.entry(id.0);
        edit(group);
        if group.tiles.is_empty() && group.later.is_empty() && group.bounds.is_unbounded() {
            self.groups.remove(id.0);
        }
    }

    /// Lowering a bound can leave implied cells behind; see [`Self::sparsify_around`].
    pub(super) fn set_group_bounds(&mut self, id: GroupId, bounds: Lanes) {
        if *self.group_bounds(id) != bounds {
            self.edit_group(id, |group| group.bounds = bounds);
        }
    }

    /// Drops what the present bounds imply from `tile`, and stores the rest. Returns whether that
    /// changed anything.
    #[inline]
    pub(super) fn store_tile(&mut self, id: TileId, tile: &mut Tile, twin: Option<&Arc<Tile>>) -> bool {
        let Strengthened { rows, columns, .. } = self.strengthen(id);
        tile.sparsify(rows, columns);
        self.store_sparse_tile(id, tile, twin)
    }

    /// Stores a tile of which the bounds imply nothing. If it equals the old tile or `twin`, that one
    /// is shared instead. Returns whether anything changed.
    pub(super) fn store_sparse_tile(
        &mut self,
        id: TileId,
        tile: &mut Tile,
        twin: Option<&Arc<Tile>>,
    ) -> bool {
        let is_diagonal = id.rows == id.columns;
        if is_diagonal {
            tile.clear_diagonal();
        }
        let old = self.shared_tile(id);
        if tile.all_equal(old.map_or(&NO_TILE, |old| old)) {
            return false;
        }
        let is_new = old.is_none();
        if !is_new && tile.all_equal(&NO_TILE) {
            self.remove_tile(id);
            return true;
        }
        let tiles = &mut self.groups.entry(id.rows.0).tiles;
        match twin {
            Some(twin) if tile.all_equal(twin) => tiles.share(id.columns.0, twin.clone()),
            _ => tiles.insert(id.columns.0, tile),
        }
        if is_new && !is_diagonal {
            self.groups.entry(id.columns.0).later.insert(id.rows.0);
        }
        true
    }

    pub(super) fn remove_tile(&mut self, id: TileId) {
        self.edit_group(id.rows, |group| group.tiles.remove(id.columns.0));
        if id.rows != id.columns {
            self.edit_group(id.columns, |group| group.later.remove(id.rows.0));
        }
    }

    /// Restores the canonical form after bounds in the group `id` were lowered, but for the neighbours
    /// whose tile has been stored since.
    pub(super) fn sparsify_around(&mut self, id: GroupId, is_done: impl Fn(GroupId) -> bool) {
        for other in self.neighbours(id) {
            if !is_done(other) {
                let id = TileId::between(id, other);
                self.store_tile(id, &mut self.tile(id).clone(), None);
            }
        }
    }
}
