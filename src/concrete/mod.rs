//! Runs programs exactly, and searches for runs that fail a check.
//!
//! Whatever the language leaves arbitrary is a *choice*, made when the value is first needed. The
//! list of a run's choices replays it. Every entry point needs the deep stack.

mod arithmetic;
mod array;
mod choice;
mod choices;
#[cfg(test)]
mod claims;
mod code;
mod dice;
mod driver;
mod leap;
mod machine;
mod options;
mod outcome;
mod record;
mod sample;
mod search;
#[cfg(test)]
mod soundness;
mod store;
#[cfg(test)]
pub(crate) mod tests;
mod variables;

pub(crate) use choice::{Range, Request};
pub(crate) use code::Moment;
pub(crate) use dice::Dice;
pub use options::RunOptions;
pub(crate) use outcome::Outcome;
pub(crate) use record::{Input, Origin, Run};
pub(crate) use sample::{Frame, Sampler};
pub(crate) use search::{Effort, search};
#[cfg(test)]
pub(crate) use soundness::{Observed, hold_against_runs};
pub(crate) use variables::{Value, Variable};

use crate::number::Number;
use crate::program::{FunctionId, Program};
use code::{Code, Stops, compile};
use driver::{Driver, Given, drive};
use machine::{Allowance, Machine};
use record::Detail;

/// Runs `entry`, which the caller has resolved from the name in `options`.
pub(crate) fn run(program: &Program, entry: FunctionId, options: &RunOptions) -> Run {
    let code: Code<'_> = compile(program, entry, Stops::Nowhere);
    let allowance = Allowance::patient(options.steps);
    match &options.choices {
        Some(choices) => Run::record(&code, allowance, Detail::FULL, &mut Given(choices)),
        None => Run::record(&code, allowance, Detail::FULL, &mut Dice::new(options.seed)),
    }
}

/// What each choice of a run was for, in order and with none left out.
pub(crate) fn all_inputs(program: &Program, entry: FunctionId, choices: &[Number]) -> Vec<Input> {
    struct Lister<'a>(Given<'a>, Vec<Input>);

    impl Driver for Lister<'_> {
        fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
            let value: Number = self.0.choose(machine)?;
            self.1.push(Input::new(machine.code.program, machine.request(), value.clone()));
            Ok(value)
        }
    }

    let code: Code<'_> = compile(program, entry, Stops::Nowhere);
    let mut lister = Lister(Given(choices), Vec::new());
    drive(&mut Machine::new(&code, Allowance::patient(RunOptions::DEFAULT_STEPS)), &mut lister);
    lister.1
}
