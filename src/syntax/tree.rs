//! A program as it was written, before names and types are known.
//!
//! A declaration or a function may follow its uses, so checking cannot start until all is read.
//! The tables are flat: building, dropping and refusing a deep tree involve no recursion.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::limits::MAX_NAMES;
use crate::program::Exceeded;
use crate::program::{Comparison, Span, Type};

pub(super) fn span(start: u32, end: u32) -> Span {
    Span { start, end }
}

pub(super) struct Table<T>(Vec<T>);

/// One item of a [`Table`]. It counts from 1, so that an optional id takes no more room.
pub(super) struct Id<T>(NonZeroU32, PhantomData<T>);

/// Consecutive items of a [`Table`].
pub(super) struct List<T>(u32, u32, PhantomData<T>);

impl<T> Table<T> {
    fn add(&mut self, item: T) -> Id<T> {
        let id = Id(NonZeroU32::MIN.saturating_add(self.0.len() as u32), PhantomData);
        self.0.push(item);
        id
    }

    pub(super) fn list(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let start = self.0.len() as u32;
        self.0.extend(items);
        List(start, self.0.len() as u32, PhantomData)
    }

    pub(super) fn all(&self) -> &[T] {
        &self.0
    }
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Index<Id<T>> for Table<T> {
    type Output = T;
    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.0.get() as usize - 1]
    }
}

impl<T> Index<List<T>> for Table<T> {
    type Output = [T];
    fn index(&self, list: List<T>) -> &[T] {
        &self.0[list.0 as usize..list.1 as usize]
    }
}

impl<T> List<T> {
    pub(super) const EMPTY: Self = Self(0, 0, PhantomData);
}

// Deriving these would demand the same of `T`.
impl<T> Copy for Id<T> {}
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for List<T> {}
impl<T> Clone for List<T> {
    fn clone(&self) -> Self {
        *self
    }
}

#[derive(Default)]
pub(super) struct Tree<'text> {
    pub(super) text: &'text str,
    pub(super) spellings: Vec<&'text str>,
    name_ids: FxHashMap<&'text str, NameId>,
    pub(super) top_level: Vec<Id<Stmt>>,
    pub(super) functions: Vec<Function>,
    pub(super) stmts: Table<Stmt>,
    pub(super) exprs: Table<Expr>,
    pub(super) blocks: Table<Id<Stmt>>,
    pub(super) arguments: Table<Id<Expr>>,
    pub(super) params: Table<Param>,
    pub(super) declarators: Table<Declarator>,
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

    /// Frees what only parsing needs.
    pub(super) fn finish(self) -> Self {
        Self { name_ids: FxHashMap::default(), ..self }
    }

    pub(super) fn expr(&mut self, start: u32, kind: ExprKind, end: u32) -> Id<Expr> {
        self.exprs.add(Expr { span: span(start, end), kind })
    }

    pub(super) fn stmt(&mut self, start: u32, kind: StmtKind, end: u32) -> Id<Stmt> {
        self.stmts.add(Stmt { span: span(start, end), kind })
    }

    pub(super) fn declaration(&mut self, ty: Type, declarators: Vec<Declarator>) -> StmtKind {
        let at = declarators[0].name().at;
        let declarators = self.declarators.list(declarators);
        self.declarations.push(Declaration { at, ty, declarators });
        StmtKind::Declare(declarators)
    }

    pub(super) fn function(
        &mut self,
        span: Span,
        name: Name,
        params: Vec<Param>,
        result: Option<Type>,
        body: List<Id<Stmt>>,
    ) {
        let params = self.params.list(params);
        self.functions.push(Function { span, name, params, result, body });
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
    pub(super) body: List<Id<Stmt>>,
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
}

#[derive(Clone, Copy)]
pub(super) enum Declarator {
    Scalar { name: Name, value: Option<Id<Expr>> },
    Array { name: Name, size: Id<Expr>, end: u32 },
}

impl Declarator {
    pub(super) fn name(self) -> Name {
        match self {
            Self::Scalar { name, .. } | Self::Array { name, .. } => name,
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
    Assign { place: Place, operator: Option<Operator>, value: Id<Expr> },
    Evaluate(Id<Expr>),
    If { cond: Id<Expr>, then: List<Id<Stmt>>, otherwise: List<Id<Stmt>> },
    Loop { init: Option<Id<Stmt>>, cond: Option<Id<Expr>>, step: Option<Id<Stmt>>, body: List<Id<Stmt>> },
    Assume(Id<Expr>),
    Assert(Id<Expr>),
    Havoc(Name),
    Break,
    Continue,
    Return(Option<Id<Expr>>),
    Skip,
}

/// It starts where its statement or expression does.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) name: NameId,
    pub(super) index: Option<Id<Expr>>,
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
    Binary(Operator, Id<Expr>, Id<Expr>),
    Truth(bool),
    Either,
    Not(Id<Expr>),
    Compare(Comparison, Id<Expr>, Id<Expr>),
    /// A chain leans to the left.
    Logic(Connective, Id<Expr>, Id<Expr>),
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
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}
