//! A complete exploration as invariants: at each node, the disjunction of the states that get there.
//!
//! Few states are stored, so the others are found by running those again when somebody first asks.

use std::sync::OnceLock;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use super::explore::{ContextId, Space};
use super::machine::{Kind, Machine, NodeId};
use super::range::Range;
use super::run::{Event, run};
use super::state::{Slot, State};
use crate::escalation::budget::Meter;
use crate::escalation::invariants::Invariants;
use crate::linear::{Constraint, Formula, Var};
use crate::number::Interval;
use crate::program::FunctionId;

/// A reader is shown only the ranges of more states than this.
const MAX_SHOWN_STATES: usize = 12;

/// The states at one node, each with its context.
type PackedStates = Vec<(ContextId, Vec<u8>)>;

pub(super) struct Reached {
    machine: Machine,
    space: Space,
    /// These three have an entry for each function.
    triples: Vec<OnceLock<Vec<Triple>>>,
    states: Vec<OnceLock<Vec<PackedStates>>>,
    digests: Vec<OnceLock<Vec<Digest>>>,
}

/// Contexts whose entries exclude each other are stated as one, which keeps a certificate short.
struct Triple {
    /// Its contexts in the explored space, sorted.
    contexts: Vec<ContextId>,
    entry: Formula,
    summary: Formula,
}

/// The states at a node in few words.
#[derive(Clone, Default)]
struct Digest {
    /// They are packed. Once there is one too many, no more are added.
    states: Vec<Vec<u8>>,
    /// For each slot, its range in all of them.
    hull: Vec<Range>,
}

fn packed(state: &State) -> Vec<u8> {
    let (mut state, mut bytes) = (state.clone(), Vec::new());
    state.normalise();
    state.pack(&mut bytes);
    bytes
}

fn add_range(var: Var, range: Range, facts: &mut Vec<Constraint>) {
    if let Some(value) = range.single_value() {
        facts.push(var.equals(value));
    } else {
        let Interval { upper_bound, negated_lower } = range.interval();
        let ends = [Constraint::bounded(-var, &negated_lower), Constraint::bounded(var.into(), &upper_bound)];
        facts.extend(ends.into_iter().filter(|end| end.truth().is_none()));
    }
}

/// What `state` says of these variables.
fn describe(state: &State, names: &[(Var, Slot)]) -> Vec<Constraint> {
    let mut facts: Vec<Constraint> = Vec::new();
    for (at, &(var, slot)) in names.iter().enumerate() {
        let (leader, offset) = state.locate(slot);
        match names[..at].iter().find(|(_, other)| state.locate(*other).0 == leader) {
            Some(&(first, other)) => facts.push(var.equals(first + (offset - state.locate(other).1) as i64)),
            None => add_range(var, state.range(slot), &mut facts),
        }
    }
    facts
}

fn without_repeats(mut cases: Vec<Vec<Constraint>>) -> Formula {
    let mut seen: FxHashSet<Vec<Constraint>> = FxHashSet::default();
    cases.retain(|case| seen.insert(case.clone()));
    Formula { cases }
}

impl Reached {
    pub(super) fn new(machine: Machine, space: Space) -> Self {
        fn cells<T>(machine: &Machine) -> Vec<OnceLock<T>> {
            machine.functions.iter().map(|_| OnceLock::new()).collect()
        }
        Self { triples: cells(&machine), states: cells(&machine), digests: cells(&machine), machine, space }
    }

    /// Shows `observe` every state at every node of `function`.
    fn replay(&self, function: FunctionId, mut observe: impl FnMut(ContextId, NodeId, &State)) {
        let code = &self.machine[function];
        for visit in
            self.space.visits.iter().filter(|visit| self.space.contexts[visit.context].function == function)
        {
            let state: State = visit.state();
            observe(visit.context, visit.node, &state);
            if !matches!(code.nodes[visit.node].kind, Kind::Call(_) | Kind::Exit) {
                let ending = run(code, visit.node, state, &mut Meter::new(u64::MAX), |event, _| {
                    if let Event::Crosses(node, state) = event {
                        observe(visit.context, node, state);
                    }
                });
                ending.expect("this meter is never exhausted");
            }
        }
    }

