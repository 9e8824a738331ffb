//! Statements, expressions and conditions. Evaluation goes from left to right.

use super::comparison::Comparison;
use super::ids::{CheckId, CondId, ExprId, FunctionId, Label, PointId, StmtId, SymbolId};
use super::span::Span;
use super::symbol::{Type, Width};
use crate::number::Number;

/// Bare blocks and empty statements are flattened away.
pub(crate) type Block = Vec<StmtId>;

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) span: Span,
    /// `None` for the first and third parts of a `for` header, and for what the front end made up.
    pub(crate) point: Option<PointId>,
    pub(crate) kind: StmtKind,
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    /// Also `havoc x;`, which means the same as a declaration without a value.
    Declare(Vec<Declarator>),
    /// With an operator, the place is located and read before `value` is evaluated.
    /// `x++` is `x += 1`.
    Assign {
        place: Place,
        operator: Option<Operator>,
        value: ExprId,
    },
    /// A call, built-in or not, whose result is dropped.
    Evaluate(ExprId),
    /// `else if` is an `otherwise` of one statement.
    If {
        cond: CondId,
        then: Block,
        otherwise: Block,
    },
    /// `while` and `for`. A missing condition is `true`, and `continue` goes to `step`. No jump leaves
    /// `init` or `step`.
    Loop {
        head: PointId,
        init: Option<StmtId>,
        /// Assertions without points, which run at the head before each test of the condition.
        invariants: Block,
        cond: CondId,
        step: Option<StmtId>,
        body: Block,
    },
    /// A block that [`Self::Leave`] can end early.
    Labelled(Label, Block),
    /// Goes to the end of the block around it that has this label, out of any loops in between.
    Leave(Label),
    Assume(CondId),
    /// The check may be of any kind.
    Assert(CondId, CheckId),
    Break,
    Continue,
    /// Without a value, a function that has a result type returns an arbitrary one.
    Return(Option<ExprId>),
    /// Ends the run, without reaching the exit of the top level.
    Halt,
    /// Evaluates the expressions, to show their values.
    Print(Vec<ExprId>),
    /// Shows every variable.
    PrintAll,
    Skip,
}

#[derive(Debug)]
pub(crate) enum Declarator {
    Scalar {
        symbol: SymbolId,
        value: Option<ExprId>,
    },
    /// Binds the name to a new array; one that it named before is left as it was.
    Array {
        symbol: SymbolId,
        size: ExprId,
        /// Without a check, a negative size discards the run.
        check: Option<CheckId>,
        /// The value of every element; without one they are arbitrary.
        fill: Option<ExprId>,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Scalar(SymbolId),
    /// Without a check, an index outside the array discards the run. That is for an index that other
    /// checks have already put inside.
    Element {
        array: SymbolId,
        index: ExprId,
        check: Option<CheckId>,
    },
}

/// An `int` stands wherever a `real` is wanted; there is no conversion node.
#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) span: Span,
    pub(crate) ty: Type,
    pub(crate) kind: ExprKind,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Number),
    Read(Place),
    Negate(ExprId),
    Binary(Operator, ExprId, ExprId),
    Nondet,
    Rand(ExprId, ExprId),
    Abs(ExprId),
    Min(ExprId, ExprId),
    Max(ExprId, ExprId),
    Floor(ExprId),
    Len(SymbolId),
    /// `cond ? a : b`, which evaluates only one of the two.
    Select(CondId, ExprId, ExprId),
    /// The integer, wrapped around into the range.
    Wrap(ExprId, Width),
    /// The integer itself. The check fails if it is outside the range.
    Within(ExprId, Width, CheckId),
    /// The index itself. The check fails unless `0 <= index < length`.
    Index {
        index: ExprId,
        length: ExprId,
        check: CheckId,
    },
    /// A function without a result is only ever called directly under [`StmtKind::Evaluate`].
    Call(FunctionId, Vec<Argument>),
}

/// A division has no check when its divisor is a non-zero literal.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    /// `/` on two integers, which truncates toward zero.
    Quotient(Option<CheckId>),
    Remainder(Option<CheckId>),
    /// `/` with a real operand, which is exact.
    Divide(Option<CheckId>),
    /// The bit operators work on two's complement of unbounded width.
    And,
    Or,
    Xor,
    /// Multiplies by a power of two. The check fails on a negative count; without one, the count is
    /// never negative.
    ShiftLeft(Option<CheckId>),
    /// Divides by a power of two and rounds down. The check is that of `ShiftLeft`.
    ShiftRight(Option<CheckId>),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Argument {
    Value(ExprId),
    /// The callee works on the same elements.
    Array(SymbolId),
    /// A global that the callee may assign, or declare anew if it is an array. It is read after the other
    /// arguments are evaluated, and on return the symbol has what the parameter then has.
    Shared(SymbolId),
}

#[derive(Debug)]
pub(crate) enum Cond {
    Constant(bool),
    /// `*`
    Either,
    /// A number used as a condition is compared with a literal zero.
    Compare(Comparison, ExprId, ExprId),
    Not(CondId),
    /// `&&` of two or more, left to right.
    All(Vec<CondId>),
    /// `||` of two or more, left to right.
    Any(Vec<CondId>),
    /// Evaluates both ends once, then `body` with `index` at `from`, `from + 1`, ... below `to`, until it
    /// is false. Nothing else uses `index`, and `body` makes no call and no choice.
    ForAll {
        index: SymbolId,
        from: ExprId,
        to: ExprId,
        body: CondId,
    },
}
