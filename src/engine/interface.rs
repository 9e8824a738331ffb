//! What a state says of the variables of an interface.
//!
//! A state machine passes hundreds of globals in each call. The join of its transitions relates every
//! pair of them, by accident, and to describe and assume all those relations at each call takes cubic
//! time. So a wide interface in a dense state is described in small groups, with no relation between them.

use super::{Engine, Strategy};
use crate::cfg::{Call, Interface, Routine};
use crate::linear::{Formula, Var};
use crate::program::FunctionId;

/// An interface with no more variables than this is always described whole.
const MAX_NARROW_INTERFACE: usize = 64;
/// So is a wider one, if the state has no more relations than this for each of its variables.
const MAX_CELLS_PER_VARIABLE: usize = 4;
/// The parameters that the user wrote come before the globals. This many stay related in any case.
const LEADING_INPUTS: usize = 8;

impl<S: Strategy> Engine<'_, S> {
    /// What `state` says of the arguments, in the callee's terms.
    pub(super) fn describe_arguments(&mut self, call: &Call, state: &S::State) -> Formula {
        let arguments: Vec<Var> = call.inputs.iter().map(|(own, _)| *own).collect();
        self.describe_inputs(state, &arguments).renamed(call.inputs.iter().copied())
    }

    pub(super) fn describe_entry(&mut self, function: FunctionId, state: &S::State) -> Formula {
        self.describe_inputs(state, &self.cfg[function].interface.inputs)
    }

    fn describe_inputs(&mut self, state: &S::State, inputs: &[Var]) -> Formula {
        if !is_too_dense::<S>(state, inputs.len()) {
            return self.describe_groups(state, [inputs.to_vec()]);
        }
        let (leading, others) = inputs.split_at(LEADING_INPUTS);
        self.describe_groups(state, [leading.to_vec()].into_iter().chain(others.iter().map(|var| vec![*var])))
    }

    pub(super) fn describe_summary(&mut self, function: FunctionId, state: &S::State) -> Formula {
        let routine: &Routine = &self.cfg[function];
        let Interface { inputs, outputs } = &routine.interface;
        if !is_too_dense::<S>(state, inputs.len() + outputs.len()) {
            return self.describe_groups(state, [routine.interface.vars()]);
        }
        // The result, if there is one, is the last output.
        let leading: Vec<Var> = inputs.iter().take(LEADING_INPUTS).chain(outputs.last()).copied().collect();
        let carried = routine.carried.iter().map(|(initial, last)| vec![*initial, *last]);
        self.describe_groups(state, [leading].into_iter().chain(carried))
    }

    /// The conjunction of what `state` says of each group.
    fn describe_groups(&mut self, state: &S::State, groups: impl IntoIterator<Item = Vec<Var>>) -> Formula {
        let mut formula: Option<Formula> = None;
        for mut group in groups {
            group.sort();
            group.dedup();
            let own: Formula = self.strategy.describe(state, &group);
            match (&mut formula, &own.cases[..]) {
                (None, _) => formula = Some(own),
                (Some(formula), [facts]) => {
                    for case in &mut formula.cases {
                        case.extend_from_slice(facts);
                    }
                }
                // Cases would multiply, and to leave a group out is sound.
                (Some(_), _) => {}
            }
        }
        formula.unwrap_or(Formula::all(Vec::new()))
    }
}

fn is_too_dense<S: Strategy>(state: &S::State, variables: usize) -> bool {
    variables > MAX_NARROW_INTERFACE && S::stored_cells(state) > MAX_CELLS_PER_VARIABLE * variables
}
