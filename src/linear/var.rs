//! Variables and signed variables.

use std::fmt;
use std::ops::Neg;

/// A variable that ranges over the integers or over the reals.
///
/// It needs no declaration: a state knows nothing about a variable until told. `Var::int(0)` and
/// `Var::real(0)` are different variables, shown as `x0` and `r0`. Octagons are fastest when
/// variables that become related have nearby indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Var {
    index: u32,
    real: bool,
}

impl Var {
    /// The integer variable with this index.
    pub const fn int(index: u32) -> Self {
        Self { index, real: false }
    }

    /// The real variable with this index.
    pub const fn real(index: u32) -> Self {
        Self { index, real: true }
    }

    /// The index it was made with.
    pub const fn index(self) -> u32 {
        self.index
    }

    /// Whether it ranges over the integers.
    pub const fn is_integer(self) -> bool {
        !self.real
    }

    pub(crate) fn positive(self) -> Signed {
        Signed { var: self, negated: false }
    }

    /// The variable, then its opposite.
    pub(crate) fn both_signs(self) -> [Signed; 2] {
        [self.positive(), -self.positive()]
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.real { 'r' } else { 'x' }, self.index)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A variable or its opposite. `-u` is the paper's `ū`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signed {
    pub(crate) var: Var,
    pub(crate) negated: bool,
}

impl Neg for Signed {
    type Output = Self;
    fn neg(self) -> Self {
        Self { negated: !self.negated, ..self }
    }
}
