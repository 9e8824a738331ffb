//! Contexts that many calls share. Their entries are a widening sequence, so there are few of them.

use super::ascent::Ascent;
use super::{ContextId, Engine, Head, Stop, Strategy};
use crate::linear::{Constraint, Formula, Relation, Var};
use crate::program::FunctionId;

/// Once a function has this many contexts of its own, it is worth looking for one that can replace the rest.
const CONTEXTS_BEFORE_GENERALISING: usize = 16;
/// How many wider contexts are made in that search: enough to get past the joins to a widening or two.
const MAX_PROBES: usize = 4;

pub(super) struct Sharing<S: Strategy> {
    /// The entry of the widest context so far.
    ascent: Option<Ascent<S>>,
    /// From the narrowest to the widest.
    contexts: Vec<Shared<S::State>>,
    /// All the arguments that the final states of an earlier attempt passed to shared contexts. They are
    /// tried before anything is widened.
    pub(super) expected: Option<Formula>,
}

impl<S: Strategy> Default for Sharing<S> {
    fn default() -> Self {
        Self { ascent: None, contexts: Vec::new(), expected: None }
    }
}

struct Shared<T> {
    entry: T,
    id: ContextId,
    /// Whether a context for narrower arguments would tell its caller nothing more.
    is_general: bool,
}

impl<S: Strategy> Engine<'_, S> {
    /// A context that covers `entry` and is as good as one made for it, if there is one. It proves all its
    /// checks, and its summary gives each result as a function of the arguments.
    pub(super) fn general_context(
        &mut self,
        function: FunctionId,
        entry: &Formula,
    ) -> Result<Option<ContextId>, Stop> {
        let callee = &self.callees[function.index()];
        if callee.made < CONTEXTS_BEFORE_GENERALISING || callee.place.may_discard || callee.place.is_recursive
        {
            return Ok(None);
        }
        let may_probe: bool = callee.sharing.contexts.len() < MAX_PROBES && callee.sharing.expected.is_none();
        if !may_probe && !callee.sharing.contexts.iter().any(|shared| shared.is_general) {
            return Ok(None);
        }
        if may_probe {
            self.shared_context(function, entry)?;
        }
        let state: S::State = self.state_at(Head::Entry(function), entry);
        let contexts: &[Shared<S::State>] = &self.callees[function.index()].sharing.contexts;
        let general = contexts
            .iter()
            .find(|shared| shared.is_general && self.strategy.is_included(&state, &shared.entry));
        Ok(general.map(|shared| shared.id))
    }

    /// The narrowest shared context that covers `entry`, which is made if there is none.
    pub(super) fn shared_context(
        &mut self,
        function: FunctionId,
        entry: &Formula,
    ) -> Result<ContextId, Stop> {
        if let Some(expected) = self.callees[function.index()].sharing.expected.take() {
            self.shared_context(function, &expected)?;
        }
        let state: S::State = self.state_at(Head::Entry(function), entry);
        let sharing: &mut Sharing<S> = &mut self.callees[function.index()].sharing;
        if let Some(shared) =
            sharing.contexts.iter().find(|shared| self.strategy.is_included(&state, &shared.entry))
        {
            return Ok(shared.id);
        }
        let widest: Option<ContextId> = sharing.contexts.last().map(|shared| shared.id);
        let ascent: Ascent<S> = match sharing.ascent.take() {
            None => Ascent::new(state, self.settings.widening_delay),
            Some(mut ascent) => {
                let thresholds = self.thresholds_of(function);
                if ascent.grow(self.strategy, &state, &thresholds).is_none()
                    && let Some(widest) = widest
                {
                    self.callees[function.index()].sharing.ascent = Some(ascent);
                    return Ok(widest);
                }
                ascent
            }
        };
        let wider: Formula = self.describe_entry(function, &ascent.state);
        let id: ContextId = self.new_context(function, wider)?;
        let context = &self.contexts[id.0];
        let is_general: bool =
            context.is_safe && determines(&context.summary, &self.cfg[function].interface.outputs);
        let sharing: &mut Sharing<S> = &mut self.callees[function.index()].sharing;
        sharing.contexts.push(Shared { entry: ascent.state.clone(), id, is_general });
        sharing.ascent = Some(ascent);
        Ok(id)
    }
}

/// Whether `summary` has an equation for each of the `outputs` in terms of the inputs alone.
fn determines(summary: &Formula, outputs: &[Var]) -> bool {
    let [facts] = &summary.cases[..] else { return false };
    let mut outputs: Vec<Var> = outputs.to_vec();
    outputs.sort();
    let only_output = |fact: &Constraint| {
        let mut mentioned = fact.form().vars().filter(|var| outputs.binary_search(var).is_ok());
        let first: Option<Var> = mentioned.next();
        if *fact.relation() == Relation::Equal && mentioned.next().is_none() { first } else { None }
    };
    let mut determined: Vec<Var> = facts.iter().filter_map(only_output).collect();
    determined.sort();
    determined.dedup();
    determined == outputs
}
