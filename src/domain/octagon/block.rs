//! Contiguous runs of bounds, held as machine words whenever they all fit.

use std::array::from_fn;

use super::kernel::{self, CELLS, LANES, NO_BOUND, Weight, portable};
use crate::number::Bound;

/// `Exact` is used only while some entry is huge, fractional or strict, so equal blocks are equal
/// structures.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Block<const N: usize> {
    Words([i64; N]),
    Exact(Box<[Bound; N]>),
}

use Block::{Exact, Words};

/// One bound for each signed variable of a group.
pub(super) type Lanes = Block<LANES>;
/// The cells between two groups, row by row.
pub(super) type Tile = Block<CELLS>;

#[inline]
fn decode(word: i64) -> Bound {
    if word == NO_BOUND { Bound::Infinite } else { Bound::AtMost(word.into()) }
}

#[inline]
fn encode(bound: &Bound) -> Option<i64> {
    match bound {
        Bound::AtMost(value) => value.to_i64().filter(|word| *word != NO_BOUND && word.fits()),
        Bound::Below(_) => None,
        Bound::Infinite => Some(NO_BOUND),
    }
}

/// The positions of the set bits, lowest first.
pub(super) fn positions(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}

/// The rows and the columns that hold some of a tile's `cells`. All three are bit masks.
pub(super) fn lanes_of(cells: u64) -> (u64, u64) {
    let by_row = cells.to_le_bytes().into_iter().enumerate();
    by_row.fold((0, 0), |(rows, columns), (row, cells)| {
        (rows | u64::from(cells != 0) << row, columns | u64::from(cells))
    })
}

#[inline(always)]
fn mask_of<W, const N: usize>(a: &[W; N], b: &[W; N], test: impl Fn(&W, &W) -> bool) -> u64 {
    (0..N).fold(0, |mask, at| mask | u64::from(test(&a[at], &b[at])) << at)
}

impl<const N: usize> Default for Block<N> {
    fn default() -> Self {
        Self::UNBOUNDED
    }
}

impl<const N: usize> From<[Bound; N]> for Block<N> {
    fn from(bounds: [Bound; N]) -> Self {
        if bounds.iter().all(|bound| encode(bound).is_some()) {
            Words(bounds.map(|bound| encode(&bound).unwrap_or(NO_BOUND)))
        } else {
            Exact(Box::new(bounds))
        }
    }
}

/// This is where a sum that has outgrown the words is promoted.
impl<const N: usize> From<[i64; N]> for Block<N> {
    #[inline]
    fn from(words: [i64; N]) -> Self {
        if words.iter().fold(true, |all, word| all & word.fits()) {
            Words(words)
        } else {
            Self::promoted(&words)
        }
    }
}

/// Evaluates an expression on the entries of some blocks: as words if all are, else exactly.
macro_rules! on_entries {
    ($($name:ident = $block:expr),* => $body:expr) => {
        if let ($(Words($name),)*) = ($($block,)*) {
            $body
        } else {
            $(let $name = &$block.to_exact();)*
            $body
        }
    };
}

impl<const N: usize> Block<N> {
    pub(super) const UNBOUNDED: Self = Words([NO_BOUND; N]);

    #[inline]
    pub(super) fn get(&self, at: usize) -> Bound {
        match self {
            Words(words) => decode(words[at]),
            Exact(bounds) => bounds[at].clone(),
        }
    }

    #[inline]
    pub(super) fn set(&mut self, at: usize, bound: Bound) {
        match (&mut *self, encode(&bound)) {
            (Words(words), Some(word)) => words[at] = word,
            _ => self.update_exactly(|bounds| bounds[at] = bound),
        }
    }

    #[cold]
    fn promoted(words: &[i64; N]) -> Self {
        words.map(decode).into()
    }

    #[cold]
    fn to_exact(&self) -> [Bound; N] {
        from_fn(|at| self.get(at))
    }

    #[cold]
    fn update_exactly(&mut self, update: impl FnOnce(&mut [Bound; N])) {
        let mut bounds = self.to_exact();
        update(&mut bounds);
        *self = bounds.into();
    }

    /// The entries that are smaller than the other's, as a bit mask.
    #[inline]
    pub(super) fn below(&self, other: &Self) -> u64 {
        on_entries!(a = self, b = other => mask_of(a, b, |a, b| a < b))
    }

    /// The entries that bound anything, as a bit mask.
    #[inline]
    pub(super) fn finite(&self) -> u64 {
        self.below(&Self::UNBOUNDED)
    }

    #[inline]
    pub(super) fn min(&self, other: &Self) -> Self {
        on_entries!(a = self, b = other => from_fn(|at| Ord::min(&a[at], &b[at]).to_owned()).into())
    }

