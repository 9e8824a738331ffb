//! The part of a C program that its entry can reach, with names resolved and conversions written out.
//!
//! `switch`, `break` and `continue` have become `goto`, and the library's functions have become the code
//! that they stand for. A struct is only ever read in order to be assigned.

use std::ops::Index;

use super::types::{ObjectId, Type, Types};
use crate::program::{CheckRole, Comparison, Span};

#[derive(Debug)]
pub(super) struct Tree {
    pub(super) types: Types,
    pub(super) objects: Vec<Object>,
    pub(super) routines: Vec<Routine>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct RoutineId(pub(super) usize);

impl RoutineId {
    /// It sets up the objects of static duration, and calls the entry.
    pub(super) const START: Self = Self(0);
    pub(super) const ENTRY: Self = Self(1);
}

/// Local to a routine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct LabelId(pub(super) usize);

#[derive(Debug)]
pub(super) struct Object {
    /// `None` if the user gave it no name.
    pub(super) name: Option<String>,
    pub(super) ty: Type,
    pub(super) duration: Duration,
    /// The routine that declares or allocates it.
    pub(super) owner: RoutineId,
    /// `None` at file scope and for parameters.
    pub(super) scope: Option<Span>,
    /// The latest automatic variable that was in scope where this one was declared.
    pub(super) previous: Option<ObjectId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Duration {
    Static,
    Automatic,
    /// The blocks that one call of `malloc` or its kin makes. The points-to analysis finds their type.
    Allocated,
    /// Stands for whichever array a caller passes to a pointer parameter.
    Borrowed,
}

/// A function with a body.
#[derive(Debug)]
pub(super) struct Routine {
    pub(super) name: String,
    pub(super) span: Span,
    pub(super) parameters: Vec<Parameter>,
    /// An integer or `void`. Pointers and structs are returned in a hidden global.
    pub(super) result: Type,
    pub(super) body: Block,
    /// For each label, the latest automatic variable in scope there.
    pub(super) labels: Vec<Option<ObjectId>>,
    /// The names that it declares in place of a variable's, each with its scope unless it is a parameter.
    pub(super) hiding: Vec<(String, Option<Span>)>,
}

/// An integer or a pointer. Structs are passed in hidden globals.
#[derive(Debug, Clone, Copy)]
pub(super) struct Parameter {
    pub(super) variable: ObjectId,
    /// For a pointer, the object that it points to if the array can be passed by reference.
    pub(super) borrowed: Option<ObjectId>,
}

/// Inner blocks are flattened, since scopes are already resolved.
pub(super) type Block = Vec<Stmt>;

#[derive(Debug, Clone)]
pub(super) struct Stmt {
    pub(super) span: Span,
    /// Whether it starts a statement that the user wrote, and so has a point.
    pub(super) is_written: bool,
    pub(super) kind: StmtKind,
}

#[derive(Debug, Clone)]
pub(super) enum StmtKind {
    Declare(Box<Declaration>),
    /// Gives a hidden variable the length of an array, which must not be negative.
    Measure(ObjectId, Box<Expr>),
    Evaluate(Box<Expr>),
    If(Box<Expr>, Block, Block),
    Loop(Box<Loop>),
    /// It is named if the user wrote it for `goto`.
    Label {
        label: LabelId,
        is_named: bool,
    },
    Goto {
        label: LabelId,
        /// The latest automatic variable in scope here.
        visible: Option<ObjectId>,
    },
    Return(Option<Box<Expr>>),
}

#[derive(Debug, Clone)]
pub(super) struct Declaration {
    pub(super) object: ObjectId,
    /// For an array whose length is [`Own`](super::types::Length::Own).
    pub(super) length: Option<Expr>,
    pub(super) content: Content,
}

#[derive(Debug, Clone)]
pub(super) enum Content {
    Arbitrary,
    Zero,
    /// For an integer or a pointer.
    Value(Expr),
}

#[derive(Debug, Clone)]
pub(super) struct Loop {
    pub(super) init: Block,
    pub(super) invariants: Vec<Expr>,
    pub(super) cond: Expr,
    /// False for `do`.
    pub(super) tests_first: bool,
    pub(super) step: Option<Expr>,
    pub(super) body: Block,
    /// Where `break` goes.
    pub(super) after: LabelId,
    /// Where `continue` goes.
    pub(super) again: LabelId,
}

#[derive(Debug, Clone)]
pub(super) struct Expr {
    pub(super) span: Span,
    /// Where its own checks start: at the operator, if that stands between two operands.
    pub(super) position: u32,
    pub(super) ty: Type,
    pub(super) kind: ExprKind,
}

#[derive(Debug, Clone)]
pub(super) enum ExprKind {
    /// An integer, or the null pointer.
    Constant(i128),
    Read(Box<Place>),
    /// For an array it is also the address of the first element.
    Address(Box<Place>),
    Convert(Box<Expr>),
    Negate(Box<Expr>),
    Complement(Box<Expr>),
    Absolute(Box<Expr>),
    /// Both operands have the type of the result, except for the count of a shift.
    Binary(Operator, Box<Expr>, Box<Expr>),
    /// Two integers of one type, or two pointers.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Select(Box<Expr>, Box<Expr>, Box<Expr>),
    /// A pointer, moved by a number of elements.
    Advance(Box<Expr>, Box<Expr>),
    /// By how many elements the first pointer is past the second.
    Distance(Box<Expr>, Box<Expr>),
    /// How many innermost elements an array type has.
    Count(Type),
    Assign {
        place: Box<Place>,
        value: Box<Expr>,
        form: Assignment,
    },
    /// What the place of the innermost compound assignment held.
    Current,
    /// Runs the statements, and then has the value of the expression.
    After(Block, Box<Expr>),
    Call(RoutineId, Vec<Expr>),
    /// An arbitrary integer between two others, with the function that the program called to get it.
    Input {
        lowest: i128,
        highest: i128,
        function: Option<String>,
    },
    Allocate {
        object: ObjectId,
        bytes: Box<Expr>,
        is_zeroed: bool,
    },
    /// Gives arbitrary values to the whole array or variable that a pointer points into.
    Scramble(Box<Expr>),
    Assert(Box<Expr>),
    /// An ACSL clause. Its condition has no side effects.
    Hint(Box<Expr>, CheckRole),
    Assume(Box<Expr>),
    Halt,
    /// The body holds with the variable at each value from the first bound to just below the second.
    ForAll(ObjectId, Box<[Expr; 3]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Assignment {
    Plain,
    /// The value mentions [`ExprKind::Current`].
    Compound,
    /// As `Compound`, but the result is the old value.
    Postfix,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// These two are only in ACSL.
    Min,
    Max,
}

#[derive(Debug, Clone)]
pub(super) struct Place {
    pub(super) span: Span,
    pub(super) ty: Type,
    pub(super) kind: PlaceKind,
}

#[derive(Debug, Clone)]
pub(super) enum PlaceKind {
    Variable(ObjectId),
    /// By its position in the struct.
    Field(Box<Place>, usize),
    Element(Box<Place>, Box<Expr>),
    /// What a pointer points to.
    Target(Box<Expr>),
    /// Runs the statements, and then is the place.
    After(Block, Box<Place>),
}

impl Index<ObjectId> for Tree {
    type Output = Object;

    fn index(&self, id: ObjectId) -> &Object {
        &self.objects[id.0]
    }
}

impl Index<RoutineId> for Tree {
    type Output = Routine;

    fn index(&self, id: RoutineId) -> &Routine {
        &self.routines[id.0]
    }
}

impl Tree {
    pub(super) fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len()).map(RoutineId)
    }

