//! `analyze run`

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint};
use sparse_octagons::{Ending, Number, RunOptions, run_as};

use crate::failure::{self, Exit, Failure};
use crate::output::Output;
use crate::reading::Reading;
use crate::watchdog::{Limits, Watchdog};
use crate::{console, input, values};

const EXAMPLES: &str = "\
Examples:
  analyze run prog.while --seed 7             run with random inputs
  analyze run prog.while --choices=3,-1,1/2   replay the run that an analysis found

Exit status:
  0  the run finished or was discarded        2  the file, the command line or a choice is wrong
  1  it failed a check                        3  it hit a limit";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The program; `-` reads standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Draw arbitrary values at random from this seed
    #[arg(long, value_name = "N", default_value_t = 0, conflicts_with = "choices")]
    seed: u64,
    /// Take arbitrary values from this list, in the order that the run needs them; `@FILE` reads the list
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    choices: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    limits: Limits,
    /// Stop after this many statements, operands and operators
    #[arg(long, value_name = "N", default_value_t = RunOptions::DEFAULT_STEPS)]
    steps: u64,
}

pub(crate) fn main(arguments: &Arguments) -> Result<Exit, Failure> {
    let mut options = RunOptions::default().seed(arguments.seed).steps(arguments.steps);
    if let Some(list) = &arguments.choices {
        options = options.choices(choices(list)?);
    }
    if let Some(entry) = &arguments.reading.entry {
        options = options.entry(entry);
    }
    let source = input::read(&arguments.file, arguments.reading.encoding.as_deref())?;
    input::tell_guess(&source);
    let watchdog = Watchdog::start(arguments.limits, false)?;
    let task = watchdog.watch(source.name(), Duration::ZERO);
    let execution = run_as(&source, &arguments.reading.dialect(), &options);
    watchdog.printing(|| task.finish()).map_err(|limit| watchdog.failure(source.name(), limit))?;
    let execution = execution.map_err(|error| Failure::library(&source, error))?;

    failure::show(&source, execution.warnings());
    let exit = match execution.ending() {
        Ending::Finished | Ending::Discarded => Exit::Success,
        Ending::Failed => Exit::NotProved,
        Ending::BadChoice => Exit::BadInput,
        _ => Exit::Limit,
    };
    let output = Output::stdout();
    if exit <= Exit::NotProved {
        let text: String = execution.printed() + &execution.render(output.has_color());
        output.put(text.as_bytes())?;
    } else {
        output.put(execution.printed().as_bytes())?;
        console::say(execution.render(console::stderr_has_color()));
    }
    Ok(exit)
}

fn choices(list: &str) -> Result<Vec<Number>, Failure> {
    let numbers = match list.strip_prefix('@') {
        Some(path) => values::numbers(input::read(Path::new(path), None)?.text()),
        None => values::numbers(list),
    };
    numbers.map_err(|message| Failure::new(Exit::BadInput, "--choices", message))
}
