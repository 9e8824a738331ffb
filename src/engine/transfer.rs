//! What an action does to a state of any domain. Non-linear arithmetic becomes linear facts.

use crate::cfg::{Action, Arithmetic, Operation};
use crate::domain::Domain;
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Bound, Interval, Number};

/// A bound longer than this is not used as a coefficient: the fact would cost more than it says.
const MAX_SLOPE_BITS: u64 = 16;

pub(crate) fn transfer<D: Domain>(state: &mut D, action: &Action) {
    match action {
        Action::Assume(constraint, _) => state.assume(constraint),
        Action::Assign(var, form, spread) => {
            state.assign_within(*var, form, spread.as_deref().unwrap_or(&Interval::ZERO))
        }
        Action::Forget(var) => state.forget(*var),
        Action::Compute(arithmetic) => compute(state, arithmetic),
        Action::Call(_) | Action::Pass(_) | Action::Fail(_) => {}
    }
}

fn compute<D: Domain>(state: &mut D, Arithmetic { result, operation, left, right }: &Arithmetic) {
    let result = *result;
    let signed = |is_negative: bool, form: Linear| if is_negative { -form } else { form };
    match operation {
        Operation::Product => product(state, result, left, right),
        Operation::Ratio => by_sign(state, right, false, |state, is_negative, divisor| {
            ratio(state, result, &signed(is_negative, left.clone()), divisor);
        }),
        Operation::Quotient => by_sign(state, right, false, |state, flips, divisor| {
            by_sign(state, left, true, |state, is_negative, dividend| {
                quotient(state, &signed(is_negative != flips, result.into()), dividend, divisor);
            });
        }),
        Operation::Remainder => by_sign(state, right, false, |state, _, divisor| {
            by_sign(state, left, true, |state, is_negative, dividend| {
                remainder(state, &signed(is_negative, result.into()), dividend, divisor);
            });
        }),
    }
}

/// Runs `case` on the states where `form` is positive (or zero, if allowed) and on those where it
/// is negative, with its absolute value, and joins the results.
fn by_sign<D: Domain>(state: &mut D, form: &Linear, may_be_zero: bool, case: impl Fn(&mut D, bool, &Linear)) {
    let mut negative = state.clone();
    negative.assume(&form.below(0));
    state.assume(&if may_be_zero { form.at_least(0) } else { form.above(0) });
    if !state.is_empty() {
        case(state, false, form);
    }
    if !negative.is_empty() {
        case(&mut negative, true, &-form);
        *state = state.join(&negative);
    }
}

fn assume_all(state: &mut impl Domain, facts: impl IntoIterator<Item = Constraint>) {
    facts.into_iter().for_each(|fact| state.assume(&fact));
}

fn product(state: &mut impl Domain, result: Var, left: &Linear, right: &Linear) {
    let (left_range, right_range) = (state.bounds(left), state.bounds(right));
    for (range, other) in [(&left_range, right), (&right_range, left)] {
        if let Some(factor) = range.single_value() {
            return state.assign_within(result, &other.times(factor), &Interval::ZERO);
        }
    }
    state.assign_within(result, &Linear::default(), &(&left_range * &right_range));
    if left == right {
        state.assume(&result.at_least(0));
        assume_all(
            state,
            [left.clone(), -left].into_iter().filter(Linear::is_integer).map(|root| result.at_least(root)),
        );
    }
    // McCormick's envelope: the distances of the factors to their bounds have a product that is not
    // negative.
    let ends = |range: &Interval| {
        let ends = [(range.above.value().cloned(), true), (range.below.value().map(|below| -below), false)];
        ends.into_iter()
            .filter_map(|(end, is_upper)| Some((end.filter(|end| end.bits() <= MAX_SLOPE_BITS)?, is_upper)))
    };
    for (a, a_is_upper) in ends(&left_range) {
        for (b, b_is_upper) in ends(&right_range) {
            let plane = right.times(&a) + left.times(&b) - &a * &b;
            state.assume(&if a_is_upper == b_is_upper {
                result.at_least(plane)
            } else {
                result.at_most(plane)
            });
        }
    }
}

/// The divisor is positive.
fn ratio(state: &mut impl Domain, result: Var, dividend: &Linear, divisor: &Linear) {
    let range = state.bounds(divisor);
    if let Some(divisor) = range.single_value().filter(|divisor| divisor.is_positive()) {
        return state.assign_within(result, &dividend.over(divisor), &Interval::ZERO);
    }
    let inverse = |end: Option<Number>| end.filter(Number::is_positive).map(|end| Number::ONE.over(&end));
    let inverses = Interval {
        above: inverse(range.below.value().map(|below| -below)).map_or(Bound::Infinite, Bound::AtMost),
        below: Bound::AtMost(-inverse(range.above.value().cloned()).unwrap_or_default()),
    };
    state.assign_within(result, &Linear::default(), &(&state.bounds(dividend) * &inverses));
}

/// The least and the greatest value of an integer form that is at least `floor`.
fn integer_range(state: &impl Domain, form: &Linear, floor: Number) -> (Number, Option<Number>) {
    let range = state.bounds(form).tighten_if(true);
    (range.below.value().map_or(floor.clone(), |below| floor.max(-below)), range.above.value().cloned())
}

/// The dividend is not negative and the divisor is positive.
fn quotient(state: &mut impl Domain, result: &Linear, dividend: &Linear, divisor: &Linear) {
    let (smallest, largest) = integer_range(state, divisor, Number::ONE);
    let excess = state.bounds(&(dividend - divisor));
    assume_all(state, [result.at_least(0), result.times(&smallest).at_most(dividend)]);
    assume_all(state, largest.map(|largest| dividend.below((result + 1).times(&largest))));
    assume_all(state, excess.above.is_negative().then(|| result.at_most(0)));
    assume_all(state, (excess.below <= Bound::ZERO).then(|| result.at_least(1)));
    assume_all(state, (excess.above <= Bound::ZERO).then(|| result.at_most(1)));
}

/// The dividend is not negative and the divisor is positive.
fn remainder(state: &mut impl Domain, result: &Linear, dividend: &Linear, divisor: &Linear) {
    let (smallest, largest) = integer_range(state, divisor, Number::ONE);
    let (least, most) = integer_range(state, dividend, Number::ZERO);
    let excess = state.bounds(&(dividend - divisor));
    assume_all(state, [result.at_least(0), result.below(divisor), result.at_most(dividend)]);
    assume_all(state, excess.above.is_negative().then(|| result.equals(dividend)));
    assume_all(state, (excess.below <= Bound::ZERO).then(|| result.at_most(dividend - divisor)));
    if largest.as_ref() == Some(&smallest) {
        let whole = least.quotient(&smallest);
        if most.is_some_and(|most| most.quotient(&smallest) == whole) {
            state.assume(&result.equals(dividend - &whole * &smallest));
        }
        state.assume(&(dividend - result).multiple_of(smallest));
    }
}
