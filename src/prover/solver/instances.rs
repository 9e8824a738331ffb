//! Lemmas about arrays and other functions: equal arguments give equal results, and what holds of all
//! elements holds of those that the problem reads.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Literal;
use super::model::Model;
use super::problem::Problem;
use crate::number::Number;
use crate::prover::logic::{Combiner, Node, Sort, Term, Terms};

/// An instance can read new elements, which call for further instances. Such a chain ends at this length.
const MAX_GENERATION: u32 = 4;
const MAX_INSTANCES_IN_A_ROUND: usize = 24;

/// Lemmas against two applications of one function that differ though their arguments are equal.
pub(super) fn congruences(problem: &mut Problem<'_>, model: &mut Model) -> Vec<Term> {
    let terms: &mut Terms = problem.terms;
    let mut applications: FxHashMap<(Node, Vec<Option<Number>>), Term> = FxHashMap::default();
    let mut lemmas: Vec<Term> = Vec::new();
    for &atom in &problem.meanings {
        let function: Node = match terms.node(atom) {
            Node::Read(array, _) => Node::Read(*array, Term::ZERO),
            Node::Quotient(..) => Node::Quotient(Term::ZERO, Term::ZERO),
            Node::Power(_) => Node::Power(Term::ZERO),
            Node::Combined(operator, _) => Node::Combined(*operator, [].into()),
            _ => continue,
        };
        let values: Vec<Option<Number>> =
            arguments(terms, atom).into_iter().map(|part| model.number(terms, part)).collect();
        let first: Term = *applications.entry((function, values)).or_insert(atom);
        if model.number(terms, first) != model.number(terms, atom) {
            let pairs = arguments(terms, first).into_iter().zip(arguments(terms, atom));
            let premises: Vec<Term> = pairs.map(|(a, b)| terms.equal(a, b)).collect();
            let conclusion: Term = terms.equal(first, atom);
            lemmas.push(terms.implies(&premises, conclusion));
        }
    }
    lemmas
}

/// Lemmas that give a power or a bit operation its true value at its arguments' current ones.
pub(super) fn evaluations(problem: &mut Problem<'_>, model: &mut Model) -> Vec<Term> {
    let terms: &mut Terms = problem.terms;
    let mut lemmas: Vec<Term> = Vec::new();
    for &atom in &problem.meanings {
        if !matches!(
            terms.node(atom),
            Node::Power(_) | Node::Combined(Combiner::And | Combiner::Or | Combiner::Xor, _)
        ) {
            continue;
        }
        let mut premises: Vec<Term> = Vec::new();
        let exact: Term = terms.map_children(atom, |terms, argument| {
            let value: Number = model.number(terms, argument).unwrap_or_default().floor();
            let value: Term = terms.number(value);
            premises.push(terms.equal(argument, value));
            value
        });
        if terms.as_number(exact).cloned().is_some_and(|value| Some(value) != model.number(terms, atom)) {
            let conclusion: Term = terms.equal(atom, exact);
            lemmas.push(terms.implies(&premises, conclusion));
        }
    }
    lemmas
}

fn arguments(terms: &Terms, atom: Term) -> Vec<Term> {
    terms.node(atom).children().into_iter().filter(|child| terms.sort(*child) != Sort::Array).collect()
}

/// A read under a quantifier at the index `slope * bound + offset`, or a test of whether that is zero.
#[derive(Clone)]
struct Trigger {
    array: Option<Term>,
    slope: Number,
    offset: Term,
}

/// What `universal` says of one index. It must hold while `guard` does.
pub(super) struct Instance {
    pub(super) universal: Term,
    pub(super) guard: Literal,
    pub(super) body: Term,
}

#[derive(Default)]
pub(super) struct Instances {
    triggers: FxHashMap<Term, Vec<Trigger>>,
    made: FxHashSet<(Literal, Term)>,
    /// For each unknown, the length of the chain of instances that brought it in.
    generations: Vec<u32>,
    /// That of the unknowns which the last round's instances bring in.
    latest_generation: u32,
}

impl Instances {
    /// Instances that the model does not evidently satisfy.
    pub(super) fn missing(&mut self, problem: &mut Problem<'_>, model: &mut Model) -> Vec<Instance> {
        self.generations.resize(problem.meanings.len(), self.latest_generation);
        let mut found: Vec<Instance> = Vec::new();
        for generation in 0..MAX_GENERATION {
            let mut reads: Vec<(Term, Term)> = Vec::new();
            for (meaning, own) in problem.meanings.iter().zip(&self.generations) {
                if let Node::Read(array, index) = *problem.terms.node(*meaning)
                    && *own == generation
                {
                    reads.push((array, index));
                }
            }
            for &(universal, guard) in &problem.universals {
                if (generation == 0 || !reads.is_empty()) && problem.clauses.value(guard) == Some(true) {
                    self.instantiate(problem.terms, model, (universal, guard), &reads, &mut found);
                }
            }
            if !found.is_empty() {
                self.latest_generation = generation + 1;
                break;
            }
        }
        found
    }

    fn instantiate(
        &mut self,
        terms: &mut Terms,
        model: &mut Model,
        (universal, guard): (Term, Literal),
        reads: &[(Term, Term)],
        found: &mut Vec<Instance>,
    ) {
        let Node::ForAll(bound, body) = *terms.node(universal) else { return };
        for trigger in self.triggers.entry(universal).or_insert_with(|| triggers(terms, bound, body)) {
            let indices: Vec<Term> = match trigger.array {
                Some(wanted) => {
                    reads.iter().filter(|(array, _)| *array == wanted).map(|(_, index)| *index).collect()
                }
                None => vec![Term::ZERO],
            };
            for index in indices {
                if found.len() >= MAX_INSTANCES_IN_A_ROUND {
                    return;
                }
                let distance: Term = terms.subtract(index, trigger.offset);
                let value: Term = terms.floor_divide(distance, &trigger.slope);
                let instance: Term = terms.replace(body, bound, value);
                if model.truth(terms, instance) != Some(true) && self.made.insert((guard, instance)) {
                    found.push(Instance { universal, guard, body: instance });
                }
            }
        }
    }
}

fn triggers(terms: &mut Terms, bound: Term, body: Term) -> Vec<Trigger> {
    let mut triggers: Vec<Trigger> = Vec::new();
    for part in terms.find(&[body], |node| matches!(node, Node::Read(..) | Node::IsZero(_))) {
        let (array, index): (Option<Term>, Term) = match *terms.node(part) {
            Node::Read(array, index) => (Some(array), index),
            Node::IsZero(difference) => (None, difference),
            _ => continue,
        };
        let Some((slope, offset)) = terms.as_line(index, bound) else { continue };
        let Some(slope) = terms.as_number(slope).filter(|slope| !slope.is_zero()).cloned() else { continue };
        let inner: Vec<Term> = terms
            .symbols_in(offset)
            .iter()
            .copied()
            .filter(|symbol| !terms.mentions(body, *symbol))
            .collect();
        // Where an inner quantifier has a share in the index, this one can still tell the row of a matrix.
        if inner.is_empty() || slope > Number::ONE {
            let offset: Term =
                inner.into_iter().fold(offset, |offset, symbol| terms.replace(offset, symbol, Term::ZERO));
            triggers.push(Trigger { array, slope, offset });
        }
    }
    triggers
}
