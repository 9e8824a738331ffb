//! Finds every state that a machine can reach. Nothing is joined, so each state has a path that leads to it.
//!
//! A function is explored once for each state of its arguments, and its exits answer every call with those:
//! the tabulation of Sharir and Pnueli, and of Reps, Horwitz and Sagiv.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{CallSite, Kind, Machine, NodeId};
use super::precision::{Census, Precision};
use super::run::{Event, run};
use super::state::State;
use super::survey::{Clan, Survey};
use crate::engine::{Stop, Watch};
use crate::escalation::budget::Meter;
use crate::program::{CheckId, FunctionId};

/// What it costs to store a state, and more for each of its slots. The price also bounds the memory.
const STORE: u64 = 150;
const STORE_SLOT: u64 = 6;
/// A key starts with two numbers that say where its state is.
const PLACE_BYTES: usize = 8;

/// Positions in the lists of [`Space`].
pub(super) type VisitId = usize;
pub(super) type ContextId = usize;

/// A state that is stored at a node.
pub(super) struct Visit {
    pub(super) context: ContextId,
    pub(super) node: NodeId,
    key: Arc<[u8]>,
    pub(super) origin: Origin,
}

impl Visit {
    pub(super) fn state(&self) -> State {
        State::unpack(&self.key[PLACE_BYTES..])
    }
}

/// One event in the run from a visit. Those of [`Event::Crosses`] are not counted.
#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub(super) visit: VisitId,
    pub(super) event: usize,
}

/// How a visit was first made.
#[derive(Debug, Clone, Copy)]
pub(super) enum Origin {
    /// It starts its context, which this call first needed, if any.
    Entry(Option<VisitId>),
    Run(Moment),
    Return {
        call: VisitId,
        exit: VisitId,
    },
}

/// A function with one state of its arguments.
pub(super) struct Context {
    pub(super) function: FunctionId,
    pub(super) entry: VisitId,
    pub(super) exits: Vec<VisitId>,
    calls: Vec<VisitId>,
}

/// What has been explored.
pub(super) struct Space {
    /// In the order in which they were found, which is breadth first.
    pub(super) visits: Vec<Visit>,
    pub(super) contexts: Vec<Context>,
    /// For each check, whether some state passed it, and when one first failed it.
    pub(super) is_passed: Vec<bool>,
    pub(super) failures: Vec<Option<Moment>>,
}

pub(super) enum Ending {
    /// The space has every state.
    Complete,
    /// All the watched checks have failed.
    Failed,
    /// The clan has shown more values than the precision allows.
    Overflow(Clan),
}

/// What stays the same during an exploration.
#[derive(Clone, Copy)]
pub(super) struct Setup<'a> {
    pub(super) machine: &'a Machine,
    pub(super) survey: &'a Survey,
    pub(super) precision: &'a Precision,
    /// How many checks the slice has.
    pub(super) checks: usize,
}

/// `watched` is sorted.
pub(super) fn explore(
    setup: Setup<'_>,
    watched: &[CheckId],
    meter: &mut Meter,
    watch: &mut Watch,
) -> Result<(Space, Ending), Stop> {
    let space = Space {
        visits: Vec::new(),
        contexts: Vec::new(),
        is_passed: vec![false; setup.checks],
        failures: vec![None; setup.checks],
    };
    let mut explorer = Explorer {
        setup,
        watched,
        meter,
        space,
        census: Census::new(setup.survey),
        seen: FxHashSet::default(),
        entries: FxHashMap::default(),
        key: Vec::new(),
        failed: 0,
        overflow: None,
    };
    let entry: FunctionId = setup.machine.entry;
    explorer.context_for(entry, State::unconstrained(setup.machine[entry].slots.count), None);
    let mut next: VisitId = 0;
    while next < explorer.space.visits.len() {
        watch.step()?;
        explorer.meter.check()?;
        explorer.expand(next)?;
        if let Some(clan) = explorer.overflow {
            return Ok((explorer.space, Ending::Overflow(clan)));
        }
        if explorer.failed == watched.len() {
            return Ok((explorer.space, Ending::Failed));
        }
        next += 1;
    }
    Ok((explorer.space, Ending::Complete))
}

struct Explorer<'a> {
    setup: Setup<'a>,
    watched: &'a [CheckId],
    meter: &'a mut Meter,
    space: Space,
    census: Census,
    seen: FxHashSet<Arc<[u8]>>,
    /// The contexts, each under the key of its function and its arguments.
    entries: FxHashMap<Arc<[u8]>, ContextId>,
    /// The last key that was made. It is kept for its memory.
    key: Vec<u8>,
    /// How many of the watched checks have failed.
    failed: usize,
    overflow: Option<Clan>,
}

