//! Writes a condition as a person would, in While or in ACSL.

use super::logic::{Node, Polynomial, Term, Terms};
use crate::number::Number;
use crate::program::{Function, SymbolId};

/// The names for quantified indices. The first that the function does not use is taken.
const INDEX_NAMES: [&str; 8] = ["k", "j", "m", "t", "k1", "k2", "k3", "k4"];
/// A longer fact would tell a reader nothing.
const MAX_LENGTH: usize = 160;
const MAX_BITS: u64 = 30;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    While,
    Acsl,
}

/// Each method gives `None` for a term that has an unnamed symbol, or an operator that readers would not thank us for.
pub(super) struct Wording<'a> {
    terms: &'a mut Terms,
    function: &'a Function,
    names: &'a [(Term, SymbolId)],
    notation: Notation,
    /// The quantified indices in scope.
    bound: Vec<(Term, &'static str)>,
}

impl<'a> Wording<'a> {
    pub(super) fn new(
        terms: &'a mut Terms,
        function: &'a Function,
        names: &'a [(Term, SymbolId)],
        notation: Notation,
    ) -> Self {
        Self { terms, function, names, notation, bound: Vec::new() }
    }

    pub(super) fn fact(&mut self, condition: Term) -> Option<String> {
        self.operand(condition).filter(|text| text.len() <= MAX_LENGTH)
    }

