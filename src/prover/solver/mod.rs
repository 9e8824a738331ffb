//! Refutes conjunctions of conditions.
//!
//! A search with clause learning finds values that satisfy the linear part. Lemmas about integers, arrays
//! and products are then added wherever those values break them, and the search starts again. Every lemma
//! is true, so a refutation is a proof. The solver is not complete, and it promises nothing of the values.

mod axioms;
mod clauses;
mod instances;
mod integers;
mod model;
mod problem;
mod products;
mod simplex;
#[cfg(test)]
mod tests;

pub(crate) use axioms::axioms;
pub(crate) use model::Model;

use self::clauses::Literal;
use self::instances::{Instance, Instances};
use self::integers::Cut;
use self::problem::Problem;
use self::simplex::{Failure, Limit};
use super::logic::{Term, Terms};

/// Once in this many rounds, cuts go before the other lemmas.
const CUT_PERIOD: usize = 3;

/// How long to go on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Effort {
    pub(crate) work: u64,
    /// Rounds of lemmas, and how many of them may be about products.
    pub(crate) rounds: usize,
    pub(crate) product_rounds: usize,
}

pub(crate) enum Answer {
    /// With what was derived from the quantifiers on the way.
    Refuted(Vec<Term>),
    /// No lemma stands against these values.
    Plausible(Model),
    Unknown,
}

/// Whether `conditions` can all hold. The work is added to that of `terms`.
pub(crate) fn solve(terms: &mut Terms, conditions: &[Term], effort: Effort) -> Answer {
    let work_limit: u64 = terms.work + effort.work;
    let mut solver = Solver {
        problem: Problem::new(terms),
        instances: Instances::default(),
        cut_rounds: 0,
        restricted: 0,
        work_limit,
    };
    for condition in conditions {
        solver.problem.require(&[], *condition);
    }
    let answer: Answer = solver.refine(effort);
    let work: u64 = solver.problem.work();
    terms.work = work;
    answer
}

#[derive(Default)]
struct Lemmas {
    cuts: Vec<Cut>,
    conditions: Vec<Term>,
    instances: Vec<Instance>,
}

impl Lemmas {
    fn is_empty(&self) -> bool {
        self.cuts.is_empty() && self.conditions.is_empty() && self.instances.is_empty()
    }
}

struct Solver<'t> {
    problem: Problem<'t>,
    instances: Instances,
    cut_rounds: usize,
    /// How much of the trail the simplex has been told.
    restricted: usize,
    work_limit: u64,
}

impl Solver<'_> {
    fn refine(&mut self, effort: Effort) -> Answer {
        let mut product_rounds: usize = effort.product_rounds;
        for round in 0..effort.rounds {
            if !self.search() {
                let hints: Vec<Term> = std::mem::take(&mut self.problem.hints);
                return if self.problem.clauses.is_refuted {
                    Answer::Refuted(hints)
                } else {
                    Answer::Unknown
                };
            }
            // Cuts can go on for long and make the numbers longer, so the other lemmas go first in most rounds.
            let mut lemmas = Lemmas::default();
            if round % CUT_PERIOD == CUT_PERIOD - 1 {
                lemmas.cuts = integers::cuts(&mut self.problem, &mut self.cut_rounds);
            }
            if lemmas.is_empty() {
                let mut model = Model::of(&mut self.problem);
                lemmas = self.lemmas_against(&mut model, &mut product_rounds);
                if lemmas.is_empty() {
                    let is_flawed: bool = products::has_wrong_product(&mut self.problem, &mut model);
                    return if is_flawed { Answer::Unknown } else { Answer::Plausible(model) };
                }
            }
            self.restart_with(lemmas);
        }
        Answer::Unknown
    }

    /// The lemmas of the first kind that has any.
    fn lemmas_against(&mut self, model: &mut Model, product_rounds: &mut usize) -> Lemmas {
        let problem: &mut Problem<'_> = &mut self.problem;
        let conditions: Vec<Term> = instances::congruences(problem, model);
        let mut lemmas =
            Lemmas { conditions, instances: self.instances.missing(problem, model), cuts: Vec::new() };
        if lemmas.is_empty() && *product_rounds > 0 {
            lemmas.conditions = products::lemmas(problem, model, *product_rounds, self.work_limit);
            lemmas.conditions.extend(instances::evaluations(problem, model));
            *product_rounds -= usize::from(!lemmas.is_empty());
        }
        if lemmas.is_empty() {
            lemmas.cuts = integers::cuts(problem, &mut self.cut_rounds);
        }
        lemmas
    }

    fn restart_with(&mut self, lemmas: Lemmas) {
        self.problem.clauses.backtrack(0);
        self.retract(self.problem.clauses.trail.len());
        for cut in lemmas.cuts {
            self.problem.clauses.require(Literal::TRUE, &cut);
        }
        for condition in lemmas.conditions {
            self.problem.require(&[], condition);
        }
        for Instance { universal, guard, body } in lemmas.instances {
            self.problem.require(&[!guard], body);
            self.problem.hints.push(self.problem.terms.implies(&[universal], body));
        }
    }

    /// Looks for values that satisfy the clauses. It fails if there are none, or if the work runs out.
    fn search(&mut self) -> bool {
        while !self.problem.clauses.is_refuted && self.problem.work() <= self.work_limit {
            match self.propagate() {
                Err(Failure::OutOfWork) => return false,
                Err(Failure::Conflict(conflict)) => {
                    let kept: usize = self.problem.clauses.learn(conflict);
                    self.retract(kept);
                }
                Ok(()) => {
                    let Some(options) = self.problem.clauses.open_duty() else { return true };
                    let best = options.into_iter().rev().max_by_key(|option| self.promise(*option));
                    self.problem
                        .clauses
                        .decide(best.expect("propagation leaves no clause with only false literals"));
                }
            }
        }
        false
    }

    /// How good a decision `option` is. One that the current values already satisfy causes no conflict.
    fn promise(&self, option: Literal) -> (bool, bool, u64) {
        let is_satisfied: bool = match self.problem.limit_of(option) {
            Some((unknown, true, limit)) => self.problem.simplex.unknowns[unknown].value <= limit,
            Some((unknown, false, limit)) => self.problem.simplex.unknowns[unknown].value >= limit,
            None => self.problem.clauses.was_true(option),
        };
        (is_satisfied, self.problem.limit_of(option).is_none(), self.problem.clauses.recency(option))
    }

    fn propagate(&mut self) -> Result<(), Failure> {
        self.problem.clauses.propagate().map_err(Failure::Conflict)?;
        while let Some(&reason) = self.problem.clauses.trail.get(self.restricted) {
            if let Some((unknown, is_upper, value)) = self.problem.limit_of(reason) {
                self.problem.simplex.restrict(unknown, is_upper, Limit { value, reason }, self.restricted)?;
            }
            self.restricted += 1;
        }
        let spare: u64 = self.work_limit.saturating_sub(self.problem.work());
        self.problem.simplex.check(self.problem.simplex.work + spare)
    }

    /// Makes the simplex forget all but the first `length` literals of the trail.
    fn retract(&mut self, length: usize) {
        self.restricted = self.restricted.min(length);
        self.problem.simplex.backtrack(length);
    }
}
