//! Why a check is unknown, in words.

use super::expression::operand;
use super::text::{header, header_span, snippet};
use crate::analysis::{Advice, Cause, Goal, Precision, Reason, Report, around_index};
use crate::program::{
    CheckId, CheckKind, Cond, CondId, ExprId, FunctionId, Language, Span, StmtId, StmtKind,
};

/// Of a condition, this many levels are spelled out, and this many operands at each.
const MAX_DEPTH: u32 = 3;
const MAX_OPERANDS: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    report: &'a Report,
    check: CheckId,
    reason: &'a Reason,
    /// Whether code is named by its line too. An annotation cannot be, since it moves the lines.
    has_lines: bool,
}

impl<'a> Wording<'a> {
    pub(crate) fn of(report: &'a Report, check: CheckId) -> Option<Self> {
        Some(Self { report, check, reason: report.reasons.get(&check)?, has_lines: true })
    }

    pub(crate) fn without_lines(self) -> Self {
        Self { has_lines: false, ..self }
    }

    /// Each part of the reason after its label.
    pub(crate) fn parts(self) -> Vec<(&'static str, String)> {
        let mut parts: Vec<(&'static str, String)> = Vec::new();
        if let Some(known) = self.known() {
            parts.push((
                "known",
                if known == "true" { "nothing about its variables" } else { known }.to_owned(),
            ));
        }
        let missing: String = match self.missing() {
            missing if missing == "false" => "that no run gets here".to_owned(),
            missing => missing,
        };
        parts.extend([("missing", missing), ("lost", self.lost()), ("try", self.advice())]);
        parts
    }

    pub(crate) fn known(self) -> Option<&'a str> {
        self.reason.known.as_deref()
    }

    pub(crate) fn missing(self) -> String {
        let goals: &[Goal] = &self.reason.missing;
        let program = &self.report.program;
        let site = &program[self.check];
        // A condition over what the front end made up reads better as the user wrote it.
        let mut symbols = goals.iter().flat_map(Goal::pieces).flat_map(|piece| piece.symbols(program));
        if program.language == Language::C
            && site.kind == CheckKind::Assert
            && symbols.any(|symbol| program[site.function][symbol].is_hidden)
        {
            return snippet(&self.report.source, site.span);
        }
        joined(goals.iter().map(|goal| self.goal(goal, goals.len() > 1)), " && ")
    }

    /// The cause as one word, and the code that is to blame.
    pub(crate) fn cause(self) -> (&'static str, Option<Span>) {
        let program = &self.report.program;
        match self.reason.cause {
            Cause::Nonlinear(_, value) => ("nonlinear", Some(program[value].span)),
            Cause::Contents(_, value) => ("array", Some(program[value].span)),
            Cause::Widening(statement) => ("widening", Some(header_span(program, statement))),
            Cause::Recursion(function) => ("recursion", Some(program[function].span)),
            Cause::Join(statement) => ("join", Some(header_span(program, statement))),
            Cause::Domain => ("domain", None),
        }
    }

    pub(crate) fn is_out_of_budget(self) -> bool {
        self.report.is_cut_short[self.check.index()]
    }

    pub(crate) fn lost(self) -> String {
        let place: String = match self.reason.cause {
            Cause::Nonlinear(function, value) => {
                format!("at {}, which is not linear", self.code(function, value))
            }
            Cause::Contents(function, value) => {
                format!("at {}, since little is known of an array's contents", self.code(function, value))
            }
            Cause::Widening(statement) => {
                format!("in the widening of the loop {}", self.statement(statement))
            }
            Cause::Recursion(function) => {
                format!("in the summary of the recursive function {}", self.function(function))
            }
            Cause::Join(statement) => match self.report.program[statement].kind {
                StmtKind::Loop { .. } => {
                    format!("where paths meet at the head of the loop {}", self.statement(statement))
                }
                _ => format!("where paths meet after {}", self.statement(statement)),
            },
            Cause::Domain => {
                "nowhere; the domain cannot express it, or it is false for a rare input".to_owned()
            }
        };
        if self.is_out_of_budget() { place + "; the stronger methods ran out of budget" } else { place }
    }

