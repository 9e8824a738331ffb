//! What the editor underlines.

use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Range, TextDocumentItem};
use sparse_octagons::{Check, Error, Report, Source, Status};

use super::lines::Lines;

/// An editor slows down with more, and nobody reads them.
const MAX_CHECKS: usize = 200;

pub(super) fn publication(item: &TextDocumentItem, diagnostics: Vec<Diagnostic>) -> Notification {
    let published = PublishDiagnosticsParams::new(item.uri.clone(), diagnostics, Some(item.version));
    Notification::new(PublishDiagnostics::METHOD.to_owned(), published)
}

pub(super) fn about_whole_file(message: String) -> Diagnostic {
    diagnostic(Range::default(), DiagnosticSeverity::WARNING, &message, &[])
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, headline: &str, notes: &[String]) -> Diagnostic {
    let message: String = [&[headline.to_owned()], notes].concat().join("\n");
    Diagnostic {
        range,
        severity: Some(severity),
        source: Some("analyze".to_owned()),
        message,
        ..Diagnostic::default()
    }
}

pub(super) fn of(outcome: &Result<Report, Error>, source: &Source, lines: &Lines<'_>) -> Vec<Diagnostic> {
    let converted = |found: &sparse_octagons::Diagnostic| {
        let range: Range = match (found.position(source), found.end(source)) {
            (Some(start), Some(end)) => lines.range(start, end),
            _ => Range::default(),
        };
        let severity = if found.is_error() { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        diagnostic(range, severity, found.message(), found.notes())
    };
    match outcome {
        Ok(report) => report.warnings().iter().map(converted).chain(of_checks(report, lines)).collect(),
        Err(Error::Invalid(errors)) => errors.iter().map(converted).collect(),
        Err(Error::Limit(error)) => vec![converted(error)],
        Err(error) => vec![about_whole_file(error.to_string())],
    }
}

fn of_checks(report: &Report, lines: &Lines<'_>) -> Vec<Diagnostic> {
    let mut open: Vec<Check<'_>> = report.checks().filter(|check| !check.status().holds()).collect();
    // Failures come first, so that the cap drops those last.
    open.sort_by_key(|check| check.status() != Status::Violated);
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    for check in open.iter().take(MAX_CHECKS) {
        let is_violated: bool = check.status() == Status::Violated;
        let severity = if is_violated { DiagnosticSeverity::ERROR } else { DiagnosticSeverity::WARNING };
        diagnostics.push(diagnostic(
            lines.range(check.position(), check.end()),
            severity,
            &check.message(),
            &check.notes(),
        ));
    }
    if open.len() > MAX_CHECKS {
        diagnostics.push(about_whole_file(format!(
            "only {MAX_CHECKS} of the {} checks that are not proved are shown",
            open.len()
        )));
    }
    diagnostics
}
