//! Steps are held against runs on numbers, and whole explorations against the enumeration of machines.

use std::collections::BTreeSet;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

use super::range::Range;
use super::state::{Slot, State};
use super::step::{Effect, Step};
use super::{Counters, Tracking, Values};
use crate::cfg::{Action, Arithmetic, Operation, Role};
use crate::domain::tests::seeded;
use crate::escalation::tests::{fates, plan_of};
use crate::linear::{Linear, Var};
use crate::number::Number;

const SLOTS: Slot = 4;

fn form() -> impl Strategy<Value = Linear> {
    let term = (0..SLOTS, prop_oneof![4 => Just(1i64), 2 => Just(-1), 1 => -3i64..=3]);
    let constant =
        prop_oneof![8 => -3i64..=3, 1 => prop::sample::select(vec![i64::MIN, i64::MAX - 1, 1 << 60])];
    (prop::collection::vec(term, 0..3), constant).prop_map(|(terms, constant)| {
        Linear::new(terms.into_iter().map(|(slot, factor)| (Var::int(slot), factor.into())), constant.into())
    })
}

fn action() -> impl Strategy<Value = Action> {
    let guard = (form(), 0..3usize).prop_map(|(form, relation)| {
        Action::Assume(
            [form.equals(0), form.differs_from(0), form.at_most(0)][relation].clone(),
            Role::Branch,
        )
    });
    let operation = prop::sample::select(vec![
        Operation::Product,
        Operation::Quotient,
        Operation::Remainder,
        Operation::And,
    ]);
    let compute = (0..SLOTS, operation, form(), form()).prop_map(|(slot, operation, left, right)| {
        Action::Compute(Box::new(Arithmetic { result: Var::int(slot), operation, left, right }))
    });
    let assign = (0..SLOTS, form()).prop_map(|(slot, form)| Action::Assign(Var::int(slot), form, None));
    prop_oneof![4 => guard, 4 => assign, 1 => compute, 1 => (0..SLOTS).prop_map(|slot| Action::Forget(Var::int(slot)))]
}

fn admits(state: &State, values: &[Number]) -> bool {
    (0..state.slots()).all(|slot| {
        let (leader, offset) = state.locate(slot);
        state.range(slot).interval().contains(&values[slot as usize])
            && values[slot as usize] == &values[leader as usize] + &Number::from(offset)
    })
}

