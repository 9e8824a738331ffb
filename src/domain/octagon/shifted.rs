//! The right side of an equality `x == ±y + c`.

use std::ops::Neg;

use crate::linear::{Linear, Signed};
use crate::number::Number;

/// `base + offset`
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Shifted {
    pub(super) base: Signed,
    pub(super) offset: Number,
}

impl Shifted {
    #[inline]
    pub(super) fn negated_if(self, is_negated: bool) -> Self {
        if is_negated { -self } else { self }
    }

    /// The same quantity, given the `value` of its base's variable.
    #[inline]
    pub(super) fn substitute(&self, value: &Self) -> Self {
        let Self { base, offset } = value.clone().negated_if(self.base.negated);
        Self { base, offset: &offset + &self.offset }
    }

    /// The value of the base's variable, given that this quantity equals `other`.
    pub(super) fn solve(&self, other: Signed) -> Self {
        Self { base: other, offset: -&self.offset }.negated_if(self.base.negated)
    }
}

impl From<Signed> for Shifted {
    #[inline]
    fn from(base: Signed) -> Self {
        Self { base, offset: Number::ZERO }
    }
}

impl From<Shifted> for Linear {
    fn from(Shifted { base, offset }: Shifted) -> Self {
        Linear::from(base) + offset
    }
}

impl Neg for Shifted {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { base: -self.base, offset: -self.offset }
    }
}
