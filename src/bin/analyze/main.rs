//! The `analyze` command.

mod arguments;
mod batch;
mod bench;
mod compare;
mod console;
mod destination;
mod domain_name;
mod failure;
mod generate;
mod input;
mod lsp;
mod method;
mod output;
mod reading;
mod run;
mod stats;
mod values;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Cli, Command};
use self::failure::{Exit, Failure};

fn main() -> ExitCode {
    let cli = Cli::parse();
    console::set_color(cli.color);
    let outcome = match cli.command {
        None => batch::main(&cli.analysis),
        Some(Command::Run(arguments)) => run::main(&arguments),
        Some(Command::Compare(arguments)) => compare::main(&arguments),
        Some(Command::Gen(arguments)) => generate::main(&arguments),
        Some(Command::Bench(arguments)) => bench::main(&arguments),
        Some(Command::Lsp(arguments)) => lsp::main(&arguments),
        Some(Command::Completions { shell }) => completions(shell),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.tell()) as u8)
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "analyze", &mut script);
    output::Output::stdout().put(&script)?;
    Ok(Exit::Success)
}
