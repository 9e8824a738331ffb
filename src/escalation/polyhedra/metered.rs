//! The operations on polyhedra and congruences, each with its price.

use crate::cfg::Action;
use crate::domain::{Domain, Product, Thresholds};
use crate::engine::transfer;
use crate::escalation::budget::Meter;
use crate::linear::{Constraint, Linear, Var};
use crate::number::Interval;

/// What each operation costs besides its arithmetic.
const OVERHEAD: u64 = 400;
/// A test of inclusion, or a bound, allocates nothing and mostly ends early. It costs this many times less
/// than a pass over its operands.
const QUERY_DISCOUNT: u64 = 8;
/// What it costs to pass over a case of another key.
const LOOKUP: u64 = 4;
/// What it costs to turn a value into constraints, and later back.
const DESCRIPTION: u64 = 16 * OVERHEAD;

pub(super) type Widening = <Product as Domain>::Iterate;

/// Once the meter is exhausted, the dear operations answer with the set of all states. That is sound, and
/// ends whatever is under way at once.
pub(super) struct Metered(pub(super) Meter);

impl Metered {
    pub(super) fn is_exhausted(&self) -> bool {
        self.0.is_exhausted()
    }

    /// Pays for the operation that turned a value whose odometer read `before` into `after`.
    fn charge(&mut self, before: u64, after: &Product) {
        self.0.charge(after.odometer().saturating_sub(before) + OVERHEAD);
    }

    fn charge_query(&mut self, weight: u64) {
        self.0.charge((weight + 2 * OVERHEAD) / QUERY_DISCOUNT);
    }

    /// Pays for a search among this many cases.
    pub(super) fn search(&mut self, cases: usize) {
        self.0.charge(cases as u64 * LOOKUP);
    }

    pub(super) fn includes(&mut self, large: &Product, small: &Product) -> bool {
        self.charge_query(large.weight() + small.weight());
        small.is_included_in(large)
    }

    pub(super) fn bounds(&mut self, value: &Product, form: &Linear) -> Interval {
        self.charge_query(value.weight());
        value.bounds(form)
    }

    pub(super) fn likeness(&mut self, old: &Product, new: &Product) -> usize {
        self.0.charge(2 * new.weight());
        old.likeness(new)
    }

    pub(super) fn hull(&mut self, a: &Product, b: &Product, is_rough: bool) -> Product {
        if self.is_exhausted() {
            return Product::default();
        }
        let hull: Product = if is_rough { a.rough_join(b) } else { a.join(b) };
        self.charge(a.odometer(), &hull);
        hull
    }

    /// `None` if no state is left.
    pub(super) fn restricted(&mut self, value: &Product, constraints: &[Constraint]) -> Option<Product> {
        let mut restricted: Product = value.clone();
        restricted.assume_all(constraints.iter().cloned());
        self.charge(value.odometer(), &restricted);
        if restricted.is_empty() { None } else { Some(restricted) }
    }

    pub(super) fn apply(&mut self, value: &mut Product, action: &Action) {
        if self.is_exhausted() {
            *value = Product::default();
        }
        let before: u64 = value.odometer();
        match action {
            // A polyhedron has no strict faces, so it would let the floor of 0 be -1.
            Action::Assign(var, form, Some(spread)) if var.is_integer() && !form.is_integer() => {
                let Interval { upper_bound, negated_lower } = (&value.bounds(form) + spread).tighten_if(true);
                transfer(value, action);
                value.assume_all([
                    Constraint::bounded((*var).into(), &upper_bound),
                    Constraint::bounded(-*var, &negated_lower),
                ]);
            }
            _ => transfer(value, action),
        }
        self.charge(before, value);
    }

    /// Also pays for describing the result.
    pub(super) fn projected(&mut self, value: &Product, vars: &[Var]) -> Product {
        let projected: Product = value.projected(vars);
        self.charge(value.odometer(), &projected);
        self.0.charge(DESCRIPTION);
        projected
    }

    /// `current` is what `widening` last gave. Returns whether it has grown.
    pub(super) fn widen(
        &mut self,
        widening: &mut Widening,
        current: &mut Product,
        next: &Product,
        thresholds: &Thresholds,
    ) -> bool {
        let Some(wider) = Product::widen(widening, next, thresholds) else { return false };
        self.charge(current.odometer(), &wider);
        *current = wider;
        true
    }
}
