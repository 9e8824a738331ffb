//! What a check depends on: the variables that flow into it, and the branches that decide whether it
//! and those variables' assignments run.

use std::collections::{BTreeSet, VecDeque};

use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{Index, Local, Site};
use crate::cfg::{Action, Call, Layout, Meaning, Role};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId};

/// A function with more callers than this is analysed only for the calls that matter to the check.
const MAX_IDLE_CALLS: usize = 32;
/// After this many branches on variables out of reach, the search looks no further back. A chain of early
/// returns would otherwise take every check to the start of the program.
const MAX_BLIND_BRANCHES: u32 = 256;
/// How many of a function's calls are followed just because they may discard runs.
const MAX_FILTERING_CALLS: usize = 16;

/// How far a slice reaches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::escalation) struct Reach {
    /// The most variables of one function, temporaries aside. The nearest are taken first.
    pub(in crate::escalation) variables: usize,
    /// Whether to follow the contents of arrays.
    pub(in crate::escalation) has_contents: bool,
    /// Whether to keep the branches around the other checks on the same variables too, so that one slice
    /// serves them all.
    pub(in crate::escalation) is_shared: bool,
}

/// The part of a program that a slice keeps.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(in crate::escalation) struct Selection {
    pub(super) vars: BTreeSet<Local>,
    pub(super) branches: BTreeSet<(FunctionId, NodeIndex)>,
    pub(super) functions: BTreeSet<FunctionId>,
    /// Each is the edge of a call, and the function called.
    pub(super) calls: BTreeSet<(FunctionId, EdgeIndex, FunctionId)>,
    /// The functions that the program also calls in ways that the slice leaves out.
    pub(super) partial: BTreeSet<FunctionId>,
    /// The checks that the slice has a chance to prove.
    pub(super) checks: BTreeSet<CheckId>,
}

impl Selection {
    pub(in crate::escalation) fn vars(&self) -> impl Iterator<Item = Local> {
        self.vars.iter().copied()
    }

    pub(super) fn has_all(&self, function: FunctionId, vars: &[Var]) -> bool {
        vars.iter().all(|var| self.vars.contains(&(function, *var)))
    }
}

pub(in crate::escalation) struct Selected {
    /// `None` if the search met a variable that is barred.
    pub(in crate::escalation) selection: Option<Selection>,
    /// Whether there was no room for some variable.
    pub(in crate::escalation) is_cramped: bool,
    pub(in crate::escalation) steps: u64,
}

/// Finds what `check` depends on, nearest first. It gives up on meeting a variable that `is_barred`.
pub(in crate::escalation) fn select(
    index: &Index<'_>,
    check: CheckId,
    reach: Reach,
    is_barred: &dyn Fn(Local) -> bool,
) -> Selected {
    let mut search = Search {
        index,
        reach,
        is_barred,
        selection: Selection::default(),
        queue: VecDeque::new(),
        seen: FxHashSet::default(),
        calls: FxHashMap::default(),
        counts: FxHashMap::default(),
        blind_branches: 0,
        phase: Phase::Growing,
        is_cramped: false,
        steps: 0,
    };
    search.want(Need::Role(Role::Check(check)));
    if let Some(function) = index.function_of(check) {
        search.want(Need::Entered(function));
    }
    search.meet_needs();
    search.follow_filtering_calls();
    if search.phase == Phase::Barred {
        return Selected { selection: None, is_cramped: false, steps: search.steps };
    }
    search.add_callers();
    search.add_checks(check);
    Selected { selection: Some(search.selection), is_cramped: search.is_cramped, steps: search.steps }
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

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Growing,
    /// The variables are settled, and only branches are added.
    Sharing,
    Barred,
}

/// A breadth-first search from a check.
struct Search<'s, 'a> {
    index: &'s Index<'a>,
    reach: Reach,
    is_barred: &'s dyn Fn(Local) -> bool,
    selection: Selection,
    queue: VecDeque<Need>,
    seen: FxHashSet<Need>,
    /// The calls that matter, with their callers, under the function called.
    calls: FxHashMap<FunctionId, Vec<(FunctionId, &'a Call)>>,
    /// How many named variables each function has in the selection.
    counts: FxHashMap<FunctionId, usize>,
    blind_branches: u32,
    phase: Phase,
    is_cramped: bool,
    steps: u64,
}

impl<'a> Search<'_, 'a> {
    fn want(&mut self, need: Need) {
        self.steps += 1;
        if self.seen.insert(need) {
            self.queue.push_back(need);
        }
    }

