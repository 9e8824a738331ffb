//! Stronger analyses for the checks that the first one leaves open.
//!
//! Each open check gets slices of its own, on which ever finer disjunctions of polyhedra and
//! congruences are tried. An attempt is a whole proof by itself, so it can only add to what is known.

mod conditions;
mod partition;
mod plan;
mod slice;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use self::conditions::{Candidates, candidates};
pub(crate) use self::partition::Partition;
use self::partition::Splitting;
pub(crate) use self::plan::Plan;
use self::slice::{Dependences, Selection, Slice, slice};
use crate::cfg::{Cfg, Layout};
use crate::engine::{self, Outcome, Settings, Solution, Stop, Strategy, Watch};
use crate::syntax::{CheckId, Program};

/// What one step of slicing costs, in the plan's units.
const SLICING_STEP: u64 = 20;
/// A large program may be sliced this many times on top of the plan's budget.
const FREE_SLICES: u64 = 16;

/// An attempt that proved something.
pub(crate) struct Success {
    pub(crate) solution: Solution<<Partition as Strategy>::State>,
    pub(crate) point_nodes: Vec<NodeIndex>,
    /// By function.
    pub(crate) is_covered: Vec<bool>,
    /// The checks that it closed, none of which may fail.
    pub(crate) closed: Vec<(CheckId, Outcome)>,
}

/// A slice and what has been tried on it.
struct Workbench {
    slice: Slice,
    candidates: Candidates,
    tried: Vec<Splitting>,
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
    work: u64,
    pub(crate) successes: Vec<Success>,
}

impl<'a> Escalation<'a> {
    pub(crate) fn new(program: &'a Program, cfg: &'a Cfg, layouts: &'a [Layout], keeps_states: bool) -> Self {
        // The user's iteration settings are for the first analysis; these are part of the plan.
        let settings = Settings {
            widening_delay: 0,
            narrowing_steps: 2,
            uses_thresholds: true,
            extra_thresholds: Vec::new(),
            keeps_states,
            keeps_iterates: false,
        };
        let (is_open, benches, successes) = Default::default();
        Self {
            program,
            cfg,
            layouts,
            dependences: Dependences::new(cfg, layouts),
            settings,
            is_open,
            benches,
            work: 0,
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
        self.benches.clear();
        let slicing = self.program_size() * SLICING_STEP;
        let end = self.work + plan.total_budget + FREE_SLICES * slicing;
        for &check in open {
            if self.is_open[check.index()] && self.work < end {
                self.pursue(check, plan, slicing, watch)?;
            }
        }
        Ok(())
    }

    fn pursue(&mut self, check: CheckId, plan: &Plan, slicing: u64, watch: &mut Watch) -> Result<(), Stop> {
        let mut selections = Vec::new();
        for reach in plan.reaches {
            let (selection, steps) = self.dependences.select(check, *reach);
            self.work += steps * SLICING_STEP;
            selections.push(selection);
        }
        let mut budget = plan.check_budget;
        for (attempt, selection) in plan
            .attempts
            .iter()
            .flat_map(|attempt| selections.iter().map(move |selection| (attempt, selection)))
        {
            if !self.is_open[check.index()] || budget == 0 {
                break;
            }
            watch.look()?;
            let bench = self.benches.entry(selection.clone()).or_insert_with(|| {
                self.work += slicing;
                let slice = slice(self.program, self.cfg, selection, &self.is_open);
                Workbench { candidates: candidates(&slice.cfg, self.layouts), slice, tried: Vec::new() }
            });
            let splitting = attempt.splitting(&bench.candidates);
            if !bench.slice.checks.contains(&check) || bench.tried.contains(&splitting) {
                continue;
            }
            bench.tried.push(splitting.clone());
            let mut strategy = Partition::new(splitting, plan.attempt_budget.min(budget));
            let result = engine::solve(&bench.slice.cfg, &mut strategy, &self.settings, watch);
            (self.work, budget) = (self.work + strategy.work, budget.saturating_sub(strategy.work));
            let solution = match result {
                Ok(solution) => solution,
                Err(Stop::OutOfWork | Stop::TooDeep) => continue,
                Err(stop) => return Err(stop),
            };
            let outcomes = solution.outcomes(self.is_open.len());
            let judged = bench.slice.checks.iter().map(|check| (*check, outcomes[check.index()].clone()));
            let closed: Vec<_> = judged
                .filter(|(check, outcome)| {
                    self.is_open[check.index()] && !matches!(outcome, Outcome::MayFail(_))
                })
                .collect();
            if !closed.is_empty() {
                closed.iter().for_each(|(check, _)| self.is_open[check.index()] = false);
                let (point_nodes, is_covered) =
                    (bench.slice.cfg.point_nodes.clone(), bench.slice.is_covered.clone());
                self.successes.push(Success { solution, point_nodes, is_covered, closed });
            }
        }
        Ok(())
    }
}
