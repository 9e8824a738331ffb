//! State machines whose states need relations between numbers: a polyhedron for each value of the state.

use std::collections::{BTreeMap, BTreeSet};

use super::plain::{Polyhedra, solve_if_new};
use super::splitting::Splitting;
use crate::cfg::{Action, Loop, Role, Routine};
use crate::engine::{Head, Stop};
use crate::escalation::method::{Method, Tools, Workbench};
use crate::linear::Var;
use crate::number::Number;
use crate::program::FunctionId;

pub(in crate::escalation) struct Modes(pub(in crate::escalation) Polyhedra);

impl Method for Modes {
    fn name(&self) -> &'static str {
        "modes"
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let mut splitting: Splitting = self.0.splitting(&bench.slice.cfg, bench, tools);
        for (routine, function) in bench.slice.cfg.routines.iter().zip((0..).map(FunctionId)) {
            for (shape, index) in routine.loops.iter().zip(0..) {
                let modes: Vec<(Var, Vec<Number>)> = modes_of(routine, shape);
                if !modes.is_empty() {
                    splitting.modes.insert(Head::Loop { function, index, depth: shape.depth }, modes);
                }
            }
        }
        if splitting.modes.is_empty() { Ok(()) } else { solve_if_new(splitting, bench, tools) }
    }
}

/// The variables that the loop both sets to a constant and branches on alone, each with its constants.
fn modes_of(routine: &Routine, shape: &Loop) -> Vec<(Var, Vec<Number>)> {
    let mut tested: BTreeSet<Var> = BTreeSet::new();
    let mut constants: BTreeMap<Var, BTreeSet<Number>> = BTreeMap::new();
    for action in routine.actions_in(shape.nodes.clone()) {
        match action {
            Action::Assume(guard, Role::Branch) if guard.form().terms().len() == 1 => {
                tested.extend(guard.form().vars())
            }
            Action::Assign(var, form, None) => {
                constants.entry(*var).or_default().extend(form.as_constant().cloned())
            }
            _ => {}
        }
    }
    constants.retain(|var, values| tested.contains(var) && !values.is_empty());
    constants.into_iter().map(|(var, values)| (var, values.into_iter().collect())).collect()
}
