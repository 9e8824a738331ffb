//! The constructors of numbers.

use super::polynomial::Polynomial;
use super::store::{Limits, Node, Sort, Term, Terms};
use crate::number::Number;

/// A product that would have more monomials, more factors or longer coefficients is not multiplied out.
const MAX_MONOMIALS: usize = 600;
const MAX_DEGREE: usize = 12;
const MAX_COEFFICIENT_BITS: u64 = 1024;

impl Terms {
    pub(crate) fn add(&mut self, a: Term, b: Term) -> Term {
        self.combination(&[(a, Number::ONE), (b, Number::ONE)], Number::ZERO)
    }

    pub(crate) fn subtract(&mut self, a: Term, b: Term) -> Term {
        self.combination(&[(a, Number::ONE), (b, -Number::ONE)], Number::ZERO)
    }

    pub(crate) fn offset(&mut self, term: Term, by: impl Into<Number>) -> Term {
        self.combination(&[(term, Number::ONE)], by.into())
    }

    pub(crate) fn scale(&mut self, term: Term, factor: impl Into<Number>) -> Term {
        self.combination(&[(term, factor.into())], Number::ZERO)
    }

    /// The monomial with these factors.
    pub(crate) fn product(&mut self, mut factors: Vec<Term>) -> Term {
        match factors[..] {
            [] => return Term::ONE,
            [only] => return only,
            _ => factors.sort_unstable(),
        }
        let is_whole: bool = factors.iter().all(|factor| self.sort(*factor) == Sort::Int);
        self.intern(Node::Product(factors.into()), if is_whole { Sort::Int } else { Sort::Real })
    }

    pub(crate) fn multiply(&mut self, a: Term, b: Term) -> Term {
        let (left, right): (Polynomial, Polynomial) = (self.polynomial(a), self.polynomial(b));
        if left.monomials.len() * right.monomials.len() > MAX_MONOMIALS
            || self.degree(a) + self.degree(b) > MAX_DEGREE
            || longest_coefficient(&left) + longest_coefficient(&right) > MAX_COEFFICIENT_BITS
        {
            return self.product(vec![a, b]);
        }
        let mut monomials: Vec<(Term, Number)> = Vec::new();
        for (first, first_coefficient) in &left.monomials {
            monomials.push((*first, first_coefficient * &right.constant));
            for (second, second_coefficient) in &right.monomials {
                let factors: Vec<Term> = [self.factors(*first), self.factors(*second)].concat();
                monomials.push((self.product(factors), first_coefficient * second_coefficient));
            }
        }
        for (second, coefficient) in &right.monomials {
            monomials.push((*second, coefficient * &left.constant));
        }
        self.sum(Polynomial::new(monomials, &left.constant * &right.constant))
    }

    /// The most factors in one monomial.
    pub(crate) fn degree(&self, term: Term) -> usize {
        match self.node(term) {
            Node::Sum(monomials, _) => {
                monomials.iter().map(|(monomial, _)| self.degree(*monomial)).max().unwrap_or(0)
            }
            Node::Product(factors) => factors.len(),
            _ => 1,
        }
    }

    /// What is whole already moves out of the `Floor`, so that nested wrap-arounds cancel.
    pub(crate) fn floor(&mut self, term: Term) -> Term {
        if self.sort(term) == Sort::Int {
            return term;
        }
        let polynomial: Polynomial = self.polynomial(term);
        let mut outside: Vec<(Term, Number)> = Vec::new();
        let mut inside: Vec<(Term, Number)> = Vec::new();
        for (monomial, coefficient) in polynomial.monomials {
            let is_whole: bool = self.sort(monomial) == Sort::Int && coefficient.is_integer();
            if is_whole { &mut outside } else { &mut inside }.push((monomial, coefficient));
        }
        let whole: Number = polynomial.constant.floor();
        if !inside.is_empty() {
            let rest: Term =
                self.sum(Polynomial { monomials: inside, constant: &polynomial.constant - &whole });
            outside.push((self.intern(Node::Floor(rest), Sort::Int), Number::ONE));
        }
        self.combination(&outside, whole)
    }

    /// Divides by a number that is not zero, and rounds down.
    pub(crate) fn floor_divide(&mut self, dividend: Term, divisor: &Number) -> Term {
        let exact: Term = self.scale(dividend, Number::ONE.over(divisor));
        self.floor(exact)
    }

