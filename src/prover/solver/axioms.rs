//! What the solver knows of each kind of atom from the start.

use crate::number::Number;
use crate::prover::logic::{Combiner, Node, Term, Terms};

/// Nothing is said of a bit operation with more operands, since each would cost clauses.
const MAX_DESCRIBED_OPERANDS: usize = 8;

/// Conditions that hold of `atom` whatever the symbols are.
pub(crate) fn axioms(terms: &mut Terms, atom: Term) -> Vec<Term> {
    match terms.node(atom).clone() {
        Node::Choice(condition, then, otherwise) => {
            let opposite: Term = terms.not(condition);
            let (is_then, is_otherwise): (Term, Term) =
                (terms.equal(atom, then), terms.equal(atom, otherwise));
            let cases: [Term; 2] = [terms.all(&[condition, is_then]), terms.all(&[opposite, is_otherwise])];
            vec![terms.any(&cases)]
        }
        Node::Floor(term) => {
            let next: Term = terms.offset(atom, 1);
            vec![terms.between(atom, term, next)]
        }
        Node::Quotient(dividend, divisor) => {
            [quotient(terms, atom, dividend, divisor), multiples(terms, dividend, divisor)].concat()
        }
        Node::Ratio(dividend, divisor) => {
            let product: Term = terms.multiply(atom, divisor);
            let cases: [Term; 2] = [terms.equal(divisor, Term::ZERO), terms.equal(product, dividend)];
            vec![terms.any(&cases)]
        }
        Node::Power(exponent) => {
            let cases: [Term; 2] = [terms.less(exponent, Term::ZERO), terms.less(exponent, atom)];
            vec![terms.any(&cases)]
        }
        Node::Combined(Combiner::Max, operands) => {
            let is_one: Vec<Term> = operands.iter().map(|operand| terms.at_most(atom, *operand)).collect();
            let mut axioms: Vec<Term> =
                operands.iter().map(|operand| terms.at_most(*operand, atom)).collect();
            axioms.push(terms.any(&is_one));
            axioms
        }
        Node::Combined(operator, operands) if operands.len() <= MAX_DESCRIBED_OPERANDS => {
            bits(terms, atom, operator, &operands)
        }
        _ => Vec::new(),
    }
}

fn quotient(terms: &mut Terms, quotient: Term, dividend: Term, divisor: Term) -> Vec<Term> {
    let product: Term = terms.multiply(quotient, divisor);
    let remainder: Term = terms.subtract(dividend, product);
    let mut axioms: Vec<Term> = Vec::new();
    for (dividend_sign, divisor_sign) in [(1, 1), (1, -1), (-1, 1), (-1, -1)] {
        let size: Term = terms.scale(dividend, dividend_sign);
        let unit: Term = terms.scale(divisor, divisor_sign);
        let rest: Term = terms.scale(remainder, dividend_sign);
        let count: Term = terms.scale(quotient, dividend_sign * divisor_sign);
        let signs: [Term; 2] = [terms.at_most(Term::ZERO, size), terms.less(Term::ZERO, unit)];
        let mut facts: Vec<Term> =
            vec![terms.between(Term::ZERO, rest, unit), terms.at_most(Term::ZERO, count)];
        facts.extend([terms.at_most(count, size), terms.at_most(rest, size)]);
        // Small quotients are common, and naming them spares reasoning about the product.
        for small in [0, 1] {
            let (start, end): (Term, Term) = (terms.scale(unit, small), terms.scale(unit, small + 1));
            let (value, left): (Term, Term) = (terms.number(small), terms.subtract(size, start));
            let outcome: [Term; 2] = [terms.equal(count, value), terms.equal(rest, left)];
            let (is_small, outcome): (Term, Term) = (terms.between(start, size, end), terms.all(&outcome));
            facts.push(terms.implies(&[is_small], outcome));
        }
        let facts: Term = terms.all(&facts);
        axioms.push(terms.implies(&signs, facts));
    }
    axioms
}

fn remainder(terms: &mut Terms, dividend: Term, divisor: Term) -> Term {
    let quotient: Term = terms.quotient(dividend, divisor);
    let whole: Term = terms.multiply(quotient, divisor);
    terms.subtract(dividend, whole)
}

/// Adding a multiple of the divisor keeps a remainder, unless the sign changes. A multiple of a multiple is one.
fn multiples(terms: &mut Terms, dividend: Term, divisor: Term) -> Vec<Term> {
    let (own, is_defined): (Term, Term) =
        (remainder(terms, dividend, divisor), terms.differ(divisor, Term::ZERO));
    let mut axioms: Vec<Term> = Vec::new();
    if let Some((count, rest)) = terms.as_line(dividend, divisor)
        && count != Term::ZERO
    {
        let theirs: Term = remainder(terms, rest, divisor);
        let is_same: Term = terms.equal(own, theirs);
        for sign in [1, -1] {
            let [first, second]: [Term; 2] = [dividend, rest].map(|term| {
                let signed: Term = terms.scale(term, sign);
                terms.at_most(Term::ZERO, signed)
            });
            axioms.push(terms.implies(&[is_defined, first, second], is_same));
        }
    }
    if let Node::Product(factors) = terms.node(dividend).clone() {
        for factor in factors.iter() {
            let theirs: Term = remainder(terms, *factor, divisor);
            let [is_factor_exact, is_exact]: [Term; 2] =
                [theirs, own].map(|term| terms.equal(term, Term::ZERO));
            axioms.push(terms.implies(&[is_defined, is_factor_exact], is_exact));
        }
    }
    axioms
}

fn bits(terms: &mut Terms, result: Term, operator: Combiner, operands: &[Term]) -> Vec<Term> {
    let naturals: Vec<Term> = operands.iter().map(|operand| terms.at_most(Term::ZERO, *operand)).collect();
    let mut axioms: Vec<Term> = Vec::new();
    if operator == Combiner::And {
        for (operand, is_natural) in operands.iter().zip(&naturals) {
            let end: Term = terms.offset(*operand, 1);
            let is_no_larger: Term = terms.between(Term::ZERO, result, end);
            axioms.push(terms.implies(&[*is_natural], is_no_larger));
        }
    } else {
        let parts: Vec<(Term, Number)> = operands.iter().map(|operand| (*operand, Number::ONE)).collect();
        let end: Term = terms.combination(&parts, Number::ONE);
        let mut facts: Vec<Term> = vec![terms.between(Term::ZERO, result, end)];
        if operator == Combiner::Or {
            facts.extend(operands.iter().map(|operand| terms.at_most(*operand, result)));
        }
        let facts: Term = terms.all(&facts);
        axioms.push(terms.implies(&naturals, facts));
    }
    // The result is no wider than the operands.
    for bits in [1, 7, 8, 15, 16, 31, 32, 63] {
        let limits = (-Number::power_of_two(bits), Number::power_of_two(bits) - Number::ONE);
        let fit: Vec<Term> = operands.iter().map(|operand| terms.within(*operand, &limits)).collect();
        let fits: Term = terms.within(result, &limits);
        axioms.push(terms.implies(&fit, fits));
    }
    axioms
}
