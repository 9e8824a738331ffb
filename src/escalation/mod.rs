//! Stronger analyses for the checks that the first one leaves open.
//!
//! Each open check gets slices of its own, on which ever finer disjunctions of polyhedra and
//! congruences are tried. An attempt is a whole proof by itself, so it can only add to what is known.

mod conditions;
mod partition;
mod plan;
mod slice;
mod walks;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use self::conditions::{Candidates, candidates};
pub(crate) use self::partition::Partition;
use self::partition::Splitting;
pub(crate) use self::plan::Plan;
use self::slice::{Breadth, Dependences, Factors, Products, Selection, Slice, slice};
use self::walks::Findings;
use crate::cfg::{Cfg, Layout};
use crate::engine::{self, Outcome, Settings, Solution, Stop, Strategy, Watch};
use crate::linear::Var;
use crate::syntax::{CheckId, FunctionId, Program};

/// What one step of slicing costs, in the plan's units.
const SLICING_STEP: u64 = 20;
/// What one step of a random walk costs.
const WALKING_STEP: u64 = 20;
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
    work: u64,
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
            work: 0,
            products: Products::new(layouts),
            successes,
        }
    }

    fn program_size(&self) -> u64 {
        self.cfg.routines.iter().map(|routine| routine.graph.edge_count() as u64).sum()
    }

    /// Follows `plan` for each of the `open` checks in turn.
    pub(crate) fn run(&mut self, plan: &Plan, open: &[CheckId], watch: &mut Watch) -> Result<(), Stop> {
        self.is_open = vec![false; self.program.checks.len()];
        open.iter().for_each(|check| self.is_open[check.index()] = true);
        let slicing = self.program_size() * SLICING_STEP;
        let end = self.work + plan.total_budget + FREE_SLICES * slicing;
        for &check in open {
            if self.is_open[check.index()] && self.work < end {
                self.pursue(check, plan, slicing, watch)?;
            }
        }
        Ok(())
    }

    /// The attempts that proved something, and the products that they may mention.
    pub(crate) fn finish(self) -> (Vec<Success>, Vec<(FunctionId, Var, Factors)>) {
        (self.successes, self.products.into_named())
    }

    fn pursue(&mut self, check: CheckId, plan: &Plan, slicing: u64, watch: &mut Watch) -> Result<(), Stop> {
        let mut selections = Vec::new();
        for reach in plan.reaches {
            let (selection, steps) = self.dependences.select(check, *reach, MAX_SELECTION_STEPS);
            self.work += steps * SLICING_STEP;
            selections.extend(selection);
        }
        for (attempt, selection) in plan
            .attempts
            .iter()
            .flat_map(|attempt| selections.iter().map(move |selection| (attempt, selection)))
        {
            let lost = selection.vars().filter_map(|var| self.lost.get(&var)).max().unwrap_or(&0);
            let budget = plan.loss_budget.saturating_sub(*lost).min(plan.attempt_budget);
            if !self.is_open[check.index()] || budget == 0 {
                continue;
            }
            watch.look()?;
            let bench = self.benches.entry(selection.clone()).or_insert_with(|| {
                self.work += slicing + walks::STEPS * WALKING_STEP;
                let mut slice = slice(self.program, self.cfg, selection, &self.is_open, &mut self.products);
                let Findings { failed, most_rounds } = walks::explore(&slice.cfg);
                slice.checks.retain(|check| !failed.contains(check));
                Workbench {
                    candidates: candidates(&slice.cfg, self.layouts),
                    slice,
                    most_rounds,
                    tried: Vec::new(),
                }
            });
            let Some(cfg) = attempt.subject(&bench.slice, bench.most_rounds) else { continue };
            let trial = (attempt.products, attempt.splitting(&bench.candidates));
            if !bench.slice.checks.contains(&check) || bench.tried.contains(&trial) {
                continue;
            }
            bench.tried.push(trial.clone());
            let mut strategy = Partition::new(trial.1, budget);
            let result = engine::solve(cfg, &mut strategy, &self.settings, watch);
            let success = match result {
                Ok(solution) => Success::of(solution, &bench.slice, &mut self.is_open),
                Err(Stop::OutOfWork | Stop::TooDeep) => None,
                Err(stop) => return Err(stop),
            };
            match success {
                Some(success) => self.successes.push(success),
                None => {
                    self.work += strategy.work;
                    selection.vars().for_each(|var| *self.lost.entry(var).or_default() += strategy.work);
                }
            }
        }
        Ok(())
    }
}
