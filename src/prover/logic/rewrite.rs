//! Looking inside terms, and replacing their parts.

use rustc_hash::{FxHashMap, FxHashSet};

use super::store::{Node, Term, Terms};
use crate::number::Number;

/// Replaces some symbols or atoms, all at once. It remembers what it has rewritten.
#[derive(Debug, Clone, Default)]
pub(crate) struct Substitution {
    pairs: Vec<(Term, Term)>,
    rewritten: FxHashMap<Term, Term>,
}

impl Substitution {
    /// Each pair is an old term and a new one.
    pub(crate) fn new(pairs: Vec<(Term, Term)>) -> Self {
        Self { rewritten: pairs.iter().copied().collect(), pairs }
    }

    pub(crate) fn apply(&mut self, terms: &mut Terms, term: Term) -> Term {
        if let Some(known) = self.rewritten.get(&term) {
            return *known;
        }
        terms.work += 2;
        let rewritten: Term = match *terms.node(term) {
            Node::ForAll(bound, body) => {
                let (bound, body): (Term, Term) = self.apply_under(terms, bound, body);
                terms.for_all(bound, body)
            }
            Node::Table(bound, body) => {
                let (bound, body): (Term, Term) = self.apply_under(terms, bound, body);
                terms.table(bound, body)
            }
            _ => terms.map_children(term, |terms, child| self.apply(terms, child)),
        };
        self.rewritten.insert(term, rewritten);
        rewritten
    }

    /// A bound symbol is renamed where it would be replaced, or would capture a part of a replacement.
    fn apply_under(&mut self, terms: &mut Terms, bound: Term, body: Term) -> (Term, Term) {
        if !self.pairs.iter().any(|(old, new)| terms.mentions(*old, bound) || terms.mentions(*new, bound)) {
            return (bound, self.apply(terms, body));
        }
        let renamed: Term = terms.fresh_integer("k");
        let body: Term = terms.replace(body, bound, renamed);
        (renamed, self.apply(terms, body))
    }
}

impl Terms {
    pub(crate) fn replace(&mut self, term: Term, symbol: Term, by: Term) -> Term {
        if symbol == by || !self.mentions(term, symbol) {
            return term;
        }
        Substitution::new(vec![(symbol, by)]).apply(self, term)
    }

    /// Builds `term` again from what `change` makes of its children.
    pub(crate) fn map_children(
        &mut self,
        term: Term,
        mut change: impl FnMut(&mut Self, Term) -> Term,
    ) -> Term {
        let old = self.node(term).children();
        let new: Vec<Term> = old.iter().map(|child| change(self, *child)).collect();
        self.with_children(term, &new)
    }

    /// `term` with these in place of its [`Node::children`].
    pub(crate) fn with_children(&mut self, term: Term, new: &[Term]) -> Term {
        if *self.node(term).children() == *new {
            return term;
        }
        match self.node(term).clone() {
            Node::Symbol(_) => term,
            Node::Sum(monomials, constant) => {
                let coefficients = monomials.iter().map(|(_, coefficient)| coefficient.clone());
                let parts: Vec<(Term, Number)> = new.iter().copied().zip(coefficients).collect();
                self.combination(&parts, constant)
            }
            Node::Product(_) => {
                new[1..].iter().fold(new[0], |product, factor| self.multiply(product, *factor))
            }
            Node::Choice(..) => self.choice(new[0], new[1], new[2]),
            Node::Read(..) => self.read(new[0], new[1]),
            Node::Floor(_) => self.floor(new[0]),
            Node::Quotient(..) => self.quotient(new[0], new[1]),
            Node::Ratio(..) => self.ratio(new[0], new[1]),
            Node::Power(_) => self.power(new[0]),
            Node::Combined(operator, _) => self.combine(operator, new),
            Node::AtMostZero(_) => self.at_most(new[0], Term::ZERO),
            Node::BelowZero(_) => self.less(new[0], Term::ZERO),
            Node::IsZero(_) => self.equal(new[0], Term::ZERO),
            Node::Not(_) => self.not(new[0]),
            Node::All(_) => self.all(new),
            Node::ForAll(bound, _) => self.for_all(bound, new[0]),
            Node::Write(..) => self.write(new[0], new[1], new[2]),
            Node::Table(bound, _) => self.table(bound, new[0]),
        }
    }

    /// The terms within `roots` whose nodes are `wanted`, each once, outer ones first.
    pub(crate) fn find(&mut self, roots: &[Term], wanted: impl Fn(&Node) -> bool) -> Vec<Term> {
        let mut seen: FxHashSet<Term> = FxHashSet::default();
        let mut pending: Vec<Term> = roots.iter().rev().copied().collect();
        let mut found: Vec<Term> = Vec::new();
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            if wanted(self.node(term)) {
                found.push(term);
            }
            pending.extend(self.node(term).children().into_iter().rev());
        }
        self.work += seen.len() as u64;
        found
    }

    /// The array and the index of each read within `roots`.
    pub(crate) fn reads_in(&mut self, roots: &[Term]) -> Vec<(Term, Term)> {
        let mut reads: Vec<(Term, Term)> = Vec::new();
        for read in self.find(roots, |node| matches!(node, Node::Read(..))) {
            if let Node::Read(array, index) = *self.node(read) {
                reads.push((array, index));
            }
        }
        reads
    }

    /// Whether a product or a quotient of unknowns occurs in `term`.
    pub(crate) fn is_nonlinear(&mut self, term: Term) -> bool {
        !self
            .find(&[term], |node| matches!(node, Node::Product(_) | Node::Quotient(..) | Node::Ratio(..)))
            .is_empty()
    }
}
