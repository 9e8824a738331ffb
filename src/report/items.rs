//! The checks and the points of a report, one at a time.

use std::fmt;

use crate::analysis::{Report, Status, Verdict};
use crate::syntax::{CheckId, CheckKind, CheckSite, PointId, PointKind, Position};

/// A place where a run can fail, and what is known of it.
#[derive(Clone, Copy)]
pub struct Check<'a> {
    pub(crate) report: &'a Report,
    pub(crate) id: CheckId,
}

/// A moment of a run, and what holds then.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub(crate) report: &'a Report,
    pub(crate) id: PointId,
}

impl Report {
    /// In source order.
    pub fn checks(&self) -> impl Iterator<Item = Check<'_>> {
        let mut ids: Vec<_> = (0..self.program.checks.len() as u32).map(CheckId).collect();
        ids.sort_by_key(|id| self.program[*id].span.start);
        ids.into_iter().map(|id| Check { report: self, id })
    }

    /// In source order, with a loop's head after the point before the loop. The exit is last.
    pub fn points(&self) -> impl Iterator<Item = Point<'_>> {
        (0..self.program.points.len() as u32).map(|at| Point { report: self, id: PointId(at) })
    }
}

impl<'a> Check<'a> {
    /// Where the `assert`, the operator or the array's name is.
    pub fn position(&self) -> Position {
        self.report.source.position(self.site().span.start)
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

    pub(crate) fn site(&self) -> &'a CheckSite {
        &self.report.program[self.id]
    }

    pub(crate) fn verdict(&self) -> &'a Verdict {
        &self.report.verdicts[self.id.index()]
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
