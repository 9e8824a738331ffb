//! What an action does to an explicit state.

use super::range::Range;
use super::state::{Slot, State};
use super::sum::Sum;
use crate::cfg::{Action, Operation};
use crate::domain::{Domain, Intervals, compute};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::Number;
use crate::program::CheckId;

/// Arithmetic that ranges would blur is done for each value of an operand that has at most this many.
const MAX_ENUMERATED: i128 = 20;

/// An action on slots.
#[derive(Debug, Clone)]
pub(super) enum Step {
    /// The commonest guards need no arithmetic.
    Within(Slot, Range),
    Unlike(Slot, i64),
    AtMostZero(Sum),
    Zero(Sum),
    NotZero(Sum),
    /// The slot gets the sum plus any member of the range.
    Assign(Slot, Sum, Range),
    Compute(Slot, Operation, Box<[Sum; 2]>),
    Forget(Slot),
    Pass(CheckId),
    Fail(CheckId),
}

pub(super) enum Effect {
    Done,
    /// No state gets past the step.
    Blocked,
    /// Nothing is done yet. The step is exact if it is taken apart for the values of the slot up to this
    /// one, and for those above. There are some of both.
    Split(Slot, i64),
}

impl Effect {
    fn unless_empty(has_states: bool) -> Self {
        if has_states { Self::Done } else { Self::Blocked }
    }
}

impl Step {
    /// `None` if the action does nothing to variables that have slots, or is a call. `target` is the slot
    /// of the variable that it writes.
    pub(super) fn of(
        action: &Action,
        target: Option<Slot>,
        slot_of: &mut impl FnMut(Var) -> Option<Slot>,
    ) -> Option<Self> {
        let exact: Option<Self> = match action {
            Action::Assume(guard, _) => return Self::guard(guard, slot_of),
            Action::Pass(check) => return Some(Self::Pass(*check)),
            Action::Fail(check) => return Some(Self::Fail(*check)),
            Action::Call(_) => return None,
            Action::Forget(_) => None,
            Action::Assign(_, form, spread) => {
                let (slot, spread) = (target?, spread.as_deref().map_or(Range::only(0), Range::of));
                match Sum::of(form, slot_of) {
                    Some(sum) if !spread.is_empty() => Some(Self::Assign(slot, sum, spread)),
                    _ => None,
                }
            }
            Action::Compute(arithmetic) => {
                let slot: Slot = target?;
                let operands = Sum::of(&arithmetic.left, slot_of).zip(Sum::of(&arithmetic.right, slot_of));
                operands.map(|operands| Self::Compute(slot, arithmetic.operation, Box::new(operands.into())))
            }
        };
        exact.or(target.map(Self::Forget))
    }

    fn guard(guard: &Constraint, slot_of: &mut impl FnMut(Var) -> Option<Slot>) -> Option<Self> {
        let sum: Sum = Sum::of(guard.form(), slot_of)?;
        let edge: Option<i64> = Range::only(-sum.constant).single_value();
        Some(match (guard.relation(), &sum.terms[..], edge) {
            (Relation::AtMost, &[(slot, 1)], Some(edge)) => {
                Self::Within(slot, Range { high: edge, ..Range::ALL })
            }
            (Relation::AtMost, &[(slot, -1)], Some(_)) => {
                Self::Within(slot, Range::between(Some(sum.constant), None))
            }
            (Relation::Equal, &[(slot, 1)], Some(edge)) => Self::Within(slot, Range::only(edge.into())),
            (Relation::NotEqual, &[(slot, 1)], Some(edge)) => Self::Unlike(slot, edge),
            (Relation::AtMost, ..) => Self::AtMostZero(sum),
            (Relation::Equal, ..) => Self::Zero(sum),
            (Relation::NotEqual, ..) => Self::NotZero(sum),
            _ => return None,
        })
    }

