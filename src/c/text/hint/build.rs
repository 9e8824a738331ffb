//! Short ways to make the nodes of an expression.

use lang_c::ast::{
    BinaryOperator, BinaryOperatorExpression, CallExpression, Constant, Expression, Identifier,
    UnaryOperator, UnaryOperatorExpression,
};
use lang_c::span::{Node, Span};

use crate::c::text::literal;

pub(super) type Term = Node<Expression>;

pub(super) fn stretch(one: Span, other: Span) -> Span {
    Span::span(one.start.min(other.start), one.end.max(other.end))
}

pub(super) fn identifier(name: &str, span: Span) -> Node<Identifier> {
    Node::new(Identifier { name: name.to_owned() }, span)
}

pub(super) fn variable(name: Node<Identifier>) -> Term {
    let span: Span = name.span;
    Node::new(Expression::Identifier(Box::new(name)), span)
}

pub(super) fn constant(constant: Constant, span: Span) -> Term {
    Node::new(Expression::Constant(Box::new(Node::new(constant, span))), span)
}

pub(super) fn number(digits: &str, span: Span) -> Term {
    constant(Constant::Integer(literal::integer(digits).expect("the caller has checked the digits")), span)
}

pub(super) fn unary(operator: Node<UnaryOperator>, operand: Term) -> Term {
    let span: Span = stretch(operator.span, operand.span);
    let node: UnaryOperatorExpression = UnaryOperatorExpression { operator, operand: Box::new(operand) };
    Node::new(Expression::UnaryOperator(Box::new(Node::new(node, span))), span)
}

pub(super) fn not(operand: Term) -> Term {
    unary(Node::new(UnaryOperator::Negate, operand.span), operand)
}

pub(super) fn binary(operator: Node<BinaryOperator>, left: Term, right: Term) -> Term {
    let span: Span = stretch(left.span, right.span);
    let node = BinaryOperatorExpression { operator, lhs: Box::new(left), rhs: Box::new(right) };
    Node::new(Expression::BinaryOperator(Box::new(Node::new(node, span))), span)
}

/// With an operator that the user did not write.
pub(super) fn made_binary(operator: BinaryOperator, left: Term, right: Term) -> Term {
    binary(Node::new(operator, right.span), left, right)
}

pub(super) fn call(name: &str, arguments: Vec<Term>, span: Span) -> Term {
    let node: CallExpression =
        CallExpression { callee: Box::new(variable(identifier(name, span))), arguments };
    Node::new(Expression::Call(Box::new(Node::new(node, span))), span)
}
