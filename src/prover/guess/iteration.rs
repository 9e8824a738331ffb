//! What one iteration of a loop does, in terms of the symbols at its head.

use rustc_hash::FxHashSet;

use crate::program::PointId;
use crate::prover::logic::{Sort, Substitution, Term, Terms};

/// A variable, an array or a length that the loop may change.
pub(in crate::prover) struct Varying {
    /// Stands for it at the head, unless it has a closed form.
    pub(super) symbol: Term,
    pub(in crate::prover) entry: Term,
    /// Its value after the iteration.
    pub(in crate::prover) next: Term,
    /// Whether its value at the head is likely of no use.
    pub(super) is_temporary: bool,
    /// Closed forms in terms of the counter. The first is in use, and the others are in reserve.
    forms: Vec<Term>,
    rejected: Vec<Term>,
    is_confirmed: bool,
}

impl Varying {
    pub(in crate::prover) fn new(symbol: Term, entry: Term, is_temporary: bool) -> Self {
        Self {
            symbol,
            entry,
            next: symbol,
            is_temporary,
            forms: Vec::new(),
            rejected: Vec::new(),
            is_confirmed: false,
        }
    }

    /// Its value at the head.
    pub(in crate::prover) fn current(&self) -> Term {
        self.forms.first().copied().unwrap_or(self.symbol)
    }

    pub(in crate::prover) fn is_solved(&self) -> bool {
        self.is_confirmed
    }

    /// Offers closed forms, the likeliest first. Returns whether any of them is new.
    pub(super) fn propose(&mut self, mut forms: Vec<Term>) -> bool {
        forms.retain(|form| !self.rejected.contains(form));
        forms.dedup();
        self.forms = forms;
        !self.forms.is_empty()
    }

    pub(in crate::prover) fn unconfirmed(&self) -> Option<Term> {
        if self.is_confirmed { None } else { self.forms.first().copied() }
    }

    pub(in crate::prover) fn reject(&mut self) {
        self.rejected.push(self.forms.remove(0));
    }

    pub(in crate::prover) fn confirm(&mut self) {
        self.is_confirmed = !self.forms.is_empty();
    }

    /// That a linear closed form is within the variable's type, as the variable always is.
    pub(in crate::prover) fn fits(&self, terms: &mut Terms) -> Term {
        match terms.limits(self.symbol).cloned() {
            Some(limits) if terms.sort(self.symbol) == Sort::Int && terms.degree(self.current()) <= 1 => {
                terms.within(self.current(), &limits)
            }
            _ => Term::TRUE,
        }
    }
}

pub(in crate::prover) struct Iteration {
    pub(in crate::prover) head: PointId,
    /// How many iterations came before this one.
    pub(in crate::prover) counter: Term,
    /// Symbols for quantifiers to bind.
    pub(in crate::prover) bound: [Term; 2],
    pub(in crate::prover) varying: Vec<Varying>,
    /// The symbols that mean the same in every iteration.
    pub(in crate::prover) rigid: FxHashSet<Term>,
    /// What holds of an iteration that comes round to the head again,
    pub(in crate::prover) passed: Vec<Term>,
    /// and the part of that which its branches decide.
    pub(in crate::prover) branches: Vec<Term>,
    /// What the open checks in the body need, each after the branches that lead to it.
    pub(in crate::prover) goals: Vec<(Vec<Term>, Term)>,
    /// The conditions of the open assertions in the body, as if they stood at the head.
    pub(in crate::prover) asserted: Vec<Term>,
    /// The index of each access to an array.
    pub(in crate::prover) indices: Vec<Term>,
}

impl Iteration {
    pub(in crate::prover) fn new(head: PointId, counter: Term, bound: [Term; 2]) -> Self {
        let (rigid, passed, branches, goals, asserted, indices) = Default::default();
        Self { head, counter, bound, varying: Vec::new(), rigid, passed, branches, goals, asserted, indices }
    }

    pub(super) fn unsolved(&self) -> impl Iterator<Item = &Varying> {
        self.varying.iter().filter(|varying| !varying.is_solved())
    }

    pub(super) fn is_unsolved(&self, symbol: Term) -> bool {
        self.unsolved().any(|varying| varying.symbol == symbol)
    }

    /// The running totals of an array mean the same in every iteration if the array does.
    pub(in crate::prover) fn note_rigid_totals(&mut self, terms: &mut Terms) {
        for (totals, array) in terms.all_totals() {
            if self.is_rigid(terms, array) {
                self.rigid.insert(totals);
            }
        }
    }

    /// Whether `symbol` has a meaning at the head.
    pub(super) fn knows(&self, symbol: Term) -> bool {
        symbol == self.counter || self.rigid.contains(&symbol) || self.is_unsolved(symbol)
    }

    pub(in crate::prover) fn can_express(&self, terms: &mut Terms, term: Term) -> bool {
        terms.symbols_in(term).iter().all(|symbol| self.knows(*symbol))
    }

    /// Whether `term` is the same in every iteration.
    pub(super) fn is_rigid(&self, terms: &mut Terms, term: Term) -> bool {
        terms.symbols_in(term).iter().all(|symbol| self.rigid.contains(symbol))
    }

    /// Whether the counter alone tells the value of `term` in any iteration.
    pub(super) fn is_closed(&self, terms: &mut Terms, term: Term) -> bool {
        terms.symbols_in(term).iter().all(|symbol| *symbol == self.counter || self.rigid.contains(symbol))
    }

    pub(super) fn mentions_unsolved(&self, terms: &mut Terms, term: Term) -> bool {
        terms.symbols_in(term).iter().any(|symbol| self.is_unsolved(*symbol))
    }

    /// Turns a condition on the head into one on the state that enters the loop.
    pub(in crate::prover) fn at_entry(&self) -> Substitution {
        let values = self.unsolved().map(|varying| (varying.symbol, varying.entry));
        Substitution::new(values.chain([(self.counter, Term::ZERO)]).collect())
    }

    /// Turns a condition on the head into one on the next visit to it.
    pub(in crate::prover) fn after_iteration(&self, terms: &mut Terms) -> Substitution {
        let values = self.unsolved().map(|varying| (varying.symbol, varying.next));
        Substitution::new(values.chain([(self.counter, terms.offset(self.counter, 1))]).collect())
    }

    /// That `condition`, which speaks of the counter, held with the count of each earlier iteration.
    pub(super) fn held_so_far(&self, terms: &mut Terms, condition: Term) -> Term {
        let earlier: Term = self.bound[0];
        let (range, then): (Term, Term) = (
            terms.between(Term::ZERO, earlier, self.counter),
            terms.replace(condition, self.counter, earlier),
        );
        let each: Term = terms.implies(&[range], then);
        terms.for_all(earlier, each)
    }
}
