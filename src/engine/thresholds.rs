//! The bounds at which widening stops, as a function's guards suggest them.

use std::ops::Range;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::Settings;
use crate::cfg::{Action, Role, Routine};
use crate::domain::Thresholds;
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Interval, Number};

/// How many of one variable's strides make thresholds.
const MAX_STRIDES: usize = 4;
/// How many nodes after a loop are searched for checks to aim at, so that no loop costs a pass over
/// its function.
const MAX_NODES_AHEAD: usize = 1000;

/// The thresholds for a head that governs `nodes`.
pub(super) fn thresholds(routine: &Routine, nodes: Range<usize>, settings: &Settings) -> Thresholds {
    let mut thresholds = Thresholds::new();
    for constant in &settings.extra_thresholds {
        thresholds.add_constant(constant.clone());
    }
    if settings.aims_at_checks {
        let end: usize = routine.graph.node_count().min(nodes.end + MAX_NODES_AHEAD);
        for (guard, role) in guards(routine, nodes.end..end) {
            if matches!(role, Role::Check(_)) {
                thresholds.add_guard(guard);
            }
        }
    }
    if settings.uses_thresholds {
        thresholds.add_constant(0);
        let strides: FxHashMap<Var, Vec<Number>> = strides(routine, nodes.clone());
        for (guard, _) in guards(routine, nodes) {
            thresholds.add_guard(guard);
            // A guard followed by a stride bounds its variable one stride further on.
            for var in guard.form().vars() {
                for stride in strides.get(&var).into_iter().flatten() {
                    let before =
                        |other: Var| if other == var { var - stride.clone() } else { Linear::from(other) };
                    thresholds.add_guard(&guard.substitute(before));
                }
            }
        }
    }
    thresholds
}

/// The guards that the program itself has on the edges from `nodes`. The end of a machine type is no
/// trend of the program, and each stop there would cost a round. That of an overflow check stands only on
/// the failing edge, while any other check has its guard on the passing edge too.
fn guards(routine: &Routine, nodes: Range<usize>) -> impl Iterator<Item = (&Constraint, Role)> {
    let edges = nodes.flat_map(|node| routine.graph.edges(NodeIndex::new(node)));
    let onward = edges.filter(|edge| edge.target() != routine.failure());
    onward.flat_map(|edge| edge.weight()).filter_map(|action| match action {
        Action::Assume(_, Role::Range | Role::SpareRange | Role::Wraps) => None,
        Action::Assume(guard, role) => Some((guard, *role)),
        _ => None,
    })
}

/// The constants added to each variable within `nodes`. A guard's own thresholds already cover a
/// step of one on integers.
fn strides(routine: &Routine, nodes: Range<usize>) -> FxHashMap<Var, Vec<Number>> {
    let mut strides: FxHashMap<Var, Vec<Number>> = FxHashMap::default();
    for action in routine.actions_in(nodes) {
        let Action::Assign(var, form, spread) = action else { continue };
        if form.terms() != [(*var, Number::ONE)] {
            continue;
        }
        for end in spread.as_deref().unwrap_or(&Interval::ZERO).ends() {
            let stride: Number = &end + form.constant();
            if var.is_integer() && stride.abs() <= Number::ONE {
                continue;
            }
            let own: &mut Vec<Number> = strides.entry(*var).or_default();
            if own.len() < MAX_STRIDES && !own.contains(&stride) {
                own.push(stride);
            }
        }
    }
    strides
}
