//! The user's source, with what is known of each line in comments above it.
//!
//! Annotating twice changes nothing, because an annotation is always whole lines, an earlier one
//! is recognised and dropped, and none mentions a line number or quotes a comment.

mod digest;
mod notes;
mod usage;

use std::io::{self, Write};
use std::ops::Range;

use self::digest::Digest;
use self::notes::{Notes, is_annotation};
use super::lines::{is_continued, line_end, logical_lines};
use super::message::{counts, innermost, inputs, values};
use super::subject::{Subject, Topic};
use super::text::{Color, count, header, header_span, printable, snippet};
use super::view::View;
use super::{Check, Point};
use crate::analysis::Status;
use crate::program::{Diagnostic, FunctionId, PointKind, Span, StmtKind};

enum Item<'a> {
    Function(FunctionId),
    Point(Point<'a>),
    Check(Check<'a>),
    Warning(&'a Diagnostic),
}

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let program = &view.report.program;
    let source = &view.report.source;
    let text: &str = source.text();
    let mut lines: Vec<Range<usize>> = logical_lines(source, program.language);
    let mut was_annotation: bool = false;
    lines.retain(|line| {
        was_annotation = is_annotation(&text[line.clone()], was_annotation);
        !was_annotation
    });
    let line_end: &str = lines.first().and_then(|first| line_end(&text[first.clone()])).unwrap_or("\n");
    let mut annotator = Annotator {
        view,
        notes: Notes { view, out, indent: "", line_end },
        digest: view.is_condensed.then(|| Digest::new(view)),
        check_starts: view.checks().map(|check| check.site().span.start).collect(),
    };
    if view.presentation.has_heading {
        annotator.notes.write(Color::Cyan, "file", None, printable(source.name()).trim_end_matches('\\'))?;
    }

    let mut items = items(view).into_iter().peekable();
    let mut last_line: &str = "\n";
    for range in
        lines.into_iter().filter(|range| view.shows_between(range.start as u32, range.end as u32 - 1))
    {
        last_line = &text[range.clone()];
        annotator.notes.indent_like(last_line);
        let first_token: usize = range.end - last_line.trim_start().len();
        annotator
            .line(std::iter::from_fn(|| items.next_if(|(offset, _)| *offset < range.end)), first_token)?;
        annotator.notes.out.write_all(last_line.as_bytes())?;
    }
    if !last_line.ends_with(['\r', '\n']) {
        annotator.notes.out.write_all(line_end.as_bytes())?;
    }
    // Otherwise the next annotation would become a part of that line.
    if is_continued(last_line, program.language) {
        annotator.notes.out.write_all(line_end.as_bytes())?;
    }
    annotator.ending()
}

/// All but the exit, in source order, each with its offset.
fn items<'a>(view: &View<'a>) -> Vec<(usize, Item<'a>)> {
    let program = &view.report.program;
    let mut items: Vec<(u32, Item<'a>)> = Vec::new();
    items.extend(view.functions().map(|id| (program[id].span.start, Item::Function(id))));
    let points = view.points().filter(|point| point.kind() != PointKind::Exit);
    items.extend(points.map(|point| (program[point.id].offset, Item::Point(point))));
    items.extend(view.checks().map(|check| (check.site().span.start, Item::Check(check))));
    if let Some(warning) = &view.report.vacuity
        && let Some(span) = warning.span().filter(|span| view.shows(span.start))
    {
        items.push((span.start, Item::Warning(warning)));
    }
    items.sort_by_key(|(offset, _)| *offset);
    items.into_iter().map(|(offset, item)| (offset as usize, item)).collect()
}

struct Annotator<'a> {
    view: &'a View<'a>,
    notes: Notes<'a>,
    /// `None` if every point gets its invariant.
    digest: Option<Digest<'a, 'a>>,
    /// The offset of each check, in source order.
    check_starts: Vec<u32>,
}

