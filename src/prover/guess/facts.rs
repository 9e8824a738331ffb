//! Guesses at what holds of the variables and arrays that have no closed form.

use super::iteration::{Iteration, Varying};
use super::polynomials::Equations;
use super::sums::regular_sum;
use super::tables::Footprint;
use super::wishes::Wish;
use crate::number::Number;
use crate::prover::logic::{Node, Sort, Substitution, Term, Terms};

/// Each kind of guess gives at most this many.
const MAX_OF_A_KIND: usize = 32;
/// Pairs of numbers are compared only if there are this few.
const MAX_COMPARED: usize = 4;
/// A step is split into this many cases at most.
const MAX_CASES: usize = 8;

#[derive(Debug, Clone, Copy)]
pub(in crate::prover) struct Candidate {
    pub(in crate::prover) condition: Term,
    /// Whether a check asks for it, so that it is worth wishing for what it needs in turn.
    pub(in crate::prover) is_wished: bool,
}

/// What guides the guesses from outside the loop.
#[derive(Clone, Copy)]
pub(in crate::prover) struct Guides<'a> {
    pub(in crate::prover) wishes: &'a [Wish],
    pub(in crate::prover) equations: Option<&'a Equations>,
}

/// Without `guides`, only the cheapest guesses are made. `values` are those of the function's symbols.
pub(in crate::prover) fn facts(
    terms: &mut Terms,
    iteration: &Iteration,
    guides: Option<Guides<'_>>,
    values: &[Term],
) -> Vec<Candidate> {
    let mut kinds: Vec<(Vec<Term>, bool)> =
        vec![(past_iterations(terms, iteration), false), (untouched(terms, iteration), false)];
    if let Some(guides) = guides {
        kinds.push((goals(terms, iteration), false));
        kinds.push((growth(terms, iteration), false));
        kinds.push((past_tests(terms, iteration), false));
        if let Some(equations) = guides.equations {
            kinds.push((equations.at(terms, iteration.head, values), false));
        }
        for wish in guides.wishes {
            kinds.push((wish.invariants(terms, iteration), true));
        }
    }
    let mut candidates: Vec<Candidate> = Vec::new();
    for (conditions, is_wished) in kinds {
        for condition in
            conditions.into_iter().filter(|condition| *condition != Term::TRUE).take(MAX_OF_A_KIND)
        {
            match candidates.iter_mut().find(|candidate| candidate.condition == condition) {
                Some(known) => known.is_wished |= is_wished,
                None => candidates.push(Candidate { condition, is_wished }),
            }
        }
    }
    candidates
}

/// Every iteration so far came round again, and so satisfied what that takes.
fn past_iterations(terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
    let is_first: Term = terms.at_most(iteration.counter, Term::ZERO);
    let previous: Term = terms.offset(iteration.counter, -1);
    let mut facts: Vec<Term> = Vec::new();
    for &condition in &iteration.passed {
        if !iteration.is_closed(terms, condition) {
            continue;
        }
        let reads: Vec<(Term, Term)> = terms.reads_in(&[condition]);
        if reads.iter().any(|(_, index)| terms.mentions(*index, iteration.counter)) {
            facts.push(iteration.held_so_far(terms, condition));
        }
        if !iteration.branches.contains(&condition) {
            continue;
        }
        let last_time: Term = terms.replace(condition, iteration.counter, previous);
        facts.push(terms.any(&[is_first, last_time]));
        // A loop that waits for an equality has not yet passed it.
        if let Node::Not(inner) = *terms.node(condition)
            && let Node::IsZero(difference) = *terms.node(inner)
        {
            let at_first: Term = terms.replace(difference, iteration.counter, Term::ZERO);
            for sign in [1, -1] {
                let [start, now]: [Term; 2] = [at_first, difference].map(|term| {
                    let signed: Term = terms.scale(term, sign);
                    terms.at_most(signed, Term::ZERO)
                });
                facts.push(terms.implies(&[start], now));
            }
        }
    }
    facts
}

/// An array keeps the elements that the loop has not come to.
fn untouched(terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
    let index: Term = iteration.bound[0];
    let mut facts: Vec<Term> = Vec::new();
    for array in iteration.unsolved() {
        if terms.sort(array.symbol) != Sort::Array {
            continue;
        }
        let Some(footprint) = Footprint::of(terms, iteration, array) else { continue };
        let mut cases: Vec<Term> = footprint.fixed.iter().map(|fixed| terms.equal(index, *fixed)).collect();
        cases.extend(footprint.sweeps.iter().map(|sweep| sweep.has_passed(terms, index, iteration.counter)));
        let (now, before): (Term, Term) = (terms.read(array.symbol, index), terms.read(array.entry, index));
        cases.push(terms.equal(now, before));
        let each: Term = terms.any(&cases);
        facts.push(terms.for_all(index, each));
    }
    facts
}

/// What a check in the body needs may hold at the head. That is how a user's `invariant` is taken up.
fn goals(terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
    let mut facts: Vec<Term> =
        iteration.asserted.iter().flat_map(|condition| terms.conjuncts(*condition)).collect();
    for (branches, goal) in &iteration.goals {
        let guards: Vec<Term> =
            branches.iter().copied().filter(|branch| iteration.can_express(terms, *branch)).collect();
        for part in terms.conjuncts(*goal) {
            let guarded: Term = terms.implies(&guards, part);
            for fact in [part, guarded] {
                if iteration.can_express(terms, fact)
                    && !iteration.is_rigid(terms, fact)
                    && !facts.contains(&fact)
                {
                    facts.push(fact);
                }
            }
        }
    }
    facts
}

