//! A finished run, in the form in which it is shown.

use super::choice::Request;
use super::machine::{Allowance, Driver, Machine};
use super::store::{Array, Slot};
use super::{BadChoice, Outcome};
use crate::number::Number;
use crate::program::Piece;
use crate::program::{FunctionId, Program, Span};

const MAX_INPUTS: usize = 100;
const MAX_CELLS: usize = 32;

/// One execution of a program: how it ended, the choices that replay it, and its last state.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub(crate) struct Run {
    pub(crate) outcome: Outcome,
    /// Given choices that the run had no use for are left out.
    pub(crate) choices: Vec<Number>,
    /// What the first [`MAX_INPUTS`] choices were for.
    pub(crate) inputs: Vec<Input>,
    pub(crate) steps: u64,
    /// The function in which the run ended.
    pub(crate) function: FunctionId,
    /// The statement that halted it, if one did.
    pub(crate) statement: Option<Span>,
    /// That function's variables, without those never given a value. The relevant ones come first.
    pub(crate) variables: Vec<Variable>,
    /// The calls that led there, outermost first.
    pub(crate) calls: Vec<Span>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Input {
    /// `n`, `a[3]`, `len(a)`, `nondet()`, `rand(1, 6)`, `*`, or `f()` for a missing result.
    pub(crate) label: String,
    /// The expression that needed the value. For `*` and a compound assignment it is the statement,
    /// and for the length of a parameter the function.
    pub(crate) span: Span,
    pub(crate) value: Number,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Variable {
    pub(crate) name: String,
    pub(crate) value: Value,
    /// Whether the statement that halted the run reads it.
    pub(crate) relevant: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Value {
    Number(Number),
    Array {
        length: Number,
        /// Indices and values in order: the first [`MAX_CELLS`] that have a value, and the latest.
        cells: Vec<(Number, Number)>,
        /// How many more cells have a value.
        omitted: usize,
        /// The index used last. When a bounds check fails, it is the one outside the array.
        latest: Option<Number>,
    },
}

impl From<&Array> for Value {
    fn from(array: &Array) -> Self {
        let mut cells: Vec<_> = array.cells.iter().collect();
        cells.sort_unstable();
        let cells: Vec<_> = (cells.into_iter().enumerate())
            .filter(|&(rank, (index, _))| rank < MAX_CELLS || array.latest.as_ref() == Some(index))
            .map(|(_, (index, value))| (index.clone(), value.clone()))
            .collect();
        let omitted = array.cells.len() - cells.len();
        Self::Array { length: array.length.clone(), cells, omitted, latest: array.latest.clone() }
    }
}

/// Notes what another driver's choices are for.
struct Labeller<'p, D> {
    program: &'p Program,
    inner: D,
    inputs: Vec<Input>,
}

impl<D: Driver> Driver for Labeller<'_, D> {
    fn choose(&mut self, request: &Request<'_>) -> Result<Number, Box<BadChoice>> {
        let value = self.inner.choose(request)?;
        if self.inputs.len() < MAX_INPUTS {
            let label = request.label(self.program);
            self.inputs.push(Input { label, span: request.span, value: value.clone() });
        }
        Ok(value)
    }
}

impl Run {
    pub(super) fn record(
        program: &Program,
        entry: FunctionId,
        allowance: Allowance,
        inner: impl Driver,
    ) -> Self {
        let machine =
            Machine::run(program, entry, allowance, Labeller { program, inner, inputs: Vec::new() });
        let statement = program.stmts.get(machine.statement.index());
        let statement = statement.filter(|_| machine.outcome != Outcome::Finished);
        let mut relevant = vec![false; machine.frame().len()];
        if statement.is_some() {
            Piece::Stmt(machine.statement)
                .symbols(program)
                .for_each(|symbol| relevant[symbol.index()] = true);
        }
        let (mut variables, mut others) = (Vec::new(), Vec::with_capacity(relevant.len()));
        for ((symbol, slot), relevant) in
            program[machine.function].symbols.iter().zip(machine.frame()).zip(relevant)
        {
            let value = match slot {
                Slot::Number(value) => Value::Number(value.clone()),
                Slot::Array(array) => Value::from(&*array.borrow()),
                Slot::Unset if symbol.is_array => {
                    Value::Array { length: Number::ZERO, cells: Vec::new(), omitted: 0, latest: None }
                }
                Slot::Unset => continue,
            };
            let list = if relevant { &mut variables } else { &mut others };
            list.push(Variable { name: symbol.name.clone(), value, relevant });
        }
        variables.append(&mut others);
        Self {
            outcome: machine.outcome,
            choices: machine.choices,
            inputs: machine.driver.inputs,
            steps: allowance.steps - machine.left.steps,
            function: machine.function,
            statement: statement.map(|statement| statement.span),
            variables,
            calls: machine.calls.iter().map(|&call| program[call].span).collect(),
        }
    }
}
