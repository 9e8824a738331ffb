//! The commands of a script, sent on in pieces as they are written.

use std::fmt::{Display, Write};
use std::sync::mpsc::SyncSender;

use rustc_hash::FxHashMap;

use super::term::{Sort, Term, quoted};

const PIECE_BYTES: usize = 1 << 16;

/// Nobody takes the text any more.
pub(super) struct Closed;

pub(super) struct Script {
    text: String,
    sender: SyncSender<String>,
    queries: u64,
    /// How many fresh names are in scope.
    names: u64,
    /// How often each name has been wanted for a predicate.
    predicates: FxHashMap<String, u32>,
}

/// Where a scope began.
#[must_use]
pub(super) struct Scope {
    length: usize,
    /// Where its first command goes.
    inside: usize,
    queries: u64,
    names: u64,
}

impl Script {
    pub(super) fn new(sender: SyncSender<String>) -> Self {
        Self { text: String::new(), sender, queries: 0, names: 0, predicates: FxHashMap::default() }
    }

    pub(super) fn line(&mut self, line: impl Display) {
        _ = writeln!(self.text, "{line}");
    }

    pub(super) fn comment(&mut self, comment: impl Display) {
        self.line(format_args!("; {comment}"));
    }

    pub(super) fn heading(&mut self, heading: impl Display) {
        self.line(format_args!("\n; {heading}"));
    }

    pub(super) fn assert(&mut self, fact: &Term) {
        if !fact.is(true) {
            self.line(format_args!("(assert {fact})"));
        }
    }

    pub(super) fn declare(&mut self, symbol: &Term) {
        self.line(format_args!("(declare-const {symbol} {})", symbol.sort));
    }

    /// The name for a predicate: `wanted`, with a number if that is taken. Several points may have one
    /// position, as under a macro.
    pub(super) fn predicate_name(&mut self, wanted: &str) -> String {
        let count: &mut u32 = self.predicates.entry(quoted(wanted)).or_default();
        *count += 1;
        if *count == 1 { quoted(wanted) } else { quoted(&format!("{wanted}@{count}")) }
    }

    fn fresh_symbol(&mut self, stem: &str, sort: Sort) -> Term {
        self.names += 1;
        Term::symbol(&format!("{stem}~{}", self.names), sort)
    }

    /// A new constant, of which nothing is known.
    pub(super) fn arbitrary(&mut self, stem: &str, sort: Sort) -> Term {
        let symbol = self.fresh_symbol(stem, sort);
        self.declare(&symbol);
        symbol
    }

    /// A name for `term`, so that it can be used many times and written once.
    pub(super) fn share(&mut self, stem: &str, term: Term) -> Term {
        if term.is_atom() {
            return term;
        }
        let symbol = self.fresh_symbol(stem, term.sort);
        self.line(format_args!("(define-fun {symbol} () {} {term})", term.sort));
        symbol
    }

    /// Asks for a way to break `goal` under the assertions so far.
    pub(super) fn query(&mut self, goal: &Term, claim: impl Display) {
        self.queries += 1;
        let number = self.queries;
        self.comment(format_args!("query {number}: {claim}"));
        self.line(format_args!("(push 1) (assert {}) (check-sat) (pop 1)", goal.not()));
    }

    pub(super) fn open(&mut self, heading: &str) -> Scope {
        let length = self.text.len();
        self.heading(heading);
        self.line("(push 1)");
        Scope { length, inside: self.text.len(), queries: self.queries, names: self.names }
    }

    /// Asserts `fact` ahead of everything else in `scope`, which is the innermost.
    pub(super) fn assert_first(&mut self, scope: &Scope, fact: &Term) {
        let rest = self.text.split_off(scope.inside);
        self.assert(fact);
        self.text += &rest;
    }

    /// A scope without a query leaves no trace.
    pub(super) fn close(&mut self, scope: Scope) {
        self.names = scope.names;
        if self.queries == scope.queries { self.text.truncate(scope.length) } else { self.line("(pop 1)") }
    }

    /// No [`Scope`] may be open.
    pub(super) fn send_if_full(&mut self) -> Result<(), Closed> {
        if self.text.len() < PIECE_BYTES {
            return Ok(());
        }
        self.sender.send(std::mem::take(&mut self.text)).map_err(|_| Closed)
    }

    pub(super) fn finish(self) -> Result<(), Closed> {
        self.sender.send(self.text).map_err(|_| Closed)
    }
}
