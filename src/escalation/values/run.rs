//! Takes one state through the code until it has to be stored.
//!
//! A state that decides every branch on its way is stored only at heads, calls and the exit, so a long chain
//! of tests costs no hashing. One that has gone several ways is also stored at the next merge, which keeps
//! paths from multiplying. The same state always makes the same run, so what is not stored can be had again.

use super::machine::{Code, EdgeId, Kind, NodeId, Switch};
use super::range::Range;
use super::state::State;
use super::step::{Effect, Step};
use crate::engine::Stop;
use crate::escalation::budget::Meter;
use crate::program::CheckId;

/// What a node costs that is a [`Switch`].
const SWITCH: u64 = 2;
/// What any other edge, or a simple step, costs.
const STEP: u64 = 6;
/// What a product or a quotient costs.
const CALCULATION: u64 = 150;
/// What it costs to copy a state, besides one unit for each slot.
const COPY: u64 = 25;

pub(super) enum Event<'a> {
    /// The state goes on from this node.
    Crosses(NodeId, &'a State),
    /// The state is to be stored at this node.
    Rests(NodeId, State),
    Passes(CheckId),
    Fails(CheckId),
}

/// A state on its way along an edge.
struct Thread {
    state: State,
    edge: EdgeId,
    steps_taken: usize,
    /// How many edges of the trail lead up to this one.
    depth: usize,
    has_forked: bool,
}

struct Run<'a, F> {
    code: &'a Code,
    meter: &'a mut Meter,
    observe: F,
    waiting: Vec<Thread>,
    trail: Vec<EdgeId>,
}

/// `observe` is told of each event, and of the edges that lead to it.
pub(super) fn run(
    code: &Code,
    start: NodeId,
    state: State,
    meter: &mut Meter,
    observe: impl FnMut(Event<'_>, &[EdgeId]),
) -> Result<(), Stop> {
    let mut run = Run { code, meter, observe, waiting: Vec::new(), trail: Vec::new() };
    let mut current: Option<Thread> = run.leave(start, state, false);
    while let Some(thread) = current.or_else(|| run.waiting.pop()) {
        run.meter.check()?;
        current = run.follow(thread);
    }
    Ok(())
}

impl<F: FnMut(Event<'_>, &[EdgeId])> Run<'_, F> {
    fn copy(&mut self, state: &State) -> State {
        self.meter.charge(COPY + u64::from(state.slots()));
        state.clone()
    }

    /// Starts a thread on each edge that the state may take, and returns one of them.
    #[inline]
    fn leave(&mut self, node: NodeId, state: State, mut has_forked: bool) -> Option<Thread> {
        let depth: usize = self.trail.len();
        let mut chosen: Option<(EdgeId, usize)> = None;
        for &edge in &self.code.nodes[node].edges {
            self.meter.charge(STEP);
            let steps_taken: usize =
                match self.code.edges[edge].steps.first().and_then(|step| step.truth(&state)) {
                    Some(false) => continue,
                    Some(true) => 1,
                    None => 0,
                };
            if let Some((other, steps_taken)) = chosen.replace((edge, steps_taken)) {
                has_forked = true;
                let state: State = self.copy(&state);
                self.waiting.push(Thread { state, edge: other, steps_taken, depth, has_forked });
            }
        }
        chosen.map(|(edge, steps_taken)| Thread { state, edge, steps_taken, depth, has_forked })
    }

    /// Takes a thread to the end of its edge, and returns one that goes on from there.
    #[inline]
    fn follow(&mut self, mut thread: Thread) -> Option<Thread> {
        let edge = &self.code.edges[thread.edge];
        self.trail.truncate(thread.depth);
        self.trail.push(thread.edge);
        while let Some(step) = edge.steps.get(thread.steps_taken) {
            self.meter.charge(if matches!(step, Step::Compute(..)) { CALCULATION } else { STEP });
            match step {
                Step::Pass(check) => (self.observe)(Event::Passes(*check), &self.trail),
                Step::Fail(check) => (self.observe)(Event::Fails(*check), &self.trail),
                _ => {}
            }
            match step.take(&mut thread.state, true) {
                Effect::Done => thread.steps_taken += 1,
                Effect::Blocked => return None,
                Effect::Split(slot, last) => {
                    thread.has_forked = true;
                    let mut upper: State = self.copy(&thread.state);
                    if upper.narrow(slot, Range { low: last + 1, ..Range::ALL }) {
                        self.waiting.push(Thread { state: upper, ..thread });
                    }
                    let has_lower: bool = thread.state.narrow(slot, Range { high: last, ..Range::ALL });
                    return if has_lower { Some(thread) } else { None };
                }
            }
        }
        let node: NodeId = self.pass_switches(edge.target, &thread);
        let rests: bool = match self.code.nodes[node].kind {
            Kind::Failure => return None,
            Kind::Plain => false,
            Kind::Merge => thread.has_forked,
            Kind::Head | Kind::Call(_) | Kind::Exit => true,
        };
        if rests {
            (self.observe)(Event::Rests(node, thread.state), &self.trail);
            return None;
        }
        (self.observe)(Event::Crosses(node, &thread.state), &self.trail);
        self.leave(node, thread.state, thread.has_forked)
    }

    /// Goes on from `node` as long as there is nothing to do but choose, and returns where that ends.
    #[inline]
    fn pass_switches(&mut self, mut node: NodeId, thread: &Thread) -> NodeId {
        let known: usize = self.trail.len();
        loop {
            let switch: &Switch = &self.code.switches[node];
            let is_inside: Option<bool> = match switch.test {
                _ if switch.is_merge && thread.has_forked => None,
                Some((slot, wanted)) => thread.state.range(slot).is_within(wanted),
                None => Some(true),
            };
            let Some((edge, target)) = is_inside.and_then(|is_inside| switch.ways[usize::from(is_inside)])
            else {
                break;
            };
            (self.observe)(Event::Crosses(node, &thread.state), &self.trail);
            self.trail.push(edge as EdgeId);
            node = target as NodeId;
        }
        self.meter.charge(SWITCH * (self.trail.len() - known) as u64);
        node
    }
}
