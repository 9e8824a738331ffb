//! A SARIF 2.1.0 log: one run, whose results are the checks that are not proved, in every file.

use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::Check;
use super::message::{innermost, inputs, replay, values};
use super::text::snippet;
use super::view::View;
use crate::program::{CheckKind, Position, Source, Span};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The rule of the front end's warnings.
const SUSPICIOUS: &str = "suspicious";

/// A log that is being written. Results go out as they come, and failures wait for the end.
#[derive(Debug, Default)]
pub(super) struct Log {
    has_results: bool,
    failures: Vec<Value>,
}

impl Log {
    pub(super) fn add(&mut self, view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
        let source = &view.report.source;
        let warnings = view.report.warnings.iter().filter_map(|warning| {
            let location = location(source.name(), Some(warning.position(source)?));
            let message = message(warning.message());
            Some(json!({"ruleId": SUSPICIOUS, "level": "note", "message": message, "locations": [location]}))
        });
        for result in warnings.chain(view.checks().filter(|check| !check.status().holds()).map(result)) {
            if self.has_results { out.write_all(b",") } else { write_start(out) }?;
            self.has_results = true;
            write!(out, "\n{result}")?;
        }
        Ok(())
    }

    pub(super) fn add_failure(&mut self, file: &str, position: Option<Position>, text: &str) {
        let locations = [location(file, position)];
        self.failures.push(json!({"level": "error", "message": message(text), "locations": locations}));
    }

    pub(super) fn finish(self, out: &mut dyn Write) -> io::Result<()> {
        if !self.has_results {
            write_start(out)?;
        }
        let invocation = json!({"executionSuccessful": self.failures.is_empty(), "toolExecutionNotifications": self.failures});
        writeln!(out, "\n],\"invocations\":[{invocation}]}}]}}")
    }
}

/// Everything before the first result.
fn write_start(out: &mut dyn Write) -> io::Result<()> {
    let rule = |id: Value, text| json!({"id": id, "shortDescription": {"text": text}});
    let rules = [
        rule(json!(CheckKind::Assert), "An assertion must hold."),
        rule(json!(CheckKind::Division), "A divisor must not be zero."),
        rule(json!(CheckKind::Bounds), "An index must be inside its array, and a size must not be negative."),
        rule(
            json!(CheckKind::Overflow),
            "Signed arithmetic must stay within its type, and a shift must be defined.",
        ),
        rule(json!(SUSPICIOUS), "The code is valid, but looks like a mistake."),
    ];
    let tool = json!({"driver": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
    write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{tool},"#)?;
    write!(out, r#""columnKind":"unicodeCodePoints","newlineSequences":["\r\n","\n","\r"],"results":["#)
}

fn result(check: Check<'_>) -> Value {
    let source = &check.report.source;
    let (mut text, mut properties) = (format!("{}.", check.message()), json!({"status": check.status()}));
    if let Some(run) = check.run() {
        for (label, list) in [("Inputs", inputs(run)), ("Values", values(run))] {
            if !list.is_empty() {
                text += &format!(" {label}: {list}.");
            }
        }
        properties["choices"] = json!(run.choices);
        if let Some(command) = replay(source, run, &check.report.flags()) {
            properties["replay"] = command.into();
        }
    }
    let calls = innermost(check.calls()).0.enumerate().map(|(id, call)| {
        let mut location = extent(source, call);
        location["id"] = id.into();
        location["message"] = message(&format!("in the call `{}`", snippet(source, call)));
        location
    });
    json!({
        "ruleId": check.kind(),
        "level": if check.run().is_some() { "error" } else { "warning" },
        "message": message(&text),
        "locations": [extent(source, check.site().span)],
        "relatedLocations": calls.collect::<Vec<_>>(),
        "properties": properties,
    })
}

/// A single brace would open or close a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

fn location(file: &str, start: Option<Position>) -> Value {
    let mut place = json!({"artifactLocation": {"uri": uri(file)}});
    if let Some(Position { line, column }) = start {
        place["region"] = json!({"startLine": line, "startColumn": column});
    }
    json!({"physicalLocation": place})
}

fn extent(source: &Source, span: Span) -> Value {
    let mut location = location(source.name(), Some(source.position(span.start)));
    let (region, end) = (&mut location["physicalLocation"]["region"], source.position(span.end));
    (region["endLine"], region["endColumn"]) = (end.line.into(), end.column.into());
    location
}

/// A relative path stays relative, which is how code-scanning tools find a file in its repository.
fn uri(file: &str) -> String {
    let path = file.replace(MAIN_SEPARATOR, "/");
    match Path::new(file).is_absolute() {
        true => format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)),
        false => utf8_percent_encode(&path, ESCAPED).to_string(),
    }
}
