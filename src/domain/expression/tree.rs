//! Expressions, and guards that compare them.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Shl, Shr, Sub};

use crate::domain::arithmetic::Operation;
use crate::linear::{Linear, Relation, Var};
use crate::number::{Interval, Number};

/// Arithmetic that need not be linear. Build one from a variable, a constant or a [`Linear`] form, with
/// `+ - * & | ^ ! << >>` and the methods below. There is no `/`, since languages disagree on what it means.
///
/// Values are exact, and nothing wraps unless told to. The bit operators work on two's complement of
/// unbounded width; they and the wraps first truncate an operand that is not whole. An operation on a
/// state keeps only the states in which the expression is defined: no divisor is zero, and no shift count
/// is negative.
///
/// ```
/// use sparse_octagons::{Expression, Interval, Numerical, Octagon, Var};
///
/// let (x, half) = (Var::int(0), Var::int(1));
/// let mut state = Octagon::from_iter([x.at_least(1), x.at_most(9)]);
/// state.assign_expression(half, Expression::from(x).quotient(2));
/// assert_eq!(state.bounds(half), Interval::between(0, 4));
/// assert!(state.entails(half.below(x)));
/// assert_eq!(state.bounds_of((Expression::from(x) * x + 250).wrap_unsigned(16)), Interval::between(251, 331));
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Expression {
    /// Each node comes after its operands, so that no depth of nesting needs recursion.
    pub(super) nodes: Vec<Node>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Form(Linear),
    Any { range: Interval, is_integer: bool },
    Sum,
    Apply(Operation),
    Floor,
    Truncate,
}

impl Expression {
    /// Any integer in `range`, chosen anew each time that the expression is evaluated.
    pub fn any_integer(range: Interval) -> Self {
        Self { nodes: vec![Node::Any { range, is_integer: true }] }
    }

    /// Any number in `range`, chosen anew each time that the expression is evaluated.
    pub fn any_real(range: Interval) -> Self {
        Self { nodes: vec![Node::Any { range, is_integer: false }] }
    }

    fn unary(mut self, node: Node) -> Self {
        self.nodes.push(node);
        self
    }

    fn binary(mut self, node: Node, other: impl Into<Self>) -> Self {
        self.nodes.append(&mut other.into().nodes);
        self.unary(node)
    }

    /// Exact division.
    #[must_use]
    pub fn ratio(self, divisor: impl Into<Self>) -> Self {
        self.binary(Node::Apply(Operation::Ratio), divisor)
    }

    /// Division truncated toward zero: `/` on integers in C, Java and Rust.
    #[must_use]
    pub fn quotient(self, divisor: impl Into<Self>) -> Self {
        self.binary(Node::Apply(Operation::Quotient), divisor)
    }

    /// What [`Self::quotient`] leaves over, which has the sign of the dividend: `%` in C, Java and Rust.
    #[must_use]
    pub fn remainder(self, divisor: impl Into<Self>) -> Self {
        self.binary(Node::Apply(Operation::Remainder), divisor)
    }

    /// Division rounded down: `//` in Python.
    #[must_use]
    pub fn floor_quotient(self, divisor: impl Into<Self>) -> Self {
        self.binary(Node::Apply(Operation::FloorQuotient), divisor)
    }

    /// What [`Self::floor_quotient`] leaves over, which has the sign of the divisor: `%` in Python.
    #[must_use]
    pub fn modulo(self, divisor: impl Into<Self>) -> Self {
        self.binary(Node::Apply(Operation::Modulo), divisor)
    }

    /// The largest integer that is not greater.
    #[must_use]
    pub fn floor(self) -> Self {
        self.unary(Node::Floor)
    }

    /// The smallest integer that is not less.
    #[must_use]
    pub fn ceil(self) -> Self {
        -(-self).floor()
    }

    /// The value without its fraction: a cast to an integer in C.
    #[must_use]
    pub fn truncate(self) -> Self {
        self.unary(Node::Truncate)
    }

    /// The value wrapped around into a signed integer of `bits` bits. A value that is known to fit keeps
    /// all its relations.
    #[must_use]
    pub fn wrap_signed(self, bits: u8) -> Self {
        self.binary(Node::Apply(Operation::Wrap { bits, is_signed: true }), 0)
    }

    /// Like [`Self::wrap_signed`], into an unsigned integer.
    #[must_use]
    pub fn wrap_unsigned(self, bits: u8) -> Self {
        self.binary(Node::Apply(Operation::Wrap { bits, is_signed: false }), 0)
    }

    /// `self <= other`
    pub fn at_most(self, other: impl Into<Self>) -> Guard {
        Guard::new(self - other, Relation::AtMost)
    }

    /// `self < other`
    pub fn below(self, other: impl Into<Self>) -> Guard {
        Guard::new(self - other, Relation::Below)
    }

    /// `self >= other`
    pub fn at_least(self, other: impl Into<Self>) -> Guard {
        !self.below(other)
    }

    /// `self > other`
    pub fn above(self, other: impl Into<Self>) -> Guard {
        !self.at_most(other)
    }

    /// `self == other`
    pub fn equals(self, other: impl Into<Self>) -> Guard {
        Guard::new(self - other, Relation::Equal)
    }

    /// `self != other`
    pub fn differs_from(self, other: impl Into<Self>) -> Guard {
        !self.equals(other)
    }

    /// `self` is a whole multiple of `modulus`.
    pub fn multiple_of(self, modulus: impl Into<Number>) -> Guard {
        Guard::new(self, Relation::MultipleOf(modulus.into()))
    }

    pub(in crate::domain) fn vars(&self) -> Vec<Var> {
        let mut vars: Vec<Var> = Vec::new();
        for node in &self.nodes {
            if let Node::Form(form) = node {
                vars.extend(form.vars());
            }
        }
        vars
    }
}

impl<T: Into<Linear>> From<T> for Expression {
    fn from(form: T) -> Self {
        Self { nodes: vec![Node::Form(form.into())] }
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident: $node:expr),*) => {$(
        impl<T: Into<Expression>> $operator<T> for Expression {
            type Output = Expression;
            fn $method(self, other: T) -> Expression {
                self.binary($node, other)
            }
        }
    )*};
}
operators!(
    Add add: Node::Sum,
    Mul mul: Node::Apply(Operation::Product),
    BitAnd bitand: Node::Apply(Operation::And),
    BitOr bitor: Node::Apply(Operation::Or),
    BitXor bitxor: Node::Apply(Operation::Xor),
    Shl shl: Node::Apply(Operation::ShiftLeft),
    Shr shr: Node::Apply(Operation::ShiftRight)
);

impl<T: Into<Expression>> Sub<T> for Expression {
    type Output = Expression;
    fn sub(self, other: T) -> Expression {
        self + -other.into()
    }
}

impl Neg for Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        self * -1
    }
}

/// Flips every bit.
impl Not for Expression {
    type Output = Expression;
    fn not(self) -> Expression {
        self ^ -1
    }
}

/// A comparison of expressions, made by a method such as [`Expression::at_most`]. `!` gives its opposite.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Guard {
    /// What is compared with zero.
    pub(in crate::domain) expression: Expression,
    pub(super) relation: Relation,
    pub(super) is_negated: bool,
}

impl Guard {
    fn new(expression: Expression, relation: Relation) -> Self {
        Self { expression, relation, is_negated: false }
    }
}

impl Not for Guard {
    type Output = Guard;
    fn not(self) -> Guard {
        Guard { is_negated: !self.is_negated, ..self }
    }
}
