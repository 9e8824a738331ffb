//! The interval domain: a range for each variable, and no relations.

use super::octagonal::{self, Empty, Octagonal};
use super::trie::Trie;
use super::{Domain, Thresholds};
use crate::linear::{Signed, Var};
use crate::number::{Bound, Interval};

/// A set of states described by one range for each variable.
#[derive(Debug, Clone)]
pub struct Intervals(Option<Ranges>);

/// The integer variables, then the real ones. An unbounded variable has no entry.
#[derive(Debug, Clone)]
struct Ranges([Trie<Interval>; 2]);

static UNBOUNDED: Interval = Interval::ALL;

impl Ranges {
    fn get(&self, var: Var) -> &Interval {
        self.0[usize::from(!var.is_integer())].get(var.index()).map_or(&UNBOUNDED, |range| range)
    }

    fn set(&mut self, var: Var, range: Interval) {
        if *self.get(var) == range {
            return;
        }
        let ranges = &mut self.0[usize::from(!var.is_integer())];
        if range == Interval::ALL {
            ranges.remove(var.index());
        } else {
            ranges.insert(var.index(), &range);
        }
    }

    /// The variables whose ranges the two do not share.
    fn differences(&self, other: &Self) -> Vec<Var> {
        let mut vars = Vec::new();
        self.0[0].differences(&other.0[0], &mut |index, _, _| vars.push(Var::int(index)));
        self.0[1].differences(&other.0[1], &mut |index, _, _| vars.push(Var::real(index)));
        vars
    }

    fn merge(&self, other: &Self, merge: impl Fn(Var, &Interval, &Interval) -> Interval) -> Self {
        let mut merged = self.clone();
        for var in self.differences(other) {
            merged.set(var, merge(var, self.get(var), other.get(var)));
        }
        merged
    }
}

impl Octagonal for Ranges {
    fn upper(&self, u: Signed) -> Bound {
        let range = self.get(u.var);
        if u.negated { range.negated_lower.clone() } else { range.upper_bound.clone() }
    }

    fn upper_sum(&self, u: Signed, v: Signed) -> Bound {
        &self.upper(u) + &self.upper(v)
    }

    fn relations(&self, _: Signed) -> Vec<(Signed, Bound)> {
        Vec::new()
    }

    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty> {
        let seen_from_u =
            Interval { upper_bound: self.upper(u).min(bound.clone()), negated_lower: self.upper(-u) };
        let range = if u.negated { -&seen_from_u } else { seen_from_u }.tighten_if(u.var.is_integer());
        if range.is_empty() {
            return Err(Empty);
        }
        self.set(u.var, range);
        Ok(())
    }

    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty> {
        self.assume_upper(u, &(bound + &self.upper(-v)))?;
        self.assume_upper(v, &(bound + &self.upper(-u)))
    }

    fn negate(&mut self, var: Var) {
        self.set(var, -self.get(var));
    }

    fn shift(&mut self, var: Var, by: &Interval) {
        self.set(var, self.get(var) + by);
    }
}

impl Intervals {
    /// The variables that have a bound, in order.
    pub(super) fn variables(&self) -> Vec<Var> {
        self.variables_changed_from(&Self::default())
    }

    /// In order, at least the variables with another range in `other`, unless either is empty.
    pub(super) fn variables_changed_from(&self, other: &Self) -> Vec<Var> {
        let (Some(own), Some(other)) = (&self.0, &other.0) else { return Vec::new() };
        let mut vars = own.differences(other);
        vars.sort();
        vars
    }
}

impl Default for Intervals {
    fn default() -> Self {
        Self(Some(Ranges([Trie::Empty, Trie::Empty])))
    }
}

impl Domain for Intervals {
    type Iterate = Self;

    octagonal::transfer_functions!();

    fn is_included_in(&self, other: &Self) -> bool {
        let (Some(a), Some(b)) = (&self.0, &other.0) else { return self.is_empty() };
        a.differences(b).into_iter().flat_map(Var::both_signs).all(|u| a.upper(u) <= b.upper(u))
    }

    fn join(&self, other: &Self) -> Self {
        Self(octagonal::join(&self.0, &other.0, |a, b| a.merge(b, |_, a, b| a.hull(b))))
    }

    fn widen(iterate: &mut Self, next: &Self, thresholds: &Thresholds) -> Option<Self> {
        if next.is_included_in(iterate) {
            return None;
        }
        let end = |u, old: &Bound, new: &Bound| {
            if new <= old { old.clone() } else { thresholds.jump(u, None, new) }
        };
        iterate.0 = octagonal::join(&iterate.0, &next.0, |old, new| {
            old.merge(new, |var, old, new| Interval {
                upper_bound: end(var.positive(), &old.upper_bound, &new.upper_bound),
                negated_lower: end(-var.positive(), &old.negated_lower, &new.negated_lower),
            })
        });
        Some(iterate.clone())
    }
}
