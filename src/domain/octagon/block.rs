//! Contiguous runs of bounds, held as machine words whenever they all fit.
//!
//! Sets of entries are bit masks. Work on words covers a whole block at once, and exact work only the
//! entries that can be finite, so a huge or fractional bound costs little more than its own cells.

use std::array::from_fn;
use std::borrow::Cow;

use super::kernel::{self, CELLS, LANES};
use super::word::{NO_BOUND, decode, encode};
use crate::number::Bound;

/// `Exact` is used only while some entry has no word, so equal blocks are equal structures.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Block<const N: usize> {
    Words([i64; N]),
    /// The finite entries, and their bounds in order.
    Exact(u64, Vec<Bound>),
}

use Block::{Exact, Words};

/// One bound for each signed variable of a group.
pub(super) type Lanes = Block<LANES>;
/// The cells between two groups, row by row.
pub(super) type Tile = Block<CELLS>;

/// The positions of the set bits, lowest first.
#[inline]
pub(super) fn positions(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if mask == 0 {
            return None;
        }
        let position = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        Some(position)
    })
}

/// The members of `mask` that pass `test`.
#[inline]
pub(super) fn select(mask: u64, mut test: impl FnMut(usize) -> bool) -> u64 {
    positions(mask).fold(0, |selected, at| selected | u64::from(test(at)) << at)
}

impl<const N: usize> Default for Block<N> {
    fn default() -> Self {
        Self::UNBOUNDED
    }
}

impl<const N: usize> Block<N> {
    pub(super) const UNBOUNDED: Self = Words([NO_BOUND; N]);
    const ALL: u64 = u64::MAX >> (64 - N);

    /// The block with `entry` at each position of `mask`, and no bound elsewhere.
    #[inline(never)]
    pub(super) fn tabulate(mask: u64, mut entry: impl FnMut(usize) -> Bound) -> Self {
        let mut words = [NO_BOUND; N];
        let mut rest = positions(mask);
        while let Some(at) = rest.next() {
            let bound = entry(at);
            if let Some(word) = encode(&bound) {
                words[at] = word;
                continue;
            }
            let earlier = select(mask & ((1 << at) - 1), |at| words[at] != NO_BOUND);
            let mut bounds = Vec::with_capacity(mask.count_ones() as usize);
            bounds.extend(positions(earlier).map(|at| decode(words[at])));
            bounds.push(bound);
            let mut finite = earlier | 1 << at;
            for at in rest {
                let bound = entry(at);
                if bound.is_finite() {
                    bounds.push(bound);
                    finite |= 1 << at;
                }
            }
            return Exact(finite, bounds);
        }
        Words(words)
    }

    /// The exact block for sums of words, some of which are no words themselves.
    #[cold]
    pub(super) fn promoted(sums: &[i64; N]) -> Self {
        Self::tabulate(Self::ALL, |at| decode(sums[at]))
    }

