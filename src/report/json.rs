//! One line of JSON for a file, written as it is worked out. Fields may be added, but never changed.

use std::fmt::Display;
use std::io::{self, Write};

use serde::{Serialize, Serializer};

use super::message::{input_name, numbers};
use super::reason::Wording;
use super::view::View;
use super::{Check, Point};
use crate::analysis::{Invariant, Report, Status};
use crate::concrete::Run;
use crate::number::Number;
use crate::program::{CheckKind, CheckRole, FunctionId, PointKind, Position, Source, Span};

const VERSION: u32 = 1;

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let report = view.report;
    let presentation = view.presentation;
    let is_whole = presentation.variables.is_empty() && presentation.lines.is_empty();
    let lines = presentation.lines.iter().map(|lines| [*lines.start(), *lines.end()]);
    let warnings = report.warnings.iter().map(|warning| Warning {
        place: warning.position(&report.source).map(Place::from),
        message: warning.message(),
    });
    let file = File {
        version: VERSION,
        file: report.source.name(),
        entry: report.entry.as_deref(),
        selection: (!is_whole)
            .then(|| Selection { variables: &presentation.variables, lines: lines.collect() }),
        points: Each(|| view.points().map(|point| PointEntry::new(view, point))),
        checks: Each(|| view.checks().map(CheckEntry::new)),
        functions: Each(|| view.functions().map(|function| FunctionEntry::new(report, function))),
        warnings: warnings.collect(),
        stats: StatsEntry::new(report),
    };
    serde_json::to_writer(&mut *out, &file)?;
    writeln!(out)
}

/// An array whose items are made one at a time.
struct Each<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Each<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

fn as_text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

#[derive(Serialize)]
struct File<'a, P, C, F> {
    version: u32,
    file: &'a str,
    entry: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    selection: Option<Selection<'a>>,
    points: P,
    checks: C,
    functions: F,
    warnings: Vec<Warning<'a>>,
    stats: StatsEntry,
}

#[derive(Serialize)]
struct Selection<'a> {
    variables: &'a [String],
    lines: Vec<[usize; 2]>,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    column: usize,
}

impl Place {
    fn of(source: &Source, span: Span) -> Self {
        source.position(span.start).into()
    }
}

impl From<Position> for Place {
    fn from(Position { line, column }: Position) -> Self {
        Self { line, column }
    }
}

#[derive(Serialize)]
struct PointEntry<'a> {
    #[serde(flatten)]
    place: Place,
    kind: PointKind,
    function: Option<&'a str>,
    #[serde(serialize_with = "as_text")]
    invariant: Invariant<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    iterates: Option<Vec<Iterate<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    printed: Option<String>,
}

#[derive(Serialize)]
struct Iterate<'a> {
    step: &'static str,
    #[serde(serialize_with = "as_text")]
    state: Invariant<'a>,
}

impl<'a> PointEntry<'a> {
    fn new(view: &View<'a>, point: Point<'a>) -> Self {
        let symbols = view.selection(point.id);
        let iterates = (view.presentation.has_trace && point.kind() == PointKind::LoopHead).then(|| {
            let trace = view.trace(point.id, symbols.as_deref());
            trace.into_iter().map(|(step, state)| Iterate { step, state: state.invariant }).collect()
        });
        Self {
            place: point.position().into(),
            kind: point.kind(),
            function: point.function(),
            invariant: view.report.invariant(point.id, symbols.as_deref()),
            iterates,
            printed: view.printed(point.id).map(|printed| printed.to_string()),
        }
    }
}

#[derive(Serialize)]
struct CheckEntry<'a> {
    #[serde(flatten)]
    place: Place,
    kind: CheckKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<&'static str>,
    status: Status,
    function: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    calls: Option<Vec<Place>>,
    #[serde(flatten)]
    run: Option<RunEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<ReasonEntry<'a>>,
}

