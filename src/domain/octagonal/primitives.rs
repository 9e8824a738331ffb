//! The few operations that a domain of bounds on `u` and `u + v` must provide.

use crate::linear::{Signed, Var};
use crate::number::{Bound, Interval, Number};

/// The primitive operations, on a state that is not empty. Wherever there are two signed variables,
/// they belong to different variables.
pub(in crate::domain) trait Octagonal {
    /// The best bound known on `u`.
    fn upper(&self, u: Signed) -> Bound;

    /// The best bound known on `u + v`.
    fn upper_sum(&self, u: Signed, v: Signed) -> Bound;

    /// The variable that stands for `var` and for others that equalities tie to it. A domain that
    /// stores them all in full has each stand for itself.
    fn leader(&self, var: Var) -> Var {
        var
    }

    /// The bounds on `u + v` that those on `u` and `v` do not imply, in any order. Each `v` is a
    /// leader, and not `u`'s own.
    fn relations(&self, u: Signed) -> Vec<(Signed, Bound)>;

    /// Assumes a tight bound that is better than the known one and leaves some value for `u`.
    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty>;

    /// Assumes a tight bound that is better than the known one and leaves some value for `u + v`.
    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty>;

    /// `var = -var`
    fn negate(&mut self, var: Var);

    /// `var += by`, for any member of a tight interval that has one.
    fn shift(&mut self, var: Var, by: &Interval);

    fn forget(&mut self, var: Var) {
        self.shift(var, &Interval::ALL);
    }

    /// Forgets `var`, and assumes that it lies in a tight interval that has a member.
    fn reset(&mut self, var: Var, range: &Interval) -> Result<(), Empty> {
        self.forget(var);
        for (u, bound) in var.both_signs().into_iter().zip([&range.upper_bound, &range.negated_lower]) {
            if bound.is_finite() {
                self.assume_upper(u, bound)?;
            }
        }
        Ok(())
    }

    /// `var = source + offset`, for another variable of the same type and an offset of that type.
    fn copy(&mut self, var: Var, source: Signed, offset: &Number) -> Result<(), Empty> {
        let range = self.range(source, offset);
        self.reset(var, &range)?;
        if range.single_value().is_none() {
            self.assume_sum(var.positive(), -source, &Bound::AtMost(offset.clone()))?;
            self.assume_sum(-var.positive(), source, &Bound::AtMost(-offset))?;
        }
        Ok(())
    }

    /// The values of `u + offset`.
    fn range(&self, u: Signed, offset: &Number) -> Interval {
        Interval { upper_bound: self.upper(u).plus(offset), negated_lower: self.upper(-u).plus(&-offset) }
    }
}

/// No state is left. What the operation was applied to must be discarded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::domain) struct Empty;
