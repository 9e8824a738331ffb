//! Polyhedra whose variables have the ranges of machine integers.

use proptest::prelude::*;

use super::Polyhedron;
use crate::domain::tests::{Step, Vocabulary, run, seeded};
use crate::domain::{Domain, Operation, Product, Thresholds, compute, entails};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};

const X: Var = Var::int(0);
const Y: Var = Var::int(1);
const N: Var = Var::int(2);

fn highest(bits: u64) -> Number {
    Number::power_of_two(bits) - Number::ONE
}

/// Twenty variables, each with the range.
fn with_ranges(range: &Interval) -> Product {
    let mut state: Product = Product::default();
    for index in 0..20 {
        state.assign_within(Var::int(index), &Linear::default(), range);
    }
    state
}

#[test]
fn ranges_do_not_multiply_vertices() {
    for (bits, most_vertices) in [(8, 16), (16, 16), (31, 1), (63, 1)] {
        let range: Interval = Interval::between(-highest(bits), highest(bits));
        let mut state: Polyhedron = Polyhedron::default();
        for index in 0..20 {
            state.assign_within(Var::int(index), 0, &range);
        }
        assert!(state.shape.as_ref().unwrap().vertices().count() <= most_vertices);
        assert!((0..20).all(|index| state.bounds(Var::int(index)) == range));
        assert_eq!(state.bounds(X - Var::int(19)), &range + &range);
    }
}

/// `x = n; y = 0; while x > 0 { x--; y++; }` on unsigned integers.
#[test]
fn a_counter_is_known_to_fit_after_widening() {
    for bits in [32, 64] {
        let wrap: Operation = Operation::Wrap { bits: bits as u8, is_signed: false };
        let wrapped: Var = Var::int(30);
        let mut head: Product = with_ranges(&Interval::between(0, highest(bits)));
        head.assign_within(X, &N.into(), &Interval::ZERO);
        head.assign_within(Y, &0.into(), &Interval::ZERO);
        let mut iterate = head.clone().into();
        for round in 0.. {
            let mut body: Product = head.clone();
            body.assume(&X.above(0));
            for (var, step) in [(X, -1), (Y, 1)] {
                compute(&mut body, wrapped, wrap, &(var + step), &0.into());
                body.assign_within(var, &wrapped.into(), &Interval::ZERO);
                body.forget(wrapped);
            }
            let Some(wider) = Product::widen(&mut iterate, &body, &Thresholds::new()) else { break };
            head = wider;
            assert!(round < 5);
        }
        assert!(head.implies(&(X + Y).equals(N)) && head.implies(&Y.at_most(highest(bits))));
        assert!(head.implies(&Var::int(19).at_most(highest(bits))));
    }
}

#[test]
fn congruent_machine_integers_are_equal() {
    for bits in [32, 64] {
        let mut state: Product = with_ranges(&Interval::between(0, highest(bits)));
        state.assume(&(X + 3 * N - Var::int(40)).multiple_of(Number::power_of_two(bits)));
        state.assume(&(Y + 3 * N - Var::int(40)).multiple_of(Number::power_of_two(bits)));
        assert!(state.implies(&X.at_most(Y)) && state.implies(&Y.at_most(X)));
    }
}

#[test]
fn a_join_keeps_what_follows_from_a_range() {
    let range: Interval = Interval::between(-highest(31), highest(31));
    let [mut least, mut smaller] = [with_ranges(&range), with_ranges(&range)];
    least.assign_within(Y, &highest(31).into(), &Interval::ZERO);
    smaller.assume(&X.at_most(Y));
    assert!(least.join(&smaller).implies(&X.at_most(Y)));
}

fn near_limits() -> Vocabulary {
    let mut vocabulary: Vocabulary = Vocabulary::small([0, 1, 2].map(Var::real), false);
    for _ in 0..3 {
        vocabulary.constants.extend([-highest(31), -highest(32), -highest(31), highest(31)]);
    }
    vocabulary
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Moving the origin far off changes which inequalities are deferred, and must change no answer.
    #[test]
    fn deferring_changes_no_bound(
        facts in prop::collection::vec(near_limits().constraint(), 1..9),
        form in near_limits().form(2),
    ) {
        let moved = |var: Var| var + (1i64 << 36) * (1 - 2 * i64::from(var.index() % 2));
        let facts: Vec<Constraint> = facts.into_iter().filter(|fact| *fact.relation() == crate::Relation::AtMost).collect();
        let mut here: Polyhedron = Polyhedron::default();
        let mut there: Polyhedron = Polyhedron::default();
        for fact in &facts {
            here.assume(fact);
            there.assume(fact.substitute(moved));
        }
        prop_assert_eq!(here.bounds(&form), there.bounds(form.substitute(moved)));
        prop_assert!(facts.iter().all(|fact| entails(&here, fact)));
    }

    #[test]
    fn joins_and_widenings_cover_their_operands(a in near_limits().steps(true), b in near_limits().steps(true)) {
        let after = |steps: &[Step]| run(Polyhedron::default(), steps, &mut |_| {});
        let [left, right] = [after(&a), after(&b)];
        let widened = Polyhedron::widen(&mut left.clone().into(), &right, &Thresholds::new());
        for larger in [left.join(&right), widened.unwrap_or_else(|| left.clone())] {
            for fact in larger.constraints_on(&near_limits().vars) {
                for operand in [&left, &right] {
                    let range: Interval = operand.bounds(fact.form());
                    prop_assert!(range.highest().is_none_or(|end| !end.is_positive()), "{}", fact);
                }
            }
        }
    }
}
