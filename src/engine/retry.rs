//! A second, thorough attempt, for when the first has saved on calls and some check may fail.
//!
//! Shared contexts are widened because their arguments come one call at a time. Afterwards all of them
//! are known, so they can be joined exactly, from callers down to callees, and the second attempt starts
//! each function from that join. Its summary relates the results to the arguments, so one context then
//! serves a call tree of any depth. The second attempt also unfolds more recursions.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Callee;
use super::solution::{Answer, live};
use super::{ContextId, Engine, Head, Stop, Strategy};
use crate::linear::Formula;
use crate::program::{CheckId, FunctionId};

/// An analysis that has visited more nodes than this is too dear to make again.
const MAX_STEPS_BEFORE_RETRY: u64 = 1 << 21;

/// The arguments that shared contexts were called with, by the callee's rank and the callee.
type Arguments<T> = BTreeMap<(usize, FunctionId), T>;

impl<S: Strategy> Engine<'_, S> {
    /// The root of a second attempt, if that proves all that the `first` did in its `steps`, and more.
    pub(super) fn better_root(&mut self, first: ContextId, steps: u64) -> Result<ContextId, Stop> {
        if self.contexts.len() == 1 && !self.could_unfold || steps > MAX_STEPS_BEFORE_RETRY {
            return Ok(first);
        }
        let open: BTreeSet<CheckId> = self.open_checks(first);
        if open.is_empty() {
            return Ok(first);
        }
        match self.second_attempt(first) {
            Ok(Some(second)) => {
                let still_open: BTreeSet<CheckId> = self.open_checks(second);
                Ok(if still_open.len() < open.len() && still_open.is_subset(&open) { second } else { first })
            }
            Ok(None) | Err(Stop::OutOfWork | Stop::TooDeep) => Ok(first),
            Err(stop) => Err(stop),
        }
    }

    fn open_checks(&self, root: ContextId) -> BTreeSet<CheckId> {
        let contexts = live(&self.contexts, root).into_iter().map(|(id, _)| &self.contexts[id.0]);
        contexts.flat_map(|context| &context.failed).map(|(check, _)| *check).collect()
    }

    /// `None` if it would do just what the first did.
    fn second_attempt(&mut self, first: ContextId) -> Result<Option<ContextId>, Stop> {
        let entries: FxHashMap<FunctionId, Formula> = self.joined_entries(first)?;
        if entries.is_empty() && !self.could_unfold {
            return Ok(None);
        }
        self.callees = Callee::all(self.cfg);
        for (function, entry) in entries {
            self.callees[function.index()].sharing.expected = Some(entry);
        }
        self.is_thorough = true;
        self.solve_entry().map(Some)
    }

    /// For each function that shares contexts, the join of the arguments that it gets there when its
    /// callers start from their own joins.
    fn joined_entries(&mut self, root: ContextId) -> Result<FxHashMap<FunctionId, Formula>, Stop> {
        let mut entries: FxHashMap<FunctionId, Formula> = FxHashMap::default();
        let mut arguments: Arguments<S::State> = Arguments::new();
        let mut seen: FxHashSet<ContextId> = FxHashSet::default();
        self.gather_arguments(root, &mut seen, &mut arguments);
        while let Some(((_, function), state)) = arguments.pop_first() {
            // Only on a cycle does a function come up again.
            if let Entry::Vacant(vacancy) = entries.entry(function) {
                let entry: Formula = self.describe_entry(function, &state);
                let context: ContextId = self.new_context(function, entry.clone())?;
                vacancy.insert(entry);
                self.gather_arguments(context, &mut seen, &mut arguments);
            }
        }
        Ok(entries)
    }

    /// Follows the calls from `root` as far as the shared contexts, and notes the arguments of those.
    fn gather_arguments(
        &mut self,
        root: ContextId,
        seen: &mut FxHashSet<ContextId>,
        arguments: &mut Arguments<S::State>,
    ) {
        let mut pending: Vec<ContextId> = vec![root];
        while let Some(id) = pending.pop() {
            if !seen.insert(id) {
                continue;
            }
            for call in self.contexts[id.0].calls.clone() {
                let Answer { context, covered } = call.answer;
                let Some(entry) = covered else {
                    pending.push(context);
                    continue;
                };
                let callee: FunctionId = self.contexts[context.0].function;
                let key: (usize, FunctionId) = (self.callees[callee.index()].place.rank, callee);
                let mut state: S::State = self.state_at(Head::Entry(callee), &entry);
                if let Some(earlier) = arguments.get(&key) {
                    state = self.strategy.join_at_head(earlier, &state);
                }
                arguments.insert(key, state);
            }
        }
    }
}
