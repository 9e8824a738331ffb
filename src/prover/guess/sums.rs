//! Guesses a number to which each iteration adds elements of arrays, from the arrays' running totals.

use super::iteration::Iteration;
use crate::number::Number;
use crate::prover::logic::{Node, Polynomial, Substitution, Term, Terms};

/// This many single iterations may add something else than the others do.
const MAX_EXCEPTIONS: usize = 4;

/// The sum of `step` over the iterations so far. The counter alone must tell its value.
pub(super) fn sum_so_far(terms: &mut Terms, iteration: &Iteration, step: Term) -> Option<Term> {
    let counter: Term = iteration.counter;
    let (usual, exceptions): (Term, Vec<Term>) = usual_step(terms, counter, step)?;
    let mut sum: Term = regular_sum(terms, counter, usual)?;
    for (position, &count) in exceptions.iter().enumerate() {
        let mut conditions: Vec<Term> = vec![terms.between(Term::ZERO, count, counter)];
        conditions.extend(exceptions[..position].iter().map(|earlier| terms.differ(count, *earlier)));
        let has_come: Term = terms.all(&conditions);
        let excess: Term = terms.subtract(step, usual);
        let excess: Term = terms.replace(excess, counter, count);
        let correction: Term = terms.choice(has_come, excess, Term::ZERO);
        sum = terms.add(sum, correction);
    }
    Some(sum)
}

/// What `step` is in an iteration from the middle, and the counts of those that it singles out. An index
/// is taken to lie within every range that it is tested against.
fn usual_step(terms: &mut Terms, counter: Term, step: Term) -> Option<(Term, Vec<Term>)> {
    let mut outcomes: Vec<(Term, Term)> = Vec::new();
    let mut exceptions: Vec<Term> = Vec::new();
    for choice in terms.find(&[step], |node| matches!(node, Node::Choice(..))) {
        let Node::Choice(condition, ..) = *terms.node(choice) else { continue };
        if !terms.mentions(condition, counter) || !terms.reads_in(&[condition]).is_empty() {
            continue;
        }
        let Node::IsZero(difference) = *terms.node(condition) else {
            outcomes.push((condition, Term::TRUE));
            continue;
        };
        let (slope, offset): (Term, Term) = terms.as_line(difference, counter)?;
        let slope: Number = terms.as_number(slope).filter(|slope| slope.abs() == Number::ONE)?.clone();
        let count: Term = terms.scale(offset, -slope);
        outcomes.push((condition, Term::FALSE));
        if !exceptions.contains(&count) {
            exceptions.push(count);
        }
    }
    (exceptions.len() <= MAX_EXCEPTIONS).then(|| (Substitution::new(outcomes).apply(terms, step), exceptions))
}

/// For a step that is a line in the counter, plus multiples of elements at indices that move by one.
pub(super) fn regular_sum(terms: &mut Terms, counter: Term, step: Term) -> Option<Term> {
    let mut line: Polynomial = terms.polynomial(step);
    let mut parts: Vec<(Term, Number)> = Vec::new();
    for (monomial, coefficient) in std::mem::take(&mut line.monomials) {
        if !terms.mentions(monomial, counter) || terms.reads_in(&[monomial]).is_empty() {
            line.monomials.push((monomial, coefficient));
            continue;
        }
        let (array, index): (Term, Term) = match *terms.node(monomial) {
            Node::Read(array, index) => (array, index),
            _ => (terms.table(counter, monomial), counter),
        };
        let (slope, first): (Term, Term) = terms.as_line(index, counter)?;
        let (start, end): (Term, Term) = match terms.as_number(slope)?.to_i64()? {
            1 => (first, index),
            -1 => (terms.offset(index, 1), terms.offset(first, 1)),
            _ => return None,
        };
        let totals: Term = terms.totals(array);
        parts.extend([
            (terms.read(totals, end), coefficient.clone()),
            (terms.read(totals, start), -coefficient),
        ]);
    }
    let line: Term = terms.sum(line);
    let (slope, offset): (Term, Term) = terms.as_line(line, counter)?;
    let previous: Term = terms.offset(counter, -1);
    let rise: Term = terms.multiply(slope, previous);
    let mean: Term =
        terms.combination(&[(offset, Number::ONE), (rise, Number::ONE.over(&Number::from(2)))], Number::ZERO);
    parts.push((terms.multiply(mean, counter), Number::ONE));
    Some(terms.combination(&parts, Number::ZERO))
}
