//! Counters that move once in a period, as `weeks` does under `if i % 7 == 0`. Then `i - 7 * weeks` stays
//! within one period. No iteration has to go round the period to find that, so its length does not matter.

use std::collections::BTreeMap;

use super::plain::{Polyhedra, increment, solve_if_new};
use super::splitting::{Ladder, Splitting, Template};
use crate::cfg::{Action, Arithmetic, Loop, Operation, Routine};
use crate::engine::Stop;
use crate::escalation::method::{Method, Tools, Workbench};
use crate::linear::{Linear, Var};
use crate::number::Number;

/// Each is two more faces.
const MAX_PAIRS: usize = 8;

pub(in crate::escalation) struct Periods(pub(in crate::escalation) Polyhedra);

impl Method for Periods {
    fn name(&self) -> &'static str {
        "periods"
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let mut splitting: Splitting = self.0.splitting(&bench.slice.cfg, bench, tools);
        for routine in &bench.slice.cfg.routines {
            for shape in &routine.loops {
                add_periods(routine, shape, &mut splitting);
            }
        }
        if splitting.templates.is_empty() { Ok(()) } else { solve_if_new(splitting, bench, tools) }
    }
}

/// Pairs each remainder by a constant in the loop with each counter that is not in its dividend.
fn add_periods(routine: &Routine, shape: &Loop, splitting: &mut Splitting) {
    let mut steps: BTreeMap<Var, Number> = BTreeMap::new();
    for (var, step) in routine.actions_in(shape.nodes.clone()).filter_map(increment) {
        if var.is_integer()
            && let Some(step) = step.as_constant()
        {
            // A wrap-around adds a huge step beside the true one.
            let known: &mut Number = steps.entry(var).or_insert_with(|| step.clone());
            if step.abs() < known.abs() {
                *known = step.clone();
            }
        }
    }
    for action in routine.actions_in(shape.nodes.clone()) {
        let Action::Compute(arithmetic) = action else { continue };
        let Arithmetic { result, operation: Operation::Remainder | Operation::Modulo, left, right } =
            &**arithmetic
        else {
            continue;
        };
        let dividend: Linear = left.with_constant(Number::ZERO);
        let advance: Number = dividend.evaluate(|var| steps.get(&var).cloned().unwrap_or_default());
        let Some(modulus) = right.as_constant().map(Number::abs) else { continue };
        if advance.is_zero() || modulus.is_zero() {
            continue;
        }
        // How far the dividend goes before its remainder repeats.
        let period: Number = &advance * &modulus.over(&modulus.gcd(&advance));
        let turning_points: Vec<Number> = turning_points(routine, shape, *result, left.constant(), &advance);
        for (counter, step) in &steps {
            if dividend.vars().all(|var| var != *counter)
                && !step.is_zero()
                && splitting.ties.len() < MAX_PAIRS
            {
                let lag: Linear = dividend.times(step) - *counter * period.clone();
                splitting.ties.push((*result, &lag - *result * step.clone()));
                for sign in [Number::ONE, -Number::ONE] {
                    let residues: Vec<Number> =
                        turning_points.iter().map(|point| &(point * step) * &sign).collect();
                    let ladder = Ladder::Periodic { period: (&period * step).abs(), residues };
                    splitting.templates.push(Template { form: lag.times(&sign), ladder });
                }
            }
        }
    }
}

/// The values of the dividend, less its `offset`, around those at which a test of `remainder` turns.
fn turning_points(
    routine: &Routine,
    shape: &Loop,
    remainder: Var,
    offset: &Number,
    advance: &Number,
) -> Vec<Number> {
    let mut tested: Vec<Number> = vec![Number::ZERO];
    for action in routine.actions_in(shape.nodes.clone()) {
        if let Action::Assume(guard, _) = action
            && let [(var, factor)] = guard.form().terms()
            && *var == remainder
        {
            tested.push(-guard.form().constant().over(factor));
        }
    }
    let mut points: Vec<Number> = Vec::new();
    for value in tested {
        let point: Number = &value - offset;
        points.extend([&point - advance, &point + advance, point]);
    }
    points.sort();
    points.dedup();
    points
}
