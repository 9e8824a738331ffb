//! The command line of an analysis, and the list of subcommands.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};
use sparse_octagons::{Format, Presentation};

use crate::method::Method;
use crate::watchdog::Limits;
use crate::{bench, compare, generate, lsp, run, values};

const EXAMPLES: &str = "\
Examples:
  analyze prog.while                            print the program with its invariants
  analyze --format summary *.while              list the checks that are not proved
  analyze --checks overflow -I include prog.c   look for signed overflow in C
  analyze compare prog.while                    see what each domain finds
  analyze --line 12-20 --var i,n prog.while     ask about part of a program
  analyze --trace prog.while                    watch widening and narrowing at each loop
  analyze --format dot prog.while | dot -Tsvg   draw the control-flow graph
  analyze run prog.while --choices=3,0          replay a run that fails a check

Exit status:
  0  every check is proved or unreachable       2  a file or the command line is wrong
  1  some check is unknown or violated          3  a stated limit was hit";

/// Prints the invariants of While and C programs, and proves their assertions, arithmetic and array accesses safe.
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
    /// Show what each domain finds in one program
    Compare(compare::Arguments),
    /// Write a synthetic program of any size
    Gen(generate::Arguments),
    /// Measure time, memory and sparsity on synthetic programs
    Bench(bench::Arguments),
    /// Serve an editor as a language server, on standard input and output
    Lsp(lsp::Arguments),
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
    /// Show the whole invariant at every point, and not only what is new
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
    /// Exit with 1 also on a warning, or on a check that no run reaches
    #[arg(long)]
    pub(crate) strict: bool,
    /// Print time by phase, iterations and sparsity on standard error
    #[arg(long)]
    pub(crate) stats: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let described =
        |format: &Format| PossibleValue::new(format.name()).help(format.description().trim_end_matches('.'));
    PossibleValuesParser::new(Format::ALL.iter().map(described)).try_map(|name| name.parse::<Format>())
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
