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

use super::block::{Lanes, Line, Tile};
use super::kernel::LANES;
use crate::domain::trie::Trie;
use crate::linear::{Signed, Var};
use crate::number::Bound;

/// How many variables of one type and consecutive indices form a group.
pub(crate) const GROUP_SIZE: u32 = LANES as u32 / 2;

/// Names a group. Reals have their own, so that their fractions never slow the integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupId(u32);

impl GroupId {
    const REAL: u32 = 1 << 30;

    /// The group and the lane of `u`. Its opposite is in `lane ^ 1`.
    #[inline]
    pub(super) fn locate(u: Signed) -> (Self, usize) {
        let group = (u.var.index() / GROUP_SIZE) | if u.var.is_integer() { 0 } else { Self::REAL };
        (Self(group), (u.var.index() % GROUP_SIZE) as usize * 2 + usize::from(u.negated))
    }

    pub(super) fn signed(self, lane: usize) -> Signed {
        let index = (self.0 & !Self::REAL) * GROUP_SIZE + lane as u32 / 2;
        Signed {
            var: if self.is_integer() { Var::int(index) } else { Var::real(index) },
            negated: lane % 2 == 1,
        }
    }

    pub(super) fn is_integer(self) -> bool {
        self.0 & Self::REAL == 0
    }

    /// Where this group's `lane` runs in the tile that it shares with `other`.
    #[inline]
    pub(super) fn line(self, lane: usize, other: Self) -> Line {
        if self >= other { Line::Row(lane) } else { Line::Column(lane) }
    }
}

/// Names a tile. Its rows belong to the later group.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TileId {
    pub(super) rows: GroupId,
    pub(super) columns: GroupId,
}

impl TileId {
    pub(super) fn between(a: GroupId, b: GroupId) -> Self {
        Self { rows: a.max(b), columns: a.min(b) }
    }

    /// The two signed variables whose sum a cell bounds.
    pub(super) fn signed(self, cell: usize) -> (Signed, Signed) {
        (self.rows.signed(cell / LANES), self.columns.signed(cell % LANES))
    }
}

#[derive(Debug, Clone, Default)]
struct Group {
    bounds: Lanes,
    /// The tiles shared with this group and earlier ones.
    tiles: Trie<Tile>,
    /// The later groups that hold a tile shared with this one.
    later: Trie<()>,
}

static NO_GROUP: Group = Group { bounds: Lanes::UNBOUNDED, tiles: Trie::Empty, later: Trie::Empty };
static NO_TILE: Tile = Tile::UNBOUNDED;

/// The stored cells of one signed variable, by group, in order. No entry is wholly unbounded.
pub(super) type Row = SmallVec<[(GroupId, Lanes); 4]>;

/// Where two matrices differ. Both lists are in order.
#[derive(Default)]
pub(super) struct Differences {
    pub(super) bounds: SmallVec<[GroupId; 8]>,
    /// May include equal tiles that are not physically shared.
    pub(super) tiles: SmallVec<[TileId; 8]>,
    /// How many more of those tiles the first matrix stores than the second.
    pub(super) surplus: isize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Matrix {
    groups: Trie<Group>,
}

impl Matrix {
    #[inline]
    fn group(&self, id: GroupId) -> &Group {
        self.groups.get(id.0).map_or(&NO_GROUP, |group| group)
    }

    fn edit_group<T>(&mut self, id: GroupId, edit: impl FnOnce(&mut Group) -> T) -> T {
        let group = self.groups.entry(id.0);
        let result = edit(group);
        if group.tiles.is_empty() && group.later.is_empty() && group.bounds.finite() == 0 {
            self.groups.remove(id.0);
        }
        result
    }

    #[inline]
    pub(super) fn group_bounds(&self, id: GroupId) -> &Lanes {
        &self.group(id).bounds
    }

    /// Lowering a bound can leave implied cells behind; see [`Self::sparsify_around`].
    pub(super) fn set_group_bounds(&mut self, id: GroupId, bounds: Lanes) {
        if *self.group_bounds(id) != bounds {
            self.edit_group(id, |group| group.bounds = bounds);
        }
    }

    #[inline]
    pub(super) fn shared_tile(&self, id: TileId) -> Option<&Arc<Tile>> {
        self.group(id.rows).tiles.get(id.columns.0)
    }

    #[inline]
    pub(super) fn tile(&self, id: TileId) -> &Tile {
        self.shared_tile(id).map_or(&NO_TILE, |tile| tile)
    }

