//! `&`, `|` and `^`.
//!
//! Each is a linear form of `x`, `y` and `x & y`, and so are `x & !y`, `!x & y` and `!x & !y`. Bounding
//! those four conjunctions from the operands' ranges relates the result to its operands.

use super::facts::MAX_SLOPE_BITS;
use super::operation::{Operation, Turn, complement};
use super::wrap::wrap;
use crate::domain::Domain;
use crate::linear::{Linear, Var};
use crate::number::{Interval, Number};

/// A longer end of a range is weakened, so that the search for extremes works in `i128`.
const MAX_END_BITS: u64 = 120;

/// An operand that has only one value is given as a constant.
pub(super) fn bitwise(state: &mut impl Domain, result: Var, operation: Operation, x: &Linear, y: &Linear) {
    for (mask, value) in [(x, y), (y, x)] {
        if let Some(mask) = mask.as_constant()
            && operation == Operation::And
            && mask + &Number::ONE == Number::power_of_two(mask.bits())
        {
            return wrap(state, result, value, &Turn::of_divisor(&(mask + &Number::ONE)));
        }
    }
    let (on_bits, both): (BitOperator, Linear) = match operation {
        Operation::And => (|x, y| x & y, result.into()),
        Operation::Or => (|x, y| x | y, x + y - result),
        _ => (|x, y| x ^ y, (x + y - result).over(&2.into())),
    };
    let [with_x, without_x, with_y, without_y]: [Interval; 4] =
        [x, &complement(x), y, &complement(y)].map(|operand| state.bounds(operand).tighten_if(true));
    state.assign_within(result, &Linear::default(), &range_of(on_bits, &with_x, &with_y));
    assume_conjunction(state, &both, &with_x, &with_y);
    assume_conjunction(state, &(x - &both), &with_x, &without_y);
    assume_conjunction(state, &(y - &both), &without_x, &with_y);
    assume_conjunction(state, &complement(&(x + y - &both)), &without_x, &without_y);
}

/// Assumes that `form` is the `&` of a member of `left` and one of `right`.
fn assume_conjunction(state: &mut impl Domain, form: &Linear, left: &Interval, right: &Interval) {
    let range: Interval = range_of(|x, y| x & y, left, right);
    if let Some(value) = range.single_value() {
        return state.assume(&form.equals(value.clone()));
    }
    // A far end says little that the ranges do not, and would cost a polyhedron a face.
    if let Some(lowest) = range.lowest()
        && lowest.bits() <= MAX_SLOPE_BITS
    {
        state.assume(&form.at_least(lowest));
    }
    if let Some(highest) = range.highest()
        && highest.bits() <= MAX_SLOPE_BITS
    {
        state.assume(&form.at_most(highest));
    }
    let lowest_bit: Number = match left.single_value().or(right.single_value()) {
        Some(mask) => mask.gcd(&Number::power_of_two(mask.bits())),
        None => Number::ONE,
    };
    state.assume(&form.multiple_of(lowest_bit));
}

type BitOperator = fn(bool, bool) -> bool;

/// The least interval around the results on two ranges of integers.
fn range_of(operator: BitOperator, left: &Interval, right: &Interval) -> Interval {
    if left.is_empty() || right.is_empty() {
        return Interval::EMPTY;
    }
    let longest: Option<u64> = left.ends().chain(right.ends()).map(|end| end.bits()).max();
    let width: u64 = longest.unwrap_or(0).min(MAX_END_BITS);
    // Two more bits stand for all the higher ones, so a result that needs them is unbounded.
    let near: i128 = 1 << width;
    let far: i128 = 4 * near;
    let clamped = |end: Number| -> i128 { end.clamp((-far).into(), far.into()).to_i128().unwrap_or(0) };
    let operands: [[i128; 2]; 2] = [left, right].map(|range| {
        let lowest: i128 = range.lowest().map_or(-far, clamped);
        let highest: i128 = range.highest().map_or(far, clamped);
        [
            if lowest < -near { -far } else { lowest.min(near - 1) },
            if highest >= near { far - 1 } else { highest.max(-near) },
        ]
    });
    let lowest: i128 = extreme(operator, operands, width + 2, false);
    let highest: i128 = extreme(operator, operands, width + 2, true);
    let from: Interval = if lowest < -near { Interval::ALL } else { Interval::at_least(lowest) };
    let to: Interval = if highest >= near { Interval::ALL } else { Interval::at_most(highest) };
    from.intersection(&to)
}

/// Whether the bits chosen so far for an operand are those of its lowest value, and of its highest.
type Touching = [bool; 2];

/// The greatest or the least result on two ranges whose sign is bit `sign_bit`. It picks the best bit of the
/// result from the top down, keeping every choice of operands that gives it. Any choice can be completed.
fn extreme(operator: BitOperator, operands: [[i128; 2]; 2], sign_bit: u64, is_greatest: bool) -> i128 {
    // With the sign bit flipped, numbers are ordered as their strings of bits are.
    let bias: i128 = 1 << sign_bit;
    let mut choices: Vec<[Touching; 2]> = vec![[[true; 2]; 2]];
    let mut result: i128 = 0;
    for position in (0..=sign_bit).rev() {
        let is_flipped: bool = position == sign_bit;
        let [left, right] = operands.map(|ends| ends.map(|end| (end + bias) >> position & 1 == 1));
        let mut by_result_bit: [Vec<[Touching; 2]>; 2] = Default::default();
        for [left_touching, right_touching] in choices {
            for (x, y) in [(false, false), (false, true), (true, false), (true, true)] {
                let Some(left) = with_bit(left_touching, left, x) else { continue };
                let Some(right) = with_bit(right_touching, right, y) else { continue };
                let bit: bool = operator(x != is_flipped, y != is_flipped) != is_flipped;
                if !by_result_bit[usize::from(bit)].contains(&[left, right]) {
                    by_result_bit[usize::from(bit)].push([left, right]);
                }
            }
        }
        let bit: bool =
            if by_result_bit[usize::from(is_greatest)].is_empty() { !is_greatest } else { is_greatest };
        result |= i128::from(bit) << position;
        choices = std::mem::take(&mut by_result_bit[usize::from(bit)]);
    }
    result - bias
}

/// Appends `bit` to an operand whose ends have the bits `ends` there, unless that leaves its range.
fn with_bit([at_lowest, at_highest]: Touching, ends: [bool; 2], bit: bool) -> Option<Touching> {
    if at_lowest && ends[0] && !bit || at_highest && !ends[1] && bit {
        return None;
    }
    Some([at_lowest && bit == ends[0], at_highest && bit == ends[1]])
}
