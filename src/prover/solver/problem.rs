//! Conditions as clauses over limits on unknowns.
//!
//! Each monomial is an unknown of the simplex, and so is each sum that is compared with a constant. A
//! compound condition is a literal that implies it; nothing is said of the other direction, which has a
//! literal of its own if it is needed.

use rustc_hash::FxHashMap;

use super::axioms::axioms;
use super::clauses::{Clauses, Literal};
use super::simplex::{Form, Simplex, Value};
use crate::number::Number;
use crate::prover::logic::{Node, Polynomial, Sort, Term, Terms};

/// What encoding one condition or unknown costs, beyond its clauses.
const ENCODING_WORK: u64 = 12;

pub(super) struct Problem<'t> {
    pub(super) terms: &'t mut Terms,
    pub(super) clauses: Clauses,
    pub(super) simplex: Simplex,
    /// For each unknown, the monomial or the sum without a constant that it stands for.
    pub(super) meanings: Vec<Term>,
    pub(super) unknowns: FxHashMap<Term, usize>,
    /// For each proposition, the unknown and the upper limit that it states.
    pub(super) comparisons: Vec<Option<(usize, Value)>>,
    comparison_literals: FxHashMap<(usize, Value), Literal>,
    literals: FxHashMap<Term, Literal>,
    /// Each `ForAll` that may have to hold, with the literal that says so.
    pub(super) universals: Vec<(Term, Literal)>,
    /// The instances of quantifiers and the counterexamples to them, each as a condition that holds outright.
    pub(super) hints: Vec<Term>,
    /// The atoms whose axioms are still to be added.
    undescribed: Vec<Term>,
}

