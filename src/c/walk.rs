//! Visits every piece of a routine, in source order.

use super::tree::{Content, Expr, ExprKind, Place, PlaceKind, Stmt, StmtKind};

#[derive(Clone, Copy)]
pub(super) enum Piece<'t> {
    Stmt(&'t Stmt),
    Expr(&'t Expr),
    Place(&'t Place),
}

impl<'t> Piece<'t> {
    /// Calls `visit` on this piece and on all within it, telling it whether a loop repeats the piece.
    pub(super) fn walk(self, is_in_loop: bool, visit: &mut impl FnMut(Piece<'t>, bool)) {
        let mut pending: Vec<(Self, bool)> = vec![(self, is_in_loop)];
        let mut parts: Vec<Self> = Vec::new();
        while let Some((piece, is_in_loop)) = pending.pop() {
            visit(piece, is_in_loop);
            piece.parts(&mut parts);
            let is_loop: bool = matches!(piece, Self::Stmt(Stmt { kind: StmtKind::Loop(_), .. }));
            pending.extend(parts.drain(..).rev().map(|part| (part, is_in_loop || is_loop)));
        }
    }

    fn parts(self, parts: &mut Vec<Self>) {
        match self {
            Self::Stmt(stmt) => Self::statement_parts(stmt, parts),
            Self::Expr(expr) => Self::expression_parts(expr, parts),
            Self::Place(place) => match &place.kind {
                PlaceKind::Variable(_) => {}
                PlaceKind::Field(whole, _) => parts.push(Self::Place(whole)),
                PlaceKind::Element(array, index) => parts.extend([Self::Place(array), Self::Expr(index)]),
                PlaceKind::Target(pointer) => parts.push(Self::Expr(pointer)),
                PlaceKind::After(block, place) => {
                    parts.extend(block.iter().map(Self::Stmt));
                    parts.push(Self::Place(place));
                }
            },
        }
    }

    fn statement_parts(stmt: &'t Stmt, parts: &mut Vec<Self>) {
        match &stmt.kind {
            StmtKind::Declare(declaration) => {
                parts.extend(declaration.length.iter().map(Self::Expr));
                if let Content::Value(value) = &declaration.content {
                    parts.push(Self::Expr(value));
                }
            }
            StmtKind::Measure(_, expr) | StmtKind::Evaluate(expr) | StmtKind::Return(Some(expr)) => {
                parts.push(Self::Expr(expr));
            }
            StmtKind::If(cond, then, otherwise) => {
                parts.push(Self::Expr(cond));
                parts.extend(then.iter().chain(otherwise).map(Self::Stmt));
            }
            StmtKind::Loop(repeated) => {
                parts.extend(repeated.init.iter().map(Self::Stmt));
                parts.extend(repeated.invariants.iter().map(Self::Expr));
                parts.push(Self::Expr(&repeated.cond));
                parts.extend(repeated.step.iter().map(Self::Expr));
                parts.extend(repeated.body.iter().map(Self::Stmt));
            }
            StmtKind::Label { .. } | StmtKind::Goto { .. } | StmtKind::Return(None) => {}
        }
    }

    fn expression_parts(expr: &'t Expr, parts: &mut Vec<Self>) {
        match &expr.kind {
            ExprKind::Constant(_)
            | ExprKind::Count(_)
            | ExprKind::Current
            | ExprKind::Input { .. }
            | ExprKind::Halt => {}
            ExprKind::Read(place) | ExprKind::Address(place) => parts.push(Self::Place(place)),
            ExprKind::Convert(operand)
            | ExprKind::Negate(operand)
            | ExprKind::Complement(operand)
            | ExprKind::Absolute(operand)
            | ExprKind::Not(operand)
            | ExprKind::Allocate { bytes: operand, .. }
            | ExprKind::Scramble(operand)
            | ExprKind::Assert(operand)
            | ExprKind::Hint(operand, _)
            | ExprKind::Assume(operand) => parts.push(Self::Expr(operand)),
            ExprKind::Binary(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::Advance(left, right)
            | ExprKind::Distance(left, right) => parts.extend([Self::Expr(left), Self::Expr(right)]),
            ExprKind::All(operands) | ExprKind::Any(operands) | ExprKind::Call(_, operands) => {
                parts.extend(operands.iter().map(Self::Expr));
            }
            ExprKind::ForAll(_, operands) => parts.extend(operands.iter().map(Self::Expr)),
            ExprKind::Select(cond, then, otherwise) => {
                parts.extend([Self::Expr(cond), Self::Expr(then), Self::Expr(otherwise)]);
            }
            ExprKind::Assign { place, value, .. } => parts.extend([Self::Place(place), Self::Expr(value)]),
            ExprKind::After(block, value) => {
                parts.extend(block.iter().map(Self::Stmt));
                parts.push(Self::Expr(value));
            }
        }
    }
}
