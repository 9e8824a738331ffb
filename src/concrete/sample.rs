//! Runs whose states can be looked at, for guessing invariants.

use super::choice::Request;
use super::code::{Code, Moment, Op, Operand, Stop, Stops, compile};
use super::driver::{Driver, drive};
use super::machine::{Allowance, Machine, Pause};
use super::outcome::Outcome;
use crate::number::Number;
use crate::program::{ExprId, FunctionId, Program, SymbolId};

/// A program made ready for many runs that stop at each loop head, function entry and return.
pub(crate) struct Sampler<'p> {
    code: Code<'p>,
}

/// How a sampled run ended. Its choices replay it.
#[derive(Debug)]
pub(crate) struct Sample {
    pub(crate) outcome: Outcome,
    pub(crate) choices: Vec<Number>,
    pub(crate) steps: u64,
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
    ) -> Sample {
        let mut machine = Machine::new(&self.code, Allowance { steps, turns_before_leap: u64::MAX });
        drive(&mut machine, &mut Visitor { choose, see });
        Sample { steps: machine.steps(), outcome: machine.outcome, choices: machine.choices }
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

    pub(crate) fn length(&self, array: SymbolId) -> Number {
        self.0.store.length(self.0.control.base + array.index())
    }

    /// `None` if its value is yet to be chosen. The index must be inside the array.
    pub(crate) fn element(&self, array: SymbolId, index: &Number) -> Option<Number> {
        self.0.store.cell(self.0.control.base + array.index(), index)
    }

    /// At [`Moment::Return`], the value that is returned.
    pub(crate) fn result(&self) -> Option<&Number> {
        match self.0.next_op() {
            Op::Return { value } => self.0.peek(value?),
            _ => None,
        }
    }

    /// How many calls are under way.
    pub(crate) fn depth(&self) -> usize {
        self.0.control.callers.len()
    }

    /// Those calls, outermost first.
    pub(crate) fn calls(&self) -> impl Iterator<Item = ExprId> {
        self.0.control.callers.iter().map(|caller| caller.call)
    }
}