/// A number without a closed form: at the head, on entry, and after an iteration.
#[derive(Clone, Copy)]
struct Quantity {
    now: Term,
    entry: Term,
    next: Term,
}

/// The variables that the body reads or leaves for later, and the elements that it writes again and again.
fn quantities(terms: &mut Terms, iteration: &Iteration) -> Vec<Quantity> {
    let mut quantities: Vec<Quantity> = Vec::new();
    for varying in iteration.unsolved() {
        let Varying { symbol, entry, next, .. } = *varying;
        if terms.sort(symbol) == Sort::Array {
            for index in
                Footprint::of(terms, iteration, varying).map_or_else(Vec::new, |footprint| footprint.fixed)
            {
                let [now, entry, next]: [Term; 3] =
                    [symbol, entry, next].map(|array| terms.read(array, index));
                quantities.push(Quantity { now, entry, next });
            }
        } else if !varying.is_temporary || terms.mentions(next, symbol) {
            quantities.push(Quantity { now: symbol, entry, next });
        }
    }
    quantities
}

/// The values that `term` has in the cases of its choices.
fn cases(terms: &mut Terms, term: Term) -> Vec<Term> {
    let mut pending: Vec<Term> = vec![term];
    let mut cases: Vec<Term> = Vec::new();
    for _ in 0..4 * MAX_CASES {
        let Some(case) = pending.pop() else { break };
        let monomials: Vec<(Term, Number)> = terms.polynomial(case).monomials;
        let choice = monomials.into_iter().find_map(|(monomial, _)| match *terms.node(monomial) {
            Node::Choice(_, then, otherwise) => Some((monomial, [then, otherwise])),
            _ => None,
        });
        match choice {
            Some((choice, sides)) => {
                pending.extend(sides.map(|side| Substitution::new(vec![(choice, side)]).apply(terms, case)))
            }
            None if cases.contains(&case) => {}
            None => cases.push(case),
        }
    }
    cases.truncate(MAX_CASES);
    cases
}

/// A number stays on one side of where it started, of another number, or of where one kind of step alone
/// would have taken it.
fn growth(terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
    let quantities: Vec<Quantity> = quantities(terms, iteration);
    let is_first: Term = terms.at_most(iteration.counter, Term::ZERO);
    let mut facts: Vec<Term> = Vec::new();
    for (position, quantity) in quantities.iter().enumerate() {
        let mut limits: Vec<Term> = vec![quantity.entry];
        let mut distances: Vec<Term> = Vec::new();
        let mut resets: Vec<Term> = Vec::new();
        for value in cases(terms, quantity.next) {
            let step: Term = terms.subtract(value, quantity.now);
            if iteration.is_rigid(terms, value) {
                resets.push(value);
            } else if iteration.is_closed(terms, step) && terms.reads_in(&[step]).is_empty() {
                distances.extend(regular_sum(terms, iteration.counter, step));
            }
        }
        limits.extend(distances.iter().map(|distance| terms.add(quantity.entry, *distance)));
        if quantities.len() <= MAX_COMPARED {
            limits.extend(quantities[..position].iter().map(|other| other.now));
        }
        for limit in limits {
            facts.extend([terms.at_most(quantity.now, limit), terms.at_most(limit, quantity.now)]);
        }
        // The first iteration may be the one that gives the number its start.
        if let [start] = resets[..] {
            for distance in distances {
                let limit: Term = terms.add(start, distance);
                for side in [terms.at_most(quantity.now, limit), terms.at_most(limit, quantity.now)] {
                    facts.push(terms.any(&[is_first, side]));
                }
            }
        }
    }
    facts
}

/// How the elements that were tested so far stand: to the current maximum, say, or while a flag is unchanged.
fn past_tests(terms: &mut Terms, iteration: &Iteration) -> Vec<Term> {
    let mut facts: Vec<Term> = Vec::new();
    for Quantity { now, entry, next } in quantities(terms, iteration) {
        let is_unchanged: Term = terms.equal(now, entry);
        for choice in terms.find(&[next], |node| matches!(node, Node::Choice(..))).into_iter().take(MAX_CASES)
        {
            let Node::Choice(test, ..) = *terms.node(choice) else { continue };
            let reads: Vec<(Term, Term)> = terms.reads_in(&[test]);
            if !iteration.can_express(terms, test)
                || !reads.iter().any(|(_, index)| terms.mentions(*index, iteration.counter))
            {
                continue;
            }
            let is_on_itself: bool = terms.mentions(test, now);
            let outcomes: Vec<Term> = match *terms.node(test) {
                Node::AtMostZero(difference) | Node::BelowZero(difference) if is_on_itself => {
                    let mut polynomial = terms.polynomial(difference);
                    polynomial.constant = Number::ZERO;
                    let difference: Term = terms.sum(polynomial);
                    vec![terms.at_most(difference, Term::ZERO), terms.at_most(Term::ZERO, difference)]
                }
                _ => vec![test, terms.not(test)],
            };
            for outcome in outcomes {
                let always: Term = iteration.held_so_far(terms, outcome);
                facts.push(if is_on_itself { always } else { terms.implies(&[is_unchanged], always) });
            }
        }
    }
    facts
}
