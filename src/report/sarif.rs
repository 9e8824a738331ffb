//! A SARIF 2.1.0 log: one run, whose results are the checks that are not proved, in every file.
//!
//! It has every property that GitHub's code scanning requires.

use std::io::{self, Write};
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::Check;
use super::json::ReasonEntry;
use super::message::{innermost, inputs, replay, values};
use super::text::{code, snippet};
use super::view::View;
use crate::program::{Diagnostic, Position, Source, Span};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// A fingerprint covers this many characters of code.
const FINGERPRINT_CHARS: usize = 100;

/// The rule of warnings.
const SUSPICIOUS: &str = "suspicious";
const ABOUT_CHECKS: &str = "An error comes with the inputs of a run that fails the check, and `analyze run` replays it. \
    A warning means that neither a proof nor such a run was found; its message says what is missing and what to try.";

/// The id of each rule, a summary, a description, and how to mend a finding.
const RULES: [[&str; 4]; 5] = [
    [
        "assert",
        "An assertion must hold.",
        "An assertion, a loop invariant or a contract must be true in every run that reaches it, and no run may call an error function.",
        "Correct the code, or state what it assumes of its inputs.",
    ],
    [
        "division",
        "A divisor must not be zero.",
        "The right operand of a division or a remainder must differ from zero in every run.",
        "Test the divisor before dividing.",
    ],
    [
        "bounds",
        "An index must be inside its array, and a size must not be negative.",
        "An access must lie inside its array and not go through a null pointer, and an array's size must not be negative.",
        "Compare the index with zero and with the length before the access.",
    ],
    [
        "overflow",
        "Signed arithmetic must stay within its type, and a shift must be defined.",
        "In C, the behaviour is undefined when a signed result does not fit its type, or when a shift's count is negative or too large.",
        "Bound the operands, reorder the operations or use a wider type.",
    ],
    [
        SUSPICIOUS,
        "The code is valid, but looks like a mistake.",
        "Something was found that may make the verdicts mean less than they seem to, such as a misspelt name or a statement that ends every run.",
        "Check that the code says what was meant.",
    ],
];

/// A log that is being written. Results go out as they come, and failures wait for the end.
#[derive(Debug, Default)]
pub(super) struct Log {
    has_results: bool,
    failures: Vec<Value>,
}

impl Log {
    pub(super) fn add(&mut self, view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
        let source: &Source = &view.report.source;
        // A closing count of the warnings that are not shown is no finding.
        let warnings =
            view.report.warnings.iter().filter(|warning| warning.is_warning() || warning.span().is_some());
        let warnings = warnings.map(|warning| warning_result(source, warning));
        let checks = view.checks().filter(|check| !check.status().holds()).map(check_result);
        let mut occurrences: FxHashMap<u64, u32> = FxHashMap::default();
        for (span, mut result) in warnings.chain(checks) {
            let hash: u64 = fingerprint(source, span, result["ruleId"].as_str().unwrap_or_default());
            let occurrence: &mut u32 = occurrences.entry(hash).or_default();
            *occurrence += 1;
            result["partialFingerprints"] =
                json!({"primaryLocationLineHash": format!("{hash:016x}:{occurrence}")});
            result["locations"] = json!([extent(source, span)]);
            if self.has_results { out.write_all(b",") } else { write_start(out) }?;
            self.has_results = true;
            write!(out, "\n{result}")?;
        }
        Ok(())
    }

