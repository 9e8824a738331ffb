//! Random expression trees, each paired with a function that lists its values.

use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use proptest::prelude::*;

use super::{
    Point, VARS, bounded_set, grid, in_every_domain, members, satisfies, simple_form, state_of, value_in,
};
use crate::domain::tests::seeded;
use crate::domain::{Congruences, Constants, Expression, Numerical, Octagon, Polyhedron};
use crate::linear::{Constraint, Var};
use crate::number::{Interval, Number};

type Value = BigRational;

#[derive(Clone)]
struct Sample {
    expression: Expression,
    values: Rc<dyn Fn(Point) -> Vec<Value>>,
}

impl std::fmt::Debug for Sample {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.expression.fmt(f)
    }
}

fn whole(value: impl Into<BigInt>) -> Option<Value> {
    Some(Value::from_integer(value.into()))
}

fn ratio(a: &Value, b: &Value) -> Option<Value> {
    if b.is_zero() { None } else { Some(a / b) }
}

/// Longer shifts are left out, which only leaves fewer values to cover.
fn count(value: &Value) -> Option<u8> {
    value.to_integer().to_u8()
}

type Operator = (fn(Expression, Expression) -> Expression, fn(&Value, &Value) -> Option<Value>);
const OPERATORS: [Operator; 19] = [
    (|a, b| a + b, |a, b| Some(a + b)),
    (|a, b| a - b, |a, b| Some(a - b)),
    (|a, b| a * b, |a, b| Some(a * b)),
    (|a, b| a.ratio(b), ratio),
    (|a, b| a.quotient(b), |a, b| Some(ratio(a, b)?.trunc())),
    (|a, b| a.remainder(b), |a, b| Some(a - b * ratio(a, b)?.trunc())),
    (|a, b| a.floor_quotient(b), |a, b| Some(ratio(a, b)?.floor())),
    (|a, b| a.modulo(b), |a, b| Some(a - b * ratio(a, b)?.floor())),
    (|a, b| a & b, |a, b| whole(a.to_integer() & b.to_integer())),
    (|a, b| a | b, |a, b| whole(a.to_integer() | b.to_integer())),
    (|a, b| a ^ b, |a, b| whole(a.to_integer() ^ b.to_integer())),
    (|a, b| a << b, |a, b| whole(a.to_integer() << count(b)?)),
    (|a, b| a >> b, |a, b| whole(a.to_integer() >> count(b)?)),
    (|a, _| !a, |a, _| whole(!a.to_integer())),
    (|a, _| a.floor(), |a, _| Some(a.floor())),
    (|a, _| a.ceil(), |a, _| Some(a.ceil())),
    (|a, _| a.truncate(), |a, _| Some(a.trunc())),
    (|a, _| a.wrap_unsigned(2), |a, _| whole(a.to_integer() & BigInt::from(3))),
    (|a, _| a.wrap_signed(2), |a, _| whole(((a.to_integer() + 2) & BigInt::from(3)) - 2)),
];

fn sample() -> impl Strategy<Value = Sample> {
    let form = (simple_form(), prop::sample::select(vec![1, 1, 1, 2])).prop_map(|(form, divisor)| {
        let form = form.over(&divisor.into());
        Sample {
            expression: (&form).into(),
            values: Rc::new(move |point| vec![form.evaluate(value_in(point)).to_rational()]),
        }
    });
    let choice = (-2..2i64, any::<bool>()).prop_map(|(lowest, is_integer)| {
        let range: Interval = Interval::between(lowest, lowest + 1);
        let halves: &[i64] = if is_integer { &[0, 2] } else { &[0, 1, 2] };
        Sample {
            expression: if is_integer { Expression::any_integer(range) } else { Expression::any_real(range) },
            values: Rc::new(move |_| {
                halves.iter().map(|half| Value::new((2 * lowest + half).into(), 2.into())).collect()
            }),
        }
    });
    let combined = |(which, left, right): (usize, Sample, Sample)| {
        let (build, meaning) = OPERATORS[which];
        Sample {
            expression: build(left.expression.clone(), right.expression.clone()),
            values: Rc::new(move |point| {
                let rights: Vec<Value> = (right.values)(point);
                let lefts: Vec<Value> = (left.values)(point);
                lefts.iter().flat_map(|a| rights.iter().filter_map(|b| meaning(a, b))).collect()
            }),
        }
    };
    let leaf = prop_oneof![5 => form, 1 => choice].boxed();
    let operand =
        prop_oneof![leaf.clone(), (0..OPERATORS.len(), leaf.clone(), leaf).prop_map(combined)].boxed();
    (0..OPERATORS.len(), operand.clone(), operand).prop_map(combined)
}

