//! Translates a typed [`Tree`] into the program form.
//!
//! The program form has no side effects in expressions, calls and choices aside. So translating an
//! expression may append statements to the current list, and gives what is left to evaluate after them.
//! Whatever was translated earlier and is yet to be evaluated must then be saved first: see
//! [`Lowering::keep`].

mod access;
mod build;
mod calls;
mod conditions;
mod objects;
mod places;
mod pointers;
mod statements;
mod symbols;
mod values;

use std::mem;

use rustc_hash::{FxHashMap, FxHashSet};

use self::build::Builder;
use self::pointers::Location;
use self::symbols::Component;
use super::funnels::Funnels;
use super::jumps::{self, Labels, Node, NodeKind};
use super::memory::{Memory, Region};
use super::refusal::Outcome;
use super::tree::{self, Routine, RoutineId, Tree};
use super::types::{Integer, ObjectId};
use super::walk::Piece;
use crate::program::{
    CheckKind, CondId, Declarator, ExprId, Function, FunctionId, Label, PointId, PointKind, PointSite,
    Program, Span, StmtKind, SymbolId, Type,
};

struct Lowering<'t> {
    tree: &'t Tree,
    memory: &'t Memory,
    funnels: &'t Funnels<'t>,
    build: Builder,
    /// A helper that is expanded at each call has no function.
    functions: FxHashMap<RoutineId, FunctionId>,
    symbols: FxHashMap<(FunctionId, Region, Component), SymbolId>,
    /// The symbols of the top level, in the order in which they were made.
    globals: Vec<(Region, Component)>,
    /// The objects that the top level's own code declares.
    declared_at_start: FxHashSet<ObjectId>,
    routine: RoutineId,
    /// The list of statements that is being written.
    out: Vec<Node>,
    labels: Labels,
    used_labels: FxHashSet<Label>,
    /// For each label of the routine, whether a jump to it is a failure.
    doomed: Vec<bool>,
    /// The places of the compound assignments that are being translated, the innermost last.
    assigned: Vec<Location>,
    /// The values of the parameters of the helper that is being expanded.
    bindings: FxHashMap<ObjectId, ExprId>,
    /// Whether an ACSL clause is being translated, which must come out as one condition. It has no side
    /// effects, and in ACSL what an invalid pointer points to is not an error but just unknown.
    is_in_hint: bool,
}

/// `end` is the length of the source.
pub(super) fn lower(tree: &Tree, end: u32) -> Outcome<Program> {
    let (memory, funnels) = (Memory::of(tree), Funnels::find(tree));
    let mut routines: Vec<RoutineId> =
        tree.routine_ids().filter(|&id| funnels.course(id).is_none()).collect();
    routines.sort_by_key(|&id| (id != RoutineId::START, tree[id].span.start));
    let mut lowering = Lowering {
        tree,
        memory: &memory,
        funnels: &funnels,
        build: Builder::new(),
        functions: routines.iter().copied().zip((0..).map(FunctionId)).collect(),
        symbols: FxHashMap::default(),
        globals: Vec::new(),
        declared_at_start: FxHashSet::default(),
        routine: RoutineId::START,
        out: Vec::new(),
        labels: Labels(0),
        used_labels: FxHashSet::default(),
        doomed: Vec::new(),
        assigned: Vec::new(),
        bindings: FxHashMap::default(),
        is_in_hint: false,
    };
    lowering.build.program.functions.push(Function { span: Span { start: 0, end }, ..Function::default() });
    for &id in &routines[1..] {
        let result: Option<Integer> =
            if returns_a_value(&tree[id]) { tree[id].result.integer() } else { None };
        lowering.build.program.functions.push(Function {
            name: Some(tree[id].name.clone()),
            span: tree[id].span,
            result: result.map(|_| Type::Int),
            result_width: result.and_then(|integer| integer.width()),
            ..Function::default()
        });
    }
    // The top level comes last, since it declares every global that the functions turn out to need.
    for &id in routines[1..].iter().chain(&routines[..1]) {
        lowering.function(id)?;
    }
    let mut program: Program = lowering.build.program;
    sort_points(&mut program, end);
    Ok(program)
}

