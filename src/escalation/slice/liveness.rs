//! Forgets each variable as soon as its value cannot be read again. Polyhedra cost far less in fewer
//! dimensions, and cases that differ only in dead variables become one.

use std::collections::BTreeSet;

use petgraph::visit::EdgeRef;

use crate::cfg::{Action, Routine};
use crate::linear::Var;

type Live = BTreeSet<Var>;

/// Steps backward over `action`. Returns whether it matters.
fn step_back(live: &mut Live, action: &Action) -> bool {
    let is_read_later = action.writes().iter().fold(false, |any, var| any | live.remove(var));
    let matters = match action {
        Action::Assign(..) | Action::Compute(_) => is_read_later,
        // What it forgets was dead just before, and so is forgotten already.
        Action::Forget(_) => false,
        Action::Assume(..) | Action::Call(_) | Action::Pass(_) | Action::Fail(_) => true,
    };
    if matters {
        live.extend(action.reads());
    }
    matters
}

fn live_variables(routine: &Routine) -> Vec<Live> {
    let mut live = vec![Live::new(); routine.graph.node_count()];
    live[routine.exit().index()].extend(routine.interface.vars());
    let mut is_stable = false;
    while !is_stable {
        is_stable = true;
        for edge in routine.graph.node_indices().rev().flat_map(|node| routine.graph.edges(node)) {
            let mut before = live[edge.target().index()].clone();
            edge.weight().iter().rev().for_each(|action| _ = step_back(&mut before, action));
            if !before.is_subset(&live[edge.source().index()]) {
                live[edge.source().index()].append(&mut before);
                is_stable = false;
            }
        }
    }
    live
}

/// Afterwards nothing is ever known of a dead variable.
pub(super) fn forget_dead_variables(routine: &mut Routine) {
    let mut live = live_variables(routine);
    live[0].extend(routine.interface.inputs.iter().copied());
    for edge in routine.graph.edge_indices() {
        let Some((source, target)) = routine.graph.edge_endpoints(edge) else { continue };
        let is_failure = target == routine.failure();
        let (mut after, mut reversed) = (live[target.index()].clone(), Vec::new());
        for action in std::mem::take(&mut routine.graph[edge]).into_iter().rev() {
            let dying: Live = action
                .reads()
                .into_iter()
                .chain(action.writes())
                .filter(|var| !after.contains(var))
                .collect();
            if step_back(&mut after, &action) {
                reversed.extend(dying.into_iter().filter(|_| !is_failure).map(Action::Forget));
                reversed.push(action);
            }
        }
        reversed.extend(
            live[source.index()].difference(&after).filter(|_| !is_failure).copied().map(Action::Forget),
        );
        reversed.reverse();
        routine.graph[edge] = reversed;
    }
}