    /// Divides whole numbers, and truncates toward zero. With a divisor of zero the result means nothing.
    pub(crate) fn quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        let Some(constant) = self.as_number(divisor).filter(|constant| !constant.is_zero()).cloned() else {
            if let Some((multiple, Term::ZERO)) = self.as_line(dividend, divisor)
                && self.sort(multiple) == Sort::Int
            {
                return multiple;
            }
            let node = Node::Quotient(self.floor(dividend), self.floor(divisor));
            return self.intern(node, Sort::Int);
        };
        let exact: Term = self.scale(dividend, Number::ONE.over(&constant));
        let opposite: Term = self.scale(exact, -1);
        let (down, opposite_down): (Term, Term) = (self.floor(exact), self.floor(opposite));
        let up: Term = self.scale(opposite_down, -1);
        let is_natural: Term = self.at_most(Term::ZERO, exact);
        self.choice(is_natural, down, up)
    }

    /// Divides a whole number by a positive one, and rounds down.
    pub(crate) fn floor_quotient(&mut self, dividend: Term, divisor: Term) -> Term {
        if let Some(constant) = self.as_number(divisor).filter(|constant| constant.is_positive()).cloned() {
            return self.floor_divide(dividend, &constant);
        }
        let complement =
            |terms: &mut Self, term: Term| terms.combination(&[(term, -Number::ONE)], -Number::ONE);
        let mirrored: Term = complement(self, dividend);
        let (if_natural, mirrored): (Term, Term) =
            (self.quotient(dividend, divisor), self.quotient(mirrored, divisor));
        let (is_natural, if_negative): (Term, Term) =
            (self.at_most(Term::ZERO, dividend), complement(self, mirrored));
        self.choice(is_natural, if_natural, if_negative)
    }

    pub(crate) fn ratio(&mut self, dividend: Term, divisor: Term) -> Term {
        match self.as_number(divisor).and_then(|constant| Number::ONE.checked_div(constant)) {
            Some(inverse) => self.scale(dividend, inverse),
            None => self.intern(Node::Ratio(dividend, divisor), Sort::Real),
        }
    }

    pub(crate) fn power(&mut self, exponent: Term) -> Term {
        let exponent: Term = self.floor(exponent);
        match self.as_number(exponent).and_then(Number::to_i64).and_then(|count| u64::try_from(count).ok()) {
            Some(count) if count <= MAX_COEFFICIENT_BITS => self.number(Number::power_of_two(count)),
            _ => self.intern(Node::Power(exponent), Sort::Int),
        }
    }

    /// The integer within `limits` that differs from `term` by a multiple of their count.
    pub(crate) fn wrap(&mut self, term: Term, (lowest, highest): &Limits) -> Term {
        let modulus: Number = highest - lowest + Number::ONE;
        let distance: Term = self.offset(term, -lowest);
        let turns: Term = self.floor_divide(distance, &modulus);
        self.combination(&[(term, Number::ONE), (turns, -modulus)], Number::ZERO)
    }

    /// `condition ? then : otherwise`. What two numbers share moves out, so that an increment stays one.
    pub(crate) fn choice(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        if condition == Term::TRUE || then == otherwise {
            return then;
        }
        if condition == Term::FALSE {
            return otherwise;
        }
        if self.sort(then) == Sort::Array {
            return self.intern(Node::Choice(condition, then, otherwise), Sort::Array);
        }
        let mut shared: Polynomial = self.polynomial(then);
        let other: Polynomial = self.polynomial(otherwise);
        shared.monomials.retain(|(monomial, coefficient)| other.coefficient(*monomial) == *coefficient);
        shared.constant = Number::ZERO;
        if shared.monomials.is_empty() {
            let is_whole: bool = self.sort(then) == Sort::Int && self.sort(otherwise) == Sort::Int;
            return self.intern(
                Node::Choice(condition, then, otherwise),
                if is_whole { Sort::Int } else { Sort::Real },
            );
        }
        let shared: Term = self.sum(shared);
        let (then, otherwise): (Term, Term) = (self.subtract(then, shared), self.subtract(otherwise, shared));
        let rest: Term = self.choice(condition, then, otherwise);
        self.add(shared, rest)
    }

    pub(crate) fn larger(&mut self, a: Term, b: Term) -> Term {
        let is_first: Term = self.at_most(b, a);
        self.choice(is_first, a, b)
    }

    /// Limits of a sum that follow from those of its symbols alone.
    pub(crate) fn evident_limits(&self, term: Term) -> Option<Limits> {
        let polynomial: Polynomial = self.polynomial(term);
        let (mut lowest, mut highest): Limits = (polynomial.constant.clone(), polynomial.constant);
        for (monomial, coefficient) in &polynomial.monomials {
            let (low, high): &Limits = self.limits(*monomial)?;
            let (a, b): Limits = (low * coefficient, high * coefficient);
            lowest = &lowest + (&a).min(&b);
            highest = highest + a.max(b);
        }
        Some((lowest, highest))
    }
}

fn longest_coefficient(polynomial: &Polynomial) -> u64 {
    let coefficients = polynomial.monomials.iter().map(|(_, coefficient)| coefficient);
    coefficients.chain([&polynomial.constant]).map(Number::bits).max().unwrap_or(0)
}
