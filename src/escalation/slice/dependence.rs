//! What a check depends on: the variables that flow into it, and the branches that decide whether it
//! and those variables' assignments run.

use std::collections::{BTreeSet, VecDeque};

use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeRef, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::cfg::{Action, Call, Cfg, Layout, Meaning, Role, Routine};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId};

/// How far a slice reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::escalation) struct Reach {
    /// The most variables of one function, temporaries aside. The nearest are taken first.
    pub(in crate::escalation) variables: usize,
    /// Whether to follow the contents of arrays.
    pub(in crate::escalation) has_contents: bool,
}

/// The part of a program that a slice keeps.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::escalation) struct Selection {
    pub(super) vars: BTreeSet<(FunctionId, Var)>,
    pub(super) branches: BTreeSet<(FunctionId, NodeIndex)>,
    /// Closed under callers, so that every call to one of them is analysed.
    pub(super) functions: BTreeSet<FunctionId>,
}

impl Selection {
    pub(in crate::escalation) fn vars(&self) -> impl Iterator<Item = (FunctionId, Var)> {
        self.vars.iter().copied()
    }
}

#[derive(Clone, Copy)]
struct Site<'a> {
    function: FunctionId,
    edge: EdgeIndex,
    action: &'a Action,
}

type Sites<'a> = SmallVec<[Site<'a>; 2]>;

/// Indexes of a whole program, built once for all its slices.
pub(in crate::escalation) struct Dependences<'a> {
    cfg: &'a Cfg,
    layouts: &'a [Layout],
    /// The actions that set or describe a variable, or test it in a filter.
    by_var: FxHashMap<(FunctionId, Var), Sites<'a>>,
    /// The guards of each filter and check, and the failures of each check.
    by_role: FxHashMap<Role, Sites<'a>>,
    callers: Vec<Vec<(Site<'a>, &'a Call)>>,
    /// By function and node, the branches that decide directly whether the node is reached.
    controllers: Vec<Vec<SmallVec<[NodeIndex; 2]>>>,
}

/// Ferrante, Ottenstein and Warren's control dependence. A way that cannot reach the exit is no choice.
fn controllers(routine: &Routine) -> Vec<SmallVec<[NodeIndex; 2]>> {
    let graph = &routine.graph;
    let after = simple_fast(Reversed(graph), routine.exit());
    let mut controllers = vec![SmallVec::new(); graph.node_count()];
    for branch in graph.node_indices().filter(|node| is_branch(routine, *node)) {
        let meeting = after.immediate_dominator(branch);
        for first in graph.neighbors(branch) {
            let path = std::iter::successors(Some(first), |node| after.immediate_dominator(*node));
            path.take_while(|node| Some(*node) != meeting)
                .for_each(|node| controllers[node.index()].push(branch));
        }
    }
    controllers
}

fn is_branch(routine: &Routine, node: NodeIndex) -> bool {
    routine.graph.neighbors(node).filter(|next| *next != routine.failure()).count() > 1
}

impl<'a> Dependences<'a> {
    pub(in crate::escalation) fn new(cfg: &'a Cfg, layouts: &'a [Layout]) -> Self {
        let (by_var, by_role, callers) =
            (FxHashMap::default(), FxHashMap::default(), vec![Vec::new(); cfg.routines.len()]);
        let mut this = Self {
            cfg,
            layouts,
            by_var,
            by_role,
            callers,
            controllers: cfg.routines.iter().map(controllers).collect(),
        };
        for (routine, function) in cfg.routines.iter().zip((0..).map(FunctionId)) {
            for edge in routine.graph.edge_references() {
                edge.weight()
                    .iter()
                    .for_each(|action| this.index(Site { function, edge: edge.id(), action }));
            }
        }
        this
    }

    fn index(&mut self, site: Site<'a>) {
        let vars = match site.action {
            Action::Assume(_, Role::Branch | Role::Wraps | Role::Range | Role::SpareRange)
            | Action::Pass(_) => return,
            Action::Forget(var) if self.layouts[site.function.index()].meaning(*var).is_none() => return,
            Action::Fail(check) | Action::Assume(_, Role::Check(check)) => {
                return self.by_role.entry(Role::Check(*check)).or_default().push(site);
            }
            Action::Assume(_, Role::Defines(var)) => [*var].into_iter().collect(),
            Action::Assume(_, role) => {
                self.by_role.entry(*role).or_default().push(site);
                site.action.reads()
            }
            Action::Call(call) => {
                self.callers[call.callee.index()].push((site, call));
                site.action.writes()
            }
            action => action.writes(),
        };
        vars.into_iter().for_each(|var| self.by_var.entry((site.function, var)).or_default().push(site));
    }

    /// The selection for `check`, unless it takes more than `limit` steps to find, and the steps taken.
    pub(in crate::escalation) fn select(
        &self,
        check: CheckId,
        reach: Reach,
        limit: u64,
    ) -> (Option<Selection>, u64) {
        let mut search = Search::new(self, reach);
        search.want(Need::Role(Role::Check(check)));
        for site in self.by_role.get(&Role::Check(check)).into_iter().flatten() {
            search.want(Need::Entered(site.function));
        }
        while let Some(need) = search.queue.pop_front().filter(|_| search.steps <= limit) {
            search.meet(need);
        }
        ((search.steps <= limit).then(|| self.completed(search.selection)), search.steps)
    }

