//! Control-flow graphs whose edges carry actions on numeric variables.
//!
//! Arrays, short-circuit conditions and nested expressions are all gone at this stage.

mod action;
mod builder;
mod layout;
mod lower;
mod refill;
mod survey;

use std::ops::Range;

pub(crate) use action::{Action, Arithmetic, Call, Operation, Role};
pub(crate) use layout::{EMPTY_RANGE_END, Layout, Meaning, Storage};
pub(crate) use lower::lower;
use petgraph::graph::{DiGraph, NodeIndex};
pub(crate) use refill::refills;

use crate::linear::{Constraint, Var};
use crate::program::{CallGraph, CheckId, FunctionId, PointId};

/// One graph for each function.
#[derive(Debug, Clone)]
pub(crate) struct Cfg {
    pub(crate) routines: Vec<Routine>,
    /// Where the analysis starts.
    pub(crate) entry: FunctionId,
    /// What holds of the entry function's arguments.
    pub(crate) precondition: Vec<Constraint>,
    /// For each point, its node in its function's graph.
    pub(crate) point_nodes: Vec<NodeIndex>,
}

/// The most loops in a program whose heads keep their states in any case.
const MAX_KEPT_HEADS: usize = 256;

impl Cfg {
    /// Whether the engine keeps the states at loop heads even when it keeps no others. Later proofs
    /// start from them, and no verdict may depend on what a report shows.
    pub(crate) fn keeps_heads(&self) -> bool {
        self.routines.iter().map(|routine| routine.loops.len()).sum::<usize>() <= MAX_KEPT_HEADS
    }

    pub(crate) fn call_graph(&self) -> CallGraph {
        let mut calls: Vec<(FunctionId, FunctionId)> = Vec::new();
        for (routine, caller) in self.routines.iter().zip((0..).map(FunctionId)) {
            for action in routine.actions() {
                if let Action::Call(call) = action {
                    calls.push((caller, call.callee));
                }
            }
        }
        CallGraph::new(self.routines.len(), calls)
    }
}

impl std::ops::Index<FunctionId> for Cfg {
    type Output = Routine;
    fn index(&self, id: FunctionId) -> &Routine {
        &self.routines[id.index()]
    }
}

/// Nodes are numbered in a weak topological order: every edge leads to a later node, or back to the
/// head of a loop around it. The entry is first; the last two are the exit and the failure sink.
#[derive(Debug, Default, Clone)]
pub(crate) struct Routine {
    pub(crate) graph: DiGraph<Node, Vec<Action>>,
    /// In the order of their heads.
    pub(crate) loops: Vec<Loop>,
    pub(crate) interface: Interface,
    /// Each input, with the variable that has its last value on return. That is the input itself unless it
    /// is an output.
    pub(crate) carried: Vec<(Var, Var)>,
    /// The checks that nobody asked about and that the graph leaves out. Any of them may fail.
    pub(crate) unjudged: Vec<CheckId>,
}

/// The variables through which a function and its callers see each other.
#[derive(Debug, Default, Clone)]
pub(crate) struct Interface {
    /// The arguments as they were on entry. Nothing assigns them.
    pub(crate) inputs: Vec<Var>,
    pub(crate) outputs: Vec<Var>,
}

impl Interface {
    /// The variables of a summary, in order.
    pub(crate) fn vars(&self) -> Vec<Var> {
        let mut vars = [&self.inputs[..], &self.outputs].concat();
        vars.sort();
        vars
    }
}

#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Node {
    /// Whether some program point is here, so that its state is worth keeping.
    pub(crate) is_point: bool,
    /// The position in [`Routine::loops`] of the loop that this is the head of.
    pub(crate) heads: Option<u32>,
}

#[derive(Debug, Clone)]
pub(crate) struct Loop {
    /// The head, then the body. Only the head is entered from outside.
    pub(crate) nodes: Range<usize>,
    pub(crate) point: PointId,
    /// How many loops are around it.
    pub(crate) depth: u32,
    /// How deep loops nest from here inward, counting this one.
    pub(crate) height: u32,
}

impl Routine {
    pub(crate) fn exit(&self) -> NodeIndex {
        NodeIndex::new(self.graph.node_count() - 2)
    }

    /// Where a run goes when it fails a check.
    pub(crate) fn failure(&self) -> NodeIndex {
        NodeIndex::new(self.graph.node_count() - 1)
    }

    /// The actions on the edges that leave `nodes`.
    pub(crate) fn actions_in(&self, nodes: Range<usize>) -> impl Iterator<Item = &Action> {
        nodes.flat_map(|node| self.graph.edges(NodeIndex::new(node))).flat_map(|edge| edge.weight())
    }

    pub(crate) fn actions(&self) -> impl Iterator<Item = &Action> {
        self.graph.edge_references().flat_map(|edge| edge.weight())
    }

    /// Fills in each loop's depth and height from the ranges.
    pub(crate) fn measure_loops(&mut self) {
        let mut around: Vec<usize> = Vec::new();
        let mut parents = Vec::with_capacity(self.loops.len());
        for at in 0..self.loops.len() {
            while around
                .last()
                .is_some_and(|outer| self.loops[*outer].nodes.end <= self.loops[at].nodes.start)
            {
                around.pop();
            }
            self.loops[at].depth = around.len() as u32;
            self.loops[at].height = 1;
            parents.push(around.last().copied());
            around.push(at);
        }
        for (at, parent) in parents.into_iter().enumerate().rev() {
            if let Some(parent) = parent {
                self.loops[parent].height = self.loops[parent].height.max(self.loops[at].height + 1);
            }
        }
    }
}
