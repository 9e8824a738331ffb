//! Which functions call which. Each stage lists the calls that its own form of the program has.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::Dfs;

use super::FunctionId;

pub(crate) struct CallGraph {
    graph: DiGraph<(), ()>,
    groups: Vec<Vec<FunctionId>>,
    /// One for each function.
    is_recursive: Vec<bool>,
}

fn node_of(function: FunctionId) -> NodeIndex {
    NodeIndex::new(function.index())
}

fn function_at(node: NodeIndex) -> FunctionId {
    FunctionId(node.index() as u32)
}

impl CallGraph {
    /// Each of the `calls` is a caller and its callee.
    pub(crate) fn new(functions: usize, calls: impl IntoIterator<Item = (FunctionId, FunctionId)>) -> Self {
        let mut graph: DiGraph<(), ()> = DiGraph::new();
        for _ in 0..functions {
            graph.add_node(());
        }
        for (caller, callee) in calls {
            graph.add_edge(node_of(caller), node_of(callee), ());
        }
        let mut groups: Vec<Vec<FunctionId>> = Vec::new();
        let mut is_recursive: Vec<bool> = vec![false; functions];
        for members in kosaraju_scc(&graph) {
            for member in &members {
                is_recursive[member.index()] = members.len() > 1 || graph.contains_edge(*member, *member);
            }
            groups.push(members.into_iter().map(function_at).collect());
        }
        Self { graph, groups, is_recursive }
    }

    /// The groups of functions that can all reach one another. A group comes after those that it calls.
    pub(crate) fn groups(&self) -> &[Vec<FunctionId>] {
        &self.groups
    }

    pub(crate) fn is_recursive(&self, function: FunctionId) -> bool {
        self.is_recursive[function.index()]
    }

    /// One for each call that `function` makes.
    pub(crate) fn callees(&self, function: FunctionId) -> impl Iterator<Item = FunctionId> {
        self.graph.neighbors(node_of(function)).map(function_at)
    }

    /// The `roots`, and all that they call, directly or not.
    pub(crate) fn reachable_from(&self, roots: impl IntoIterator<Item = FunctionId>) -> BTreeSet<FunctionId> {
        let mut search = Dfs::empty(&self.graph);
        search.stack.extend(roots.into_iter().map(node_of));
        let mut reached: BTreeSet<FunctionId> = BTreeSet::new();
        while let Some(node) = search.next(&self.graph) {
            reached.insert(function_at(node));
        }
        reached
    }

    /// The recursive functions, and all that they call.
    pub(crate) fn under_recursion(&self) -> BTreeSet<FunctionId> {
        let functions = self.graph.node_indices().map(function_at);
        self.reachable_from(functions.filter(|function| self.is_recursive(*function)))
    }
}
