//! The constructors of conditions.

use super::polynomial::Polynomial;
use super::rewrite::Substitution;
use super::store::{Limits, Node, Sort, Term, Terms};
use crate::number::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    NotPositive,
    Negative,
    Zero,
}

impl Sign {
    fn holds(self, value: &Number) -> bool {
        match self {
            Self::NotPositive => !value.is_positive(),
            Self::Negative => value.is_negative(),
            Self::Zero => value.is_zero(),
        }
    }
}

impl Terms {
    pub(crate) fn at_most(&mut self, a: Term, b: Term) -> Term {
        self.compare(a, b, Sign::NotPositive)
    }

    pub(crate) fn less(&mut self, a: Term, b: Term) -> Term {
        self.compare(a, b, Sign::Negative)
    }

    pub(crate) fn equal(&mut self, a: Term, b: Term) -> Term {
        self.compare(a, b, Sign::Zero)
    }

    pub(crate) fn differ(&mut self, a: Term, b: Term) -> Term {
        let equal: Term = self.equal(a, b);
        self.not(equal)
    }

    /// `start <= term && term < end`
    pub(crate) fn between(&mut self, start: Term, term: Term, end: Term) -> Term {
        let parts: [Term; 2] = [self.at_most(start, term), self.less(term, end)];
        self.all(&parts)
    }

    pub(crate) fn within(&mut self, term: Term, (lowest, highest): &Limits) -> Term {
        if self.evident_limits(term).is_some_and(|(low, high)| *lowest <= low && high <= *highest) {
            return Term::TRUE;
        }
        let (lowest, highest): (Term, Term) = (self.number(lowest.clone()), self.number(highest.clone()));
        let parts: [Term; 2] = [self.at_most(lowest, term), self.at_most(term, highest)];
        self.all(&parts)
    }

    fn compare(&mut self, a: Term, b: Term, mut sign: Sign) -> Term {
        let difference: Term = self.subtract(a, b);
        let mut polynomial: Polynomial = self.polynomial(difference);
        let Some((_, leading)) = polynomial.monomials.first() else {
            return Term::truth(sign.holds(&polynomial.constant));
        };

        let content: Number = polynomial.content();
        let flips: bool = sign == Sign::Zero && leading.is_negative();
        polynomial.divide(&if flips { -content } else { content });
        if self.has_integer_monomials(&polynomial) {
            match sign {
                Sign::Zero if !polynomial.constant.is_integer() => return Term::FALSE,
                Sign::Zero => {}
                Sign::NotPositive => polynomial.constant = polynomial.constant.ceil(),
                Sign::Negative => {
                    polynomial.constant = polynomial.constant.floor() + Number::ONE;
                    sign = Sign::NotPositive;
                }
            }
        }
        let term: Term = self.sum(polynomial);
        let node: Node = match sign {
            Sign::NotPositive => Node::AtMostZero(term),
            Sign::Negative => Node::BelowZero(term),
            Sign::Zero => Node::IsZero(term),
        };
        self.intern(node, Sort::Bool)
    }

    /// A condition that was turned into a number, and is now compared with a constant, is a condition again.
    pub(crate) fn without_flag(&mut self, comparison: Term) -> Term {
        let difference: Term = match *self.node(comparison) {
            Node::Not(inner) => {
                let inner: Term = self.without_flag(inner);
                return self.not(inner);
            }
            Node::AtMostZero(difference) | Node::IsZero(difference) => difference,
            _ => return comparison,
        };
        if let [(flag, _)] = self.polynomial(difference).monomials[..]
            && let Node::Choice(condition, then, otherwise) = *self.node(flag)
            && self.as_number(then).is_some()
            && self.as_number(otherwise).is_some()
        {
            let [if_true, if_false]: [Term; 2] =
                [then, otherwise].map(|value| Substitution::new(vec![(flag, value)]).apply(self, comparison));
            return match (if_true, if_false) {
                (Term::TRUE, Term::FALSE) => condition,
                (Term::FALSE, Term::TRUE) => self.not(condition),
                _ => if_true,
            };
        }
        comparison
    }

    pub(crate) fn not(&mut self, condition: Term) -> Term {
        match *self.node(condition) {
            Node::Not(inner) => inner,
            Node::AtMostZero(term) => self.less(Term::ZERO, term),
            Node::BelowZero(term) => self.at_most(Term::ZERO, term),
            _ => self.intern(Node::Not(condition), Sort::Bool),
        }
    }

    /// The parts of a conjunction, or the condition itself.
    pub(crate) fn conjuncts(&self, condition: Term) -> Vec<Term> {
        match self.node(condition) {
            Node::All(parts) => parts.to_vec(),
            _ => vec![condition],
        }
    }

    pub(crate) fn all(&mut self, conditions: &[Term]) -> Term {
        let mut parts: Vec<Term> =
            conditions.iter().flat_map(|condition| self.conjuncts(*condition)).collect();
        self.work += parts.len() as u64;
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] {
            return only;
        }
        for part in &parts {
            let is_contradicted: bool = match self.node(*part) {
                Node::Not(inner) => *inner == Term::TRUE || parts.binary_search(inner).is_ok(),
                _ => false,
            };
            if is_contradicted {
                return Term::FALSE;
            }
        }
        if let [first, second] = parts[..]
            && self.not(first) == second
        {
            return Term::FALSE;
        }
        self.intern(Node::All(parts.into()), Sort::Bool)
    }

    pub(crate) fn any(&mut self, conditions: &[Term]) -> Term {
        let negations: Vec<Term> = conditions.iter().map(|condition| self.not(*condition)).collect();
        let none: Term = self.all(&negations);
        self.not(none)
    }

    pub(crate) fn implies(&mut self, premises: &[Term], conclusion: Term) -> Term {
        let mut parts: Vec<Term> = premises.to_vec();
        parts.push(self.not(conclusion));
        let counterexample: Term = self.all(&parts);
        self.not(counterexample)
    }

    pub(crate) fn for_all(&mut self, bound: Term, body: Term) -> Term {
        if self.mentions(body, bound) { self.intern(Node::ForAll(bound, body), Sort::Bool) } else { body }
    }
}
