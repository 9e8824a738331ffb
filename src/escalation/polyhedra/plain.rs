//! The engine on polyhedra and congruences, with paths, first iterations and nearby conditions kept apart.

use super::conditions::{Origin, candidates};
use super::partition::Partition;
use super::splitting::{Splitting, Test};
use crate::cfg::{Action, Cfg};
use crate::engine::{self, Settings, Stop};
use crate::escalation::invariants::Fixpoint;
use crate::escalation::method::{Method, Tools, Workbench};
use crate::linear::{Linear, Var};
use crate::program::FunctionId;

/// The first five fields are those of [`Splitting`].
#[derive(Debug, Clone, Copy)]
pub(in crate::escalation) struct Polyhedra {
    pub(in crate::escalation) peeled: u32,
    pub(in crate::escalation) entries: usize,
    pub(in crate::escalation) paths: usize,
    pub(in crate::escalation) delay: u32,
    pub(in crate::escalation) is_rough: bool,
    /// How many of the nearest branches each head is split on.
    pub(in crate::escalation) branches: usize,
    /// Likewise for the conditions that are checked, or that come after the loop.
    pub(in crate::escalation) goals: usize,
}

impl Method for Polyhedra {
    fn name(&self) -> &'static str {
        if self.branches > 0 || self.goals > 0 {
            "split loop heads"
        } else if self.peeled > 0 {
            "polyhedra in cases"
        } else {
            "polyhedra"
        }
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        solve_if_new(self.splitting(&bench.slice.cfg, bench, tools), bench, tools)
    }
}

impl Polyhedra {
    /// `cfg` is that of the slice, or has the same functions.
    pub(super) fn splitting(&self, cfg: &Cfg, bench: &Workbench, tools: &Tools<'_>) -> Splitting {
        let Self { peeled, entries, paths, delay, is_rough, branches, goals } = *self;
        let mut splitting = Splitting { peeled, entries, paths, delay, is_rough, ..Splitting::default() };
        if branches + goals == 0 {
            return splitting;
        }
        for (function, original) in (0..).map(FunctionId).zip(&bench.slice.map.functions) {
            for (head, tests) in candidates(function, &cfg[function], &tools.layouts[original.index()]) {
                let nearest = |wanted: Origin| tests.iter().filter(move |(origin, _)| *origin == wanted);
                let chosen = nearest(Origin::Branch).take(branches).chain(nearest(Origin::Goal).take(goals));
                let chosen: Vec<Test> = chosen.map(|(_, test)| test.clone()).collect();
                if !chosen.is_empty() {
                    splitting.tests.insert(head, chosen);
                }
            }
        }
        splitting
    }
}

pub(super) fn solve_if_new(
    splitting: Splitting,
    bench: &mut Workbench,
    tools: &mut Tools<'_>,
) -> Result<(), Stop> {
    if bench.is_new(&splitting) { solve(None, splitting, bench, tools) } else { Ok(()) }
}

/// Runs the engine on the slice, or on a `variant` of it.
pub(super) fn solve(
    variant: Option<&Cfg>,
    splitting: Splitting,
    bench: &mut Workbench,
    tools: &mut Tools<'_>,
) -> Result<(), Stop> {
    // The user's iteration settings are for the first analysis, and each case has its own delay.
    let settings = Settings {
        widening_delay: 0,
        aims_at_checks: true,
        keeps_states: tools.keeps_states,
        ..Settings::default()
    };
    let mut partition = Partition::new(splitting, tools.meter);
    let solved = engine::solve(variant.unwrap_or(&bench.slice.cfg), &mut partition, &settings, tools.watch);
    tools.meter = partition.meter();
    let solution = solved?;
    let outcomes = solution.outcomes(bench.slice.checks.len());
    bench.close(&outcomes, Box::new(Fixpoint::<Partition>(solution)), &mut tools.meter);
    Ok(())
}

/// The variable that `action` adds to, and what it adds.
pub(super) fn increment(action: &Action) -> Option<(Var, Linear)> {
    let Action::Assign(var, form, None) = action else { return None };
    let step: Linear = form - *var;
    if step.vars().any(|other| other == *var) { None } else { Some((*var, step)) }
}
