//! Builds a graph front to back, so that its nodes come out in weak topological order.

use petgraph::graph::NodeIndex;

use super::{Action, Loop, Node, Routine};
use crate::program::PointId;

/// Edges that have a source and actions but no target yet. A node is made only when one is needed.
pub(super) type Frontier = Vec<(NodeIndex, Vec<Action>)>;

pub(super) struct Builder {
    routine: Routine,
    /// Where control is now. It is empty after a jump.
    pub(super) frontier: Frontier,
    failures: Frontier,
}

impl Builder {
    pub(super) fn new() -> Self {
        let mut routine = Routine::default();
        let entry = routine.graph.add_node(Node::default());
        Self { routine, frontier: vec![(entry, Vec::new())], failures: Vec::new() }
    }

    fn connect(&mut self, target: NodeIndex) {
        for (source, mut actions) in self.frontier.drain(..) {
            actions.shrink_to_fit();
            self.routine.graph.add_edge(source, target, actions);
        }
    }

    fn new_node(&mut self, node: Node) -> NodeIndex {
        let node = self.routine.graph.add_node(node);
        self.connect(node);
        self.frontier.push((node, Vec::new()));
        node
    }

    /// A node for where control is now.
    pub(super) fn here(&mut self) -> NodeIndex {
        match &self.frontier[..] {
            [(node, actions)] if actions.is_empty() => *node,
            _ => self.new_node(Node::default()),
        }
    }

    pub(super) fn point(&mut self) -> NodeIndex {
        self.new_node(Node { is_point: true, heads: None })
    }

    pub(super) fn emit(&mut self, action: Action) {
        if self.frontier.len() != 1 {
            self.here();
        }
        let actions = &mut self.frontier[0].1;
        // Most edges have one action, and actions are large.
        actions.reserve_exact(usize::from(actions.is_empty()));
        actions.push(action);
    }

    /// Goes on through the actions `onward`, and returns the edge that has the `other` ones.
    pub(super) fn fork(&mut self, onward: Vec<Action>, other: Vec<Action>) -> Frontier {
        let node: NodeIndex = self.here();
        self.frontier[0].1 = onward;
        vec![(node, other)]
    }

    /// Sends `edges` to the failure sink, with `action` at the end of each.
    pub(super) fn fail(&mut self, mut edges: Frontier, action: &Action) {
        for (_, actions) in &mut edges {
            actions.push(action.clone());
        }
        self.failures.append(&mut edges);
    }

    pub(super) fn open_loop(&mut self, point: PointId) -> NodeIndex {
        let head = self.new_node(Node { is_point: true, heads: Some(self.routine.loops.len() as u32) });
        self.routine.loops.push(Loop { nodes: head.index()..head.index(), point, depth: 0, height: 0 });
        head
    }

    /// Sends control back to `head`.
    pub(super) fn close_loop(&mut self, head: NodeIndex) {
        self.connect(head);
        let index = self.routine.graph[head].heads.expect("a head comes from `open_loop`");
        self.routine.loops[index as usize].nodes.end = self.routine.graph.node_count();
    }

    /// Sends control to the exit.
    pub(super) fn finish(mut self) -> Routine {
        self.point();
        self.frontier = std::mem::take(&mut self.failures);
        self.new_node(Node::default());
        self.routine.measure_loops();
        self.routine
    }
}
