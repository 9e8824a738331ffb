//! The values of terms under the simplex's current solution.
//!
//! They only steer the choice of lemmas and guesses. No proof rests on them.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::number::Number;
use crate::prover::logic::{Node, Term, Terms};

/// How small the infinitesimal of strict bounds is taken to be.
const INFINITESIMAL_BITS: u64 = 20;
/// A longer product has no value.
const MAX_PRODUCT_BITS: u64 = 4096;

#[derive(Default)]
pub(crate) struct Model {
    numbers: FxHashMap<Term, Option<Number>>,
    truths: FxHashMap<Term, Option<bool>>,
    /// For each array and index, the first read that is there.
    pub(super) elements: FxHashMap<(Term, Number), Term>,
}

impl Model {
    pub(super) fn of(problem: &mut Problem<'_>) -> Self {
        let mut model = Self::default();
        for (meaning, unknown) in problem.meanings.iter().zip(&problem.simplex.unknowns) {
            let mut value: Number = unknown.value.standard.clone();
            if !unknown.value.infinitesimal.is_zero() {
                value = value + unknown.value.infinitesimal.over(&Number::power_of_two(INFINITESIMAL_BITS));
            }
            model.numbers.insert(*meaning, Some(value));
        }
        problem.terms.work += 2 * problem.meanings.len() as u64;
        for meaning in &problem.meanings {
            if let Node::Read(array, index) = *problem.terms.node(*meaning)
                && let Some(index) = model.number(problem.terms, index)
            {
                model.elements.entry((array, index)).or_insert(*meaning);
            }
        }
        model
    }

    /// `None` where it depends on something that the problem does not have.
    pub(crate) fn number(&mut self, terms: &mut Terms, term: Term) -> Option<Number> {
        if let Some(known) = self.numbers.get(&term) {
            return known.clone();
        }
        let value: Option<Number> = self.compute(terms, term);
        self.numbers.insert(term, value.clone());
        value
    }

    /// The value that the operands of `term` give it, whatever its own unknown has.
    pub(super) fn compute(&mut self, terms: &mut Terms, term: Term) -> Option<Number> {
        terms.work += 3;
        match terms.node(term).clone() {
            Node::Sum(monomials, mut sum) => {
                for (monomial, coefficient) in monomials.iter() {
                    sum = sum + &self.number(terms, *monomial)? * coefficient;
                }
                Some(sum)
            }
            Node::Product(factors) => {
                let mut product: Number = Number::ONE;
                for factor in factors.iter() {
                    product = product * self.number(terms, *factor)?;
                    terms.work += product.bits() / 4;
                    if product.bits() > MAX_PRODUCT_BITS {
                        return None;
                    }
                }
                Some(product)
            }
            Node::Choice(condition, then, otherwise) => {
                let chosen: Term = if self.truth(terms, condition)? { then } else { otherwise };
                self.number(terms, chosen)
            }
            Node::Read(array, index) => {
                let index: Number = self.number(terms, index)?;
                self.numbers.get(self.elements.get(&(array, index))?)?.clone()
            }
            Node::Floor(inner) => Some(self.number(terms, inner)?.floor()),
            _ => None,
        }
    }

    pub(crate) fn truth(&mut self, terms: &mut Terms, condition: Term) -> Option<bool> {
        if let Some(known) = self.truths.get(&condition) {
            return *known;
        }
        terms.work += 3;
        let truth: Option<bool> = match terms.node(condition).clone() {
            Node::AtMostZero(term) => self.number(terms, term).map(|value| !value.is_positive()),
            Node::BelowZero(term) => self.number(terms, term).map(|value| value.is_negative()),
            Node::IsZero(term) => self.number(terms, term).map(|value| value.is_zero()),
            Node::Not(inner) => self.truth(terms, inner).map(|holds| !holds),
            Node::All(parts) => {
                let mut truth: Option<bool> = Some(true);
                for part in parts.iter() {
                    match self.truth(terms, *part) {
                        Some(true) => {}
                        None => truth = None,
                        Some(false) => {
                            truth = Some(false);
                            break;
                        }
                    }
                }
                truth
            }
            _ => None,
        };
        self.truths.insert(condition, truth);
        truth
    }
}
