//! Arbitrary values: what a run asks for.

use std::fmt;

use crate::number::Number;
use crate::program::{CondId, ExprId, FunctionId, Program, Span, SymbolId, Type, Width};

/// A place in the program that makes choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    /// A variable, or a cell of an array, read before it is assigned.
    Symbol(FunctionId, SymbolId),
    /// The length of an array parameter of the entry function.
    Length(FunctionId, SymbolId),
    Nondet(ExprId),
    Rand(ExprId),
    Either(CondId),
    /// The result of a call that returned none.
    Result(FunctionId),
}

/// The values a choice may take. It is never empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Range {
    Any(Type),
    Flag,
    Natural,
    /// The integers from one to the other, inclusive.
    Between(Number, Number),
}

impl Range {
    /// The values of a variable.
    pub(super) fn of(ty: Type, width: Option<Width>) -> Self {
        width.map_or(Self::Any(ty), |width| Self::Between(width.lowest(), width.highest()))
    }

    /// `value` itself if it is in the range, and otherwise a member next to it.
    pub(crate) fn nearest(&self, value: &Number) -> Number {
        match self {
            Self::Any(Type::Real) => value.clone(),
            Self::Any(Type::Int) => value.floor(),
            Self::Flag => i64::from(!value.is_zero()).into(),
            Self::Natural => value.floor().max(Number::ZERO),
            Self::Between(low, high) => value.clamp(low, high).floor(),
        }
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any(Type::Real) => f.write_str("a number"),
            Self::Any(Type::Int) => f.write_str("an integer"),
            Self::Flag => f.write_str("0 or 1"),
            Self::Natural => f.write_str("an integer that is not negative"),
            Self::Between(low, high) => write!(f, "an integer from {low} to {high}"),
        }
    }
}

/// A run's need for one arbitrary value.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub(crate) site: Site,
    /// For a cell of an array.
    pub(crate) index: Option<Number>,
    pub(crate) range: Range,
    pub(crate) span: Span,
}

impl Request {
    /// `n`, `a[3]`, `len(a)`, `nondet()`, `rand(1, 6)`, `*`, or `f()` for a missing result.
    pub(super) fn label(&self, program: &Program) -> String {
        match (self.site, &self.range) {
            (Site::Symbol(function, symbol), _) => {
                let name: &str = &program[function][symbol].name;
                match &self.index {
                    None => name.to_owned(),
                    Some(index) if name.contains("[]") => name.replacen("[]", &format!("[{index}]"), 1),
                    Some(index) => format!("{name}[{index}]"),
                }
            }
            (Site::Length(function, symbol), _) => format!("len({})", program[function][symbol].name),
            (Site::Rand(_), Range::Between(low, high)) => format!("rand({low}, {high})"),
            (Site::Nondet(_) | Site::Rand(_), _) => "nondet()".to_owned(),
            (Site::Either(_), _) => "*".to_owned(),
            (Site::Result(function), _) => {
                format!("{}()", program[function].name.as_deref().unwrap_or_default())
            }
        }
    }
}