    /// The tracked ones among `vars`, with their slots.
    fn named<'v>(&self, function: FunctionId, vars: impl IntoIterator<Item = &'v Var>) -> Vec<(Var, Slot)> {
        vars.into_iter().filter_map(|var| Some((*var, self.machine[function].slots.of(*var)?))).collect()
    }

    /// Likewise for those of the sorted `vars` that are live at `node`.
    fn named_at(&self, function: FunctionId, node: NodeId, vars: &[Var]) -> Vec<(Var, Slot)> {
        let live: &[Var] = &self.machine.live[function.index()][node];
        self.named(function, live.iter().filter(|var| vars.binary_search(var).is_ok()))
    }

    fn entry_state(&self, context: ContextId) -> State {
        self.space.visits[self.space.contexts[context].entry].state()
    }

    fn entry_facts(&self, context: ContextId) -> Vec<Constraint> {
        let function: FunctionId = self.space.contexts[context].function;
        describe(&self.entry_state(context), &self.named(function, &self.machine[function].inputs))
    }

    /// A state of a context. Nothing assigns the inputs, so its entry still holds, and says which one it is.
    fn case(&self, context: ContextId, state: &State, names: &[(Var, Slot)]) -> Vec<Constraint> {
        let mut facts: Vec<Constraint> = describe(state, names);
        facts.extend(self.entry_facts(context));
        facts.sort_by(Constraint::reading_order);
        facts.dedup();
        facts
    }

    fn triples_of(&self, function: FunctionId) -> &[Triple] {
        self.triples[function.index()].get_or_init(|| {
            let exit: NodeId = self.machine[function].exit;
            let interface: Vec<(Var, Slot)> =
                self.named(function, &self.machine.live[function.index()][exit]);
            let triple = |contexts: Vec<ContextId>| {
                let entry =
                    Formula { cases: contexts.iter().map(|context| self.entry_facts(*context)).collect() };
                let exits = contexts.iter().flat_map(|context| &self.space.contexts[*context].exits);
                let exits = exits.map(|exit| &self.space.visits[*exit]);
                let summary = without_repeats(
                    exits.map(|exit| self.case(exit.context, &exit.state(), &interface)).collect(),
                );
                Triple { contexts, entry, summary }
            };
            self.disjoint_contexts(function).into_iter().map(triple).collect()
        })
    }

    fn disjoint_contexts(&self, function: FunctionId) -> Vec<Vec<ContextId>> {
        let mut groups: Vec<Vec<(ContextId, State)>> = Vec::new();
        for context in
            (0..self.space.contexts.len()).filter(|at| self.space.contexts[*at].function == function)
        {
            let entry: State = self.entry_state(context);
            let excludes = |(_, other): &(ContextId, State)| {
                (0..entry.slots()).any(|slot| entry.range(slot).meet(other.range(slot)).is_empty())
            };
            match groups.iter_mut().find(|group| group.iter().all(excludes)) {
                Some(group) => group.push((context, entry)),
                None => groups.push(vec![(context, entry)]),
            }
        }
        groups.into_iter().map(|group| group.into_iter().map(|(context, _)| context).collect()).collect()
    }
}

impl Invariants for Reached {
    fn triples(&self, function: FunctionId) -> Vec<(&Formula, &Formula)> {
        self.triples_of(function).iter().map(|triple| (&triple.entry, &triple.summary)).collect()
    }

    fn in_context(&self, function: FunctionId, context: usize, node: NodeIndex, vars: &[Var]) -> Formula {
        let Some(triple) = self.triples_of(function).get(context) else { return Formula::FALSE };
        let states = self.states[function.index()].get_or_init(|| {
            let mut states = vec![Vec::new(); self.machine[function].nodes.len()];
            self.replay(function, |context, node, state| states[node].push((context, packed(state))));
            states
        });
        let names: Vec<(Var, Slot)> = self.named_at(function, node.index(), vars);
        let mut cases: Vec<Vec<Constraint>> = Vec::new();
        for (context, bytes) in
            states[node.index()].iter().filter(|(own, _)| triple.contexts.binary_search(own).is_ok())
        {
            let mut case: Vec<Constraint> = self.case(*context, &State::unpack(bytes), &names);
            case.retain(|fact| fact.form().vars().all(|var| vars.binary_search(&var).is_ok()));
            cases.push(case);
        }
        without_repeats(cases)
    }

    fn overall(&self, function: FunctionId, node: NodeIndex, vars: &[Var]) -> Formula {
        let digests = self.digests[function.index()].get_or_init(|| {
            let mut digests = vec![Digest::default(); self.machine[function].nodes.len()];
            self.replay(function, |_, node, state| digests[node].add(state));
            digests
        });
        let digest: &Digest = &digests[node.index()];
        let names: Vec<(Var, Slot)> = self.named_at(function, node.index(), vars);
        if digest.states.len() <= MAX_SHOWN_STATES {
            return without_repeats(
                digest.states.iter().map(|bytes| describe(&State::unpack(bytes), &names)).collect(),
            );
        }
        let mut facts: Vec<Constraint> = Vec::new();
        for (var, slot) in names {
            add_range(var, digest.hull[slot as usize], &mut facts);
        }
        Formula::all(facts)
    }
}

impl Digest {
    fn add(&mut self, state: &State) {
        if self.states.is_empty() {
            self.hull = (0..state.slots()).map(|slot| state.range(slot)).collect();
        }
        for (slot, range) in (0..).zip(&mut self.hull) {
            *range = range.hull(state.range(slot));
        }
        if self.states.len() <= MAX_SHOWN_STATES {
            let bytes: Vec<u8> = packed(state);
            if !self.states.contains(&bytes) {
                self.states.push(bytes);
            }
        }
    }
}
