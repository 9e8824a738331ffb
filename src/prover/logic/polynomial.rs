//! Sums of monomials, in a form that can be computed with before it is stored.

use super::store::{Node, Sort, Term, Terms};
use crate::number::Number;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Polynomial {
    /// Sorted, and no coefficient is zero.
    pub(crate) monomials: Vec<(Term, Number)>,
    pub(crate) constant: Number,
}

impl Polynomial {
    /// Takes monomials in any order, perhaps repeated.
    pub(crate) fn new(mut unsorted: Vec<(Term, Number)>, constant: Number) -> Self {
        unsorted.sort_by_key(|(monomial, _)| *monomial);
        let mut monomials: Vec<(Term, Number)> = Vec::with_capacity(unsorted.len());
        for (monomial, coefficient) in unsorted {
            match monomials.last_mut() {
                Some((last, sum)) if *last == monomial => *sum = &*sum + &coefficient,
                _ => monomials.push((monomial, coefficient)),
            }
        }
        monomials.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { monomials, constant }
    }

    pub(crate) fn coefficient(&self, monomial: Term) -> Number {
        match self.monomials.binary_search_by_key(&monomial, |(own, _)| *own) {
            Ok(position) => self.monomials[position].1.clone(),
            Err(_) => Number::ZERO,
        }
    }

    /// Divides by a number that is not zero.
    pub(crate) fn divide(&mut self, divisor: &Number) {
        for (_, coefficient) in &mut self.monomials {
            *coefficient = coefficient.over(divisor);
        }
        self.constant = self.constant.over(divisor);
    }

    /// The positive number that leaves whole coefficients without a common factor when it is divided out.
    pub(crate) fn content(&self) -> Number {
        self.monomials.iter().fold(Number::ZERO, |content, (_, coefficient)| content.gcd(coefficient))
    }
}

impl Terms {
    pub(crate) fn polynomial(&self, term: Term) -> Polynomial {
        match self.node(term) {
            Node::Sum(monomials, constant) => {
                Polynomial { monomials: monomials.to_vec(), constant: constant.clone() }
            }
            _ => Polynomial { monomials: vec![(term, Number::ONE)], constant: Number::ZERO },
        }
    }

    pub(crate) fn has_integer_monomials(&self, polynomial: &Polynomial) -> bool {
        polynomial.monomials.iter().all(|(monomial, _)| self.sort(*monomial) == Sort::Int)
    }

    pub(crate) fn sum(&mut self, polynomial: Polynomial) -> Term {
        if let [(monomial, coefficient)] = &polynomial.monomials[..]
            && *coefficient == Number::ONE
            && polynomial.constant.is_zero()
        {
            return *monomial;
        }
        let is_whole: bool = self.has_integer_monomials(&polynomial)
            && polynomial.constant.is_integer()
            && polynomial.monomials.iter().all(|(_, coefficient)| coefficient.is_integer());
        self.work += polynomial.monomials.len() as u64;
        let node = Node::Sum(polynomial.monomials.into(), polynomial.constant);
        self.intern(node, if is_whole { Sort::Int } else { Sort::Real })
    }

    /// The sum of the terms, each times its factor, and of `constant`.
    pub(crate) fn combination(&mut self, parts: &[(Term, Number)], mut constant: Number) -> Term {
        let mut monomials: Vec<(Term, Number)> = Vec::new();
        for (term, factor) in parts {
            if let Node::Sum(inner, offset) = self.node(*term) {
                monomials
                    .extend(inner.iter().map(|(monomial, coefficient)| (*monomial, coefficient * factor)));
                constant = constant + offset * factor;
            } else {
                monomials.push((*term, factor.clone()));
            }
        }
        self.sum(Polynomial::new(monomials, constant))
    }

    /// A monomial's factors; an atom is its own only one.
    pub(crate) fn factors(&self, monomial: Term) -> Vec<Term> {
        match self.node(monomial) {
            Node::Product(factors) => factors.to_vec(),
            _ => vec![monomial],
        }
    }

    /// The `slope` and `offset` for which `term` is `slope * symbol + offset`, if neither mentions `symbol`.
    pub(crate) fn as_line(&mut self, term: Term, symbol: Term) -> Option<(Term, Term)> {
        let polynomial: Polynomial = self.polynomial(term);
        let mut slope: Vec<(Term, Number)> = Vec::new();
        let mut offset: Vec<(Term, Number)> = Vec::new();
        for (monomial, coefficient) in polynomial.monomials {
            if !self.mentions(monomial, symbol) && !self.factors(monomial).contains(&symbol) {
                offset.push((monomial, coefficient));
                continue;
            }
            let mut factors: Vec<Term> = self.factors(monomial);
            factors.remove(factors.iter().position(|factor| *factor == symbol)?);
            let rest: Term = self.product(factors);
            if self.mentions(rest, symbol) {
                return None;
            }
            slope.push((rest, coefficient));
        }
        Some((self.combination(&slope, Number::ZERO), self.combination(&offset, polynomial.constant)))
    }
}