    /// The variables whose declarations a jump passes over, given the latest in scope at each of its ends.
    pub(super) fn skipped(&self, mut from: Option<ObjectId>, mut to: Option<ObjectId>) -> Vec<ObjectId> {
        let mut skipped: Vec<ObjectId> = Vec::new();
        while let Some(entered) = to
            && from != to
        {
            match from {
                Some(left) if left > entered => from = self[left].previous,
                _ => {
                    skipped.push(entered);
                    to = self[entered].previous;
                }
            }
        }
        skipped.reverse();
        skipped
    }
}

impl Stmt {
    /// A statement that the user did not write.
    pub(super) fn made_up(span: Span, kind: StmtKind) -> Self {
        Self { span, is_written: false, kind }
    }

    pub(super) fn evaluate(expr: Expr) -> Self {
        Self::made_up(expr.span, StmtKind::Evaluate(Box::new(expr)))
    }

    pub(super) fn declare(span: Span, object: ObjectId, content: Content) -> Self {
        Self::made_up(span, StmtKind::Declare(Box::new(Declaration { object, length: None, content })))
    }
}

impl Expr {
    pub(super) fn new(span: Span, ty: impl Into<Type>, kind: ExprKind) -> Self {
        Self { span, position: span.start, ty: ty.into(), kind }
    }

    pub(super) fn void(span: Span, kind: ExprKind) -> Self {
        Self::new(span, Type::VOID, kind)
    }

    /// The span of its own checks.
    pub(super) fn site(&self) -> Span {
        Span { start: self.position.clamp(self.span.start, self.span.end), ..self.span }
    }

    pub(super) fn constant(span: Span, ty: impl Into<Type>, value: i128) -> Self {
        Self::new(span, ty, ExprKind::Constant(value))
    }

    pub(super) fn nothing(span: Span) -> Self {
        Self::constant(span, Type::VOID, 0)
    }

    pub(super) fn value(&self) -> Option<i128> {
        match self.kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn after(self, block: Block) -> Self {
        if block.is_empty() {
            return self;
        }
        Self::new(self.span, self.ty.clone(), ExprKind::After(block, Box::new(self)))
    }
}

impl Place {
    pub(super) fn read(self) -> Expr {
        Expr::new(self.span, self.ty.unqualified(), ExprKind::Read(Box::new(self)))
    }

    /// `value` has the type of the place.
    pub(super) fn assign(self, value: Expr) -> Expr {
        let (span, ty) = (self.span, self.ty.unqualified());
        let form: Assignment = Assignment::Plain;
        Expr::new(span, ty, ExprKind::Assign { place: Box::new(self), value: Box::new(value), form })
    }
}
