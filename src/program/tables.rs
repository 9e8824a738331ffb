//! A whole program, and its functions.
//!
//! Nodes live in flat tables and refer to each other by id, so that no depth of nesting makes
//! dropping a program recursive.

use std::ops::Index;

use super::code::{Block, Cond, Expr, Stmt};
use super::ids::{CheckId, CondId, ExprId, FunctionId, PointId, StmtId, SymbolId};
use super::sites::{CheckSite, PointSite};
use super::span::Span;
use super::symbol::{Symbol, Type, Width};

/// A language that the analyzer reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Language {
    /// The analyzer's own language, with mathematical numbers.
    #[default]
    While,
    /// C, with machine integers.
    C,
}

/// A statement has one place in its function's tree. An expression or a condition that makes no call
/// and no choice may have several, within one function, and so may a check.
#[derive(Debug, Default)]
pub(crate) struct Program {
    /// Only printing asks for it.
    pub(crate) language: Language,
    pub(crate) functions: Vec<Function>,
    pub(crate) stmts: Vec<Stmt>,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) conds: Vec<Cond>,
    /// In source order. A loop's statement point precedes its head, and the exit comes last.
    pub(crate) points: Vec<PointSite>,
    /// In no particular order.
    pub(crate) checks: Vec<CheckSite>,
    /// For each `Rand` that stands for a call in a C program, the function that is called.
    pub(crate) inputs: Vec<(ExprId, String)>,
}

impl Program {
    /// Where the top level ends.
    pub(crate) fn exit_point(&self) -> PointId {
        PointId(self.points.len() as u32 - 1)
    }
}

/// A function sees only its own symbols. A global variable is a symbol of the top level, and a further
/// parameter of each function that touches it, itself or in a callee.
#[derive(Debug, Default)]
pub(crate) struct Function {
    /// `None` for the top level.
    pub(crate) name: Option<String>,
    /// The whole definition.
    pub(crate) span: Span,
    /// How many of the first symbols are parameters, those that stand for globals included.
    pub(crate) arity: usize,
    pub(crate) result: Option<Type>,
    /// The machine type of the result, if it has one.
    pub(crate) result_width: Option<Width>,
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) body: Block,
}

macro_rules! index_by {
    ($($id:ident => $owner:ident.$table:ident: $item:ident;)*) => {$(
        impl Index<$id> for $owner {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

index_by! {
    FunctionId => Program.functions: Function;
    StmtId => Program.stmts: Stmt;
    ExprId => Program.exprs: Expr;
    CondId => Program.conds: Cond;
    PointId => Program.points: PointSite;
    CheckId => Program.checks: CheckSite;
    SymbolId => Function.symbols: Symbol;
}
