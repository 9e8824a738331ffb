//! Which choices and constants bear on a comparison, judged from the program's text alone.
//!
//! This only ranks guesses, so it ignores the order of statements and gives up at a distance.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::concrete::choice::Site;
use crate::concrete::code::Probe;
use crate::concrete::machine::Test;
use crate::number::Number;
use crate::program::Piece;
use crate::program::{
    Argument, CheckId, Cond, Declarator, ExprKind, FunctionId, Place, PointSite, Program, StmtId, StmtKind,
    SymbolId,
};

const MAX_PIECES: usize = 400;

/// What bears on a comparison, nearest first.
#[derive(Debug, Default)]
pub(super) struct Slice {
    pub(super) sites: Vec<Site>,
    /// Literals, and hinted values of the variables on the way.
    pub(super) constants: Vec<Number>,
    pub(super) statements: Vec<StmtId>,
    /// How many pieces were looked at.
    pub(super) size: usize,
}

/// Something whose value is decided elsewhere in the text.
#[derive(Clone, Copy)]
enum Effect {
    Symbol(FunctionId, SymbolId),
    Result(FunctionId),
    /// When a loop ends.
    Loop(StmtId),
}

struct Cause {
    function: FunctionId,
    piece: Piece,
    /// The previous cause of the same effect, counted from 1.
    previous: u32,
}

pub(super) struct Influence<'a> {
    program: &'a Program,
    /// For each statement, the branch or loop directly around it.
    guards: Vec<Option<StmtId>>,
    /// For each function, the index of its result among the effects. Its symbols follow.
    starts: Vec<usize>,
    /// For each effect, its last cause, counted from 1.
    latest: Vec<u32>,
    causes: Vec<Cause>,
    hints: FxHashMap<(FunctionId, SymbolId), Vec<&'a Number>>,
}

/// The point of the innermost statement around a position.
fn point_around(program: &Program, offset: u32) -> &PointSite {
    &program.points[program.points.partition_point(|point| point.offset <= offset).saturating_sub(1)]
}

impl<'a> Influence<'a> {
    pub(super) fn new(program: &'a Program, hints: &'a [(FunctionId, SymbolId, Number)]) -> Self {
        let (mut starts, mut effects) = (Vec::new(), program.stmts.len());
        for function in &program.functions {
            starts.push(effects);
            effects += 1 + function.symbols.len();
        }
        let mut influence = Self {
            program,
            guards: vec![None; program.stmts.len()],
            starts,
            latest: vec![0; effects],
            causes: Vec::new(),
            hints: FxHashMap::default(),
        };
        for (function, symbol, value) in hints {
            influence.hints.entry((*function, *symbol)).or_default().push(value);
        }
        for (id, function) in (0..).map(FunctionId).zip(&program.functions) {
            influence.scan(id, &function.body, None, None);
        }
        if program.functions.len() > 1 {
            influence.link_calls();
        }
        influence
    }

    fn index(&self, effect: Effect) -> usize {
        match effect {
            Effect::Loop(statement) => statement.index(),
            Effect::Result(function) => self.starts[function.index()],
            Effect::Symbol(function, symbol) => self.starts[function.index()] + 1 + symbol.index(),
        }
    }

    fn link(&mut self, effect: Effect, function: FunctionId, piece: Piece) {
        let index = self.index(effect);
        self.causes.push(Cause { function, piece, previous: self.latest[index] });
        self.latest[index] = self.causes.len() as u32;
    }

    fn causes(&self, effect: Effect) -> impl Iterator<Item = (FunctionId, Piece)> {
        let cause = |link: u32| link.checked_sub(1).map(|index| &self.causes[index as usize]);
        std::iter::successors(cause(self.latest[self.index(effect)]), move |last| cause(last.previous))
            .map(|cause| (cause.function, cause.piece))
            .take(MAX_PIECES / 4)
    }

