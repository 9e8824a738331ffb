//! From source text to a [`Report`]: the stages in order, and the verdict on each check.

mod dialect;
mod error;
mod explain;
mod findings;
mod first;
mod goal;
mod invariant;
mod nameable;
mod names;
mod namesakes;
mod options;
mod proof;
mod prove;
mod reason;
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
pub(crate) use explain::Outline;
pub(crate) use findings::Verdict;
pub use findings::{Report, Stats, Status};
pub(crate) use goal::{Goal, layout_form};
pub(crate) use invariant::Invariant;
pub(crate) use names::around_index;
pub(crate) use namesakes::identifier;
pub use options::{DomainKind, Options, Precision};
pub(crate) use proof::Proof;
pub(crate) use reason::{Advice, Cause, Reason};

use self::first::{First, Solver, solve};
use crate::cfg;
use crate::domain::{
    Congruences, Constants, DenseOctagon, Domain, Intervals, Octagon, Polyhedron, Signs, Zone,
};
use crate::engine::{Settings, Watch};
use crate::limits::with_deep_stack;
use crate::program::{Parsed, Source};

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
    let solver: Solver = match options.domain {
        DomainKind::Octagon => solve::<Octagon>,
        DomainKind::DenseOctagon => solve::<DenseOctagon>,
        DomainKind::Interval => solve::<Intervals>,
        DomainKind::Sign => solve::<Signs>,
        DomainKind::Constant => solve::<Constants>,
        DomainKind::Congruence => solve::<Congruences>,
        DomainKind::Zone => solve::<Zone>,
        DomainKind::Polyhedra => solve::<Polyhedron>,
    };
    let escalates: bool = matches!(options.domain, DomainKind::Octagon | DomainKind::DenseOctagon);
    let precision: Precision =
        options.precision.unwrap_or(if escalates { Precision::Default } else { Precision::Fast });
    with_deep_stack(|| run(source, options, solver, precision))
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
    with_deep_stack(|| run(source, options, solve::<D>, options.precision.unwrap_or(Precision::Fast)))
}

fn run(source: &Source, options: &Options, solver: Solver, precision: Precision) -> Result<Report, Error> {
    let mut clock = Instant::now();
    let mut watch =
        Watch::new(options.monitor.clone(), options.timeout.and_then(|timeout| clock.checked_add(timeout)));
    let mut lap = || std::mem::replace(&mut clock, Instant::now()).elapsed();
    let mut stats = Stats::default();

    let (Parsed { program, warnings }, entry) = options.dialect.parse(source, options.entry.as_deref())?;
    stats.parsing = lap();

    let (cfg, layouts) = cfg::lower(&program, entry, &|check| options.pursues(program[check].kind));
    stats.lowering = lap();
    watch.look()?;

    let First { proof, outcomes, leads, effort, .. } =
        solver(&program, &cfg, &layouts, &options.settings, &mut watch)?;
    let verdicts: Vec<Verdict> = outcomes.into_iter().map(Verdict::from).collect();
    stats.fixpoint = lap();
    stats.count(&program, &layouts, effort);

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
        proofs: vec![proof],
        program,
        warnings,
        cfg,
        layouts,
        verdicts,
        stats,
    };
    report.settle(precision, if options.seeks_failures { Some(&leads) } else { None }, &mut watch)?;
    if options.explains {
        let settings = Settings { keeps_states: true, keeps_iterates: true, ..options.settings.clone() };
        report.explain(precision, |report| {
            solver(&report.program, &report.cfg, &report.layouts, &settings, &mut watch)
        })?;
    }
    Ok(report)
}