    /// Whether it is the guard that holds just where `slot` is not in `range`.
    pub(super) fn is_outside(&self, slot: Slot, range: Range) -> bool {
        match *self {
            Self::Unlike(own, value) => own == slot && range.single_value() == Some(value),
            Self::Within(own, rest) if own == slot => {
                [(rest, range), (range, rest)].iter().any(|(low, high)| {
                    low.hull(*high) == Range::ALL && low.high.checked_add(1) == Some(high.low)
                })
            }
            _ => false,
        }
    }

    /// For a guard, whether it is plain that all of `state` satisfies it, or that none does.
    #[inline]
    pub(super) fn truth(&self, state: &State) -> Option<bool> {
        match self {
            Self::Within(slot, range) => state.range(*slot).is_within(*range),
            Self::Unlike(slot, value) => {
                state.range(*slot).is_within(Range { low: *value, high: *value }).map(|is| !is)
            }
            Self::AtMostZero(sum) => range_of(sum, state).is_within(Range { high: 0, ..Range::ALL }),
            Self::Zero(sum) => range_of(sum, state).is_within(Range::only(0)),
            Self::NotZero(sum) => range_of(sum, state).is_within(Range::only(0)).map(|is| !is),
            _ => None,
        }
    }

    /// Whether each state that it leaves of `state` is one that a run can have, holes aside.
    pub(super) fn is_exact(&self, state: &State) -> bool {
        let unknowns = |sum: &Sum| sum.resolved(state).terms;
        match self {
            Self::AtMostZero(sum) | Self::Zero(sum) | Self::NotZero(sum) => unknowns(sum).len() <= 1,
            Self::Assign(_, sum, spread) => match unknowns(sum)[..] {
                [] => true,
                [(_, 1)] => spread.single_value().is_some(),
                _ => false,
            },
            Self::Compute(_, _, operands) => operands.iter().all(|operand| unknowns(operand).is_empty()),
            Self::Forget(_) => false,
            Self::Within(..) | Self::Unlike(..) | Self::Pass(_) | Self::Fail(_) => true,
        }
    }

    /// Without `enumerates`, arithmetic is done on ranges however short they are.
    pub(super) fn take(&self, state: &mut State, enumerates: bool) -> Effect {
        match self {
            Self::Within(slot, range) => Effect::unless_empty(state.narrow(*slot, *range)),
            Self::Unlike(slot, value) => exclude(state, *slot, *value),
            Self::AtMostZero(sum) => Effect::unless_empty(at_most_zero(state, sum)),
            Self::Zero(sum) => Effect::unless_empty(zero(state, sum)),
            Self::NotZero(sum) => not_zero(state, &sum.resolved(state)),
            Self::Assign(slot, sum, spread) => {
                assign(state, *slot, &sum.resolved(state), *spread, enumerates)
            }
            Self::Compute(slot, operation, operands) => {
                let [left, right] = operands.each_ref().map(|operand| operand.resolved(state));
                match enumeration(state, &left).or_else(|| enumeration(state, &right)) {
                    Some(split) if enumerates => split,
                    _ => calculate(state, *slot, *operation, &left, &right),
                }
            }
            Self::Forget(slot) => {
                state.set(*slot, Range::ALL);
                Effect::Done
            }
            Self::Pass(_) | Self::Fail(_) => Effect::Done,
        }
    }
}

fn range_of(sum: &Sum, state: &State) -> Range {
    let (low, high) = sum.resolved(state).ends(state);
    Range::between(low, high)
}

fn exclude(state: &mut State, slot: Slot, value: i64) -> Effect {
    let range: Range = state.range(slot);
    let value: i128 = value.into();
    if range.meet(Range::only(value)).is_empty() {
        Effect::Done
    } else if range.lowest() == Some(value) {
        Effect::unless_empty(
            range.single_value().is_none() && state.narrow(slot, Range::between(Some(value + 1), None)),
        )
    } else if range.highest() == Some(value) {
        Effect::unless_empty(state.narrow(slot, Range::between(None, Some(value - 1))))
    } else if value.unsigned_abs() < 1 << 62 && state.locate(slot).1.unsigned_abs() < 1 << 61 {
        Effect::Split(slot, value as i64)
    } else {
        // So near the end of a word, the parts might not be smaller than the whole.
        Effect::Done
    }
}

