//! The fixpoint of one function body: a worklist in weak topological order.
//!
//! The earliest pending node is always taken next, and a loop is stabilised and narrowed before any
//! edge leaves it. A state is moved along its last edge, so straight-line code updates it in place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::ascent::{Ascent, thresholds};
use super::solution::Event;
use super::{Engine, Head, IterateKind, Stop, Strategy};
use crate::cfg::{Action, Loop, Routine};
use crate::domain::Thresholds;
use crate::limits::MAX_ANALYSIS_DEPTH;
use crate::program::FunctionId;

/// In a nest this deep or less, an inner loop is solved afresh on every visit. That is the most
/// precise way, but exponential in the depth, so in deeper nests a loop resumes where it last ended.
const MAX_FRESH_NEST: u32 = 4;
/// A resuming loop that has grown this often forgets the variables that it assigns.
const MAX_RESUMED_ROUNDS: u32 = 64;

type Edge<'a> = EdgeReference<'a, Vec<Action>>;
/// What happened in a body, and the state at its exit.
type Passage<State> = (Vec<Event<State>>, Option<State>);

/// One pass over a function's body or a loop's.
struct Pass<'a, T> {
    nodes: Range<usize>,
    /// Whether the first node is a head, to which edges come back.
    is_loop: bool,
    pending: BTreeMap<usize, T>,
    back: Option<T>,
    /// The edges that leave the loop, with the states at their sources. Only the last pass's count.
    exits: Vec<(Edge<'a>, T)>,
}

/// What is remembered of a loop while a loop around it is being solved.
struct Memory<T> {
    thresholds: Rc<Thresholds>,
    invariant: Option<T>,
    rounds: u32,
}

/// The analysis of one function in one context.
pub(super) struct Body<'e, 'a, S: Strategy> {
    engine: &'e mut Engine<'a, S>,
    function: FunctionId,
    routine: &'a Routine,
    /// What the passes that still count have seen. A loop's next pass drops its last one's events.
    events: Vec<Event<S::State>>,
    memories: FxHashMap<u32, Memory<S::State>>,
    exit: Option<S::State>,
}

impl<'e, 'a, S: Strategy> Body<'e, 'a, S> {
    pub(super) fn solve(
        engine: &'e mut Engine<'a, S>,
        function: FunctionId,
        entry: S::State,
    ) -> Result<Passage<S::State>, Stop> {
        engine.effort.contexts += 1;
        let routine = &engine.cfg[function];
        let mut body = Self {
            engine,
            function,
            routine,
            events: Vec::new(),
            memories: FxHashMap::default(),
            exit: None,
        };
        if !S::is_empty(&entry) {
            body.pass(0..routine.graph.node_count(), false, entry)?;
        }
        Ok((body.events, body.exit))
    }

