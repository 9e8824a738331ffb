//! Comparisons of a linear form with zero.

use crate::linear::{Linear, Var};
use crate::number::Number;
use crate::program::Comparison;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sign {
    NotPositive,
    /// Only for a form that need not be an integer.
    Negative,
    Zero,
    NotZero,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) struct Condition {
    pub(super) form: Linear,
    pub(super) sign: Sign,
}

impl Condition {
    /// That `difference`, the left side less the right, satisfies the comparison.
    pub(super) fn new(difference: Linear, comparison: Comparison) -> Self {
        let (form, sign): (Linear, Sign) = match comparison {
            Comparison::Eq => (difference, Sign::Zero),
            Comparison::Ne => (difference, Sign::NotZero),
            Comparison::Le => (difference, Sign::NotPositive),
            Comparison::Lt => (difference, Sign::Negative),
            Comparison::Ge => (-difference, Sign::NotPositive),
            Comparison::Gt => (-difference, Sign::Negative),
        };
        if sign == Sign::Negative && form.is_integer() {
            return Self { form: form + Number::ONE, sign: Sign::NotPositive };
        }
        Self { form, sign }
    }

    pub(super) fn negation(&self) -> Self {
        let comparison: Comparison = match self.sign {
            Sign::NotPositive => Comparison::Gt,
            Sign::Negative => Comparison::Ge,
            Sign::Zero => Comparison::Ne,
            Sign::NotZero => Comparison::Eq,
        };
        Self::new(self.form.clone(), comparison)
    }

    pub(super) fn holds(&self, value: impl FnMut(Var) -> Number) -> bool {
        let total: Number = self.form.evaluate(value);
        match self.sign {
            Sign::NotPositive => !total.is_positive(),
            Sign::Negative => total.is_negative(),
            Sign::Zero => total.is_zero(),
            Sign::NotZero => !total.is_zero(),
        }
    }
}
