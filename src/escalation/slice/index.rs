//! Where each variable, check and function is used. It takes one pass over the program, and after that a
//! slice costs only its own size.

use std::cell::OnceCell;

use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::control::Control;
use super::dominance::Dominance;
use crate::cfg::{Action, Call, Cfg, Layout, Role};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId};

/// How many nodes before a failure without a condition of its own are searched for one.
const MAX_NODES_BEFORE_FAILURE: usize = 16;

/// A variable, and the function that it belongs to.
pub(in crate::escalation) type Local = (FunctionId, Var);

/// An action, and where it is.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) function: FunctionId,
    pub(super) edge: EdgeIndex,
    pub(super) action: &'a Action,
}

type Table<K, T> = FxHashMap<K, SmallVec<[T; 2]>>;

fn rows<K: std::hash::Hash + Eq, T>(table: &Table<K, T>, key: K) -> &[T] {
    table.get(&key).map_or(&[], |rows| rows)
}

/// Whether a guard in this role is one way of a branch.
pub(super) fn is_choice(role: Role) -> bool {
    matches!(role, Role::Branch | Role::Wraps)
}

pub(in crate::escalation) struct Index<'a> {
    pub(super) cfg: &'a Cfg,
    pub(super) layouts: &'a [Layout],
    /// The actions that set or describe a variable, or test it in a filter.
    sources: Table<Local, Site<'a>>,
    /// The guards that a slice keeps just if it has all their variables. Each is filed under its rarest
    /// one, so that a much used variable does not bring the whole program along.
    facts: Table<Local, Site<'a>>,
    /// The guards of each filter and check, and the places where each check passes and fails.
    parts: Table<Role, Site<'a>>,
    /// The open checks, each with the variables that it tests, under the rarest of those.
    checks: Table<Local, (CheckId, SmallVec<[Var; 4]>)>,
    callers: Table<FunctionId, (Site<'a>, &'a Call)>,
    /// For each function, the guards with which it discards runs.
    stops: Table<FunctionId, Site<'a>>,
    /// For each function, its calls that return nothing and may discard runs.
    filtering_calls: Table<FunctionId, (Site<'a>, &'a Call)>,
    controls: Vec<Control>,
    dominances: Vec<OnceCell<Dominance>>,
}

impl<'a> Index<'a> {
    pub(in crate::escalation) fn new(cfg: &'a Cfg, layouts: &'a [Layout], open: &[CheckId]) -> Self {
        let mut index = Self {
            cfg,
            layouts,
            sources: Table::default(),
            facts: Table::default(),
            parts: Table::default(),
            checks: Table::default(),
            callers: Table::default(),
            stops: Table::default(),
            filtering_calls: Table::default(),
            controls: cfg.routines.iter().map(Control::new).collect(),
            dominances: cfg.routines.iter().map(|_| OnceCell::new()).collect(),
        };
        let mut reads: FxHashMap<Local, u32> = FxHashMap::default();
        for site in sites(cfg) {
            index.file(site);
            for var in site.action.reads() {
                *reads.entry((site.function, var)).or_default() += 1;
            }
        }
        let rarest = |function: FunctionId, vars: &[Var]| -> Option<Local> {
            vars.iter().map(|var| (function, *var)).min_by_key(|local| reads[local])
        };
        for site in sites(cfg) {
            if let Action::Call(call) = site.action {
                if call.outputs.is_empty() && !index.stops(call.callee).is_empty() {
                    index.filtering_calls.entry(site.function).or_default().push((site, call));
                }
            } else if index.is_fact(site)
                && let Some(local) = rarest(site.function, &site.action.reads())
            {
                index.facts.entry(local).or_default().push(site);
            }
        }
        for &check in open {
            let Some(function) = index.function_of(check) else { continue };
            let tested: SmallVec<[Var; 4]> = index.tested_by(check);
            if let Some(local) = rarest(function, &tested) {
                index.checks.entry(local).or_default().push((check, tested));
            }
        }
        index
    }

    fn file(&mut self, site: Site<'a>) {
        let mut described: SmallVec<[Var; 4]> = site.action.writes();
        match site.action {
            Action::Pass(check) | Action::Fail(check) | Action::Assume(_, Role::Check(check)) => {
                self.parts.entry(Role::Check(*check)).or_default().push(site);
            }
            Action::Assume(_, Role::Defines(var)) => described.push(*var),
            Action::Assume(_, role @ Role::Filter(_)) => {
                self.parts.entry(*role).or_default().push(site);
                self.stops.entry(site.function).or_default().push(site);
                described = site.action.reads();
            }
            Action::Assume(guard, _)
                if guard.truth() == Some(false) && self.ends(site).1 == self.cfg[site.function].exit() =>
            {
                self.stops.entry(site.function).or_default().push(site);
            }
            Action::Call(call) => self.callers.entry(call.callee).or_default().push((site, call)),
            _ => {}
        }
        for var in described {
            self.sources.entry((site.function, var)).or_default().push(site);
        }
    }

