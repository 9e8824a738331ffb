//! What one analysis proved, in terms of the program's own functions, points and checks.

use std::sync::LazyLock;

use petgraph::graph::NodeIndex;

use crate::engine::{IterateKind, Solution, Strategy};
use crate::escalation::{Fixpoint, Success};
use crate::linear::{Formula, Var};
use crate::program::{CheckId, FunctionId, PointId};

/// A proof about the whole program that stands on its own.
///
/// It has a Hoare triple for each calling context. Within one, each point's invariant follows from
/// those just before it, given at each call that the arguments satisfy the entry of some triple of
/// the callee, and that each triple whose entry they satisfy has its summary hold afterwards.
/// Variables are those of the function's [`Layout`](crate::cfg::Layout), and `vars` is sorted.
pub(crate) trait Proof: Send + Sync {
    /// Whether the proof says anything about `function`. If not, it makes no demand on its callers,
    /// promises nothing, and has `true` at every point.
    fn covers(&self, function: FunctionId) -> bool;

    /// The entry and the summary of each context; none for a function that is never called.
    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)>;

    /// What holds at `point` in one of those contexts.
    fn invariant_in(&self, function: FunctionId, context: usize, point: PointId, vars: &[Var]) -> Formula;

    /// What holds at `point` in all of them.
    fn invariant(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Formula;

    /// The states that the loop head at `point` went through, in the first context that has any.
    fn iterates(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Vec<(IterateKind, Formula)>;

    /// Whether it shows that no run fails `check`.
    fn proves(&self, check: CheckId) -> bool;
}

/// The first analysis, of the whole program.
pub(super) struct Solved<S: Strategy> {
    pub(super) solution: Solution<S::State>,
    /// For each point, its node in the graphs that were solved.
    pub(super) point_nodes: Vec<NodeIndex>,
    /// One for each function.
    pub(super) is_covered: Vec<bool>,
    /// One for each check.
    pub(super) is_proved: Vec<bool>,
}

impl<S: Strategy<State: Send + Sync> + Default> Proof for Solved<S> {
    fn covers(&self, function: FunctionId) -> bool {
        self.is_covered[function.index()]
    }

    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        self.solution.contexts_of(function).map(|context| (&context.entry, &context.summary)).collect()
    }

    fn invariant_in(&self, function: FunctionId, context: usize, point: PointId, vars: &[Var]) -> Formula {
        Fixpoint::<S>::in_context_of(&self.solution, function, context, self.point_nodes[point.index()], vars)
    }

    fn invariant(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Formula {
        Fixpoint::<S>::overall_of(&self.solution, function, self.point_nodes[point.index()], vars)
    }

    fn iterates(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Vec<(IterateKind, Formula)> {
        let context =
            self.solution.contexts_of(function).find(|context| context.iterates(point).next().is_some());
        let iterates = context.into_iter().flat_map(|context| context.iterates(point));
        iterates.map(|(kind, state)| (kind, S::default().describe(state, vars))).collect()
    }

    fn proves(&self, check: CheckId) -> bool {
        self.is_proved[check.index()]
    }
}

static TRUE: LazyLock<Formula> = LazyLock::new(|| Formula::all(Vec::new()));

/// A function of which the slice leaves out some calls gets one more context for those, which says nothing.
impl Proof for Success {
    fn covers(&self, function: FunctionId) -> bool {
        self.map.function(function).is_some()
    }

    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        let Some(sliced) = self.map.function(function) else { return Vec::new() };
        let mut triples: Vec<(&Formula, &Formula)> = self.invariants.triples(sliced);
        if !self.map.is_whole(sliced) {
            triples.push((&TRUE, &TRUE));
        }
        triples
    }

    fn invariant_in(&self, function: FunctionId, context: usize, point: PointId, vars: &[Var]) -> Formula {
        let Some(sliced) = self.map.function(function) else { return TRUE.clone() };
        if !self.map.is_whole(sliced) && context == self.invariants.triples(sliced).len() {
            return TRUE.clone();
        }
        let node: Option<NodeIndex> = self.map.node(sliced, point);
        node.map_or(Formula::FALSE, |node| self.invariants.in_context(sliced, context, node, vars))
    }

    fn invariant(&self, function: FunctionId, point: PointId, vars: &[Var]) -> Formula {
        match self.map.function(function) {
            Some(sliced) if self.map.is_whole(sliced) => {
                let node: Option<NodeIndex> = self.map.node(sliced, point);
                node.map_or(Formula::FALSE, |node| self.invariants.overall(sliced, node, vars))
            }
            _ => TRUE.clone(),
        }
    }

    /// Only the first analysis keeps any.
    fn iterates(&self, _: FunctionId, _: PointId, _: &[Var]) -> Vec<(IterateKind, Formula)> {
        Vec::new()
    }

    fn proves(&self, check: CheckId) -> bool {
        self.closed.binary_search_by_key(&check, |(closed, _)| *closed).is_ok()
    }
}
