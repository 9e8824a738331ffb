//! What can be done to the cells between two groups, on words if possible and otherwise exactly.

use std::array::from_fn;

use super::block::Block::{Exact, Words};
use super::block::{Lanes, Tile, positions, select};
use super::kernel::{self, CELLS, LANES, WordView};
use super::word::NO_BOUND;
use crate::number::Bound;

const ALL_LANES: u64 = (1 << LANES) - 1;

/// The cells that lie in one of `rows` and in one of `columns`.
fn crossings(rows: u64, columns: u64) -> u64 {
    positions(rows).fold(0, |cells, row| cells | columns << (row * LANES))
}

/// The weight of a cell's row plus that of its column.
#[inline]
fn sum_at(rows: &Lanes, columns: &Lanes, cell: usize) -> Bound {
    &*rows.entry(cell / LANES) + &*columns.entry(cell % LANES)
}

/// The rows and the columns that hold some of `cells`.
pub(super) fn lanes_of(cells: u64) -> (u64, u64) {
    let (mut rows, mut columns) = (0, 0);
    for row in 0..LANES {
        let in_row = cells >> (row * LANES) & ALL_LANES;
        rows |= u64::from(in_row != 0) << row;
        columns |= in_row;
    }
    (rows, columns)
}

/// The cells of one signed variable in a tile.
#[derive(Clone, Copy)]
pub(super) enum Line {
    Across(usize),
    Down(usize),
}

impl Line {
    #[inline]
    pub(super) fn cell(self, lane: usize) -> usize {
        match self {
            Self::Across(row) => row * LANES + lane,
            Self::Down(column) => lane * LANES + column,
        }
    }

    fn cells(self) -> u64 {
        match self {
            Self::Across(row) => crossings(1 << row, ALL_LANES),
            Self::Down(column) => crossings(ALL_LANES, 1 << column),
        }
    }

    /// The inverse of [`Self::cell`].
    fn lane(self, cell: usize) -> usize {
        match self {
            Self::Across(_) => cell % LANES,
            Self::Down(_) => cell / LANES,
        }
    }
}

impl Tile {
    #[inline]
    pub(super) fn line(&self, line: Line) -> Lanes {
        match self {
            Words(words) => Words(from_fn(|lane| words[line.cell(lane) % CELLS])),
            Exact(finite, _) => {
                let lanes = select(ALL_LANES, |lane| finite >> line.cell(lane) & 1 == 1);
                Lanes::tabulate(lanes, |lane| self.get(line.cell(lane)))
            }
        }
    }

    #[inline]
    pub(super) fn set_line(&mut self, line: Line, lanes: &Lanes) {
        if let (Words(words), Words(lanes)) = (&mut *self, lanes) {
            for lane in 0..LANES {
                words[line.cell(lane) % CELLS] = lanes[lane];
            }
            return;
        }
        let cells = line.cells();
        let entry = |at| if cells >> at & 1 == 1 { lanes.get(line.lane(at)) } else { self.get(at) };
        *self = Self::tabulate(self.finite() | cells, entry);
    }

    /// In the tile of a group with itself, drops the cells that pair a variable with itself.
    #[inline]
    pub(super) fn clear_diagonal(&mut self) {
        const DIAGONAL: u64 = 0xc0c0_3030_0c0c_0303;
        match self {
            Words(words) => {
                for lane in 0..LANES {
                    words[lane * LANES + lane] = NO_BOUND;
                    words[lane * LANES + (lane ^ 1)] = NO_BOUND;
                }
            }
            Exact(finite, _) if *finite & DIAGONAL == 0 => {}
            Exact(..) => *self = self.only(!DIAGONAL),
        }
    }

