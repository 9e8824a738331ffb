//! Asks the solver what follows from a path, and keeps each answer that a proof may rest on.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::logic::{Node, Substitution, Term, Terms};
use super::paths::{Path, Paths, Step};
use super::solver::{self, Answer, Effort, Model};
use crate::program::{CheckId, PointId};

/// For questions whose answers only make terms simpler. They are many, and most are answered "no".
const GLANCE: Effort = Effort { work: 30_000, rounds: 12, product_rounds: 0 };
const NONLINEAR_GLANCE: Effort = Effort { product_rounds: 2, ..GLANCE };
const GUESS: Effort = Effort { work: 250_000, rounds: 60, product_rounds: 16 };
const GOAL: Effort = Effort { work: 3_000_000, rounds: 200, product_rounds: 32 };

/// How many of a path's latest counterexamples are tried on a goal before the solver is.
const KEPT_MODELS: usize = 6;
/// How many choices in one term are looked into.
const MAX_SIMPLIFIED_CHOICES: usize = 16;
const MAX_DECIDED_CONJUNCTS: usize = 3;
/// A goal is split into cases this many times over.
const MAX_SPLITS: usize = 6;

/// Why a claim is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A branch, a wrap-around or a case of an array's contents was left out because of it.
    Simplification,
    /// An invariant holds on entering the loop with this head.
    Initiation(PointId),
    /// An iteration keeps it.
    Preservation(PointId),
    Check(CheckId),
}

/// That the premises imply the goal, for all values of their symbols.
#[derive(Debug, Clone)]
pub(crate) struct Claim {
    pub(crate) premises: Arc<[Term]>,
    /// Instances of the quantifiers, and counterexamples to them, that the proof took. They add nothing that
    /// the quantifiers do not say, but another solver might not think of them.
    pub(crate) hints: Arc<[Term]>,
    pub(crate) goal: Term,
    pub(crate) purpose: Purpose,
}

#[derive(Clone)]
enum Tried {
    /// With these hints.
    Proved(Arc<[Term]>),
    /// With this much work at most.
    Failed(u64),
}

pub(super) struct Reasoner {
    pub(super) terms: Terms,
    pub(super) paths: Paths,
    pub(super) claims: Vec<Claim>,
    /// The value of [`Terms::work`] at which nothing more is proved.
    pub(super) work_limit: u64,
    /// The earlier queries, under their premises and their goal.
    answers: FxHashMap<(Arc<[Term]>, Term), Tried>,
    models: (Path, Vec<Model>),
}

impl Reasoner {
    pub(super) fn new() -> Self {
        Self {
            terms: Terms::new(),
            paths: Paths::new(),
            claims: Vec::new(),
            work_limit: 0,
            answers: FxHashMap::default(),
            models: (Path::DEAD, Vec::new()),
        }
    }

    pub(super) fn is_out_of_work(&self) -> bool {
        self.terms.work > self.work_limit
    }

    pub(super) fn assume(&mut self, path: Path, fact: Term) -> Path {
        self.paths.assume(&self.terms, path, fact)
    }

    /// Whether `goal` is shown to hold of every run on `path`.
    pub(super) fn proves(&mut self, path: Path, goal: Term, purpose: Purpose) -> bool {
        let splits: usize = if purpose == Purpose::Simplification { 0 } else { MAX_SPLITS };
        if splits > 0 && self.terms.is_nonlinear(goal) {
            // Each conjunct needs other lemmas about products, and those of one would be in the way of the next.
            return self
                .terms
                .conjuncts(goal)
                .into_iter()
                .all(|part| self.proves_by_cases(path, part, purpose, splits));
        }
        self.proves_by_cases(path, goal, purpose, splits)
    }

    /// A polynomial equation is easy once its choices are made, since it then multiplies out.
    fn proves_by_cases(&mut self, path: Path, goal: Term, purpose: Purpose, splits: usize) -> bool {
        if splits > 0
            && matches!(self.terms.node(goal), Node::IsZero(_))
            && !self.is_out_of_work()
            && let Some(condition) = self.multiplied_choice(goal)
        {
            let opposite: Term = self.terms.not(condition);
            return [(condition, opposite), (opposite, condition)].into_iter().all(|(holds, fails)| {
                let case: Term = Substitution::new(vec![(holds, Term::TRUE), (fails, Term::FALSE)])
                    .apply(&mut self.terms, goal);
                let there: Path = self.paths.extend(path, Step { condition: holds, is_branch: true });

                self.proves_by_cases(there, case, purpose, splits - 1)
            });
        }
        self.proves_at_once(path, goal, purpose)
    }

