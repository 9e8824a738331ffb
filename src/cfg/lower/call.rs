//! Calls. Arguments and results pass through temporaries, one for each variable of the interface.

use super::{Lowering, Value};
use crate::cfg::{Action, Call};
use crate::linear::Var;
use crate::program::{Argument, FunctionId, Span, SymbolId, Type};

impl Lowering<'_> {
    fn temporary_like(&mut self, var: Var) -> Var {
        self.temporary(if var.is_integer() { Type::Int } else { Type::Real })
    }

    /// Returns the temporary that holds the result, if there is one.
    pub(super) fn call(&mut self, callee: FunctionId, arguments: &[Argument], span: Span) -> Option<Var> {
        let theirs = &self.layouts[callee.index()];
        let result = theirs.result.map(|result| (self.temporary_like(result), result));
        let mark = self.temporaries.len();

        // An array is read only now, since evaluating a later argument may still change it.
        let evaluate = |argument: &Argument| match *argument {
            Argument::Value(value) => Ok(self.value(value)),
            Argument::Array(array) => Err(array),
            _ => todo!(),
        };
        let arguments: Vec<_> = arguments.iter().map(evaluate).collect();
        let mut initials = theirs.initials.iter().map(|(_, initial)| *initial);
        let mut call = Call { callee, span, inputs: Vec::new(), outputs: Vec::from_iter(result) };
        let mut changed: Vec<(SymbolId, Vec<Var>)> = Vec::new();
        for (argument, parameter) in arguments.into_iter().zip(&theirs.storage) {
            let values = match argument {
                Ok(value) => vec![value],
                Err(array) => {
                    if parameter.contents.as_ref().is_some_and(|contents| contents.is_stored_to) {
                        let outputs: Vec<_> =
                            parameter.outputs().map(|var| (self.temporary_like(var), var)).collect();
                        changed.push((array, outputs.iter().map(|(own, _)| *own).collect()));
                        call.outputs.extend(outputs);
                    }
                    self.layout[array].vars().map(Value::exactly).collect()
                }
            };
            for (value, initial) in values.into_iter().zip(&mut initials) {
                let own = self.temporary_like(initial);
                self.store_value(own, value);
                call.inputs.push((own, initial));
            }
        }
        self.graph.emit(Action::Call(Box::new(call)));

        // Whatever may have changed is forgotten first; then what the callee reports takes its place.
        for (array, outputs) in &changed {
            let unreported = outputs.is_empty().then_some(array);
            self.layout
                .contents(*array)
                .aliases
                .iter()
                .chain(unreported)
                .for_each(|array| self.forget_contents(*array));
        }
        for (array, outputs) in changed {
            let contents = self.layout.contents(array);
            contents.vars().zip(outputs).for_each(|(var, output)| self.assign(var, output));
            contents.revisited.iter().for_each(|(_, element)| self.graph.emit(Action::Forget(*element)));
        }
        self.release(mark);
        result.map(|(own, _)| own)
    }
}
