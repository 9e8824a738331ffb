//! The operations that move, copy and merge variables, and the order on sets.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, RandomState};

use proptest::prelude::*;

use super::{
    Point, REACH, VARS, bounded_set, grid, in_every_domain, members, satisfies, simple_form, state_of,
    value_in,
};
use crate::domain::tests::seeded;
use crate::domain::{
    Congruences, Constants, Element, Numerical, Octagon, Polyhedron, RenameError, Signs, Zone,
};
use crate::linear::{Constraint, Linear, Var};
use crate::number::Interval;

#[derive(Debug, Clone)]
enum Change {
    Assign(Vec<(usize, Linear)>),
    Substitute(Vec<(usize, Linear)>),
    Meet(Vec<Constraint>),
    Join(Vec<Constraint>),
    /// The first variable into the third.
    Expand,
    /// The third variable into the first.
    Fold,
    /// The first two variables.
    Keep,
    /// The first variable to the second, and that to the third.
    Rename,
}

fn change() -> impl Strategy<Value = Change> {
    let assignments = || prop::collection::vec((0..3usize, simple_form()), 0..4);
    prop_oneof![
        assignments().prop_map(Change::Assign),
        assignments().prop_map(Change::Substitute),
        bounded_set().prop_map(Change::Meet),
        bounded_set().prop_map(Change::Join),
        prop::sample::select(vec![Change::Expand, Change::Fold, Change::Keep, Change::Rename]),
        prop::sample::select(vec![Change::Expand, Change::Fold]),
    ]
}

fn after<D: Numerical>(before: &[Constraint], change: &Change) -> D {
    let [x, y, z] = VARS;
    let mut state: D = state_of(before);
    match change {
        Change::Assign(values) => state.assign_all(values.iter().map(|(at, form)| (VARS[*at], form))),
        Change::Substitute(values) => state.substitute_all(values.iter().map(|(at, form)| (VARS[*at], form))),
        Change::Meet(other) => state = state.meet(&state_of(other)),
        Change::Join(other) => state = D::join_all([D::bottom(), state, state_of(other)]),
        Change::Expand => state.expand(x, &[z]).unwrap(),
        Change::Fold => state.fold(x, &[z]).unwrap(),
        Change::Keep => state.keep_only([x, y]),
        Change::Rename => state.rename(&[(x, y), (y, z)]).unwrap(),
    }
    state
}

/// No assignment moves a bounded variable further out than this.
const WINDOW: i64 = REACH + 2;

/// The exact result, as far as it lies in the window.
fn expected(before: &[Constraint], change: &Change) -> Vec<Point> {
    let old: Vec<Point> = members(before);
    let assigned = |point: Point, values: &[(usize, Linear)]| {
        let mut next: Point = point;
        for (at, form) in values {
            next[*at] = form.evaluate(value_in(point)).to_i64().unwrap();
        }
        next
    };
    let has = |x: i64, y: i64| old.iter().any(|point| point[..2] == [x, y]);
    let is_member = |[x, y, z]: Point| match change {
        Change::Assign(_) => false,
        Change::Substitute(values) => old.contains(&assigned([x, y, z], values)),
        Change::Meet(other) => old.contains(&[x, y, z]) && satisfies([x, y, z], other),
        Change::Join(other) => old.contains(&[x, y, z]) || satisfies([x, y, z], other),
        Change::Expand => has(x, y) && has(z, y),
        Change::Fold => has(x, y) || old.iter().any(|point| point[1..] == [y, x]),
        Change::Keep => has(x, y),
        Change::Rename => has(y, z),
    };
    match change {
        Change::Assign(values) => old.iter().map(|point| assigned(*point, values)).collect(),
        _ => grid(WINDOW).into_iter().filter(|point| is_member(*point)).collect(),
    }
}

fn covers<D: Numerical>(before: &[Constraint], change: &Change, exact: &[Point]) {
    let state: D = after(before, change);
    let facts: Vec<Constraint> = state.constraints();
    assert!(state.variables().iter().all(|var| VARS.contains(var)), "a temporary is left in {facts:?}");
    assert!(exact.iter().all(|point| satisfies(*point, &facts)), "{facts:?}");
    let Some(ranges) = state.to_box() else { return assert!(exact.is_empty()) };
    let around: D = D::from_box(ranges);
    let facts: Vec<Constraint> = around.constraints();
    assert!(exact.iter().all(|point| satisfies(*point, &facts)), "{facts:?}");
}

