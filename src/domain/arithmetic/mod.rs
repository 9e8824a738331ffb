//! Linearisation: what non-linear arithmetic does to a state of any domain, said in linear facts.
//! The analyzer and the library's expression trees both come through here.

mod bits;
mod division;
mod facts;
mod operation;
mod product;
mod rounding;
mod shift;
#[cfg(all(test, feature = "analyzer"))]
mod tests;
mod wrap;

pub(crate) use operation::Operation;
pub(super) use rounding::{floor, truncate};

use super::Domain;
use crate::linear::{Linear, Var};
use crate::number::Interval;

/// `result = left op right`, keeping only the states in which that is defined. Nothing is known of
/// `result` yet, and the operands do not mention it. Except for a product and a ratio, all are integers.
pub(crate) fn compute<D: Domain>(
    state: &mut D,
    result: Var,
    operation: Operation,
    left: &Linear,
    right: &Linear,
) {
    if state.is_empty() {
        return;
    }
    // A domain that holds only equalities could not piece the result together from its bounds.
    if !matches!(operation, Operation::Product | Operation::Wrap { .. })
        && let Some(right) = state.bounds(right).single_value()
        && let Some(left) = state.bounds(left).single_value()
        && let Some(value) = operation.evaluate(left, right)
    {
        return state.assign_within(result, &value.into(), &Interval::ZERO);
    }
    match operation {
        Operation::Product => product::product(state, result, left, right),
        Operation::Ratio => division::ratio(state, result, left, right),
        Operation::Quotient => division::quotient(state, result, left, right),
        Operation::Remainder => division::remainder(state, result, left, right),
        Operation::FloorQuotient => division::floor_quotient(state, result, left, right),
        Operation::Modulo => division::modulo(state, result, left, right),
        Operation::Wrap { bits, is_signed } => {
            wrap::wrap(state, result, left, &operation::Turn::of_machine_integer(bits, is_signed));
        }
        Operation::And | Operation::Or | Operation::Xor => {
            let left: Linear = facts::simplified(state, left);
            let right: Linear = facts::simplified(state, right);
            match operation.fold(&left, &right) {
                Some(value) => state.assign_within(result, &value, &Interval::ZERO),
                None => bits::bitwise(state, result, operation, &left, &right),
            }
        }
        Operation::ShiftLeft | Operation::ShiftRight => {
            state.assume(&right.at_least(0));
            if operation == Operation::ShiftLeft {
                shift::shift_left(state, result, left, right);
            } else {
                shift::shift_right(state, result, left, right);
            }
        }
    }
}