impl Lowering<'_> {
    fn function(&mut self, id: RoutineId) -> Outcome<()> {
        let routine = &self.tree[id];
        self.routine = id;
        self.build.function = self.functions[&id];
        self.build.span = Span { end: routine.span.start, ..routine.span };
        self.labels = Labels(routine.labels.len() as u32);
        self.used_labels.clear();
        self.doomed = self.funnels.doomed_labels(routine);
        self.receive_parameters()?;
        self.block(&routine.body)?;
        self.hide_outer_names();
        let mut nodes: Vec<Node> = mem::take(&mut self.out);
        if id == RoutineId::START {
            self.declare_remaining_globals();
            nodes.splice(0..0, mem::take(&mut self.out));
        }
        let labels: Labels = mem::replace(&mut self.labels, Labels(0));
        let body = jumps::structure(&mut self.build.program, self.build.function, nodes, labels)?;
        self.build.program.functions[self.build.function.index()].body = body;
        Ok(())
    }

    fn push(&mut self, kind: NodeKind) {
        self.out.push(Node::new(self.build.span, kind));
    }

    fn emit(&mut self, kind: StmtKind) {
        self.push(NodeKind::Plain(kind));
    }

    /// Adds a check of its own, unless it certainly holds.
    fn require(&mut self, cond: CondId, kind: CheckKind, span: Span) {
        if self.build.truth(cond) != Some(true) && !self.is_in_hint {
            let check = self.build.check(kind, span);
            self.emit(StmtKind::Assert(cond, check));
        }
    }

    /// Runs `write` on a new list, and gives that list.
    fn apart<T>(&mut self, write: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<(Vec<Node>, T)> {
        let outer: Vec<Node> = mem::take(&mut self.out);
        let result: Outcome<T> = write(self);
        Ok((mem::replace(&mut self.out, outer), result?))
    }

    /// Evaluates the expression now, and gives one whose value no later statement changes.
    fn pin(&mut self, value: ExprId) -> ExprId {
        self.pin_at(self.out.len(), value)
    }

    fn pin_at(&mut self, position: usize, value: ExprId) -> ExprId {
        if self.build.is_fixed(value) {
            return value;
        }
        let (symbol, read) = self.build.temporary(&[value]);
        let declare = StmtKind::Declare(vec![Declarator::Scalar { symbol, value: Some(value) }]);
        self.out.insert(position, Node::new(self.build.span, NodeKind::Plain(declare)));
        read
    }

    /// The values were translated when the list had `mark` statements. If it has grown since, they are
    /// evaluated there, which keeps the order from left to right.
    fn keep(&mut self, mark: usize, values: &mut [ExprId]) {
        if self.out.len() > mark {
            for value in values.iter_mut().rev() {
                *value = self.pin_at(mark, *value);
            }
        }
    }

    /// An expression for the same value that may stand in several places.
    fn reusable(&mut self, value: ExprId) -> ExprId {
        if self.build.is_reusable(value) || self.is_in_hint { value } else { self.pin(value) }
    }

    /// Evaluates the expression for its calls, choices and checks.
    fn discard(&mut self, value: ExprId) {
        if self.build.is_call(value) {
            self.emit(StmtKind::Evaluate(value));
        } else if !self.build.is_quiet(value) && !self.is_in_hint {
            self.pin(value);
        }
    }
}

/// In old C, a function without a result is written as one that returns `int`.
fn returns_a_value(routine: &Routine) -> bool {
    let mut returns: bool = false;
    for stmt in &routine.body {
        Piece::Stmt(stmt).walk(false, &mut |piece, _| {
            returns |= matches!(piece, Piece::Stmt(tree::Stmt { kind: tree::StmtKind::Return(Some(_)), .. }));
        });
    }
    returns
}

/// Puts the points in source order and adds the exit. Of the points that a macro or a header puts at one
/// position, only the first is shown.
fn sort_points(program: &mut Program, end: u32) {
    let mut points: Vec<(usize, PointSite)> =
        mem::take(&mut program.points).into_iter().enumerate().collect();
    points.sort_by_key(|(_, point)| (point.offset, point.kind == PointKind::LoopHead));
    let mut renamed: Vec<PointId> = vec![PointId(0); points.len()];
    let mut shown: Option<(u32, PointKind)> = None;
    for (old, mut point) in points {
        renamed[old] = PointId(program.points.len() as u32);
        if !point.is_hidden {
            point.is_hidden = shown.replace((point.offset, point.kind)) == Some((point.offset, point.kind));
        }
        program.points.push(point);
    }
    for stmt in &mut program.stmts {
        stmt.point = stmt.point.map(|point| renamed[point.index()]);
        if let StmtKind::Loop { head, .. } = &mut stmt.kind {
            *head = renamed[head.index()];
        }
    }
    let function: FunctionId = FunctionId::TOP_LEVEL;
    program.points.push(PointSite {
        kind: PointKind::Exit,
        function,
        stmt: None,
        offset: end,
        is_hidden: false,
    });
}
