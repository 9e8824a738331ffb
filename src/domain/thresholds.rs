//! The values at which widening stops on its way to infinity.

use std::collections::BTreeSet;

use crate::linear::{Constraint, Linear, Relation, Signed, Var};
use crate::number::{Bound, Number};

/// Octagons try the constants on only this many of the variables that equalities tie together, the
/// first ones. Each has another offset, so all together would offer a threshold at every step.
pub(super) const MEMBERS_WITH_CONSTANTS: usize = 4;

/// Bounds that widening tries before it gives up on a growing quantity.
///
/// ```
/// use sparse_octagons::{Thresholds, Var};
///
/// let i = Var::int(0);
/// let mut thresholds = Thresholds::new();
/// thresholds.add_constant(0);
/// thresholds.add_guard(&i.below(100));
/// assert_eq!(thresholds.next_above(&i.into(), &7.into()), Some(99.into()));
/// ```
#[derive(Debug, Clone, Default)]
pub struct Thresholds {
    /// Tried on every quantity.
    constants: BTreeSet<Number>,
    /// Each is tried only on its own form, so that unrelated constants cost no rounds. A form's
    /// last coefficient is positive and its constant is zero.
    by_form: BTreeSet<(Linear, Number)>,
}

impl Thresholds {
    /// None at all: whatever grows becomes unbounded.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tries `constant` and its opposite as bounds on everything.
    pub fn add_constant(&mut self, constant: impl Into<Number>) {
        let constant = constant.into();
        self.constants.extend([-&constant, constant]);
    }

    /// Tries the values on both sides of `guard`'s edge as bounds on the form that it compares.
    pub fn add_guard(&mut self, guard: &Constraint) {
        let offsets: &[i32] = match guard.relation() {
            _ if guard.truth().is_some() => return,
            Relation::MultipleOf(_) | Relation::NotMultipleOf(_) => return,
            _ if !guard.form().is_integer() => &[0],
            Relation::AtMost | Relation::Below => &[0, 1],
            Relation::Equal | Relation::NotEqual => &[-1, 0, 1],
        };
        for &offset in offsets {
            self.add_own(guard.form(), &offset.into());
        }
    }

    /// Tries `value` as a bound on `form`, whose constant counts.
    fn add_own(&mut self, form: &Linear, value: &Number) {
        let value = value - form.constant();
        let (form, is_flipped) = oriented(form);
        self.by_form.insert((form, if is_flipped { -value } else { value }));
    }

    /// The least threshold for `form` that is at least `value`. The form's constant is ignored.
    pub fn next_above(&self, form: &Linear, value: &Number) -> Option<Number> {
        let constant = self.constants.range(value..).next().cloned();
        self.next_own_above(form, value).into_iter().chain(constant).min()
    }

    /// As [`Self::next_above`], without the constants.
    fn next_own_above(&self, form: &Linear, value: &Number) -> Option<Number> {
        let (form, is_flipped) = oriented(form);
        let key = (form, if is_flipped { -value } else { value.clone() });
        let (found, threshold) = if is_flipped {
            self.by_form.range(..=&key).next_back()?
        } else {
            self.by_form.range(&key..).next()?
        };
        if *found != key.0 {
            return None;
        }
        Some(if is_flipped { -threshold } else { threshold.clone() })
    }

    /// The thresholds of particular forms, with each variable replaced by an equal form on one
    /// variable. A form in which two variables become one is left out, and so are the constants.
    pub(super) fn restated(&self, replace: impl Fn(Var) -> Linear) -> Self {
        let mut restated = Self::new();
        for (form, value) in &self.by_form {
            let replaced = form.substitute(&replace);
            if replaced.terms().len() == form.terms().len() {
                restated.add_own(&replaced, value);
            }
        }
        restated
    }

    /// The forms that have thresholds of their own, each once and up to sign.
    pub(crate) fn forms(&self) -> impl Iterator<Item = &Linear> {
        let mut forms: Vec<&Linear> = self.by_form.iter().map(|(form, _)| form).collect();
        forms.dedup();
        forms.into_iter()
    }

    /// Where the bound on `u`, or on `u + v`, goes once it has grown to `bound`.
    pub(crate) fn jump(&self, u: Signed, v: Option<Signed>, bound: &Bound) -> Bound {
        let Some(value) = bound.value() else { return Bound::Infinite };
        let form = v.into_iter().fold(Linear::from(u), |form, v| form + v);
        self.next_above(&form, value).map_or(Bound::Infinite, Bound::AtMost).tighten_if(form.is_integer())
    }
}

fn oriented(form: &Linear) -> (Linear, bool) {
    let is_flipped = form.terms().last().is_some_and(|(_, last)| last.is_negative());
    let form = form.with_constant(Number::ZERO);
    (if is_flipped { -form } else { form }, is_flipped)
}
