//! Runs whose states can be looked at, for guessing invariants.

use super::choice::Request;
use super::code::{Code, Moment, Operand, Stop, Stops, compile};
use super::driver::{Driver, drive};
use super::machine::{Allowance, Machine, Pause};
use super::outcome::Outcome;
use crate::number::Number;
use crate::program::{FunctionId, Program, SymbolId};

/// A program made ready for many runs that stop at each loop head, function entry and return.
pub(crate) struct Sampler<'p> {
    code: Code<'p>,
}

impl<'p> Sampler<'p> {
    /// Needs the deep stack.
    pub(crate) fn new(program: &'p Program, entry: FunctionId) -> Self {
        Self { code: compile(program, entry, Stops::LoopsAndCalls) }
    }

    /// Each answer of `choose` is moved to the nearest value in the range of its request.
    pub(crate) fn run(
        &self,
        steps: u64,
        choose: &mut dyn FnMut(&Request) -> Number,
        see: &mut dyn FnMut(Moment, &Frame<'_>),
    ) {
        let mut machine = Machine::new(&self.code, Allowance { steps, turns_before_leap: u64::MAX });
        drive(&mut machine, &mut Visitor { choose, see });
    }
}

struct Visitor<'a> {
    choose: &'a mut dyn FnMut(&Request) -> Number,
    see: &'a mut dyn FnMut(Moment, &Frame<'_>),
}

impl Driver for Visitor<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let request: &Request = machine.request();
        Ok(request.range.nearest(&(self.choose)(request)))
    }

    fn stopped(&mut self, machine: &mut Machine<'_>, stop: Stop) -> Result<(), Pause> {
        if let Stop::At(moment) = stop {
            (self.see)(moment, &Frame(machine));
        }
        Ok(())
    }
}

/// The current call of a run that has stopped.
pub(crate) struct Frame<'m>(&'m Machine<'m>);

impl Frame<'_> {
    pub(crate) fn function(&self) -> FunctionId {
        self.0.control.function
    }

    /// `None` if its value is yet to be chosen.
    pub(crate) fn scalar(&self, symbol: SymbolId) -> Option<&Number> {
        self.0.peek(Operand::slot(symbol.0))
    }
}
