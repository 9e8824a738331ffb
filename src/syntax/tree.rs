//! A program as it was written, before names and types are known.
//!
//! A declaration or a function may follow its uses, so checking cannot start until all is read.
//! The tables are flat: building, dropping and refusing a deep tree involve no recursion.

use rustc_hash::FxHashMap;

use super::lexer::Lexemes;
use super::table::Table;
pub(super) use super::table::{Id, List};
use crate::limits::MAX_NAMES;
use crate::program::{CheckRole, Comparison, Exceeded, Span, Type};

pub(super) fn span(start: u32, end: u32) -> Span {
    Span { start, end }
}

#[derive(Default)]
pub(super) struct Tree<'text> {
    pub(super) text: &'text str,
    pub(super) spellings: Vec<&'text str>,
    name_ids: FxHashMap<&'text str, NameId>,
    /// The name `result`, if the text has it.
    pub(super) result: Option<NameId>,
    pub(super) top_level: Vec<Id<Stmt>>,
    pub(super) functions: Vec<Function>,
    pub(super) stmts: Table<Stmt>,
    pub(super) exprs: Table<Expr>,
    pub(super) blocks: Table<Id<Stmt>>,
    /// Also indices, sizes and the items of initialisers.
    pub(super) arguments: Table<Id<Expr>>,
    pub(super) params: Table<Param>,
    pub(super) declarators: Table<Declarator>,
    pub(super) hints: Table<Hint>,
    pub(super) for_alls: Table<ForAll>,
    /// Every declaration, in source order.
    pub(super) declarations: Vec<Declaration>,
    /// Each `++` and `--` that was read as two signs.
    pub(super) double_signs: Vec<Span>,
}

impl<'text> Tree<'text> {
    pub(super) fn new(text: &'text str) -> Self {
        Self { text, ..Self::default() }
    }

    pub(super) fn spelling(&self, name: NameId) -> &'text str {
        self.spellings[name.index()]
    }

    pub(super) fn name_span(&self, name: Name) -> Span {
        span(name.at, name.at + self.spelling(name.id).len() as u32)
    }

    pub(super) fn name(&mut self, span: Span) -> Result<Name, Exceeded> {
        let spelling = &self.text[span.range()];
        let id = *self.name_ids.entry(spelling).or_insert_with(|| {
            self.spellings.push(spelling);
            NameId(self.spellings.len() as u32 - 1)
        });
        if id.index() < MAX_NAMES { Ok(Name { id, at: span.start }) } else { Err(Exceeded::Names(span)) }
    }

    /// Whether the word is a token of the text at `span`.
    pub(super) fn mentions(&self, span: Span, word: &str) -> bool {
        let mut lexemes = Lexemes::new(&self.text[..span.end as usize], span.start);
        lexemes.any(|lexeme| &self.text[lexeme.span.range()] == word)
    }

    /// Frees what only parsing needs.
    pub(super) fn finish(self) -> Self {
        Self { result: self.name_ids.get("result").copied(), name_ids: FxHashMap::default(), ..self }
    }

    pub(super) fn expr(&mut self, start: u32, kind: ExprKind, end: u32) -> Id<Expr> {
        self.exprs.add(Expr { span: span(start, end), kind })
    }

    pub(super) fn stmt(&mut self, start: u32, kind: StmtKind, end: u32) -> Id<Stmt> {
        self.stmts.add(Stmt { span: span(start, end), kind })
    }

    pub(super) fn declaration(
        &mut self,
        ty: Type,
        declarators: Vec<Declarator>,
        is_global: bool,
    ) -> StmtKind {
        let at = declarators[0].name().at;
        let declarators = self.declarators.list(declarators);
        self.declarations.push(Declaration { at, ty, declarators, is_global });
        StmtKind::Declare(declarators)
    }

    /// Appends an operator and an operand to `left`. If the operator binds tighter than the one on top of
    /// `left`, it takes only that one's right operand.
    pub(super) fn binary(&mut self, left: Id<Expr>, operator: Operator, right: Id<Expr>) -> Id<Expr> {
        let whole: Span = span(self.exprs[left].span.start, self.exprs[right].span.end);
        if let ExprKind::Binary(top, first, second) = self.exprs[left].kind
            && top.kind.precedence() < operator.kind.precedence()
        {
            let second: Id<Expr> = self.binary(second, operator, right);
            self.exprs[left] = Expr { span: whole, kind: ExprKind::Binary(top, first, second) };
            return left;
        }
        self.exprs.add(Expr { span: whole, kind: ExprKind::Binary(operator, left, right) })
    }

    pub(super) fn for_all(&mut self, start: u32, for_all: ForAll, end: u32) -> Id<Expr> {
        let for_all: Id<ForAll> = self.for_alls.add(for_all);
        self.expr(start, ExprKind::ForAll(for_all), end)
    }

    /// The statements of a body, with or without braces.
    pub(super) fn body(&mut self, stmt: Id<Stmt>) -> List<Id<Stmt>> {
        match self.stmts[stmt].kind {
            StmtKind::Block(inner) => inner,
            _ => self.blocks.list([stmt]),
        }
    }

    pub(super) fn branch(
        &mut self,
        (cond, then): (Id<Expr>, List<Id<Stmt>>),
        otherwise: Option<Id<Stmt>>,
    ) -> StmtKind {
        StmtKind::If { cond, then, otherwise: otherwise.map_or(List::EMPTY, |stmt| self.body(stmt)) }
    }

    pub(super) fn repetition(
        &self,
        header: Header,
        (invariants, body): (List<Hint>, List<Id<Stmt>>),
    ) -> StmtKind {
        StmtKind::Loop { header, invariants, body }
    }

    pub(super) fn bare_repetition(&mut self, header: Header, body: Id<Stmt>) -> StmtKind {
        StmtKind::Loop { header, invariants: List::EMPTY, body: self.body(body) }
    }
}

