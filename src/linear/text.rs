//! Constraints as a person would write them. The text is a valid While condition.

use std::fmt::{self, Display, Write};

use super::{Constraint, Linear, Relation, Var};
use crate::number::Number;

impl Constraint {
    /// Shows the constraint with your own names for the variables. [`Names`](crate::Names) keeps such names
    /// for you.
    ///
    /// ```
    /// use sparse_octagons::Var;
    ///
    /// let (i, t) = (Var::int(0), Var::real(0));
    /// assert_eq!(i.below(t).display_with(|var| if var == i { "i" } else { "t" }).to_string(), "i < t");
    /// ```
    pub fn display_with<N: Display>(&self, name: impl Fn(Var) -> N) -> impl Display {
        Named(self, name)
    }
}

#[cfg(feature = "analyzer")]
impl Linear {
    pub(crate) fn display_with<N: Display>(&self, name: impl Fn(Var) -> N) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        _ = write_form(&mut text, self, &name);
        text
    }
}

struct Named<'a, F>(&'a Constraint, F);

impl<N: Display, F: Fn(Var) -> N> Display for Named<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(constraint, name) = self;
        if let Some(truth) = constraint.truth() {
            return truth.fmt(f);
        }
        // While has no literal for a third.
        let mut form = constraint.form().clone();
        if !form.constant().is_integer() && form.constant().to_decimal().is_none() {
            form = form.times(&form.constant().denominator());
        }
        let mut operator = match constraint.relation() {
            Relation::MultipleOf(modulus) => return write_congruence(f, &form, modulus, "==", name),
            Relation::NotMultipleOf(modulus) => return write_congruence(f, &form, modulus, "!=", name),
            Relation::Equal => "==",
            Relation::NotEqual => "!=",
            Relation::AtMost => "<=",
            Relation::Below => "<",
        };
        let side = |negative: bool| {
            let terms = form.terms().iter().filter(|(_, factor)| factor.is_negative() == negative);
            Linear::new(terms.map(|(var, factor)| (*var, factor.abs())), Number::ZERO)
        };
        let mut left: Linear = side(false);
        let mut right: Linear = side(true);
        let constant: Number = form.constant().clone();
        if left.terms().is_empty() {
            left = constant.into();
        } else if operator == "<="
            && constant == Number::ONE
            && form.is_integer()
            && !right.terms().is_empty()
        {
            operator = "<";
        } else {
            right -= constant;
        }
        write_form(f, &left, name)?;
        write!(f, " {operator} ")?;
        write_form(f, &right, name)
    }
}

fn write_congruence<N: Display>(
    f: &mut impl Write,
    form: &Linear,
    modulus: &Number,
    operator: &str,
    name: &impl Fn(Var) -> N,
) -> fmt::Result {
    let is_bare = form.terms().len() == 1 && form.constant().is_zero();
    f.write_str(if is_bare { "" } else { "(" })?;
    write_form(f, form, name)?;
    write!(f, "{} % {modulus} {operator} 0", if is_bare { "" } else { ")" })
}

pub(super) fn write_form<N: Display>(
    f: &mut impl Write,
    form: &Linear,
    name: &impl Fn(Var) -> N,
) -> fmt::Result {
    let mut terms: Vec<(Option<Var>, &Number)> =
        form.terms().iter().map(|(var, factor)| (Some(*var), factor)).collect();
    if !form.constant().is_zero() || terms.is_empty() {
        terms.push((None, form.constant()));
    }
    for (position, (var, factor)) in terms.into_iter().enumerate() {
        f.write_str(match (position, factor.is_negative()) {
            (0, false) => "",
            (0, true) => "-",
            (_, false) => " + ",
            (_, true) => " - ",
        })?;
        let magnitude = factor.abs();
        let digits = || magnitude.to_decimal().unwrap_or_else(|| magnitude.to_string());
        match var {
            Some(var) if magnitude == Number::ONE => write!(f, "{}", name(var)),
            Some(var) => write!(f, "{} * {}", digits(), name(var)),
            None => f.write_str(&digits()),
        }?;
    }
    Ok(())
}

/// Writes `a && b && c`, or `true` for no facts.
pub(crate) fn write_conjunction(f: &mut impl Write, facts: impl IntoIterator<Item: Display>) -> fmt::Result {
    let mut facts = facts.into_iter();
    match facts.next() {
        Some(first) => write!(f, "{first}")?,
        None => f.write_str("true")?,
    }
    facts.try_for_each(|fact| write!(f, " && {fact}"))
}

impl Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.display_with(|var| var).fmt(f)
    }
}

impl Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_form(f, self, &|var| var)
    }
}
