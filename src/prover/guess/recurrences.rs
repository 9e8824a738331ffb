//! Solves recurrences by trying them: the first few iterations are worked out on symbols, and a polynomial in
//! the counter is laid through the values.

use super::iteration::Iteration;
use crate::number::Number;
use crate::prover::logic::{Node, Sort, Substitution, Term, Terms};

/// The first iterations are often special, so the polynomial need not pass through them.
const IRREGULAR: usize = 2;
/// With this many values in all, a polynomial of degree five is found and confirmed once.
const SAMPLES: usize = 9;
/// Working out an iteration may take this much work. A recurrence that takes more is not polynomial.
const MAX_SAMPLE_WORK: u64 = 20_000;

/// The states at the head in the first iterations.
pub(super) struct Samples(Vec<Substitution>);

impl Samples {
    pub(super) fn new(terms: &mut Terms, iteration: &Iteration) -> Self {
        let mut steps: Vec<(Term, Term)> = Vec::new();
        let mut values: Vec<(Term, Term)> = Vec::new();
        for varying in iteration.unsolved() {
            if iteration.can_express(terms, varying.next) {
                steps.push((varying.symbol, without_wrap(terms, varying.symbol, varying.next)));
                values.push((varying.symbol, varying.entry));
            }
        }
        let mut states: Vec<Substitution> = Vec::new();
        for count in 0..=SAMPLES {
            values.push((iteration.counter, terms.number(count as i64)));
            let mut state = Substitution::new(std::mem::take(&mut values));
            steps.retain(|(symbol, next)| {
                let work_limit: u64 = terms.work + MAX_SAMPLE_WORK;
                values.push((*symbol, state.apply(terms, *next)));
                terms.work <= work_limit
            });
            states.push(state);
        }
        Self(states)
    }

    /// A term in the counter that agrees with `term` in the first iterations. Both may have the first bound symbol.
    pub(super) fn fit(&mut self, terms: &mut Terms, iteration: &Iteration, term: Term) -> Option<Term> {
        let values: Vec<Term> = self.0[..SAMPLES].iter_mut().map(|state| state.apply(terms, term)).collect();
        // Newton's formula: the sum of each difference times a binomial coefficient.
        let mut differences: Vec<Term> = values[IRREGULAR..].to_vec();
        let mut form: Term = Term::ZERO;
        let mut binomial: Term = Term::ONE;
        let mut order: i64 = 0;
        while differences.iter().any(|difference| *difference != Term::ZERO) {
            if differences.len() == 1 {
                return None;
            }
            let part: Term = terms.multiply(differences[0], binomial);
            form = terms.add(form, part);
            let share: Number = Number::ONE.over(&Number::from(order + 1));
            let offset: Number = &share * &Number::from(-(IRREGULAR as i64) - order);
            let factor: Term = terms.combination(&[(iteration.counter, share)], offset);
            binomial = terms.multiply(binomial, factor);
            differences = differences.windows(2).map(|pair| terms.subtract(pair[1], pair[0])).collect();
            order += 1;
        }
        for count in (0..IRREGULAR).rev() {
            let count_term: Term = terms.number(count as i64);
            if terms.replace(form, iteration.counter, count_term) != values[count] {
                let is_then: Term = terms.at_most(iteration.counter, count_term);
                form = terms.choice(is_then, values[count], form);
            }
        }
        let is_known = |symbol: &Term| {
            !iteration.is_unsolved(*symbol) && (iteration.knows(*symbol) || *symbol == iteration.bound[0])
        };
        terms.symbols_in(form).iter().all(is_known).then_some(form)
    }
}

/// `value` as it would be if it did not wrap around into the type of the variable `symbol`.
pub(super) fn without_wrap(terms: &mut Terms, symbol: Term, value: Term) -> Term {
    if terms.sort(symbol) != Sort::Int {
        return value;
    }
    let Some((lowest, highest)) = terms.limits(symbol) else { return value };
    let turn: Number = lowest - highest - Number::ONE;
    let mut polynomial = terms.polynomial(value);
    polynomial.monomials.retain(|(monomial, coefficient)| {
        *coefficient != turn || !matches!(terms.node(*monomial), Node::Floor(_))
    });
    terms.sum(polynomial)
}
