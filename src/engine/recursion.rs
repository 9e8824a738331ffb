//! The functions on one cycle of the call graph, solved together. Each has one context for all the calls
//! within the cycle, whose entry and summary are widened until they are stable.
//!
//! Arguments flow from callers to callees and summaries flow back, so the functions are swept in the
//! order of their first calls and then in reverse, and only those with news are analysed. A cycle of any
//! length then takes a few sweeps.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ascent::Ascent;
use super::{Context, ContextId, Engine, Head, Stop, Strategy};
use crate::domain::Thresholds;
use crate::linear::Formula;
use crate::program::FunctionId;

/// A summary starts from nothing, so it needs more joins than a loop before widening has a trend to go on.
const EXTRA_SUMMARY_DELAY: u32 = 2;

pub(super) struct Recursion<S: Strategy> {
    /// In the order of their first calls. Elsewhere a member is named by its position here.
    members: Vec<Member<S>>,
    positions: FxHashMap<FunctionId, usize>,
    /// The members that have new arguments, or a callee with a new summary.
    pending: BTreeSet<usize>,
    /// The member being analysed.
    current: Option<usize>,
}

struct Member<S: Strategy> {
    function: FunctionId,
    context: ContextId,
    entry: Ascent<S>,
    /// What its callers within the cycle assume. There is none until it is seen to return.
    summary: Option<Ascent<S>>,
    /// The arguments that it has been called with since its last analysis.
    arguments: Option<S::State>,
    /// What its last analysis gave, which at the end is no larger than `summary`.
    last_summary: Formula,
    /// Whether it must be analysed again even if its entry stays as it is.
    is_stale: bool,
    callers: BTreeSet<usize>,
    thresholds: Thresholds,
}

impl<S: Strategy> Default for Recursion<S> {
    fn default() -> Self {
        Self { members: Vec::new(), positions: FxHashMap::default(), pending: BTreeSet::new(), current: None }
    }
}

impl<S: Strategy> Engine<'_, S> {
    /// Whether the cycle that `function` is on is being solved.
    pub(super) fn is_in_recursion(&self, function: FunctionId) -> bool {
        self.recursions.contains_key(&self.callees[function.index()].place.rank)
    }

    fn recursion(&mut self, rank: usize) -> &mut Recursion<S> {
        self.recursions.entry(rank).or_default()
    }

    /// Answers with the summary so far, which starts as "never returns".
    pub(super) fn note_recursive_call(&mut self, function: FunctionId, entry: &Formula) -> ContextId {
        let rank: usize = self.callees[function.index()].place.rank;
        let state: S::State = self.state_at(Head::Entry(function), entry);
        let at: usize = match self.recursion(rank).positions.get(&function) {
            Some(&at) => {
                let joined: S::State = match self.recursion(rank).members[at].arguments.take() {
                    Some(earlier) => self.strategy.join_at_head(&earlier, &state),
                    None => state,
                };
                self.recursion(rank).members[at].arguments = Some(joined);
                at
            }
            None => self.enrol(rank, function, state),
        };
        let recursion: &mut Recursion<S> = self.recursion(rank);
        recursion.pending.insert(at);
        recursion.members[at].callers.extend(recursion.current);
        recursion.members[at].context
    }

    fn enrol(&mut self, rank: usize, function: FunctionId, entry: S::State) -> usize {
        let member = Member {
            function,
            context: self.add(Context::new(function, Formula::FALSE, Formula::FALSE, Vec::new())),
            entry: Ascent::new(entry, self.settings.widening_delay),
            summary: None,
            arguments: None,
            last_summary: Formula::FALSE,
            is_stale: true,
            callers: BTreeSet::new(),
            thresholds: self.thresholds_of(function),
        };
        let recursion: &mut Recursion<S> = self.recursion(rank);
        recursion.positions.insert(function, recursion.members.len());
        recursion.members.push(member);
        recursion.members.len() - 1
    }

    pub(super) fn solve_recursion(
        &mut self,
        function: FunctionId,
        entry: &Formula,
    ) -> Result<ContextId, Stop> {
        let rank: usize = self.callees[function.index()].place.rank;
        let first: ContextId = self.note_recursive_call(function, entry);
        while !self.recursion(rank).pending.is_empty() {
            let mut from: usize = 0;
            while let Some(&at) = self.recursion(rank).pending.range(from..).next() {
                self.update(rank, at)?;
                from = at + 1;
            }
            let mut end: usize = usize::MAX;
            while let Some(&at) = self.recursion(rank).pending.range(..end).next_back() {
                self.update(rank, at)?;
                end = at;
            }
        }
        for member in self.recursions.remove(&rank).unwrap_or_default().members {
            self.contexts[member.context.0].summary = member.last_summary;
        }
        Ok(first)
    }

    /// Takes in one member's news, and analyses it again if they change anything.
    fn update(&mut self, rank: usize, at: usize) -> Result<(), Stop> {
        let recursion: &mut Recursion<S> = self.recursions.entry(rank).or_default();
        recursion.pending.remove(&at);
        recursion.current = Some(at);
        let member: &mut Member<S> = &mut recursion.members[at];
        if let Some(arguments) = member.arguments.take() {
            member.is_stale |= member.entry.grow(self.strategy, &arguments, &member.thresholds).is_some();
        }
        if !std::mem::take(&mut member.is_stale) {
            return Ok(());
        }
        let (function, id, entry) = (member.function, member.context, member.entry.state.clone());
        let entry: Formula = self.describe_entry(function, &entry);
        let mut context: Context<S::State> = self.analyse(function, entry)?;
        let assumed: Formula = self.grow_summary(rank, at, &context.summary);
        self.recursion(rank).members[at].last_summary = std::mem::replace(&mut context.summary, assumed);
        // The contexts that it calls may still change.
        context.is_safe = false;
        self.contexts[id.0] = context;
        Ok(())
    }

    /// Makes what is assumed of a member cover `found`, and returns it.
    fn grow_summary(&mut self, rank: usize, at: usize, found: &Formula) -> Formula {
        let function: FunctionId = self.recursion(rank).members[at].function;
        let next: S::State = self.state_at(Head::Summary(function), found);
        let recursion: &mut Recursion<S> = self.recursions.entry(rank).or_default();
        let member: &mut Member<S> = &mut recursion.members[at];
        let has_grown: bool = match &mut member.summary {
            Some(summary) => summary.grow(self.strategy, &next, &member.thresholds).is_some(),
            None if S::is_empty(&next) => false,
            None => {
                let delay: u32 = self.settings.widening_delay.saturating_add(EXTRA_SUMMARY_DELAY);
                member.summary = Some(Ascent::new(next, delay));
                true
            }
        };
        if has_grown {
            for caller in member.callers.clone() {
                recursion.members[caller].is_stale = true;
                recursion.pending.insert(caller);
            }
        }
        match &recursion.members[at].summary {
            Some(summary) => self.strategy.describe(&summary.state, &self.cfg[function].interface.vars()),
            None => Formula::FALSE,
        }
    }
}
