//! What the engine needs to know of who calls whom.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::cfg::{Action, Cfg, Role};

/// One function's place in the call graph.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    /// A caller's rank is lower than its callee's, or the same if they are on one cycle.
    pub(super) rank: usize,
    pub(super) is_recursive: bool,
    pub(super) call_sites: usize,
    /// Whether it may discard a run, by an assumption or by halting, itself or in a callee.
    pub(super) may_discard: bool,
}

/// The place of each function.
pub(super) fn places(cfg: &Cfg) -> Vec<Place> {
    let mut places: Vec<Place> = vec![Place::default(); cfg.routines.len()];
    let mut graph: DiGraph<(), ()> = DiGraph::new();
    for _ in &cfg.routines {
        graph.add_node(());
    }
    for (caller, routine) in cfg.routines.iter().enumerate() {
        for action in routine.actions() {
            match action {
                Action::Call(call) => {
                    graph.add_edge(NodeIndex::new(caller), NodeIndex::new(call.callee.index()), ());
                    places[call.callee.index()].call_sites += 1;
                }
                Action::Assume(guard, role) => {
                    places[caller].may_discard |=
                        matches!(role, Role::Filter(_)) || guard.truth() == Some(false);
                }
                _ => {}
            }
        }
    }
    let callees_first: Vec<Vec<NodeIndex>> = kosaraju_scc(&graph);
    for (position, members) in callees_first.iter().enumerate() {
        let is_recursive: bool = members.len() > 1 || graph.contains_edge(members[0], members[0]);
        let mut reached = members.iter().flat_map(|member| graph.neighbors(*member).chain([*member]));
        let may_discard: bool = reached.any(|function| places[function.index()].may_discard);
        for member in members {
            let place: &mut Place = &mut places[member.index()];
            *place = Place { rank: callees_first.len() - position, is_recursive, may_discard, ..*place };
        }
    }
    places
}
