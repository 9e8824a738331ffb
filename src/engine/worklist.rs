//! One pass over a function's body or a loop's: a worklist in weak topological order.
//!
//! The earliest pending node is always taken next, and a loop is stabilised and narrowed before any
//! edge leaves it. A state is moved along its last edge, so straight-line code updates it in place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use petgraph::graph::{EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::arrivals::Arrivals;
use super::solution::Event;
use super::{Engine, Stop, Strategy};
use crate::cfg::{Action, Node, Routine};
use crate::domain::Thresholds;
use crate::limits::MAX_ANALYSIS_DEPTH;
use crate::program::FunctionId;

/// The edges that leave a loop, with the states at their sources.
pub(super) type Exits<'a, T> = Vec<(Edge<'a>, T)>;
type Edge<'a> = EdgeReference<'a, Vec<Action>>;
/// What happened in a body, and the state at its exit.
type Passage<State> = (Vec<Event<State>>, Option<State>);

pub(super) struct Pass<'a, T> {
    nodes: Range<usize>,
    /// Whether the first node is a head, to which edges come back.
    is_loop: bool,
    pending: BTreeMap<usize, Arrivals<T>>,
    pub(super) back: Arrivals<T>,
    pub(super) exits: Exits<'a, T>,
}

/// What is remembered of a loop while a loop around it is being solved.
pub(super) struct Memory<T> {
    pub(super) thresholds: Rc<Thresholds>,
    /// Where it ended last time, if it resumes there.
    pub(super) invariant: Option<T>,
    /// How often it has grown, over all those visits.
    pub(super) rounds: u32,
}

/// The analysis of one function in one context.
pub(super) struct Body<'e, 'a, S: Strategy> {
    pub(super) engine: &'e mut Engine<'a, S>,
    pub(super) function: FunctionId,
    pub(super) routine: &'a Routine,
    /// What the passes that still count have seen. A loop's next pass drops its last one's events.
    pub(super) events: Vec<Event<S::State>>,
    /// What is remembered of each loop, under its position in the function.
    pub(super) memories: FxHashMap<u32, Memory<S::State>>,
    /// Whether anything will look at the state at the exit, beyond asking if there is one.
    is_exit_read: bool,
    exit: Option<S::State>,
}

impl<'e, 'a, S: Strategy> Body<'e, 'a, S> {
    pub(super) fn solve(
        engine: &'e mut Engine<'a, S>,
        function: FunctionId,
        entry: S::State,
    ) -> Result<Passage<S::State>, Stop> {
        engine.effort.contexts += 1;
        let routine: &Routine = &engine.cfg[function];
        let has_interface: bool =
            !routine.interface.inputs.is_empty() || !routine.interface.outputs.is_empty();
        let mut body = Self {
            is_exit_read: has_interface || engine.settings.keeps_states,
            engine,
            function,
            routine,
            events: Vec::new(),
            memories: FxHashMap::default(),
            exit: None,
        };
        if !S::is_empty(&entry) {
            body.observe(NodeIndex::new(0), &entry);
            body.pass(0..routine.graph.node_count(), false, entry)?;
        }
        Ok((body.events, body.exit))
    }

    pub(super) fn pass(
        &mut self,
        nodes: Range<usize>,
        is_loop: bool,
        first: S::State,
    ) -> Result<Pass<'a, S::State>, Stop> {
        self.engine.depth += 1;
        if self.engine.depth > MAX_ANALYSIS_DEPTH {
            return Err(Stop::TooDeep);
        }
        let mut pass =
            Pass { nodes, is_loop, pending: BTreeMap::new(), back: Arrivals::default(), exits: Vec::new() };
        self.leave(NodeIndex::new(pass.nodes.start), first, &mut pass)?;
        while let Some((node, arrivals)) = pass.pending.pop_first() {
            if let Some(state) = arrivals.joined(self.engine.strategy) {
                self.visit(NodeIndex::new(node), state, &mut pass)?;
            }
        }
        self.engine.depth -= 1;
        Ok(pass)
    }

    fn visit(&mut self, node: NodeIndex, state: S::State, pass: &mut Pass<'a, S::State>) -> Result<(), Stop> {
        if let Some(index) = self.routine.graph[node].heads {
            for (edge, state) in self.stabilise(index, state)? {
                self.follow(edge, state, pass)?;
            }
            if !pass.is_loop {
                self.memories = FxHashMap::default();
            }
            return Ok(());
        }
        self.observe(node, &state);
        if node != self.routine.exit() {
            return self.leave(node, state, pass);
        }
        self.count_cells(&state);
        self.exit = Some(state);
        Ok(())
    }

    pub(super) fn observe(&mut self, node: NodeIndex, state: &S::State) {
        let Node { is_point, heads } = self.routine.graph[node];
        if is_point && self.engine.settings.keeps_states || heads.is_some() && self.engine.keeps_heads {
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
        let target: NodeIndex = edge.target();
        if !pass.nodes.contains(&target.index()) {
            pass.exits.push((edge, state));
            return Ok(());
        }
        for action in edge.weight() {
            match action {
                Action::Pass(check) => self.events.push(Event::Passed(*check)),
                Action::Fail(check) => self.events.push(Event::Failed(*check, state.clone())),
                Action::Call(call) => self.engine.call(call, &mut state, &mut self.events)?,
                _ => self.engine.strategy.apply(&mut state, action),
            }
            if S::is_empty(&state) {
                return Ok(());
            }
        }
        if pass.is_loop && target.index() == pass.nodes.start {
            pass.back.add(self.engine.strategy, state);
        } else if target != self.routine.failure() {
            let arrivals: &mut Arrivals<S::State> = pass.pending.entry(target.index()).or_default();
            if target == self.routine.exit() && !self.is_exit_read {
                *arrivals = Arrivals::default();
            }
            arrivals.add(self.engine.strategy, state);
        }
        Ok(())
    }
}
