//! What is left of each edge in a slice.

use std::collections::BTreeMap;

use petgraph::graph::EdgeIndex;
use petgraph::visit::EdgeRef;

use super::index::{Index, Site};
use super::select::Selection;
use crate::cfg::{Action, Call, Role};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId};

/// From here on are the indices of the temporaries that stand in for dropped arguments, with any value.
const FIRST_STAND_IN: u32 = 1 << 30;

/// The edges of one function that still do something, and what they do.
pub(super) type BusyEdges = BTreeMap<EdgeIndex, Vec<Action>>;

/// In what it writes, functions and checks are numbered by their positions in these sorted lists.
pub(super) struct Cutter<'s, 'a> {
    pub(super) index: &'s Index<'a>,
    pub(super) selection: &'s Selection,
    pub(super) functions: &'s [FunctionId],
    pub(super) checks: &'s [CheckId],
}

impl Cutter<'_, '_> {
    /// One for each of the functions.
    pub(super) fn busy_edges(&self) -> Vec<BusyEdges> {
        let mut busy: Vec<BusyEdges> = vec![BusyEdges::new(); self.functions.len()];
        for (function, edge) in self.touched_edges() {
            let mut kept: Vec<Action> = Vec::new();
            for action in &self.index.cfg[function].graph[edge] {
                self.cut(Site { function, edge, action }, &mut kept);
            }
            if !kept.is_empty() {
                busy[self.renumbered(function).index()].insert(edge, kept);
            }
        }
        busy
    }

    /// Each edge of which something may be left, once.
    fn touched_edges(&self) -> Vec<(FunctionId, EdgeIndex)> {
        let (index, selection) = (self.index, self.selection);
        let of_vars =
            selection.vars().flat_map(|local| index.sources(local).iter().chain(index.facts(local)));
        let of_checks = self.checks.iter().flat_map(|check| index.parts(Role::Check(*check)));
        let mut edges: Vec<(FunctionId, EdgeIndex)> =
            of_vars.chain(of_checks).map(|site| (site.function, site.edge)).collect();
        edges.extend(selection.calls.iter().map(|(caller, edge, _)| (*caller, *edge)));
        for &(function, node) in &selection.branches {
            edges.extend(index.cfg[function].graph.edges(node).map(|edge| (function, edge.id())));
        }
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    pub(super) fn renumbered(&self, function: FunctionId) -> FunctionId {
        FunctionId(self.functions.partition_point(|other| *other < function) as u32)
    }

    fn cut(&self, site: Site<'_>, kept: &mut Vec<Action>) {
        let Site { function, edge, action } = site;
        let keeps = |var: &Var| self.selection.vars.contains(&(function, *var));
        let position = |check: &CheckId| self.checks.binary_search(check).ok().map(|at| CheckId(at as u32));
        match action {
            Action::Assume(guard, _) => {
                let is_wanted: bool = self.index.is_fact(site)
                    || self.selection.branches.contains(&(function, self.index.ends(site).0));
                if guard.truth() == Some(false) || is_wanted && action.reads().iter().all(keeps) {
                    kept.push(action.clone());
                }
            }
            Action::Pass(check) => kept.extend(position(check).map(Action::Pass)),
            Action::Fail(check) => kept.extend(position(check).map(Action::Fail)),
            Action::Call(call) if self.selection.calls.contains(&(function, edge, call.callee)) => {
                self.cut_call(function, call, kept);
            }
            // The temporaries for its results hold nothing yet, and so they stay.
            Action::Call(_) => {}
            Action::Assign(var, ..) | Action::Forget(var) if !keeps(var) => {}
            Action::Compute(arithmetic) if !keeps(&arithmetic.result) => {}
            _ if action.reads().iter().all(keeps) => kept.push(action.clone()),
            _ => kept.extend(action.writes().into_iter().map(Action::Forget)),
        }
    }

    fn cut_call(&self, caller: FunctionId, call: &Call, kept: &mut Vec<Action>) {
        let keeps = |function: FunctionId, var: Var| self.selection.vars.contains(&(function, var));
        let mut cut =
            Call { callee: self.renumbered(call.callee), inputs: Vec::new(), outputs: Vec::new(), ..*call };
        for &(own, theirs) in call.inputs.iter().filter(|(_, theirs)| keeps(call.callee, *theirs)) {
            if keeps(caller, own) {
                cut.inputs.push((own, theirs));
            } else {
                let index: u32 = FIRST_STAND_IN + cut.inputs.len() as u32;
                let stand_in: Var = if own.is_integer() { Var::int(index) } else { Var::real(index) };
                kept.push(Action::Forget(stand_in));
                cut.inputs.push((stand_in, theirs));
            }
        }
        cut.outputs.extend(call.outputs.iter().filter(|(_, theirs)| keeps(call.callee, *theirs)));
        kept.push(Action::Call(Box::new(cut)));
    }
}