    /// A condition that can stand beside `&&` or `||`.
    fn operand(&mut self, condition: Term) -> Option<String> {
        match self.terms.node(condition).clone() {
            Node::AtMostZero(difference) => self.inequality(difference),
            Node::BelowZero(difference) => self.comparison(self.terms.polynomial(difference), "<"),
            Node::IsZero(difference) => self.comparison(self.terms.polynomial(difference), "=="),
            Node::All(parts) if !parts.is_empty() => Some(format!("({})", self.joined(&parts, " && ")?)),
            Node::ForAll(index, body) => self.for_all(index, body),
            Node::Not(inner) => match *self.terms.node(inner) {
                Node::IsZero(difference) => self.comparison(self.terms.polynomial(difference), "!="),
                Node::All(_) if inner != Term::TRUE => {
                    Some(format!("({})", self.unless(self.terms.conjuncts(inner))?))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn joined(&mut self, parts: &[Term], separator: &str) -> Option<String> {
        Some(parts.iter().map(|part| self.operand(*part)).collect::<Option<Vec<String>>>()?.join(separator))
    }

    /// That not all of `parts` hold. Those that read no element go first, since they may guard the others.
    fn unless(&mut self, mut parts: Vec<Term>) -> Option<String> {
        parts.sort_by_cached_key(|part| !self.terms.reads_in(&[*part]).is_empty());
        let options: Vec<Term> = parts.iter().map(|part| self.terms.not(*part)).collect();
        self.joined(&options, " || ").filter(|text| !text.is_empty())
    }

    fn for_all(&mut self, index: Term, body: Term) -> Option<String> {
        let mut indices: Vec<Term> = vec![index];
        let mut body: Term = body;
        while let Node::ForAll(inner, rest) = *self.terms.node(body) {
            indices.insert(0, inner);
            body = rest;
        }
        let failure: Term = self.terms.not(body);
        let mut parts: Vec<Term> = self.terms.conjuncts(failure);
        let outer: usize = self.bound.len();
        let mut text = String::from("(");
        for index in indices {
            let (start, end): (String, String) =
                (self.range_end(index, &mut parts, false)?, self.range_end(index, &mut parts, true)?);
            let is_taken = |name: &str| {
                self.function.symbols.iter().any(|symbol| symbol.name == name)
                    || self.bound.iter().any(|(_, own)| *own == name)
            };
            let name: &'static str = INDEX_NAMES.into_iter().find(|name| !is_taken(name))?;
            self.bound.push((index, name));
            text += &match self.notation {
                Notation::While => format!("forall {name} in {start}..{end}: "),
                Notation::Acsl => format!("\\forall integer {name}; {start} <= {name} < {end} ==> "),
            };
        }
        text += &self.unless(parts)?;
        self.bound.truncate(outer);
        Some(text + ")")
    }

    /// Takes from `parts` the start of the range of `index`, or the end that it stays below. One that moves
    /// with the loop says most, and is the one with variables in it.
    fn range_end(&mut self, index: Term, parts: &mut Vec<Term>, is_upper: bool) -> Option<String> {
        let wanted: Term = self.terms.number(if is_upper { 1 } else { -1 });
        let mut best: Option<(usize, bool, String)> = None;
        for (position, part) in parts.iter().enumerate() {
            let Node::AtMostZero(difference) = *self.terms.node(*part) else { continue };
            let Some((_, offset)) =
                self.terms.as_line(difference, index).filter(|(slope, _)| *slope == wanted)
            else {
                continue;
            };
            let end: Term = if is_upper { self.terms.subtract(Term::ONE, offset) } else { offset };
            let is_constant: bool = self.terms.as_number(end).is_some();
            if self.terms.reads_in(&[end]).is_empty()
                && let Some(text) = self.number(end)
                && best.as_ref().is_none_or(|(_, was_constant, _)| *was_constant || !is_constant)
            {
                best = Some((position, is_constant, text));
            }
        }
        let (position, _, text) = best?;
        parts.remove(position);
        Some(text)
    }

    fn inequality(&mut self, difference: Term) -> Option<String> {
        let mut polynomial: Polynomial = self.terms.polynomial(difference);
        if polynomial.constant == Number::ONE && self.terms.has_integer_monomials(&polynomial) {
            polynomial.constant = Number::ZERO;
            return self.comparison(polynomial, "<");
        }
        self.comparison(polynomial, "<=")
    }

    /// `difference` against zero, with each part on the side where it is positive.
    fn comparison(&mut self, difference: Polynomial, relation: &str) -> Option<String> {
        let mut sides: [Polynomial; 2] = Default::default();
        for (monomial, coefficient) in difference.monomials {
            sides[usize::from(coefficient.is_negative())].monomials.push((monomial, coefficient.abs()));
        }
        let is_right: bool = sides[1].monomials.is_empty()
            || difference.constant.is_negative() && !sides[0].monomials.is_empty();
        sides[usize::from(is_right)].constant =
            if is_right { -difference.constant } else { difference.constant };
        let mut texts: [String; 2] = [self.sum(&sides[0])?, self.sum(&sides[1])?];
        if matches!(relation, "==" | "!=")
            && !texts[0].contains('[')
            && (texts[1].contains('[') || sides[0].monomials.is_empty())
        {
            texts.swap(0, 1);
        }
        Some(format!("{} {relation} {}", texts[0], texts[1]))
    }

    fn number(&mut self, term: Term) -> Option<String> {
        self.sum(&self.terms.polynomial(term))
    }

    fn sum(&mut self, polynomial: &Polynomial) -> Option<String> {
        let mut parts: Vec<(bool, String)> = Vec::new();
        for (monomial, coefficient) in &polynomial.monomials {
            let mut factors: Vec<String> = self
                .terms
                .factors(*monomial)
                .into_iter()
                .map(|factor| self.atom(factor))
                .collect::<Option<_>>()?;
            if coefficient.abs() != Number::ONE {
                factors.insert(0, whole(coefficient)?);
            }
            parts.push((coefficient.is_negative(), factors.join(" * ")));
        }
        parts.sort_by_key(|(is_negative, _)| *is_negative);
        if !polynomial.constant.is_zero() || parts.is_empty() {
            parts.push((polynomial.constant.is_negative(), whole(&polynomial.constant)?));
        }
        let mut text = String::new();
        for (is_negative, part) in parts {
            text += match (text.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &part;
        }
        Some(text)
    }

    fn atom(&mut self, atom: Term) -> Option<String> {
        if let Node::Read(array, index) = *self.terms.node(atom) {
            let (name, index): (String, String) = (self.atom(array)?, self.number(index)?);
            let (before, after): (&str, &str) = name.split_once("[]").unwrap_or((&name, ""));
            return Some(format!("{before}[{index}]{after}"));
        }
        if let Some((_, name)) = self.bound.iter().find(|(index, _)| *index == atom) {
            return Some((*name).to_owned());
        }
        let (_, id) = self.names.iter().find(|(name, _)| *name == atom)?;
        Some(self.function[*id].name.clone())
    }
}

/// The size of a whole number. A fact with a longer one only says that something fits a machine type.
fn whole(number: &Number) -> Option<String> {
    (number.is_integer() && number.bits() <= MAX_BITS).then(|| number.abs().to_string())
}
