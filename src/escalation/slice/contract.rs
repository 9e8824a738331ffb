//! The graph of a function in a slice. It has a node only where the state can be new: after a busy edge,
//! and where paths with different states meet. Every other node has the state of its home.

use std::collections::BTreeSet;

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;

use super::cut::BusyEdges;
use super::dominance::{Dominance, Homes, is_passable};
use crate::cfg::{Action, Loop, Node, Routine};

/// The graph that has only the `busy` edges of `old`, and where each old node went.
pub(super) fn contract(old: &Routine, dominance: &Dominance, busy: BusyEdges) -> (Routine, Homes) {
    let contraction = Contraction::new(old, dominance, busy);
    let mut nodes: Vec<NodeIndex> = contraction.changing_nodes();
    let mut graph: Contracted = contraction.graph_on(&nodes);
    let landings: Vec<NodeIndex> = contraction.landings(&nodes, &graph);
    if !landings.is_empty() {
        nodes.extend(landings);
        nodes.sort_unstable();
        nodes.dedup();
        graph = contraction.graph_on(&nodes);
    }
    contraction.with_busy_edges(&nodes, graph)
}

/// An edge that does something. One that no run gets to the end of leads to the failure sink.
struct BusyEdge {
    source: NodeIndex,
    target: NodeIndex,
    actions: Vec<Action>,
}

struct Contraction<'a> {
    old: &'a Routine,
    dominance: &'a Dominance,
    edges: Vec<BusyEdge>,
    /// The same edges as they were in `old`, sorted.
    old_edges: Vec<petgraph::graph::EdgeIndex>,
}

/// The new nodes and loops, with the idle edges alone.
struct Contracted {
    routine: Routine,
    homes: Homes,
}

impl<'a> Contraction<'a> {
    fn new(old: &'a Routine, dominance: &'a Dominance, busy: BusyEdges) -> Self {
        let mut contraction = Self { old, dominance, edges: Vec::new(), old_edges: Vec::new() };
        for (edge, actions) in busy {
            let Some((source, mut target)) = old.graph.edge_endpoints(edge) else { continue };
            if !is_passable(&actions) {
                target = old.failure();
            }
            let is_event =
                |action: &Action| matches!(action, Action::Call(_) | Action::Pass(_) | Action::Fail(_));
            if dominance.is_reached(source) && (target != old.failure() || actions.iter().any(is_event)) {
                contraction.edges.push(BusyEdge { source, target, actions });
                contraction.old_edges.push(edge);
            }
        }
        contraction
    }

    /// The ends of the function, the targets of the busy edges, and their iterated dominance frontier.
    fn changing_nodes(&self) -> Vec<NodeIndex> {
        let mut nodes = BTreeSet::from([NodeIndex::new(0), self.old.exit(), self.old.failure()]);
        let mut pending: Vec<NodeIndex> = self.edges.iter().map(|edge| edge.target).collect();
        while let Some(node) = pending.pop() {
            if nodes.insert(node) {
                pending.extend(self.dominance.frontier(node));
            }
        }
        nodes.into_iter().collect()
    }

    fn graph_on(&self, nodes: &[NodeIndex]) -> Contracted {
        let mut graph = Contracted { routine: Routine::default(), homes: Homes::new(self.dominance, nodes) };
        for _ in nodes {
            graph.routine.graph.add_node(Node { is_point: true, ..Node::default() });
        }
        for (position, node) in nodes.iter().enumerate() {
            self.add_idle_edges(*node, NodeIndex::new(position), &mut graph);
        }
        self.add_loops(nodes, &mut graph);
        graph
    }

    /// One edge from each home of an idle edge's source. Sources with the same home are skipped together,
    /// since an exit may have thousands.
    fn add_idle_edges(&self, node: NodeIndex, target: NodeIndex, graph: &mut Contracted) {
        let mut sources: Vec<NodeIndex> = Vec::new();
        let mut rest = self.dominance.arrivals(node);
        while let Some((rank, _)) = rest.first() {
            let (home, end) = graph.homes.of(*rank);
            let (alike, later) = rest.split_at(rest.partition_point(|(rank, _)| *rank < end));
            if home != target && alike.iter().any(|(_, edge)| self.old_edges.binary_search(edge).is_err()) {
                sources.push(home);
            }
            rest = later;
        }
        sources.sort_unstable();
        sources.dedup();
        for source in sources {
            graph.routine.graph.add_edge(source, target, Vec::new());
        }
    }

    /// A head stays one if some edge still leads back to it.
    fn add_loops(&self, nodes: &[NodeIndex], graph: &mut Contracted) {
        let backward = self.edges.iter().filter(|edge| edge.target <= edge.source);
        let busy_heads: BTreeSet<NodeIndex> = backward.map(|edge| edge.target).collect();
        let new: &mut Routine = &mut graph.routine;
        for (position, node) in nodes.iter().enumerate() {
            let Some(index) = self.old.graph[*node].heads else { continue };
            let head = NodeIndex::new(position);
            if busy_heads.contains(node)
                || new.graph.neighbors_directed(head, Incoming).any(|from| from > head)
            {
                let shape: &Loop = &self.old.loops[index as usize];
                let end: usize = nodes.partition_point(|node| node.index() < shape.nodes.end);
                new.graph[head].heads = Some(new.loops.len() as u32);
                new.loops.push(Loop { nodes: position..end, ..shape.clone() });
            }
        }
        new.measure_loops();
    }

    /// The sources of busy edges that come after a loop and have their home in it. With a node of their own
    /// they stay outside, where they are neither taken for the loop's guards nor for its exits.
    fn landings(&self, nodes: &[NodeIndex], graph: &Contracted) -> Vec<NodeIndex> {
        let mut loop_ends: Vec<usize> = vec![usize::MAX; nodes.len()];
        for shape in &graph.routine.loops {
            if let Some(index) = self.old.graph[nodes[shape.nodes.start]].heads {
                loop_ends[shape.nodes.clone()].fill(self.old.loops[index as usize].nodes.end);
            }
        }
        let mut sources: Vec<NodeIndex> = self.edges.iter().map(|edge| edge.source).collect();
        sources.retain(|source| {
            let (home, _) = graph.homes.of(self.dominance.rank(*source));
            source.index() >= loop_ends[home.index()]
        });
        sources
    }

    fn with_busy_edges(self, nodes: &[NodeIndex], mut graph: Contracted) -> (Routine, Homes) {
        for BusyEdge { source, target, actions } in self.edges {
            let (home, _) = graph.homes.of(self.dominance.rank(source));
            let target = NodeIndex::new(nodes.partition_point(|node| *node < target));
            graph.routine.graph.add_edge(home, target, actions);
        }
        (graph.routine, graph.homes)
    }
}
