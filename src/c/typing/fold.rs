//! Computes constant expressions.

use crate::c::tree::{Expr, ExprKind, Operator};
use crate::c::types::Integer;

/// The value that GCC gives a constant expression. Where C demands a constant, overflow wraps around.
pub(super) fn constant(expr: &Expr) -> Option<i128> {
    if let Some(value) = expr.value() {
        return Some(value);
    }
    Some(expr.ty.integer()?.convert(exact(expr, constant)?))
}

/// Replaces an operation on constants by its result, unless a check on it fails.
pub(super) fn folded(expr: Expr) -> Expr {
    let (Some(integer), Some(value)) = (expr.ty.integer(), exact(&expr, Expr::value)) else { return expr };
    let is_signed: bool = integer.width().is_some_and(|width| width.is_signed);
    let is_undefined: bool = match &expr.kind {
        ExprKind::Convert(_) => false,
        ExprKind::Binary(Operator::ShiftLeft, ..) if is_signed => value < 0 || !integer.contains(value),
        ExprKind::Binary(Operator::Remainder, left, right) if right.value() == Some(-1) => {
            left.value().is_some_and(|left| !integer.contains(-left))
        }
        _ => is_signed && !integer.contains(value),
    };
    if is_undefined { expr } else { Expr::constant(expr.span, integer, integer.convert(value)) }
}

/// The result of the outermost operation, before it is brought into its type.
fn exact(expr: &Expr, operand: fn(&Expr) -> Option<i128>) -> Option<i128> {
    Some(match &expr.kind {
        ExprKind::Convert(inner) => operand(inner)?,
        ExprKind::Negate(inner) => operand(inner)?.checked_neg()?,
        ExprKind::Absolute(inner) => operand(inner)?.checked_abs()?,
        ExprKind::Complement(inner) => !operand(inner)?,
        ExprKind::Not(inner) => i128::from(operand(inner)? == 0),
        ExprKind::Binary(operator, left, right) => {
            binary(*operator, operand(left)?, operand(right)?, expr.ty.integer()?)?
        }
        ExprKind::Compare(comparison, left, right) => {
            i128::from(comparison.holds(operand(left)?.cmp(&operand(right)?)))
        }
        ExprKind::All(operands) | ExprKind::Any(operands) => {
            let decisive: bool = matches!(expr.kind, ExprKind::Any(_));
            for inner in operands {
                if (operand(inner)? != 0) == decisive {
                    return Some(i128::from(decisive));
                }
            }
            i128::from(!decisive)
        }
        ExprKind::Select(cond, then, otherwise) => {
            operand(if operand(cond)? != 0 { then } else { otherwise })?
        }
        _ => return None,
    })
}

fn binary(operator: Operator, left: i128, right: i128, integer: Integer) -> Option<i128> {
    let bits: i128 = integer.width().map_or(64, |width| i128::from(width.bits));
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply if integer == Integer::Mathematical => left.checked_mul(right),
        // Only unsigned operands can pass 128 bits, and then the low bits are all that matters.
        Operator::Multiply => Some(left.wrapping_mul(right)),
        Operator::Quotient => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::And => Some(left & right),
        Operator::Or => Some(left | right),
        Operator::Xor => Some(left ^ right),
        Operator::ShiftLeft | Operator::ShiftRight if !(0..bits).contains(&right) => None,
        Operator::ShiftLeft => left.checked_mul(1 << right),
        Operator::ShiftRight => Some(left >> right),
        Operator::Min => Some(left.min(right)),
        Operator::Max => Some(left.max(right)),
    }
}
