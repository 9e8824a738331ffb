//! What the engine found: for each calling context, its states and the fate of its checks.

use std::collections::BTreeSet;
use std::sync::Arc;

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
    Called(CallMade),
    Iterated(PointId, IterateKind, T),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ContextId(pub(super) usize);

/// The context that answers a call.
#[derive(Clone)]
pub(super) struct Answer {
    pub(super) context: ContextId,
    /// The call's own arguments, if the context is a shared one that was widened past them.
    pub(super) covered: Option<Arc<Formula>>,
}

#[derive(Clone)]
pub(super) struct CallMade {
    pub(super) span: Span,
    pub(super) answer: Answer,
}

/// A Hoare triple with its proof: if `function` is entered in a state that satisfies `entry`, the
/// states hold at its points, and `summary` holds when it returns.
pub(crate) struct Context<T> {
    pub(crate) function: FunctionId,
    pub(crate) entry: Formula,
    pub(crate) summary: Formula,
    /// Sorted by node. A point that is missing is unreachable.
    states: Vec<(NodeIndex, T)>,
    passed: Vec<CheckId>,
    pub(super) failed: Vec<(CheckId, T)>,
    pub(super) calls: Vec<CallMade>,
    /// Whether it is known that no check fails in it, nor in any context under it.
    pub(super) is_safe: bool,
    /// Sorted by point, and then in order of appearance.
    iterates: Vec<(PointId, IterateKind, T)>,
}

impl<T> Context<T> {
    pub(super) fn new(function: FunctionId, entry: Formula, summary: Formula, events: Vec<Event<T>>) -> Self {
        let mut context = Self {
            function,
            entry,
            summary,
            states: Vec::new(),
            passed: Vec::new(),
            failed: Vec::new(),
            calls: Vec::new(),
            is_safe: false,
            iterates: Vec::new(),
        };
        for event in events {
            match event {
                Event::Reached(node, state) => context.states.push((node, state)),
                Event::Passed(check) => context.passed.push(check),
                Event::Failed(check, state) => context.failed.push((check, state)),
                Event::Called(call) => context.calls.push(call),
                Event::Iterated(point, kind, state) => context.iterates.push((point, kind, state)),
            }
        }
        context.states.sort_by_key(|(node, _)| *node);
        context.iterates.sort_by_key(|(point, ..)| *point);
        context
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

/// A context, with the position among the live ones of a caller, and the call that it makes.
type Live = (ContextId, Option<(usize, Span)>);

/// The contexts that the final states under `root` call, nearest first. Those of abandoned iterates are
/// left out.
pub(super) fn live<T>(contexts: &[Context<T>], root: ContextId) -> Vec<Live> {
    let mut live: Vec<Live> = vec![(root, None)];
    let mut is_live: Vec<bool> = vec![false; contexts.len()];
    is_live[root.0] = true;
    let mut at: usize = 0;
    while let Some(&(id, _)) = live.get(at) {
        for CallMade { span, answer } in &contexts[id.0].calls {
            if !is_live[answer.context.0] {
                is_live[answer.context.0] = true;
                live.push((answer.context, Some((at, *span))));
            }
        }
        at += 1;
    }
    live
}

pub(crate) struct Solution<T> {
    contexts: Vec<Context<T>>,
    live: Vec<Live>,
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
        let live: Vec<Live> = live(&contexts, root);
        let mut by_function: Vec<Vec<ContextId>> = vec![Vec::new(); cfg.routines.len()];
        for (id, _) in &live {
            by_function[contexts[id.0].function.index()].push(*id);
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

    /// The outcome of each check, for a program with `count` of them.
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

    /// The checks that every run fails if it gets there, in order.
    pub(crate) fn doomed(&self) -> Vec<CheckId> {
        let mut doomed: BTreeSet<CheckId> = self.failures().map(|(check, _)| *check).collect();
        for (id, _) in &self.live {
            for check in &self.contexts[id.0].passed {
                doomed.remove(check);
            }
        }
        doomed.into_iter().collect()
    }
}
