//! Slices: the program cut down to what a check depends on, so that costly domains can afford it.
//!
//! A slice has every run of the program and more: a dropped test goes either way, and a kept variable
//! that is computed from a dropped one takes any value.

mod dependence;
mod liveness;
mod products;

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

pub(super) use self::dependence::{Dependences, Reach, Selection};
pub(super) use self::products::{Breadth, Factors, Products};
use crate::cfg::{Action, Call, Cfg, Interface, Loop, Node, Role, Routine};
use crate::linear::Var;
use crate::program::{CheckId, FunctionId, Program};

pub(super) struct Slice {
    pub(super) cfg: Cfg,
    /// The same with variables for products, by [`Breadth`], if it has any.
    quadratic: [Option<Cfg>; 2],
    /// By function: whether the slice analyses it.
    pub(super) is_covered: Vec<bool>,
    /// The open checks whose every failure the slice still has.
    pub(super) checks: Vec<CheckId>,
}

impl Slice {
    pub(super) fn with_products(&self, breadth: Breadth) -> Option<&Cfg> {
        self.quadratic[breadth as usize].as_ref()
    }
}

/// `is_open` is by check.
pub(super) fn slice(
    program: &Program,
    cfg: &Cfg,
    selection: &Selection,
    is_open: &[bool],
    products: &mut Products<'_>,
) -> Slice {
    let is_covered: Vec<_> =
        (0..cfg.routines.len() as u32).map(|id| selection.functions.contains(&FunctionId(id))).collect();
    let mut is_judged: Vec<_> = program
        .checks
        .iter()
        .zip(is_open)
        .map(|(site, is_open)| *is_open && is_covered[site.function.index()])
        .collect();
    let mut routines: Vec<_> = cfg.routines.iter().map(|_| Routine::default()).collect();
    let mut homes = vec![Vec::new(); cfg.routines.len()];
    for &function in &selection.functions {
        let vars: Vec<_> =
            selection.vars.iter().filter(|(own, _)| *own == function).map(|(_, var)| *var).collect();
        // A check with a dropped test could fail anyway, so it is not worth a place in the slice.
        for action in cfg[function].actions() {
            if let Action::Assume(guard, Role::Check(check)) = action {
                is_judged[check.index()] &= guard.form().vars().all(|var| vars.binary_search(&var).is_ok());
            }
        }
        let cutter = Cutter { function, selection, vars, is_judged: &is_judged };
        (routines[function.index()], homes[function.index()]) = cutter.contract(&cfg[function]);
    }
    let home = |(site, node): (&crate::program::PointSite, &NodeIndex)| {
        homes[site.function.index()].get(node.index()).copied().flatten().unwrap_or(NodeIndex::end())
    };
    let point_nodes = program.points.iter().zip(&cfg.point_nodes).map(home).collect();
    let is_kept = |var| selection.vars.contains(&(cfg.entry, var));
    let precondition =
        cfg.precondition.iter().filter(|fact| fact.form().vars().all(is_kept)).cloned().collect();
    let checks = (0..)
        .map(CheckId)
        .zip(is_judged)
        .filter(|(_, is_judged)| *is_judged)
        .map(|(check, _)| check)
        .collect();
    let mut cfg = Cfg { routines, entry: cfg.entry, precondition, point_nodes };
    let mut quadratic = [Breadth::Computed, Breadth::Implied].map(|breadth| {
        let mut quadratic = None;
        for &function in &selection.functions {
            if let Some(routine) = products.tracked_in(function, &cfg[function], breadth) {
                quadratic.get_or_insert_with(|| cfg.clone()).routines[function.index()] = routine;
            }
        }
        quadratic
    });
    for cfg in quadratic.iter_mut().flatten().chain([&mut cfg]) {
        selection
            .functions
            .iter()
            .for_each(|id| liveness::forget_dead_variables(&mut cfg.routines[id.index()]));
    }
    Slice { cfg, quadratic, is_covered, checks }
}

/// Cuts down one function.
struct Cutter<'a> {
    function: FunctionId,
    selection: &'a Selection,
    /// Sorted.
    vars: Vec<Var>,
    is_judged: &'a [bool],
}

