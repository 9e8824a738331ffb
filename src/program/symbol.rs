//! Variables and arrays, and the values that they can hold.

use super::ids::SymbolId;
use super::span::Span;
use crate::number::Number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Real,
}

/// The range of a machine integer in two's complement, of 1 to 64 bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Width {
    pub(crate) bits: u8,
    pub(crate) is_signed: bool,
}

impl Width {
    /// How many values it has.
    pub(crate) fn modulus(self) -> Number {
        Number::from(1i128 << self.bits)
    }

    pub(crate) fn lowest(self) -> Number {
        if self.is_signed { Number::from(-(1i128 << (self.bits - 1))) } else { Number::ZERO }
    }

    pub(crate) fn highest(self) -> Number {
        Number::from((1i128 << (self.bits - u8::from(self.is_signed))) - 1)
    }

    /// The value in the range that differs from the integer `value` by a multiple of the modulus.
    pub(crate) fn wrap(self, value: &Number) -> Number {
        let modulus: Number = self.modulus();
        let turns: Number = (value - &self.lowest()).over(&modulus).floor();
        value - &(&turns * &modulus)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Symbol {
    /// How the user would write it. Where an array's name has `[]` in it, the index goes there.
    pub(crate) name: String,
    /// For an array, the type of its elements.
    pub(crate) ty: Type,
    pub(crate) is_array: bool,
    /// The machine type of the variable or of the elements. An arbitrary value lies in its range, and
    /// the front end sees to it that every value stored or passed does.
    pub(crate) width: Option<Width>,
    /// Where the name is visible, if not in the whole function. Among symbols of one name, it means the
    /// one whose scope starts last.
    pub(crate) scope: Option<Span>,
    /// Whether the front end made it up, so that no invariant may name it.
    pub(crate) is_hidden: bool,
    /// The symbol of the top level that it stands for, if it is a function's view of a global.
    pub(crate) global: Option<SymbolId>,
    /// Whether it is a parameter that takes [`Argument::Shared`](super::Argument::Shared).
    pub(crate) is_shared: bool,
}

impl Symbol {
    /// A local name for mathematical numbers, visible in its whole function.
    pub(crate) fn new(name: String, ty: Type, is_array: bool) -> Self {
        Self {
            name,
            ty,
            is_array,
            width: None,
            scope: None,
            is_hidden: false,
            global: None,
            is_shared: false,
        }
    }
}
