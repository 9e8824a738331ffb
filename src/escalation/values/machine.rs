//! A slice compiled for some families of variables. Each call gets a node before it and one after it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::Direction::Incoming;
use petgraph::graph::{EdgeIndex, EdgeReference, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::range::Range;
use super::state::Slot;
use super::step::Step;
use super::survey::{Clan, Lifetime, Liveness, Survey};
use crate::cfg::{Action, Call, Cfg, Routine};
use crate::linear::Var;
use crate::program::FunctionId;

/// Positions in [`Code::nodes`] and [`Code::edges`]. The nodes of the slice keep their numbers.
pub(super) type NodeId = usize;
pub(super) type EdgeId = usize;

/// Some consecutive actions of an edge of the slice.
#[derive(Debug, Clone)]
pub(super) struct Stretch {
    pub(super) edge: EdgeIndex,
    pub(super) actions: std::ops::Range<usize>,
}

pub(super) struct Edge {
    pub(super) steps: Vec<Step>,
    pub(super) target: NodeId,
    pub(super) origin: Stretch,
}

pub(super) struct CallSite {
    pub(super) callee: FunctionId,
    /// Each pair is a slot of the caller and one of the callee.
    pub(super) inputs: Vec<(Slot, Slot)>,
    pub(super) outputs: Vec<(Slot, Slot)>,
    pub(super) after: NodeId,
    pub(super) origin: Stretch,
}

pub(super) enum Kind {
    Plain,
    /// Several edges lead here.
    Merge,
    Head,
    Call(Box<CallSite>),
    Exit,
    Failure,
}

/// The way on from a node that only passes control along, by one variable at most. Most nodes of a state
/// machine are such, and a run gets through them without looking at their edges.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub(super) test: Option<(Slot, Range)>,
    /// The edge and its target for a value outside the range, and for one inside or without a test.
    /// An edge that does more than test has none.
    pub(super) ways: [Option<(u32, u32)>; 2],
    pub(super) is_merge: bool,
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) edges: SmallVec<[EdgeId; 2]>,
    /// Where states may come round for ever, the slots that can take ever new values, sorted by clan.
    pub(super) counters: Vec<(Clan, Slot)>,
}

pub(super) struct Code {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
    /// One for each node.
    pub(super) switches: Vec<Switch>,
    pub(super) slots: Slots,
    /// The variables of the interface.
    pub(super) inputs: Vec<Var>,
    pub(super) exit: NodeId,
}

/// Where the tracked variables of one function are. Every other slot has any value at any time.
#[derive(Clone)]
pub(super) struct Slots {
    by_var: FxHashMap<Var, Slot>,
    pub(super) count: Slot,
}

impl Slots {
    /// A linear scan over the lifetimes, as in register allocation.
    fn new<'a>(lifetimes: impl Iterator<Item = &'a Lifetime>) -> Self {
        let mut slots = Self { by_var: FxHashMap::default(), count: 0 };
        let mut taken: BinaryHeap<Reverse<(usize, Slot)>> = BinaryHeap::new();
        for lifetime in lifetimes {
            let slot: Slot = match taken.peek() {
                Some(&Reverse((last, slot))) if last < lifetime.first => {
                    taken.pop();
                    slot
                }
                _ => slots.count,
            };
            slots.count = slots.count.max(slot + 1);
            slots.by_var.insert(lifetime.var, slot);
            taken.push(Reverse((lifetime.last, slot)));
        }
        slots
    }

    pub(super) fn of(&self, var: Var) -> Option<Slot> {
        self.by_var.get(&var).copied()
    }
}

pub(super) struct Machine {
    pub(super) functions: Vec<Code>,
    pub(super) entry: FunctionId,
    pub(super) live: Liveness,
}

impl std::ops::Index<FunctionId> for Machine {
    type Output = Code;
    fn index(&self, function: FunctionId) -> &Code {
        &self.functions[function.index()]
    }
}

impl Machine {
    /// `is_tracked` has an entry for each family.
    pub(super) fn new(cfg: &Cfg, survey: &Survey, is_tracked: &[bool]) -> Self {
        let tracked = |lifetimes: &Vec<Lifetime>| {
            Slots::new(lifetimes.iter().filter(|lifetime| is_tracked[lifetime.family]))
        };
        let slots: Vec<Slots> = survey.lifetimes.iter().map(tracked).collect();
        let compile = |(routine, function): (&Routine, FunctionId)| {
            Compiler { survey, slots: &slots, function, routine }.code()
        };
        let functions: Vec<Code> = cfg.routines.iter().zip((0..).map(FunctionId)).map(compile).collect();
        Self { functions, entry: cfg.entry, live: survey.live.clone() }
    }
}

