//! A search that treats the program as a black box, and steers by how near comparisons come.
//!
//! It starts with the smallest run. From then on it keeps, for each comparison that has gone only one
//! way, the run that came nearest the other way, and adjusts the choices that bear on it. A check is
//! itself such a comparison. Random runs and mutations fill in where there is no slope to follow.

mod budget;
mod goals;
mod influence;
mod moves;
mod script;
mod trial;

use std::rc::Rc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::findings::Findings;
use crate::concrete::machine::{Allowance, Test};
use crate::concrete::outcome::{Outcome, RunLimit};
use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, SymbolId};
use budget::Budget;
use goals::Goals;
use influence::{Influence, Slice};
use script::{Background, Script};
use trial::{Bench, Trial, probe_index};

/// Bounds the memory of one run's record, and the time between two looks at `stop`.
const LONGEST_RUN: u64 = 30_000_000;
/// In a program of more nodes, only the comparisons known to bear on an open check are followed, and
/// a step counts for one and a half because it misses the cache.
const LARGE_PROGRAM: usize = 5000;

/// Takes about `effort` steps, and four for each node of the program. `hints` are values worth trying for
/// variables.
pub(super) fn steer<'a>(
    findings: &mut Findings<'a>,
    hints: &'a [(FunctionId, SymbolId, Number)],
    effort: u64,
) {
    let code = findings.code;
    let program: &Program = code.program;
    let is_open: Vec<bool> = findings.open.clone();
    let open: Vec<CheckId> =
        (0..is_open.len() as u32).map(CheckId).filter(|check| is_open[check.index()]).collect();
    let size: usize = program.stmts.len() + program.conds.len() + program.exprs.len();
    let is_large: bool = size > LARGE_PROGRAM;
    let influence = Influence::new(program, hints);
    let urgent: Vec<bool> = influence.leading_to(&open);
    let mut followed: Vec<bool> = if is_large { urgent.clone() } else { vec![true; urgent.len()] };
    influence.mark_early_exits(&mut followed);
    let mut search = Search {
        program,
        findings,
        hints,
        is_large,
        rng: Pcg64Mcg::seed_from_u64(effort),
        budget: Budget::new(effort, size as u64),
        bench: Bench::new(code, is_open, followed),
        goals: Goals::new(program, urgent),
        influence,
        slices: FxHashMap::default(),
        novel: Vec::new(),
        explored: 0,
    };
    search.go();
}

struct Search<'f, 'a> {
    program: &'a Program,
    findings: &'f mut Findings<'a>,
    hints: &'a [(FunctionId, SymbolId, Number)],
    is_large: bool,
    rng: Pcg64Mcg,
    budget: Budget,
    bench: Bench<'a>,
    goals: Goals<'a>,
    influence: Influence<'a>,
    /// What bears on each comparison that has been aimed at, under the index of its probe.
    slices: FxHashMap<usize, Rc<Slice>>,
    /// The runs that were the first to take some comparison some way.
    novel: Vec<Rc<Trial>>,
    /// How many runs were made from nothing.
    explored: usize,
}

impl Search<'_, '_> {
    fn go(&mut self) {
        if self.is_over() {
            return;
        }
        let smallest = Script::new(Background::Level(0));
        let first = self.attempt(smallest.clone(), 0);
        let is_long = first.outcome == Outcome::Limit(RunLimit::Steps);
        if first.choices.is_empty() {
            // Every run starts like this one, and only a longer one can tell whether it is the only one.
            let whole =
                if is_long { self.attempt_within(smallest.clone(), self.budget.left(), 0) } else { first };
            if whole.choices.is_empty() {
                return;
            }
        } else {
            self.unblock(first);
        }
        let reserve = self.budget.left() / 4 * 3;
        self.roam(reserve);
        if is_long && !self.is_over() {
            self.attempt(smallest, self.budget.left() / 3);
        }
        self.roam(0);
    }

    /// Takes turns among the moves until only `reserve` steps are left.
    fn roam(&mut self, reserve: u64) {
        for round in 0_u64.. {
            if self.budget.left() <= reserve || self.is_over() {
                return;
            }
            let goal = match round % 8 {
                1 | 5 => None,
                turn => self.goals.next(turn != 3 && turn != 7, &self.bench),
            };
            match (goal, self.novel.choose(&mut self.rng).cloned()) {
                (Some(goal), _) if round < 8 || self.rng.random_ratio(3, 5) => self.pursue(&goal),
                (Some(goal), _) => self.mutate(&goal.trial, Some(&goal.sighting)),
                (None, Some(trial)) if round % 16 == 13 => self.mutate(&trial, None),
                (None, _) => self.explore(),
            }
            // A move may find nothing to try, and the search must end all the same.
            self.budget.charge(10);
        }
    }

    fn is_over(&self) -> bool {
        self.budget.left() == 0 || self.findings.is_over()
    }

    /// Runs a script that should need about `expected` steps, and learns from it.
    fn attempt(&mut self, script: Script, expected: u64) -> Rc<Trial> {
        self.attempt_within(script, self.budget.allow(expected), expected)
    }

    fn attempt_within(&mut self, script: Script, steps: u64, expected: u64) -> Rc<Trial> {
        let allowance = Allowance::eager(steps.min(LONGEST_RUN));
        let (trial, cost) = self.bench.try_out(script, allowance);
        let cost = if self.is_large { cost + cost / 2 } else { cost };
        self.budget.settle(cost, expected, trial.outcome == Outcome::Limit(RunLimit::Steps));
        let trial = Rc::new(trial);
        let drift = self.rng.random_ratio(1, 8) && self.budget.is_short(trial.steps);
        if self.goals.update(&trial, &self.bench, drift) {
            self.novel.push(Rc::clone(&trial));
        }
        if let Outcome::Failed(check) = trial.outcome
            && self.bench.open[check.index()]
        {
            self.budget.charge(self.findings.keep(check, trial.choices.clone(), trial.steps));
            self.bench.open[check.index()] = self.findings.is_open(check);
        }
        trial
    }

    fn slice(&mut self, test: Test) -> Rc<Slice> {
        Rc::clone(self.slices.entry(probe_index(self.program, test.probe)).or_insert_with(|| {
            let slice = self.influence.slice(test);
            self.budget.charge(8 * slice.size as u64);
            slice.statements.iter().for_each(|statement| self.bench.followed[statement.index()] = true);
            Rc::new(slice)
        }))
    }
}