impl<'a> Explorer<'a> {
    fn expand(&mut self, id: VisitId) -> Result<(), Stop> {
        let visit: &Visit = &self.space.visits[id];
        let (context, node, state) = (visit.context, visit.node, visit.state());
        let machine: &'a Machine = self.setup.machine;
        let code = &machine[self.space.contexts[context].function];
        match &code.nodes[node].kind {
            Kind::Call(site) => self.call(id, site, &state),
            Kind::Exit => {
                self.space.contexts[context].exits.push(id);
                for call in self.space.contexts[context].calls.clone() {
                    self.meter.check()?;
                    self.answer(call, self.space.visits[call].state(), id, &state);
                }
            }
            _ => {
                let mut arrivals: Vec<(NodeId, State, Moment)> = Vec::new();
                let mut moment = Moment { visit: id, event: 0 };
                run(code, node, state, self.meter, |event, _| {
                    match event {
                        Event::Crosses(..) => return,
                        Event::Rests(node, state) => arrivals.push((node, state, moment)),
                        Event::Passes(check) => self.space.is_passed[check.index()] = true,
                        Event::Fails(check) if self.space.failures[check.index()].is_none() => {
                            self.space.failures[check.index()] = Some(moment);
                            self.failed += usize::from(self.watched.binary_search(&check).is_ok());
                        }
                        Event::Fails(_) => {}
                    }
                    moment.event += 1;
                })?;
                for (node, state, moment) in arrivals {
                    self.store(context, node, state, Origin::Run(moment));
                }
            }
        }
        Ok(())
    }

    fn call(&mut self, id: VisitId, site: &CallSite, state: &State) {
        let mut arguments = State::unconstrained(self.setup.machine[site.callee].slots.count);
        if !arguments.import(state, site.inputs.iter().map(|(own, theirs)| (*theirs, *own))) {
            return;
        }
        let callee: ContextId = self.context_for(site.callee, arguments, Some(id));
        self.space.contexts[callee].calls.push(id);
        for exit in self.space.contexts[callee].exits.clone() {
            self.answer(id, state.clone(), exit, &self.space.visits[exit].state());
        }
    }

    /// Goes on after a call, in which the caller had `state`, with one way in which the callee returns.
    fn answer(&mut self, call: VisitId, mut state: State, exit: VisitId, returned: &State) {
        self.meter.charge(STORE + STORE_SLOT * u64::from(returned.slots()));
        let Visit { context, node, .. } = self.space.visits[call];
        let machine: &'a Machine = self.setup.machine;
        if let Kind::Call(site) = &machine[self.space.contexts[context].function].nodes[node].kind
            && state.import(returned, site.inputs.iter().chain(&site.outputs).copied())
        {
            self.store(context, site.after, state, Origin::Return { call, exit });
        }
    }

    /// Confines a state at `node` of `function`, and makes its key with `owner` in front.
    fn make_key(&mut self, function: FunctionId, owner: usize, node: NodeId, mut state: State) {
        let Setup { machine, survey, precision, .. } = self.setup;
        self.meter.charge(STORE + STORE_SLOT * u64::from(state.slots()));
        state.normalise();
        let counters = &machine[function].nodes[node].counters;
        if let Err(clan) = precision.confine(survey, &mut self.census, counters, &mut state) {
            self.overflow = Some(clan);
        }
        self.key.clear();
        self.key.extend((owner as u32).to_le_bytes());
        self.key.extend((node as u32).to_le_bytes());
        state.pack(&mut self.key);
    }

    fn store(&mut self, context: ContextId, node: NodeId, state: State, origin: Origin) {
        self.make_key(self.space.contexts[context].function, context, node, state);
        if !self.seen.contains(&self.key[..]) {
            let key: Arc<[u8]> = self.key[..].into();
            self.seen.insert(key.clone());
            self.space.visits.push(Visit { context, node, key, origin });
        }
    }

    fn context_for(&mut self, function: FunctionId, arguments: State, call: Option<VisitId>) -> ContextId {
        self.make_key(function, function.index(), 0, arguments);
        if let Some(context) = self.entries.get(&self.key[..]) {
            return *context;
        }
        let context: ContextId = self.space.contexts.len();
        let key: Arc<[u8]> = self.key[..].into();
        self.entries.insert(key.clone(), context);
        let entry: VisitId = self.space.visits.len();
        self.space.contexts.push(Context { function, entry, exits: Vec::new(), calls: Vec::new() });
        self.space.visits.push(Visit { context, node: 0, key, origin: Origin::Entry(call) });
        context
    }
}