fn switch(node: &Node, edges: &[Edge]) -> Switch {
    let mut switch = Switch { test: None, ways: [None; 2], is_merge: matches!(node.kind, Kind::Merge) };
    let way = |edge: EdgeId, steps: usize| -> Option<(u32, u32)> {
        if edges[edge].steps.len() == steps { Some((edge as u32, edges[edge].target as u32)) } else { None }
    };
    match (&node.kind, &node.edges[..]) {
        (Kind::Plain | Kind::Merge, &[only]) => switch.ways[1] = way(only, 0),
        (Kind::Plain | Kind::Merge, &[a, b]) => {
            for (inside, outside) in [(a, b), (b, a)] {
                if let Some(Step::Within(slot, range)) = edges[inside].steps.first()
                    && edges[outside].steps.first().is_some_and(|step| step.is_outside(*slot, *range))
                {
                    switch.test = Some((*slot, *range));
                    switch.ways = [way(outside, 1), way(inside, 1)];
                }
            }
        }
        _ => {}
    }
    switch
}

struct Compiler<'a> {
    survey: &'a Survey,
    /// One for each function.
    slots: &'a [Slots],
    function: FunctionId,
    routine: &'a Routine,
}

impl Compiler<'_> {
    fn own_slots(&self) -> &Slots {
        &self.slots[self.function.index()]
    }

    fn code(&self) -> Code {
        let mut code = Code {
            nodes: self.routine.graph.node_indices().map(|node| self.node(node)).collect(),
            edges: Vec::with_capacity(self.routine.graph.edge_count()),
            switches: Vec::new(),
            slots: self.own_slots().clone(),
            inputs: self.routine.interface.inputs.clone(),
            exit: self.routine.exit().index(),
        };
        for edge in self.routine.graph.edge_references() {
            self.add_edge(edge, &mut code);
        }
        code.switches = code.nodes.iter().map(|node| switch(node, &code.edges)).collect();
        code
    }

    fn node(&self, node: NodeIndex) -> Node {
        let routine: &Routine = self.routine;
        let kind: Kind = match node {
            _ if node == routine.exit() => Kind::Exit,
            _ if node == routine.failure() => Kind::Failure,
            _ if routine.graph[node].heads.is_some() => Kind::Head,
            _ if routine.graph.edges_directed(node, Incoming).nth(1).is_some() => Kind::Merge,
            _ => Kind::Plain,
        };
        let is_recursive: bool = self.survey.calls.is_recursive(self.function);
        let live: &[Var] = &self.survey.live[self.function.index()][node.index()];
        let vars: &[Var] = match kind {
            Kind::Head => live,
            Kind::Exit if is_recursive => live,
            _ if is_recursive && node.index() == 0 => &routine.interface.inputs,
            _ => &[],
        };
        let mut counters: Vec<(Clan, Slot)> = Vec::new();
        for var in vars {
            if let Some((family, slot)) =
                self.survey.family((self.function, *var)).zip(self.own_slots().of(*var))
                && self.survey.is_computed[self.survey.clan(family)]
            {
                counters.push((self.survey.clan(family), slot));
            }
        }
        counters.sort_unstable();
        Node { kind, edges: SmallVec::new(), counters }
    }

    fn add_edge(&self, edge: EdgeReference<'_, Vec<Action>>, code: &mut Code) {
        let stretch = |actions: std::ops::Range<usize>| Stretch { edge: edge.id(), actions };
        let connect = |code: &mut Code, source: NodeId, target: NodeId, actions: std::ops::Range<usize>| {
            let steps: Vec<Step> =
                edge.weight()[actions.clone()].iter().filter_map(|action| self.step(action)).collect();
            code.nodes[source].edges.push(code.edges.len());
            code.edges.push(Edge { steps, target, origin: stretch(actions) });
        };
        let mut source: NodeId = edge.source().index();
        let mut first: usize = 0;
        for (position, action) in edge.weight().iter().enumerate() {
            let Action::Call(call) = action else { continue };
            let before: NodeId = code.nodes.len();
            let site: CallSite = self.call_site(call, before + 1, stretch(position..position + 1));
            for kind in [Kind::Call(Box::new(site)), Kind::Plain] {
                code.nodes.push(Node { kind, edges: SmallVec::new(), counters: Vec::new() });
            }
            connect(code, source, before, first..position);
            source = before + 1;
            first = position + 1;
        }
        connect(code, source, edge.target().index(), first..edge.weight().len());
    }

    fn step(&self, action: &Action) -> Option<Step> {
        let target: Option<Slot> = action.writes().first().and_then(|var| self.own_slots().of(*var));
        Step::of(action, target, &mut |var| self.own_slots().of(var))
    }

    fn call_site(&self, call: &Call, after: NodeId, origin: Stretch) -> CallSite {
        let callee: &Slots = &self.slots[call.callee.index()];
        let in_slots = |pairs: &[(Var, Var)]| -> Vec<(Slot, Slot)> {
            pairs
                .iter()
                .filter_map(|(own, theirs)| self.own_slots().of(*own).zip(callee.of(*theirs)))
                .collect()
        };
        CallSite {
            callee: call.callee,
            inputs: in_slots(&call.inputs),
            outputs: in_slots(&call.outputs),
            after,
            origin,
        }
    }
}
