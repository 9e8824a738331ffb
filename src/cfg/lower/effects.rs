//! Evaluation order. A form stands for the present values of its variables, so it must be copied before
//! a call that may assign one of them: in `g + f()`, the old `g` is added.

use rustc_hash::FxHashMap;

use super::Lowering;
use super::expr::{Value, type_of};
use crate::linear::{Linear, Var};
use crate::program::{Argument, ExprId, ExprKind, Piece, Program, SymbolId};

/// Which pieces of a program make a call that may assign a global.
pub(super) struct Effects {
    has_shared_globals: bool,
    known: FxHashMap<Piece, bool>,
}

impl Effects {
    pub(super) fn new(program: &Program) -> Self {
        let mut symbols = program.functions.iter().flat_map(|function| &function.symbols);
        Self { has_shared_globals: symbols.any(|symbol| symbol.is_shared), known: FxHashMap::default() }
    }

    fn assigns_a_global(&mut self, program: &Program, piece: Piece) -> bool {
        if !self.has_shared_globals || matches!(piece, Piece::Symbol(_)) {
            return false;
        }
        if let Some(known) = self.known.get(&piece) {
            return *known;
        }
        let assigns: bool = shared_by(program, piece).next().is_some()
            || parts(program, piece).into_iter().any(|part| self.assigns_a_global(program, part));
        self.known.insert(piece, assigns);
        assigns
    }

    /// Whether evaluating `piece` may assign `global`, or declare it anew.
    pub(super) fn rebinds(&mut self, program: &Program, piece: Piece, global: SymbolId) -> bool {
        self.assigns_a_global(program, piece)
            && (shared_by(program, piece).any(|shared| shared == global)
                || parts(program, piece).into_iter().any(|part| self.rebinds(program, part, global)))
    }
}

fn parts(program: &Program, piece: Piece) -> Vec<Piece> {
    let mut parts: Vec<Piece> = Vec::new();
    piece.parts(program, &mut parts);
    parts
}

/// The globals that `piece` lets its callee assign, if it is a call.
fn shared_by(program: &Program, piece: Piece) -> impl Iterator<Item = SymbolId> {
    let mut arguments: &[Argument] = &[];
    if let Piece::Expr(id) = piece
        && let ExprKind::Call(_, own) = &program[id].kind
    {
        arguments = own;
    }
    arguments.iter().filter_map(|argument| match argument {
        Argument::Shared(symbol) => Some(*symbol),
        _ => None,
    })
}

impl Lowering<'_> {
    /// `value`, in a shape that evaluating the `later` expressions leaves as it is.
    pub(super) fn held(&mut self, value: Value, later: impl IntoIterator<Item = ExprId>) -> Value {
        let is_exposed: bool = value.form.vars().any(|var| self.layout.meaning(var).is_some());
        let is_assigned = |id: ExprId| self.effects.assigns_a_global(self.program, Piece::Expr(id));
        if !is_exposed || !later.into_iter().any(is_assigned) {
            return value;
        }
        let copy: Var = self.temporary(type_of(&[&value.form]));
        self.confine(copy, &self.range_of(&value.form) + &value.spread);
        self.store_value(copy, value);
        Value::exactly(copy)
    }

    /// Evaluates two expressions, from left to right.
    pub(super) fn values(&mut self, left: ExprId, right: ExprId) -> (Value, Value) {
        let first: Value = self.value(left);
        let first: Value = self.held(first, [right]);
        (first, self.value(right))
    }

    pub(super) fn forms(&mut self, left: ExprId, right: ExprId) -> (Linear, Linear) {
        let (left, right) = self.values(left, right);
        (self.settle(left), self.settle(right))
    }
}