    /// Whether the action is a guard that a slice keeps without having to select its branch.
    pub(super) fn is_fact(&self, site: Site<'_>) -> bool {
        let Action::Assume(_, role) = site.action else { return false };
        let (source, _) = self.ends(site);
        !is_choice(*role) || self.control(site.function).guards_a_failure(&self.cfg[site.function], source)
    }

    /// The variables of the check's condition, or else of the nearest branches on the way to its failure.
    fn tested_by(&self, check: CheckId) -> SmallVec<[Var; 4]> {
        let parts: &[Site<'_>] = self.parts(Role::Check(check));
        let mut tested: SmallVec<[Var; 4]> = parts.iter().flat_map(|site| site.action.reads()).collect();
        let mut nodes: Vec<NodeIndex> = Vec::new();
        if tested.is_empty() {
            nodes.extend(parts.iter().map(|site| self.ends(*site).0));
        }
        for _ in 0..MAX_NODES_BEFORE_FAILURE {
            let Some((node, function)) = nodes.pop().zip(self.function_of(check)) else { break };
            let control: &Control = self.control(function);
            let known: usize = tested.len();
            if !control.is_doomed(node) {
                tested.extend(self.guards_at(function, node).flat_map(Action::reads));
                tested.retain(|var| !self.is_temporary((function, *var)));
            }
            if tested.len() == known {
                nodes.extend(control.controllers(node));
            }
        }
        tested
    }

    /// The guards that choose among the edges from `node`.
    pub(super) fn guards_at(
        &self,
        function: FunctionId,
        node: NodeIndex,
    ) -> impl Iterator<Item = &'a Action> {
        let actions = self.cfg[function].graph.edges(node).flat_map(|edge| edge.weight().iter().enumerate());
        actions.filter_map(|(position, action)| match action {
            Action::Assume(_, role) if position == 0 || is_choice(*role) => Some(action),
            _ => None,
        })
    }

    pub(super) fn ends(&self, site: Site<'_>) -> (NodeIndex, NodeIndex) {
        let edge = &self.cfg[site.function].graph.raw_edges()[site.edge.index()];
        (edge.source(), edge.target())
    }

    /// `None` for a check that the graphs leave out.
    pub(super) fn function_of(&self, check: CheckId) -> Option<FunctionId> {
        self.parts(Role::Check(check)).first().map(|site| site.function)
    }

    pub(super) fn sources(&self, local: Local) -> &[Site<'a>] {
        rows(&self.sources, local)
    }

    pub(super) fn facts(&self, local: Local) -> &[Site<'a>] {
        rows(&self.facts, local)
    }

    pub(super) fn parts(&self, role: Role) -> &[Site<'a>] {
        rows(&self.parts, role)
    }

    pub(super) fn checks(&self, local: Local) -> &[(CheckId, SmallVec<[Var; 4]>)] {
        rows(&self.checks, local)
    }

    pub(super) fn callers(&self, callee: FunctionId) -> &[(Site<'a>, &'a Call)] {
        rows(&self.callers, callee)
    }

    pub(super) fn stops(&self, function: FunctionId) -> &[Site<'a>] {
        rows(&self.stops, function)
    }

    pub(super) fn filtering_calls(&self, function: FunctionId) -> &[(Site<'a>, &'a Call)] {
        rows(&self.filtering_calls, function)
    }

    pub(super) fn control(&self, function: FunctionId) -> &Control {
        &self.controls[function.index()]
    }

    pub(super) fn dominance(&self, function: FunctionId) -> &Dominance {
        self.dominances[function.index()].get_or_init(|| Dominance::new(&self.cfg[function]))
    }

    pub(super) fn is_temporary(&self, (function, var): Local) -> bool {
        self.layouts[function.index()].meaning(var).is_none()
    }

    /// Whether the variable has a name and gets a value in more than one place.
    pub(in crate::escalation) fn is_changing(&self, local: Local) -> bool {
        let mut writes = self.sources(local).iter().filter(|site| !matches!(site.action, Action::Assume(..)));
        !self.is_temporary(local) && writes.nth(1).is_some()
    }
}

fn sites(cfg: &Cfg) -> impl Iterator<Item = Site<'_>> {
    cfg.routines.iter().zip((0..).map(FunctionId)).flat_map(|(routine, function)| {
        routine.graph.edge_references().flat_map(move |edge| {
            edge.weight().iter().map(move |action| Site { function, edge: edge.id(), action })
        })
    })
}
