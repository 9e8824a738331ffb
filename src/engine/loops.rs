//! The invariant of one loop, in three phases: its first rounds may be unrolled, then the state at its
//! head ascends until it is inductive, and then it descends while it stays so.

use std::rc::Rc;

use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::ascent::Ascent;
use super::solution::Event;
use super::thresholds::thresholds;
use super::worklist::{Body, Exits, Memory, Pass};
use super::{Head, IterateKind, Stop, Strategy};
use crate::cfg::{Action, Loop};
use crate::domain::Thresholds;

/// In a nest this deep or less, an inner loop is solved afresh on every visit. That is the most
/// precise way, but exponential in the depth, so in deeper nests a loop resumes where it last ended.
const MAX_FRESH_NEST: u32 = 4;
/// A resuming loop that has grown this often forgets the variables that it assigns.
const MAX_RESUMED_ROUNDS: u32 = 64;
/// Unrolling a nest multiplies its rounds. Outer loops are not unrolled if that would make more than this.
const MAX_UNROLLED_IN_NEST: u32 = 1 << 16;

/// One pass over a loop's body.
struct Round<'a, T> {
    /// The state at the head from which it started.
    start: T,
    /// The states on entry, and those that came back. If `start` includes them, it is inductive.
    next: T,
    exits: Exits<'a, T>,
}

/// The search for one loop's invariant, on one visit.
struct Search<'b, 'e, 'a, S: Strategy> {
    body: &'b mut Body<'e, 'a, S>,
    index: u32,
    shape: &'a Loop,
    head: Head,
    /// The states that come to the head and are not unrolled.
    entry: S::State,
    thresholds: Rc<Thresholds>,
    /// How many of the body's events are from before the rounds, each of which replaces the one before.
    earlier_events: usize,
    /// How often the head has grown.
    growths: u32,
    /// The states that the head has gone through, if they are kept.
    iterates: Vec<(IterateKind, S::State)>,
}

fn resumes(shape: &Loop) -> bool {
    shape.height > 1 && shape.depth + shape.height > MAX_FRESH_NEST
}

impl<'a, S: Strategy> Body<'_, 'a, S> {
    /// Finds an inductive invariant for a loop and returns the edges that leave it.
    pub(super) fn stabilise(&mut self, index: u32, entry: S::State) -> Result<Exits<'a, S::State>, Stop> {
        let shape: &Loop = &self.routine.loops[index as usize];
        let mut exits: Exits<'a, S::State> = Vec::new();
        let Some(entry) = self.unroll(shape, entry, &mut exits)? else { return Ok(exits) };

        let mut search = Search::new(self, index, entry);
        let ascent: Ascent<S> = search.first_guess();
        search.note(IterateKind::Entry, &ascent.state);
        let stable: Round<'a, S::State> = search.ascend(ascent)?;
        let (invariant, last) = search.descend(stable)?;
        exits.append(&mut search.finish(invariant, last));
        Ok(exits)
    }

    /// Runs the first rounds one by one. Returns the state that goes round again after them, if any does.
    fn unroll(
        &mut self,
        shape: &Loop,
        entry: S::State,
        exits: &mut Exits<'a, S::State>,
    ) -> Result<Option<S::State>, Stop> {
        let rounds: u32 = self.engine.settings.unrolled_rounds;
        let is_too_dear: bool = rounds.saturating_add(1).saturating_pow(shape.height) > MAX_UNROLLED_IN_NEST;
        if resumes(shape) || shape.height > 1 && is_too_dear {
            return Ok(Some(entry));
        }
        let mut state: S::State = entry;
        for _ in 0..rounds {
            self.observe(NodeIndex::new(shape.nodes.start), &state);
            if self.engine.settings.keeps_iterates {
                self.events.push(Event::Iterated(shape.point, IterateKind::Entry, state.clone()));
            }
            self.engine.effort.iterations += 1;
            let mut pass: Pass<'a, S::State> = self.pass(shape.nodes.clone(), true, state.clone())?;
            exits.append(&mut pass.exits);
            match pass.back.joined(self.engine.strategy) {
                Some(back) if !self.engine.strategy.is_included(&back, &state) => state = back,
                _ => return Ok(None),
            }
        }
        Ok(Some(state))
    }
}

impl<'b, 'e, 'a, S: Strategy> Search<'b, 'e, 'a, S> {
    fn new(body: &'b mut Body<'e, 'a, S>, index: u32, entry: S::State) -> Self {
        let (routine, settings) = (body.routine, body.engine.settings);
        let shape: &Loop = &routine.loops[index as usize];
        let head = Head::Loop { function: body.function, index, depth: shape.depth };
        let memory: &Memory<S::State> = body.memories.entry(index).or_insert_with(|| Memory {
            thresholds: Rc::new(thresholds(routine, shape.nodes.clone(), settings)),
            invariant: None,
            rounds: 0,
        });
        Self {
            index,
            shape,
            head,
            thresholds: memory.thresholds.clone(),
            entry: body.engine.strategy.arrive(head, false, entry),
            earlier_events: body.events.len(),
            growths: 0,
            iterates: Vec::new(),
            body,
        }
    }