/// Whether the octagon, cut to the window, is the smallest around the points.
fn is_best(state: &Octagon, exact: &[Point]) -> bool {
    let [x, y, z] = VARS;
    let window: Octagon = Octagon::from_box(VARS.map(|var| (var, Interval::between(-WINDOW, WINDOW))));
    let visible: Octagon = state.meet(&window);
    [x.into(), y.into(), z.into(), x + y, x - y, x + z, x - z, y + z, y - z].iter().all(|form: &Linear| {
        let values = exact.iter().map(|point| form.evaluate(value_in(*point)));
        let hull: Interval =
            values.fold(Interval::EMPTY, |hull, value| hull.hull(&Interval::between(&value, &value)));
        visible.bounds(form) == hull
    })
}

fn is_ordered<D: Numerical + PartialOrd + Hash>(a: &[Constraint], b: &[Constraint]) {
    let [a, b]: [D; 2] = [state_of(a), state_of(b)];
    let joined: D = a.join(&b);
    assert!(a <= joined && joined >= b && a.meet(&b) <= a && D::bottom() <= a && a <= D::top());
    assert!(a.meet(&b) <= a.narrow(&b) && a.narrow(&b) <= a);
    assert_eq!(a.partial_cmp(&b), b.partial_cmp(&a).map(Ordering::reverse));
    assert_eq!(a.is_top(), a.constraints().is_empty());
    let hasher: RandomState = RandomState::new();
    let mut facts: Vec<Constraint> = joined.constraints();
    facts.reverse();
    for same in [b.join(&a), state_of(&facts)] {
        assert!(same == joined && hasher.hash_one(&same) == hasher.hash_one(&joined));
    }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_state_is_covered_and_octagons_are_the_best(before in bounded_set(), change in change()) {
        let exact: Vec<Point> = expected(&before, &change);
        in_every_domain!(covers(&before, &change, &exact));
        prop_assert!(is_best(&after(&before, &change), &exact));
    }

    #[test]
    fn order_and_hash_follow_the_sets(a in bounded_set(), b in bounded_set()) {
        is_ordered::<Signs>(&a, &b);
        is_ordered::<Constants>(&a, &b);
        is_ordered::<Congruences>(&a, &b);
        is_ordered::<Zone>(&a, &b);
        is_ordered::<Octagon>(&a, &b);
        is_ordered::<Polyhedron>(&a, &b);
        is_ordered::<Element<Octagon>>(&a, &b);
    }

    #[test]
    fn a_zone_has_the_best_differences_and_no_sums(a in bounded_set(), b in bounded_set()) {
        let [a, b]: [Zone; 2] = [state_of(&a), state_of(&b)];
        let joined: Zone = a.join(&b);
        for (x, y) in [(VARS[0], VARS[1]), (VARS[0], VARS[2]), (VARS[1], VARS[2])] {
            prop_assert_eq!(joined.bounds(x - y), a.bounds(x - y).hull(&b.bounds(x - y)));
            prop_assert_eq!(joined.bounds(x + y), &joined.bounds(x) + &joined.bounds(y));
        }
    }
}

#[test]
fn a_summary_has_one_type_and_distinct_members() {
    let [x, y, _] = VARS;
    let real: Var = Var::real(0);
    let before: Polyhedron = Polyhedron::from_iter([x.at_least(0), y.at_most(0)]);
    let mut state: Polyhedron = before.clone();
    assert_eq!(state.expand(x, &[y, real]), Err(RenameError::TypeMismatch(x, real)));
    assert_eq!(state.fold(x, &[y, x]), Err(RenameError::Repeated(x)));
    assert_eq!(state.rename(&[(x, y), (y, y)]), Err(RenameError::Repeated(y)));
    assert_eq!(state, before);
}

#[test]
fn signs_and_constants_know_no_more_than_their_names_say() {
    let [x, y, _] = VARS;
    let mut signs: Signs = Signs::from_iter([x.equals(5)]);
    signs.assign(y, -x);
    assert_eq!(signs.constraints(), [x.above(0), y.below(0)]);
    let constants = |value: i64| Constants::from_iter([x.equals(value), y.equals(7)]);
    assert_eq!(constants(1).join(&constants(2)).constraints(), [y.equals(7)]);
    assert!(Constants::from_iter([x.at_least(0), x.at_most(1)]).is_top());
}
