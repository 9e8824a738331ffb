//! The user's source, with what is known of each line in comments above it.
//!
//! Annotating twice changes nothing, because an annotation is always a whole line, an earlier one
//! is recognised and dropped, and none mentions a line number or quotes a comment.

use std::fmt::Display;
use std::io::{self, Write};

use super::lines::{is_continued, line_end, logical_lines};
use super::message::{counts, innermost, inputs, values};
use super::text::{Color, count, header, printable, snippet};
use super::view::View;
use super::{Check, Point};
use crate::program::{FunctionId, PointKind};

const MARKER: &str = "//| ";
/// A comment is an annotation only if the marker, one of these, and a colon or a quotation open it.
const LABELS: [&str; 20] = [
    "before",
    "loop",
    "exit",
    "entry",
    "join",
    "widening",
    "narrowing",
    "proved",
    "unreachable",
    "unknown",
    "violated",
    "call",
    "inputs",
    "values",
    "requires",
    "ensures",
    "uncalled",
    "result",
    "cut",
    "file",
];
/// Each annotation repeats its line's indentation, up to this many bytes.
const MAX_INDENT: usize = 256;

enum Item<'a> {
    Function(FunctionId),
    Point(Point<'a>),
    Check(Check<'a>),
}

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (program, source) = (&view.report.program, &view.report.source);
    let text: &str = source.text();
    let mut lines = logical_lines(source, program.language);
    lines.retain(|line| !is_annotation(&text[line.clone()]));
    let line_end = lines.first().and_then(|first| line_end(&text[first.clone()])).unwrap_or("\n");
    let mut notes = Notes { view, out, indent: "", line_end };
    if view.presentation.has_heading {
        notes.line(Color::Cyan, "file", None, printable(source.name()))?;
    }

    let mut items = items(view).into_iter().peekable();
    let mut last_line: &str = "\n";
    for range in
        lines.into_iter().filter(|range| view.shows_between(range.start as u32, range.end as u32 - 1))
    {
        let line = &text[range.clone()];
        let indent = line.bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        notes.indent = &line[..indent.min(MAX_INDENT)];
        let first_token = range.end - line.trim_start().len();
        while let Some((offset, item)) = items.next_if(|(offset, _)| *offset < range.end) {
            let opens_line = offset == first_token;
            match item {
                Item::Function(function) => notes.function(function, opens_line)?,
                Item::Point(point) => notes.point(point, opens_line)?,
                Item::Check(check) => notes.check(check)?,
            }
        }
        notes.out.write_all(line.as_bytes())?;
        last_line = line;
    }

    if !last_line.ends_with(['\r', '\n']) {
        notes.out.write_all(line_end.as_bytes())?;
    }
    if is_continued(last_line, program.language) {
        notes.out.write_all(line_end.as_bytes())?;
    }
    notes.indent = "";
    let shows_end: bool = view.shows_between((text.len() as u32).saturating_sub(1), text.len() as u32);
    if shows_end && !program[program.exit_point()].is_hidden {
        notes.line(Color::Cyan, "exit", None, view.readable(program.exit_point()))?;
    }
    if view.has_cut() {
        notes.line(
            Color::Cyan,
            "cut",
            None,
            "`--full` prints the rest of each invariant marked [only ...]",
        )?;
    }
    let (counts, worst) = counts(view.report);
    notes.line(worst.color(), "result", None, counts)
}

/// All but the exit, in source order, each with its offset.
fn items<'a>(view: &View<'a>) -> Vec<(usize, Item<'a>)> {
    let program = &view.report.program;
    let functions = view.functions().map(|id| (program[id].span.start, Item::Function(id)));
    let points = view.points().filter(|point| point.kind() != PointKind::Exit);
    let points = points.map(|point| (program[point.id].offset, Item::Point(point)));
    let checks = view.checks().map(|check| (check.site().span.start, Item::Check(check)));
    let mut items: Vec<_> =
        functions.chain(points).chain(checks).map(|(at, item)| (at as usize, item)).collect();
    items.sort_by_key(|(offset, _)| *offset);
    items
}

fn is_annotation(line: &str) -> bool {
    let Some(comment) = line.trim_start_matches([' ', '\t']).strip_prefix(MARKER) else { return false };
    if comment.trim_end_matches(['\r', '\n']).contains(['\r', '\n']) {
        return false;
    }
    let mut rests = LABELS.iter().filter_map(|label| comment.strip_prefix(label));
    rests.any(|rest| rest.starts_with(": ") || rest.starts_with(" `") && rest.contains("`: "))
}

/// Writes annotations above one line.
struct Notes<'a> {
    view: &'a View<'a>,
    out: &'a mut dyn Write,
    indent: &'a str,
    line_end: &'a str,
}

impl Notes<'_> {
    /// `about` quotes the code that is meant, where that is not what the line starts with.
    fn line(&mut self, color: Color, label: &str, about: Option<&str>, text: impl Display) -> io::Result<()> {
        debug_assert!(LABELS.contains(&label), "`{label}` would not be recognised");
        let about = about.map(|code| format!(" `{code}`")).unwrap_or_default();
        let Self { view, out, indent, line_end } = self;
        write!(out, "{indent}{}{line_end}", view.paint(color, format_args!("{MARKER}{label}{about}: {text}")))
    }

    fn function(&mut self, function: FunctionId, opens_line: bool) -> io::Result<()> {
        let report = self.view.report;
        let name = report.program[function].name.as_deref().unwrap_or_default();
        let about = (!opens_line).then_some(name);
        if !report.is_called(function) {
            let text = format!("`{name}` is never called; `--entry {name}` analyses it");
            return self.line(Color::Yellow, "uncalled", about, text);
        }
        let [requires, ensures] = report.summary(function);
        self.line(Color::Cyan, "requires", about, requires)?;
        self.line(Color::Cyan, "ensures", about, ensures)
    }

    fn point(&mut self, point: Point<'_>, opens_line: bool) -> io::Result<()> {
        let (program, shown) = (&point.report.program, self.view.readable(point.id));
        let statement = program[point.id].stmt.filter(|_| !opens_line);
        let about = statement.map(|statement| header(&point.report.source, program, statement));
        if point.kind() != PointKind::LoopHead {
            return self.line(Color::Cyan, "before", about.as_deref(), shown);
        }
        for (step, state) in self.view.trace(point.id, shown.symbols.as_deref()) {
            self.line(Color::Cyan, step, about.as_deref(), state)?;
        }
        self.line(Color::Cyan, "loop", about.as_deref(), shown)
    }

    fn check(&mut self, check: Check<'_>) -> io::Result<()> {
        let color = check.status().color();
        self.line(color, check.status().name(), None, check.message())?;
        let (calls, more) = innermost(check.calls());
        let calls = calls.map(|call| format!("in `{}`", snippet(&check.report.source, call)));
        let mut calls: Vec<_> = calls.collect();
        calls.extend((more > 0).then(|| format!("in {}", count(more, "more call"))));
        let [inputs, values] = [inputs, values].map(|describe| check.run().map(describe).unwrap_or_default());
        let details = [("call", calls.join(", ")), ("inputs", inputs), ("values", values)];
        let mut details = details.into_iter().filter(|(_, text)| !text.is_empty());
        details.try_for_each(|(label, text)| self.line(color, label, None, text))
    }
}