/// A state, and a value that the expression can have in it.
type Outcome = (Point, Value);

fn assigned(mut point: Point, value: &Value) -> Option<Point> {
    point[0] = value.to_integer().to_i64()?;
    Some(point)
}

fn covers<D: Numerical>(
    set: &[Constraint],
    expression: &Expression,
    outcomes: &[Outcome],
    sources: &[Point],
) {
    let state: D = state_of(set);
    let facts_after = |change: &dyn Fn(&mut D)| {
        let mut state: D = state.clone();
        change(&mut state);
        assert!(state.variables().iter().all(|var| VARS.contains(var)));
        state.constraints()
    };
    let range: Interval = state.bounds_of(expression);
    let guard = expression.clone().at_most(0);
    let is_entailed: bool = state.entails_guard(&guard);
    let if_true: Vec<Constraint> = facts_after(&|state| state.assume_guard(&guard));
    let if_false: Vec<Constraint> = facts_after(&|state| state.assume_guard(!guard.clone()));
    let forward: Vec<Constraint> = facts_after(&|state| state.assign_expression(VARS[0], expression));
    for (point, value) in outcomes {
        assert!(range.contains(&value.into()), "{value} is not in {range}");
        assert!(satisfies(*point, if value.is_positive() { &if_false } else { &if_true }));
        assert!(!(is_entailed && value.is_positive()));
        assert!(assigned(*point, value).is_none_or(|next| satisfies(next, &forward)), "{forward:?}");
    }
    let backward: Vec<Constraint> = facts_after(&|state| state.substitute(VARS[0], expression));
    assert!(sources.iter().all(|point| satisfies(*point, &backward)), "{backward:?}");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_value_is_covered(set in bounded_set(), sample in sample()) {
        let mut outcomes: Vec<Outcome> = Vec::new();
        let mut sources: Vec<Point> = Vec::new();
        let inside: Vec<Point> = members(&set);
        for point in grid(2) {
            for value in (sample.values)(point) {
                if assigned(point, &value).is_some_and(|next| inside.contains(&next)) {
                    sources.push(point);
                }
                if inside.contains(&point) {
                    outcomes.push((point, value));
                }
            }
        }
        in_every_domain!(covers(&set, &sample.expression, &outcomes, &sources));
    }
}

#[test]
fn halving_an_odd_integer_drops_no_state() {
    let [x, y, _] = VARS;
    let half: Number = "1/2".parse().unwrap();
    for (value, truncated) in [(7, 3), (-7, -3)] {
        let mut state: Octagon = Octagon::from_iter([x.equals(value)]);
        state.assign_expression(y, x * &half);
        assert_eq!(state.bounds(y), Interval::between(truncated, truncated));
    }
}

#[test]
fn each_domain_gets_what_it_can_hold() {
    let [x, y, _] = VARS;
    let x_tree = || Expression::from(x);
    assert_eq!(
        Constants::from_iter([x.equals(-7)]).bounds_of(x_tree().floor_quotient(2)),
        Interval::between(-4, -4)
    );
    assert!(Congruences::from_iter([x.multiple_of(6)]).entails_guard(x_tree().remainder(3).equals(0)));
    let mut state: Polyhedron = Polyhedron::from_iter([x.at_least(0)]);
    state.assign_expression(y, x_tree().quotient(3));
    assert_eq!(state.bounds(x - 3 * y), Interval::between(0, 2));
    let angle: Expression = Expression::from(Var::real(0)).modulo(360);
    assert_eq!(Octagon::new().bounds_of(angle).to_string(), "[0, 360)");
}

#[test]
fn no_depth_overflows_the_stack() {
    let sum: Expression = (0..100_000).fold(Expression::from(VARS[0]), |sum, _| -sum + 1);
    assert!(Octagon::new().entails_guard(sum.equals(VARS[0])));
}
