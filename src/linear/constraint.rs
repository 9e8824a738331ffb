//! Constraints: a linear form, compared with zero.

use std::ops::Not;

use super::{Linear, Var};
use crate::number::{Bound, Number};

/// How a [`Constraint`]'s form relates to zero.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Relation {
    /// `form == 0`
    Equal,
    /// `form <= 0`
    AtMost,
    /// `form < 0`
    Below,
    /// `form != 0`
    NotEqual,
    /// `form` is a whole multiple of this positive number.
    MultipleOf(Number),
    /// `form` is no whole multiple of this positive number.
    NotMultipleOf(Number),
}

/// A fact about variables, made by a method such as [`Linear::at_most`] or [`Var::equals`].
///
/// Constraints are kept in lowest terms, and on integers `x < 5` becomes `x <= 4`, so two that
/// compare the same form in equivalent ways are equal.
///
/// ```
/// use sparse_octagons::Var;
///
/// let (x, y) = (Var::int(0), Var::int(1));
/// assert_eq!((2 * x).below(2 * y + 1), y.at_least(x));
/// assert_eq!((x + 1).at_most(y).to_string(), "x0 < x1");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(from = "(Linear, Relation)", into = "(Linear, Relation)"))]
pub struct Constraint {
    /// The coefficients are integers. Except in a congruence they have no common divisor.
    form: Linear,
    relation: Relation,
}

impl Constraint {
    /// The constraint that always holds, or the one that never does.
    pub fn constant(holds: bool) -> Self {
        Self { form: i32::from(!holds).into(), relation: Relation::AtMost }
    }

    /// The form that is compared with zero.
    pub fn form(&self) -> &Linear {
        &self.form
    }

    /// How it is compared.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// Whether the constraint holds when each variable has the value given.
    pub fn holds(&self, value: impl FnMut(Var) -> Number) -> bool {
        self.relation.admits(&self.form.evaluate(value))
    }

    pub(crate) fn new(mut form: Linear, mut relation: Relation) -> Self {
        if let Some(constant) = form.as_constant() {
            return Self::constant(relation.admits(constant));
        }
        if let Relation::MultipleOf(modulus) = &relation {
            return Self::congruence(&form, modulus.abs());
        }
        if let Relation::NotMultipleOf(modulus) = &relation {
            return !Self::congruence(&form, modulus.abs());
        }
        let is_symmetric = matches!(relation, Relation::Equal | Relation::NotEqual);
        let is_flipped = is_symmetric && form.terms().last().is_some_and(|(_, last)| last.is_negative());
        let content = if is_flipped { -form.content() } else { form.content() };
        if content != Number::ONE {
            form = form.over(&content);
        }
        if form.vars().all(Var::is_integer) {
            if relation == Relation::Below {
                form = form.with_constant(form.constant().floor()) + 1;
                relation = Relation::AtMost;
            } else if !form.constant().is_integer() {
                if is_symmetric {
                    return Self::constant(relation == Relation::NotEqual);
                }
                form = form.with_constant(form.constant().ceil());
            }
        }
        Self { form, relation }
    }

    fn congruence(form: &Linear, modulus: Number) -> Self {
        if modulus.is_zero() {
            return Self::new(form.clone(), Relation::Equal);
        }
        // The residue nearest zero reads best.
        let residue = |value: &Number| {
            let residue = value.modulo(&modulus);
            if &residue + &residue > modulus { &residue - &modulus } else { residue }
        };
        let terms = form.terms().iter();
        let terms = terms
            .map(|(var, factor)| (*var, if var.is_integer() { residue(factor) } else { factor.clone() }));
        let mut form = Linear::new(terms, form.constant().clone());
        match form.terms().first() {
            None => return Self::constant(residue(form.constant()).is_zero()),
            Some((_, first)) if first.is_negative() => form = -form,
            Some(_) => {}
        }
        let form = form.with_constant(-(-form.constant()).modulo(&modulus));
        let unit = form.content().gcd(&modulus).gcd(form.constant());
        Self { form: form.over(&unit), relation: Relation::MultipleOf(modulus.over(&unit)) }
    }

    /// `form` respects `bound`.
    pub(crate) fn bounded(form: Linear, bound: &Bound) -> Self {
        match bound {
            Bound::Below(value) => form.below(value.clone()),
            Bound::AtMost(value) => form.at_most(value.clone()),
            Bound::Infinite => Self::constant(true),
        }
    }

