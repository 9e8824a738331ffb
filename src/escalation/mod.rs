//! Stronger analyses for the checks that the first one leaves open.
//!
//! Each open check gets slices of its own, on which ever finer disjunctions of polyhedra and
//! congruences are tried. An attempt is a whole proof by itself, so it can only add to what is known.

mod conditions;
mod partition;
mod plan;
mod slice;
#[cfg(test)]
mod tests;
mod walks;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use self::conditions::{Candidates, candidates};
pub(crate) use self::partition::Partition;
use self::partition::Splitting;
use self::plan::Attempt;
pub(crate) use self::plan::Plan;
use self::slice::{Breadth, Dependences, Factors, Products, Selection, Slice, slice};
use self::walks::Findings;
use crate::cfg::{Cfg, Layout};
use crate::engine::{self, Outcome, Settings, Solution, Stop, Strategy, Watch};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId, Program};

/// What one step of slicing costs, in the plan's units.
const SLICING_STEP: u64 = 20;
/// A selection that takes more steps to find is too large for any attempt's budget.
const MAX_SELECTION_STEPS: u64 = 100_000;
/// A large program may be sliced this many times on top of the plan's budget.
const FREE_SLICES: u64 = 16;

type Cases = <Partition as Strategy>::State;

/// An attempt that proved something.
pub(crate) struct Success {
    pub(crate) solution: Solution<Cases>,
    pub(crate) point_nodes: Vec<NodeIndex>,
    /// By function.
    pub(crate) is_covered: Vec<bool>,
    /// The checks that it closed, none of which may fail.
    pub(crate) closed: Vec<(CheckId, Outcome)>,
}

impl Success {
    /// Closes the open checks that `solution` shows cannot fail, if there are any.
    fn of(solution: Solution<Cases>, slice: &Slice, is_open: &mut [bool]) -> Option<Self> {
        let outcomes = solution.outcomes(is_open.len());
        let judged = slice.checks.iter().map(|check| (*check, outcomes[check.index()].clone()));
        let safe = judged.filter(|(_, outcome)| !matches!(outcome, Outcome::MayFail(_)));
        let closed: Vec<_> = safe.filter(|(check, _)| std::mem::take(&mut is_open[check.index()])).collect();
        let (point_nodes, is_covered) = (&slice.cfg.point_nodes, &slice.is_covered);
        (!closed.is_empty()).then(|| Self {
            solution,
            point_nodes: point_nodes.clone(),
            is_covered: is_covered.clone(),
            closed,
        })
    }
}

/// A slice and what has been tried on it.
struct Workbench {
    slice: Slice,
    candidates: Candidates,
    /// See [`Findings::most_rounds`].
    most_rounds: u32,
    /// With which products, and how finely.
    tried: Vec<(Option<Breadth>, Splitting)>,
}

impl Workbench {
    fn new(mut slice: Slice, layouts: &[Layout]) -> Self {
        let Findings { failed, most_rounds } = walks::explore(&slice.cfg);
        slice.checks.retain(|check| !failed.contains(check));
        Self { candidates: candidates(&slice.cfg, layouts), slice, most_rounds, tried: Vec::new() }
    }
}

pub(crate) struct Escalation<'a> {
    program: &'a Program,
    cfg: &'a Cfg,
    layouts: &'a [Layout],
    dependences: Dependences<'a>,
    settings: Settings,
    /// By check.
    is_open: Vec<bool>,
    /// Checks often have the same slice, and then share its attempts.
    benches: FxHashMap<Selection, Workbench>,
    /// For each variable, the work lost on failed attempts whose slices had it. Checks share a budget
    /// only where they share variables, so an unrelated one takes nothing from another.
    lost: FxHashMap<(FunctionId, Var), u64>,
    lost_in_all: u64,
    /// The work spent on slicing, and what cutting one slice adds to it.
    sliced: u64,
    slicing_cost: u64,
    products: Products<'a>,
    successes: Vec<Success>,
}

