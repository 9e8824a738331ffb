//! The inner loops, over the 64 cells of a tile.
//!
//! Each is written once, for any [`Weight`]. On words it is also compiled for the processor's vector
//! extensions, and the best version is chosen at run time; the plain one is its portable twin.

use std::array::from_fn;

use crate::number::Bound;

/// The side of a tile: four variables, each with two signs.
pub(super) const LANES: usize = 8;
pub(super) const CELLS: usize = LANES * LANES;

/// A stored word is [`NO_BOUND`] or lies within `±MAX_WORD`, so the sum of two never overflows and is
/// either exact or clearly infinite.
pub(super) const MAX_WORD: i64 = 1 << 59;
pub(super) const NO_BOUND: i64 = (1 << 62) - 1;

/// An entry of the matrix, in one of its two encodings.
pub(super) trait Weight: Clone + Ord {
    const INFINITE: Self;

    /// The exact sum.
    fn sum(&self, other: &Self) -> Self;

    /// Whether the value may be stored in this encoding.
    fn fits(&self) -> bool;
}

impl Weight for i64 {
    const INFINITE: Self = NO_BOUND;

    #[inline(always)]
    fn sum(&self, other: &Self) -> Self {
        let sum = self.wrapping_add(*other);
        if sum > 2 * MAX_WORD { NO_BOUND } else { sum }
    }

    #[inline(always)]
    fn fits(&self) -> bool {
        (*self == NO_BOUND) | (self.wrapping_add(MAX_WORD) as u64 <= 2 * MAX_WORD as u64)
    }
}

impl Weight for Bound {
    const INFINITE: Self = Bound::Infinite;

    fn sum(&self, other: &Self) -> Self {
        self + other
    }

    fn fits(&self) -> bool {
        true
    }
}

macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty $body:block)*) => {
        pub(super) mod portable {
            use super::*;
            $(
                $(#[$doc])*
                #[inline(always)]
                pub(in super::super) fn $name<W: Weight>($($argument: $ty),*) -> $result $body
            )*
        }

        #[cfg(target_arch = "x86_64")]
        kernels!(@vector avx2 "avx2" $($name($($argument: $ty),*) -> $result;)*);
        #[cfg(target_arch = "x86_64")]
        kernels!(@vector avx512 "avx512f" $($name($($argument: $ty),*) -> $result;)*);

        type W = i64;
        $(
            #[inline]
            #[allow(unsafe_code)]
            pub(super) fn $name($($argument: $ty),*) -> $result {
                // SAFETY: these are safe code that needs only the extension just detected.
                #[cfg(target_arch = "x86_64")]
                if is_x86_feature_detected!("avx512f") {
                    return unsafe { avx512::$name($($argument),*) };
                } else if is_x86_feature_detected!("avx2") {
                    return unsafe { avx2::$name($($argument),*) };
                }
                portable::$name($($argument),*)
            }
        )*
    };
    (@vector $module:ident $feature:literal $($name:ident($($argument:ident: $ty:ty),*) -> $result:ty;)*) => {
        mod $module {
            use super::*;
            $(
                #[target_feature(enable = $feature)]
                pub(super) fn $name($($argument: $ty),*) -> $result {
                    portable::$name($($argument),*)
                }
            )*
        }
    };
}

/// `cell = combine(cell, rows[i] + columns[j])`. With both spread out to the tile's shape the loop is
/// element by element, which compilers turn into broadcasts; nested loops became gathers.
#[inline(always)]
fn with_sums<W: Weight>(
    tile: &mut [W; CELLS],
    rows: &[W; LANES],
    columns: &[W; LANES],
    combine: impl Fn(W, W) -> W,
) {
    let rows: [[W; LANES]; LANES] = from_fn(|row| from_fn(|_| rows[row].clone()));
    let columns: [[W; LANES]; LANES] = from_fn(|_| columns.clone());
    for ((cell, row), column) in tile.iter_mut().zip(rows.as_flattened()).zip(columns.as_flattened()) {
        *cell = combine(cell.clone(), row.sum(column));
    }
}

kernels! {
    /// Lowers each cell to its row's weight plus its column's. Returns whether all still fit.
    fn min_plus(tile: &mut [W; CELLS], rows: &[W; LANES], columns: &[W; LANES]) -> bool {
        with_sums(tile, rows, columns, Ord::min);
        tile.iter().fold(true, |all, cell| all & cell.fits())
    }

    /// Drops each cell that its row's bound and its column's imply.
    fn sparsify(tile: &mut [W; CELLS], rows: &[W; LANES], columns: &[W; LANES]) -> () {
        with_sums(tile, rows, columns, |cell, implied| if cell < implied { cell } else { W::INFINITE });
    }

    /// Raises each cell to the other's.
    fn maximum(tile: &mut [W; CELLS], other: &[W; CELLS]) -> () {
        for (cell, other) in tile.iter_mut().zip(other) {
            *cell = cell.clone().max(other.clone());
        }
    }

    /// Whether no cell is greater than the other's.
    fn all_at_most(tile: &[W; CELLS], other: &[W; CELLS]) -> bool {
        tile.iter().zip(other).fold(true, |all, (cell, other)| all & (cell <= other))
    }

    /// Whether every cell equals the other's.
    fn all_equal(tile: &[W; CELLS], other: &[W; CELLS]) -> bool {
        tile.iter().zip(other).fold(true, |all, (cell, other)| all & (cell == other))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::seeded;

    fn words<const N: usize>() -> impl Strategy<Value = [i64; N]> {
        let word =
            prop_oneof![-9..9i64, Just(NO_BOUND), Just(MAX_WORD), Just(-MAX_WORD), -MAX_WORD..MAX_WORD];
        prop::collection::vec(word, N).prop_map(|words| words.try_into().unwrap())
    }

    fn exact<const N: usize>(words: &[i64; N]) -> [Bound; N] {
        words.map(|word| if word == NO_BOUND { Bound::Infinite } else { Bound::AtMost(word.into()) })
    }

    /// Runs a kernel as dispatched, portably, for AVX2 and on exact bounds, and compares.
    macro_rules! assert_twins_agree {
        ($kernel:ident($tile:ident, $($operand:ident),*)) => {{
            let (mut vector, mut plain, mut bounds) = ($tile, $tile, exact(&$tile));
            assert_eq!($kernel(&mut vector, $(&$operand),*), portable::$kernel(&mut plain, $(&$operand),*));
            portable::$kernel(&mut bounds, $(&exact(&$operand)),*);
            assert_eq!((vector, exact(&plain)), (plain, bounds));
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            if is_x86_feature_detected!("avx2") {
                let mut narrow = $tile;
                // SAFETY: AVX2 was just detected.
                unsafe { avx2::$kernel(&mut narrow, $(&$operand),*) };
                assert_eq!(narrow, plain);
            }
        }};
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn words_are_exact_on_every_processor(
            tile in words::<CELLS>(), other in words::<CELLS>(), rows in words::<LANES>(), columns in words::<LANES>(),
        ) {
            assert_twins_agree!(min_plus(tile, rows, columns));
            assert_twins_agree!(sparsify(tile, rows, columns));
            assert_twins_agree!(maximum(tile, other));
            let mut higher = tile;
            maximum(&mut higher, &other);
            prop_assert!(all_at_most(&tile, &higher) && all_equal(&tile, &tile));
            prop_assert_eq!(all_at_most(&higher, &tile), higher == tile);
            prop_assert_eq!(all_equal(&higher, &tile), higher == tile);
        }
    }
}
