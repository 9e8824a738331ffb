//! The queries for the checks that the prover closed: each step of its proofs, as it asked its own solver.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::script::{Closed, Script};
use super::term::{self, Term as Text};
use crate::analysis::Report;
use crate::number::Number;
use crate::program::Position;
use crate::prover::logic::{Combiner, Node, Sort, Symbol, Term, Terms};
use crate::prover::{self, Claim, Purpose, Theorem};

/// A longer text gets a name, so that a term that is used many times is written once.
const MAX_INLINE_LENGTH: usize = 72;

pub(super) fn certify(report: &Report, theorem: &Theorem, script: &mut Script) -> Result<(), Closed> {
    script.heading("==== Guessed invariants ====");
    script.line("(push 1)");
    let mut terms: Terms = theorem.terms.clone();
    let roots: Vec<Term> = theorem
        .claims
        .iter()
        .flat_map(|claim| claim.premises.iter().chain(claim.hints.iter()).chain([&claim.goal]))
        .copied()
        .collect();
    let mut bound: BTreeSet<Term> = BTreeSet::new();
    for quantifier in terms.find(&roots, |node| matches!(node, Node::ForAll(..))) {
        if let Node::ForAll(symbol, _) = terms.node(quantifier) {
            bound.insert(*symbol);
        }
    }
    let mut writer = Writer { terms, script, bound, texts: FxHashMap::default() };
    let mut written: BTreeSet<(&[Term], Term)> = BTreeSet::new();
    for claim in &theorem.claims {
        if written.insert((&claim.premises, claim.goal)) {
            writer.claim(claim, &describe(report, claim.purpose));
            writer.script.send_if_full()?;
        }
    }
    script.line("(pop 1)");
    Ok(())
}

fn describe(report: &Report, purpose: Purpose) -> String {
    let place = |offset: u32| {
        let Position { line, column } = report.source.position(offset);
        format!("{line}:{column}")
    };
    match purpose {
        Purpose::Simplification => "a case that later queries leave out cannot arise".to_owned(),
        Purpose::Initiation(head) => {
            format!("a fact holds on entering the loop at {}", place(report.program[head].offset))
        }
        Purpose::Preservation(head) => {
            format!("an iteration of the loop at {} keeps a fact", place(report.program[head].offset))
        }
        Purpose::Check(check) => format!("the check at {} passes", place(report.program[check].span.start)),
    }
}

struct Writer<'a> {
    terms: Terms,
    script: &'a mut Script,
    /// The symbols that some quantifier binds. A named term takes those that it has as parameters.
    bound: BTreeSet<Term>,
    texts: FxHashMap<Term, String>,
}

