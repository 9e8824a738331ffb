//! A deterministic search for runs that fail given checks.
//!
//! It starts with the smallest run. From then on it keeps, for each comparison that has gone only one
//! way, the run that came nearest the other way, and adjusts the choices that bear on it. A check is
//! itself such a comparison. Random runs and mutations fill in where there is no slope to follow.

mod budget;
mod goals;
mod influence;
mod moves;
mod script;
mod shrink;
#[cfg(test)]
mod tests;
mod trial;

use std::rc::Rc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::code::{Code, Stops, compile};
use super::driver::Given;
use super::machine::{Allowance, Test};
use super::options::RunOptions;
use super::outcome::{Outcome, RunLimit};
use super::record::{Detail, Run};
use crate::number::Number;
use crate::program::{CheckId, FunctionId, Program, SymbolId};
use budget::Budget;
use goals::Goals;
use influence::{Influence, Slice};
use script::{Background, Script};
use shrink::Shrinker;
use trial::{Bench, Trial, probe_index};

/// Steps for a first look, before any costly attempt at a proof: about half a millisecond.
pub(crate) const QUICK_EFFORT: u64 = 64_000;
/// Steps for the checks that no proof has settled: 10 to 15 ms.
pub(crate) const THOROUGH_EFFORT: u64 = 1_800_000;
/// Steps at the highest precision.
pub(crate) const MAX_EFFORT: u64 = 20 * THOROUGH_EFFORT;

/// Bounds the memory of one run's record, and the time between two looks at `stop`.
const LONGEST_RUN: u64 = 30_000_000;
/// In a program of more nodes, only the comparisons known to bear on an open check are followed, and
/// a step counts for one and a half because it misses the cache.
const LARGE_PROGRAM: usize = 5000;

/// Runs from `entry` that fail checks of `open`, at most one for each, in the order of their ids.
///
/// `hints` are values worth trying for variables. The search takes about `effort` steps and four for
/// each node of the program; shrinking what it finds may add a quarter. It ends early, with what it
/// has, once `stop` says so. Every run returned was made by replaying its choices.
pub(crate) fn search(
    program: &Program,
    entry: FunctionId,
    open: &[CheckId],
    hints: &[(FunctionId, SymbolId, Number)],
    effort: u64,
    stop: &dyn Fn() -> bool,
) -> Vec<(CheckId, Run)> {
    if open.is_empty() {
        return Vec::new();
    }
    let mut is_open = vec![false; program.checks.len()];
    open.iter().for_each(|check| is_open[check.index()] = true);
    let size = program.stmts.len() + program.conds.len() + program.exprs.len();
    let is_large = size > LARGE_PROGRAM;
    let influence = Influence::new(program, hints);
    let urgent = influence.leading_to(open);
    let mut followed = if is_large { urgent.clone() } else { vec![true; urgent.len()] };
    influence.mark_early_exits(&mut followed);
    let code = compile(program, entry, Stops::Nowhere);
    let mut search = Search {
        program,
        code: &code,
        hints,
        stop,
        is_large,
        rng: Pcg64Mcg::seed_from_u64(effort),
        budget: Budget::new(effort, size as u64),
        shrinking: effort / 4,
        unfound: is_open.iter().filter(|&&open| open).count(),
        bench: Bench::new(&code, is_open, followed),
        goals: Goals::new(program, urgent),
        influence,
        slices: FxHashMap::default(),
        novel: Vec::new(),
        explored: 0,
        found: Vec::new(),
    };
    search.go();
    search.found.sort_by_key(|&(check, _)| check);
    search.found
}

struct Search<'a> {
    program: &'a Program,
    code: &'a Code<'a>,
    hints: &'a [(FunctionId, SymbolId, Number)],
    stop: &'a dyn Fn() -> bool,
    is_large: bool,
    rng: Pcg64Mcg,
    budget: Budget,
    /// The steps left for shrinking.
    shrinking: u64,
    bench: Bench<'a>,
    goals: Goals<'a>,
    influence: Influence<'a>,
    /// By probe.
    slices: FxHashMap<usize, Rc<Slice>>,
    /// The runs that were the first to take some comparison some way.
    novel: Vec<Rc<Trial>>,
    /// How many runs were made from nothing.
    explored: usize,
    unfound: usize,
    found: Vec<(CheckId, Run)>,
}

impl Search<'_> {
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
        self.unfound == 0 || self.budget.left() == 0 || (self.stop)()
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
            self.keep(check, &trial);
        }
        trial
    }

    fn keep(&mut self, check: CheckId, trial: &Trial) {
        // Half, so that later finds get their share.
        let share = if self.unfound > 1 { self.shrinking / 2 } else { self.shrinking };
        let mut shrinker = Shrinker {
            code: self.code,
            check,
            choices: trial.choices.clone(),
            allowance: Allowance::eager(trial.steps + trial.steps / 2),
            steps_left: share,
        };
        shrinker.shrink();
        self.shrinking -= share - shrinker.steps_left;
        let replay = Run::record(
            self.code,
            Allowance::patient(RunOptions::DEFAULT_STEPS),
            Detail::BRIEF,
            &mut Given(&shrinker.choices),
        );
        self.budget.charge(replay.steps + 8 * replay.variables.len() as u64);
        if replay.outcome == trial.outcome {
            self.bench.open[check.index()] = false;
            self.unfound -= 1;
            self.found.push((check, replay));
        }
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
