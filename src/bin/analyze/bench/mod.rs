//! `analyze bench`

mod case;
mod plot;
mod table;
mod units;

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint, value_parser};
use indicatif::{ProgressBar, ProgressStyle};
use sparse_octagons::generate::Family;

use self::case::{Case, Outcome};
use self::plot::{Metric, Plot};
use crate::domain_name::DomainName;
use crate::failure::{Exit, Failure};
use crate::generate::{MAX_VARIABLES, family_parser};
use crate::output::Output;
use crate::{console, values};

const DETAILS: &str = "\
Each run analyses one generated program with the domain alone, in a process of its own. Its time goes from
source text to fixpoint. Cells are the most bounds on pairs of variables that one state stored, beside the
number that a dense matrix has. Once a domain runs out of time on a family, it skips the larger sizes.

Examples:
  analyze bench --families star,clique --vars 32,64,128 --plot sweep.svg
  analyze bench --domains octagon --vars 1000,10000,100000 --timeout 60 --format csv";

#[derive(Args)]
#[command(after_help = DETAILS)]
pub(crate) struct Arguments {
    /// The shapes of program [default: all]
    #[arg(long, value_name = "FAMILY,...", value_delimiter = ',', value_parser = family_parser())]
    families: Vec<Family>,
    /// The sizes, in variables or in repeated pieces of code
    #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "16,64,256,1024")]
    #[arg(value_parser = value_parser!(u32).range(1..=MAX_VARIABLES))]
    vars: Vec<u32>,
    /// The domains to compare
    #[arg(long, value_name = "DOMAIN,...", value_delimiter = ',')]
    #[arg(default_value = "octagon,dense-octagon,interval")]
    domains: Vec<DomainName>,
    /// Picks other programs of the same shapes
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Also settle the checks that the domain leaves open, as an analysis does, and count that time
    #[arg(long)]
    settle: bool,
    /// Stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = values::seconds)]
    timeout: Duration,
    /// Repeat each run this many times, and report the fastest
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..))]
    runs: u32,
    /// How to write the results
    #[arg(long, short, default_value = "table")]
    format: table::Format,
    /// Write the results to this file, whole or not at all
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// Also draw them on logarithmic axes, as SVG, in this file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,
    /// What the plot shows for each family
    #[arg(long, value_name = "METRIC,...", value_delimiter = ',', requires = "plot")]
    #[arg(default_value = "time,memory,cells")]
    plot_metrics: Vec<Metric>,
    /// Make the first run in this process, and write its outcome for the parent
    #[arg(long, hide = true)]
    child: bool,
}

pub(crate) fn main(arguments: &Arguments) -> Result<Exit, Failure> {
    let families = distinct(if arguments.families.is_empty() { Family::ALL } else { &arguments.families });
    let domains = distinct(&arguments.domains);
    let cases = arguments.cases(&families, &domains);
    if arguments.child {
        let outcome = serde_json::to_vec(&cases[0].run_here()).expect("an outcome is plain data");
        return Output::stdout().put(&outcome).map(|()| Exit::Success);
    }

    if let Some(path) = arguments.plot.as_ref().filter(|path| arguments.output.as_ref() == Some(path)) {
        return Err(Failure::new(Exit::BadInput, path.display(), "--plot and --output name the same file"));
    }
    let mut output = Output::open(arguments.output.as_deref(), &[])?;
    let picture = arguments.plot.as_deref().map(|path| Output::open(Some(path), &[])).transpose()?;
    let rows = sweep(&cases, arguments.runs)?;

    let written = table::write(output.writer(), arguments.format, &rows);
    output.judge(written)?;
    output.commit()?;
    if let Some(mut picture) = picture {
        let metrics = distinct(&arguments.plot_metrics);
        let plot = Plot { families: &families, domains: &domains, metrics: &metrics, rows: &rows };
        let written = plot.write(picture.writer());
        picture.judge(written)?;
        picture.commit()?;
    }
    let failures = rows.iter().filter_map(|(case, outcome)| match outcome {
        Outcome::Failed(error) => Some(Failure::new(Exit::Limit, case, error).tell()),
        _ => None,
    });
    Ok(failures.max().unwrap_or(Exit::Success))
}

impl Arguments {
    /// For one family and domain, the sizes are adjacent and ascend.
    fn cases(&self, families: &[Family], domains: &[DomainName]) -> Vec<Case> {
        let Self { seed, settle, timeout, .. } = *self;
        let mut sizes = distinct(&self.vars);
        sizes.sort_unstable();
        let mut cases = Vec::new();
        for &family in families {
            for &domain in domains {
                cases.extend(sizes.iter().map(|&size| Case { family, size, domain, seed, settle, timeout }));
            }
        }
        cases
    }
}

/// Runs take turns, so that they do not compete for the processor or for memory.
fn sweep(cases: &[Case], runs: u32) -> Result<Vec<(Case, Outcome)>, Failure> {
    let bar = progress_bar(cases.len());
    let mut rows = Vec::with_capacity(cases.len());
    for series in cases.chunk_by(|a, b| (a.family, a.domain) == (b.family, b.domain)) {
        let mut is_stopped = false;
        for &case in series {
            bar.set_message(case.to_string());
            let outcome = if is_stopped { Ok(Outcome::Skipped) } else { case.best_of(runs) };
            let outcome = outcome.map_err(|error| Failure::io(case, "run", &error))?;
            is_stopped = outcome.measurement().is_none();
            rows.push((case, outcome));
            bar.inc(1);
        }
    }
    Ok(rows)
}

/// It clears itself when dropped.
fn progress_bar(length: usize) -> ProgressBar {
    if !console::can_animate() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed:>4}  {wide_msg}");
    let bar = ProgressBar::new(length as u64).with_style(style.expect("the template is valid"));
    bar.enable_steady_tick(Duration::from_millis(500));
    bar
}

/// In order of first appearance.
fn distinct<T: Copy + PartialEq>(items: &[T]) -> Vec<T> {
    let firsts = items.iter().enumerate().filter(|(at, item)| !items[..*at].contains(item));
    firsts.map(|(_, item)| *item).collect()
}