    pub(crate) fn advice(self) -> String {
        let is_c: bool = self.report.language() == Language::C;
        match self.reason.advice {
            Advice::Raise(Precision::Max) => "`--precision max`, which has a larger budget".to_owned(),
            Advice::Raise(_) => "`--precision default`, which adds stronger methods".to_owned(),
            Advice::Invariant(statement) => {
                let is_about_contents: bool = matches!(self.reason.cause, Cause::Contents(..));
                let form: &str = match (is_c, is_about_contents) {
                    (true, _) => "/*@ loop invariant ...; */",
                    (false, true) => "invariant forall k in ...",
                    (false, false) => "invariant ...",
                };
                format!("a hint `{form}` on the loop {}", self.statement(statement))
            }
            Advice::Strengthen => {
                "one more invariant, for what an iteration needs in order to keep this one".to_owned()
            }
            Advice::Contract(function) => format!("a hint `ensures ...` on {}", self.function(function)),
            Advice::Assume => {
                "an assumption about the inputs, or an assertion for a step in between".to_owned()
            }
        }
    }

    fn on_line(self, code: &str, span: Span) -> String {
        if !self.has_lines {
            return format!("`{code}`");
        }
        format!("`{code}` on line {}", self.report.source.position(span.start).line)
    }

    fn code(self, function: FunctionId, value: ExprId) -> String {
        let source = &self.report.source;
        let program = &self.report.program;
        self.on_line(&operand(source, program, function, value), program[value].span)
    }

    fn statement(self, id: StmtId) -> String {
        self.on_line(&header(&self.report.source, &self.report.program, id), self.report.program[id].span)
    }

    fn function(self, id: FunctionId) -> String {
        let function = &self.report.program[id];
        self.on_line(function.name.as_deref().unwrap_or_default(), function.span)
    }

    fn goal(self, goal: &Goal, is_operand: bool) -> String {
        match goal {
            Goal::Holds(cond) => self.condition(*cond, is_operand, MAX_DEPTH),
            Goal::AtLeast(value, limit) => format!("{limit} <= {}", self.value(*value)),
            Goal::AtMost(value, limit) => format!("{} <= {limit}", self.value(*value)),
            Goal::NonZero(value) => format!("{} != 0", self.value(*value)),
            Goal::Below(value, limit) => format!("{} < {}", self.value(*value), self.value(*limit)),
            Goal::BelowLength(index, array) => {
                let function = &self.report.program[self.report.program[self.check].function];
                format!("{} < len({})", self.value(*index), around_index(&function[*array].name).0)
            }
        }
    }

    fn condition(self, id: CondId, is_operand: bool, depth: u32) -> String {
        let Some(depth) = depth.checked_sub(1) else { return "...".to_owned() };
        let operands = |conds: &[CondId], operator: &str| {
            joined(conds.iter().map(|cond| self.condition(*cond, true, depth)), operator)
        };
        let compound: String = match &self.report.program[id] {
            Cond::Constant(truth) => return truth.to_string(),
            Cond::Either => return "*".to_owned(),
            Cond::Not(inner) => return format!("!({})", self.condition(*inner, false, depth)),
            Cond::Compare(comparison, left, right) => {
                return format!("{} {} {}", self.value(*left), comparison.sign(), self.value(*right));
            }
            Cond::All(conds) => operands(conds, " && "),
            Cond::Any(conds) => operands(conds, " || "),
            Cond::ForAll { index, from, to, body } => {
                let name: &str = &self.report.program[self.report.program[self.check].function][*index].name;
                format!(
                    "forall {name} in {}..{}: {}",
                    self.value(*from),
                    self.value(*to),
                    self.condition(*body, false, depth)
                )
            }
        };
        if is_operand { format!("({compound})") } else { compound }
    }

    /// An operand of a comparison.
    fn value(self, id: ExprId) -> String {
        operand(&self.report.source, &self.report.program, self.report.program[self.check].function, id)
    }
}

fn joined(mut operands: impl Iterator<Item = String>, operator: &str) -> String {
    let mut texts: Vec<String> = operands.by_ref().take(MAX_OPERANDS).collect();
    if operands.next().is_some() {
        texts.push("...".to_owned());
    }
    texts.join(operator)
}
