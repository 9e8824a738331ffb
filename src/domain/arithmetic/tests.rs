//! Each operation, in each domain, against enumeration.

use proptest::prelude::*;

use super::{Operation, compute};
use crate::domain::tests::seeded;
use crate::domain::{Congruences, Domain, Intervals, Octagon, Polyhedron, Product, entails};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};

const X: Var = Var::int(0);
const Y: Var = Var::int(1);
const RESULT: Var = Var::int(2);
const UNSIGNED: Operation = Operation::Wrap { bits: 32, is_signed: false };

/// Each operation on integers, with its meaning written independently.
type Meaning = fn(i64, i64) -> Option<i64>;
const OPERATIONS: [(Operation, Meaning); 12] = [
    (Operation::Product, i64::checked_mul),
    (Operation::Quotient, i64::checked_div),
    (Operation::Remainder, i64::checked_rem),
    (Operation::FloorQuotient, |x, y| (y != 0).then(|| num_integer::div_floor(x, y))),
    (Operation::Modulo, |x, y| (y != 0).then(|| num_integer::mod_floor(x, y))),
    (Operation::And, |x, y| Some(x & y)),
    (Operation::Or, |x, y| Some(x | y)),
    (Operation::Xor, |x, y| Some(x ^ y)),
    (Operation::ShiftLeft, |x, y| (y >= 0).then(|| x << y)),
    (Operation::ShiftRight, |x, y| (y >= 0).then(|| x >> y)),
    (Operation::Wrap { bits: 2, is_signed: false }, |x, _| Some(x & 3)),
    (Operation::Wrap { bits: 3, is_signed: true }, |x, _| Some(x << 61 >> 61)),
];

/// A missing end is enumerated up to 40.
type Range = (Option<i64>, Option<i64>);

fn range() -> impl Strategy<Value = Range> {
    (-12..12i64, prop_oneof![Just(0), 0..14i64], 0..8).prop_map(|(lowest, width, shape)| {
        ((shape != 0).then_some(lowest), (shape != 1).then_some(lowest + width))
    })
}

fn after<D: Domain>(
    facts: &[Constraint],
    operation: Operation,
    left: impl Into<Linear>,
    right: impl Into<Linear>,
) -> D {
    let mut state: D = D::default();
    for fact in facts {
        state.assume(fact);
    }
    compute(&mut state, RESULT, operation, &left.into(), &right.into());
    state
}

/// Returns the range that the domain gives the result, and the exact one.
fn check<D: Domain>(which: usize, xs: Range, ys: Range, is_ordered: bool) -> (Interval, Interval) {
    let (operation, meaning) = OPERATIONS[which];
    let mut given: Vec<Constraint> = if is_ordered { vec![X.below(Y)] } else { Vec::new() };
    for (var, (lowest, highest)) in [(X, xs), (Y, ys)] {
        given.extend(lowest.map(|lowest| var.at_least(lowest)));
        given.extend(highest.map(|highest| var.at_most(highest)));
    }
    let state: D = after(&given, operation, X, Y);
    let facts: Vec<Constraint> = state.constraints_on(&[X, Y, RESULT]);
    let mut exact: Interval = Interval::EMPTY;
    for x in xs.0.unwrap_or(-40)..=xs.1.unwrap_or(40) {
        for y in ys.0.unwrap_or(-40)..=ys.1.unwrap_or(40) {
            let result: Option<i64> = meaning(x, y);
            assert_eq!(operation.evaluate(&x.into(), &y.into()), result.map(Number::from));
            let Some(result) = result else { continue };
            let value = |var: Var| Number::from([x, y, result][var.index() as usize]);
            for (left, right) in [(X.into(), y.into()), (x.into(), Y.into())] {
                let folded: Option<Linear> = operation.fold(&left, &right);
                assert!(folded.is_none_or(|form| form.evaluate(value) == result.into()));
            }
            if x < y || !is_ordered {
                assert!(facts.iter().all(|fact| fact.holds(value)), "{operation:?} {x} {y}: {facts:?}");
                exact = exact.hull(&Interval::between(result, result));
            }
        }
    }
    (state.bounds(&RESULT.into()), exact)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_result_is_covered(which in 0..OPERATIONS.len(), xs in range(), ys in range(), is_ordered: bool) {
        check::<Intervals>(which, xs, ys, is_ordered);
        check::<Octagon>(which, xs, ys, is_ordered);
        check::<Polyhedron>(which, xs, ys, is_ordered);
        check::<Congruences>(which, xs, ys, is_ordered);
        check::<Product>(which, xs, ys, is_ordered);
    }

    #[test]
    fn bits_shifts_and_wraps_get_their_exact_range(which in 5..OPERATIONS.len(), xs in range(), ys in range()) {
        let (found, exact) = check::<Octagon>(which, xs, ys, false);
        if [xs.0, xs.1, ys.0, ys.1].iter().all(Option::is_some) {
            prop_assert_eq!(found, exact);
        }
    }
}

#[test]
fn a_value_that_fits_keeps_its_relations() {
    let state: Octagon = after(&[X.at_least(0), X.below(Y), Y.below(1i64 << 32)], UNSIGNED, X + 1, 0);
    assert!(state.entails(RESULT.equals(X + 1)) && state.entails(RESULT.at_most(Y)));
    let state: Octagon = after(&[X.at_least(-9), X.below(0)], UNSIGNED, X, 0);
    assert!(state.entails(RESULT.equals(X + (1i64 << 32))));
}

#[test]
fn a_value_that_wraps_keeps_its_congruence() {
    for bits in [8, 32, 64] {
        let wrap: Operation = Operation::Wrap { bits, is_signed: false };
        let bounded: [Constraint; 3] =
            [X.multiple_of(2), X.at_least(0), X.below(Number::power_of_two(bits.into()))];
        for known in 1..=3 {
            let state: Product = after(&bounded[..known], wrap, X + 3, 0);
            assert!(state.implies(&(RESULT - 1).multiple_of(2)) && entails(&state, &RESULT.at_least(1)));
        }
    }
}

#[test]
fn constant_masks_and_shifts_are_exact() {
    let state: Product = after(&[], Operation::And, X, -8);
    assert!(state.implies(&RESULT.multiple_of(8)));
    assert_eq!(state.bounds(&(X - RESULT)), Interval::between(0, 7));
    let state: Product = after(&[], Operation::And, 7, X);
    assert!(state.implies(&(X - RESULT).multiple_of(8)));
    assert_eq!(state.bounds(&RESULT.into()), Interval::between(0, 7));
    let state: Product = after(&[], Operation::Or, X, 1);
    assert!(state.implies(&(RESULT - 1).multiple_of(2)));
    let state: Product = after(&[], Operation::ShiftRight, X, 3);
    assert_eq!(state.bounds(&(X - 8 * RESULT)), Interval::between(0, 7));
    let state: Octagon = after(&[X.at_least(0), X.at_most(255)], Operation::Xor, X, 255);
    assert!(state.entails((X + RESULT).equals(255)));
}

#[test]
fn huge_operands_are_covered() {
    let huge: Number = Number::power_of_two(200);
    for (operation, _) in OPERATIONS {
        for x in [huge.clone(), -&huge] {
            let facts =
                [X.at_least(x.clone()), X.at_most(&x + &Number::ONE), Y.at_least(5), Y.at_most(huge.clone())];
            let state: Octagon = after(&facts, operation, X, Y);
            for y in [5.into(), huge.clone()] {
                let result: Option<Number> = operation.evaluate(&x, &y);
                assert!(result.is_none_or(|result| state.bounds(RESULT).contains(&result)), "{operation:?}");
            }
        }
    }
}