impl<'a> CheckEntry<'a> {
    fn new(check: Check<'a>) -> Self {
        let source = &check.report.source;
        let calls = check.calls().iter().map(|call| Place::of(source, *call));
        Self {
            place: check.position().into(),
            kind: check.kind(),
            hint: match check.site().role {
                CheckRole::Plain => None,
                CheckRole::Invariant => Some("invariant"),
                CheckRole::Requires => Some("requires"),
                CheckRole::Ensures => Some("ensures"),
            },
            status: check.status(),
            function: check.function(),
            calls: (!check.status().holds()).then(|| calls.collect()),
            run: check.run().map(|run| RunEntry::new(check.report, run)),
            reason: check.reason().map(|reason| ReasonEntry::new(source, reason)),
        }
    }
}

#[derive(Serialize)]
pub(super) struct ReasonEntry<'a> {
    known: Option<&'a str>,
    missing: String,
    cause: &'static str,
    #[serde(flatten)]
    place: Option<Place>,
    out_of_budget: bool,
    lost: String,
    advice: String,
}

impl<'a> ReasonEntry<'a> {
    pub(super) fn new(source: &Source, reason: Wording<'a>) -> Self {
        let (cause, culprit) = reason.cause();
        Self {
            known: reason.known(),
            missing: reason.missing(),
            cause,
            place: culprit.map(|span| Place::of(source, span)),
            out_of_budget: reason.is_out_of_budget(),
            lost: reason.lost(),
            advice: reason.advice(),
        }
    }
}

#[derive(Serialize)]
struct RunEntry<'a> {
    choices: &'a [Number],
    inputs: Vec<Binding<'a>>,
    values: Vec<Binding<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    iterations: Option<u64>,
}

#[derive(Serialize)]
struct Binding<'a> {
    #[serde(flatten)]
    place: Option<Place>,
    name: String,
    value: &'a Number,
}

/// Of a failing run's last state; with many failures in a large scope, all of it would be quadratic.
const MAX_VALUES: usize = 100;

impl<'a> RunEntry<'a> {
    fn new(Report { source, program, .. }: &Report, run: &'a Run) -> Self {
        let inputs = run.inputs.iter().map(|input| Binding {
            place: Some(Place::of(source, input.span)),
            name: input_name(source, program, input),
            value: &input.value,
        });
        let values =
            numbers(&run.variables).into_iter().map(|(name, value)| Binding { place: None, name, value });
        Self {
            choices: &run.choices,
            inputs: inputs.collect(),
            values: values.take(MAX_VALUES).collect(),
            iterations: run.iterations,
        }
    }
}

#[derive(Serialize)]
struct FunctionEntry<'a> {
    #[serde(flatten)]
    place: Place,
    name: Option<&'a str>,
    called: bool,
    requires: Option<String>,
    ensures: Option<String>,
}

impl<'a> FunctionEntry<'a> {
    fn new(report: &'a Report, id: FunctionId) -> Self {
        let function = &report.program[id];
        let called = report.is_called(id);
        let [requires, ensures] =
            if called { report.summary(id).map(|half| Some(half.to_string())) } else { [None, None] };
        let place = Place::of(&report.source, function.span);
        Self { place, name: function.name.as_deref(), called, requires, ensures }
    }
}

#[derive(Serialize)]
struct Warning<'a> {
    #[serde(flatten)]
    place: Option<Place>,
    message: &'a str,
}

#[derive(Serialize)]
struct StatsEntry {
    variables: usize,
    analysis_seconds: f64,
    iterations: u64,
    widenings: u64,
    contexts: u64,
    stored_cells: usize,
    dense_cells: u64,
}

impl StatsEntry {
    fn new(Report { stats, .. }: &Report) -> Self {
        Self {
            variables: stats.variables,
            analysis_seconds: (stats.fixpoint + stats.escalation + stats.search).as_secs_f64(),
            iterations: stats.iterations,
            widenings: stats.widenings,
            contexts: stats.contexts,
            stored_cells: stats.stored_cells,
            dense_cells: stats.dense_cells,
        }
    }
}
