//! What each piece of a function reads directly.

use super::{
    Argument, Cond, CondId, Declarator, ExprId, ExprKind, Place, Program, StmtId, StmtKind, SymbolId,
};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    /// Without the statements inside it.
    Stmt(StmtId),
    Cond(CondId),
    Expr(ExprId),
    Symbol(SymbolId),
}

impl Piece {
    /// Appends the parts of this piece, left to right.
    pub(crate) fn parts(self, program: &Program, parts: &mut Vec<Self>) {
        let read = |place: Place| match place {
            Place::Scalar(symbol) => [Some(Self::Symbol(symbol)), None],
            Place::Element { array, index, .. } => [Some(Self::Symbol(array)), Some(Self::Expr(index))],
        };
        match self {
            Self::Stmt(id) => match program[id].kind {
                StmtKind::Declare(ref declarators) => {
                    for declarator in declarators {
                        match *declarator {
                            Declarator::Scalar { value, .. } => parts.extend(value.map(Self::Expr)),
                            Declarator::Array { size, fill, .. } => {
                                parts.push(Self::Expr(size));
                                parts.extend(fill.map(Self::Expr));
                            }
                        }
                    }
                }
                StmtKind::Assign { place, operator, value } => {
                    if operator.is_some() || matches!(place, Place::Element { .. }) {
                        parts.extend(read(place).into_iter().flatten());
                    }
                    parts.push(Self::Expr(value));
                }
                StmtKind::Evaluate(value) | StmtKind::Return(Some(value)) => parts.push(Self::Expr(value)),
                StmtKind::If { cond, .. }
                | StmtKind::Loop { cond, .. }
                | StmtKind::Assume(cond)
                | StmtKind::Assert(cond, _) => parts.push(Self::Cond(cond)),
                StmtKind::Print(ref values) => parts.extend(values.iter().copied().map(Self::Expr)),
                StmtKind::Labelled(..)
                | StmtKind::Leave(_)
                | StmtKind::Halt
                | StmtKind::PrintAll
                | StmtKind::Break
                | StmtKind::Continue
                | StmtKind::Return(None)
                | StmtKind::Skip => {}
            },
            Self::Cond(id) => match &program[id] {
                Cond::Constant(_) | Cond::Either => {}
                Cond::Compare(_, left, right) => parts.extend([Self::Expr(*left), Self::Expr(*right)]),
                Cond::ForAll { from, to, body, .. } => {
                    parts.extend([Self::Expr(*from), Self::Expr(*to), Self::Cond(*body)])
                }
                Cond::Not(inner) => parts.push(Self::Cond(*inner)),
                Cond::All(conds) | Cond::Any(conds) => parts.extend(conds.iter().copied().map(Self::Cond)),
            },
            Self::Expr(id) => match program[id].kind {
                ExprKind::Literal(_) | ExprKind::Nondet => {}
                ExprKind::Read(place) => parts.extend(read(place).into_iter().flatten()),
                ExprKind::Select(cond, a, b) => {
                    parts.extend([Self::Cond(cond), Self::Expr(a), Self::Expr(b)])
                }
                ExprKind::Wrap(operand, _)
                | ExprKind::Within(operand, ..)
                | ExprKind::Negate(operand)
                | ExprKind::Abs(operand)
                | ExprKind::Floor(operand) => {
                    parts.push(Self::Expr(operand));
                }
                ExprKind::Binary(_, left, right)
                | ExprKind::Index { index: left, length: right, .. }
                | ExprKind::Rand(left, right)
                | ExprKind::Min(left, right)
                | ExprKind::Max(left, right) => parts.extend([Self::Expr(left), Self::Expr(right)]),
                ExprKind::Len(array) => parts.push(Self::Symbol(array)),
                ExprKind::Call(_, ref arguments) => parts.extend(arguments.iter().copied().map(Self::from)),
            },
            Self::Symbol(_) => {}
        }
    }

    /// The symbols read anywhere within this piece, perhaps repeated.
    pub(crate) fn symbols(self, program: &Program) -> impl Iterator<Item = SymbolId> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Self::Symbol(symbol) => return Some(symbol),
                    piece => piece.parts(program, &mut pending),
                }
            }
        })
    }
}

impl From<Argument> for Piece {
    fn from(argument: Argument) -> Self {
        match argument {
            Argument::Value(value) => Self::Expr(value),
            Argument::Array(symbol) | Argument::Shared(symbol) => Self::Symbol(symbol),
        }
    }
}
