//! Brings what earlier proofs have shown into the path, as far as it is about scalars and lengths.

use super::executor::Executor;
use crate::cfg::{Layout, Meaning};
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::number::Number;
use crate::program::PointId;
use crate::prover::logic::{Term, Terms};

/// A formula with more cases would burden every later query, so it is left out.
const MAX_CASES: usize = 8;

impl<'a> Executor<'a> {
    fn layout(&self) -> &'a Layout {
        &self.task.layouts[self.frame.function.index()]
    }

    fn slot_of(&self, var: Var) -> Option<usize> {
        match *self.layout().meaning(var)? {
            Meaning::Scalar(symbol) => Some(self.slot(symbol)),
            Meaning::Length(array) => Some(self.slot(array) + 1),
            _ => None,
        }
    }

    /// What is known at a loop's head of the slots that the loop changes.
    pub(super) fn established_at(&mut self, head: PointId, changed: &[usize]) -> Vec<Formula> {
        let vars: Vec<Var> =
            self.layout().vars().map(|(var, _)| var).filter(|var| self.slot_of(*var).is_some()).collect();
        let is_changed = |var: Var| self.slot_of(var).is_some_and(|slot| changed.contains(&slot));
        let mut formulas: Vec<Formula> = self.task.established.invariants(head, &vars);
        formulas.retain(|formula| formula.cases.len() <= MAX_CASES);
        let mut work: usize = vars.len();
        for formula in &mut formulas {
            work += 8 * formula.cases.iter().map(Vec::len).sum::<usize>();
            if let [facts] = &mut formula.cases[..] {
                facts.retain(|fact| fact.form().vars().any(is_changed));
            }
        }
        self.terms().work += work as u64;
        formulas
    }

    pub(super) fn assume_established(&mut self, formulas: &[Formula]) {
        for formula in formulas {
            let fact: Term = self.formula(formula, &[], Term::TRUE);
            self.assume(fact);
        }
    }

    /// Assumes that the function was entered as some call enters it.
    pub(super) fn assume_entry(&mut self, arguments: &[Term]) {
        let triples = self.task.established.triples(self.frame.function);
        if triples.len() <= MAX_CASES {
            let entries: Vec<Term> =
                triples.iter().map(|(entry, _)| self.formula(entry, arguments, Term::TRUE)).collect();
            let some: Term = self.terms().any(&entries);
            self.assume(some);
        }
    }

    /// Assumes the summaries of the function that is returning. `arguments` are the slots as they were on entry.
    pub(super) fn assume_summary(&mut self, arguments: &[Term]) {
        for (entry, summary) in self.task.established.triples(self.frame.function).into_iter().take(MAX_CASES)
        {
            let entry: Term = self.formula(entry, arguments, Term::FALSE);
            let summary: Term = self.formula(summary, arguments, Term::TRUE);
            let contract: Term = self.terms().implies(&[entry], summary);
            self.assume(contract);
        }
    }

    /// A variable's value. Those that keep the arguments have one only if `arguments` are given.
    fn variable(&self, var: Var, arguments: &[Term]) -> Option<Term> {
        match self.layout().meaning(var)? {
            Meaning::Initial(parameter) => arguments.get(self.slot_of(*parameter)?).copied(),
            Meaning::Result => Some(self.value(self.frame.result)),
            _ => Some(self.value(self.slot_of(var)?)),
        }
    }

    /// A constraint on any other variable is taken as `unknown`.
    fn formula(&mut self, formula: &Formula, arguments: &[Term], unknown: Term) -> Term {
        let mut cases: Vec<Term> = Vec::new();
        for case in &formula.cases {
            let facts: Vec<Term> =
                case.iter().map(|fact| self.constraint(fact, arguments).unwrap_or(unknown)).collect();
            cases.push(self.terms().all(&facts));
        }
        self.terms().any(&cases)
    }

    fn constraint(&mut self, constraint: &Constraint, arguments: &[Term]) -> Option<Term> {
        let mut parts: Vec<(Term, Number)> = Vec::new();
        for (var, coefficient) in constraint.form().terms() {
            parts.push((self.variable(*var, arguments)?, coefficient.clone()));
        }
        let terms: &mut Terms = self.terms();
        let sum: Term = terms.combination(&parts, constraint.form().constant().clone());
        Some(match constraint.relation() {
            Relation::AtMost => terms.at_most(sum, Term::ZERO),
            Relation::Below => terms.less(sum, Term::ZERO),
            Relation::Equal => terms.equal(sum, Term::ZERO),
            Relation::NotEqual => terms.differ(sum, Term::ZERO),
            Relation::MultipleOf(modulus) | Relation::NotMultipleOf(modulus) => {
                let count: Term = terms.floor_divide(sum, modulus);
                let multiple: Term = terms.scale(count, modulus.clone());
                let is_multiple: Term = terms.equal(sum, multiple);
                if matches!(constraint.relation(), Relation::MultipleOf(_)) {
                    is_multiple
                } else {
                    terms.not(is_multiple)
                }
            }
        })
    }
}