    /// Whether it holds, if that depends on no variable.
    pub(crate) fn truth(&self) -> Option<bool> {
        self.form.as_constant().map(|constant| self.relation.admits(constant))
    }

    /// The opposite constraint, unless this is a congruence, whose opposite domains can do little with.
    pub(crate) fn negation(&self) -> Option<Self> {
        if matches!(self.relation, Relation::MultipleOf(_)) { None } else { Some(!self) }
    }

    /// By last variable: equalities, then lower bounds, upper bounds and congruences, short ones first.
    pub(crate) fn reading_order(&self, other: &Self) -> std::cmp::Ordering {
        let key = |constraint: &Self| {
            let last = constraint.form.terms().last();
            let kind = match constraint.relation {
                Relation::Equal => 0,
                Relation::AtMost | Relation::Below => {
                    1 + u8::from(last.is_some_and(|(_, factor)| factor.is_positive()))
                }
                Relation::NotEqual | Relation::MultipleOf(_) | Relation::NotMultipleOf(_) => 3,
            };
            (last.map(|(var, _)| *var), kind, constraint.form.terms().len())
        };
        key(self).cmp(&key(other)).then_with(|| self.cmp(other))
    }

    /// The constraint with each variable replaced.
    pub(crate) fn substitute<T: Into<Linear>>(&self, replace: impl FnMut(Var) -> T) -> Self {
        Self::new(self.form.substitute(replace), self.relation.clone())
    }
}

impl Relation {
    /// Whether a form with this value satisfies the relation.
    pub(crate) fn admits(&self, value: &Number) -> bool {
        match self {
            Self::Equal => value.is_zero(),
            Self::AtMost => !value.is_positive(),
            Self::Below => value.is_negative(),
            Self::NotEqual => !value.is_zero(),
            Self::MultipleOf(modulus) if modulus.is_zero() => value.is_zero(),
            Self::MultipleOf(modulus) => value.remainder(modulus).is_zero(),
            Self::NotMultipleOf(modulus) => !Self::MultipleOf(modulus.clone()).admits(value),
        }
    }
}

/// The constraint that holds exactly where this one does not.
impl Not for &Constraint {
    type Output = Constraint;
    fn not(self) -> Constraint {
        let form: Linear = self.form.clone();
        match &self.relation {
            Relation::Equal => Constraint::new(form, Relation::NotEqual),
            Relation::NotEqual => Constraint::new(form, Relation::Equal),
            Relation::AtMost => Constraint::new(-form, Relation::Below),
            Relation::Below => Constraint::new(-form, Relation::AtMost),
            Relation::MultipleOf(modulus) if form.is_integer() && *modulus == 2.into() => {
                (form + 1).multiple_of(2)
            }
            Relation::MultipleOf(modulus) => {
                Constraint { form, relation: Relation::NotMultipleOf(modulus.clone()) }
            }
            Relation::NotMultipleOf(modulus) => form.multiple_of(modulus),
        }
    }
}

impl Not for Constraint {
    type Output = Constraint;
    fn not(self) -> Constraint {
        !&self
    }
}

impl From<(Linear, Relation)> for Constraint {
    fn from((form, relation): (Linear, Relation)) -> Self {
        Self::new(form, relation)
    }
}

impl From<Constraint> for (Linear, Relation) {
    fn from(constraint: Constraint) -> Self {
        (constraint.form, constraint.relation)
    }
}

macro_rules! comparisons {
    ($($operand:ty: $this:ty),*) => {$(
        impl $operand {
            /// `self <= other`
            pub fn at_most(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(self - other, Relation::AtMost)
            }

            /// `self < other`
            pub fn below(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(self - other, Relation::Below)
            }

            /// `self >= other`
            pub fn at_least(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(other.into() - self, Relation::AtMost)
            }

            /// `self > other`
            pub fn above(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(other.into() - self, Relation::Below)
            }

            /// `self == other`
            pub fn equals(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(self - other, Relation::Equal)
            }

            /// `self != other`
            pub fn differs_from(self: $this, other: impl Into<Linear>) -> Constraint {
                Constraint::new(self - other, Relation::NotEqual)
            }

            /// `self` is a whole multiple of `modulus`.
            pub fn multiple_of(self: $this, modulus: impl Into<Number>) -> Constraint {
                Constraint::new(self.into(), Relation::MultipleOf(modulus.into()))
            }
        }
    )*};
}
comparisons!(Var: Self, Linear: &Self);
