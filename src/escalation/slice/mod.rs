//! Slices: the program cut down to what a check depends on, so that costly methods can afford it.
//!
//! A slice has every run of the program and more: a dropped test goes either way, and a kept variable
//! that is computed from a dropped one takes any value. It is a small program of its own, with its own
//! numbers for functions, nodes and checks, so that nothing done with it costs a pass over the large one.

mod contract;
mod control;
mod cut;
mod dominance;
mod index;
mod liveness;
mod select;

use std::sync::Arc;

use petgraph::graph::NodeIndex;

use self::cut::Cutter;
use self::dominance::{Homes, Rank, UNREACHED};
pub(super) use self::index::{Index, Local};
use self::liveness::forget_dead_variables;
pub(super) use self::liveness::live_variables;
pub(super) use self::select::{Reach, Selected, Selection, select};
use crate::cfg::{Cfg, Routine};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId, PointId, Program};

pub(super) struct Slice {
    /// Each variable is forgotten as soon as it is dead.
    pub(super) cfg: Cfg,
    /// The same before that, for a method that gives the variables new uses.
    pub(super) with_dead_variables: Cfg,
    /// How many nodes and actions it has.
    pub(super) size: u64,
    /// For each of its checks, the program's. The slice has every failure of those.
    pub(super) checks: Vec<CheckId>,
    pub(super) map: Arc<Map>,
}

/// For each point of a program, the rank of its node.
#[derive(Clone)]
pub(super) struct PointRanks(Arc<[Rank]>);

impl PointRanks {
    pub(super) fn new(program: &Program, index: &Index<'_>) -> Self {
        let rank = |(point, node): (usize, &NodeIndex)| {
            let function: FunctionId = program.points[point].function;
            if *node == NodeIndex::end() { UNREACHED } else { index.dominance(function).rank(*node) }
        };
        Self(index.cfg.point_nodes.iter().enumerate().map(rank).collect())
    }
}

/// Leads from the program's functions and points to those of a slice.
pub(crate) struct Map {
    /// For each function of the slice, the program's. They are sorted.
    pub(super) functions: Vec<FunctionId>,
    /// Likewise, whether the slice has every call of it.
    is_whole: Vec<bool>,
    homes: Vec<Homes>,
    ranks: PointRanks,
}

impl Map {
    /// The slice's number for `function`, if it has that one.
    pub(crate) fn function(&self, function: FunctionId) -> Option<FunctionId> {
        self.functions.binary_search(&function).ok().map(|position| FunctionId(position as u32))
    }

    /// Whether the slice has every call of its own function `sliced`.
    pub(crate) fn is_whole(&self, sliced: FunctionId) -> bool {
        self.is_whole[sliced.index()]
    }

    /// The node of `sliced` that has the state at `point`, unless no run gets there.
    pub(crate) fn node(&self, sliced: FunctionId, point: PointId) -> Option<NodeIndex> {
        let rank: Rank = self.ranks.0[point.index()];
        if rank == UNREACHED { None } else { Some(self.homes[sliced.index()].of(rank).0) }
    }
}

impl Slice {
    /// It leaves out the checks that are closed by now. `is_open` has an entry for each check.
    pub(super) fn new(
        index: &Index<'_>,
        ranks: &PointRanks,
        selection: &Selection,
        is_open: &[bool],
    ) -> Self {
        let functions: Vec<FunctionId> = selection.functions.iter().copied().collect();
        let checks: Vec<CheckId> =
            selection.checks.iter().copied().filter(|check| is_open[check.index()]).collect();
        let cutter = Cutter { index, selection, functions: &functions, checks: &checks };
        let mut cfg = Cfg {
            routines: Vec::with_capacity(functions.len()),
            entry: cutter.renumbered(index.cfg.entry),
            precondition: index.cfg.precondition.clone(),
            point_nodes: Vec::new(),
        };
        cfg.precondition
            .retain(|fact| fact.form().vars().all(|var| selection.has_all(index.cfg.entry, &[var])));

        let mut homes: Vec<Homes> = Vec::with_capacity(functions.len());
        for (function, busy) in functions.iter().zip(cutter.busy_edges()) {
            let old: &Routine = &index.cfg[*function];
            let (mut routine, own_homes) = contract::contract(old, index.dominance(*function), busy);
            let is_kept = |var: &Var| selection.has_all(*function, &[*var]);
            routine.interface = old.interface.clone();
            routine.interface.inputs.retain(is_kept);
            routine.interface.outputs.retain(is_kept);
            cfg.routines.push(routine);
            homes.push(own_homes);
        }
        let is_whole: Vec<bool> =
            functions.iter().map(|function| !selection.partial.contains(function)).collect();
        let map = Arc::new(Map { functions, is_whole, homes, ranks: ranks.clone() });
        let sizes = cfg.routines.iter().map(|routine| routine.graph.node_count() + routine.actions().count());
        let size = sizes.sum::<usize>() as u64;
        Self { cfg: without_dead_variables(cfg.clone()), with_dead_variables: cfg, size, checks, map }
    }
}

/// `cfg`, with each variable forgotten once it is dead.
pub(super) fn without_dead_variables(mut cfg: Cfg) -> Cfg {
    for routine in &mut cfg.routines {
        forget_dead_variables(routine);
    }
    cfg
}
