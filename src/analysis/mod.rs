//! From source text to a [`Report`]: the stages in order, and the verdict on each check.

mod dialect;
mod error;
mod explain;
mod findings;
mod invariant;
mod nameable;
mod names;
mod options;
mod proof;
mod prove;
mod scope;
mod settle;
mod simplify;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::OnceLock;
use std::time::Instant;

pub use dialect::Dialect;
pub(crate) use dialect::entry_function;
pub use error::Error;
pub(crate) use explain::{Advice, Cause, Goal, Outline, Reason, layout_form};
pub(crate) use findings::Verdict;
pub use findings::{Report, Stats, Status};
pub(crate) use invariant::Invariant;
pub(crate) use names::around_index;
pub use options::{DomainKind, Options, Precision};
pub(crate) use proof::Proof;
pub(crate) use scope::identifier;

use self::explain::{Detail, Failing};
use self::proof::Solved;
use crate::cfg::{self, Cfg};
use crate::domain::{DenseOctagon, Domain, Intervals, Octagon};
use crate::engine::{self, Convex, Settings, Solution, Stop, Watch};
use crate::limits::with_deep_stack;
use crate::program::{CheckId, Parsed, Source};

/// Analyses a While or C program.
///
/// ```
/// use sparse_octagons::{Options, Source, analyze};
///
/// let source = Source::new("count.while", "i = 0; while i < 10 { i++; } assert i == 10;");
/// assert!(analyze(&source, &Options::new())?.is_proved());
/// # Ok::<(), sparse_octagons::Error>(())
/// ```
///
/// # Errors
/// If the program is not valid, or the analysis hits a limit or is cancelled.
pub fn analyze(source: &Source, options: &Options) -> Result<Report, Error> {
    let escalating = options.precision.unwrap_or(Precision::Default);
    match options.domain {
        DomainKind::Octagon => with_deep_stack(|| run::<Octagon>(source, options, escalating)),
        DomainKind::DenseOctagon => with_deep_stack(|| run::<DenseOctagon>(source, options, escalating)),
        DomainKind::Interval => analyze_with::<Intervals>(source, options),
    }
}

/// Like [`analyze`], with your own domain in place of the one in `options`. Unless a precision is
/// set, that domain works alone.
///
/// # Errors
/// As [`analyze`].
pub fn analyze_with<D: Domain + Send + Sync + 'static>(
    source: &Source,
    options: &Options,
) -> Result<Report, Error> {
    with_deep_stack(|| run::<D>(source, options, options.precision.unwrap_or(Precision::Fast)))
}

fn run<D: Domain + Send + Sync + 'static>(
    source: &Source,
    options: &Options,
    precision: Precision,
) -> Result<Report, Error> {
    let mut clock = Instant::now();
    let mut watch =
        Watch::new(options.monitor.clone(), options.timeout.and_then(|timeout| clock.checked_add(timeout)));
    let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed();
    let mut stats = Stats::default();

    let (Parsed { program, warnings }, entry) = options.dialect.parse(source, options.entry.as_deref())?;
    stats.parsing = lap();

    let (cfg, layouts) = cfg::lower(&program, entry);
    stats.lowering = lap();
    watch.look()?;

    let solution = engine::solve(&cfg, &mut Convex::<D>::default(), &options.settings, &mut watch)?;
    let verdicts: Vec<Verdict> =
        solution.outcomes(program.checks.len()).into_iter().map(Verdict::from).collect();
    let hints = options.seeks_failures.then(|| settle::hints(&program, &layouts, &solution));
    stats.fixpoint = lap();
    stats.count(&program, &layouts, solution.effort);

    let mut report = Report {
        source: source.clone(),
        has_invariants: options.settings.keeps_states,
        has_builtin_len: entry_function(&program, Some("len")).is_err(),
        has_shadowing: scope::has_shadowing(&program),
        namesakes: program.functions.iter().map(|_| OnceLock::new()).collect(),
        dialect: options.dialect.clone(),
        entry: options.entry.clone(),
        pursued_kinds: options.pursued_kinds.clone(),
        is_cut_short: vec![false; verdicts.len()],
        theorems: Vec::new(),
        extras: BTreeMap::new(),
        reasons: BTreeMap::new(),
        vacuity: None,
        proofs: vec![first_proof(solution, &cfg, &verdicts)],
        program,
        warnings,
        cfg,
        layouts,
        verdicts,
        stats,
    };
    report.settle(precision, hints.as_deref(), &mut watch)?;
    if options.explains {
        report.explain(precision, |report| solve_in_detail::<D>(report, &options.settings, &mut watch))?;
    }
    Ok(report)
}

fn solve_in_detail<D: Domain + Send + Sync + 'static>(
    report: &Report,
    settings: &Settings,
    watch: &mut Watch,
) -> Result<Detail, Stop> {
    let settings = Settings { keeps_states: true, keeps_iterates: true, ..settings.clone() };
    let solution: Solution<D> = engine::solve(&report.cfg, &mut Convex::<D>::default(), &settings, watch)?;
    let mut failures: Vec<(CheckId, Box<Failing>)> = Vec::new();
    for (check, state) in solution.failures().cloned() {
        failures.push((check, Box::new(move |vars| state.constraints_on(vars))));
    }
    Ok(Detail { proof: first_proof(solution, &report.cfg, &report.verdicts), failures })
}

/// The proof of the domain that runs on the whole program.
fn first_proof<D: Domain + Send + Sync + 'static>(
    solution: Solution<D>,
    cfg: &Cfg,
    verdicts: &[Verdict],
) -> Box<dyn Proof> {
    Box::new(Solved::<Convex<D>> {
        solution,
        point_nodes: cfg.point_nodes.clone(),
        is_covered: vec![true; cfg.routines.len()],
        is_proved: verdicts.iter().map(|verdict| verdict.status().holds()).collect(),
    })
}
