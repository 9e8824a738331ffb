//! What the engine found: for each calling context, its states and the fate of its checks.

use petgraph::graph::NodeIndex;

use super::Effort;
use crate::cfg::Cfg;
use crate::linear::Formula;
use crate::program::{CheckId, FunctionId, PointId, Span};

/// How a loop head got a new state.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum IterateKind {
    Entry,
    Join,
    Widening,
    Narrowing,
}

pub(super) enum Event<T> {
    Reached(NodeIndex, T),
    Passed(CheckId),
    /// The check may fail, in these states.
    Failed(CheckId, T),
    Called(Span, ContextId),
    Iterated(PointId, IterateKind, T),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct ContextId(pub(super) usize);

/// A Hoare triple with its proof: if `function` is entered in a state that satisfies `entry`, the
/// states hold at its points, and `summary` holds when it returns.
pub(crate) struct Context<T> {
    pub(crate) function: FunctionId,
    pub(crate) entry: Formula,
    pub(crate) summary: Formula,
    /// Sorted by node. A point that is missing is unreachable.
    states: Vec<(NodeIndex, T)>,
    passed: Vec<CheckId>,
    failed: Vec<(CheckId, T)>,
    calls: Vec<(Span, ContextId)>,
    /// Sorted by point, and then in order of appearance.
    iterates: Vec<(PointId, IterateKind, T)>,
}

impl<T> Context<T> {
    pub(super) fn new(function: FunctionId, entry: Formula, summary: Formula, events: Vec<Event<T>>) -> Self {
        let (states, passed, failed, calls, iterates) = Default::default();
        let mut context = Self { function, entry, summary, states, passed, failed, calls, iterates };
        for event in events {
            match event {
                Event::Reached(node, state) => context.states.push((node, state)),
                Event::Passed(check) => context.passed.push(check),
                Event::Failed(check, state) => context.failed.push((check, state)),
                Event::Called(span, callee) => context.calls.push((span, callee)),
                Event::Iterated(point, kind, state) => context.iterates.push((point, kind, state)),
            }
        }
        context.states.sort_by_key(|(node, _)| *node);
        context.iterates.sort_by_key(|(point, ..)| *point);
        context
    }

    pub(crate) fn state(&self, node: NodeIndex) -> Option<&T> {
        self.states(node).next()
    }

    /// Every state that reached `node`. There are several where a loop around it was unrolled.
    pub(crate) fn states(&self, node: NodeIndex) -> impl Iterator<Item = &T> {
        let first: usize = self.states.partition_point(|(own, _)| *own < node);
        self.states[first..].iter().take_while(move |(own, _)| *own == node).map(|(_, state)| state)
    }

    /// The states that the head at `point` went through when its loop was last solved.
    pub(crate) fn iterates(&self, point: PointId) -> impl Iterator<Item = (IterateKind, &T)> {
        let first = self.iterates.partition_point(|(own, ..)| *own < point);
        self.iterates[first..]
            .iter()
            .take_while(move |(own, ..)| *own == point)
            .map(|(_, kind, state)| (*kind, state))
    }
}

/// What became of a check, over all contexts.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Outcome {
    Unreachable,
    Passes,
    /// It may fail, under this chain of calls from the entry inward.
    MayFail(Vec<Span>),
}

pub(crate) struct Solution<T> {
    contexts: Vec<Context<T>>,
    /// The contexts that the final states call, nearest to the entry first, each with the position
    /// here of a caller and the call. Those of abandoned iterates are left out.
    live: Vec<(ContextId, Option<(usize, Span)>)>,
    /// The live contexts of each function.
    by_function: Vec<Vec<ContextId>>,
    /// The checks that the graphs leave out.
    unjudged: Vec<CheckId>,
    pub(crate) effort: Effort,
}

/// A longer chain is cut to its innermost calls.
const MAX_CHAIN: usize = 64;

impl<T> Solution<T> {
    pub(super) fn new(cfg: &Cfg, contexts: Vec<Context<T>>, root: ContextId, effort: Effort) -> Self {
        let (mut live, mut by_function) = (vec![(root, None)], vec![Vec::new(); cfg.routines.len()]);
        let mut is_live = vec![false; contexts.len()];
        is_live[root.0] = true;
        let mut at = 0;
        while let Some(&(id, _)) = live.get(at) {
            by_function[contexts[id.0].function.index()].push(id);
            for &(span, callee) in &contexts[id.0].calls {
                if !std::mem::replace(&mut is_live[callee.0], true) {
                    live.push((callee, Some((at, span))));
                }
            }
            at += 1;
        }
        let unjudged: Vec<CheckId> =
            cfg.routines.iter().flat_map(|routine| &routine.unjudged).copied().collect();
        Self { contexts, live, by_function, unjudged, effort }
    }

    pub(crate) fn contexts_of(&self, function: FunctionId) -> impl Iterator<Item = &Context<T>> {
        self.by_function[function.index()].iter().map(|id| &self.contexts[id.0])
    }

    /// The states in which checks may fail.
    pub(crate) fn failures(&self) -> impl Iterator<Item = &(CheckId, T)> {
        self.live.iter().flat_map(|(id, _)| &self.contexts[id.0].failed)
    }

    /// By check, for a program with `count` of them.
    pub(crate) fn outcomes(&self, count: usize) -> Vec<Outcome> {
        let mut outcomes = vec![Outcome::Unreachable; count];
        for (id, caller) in &self.live {
            let context = &self.contexts[id.0];
            for check in &context.passed {
                if outcomes[check.index()] == Outcome::Unreachable {
                    outcomes[check.index()] = Outcome::Passes;
                }
            }
            for (check, _) in &context.failed {
                if !matches!(outcomes[check.index()], Outcome::MayFail(_)) {
                    let callers = std::iter::successors(*caller, |(at, _)| self.live[*at].1);
                    let mut chain: Vec<_> = callers.take(MAX_CHAIN).map(|(_, span)| span).collect();
                    chain.reverse();
                    outcomes[check.index()] = Outcome::MayFail(chain);
                }
            }
        }
        for check in &self.unjudged {
            outcomes[check.index()] = Outcome::MayFail(Vec::new());
        }
        outcomes
    }
}