impl<'a> Annotator<'a> {
    /// Writes what goes above one line, whose code starts at the offset `first_token`.
    fn line(&mut self, items: impl Iterator<Item = (usize, Item<'a>)>, first_token: usize) -> io::Result<()> {
        let mut proved: Vec<Check<'a>> = Vec::new();
        for (offset, item) in items {
            match item {
                Item::Function(function) => self.function(function, offset == first_token)?,
                Item::Point(point) => self.point(point, offset == first_token)?,
                Item::Check(check) if self.digest.is_some() && check.status() == Status::Proved => {
                    proved.push(check)
                }
                Item::Check(check) => self.check(check)?,
                Item::Warning(warning) => {
                    self.notes.write(Color::Yellow, "warning", None, warning.message())?
                }
            }
        }
        while let Some(first) = proved.first() {
            let subject: Subject = first.topic.subject;
            let topics: Vec<Topic> = proved
                .extract_if(.., |check| check.topic.subject == subject)
                .map(|check| check.topic)
                .collect();
            let sentence: String =
                Topic::all_proved(&self.view.report.source, &self.view.report.program, &topics);
            self.notes.write(Color::Green, "proved", None, sentence)?;
        }
        Ok(())
    }

    fn ending(&mut self) -> io::Result<()> {
        let view = self.view;
        let report = self.view.report;
        let exit = report.program.exit_point();
        let end: u32 = report.source.text().len() as u32;
        self.notes.indent = "";
        if view.shows_between(end.saturating_sub(1), end) && !report.program[exit].is_hidden {
            self.notes.write(Color::Cyan, "exit", None, view.readable(exit))?;
        }
        if let Some(warning) = report.vacuity.as_ref().filter(|warning| warning.span().is_none()) {
            self.notes.write(Color::Yellow, "warning", None, warning.message())?;
        }
        if self.digest.is_some() {
            self.notes.write(
                Color::Cyan,
                "cut",
                None,
                "a line shows what is new and still in use; `--full` shows everything",
            )?;
        } else if view.has_cut() {
            self.notes.write(
                Color::Cyan,
                "cut",
                None,
                "`--full` prints the rest of each invariant marked `[only ...]` or `&& ...`",
            )?;
        }
        let (counts, worst) = counts(report);
        self.notes.write(worst.color(), "result", None, counts)
    }

    fn function(&mut self, function: FunctionId, opens_line: bool) -> io::Result<()> {
        let report = self.view.report;
        let name: &str = report.program[function].name.as_deref().unwrap_or_default();
        let about: Option<&str> = if opens_line { None } else { Some(name) };
        if !report.is_called(function) {
            let text = format!("`{name}` is never called; `--entry {name}` analyses it");
            return self.notes.write(Color::Yellow, "uncalled", about, text);
        }
        for (label, mut half) in ["requires", "ensures"].into_iter().zip(report.summary(function)) {
            if let Some(digest) = &mut self.digest {
                digest.tidy(function, &mut half);
                if label == "requires" {
                    digest.remember(&half);
                }
            }
            let text: String = self.view.spell(&half);
            if self.digest.is_none() || text != "true" {
                self.notes.write(Color::Cyan, label, about, text)?;
            }
        }
        Ok(())
    }

    fn point(&mut self, point: Point<'_>, opens_line: bool) -> io::Result<()> {
        let view = self.view;
        let program = &point.report.program;
        let statement = program[point.id].stmt;
        let about: Option<String> =
            if opens_line { None } else { statement.map(|own| header(&point.report.source, program, own)) };
        let about: Option<&str> = about.as_deref();
        let printed = view.printed(point.id);
        let shown = match &mut self.digest {
            None => Some(view.readable(point.id)),
            Some(digest) => {
                let span: Span = statement.map(|own| header_span(program, own)).unwrap_or_default();
                let next_check =
                    self.check_starts.get(self.check_starts.partition_point(|start| *start < span.start));
                let is_loop: bool =
                    statement.is_some_and(|own| matches!(program[own].kind, StmtKind::Loop { .. }));
                digest.at(point.id, !is_loop && next_check.is_some_and(|start| *start < span.end))
            }
        };
        if point.kind() == PointKind::LoopHead && view.presentation.has_trace {
            for (step, state) in view.trace(point.id, view.readable(point.id).symbols.as_deref()) {
                self.notes.write(Color::Cyan, step, about, state)?;
            }
        }
        if let Some(shown) = shown {
            self.notes.write(
                Color::Cyan,
                if point.kind() == PointKind::LoopHead { "loop" } else { "before" },
                about,
                shown,
            )?;
        }
        match printed {
            Some(printed) => self.notes.write(Color::Cyan, "print", about, view.spell(&printed)),
            None => Ok(()),
        }
    }

    fn check(&mut self, check: Check<'_>) -> io::Result<()> {
        let source = &check.report.source;
        let color = check.status().color();
        self.notes.write(color, check.status().name(), None, check.message())?;
        let (calls, more) = innermost(check.calls());
        let mut calls: Vec<String> = calls.map(|call| format!("in `{}`", snippet(source, call))).collect();
        if more > 0 {
            calls.push(format!("in {}", count(more, "more call")));
        }
        let mut details: Vec<(&str, String)> = vec![("call", calls.join(", "))];
        if let Some(run) = check.run() {
            details.extend([("inputs", inputs(source, &check.report.program, run)), ("values", values(run))]);
        }
        if let Some(reason) = check.reason() {
            details.extend(reason.without_lines().parts());
        }
        for (label, text) in details.into_iter().filter(|(_, text)| !text.is_empty()) {
            self.notes.write(color, label, None, text)?;
        }
        Ok(())
    }
}
