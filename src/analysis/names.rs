//! The text for the variables of one function.

use std::fmt;

use crate::cfg::{Layout, Meaning};
use crate::linear::Var;
use crate::program::{Function, SymbolId, Width};

/// The lengths of arrays and their elements are named as in While, whatever the program's language.
#[derive(Clone, Copy)]
pub(crate) struct Names<'a> {
    pub(super) function: &'a Function,
    pub(super) layout: &'a Layout,
}

struct Name<'a>(Names<'a>, Var);

impl<'a> Names<'a> {
    /// `x`, `len(a)`, `a[i]` or `x * y`. Ghosts and temporaries get names too, though not ones that While knows.
    pub(crate) fn of(self, var: Var) -> impl fmt::Display + use<'a> {
        Name(self, var)
    }

    /// The machine type whose range `var` always lies in, if it has one.
    pub(super) fn width(self, var: Var) -> Option<Width> {
        match self.layout.meaning(var)? {
            Meaning::Scalar(symbol) | Meaning::Element(symbol, _) => self.function[*symbol].width,
            Meaning::Result => self.function.result_width,
            Meaning::Initial(current) => self.width(*current),
            _ => None,
        }
    }

    /// Whether `var` is the value or the length of a global that the function may change.
    pub(super) fn is_shared(self, var: Var) -> bool {
        match self.layout.meaning(var) {
            Some(Meaning::Scalar(symbol) | Meaning::Length(symbol)) => self.function[*symbol].is_shared,
            _ => false,
        }
    }
}

/// What comes before the index of an element, and what comes after it: `t` and `.key` for `t[].key`.
pub(crate) fn around_index(array: &str) -> (&str, &str) {
    array.split_once("[]").unwrap_or((array, ""))
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(names @ Names { function, layout }, var) = *self;
        let name = |symbol: &SymbolId| &function[*symbol].name;
        match layout.meaning(var) {
            Some(Meaning::Scalar(symbol)) => f.write_str(name(symbol)),
            Some(Meaning::Length(array)) => write!(f, "len({})", around_index(name(array)).0),
            Some(Meaning::Element(array, index)) => {
                let (before, after) = around_index(name(array));
                write!(f, "{before}[{}]{after}", index.display_with(|var| names.of(var)))
            }
            Some(Meaning::Product(left, right)) => write!(f, "{} * {}", names.of(*left), names.of(*right)),
            Some(Meaning::Prefix(array)) => write!(f, "{}.prefix", name(array)),
            Some(Meaning::Suffix(array)) => write!(f, "{}.suffix", name(array)),
            Some(Meaning::Lowest(array)) => write!(f, "{}.lowest", name(array)),
            Some(Meaning::Highest(array)) => write!(f, "{}.highest", name(array)),
            Some(Meaning::Initial(current)) if names.is_shared(*current) => {
                write!(f, "old({})", names.of(*current))
            }
            Some(Meaning::Initial(current)) => write!(f, "{}.initial", names.of(*current)),
            Some(Meaning::Result)
                if function.symbols[..function.arity].iter().any(|symbol| symbol.name == "result") =>
            {
                f.write_str("return")
            }
            Some(Meaning::Result) => f.write_str("result"),
            None => write!(f, "${}", var.index()),
        }
    }
}
