//! Operators, with their promotions and conversions.

use lang_c::ast::{self, BinaryOperator as Binary, UnaryOperator as Unary};

use super::Typing;
use super::fold::folded;
use super::operands::{Written, target};
use crate::c::refusal::{Outcome, invalid, refused};
use crate::c::tree::{Assignment, Block, Expr, ExprKind, Operator, Place, PlaceKind};
use crate::c::types::{Integer, Kind, Type};
use crate::program::{Comparison, Span};

/// Converts an integer.
pub(super) fn cast(expr: Expr, to: Integer) -> Expr {
    if expr.ty.integer() == Some(to) {
        return expr;
    }
    folded(Expr::new(expr.span, to, ExprKind::Convert(Box::new(expr))))
}

fn integer_of(expr: &Expr) -> Integer {
    expr.ty.integer().expect("the caller has checked that the operand is an integer")
}

fn promoted(expr: Expr) -> Expr {
    let to: Integer = integer_of(&expr).promoted();
    cast(expr, to)
}

/// An operation on two integers.
pub(super) fn arithmetic(span: Span, operator: Operator, left: Expr, right: Expr) -> Expr {
    let is_shift: bool = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
    let common: Integer = integer_of(&left).common(if is_shift { Integer::INT } else { integer_of(&right) });
    let right: Expr = if is_shift { right } else { cast(right, common) };
    folded(Expr::new(span, common, ExprKind::Binary(operator, Box::new(cast(left, common)), Box::new(right))))
}

/// A comparison of two integers.
pub(super) fn comparison(span: Span, comparison: Comparison, left: Expr, right: Expr) -> Expr {
    let common: Integer = integer_of(&left).common(integer_of(&right));
    let kind = ExprKind::Compare(comparison, Box::new(cast(left, common)), Box::new(cast(right, common)));
    folded(Expr::new(span, Integer::INT, kind))
}

pub(super) fn advance(span: Span, pointer: Expr, elements: Expr) -> Expr {
    if elements.value() == Some(0) {
        return pointer;
    }
    Expr::new(span, pointer.ty.clone(), ExprKind::Advance(Box::new(pointer), Box::new(elements)))
}

/// `&&` if `is_conjunction`, and `||` otherwise. A chain of one of them is one node.
pub(super) fn connective(span: Span, is_conjunction: bool, left: Expr, right: Expr) -> Expr {
    let mut operands: Vec<Expr> = match left.kind {
        ExprKind::All(operands) if is_conjunction => operands,
        ExprKind::Any(operands) if !is_conjunction => operands,
        _ => vec![left],
    };
    operands.push(right);
    let kind: ExprKind = if is_conjunction { ExprKind::All(operands) } else { ExprKind::Any(operands) };
    folded(Expr::new(span, Integer::INT, kind))
}

/// What a binary operator does.
pub(super) enum Action {
    Compute(Operator),
    Compare(Comparison),
    Connect { is_conjunction: bool },
    Assign(Option<Operator>),
    Index,
}

pub(super) fn action(written: &Binary) -> Action {
    match written {
        Binary::Index => Action::Index,
        Binary::Multiply => Action::Compute(Operator::Multiply),
        Binary::Divide => Action::Compute(Operator::Quotient),
        Binary::Modulo => Action::Compute(Operator::Remainder),
        Binary::Plus => Action::Compute(Operator::Add),
        Binary::Minus => Action::Compute(Operator::Subtract),
        Binary::ShiftLeft => Action::Compute(Operator::ShiftLeft),
        Binary::ShiftRight => Action::Compute(Operator::ShiftRight),
        Binary::BitwiseAnd => Action::Compute(Operator::And),
        Binary::BitwiseXor => Action::Compute(Operator::Xor),
        Binary::BitwiseOr => Action::Compute(Operator::Or),
        Binary::Less => Action::Compare(Comparison::Lt),
        Binary::Greater => Action::Compare(Comparison::Gt),
        Binary::LessOrEqual => Action::Compare(Comparison::Le),
        Binary::GreaterOrEqual => Action::Compare(Comparison::Ge),
        Binary::Equals => Action::Compare(Comparison::Eq),
        Binary::NotEquals => Action::Compare(Comparison::Ne),
        Binary::LogicalAnd => Action::Connect { is_conjunction: true },
        Binary::LogicalOr => Action::Connect { is_conjunction: false },
        Binary::Assign => Action::Assign(None),
        Binary::AssignMultiply => Action::Assign(Some(Operator::Multiply)),
        Binary::AssignDivide => Action::Assign(Some(Operator::Quotient)),
        Binary::AssignModulo => Action::Assign(Some(Operator::Remainder)),
        Binary::AssignPlus => Action::Assign(Some(Operator::Add)),
        Binary::AssignMinus => Action::Assign(Some(Operator::Subtract)),
        Binary::AssignShiftLeft => Action::Assign(Some(Operator::ShiftLeft)),
        Binary::AssignShiftRight => Action::Assign(Some(Operator::ShiftRight)),
        Binary::AssignBitwiseAnd => Action::Assign(Some(Operator::And)),
        Binary::AssignBitwiseXor => Action::Assign(Some(Operator::Xor)),
        Binary::AssignBitwiseOr => Action::Assign(Some(Operator::Or)),
    }
}