    fn meet_needs(&mut self) {
        let index: &Index<'a> = self.index;
        while self.phase != Phase::Barred
            && let Some(need) = self.queue.pop_front()
        {
            match need {
                Need::Var(function, var) => self.meet_var(function, var),
                Need::Branch(function, node) => self.meet_branch(function, node),
                Need::Taken(function, edge) => self.meet_taken(function, edge),
                Need::Role(role) => {
                    for site in
                        index.parts(role).iter().filter(|site| !matches!(site.action, Action::Pass(_)))
                    {
                        self.follow(*site);
                    }
                }
                Need::Entered(function) => {
                    self.selection.functions.insert(function);
                    for (site, call) in index.callers(function) {
                        self.follow_call(*site, call);
                        self.want(Need::Entered(site.function));
                    }
                }
            }
        }
    }

    /// Selects the variables that an action reads, unless one is out of reach. Returns whether it did.
    fn read(&mut self, function: FunctionId, vars: &[Var]) -> bool {
        if self.phase != Phase::Growing {
            return self.selection.has_all(function, vars);
        }
        let layout: &Layout = &self.index.layouts[function.index()];
        if !self.reach.has_contents && vars.iter().any(|var| is_contents(layout, *var)) {
            return false;
        }
        let mut count: usize = self.counts.get(&function).copied().unwrap_or(0);
        for var in vars {
            if layout.meaning(*var).is_some() && !self.selection.vars.contains(&(function, *var)) {
                count += 1;
            }
        }
        if count > self.reach.variables {
            self.is_cramped = true;
            return false;
        }
        self.counts.insert(function, count);
        for var in vars {
            if self.selection.vars.insert((function, *var)) && (self.is_barred)((function, *var)) {
                self.phase = Phase::Barred;
            }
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
        self.selection.calls.insert((site.function, site.edge, call.callee));
        let known: &mut Vec<(FunctionId, &Call)> = self.calls.entry(call.callee).or_default();
        if known.iter().rev().take(MAX_IDLE_CALLS).any(|(_, other)| std::ptr::eq(*other, call)) {
            return;
        }
        known.push((site.function, call));
        for (own, theirs) in &call.inputs {
            if self.selection.vars.contains(&(call.callee, *theirs)) {
                self.read(site.function, &[*own]);
            }
        }
    }

    fn meet_var(&mut self, function: FunctionId, var: Var) {
        let index: &Index<'a> = self.index;
        for site in index.sources((function, var)) {
            match site.action {
                Action::Assume(_, role @ Role::Filter(_)) => self.want(Need::Role(*role)),
                Action::Forget(_) if index.is_temporary((function, var)) => {}
                Action::Call(call) => {
                    self.follow_call(*site, call);
                    for (_, theirs) in call.outputs.iter().filter(|(own, _)| *own == var) {
                        self.read(call.callee, &[*theirs]);
                    }
                }
                _ => self.follow(*site),
            }
        }
        if !index.cfg[function].interface.inputs.contains(&var) {
            return;
        }
        for (caller, call) in self.calls.get(&function).cloned().unwrap_or_default() {
            for (own, _) in call.inputs.iter().filter(|(_, theirs)| *theirs == var) {
                self.read(caller, &[*own]);
            }
        }
    }

    fn meet_taken(&mut self, function: FunctionId, edge: EdgeIndex) {
        let (routine, control) = (&self.index.cfg[function], self.index.control(function));
        let Some((source, _)) = routine.graph.edge_endpoints(edge) else { return };
        if control.decides(routine, source) {
            self.want(Need::Branch(function, source));
        }
        for branch in control.controllers(source) {
            self.want(Need::Branch(function, *branch));
        }
    }

    fn meet_branch(&mut self, function: FunctionId, node: NodeIndex) {
        let index: &Index<'a> = self.index;
        self.selection.branches.insert((function, node));
        let mut is_blind: bool = false;
        for guard in index.guards_at(function, node) {
            is_blind |= !self.read(function, &guard.reads());
        }
        self.blind_branches += u32::from(is_blind);
        if !is_blind || self.blind_branches <= MAX_BLIND_BRANCHES {
            for branch in index.control(function).controllers(node) {
                self.want(Need::Branch(function, *branch));
            }
        }
    }

    /// A call that may discard runs tells something of its arguments. Such calls get the room that is left.
    fn follow_filtering_calls(&mut self) {
        let index: &Index<'a> = self.index;
        for function in self.selection.functions.clone() {
            let calls: &[(Site<'a>, &'a Call)] = index.filtering_calls(function);
            for (site, call) in calls.iter().take(MAX_FILTERING_CALLS) {
                self.follow_call(*site, call);
                for stop in index.stops(call.callee).iter().take(MAX_FILTERING_CALLS) {
                    self.follow(*stop);
                }
                self.meet_needs();
            }
        }
    }

    /// Keeps the other calls of each selected function too, if they are few, so that what the slice finds
    /// there holds of the whole program.
    fn add_callers(&mut self) {
        let selection: &mut Selection = &mut self.selection;
        selection.functions.insert(self.index.cfg.entry);
        selection.functions.extend(selection.vars.iter().map(|(function, _)| *function));
        selection.functions.extend(selection.calls.iter().flat_map(|(caller, _, callee)| [*caller, *callee]));
        let mut pending: Vec<FunctionId> = selection.functions.iter().copied().collect();
        while let Some(callee) = pending.pop() {
            let callers: &[(Site<'a>, &'a Call)] = self.index.callers(callee);
            if callers.len() > MAX_IDLE_CALLS && !self.seen.contains(&Need::Entered(callee)) {
                selection.partial.insert(callee);
                continue;
            }
            for (site, _) in callers {
                selection.calls.insert((site.function, site.edge, callee));
                if selection.functions.insert(site.function) {
                    pending.push(site.function);
                }
            }
        }
        self.add_arguments();
        self.spread_partiality();
    }

    /// Every kept call needs the caller's variables for the selected parameters and results.
    fn add_arguments(&mut self) {
        let selection: &mut Selection = &mut self.selection;
        let mut added: Vec<Local> = Vec::new();
        for (caller, edge, _) in &selection.calls {
            for action in &self.index.cfg[*caller].graph[*edge] {
                let Action::Call(call) = action else { continue };
                for (own, theirs) in call.inputs.iter().chain(&call.outputs) {
                    if selection.vars.contains(&(call.callee, *theirs)) {
                        added.push((*caller, *own));
                    }
                }
            }
        }
        added.retain(|local| self.index.is_temporary(*local));
        selection.vars.extend(added);
    }

    /// The calls that the slice leaves out go on into everything that their callee calls.
    fn spread_partiality(&mut self) {
        let selection: &mut Selection = &mut self.selection;
        let mut pending: Vec<FunctionId> = selection.partial.iter().copied().collect();
        while let Some(caller) = pending.pop() {
            let calls = selection.calls.range((caller, EdgeIndex::new(0), FunctionId(0))..);
            for (_, _, callee) in calls.take_while(|(own, ..)| *own == caller) {
                if selection.partial.insert(*callee) {
                    pending.push(*callee);
                }
            }
        }
    }

    /// A check with a dropped test could fail anyway, so it is not worth a place in the slice.
    fn add_checks(&mut self, goal: CheckId) {
        let (index, selection) = (self.index, &mut self.selection);
        let parts: &[Site<'a>] = index.parts(Role::Check(goal));
        if !parts.is_empty()
            && parts.iter().all(|site| selection.has_all(site.function, &site.action.reads()))
        {
            selection.checks.insert(goal);
        }
        for &(function, var) in &selection.vars {
            for (check, tested) in index.checks((function, var)) {
                self.steps += 1;
                if !selection.partial.contains(&function) && selection.has_all(function, tested) {
                    selection.checks.insert(*check);
                }
            }
        }
        if self.reach.is_shared {
            self.phase = Phase::Sharing;
            for check in self.selection.checks.clone() {
                self.blind_branches = 0;
                self.want(Need::Role(Role::Check(check)));
                self.meet_needs();
            }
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
