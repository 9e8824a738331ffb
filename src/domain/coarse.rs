//! Signs and constants: intervals of which only a few are allowed.

use super::{Domain, Intervals, Thresholds};
use crate::linear::{Constraint, Linear, Var};
use crate::number::{Bound, Interval, Number};

/// A set of states described by a sign for each variable: `< 0`, `<= 0`, `== 0`, `>= 0`, `> 0` or any.
#[derive(Clone, Default)]
pub struct Signs(pub(super) Intervals);

/// A set of states in which each variable has one known value or is unknown: constant propagation.
#[derive(Clone, Default)]
pub struct Constants(pub(super) Intervals);

fn sign_around(range: &Interval) -> Interval {
    let at_zero = |bound: &Bound| match bound {
        _ if bound.is_negative() => Bound::Below(Number::ZERO),
        _ if *bound == Bound::ZERO => Bound::ZERO,
        _ => Bound::Infinite,
    };
    Interval::new(at_zero(&range.upper_bound), at_zero(&range.negated_lower))
}

fn constant_around(range: &Interval) -> Interval {
    if range.single_value().is_some() { range.clone() } else { Interval::ALL }
}

/// Replaces the range of each of `vars` by the smallest allowed one around it.
fn coarsen(ranges: &mut Intervals, vars: impl IntoIterator<Item = Var>, around: fn(&Interval) -> Interval) {
    for var in vars {
        let allowed: Interval = around(&ranges.bounds(&var.into()));
        ranges.assign_within(var, &Linear::default(), &allowed);
    }
}

macro_rules! coarse_domain {
    ($domain:ident, $around:expr) => {
        impl Domain for $domain {
            type Iterate = Self;

            fn is_empty(&self) -> bool {
                self.0.is_empty()
            }

            fn is_included_in(&self, other: &Self) -> bool {
                self.0.is_included_in(&other.0)
            }

            fn join(&self, other: &Self) -> Self {
                let mut joined: Intervals = self.0.join(&other.0);
                let changed: Vec<Var> = joined.variables_changed_from(&self.0);
                coarsen(&mut joined, changed, $around);
                Self(joined)
            }

            /// A range can grow only twice, so joining is enough.
            fn widen(iterate: &mut Self, next: &Self, _: &Thresholds) -> Option<Self> {
                if next.is_included_in(iterate) {
                    return None;
                }
                *iterate = iterate.join(next);
                Some(iterate.clone())
            }

            fn assume(&mut self, constraint: &Constraint) {
                self.0.assume(constraint);
                coarsen(&mut self.0, constraint.form().vars(), $around);
            }

            fn forget(&mut self, var: Var) {
                self.0.forget(var);
            }

            fn assign_within(&mut self, var: Var, form: &Linear, spread: &Interval) {
                self.0.assign_within(var, form, spread);
                coarsen(&mut self.0, form.vars().chain([var]), $around);
            }

            fn bounds(&self, form: &Linear) -> Interval {
                self.0.bounds(form)
            }

            fn constraints_on(&self, vars: &[Var]) -> Vec<Constraint> {
                self.0.constraints_on(vars)
            }
        }
    };
}
coarse_domain!(Signs, sign_around);
coarse_domain!(Constants, constant_around);
