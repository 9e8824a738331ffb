//! Where a variable lies in the matrix: its group, its lanes, and the tiles between groups.

use super::block::{Lanes, Tile, positions};
use super::kernel::LANES;
use super::tile::{Line, lanes_of};
use crate::linear::{Signed, Var};

/// How many variables of one type and consecutive indices form a group.
pub(super) const GROUP_SIZE: u32 = LANES as u32 / 2;

/// Names a group. Reals have their own, so that their fractions never slow the integers, and these
/// come after all groups of integers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GroupId(pub(super) u32);

impl GroupId {
    const REAL: u32 = 1 << 30;

    /// The group and the lane of `u`. Its opposite is in `lane ^ 1`.
    #[inline]
    pub(super) fn locate(u: Signed) -> (Self, usize) {
        let group = (u.var.index() / GROUP_SIZE) | if u.var.is_integer() { 0 } else { Self::REAL };
        (Self(group), (u.var.index() % GROUP_SIZE) as usize * 2 + usize::from(u.negated))
    }

    #[inline]
    pub(super) fn signed(self, lane: usize) -> Signed {
        let index = (self.0 & !Self::REAL) * GROUP_SIZE + lane as u32 / 2;
        let var = if self.is_integer() { Var::int(index) } else { Var::real(index) };
        Signed { var, negated: lane % 2 == 1 }
    }

    /// The variable of each of `lanes`.
    pub(super) fn variables(self, lanes: u64) -> impl Iterator<Item = Var> {
        positions(lanes).map(move |lane| self.signed(lane).var)
    }

    #[inline]
    pub(super) fn is_integer(self) -> bool {
        self.0 & Self::REAL == 0
    }

    /// Where this group's `lane` runs in the tile that it shares with `other`.
    #[inline]
    pub(super) fn line(self, lane: usize, other: Self) -> Line {
        if self >= other { Line::Across(lane) } else { Line::Down(lane) }
    }

    /// Replaces the cells of this group's `lane` in the `tile` that it shares with `other`.
    #[inline]
    pub(super) fn set_cells(self, tile: &mut Tile, lane: usize, other: Self, cells: &Lanes) {
        tile.set_line(self.line(lane, other), cells);
        // The tile of a group with itself holds each cell twice.
        if self == other {
            tile.set_line(Line::Down(lane), cells);
        }
    }
}

/// Names a tile. Its rows belong to the later group.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TileId {
    pub(super) rows: GroupId,
    pub(super) columns: GroupId,
}

impl TileId {
    #[inline]
    pub(super) fn between(a: GroupId, b: GroupId) -> Self {
        Self { rows: a.max(b), columns: a.min(b) }
    }

    /// The two signed variables whose sum a cell bounds.
    pub(super) fn signed(self, cell: usize) -> (Signed, Signed) {
        (self.rows.signed(cell / LANES), self.columns.signed(cell % LANES))
    }

    /// The variables at both ends of `cells`, some more than once.
    pub(super) fn variables(self, cells: u64) -> impl Iterator<Item = Var> {
        let (rows, columns) = lanes_of(cells);
        self.rows.variables(rows).chain(self.columns.variables(columns))
    }
}
