//! The values at which widening stops on its way to infinity.

use std::collections::BTreeSet;

use crate::linear::{Constraint, Linear, Relation, Signed};
use crate::number::{Bound, Number};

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
            Relation::MultipleOf(_) => return,
            _ if !guard.form().is_integer() => &[0],
            Relation::AtMost | Relation::Below => &[0, 1],
            Relation::Equal | Relation::NotEqual => &[-1, 0, 1],
        };
        let (form, is_flipped) = oriented(guard.form());
        for &offset in offsets {
            let value = &Number::from(offset) - guard.form().constant();
            self.by_form.insert((form.clone(), if is_flipped { -value } else { value }));
        }
    }

    /// The least threshold for `form` that is at least `value`. The form's constant is ignored.
    pub fn next_above(&self, form: &Linear, value: &Number) -> Option<Number> {
        let (form, is_flipped) = oriented(form);
        let key = (form, if is_flipped { -value } else { value.clone() });
        let nearest = if is_flipped {
            self.by_form.range(..=&key).next_back()
        } else {
            self.by_form.range(&key..).next()
        };
        let own = nearest
            .filter(|(form, _)| *form == key.0)
            .map(|(_, own)| if is_flipped { -own } else { own.clone() });
        own.into_iter().chain(self.constants.range(value..).next().cloned()).min()
    }

    /// The forms that have thresholds of their own, each once and up to sign.
    #[cfg(feature = "analyzer")]
    pub(crate) fn forms(&self) -> impl Iterator<Item = &Linear> {
        let mut last = None;
        self.by_form.iter().map(|(form, _)| form).filter(move |form| last.replace(*form) != Some(*form))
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
