//! Calls. Results come back in temporaries, one for each output of the callee's interface.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::expr::Value;
use super::ranges::values_of;
use crate::cfg::layout::Exposed;
use crate::cfg::{Action, Call, Layout, Storage};
use crate::linear::{Linear, Var};
use crate::number::Interval;
use crate::program::{Argument, ExprId, FunctionId, Span, SymbolId, Type};

/// A symbol of the caller that a call may change.
struct Change {
    symbol: SymbolId,
    /// Whether the name itself gets a new value or a new array.
    is_shared: bool,
    /// Whether the array that it named before the call may be stored to.
    is_stored_to: bool,
    /// The temporaries for what the callee reports of it, if anything.
    outputs: Vec<Var>,
}

fn value_argument(argument: &Argument) -> Option<ExprId> {
    match argument {
        Argument::Value(value) => Some(*value),
        Argument::Array(_) | Argument::Shared(_) => None,
    }
}

impl Lowering<'_> {
    fn temporary_like(&mut self, var: Var) -> Var {
        self.temporary(if var.is_integer() { Type::Int } else { Type::Real })
    }

    /// Returns the temporary that holds the result, if there is one.
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Argument], span: Span) -> Option<Var> {
        let theirs: &Layout = &self.layouts[callee.index()];
        let result: Option<(Var, Var)> = theirs.result.map(|result| (self.temporary_like(result), result));
        let mark: usize = self.temporaries.len();

        let mut values: Vec<Value> = self.argument_values(callee, arguments);
        let followed: Vec<Option<Var>> = theirs
            .exposed
            .iter()
            .map(|exposed| self.own_element(exposed, theirs, arguments, &values))
            .collect();
        values.extend(followed.iter().map(|element| element.map_or(Value::arbitrary(), Value::exactly)));
        let inputs: Vec<(Var, Var)> = self.inputs(values, theirs);
        let mut outputs: Vec<(Var, Var)> = Vec::from_iter(result);
        let changes: Vec<Change> = self.changes(arguments, theirs, &mut outputs);
        let mut returned: Vec<(Var, Var)> = Vec::new();
        for (exposed, element) in theirs.exposed.iter().zip(followed) {
            if exposed.var != exposed.initial {
                let output: Var = self.temporary_like(exposed.var);
                outputs.push((output, exposed.var));
                returned.extend(element.map(|element| (element, output)));
            }
        }
        self.graph.emit(Action::Call(Box::new(Call { callee, span, inputs, outputs })));
        self.take_back(changes);
        for (element, output) in returned {
            self.assign(element, output);
        }
        self.release(mark);

        let (result, _) = result?;
        self.confine(result, values_of(self.program[callee].result_width));
        self.state_small_ends(result);
        Some(result)
    }

    /// One value for each input of the callee. Arrays and shared globals are read last, since
    /// evaluating any other argument may still change them.
    fn argument_values(&mut self, callee: FunctionId, arguments: &[Argument]) -> Vec<Value> {
        let exprs: Vec<ExprId> = arguments.iter().filter_map(value_argument).collect();
        // Only an argument that is more than a name can assign anything.
        let later: Vec<usize> = (0..exprs.len()).filter(|at| !self.is_a_name(exprs[*at])).collect();
        let mut evaluated: Vec<Value> = Vec::with_capacity(exprs.len());
        for (at, expr) in exprs.iter().enumerate() {
            let value: Value = self.value(*expr);
            let rest: &[usize] = &later[later.partition_point(|other| *other <= at)..];
            evaluated.push(self.held(value, rest.iter().map(|other| exprs[*other])));
        }
        let mut evaluated = evaluated.into_iter();
        let mut values: Vec<Value> = Vec::with_capacity(arguments.len());
        for (argument, parameter) in arguments.iter().zip(&self.program[callee].symbols) {
            if let Argument::Array(symbol) | Argument::Shared(symbol) = *argument {
                values.extend(self.layout[symbol].vars().map(Value::exactly));
            } else if let Some(value) = evaluated.next() {
                self.state_operands(&value.form, &values_of(parameter.width));
                values.push(value);
            }
        }
        values
    }

    /// The variable here for an element that the callee exposes, if there is one that stands for the same
    /// element before and after the call.
    fn own_element(
        &self,
        exposed: &Exposed,
        theirs: &Layout,
        arguments: &[Argument],
        values: &[Value],
    ) -> Option<Var> {
        let Argument::Array(array) = arguments[exposed.array.index()] else { return None };
        let position: usize = theirs.storage[..exposed.index.index()].iter().flat_map(Storage::vars).count();
        let Value { form, spread } = &values[position];
        let index: Linear = form + exposed.offset.clone();
        let is_moved = |argument: &Argument| match *argument {
            Argument::Shared(symbol) => {
                symbol == array || index.vars().any(|var| var == self.layout[symbol].var)
            }
            _ => false,
        };
        let is_passed = |argument: &&Argument| matches!(argument, Argument::Array(own) if *own == array);
        let is_passed_twice: bool = arguments.iter().filter(is_passed).count() > 1;
        if *spread != Interval::ZERO || is_passed_twice || arguments.iter().any(is_moved) {
            return None;
        }
        self.layout.contents(array).tracked().find(|(at, _)| *at == index).map(|(_, element)| *element)
    }

    /// Pairs each input of the callee with a variable of its own here. A value that is just a variable
    /// needs no copy the first time.
    fn inputs(&mut self, values: Vec<Value>, theirs: &Layout) -> Vec<(Var, Var)> {
        let mut passed: FxHashSet<Var> = FxHashSet::default();
        let mut inputs: Vec<(Var, Var)> = Vec::with_capacity(values.len());
        for (value, &(_, initial)) in values.into_iter().zip(&theirs.initials) {
            let own: Var = match value.as_var() {
                Some(var) if var.is_integer() == initial.is_integer() && passed.insert(var) => var,
                _ => {
                    let copy: Var = self.temporary_like(initial);
                    if value.spread != Interval::ALL {
                        self.emit_value(copy, value);
                    }
                    copy
                }
            };
            inputs.push((own, initial));
        }
        inputs
    }

    /// What the call may change. The temporaries that it makes for that are added to `outputs`.
    fn changes(
        &mut self,
        arguments: &[Argument],
        theirs: &Layout,
        outputs: &mut Vec<(Var, Var)>,
    ) -> Vec<Change> {
        let mut changes: Vec<Change> = Vec::new();
        for (argument, parameter) in arguments.iter().zip(&theirs.storage) {
            let (Argument::Array(symbol) | Argument::Shared(symbol)) = *argument else { continue };
            let is_stored_to: bool =
                parameter.contents.as_ref().is_some_and(|contents| contents.is_stored_to);
            if !is_stored_to && !parameter.is_shared {
                continue;
            }
            let mut change =
                Change { symbol, is_shared: parameter.is_shared, is_stored_to, outputs: Vec::new() };
            for var in parameter.outputs() {
                let own: Var = self.temporary_like(var);
                outputs.push((own, var));
                change.outputs.push(own);
            }
            changes.push(change);
        }
        changes
    }

    /// Whatever may have changed is forgotten first; then what the callee reports takes its place.
    fn take_back(&mut self, mut changes: Vec<Change>) {
        for change in changes.iter().filter(|change| change.is_stored_to) {
            for alias in &self.layout.contents(change.symbol).aliases {
                self.forget_contents(*alias);
            }
            if change.outputs.is_empty() {
                self.forget_contents(change.symbol);
            }
        }
        // A global that is also passed as an array may name another one by now, so it comes last.
        changes.sort_by_key(|change| change.is_shared);
        for Change { symbol, is_shared, outputs, .. } in changes {
            let storage = &self.layout[symbol];
            let unchanged_length: usize = usize::from(!is_shared);
            for (var, output) in storage.vars().skip(unchanged_length).zip(outputs) {
                self.assign(var, Linear::from(output));
            }
            for (_, element) in storage.contents.iter().flat_map(|contents| &contents.revisited) {
                self.graph.emit(Action::Forget(*element));
            }
            self.forget_indexed(symbol);
        }
    }
}