impl<'a> Escalation<'a> {
    pub(crate) fn new(program: &'a Program, cfg: &'a Cfg, layouts: &'a [Layout], keeps_states: bool) -> Self {
        // The user's iteration settings are for the first analysis; these are part of the plan.
        let settings = Settings {
            widening_delay: 0,
            narrowing_steps: 2,
            uses_thresholds: true,
            aims_at_checks: true,
            extra_thresholds: Vec::new(),
            keeps_states,
            keeps_iterates: false,
        };
        let edges: u64 = cfg.routines.iter().map(|routine| routine.graph.edge_count() as u64).sum();
        let (is_open, benches, lost, successes) = Default::default();
        Self {
            program,
            cfg,
            layouts,
            dependences: Dependences::new(cfg, layouts),
            settings,
            is_open,
            benches,
            lost,
            lost_in_all: 0,
            sliced: 0,
            slicing_cost: edges * SLICING_STEP,
            products: Products::new(layouts),
            successes,
        }
    }

    /// Makes each attempt of `plan` for all the `open` checks before the next, dearer one, so that hard
    /// checks cannot use up what easy ones need.
    pub(crate) fn run(&mut self, plan: &Plan, open: &[CheckId], watch: &mut Watch) -> Result<(), Stop> {
        self.is_open = vec![false; self.program.checks.len()];
        open.iter().for_each(|check| self.is_open[check.index()] = true);
        let mut goals = Vec::new();
        let Some((first, later)) = plan.attempts.split_first() else { return Ok(()) };
        let slicing_budget = plan.slicing_budget + FREE_SLICES * self.slicing_cost;
        // The first attempt is made as slices are cut, since one success may close many checks.
        for (&check, &reach) in
            open.iter().flat_map(|check| plan.reaches.iter().map(move |reach| (check, reach)))
        {
            if self.is_open[check.index()] && self.sliced < slicing_budget {
                let (selection, steps) = self.dependences.select(check, reach, MAX_SELECTION_STEPS);
                self.sliced += steps * SLICING_STEP;
                let Some(selection) = selection else { continue };
                self.pursue(check, &selection, first, plan, watch)?;
                goals.push((check, selection));
            }
        }
        for attempt in later {
            for (check, selection) in &goals {
                self.pursue(*check, selection, attempt, plan, watch)?;
            }
        }
        Ok(())
    }

    /// The attempts that proved something, and the products that they may mention.
    pub(crate) fn finish(self) -> (Vec<Success>, Vec<(FunctionId, Var, Factors)>) {
        (self.successes, self.products.into_named())
    }

    fn pursue(
        &mut self,
        check: CheckId,
        selection: &Selection,
        attempt: &Attempt,
        plan: &Plan,
        watch: &mut Watch,
    ) -> Result<(), Stop> {
        if !self.is_open[check.index()] || self.lost_in_all >= plan.total_loss_budget {
            return Ok(());
        }
        let lost = selection.vars().filter_map(|var| self.lost.get(&var)).max().unwrap_or(&0);
        let budget = plan.loss_budget.saturating_sub(*lost).min(plan.attempt_budget);
        if budget == 0 {
            return Ok(());
        }
        watch.look()?;
        let bench = self.benches.entry(selection.clone()).or_insert_with(|| {
            self.sliced += self.slicing_cost;
            let slice = slice(self.program, self.cfg, selection, &self.is_open, &mut self.products);
            Workbench::new(slice, self.layouts)
        });
        let Some(cfg) = attempt.subject(&bench.slice, bench.most_rounds) else { return Ok(()) };
        let trial = (attempt.products, attempt.splitting(&bench.candidates));
        if !bench.slice.checks.contains(&check) || bench.tried.contains(&trial) {
            return Ok(());
        }
        bench.tried.push(trial.clone());
        let mut strategy = Partition::new(trial.1, budget);
        let success = match engine::solve(cfg, &mut strategy, &self.settings, watch) {
            Ok(solution) => Success::of(solution, &bench.slice, &mut self.is_open),
            Err(Stop::OutOfWork | Stop::TooDeep) => None,
            Err(stop) => return Err(stop),
        };
        match success {
            Some(success) => self.successes.push(success),
            None => {
                self.lost_in_all += strategy.work;
                selection.vars().for_each(|var| *self.lost.entry(var).or_default() += strategy.work);
            }
        }
        Ok(())
    }
}