    /// The condition of the outermost choice that is part of a product in `goal`.
    fn multiplied_choice(&mut self, goal: Term) -> Option<Term> {
        let products: Vec<Term> = self.terms.find(&[goal], |node| matches!(node, Node::Product(_)));
        let choice: Term = *self.terms.find(&products, |node| matches!(node, Node::Choice(..))).first()?;
        self.terms.node(choice).children().first().copied()
    }

    fn proves_at_once(&mut self, path: Path, goal: Term, purpose: Purpose) -> bool {
        if goal == Term::TRUE || path == Path::DEAD {
            return true;
        }
        // A goal that is plainly false still holds where no run comes.
        let needs_branches: bool = matches!(purpose, Purpose::Check(_)) || goal == Term::FALSE;
        let is_idle: bool = goal == Term::FALSE && purpose == Purpose::Simplification;
        if self.is_out_of_work() || is_idle || !needs_branches && self.is_refuted_by_a_model(path, goal) {
            return false;
        }
        let mut effort: Effort = match purpose {
            Purpose::Simplification if self.terms.is_nonlinear(goal) => NONLINEAR_GLANCE,
            Purpose::Simplification => GLANCE,
            Purpose::Initiation(_) | Purpose::Preservation(_) => GUESS,
            Purpose::Check(_) => GOAL,
        };
        effort.work = effort.work.min(self.work_limit - self.terms.work.min(self.work_limit));
        let premises: Arc<[Term]> = self.premises(path, goal, needs_branches);
        let tried: Tried = match self.answers.get(&(premises.clone(), goal)) {
            Some(Tried::Failed(work)) if *work < effort.work => self.ask(path, &premises, goal, effort),
            Some(tried) => tried.clone(),
            None => self.ask(path, &premises, goal, effort),
        };
        let Tried::Proved(hints) = tried else { return false };
        self.claims.push(Claim { premises, hints, goal, purpose });
        true
    }

    fn ask(&mut self, path: Path, premises: &Arc<[Term]>, goal: Term, effort: Effort) -> Tried {
        let mut answer: Answer = self.solve(premises.to_vec(), goal, effort);
        if matches!(answer, Answer::Unknown)
            && let Some(fewer) = self.without_bounds(premises, goal)
            && let refuted @ Answer::Refuted(_) =
                self.solve(fewer, goal, Effort { work: effort.work.min(GUESS.work), ..effort })
        {
            answer = refuted;
        }
        let tried: Tried = match &answer {
            Answer::Refuted(hints) => Tried::Proved(hints[..].into()),
            Answer::Plausible(_) | Answer::Unknown => Tried::Failed(effort.work),
        };
        self.answers.insert((premises.clone(), goal), tried.clone());
        if let Answer::Plausible(model) = answer {
            if self.models.0 != path {
                self.models = (path, Vec::new());
            }
            self.models.1.insert(0, model);
            self.models.1.truncate(KEPT_MODELS);
        }
        tried
    }

    fn solve(&mut self, mut premises: Vec<Term>, goal: Term, effort: Effort) -> Answer {
        premises.push(self.terms.not(goal));
        solver::solve(&mut self.terms, &premises, effort)
    }

    /// A polynomial equation mostly follows from equations, and each bound on a factor only gives the solver
    /// more to multiply. Returns the other premises, if there are such bounds. Those on a dividend stay, since
    /// they decide how it is rounded.
    fn without_bounds(&mut self, premises: &[Term], goal: Term) -> Option<Vec<Term>> {
        if !matches!(self.terms.node(goal), Node::IsZero(_))
            || !self.terms.is_nonlinear(goal)
            || self.is_out_of_work()
        {
            return None;
        }
        let mut divided: FxHashSet<Term> = FxHashSet::default();
        for division in self.terms.find(&[goal], |node| matches!(node, Node::Floor(_) | Node::Quotient(..))) {
            divided.extend(self.terms.symbols_in(division).iter());
        }
        let mut kept: Vec<Term> = Vec::new();
        for &premise in premises {
            let is_bound: bool = matches!(self.terms.node(premise), Node::AtMostZero(_) | Node::BelowZero(_));
            if !is_bound || self.terms.symbols_in(premise).iter().all(|symbol| divided.contains(symbol)) {
                kept.push(premise);
            }
        }
        if kept.len() < premises.len() { Some(kept) } else { None }
    }

