//! Where a check passes, and where its failing run stands, in terms of the variables that the page can draw.

use serde::Serialize;

use crate::analysis::Outline;
use crate::concrete::Run;
use crate::linear::{Relation, Var};
use crate::number::Number;
use crate::report::Check;
use crate::report::message::numbers;

#[derive(Serialize)]
pub(super) struct Region {
    /// The conditions that the check asks for, if all are linear and over the point's variables.
    safe: Option<Vec<Condition>>,
    /// For each of the point's variables, its value in the failing run.
    failing: Vec<Option<String>>,
}

/// The sum of the terms and the constant, compared with zero.
#[derive(Serialize)]
struct Condition {
    /// Each is a position among the point's variables, and a factor.
    terms: Vec<(usize, Number)>,
    constant: Number,
    relation: &'static str,
    text: String,
}

impl Region {
    /// `vars` are those of the check's point.
    pub(super) fn new(check: Check<'_>, outline: &Outline, vars: &[Var]) -> Self {
        Self {
            safe: conditions(check, outline, vars).filter(|conditions| !conditions.is_empty()),
            failing: check.run().map(|run| values(check, run, vars)).unwrap_or_default(),
        }
    }
}

fn conditions(check: Check<'_>, outline: &Outline, vars: &[Var]) -> Option<Vec<Condition>> {
    let report = check.report;
    let function = check.site().function;
    let mut conditions: Vec<Condition> = Vec::new();
    for goal in outline.goals(check.id) {
        let constraint = goal.constraint(&report.program, &report.layouts[function.index()])?;
        if constraint.truth() == Some(true) {
            continue;
        }
        let mut terms: Vec<(usize, Number)> = Vec::new();
        for (var, factor) in constraint.form().terms() {
            terms.push((vars.iter().position(|own| own == var)?, factor.clone()));
        }
        let relation: &'static str = match constraint.relation() {
            Relation::AtMost => "<=",
            Relation::Below => "<",
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            _ => return None,
        };
        let text: String = constraint.display_with(|var| report.names(function).of(var)).to_string();
        conditions.push(Condition { terms, constant: constraint.form().constant().clone(), relation, text });
    }
    Some(conditions)
}

fn values(check: Check<'_>, run: &Run, vars: &[Var]) -> Vec<Option<String>> {
    let report = check.report;
    let function = check.site().function;
    let state: Vec<(String, &Number)> = numbers(&run.variables);
    let value = |var: &Var| {
        let name: String = report.names(function).of(*var).to_string();
        let (_, value) = state.iter().find(|(own, _)| *own == name)?;
        Some(value.to_decimal().unwrap_or_else(|| value.to_string()))
    };
    vars.iter().map(value).collect()
}
