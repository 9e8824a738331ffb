//! Invariants and summaries in the program's own terms.

use std::fmt;

use super::Report;
pub(super) use super::findings::Extra;
use super::names::Names;
use super::simplify::{Conjunction, Length};
use crate::cfg::Meaning;
use crate::domain::Octagon;
use crate::engine::IterateKind;
use crate::linear::{Constraint, Formula, Relation, Var, write_conjunction};
use crate::number::Number;
use crate::program::{FunctionId, PointId, SymbolId};

/// A conjunction of constraints and of disjunctions. It displays as a While condition.
#[derive(Clone)]
pub(crate) struct Invariant<'a> {
    pub(crate) names: Names<'a>,
    /// Just `Constraint::constant(false)` where no run comes.
    pub(crate) facts: Vec<Constraint>,
    /// Each has at least two cases, none of them empty.
    pub(crate) disjunctions: Vec<Formula>,
    pub(crate) extras: Vec<&'a Extra>,
    /// Whether facts that a proof may need were left out for being hard to read.
    pub(crate) is_abridged: bool,
}

impl<'a> Invariant<'a> {
    /// `formula` has at most one case.
    fn new(names: Names<'a>, formula: Formula) -> Self {
        Self::of(names, Conjunction::new(formula, Length::Whole))
    }

    fn of(names: Names<'a>, conjunction: Conjunction) -> Self {
        let Conjunction { mut facts, mut disjunctions, is_abridged, .. } = conjunction;
        facts.retain(|fact| !follows_from_types(fact, names));
        for case in disjunctions.iter_mut().flat_map(|disjunction| &mut disjunction.cases) {
            case.retain(|fact| !follows_from_types(fact, names));
        }
        disjunctions.retain(|disjunction| !disjunction.cases.iter().any(Vec::is_empty));
        Self { names, facts, disjunctions, extras: Vec::new(), is_abridged }
    }

    pub(crate) fn is_false(&self) -> bool {
        self.facts.iter().any(|fact| fact.truth() == Some(false))
    }
}

/// Whether `fact` holds of all values of its variables' machine types, and so tells a reader nothing.
fn follows_from_types(fact: &Constraint, names: Names<'_>) -> bool {
    if *fact.relation() != Relation::AtMost {
        return false;
    }
    let mut highest: Number = fact.form().constant().clone();
    for (var, factor) in fact.form().terms() {
        let Some(width) = names.width(*var) else { return false };
        highest = highest + factor * &if factor.is_negative() { width.lowest() } else { width.highest() };
    }
    highest <= Number::ZERO
}

impl fmt::Display for Invariant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |var| self.names.of(var);
        if !self.facts.is_empty() || self.disjunctions.is_empty() && self.extras.is_empty() {
            write_conjunction(f, self.facts.iter().map(|fact| fact.display_with(name)))?;
        }
        let is_alone = self.facts.is_empty() && self.extras.is_empty() && self.disjunctions.len() == 1;
        for (position, Formula { cases }) in self.disjunctions.iter().enumerate() {
            f.write_str(if position > 0 || !self.facts.is_empty() { " && " } else { "" })?;
            f.write_str(if is_alone { "" } else { "(" })?;
            for (position, case) in cases.iter().enumerate() {
                f.write_str(if position > 0 { " || " } else { "" })?;
                f.write_str(if case.len() > 1 { "(" } else { "" })?;
                write_conjunction(f, case.iter().map(|fact| fact.display_with(name)))?;
                f.write_str(if case.len() > 1 { ")" } else { "" })?;
            }
            f.write_str(if is_alone { "" } else { ")" })?;
        }
        for (position, extra) in self.extras.iter().enumerate() {
            let is_first: bool = position == 0 && self.facts.is_empty() && self.disjunctions.is_empty();
            write!(f, "{}{}", if is_first { "" } else { " && " }, extra.text)?;
        }
        Ok(())
    }
}

