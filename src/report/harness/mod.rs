//! A C file that feeds a program the inputs of a failing run.
//!
//! It defines what the program uses and leaves undefined. Each function has its own list of results, so the
//! order in which a compiler calls different functions does not matter.

mod feed;

use std::io::{self, Write};

use self::feed::{Feed, Series};
use super::Check;
use super::view::View;
use crate::analysis::Report;
use crate::c::DataModel;
use crate::c::outline::{Fate, Function, Outline};
use crate::program::{CheckKind, Diagnostic, printable};

/// The names under which glibc's headers may call the members of the `scanf` family.
const SCAN_PREFIXES: [&str; 3] = ["", "__isoc99_", "__isoc23_"];

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let report: &Report = view.report;
    let name: String = in_comment(report.source.name());
    let outline: Outline = Outline::of(&report.source, &report.dialect.c)?;
    let Some((check, feed)) = best_run(view, &outline) else {
        return writeln!(
            out,
            "/* No run of {name} is known to fail a check, so there is nothing to replay. */"
        );
    };
    write_heading(report, &name, &check, &feed, out)?;
    out.write_all(include_str!("support.c").as_bytes())?;
    for (variable, ty) in &outline.missing_variables {
        writeln!(out, "\n{ty} {variable} = {};", feed.variables.get(variable).map_or("0", String::as_str))?;
    }
    for function in outline.functions.iter().filter(|function| !function.is_defined) {
        write_function(function, &feed, out)?;
    }
    Ok(())
}

/// Says so if the harness will not be enough to make the program fail.
pub(super) fn warnings(view: &View<'_>) -> Vec<Diagnostic> {
    let Ok(outline) = Outline::of(&view.report.source, &view.report.dialect.c) else {
        return Vec::new();
    };
    let Some((_, feed)) = best_run(view, &outline) else {
        return vec![Diagnostic::warning("no failing run is known, so the harness is empty")];
    };
    let Some(first) = feed.beyond_reach.first() else {
        return Vec::new();
    };
    let warning: Diagnostic = Diagnostic::warning("the failing run reads a value that no harness can set");
    vec![warning.with_label(first.span, feed::describe(first)).with_note("the compiled program may not fail")]
}

/// The first violated check whose run can be fed in full, or else the first one at all.
fn best_run<'a>(view: &View<'a>, outline: &Outline) -> Option<(Check<'a>, Feed)> {
    let mut first: Option<(Check<'a>, Feed)> = None;
    for check in view.checks() {
        let Some(run) = check.run() else { continue };
        let feed: Feed = Feed::new(view.report, run, outline);
        if feed.beyond_reach.is_empty() {
            return Some((check, feed));
        }
        first.get_or_insert((check, feed));
    }
    first
}

fn write_heading(
    report: &Report,
    name: &str,
    check: &Check<'_>,
    feed: &Feed,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (line, column) = (check.position().line, check.position().column);
    writeln!(
        out,
        "/* The inputs of a run that fails at {name}:{line}:{column}: {}.",
        in_comment(&check.message())
    )?;
    let model: &str = if report.dialect.c.data_model == DataModel::Ilp32 { " -m32" } else { "" };
    let checks: &str = match check.kind() {
        CheckKind::Assert => "",
        CheckKind::Bounds => " -fsanitize=undefined,address -fno-sanitize-recover",
        CheckKind::Division | CheckKind::Overflow => " -fsanitize=undefined -fno-sanitize-recover",
    };
    let folders = report.dialect.c.include_folders.iter().map(|folder| format!("-I{}", folder.display()));
    let definitions = report.dialect.c.definitions.iter().map(|definition| format!("-D{definition}"));
    let words: Vec<String> = folders.chain(definitions).chain([report.source.name().to_owned()]).collect();
    let words: String = shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default();
    writeln!(out, " *\n *     gcc{model}{checks} {} harness.c && ./a.out", in_comment(&words))?;
    if let Some(entry) = report.entry.as_deref().filter(|entry| *entry != "main") {
        writeln!(out, " *\n * The run starts in `{entry}`, which something must call.")?;
    }
    if !feed.beyond_reach.is_empty() {
        writeln!(
            out,
            " *\n * The run also depends on values that no harness can set, so the program may not fail:"
        )?;
        for input in &feed.beyond_reach {
            let line: usize = report.source.position(input.span.start).line;
            writeln!(out, " *     line {line}: {}", in_comment(&feed::describe(input)))?;
        }
    }
    writeln!(out, " */\n")
}

fn write_function(function: &Function, feed: &Feed, out: &mut dyn Write) -> io::Result<()> {
    let name: &str = &function.name;
    if let Some(scan @ ("scanf" | "fscanf" | "sscanf")) =
        SCAN_PREFIXES.iter().rev().find_map(|it| name.strip_prefix(it))
    {
        return write_scan(scan, feed.results.get("scanf"), out);
    }
    let results: Option<&Series> = feed.results.get(name);
    if function.is_standard && results.is_none() {
        return Ok(());
    }
    if let Some(guard) = &function.guard {
        let action = |fate: Fate| match fate {
            Fate::Fail => "harness_fail();",
            Fate::Halt => "exit(0);",
            Fate::Return => "return;",
        };
        return match guard.if_zero == guard.otherwise {
            true => writeln!(out, "\nvoid {name}() {{ {} }}", action(guard.if_zero)),
            false => writeln!(out, "\nvoid {name}(int holds) {{ if (!holds) {} }}", action(guard.if_zero)),
        };
    }
    let result: &str = function.result.as_deref().unwrap_or("void");
    match results {
        _ if result == "void" => writeln!(out, "\nvoid {name}() {{}}"),
        None => writeln!(out, "\n{result} {name}() {{ return 0; }}"),
        Some(series) => {
            writeln!(
                out,
                "\n{result} {name}() {{\n    static struct harness_value values[] = {{{series}    }};"
            )?;
            writeln!(
                out,
                "    static struct harness_value *next = values;\n    return harness_next(&next);\n}}"
            )
        }
    }
}

/// The members of the family share one list: for each call its result, and then the values that it stores.
fn write_scan(name: &str, series: Option<&Series>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "\n#ifndef HARNESS_SCAN\nstatic struct harness_value scanned[] = {{{}}};",
        series.unwrap_or(&Series::default())
    )?;
    out.write_all(include_str!("scan.c").as_bytes())?;
    writeln!(out, "#endif")?;
    let source: &str = if name == "scanf" { "" } else { "void *source, " };
    for prefix in SCAN_PREFIXES {
        writeln!(out, "int {prefix}{name}({source}const char *format, ...) {{ HARNESS_SCAN }}")?;
    }
    Ok(())
}

fn in_comment(text: &str) -> String {
    printable(text).to_string().replace("*/", "* /")
}
