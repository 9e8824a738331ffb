//! What is said of one loop or one function.

use super::contents::quantified_facts;
use crate::analysis::{Invariant, Report};
use crate::c::outline::{Fate, Function, Guard, Loop};
use crate::cfg::{Layout, Meaning};
use crate::linear::{Constraint, Var};
use crate::program::{FunctionId, PointId, Symbol, SymbolId};

/// Whole clauses without their `;`. ACSL wants every `requires` before the other clauses.
#[derive(Default)]
pub(super) struct Clauses {
    pub(super) is_for_loop: bool,
    pub(super) leading: Vec<String>,
    pub(super) assigns: Option<String>,
    pub(super) trailing: Vec<String>,
}

/// ACSL reads these as types, so no clause can name such a variable.
const RESERVED: [&str; 3] = ["integer", "real", "boolean"];

fn entry_name(report: &Report) -> &str {
    report.entry.as_deref().unwrap_or("main")
}

pub(super) fn of_loop(report: &Report, site: &Loop, heads: &[PointId]) -> Clauses {
    let facts: Vec<String> = match heads {
        [head] => invariant(report, *head),
        _ => Vec::new(),
    };
    Clauses {
        is_for_loop: true,
        leading: introduced("loop invariant", facts),
        assigns: assigns("loop assigns", site.assigns.as_deref()),
        trailing: Vec::new(),
    }
}

/// `id` is `None` for a function that the entry cannot reach, and for a helper that became a check.
pub(super) fn contract(report: &Report, function: &Function, id: Option<FunctionId>) -> Clauses {
    let [requires, ensures]: [Vec<String>; 2] = match (&function.guard, id) {
        _ if function.name == entry_name(report) && !function.is_called => {
            return Clauses::default();
        }
        (Some(guard), _) => contract_of_guard(guard),
        (None, Some(id)) if report.is_called(id) => {
            report.summary(id).map(|summary| facts(report, id, &summary))
        }
        (None, None) if function.is_called => [Vec::new(), Vec::new()],
        (None, _) => [vec!["\\false".to_owned()], Vec::new()],
    };
    Clauses {
        is_for_loop: false,
        leading: introduced("requires", requires),
        assigns: assigns("assigns", function.assigns.as_deref()),
        trailing: introduced("ensures", ensures),
    }
}

/// What keeps the call from failing, and what more is known when it returns.
fn contract_of_guard(guard: &Guard) -> [Vec<String>; 2] {
    let condition = |if_zero: bool, otherwise: bool| -> Vec<String> {
        let relation: &str = match (if_zero, otherwise) {
            (true, true) => return Vec::new(),
            (false, false) => return vec!["\\false".to_owned()],
            (true, false) => "==",
            (false, true) => "!=",
        };
        guard.parameter.iter().map(|parameter| format!("{parameter} {relation} 0")).collect()
    };
    let requires: Vec<String> = condition(guard.if_zero != Fate::Fail, guard.otherwise != Fate::Fail);
    let mut ensures: Vec<String> = condition(guard.if_zero == Fate::Return, guard.otherwise == Fate::Return);
    if guard.if_zero != guard.otherwise && ensures == requires {
        ensures.clear();
    }
    [requires, ensures]
}

fn introduced(keyword: &str, conditions: Vec<String>) -> Vec<String> {
    conditions.into_iter().map(|condition| format!("{keyword} {condition}")).collect()
}

fn assigns(keyword: &str, locations: Option<&[String]>) -> Option<String> {
    match locations? {
        [] => Some(format!("{keyword} \\nothing")),
        locations => Some(format!("{keyword} {}", locations.join(", "))),
    }
}

/// Facts about numbers, about ranges of elements, and from the prover. ACSL has no length of an array.
fn invariant(report: &Report, head: PointId) -> Vec<String> {
    let id: FunctionId = report.program[head].function;
    let (function, layout) = (&report.program[id], &report.layouts[id.index()]);
    let mut symbols: Vec<SymbolId> = report.visible_symbols(head);
    symbols.retain(|symbol| !RESERVED.contains(&function[*symbol].name.as_str()));
    let (arrays, scalars): (Vec<SymbolId>, Vec<SymbolId>) =
        symbols.iter().partition(|symbol| function[**symbol].is_array);
    let mut invariant: Invariant<'_> = report.invariant(head, Some(&scalars));
    // The entry function has no contract, so WP cannot know that `argc` is not negative.
    if function.name.as_deref() == Some(entry_name(report)) && !invariant.is_false() {
        let is_argument = |var: Var| match layout.meaning(var) {
            Some(Meaning::Scalar(symbol)) => symbol.index() < function.arity && !layout[*symbol].is_rebound,
            _ => false,
        };
        invariant.facts.retain(|fact| !fact.form().vars().all(is_argument));
    }
    let mut conditions: Vec<String> = facts(report, id, &invariant);
    let mut more: Vec<String> = Vec::new();
    if !invariant.is_false() {
        let mut vars: Vec<Var> = scalars.iter().map(|symbol| layout[*symbol].var).collect();
        vars.sort();
        for array in arrays {
            more.extend(quantified_facts(report, head, array, &vars));
        }
    }
    for fact in report.theorems.iter().flat_map(|theorem| &theorem.facts) {
        if fact.head == head && fact.symbols.iter().all(|symbol| symbols.contains(symbol)) {
            more.push(fact.acsl.clone());
        }
    }
    for condition in more {
        if !conditions.contains(&condition) {
            conditions.push(condition);
        }
    }
    conditions
}

/// One condition for each fact and each disjunction.
fn facts(report: &Report, function: FunctionId, invariant: &Invariant<'_>) -> Vec<String> {
    if invariant.is_false() {
        return vec!["\\false".to_owned()];
    }
    let names: Names<'_> =
        Names { symbols: &report.program[function].symbols, layout: &report.layouts[function.index()] };
    let mut conditions: Vec<String> = names.conditions(&invariant.facts);
    for disjunction in &invariant.disjunctions {
        let cases: Vec<String> =
            disjunction.cases.iter().map(|case| names.conditions(case).join(" && ")).collect();
        if !cases.iter().any(String::is_empty) {
            conditions.push(format!("({})", cases.join(") || (")));
        }
    }
    conditions
}

struct Names<'a> {
    symbols: &'a [Symbol],
    layout: &'a Layout,
}

impl Names<'_> {
    /// Those of the facts that ACSL can say.
    fn conditions(&self, facts: &[Constraint]) -> Vec<String> {
        let sayable = facts.iter().filter(|fact| fact.form().vars().all(|var| self.of(var).is_some()));
        let sayable = sayable.filter(|fact| fact.truth().is_none());
        sayable.map(|fact| fact.display_with(|var| self.of(var).unwrap_or_default()).to_string()).collect()
    }

    fn of(&self, var: Var) -> Option<String> {
        match self.layout.meaning(var)? {
            Meaning::Scalar(symbol) => {
                let name: &str = &self.symbols[symbol.index()].name;
                (!RESERVED.contains(&name)).then(|| name.to_owned())
            }
            Meaning::Product(left, right) => Some(format!("{} * {}", self.of(*left)?, self.of(*right)?)),
            Meaning::Initial(current) => Some(format!("\\old({})", self.of(*current)?)),
            Meaning::Result => Some("\\result".to_owned()),
            _ => None,
        }
    }
}
