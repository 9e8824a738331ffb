//! Takes a machine to the end of its run, with someone to answer its requests.

use super::choice::Request;
use super::code::Stop;
use super::dice::Dice;
use super::leap::leap;
use super::machine::{Allowance, Machine, Pause, Watcher};
use super::outcome::{BadChoice, Outcome};
use crate::number::Number;

impl Allowance {
    /// For a run that is shown. It leaps only once it has become long, so that the steps of an ordinary
    /// run are those that a reader would count.
    pub(super) fn patient(steps: u64) -> Self {
        Self { steps, turns_before_leap: 100_000 }
    }

    /// For a run of a search.
    pub(super) fn eager(steps: u64) -> Self {
        Self { steps, turns_before_leap: 24 }
    }
}

/// Answers a run's requests, and may watch it.
pub(super) trait Driver {
    /// A value in the range of the machine's request, or else how the run ends.
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>>;

    fn watcher(&mut self) -> Option<&mut dyn Watcher> {
        None
    }

    /// Fails to end the run, after setting its outcome.
    fn stopped(&mut self, _machine: &mut Machine<'_>, _stop: Stop) -> Result<(), Pause> {
        Ok(())
    }
}

/// Runs the machine, which may be waiting for a choice, until its run has ended.
pub(super) fn drive(machine: &mut Machine<'_>, driver: &mut dyn Driver) {
    loop {
        let pause: Pause =
            if machine.control.pending.is_some() { Pause::Choice } else { machine.resume(driver.watcher()) };
        if serve(machine, driver, pause).is_err() {
            return;
        }
    }
}

/// Runs the machine until it waits for a choice. Tells whether it does, or has ended instead.
pub(super) fn run_to_choice(machine: &mut Machine<'_>) -> bool {
    loop {
        match machine.resume(None) {
            Pause::Choice => return true,
            pause if serve(machine, &mut Lenient(&[]), pause).is_err() => return false,
            _ => {}
        }
    }
}

/// Does what a pause asks for. Fails if the run has ended.
pub(super) fn serve(machine: &mut Machine<'_>, driver: &mut dyn Driver, pause: Pause) -> Result<(), Pause> {
    match pause {
        Pause::Choice => match driver.choose(machine) {
            Ok(value) => machine.answer(value),
            Err(outcome) => Err(machine.end(*outcome)),
        },
        Pause::Stop(stop) => driver.stopped(machine, stop),
        Pause::LongLoop { live } => leap(machine, live, driver.watcher()),
        Pause::Ended => Err(pause),
    }
}

/// Replays a list of choices, and refuses any that does not fit.
pub(super) struct Given<'a>(pub(super) &'a [Number]);

impl Driver for Given<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let request: &Request = machine.request();
        let position: usize = machine.choices.len();
        match self.0.get(position) {
            Some(given) if request.range.nearest(given) == *given => Ok(given.clone()),
            given => Err(Box::new(Outcome::BadChoice(BadChoice {
                position,
                given: given.cloned(),
                label: request.label(machine.code.program),
                span: request.span,
                wanted: request.range.to_string(),
            }))),
        }
    }
}

/// Follows a list of choices as nearly as each range allows, and goes on with zeros.
pub(super) struct Lenient<'a>(pub(super) &'a [Number]);

impl Driver for Lenient<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        Ok(machine.request().range.nearest(self.0.get(machine.choices.len()).unwrap_or(&Number::ZERO)))
    }
}

impl Driver for Dice {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        Ok(self.draw(machine.request()))
    }
}
