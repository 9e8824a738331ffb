//! One analysis of one generated program, in a process of its own. That process can be stopped in the
//! middle of an operation, and its peak memory owes nothing to earlier runs.

use std::io;
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;
use std::{env, fmt, thread};

use serde::{Deserialize, Serialize};
use sparse_octagons::generate::{Family, Generator};
use sparse_octagons::{Error, Options, Precision, Source, analyze};

use crate::domain_name::DomainName;

#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) family: Family,
    pub(super) size: u32,
    pub(super) domain: DomainName,
    pub(super) seed: u64,
    /// Whether the checks that the domain leaves open get the usual proofs and search.
    pub(super) settle: bool,
    pub(super) timeout: Duration,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Measurement {
    pub(super) variables: usize,
    /// From source text to the fixpoint, or to the last verdict if open checks are settled.
    pub(super) seconds: f64,
    /// `None` where the system does not tell.
    pub(super) peak_bytes: Option<u64>,
    pub(super) stored_cells: u64,
    pub(super) dense_cells: u64,
    pub(super) checks: usize,
    /// With the unreachable ones.
    pub(super) proved: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) enum Outcome {
    Finished(Measurement),
    TimedOut,
    /// A smaller size did not finish.
    Skipped,
    Failed(String),
}

impl Outcome {
    pub(super) fn measurement(&self) -> Option<&Measurement> {
        match self {
            Self::Finished(measurement) => Some(measurement),
            _ => None,
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on {} with {} variables", self.domain.name(), self.family, self.size)
    }
}

impl Case {
    /// The child's side.
    pub(super) fn run_here(self) -> Outcome {
        let text = Generator::new(self.family).variables(self.size as usize).seed(self.seed).text();
        let source = Source::new(self.family.name(), text);
        // The parent enforces the limit. This one ends a child whose parent is gone.
        let mut options =
            Options::new().domain(self.domain.kind()).timeout(self.timeout).keep_invariants(false);
        options = options.explain(false);
        if !self.settle {
            options = options.precision(Precision::Fast).seek_failures(false);
        }
        let report = match analyze(&source, &options) {
            Ok(report) => report,
            Err(Error::TimedOut) => return Outcome::TimedOut,
            Err(error) => return Outcome::Failed(error.to_string()),
        };
        let stats = report.stats();
        Outcome::Finished(Measurement {
            variables: stats.variables,
            seconds: (stats.parsing + stats.lowering + stats.fixpoint + stats.escalation + stats.search)
                .as_secs_f64(),
            peak_bytes: peak_bytes(),
            stored_cells: stats.stored_cells as u64,
            dense_cells: stats.dense_cells,
            checks: report.checks().count(),
            proved: report.checks().filter(|check| check.status().holds()).count(),
        })
    }

    /// The fastest of several runs. The first that does not finish is the last.
    pub(super) fn best_of(self, runs: u32) -> io::Result<Outcome> {
        let mut best = self.run_in_child()?;
        for _ in 1..runs {
            let Outcome::Finished(earlier) = &best else { break };
            match self.run_in_child()? {
                Outcome::Finished(later) if later.seconds >= earlier.seconds => {}
                Outcome::TimedOut => break,
                later => best = later,
            }
        }
        Ok(best)
    }

    fn run_in_child(self) -> io::Result<Outcome> {
        let mut command = Command::new(env::current_exe()?);
        command.args(["bench", "--child", "--families", self.family.name()]);
        if self.settle {
            command.arg("--settle");
        }
        let mut child = command
            .args(["--domains", &self.domain.name(), "--vars", &self.size.to_string()])
            .args(["--seed", &self.seed.to_string(), "--timeout", &self.timeout.as_secs_f64().to_string()])
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()?;
        let (sender, receiver) = mpsc::channel();
        let stdout = child.stdout.take().expect("it is piped");
        thread::spawn(move || sender.send(serde_json::from_reader::<_, Outcome>(stdout).ok()));
        let Ok(outcome) = receiver.recv_timeout(self.timeout) else {
            child.kill()?;
            child.wait()?;
            return Ok(Outcome::TimedOut);
        };
        let status = child.wait()?;
        Ok(outcome.unwrap_or_else(|| Outcome::Failed(format!("the process ended early ({status})"))))
    }
}

/// The most memory that this process has had resident.
#[cfg(unix)]
fn peak_bytes() -> Option<u64> {
    use nix::sys::resource::{UsageWho, getrusage};

    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    let peak = getrusage(UsageWho::RUSAGE_SELF).ok()?.max_rss();
    Some(u64::try_from(peak).ok()? * unit)
}

#[cfg(not(unix))]
fn peak_bytes() -> Option<u64> {
    None
}
