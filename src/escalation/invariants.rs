//! What a method found, seen through formulas so that its domain no longer matters.

use petgraph::graph::NodeIndex;

use crate::engine::{Solution, Strategy};
use crate::linear::{Formula, Var};
use crate::program::FunctionId;

/// A Hoare triple for each calling context in some graphs, with an invariant at each node. Functions and
/// nodes are those of the graphs, and `vars` is sorted.
pub(crate) trait Invariants: Send + Sync {
    /// The entry and the summary of each context; none for a function that is never called.
    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)>;

    /// What holds at `node` in one of those contexts. These formulas are inductive.
    fn in_context(&self, function: FunctionId, context: usize, node: NodeIndex, vars: &[Var]) -> Formula;

    /// What holds at `node` in all of them. It is for reading, and may say less.
    fn overall(&self, function: FunctionId, node: NodeIndex, vars: &[Var]) -> Formula;
}

/// The result of the engine. The default `S` reads states without merging or dropping anything.
pub(crate) struct Fixpoint<S: Strategy>(pub(crate) Solution<S::State>);

impl<S: Strategy + Default> Fixpoint<S> {
    /// [`Invariants::in_context`], for a solution that is kept elsewhere.
    pub(crate) fn in_context_of(
        solution: &Solution<S::State>,
        function: FunctionId,
        context: usize,
        node: NodeIndex,
        vars: &[Var],
    ) -> Formula {
        let mut formula: Formula = Formula::FALSE;
        if let Some(context) = solution.contexts_of(function).nth(context) {
            for state in context.states(node) {
                formula.cases.extend(S::default().describe(state, vars).cases);
            }
        }
        formula
    }

    /// Likewise [`Invariants::overall`].
    pub(crate) fn overall_of(
        solution: &Solution<S::State>,
        function: FunctionId,
        node: NodeIndex,
        vars: &[Var],
    ) -> Formula {
        let mut strategy = S::default();
        let states = solution.contexts_of(function).flat_map(|context| context.states(node));
        match states.cloned().reduce(|a, b| strategy.join(&a, &b)) {
            Some(joined) => strategy.describe(&joined, vars),
            None => Formula::FALSE,
        }
    }
}

impl<S: Strategy<State: Send + Sync> + Default> Invariants for Fixpoint<S> {
    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        self.0.contexts_of(function).map(|context| (&context.entry, &context.summary)).collect()
    }

    fn in_context(&self, function: FunctionId, context: usize, node: NodeIndex, vars: &[Var]) -> Formula {
        Self::in_context_of(&self.0, function, context, node, vars)
    }

    fn overall(&self, function: FunctionId, node: NodeIndex, vars: &[Var]) -> Formula {
        Self::overall_of(&self.0, function, node, vars)
    }
}