impl<'t> Problem<'t> {
    pub(super) fn new(terms: &'t mut Terms) -> Self {
        Self {
            terms,
            clauses: Clauses::new(),
            simplex: Simplex::default(),
            meanings: Vec::new(),
            unknowns: FxHashMap::default(),
            comparisons: Vec::new(),
            comparison_literals: FxHashMap::default(),
            literals: FxHashMap::default(),
            universals: Vec::new(),
            hints: Vec::new(),
            undescribed: Vec::new(),
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.terms.work + self.clauses.work + self.simplex.work
    }

    pub(super) fn is_integer(&self, unknown: usize) -> bool {
        self.terms.sort(self.meanings[unknown]) == Sort::Int
    }

    /// Requires one of `options`, or `condition`. No decision may be in force.
    pub(super) fn require(&mut self, options: &[Literal], condition: Term) {
        if options.is_empty() {
            self.imply(Literal::TRUE, condition);
        } else {
            let literal: Literal = self.literal(condition);
            self.clauses.require(Literal::TRUE, &[options, &[literal]].concat());
        }
        while let Some(atom) = self.undescribed.pop() {
            for axiom in axioms(self.terms, atom) {
                self.imply(Literal::TRUE, axiom);
            }
        }
    }

    fn imply(&mut self, guard: Literal, condition: Term) {
        let mut options: Vec<Term> = Vec::new();
        match self.terms.node(condition).clone() {
            Node::All(parts) => return parts.iter().for_each(|part| self.imply(guard, *part)),
            Node::ForAll(..) => return self.universals.push((condition, guard)),
            Node::IsZero(term) => {
                for side in [self.terms.at_most(term, Term::ZERO), self.terms.at_most(Term::ZERO, term)] {
                    self.imply(guard, side);
                }
                return;
            }
            Node::Not(inner) => match self.terms.node(inner).clone() {
                Node::All(parts) => options.extend(parts.iter().map(|part| self.terms.not(*part))),
                Node::IsZero(term) => {
                    options.extend([self.terms.less(term, Term::ZERO), self.terms.less(Term::ZERO, term)])
                }
                Node::ForAll(bound, body) => {
                    let witness: Term = self.terms.fresh_integer("witness");
                    let instance: Term = self.terms.replace(body, bound, witness);
                    let exception: Term = self.terms.not(instance);
                    self.hints.push(self.terms.any(&[inner, exception]));
                    return self.imply(guard, exception);
                }
                _ => unreachable!("no other condition is stored under a negation"),
            },
            _ => options.push(condition),
        }
        let options: Vec<Literal> = options.into_iter().map(|option| self.literal(option)).collect();
        self.clauses.require(guard, &options);
    }

    /// A literal that implies `condition`.
    pub(super) fn literal(&mut self, condition: Term) -> Literal {
        if let Some(literal) = self.literals.get(&condition) {
            return *literal;
        }
        self.terms.work += ENCODING_WORK;
        let literal: Literal = match *self.terms.node(condition) {
            Node::AtMostZero(term) => self.comparison(term, false),
            Node::BelowZero(term) => self.comparison(term, true),
            _ => {
                let guard: Literal = self.clauses.new_literal();
                self.imply(guard, condition);
                guard
            }
        };
        self.literals.insert(condition, literal);
        literal
    }

    /// The literal for `term <= 0` or `term < 0`. The coefficients of `term` have no common factor.
    fn comparison(&mut self, term: Term, is_strict: bool) -> Literal {
        let mut polynomial: Polynomial = self.terms.polynomial(term);
        let is_flipped: bool = polynomial.monomials[0].1.is_negative();
        if is_flipped {
            polynomial.divide(&-Number::ONE);
        }
        let limit: Number = -std::mem::take(&mut polynomial.constant);
        let sum: Term = self.terms.sum(polynomial);
        let unknown: usize = self.unknown(sum);
        // A lower limit is the negation of an upper one, strict where it is not.
        let upper: Value = match (is_strict != is_flipped, self.is_integer(unknown)) {
            (false, _) => Value::exactly(limit),
            (true, true) => Value::exactly(limit - Number::ONE),
            (true, false) => Value { standard: limit, infinitesimal: -Number::ONE },
        };
        let literal: Literal = self.at_most(unknown, upper);
        if is_flipped { !literal } else { literal }
    }

    /// The literal for an upper limit, which is whole if the unknown is.
    pub(super) fn at_most(&mut self, unknown: usize, limit: Value) -> Literal {
        if let Some(literal) = self.comparison_literals.get(&(unknown, limit.clone())) {
            return *literal;
        }
        let literal: Literal = self.clauses.new_literal();
        self.comparisons.resize(literal.proposition(), None);
        self.comparisons.push(Some((unknown, limit.clone())));
        self.comparison_literals.insert((unknown, limit), literal);
        literal
    }

    /// What `literal` states: an unknown, whether the limit is an upper one, and the limit.
    pub(super) fn limit_of(&self, literal: Literal) -> Option<(usize, bool, Value)> {
        let (unknown, mut limit): (usize, Value) = self.comparisons.get(literal.proposition())?.clone()?;
        if !literal.is_positive() {
            let part: &mut Number =
                if self.is_integer(unknown) { &mut limit.standard } else { &mut limit.infinitesimal };
            *part = &*part + &Number::ONE;
        }
        Some((unknown, literal.is_positive(), limit))
    }

    /// A number without its constant, over the unknowns of its monomials.
    pub(super) fn form(&mut self, term: Term) -> Form {
        let monomials: Vec<(Term, Number)> = self.terms.polynomial(term).monomials;
        let mut form: Form =
            monomials.into_iter().map(|(monomial, factor)| (self.unknown(monomial), factor)).collect();
        form.sort_by_key(|(unknown, _)| *unknown);
        form
    }

    fn unknown(&mut self, term: Term) -> usize {
        if let Some(unknown) = self.unknowns.get(&term) {
            return *unknown;
        }
        self.terms.work += ENCODING_WORK;
        let node: Node = self.terms.node(term).clone();
        let unknown: usize = if let Node::Sum(..) = node {
            let form: Form = self.form(term);
            self.simplex.new_sum(&form)
        } else {
            // The operands get values too, since lemmas are chosen by them.
            for operand in node.children() {
                if !matches!(node, Node::Choice(..)) && self.terms.sort(operand) != Sort::Array {
                    self.form(operand);
                }
            }
            self.undescribed.push(term);
            self.simplex.new_unknown(self.terms.limits(term).cloned())
        };
        self.meanings.push(term);
        self.unknowns.insert(term, unknown);
        unknown
    }
}
