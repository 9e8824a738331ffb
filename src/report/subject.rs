//! What each check is about, and its verdict as a sentence.

use super::expression::spelled;
use super::text::snippet;
use crate::analysis::Status;
use crate::program::{
    CheckId, CheckKind, CheckRole, CheckSite, Cond, Declarator, ExprId, ExprKind, Language, Program, Source,
    StmtKind,
};

/// In a list of checks, one is dropped if it repeats one of this many before it.
const MAX_REPEAT_DISTANCE: usize = 16;

/// A check as a sentence names it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Topic {
    pub(crate) subject: Subject,
    check: CheckId,
    /// For an overflow, the arithmetic. The check itself starts at the operator.
    operation: Option<ExprId>,
}

/// What a check is about. It draws finer lines than [`CheckKind`], such as between an index and a size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Assertion,
    /// A call of a C function such as `reach_error`, which no run may get to.
    Error,
    Invariant,
    Precondition,
    Postcondition,
    Divisor,
    Index,
    Size,
    Arithmetic,
    Shift,
}

impl Subject {
    fn of_each_check(source: &Source, program: &Program) -> Vec<Self> {
        let is_shift = |site: &CheckSite| {
            ["<<", ">>"].iter().any(|sign| source.text()[site.span.range()].starts_with(sign))
        };
        let of_site = |site: &CheckSite| match (site.kind, site.role) {
            (CheckKind::Assert, CheckRole::Plain) => Self::Assertion,
            (CheckKind::Assert, CheckRole::Invariant) => Self::Invariant,
            (CheckKind::Assert, CheckRole::Requires) => Self::Precondition,
            (CheckKind::Assert, CheckRole::Ensures) => Self::Postcondition,
            (CheckKind::Division, _) => Self::Divisor,
            (CheckKind::Bounds, _) => Self::Index,
            (CheckKind::Overflow, _) if is_shift(site) => Self::Shift,
            (CheckKind::Overflow, _) => Self::Arithmetic,
        };
        let mut subjects: Vec<Self> = program.checks.iter().map(of_site).collect();
        for statement in &program.stmts {
            match &statement.kind {
                StmtKind::Declare(declarators) => {
                    for declarator in declarators {
                        if let Declarator::Array { check: Some(check), .. } = declarator {
                            subjects[check.index()] = Self::Size;
                        }
                    }
                }
                StmtKind::Assert(cond, check)
                    if program.language == Language::C
                        && subjects[check.index()] == Self::Assertion
                        && matches!(program[*cond], Cond::Constant(false)) =>
                {
                    subjects[check.index()] = Self::Error;
                }
                _ => {}
            }
        }
        subjects
    }

    /// What is said of a check that is proved, unknown or violated, and of several that are proved.
    fn predicates(self) -> [&'static str; 4] {
        match self {
            Self::Assertion | Self::Invariant => ["holds", "may fail", "fails", "hold"],
            Self::Error => ["is never reached", "may be reached", "is reached", "are never reached"],
            Self::Precondition => {
                ["holds at every call", "may fail at a call", "fails at a call", "hold at every call"]
            }
            Self::Postcondition => {
                ["holds at every return", "may fail at a return", "fails at a return", "hold at every return"]
            }
            Self::Divisor => {
                ["never divides by zero", "may divide by zero", "divides by zero", "never divide by zero"]
            }
            Self::Index => {
                ["is within bounds", "may be out of bounds", "is out of bounds", "are within bounds"]
            }
            Self::Size => [
                "never has a negative size",
                "may have a negative size",
                "has a negative size",
                "never have a negative size",
            ],
            Self::Arithmetic => ["never overflows", "may overflow", "overflows", "never overflow"],
            Self::Shift => {
                ["is a defined shift", "may be an undefined shift", "is an undefined shift", "are defined"]
            }
        }
    }
}

impl Topic {
    pub(crate) fn of_each_check(source: &Source, program: &Program) -> Vec<Self> {
        let subjects = (0..).map(CheckId).zip(Subject::of_each_check(source, program));
        let mut topics: Vec<Self> =
            subjects.map(|(check, subject)| Self { subject, check, operation: None }).collect();
        for expression in &program.exprs {
            if let ExprKind::Within(operation, _, check) = expression.kind
                && topics[check.index()].subject == Subject::Arithmetic
            {
                topics[check.index()].operation.get_or_insert(operation);
            }
        }
        topics
    }

    fn code(self, source: &Source, program: &Program) -> String {
        let site: &CheckSite = &program[self.check];
        let operation: Option<String> =
            self.operation.and_then(|operation| spelled(program, site.function, operation));
        // A lone constant or name is what is left of an operation that was folded.
        operation.filter(|text| text.contains([' ', '('])).unwrap_or_else(|| snippet(source, site.span))
    }

    /// One sentence for proved checks that have one subject.
    pub(crate) fn all_proved(source: &Source, program: &Program, topics: &[Self]) -> String {
        let mut codes: Vec<String> = Vec::new();
        for code in topics.iter().map(|topic| format!("`{}`", topic.code(source, program))) {
            if !codes.iter().rev().take(MAX_REPEAT_DISTANCE).any(|other| *other == code) {
                codes.push(code);
            }
        }
        match &codes[..] {
            // The line below says it all.
            [_] if topics[0].subject == Subject::Assertion => "the assertion holds".to_owned(),
            [earlier @ .., last] if !earlier.is_empty() => {
                format!("{} and {last} {}", earlier.join(", "), topics[0].subject.predicates()[3])
            }
            _ => topics[0].sentence(source, program, Status::Proved),
        }
    }

    pub(crate) fn sentence(self, source: &Source, program: &Program, status: Status) -> String {
        let code: String = self.code(source, program);
        let [proved, unknown, violated, _] = self.subject.predicates();
        let predicate: &str = match status {
            Status::Proved => proved,
            Status::Unreachable => "is never reached",
            Status::Unknown => unknown,
            Status::Violated => violated,
        };
        format!("`{code}` {predicate}")
    }
}