    pub(super) fn add_failure(&mut self, file: &str, position: Option<Position>, text: &str) {
        let locations = [location(file, position.map(|position| (position, position)))];
        self.failures
            .push(json!({"level": "error", "message": {"text": escaped(text)}, "locations": locations}));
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
    let rules = RULES.map(|[id, summary, description, remedy]| {
        let help: String =
            if id == SUSPICIOUS { remedy.to_owned() } else { format!("{remedy} {ABOUT_CHECKS}") };
        json!({
            "id": id,
            "shortDescription": {"text": summary},
            "fullDescription": {"text": description},
            "help": {"text": help},
        })
    });
    let tool = json!({"driver": {"name": env!("CARGO_PKG_NAME"), "version": env!("CARGO_PKG_VERSION"), "rules": rules}});
    write!(out, r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"tool":{tool},"#)?;
    write!(out, r#""columnKind":"unicodeCodePoints","newlineSequences":["\r\n","\n","\r"],"results":["#)
}

/// A result without a location is not shown, so a warning about the whole file stands at its start.
fn warning_result(source: &Source, warning: &Diagnostic) -> (Span, Value) {
    let first_line = Span { start: 0, end: source.line_range(1).end as u32 };
    let result =
        json!({"ruleId": SUSPICIOUS, "level": "note", "message": {"text": escaped(warning.message())}});
    (warning.span().unwrap_or(first_line), result)
}

fn check_result(check: Check<'_>) -> (Span, Value) {
    let source: &Source = &check.report.source;
    let mut text: String = escaped(&format!("{}.", check.message()));
    let mut properties: Value = json!({"status": check.status()});
    // A related location is shown only where the message links to it.
    let mut related: Vec<Value> = Vec::new();
    let mut link = |words: &str, span: Span| {
        let mut location: Value = extent(source, span);
        location["id"] = related.len().into();
        location["message"] = json!({"text": escaped(words)});
        related.push(location);
        format!("[{}]({})", escaped(words), related.len() - 1)
    };
    for call in innermost(check.calls()).0 {
        text += &format!(" Reached {}.", link(&format!("in the call `{}`", snippet(source, call)), call));
    }
    if let Some(run) = check.run() {
        for (label, list) in [("Inputs", inputs(source, &check.report.program, run)), ("Values", values(run))]
        {
            if !list.is_empty() {
                text += &format!(" {label}: {}.", escaped(&list));
            }
        }
        properties["choices"] = json!(run.choices);
        if let Some(command) = replay(source, run, &check.report.flags()) {
            properties["replay"] = command.into();
        }
    }
    if let Some(reason) = check.reason() {
        for (label, words) in reason.parts() {
            let words: String = match reason.cause() {
                (_, Some(span)) if label == "lost" => link(&words, span),
                _ => escaped(&words),
            };
            text += &format!(" {}{}: {words}.", label[..1].to_uppercase(), &label[1..]);
        }
        properties["reason"] = json!(ReasonEntry::new(source, reason));
    }
    let result = json!({
        "ruleId": check.kind(),
        "level": if check.run().is_some() { "error" } else { "warning" },
        "message": {"text": text},
        "relatedLocations": related,
        "properties": properties,
    });
    (check.site().span, result)
}

/// A single brace would open or close a placeholder, and a bracket a link.
fn escaped(text: &str) -> String {
    text.replace('{', "{{").replace('}', "}}").replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]")
}

/// The FNV-1a hash of the rule and of the code around a finding on its line, without blanks or
/// comments. It is the same on every machine, and after any edit of other lines.
fn fingerprint(source: &Source, span: Span, rule: &str) -> u64 {
    let line = source.line_range(source.position(span.start).line);
    let before = source.text()[line.start..span.start as usize].chars().rev();
    let after = code(source, Span { start: span.start, end: line.end as u32 });
    let is_ink = |character: &char| !character.is_whitespace();
    let around =
        before.filter(is_ink).take(FINGERPRINT_CHARS).chain(after.filter(is_ink).take(FINGERPRINT_CHARS));
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for character in rule.chars().chain(around) {
        hash = (hash ^ u64::from(character)).wrapping_mul(0x100_0000_01b3);
    }
    hash
}

fn location(file: &str, region: Option<(Position, Position)>) -> Value {
    let mut place = json!({"artifactLocation": {"uri": uri(file)}});
    if let Some((start, end)) = region {
        place["region"] = json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column});
    }
    json!({"physicalLocation": place})
}

fn extent(source: &Source, span: Span) -> Value {
    location(source.name(), Some((source.position(span.start), source.position(span.end))))
}

/// A relative path stays relative, which is how code-scanning tools find a file in its repository.
fn uri(file: &str) -> String {
    let path: String = file.replace(MAIN_SEPARATOR, "/");
    if Path::new(file).is_absolute() {
        format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
    } else {
        utf8_percent_encode(path.trim_start_matches("./"), ESCAPED).to_string()
    }
}