    /// Lowers each cell to its row's weight plus its column's.
    #[inline]
    pub(super) fn min_plus(&mut self, rows: &Lanes, columns: &Lanes) {
        if let (Words(tile), Words(rows), Words(columns)) = (&mut *self, rows, columns) {
            if !kernel::min_plus(tile, rows, columns) {
                *self = Self::promoted(tile);
            }
            return;
        }
        let reached = crossings(rows.finite(), columns.finite());
        let lowered = |at: usize| {
            let (old, path) = (self.entry(at), sum_at(rows, columns, at));
            if path < *old { path } else { old.into_owned() }
        };
        *self = Self::tabulate(self.finite() | reached, lowered);
    }

    /// Drops the cells that the groups' bounds imply: the inverse of strengthening.
    #[inline]
    pub(super) fn sparsify(&mut self, rows: &Lanes, columns: &Lanes) {
        if let (Words(tile), Words(rows), Words(columns)) = (&mut *self, rows, columns) {
            return kernel::sparsify(tile, rows, columns);
        }
        let stored = self.finite();
        let needed = select(stored, |at| *self.entry(at) < sum_at(rows, columns, at));
        if needed != stored {
            *self = self.only(needed);
        }
    }

    #[inline]
    pub(super) fn all_equal(&self, other: &Self) -> bool {
        match (self, other) {
            (Words(tile), Words(other)) => kernel::all_equal(tile, other),
            _ => self == other,
        }
    }
}

/// A tile as it reads, which is the paper's strengthening: each cell is the smaller of what is stored
/// and the sum of the bounds on its two signed variables.
#[derive(Clone, Copy)]
pub(super) struct Strengthened<'a> {
    pub(super) tile: &'a Tile,
    pub(super) rows: &'a Lanes,
    pub(super) columns: &'a Lanes,
}

impl<'a> Strengthened<'a> {
    #[inline]
    fn words(self) -> Option<WordView<'a>> {
        match (self.tile, self.rows, self.columns) {
            (Words(tile), Words(rows), Words(columns)) => Some(WordView { tile, rows, columns }),
            _ => None,
        }
    }

    /// A stored cell is smaller than the sum, since the form is canonical.
    #[inline]
    pub(super) fn get(self, cell: usize) -> Bound {
        match self.tile.get(cell) {
            Bound::Infinite => sum_at(self.rows, self.columns, cell),
            stored => stored,
        }
    }

    /// The cells that bound anything.
    pub(super) fn finite(self) -> u64 {
        self.tile.finite() | crossings(self.rows.finite(), self.columns.finite())
    }

    /// Writes out the given `cells`, and drops the others.
    pub(super) fn only(self, cells: u64) -> Tile {
        if self.words().is_none() {
            return Tile::tabulate(cells, |cell| self.get(cell));
        }
        let mut tile = self.tile.clone();
        tile.min_plus(self.rows, self.columns);
        tile.only(cells)
    }

    /// The cells that are greater than those of `other`.
    #[inline]
    pub(super) fn exceeding(self, other: &Tile) -> u64 {
        let (Some(view), Words(limits)) = (self.words(), other) else {
            return select(other.less_than(self.tile), |cell| other.get(cell) < self.get(cell));
        };
        if kernel::is_within(view, limits) {
            return 0;
        }
        let implied = |cell: usize| view.rows[cell / LANES] + view.columns[cell % LANES];
        select(other.less_than(self.tile), |cell| limits[cell] < implied(cell))
    }

    /// The larger of each two cells, but for those that the larger bounds imply.
    #[inline]
    pub(super) fn join(self, other: Self, joined: &mut Tile) {
        if let (Some(a), Some(b), Words(words)) = (self.words(), other.words(), &mut *joined) {
            if !kernel::join(words, a, b) {
                *joined = Tile::promoted(words);
            }
            return;
        }
        let opposed = |a: Self, b: Self| crossings(a.rows.less_than(b.rows), b.columns.less_than(a.columns));
        let candidates =
            self.tile.finite() | other.tile.finite() | opposed(self, other) | opposed(other, self);
        *joined = Tile::tabulate(candidates, |cell| self.get(cell).max(other.get(cell)));
        joined.sparsify(&self.rows.max(other.rows), &self.columns.max(other.columns));
    }
}
