//! Numbers and conditions, which the grammar does not tell apart.

use num_bigint::BigInt;

use super::{Checked, Checker};
use crate::number::Number;
use crate::program::*;
use crate::syntax::tree::{self, Arithmetic, ExprKind as Written, Id, Name};

pub(super) const STAND_IN: (Type, ExprKind) = (Type::Int, ExprKind::Nondet);

impl Checker<'_> {
    /// A number that must fit `wanted`; `why` explains the error if that is `int` and it does not.
    pub(super) fn value(&mut self, expr: Id<tree::Expr>, wanted: Type, why: &str) -> Checked<ExprId> {
        let value = self.number(expr)?;
        if (wanted, self.program[value].ty) == (Type::Int, Type::Real) {
            let span = self.tree.exprs[expr].span;
            self.errors.add(|| {
                Diagnostic::error("expected an `int`, found a `real`")
                    .with_label(span, format!("this is a `real`, but {why}"))
                    .with_help(Some("`floor(e)` rounds a `real` down to an `int`"))
            });
            self.program.exprs[value.index()].ty = Type::Int;
        }
        Ok(value)
    }

    pub(super) fn number(&mut self, expr: Id<tree::Expr>) -> Checked<ExprId> {
        let tree::Expr { span, kind } = self.tree.exprs[expr];
        let (ty, kind) = match kind {
            Written::Literal => {
                let (ty, value) = literal(&self.tree.text[span.range()]);
                (ty, ExprKind::Literal(value))
            }
            Written::One => (Type::Int, ExprKind::Literal(Number::ONE)),
            Written::Read(place) => {
                let (place, ty) = self.place(place, span.start)?;
                (ty, ExprKind::Read(place))
            }
            Written::Call(..) => return self.used_call(expr),
            Written::Parentheses(inner) | Written::Plus(inner) => {
                return self.nested(span, |this| this.number(inner));
            }
            Written::Negate(inner) => {
                let inner = self.nested(span, |this| this.number(inner))?;
                (self.program[inner].ty, ExprKind::Negate(inner))
            }
            Written::Complement(inner) => {
                let inner: ExprId =
                    self.nested(span, |this| this.value(inner, Type::Int, "`~` takes an integer"))?;
                (Type::Int, ExprKind::Binary(Operator::Subtract, self.add_integer(span, -1), inner))
            }
            Written::Select(cond, then, otherwise) => {
                let cond: CondId = self.nested(span, |this| this.condition(cond))?;
                let (then, otherwise) = self.operands(span, then, otherwise)?;
                (
                    wider(self.program[then].ty, self.program[otherwise].ty),
                    ExprKind::Select(cond, then, otherwise),
                )
            }
            Written::Braces(_) => unreachable!("braces occur only in initialisers, which take them apart"),
            Written::Binary(operator, left, right) => {
                let (left, right) = self.operands(span, left, right)?;
                let (operator, ty) = self.operator(operator, self.program[left].ty, right, span.end);
                (ty, ExprKind::Binary(operator, left, right))
            }
            Written::Truth(_)
            | Written::Either
            | Written::Not(_)
            | Written::Compare(..)
            | Written::ForAll(_)
            | Written::Logic(..) => {
                self.condition_as_number(span, kind);
                self.condition(expr)?;
                STAND_IN
            }
        };
        Ok(self.add_expr(span, ty, kind))
    }

    fn condition_as_number(&mut self, span: Span, kind: Written) {
        let help = match kind {
            Written::Truth(_) => "write `1` for true and `0` for false",
            Written::Not(_) => "`!` binds tightly: to negate a comparison, write `!(a < b)`",
            _ => "to store a condition, write `c ? 1 : 0`",
        };
        self.errors.add(|| {
            Diagnostic::error("expected a number, found a condition")
                .with_label(span, "")
                .with_help(Some(help))
        });
    }

    pub(super) fn operands(
        &mut self,
        span: Span,
        left: Id<tree::Expr>,
        right: Id<tree::Expr>,
    ) -> Checked<(ExprId, ExprId)> {
        self.nested(span, |this| Ok((this.number(left)?, this.number(right)?)))
    }

    /// The operator and the type of its result. The right operand, as written, stops at `end`.
    pub(super) fn operator(
        &mut self,
        operator: tree::Operator,
        left: Type,
        right: ExprId,
        end: u32,
    ) -> (Operator, Type) {
        let span = Span { start: operator.at, end };
        let ty = wider(left, self.program[right].ty);
        let operator = match (operator.kind, ty) {
            (Arithmetic::Add, _) => Operator::Add,
            (Arithmetic::Subtract, _) => Operator::Subtract,
            (Arithmetic::Multiply, _) => Operator::Multiply,
            (Arithmetic::Divide, Type::Int) => Operator::Quotient(self.division_check(span, right)),
            (Arithmetic::Divide, Type::Real) => Operator::Divide(self.division_check(span, right)),
            (Arithmetic::Remainder, Type::Int) => Operator::Remainder(self.division_check(span, right)),
            (Arithmetic::And, Type::Int) => Operator::And,
            (Arithmetic::Or, Type::Int) => Operator::Or,
            (Arithmetic::Xor, Type::Int) => Operator::Xor,
            (Arithmetic::ShiftLeft, Type::Int) => Operator::ShiftLeft(self.shift_check(span, right)),
            (Arithmetic::ShiftRight, Type::Int) => Operator::ShiftRight(self.shift_check(span, right)),
            (kind, Type::Real) => {
                let name: &str = if matches!(kind, Arithmetic::Remainder) { "`%`" } else { "a bit operator" };
                self.error(span, &format!("{name} needs two integers, but an operand is a `real`"), None);
                return (Operator::Add, Type::Int);
            }
        };
        (operator, ty)
    }

    fn shift_check(&mut self, span: Span, count: ExprId) -> Option<CheckId> {
        match self.program[count].kind {
            ExprKind::Literal(_) => None,
            _ => Some(self.add_check(CheckKind::Overflow, span)),
        }
    }

    fn division_check(&mut self, span: Span, divisor: ExprId) -> Option<CheckId> {
        match &self.program[divisor].kind {
            ExprKind::Literal(number) if !number.is_zero() => None,
            _ => Some(self.add_check(CheckKind::Division, span)),
        }
    }

    pub(super) fn place(&mut self, place: tree::Place, start: u32) -> Checked<(Place, Type)> {
        let name = Name { id: place.name, at: start };
        match &self.tree.arguments[place.indices] {
            [] => {
                let variable = self.scalar(name);
                Ok((Place::Scalar(variable.symbol), variable.ty))
            }
            indices => self.element(name, indices),
        }
    }
}

pub(super) fn wider(left: Type, right: Type) -> Type {
    if left == right { left } else { Type::Real }
}

pub(super) fn literal(text: &str) -> (Type, Number) {
    const WELL_FORMED: &str = "the lexer passes only well-formed literals of limited size";
    if let [b'0', b'x' | b'X', digits @ ..] = text.as_bytes() {
        return (Type::Int, BigInt::parse_bytes(digits, 16).expect(WELL_FORMED).into());
    }
    let Some((mantissa, exponent)) = text.split_once(['e', 'E']) else {
        return (if text.contains('.') { Type::Real } else { Type::Int }, text.parse().expect(WELL_FORMED));
    };
    let mantissa: Number = mantissa.parse().expect(WELL_FORMED);
    let exponent: i32 = exponent.parse().expect(WELL_FORMED);
    let scale: Number = BigInt::from(10).pow(exponent.unsigned_abs()).into();
    (Type::Real, if exponent < 0 { mantissa.over(&scale) } else { mantissa * scale })
}