impl Writer<'_> {
    fn claim(&mut self, claim: &Claim, description: &str) {
        let roots: Vec<Term> = [&claim.premises[..], &claim.hints, &[claim.goal]].concat();
        let mut premises: Vec<Term> = claim.premises.to_vec();
        for atom in self.terms.find(&roots, |node| matches!(node, Node::Combined(..) | Node::Power(_))) {
            // These follow from the definitions, but only by an induction that solvers do not attempt.
            premises.extend(prover::axioms(&mut self.terms, atom));
        }
        let mut texts: Vec<String> = premises.into_iter().map(|premise| self.text(premise)).collect();
        let is_quantified: bool =
            !self.terms.find(&roots, |node| matches!(node, Node::ForAll(..))).is_empty();
        for atom in self.terms.find(&roots, |node| matches!(node, Node::Symbol(_) | Node::Read(..))) {
            texts.extend(self.limits(atom, is_quantified));
        }
        let hints: Vec<String> = claim.hints.iter().map(|hint| self.text(*hint)).collect();
        let goal: String = self.text(claim.goal);
        self.script.line("(push 1)");
        for text in texts {
            self.script.line(format_args!("(assert {text})"));
        }
        for hint in hints {
            self.script.line(format_args!("(assert {hint}) ; hint"));
        }
        self.script.query(&Text::apply(&goal, [], term::Sort::Bool), description);
        self.script.line("(pop 1)");
    }

    /// The range of a variable's type. Where no quantifier makes further reads, each read gets it alone.
    fn limits(&mut self, atom: Term, is_quantified: bool) -> Option<String> {
        let (lowest, highest) = self.terms.limits(atom)?.clone();
        let between = |text: &str| {
            format!("(<= {} {text} {})", literal(&lowest, Sort::Int), literal(&highest, Sort::Int))
        };
        let text: String = self.text(atom);
        match (self.terms.node(atom), self.terms.sort(atom)) {
            (_, Sort::Array) => is_quantified
                .then(|| format!("(forall ((k Int)) {})", between(&format!("(select {text} k)")))),
            (Node::Read(..), _) if is_quantified => None,
            _ => Some(between(&text)),
        }
    }

    fn text(&mut self, term: Term) -> String {
        if let Some(text) = self.texts.get(&term) {
            return text.clone();
        }
        let mut text: String = self.spell(term);
        if text.len() > MAX_INLINE_LENGTH {
            text = self.define(term, &text);
        }
        self.texts.insert(term, text.clone());
        text
    }

    /// Gives `body` a name, and returns the use of that name.
    fn define(&mut self, term: Term, body: &str) -> String {
        let symbols: Vec<Term> = self
            .terms
            .symbols_in(term)
            .iter()
            .copied()
            .filter(|symbol| self.bound.contains(symbol))
            .collect();
        let arguments: Vec<String> = symbols.into_iter().map(|symbol| self.text(symbol)).collect();
        let parameters: Vec<String> = arguments.iter().map(|argument| format!("({argument} Int)")).collect();
        let (name, sort): (String, Sort) = (format!("term.{}", term.index()), self.terms.sort(term));
        self.script.line(format_args!("(define-fun {name} ({}) {sort:?} {body})", parameters.join(" ")));
        if arguments.is_empty() { name } else { format!("({name} {})", arguments.join(" ")) }
    }

    /// The text of a number, as one of `sort`.
    fn text_as(&mut self, term: Term, sort: Sort) -> String {
        let text: String = self.text(term);
        if sort == Sort::Real && self.terms.sort(term) == Sort::Int {
            format!("(to_real {text})")
        } else {
            text
        }
    }

    fn apply(&mut self, operator: &str, operands: &[Term], sort: Sort) -> String {
        let texts: Vec<String> = operands.iter().map(|operand| self.text_as(*operand, sort)).collect();
        format!("({operator} {})", texts.join(" "))
    }

    fn spell(&mut self, term: Term) -> String {
        let sort: Sort = self.terms.sort(term);
        match self.terms.node(term).clone() {
            Node::Symbol(_) => self.declare(term),
            Node::Sum(monomials, constant) => self.sum(&monomials, &constant, sort),
            Node::Product(factors) => self.apply("*", &factors, sort),
            Node::Choice(condition, then, otherwise) => {
                self.apply("ite", &[condition, then, otherwise], sort)
            }
            Node::Read(array, index) => self.apply("select", &[array, index], Sort::Int),
            Node::Floor(inner) => self.floor(inner),
            Node::Quotient(dividend, divisor) => self.apply("quotient", &[dividend, divisor], sort),
            Node::Ratio(dividend, divisor) => self.apply("/", &[dividend, divisor], sort),
            Node::Power(exponent) => self.apply("shift.left 1", &[exponent], sort),
            Node::Combined(operator, operands) => self.combined(operator, &operands),
            Node::AtMostZero(difference) => self.comparison("<=", difference),
            Node::BelowZero(difference) => self.comparison("<", difference),
            Node::IsZero(difference) => self.comparison("=", difference),
            Node::Not(inner) => self.apply("not", &[inner], sort),
            Node::All(parts) if parts.is_empty() => "true".to_owned(),
            Node::All(parts) => self.apply("and", &parts, sort),
            Node::ForAll(symbol, body) => {
                format!("(forall (({} Int)) {})", self.text(symbol), self.text(body))
            }
            Node::Write(..) | Node::Table(..) => {
                unreachable!("a read looks through these, so no condition has them")
            }
        }
    }

    fn declare(&mut self, term: Term) -> String {
        let symbol: &Symbol = self.terms.as_symbol(term).expect("only a symbol is declared");
        let name: String = term::quoted(&format!("${}@{}", symbol.name, term.index()));
        let number: &str = if symbol.is_integer { "Int" } else { "Real" };
        let sort: String = if symbol.is_array { format!("(Array Int {number})") } else { number.to_owned() };
        self.script.line(format_args!("(declare-const {name} {sort})"));
        name
    }

    fn sum(&mut self, monomials: &[(Term, Number)], constant: &Number, sort: Sort) -> String {
        let mut parts: Vec<String> = Vec::new();
        for (monomial, coefficient) in monomials {
            let text: String = self.text_as(*monomial, sort);
            parts.push(if *coefficient == Number::ONE {
                text
            } else {
                format!("(* {} {text})", literal(coefficient, sort))
            });
        }
        if parts.is_empty() || !constant.is_zero() {
            parts.push(literal(constant, sort));
        }
        if let [only] = &parts[..] { only.clone() } else { format!("(+ {})", parts.join(" ")) }
    }

    fn comparison(&mut self, relation: &str, difference: Term) -> String {
        format!(
            "({relation} {} {})",
            self.text(difference),
            literal(&Number::ZERO, self.terms.sort(difference))
        )
    }

    /// Solvers do far better with `div` than with a detour through the reals.
    fn floor(&mut self, inner: Term) -> String {
        let polynomial = self.terms.polynomial(inner);
        if !self.terms.has_integer_monomials(&polynomial) {
            return self.apply("to_int", &[inner], Sort::Real);
        }
        let divisor: Number = polynomial.content().gcd(&polynomial.constant).denominator();
        let operands: [Term; 2] = [self.terms.scale(inner, divisor.clone()), self.terms.number(divisor)];
        self.apply("div", &operands, Sort::Int)
    }

    fn combined(&mut self, operator: Combiner, operands: &[Term]) -> String {
        let mut text: String = self.text(operands[0]);
        for operand in &operands[1..] {
            let combined: &str = match operator {
                Combiner::Max => "(ite (< a b) b a)",
                Combiner::And => "(bit.and a b)",
                Combiner::Or => "(- (+ a b) (bit.and a b))",
                Combiner::Xor => "(- (+ a b) (* 2 (bit.and a b)))",
            };
            text = format!("(let ((a {text}) (b {})) {combined})", self.text(*operand));
        }
        text
    }
}

fn literal(value: &Number, sort: Sort) -> String {
    Text::number(value, if sort == Sort::Int { term::Sort::Int } else { term::Sort::Real }).to_string()
}