/// Equal spellings have equal ids, whatever they name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameId(u32);

impl NameId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Name {
    pub(super) id: NameId,
    pub(super) at: u32,
}

pub(super) struct Function {
    pub(super) span: Span,
    pub(super) name: Name,
    pub(super) params: List<Param>,
    pub(super) result: Option<Type>,
    pub(super) contract: List<Hint>,
    pub(super) body: List<Id<Stmt>>,
}

/// An `invariant`, `requires` or `ensures`, whose keyword is at `at`.
#[derive(Clone, Copy)]
pub(super) struct Hint {
    pub(super) role: CheckRole,
    pub(super) at: u32,
    pub(super) cond: Id<Expr>,
}

#[derive(Clone, Copy)]
pub(super) struct Param {
    pub(super) name: Name,
    pub(super) ty: Type,
    pub(super) is_array: bool,
}

pub(super) struct Declaration {
    pub(super) at: u32,
    pub(super) ty: Type,
    pub(super) declarators: List<Declarator>,
    pub(super) is_global: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Declarator {
    Scalar { name: Name, value: Option<Id<Expr>> },
    Array(ArrayDeclarator),
}

#[derive(Clone, Copy)]
pub(super) struct ArrayDeclarator {
    pub(super) name: Name,
    /// The size of the first dimension, which an initialiser may imply.
    pub(super) first: Option<Id<Expr>>,
    pub(super) others: List<Id<Expr>>,
    /// An [`ExprKind::Braces`].
    pub(super) values: Option<Id<Expr>>,
    /// Of the last `]`.
    pub(super) end: u32,
}

impl Declarator {
    pub(super) fn name(self) -> Name {
        match self {
            Self::Scalar { name, .. } | Self::Array(ArrayDeclarator { name, .. }) => name,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stmt {
    pub(super) span: Span,
    pub(super) kind: StmtKind,
}

#[derive(Clone, Copy)]
pub(super) enum StmtKind {
    Block(List<Id<Stmt>>),
    Declare(List<Declarator>),
    Assign {
        place: Place,
        operator: Option<Operator>,
        value: Id<Expr>,
    },
    Evaluate(Id<Expr>),
    If {
        cond: Id<Expr>,
        then: List<Id<Stmt>>,
        otherwise: List<Id<Stmt>>,
    },
    Loop {
        header: Header,
        invariants: List<Hint>,
        body: List<Id<Stmt>>,
    },
    /// Its `while` is at `at`.
    Do {
        body: List<Id<Stmt>>,
        at: u32,
        cond: Id<Expr>,
    },
    Assume(Id<Expr>),
    Assert(Id<Expr>),
    Havoc(Name),
    Break,
    Continue,
    Return(Option<Id<Expr>>),
    Skip,
    Halt,
    PrintAll,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) init: Option<Id<Stmt>>,
    pub(super) cond: Option<Id<Expr>>,
    pub(super) step: Option<Id<Stmt>>,
}

impl Header {
    pub(super) fn of_while(cond: Id<Expr>) -> Self {
        Self { init: None, cond: Some(cond), step: None }
    }
}

/// It starts where its statement or expression does.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) name: NameId,
    pub(super) indices: List<Id<Expr>>,
}

#[derive(Clone, Copy)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) kind: ExprKind,
}

#[derive(Clone, Copy)]
pub(super) enum ExprKind {
    Literal,
    /// What `++` adds and `--` subtracts.
    One,
    Read(Place),
    Call(NameId, List<Id<Expr>>),
    Parentheses(Id<Expr>),
    Plus(Id<Expr>),
    Negate(Id<Expr>),
    Complement(Id<Expr>),
    Select(Id<Expr>, Id<Expr>, Id<Expr>),
    /// Only in an initialiser.
    Braces(List<Id<Expr>>),
    Binary(Operator, Id<Expr>, Id<Expr>),
    Truth(bool),
    Either,
    Not(Id<Expr>),
    Compare(Comparison, Id<Expr>, Id<Expr>),
    /// A chain leans to the left.
    Logic(Connective, Id<Expr>, Id<Expr>),
    ForAll(Id<ForAll>),
}

#[derive(Clone, Copy)]
pub(super) struct ForAll {
    pub(super) index: Name,
    pub(super) from: Id<Expr>,
    pub(super) to: Id<Expr>,
    pub(super) body: Id<Expr>,
}

#[derive(Clone, Copy)]
pub(super) struct Operator {
    pub(super) kind: Arithmetic,
    pub(super) at: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

impl Arithmetic {
    /// An operator with a higher number binds tighter.
    fn precedence(self) -> u8 {
        match self {
            Self::Or => 0,
            Self::Xor => 1,
            Self::And => 2,
            Self::ShiftLeft | Self::ShiftRight => 3,
            Self::Add | Self::Subtract => 4,
            Self::Multiply | Self::Divide | Self::Remainder => 5,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}