    /// Keeps the entries in `mask` and drops the others.
    #[inline]
    pub(super) fn only(&self, mask: u64) -> Self {
        let is_kept = |at: usize| mask >> at & 1 == 1;
        match self {
            Words(words) => Words(from_fn(|at| if is_kept(at) { words[at] } else { NO_BOUND })),
            Exact(_) => from_fn(|at| if is_kept(at) { self.get(at) } else { Bound::Infinite }).into(),
        }
    }

    /// The paper's tightening. Words are integers already.
    #[inline]
    pub(super) fn tighten_if(&mut self, is_integer: bool) {
        if is_integer && matches!(self, Exact(_)) {
            *self = self.to_exact().map(|bound| bound.tighten_if(true)).into();
        }
    }
}

impl Lanes {
    #[inline]
    pub(super) fn max(&self, other: &Self) -> Self {
        on_entries!(a = self, b = other => from_fn(|at| Ord::max(&a[at], &b[at]).to_owned()).into())
    }

    /// Adds `offset` to every lane.
    #[inline]
    pub(super) fn plus(&self, offset: &Bound) -> Self {
        match (self, encode(offset)) {
            (Words(words), Some(offset)) => words.map(|word| word.sum(&offset)).into(),
            _ => self.to_exact().map(|bound| &bound + offset).into(),
        }
    }
}

/// A row or a column of a tile.
#[derive(Clone, Copy)]
pub(super) enum Line {
    Row(usize),
    Column(usize),
}

impl Line {
    #[inline]
    pub(super) fn cell(self, lane: usize) -> usize {
        match self {
            Self::Row(row) => row * LANES + lane,
            Self::Column(column) => lane * LANES + column,
        }
    }
}

impl Tile {
    #[inline]
    pub(super) fn line(&self, line: Line) -> Lanes {
        match self {
            Words(words) => Words(from_fn(|lane| words[line.cell(lane) % CELLS])),
            Exact(bounds) => from_fn(|lane| bounds[line.cell(lane)].clone()).into(),
        }
    }

    #[inline]
    pub(super) fn set_line(&mut self, line: Line, lanes: &Lanes) {
        match (&mut *self, lanes) {
            (Words(words), Words(lanes)) => {
                (0..LANES).for_each(|lane| words[line.cell(lane) % CELLS] = lanes[lane])
            }
            _ => self.update_exactly(|bounds| {
                (0..LANES).for_each(|lane| bounds[line.cell(lane)] = lanes.get(lane))
            }),
        }
    }

    /// In the tile of a group with itself, drops the cells that pair a variable with itself.
    pub(super) fn clear_diagonal(&mut self) {
        let cells = (0..LANES).flat_map(|lane| [lane * LANES + lane, lane * LANES + (lane ^ 1)]);
        match self {
            Words(words) => cells.for_each(|at| words[at] = NO_BOUND),
            Exact(_) => self.update_exactly(|bounds| cells.for_each(|at| bounds[at] = Bound::Infinite)),
        }
    }

    /// Lowers each cell to its row's weight plus its column's. With the groups' bounds as weights,
    /// this is the paper's strengthening.
    #[inline]
    pub(super) fn min_plus(&mut self, rows: &Lanes, columns: &Lanes) {
        if let (Words(tile), Words(rows), Words(columns)) = (&mut *self, rows, columns) {
            if !kernel::min_plus(tile, rows, columns) {
                *self = Self::promoted(tile);
            }
        } else {
            self.update_exactly(|tile| _ = portable::min_plus(tile, &rows.to_exact(), &columns.to_exact()));
        }
    }

    /// Drops the cells that the groups' bounds imply: the inverse of strengthening.
    #[inline]
    pub(super) fn sparsify(&mut self, rows: &Lanes, columns: &Lanes) {
        match (&mut *self, rows, columns) {
            (Words(tile), Words(rows), Words(columns)) => kernel::sparsify(tile, rows, columns),
            _ => self.update_exactly(|tile| portable::sparsify(tile, &rows.to_exact(), &columns.to_exact())),
        }
    }

    #[inline]
    pub(super) fn raise_to(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Words(tile), Words(other)) => kernel::maximum(tile, other),
            _ => self.update_exactly(|tile| portable::maximum(tile, &other.to_exact())),
        }
    }

    #[inline]
    pub(super) fn all_at_most(&self, other: &Self) -> bool {
        match (self, other) {
            (Words(tile), Words(other)) => kernel::all_at_most(tile, other),
            _ => portable::all_at_most(&self.to_exact(), &other.to_exact()),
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
