//! Turns what was proved at a loop's head into facts about the program's own variables.

use super::logic::{Node, Sort, Substitution, Symbol, Term, Terms};
use super::paths::Path;
use super::reasoner::{Purpose, Reasoner};
use super::wording::{Notation, Wording};
use crate::number::Number;
use crate::program::{Function, PointId, SymbolId};

/// A loop shows no more facts than this, the shortest first.
const MAX_FACTS: usize = 6;

/// The state at a loop's head, in terms of symbols.
pub(super) struct Lemma {
    pub(super) head: PointId,
    pub(super) path: Path,
    pub(super) counter: Term,
    /// For each symbol of the function, its value or its elements.
    pub(super) values: Vec<Term>,
    /// For each symbol, the length of an array.
    pub(super) lengths: Vec<Option<Term>>,
    /// The symbols that the loop changes, and whose values are closed forms.
    pub(super) closed_forms: Vec<SymbolId>,
    pub(super) facts: Vec<Term>,
}

/// An equation, or a polynomial or quantified fact, that holds whenever a run is at `head`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fact {
    pub(crate) head: PointId,
    /// A While condition that can stand beside `&&`.
    pub(crate) text: String,
    pub(crate) acsl: String,
    /// Whether it is a linear equation. Reports leave those to the numeric domains, but WP may need them.
    pub(crate) is_linear: bool,
    /// Those that it names.
    pub(crate) symbols: Vec<SymbolId>,
}

impl Lemma {
    /// The facts that can be said with the symbols for which `is_visible` holds.
    pub(super) fn facts(
        &self,
        reasoner: &mut Reasoner,
        function: &Function,
        is_visible: &dyn Fn(SymbolId) -> bool,
    ) -> Vec<Fact> {
        let terms: &mut Terms = &mut reasoner.terms;
        let mut names: Vec<(Term, SymbolId)> = Vec::new();
        for id in (0..self.values.len() as u32).map(SymbolId).filter(|id| is_visible(*id)) {
            let is_integer: bool = function[id].ty == crate::program::Type::Int;
            names.push((
                terms.fresh(Symbol {
                    name: function[id].name.clone(),
                    is_array: function[id].is_array,
                    is_integer,
                    limits: None,
                }),
                id,
            ));
        }
        let mut conditions: Vec<Term> = self.facts.clone();
        for (name, id) in &names {
            conditions.extend(self.definition(terms, *name, *id));
        }
        let mut renamings: Vec<Substitution> = self.renamings(terms, &names);
        let mut facts: Vec<Fact> = Vec::new();
        for condition in conditions {
            let terms: &mut Terms = &mut reasoner.terms;
            let named: Term =
                renamings.iter_mut().fold(condition, |term, renaming| renaming.apply(terms, term));
            let named: Term = with_plain_indices(terms, named);
            let is_linear: bool = !terms.is_nonlinear(named)
                && terms.find(&[named], |node| matches!(node, Node::ForAll(..))).is_empty();
            let is_telling: bool = !is_linear || matches!(terms.node(named), Node::IsZero(_));
            let [text, acsl] = [Notation::While, Notation::Acsl]
                .map(|notation| Wording::new(terms, function, &names, notation).fact(named));
            if let (true, Some(text), Some(acsl)) = (is_telling, text, acsl)
                && self.is_worth_showing(reasoner, &names, named)
            {
                let symbols = names
                    .iter()
                    .filter(|(name, _)| reasoner.terms.mentions(named, *name))
                    .map(|(_, id)| *id)
                    .collect();
                facts.push(Fact { head: self.head, text, acsl, is_linear, symbols });
            }
        }
        facts.sort_by(|a, b| (a.is_linear, a.text.len(), &a.text).cmp(&(b.is_linear, b.text.len(), &b.text)));
        facts.dedup();
        facts.truncate(MAX_FACTS);
        facts
    }

    /// That the variable `name` equals its closed form, or that an array does where it was last written.
    fn definition(&self, terms: &mut Terms, name: Term, id: SymbolId) -> Option<Term> {
        let value: Term = self.values[id.index()];
        let Node::Table(index, element) = *terms.node(value) else {
            return (terms.sort(name) != Sort::Array && self.closed_forms.contains(&id))
                .then(|| terms.equal(name, value));
        };
        let choice: Term = *terms.find(&[element], |node| matches!(node, Node::Choice(..))).first()?;
        let Node::Choice(is_written, written, _) = *terms.node(choice) else { return None };
        let (own, expected): (Term, Term) =
            (terms.read(name, index), Substitution::new(vec![(choice, written)]).apply(terms, element));
        let is_equal: Term = terms.equal(own, expected);
        let each: Term = terms.implies(&[is_written], is_equal);
        Some(terms.for_all(index, each))
    }