impl Report {
    pub(crate) fn names(&self, function: FunctionId) -> Names<'_> {
        Names { function: &self.program[function], layout: &self.layouts[function.index()] }
    }

    /// Whether some run that the analysis could not rule out enters `function`.
    pub(crate) fn is_called(&self, function: FunctionId) -> bool {
        !self.proofs[0].triples(function).is_empty()
    }

    /// What holds at `point`, of some symbols or of the whole scope. The cost follows their number.
    pub(crate) fn invariant(&self, point: PointId, symbols: Option<&[SymbolId]>) -> Invariant<'_> {
        self.invariant_at_length(point, symbols, Length::Whole)
    }

    /// The same, but without long disjunctions and fans of tangents.
    pub(crate) fn brief_invariant(&self, point: PointId, symbols: Option<&[SymbolId]>) -> Invariant<'_> {
        self.invariant_at_length(point, symbols, Length::Brief)
    }

    fn invariant_at_length(
        &self,
        point: PointId,
        symbols: Option<&[SymbolId]>,
        length: Length,
    ) -> Invariant<'_> {
        let function: FunctionId = self.program[point].function;
        let names: Names<'_> = self.names(function);
        if !self.has_invariants {
            return Invariant::new(names, Formula::all(Vec::new()));
        }
        let vars: Vec<Var> = self.nameable_vars(point, symbols);
        let mut conjunction = Conjunction::new(self.proofs[0].invariant(function, point, &vars), length);
        for proof in self.proofs[1..].iter().filter(|proof| proof.covers(function)) {
            conjunction.add(proof.invariant(function, point, &vars), names.layout);
        }
        let mut invariant = Invariant::of(names, conjunction);
        let is_shown = |symbol: &SymbolId| {
            symbols.is_none_or(|symbols| symbols.contains(symbol)) && self.is_visible(point, *symbol)
        };
        if let Some(extras) = self.extras.get(&point)
            && !invariant.is_false()
        {
            invariant.extras = extras.iter().filter(|extra| extra.symbols.iter().all(is_shown)).collect();
        }
        invariant
    }

    /// The states that the chosen domain went through at a loop head, if they were kept.
    pub(crate) fn iterates(
        &self,
        point: PointId,
        symbols: Option<&[SymbolId]>,
    ) -> Vec<(IterateKind, Invariant<'_>)> {
        let function = self.program[point].function;
        let iterates = self.proofs[0].iterates(function, point, &self.nameable_vars(point, symbols));
        iterates
            .into_iter()
            .map(|(kind, state)| (kind, Invariant::new(self.names(function), state)))
            .collect()
    }

    /// What holds of the arguments in every call, and what more holds of them and the result on
    /// every return. In both, a parameter stands for its value on entry. Only a global that the function
    /// may change stands in the second for its value on return, and `old(g)` for that on entry.
    pub(crate) fn summary(&self, function: FunctionId) -> [Invariant<'_>; 2] {
        let names: Names<'_> = self.names(function);
        let is_nameable = |var: Var| match names.layout.meaning(var) {
            Some(Meaning::Scalar(symbol) | Meaning::Length(symbol)) => !names.function[*symbol].is_hidden,
            _ => false,
        };
        // Each pair is a variable of the proof and the variable whose name is shown for it.
        let mut on_entry: Vec<(Var, Var)> = Vec::new();
        let mut on_return: Vec<(Var, Var)> =
            Vec::from_iter(names.layout.result.map(|result| (result, result)));
        for &(var, initial) in names.layout.initials.iter().filter(|(var, _)| is_nameable(*var)) {
            on_entry.push((initial, var));
            if names.is_shared(var) && initial != var {
                on_return.extend([(initial, initial), (var, var)]);
            } else {
                on_return.push((initial, var));
            }
        }

        let (entries, summaries) = self.proofs[0].triples(function).into_iter().unzip();
        let requires: Octagon = hull(entries);
        let ensures: Octagon = hull(summaries);
        let facts = |state: &Octagon, pairs: &[(Var, Var)]| {
            let mut vars: Vec<Var> = pairs.iter().map(|(var, _)| *var).collect();
            vars.sort();
            crate::Domain::constraints_on(state, &vars)
        };
        let mut promised: Vec<Constraint> = facts(&ensures, &on_return);
        promised.retain(|fact| ensures.is_empty() || !requires.entails(fact));
        [(facts(&requires, &on_entry), on_entry), (promised, on_return)]
            .map(|(facts, pairs)| Invariant::new(names, Formula::all(facts).renamed(pairs.iter().copied())))
    }
}

fn hull(formulas: Vec<&Formula>) -> Octagon {
    let mut hull: Octagon = Octagon::empty();
    for case in formulas.into_iter().flat_map(|formula| &formula.cases) {
        hull = hull.join(&case.iter().cloned().collect());
    }
    hull
}