    /// An entry, borrowed where there is something to borrow.
    #[inline(always)]
    pub(super) fn entry(&self, at: usize) -> Cow<'_, Bound> {
        match self {
            Words(words) => Cow::Owned(decode(words[at])),
            Exact(finite, bounds) if *finite == Self::ALL => Cow::Borrowed(&bounds[at]),
            Exact(finite, _) if finite >> at & 1 == 0 => Cow::Borrowed(&Bound::Infinite),
            Exact(finite, bounds) => Cow::Borrowed(&bounds[(finite & ((1 << at) - 1)).count_ones() as usize]),
        }
    }

    #[inline]
    pub(super) fn get(&self, at: usize) -> Bound {
        if let Words(words) = self { decode(words[at]) } else { self.entry(at).into_owned() }
    }

    #[inline]
    pub(super) fn set(&mut self, at: usize, bound: Bound) {
        if let (Words(words), Some(word)) = (&mut *self, encode(&bound)) {
            words[at] = word;
        } else {
            let entry = |other| if other == at { bound.clone() } else { self.get(other) };
            *self = Self::tabulate(self.finite() | 1 << at, entry);
        }
    }

    /// The entries that bound anything.
    #[inline]
    pub(super) fn finite(&self) -> u64 {
        match self {
            Words(words) => (0..N).fold(0, |mask, at| mask | u64::from(words[at] != NO_BOUND) << at),
            Exact(finite, _) => *finite,
        }
    }

    #[inline]
    pub(super) fn is_unbounded(&self) -> bool {
        matches!(self, Words(words) if words.iter().fold(0, |any, word| any | (word ^ NO_BOUND)) == 0)
    }

    /// The entries that are less than the other's.
    #[inline]
    pub(super) fn less_than(&self, other: &Self) -> u64 {
        match (self, other) {
            (Words(a), Words(b)) => (0..N).fold(0, |mask, at| mask | u64::from(a[at] < b[at]) << at),
            _ => select(self.finite(), |at| self.entry(at) < other.entry(at)),
        }
    }

    /// The entries that are not the other's.
    #[inline]
    pub(super) fn unequal(&self, other: &Self) -> u64 {
        match (self, other) {
            (Words(a), Words(b)) => (0..N).fold(0, |mask, at| mask | u64::from(a[at] != b[at]) << at),
            _ => select(self.finite() | other.finite(), |at| self.entry(at) != other.entry(at)),
        }
    }

    #[inline]
    pub(super) fn min(&self, other: &Self) -> Self {
        match (self, other) {
            (Words(a), Words(b)) => Words(from_fn(|at| a[at].min(b[at]))),
            _ => Self::tabulate(self.finite() | other.finite(), |at| {
                self.entry(at).min(other.entry(at)).into_owned()
            }),
        }
    }

    /// Keeps the entries in `mask` and drops the others.
    #[inline]
    pub(super) fn only(&self, mask: u64) -> Self {
        match self {
            Words(words) => Words(from_fn(|at| if mask >> at & 1 == 1 { words[at] } else { NO_BOUND })),
            Exact(finite, _) => Self::tabulate(finite & mask, |at| self.get(at)),
        }
    }

    /// The paper's tightening, for bounds on integers. Returns the entries that it rounded.
    #[inline]
    pub(super) fn tighten(&mut self) -> u64 {
        let Exact(finite, _) = *self else { return 0 };
        let rounded =
            select(finite, |at| !matches!(&*self.entry(at), Bound::AtMost(value) if value.is_integer()));
        if rounded != 0 {
            *self = Self::tabulate(finite, |at| self.get(at).tighten_if(true));
        }
        rounded
    }
}

impl Lanes {
    #[inline]
    pub(super) fn max(&self, other: &Self) -> Self {
        match (self, other) {
            (Words(a), Words(b)) => Words(from_fn(|at| a[at].max(b[at]))),
            _ => Self::tabulate(self.finite() & other.finite(), |at| {
                self.entry(at).max(other.entry(at)).into_owned()
            }),
        }
    }

    /// Adds `offset` to every lane.
    #[inline]
    pub(super) fn plus(&self, offset: &Bound) -> Self {
        match (self, encode(offset)) {
            (_, Some(NO_BOUND)) => Self::UNBOUNDED,
            (Words(words), Some(offset)) => {
                let mut sums = *words;
                let all_fit = offset == 0 || kernel::plus(&mut sums, offset);
                if all_fit { Words(sums) } else { Self::promoted(&sums) }
            }
            _ => Self::tabulate(self.finite(), |at| &*self.entry(at) + offset),
        }
    }

    /// Of a group's bounds: whether the variable in `lane` has a single value.
    #[inline]
    pub(super) fn is_constant(&self, lane: usize) -> bool {
        match self {
            Words(words) => words[lane] == -words[lane ^ 1],
            Exact(..) => self.entry(lane).cancels(&self.entry(lane ^ 1)),
        }
    }

    /// Of a group's bounds: whether the variable in `lane` has no value.
    #[inline]
    pub(super) fn is_contradictory(&self, lane: usize) -> bool {
        match self {
            Words(words) => words[lane] + words[lane ^ 1] < 0,
            Exact(..) => (&*self.entry(lane) + &*self.entry(lane ^ 1)).is_negative(),
        }
    }
}
