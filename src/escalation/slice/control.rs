//! Which branches decide whether a node is reached: Ferrante, Ottenstein and Warren's control dependence.
//!
//! A way that can only end in a failure is no choice. Otherwise every check that is written as a branch to
//! an error would depend on all those before it.

use petgraph::Direction::Incoming;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef};
use smallvec::SmallVec;

use super::dominance::is_passable;
use crate::cfg::Routine;

pub(super) struct Control {
    /// For each node, whether every run from it fails a check before it goes round any loop.
    is_doomed: Vec<bool>,
    /// For each node, the branches that decide directly whether it is reached.
    controllers: Vec<SmallVec<[NodeIndex; 2]>>,
}

impl Control {
    pub(super) fn new(routine: &Routine) -> Self {
        let controllers = vec![SmallVec::new(); routine.graph.node_count()];
        let mut control = Self { is_doomed: doomed_nodes(routine), controllers };
        let after = simple_fast(&control.backward_graph(routine), routine.exit());
        for node in routine.graph.node_indices().filter(|node| *node != routine.failure()) {
            if control.is_doomed(node) {
                control.controllers[node.index()].extend(routine.graph.neighbors_directed(node, Incoming));
            } else if control.decides(routine, node) {
                let meeting: Option<NodeIndex> = after.immediate_dominator(node);
                for first in routine.graph.neighbors(node).filter(|next| !control.is_doomed[next.index()]) {
                    let path = std::iter::successors(Some(first), |next| after.immediate_dominator(*next));
                    for controlled in path.take_while(|next| Some(*next) != meeting) {
                        control.controllers[controlled.index()].push(node);
                    }
                }
            }
        }
        control
    }

    /// The choices, reversed. A loop that never gets to the exit is given a way there from its head.
    fn backward_graph(&self, routine: &Routine) -> DiGraph<(), ()> {
        let mut backward: DiGraph<(), ()> = routine.graph.filter_map(|_, _| Some(()), |_, _| None);
        for edge in routine.graph.edge_references().filter(|edge| !self.is_doomed(edge.target())) {
            backward.add_edge(edge.target(), edge.source(), ());
        }
        let mut search = Dfs::new(&backward, routine.exit());
        for shape in routine.loops.iter().rev() {
            while search.next(&backward).is_some() {}
            if !search.discovered.contains(shape.nodes.start) {
                let head = NodeIndex::new(shape.nodes.start);
                backward.add_edge(routine.exit(), head, ());
                search.move_to(head);
            }
        }
        backward
    }

    pub(super) fn is_doomed(&self, node: NodeIndex) -> bool {
        self.is_doomed[node.index()]
    }

    /// Whether it matters to the edges that leave `node` which of them is taken.
    pub(super) fn decides(&self, routine: &Routine, node: NodeIndex) -> bool {
        self.is_doomed(node)
            || routine.graph.neighbors(node).filter(|next| !self.is_doomed(*next)).count() > 1
    }

    /// Whether `node` branches to a failure, so that its guards do the work of a check's.
    pub(super) fn guards_a_failure(&self, routine: &Routine, node: NodeIndex) -> bool {
        routine.graph.neighbors(node).any(|next| self.is_doomed(next))
    }

    pub(super) fn controllers(&self, node: NodeIndex) -> &[NodeIndex] {
        &self.controllers[node.index()]
    }
}

fn doomed_nodes(routine: &Routine) -> Vec<bool> {
    let mut is_doomed: Vec<bool> = vec![false; routine.graph.node_count()];
    is_doomed[routine.failure().index()] = true;
    for node in (0..routine.exit().index()).rev() {
        let edges = routine.graph.edges(NodeIndex::new(node));
        let mut ways = edges.filter(|edge| is_passable(edge.weight())).peekable();
        is_doomed[node] = ways.peek().is_some() && ways.all(|edge| is_doomed[edge.target().index()]);
    }
    is_doomed
}
