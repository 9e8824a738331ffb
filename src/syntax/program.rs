//! A program whose names are resolved and whose types are right: what every later stage reads.
//!
//! Nodes live in flat tables and refer to each other by id, so that no depth of nesting makes
//! dropping a program recursive.

use std::ops::Index;

use crate::number::Number;

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident => $owner:ident.$table:ident: $item:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $id(pub(crate) u32);

        impl $id {
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for $owner {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

ids! {
    FunctionId => Program.functions: Function;
    StmtId => Program.stmts: Stmt;
    ExprId => Program.exprs: Expr;
    CondId => Program.conds: Cond;
    PointId => Program.points: PointSite;
    CheckId => Program.checks: CheckSite;
    /// Local to a function. Parameters come first, then the other names as they first appear.
    SymbolId => Function.symbols: Symbol;
}

impl FunctionId {
    /// The top-level statements, which are held as a function without a name.
    pub(crate) const TOP_LEVEL: Self = Self(0);
}

/// Byte offsets into the decoded text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Program {
    pub(crate) functions: Vec<Function>,
    pub(crate) stmts: Vec<Stmt>,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) conds: Vec<Cond>,
    /// In source order. A loop's statement point precedes its head, and the exit comes last.
    pub(crate) points: Vec<PointSite>,
    /// In no particular order.
    pub(crate) checks: Vec<CheckSite>,
}

impl Program {
    /// Where the top level ends.
    pub(crate) fn exit_point(&self) -> PointId {
        PointId(self.points.len() as u32 - 1)
    }
}

#[derive(Debug)]
pub(crate) struct Function {
    /// `None` for the top level.
    pub(crate) name: Option<String>,
    /// From `fn` to the closing brace.
    pub(crate) span: Span,
    /// How many of the first symbols are parameters.
    pub(crate) arity: usize,
    pub(crate) result: Option<Type>,
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) body: Block,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Real,
}

#[derive(Debug)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    /// For an array, the type of its elements.
    pub(crate) ty: Type,
    pub(crate) is_array: bool,
}

/// Bare blocks and empty statements are flattened away.
pub(crate) type Block = Vec<StmtId>;

#[derive(Debug)]
pub(crate) struct Stmt {
    pub(crate) span: Span,
    /// `None` only for the first and third parts of a `for` header.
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
    /// `while` and `for`. A missing condition is `true`, and `continue` goes to `step`.
    Loop {
        head: PointId,
        init: Option<StmtId>,
        cond: CondId,
        step: Option<StmtId>,
        body: Block,
    },
    Assume(CondId),
    Assert(CondId, CheckId),
    Break,
    Continue,
    /// Without a value, a function that has a result type returns an arbitrary one.
    Return(Option<ExprId>),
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
        check: CheckId,
    },
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Place {
    Scalar(SymbolId),
    Element { array: SymbolId, index: ExprId, check: CheckId },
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
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Argument {
    Value(ExprId),
    Array(SymbolId),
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
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

#[derive(Debug)]
pub(crate) struct PointSite {
    pub(crate) kind: PointKind,
    pub(crate) function: FunctionId,
    /// The statement or loop that starts here; `None` for the exit.
    pub(crate) stmt: Option<StmtId>,
    /// Where that statement starts; for the exit, the end of the text.
    pub(crate) offset: u32,
}

/// Which moment of a run an invariant describes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum PointKind {
    /// Just before a statement.
    Statement,
    /// Each time a loop's condition is about to be tested.
    LoopHead,
    /// Where the top level ends.
    Exit,
}

#[derive(Debug)]
pub(crate) struct CheckSite {
    pub(crate) kind: CheckKind,
    pub(crate) function: FunctionId,
    /// Starts at the check's position (the keyword, the operator or the array's name) and runs to
    /// the end of what is checked.
    pub(crate) span: Span,
}

/// What a check guards against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum CheckKind {
    /// An `assert` whose condition is false.
    Assert,
    /// A divisor of zero.
    Division,
    /// An index outside its array, or a negative size.
    Bounds,
}