    /// The tile with every cell as it reads: the paper's strengthening.
    #[inline]
    pub(super) fn strengthened_tile(&self, id: TileId) -> Tile {
        let mut tile = self.tile(id).clone();
        tile.min_plus(self.group_bounds(id.rows), self.group_bounds(id.columns));
        tile
    }

    /// Brings `tile` into canonical form under the present bounds, and stores it. If it then equals
    /// the old tile or `twin`, that one is shared instead.
    pub(super) fn store_tile(&mut self, id: TileId, tile: &mut Tile, twin: Option<&Arc<Tile>>) {
        if id.rows == id.columns {
            tile.clear_diagonal();
        }
        tile.tighten_if(id.rows.is_integer() && id.columns.is_integer());
        let group = self.group(id.rows);
        let old = group.tiles.get(id.columns.0);
        tile.sparsify(
            &group.bounds,
            if id.rows == id.columns { &group.bounds } else { self.group_bounds(id.columns) },
        );
        if tile.all_equal(old.map_or(&NO_TILE, |old| old)) {
            return;
        }
        let (is_new, is_linked) = (old.is_none(), id.rows != id.columns);
        if !is_new && tile.all_equal(&NO_TILE) {
            self.edit_group(id.rows, |group| group.tiles.remove(id.columns.0));
            if is_linked {
                self.edit_group(id.columns, |group| group.later.remove(id.rows.0));
            }
            return;
        }
        let tiles = &mut self.groups.entry(id.rows.0).tiles;
        match twin.filter(|twin| tile.all_equal(twin)) {
            Some(twin) => tiles.share(id.columns.0, twin.clone()),
            None => tiles.insert(id.columns.0, tile),
        }
        if is_new && is_linked {
            self.groups.entry(id.columns.0).later.insert(id.rows.0, &());
        }
    }

    /// Visits, in order, the groups that share a tile with `id`, and that tile.
    #[inline]
    fn for_each_tile_of<'a>(&'a self, id: GroupId, mut visit: impl FnMut(GroupId, &'a Tile)) {
        let group = self.group(id);
        group.tiles.for_each(&mut |other, tile| visit(GroupId(other), tile));
        group.later.for_each(&mut |other, _| {
            visit(GroupId(other), self.tile(TileId { rows: GroupId(other), columns: id }));
        });
    }

    /// The groups that share a tile with `id`.
    pub(super) fn neighbours(&self, id: GroupId) -> SmallVec<[GroupId; 8]> {
        let mut neighbours = SmallVec::new();
        self.group(id).tiles.for_each(&mut |other, _| neighbours.push(GroupId(other)));
        self.group(id).later.for_each(&mut |other, _| neighbours.push(GroupId(other)));
        neighbours
    }

    /// Restores the canonical form after bounds in the group `id` were lowered, but for the neighbours
    /// whose tile has been stored since.
    pub(super) fn sparsify_around(&mut self, id: GroupId, is_done: impl Fn(GroupId) -> bool) {
        for other in self.neighbours(id).into_iter().filter(|other| !is_done(*other)) {
            let id = TileId::between(id, other);
            self.store_tile(id, &mut self.tile(id).clone(), None);
        }
    }

    pub(super) fn row(&self, u: Signed) -> Row {
        let (id, lane) = GroupId::locate(u);
        let mut row = Row::new();
        self.for_each_tile_of(id, |other, tile| {
            let lanes = tile.line(id.line(lane, other));
            if lanes.finite() != 0 {
                row.push((other, lanes));
            }
        });
        row
    }

    /// The part of `u`'s row that lies in the group `other`, with every cell as it reads.
    pub(super) fn strengthened_line(&self, u: Signed, other: GroupId) -> Lanes {
        let (id, lane) = GroupId::locate(u);
        let stored = self.tile(TileId::between(id, other)).line(id.line(lane, other));
        let mut line = stored.min(&self.group_bounds(other).plus(&self.group_bounds(id).get(lane)));
        if id == other {
            line.set(lane ^ 1, Bound::ZERO);
        }
        line
    }

    /// Costs only what the two do not share.
    pub(super) fn differences(&self, other: &Self) -> Differences {
        let mut found = Differences::default();
        self.groups.differences(&other.groups, &mut |id, a, b| {
            let [a, b] = [a, b].map(|group| group.map_or(&NO_GROUP, |group| &**group));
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

    pub(super) fn stored_cells(&self) -> usize {
        let mut count = 0;
        self.groups.for_each(&mut |rows, group| {
            // The tile of a group with itself holds each cell twice.
            group.tiles.for_each(&mut |columns, tile| {
                count += tile.finite().count_ones() as usize >> usize::from(rows == columns)
            });
        });
        count
    }
}
