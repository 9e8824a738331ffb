//! The checks that are not proved, then one line of counts.

use std::io::{self, Write};

use super::Check;
use super::message::counts;
use super::text::{Color, header, printable};
use super::view::View;
use crate::program::{Diagnostic, PointKind, Position};

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let report = view.report;
    let name = printable(view.report.source.name());
    if view.presentation.has_trace {
        write_trace(view, &name, out)?;
    }
    if !report.is_proved() {
        for check in view.checks().filter(|check| !check.status().holds()) {
            out.write_all(diagnostic(check).render(&report.source, view.presentation.has_color).as_bytes())?;
        }
    }
    // Its checks count as unreachable, which is easily misread as safe.
    for function in view.functions().filter(|function| !report.is_called(*function)) {
        let function = &report.program[function];
        let Position { line, column } = report.source.position(function.span.start);
        let function = function.name.as_deref().unwrap_or_default();
        writeln!(
            out,
            "{name}:{line}:{column}: `{function}` is never called; `--entry {function}` analyses it"
        )?;
    }
    let (counts, worst) = counts(report);
    writeln!(out, "{name}: {}", view.paint(worst.color(), counts))
}

fn diagnostic(check: Check<'_>) -> Diagnostic {
    let span = check.site().span;
    check.with_notes(match check.run() {
        Some(_) => Diagnostic::error(check.message()).with_label(span, "violated"),
        None => Diagnostic::warning(check.message())
            .with_label(span, "unknown: neither a proof nor a failing run was found"),
    })
}

fn write_trace(view: &View<'_>, name: &str, out: &mut dyn Write) -> io::Result<()> {
    let program = &view.report.program;
    let source = &view.report.source;
    for head in view.points().filter(|point| point.kind() == PointKind::LoopHead) {
        let Position { line, column } = head.position();
        let result = view.readable(head.id);
        let header = program[head.id].stmt.map(|statement| header(source, program, statement));
        writeln!(out, "{name}:{line}:{column}: {}", header.unwrap_or_default())?;
        for (step, state) in view.trace(head.id, result.symbols.as_deref()) {
            writeln!(out, "  {} {state}", view.paint(Color::Cyan, format_args!("{step:<9}")))?;
        }
        writeln!(out, "  {} {result}\n", view.paint(Color::Cyan, "invariant"))?;
    }
    Ok(())
}
