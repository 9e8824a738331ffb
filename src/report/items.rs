//! The checks and the points of a report, one at a time.

use std::fmt;

use super::message::{moment, with_calls, with_run, written_calls};
use super::reason::Wording;
use super::subject::Topic;
use crate::analysis::{Report, Status, Verdict, identifier};
use crate::concrete::Run;
use crate::program::{CheckId, CheckKind, CheckSite, Diagnostic, PointId, PointKind, Position, Span};

/// A place where a run can fail, and what is known of it.
#[derive(Clone, Copy)]
pub struct Check<'a> {
    pub(crate) report: &'a Report,
    pub(crate) id: CheckId,
    pub(super) topic: Topic,
}

/// A moment of a run, and what holds then.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub(crate) report: &'a Report,
    pub(crate) id: PointId,
}

impl Report {
    /// Those of the chosen kinds, in source order.
    pub fn checks(&self) -> impl Iterator<Item = Check<'_>> {
        let topics: Vec<Topic> = Topic::of_each_check(&self.source, &self.program);
        let mut ids: Vec<_> = self.pursued().collect();
        ids.sort_by_key(|id| self.program[*id].span.start);
        ids.into_iter().map(move |id| Check { report: self, id, topic: topics[id.index()] })
    }

    /// In source order, with a loop's head after the point before the loop. The exit is last.
    pub fn points(&self) -> impl Iterator<Item = Point<'_>> {
        let ids = (0..self.program.points.len() as u32).map(PointId);
        ids.filter(|id| !self.program[*id].is_hidden).map(|id| Point { report: self, id })
    }

    /// Whether the top level or some function has a variable or an array of this name.
    pub fn has_variable(&self, name: &str) -> bool {
        let mut symbols = self.program.functions.iter().flat_map(|function| &function.symbols);
        symbols.any(|symbol| !symbol.is_hidden && (symbol.name == name || identifier(&symbol.name) == name))
    }

    /// What a command needs in order to repeat one of the runs, beside its choices.
    pub(crate) fn flags(&self) -> Vec<String> {
        self.dialect.flags(self.entry.as_deref())
    }
}

impl<'a> Check<'a> {
    /// Where the `assert`, the operator or the array's name is.
    pub fn position(&self) -> Position {
        self.report.source.position(self.site().span.start)
    }

    /// Where the checked text ends.
    pub fn end(&self) -> Position {
        self.report.source.position(self.site().span.end)
    }

    /// What it guards against.
    pub fn kind(&self) -> CheckKind {
        self.site().kind
    }

    /// Whether a run can fail it.
    pub fn status(&self) -> Status {
        self.verdict().status()
    }

    /// The function that it is in; `None` at the top level.
    pub fn function(&self) -> Option<&'a str> {
        self.report.program[self.site().function].name.as_deref()
    }

    /// The verdict in words, such as "`a[i]` may be out of bounds".
    pub fn message(&self) -> String {
        self.topic.sentence(&self.report.source, &self.report.program, self.status())
            + &self.run().map(moment).unwrap_or_default()
    }

    /// What more there is to say of a check that is not proved, as lines such as `inputs: n = 3`.
    pub fn notes(&self) -> Vec<String> {
        self.with_notes(Diagnostic::note("")).into_notes()
    }

    pub(super) fn with_notes(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let source = &self.report.source;
        if let Some(run) = self.run() {
            return with_run(diagnostic, source, &self.report.program, run, &self.report.flags());
        }
        diagnostic = with_calls(diagnostic, source, self.calls());
        for (label, text) in self.reason().map(Wording::parts).unwrap_or_default() {
            diagnostic = diagnostic.with_note(format!("{label}: {text}"));
        }
        diagnostic
    }

    /// Why it is unknown, if it is.
    pub(crate) fn reason(&self) -> Option<Wording<'a>> {
        Wording::of(self.report, self.id)
    }

    pub(crate) fn site(&self) -> &'a CheckSite {
        &self.report.program[self.id]
    }

    pub(crate) fn verdict(&self) -> &'a Verdict {
        &self.report.verdicts[self.id.index()]
    }

    /// The run that fails it.
    pub(crate) fn run(&self) -> Option<&'a Run> {
        match self.verdict() {
            Verdict::Violated(run) => Some(run),
            _ => None,
        }
    }

    /// The calls under which it fails or is not proved, outermost first.
    pub(crate) fn calls(&self) -> &'a [Span] {
        let calls: &[Span] = match self.verdict() {
            Verdict::Violated(run) => &run.calls,
            Verdict::Unknown(calls) => calls,
            Verdict::Proved | Verdict::Unreachable => &[],
        };
        written_calls(&self.report.program, calls)
    }
}

impl<'a> Point<'a> {
    /// Where the statement or the loop starts; for the exit, the end of the text.
    pub fn position(&self) -> Position {
        self.report.source.position(self.report.program[self.id].offset)
    }

    /// Which moment this is.
    pub fn kind(&self) -> PointKind {
        self.report.program[self.id].kind
    }

    /// The function that it is in; `None` at the top level.
    pub fn function(&self) -> Option<&'a str> {
        self.report.program[self.report.program[self.id].function].name.as_deref()
    }

    /// A While condition that is true in every run that gets here. It is worked out on each call,
    /// in time that grows with the size of the scope.
    pub fn invariant(&self) -> impl fmt::Display + use<'a> {
        self.report.invariant(self.id, None)
    }
}
