//! What the types and constants in an expression say of its value.

use crate::program::{Comparison, Operator};

/// The lowest and the highest value; `None` if they are not known.
pub(super) type Range = Option<(i128, i128)>;

pub(super) fn hull(left: Range, right: Range) -> Range {
    let (left, right) = (left?, right?);
    Some((left.0.min(right.0), left.1.max(right.1)))
}

/// The largest absolute value.
pub(super) fn magnitude((low, high): (i128, i128)) -> Option<i128> {
    Some(low.checked_abs()?.max(high.checked_abs()?))
}

pub(super) fn binary_range(operator: Operator, left: Range, right: Range) -> Range {
    let (left, right) = (left?, right?);
    // Each of these operations is monotone in one operand while the other is fixed.
    let corners = |apply: fn(i128, i128) -> Option<i128>| -> Range {
        let values = [
            apply(left.0, right.0)?,
            apply(left.0, right.1)?,
            apply(left.1, right.0)?,
            apply(left.1, right.1)?,
        ];
        Some((values.into_iter().min()?, values.into_iter().max()?))
    };
    match operator {
        Operator::Add => corners(i128::checked_add),
        Operator::Subtract => corners(i128::checked_sub),
        Operator::Multiply => corners(i128::checked_mul),
        Operator::Quotient(_) if right.0 > 0 || right.1 < 0 => corners(i128::checked_div),
        Operator::Quotient(_) if right.0 == 0 => Some((left.0.min(0), left.1.max(0))),
        Operator::Quotient(_) => Some((-magnitude(left)?, magnitude(left)?)),
        Operator::Remainder(_) => {
            let most: i128 = magnitude(right)?.max(1) - 1;
            Some((left.0.clamp(-most, 0), left.1.clamp(0, most)))
        }
        Operator::ShiftLeft(_) | Operator::ShiftRight(_) if right.0 < 0 || right.1 > 64 => None,
        Operator::ShiftLeft(_) => corners(|value, count| value.checked_mul(1 << count)),
        Operator::ShiftRight(_) => corners(|value, count| Some(value >> count)),
        Operator::And if left.0 >= 0 && right.0 >= 0 => Some((0, left.1.min(right.1))),
        Operator::And if left.0 >= 0 => Some((0, left.1)),
        Operator::And if right.0 >= 0 => Some((0, right.1)),
        Operator::And | Operator::Or | Operator::Xor => {
            let (low, high) = hull(Some(left), Some(right))?;
            let all_ones: i128 = i128::MAX >> (high.max(!low).max(1).leading_zeros() - 1);
            Some((if low < 0 { !all_ones } else { 0 }, all_ones))
        }
        Operator::Divide(_) => None,
    }
}

/// The result of a comparison, if the ranges settle it.
pub(super) fn decide(comparison: Comparison, left: Range, right: Range) -> Option<bool> {
    let (left, right) = (left?, right?);
    let always = |comparison: Comparison| match comparison {
        Comparison::Eq => left == right && left.0 == left.1,
        Comparison::Ne => left.1 < right.0 || right.1 < left.0,
        Comparison::Lt => left.1 < right.0,
        Comparison::Le => left.1 <= right.0,
        Comparison::Gt => left.0 > right.1,
        Comparison::Ge => left.0 >= right.1,
    };
    if always(comparison) { Some(true) } else { always(comparison.opposite()).then_some(false) }
}
