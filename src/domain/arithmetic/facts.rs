//! Ways to ask a state about an operand and to split it into cases, which the operations share.

use crate::domain::Domain;
use crate::linear::Linear;
use crate::number::Number;

/// A number longer than this is not used as a coefficient: the fact would cost more than it says.
pub(super) const MAX_SLOPE_BITS: u64 = 16;

/// The form's value if it has only one, and otherwise the form.
pub(super) fn simplified(state: &impl Domain, form: &Linear) -> Linear {
    match state.bounds(form).single_value() {
        Some(value) => value.clone().into(),
        None => form.clone(),
    }
}

/// The least and the greatest value of an integer form that is at least `floor`.
pub(super) fn integer_range(state: &impl Domain, form: &Linear, floor: Number) -> (Number, Option<Number>) {
    let range = state.bounds(form).tighten_if(true);
    let least: Number = match range.lowest() {
        Some(lowest) => lowest.max(floor),
        None => floor,
    };
    (least, range.highest())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

impl Sign {
    pub(super) fn times(self, form: impl Into<Linear>) -> Linear {
        if self == Self::Minus { -form.into() } else { form.into() }
    }

    /// The form, with its bits flipped for `Minus`. That maps the negative integers onto the others,
    /// and commutes with flooring division by a positive number.
    pub(super) fn flip(self, form: impl Into<Linear>) -> Linear {
        self.times(form) - i32::from(self == Self::Minus)
    }
}

/// Runs `case` on the states where `form` is at least zero and on those where it is negative, and joins
/// the results.
pub(super) fn by_sign<D: Domain>(state: &mut D, form: &Linear, case: impl Fn(&mut D, Sign)) {
    let mut negative: D = state.clone();
    negative.assume(&form.below(0));
    state.assume(&form.at_least(0));
    join_cases(state, negative, case);
}

/// Like [`by_sign`], but drops the states where `divisor` is zero.
pub(super) fn by_sign_of_divisor<D: Domain>(state: &mut D, divisor: &Linear, case: impl Fn(&mut D, Sign)) {
    let mut negative: D = state.clone();
    negative.assume(&divisor.below(0));
    state.assume(&divisor.above(0));
    join_cases(state, negative, case);
}

fn join_cases<D: Domain>(positive: &mut D, mut negative: D, case: impl Fn(&mut D, Sign)) {
    if !positive.is_empty() {
        case(positive, Sign::Plus);
    }
    if !negative.is_empty() {
        case(&mut negative, Sign::Minus);
        *positive = positive.join(&negative);
    }
}