impl<'u> Typing<'u> {
    pub(super) fn unary(&mut self, span: Span, written: &'u ast::UnaryOperatorExpression) -> Outcome<Expr> {
        let operand = &*written.operand;
        let (operator, form) = match written.operator.node {
            Unary::PreIncrement => (Operator::Add, Assignment::Compound),
            Unary::PreDecrement => (Operator::Subtract, Assignment::Compound),
            Unary::PostIncrement => (Operator::Add, Assignment::Postfix),
            Unary::PostDecrement => (Operator::Subtract, Assignment::Postfix),
            Unary::Address => {
                let place: Place = self.place(operand)?;
                return self.address(span, place);
            }
            Unary::Indirection => return Ok(target(span, self.value(operand)?)?.read()),
            Unary::Plus => return Ok(promoted(self.integer(operand)?)),
            Unary::Minus | Unary::Complement => {
                let operand: Box<Expr> = Box::new(promoted(self.integer(operand)?));
                let ty: Type = operand.ty.clone();
                let is_minus: bool = written.operator.node == Unary::Minus;
                let kind = if is_minus { ExprKind::Negate(operand) } else { ExprKind::Complement(operand) };
                return Ok(folded(Expr::new(span, ty, kind)));
            }
            Unary::Negate => {
                let kind = ExprKind::Not(Box::new(self.condition(operand)?));
                return Ok(folded(Expr::new(span, Integer::INT, kind)));
            }
        };
        let place: Place = self.assignable(operand)?;

        self.compound(span, span.start, place, operator, Expr::constant(span, Integer::INT, 1), form)
    }

    pub(super) fn binary(&mut self, span: Span, written: &'u ast::BinaryOperatorExpression) -> Outcome<Expr> {
        let position: u32 = self.span(&written.operator).start;
        match action(&written.operator.node) {
            Action::Index => {
                let (left, right) = (self.expression(&written.lhs)?, self.expression(&written.rhs)?);
                self.subscript(span, left, right)
            }
            Action::Compute(operator) => {
                let (left, right) = (self.value(&written.lhs)?, self.value(&written.rhs)?);
                Ok(Expr { position, ..self.compute(span, operator, left, right)? })
            }
            Action::Compare(relation) => {
                let (left, right) = (self.condition(&written.lhs)?, self.condition(&written.rhs)?);
                self.compare(span, relation, left, right)
            }
            Action::Connect { is_conjunction } => {
                let (left, right) = (self.condition(&written.lhs)?, self.condition(&written.rhs)?);
                Ok(connective(span, is_conjunction, left, right))
            }
            Action::Assign(operator) => {
                let (place, value) = (self.assignable(&written.lhs)?, self.value(&written.rhs)?);
                match operator {
                    Some(operator) => {
                        self.compound(span, position, place, operator, value, Assignment::Compound)
                    }
                    None => {
                        let value: Expr = self.convert(value, &place.ty)?;
                        Ok(place.assign(value))
                    }
                }
            }
        }
    }

    fn assignable(&mut self, written: &'u Written) -> Outcome<Place> {
        let place: Place = self.place(written)?;
        match place.ty.kind {
            Kind::Refused(construct, _) => Err(refused(place.span, construct)),
            Kind::Array(..) => Err(invalid(place.span, "an array cannot be assigned")),
            _ => Ok(place),
        }
    }

    fn compound(
        &mut self,
        span: Span,
        position: u32,
        place: Place,
        operator: Operator,
        operand: Expr,
        form: Assignment,
    ) -> Outcome<Expr> {
        let ty: Type = place.ty.unqualified();
        let value: Expr =
            self.compute(span, operator, Expr::new(place.span, ty.clone(), ExprKind::Current), operand)?;
        let value: Box<Expr> = Box::new(self.convert(Expr { position, ..value }, &ty)?);
        Ok(Expr::new(span, ty, ExprKind::Assign { place: Box::new(place), value, form }))
    }

