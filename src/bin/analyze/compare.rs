//! `analyze compare`

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use sparse_octagons::{
    Check, Options, Point, PointKind, Position, Precision, Report, Source, Status, analyze,
};

use crate::domain_name::DomainName;
use crate::failure::{self, Exit, Failure};
use crate::input;
use crate::method::Tuning;
use crate::output::Output;
use crate::watchdog::{Limits, Watchdog};

const DETAILS: &str = "\
Each domain works alone, unless --precision is given. The limits apply to each domain by itself.

Examples:
  analyze compare prog.while
  analyze compare prog.while --domains interval,octagon --unroll 2

Exit status:
  0  each check is proved by some domain       2  the file or the command line is wrong
  1  some check is proved by none              3  some domain hit a limit";

/// Of a longer line of the source, only the start is quoted.
const MAX_QUOTED_CHARS: usize = 72;
const STATUSES: [(Status, &str); 4] = [
    (Status::Proved, "proved"),
    (Status::Unreachable, "unreachable"),
    (Status::Unknown, "unknown"),
    (Status::Violated, "violated"),
];

#[derive(Args)]
#[command(after_help = DETAILS)]
pub(crate) struct Arguments {
    /// The program; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// The domains to compare
    #[arg(long, value_name = "DOMAIN,...", value_delimiter = ',')]
    #[arg(default_value = "sign,constant,congruence,interval,zone,octagon,polyhedra")]
    domains: Vec<DomainName>,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    limits: Limits,
}

/// What one domain found. Every domain lists the same loops and checks, in the same order.
struct Findings {
    domain: String,
    invariants: Vec<String>,
    statuses: Vec<Status>,
    time: Duration,
}

/// The loops and the checks, each as a heading.
#[derive(Default)]
struct Headings {
    loops: Vec<String>,
    checks: Vec<String>,
}

pub(crate) fn main(arguments: &Arguments) -> Result<Exit, Failure> {
    let source: Source = input::read(&arguments.file, arguments.tuning.reading.encoding.as_deref())?;
    input::tell_guess(&source);
    let watchdog = Watchdog::start(arguments.limits, true)?;
    let options: Options = arguments.tuning.options(Options::new().precision(Precision::Fast).explain(false));
    let mut headings = Headings::default();
    let mut all: Vec<Findings> = Vec::new();
    let mut exit: Exit = Exit::Success;
    for domain in &arguments.domains {
        let name: String = format!("{} with --domain {}", source.name(), domain.name());
        let task = watchdog.watch(&name, Duration::ZERO);
        let report = analyze(&source, &options.clone().domain(domain.kind()).monitor(task.monitor()));
        let analysed = report.map(|report| (Findings::new(*domain, &report), report));
        if let Err(limit) = task.finish() {
            exit = watchdog.printing(|| watchdog.failure(&name, limit).tell());
            continue;
        }
        let (findings, report) =
            watchdog.printing(|| analysed.map_err(|error| Failure::library(&source, error)))?;
        if all.is_empty() {
            watchdog.printing(|| failure::show(&source, report.warnings()));
            headings = Headings::new(&source, &report);
        }
        all.push(findings);
    }
    if !all.is_empty() {
        watchdog.printing(|| Output::stdout().put(table(&headings, &all).as_bytes()))?;
    }
    let is_proved = |check: usize| all.iter().any(|findings| findings.statuses[check].holds());
    Ok(if (0..headings.checks.len()).all(is_proved) { exit } else { exit.max(Exit::NotProved) })
}

fn loop_heads(report: &Report) -> impl Iterator<Item = Point<'_>> {
    report.points().filter(|point| point.kind() == PointKind::LoopHead)
}

impl Findings {
    fn new(domain: DomainName, report: &Report) -> Self {
        Self {
            domain: domain.name(),
            invariants: loop_heads(report).map(|head| head.invariant().to_string()).collect(),
            statuses: report.checks().map(|check| check.status()).collect(),
            time: report.stats().fixpoint + report.stats().escalation,
        }
    }
}

impl Headings {
    fn new(source: &Source, report: &Report) -> Self {
        let text: String = source.text().replace("\r\n", "\n");
        let lines: Vec<&str> = text.split(['\n', '\r']).collect();
        // From a position to another on its line, or else to a block or to the end of the line.
        let heading = |Position { line, column }: Position, end: Option<Position>| {
            let length: usize =
                end.filter(|end| end.line == line).map_or(usize::MAX, |end| end.column - column);
            let characters = lines[line - 1].chars().skip(column - 1).take(length.min(MAX_QUOTED_CHARS));
            let code: String = characters
                .take_while(|own| *own != '{')
                .map(|own| if own.is_control() { ' ' } else { own })
                .collect();
            format!("{line}:{column}: {}", code.trim_end_matches([' ', ';']))
        };
        let of_check = |check: Check<'_>| heading(check.position(), Some(check.end()));
        Self {
            loops: loop_heads(report).map(|head| heading(head.position(), None)).collect(),
            checks: report.checks().map(of_check).collect(),
        }
    }
}

fn table(headings: &Headings, all: &[Findings]) -> String {
    // Writing to a string cannot fail.
    let mut text = String::new();
    let width: usize = all.iter().map(|findings| findings.domain.len()).fold("unreachable".len(), usize::max);
    for (at, heading) in headings.loops.iter().enumerate() {
        _ = writeln!(text, "loop {heading}");
        for findings in all {
            _ = writeln!(text, "  {:width$}  {}", findings.domain, findings.invariants[at]);
        }
        text.push('\n');
    }
    for (at, heading) in headings.checks.iter().enumerate() {
        _ = writeln!(text, "check {heading}");
        for (status, name) in STATUSES {
            let agreeing = all.iter().filter(|findings| findings.statuses[at] == status);
            let domains: Vec<&str> = agreeing.map(|findings| findings.domain.as_str()).collect();
            if !domains.is_empty() {
                _ = writeln!(text, "  {name:width$}  {}", domains.join(", "));
            }
        }
        text.push('\n');
    }
    _ = writeln!(text, "{:width$}  {}          time", "domain", STATUSES.map(|(_, name)| name).join("  "));
    for findings in all {
        _ = write!(text, "{:width$}", findings.domain);
        for (status, name) in STATUSES {
            _ = write!(
                text,
                "  {:>1$}",
                findings.statuses.iter().filter(|own| **own == status).count(),
                name.len()
            );
        }
        _ = writeln!(text, "  {:>9.3} ms", findings.time.as_secs_f64() * 1e3);
    }
    text
}
