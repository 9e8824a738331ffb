//! Rewritten actions are run on concrete values, where each product must stay true to its factors.

use proptest::prelude::*;

use super::*;
use crate::cfg::{Arithmetic, Operation};
use crate::domain::tests::seeded;

const VARS: [Var; 3] = [Var::int(0), Var::int(1), Var::int(2)];
const RESULT: Var = Var::int(3);

/// A variable that is missing has been forgotten.
type Values = BTreeMap<Var, Number>;

fn form() -> impl Strategy<Value = Linear> {
    let sum = |(factors, constant): ([i64; 3], i64)| {
        Linear::new(VARS.into_iter().zip(factors.map(Number::from)), constant.into())
    };
    (prop::array::uniform3(prop_oneof![Just(0), -2i64..=2]), -2i64..=2).prop_map(sum)
}

/// Some of the products, and values that agree with them.
fn start() -> impl Strategy<Value = (Tracked, Values)> {
    let pairs: Vec<_> = (0..3).flat_map(|a| (a..3).map(move |b| (VARS[a], VARS[b]))).collect();
    (prop::sample::subsequence(pairs, 3..=6), prop::array::uniform3(-2i64..=2)).prop_map(
        |(pairs, numbers)| {
            let tracked = Tracked(pairs.into_iter().zip((RESULT.index() + 1..).map(Var::int)).collect());
            let mut values: Values = VARS.into_iter().zip(numbers.map(Number::from)).collect();
            let products: Vec<_> =
                tracked.0.iter().map(|((a, b), var)| (*var, &values[a] * &values[b])).collect();
            values.extend(products);
            (tracked, values)
        },
    )
}

/// Whether a run gets through the rewritten `action`.
fn run(tracked: &Tracked, action: &Action, values: &mut Values) -> bool {
    let mut actions = Vec::new();
    tracked.push(&mut actions, action);
    actions.iter().all(|action| {
        let value = |form: &Linear| form.evaluate(|var| values[&var].clone());
        match action {
            Action::Assume(guard, _) => return guard.holds(|var| values[&var].clone()),
            Action::Assign(var, form, None) => values.insert(*var, value(form)),
            Action::Compute(product) => {
                values.insert(product.result, value(&product.left) * value(&product.right))
            }
            Action::Forget(var) => values.remove(var),
            other => panic!("{other:?} was not asked for"),
        };
        true
    })
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn assignments_keep_products_true((tracked, mut values) in start(), target in 0..3usize, form in form()) {
        prop_assert!(run(&tracked, &Action::Assign(VARS[target], form, None), &mut values));
        for ((a, b), product) in &tracked.0 {
            match values.get(product) {
                Some(value) => prop_assert_eq!(value, &(&values[a] * &values[b])),
                None => prop_assert!(tracked.0.len() < 6, "with every product at hand, none is lost"),
            }
        }
    }

    #[test]
    fn a_computed_product_equals_its_expansion((tracked, mut values) in start(), left in form(), right in form()) {
        let product = Arithmetic { result: RESULT, operation: Operation::Product, left, right };
        prop_assert!(run(&tracked, &Action::Compute(Box::new(product)), &mut values));
    }

    #[test]
    fn the_cases_of_a_guard_admit_just_its_runs((tracked, mut values) in start(), form in form(), relation in 0..3usize, leaves_loop: bool) {
        let guard = [form.equals(0), form.differs_from(0), form.at_most(0)][relation].clone();
        let expected = usize::from(guard.holds(|var| values[&var].clone()));
        let mut cases = tracked.cases(&guard, leaves_loop);
        cases.retain(|case| case.iter().all(|fact| run(&tracked, &Action::Assume(fact.clone(), Role::Branch), &mut values)));
        prop_assert_eq!(cases.len(), expected);
    }
}
