//! The command line of an analysis, and the list of subcommands.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};
use sparse_octagons::{DomainKind, Format, Options, Precision, Presentation};

use crate::values::{self, Thresholds};
use crate::watchdog::Limits;
use crate::{bench, generate, run};

const EXAMPLES: &str = "\
Examples:
  analyze prog.while                            print the program with its invariants
  analyze --format summary *.while              list the checks that are not proved
  analyze --line 12-20 --var i,n prog.while     ask about part of a program
  analyze --trace prog.while                    watch widening and narrowing at each loop
  analyze --format dot prog.while | dot -Tsvg   draw the control-flow graph
  analyze run prog.while --choices=3,0          replay a run that fails a check

Exit status:
  0  every check is proved or unreachable       2  a file or the command line is wrong
  1  some check is unknown or violated          3  a stated limit was hit";

/// Prints the invariants of While programs, and proves their assertions, divisions and array accesses safe.
#[derive(Parser)]
#[command(name = "analyze", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// When to use colour; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub(crate) color: ColorChoice,
    #[command(flatten)]
    pub(crate) analysis: Analysis,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run a program once, with random or given choices
    Run(run::Arguments),
    /// Write a synthetic program of any size
    Gen(generate::Arguments),
    /// Measure time, memory and sparsity on synthetic programs
    Bench(bench::Arguments),
    /// Write the completion script for a shell
    Completions {
        /// The shell that is to load the script
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Analysis {
    /// The programs; `-` reads standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) files: Vec<PathBuf>,
    /// How many files to analyse at once [default: one for each processor]
    #[arg(long, short, value_name = "N")]
    pub(crate) jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) report: Reporting,
    #[command(flatten)]
    pub(crate) method: Method,
    #[command(flatten)]
    pub(crate) limits: Limits,
}

#[derive(Args)]
#[command(next_help_heading = "Report")]
pub(crate) struct Reporting {
    /// What to write
    #[arg(long, short, default_value = "annotated", value_parser = format_parser())]
    pub(crate) format: Format,
    /// Write to this file, whole or not at all
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub(crate) output: Option<PathBuf>,
    /// Never cut a long invariant down to the variables of its statement
    #[arg(long)]
    full: bool,
    /// Show the states that each loop head went through
    #[arg(long)]
    trace: bool,
    /// Show only what invariants say of these variables
    #[arg(long = "var", value_name = "NAME,...", value_delimiter = ',')]
    pub(crate) variables: Vec<String>,
    /// Show only these lines, such as `12` or `12-20`
    #[arg(long = "line", value_name = "LINES,...", value_delimiter = ',', value_parser = values::lines)]
    pub(crate) lines: Vec<RangeInclusive<usize>>,
    /// Print time by phase, iterations and sparsity on standard error
    #[arg(long)]
    pub(crate) stats: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(crate) struct Method {
    /// The domain that runs first, on the whole program
    #[arg(long, default_value = "octagon")]
    domain: DomainName,
    /// How much to spend on the checks that the domain leaves open [default: default; for intervals, fast]
    #[arg(long, value_name = "LEVEL")]
    precision: Option<Level>,
    /// Start at this function, with arbitrary arguments
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// How many times a loop head is joined before it is widened
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_WIDENING_DELAY)]
    widening_delay: u32,
    /// How many times, at most, a stable loop head is narrowed
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_NARROWING_STEPS)]
    narrowing_steps: u32,
    /// Where widening stops: `loop` (the loop's own constants), `none`, numbers, or a mix such as `loop,255`
    #[arg(long, value_name = "LIST", default_value = "loop", allow_hyphen_values = true)]
    #[arg(value_parser = values::thresholds)]
    thresholds: Thresholds,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum DomainName {
    /// Sparse octagons
    Octagon,
    /// The textbook matrix: the same results, more slowly
    DenseOctagon,
    /// One range for each variable
    Interval,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// The domain alone
    Fast,
    /// Stronger methods too, where checks are open
    Default,
    /// More of them, with a larger budget
    Max,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let described =
        |format: &Format| PossibleValue::new(format.name()).help(format.description().trim_end_matches('.'));
    PossibleValuesParser::new(Format::ALL.iter().map(described)).try_map(|name| name.parse::<Format>())
}

impl DomainName {
    pub(crate) fn kind(self) -> DomainKind {
        match self {
            Self::Octagon => DomainKind::Octagon,
            Self::DenseOctagon => DomainKind::DenseOctagon,
            Self::Interval => DomainKind::Interval,
        }
    }

    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no domain is hidden").get_name().to_owned()
    }
}

impl Reporting {
    pub(crate) fn presentation(&self) -> Presentation {
        Presentation::new(self.format)
            .full(self.full)
            .trace(self.trace)
            .variables(&self.variables)
            .lines(self.lines.iter().cloned())
    }
}

impl Method {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::new()
            .domain(self.domain.kind())
            .widening_delay(self.widening_delay)
            .narrowing_steps(self.narrowing_steps)
            .loop_thresholds(self.thresholds.from_loop)
            .thresholds(self.thresholds.constants.iter().cloned());
        if let Some(level) = self.precision {
            options = options.precision(match level {
                Level::Fast => Precision::Fast,
                Level::Default => Precision::Default,
                Level::Max => Precision::Max,
            });
        }
        if let Some(entry) = &self.entry {
            options = options.entry(entry);
        }
        options
    }
}
