//! One line of JSON for a file.

use std::io::{self, Write};

use serde_json::json;

use crate::analysis::Report;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let points = report.points().map(|point| {
        let at = point.position();
        json!({"line": at.line, "column": at.column, "kind": point.kind(), "function": point.function(),
            "invariant": point.invariant().to_string()})
    });
    let checks = report.checks().map(|check| {
        let at = check.position();
        json!({"line": at.line, "column": at.column, "kind": check.kind(), "status": check.status()})
    });
    let stats = &report.stats;
    let seconds = (stats.fixpoint + stats.escalation + stats.search).as_secs_f64();
    let file = json!({"version": 1, "file": report.source.name(), "points": points.collect::<Vec<_>>(),
        "checks": checks.collect::<Vec<_>>(), "stats": {"variables": stats.variables, "analysis_seconds": seconds}});
    writeln!(out, "{file}")
}
