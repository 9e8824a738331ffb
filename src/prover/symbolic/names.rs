//! The symbols that stand for arbitrary values.
//!
//! A loop's body is executed many times over while its invariants are sought, and the program more than
//! once. The same place gets the same symbol each time, so that guesses and answers carry over.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{CondId, ExprId, FunctionId, PointId, SymbolId};
use crate::prover::logic::{Symbol, Term, Terms};

/// Where an arbitrary value comes from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Variable(FunctionId, SymbolId),
    Length(FunctionId, SymbolId),
    Result(FunctionId),
    Expr(ExprId),
    Cond(CondId),
    /// The number of iterations that the loop with this head has finished.
    Counter(PointId),
    /// A quantified index in that loop's invariants.
    Index(PointId),
}

/// One execution of the whole program, or of a loop's body.
#[derive(Default)]
struct Scope {
    counter: Option<Term>,
    occurrences: FxHashMap<Origin, u32>,
}

#[derive(Default)]
pub(in crate::prover) struct Names {
    /// Each is filed under the counter of the scope, the origin, how often that came up before, and whether it is an array.
    symbols: FxHashMap<(Option<Term>, Origin, u32, bool), Term>,
    scopes: Vec<Scope>,
    /// The symbols of the execution so far, in order.
    pub(super) in_use: Vec<Term>,
    /// For an array of choices, the counter that is its index.
    pub(super) streams: FxHashMap<Term, Term>,
    pub(in crate::prover) counters: FxHashSet<Term>,
}

impl Names {
    pub(super) fn restart(&mut self) {
        self.scopes = vec![Scope::default()];
        self.in_use.clear();
    }

    pub(super) fn enter_body(&mut self, counter: Term) {
        self.scopes.push(Scope { counter: Some(counter), occurrences: FxHashMap::default() });
    }

    pub(super) fn leave_body(&mut self) {
        self.scopes.pop();
    }

    /// The counter of the innermost loop whose body stands for all its iterations.
    pub(super) fn counter(&self) -> Option<Term> {
        self.scopes.last().and_then(|scope| scope.counter)
    }

    /// A symbol that is not in use. One origin always comes with the same type and limits.
    pub(super) fn symbol(&mut self, terms: &mut Terms, origin: Origin, symbol: Symbol) -> Term {
        let scope: &mut Scope = self.scopes.last_mut().expect("`restart` opens the outermost scope");
        let occurrence: &mut u32 = scope.occurrences.entry(origin).or_default();
        *occurrence += 1;
        let key = (scope.counter, origin, *occurrence, symbol.is_array);
        let term: Term = *self.symbols.entry(key).or_insert_with(|| terms.fresh(symbol));
        self.in_use.push(term);
        term
    }

    /// An arbitrary value. Within a loop, a number is the element of an arbitrary array at the loop's counter.
    /// That is just as arbitrary, and it lets an invariant speak of what earlier iterations chose.
    pub(super) fn arbitrary(&mut self, terms: &mut Terms, origin: Origin, symbol: Symbol) -> Term {
        let counter: Term = match self.counter() {
            Some(counter) if !symbol.is_array => counter,
            _ => return self.symbol(terms, origin, symbol),
        };
        let stream: Term = self.symbol(terms, origin, Symbol { is_array: true, ..symbol });
        self.streams.insert(stream, counter);
        terms.read(stream, counter)
    }
}
