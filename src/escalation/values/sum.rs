//! Linear forms on the slots of a state, in machine words.

use smallvec::SmallVec;

use super::range::End;
use super::state::{Slot, State};
use crate::linear::{Linear, Var};

/// With coefficients and a constant this short, no sum overflows 128 bits.
const MAX_FACTOR_BITS: u64 = 40;
const MAX_CONSTANT_BITS: u64 = 100;

#[derive(Debug, Clone, Default)]
pub(super) struct Sum {
    /// No coefficient is zero.
    pub(super) terms: SmallVec<[(Slot, i64); 2]>,
    pub(super) constant: i128,
}

impl Sum {
    /// `None` unless the form is of integers, is short, and has a slot for each variable.
    pub(super) fn of(form: &Linear, slot_of: &mut impl FnMut(Var) -> Option<Slot>) -> Option<Self> {
        if !form.is_integer() || form.constant().bits() > MAX_CONSTANT_BITS {
            return None;
        }
        let mut sum = Self { terms: SmallVec::new(), constant: form.constant().to_i128()? };
        for (var, factor) in form.terms() {
            if factor.bits() > MAX_FACTOR_BITS {
                return None;
            }
            sum.terms.push((slot_of(*var)?, factor.to_i64()?));
        }
        Some(sum)
    }

    /// The same value in `state`, in terms of leaders that are not constants, each at most once.
    pub(super) fn resolved(&self, state: &State) -> Self {
        let mut sum = Self { terms: SmallVec::new(), constant: self.constant };
        for &(slot, factor) in &self.terms {
            let (leader, offset) = state.locate(slot);
            if let Some(value) = state.range(leader).single_value() {
                sum.constant += i128::from(factor) * i128::from(value);
                continue;
            }
            sum.constant += i128::from(factor) * offset;
            match sum.terms.iter_mut().find(|(known, _)| *known == leader) {
                Some((_, known)) => *known += factor,
                None => sum.terms.push((leader, factor)),
            }
        }
        sum.terms.retain(|(_, factor)| *factor != 0);
        sum
    }

    pub(super) fn negated(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|(slot, factor)| (*slot, -factor)).collect(),
            constant: -self.constant,
        }
    }

    /// The least value of the sum without its term in `skipped`.
    pub(super) fn lowest_without(&self, state: &State, skipped: Option<Slot>) -> End {
        let mut lowest: i128 = self.constant;
        for &(slot, factor) in self.terms.iter().filter(|(slot, _)| Some(*slot) != skipped) {
            let range = state.range(slot);
            lowest += i128::from(factor) * if factor > 0 { range.lowest()? } else { range.highest()? };
        }
        Some(lowest)
    }

    /// The least and the greatest value.
    pub(super) fn ends(&self, state: &State) -> (End, End) {
        if self.terms.is_empty() {
            return (Some(self.constant), Some(self.constant));
        }
        (self.lowest_without(state, None), self.negated().lowest_without(state, None).map(|lowest| -lowest))
    }
}
