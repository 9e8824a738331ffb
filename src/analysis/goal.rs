//! The conditions that a check asks for, one at a time.

use crate::cfg::Layout;
use crate::linear::{Constraint, Linear};
use crate::number::Number;
use crate::program::{Cond, CondId, ExprId, ExprKind, Operator, Piece, Place, Program, SymbolId};

/// A deeper expression is taken not to be linear. Reports run on an ordinary stack.
const MAX_DEPTH: u32 = 12;

#[derive(Debug, Clone)]
pub(crate) enum Goal {
    Holds(CondId),
    AtLeast(ExprId, Number),
    AtMost(ExprId, Number),
    NonZero(ExprId),
    Below(ExprId, ExprId),
    BelowLength(ExprId, SymbolId),
}

impl Goal {
    pub(crate) fn pieces(&self) -> Vec<Piece> {
        match *self {
            Self::Holds(cond) => vec![Piece::Cond(cond)],
            Self::AtLeast(value, _) | Self::AtMost(value, _) | Self::NonZero(value) => {
                vec![Piece::Expr(value)]
            }
            Self::Below(value, limit) => vec![Piece::Expr(value), Piece::Expr(limit)],
            Self::BelowLength(index, array) => vec![Piece::Expr(index), Piece::Symbol(array)],
        }
    }

    /// The same condition on the variables of `layout`, if it is linear.
    pub(crate) fn constraint(&self, program: &Program, layout: &Layout) -> Option<Constraint> {
        let form = |value: &ExprId| layout_form(program, layout, *value);
        Some(match self {
            Self::Holds(cond) => {
                let Cond::Compare(comparison, left, right) = &program[*cond] else { return None };
                comparison.constraint(&(form(left)? - form(right)?))
            }
            Self::AtLeast(value, limit) => form(value)?.at_least(limit.clone()),
            Self::AtMost(value, limit) => form(value)?.at_most(limit.clone()),
            Self::NonZero(value) => form(value)?.differs_from(0),
            Self::Below(value, limit) => form(value)?.below(form(limit)?),
            Self::BelowLength(index, array) => form(index)?.below(layout[*array].var),
        })
    }
}

/// The value of an expression as a form over the variables of `layout`, if it is linear.
pub(crate) fn layout_form(program: &Program, layout: &Layout, value: ExprId) -> Option<Linear> {
    form_within(program, layout, value, MAX_DEPTH)
}

fn form_within(program: &Program, layout: &Layout, value: ExprId, depth: u32) -> Option<Linear> {
    let form = |operand: ExprId| form_within(program, layout, operand, depth.checked_sub(1)?);
    match program[value].kind {
        ExprKind::Literal(ref number) => Some(number.clone().into()),
        ExprKind::Read(Place::Scalar(symbol)) | ExprKind::Len(symbol) => Some(layout[symbol].var.into()),
        ExprKind::Within(operand, ..) | ExprKind::Index { index: operand, .. } => form(operand),
        ExprKind::Negate(operand) => Some(-form(operand)?),
        ExprKind::Binary(Operator::Add, left, right) => Some(form(left)? + form(right)?),
        ExprKind::Binary(Operator::Subtract, left, right) => Some(form(left)? - form(right)?),
        ExprKind::Binary(Operator::Multiply, left, right) => {
            let (left, right): (Linear, Linear) = (form(left)?, form(right)?);
            match left.as_constant() {
                Some(factor) => Some(right.times(factor)),
                None => Some(left.times(right.as_constant()?)),
            }
        }
        _ => None,
    }
}