    fn is_refuted_by_a_model(&mut self, path: Path, goal: Term) -> bool {
        self.models.0 == path
            && self.models.1.iter_mut().any(|model| model.truth(&mut self.terms, goal) == Some(false))
    }

    /// The conditions of `path` that are linked to `goal` by shared symbols. A check also holds if its
    /// branch cannot be taken, so there the branches count as part of the goal.
    fn premises(&mut self, path: Path, goal: Term, has_branches: bool) -> Arc<[Term]> {
        let mut linked: FxHashSet<Term> = self.terms.symbols_in(goal).iter().copied().collect();
        let mut others: Vec<(Term, Arc<[Term]>)> = Vec::new();
        for step in self.paths.steps_since(Path::START, path) {
            if step.condition == goal {
                return Arc::new([goal]);
            }
            let symbols: Arc<[Term]> = self.terms.symbols_in(step.condition);
            if has_branches && step.is_branch {
                linked.extend(symbols.iter());
            }
            others.push((step.condition, symbols));
        }
        others.reverse();
        let mut premises: Vec<Term> = Vec::new();
        loop {
            let count: usize = premises.len();
            self.terms.work += others.len() as u64;
            others.retain(|(condition, symbols)| {
                let is_linked: bool = symbols.iter().any(|symbol| linked.contains(symbol));
                if is_linked {
                    linked.extend(symbols.iter());
                    premises.push(*condition);
                }
                !is_linked
            });
            if premises.len() == count {
                break;
            }
        }
        premises.sort_unstable();
        premises.dedup();
        premises.into()
    }

    /// `condition`, or the truth value that it always has on `path`.
    pub(super) fn decide(&mut self, path: Path, condition: Term) -> Term {
        let opposite: Term = self.terms.not(condition);
        if self.proves(path, condition, Purpose::Simplification) {
            Term::TRUE
        } else if self.proves(path, opposite, Purpose::Simplification) {
            Term::FALSE
        } else {
            condition
        }
    }

    /// `condition` without the conjuncts that `path` settles.
    fn decide_each(&mut self, path: Path, condition: Term) -> Term {
        let parts: Vec<Term> = self.terms.conjuncts(condition);
        let whole: Term = self.decide(path, condition);
        if whole != condition || !(2..=MAX_DECIDED_CONJUNCTS).contains(&parts.len()) {
            return whole;
        }
        let open: Vec<Term> =
            parts.into_iter().filter(|part| !self.proves(path, *part, Purpose::Simplification)).collect();
        self.terms.all(&open)
    }

    /// A number that equals `term` on `path`, without the choices that the path settles.
    pub(super) fn simplify(&mut self, path: Path, term: Term) -> Term {
        self.simplify_within(path, term, &mut 0)
    }

    fn simplify_within(&mut self, path: Path, term: Term, choices: &mut usize) -> Term {
        if *choices >= MAX_SIMPLIFIED_CHOICES {
            return term;
        }
        match *self.terms.node(term) {
            Node::Choice(condition, then, otherwise) => {
                *choices += 1;
                let condition: Term = self.decide_each(path, condition);
                match condition {
                    Term::TRUE => self.simplify_within(path, then, choices),
                    Term::FALSE => self.simplify_within(path, otherwise, choices),
                    _ => {
                        let then: Term = self.simplify_within(path, then, choices);
                        let otherwise: Term = self.simplify_within(path, otherwise, choices);
                        self.terms.choice(condition, then, otherwise)
                    }
                }
            }
            Node::Sum(..) | Node::Product(_) => {
                let children = self.terms.node(term).children();
                let simpler: Vec<Term> =
                    children.iter().map(|child| self.simplify_within(path, *child, choices)).collect();
                self.terms.with_children(term, &simpler)
            }
            _ => term,
        }
    }
}
