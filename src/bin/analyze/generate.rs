//! `analyze gen`

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint, value_parser};
use sparse_octagons::generate::{Family, Generator};

use crate::failure::{Exit, Failure};
use crate::output::Output;
use crate::values;
use crate::watchdog::{Limits, Watchdog};

/// No more names than this can be analysed.
pub(crate) const MAX_VARIABLES: i64 = 2_000_000;

const EXAMPLES: &str = "\
Examples:
  analyze gen clusters --vars 10000 | analyze --format summary --stats -
  analyze gen random --vars 40 --depth 3 --density 0.2 --seed 7";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The shape of the program
    #[arg(value_parser = family_parser())]
    family: Family,
    /// The number of variables, rounded down to whole groups where a family has them
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = value_parser!(u32).range(1..=MAX_VARIABLES))]
    vars: u32,
    /// Picks another program of the same shape
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// For `random`: how deep loops and branches nest [default: 2]
    #[arg(long, value_name = "N")]
    depth: Option<u8>,
    /// For `random`: how often an operand is a variable, from 0 to 1 [default: 0.5]
    #[arg(long, value_name = "SHARE", value_parser = values::fraction)]
    density: Option<f64>,
    /// For `random`: also use reals, arrays, functions, products and checks that can fail
    #[arg(long)]
    whole_language: bool,
    /// Write to this file, whole or not at all
    #[arg(long, short, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn family_parser() -> impl TypedValueParser<Value = Family> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.name()))
        .try_map(|name| name.parse::<Family>())
}

pub(crate) fn main(arguments: &Arguments) -> Result<Exit, Failure> {
    let Arguments { family, vars, seed, depth, density, whole_language, ref output, limits } = *arguments;
    if family != Family::Random && (depth.is_some() || density.is_some() || whole_language) {
        let message = "--depth, --density and --whole-language are for the family `random` only";
        return Err(Failure::new(Exit::BadInput, family, message));
    }
    let mut generator: Generator =
        Generator::new(family).variables(vars as usize).seed(seed).whole_language(whole_language);
    if let Some(depth) = depth {
        generator = generator.depth(depth);
    }
    if let Some(density) = density {
        generator = generator.density(density);
    }

    let output = Output::open(output.as_deref(), &[])?;
    let watchdog = Watchdog::start(limits, false)?;
    let task = watchdog.watch(family.name(), Duration::ZERO);
    let text = generator.text();
    watchdog.printing(|| task.finish()).map_err(|limit| watchdog.failure(family.name(), limit))?;
    output.put(text.as_bytes())?;
    Ok(Exit::Success)
}
