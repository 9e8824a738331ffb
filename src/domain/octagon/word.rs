//! Bounds as machine words, whose order and sums are those of the bounds.
//!
//! The integers in programs are small, or lie near the limit of a 64-bit type. So a word stands for
//! `units * 2⁶² + rest`, with few units and a small rest, and is `units * 2⁵⁵ + rest`. Without units,
//! it is simply the integer. Rests are too small to carry into the units, even in a sum of two words.

use crate::number::{Bound, Number};

const UNIT_BITS: u32 = 62;
const PACKED_UNIT_BITS: u32 = 55;
const MAX_UNITS: i64 = 16;
const MAX_REST: i64 = 1 << 52;
const MAX_WORD: i64 = (MAX_UNITS << PACKED_UNIT_BITS) + MAX_REST;

/// No sum of two finite words is greater than this, and every sum with [`NO_BOUND`] is.
pub(super) const MAX_SUM: i64 = 2 * MAX_WORD;
/// The word for no bound at all. Twice this does not overflow.
pub(super) const NO_BOUND: i64 = (1 << 62) - 1;

/// The exact sum of two words. It can be compared and decoded, but stored only if it has no [`excess`].
#[inline(always)]
pub(super) fn sum(a: i64, b: i64) -> i64 {
    let sum = a.wrapping_add(b);
    if sum > MAX_SUM { NO_BOUND } else { sum }
}

/// Negative exactly if a sum is no word. It is a number and not a truth value, so that a loop can
/// gather it with a bitwise or, which makes fast vector code.
#[inline(always)]
pub(super) fn excess(sum: i64) -> i64 {
    let of_units = MAX_WORD.wrapping_sub(sum) | MAX_WORD.wrapping_add(sum);
    let of_rest = 2 * MAX_REST - (sum.wrapping_add(MAX_REST) & ((1 << PACKED_UNIT_BITS) - 1));
    if sum == NO_BOUND { 0 } else { of_units | of_rest }
}

#[inline]
pub(super) fn decode(word: i64) -> Bound {
    if word == NO_BOUND {
        return Bound::Infinite;
    }
    let units = (word + (1 << (PACKED_UNIT_BITS - 1))) >> PACKED_UNIT_BITS;
    if units == 0 {
        return Bound::AtMost(word.into());
    }
    let rest = word - (units << PACKED_UNIT_BITS);
    Bound::AtMost(Number::from((i128::from(units) << UNIT_BITS) + i128::from(rest)))
}

/// The word for `bound`, if it has one. A strict or fractional bound has none.
#[inline]
pub(super) fn encode(bound: &Bound) -> Option<i64> {
    match bound {
        Bound::AtMost(value) => match value.to_i64() {
            Some(small) if (-MAX_REST..=MAX_REST).contains(&small) => Some(small),
            _ => encode_with_units(value.to_i128()?),
        },
        Bound::Below(_) => None,
        Bound::Infinite => Some(NO_BOUND),
    }
}

fn encode_with_units(value: i128) -> Option<i64> {
    let units = value.checked_add(1 << (UNIT_BITS - 1))? >> UNIT_BITS;
    let rest = value - (units << UNIT_BITS);
    if units.abs() > MAX_UNITS.into() || rest.abs() > MAX_REST.into() {
        return None;
    }
    Some(((units as i64) << PACKED_UNIT_BITS) + rest as i64)
}

#[cfg(test)]
pub(super) mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::seeded;

    /// Words of every kind, with many at the edges of the encoding.
    pub(in super::super) fn any_word() -> impl Strategy<Value = i64> {
        let units = prop_oneof![6 => Just(0), 2 => -4..=4i64, 1 => Just(MAX_UNITS), 1 => Just(-MAX_UNITS)];
        let rest =
            prop_oneof![8 => -9..9i64, 1 => Just(MAX_REST), 1 => Just(-MAX_REST), 1 => -MAX_REST..MAX_REST];
        let finite = (units, rest).prop_map(|(units, rest)| (units << PACKED_UNIT_BITS) + rest);
        prop_oneof![3 => finite, 1 => Just(NO_BOUND)]
    }

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn words_add_and_compare_as_their_bounds_do(a in any_word(), b in any_word(), c in any_word(), d in any_word()) {
            prop_assert_eq!(encode(&decode(a)), Some(a));
            let (left, right) = (&decode(a) + &decode(b), &decode(c) + &decode(d));
            prop_assert_eq!(&decode(sum(a, b)), &left);
            prop_assert_eq!(sum(a, b).cmp(&sum(c, d)), left.cmp(&right));
            prop_assert_eq!((excess(sum(a, b)) >= 0).then(|| sum(a, b)), encode(&left));
        }
    }

    #[test]
    fn the_limits_of_machine_types_and_their_sums_are_words() {
        let limits =
            [i32::MIN.into(), u32::MAX.into(), i64::MIN.into(), i64::MAX.into(), i128::from(u64::MAX)];
        for a in limits {
            for value in limits.into_iter().flat_map(|b| [a + b, a - b, -a]) {
                let bound = Bound::AtMost(value.into());
                assert_eq!(encode(&bound).map(decode), Some(bound));
            }
        }
    }
}
