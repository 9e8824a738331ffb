//! The pieces of a program that bear on pointers, picked out in one pass.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::c::tree::{
    Content, Expr, ExprKind, LabelId, Parameter, Place, PlaceKind, RoutineId, StmtKind, Tree,
};
use crate::c::types::ObjectId;
use crate::c::walk::Piece;

/// A way in which pointers get their values.
pub(super) enum Flow<'t> {
    /// The pointers in a new object are null if it is zeroed, and uninitialised otherwise.
    Create {
        object: ObjectId,
        is_zeroed: bool,
    },
    Initialise(ObjectId, &'t Expr),
    /// Of a pointer or a struct.
    Assign(&'t Place, &'t Expr),
    /// A conversion from `void *`, which tells an allocation site its type.
    Convert(&'t Expr),
    Scramble(&'t Expr),
}

pub(super) struct Call<'t> {
    pub(super) caller: RoutineId,
    /// Only the pointers.
    pub(super) arguments: Vec<(Parameter, &'t Expr)>,
}

pub(super) struct Site<'t> {
    pub(super) bytes: &'t Expr,
    /// Whether one call of its function may reach it twice.
    pub(super) is_repeated: bool,
}

#[derive(Default)]
pub(super) struct Facts<'t> {
    pub(super) flows: Vec<Flow<'t>>,
    pub(super) calls: Vec<Call<'t>>,
    /// The pointers that each routine follows.
    pub(super) accesses: Vec<(RoutineId, &'t Expr)>,
    /// Pairs of pointers that are compared or subtracted.
    pub(super) meetings: Vec<[&'t Expr; 2]>,
    pub(super) sites: FxHashMap<ObjectId, Site<'t>>,
    /// The variable that an allocation's result is assigned to directly.
    pub(super) recipients: FxHashMap<ObjectId, ObjectId>,
    /// How often each pointer variable is assigned by name, its initialiser included.
    pub(super) assignments: FxHashMap<ObjectId, usize>,
    /// These two have an entry for each routine.
    pub(super) is_recursive: Vec<bool>,
    pub(super) runs_once: Vec<bool>,
}

impl<'t> Facts<'t> {
    pub(super) fn gather(tree: &'t Tree) -> Self {
        let mut facts = Self::default();
        // Each call is an edge, which says whether one call of the caller may repeat it.
        let mut graph: DiGraph<(), bool, usize> = DiGraph::default();
        for _ in &tree.routines {
            graph.add_node(());
        }
        for routine in tree.routine_ids() {
            let jumps_back: bool = jumps_back(tree, routine);
            for stmt in &tree[routine].body {
                Piece::Stmt(stmt).walk(jumps_back, &mut |piece, is_repeated| {
                    if let Piece::Expr(Expr { kind: ExprKind::Call(callee, _), .. }) = piece {
                        graph.add_edge(NodeIndex::new(routine.0), NodeIndex::new(callee.0), is_repeated);
                    }
                    facts.note(tree, routine, piece, is_repeated);
                });
            }
        }
        facts.count_runs(&graph);
        facts
    }

    fn note(&mut self, tree: &'t Tree, routine: RoutineId, piece: Piece<'t>, is_repeated: bool) {
        match piece {
            Piece::Stmt(stmt) => match &stmt.kind {
                StmtKind::Declare(declaration) => match &declaration.content {
                    Content::Value(value) if value.ty.is_pointer() => {
                        self.note_assignment(declaration.object, value);
                        self.flows.push(Flow::Initialise(declaration.object, value));
                    }
                    Content::Value(_) => {}
                    content => {
                        let is_zeroed: bool = matches!(content, Content::Zero);
                        self.flows.push(Flow::Create { object: declaration.object, is_zeroed });
                    }
                },
                StmtKind::Goto { label, visible } => {
                    for object in tree.skipped(*visible, tree[routine].labels[label.0]) {
                        self.flows.push(Flow::Create { object, is_zeroed: false });
                    }
                }
                _ => {}
            },
            Piece::Place(Place { kind: PlaceKind::Target(pointer), .. }) => {
                self.accesses.push((routine, pointer))
            }
            Piece::Place(_) => {}
            Piece::Expr(expr) => match &expr.kind {
                ExprKind::Assign { place, value, .. } if place.ty.integer().is_none() => {
                    if let PlaceKind::Variable(variable) = place.kind {
                        self.note_assignment(variable, value);
                    }
                    self.flows.push(Flow::Assign(place, value));
                }
                ExprKind::Call(callee, arguments) => {
                    let pairs = tree[*callee].parameters.iter().copied().zip(arguments);
                    let arguments: Vec<(Parameter, &Expr)> =
                        pairs.filter(|(_, it)| it.ty.is_pointer()).collect();
                    self.calls.push(Call { caller: routine, arguments });
                }
                ExprKind::Allocate { object, bytes, is_zeroed } => {
                    self.sites.insert(*object, Site { bytes, is_repeated });
                    self.flows.push(Flow::Create { object: *object, is_zeroed: *is_zeroed });
                }
                ExprKind::Convert(inner) if inner.ty.pointee().is_some_and(|ty| ty.is_void()) => {
                    self.flows.push(Flow::Convert(expr));
                }
                ExprKind::Scramble(pointer) => {
                    self.accesses.push((routine, pointer));
                    self.flows.push(Flow::Scramble(pointer));
                }
                ExprKind::Compare(_, left, right) | ExprKind::Distance(left, right)
                    if left.ty.is_pointer() =>
                {
                    self.meetings.push([left, right]);
                }
                _ => {}
            },
        }
    }

    fn note_assignment(&mut self, variable: ObjectId, mut value: &Expr) {
        *self.assignments.entry(variable).or_default() += 1;
        while let ExprKind::Convert(inner) = &value.kind {
            value = inner;
        }
        if let ExprKind::Allocate { object, .. } = value.kind {
            self.recipients.insert(object, variable);
        }
    }

    fn count_runs(&mut self, graph: &DiGraph<(), bool, usize>) {
        self.is_recursive = vec![false; graph.node_count()];
        self.runs_once = vec![false; graph.node_count()];
        // Reversed, the components have callers before their callees.
        for component in kosaraju_scc(graph).iter().rev() {
            for &routine in component {
                let is_recursive: bool = component.len() > 1 || graph.contains_edge(routine, routine);
                let mut calls = graph.neighbors_directed(routine, petgraph::Incoming).detach();
                let runs_once: bool = match (calls.next(graph), calls.next(graph)) {
                    (None, _) => true,
                    (Some((call, caller)), None) => !graph[call] && self.runs_once[caller.index()],
                    _ => false,
                };
                self.is_recursive[routine.index()] = is_recursive;
                self.runs_once[routine.index()] = runs_once && !is_recursive;
            }
        }
    }
}

fn jumps_back(tree: &Tree, routine: RoutineId) -> bool {
    let mut passed: FxHashSet<LabelId> = FxHashSet::default();
    let mut jumps_back: bool = false;
    for stmt in &tree[routine].body {
        Piece::Stmt(stmt).walk(false, &mut |piece, _| {
            let Piece::Stmt(stmt) = piece else { return };
            match stmt.kind {
                StmtKind::Label { label, .. } => drop(passed.insert(label)),
                StmtKind::Goto { label, .. } => jumps_back |= passed.contains(&label),
                _ => {}
            }
        });
    }
    jumps_back
}
