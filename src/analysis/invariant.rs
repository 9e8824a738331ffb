//! Invariants and summaries in the program's own terms.

use std::fmt;

use super::Report;
use super::simplify::{Conjunction, without_tangents};
use crate::cfg::{Layout, Meaning};
use crate::domain::Octagon;
use crate::engine::IterateKind;
use crate::linear::{Constraint, Formula, Var, write_conjunction};
use crate::program::{Function, FunctionId, PointId, SymbolId};

/// The While text for the variables of one function.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    function: &'a Function,
    layout: &'a Layout,
}

struct Name<'a>(Names<'a>, Var);

impl<'a> Names<'a> {
    /// `x`, `len(a)`, `a[i]` or `x * y`. Ghosts and temporaries get names too, though not ones that While knows.
    pub(crate) fn of(self, var: Var) -> impl fmt::Display + use<'a> {
        Name(self, var)
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(names @ Names { function, layout }, var) = *self;
        let name = |symbol: &SymbolId| &function[*symbol].name;
        match layout.meaning(var) {
            Some(Meaning::Scalar(symbol)) => f.write_str(name(symbol)),
            Some(Meaning::Length(array)) => write!(f, "len({})", name(array)),
            Some(Meaning::Element(array, index)) => {
                write!(f, "{}[{}]", name(array), index.display_with(|var| names.of(var)))
            }
            Some(Meaning::Product(left, right)) => write!(f, "{} * {}", names.of(*left), names.of(*right)),
            Some(Meaning::Prefix(array)) => write!(f, "{}.prefix", name(array)),
            Some(Meaning::Suffix(array)) => write!(f, "{}.suffix", name(array)),
            Some(Meaning::Lowest(array)) => write!(f, "{}.lowest", name(array)),
            Some(Meaning::Highest(array)) => write!(f, "{}.highest", name(array)),
            Some(Meaning::Initial(current)) => write!(f, "{}.initial", names.of(*current)),
            Some(Meaning::Result)
                if function.symbols[..function.arity].iter().any(|symbol| symbol.name == "result") =>
            {
                f.write_str("return")
            }
            Some(Meaning::Result) => f.write_str("result"),
            None => write!(f, "${}", var.index()),
        }
    }
}

/// A conjunction of constraints and of disjunctions. It displays as a While condition.
#[derive(Clone)]
pub(crate) struct Invariant<'a> {
    pub(crate) names: Names<'a>,
    /// Just `Constraint::constant(false)` where no run comes.
    pub(crate) facts: Vec<Constraint>,
    /// Each has at least two cases, none of them empty.
    pub(crate) disjunctions: Vec<Formula>,
}

impl<'a> Invariant<'a> {
    /// The conjunction of `first`, which has at most one case, and `others`.
    fn new(names: Names<'a>, first: Formula, others: Vec<Formula>) -> Self {
        let facts = first.cases.into_iter().next().unwrap_or_else(|| vec![Constraint::constant(false)]);
        let mut conjunction = Conjunction { facts, disjunctions: Vec::new() };
        others.into_iter().for_each(|formula| conjunction.add(formula));
        Self { names, facts: conjunction.facts, disjunctions: conjunction.disjunctions }
    }
}

impl fmt::Display for Invariant<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |var| self.names.of(var);
        if !self.facts.is_empty() || self.disjunctions.is_empty() {
            write_conjunction(f, self.facts.iter().map(|fact| fact.display_with(name)))?;
        }
        let is_alone = self.facts.is_empty() && self.disjunctions.len() == 1;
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
        let function = self.program[point].function;
        if !self.has_invariants {
            return Invariant::new(self.names(function), Formula::all(Vec::new()), Vec::new());
        }
        let vars = self.nameable_vars(point, symbols);
        let others = self.proofs[1..].iter().filter(|proof| proof.covers(function));
        let others = others.map(|proof| proof.invariant(function, point, &vars));
        let others =
            others.map(|formula| without_tangents(formula, &self.layouts[function.index()])).collect();
        Invariant::new(self.names(function), self.proofs[0].invariant(function, point, &vars), others)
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
            .map(|(kind, state)| (kind, Invariant::new(self.names(function), state, Vec::new())))
            .collect()
    }

    /// What holds of the arguments in every call, and what more holds of them and the result on
    /// every return. In both, a parameter stands for its value on entry.
    pub(crate) fn summary(&self, function: FunctionId) -> [Invariant<'_>; 2] {
        let (names, layout) = (self.names(function), &self.layouts[function.index()]);
        let is_nameable = |var| matches!(layout.meaning(var), Some(Meaning::Scalar(_) | Meaning::Length(_)));
        let parameters = layout
            .initials
            .iter()
            .filter(|(var, _)| is_nameable(*var))
            .map(|(var, initial)| (*initial, *var));
        let pairs: Vec<_> = parameters.chain(layout.result.map(|result| (result, result))).collect();
        let mut vars: Vec<_> = pairs.iter().map(|(var, _)| *var).collect();
        vars.sort();

        let hull = |formulas: Vec<&Formula>| {
            let cases = formulas.into_iter().flat_map(|formula| &formula.cases);
            cases.fold(Octagon::empty(), |hull, case| hull.join(&case.iter().cloned().collect()))
        };
        let (entries, summaries) = self.proofs[0].triples(function).into_iter().unzip();
        let (requires, ensures) = (hull(entries), hull(summaries));
        let facts = |state: &Octagon| crate::Domain::constraints_on(state, &vars);
        let mut promised = facts(&ensures);
        promised.retain(|fact| ensures.is_empty() || !requires.entails(fact));
        [facts(&requires), promised].map(|facts| {
            Invariant::new(names, Formula::all(facts).renamed(pairs.iter().copied()), Vec::new())
        })
    }
}