/// Each variable is bounded by what the others leave.
fn at_most_zero(state: &mut State, sum: &Sum) -> bool {
    let sum: Sum = sum.resolved(state);
    if sum.lowest_without(state, None).is_some_and(|lowest| lowest > 0) {
        return false;
    }
    for &(slot, factor) in &sum.terms {
        let Some(rest) = sum.lowest_without(state, Some(slot)) else { continue };
        let most: i128 = (-rest).div_euclid(factor.abs().into());
        let range: Range =
            if factor > 0 { Range::between(None, Some(most)) } else { Range::between(Some(-most), None) };
        if !state.narrow(slot, range) {
            return false;
        }
    }
    true
}

fn zero(state: &mut State, sum: &Sum) -> bool {
    if !at_most_zero(state, sum) || !at_most_zero(state, &sum.negated()) {
        return false;
    }
    let sum: Sum = sum.resolved(state);
    match sum.terms[..] {
        [] => sum.constant == 0,
        [(a, up), (b, down)] if up == -down => {
            sum.constant % i128::from(up) == 0 && state.equate(a, b, -sum.constant / i128::from(up))
        }
        _ => true,
    }
}

/// The sum is resolved.
fn not_zero(state: &mut State, sum: &Sum) -> Effect {
    match sum.terms[..] {
        [] => Effect::unless_empty(sum.constant != 0),
        [(slot, factor)] if sum.constant % i128::from(factor) == 0 => {
            match Range::only(-sum.constant / i128::from(factor)).single_value() {
                Some(value) => exclude(state, slot, value),
                None => Effect::Done,
            }
        }
        _ => Effect::Done,
    }
}

/// A split that takes one value off a variable of the resolved `sum` that has few.
fn enumeration(state: &State, sum: &Sum) -> Option<Effect> {
    sum.terms.iter().find_map(|(slot, _)| {
        let range: Range = state.range(*slot);
        if range.highest()? - range.lowest()? < MAX_ENUMERATED {
            Some(Effect::Split(*slot, range.low))
        } else {
            None
        }
    })
}

/// The sum is resolved.
fn assign(state: &mut State, slot: Slot, sum: &Sum, spread: Range, enumerates: bool) -> Effect {
    if let ([(source, 1)], Some(offset)) = (&sum.terms[..], spread.single_value()) {
        state.copy(slot, *source, sum.constant + i128::from(offset));
        return Effect::Done;
    }
    if enumerates && let Some(split) = enumeration(state, sum) {
        return split;
    }
    let (low, high) = sum.ends(state);
    let plus = |a: Option<i128>, b: Option<i128>| Some(a? + b?);
    state.set(slot, Range::between(plus(low, spread.lowest()), plus(high, spread.highest())));
    Effect::Done
}

/// The operands are resolved.
fn calculate(state: &mut State, slot: Slot, operation: Operation, left: &Sum, right: &Sum) -> Effect {
    if left.terms.is_empty()
        && right.terms.is_empty()
        && let Some(value) = operation.evaluate(&Number::from(left.constant), &Number::from(right.constant))
    {
        state.set(slot, value.to_i128().map_or(Range::ALL, Range::only));
        return Effect::Done;
    }
    let mut ranges = Intervals::default();
    let mut operand = |sum: &Sum, var: Var| -> Linear {
        if sum.terms.is_empty() {
            return Number::from(sum.constant).into();
        }
        ranges.assign_within(var, &Linear::default(), &range_of(sum, state).interval());
        var.into()
    };
    let (left, right, result) = (operand(left, Var::int(0)), operand(right, Var::int(1)), Var::int(2));
    compute(&mut ranges, result, operation, &left, &right);
    if ranges.is_empty() {
        return Effect::Blocked;
    }
    let range: Range = Range::of(&ranges.bounds(&result.into()));
    state.set(slot, if range.is_empty() { Range::ALL } else { range });
    Effect::Done
}
