//! The table of terms.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::number::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Term(u32);

impl Term {
    pub(crate) const TRUE: Self = Self(0);
    pub(crate) const FALSE: Self = Self(1);
    pub(crate) const ZERO: Self = Self(2);
    pub(crate) const ONE: Self = Self(3);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn truth(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    /// A number that is whole by its form. `n * (n + 1) / 2` is a `Real`.
    Int,
    Real,
    /// A number for every integer. Lengths are kept apart.
    Array,
}

/// An operator whose operands can be reordered and regrouped freely.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Combiner {
    And,
    Or,
    Xor,
    Max,
}

/// The least and the greatest value.
pub(crate) type Limits = (Number, Number);

/// An unknown number or array.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    /// Only for people to read; two symbols may share it.
    pub(crate) name: String,
    pub(crate) is_array: bool,
    /// Whether it, or each element, is an integer.
    pub(crate) is_integer: bool,
    /// Where it, or each element, lies.
    pub(crate) limits: Option<Limits>,
}

/// Every number but a `Sum` is a *monomial*, and every monomial but a `Product` is an *atom*.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Symbol(u32),
    /// Sorted monomials with their coefficients, and a constant. It is never just one monomial.
    Sum(Arc<[(Term, Number)]>, Number),
    /// Sorted factors. They are atoms, unless multiplying out would have taken too much room.
    Product(Arc<[Term]>),
    /// `condition ? a : b`, of numbers or of arrays.
    Choice(Term, Term, Term),
    /// An element of an array that is a symbol.
    Read(Term, Term),
    Floor(Term),
    /// Of integers, truncated toward zero. Nothing is known of a division by zero.
    Quotient(Term, Term),
    Ratio(Term, Term),
    /// Two to this power. Nothing is known of a negative exponent.
    Power(Term),
    /// Of two or more sorted integers.
    Combined(Combiner, Arc<[Term]>),
    /// `term <= 0`
    AtMostZero(Term),
    /// `term < 0`, of a real.
    BelowZero(Term),
    IsZero(Term),
    Not(Term),
    /// Sorted conjuncts.
    All(Arc<[Term]>),
    /// The body holds for every integer in place of the symbol.
    ForAll(Term, Term),
    /// An array, an index, and the new element there.
    Write(Term, Term, Term),
    /// The array whose element at each index is the body, with that index in place of the symbol.
    Table(Term, Term),
}

impl Node {
    pub(crate) fn children(&self) -> SmallVec<[Term; 4]> {
        match self {
            Self::Symbol(_) => SmallVec::new(),
            Self::Sum(monomials, _) => monomials.iter().map(|(monomial, _)| *monomial).collect(),
            Self::Product(parts) | Self::Combined(_, parts) | Self::All(parts) => {
                parts.iter().copied().collect()
            }
            Self::Choice(a, b, c) | Self::Write(a, b, c) => smallvec![*a, *b, *c],
            Self::Read(a, b) | Self::Quotient(a, b) | Self::Ratio(a, b) => smallvec![*a, *b],
            Self::ForAll(_, a) | Self::Table(_, a) | Self::Floor(a) | Self::Power(a) | Self::Not(a) => {
                smallvec![*a]
            }
            Self::AtMostZero(a) | Self::BelowZero(a) | Self::IsZero(a) => smallvec![*a],
        }
    }
}

/// What storing or finding one term costs, in the units of [`Terms::work`].
const TERM_WORK: u64 = 4;

#[derive(Debug, Clone)]
pub(crate) struct Terms {
    nodes: Vec<(Node, Sort)>,
    positions: FxHashMap<Node, Term>,
    symbols: Vec<Symbol>,
    mentioned: FxHashMap<Term, Arc<[Term]>>,
    witnesses: FxHashMap<Term, Term>,
    /// For each symbol that stands for running totals, the array that they are of.
    pub(super) totalled: BTreeMap<Term, Term>,
    pub(super) reads: FxHashMap<(Term, Term), Term>,
    /// The steps taken with these terms so far, the solver's included. Budgets count it in place of time.
    pub(crate) work: u64,
}