    pub(super) fn subscript(&mut self, span: Span, left: Expr, right: Expr) -> Outcome<Expr> {
        let (base, index) = if left.ty.integer().is_some() { (right, left) } else { (left, right) };
        for operand in [&base, &index] {
            if let Kind::Refused(construct, _) = operand.ty.kind {
                return Err(refused(operand.span, construct));
            }
        }
        if index.ty.integer().is_none() {
            return Err(invalid(index.span, "an index must be an integer"));
        }
        match (&base.ty.kind, base.kind) {
            (Kind::Array(element, _), ExprKind::Read(array)) => {
                Ok(Place { span, ty: Type::clone(element), kind: PlaceKind::Element(array, Box::new(index)) }
                    .read())
            }
            (_, kind) => Ok(target(span, advance(span, Expr { kind, ..base }, index))?.read()),
        }
    }

    pub(super) fn compute(
        &mut self,
        span: Span,
        operator: Operator,
        left: Expr,
        right: Expr,
    ) -> Outcome<Expr> {
        if [&left, &right].iter().any(|operand| operand.ty.pointee().is_some_and(Type::is_void)) {
            return Err(refused(span, "arithmetic on a `void` pointer"));
        }
        Ok(match (operator, &left.ty.kind, &right.ty.kind) {
            (_, Kind::Integer(_), Kind::Integer(_)) => arithmetic(span, operator, left, right),
            (Operator::Add, Kind::Pointer(_), Kind::Integer(_)) => advance(span, left, right),
            (Operator::Add, Kind::Integer(_), Kind::Pointer(_)) => {
                let mut block = Block::new();
                let elements: Expr = self.saved(left, &mut block);
                advance(span, right, elements).after(block)
            }
            (Operator::Subtract, Kind::Pointer(_), Kind::Integer(_)) => {
                let back = ExprKind::Negate(Box::new(cast(right, Integer::Mathematical)));
                advance(span, left, folded(Expr::new(span, Integer::Mathematical, back)))
            }
            (Operator::Subtract, Kind::Pointer(_), Kind::Pointer(_)) => {
                let right: Expr = self.convert(right, &left.ty)?;
                let difference = Integer::signed(self.tree.types.word_bits());
                Expr::new(span, difference, ExprKind::Distance(Box::new(left), Box::new(right)))
            }
            _ => return Err(invalid(span, "this operator cannot take operands of these types")),
        })
    }

    pub(super) fn compare(
        &mut self,
        span: Span,
        relation: Comparison,
        left: Expr,
        right: Expr,
    ) -> Outcome<Expr> {
        if !left.ty.is_pointer() && !right.ty.is_pointer() {
            return Ok(comparison(span, relation, left, right));
        }
        let ty: Type = if left.ty.is_pointer() { left.ty.clone() } else { right.ty.clone() };
        let (left, right) = (Box::new(self.convert(left, &ty)?), Box::new(self.convert(right, &ty)?));
        Ok(Expr::new(span, Integer::INT, ExprKind::Compare(relation, left, right)))
    }

    pub(super) fn conditional(
        &mut self,
        span: Span,
        written: &'u ast::ConditionalExpression,
    ) -> Outcome<Expr> {
        let cond: Expr = self.condition(&written.condition)?;
        let (then, otherwise) =
            (self.value(&written.then_expression)?, self.value(&written.else_expression)?);
        self.select(span, cond, then, otherwise)
    }

    pub(super) fn select(&mut self, span: Span, cond: Expr, then: Expr, otherwise: Expr) -> Outcome<Expr> {
        let ty: Type = match (&then.ty.kind, &otherwise.ty.kind) {
            (Kind::Integer(left), Kind::Integer(right)) => left.common(*right).into(),
            (Kind::Void, _) | (_, Kind::Void) => Type::VOID,
            (Kind::Integer(_), _) => otherwise.ty.clone(),
            (Kind::Pointer(_), Kind::Pointer(_)) if then.value().is_some() => otherwise.ty.clone(),
            _ => then.ty.clone(),
        };
        let (then, otherwise) = (Box::new(self.convert(then, &ty)?), Box::new(self.convert(otherwise, &ty)?));
        Ok(folded(Expr::new(span, ty, ExprKind::Select(Box::new(cond), then, otherwise))))
    }
}
