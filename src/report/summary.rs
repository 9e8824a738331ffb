//! The checks that are not proved, then one line of counts.

use std::io::{self, Write};

use crate::analysis::Report;

pub(super) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let name = report.source.name();
    let mut open = 0;
    for check in report.checks().filter(|check| !check.status().holds()) {
        let at = check.position();
        writeln!(out, "{name}:{}:{}: {:?} {:?}", at.line, at.column, check.kind(), check.status())?;
        open += 1;
    }
    writeln!(out, "{name}: {} checks, {open} not proved", report.verdicts.len())
}
