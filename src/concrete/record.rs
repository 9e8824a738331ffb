//! A finished run, in the form in which it is shown.

use super::choice::{Request, Site};
use super::choices::Choices;
use super::code::{Code, Op, Operand, Stop};
use super::driver::{Driver, drive};
use super::machine::{Allowance, Machine, Pause};
use super::outcome::Outcome;
use super::variables::{Variable, variables};
use crate::number::Number;
use crate::program::{ExprId, FunctionId, Program, Span, StmtId, StmtKind};

/// How much of a run is kept for showing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Detail {
    pub(super) inputs: usize,
    /// Beyond those that the last statement reads.
    pub(super) variables: usize,
    /// Values and variables, over all print statements.
    pub(super) printed: usize,
}

impl Detail {
    /// For a run that was asked for.
    pub(super) const FULL: Self = Self { inputs: 100, variables: usize::MAX, printed: 100_000 };
    /// For a run that fails a check. A report may have thousands.
    pub(super) const BRIEF: Self = Self { inputs: 100, variables: 100, printed: 0 };
}

/// One execution of a program: how it ended, the choices that replay it, and its last state.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    /// Given choices that the run had no use for are left out.
    pub(crate) choices: Choices,
    /// What the first choices were for, without those of variables that the front end made up.
    pub(crate) inputs: Vec<Input>,
    pub(crate) steps: u64,
    /// The function in which the run ended.
    pub(crate) function: FunctionId,
    /// The statement that halted it, if one did.
    pub(crate) statement: Option<Span>,
    /// If it failed a loop's invariant, how many iterations had finished: 0 on entry.
    pub(crate) iterations: Option<u64>,
    /// That function's variables, without those never given a value. The relevant ones come first.
    pub(crate) variables: Vec<Variable>,
    /// How many more variables have a value.
    pub(crate) unlisted: usize,
    /// The calls that led there, outermost first.
    pub(crate) calls: Vec<Span>,
    pub(crate) printed: Vec<Printed>,
    /// How many more print statements ran.
    pub(crate) unprinted: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Input {
    /// `n`, `a[3]`, `len(a)`, `nondet()`, `rand(1, 6)`, `*`, or `f()` for a missing result.
    pub(crate) label: String,
    /// The expression that needed the value. For `*` and a compound assignment it is the statement,
    /// and for the length of a parameter the function.
    pub(crate) span: Span,
    pub(crate) value: Number,
    pub(crate) origin: Origin,
    /// The `Nondet` or `Rand` that gave it.
    pub(crate) call: Option<ExprId>,
}

/// What made a run need an input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A call for an arbitrary value.
    Call,
    /// A variable or an element that was read before it was assigned.
    Uninitialised,
    /// A function that returned no result.
    MissingResult,
    /// The condition `*`.
    Branch,
    /// The length of an array parameter of the entry function.
    Length,
}

impl Input {
    pub(super) fn new(program: &Program, request: &Request, value: Number) -> Self {
        let origin: Origin = match request.site {
            Site::Nondet(_) | Site::Rand(_) => Origin::Call,
            Site::Symbol(..) => Origin::Uninitialised,
            Site::Result(_) => Origin::MissingResult,
            Site::Either(_) => Origin::Branch,
            Site::Length(..) => Origin::Length,
        };
        let call: Option<ExprId> = match request.site {
            Site::Nondet(call) | Site::Rand(call) => Some(call),
            _ => None,
        };
        Self { label: request.label(program), span: request.span, value, origin, call }
    }
}

/// What one `print` or `print_all` showed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Printed {
    pub(crate) span: Span,
    /// Of a `print`: each expression, and its value.
    pub(crate) values: Vec<(Span, Number)>,
    /// Of a `print_all`.
    pub(crate) variables: Vec<Variable>,
}

