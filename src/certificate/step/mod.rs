//! The meaning of the language. A step runs symbolically from one point to the next.
//!
//! Its commands are in the order of execution, so a query can rely only on what came before it.

mod array;
mod call;
mod expression;
mod statement;

use std::cell::RefCell;
use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::{Frame, Slot};
use super::invariant::{Invariant, Part};
use super::proof::{Claims, Triple};
use super::script::Script;
use super::term::Term;
use crate::analysis::Status;
use crate::linear::Var;
use crate::program::{CheckId, CheckKind};

/// A function, with the triple to show for it.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) claims: &'a Claims<'a>,
    pub(super) triple: &'a Triple,
}

struct Step<'a> {
    frame: Frame<'a>,
    claims: &'a Claims<'a>,
    triple: &'a Triple,
    script: &'a mut Script,
    /// What holds at the start, if that is a point.
    given: Option<&'a Invariant>,
    /// The slots that have changed since.
    state: FxHashMap<Slot, Term>,
    /// The slots that have been read. The invariant is assumed only as far as it bears on them.
    read: RefCell<FxHashSet<Slot>>,
    /// The outcomes of `&&` and `||` without which evaluation would not have come this far.
    guards: Vec<Guard>,
}

struct Guard {
    outcome: Term,
    /// The conjunction of the guards up to this one, once something has needed it.
    so_far: Option<Term>,
}

impl Walk<'_> {
    /// Runs `body` from an arbitrary state in which `given` holds.
    fn step(
        self,
        script: &mut Script,
        heading: &str,
        given: Option<&Invariant>,
        body: impl FnOnce(&mut Step<'_>),
    ) {
        let Self { frame, claims, triple } = self;
        let scope = script.open(Some(&heading));
        let (state, read, guards) = Default::default();
        let mut step = Step { frame, claims, triple, script, given, state, read, guards };
        body(&mut step);
        let read = step.read.into_inner();
        given.into_iter().for_each(|given| script.assert_first(&scope, &given.about(&read, frame)));
        script.close(scope);
    }
}

impl Step<'_> {
    fn get(&self, slot: Slot) -> Term {
        self.read.borrow_mut().insert(slot);
        self.state.get(&slot).cloned().unwrap_or_else(|| self.frame.constant(slot))
    }

    fn value(&self, var: Var) -> Term {
        self.frame.value(var, |slot| self.get(slot))
    }

    fn set(&mut self, slot: Slot, value: &Term) {
        match slot {
            Slot::Number(var) => self.note_change(var),
            Slot::Cells(array) => {
                self.frame.layout.contents(array).elements.iter().for_each(|(_, var)| self.note_change(*var));
            }
            Slot::Identity(_) => {}
        }
        let value = self.guard().choose(&value.widened(self.frame.sort(slot)), &self.get(slot));
        let value = self.script.share(&self.frame.name(slot), value);
        self.state.insert(slot, value);
    }

    fn arbitrary(&mut self, slot: Slot) -> Term {
        self.script.arbitrary(&self.frame.name(slot), self.frame.sort(slot))
    }

    fn havoc(&mut self, slot: Slot) {
        let value = self.arbitrary(slot);
        self.set(slot, &value);
    }

    /// Callers read a variable that is its own initial value as the argument, so it must never change.
    fn note_change(&mut self, var: Var) {
        if self.frame.layout.initials.iter().any(|(_, initial)| *initial == var) {
            let name = self.frame.name(Slot::Number(var));
            self.support(&Term::truth(false), format_args!("{name} keeps its value on entry"));
        }
    }

    /// When evaluation gets here, within the step.
    fn guard(&mut self) -> Term {
        let known = self.guards.iter().rposition(|guard| guard.so_far.is_some());
        let mut so_far = known.and_then(|at| self.guards[at].so_far.clone()).unwrap_or(Term::truth(true));
        for guard in &mut self.guards[known.map_or(0, |at| at + 1)..] {
            so_far = self.script.share("reached", Term::all([so_far, guard.outcome.clone()]));
            guard.so_far = Some(so_far.clone());
        }
        so_far
    }

    /// Drops the runs that get here and break `fact`.
    fn assume(&mut self, fact: &Term) {
        let fact = self.guard().implies(fact);
        self.script.assert(&fact);
    }

    /// Asks whether every run that gets here satisfies `goal`, unless the text alone says so.
    fn show(&mut self, goal: &Term, claim: impl Display) {
        if !goal.is(true) && !self.given.is_some_and(Invariant::is_false) {
            self.ask(goal, claim);
        }
    }

    /// Shows `invariant`, but for the parts that held at the start and whose slots have not changed.
    fn reach(&mut self, invariant: &Invariant, claim: impl Display) {
        let is_kept = |part: &Part| {
            self.given.is_some_and(|given| given.has(part))
                && part.slots(self.frame).all(|slot| !self.state.contains_key(&slot))
        };
        let news = invariant.parts.iter().filter(|part| !is_kept(part));
        self.show(&Term::all(news.map(|part| part.predicate.apply(|var| self.value(var)))), claim);
    }

    /// Like [`Self::show`], for a fact that all proofs use and one shows.
    fn support(&mut self, goal: &Term, claim: impl Display) {
        if self.claims.is_first() {
            self.show(goal, claim);
        }
    }

    fn ask(&mut self, goal: &Term, claim: impl Display) {
        let goal = self.guard().implies(goal);
        self.script.query(&goal, claim);
    }

    /// A check whose operands have been evaluated. A run that fails it stops.
    fn check(&mut self, check: CheckId, passes: &Term) {
        if let Some(status) = self.claims.duty(check) {
            let site = &self.frame.report.program[check];
            let kind = match site.kind {
                CheckKind::Assert => "assertion",
                CheckKind::Division => "division check",
                CheckKind::Bounds => "bounds check",
                _ => todo!(),
            };
            let place = self.frame.place(site.span.start);
            match status {
                Status::Unreachable => {
                    self.ask(&Term::truth(false), format_args!("the {kind} at {place} is unreachable"))
                }
                _ => self.ask(passes, format_args!("the {kind} at {place} passes")),
            }
        }
        self.assume(passes);
    }

    /// Runs `body` on the runs in which `condition` holds, and then takes back all that it did.
    fn branch(&mut self, condition: &Term, body: impl FnOnce(&mut Self)) {
        let (scope, state) = (self.script.open(None), self.state.clone());
        self.assume(condition);
        body(self);
        self.state = state;
        self.script.close(scope);
    }
}