    fn pass(
        &mut self,
        nodes: Range<usize>,
        is_loop: bool,
        first: S::State,
    ) -> Result<Pass<'a, S::State>, Stop> {
        self.engine.depth += 1;
        if self.engine.depth > MAX_ANALYSIS_DEPTH {
            return Err(Stop::TooDeep);
        }
        let mut pass = Pass { nodes, is_loop, pending: BTreeMap::new(), back: None, exits: Vec::new() };
        let start = NodeIndex::new(pass.nodes.start);
        if !is_loop {
            self.observe(start, &first);
        }
        self.leave(start, first, &mut pass)?;
        while let Some((node, state)) = pass.pending.pop_first() {
            let node = NodeIndex::new(node);
            if let Some(index) = self.routine.graph[node].heads {
                for (edge, state) in self.stabilise(index, state)? {
                    self.follow(edge, state, &mut pass)?;
                }
                if !is_loop {
                    self.memories.clear();
                }
            } else {
                self.observe(node, &state);
                if node == self.routine.exit() {
                    self.count_cells(&state);
                    self.exit = Some(state);
                } else {
                    self.leave(node, state, &mut pass)?;
                }
            }
        }
        self.engine.depth -= 1;
        Ok(pass)
    }

    fn observe(&mut self, node: NodeIndex, state: &S::State) {
        if self.engine.settings.keeps_states && self.routine.graph[node].is_point {
            self.events.push(Event::Reached(node, state.clone()));
        }
    }

    fn count_cells(&mut self, state: &S::State) {
        self.engine.effort.stored_cells = self.engine.effort.stored_cells.max(S::stored_cells(state));
    }

    fn leave(&mut self, node: NodeIndex, state: S::State, pass: &mut Pass<'a, S::State>) -> Result<(), Stop> {
        // Counting cells is linear in the state, so it is done ever more rarely.
        if self.engine.watch.step()?.is_power_of_two() {
            self.count_cells(&state);
        }
        if self.engine.strategy.is_out_of_work() {
            return Err(Stop::OutOfWork);
        }
        let mut edges = self.routine.graph.edges(node).peekable();
        while let Some(edge) = edges.next() {
            if edges.peek().is_none() {
                return self.follow(edge, state, pass);
            }
            self.follow(edge, state.clone(), pass)?;
        }
        Ok(())
    }

    fn follow(
        &mut self,
        edge: Edge<'a>,
        mut state: S::State,
        pass: &mut Pass<'a, S::State>,
    ) -> Result<(), Stop> {
        let target = edge.target().index();
        if !pass.nodes.contains(&target) {
            pass.exits.push((edge, state));
            return Ok(());
        }
        for action in edge.weight() {
            match action {
                Action::Pass(check) => self.events.push(Event::Passed(*check)),
                Action::Fail(check) => self.events.push(Event::Failed(*check, state.clone())),
                Action::Call(call) => {
                    self.events.push(Event::Called(call.span, self.engine.call(call, &mut state)?))
                }
                _ => self.engine.strategy.apply(&mut state, action),
            }
            if S::is_empty(&state) {
                return Ok(());
            }
        }
        let strategy = &mut *self.engine.strategy;
        if pass.is_loop && target == pass.nodes.start {
            pass.back = Some(
                pass.back.take().map_or_else(|| state.clone(), |earlier| strategy.join(&earlier, &state)),
            );
        } else if edge.target() != self.routine.failure() {
            pass.pending
                .entry(target)
                .and_modify(|earlier| *earlier = strategy.join(earlier, &state))
                .or_insert(state);
        }
        Ok(())
    }

    /// Finds an inductive invariant for a loop and returns the edges that leave it.
    fn stabilise(&mut self, index: u32, entry: S::State) -> Result<Vec<(Edge<'a>, S::State)>, Stop> {
        let (settings, shape) = (self.engine.settings, &self.routine.loops[index as usize]);
        let head = Head::Loop { function: self.function, index, depth: shape.depth };
        let resumes = shape.height > 1 && shape.depth + shape.height > MAX_FRESH_NEST;
        let entry = self.engine.strategy.arrive(head, false, entry);
        let (mut ascent, thresholds) = self.start(index, shape, &entry);
        let mut iterates = Iterates { is_kept: settings.keeps_iterates, steps: Vec::new() };
        iterates.note(IterateKind::Entry, &ascent.state);

        // A narrower head is trusted only once a pass has shown it inductive; `safe` is the way back.
        let (mark, mut safe, mut rounds) = (self.events.len(), None, 0);
        let mut narrowings = settings.narrowing_steps.min(if resumes { 1 } else { u32::MAX });
        let (invariant, mut exits) = loop {
            self.events.truncate(mark);
            self.engine.effort.iterations += 1;
            let Pass { back, exits, .. } = self.pass(shape.nodes.clone(), true, ascent.state.clone())?;
            let strategy = &mut *self.engine.strategy;
            let next = back.map_or_else(
                || entry.clone(),
                |back| {
                    let back = strategy.arrive(head, true, back);
                    strategy.join_at_head(&entry, &back)
                },
            );
            if let Some(wider) = safe.take() {
                if !strategy.is_included(&next, &ascent.state) {
                    (ascent, narrowings) = (Ascent::new(wider, 0), 0);
                    iterates.steps.pop();
                    continue;
                }
            } else if let Some(kind) = ascent.grow(strategy, &next, &thresholds) {
                self.engine.effort.widenings += u64::from(kind == IterateKind::Widening);
                iterates.note(kind, &ascent.state);
                rounds += 1;
                continue;
            }
            if narrowings == 0
                || strategy.is_included(&ascent.state, &next)
                || !strategy.is_included(&next, &ascent.state)
            {
                break (ascent.state.clone(), exits);
            }
            iterates.note(IterateKind::Narrowing, &next);
            narrowings -= 1;
            // The last step needs no pass: the body's states cover it, and they lead back into it.
            if narrowings == 0 {
                break (next, exits);
            }
            safe = Some(std::mem::replace(&mut ascent.state, next));
        };

        if let Some(memory) = self.memories.get_mut(&index).filter(|_| resumes) {
            (memory.invariant, memory.rounds) = (Some(ascent.state), memory.rounds + rounds);
        }
        let node = NodeIndex::new(shape.nodes.start);
        exits
            .iter_mut()
            .filter(|(edge, _)| edge.source() == node)
            .for_each(|(_, state)| *state = invariant.clone());
        self.observe(node, &invariant);
        self.events.extend(
            iterates.steps.into_iter().map(|(kind, state)| Event::Iterated(shape.point, kind, state)),
        );
        Ok(exits)
    }

    fn start(&mut self, index: u32, shape: &Loop, entry: &S::State) -> (Ascent<S>, Rc<Thresholds>) {
        let (settings, strategy) = (self.engine.settings, &mut *self.engine.strategy);
        let memory = self.memories.entry(index).or_insert_with(|| Memory {
            thresholds: Rc::new(thresholds(self.routine, shape.nodes.clone(), settings)),
            invariant: None,
            rounds: 0,
        });
        let (mut state, delay) = match memory.invariant.take() {
            Some(earlier) => (strategy.join_at_head(&earlier, entry), 0),
            None => (entry.clone(), settings.widening_delay),
        };
        if memory.rounds > MAX_RESUMED_ROUNDS {
            let assigned = self.routine.actions_in(shape.nodes.clone()).flat_map(Action::writes);
            assigned.for_each(|var| strategy.apply(&mut state, &Action::Forget(var)));
        }
        (Ascent::new(state, delay), memory.thresholds.clone())
    }
}

/// The states that a loop's head went through.
struct Iterates<T> {
    is_kept: bool,
    steps: Vec<(IterateKind, T)>,
}

impl<T: Clone> Iterates<T> {
    fn note(&mut self, kind: IterateKind, state: &T) {
        if self.is_kept {
            self.steps.push((kind, state.clone()));
        }
    }
}
