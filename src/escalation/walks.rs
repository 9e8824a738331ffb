//! Random walks through a slice. If one fails a check, no analysis of that slice can prove it, and the
//! attempts are saved. A slice has more runs than the program, so this says nothing about the program.

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::method::{Method, Tools, Workbench};
use crate::cfg::{Action, Arithmetic, Call, Cfg};
use crate::engine::Stop;
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};
use crate::program::{CheckId, FunctionId};

/// How many edges are tried in all the walks together.
const STEPS: u64 = 6000;
const STEPS_PER_WALK: u64 = 600;
const MAX_VALUE_BITS: u64 = 128;

/// A variable that is missing has not been chosen yet.
type Values = FxHashMap<Var, Number>;

/// It proves nothing, and only takes hopeless goals off the bench.
pub(super) struct Walks;

impl Method for Walks {
    fn name(&self) -> &'static str {
        "walks"
    }

    fn attempt(&self, bench: &mut Workbench, _: &mut Tools<'_>) -> Result<(), Stop> {
        if !bench.is_new(&"walks") {
            return Ok(());
        }
        let (cfg, rng) = (&bench.slice.cfg, Pcg32::seed_from_u64(0));
        let mut walker = Walker { cfg, rng, steps: 0, end: 0, goals: &mut bench.goals, most_rounds: 0 };
        while walker.steps < STEPS && !walker.goals.is_empty() {
            walker.steps += 1;
            walker.end = walker.steps + STEPS_PER_WALK;
            let mut values = Values::default();
            if cfg.precondition.iter().all(|fact| walker.satisfy(fact, &mut values)) {
                walker.walk(cfg.entry, values);
            }
        }
        bench.most_rounds = walker.most_rounds;
        Ok(())
    }
}

struct Walker<'a> {
    cfg: &'a Cfg,
    rng: Pcg32,
    steps: u64,
    /// The step at which this walk is given up.
    end: u64,
    /// The checks that no walk has failed.
    goals: &'a mut Vec<CheckId>,
    most_rounds: u32,
}

impl Walker<'_> {
    /// The values at the exit, if the walk gets there.
    fn walk(&mut self, function: FunctionId, mut values: Values) -> Option<Values> {
        let routine = &self.cfg[function];
        let mut node = NodeIndex::new(0);
        // Each walk leans one way, so that some go round loops many times and others leave at once.
        let bias = [0.05, 0.5, 0.95][self.rng.random_range(0..3)];
        let mut rounds = FxHashMap::default();
        while node != routine.exit() {
            let mut edges: SmallVec<[_; 4]> = routine.graph.edges(node).collect();
            edges.sort_by_key(|edge| edge.target());
            if self.rng.random_bool(bias) {
                edges.reverse();
            }
            // A failure is always tried, and ends nothing.
            edges.sort_by_key(|edge| edge.target() != routine.failure());
            let previous = node;
            (node, values) = edges.into_iter().find_map(|edge| {
                let mut values = values.clone();
                self.steps += 1;
                if self.steps >= self.end {
                    return None;
                }
                for action in edge.weight() {
                    self.perform(action, &mut values)?;
                }
                Some((edge.target(), values))
            })?;
            if routine.graph[node].heads.is_some() {
                let count = rounds.entry(node).or_insert(0);
                *count = if previous < node { 0 } else { *count + 1 };
                self.most_rounds = self.most_rounds.max(*count);
            }
        }
        Some(values)
    }

    fn perform(&mut self, action: &Action, values: &mut Values) -> Option<()> {
        let (var, value) = match action {
            Action::Assume(guard, _) => return self.satisfy(guard, values).then_some(()),
            Action::Call(call) => return self.call(call, values),
            Action::Pass(_) => return Some(()),
            Action::Fail(check) => {
                self.goals.retain(|goal| goal != check);
                return None;
            }
            Action::Forget(var) => {
                values.remove(var);
                return Some(());
            }
            Action::Assign(var, form, None) => (*var, self.evaluate(form, values)),
            Action::Assign(var, form, Some(spread)) => {
                let value = self.evaluate(form, values);
                let range = &Interval::between(value.clone(), value) + spread;
                (*var, self.member_of(&range.tighten_if(var.is_integer()))?)
            }
            Action::Compute(arithmetic) => (arithmetic.result, self.compute(arithmetic, values)?),
        };
        if value.bits() > MAX_VALUE_BITS {
            return None;
        }
        values.insert(var, value);
        Some(())
    }

    fn compute(
        &mut self,
        Arithmetic { operation, left, right, .. }: &Arithmetic,
        values: &mut Values,
    ) -> Option<Number> {
        let (left, right) = (self.evaluate(left, values), self.evaluate(right, values));
        operation.evaluate(&left, &right)
    }

    fn call(&mut self, call: &Call, values: &mut Values) -> Option<()> {
        let inputs = call
            .inputs
            .iter()
            .map(|(own, theirs)| (*theirs, self.evaluate(&(*own).into(), values)))
            .collect();
        let results = self.walk(call.callee, inputs)?;
        values.extend(
            call.outputs.iter().filter_map(|(own, theirs)| Some((*own, results.get(theirs)?.clone()))),
        );
        Some(())
    }

    fn small(&mut self) -> Number {
        let limit = [1, 3, 12, 200][self.rng.random_range(0..4)];
        self.rng.random_range(-limit..=limit).into()
    }

    /// An end of `range`, or a value near one.
    fn member_of(&mut self, range: &Interval) -> Option<Number> {
        let ends: SmallVec<[_; 2]> = range.ends().collect();
        let end = ends.get(self.rng.random_range(0..2)).or(ends.first()).cloned().unwrap_or_default();
        let offset = self.small();
        [&end + &offset, &end - &offset, end].into_iter().find(|value| range.contains(value))
    }

    fn evaluate(&mut self, form: &Linear, values: &mut Values) -> Number {
        form.evaluate(|var| values.entry(var).or_insert_with(|| self.small()).clone())
    }

    /// Whether `guard` holds. A variable that is still free is chosen near its edge.
    fn satisfy(&mut self, guard: &Constraint, values: &mut Values) -> bool {
        if let Some((free, factor)) = guard.form().terms().iter().find(|(var, _)| !values.contains_key(var)) {
            values.insert(*free, Number::ZERO);
            let edge = (-self.evaluate(guard.form(), values)).over(factor).floor();
            let offset = self.small();
            for value in [&edge + &offset, &edge - &offset, &edge + &Number::ONE, edge] {
                values.insert(*free, value);
                if guard.holds(|var| values[&var].clone()) {
                    break;
                }
            }
        }
        guard.holds(|var| values[&var].clone())
    }
}
