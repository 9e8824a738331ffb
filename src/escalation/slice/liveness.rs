//! Forgets each variable as soon as its value cannot be read again. Polyhedra cost far less in fewer
//! dimensions, and cases that differ only in dead variables become one.

use petgraph::Direction::Incoming;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use crate::cfg::{Action, Routine};
use crate::linear::Var;

/// Whether the action matters even if nothing reads what it writes.
fn has_effect(action: &Action) -> bool {
    !matches!(action, Action::Assign(..) | Action::Compute(_) | Action::Forget(_))
}

/// For each node, the variables whose values there may reach a guard, a call or the exit, sorted.
pub(in crate::escalation) fn live_variables(routine: &Routine) -> Vec<Vec<Var>> {
    let graph = &routine.graph;
    // Each is a variable that is live on an edge, after this many of its actions.
    let mut pending: Vec<(Var, EdgeIndex, usize)> = Vec::new();
    for edge in graph.edge_references() {
        for (position, action) in edge.weight().iter().enumerate().filter(|(_, action)| has_effect(action)) {
            pending.extend(action.reads().into_iter().map(|var| (var, edge.id(), position)));
        }
    }
    let mut live: Vec<Vec<Var>> = vec![Vec::new(); graph.node_count()];
    let mut known: FxHashSet<(Var, NodeIndex)> = FxHashSet::default();
    let mut mark = |var: Var, node: NodeIndex, pending: &mut Vec<(Var, EdgeIndex, usize)>| {
        if known.insert((var, node)) {
            live[node.index()].push(var);
            pending.extend(
                graph.edges_directed(node, Incoming).map(|edge| (var, edge.id(), edge.weight().len())),
            );
        }
    };
    for var in routine.interface.vars() {
        mark(var, routine.exit(), &mut pending);
    }
    let mut followed: FxHashSet<(EdgeIndex, usize)> = FxHashSet::default();
    while let Some((var, edge, end)) = pending.pop() {
        let actions: &[Action] = &graph[edge][..end];
        match actions.iter().rposition(|action| action.writes().contains(&var)) {
            None => mark(var, graph.raw_edges()[edge.index()].source(), &mut pending),
            Some(position) if followed.insert((edge, position)) => {
                pending.extend(actions[position].reads().into_iter().map(|read| (read, edge, position)));
            }
            Some(_) => {}
        }
    }
    for vars in &mut live {
        vars.sort_unstable();
    }
    live
}

/// Afterwards nothing is ever known of a dead variable, and no action writes one in vain.
///
/// The same variables are live as before, so a method may add facts about those. That is why a `Forget` of a
/// variable that is read later stays, though nothing is known of it by then.
pub(super) fn forget_dead_variables(routine: &mut Routine) {
    let mut live: Vec<Vec<Var>> = live_variables(routine);
    for var in &routine.interface.inputs {
        insert(&mut live[0], *var);
    }
    for edge in routine.graph.edge_indices() {
        let Some((source, target)) = routine.graph.edge_endpoints(edge) else { continue };
        let actions: Vec<Action> = std::mem::take(&mut routine.graph[edge]);
        let mut actions: Vec<Action> = with_forgets(actions, &live[source.index()], &live[target.index()]);
        if target == routine.failure() {
            actions.retain(|action| !matches!(action, Action::Forget(_)));
        }
        routine.graph[edge] = actions;
    }
}

fn insert(vars: &mut Vec<Var>, var: Var) {
    if let Err(at) = vars.binary_search(&var) {
        vars.insert(at, var);
    }
}

/// The actions of an edge on which the variables `before` are live at first, and those `after` at last.
fn with_forgets(actions: Vec<Action>, before: &[Var], after: &[Var]) -> Vec<Action> {
    let mut live: Vec<Var> = after.to_vec();
    let mut reversed: Vec<Action> = Vec::new();
    for action in actions.into_iter().rev() {
        let (reads, writes) = (action.reads(), action.writes());
        let is_read_later: bool = writes.iter().any(|var| live.binary_search(var).is_ok());
        let mut dying: Vec<Var> = Vec::new();
        for var in reads.iter().chain(&writes).filter(|var| live.binary_search(var).is_err()) {
            insert(&mut dying, *var);
        }
        if is_read_later {
            live.retain(|var| !writes.contains(var));
        }
        if has_effect(&action) || is_read_later {
            reversed.extend(dying.into_iter().map(Action::Forget));
            reversed.push(action);
            for var in reads {
                insert(&mut live, var);
            }
        }
    }
    reversed
        .extend(before.iter().filter(|var| live.binary_search(var).is_err()).map(|var| Action::Forget(*var)));
    reversed.reverse();
    reversed
}