/// Takes `step` in the part of `state` that has `values`.
fn take_with(step: &Step, state: &mut State, values: &[Number]) -> bool {
    loop {
        match step.take(state, true) {
            Effect::Done => return true,
            Effect::Blocked => return false,
            Effect::Split(slot, last) => {
                let before: Range = state.range(slot);
                let is_low: bool = values[slot as usize] <= Number::from(last);
                let part = if is_low {
                    Range { high: last, ..Range::ALL }
                } else {
                    Range { low: last + 1, ..Range::ALL }
                };
                assert!(state.narrow(slot, part) && state.range(slot) != before, "a split makes progress");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_state_keeps_every_run(start in prop::array::uniform4(-3i64..=3), actions in prop::collection::vec(action(), 1..14)) {
        let mut values: Vec<Number> = start.map(Number::from).to_vec();
        let mut state = State::unconstrained(SLOTS);
        for mut action in actions {
            let value = |var: Var| values[var.index() as usize].clone();
            let result: Option<Number> = match &mut action {
                Action::Assume(guard, _) => {
                    if !guard.holds(value) {
                        *guard = guard.negation().unwrap();
                    }
                    None
                }
                Action::Assign(_, form, _) => Some(form.evaluate(value)),
                Action::Compute(it) => match it.operation.evaluate(&it.left.evaluate(value), &it.right.evaluate(value)) {
                    None => continue,
                    result => result,
                },
                _ => Some(start[0].into()),
            };
            let target: Option<Slot> = action.writes().first().map(|var| var.index());
            if let Some(step) = Step::of(&action, target, &mut |var| Some(var.index())) {
                prop_assert_ne!(step.truth(&state), Some(false));
                prop_assert!(take_with(&step, &mut state, &values), "{:?}", action);
            }
            if let Some((slot, result)) = target.zip(result) {
                values[slot as usize] = result;
            }
            prop_assert!(admits(&state, &values), "{:?} gives {:?}", action, state);

            let (mut normalised, mut bytes) = (state.clone(), Vec::new());
            normalised.normalise();
            normalised.pack(&mut bytes);
            prop_assert!(admits(&State::unpack(&bytes), &values));
            let mut mirrored = State::unconstrained(SLOTS);
            prop_assert!(mirrored.import(&state, (0..SLOTS).map(|slot| (SLOTS - 1 - slot, slot))));
            prop_assert!(admits(&mirrored, &values.iter().rev().cloned().collect::<Vec<_>>()));
        }
    }
}

/// Some variables, each with a value.
type Pattern = Vec<(usize, u8)>;

/// A random machine of rules, and for each of its checks whether it holds.
fn machine(seed: u64) -> (String, Vec<bool>) {
    const VARS: usize = 6;
    let mut rng = Pcg32::seed_from_u64(seed);
    let mut pattern = |length: usize| -> Pattern {
        (0..length).map(|_| (rng.random_range(0..VARS), rng.random_range(0..3))).collect()
    };
    let rules: Vec<(Pattern, Pattern)> = (0..24).map(|rule| (pattern(1 + rule % 3), pattern(2))).collect();
    let errors: Vec<Pattern> = (0..12).map(|_| pattern(3)).collect();
    let matches =
        |state: &[u8; VARS], pattern: &Pattern| pattern.iter().all(|(var, value)| state[*var] == *value);

    let mut reached: BTreeSet<[u8; VARS]> = BTreeSet::new();
    let mut pending: Vec<[u8; VARS]> = vec![[0; VARS]];
    while let Some(state) = pending.pop() {
        if reached.insert(state) {
            for (_, updates) in rules.iter().filter(|(guard, _)| matches(&state, guard)) {
                let mut next: [u8; VARS] = state;
                for (var, value) in updates {
                    next[*var] = *value;
                }
                pending.push(next);
            }
        }
    }

    let text = |pattern: &Pattern, sign: &str, between: &str| {
        pattern.iter().map(|(var, value)| format!("a{var} {sign} {value}")).collect::<Vec<_>>().join(between)
    };
    let mut program: String = (0..VARS).map(|var| format!("a{var} = 0;")).collect::<String>() + "while * {";
    for error in &errors {
        program += &format!("if * {{ if {} {{ assert false; }} }}", text(error, "==", " && "));
    }
    for (guard, updates) in &rules {
        program += &format!(
            "if * {{ if {} {{ {}; continue; }} }}",
            text(guard, "==", " && "),
            text(updates, "=", "; ")
        );
    }
    (program + "}", errors.iter().map(|error| !reached.iter().any(|state| matches(state, error))).collect())
}

fn proved_by(method: &'static Values, budget: u64, text: &str) -> Vec<bool> {
    fates(&plan_of(method, true, budget), text).into_iter().map(|(is_proved, _)| is_proved).collect()
}

#[test]
fn just_the_unreachable_errors_of_a_machine_are_proved() {
    let mut verdicts: BTreeSet<bool> = BTreeSet::new();
    for seed in 0..20 {
        let (text, holds) = machine(seed);
        assert_eq!(proved_by(&Values(Tracking::All, Counters::Refused), 1 << 30, &text), holds, "{text}");
        assert_eq!(proved_by(&Values(Tracking::Blamed, Counters::Refused), 1 << 30, &text), holds, "{text}");
        verdicts.extend(holds);
    }
    assert_eq!(verdicts.len(), 2);
}

#[test]
fn independent_flags_do_not_multiply() {
    // `busy` ties every lock into one slice, which has 3^30 states.
    let each = |part: fn(u32) -> String| (0..30).map(part).collect::<String>();
    let text: String = format!(
        "{} while * {{ busy = 0; {} {} }}",
        each(|k| format!("int p{k};")),
        each(|k| format!("l{k} = 0; if p{k} != 0 {{ l{k} = 1; busy = 1; }}")),
        each(|k| format!("if p{k} != 0 {{ assert l{k} == 1 && busy == 1; }}")),
    );
    assert_eq!(proved_by(&Values(Tracking::Blamed, Counters::Refused), 10_000_000, &text), [true; 30]);
}

#[test]
fn rounded_counters_keep_their_small_differences() {
    let text = "sent = 0; got = 0; full = 0;
        while * { if full == 0 { sent++; full = 1; } else { got++; full = 0; assert got == sent; } assert got < 500; }";
    assert_eq!(proved_by(&Values(Tracking::Blamed, Counters::Refused), 1 << 30, text), [false, false]);
    assert_eq!(proved_by(&Values(Tracking::Blamed, Counters::Rounded(40)), 1 << 30, text), [true, false]);
}