/// Notes what another driver's choices are for, and what the run prints.
pub(super) struct Recorder<'d> {
    inner: &'d mut dyn Driver,
    /// What is left of it.
    detail: Detail,
    pub(super) inputs: Vec<Input>,
    printed: Vec<Printed>,
    unprinted: usize,
}

impl Driver for Recorder<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let value: Number = self.inner.choose(machine)?;
        let program: &Program = machine.code.program;
        let is_hidden = |site: Site| matches!(site, Site::Symbol(function, symbol) if program[function][symbol].is_hidden);
        if self.inputs.len() < self.detail.inputs && !is_hidden(machine.request().site) {
            self.inputs.push(Input::new(program, machine.request(), value.clone()));
        }
        Ok(value)
    }

    fn stopped(&mut self, machine: &mut Machine<'_>, stop: Stop) -> Result<(), Pause> {
        if let Stop::Print { first } = stop
            && let Some(statement) = machine.code.statements[machine.control.at - 1]
        {
            if self.detail.printed == 0 {
                self.unprinted += 1;
            } else {
                self.print(machine, statement, first);
            }
        }
        Ok(())
    }
}

impl<'d> Recorder<'d> {
    pub(super) fn new(inner: &'d mut dyn Driver, detail: Detail, inputs: Vec<Input>) -> Self {
        Self { inner, detail, inputs, printed: Vec::new(), unprinted: 0 }
    }

    fn print(&mut self, machine: &Machine<'_>, statement: StmtId, first: u32) {
        let program: &Program = machine.code.program;
        let mut printed =
            Printed { span: program[statement].span, values: Vec::new(), variables: Vec::new() };
        if let StmtKind::Print(expressions) = &program[statement].kind {
            for (slot, &expr) in (first..).zip(expressions) {
                let value: Option<Number> = machine.peek(Operand::slot(slot)).cloned();
                printed.values.extend(value.map(|value| (program[expr].span, value)));
            }
        } else {
            printed.variables = variables(machine, Some(statement), usize::MAX).0;
        }
        // Long numbers count by their size, so that what is kept stays small.
        let words: usize = printed.values.iter().map(|(_, value)| 1 + value.bits() as usize / 64).sum();
        self.detail.printed = self.detail.printed.saturating_sub((words + printed.variables.len()).max(1));
        self.printed.push(printed);
    }

    /// Describes the run that `machine` has ended.
    pub(super) fn finish(self, machine: &Machine<'_>, choices: Choices) -> Run {
        let program: &Program = machine.code.program;
        let statement: Option<StmtId> = match machine.outcome {
            Outcome::Finished => None,
            _ => machine.code.statements[machine.control.at],
        };
        let iterations: Option<u64> = match (machine.next_op(), &machine.outcome) {
            (Op::Fail { iterations: Some(counter), .. }, Outcome::Failed(_)) => machine
                .peek(Operand::slot(counter))
                .map(|count| count.to_i64().map_or(u64::MAX, i64::unsigned_abs)),
            _ => None,
        };
        let (variables, unlisted) = variables(machine, statement, self.detail.variables);
        Run {
            outcome: machine.outcome.clone(),
            choices,
            inputs: self.inputs,
            steps: machine.steps(),
            function: machine.control.function,
            statement: statement.map(|statement| program[statement].span),
            iterations,
            variables,
            unlisted,
            calls: machine.control.callers.iter().map(|caller| program[caller.call].span).collect(),
            printed: self.printed,
            unprinted: self.unprinted,
        }
    }
}

impl Run {
    pub(super) fn record(
        code: &Code<'_>,
        allowance: Allowance,
        detail: Detail,
        driver: &mut dyn Driver,
    ) -> Self {
        let mut machine = Machine::new(code, allowance);
        let mut recorder = Recorder::new(driver, detail, Vec::new());
        drive(&mut machine, &mut recorder);
        let choices: Choices = std::mem::take(&mut machine.choices).into();
        recorder.finish(&machine, choices)
    }
}
