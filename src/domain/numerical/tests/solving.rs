//! A solver that knows only `join`, `widen` and `<=`.

use proptest::prelude::*;

use super::{VARS, bounded_set, in_every_domain, simple_form, state_of};
use crate::domain::tests::seeded;
use crate::domain::{Element, Numerical, Octagon};
use crate::linear::{Constraint, Linear};

/// A guard, and an assignment to the variable at a position.
type Branch = (Constraint, usize, Linear);

fn round<D: Numerical>(head: &Element<D>, branches: &[Branch]) -> Element<D> {
    Element::join_all(branches.iter().map(|(guard, at, value)| {
        let mut state: Element<D> = head.clone();
        state.assume(guard);
        state.assign(VARS[*at], value);
        state
    }))
}

/// The fixpoint, if it comes soon.
fn solve<D: Numerical<Iterate: Clone>>(
    entry: &[Constraint],
    branches: &[Branch],
    store: fn(Element<D>) -> Element<D>,
) -> Option<Element<D>> {
    let entry: Element<D> = state_of(entry);
    let mut head: Element<D> = entry.clone();
    for _ in 0..60 {
        let next: Element<D> = round(&head, branches);
        if next <= head {
            assert!(entry <= head);
            return Some(head);
        }
        head = store(head.widen(&head.join(&next)).join(&entry));
    }
    None
}

fn terminates<D: Numerical<Iterate: Clone>>(entry: &[Constraint], branches: &[Branch]) {
    assert!(solve::<D>(entry, branches, |head| head).is_some());
}

#[test]
fn two_counters_that_overtake_each_other_need_the_memory() {
    let [x, y, _] = VARS;
    let entry: [Constraint; 3] = [x.equals(0), y.at_least(0), y.at_most(1)];
    let branches: [Branch; 2] = [(x.below(y), 0, x + 1), (x.at_least(y), 1, y + 1)];
    in_every_domain!(terminates(&entry, &branches));
    let head: Element<Octagon> = solve(&entry, &branches, |head| head).unwrap();
    assert_eq!(head.constraints(), [x.at_least(0), x.at_most(y), y.at_most(x + 1)]);
    assert!(solve::<Octagon>(&entry, &branches, |head| head.into_value().into()).is_none());
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_loop_ends(
        entry in bounded_set(),
        branches in prop::collection::vec((simple_form(), simple_form(), 0..3usize, simple_form()), 1..4),
    ) {
        let branches: Vec<Branch> = branches.into_iter().map(|(a, b, at, value)| (a.at_most(b), at, value)).collect();
        in_every_domain!(terminates(&entry, &branches));
    }
}
