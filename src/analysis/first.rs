//! The fixpoint of the domain that runs first, on the whole program.
//!
//! This is all of an analysis that is compiled once for each domain.

use super::Proof;
use super::proof::Solved;
use super::settle::Leads;
use crate::cfg::{Cfg, Layout};
use crate::domain::Domain;
use crate::engine::{self, Convex, Effort, Outcome, Settings, Solution, Stop, Watch};
use crate::linear::{Constraint, Var};
use crate::program::{CheckId, Program};

/// What holds of some variables, which are sorted, in states that fail a check.
pub(super) type Failing = dyn Fn(&[Var]) -> Vec<Constraint>;

/// [`solve`], for some domain.
pub(super) type Solver = fn(&Program, &Cfg, &[Layout], &Settings, &mut Watch) -> Result<First, Stop>;

pub(super) struct First {
    pub(super) proof: Box<dyn Proof>,
    /// One for each check.
    pub(super) outcomes: Vec<Outcome>,
    /// One for each way in which a check may fail, in the order of the checks.
    pub(super) failures: Vec<(CheckId, Box<Failing>)>,
    pub(super) leads: Leads,
    pub(super) effort: Effort,
}

pub(super) fn solve<D: Domain + Send + Sync + 'static>(
    program: &Program,
    cfg: &Cfg,
    layouts: &[Layout],
    settings: &Settings,
    watch: &mut Watch,
) -> Result<First, Stop> {
    let solution: Solution<D> = engine::solve(cfg, &mut Convex::<D>::default(), settings, watch)?;
    let outcomes: Vec<Outcome> = solution.outcomes(program.checks.len());
    let mut failures: Vec<(CheckId, Box<Failing>)> = Vec::new();
    for (check, state) in solution.failures().cloned() {
        failures.push((check, Box::new(move |vars| state.constraints_on(vars))));
    }
    failures.sort_by_key(|(check, _)| *check);
    let leads = Leads::new(program, layouts, &solution);
    let effort: Effort = solution.effort;
    let proof = Solved::<Convex<D>> {
        solution,
        point_nodes: cfg.point_nodes.clone(),
        is_covered: vec![true; layouts.len()],
        is_proved: outcomes.iter().map(|outcome| !matches!(outcome, Outcome::MayFail(_))).collect(),
    };
    Ok(First { proof: Box::new(proof), outcomes, failures, leads, effort })
}