    /// Substitutions that, one after another, put `names` in place of the symbols that they determine.
    fn renamings(&self, terms: &mut Terms, names: &[(Term, SymbolId)]) -> Vec<Substitution> {
        let mut renamings: Vec<Substitution> = Vec::new();
        let mut unused: Vec<(Term, Term)> =
            names.iter().map(|(name, id)| (*name, self.values[id.index()])).collect();
        let is_name = |symbol: &Term| names.iter().any(|(name, _)| name == symbol);
        // A variable that is just one symbol names it best, and the counter is best named by one that counts.
        unused.sort_by_key(|(_, value)| terms.node(*value).children().len());
        let mut position: usize = 0;
        while let Some(&(name, value)) = unused.get(position) {
            position += 1;
            let others: Vec<Term> =
                terms.symbols_in(value).iter().copied().filter(|symbol| !is_name(symbol)).collect();
            let [unnamed] = others[..] else { continue };
            let Some(solution) = solve_for(terms, unnamed, name, value, unnamed == self.counter) else {
                continue;
            };
            let mut renaming = Substitution::new(vec![(unnamed, solution)]);
            unused.remove(position - 1);
            for (_, value) in &mut unused {
                *value = renaming.apply(terms, *value);
            }
            renamings.push(renaming);
            position = 0;
        }
        renamings
    }

    /// Whether `named` really depends on the elements that it reads, and reads only those that exist, so
    /// that it can be pasted into a program.
    fn is_worth_showing(&self, reasoner: &mut Reasoner, names: &[(Term, SymbolId)], named: Term) -> bool {
        let terms: &mut Terms = &mut reasoner.terms;
        let mut guards: Vec<Term> = Vec::new();
        let mut accesses: Vec<Term> = Vec::new();
        let mut pending: Vec<Term> = vec![named];
        while let Some(part) = pending.pop() {
            if let Node::ForAll(_, body) = *terms.node(part) {
                pending.push(body);
                continue;
            }
            let failure: Term = terms.not(part);
            for condition in terms.conjuncts(failure) {
                let reads: Vec<(Term, Term)> = terms.reads_in(&[condition]);
                match *terms.node(condition) {
                    Node::Not(inner) if matches!(terms.node(inner), Node::ForAll(..)) => pending.push(inner),
                    _ if reads.is_empty() => guards.push(condition),
                    _ => accesses.extend(reads.into_iter().filter_map(|(array, index)| {
                        let (_, id) = names.iter().find(|(name, _)| *name == array)?;
                        Some(terms.between(Term::ZERO, index, self.lengths[id.index()]?))
                    })),
                }
            }
        }
        let are_inside: Term = terms.all(&accesses);
        let goals: [Term; 2] = [terms.implies(&guards, are_inside), terms.implies(&guards, Term::FALSE)];
        let mut values =
            Substitution::new(names.iter().map(|(name, id)| (*name, self.values[id.index()])).collect());
        let [is_safe, is_idle]: [Term; 2] = goals.map(|goal| values.apply(terms, goal));
        let mut proves = |path: Path, goal: Term| reasoner.proves(path, goal, Purpose::Simplification);
        proves(self.path, is_safe)
            && (accesses.is_empty() || !proves(self.path, is_idle))
            && !proves(Path::START, named)
    }
}

/// Shifts the range of each quantifier so that its last read is at the bound symbol itself.
fn with_plain_indices(terms: &mut Terms, condition: Term) -> Term {
    match *terms.node(condition) {
        Node::Not(_) | Node::All(_) => terms.map_children(condition, with_plain_indices),
        Node::ForAll(bound, body) => {
            let mut offsets: Vec<Number> = Vec::new();
            for (_, index) in terms.reads_in(&[body]) {
                let offset: Term = terms.subtract(index, bound);
                offsets.extend(terms.as_number(offset).cloned());
            }
            let shifted: Term = terms.offset(bound, -offsets.into_iter().max().unwrap_or_default());
            let body: Term = terms.replace(body, bound, shifted);
            terms.for_all(bound, body)
        }
        _ => condition,
    }
}

/// What `unnamed` is, given that `name` equals `value`. Only a counter is worth a fraction.
fn solve_for(terms: &mut Terms, unnamed: Term, name: Term, value: Term, is_counter: bool) -> Option<Term> {
    if value == unnamed {
        return Some(name);
    }
    if terms.sort(value) == Sort::Array || terms.sort(unnamed) == Sort::Array {
        return None;
    }
    let (slope, offset): (Term, Term) = terms.as_line(value, unnamed)?;
    let inverse: Number = Number::ONE.checked_div(terms.as_number(slope)?)?;
    (is_counter || inverse.abs() == Number::ONE)
        .then(|| terms.combination(&[(name, inverse.clone()), (offset, -inverse)], Number::ZERO))
}