    /// Adds the callers of what is selected, and their temporaries for the selected parameters.
    fn completed(&self, mut selection: Selection) -> Selection {
        selection
            .functions
            .extend(selection.vars.iter().map(|(function, _)| *function).chain([self.cfg.entry]));
        let mut pending = Vec::from_iter(selection.functions.iter().copied());
        while let Some(callee) = pending.pop() {
            for (site, call) in &self.callers[callee.index()] {
                pending.extend(selection.functions.insert(site.function).then_some(site.function));
                for (own, theirs) in call.inputs.iter().chain(&call.outputs) {
                    if selection.vars.contains(&(callee, *theirs)) {
                        selection.vars.insert((site.function, *own));
                    }
                }
            }
        }
        selection
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    Var(FunctionId, Var),
    Branch(FunctionId, NodeIndex),
    /// The conditions under which the edge is taken.
    Taken(FunctionId, EdgeIndex),
    /// All parts of a filter or a check.
    Role(Role),
    /// The conditions under which the function is called.
    Entered(FunctionId),
}

/// A breadth-first search from a check.
struct Search<'s, 'a> {
    graph: &'s Dependences<'a>,
    reach: Reach,
    selection: Selection,
    queue: VecDeque<Need>,
    seen: FxHashSet<Need>,
    /// The calls that matter, by callee.
    calls: FxHashMap<FunctionId, Vec<(FunctionId, &'a Call)>>,
    counts: FxHashMap<FunctionId, usize>,
    steps: u64,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(graph: &'s Dependences<'a>, reach: Reach) -> Self {
        let (selection, queue, seen, calls, counts) = Default::default();
        Self { graph, reach, selection, queue, seen, calls, counts, steps: 0 }
    }

    fn want(&mut self, need: Need) {
        self.steps += 1;
        if self.seen.insert(need) {
            self.queue.push_back(need);
        }
    }

    /// Selects the variables that an action reads, unless one is out of reach. Returns whether it did.
    fn read(&mut self, function: FunctionId, vars: &[Var]) -> bool {
        let layout = &self.graph.layouts[function.index()];
        let is_new =
            |var: &&Var| layout.meaning(**var).is_some() && !self.selection.vars.contains(&(function, **var));
        let count = self.counts.get(&function).unwrap_or(&0) + vars.iter().filter(is_new).count();
        if count > self.reach.variables
            || !self.reach.has_contents && vars.iter().any(|var| is_contents(layout, *var))
        {
            return false;
        }
        self.counts.insert(function, count);
        for var in vars {
            self.selection.vars.insert((function, *var));
            self.want(Need::Var(function, *var));
        }
        true
    }

    fn follow(&mut self, site: Site<'a>) {
        if self.read(site.function, &site.action.reads()) {
            self.want(Need::Taken(site.function, site.edge));
        }
    }

    fn follow_call(&mut self, site: Site<'a>, call: &'a Call) {
        self.want(Need::Taken(site.function, site.edge));
        self.calls.entry(call.callee).or_default().push((site.function, call));
        for (own, theirs) in &call.inputs {
            if self.selection.vars.contains(&(call.callee, *theirs)) {
                self.read(site.function, &[*own]);
            }
        }
    }

    fn meet(&mut self, need: Need) {
        let graph = self.graph;
        match need {
            Need::Var(function, var) => self.meet_var(function, var),
            Need::Role(role) => {
                graph.by_role.get(&role).into_iter().flatten().for_each(|site| self.follow(*site))
            }
            Need::Taken(function, edge) => {
                let routine = &graph.cfg[function];
                let Some((source, _)) = routine.graph.edge_endpoints(edge) else { return };
                let own = is_branch(routine, source).then_some(source);
                for branch in
                    own.into_iter().chain(graph.controllers[function.index()][source.index()].iter().copied())
                {
                    self.want(Need::Branch(function, branch));
                }
            }
            Need::Branch(function, node) => {
                self.selection.branches.insert((function, node));
                for edge in graph.cfg[function].graph.edges(node) {
                    if let Some(guard @ Action::Assume(..)) = edge.weight().first() {
                        self.read(function, &guard.reads());
                    }
                    self.want(Need::Taken(function, edge.id()));
                }
            }
            Need::Entered(function) => {
                self.selection.functions.insert(function);
                for (site, call) in &graph.callers[function.index()] {
                    self.follow_call(*site, call);
                    self.want(Need::Entered(site.function));
                }
            }
        }
    }

    fn meet_var(&mut self, function: FunctionId, var: Var) {
        for site in self.graph.by_var.get(&(function, var)).into_iter().flatten() {
            match site.action {
                Action::Assume(_, role @ Role::Filter(_)) => self.want(Need::Role(*role)),
                Action::Call(call) => {
                    self.follow_call(*site, call);
                    call.outputs
                        .iter()
                        .filter(|(own, _)| *own == var)
                        .for_each(|(_, theirs)| _ = self.read(call.callee, &[*theirs]));
                }
                _ => self.follow(*site),
            }
        }
        for (caller, call) in self.calls.get(&function).cloned().unwrap_or_default() {
            call.inputs
                .iter()
                .filter(|(_, theirs)| *theirs == var)
                .for_each(|(own, _)| _ = self.read(caller, &[*own]));
        }
    }
}

/// Whether the variable says something of an array's elements.
fn is_contents(layout: &Layout, var: Var) -> bool {
    match layout.meaning(var) {
        None | Some(Meaning::Scalar(_) | Meaning::Length(_) | Meaning::Result) => false,
        Some(Meaning::Initial(current)) => is_contents(layout, *current),
        Some(_) => true,
    }
}