    fn scan(
        &mut self,
        function: FunctionId,
        block: &[StmtId],
        guard: Option<StmtId>,
        in_loop: Option<StmtId>,
    ) {
        for &id in block {
            self.guards[id.index()] = guard;
            let statement = &self.program[id];
            let mut causes = |effect| self.link(effect, function, Piece::Stmt(id));
            match &statement.kind {
                StmtKind::Declare(declarators) => {
                    for &(Declarator::Scalar { symbol, .. } | Declarator::Array { symbol, .. }) in declarators
                    {
                        causes(Effect::Symbol(function, symbol));
                    }
                }
                &StmtKind::Assign {
                    place: Place::Scalar(symbol) | Place::Element { array: symbol, .. },
                    ..
                } => {
                    causes(Effect::Symbol(function, symbol));
                }
                StmtKind::Return(_) => causes(Effect::Result(function)),
                StmtKind::Break | StmtKind::Continue | StmtKind::Leave(_) => {
                    in_loop.map(Effect::Loop).into_iter().for_each(causes)
                }
                StmtKind::If { then, otherwise, .. } => {
                    self.scan(function, then, Some(id), in_loop);
                    self.scan(function, otherwise, Some(id), in_loop);
                }
                StmtKind::Loop { init, invariants, step, body, .. } => {
                    for part in [init.as_slice(), invariants, step.as_slice(), body] {
                        self.scan(function, part, Some(id), Some(id));
                    }
                }
                StmtKind::Labelled(_, block) => self.scan(function, block, guard, in_loop),
                _ => {}
            }
        }
    }

    fn link_calls(&mut self) {
        for expr in &self.program.exprs {
            let ExprKind::Call(callee, arguments) = &expr.kind else { continue };
            let caller = point_around(self.program, expr.span.start).function;
            for (parameter, &argument) in (0..).map(SymbolId).zip(arguments) {
                self.link(Effect::Symbol(*callee, parameter), caller, argument.into());
                if let Argument::Array(array) | Argument::Shared(array) = argument {
                    self.link(Effect::Symbol(caller, array), *callee, Piece::Symbol(parameter));
                }
            }
        }
    }

    /// For each statement, whether it holds one of the checks or encloses one that does.
    pub(super) fn leading_to(&self, checks: &[CheckId]) -> Vec<bool> {
        let mut leads = vec![false; self.program.stmts.len()];
        for &check in checks {
            let mut next = point_around(self.program, self.program[check].span.start).stmt;
            while let Some(statement) = next.filter(|statement| !leads[statement.index()]) {
                leads[statement.index()] = true;
                next = self.guards[statement.index()];
            }
        }
        leads
    }

    /// Marks the statements directly around a `return`, which can keep a run from any check.
    pub(super) fn mark_early_exits(&self, marks: &mut [bool]) {
        for function in (0..self.program.functions.len() as u32).map(FunctionId) {
            for (_, piece) in self.causes(Effect::Result(function)) {
                if let Piece::Stmt(exit) = piece
                    && let Some(guard) = self.guards[exit.index()]
                {
                    marks[guard.index()] = true;
                }
            }
        }
    }

    pub(super) fn slice(&self, test: Test) -> Slice {
        let root = match test.probe {
            Probe::Cond(cond) => Piece::Cond(cond),
            Probe::Lower(_) | Probe::Upper(_) => Piece::Stmt(test.statement),
        };
        let mut pending = VecDeque::from([(test.function, root)]);
        let (mut slice, mut seen, mut parts) = (Slice::default(), FxHashSet::default(), Vec::new());
        while slice.size < MAX_PIECES
            && let Some((function, piece)) = pending.pop_front()
        {
            if !seen.insert((function, piece)) {
                continue;
            }
            slice.size += 1;
            piece.parts(self.program, &mut parts);
            let mut effect = None;
            match piece {
                Piece::Stmt(id) => {
                    slice.statements.push(id);
                    parts.extend(self.guards[id.index()].map(Piece::Stmt));
                    effect = Some(Effect::Loop(id));
                }
                Piece::Cond(id) if matches!(self.program[id], Cond::Either) => {
                    slice.sites.push(Site::Either(id))
                }
                Piece::Cond(_) => {}
                Piece::Expr(id) => match self.program[id].kind {
                    ExprKind::Literal(ref value) => slice.constants.push(value.clone()),
                    ExprKind::Nondet => slice.sites.push(Site::Nondet(id)),
                    ExprKind::Rand(..) => slice.sites.push(Site::Rand(id)),
                    ExprKind::Call(callee, _) => {
                        slice.sites.push(Site::Result(callee));
                        effect = Some(Effect::Result(callee));
                    }
                    _ => {}
                },
                Piece::Symbol(symbol) => {
                    slice.sites.extend([Site::Symbol(function, symbol), Site::Length(function, symbol)]);
                    let hints = self.hints.get(&(function, symbol)).into_iter().flatten();
                    slice.constants.extend(hints.take(8).map(|&value| value.clone()));
                    effect = Some(Effect::Symbol(function, symbol));
                }
            }
            pending.extend(parts.drain(..).take(MAX_PIECES).map(|part| (function, part)));
            pending.extend(effect.into_iter().flat_map(|effect| self.causes(effect)));
        }
        slice
    }
}