impl Terms {
    pub(crate) fn new() -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            positions: FxHashMap::default(),
            symbols: Vec::new(),
            mentioned: FxHashMap::default(),
            witnesses: FxHashMap::default(),
            totalled: BTreeMap::new(),
            reads: FxHashMap::default(),
            work: 0,
        };
        terms.intern(Node::All(Arc::new([])), Sort::Bool);
        terms.intern(Node::Not(Term::TRUE), Sort::Bool);
        terms.number(Number::ZERO);
        terms.number(Number::ONE);
        terms
    }

    pub(super) fn intern(&mut self, node: Node, sort: Sort) -> Term {
        self.work += TERM_WORK;
        if let Some(term) = self.positions.get(&node) {
            return *term;
        }
        let term = Term(self.nodes.len() as u32);
        self.nodes.push((node.clone(), sort));
        self.positions.insert(node, term);
        term
    }

    pub(crate) fn node(&self, term: Term) -> &Node {
        &self.nodes[term.index()].0
    }

    pub(crate) fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].1
    }

    pub(crate) fn number(&mut self, value: impl Into<Number>) -> Term {
        let value: Number = value.into();
        let sort: Sort = if value.is_integer() { Sort::Int } else { Sort::Real };
        self.intern(Node::Sum(Arc::new([]), value), sort)
    }

    pub(crate) fn as_number(&self, term: Term) -> Option<&Number> {
        match self.node(term) {
            Node::Sum(monomials, constant) if monomials.is_empty() => Some(constant),
            _ => None,
        }
    }

    /// A symbol that differs from all before it.
    pub(crate) fn fresh(&mut self, symbol: Symbol) -> Term {
        let sort: Sort = match (symbol.is_array, symbol.is_integer) {
            (true, _) => Sort::Array,
            (false, true) => Sort::Int,
            (false, false) => Sort::Real,
        };
        self.symbols.push(symbol);
        self.intern(Node::Symbol(self.symbols.len() as u32 - 1), sort)
    }

    pub(crate) fn fresh_integer(&mut self, name: &str) -> Term {
        self.fresh(Symbol { name: name.to_owned(), is_array: false, is_integer: true, limits: None })
    }

    /// A free symbol to stand for a bound one. It is the same each time, so it must not get into a proof.
    pub(crate) fn witness(&mut self, bound: Term) -> Term {
        if let Some(witness) = self.witnesses.get(&bound) {
            return *witness;
        }
        let witness: Term = self.fresh_integer("witness");
        self.witnesses.insert(bound, witness);
        witness
    }

    pub(crate) fn as_symbol(&self, term: Term) -> Option<&Symbol> {
        match self.node(term) {
            Node::Symbol(position) => Some(&self.symbols[*position as usize]),
            _ => None,
        }
    }

    /// The limits that a symbol, or an element of one, was made with.
    pub(crate) fn limits(&self, atom: Term) -> Option<&Limits> {
        let symbol: Term = if let Node::Read(array, _) = self.node(atom) { *array } else { atom };
        self.as_symbol(symbol)?.limits.as_ref()
    }

    /// The free symbols of `term`, sorted.
    pub(crate) fn symbols_in(&mut self, term: Term) -> Arc<[Term]> {
        if let Some(symbols) = self.mentioned.get(&term) {
            return symbols.clone();
        }
        let node: Node = self.node(term).clone();
        let mut symbols: Vec<Term> = Vec::new();
        for child in node.children() {
            symbols.extend(self.symbols_in(child).iter());
        }
        match node {
            Node::Symbol(_) => symbols.push(term),
            Node::ForAll(bound, _) | Node::Table(bound, _) => symbols.retain(|symbol| *symbol != bound),
            _ => {}
        }
        self.work += 1 + symbols.len() as u64 / 4;
        symbols.sort_unstable();
        symbols.dedup();
        let symbols: Arc<[Term]> = symbols.into();
        self.mentioned.insert(term, symbols.clone());
        symbols
    }

    pub(crate) fn mentions(&mut self, term: Term, symbol: Term) -> bool {
        self.symbols_in(term).binary_search(&symbol).is_ok()
    }
}
