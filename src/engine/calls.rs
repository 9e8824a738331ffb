//! Calls: one analysis of the callee for each different description of its arguments, up to a limit.
//!
//! A callee sees only what the caller knows of the arguments, and answers with a summary that
//! relates them to its results. Assuming the summary ties the results to the caller's other
//! variables, so a call costs nothing for those that are unrelated.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::call_graph::{Place, places};
use super::sharing::Sharing;
use super::solution::{Answer, CallMade, Event};
use super::thresholds::thresholds;
use super::unfolding::Unfolding;
use super::worklist::Body;
use super::{Context, ContextId, Engine, Head, Stop, Strategy};
use crate::cfg::{Call, Cfg};
use crate::domain::Thresholds;
use crate::linear::Formula;
use crate::program::FunctionId;

/// A function gets this many contexts of its own, and more for each place that calls it. Later calls
/// share wider ones.
const CONTEXTS: usize = 48;
const CONTEXTS_PER_CALL_SITE: usize = 4;
/// A large function gets fewer, so that together they have no more nodes than this.
const MAX_NODES_IN_CONTEXTS: usize = 1 << 20;
/// Even the largest gets enough for the first rounds of a loop that calls it.
const MIN_CONTEXTS: usize = 8;

/// What the engine has learnt of one function.
pub(super) struct Callee<S: Strategy> {
    pub(super) place: Place,
    /// How many contexts of its own it can afford.
    pub(super) affordable: usize,
    /// How many it has got.
    pub(super) made: usize,
    known: FxHashMap<Formula, ContextId>,
    pub(super) sharing: Sharing<S>,
    pub(super) unfolding: Unfolding,
}

impl<S: Strategy> Callee<S> {
    /// One for each function, of which nothing is known yet.
    pub(super) fn all(cfg: &Cfg) -> Vec<Self> {
        let mut callees: Vec<Self> = Vec::with_capacity(cfg.routines.len());
        for (routine, place) in cfg.routines.iter().zip(places(cfg)) {
            callees.push(Self {
                place,
                affordable: (MAX_NODES_IN_CONTEXTS / routine.graph.node_count().max(1)).max(MIN_CONTEXTS),
                made: 0,
                known: FxHashMap::default(),
                sharing: Sharing::default(),
                unfolding: Unfolding::default(),
            });
        }
        callees
    }

    pub(super) fn has_contexts_left(&self) -> bool {
        self.made < self.affordable.min(CONTEXTS + CONTEXTS_PER_CALL_SITE * self.place.call_sites)
    }
}

impl<S: Strategy> Engine<'_, S> {
    pub(super) fn call(
        &mut self,
        call: &Call,
        state: &mut S::State,
        events: &mut Vec<Event<S::State>>,
    ) -> Result<(), Stop> {
        let entries: Vec<Formula> = match self.argument_tuples(call, state) {
            Some(entries) => entries,
            None => vec![self.describe_arguments(call, state)],
        };
        let mut afterwards: Formula = Formula::FALSE;
        for entry in entries {
            let answer: Answer = self.context_for(call.callee, entry)?;
            let pairs = call.inputs.iter().chain(&call.outputs).map(|(own, theirs)| (*theirs, *own));
            afterwards.cases.append(&mut self.contexts[answer.context.0].summary.renamed(pairs).cases);
            events.push(Event::Called(CallMade { span: call.span, answer }));
        }
        self.strategy.assume(state, &afterwards);
        Ok(())
    }

    /// A context of `function` whose entry covers `entry`.
    pub(super) fn context_for(&mut self, function: FunctionId, entry: Formula) -> Result<Answer, Stop> {
        let fitting = |context: ContextId| Ok(Answer { context, covered: None });
        if self.is_in_recursion(function) {
            return fitting(self.note_recursive_call(function, &entry));
        }
        if let Some(context) = self.callees[function.index()].known.get(&entry) {
            return fitting(*context);
        }
        let context: ContextId = if let Some(context) = self.unfold(function, &entry)? {
            context
        } else if let Some(context) = self.general_context(function, &entry)? {
            context
        } else if self.callees[function.index()].has_contexts_left() {
            self.callees[function.index()].made += 1;
            self.new_context(function, entry.clone())?
        } else {
            let context: ContextId = self.shared_context(function, &entry)?;
            return Ok(Answer { context, covered: Some(Arc::new(entry)) });
        };
        self.callees[function.index()].known.insert(entry, context);
        fitting(context)
    }

    pub(super) fn new_context(&mut self, function: FunctionId, entry: Formula) -> Result<ContextId, Stop> {
        if self.callees[function.index()].place.is_recursive {
            return self.solve_recursion(function, &entry);
        }
        let context: Context<S::State> = self.analyse(function, entry)?;
        Ok(self.add(context))
    }

    /// One pass over the function's body.
    pub(super) fn analyse(
        &mut self,
        function: FunctionId,
        entry: Formula,
    ) -> Result<Context<S::State>, Stop> {
        let state: S::State = self.state_of(&entry);
        let (events, exit) = Body::solve(self, function, state)?;
        let summary: Formula = match exit {
            Some(exit) => self.describe_summary(function, &exit),
            None => Formula::FALSE,
        };
        let mut context: Context<S::State> = Context::new(function, entry, summary, events);
        context.is_safe = context.failed.is_empty()
            && context.calls.iter().all(|call| self.contexts[call.answer.context.0].is_safe);
        Ok(context)
    }

    pub(super) fn add(&mut self, context: Context<S::State>) -> ContextId {
        self.contexts.push(context);
        ContextId(self.contexts.len() - 1)
    }

    fn state_of(&mut self, formula: &Formula) -> S::State {
        let mut state: S::State = self.strategy.top();
        self.strategy.assume(&mut state, formula);
        state
    }

    pub(super) fn state_at(&mut self, head: Head, formula: &Formula) -> S::State {
        let state: S::State = self.state_of(formula);
        self.strategy.arrive(head, false, state)
    }

    pub(super) fn thresholds_of(&self, function: FunctionId) -> Thresholds {
        thresholds(&self.cfg[function], 0..self.cfg[function].graph.node_count(), self.settings)
    }
}
