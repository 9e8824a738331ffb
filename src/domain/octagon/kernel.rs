//! The inner loops, over the words of a tile or of one of its lines.
//!
//! Each is written once and also compiled for the processor's vector extensions. The best version is
//! chosen at run time; the plain one is its portable twin.

use std::array::from_fn;

use super::word::{self, MAX_SUM, NO_BOUND};

/// The side of a tile: four variables, each with two signs.
pub(super) const LANES: usize = 8;
pub(super) const CELLS: usize = LANES * LANES;

/// A tile, with the bounds of the signed variables of its rows and of its columns.
#[derive(Clone, Copy)]
pub(super) struct WordView<'a> {
    pub(super) tile: &'a [i64; CELLS],
    pub(super) rows: &'a [i64; LANES],
    pub(super) columns: &'a [i64; LANES],
}

macro_rules! kernels {
    ($($(#[$doc:meta])* fn $name:ident($($argument:ident: $ty:ty),*) -> $result:ty $body:block)*) => {
        mod portable {
            use super::*;
            $(
                #[inline(always)]
                pub(super) fn $name($($argument: $ty),*) -> $result $body
            )*
        }

        #[cfg(target_arch = "x86_64")]
        kernels!(@vector avx2 "avx2" $($name($($argument: $ty),*) -> $result;)*);
        #[cfg(target_arch = "x86_64")]
        kernels!(@vector avx512 "avx512f" $($name($($argument: $ty),*) -> $result;)*);

        $(
            $(#[$doc])*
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

/// `rows[i] + columns[j]` for each cell; anything above [`MAX_SUM`] is no bound. With both spread out
/// to the tile's shape the loop is element by element, which compilers turn into broadcasts; nested
/// loops became gathers.
#[inline(always)]
fn sums(rows: &[i64; LANES], columns: &[i64; LANES]) -> [i64; CELLS] {
    let rows: [[i64; LANES]; LANES] = from_fn(|row| [rows[row]; LANES]);
    let columns: [[i64; LANES]; LANES] = [*columns; LANES];
    let mut sums = [0; CELLS];
    for ((sum, row), column) in sums.iter_mut().zip(rows.as_flattened()).zip(columns.as_flattened()) {
        *sum = row.wrapping_add(*column);
    }
    sums
}

#[inline(always)]
fn all_fit<const N: usize>(sums: &[i64; N]) -> bool {
    sums.iter().fold(0, |misfits, sum| misfits | word::excess(*sum)) >= 0
}

kernels! {
    /// Lowers each cell to its row's weight plus its column's. Returns whether all still fit.
    fn min_plus(tile: &mut [i64; CELLS], rows: &[i64; LANES], columns: &[i64; LANES]) -> bool {
        for (cell, sum) in tile.iter_mut().zip(sums(rows, columns)) {
            *cell = if (sum < *cell) & (sum <= MAX_SUM) { sum } else { *cell };
        }
        all_fit(tile)
    }

    /// Adds a word to each lane. Returns whether all still fit.
    fn plus(lanes: &mut [i64; LANES], offset: i64) -> bool {
        for lane in lanes.iter_mut() {
            *lane = word::sum(*lane, offset);
        }
        all_fit(lanes)
    }

    /// Drops each cell that its row's bound and its column's imply.
    fn sparsify(tile: &mut [i64; CELLS], rows: &[i64; LANES], columns: &[i64; LANES]) -> () {
        for (cell, implied) in tile.iter_mut().zip(sums(rows, columns)) {
            *cell = if *cell < implied { *cell } else { NO_BOUND };
        }
    }

    /// The larger of each two strengthened cells, unless the larger bounds imply it. Returns whether
    /// all fit.
    fn join(joined: &mut [i64; CELLS], a: WordView<'_>, b: WordView<'_>) -> bool {
        let rows = from_fn(|lane| a.rows[lane].max(b.rows[lane]));
        let columns = from_fn(|lane| a.columns[lane].max(b.columns[lane]));
        let (in_a, in_b, implied) = (sums(a.rows, a.columns), sums(b.rows, b.columns), sums(&rows, &columns));
        for at in 0..CELLS {
            let larger = a.tile[at].min(in_a[at]).max(b.tile[at].min(in_b[at]));
            joined[at] = if (larger < implied[at]) & (larger <= MAX_SUM) { larger } else { NO_BOUND };
        }
        all_fit(joined)
    }

    /// Whether no strengthened cell is greater than the other tile's.
    fn is_within(view: WordView<'_>, other: &[i64; CELLS]) -> bool {
        let implied = sums(view.rows, view.columns);
        (0..CELLS).fold(true, |all, at| all & ((view.tile[at] <= other[at]) | (implied[at] <= other[at])))
    }

    /// Whether every cell equals the other's.
    fn all_equal(tile: &[i64; CELLS], other: &[i64; CELLS]) -> bool {
        tile.iter().zip(other).fold(0, |difference, (cell, other)| difference | (cell ^ other)) == 0
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::word::decode;
    use super::super::word::tests::any_word;
    use super::*;
    use crate::domain::tests::seeded;
    use crate::number::Bound;

    type Operand = ([i64; CELLS], [i64; LANES], [i64; LANES]);

    fn words<const N: usize>() -> impl Strategy<Value = [i64; N]> {
        prop::collection::vec(any_word(), N).prop_map(|words| words.try_into().unwrap())
    }

    fn view((tile, rows, columns): &Operand) -> WordView<'_> {
        WordView { tile, rows, columns }
    }

    fn implied((_, rows, columns): &Operand, at: usize) -> Bound {
        &decode(rows[at / LANES]) + &decode(columns[at % LANES])
    }

    fn strengthened(operand: &Operand, at: usize) -> Bound {
        decode(operand.0[at]).min(implied(operand, at))
    }

    fn unless_implied(cell: Bound, implied: Bound) -> Bound {
        if cell < implied { cell } else { Bound::Infinite }
    }

    /// Runs a kernel on a copy of a tile as dispatched, portably and for AVX2. They must agree.
    macro_rules! on_every_processor {
        ($kernel:ident($tile:expr, $($operand:expr),*)) => {{
            let (mut vector, mut plain) = ($tile, $tile);
            assert_eq!($kernel(&mut vector, $($operand),*), portable::$kernel(&mut plain, $($operand),*));
            assert_eq!(vector, plain);
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code)]
            if is_x86_feature_detected!("avx2") {
                let mut narrow = $tile;
                // SAFETY: AVX2 was just detected.
                unsafe { avx2::$kernel(&mut narrow, $($operand),*) };
                assert_eq!(narrow, plain);
            }
            plain
        }};
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn words_are_exact_on_every_processor(a in (words(), words(), words()), b in (words(), words(), words())) {
            let lowered = on_every_processor!(min_plus(a.0, &a.1, &a.2));
            prop_assert_eq!(lowered.map(decode), from_fn(|at| strengthened(&a, at)));

            let shifted = on_every_processor!(plus(a.1, b.1[0]));
            prop_assert_eq!(shifted.map(decode), a.1.map(|lane| &decode(lane) + &decode(b.1[0])));

            let sparse = on_every_processor!(sparsify(a.0, &a.1, &a.2));
            prop_assert_eq!(sparse.map(decode), from_fn(|at| unless_implied(decode(a.0[at]), implied(&a, at))));

            let joined = on_every_processor!(join([0; CELLS], view(&a), view(&b)));
            let hull = (joined, from_fn(|lane| a.1[lane].max(b.1[lane])), from_fn(|lane| a.2[lane].max(b.2[lane])));
            let larger = |at| strengthened(&a, at).max(strengthened(&b, at));
            prop_assert_eq!(joined.map(decode), from_fn(|at| unless_implied(larger(at), implied(&hull, at))));

            prop_assert!(is_within(view(&a), &joined) && is_within(view(&a), &lowered));
            let expected = (0..CELLS).all(|at| strengthened(&hull, at) <= decode(sparse[at]));
            prop_assert_eq!(is_within(view(&hull), &sparse), expected);
            prop_assert!(all_equal(&a.0, &a.0) && all_equal(&a.0, &sparse) == (a.0 == sparse));
        }
    }
}