impl Cutter<'_> {
    fn keeps(&self, var: &Var) -> bool {
        self.vars.binary_search(var).is_ok()
    }

    fn cut(&self, source: NodeIndex, action: &Action) -> Option<Action> {
        let is_whole = || action.reads().iter().all(|var| self.keeps(var));
        let is_kept = match action {
            Action::Assume(guard, Role::Branch) if guard.truth().is_none() => {
                is_whole() && self.selection.branches.contains(&(self.function, source))
            }
            Action::Assume(..) => is_whole(),
            Action::Pass(check) | Action::Fail(check) => self.is_judged[check.index()],
            Action::Call(call) if self.selection.functions.contains(&call.callee) => {
                let kept = |pairs: &[(Var, Var)]| {
                    pairs
                        .iter()
                        .copied()
                        .filter(|(_, theirs)| self.selection.vars.contains(&(call.callee, *theirs)))
                        .collect()
                };
                return Some(Action::Call(Box::new(Call {
                    inputs: kept(&call.inputs),
                    outputs: kept(&call.outputs),
                    ..**call
                })));
            }
            Action::Call(_) => false,
            Action::Assign(..) | Action::Forget(_) | Action::Compute(_) => {
                let written = action.writes().into_iter().find(|var| self.keeps(var))?;
                return Some(if is_whole() { action.clone() } else { Action::Forget(written) });
            }
        };
        is_kept.then(|| action.clone())
    }

    /// Cuts every edge and merges each node into the one whose state it is sure to have. Returns where
    /// each reachable node went.
    fn contract(&self, old: &Routine) -> (Routine, Vec<Option<NodeIndex>>) {
        let cut_edge = |edge: petgraph::graph::EdgeReference<'_, Vec<Action>>| {
            let actions: Vec<_> =
                edge.weight().iter().filter_map(|action| self.cut(edge.source(), action)).collect();
            let is_pointless =
                edge.target() == old.failure() && !matches!(actions.last(), Some(Action::Fail(_)));
            if is_pointless { None } else { Some(actions) }
        };
        let mut edges: Vec<_> = old.graph.edge_references().map(cut_edge).collect();
        let mut busy_before = vec![0usize];
        for node in old.graph.node_indices() {
            let is_busy = old
                .graph
                .edges(node)
                .any(|edge| edges[edge.id().index()].as_ref().is_some_and(|actions| !actions.is_empty()));
            busy_before.push(busy_before[node.index()] + usize::from(is_busy));
        }

        let mut new = Routine::default();
        let mut homes: Vec<Option<NodeIndex>> = Vec::with_capacity(old.graph.node_count());
        // For each new node, where the innermost kept loop around it ends; and the kept loops still open.
        let (mut scope_ends, mut open) = (Vec::new(), Vec::<(usize, usize)>::new());
        for node in old.graph.node_indices() {
            while let Some((index, _)) = open.pop_if(|(_, end)| *end <= node.index()) {
                new.loops[index].nodes.end = new.graph.node_count();
            }
            let incoming = old.graph.edges_directed(node, Incoming).filter(|edge| edge.source() < node);
            let incoming = incoming.filter_map(|edge| {
                Some((homes[edge.source().index()]?, edges[edge.id().index()].as_ref()?.is_empty()))
            });
            let sources = incoming.reduce(|(first, is_alike), (source, is_idle)| {
                (first, is_alike && is_idle && source == first)
            });
            let shape = old.graph[node].heads.map(|index| &old.loops[index as usize]);
            let shape = shape.filter(|shape| busy_before[shape.nodes.end] > busy_before[shape.nodes.start]);
            let is_fixed = node.index() == 0 || node >= old.exit();
            homes.push(match sources {
                None if !is_fixed => None,
                Some((source, true))
                    if !is_fixed && shape.is_none() && node.index() < scope_ends[source.index()] =>
                {
                    Some(source)
                }
                _ => {
                    let home = new
                        .graph
                        .add_node(Node { is_point: true, heads: shape.map(|_| new.loops.len() as u32) });
                    if let Some(shape) = shape {
                        open.push((new.loops.len(), shape.nodes.end));
                        new.loops.push(Loop { nodes: home.index()..home.index(), ..shape.clone() });
                    }
                    scope_ends.push(open.last().map_or(usize::MAX, |(_, end)| *end));
                    Some(home)
                }
            });
        }

        for edge in old.graph.edge_references() {
            let ends = homes[edge.source().index()].zip(homes[edge.target().index()]);
            let Some(((source, target), actions)) = ends.zip(edges[edge.id().index()].take()) else {
                continue;
            };
            let is_there =
                || new.graph.edges_connecting(source, target).any(|other| other.weight().is_empty());
            if !actions.is_empty() || source != target && !is_there() {
                new.graph.add_edge(source, target, actions);
            }
        }
        new.measure_loops();
        let kept = |vars: &[Var]| vars.iter().copied().filter(|var| self.keeps(var)).collect();
        new.interface =
            Interface { inputs: kept(&old.interface.inputs), outputs: kept(&old.interface.outputs) };
        (new, homes)
    }
}
