//! The meaning of the language. A step runs symbolically from one point to the next.
//!
//! Its commands are in the order of execution, so a query can rely only on what came before it. Paths
//! within a step share one state: a change takes effect only on the runs that get to it, so a path that
//! waits at a jump finds its values as it left them.

mod array;
mod assignment;
mod call;
mod control;
mod expression;
mod points;

use std::cell::RefCell;
use std::fmt::Display;

use rustc_hash::{FxHashMap, FxHashSet};

use self::control::Jump;
use super::claims::{Claims, Triple};
use super::frame::{Frame, Slot};
use super::invariant::{Invariant, Part, add_linked};
use super::script::Script;
use super::term::Term;
use crate::analysis::Status;
use crate::linear::Var;
use crate::program::{CheckId, CheckKind, PointId, SymbolId};

/// A function, with the triple to show for it.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) claims: &'a Claims<'a>,
    pub(super) triple: &'a Triple,
    /// The first proof's triples for the function, if this is a later proof.
    pub(super) first: &'a [Triple],
}

struct Step<'a> {
    frame: Frame<'a>,
    claims: &'a Claims<'a>,
    triple: &'a Triple,
    first: &'a [Triple],
    script: &'a mut Script,
    /// What holds at the start, if that is a point.
    given: Option<&'a Invariant>,
    /// The slots that have changed since.
    state: FxHashMap<Slot, Term>,
    /// The slots that have been read. The invariant is assumed only as far as it bears on them.
    read: RefCell<FxHashSet<Slot>>,
    /// The runs that get to the present statement.
    running: Term,
    /// The other runs that have not got to a point yet, each with where it goes on.
    waiting: Vec<(Jump, Term)>,
    /// The outcomes of `&&`, `||` and `?:` without which evaluation would not have come this far.
    guards: Vec<Guard>,
    /// The arrays that calls may have declared anew, in order.
    redeclared: Vec<SymbolId>,
}

struct Guard {
    outcome: Term,
    /// The conjunction of `running` and the guards up to this one, once something has needed it.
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
        let Self { frame, claims, triple, first } = self;
        let scope = script.open(heading);
        let mut step = Step {
            frame,
            claims,
            triple,
            first,
            script,
            given,
            state: FxHashMap::default(),
            read: RefCell::default(),
            running: Term::truth(true),
            waiting: Vec::new(),
            guards: Vec::new(),
            redeclared: Vec::new(),
        };
        body(&mut step);
        let mut slots: FxHashSet<Slot> = step.read.into_inner();
        if let Some(given) = given {
            // Octagons notice a contradiction as soon as it arises. The domains of later proofs may carry
            // one along, among variables that this step does not read.
            if !claims.is_first() {
                slots.extend(given.slots(frame));
            }
            add_linked(&mut slots, [given], frame);
            script.assert_first(&scope, &given.about(&slots, frame));
        }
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

    /// The front end is trusted to store only values of the slot's machine type.
    fn set(&mut self, slot: Slot, value: &Term) {
        match slot {
            Slot::Number(var) => self.note_change(var),
            Slot::Cells(array) => {
                for (_, element) in &self.frame.layout.contents(array).elements {
                    self.note_change(*element);
                }
            }
            Slot::Identity(_) => {}
        }
        let value = self.guard().choose(&value.widened(self.frame.sort(slot)), &self.get(slot));
        let value = self.script.share(&self.frame.name(slot), value);
        if value.as_integer().is_none() {
            self.script.assert(&value.fits(self.frame.width(slot)));
        }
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
        let mut so_far =
            known.and_then(|at| self.guards[at].so_far.clone()).unwrap_or_else(|| self.running.clone());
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

    /// Assumes what the first proof has shown of every run at `point`, as far as it bears on `goal`.
    fn recall_first_proof(&mut self, point: PointId, goal: &Invariant) {
        if self.first.is_empty() {
            return;
        }
        let shown = || self.first.iter().map(|triple| &triple.invariants[&point]);
        let mut slots: FxHashSet<Slot> = goal.slots(self.frame).collect();
        slots.extend(self.given.iter().flat_map(|given| given.slots(self.frame)));
        slots.extend(self.read.borrow().iter());
        add_linked(&mut slots, shown(), self.frame);
        let known =
            Term::any(shown().map(|invariant| invariant.at(&slots, self.frame, |var| self.value(var))));
        self.assume(&known);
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

    /// A check whose operands have been evaluated. A run that fails it stops, as does one that breaks a
    /// condition without a check.
    fn check(&mut self, check: Option<CheckId>, passes: &Term) {
        if let Some(check) = check
            && let Some(status) = self.claims.duty(check)
        {
            let site = &self.frame.report.program[check];
            let kind = match site.kind {
                CheckKind::Assert => "assertion",
                CheckKind::Division => "division check",
                CheckKind::Bounds => "bounds check",
                CheckKind::Overflow => "overflow check",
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

    /// Evaluates `body` only on the runs in which `outcome` holds.
    fn guarded<T>(&mut self, outcome: Term, body: impl FnOnce(&mut Self) -> T) -> T {
        self.guards.push(Guard { outcome, so_far: None });
        let result: T = body(self);
        self.guards.pop();
        result
    }
}
