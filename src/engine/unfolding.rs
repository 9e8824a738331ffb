//! Recursive calls that get a context each, as other calls do, in place of one widened summary. With
//! constant arguments that computes the function exactly, and each value only once.

use super::{ContextId, Engine, Stop, Strategy};
use crate::cfg::Call;
use crate::limits::MAX_ANALYSIS_DEPTH;
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::number::{Interval, Number};
use crate::program::FunctionId;

/// In a thorough attempt, a function gets this many contexts for constant arguments.
const MAX_EXACT_CONTEXTS: usize = 2048;
/// A call that has no more tuples of arguments than this is then made once for each.
const MAX_TUPLES: usize = 128;
/// The rest of the stack is left for loops and other calls.
const MAX_UNFOLDED_DEPTH: usize = MAX_ANALYSIS_DEPTH / 8;

#[derive(Default)]
pub(super) struct Unfolding {
    /// For each call being unfolded that has some constant arguments and some others, the constant ones.
    /// If they come round again they do not steer the recursion, and unfolding would never end.
    under_way: Vec<Vec<Constraint>>,
}

impl<S: Strategy> Engine<'_, S> {
    /// A context for just these arguments, if the function is recursive and worth unfolding on them.
    pub(super) fn unfold(
        &mut self,
        function: FunctionId,
        entry: &Formula,
    ) -> Result<Option<ContextId>, Stop> {
        let callee = &self.callees[function.index()];
        let [facts] = &entry.cases[..] else { return Ok(None) };
        if !callee.place.is_recursive || self.depth > MAX_UNFOLDED_DEPTH {
            return Ok(None);
        }
        let equalities = facts.iter().filter(|fact| *fact.relation() == Relation::Equal);
        let is_exact: bool = equalities.clone().count() >= self.cfg[function].interface.inputs.len();
        let constants: Vec<Constraint> =
            equalities.filter(|fact| fact.form().terms().len() == 1).cloned().collect();
        let is_steered: bool = !constants.is_empty() && !callee.unfolding.under_way.contains(&constants);
        if !(is_exact && callee.has_contexts_left()) {
            let is_affordable: bool =
                if is_exact { self.has_exact_contexts_left(function) } else { callee.has_contexts_left() };
            if !S::UNFOLDS_FREELY || !is_affordable || !(is_exact || is_steered) {
                return Ok(None);
            }
            if !self.is_thorough {
                self.could_unfold = true;
                return Ok(None);
            }
        }
        let callee = &mut self.callees[function.index()];
        callee.made += 1;
        callee.unfolding.under_way.push(constants);
        let context = self.analyse(function, entry.clone())?;
        self.callees[function.index()].unfolding.under_way.pop();
        Ok(Some(self.add(context)))
    }

    fn has_exact_contexts_left(&self, function: FunctionId) -> bool {
        let callee = &self.callees[function.index()];
        callee.made < callee.affordable.min(MAX_EXACT_CONTEXTS)
    }

    /// An entry for each tuple of arguments, if the callee is recursive and they are few but not one.
    pub(super) fn argument_tuples(&mut self, call: &Call, state: &S::State) -> Option<Vec<Formula>> {
        if !self.callees[call.callee.index()].place.is_recursive
            || self.is_in_recursion(call.callee)
            || !self.has_exact_contexts_left(call.callee)
        {
            return None;
        }
        let choices: Vec<Vec<Constraint>> = choices::<S>(call, state)?;
        if !self.is_thorough {
            self.could_unfold = true;
            return None;
        }
        let mut states: Vec<S::State> = vec![state.clone()];
        for values in choices {
            for state in std::mem::take(&mut states) {
                for value in &values {
                    let mut narrower: S::State = state.clone();
                    self.strategy.assume(&mut narrower, &Formula::all(vec![value.clone()]));
                    if !S::is_empty(&narrower) {
                        states.push(narrower);
                    }
                }
            }
        }
        Some(states.iter().map(|state| self.describe_arguments(call, state)).collect())
    }
}

/// For each argument that is not constant, the cases that it is split into.
fn choices<S: Strategy>(call: &Call, state: &S::State) -> Option<Vec<Vec<Constraint>>> {
    let mut choices: Vec<Vec<Constraint>> = Vec::new();
    let mut tuples: usize = 1;
    for &(argument, _) in &call.inputs {
        let range: Interval = S::bounds(state, argument);
        if range.single_value().is_some() {
            continue;
        }
        let cases: Vec<Constraint> = cases(argument, &range)?;
        tuples *= cases.len();
        if tuples > MAX_TUPLES {
            return None;
        }
        choices.push(cases);
    }
    if choices.is_empty() { None } else { Some(choices) }
}

/// One case for each value of an integer variable in `range`, if they are few. A recursion mostly counts
/// down to about zero, so the negative values may be many, and are then one case.
fn cases(var: Var, range: &Interval) -> Option<Vec<Constraint>> {
    if !var.is_integer() {
        return None;
    }
    let highest: Number = range.highest()?.floor();
    let each_from = |lowest: Number| {
        let steps: usize = usize::try_from((&highest - &lowest).to_i64()?).ok()?;
        let value = |step: usize| var.equals(&lowest + &Number::from(step as i64));
        if steps < MAX_TUPLES { Some((0..=steps).map(value).collect::<Vec<Constraint>>()) } else { None }
    };
    if let Some(cases) = range.lowest().and_then(|lowest| each_from(lowest.ceil())) {
        return Some(cases);
    }
    let mut cases: Vec<Constraint> = each_from(Number::ZERO)?;
    cases.push(var.below(0));
    Some(cases)
}