    /// The state on entry, or with it all that an earlier visit found if the loop resumes.
    fn first_guess(&mut self) -> Ascent<S> {
        let strategy: &mut S = self.body.engine.strategy;
        let memory: Option<&mut Memory<S::State>> = self.body.memories.get_mut(&self.index);
        let Some((earlier, rounds)) =
            memory.and_then(|memory| Some((memory.invariant.take()?, memory.rounds)))
        else {
            return Ascent::new(self.entry.clone(), self.body.engine.settings.widening_delay);
        };
        let mut state: S::State = strategy.join_at_head(&earlier, &self.entry);
        if rounds > MAX_RESUMED_ROUNDS {
            for var in self.body.routine.actions_in(self.shape.nodes.clone()).flat_map(Action::writes) {
                strategy.apply(&mut state, &Action::Forget(var));
            }
        }
        Ascent::new(state, 0)
    }

    fn note(&mut self, kind: IterateKind, state: &S::State) {
        if self.body.engine.settings.keeps_iterates {
            self.iterates.push((kind, state.clone()));
        }
    }

    fn round(&mut self, start: S::State) -> Result<Round<'a, S::State>, Stop> {
        self.body.events.truncate(self.earlier_events);
        self.body.engine.effort.iterations += 1;
        let Pass { back, exits, .. } = self.body.pass(self.shape.nodes.clone(), true, start.clone())?;
        let strategy: &mut S = self.body.engine.strategy;
        let next: S::State = match back.joined(strategy) {
            Some(back) => {
                let back: S::State = strategy.arrive(self.head, true, back);
                strategy.join_at_head(&self.entry, &back)
            }
            None => self.entry.clone(),
        };
        Ok(Round { start, next, exits })
    }

    /// Joins and widens until a round starts from an inductive state, and returns that round.
    fn ascend(&mut self, mut ascent: Ascent<S>) -> Result<Round<'a, S::State>, Stop> {
        loop {
            let round: Round<'a, S::State> = self.round(ascent.state.clone())?;
            let Some(kind) = ascent.grow(self.body.engine.strategy, &round.next, &self.thresholds) else {
                return Ok(round);
            };
            self.body.engine.effort.widenings += u64::from(kind == IterateKind::Widening);
            self.growths += 1;
            self.note(kind, &ascent.state);
        }
    }

    /// Narrows an inductive state. Returns the invariant, and the last round, whose events stand.
    fn descend(&mut self, mut round: Round<'a, S::State>) -> Result<(S::State, Round<'a, S::State>), Stop> {
        let wanted: u32 = self.body.engine.settings.narrowing_steps;
        let steps: u32 = if resumes(self.shape) { wanted.min(1) } else { wanted };
        for step in 1..=steps {
            let strategy: &mut S = self.body.engine.strategy;
            if strategy.is_included(&round.start, &round.next)
                || !strategy.is_included(&round.next, &round.start)
            {
                break;
            }
            self.note(IterateKind::Narrowing, &round.next);
            // The last step needs no round: the body's states cover it, and they lead back into it.
            if step == steps {
                return Ok((round.next.clone(), round));
            }
            // Widening in an inner loop is not monotone, so a narrower state may not be inductive.
            let Round { start: wider, next, .. } = round;
            round = self.round(next)?;
            if !self.body.engine.strategy.is_included(&round.next, &round.start) {
                self.iterates.pop();
                round = self.ascend(Ascent::new(wider, 0))?;
                break;
            }
        }
        Ok((round.start.clone(), round))
    }

    /// Records the invariant, and returns the edges that leave the loop.
    fn finish(self, invariant: S::State, last: Round<'a, S::State>) -> Exits<'a, S::State> {
        let Round { start, mut exits, .. } = last;
        if resumes(self.shape)
            && let Some(memory) = self.body.memories.get_mut(&self.index)
        {
            memory.invariant = Some(start);
            memory.rounds += self.growths;
        }
        let head = NodeIndex::new(self.shape.nodes.start);
        for (edge, state) in &mut exits {
            if edge.source() == head {
                *state = invariant.clone();
            }
        }
        self.body.observe(head, &invariant);
        for (kind, state) in self.iterates {
            self.body.events.push(Event::Iterated(self.shape.point, kind, state));
        }
        exits
    }
}
