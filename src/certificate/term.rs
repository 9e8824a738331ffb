//! SMT-LIB terms, as text with a sort.

use std::fmt::{self, Write};

use crate::linear::{Constraint, Formula, Linear, Relation, Var};
use crate::number::Number;
use crate::program::{Type, Width};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sort {
    Bool,
    Int,
    Real,
    Array(Type),
}

impl From<Type> for Sort {
    fn from(ty: Type) -> Self {
        match ty {
            Type::Int => Self::Int,
            Type::Real => Self::Real,
        }
    }
}

impl From<Var> for Sort {
    fn from(var: Var) -> Self {
        if var.is_integer() { Self::Int } else { Self::Real }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool => f.write_str("Bool"),
            Self::Int => f.write_str("Int"),
            Self::Real => f.write_str("Real"),
            Self::Array(ty) => write!(f, "(Array Int {})", Self::from(*ty)),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Term {
    text: String,
    pub(super) sort: Sort,
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// `name`, between bars if it needs them. Between bars there is no way to write a bar or a backslash.
pub(super) fn quoted(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "$._~@".contains(c));
    if is_plain { name.to_owned() } else { format!("|{}|", name.replace(['|', '\\'], "!")) }
}

impl Term {
    pub(super) fn symbol(name: &str, sort: Sort) -> Self {
        Self { text: quoted(name), sort }
    }

    pub(super) fn truth(holds: bool) -> Self {
        Self { text: holds.to_string(), sort: Sort::Bool }
    }

    pub(super) fn int(value: i64) -> Self {
        Self::number(&value.into(), Sort::Int)
    }

    pub(super) fn number(value: &Number, sort: Sort) -> Self {
        if value.is_negative() {
            return Self::apply("-", [&Self::number(&-value, sort)], sort);
        }
        let text = match value.denominator() {
            _ if sort == Sort::Int => value.to_string(),
            one if one == Number::ONE => format!("{value}.0"),
            denominator => format!("(/ {}.0 {denominator}.0)", value * &denominator),
        };
        Self { text, sort }
    }

    pub(super) fn apply<'a>(
        function: &str,
        arguments: impl IntoIterator<Item = &'a Self>,
        sort: Sort,
    ) -> Self {
        let mut arguments = arguments.into_iter().peekable();
        if arguments.peek().is_none() {
            return Self { text: function.to_owned(), sort };
        }
        let mut text = format!("({function}");
        for argument in arguments {
            _ = write!(text, " {argument}");
        }
        Self { text: text + ")", sort }
    }

    /// Whether it is literally `true`, or literally `false`.
    pub(super) fn is(&self, holds: bool) -> bool {
        self.text == if holds { "true" } else { "false" }
    }

    /// Its value, if it is an integer literal.
    pub(super) fn as_integer(&self) -> Option<Number> {
        let negated: Option<&str> = self.text.strip_prefix("(- ").and_then(|rest| rest.strip_suffix(')'));
        let digits: &str = negated.unwrap_or(&self.text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let size: Number = digits.parse().ok()?;
        Some(if negated.is_some() { -size } else { size })
    }

    /// That it lies in the range of a machine type, if there is one.
    pub(super) fn fits(&self, width: Option<Width>) -> Self {
        let Some(width) = width else { return Self::truth(true) };
        let [lowest, highest] = [width.lowest(), width.highest()].map(|end| Self::number(&end, Sort::Int));
        Self::apply("<=", [&lowest, self, &highest], Sort::Bool)
    }

    pub(super) fn is_atom(&self) -> bool {
        !self.text.starts_with('(')
    }

    pub(super) fn size(&self) -> usize {
        self.text.len()
    }

    /// The same value in `sort`. The standard has no implicit conversion.
    pub(super) fn widened(&self, sort: Sort) -> Self {
        match (self.sort, sort) {
            (Sort::Int, Sort::Real) if self.text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Self { text: format!("{self}.0"), sort }
            }
            (Sort::Int, Sort::Real) => Self::apply("to_real", [self], sort),
            _ => self.clone(),
        }
    }

    fn wider_sort(&self, other: &Self) -> Sort {
        if other.sort == Sort::Real { Sort::Real } else { self.sort }
    }

    pub(super) fn combine(&self, operator: &str, other: &Self) -> Self {
        let sort = self.wider_sort(other);
        Self::apply(operator, [&self.widened(sort), &other.widened(sort)], sort)
    }

    pub(super) fn compare(&self, operator: &str, other: &Self) -> Self {
        Self { sort: Sort::Bool, ..self.combine(operator, other) }
    }

    /// `then` if this holds, and else `otherwise`.
    pub(super) fn choose(&self, then: &Self, otherwise: &Self) -> Self {
        let sort = then.wider_sort(otherwise);
        if self.is(true) {
            return then.widened(sort);
        }
        Self::apply("ite", [self, &then.widened(sort), &otherwise.widened(sort)], sort)
    }

    pub(super) fn min(&self, other: &Self) -> Self {
        self.compare("<=", other).choose(self, other)
    }

    pub(super) fn max(&self, other: &Self) -> Self {
        self.compare(">=", other).choose(self, other)
    }

    pub(super) fn negated(&self) -> Self {
        Self::apply("-", [self], self.sort)
    }

    pub(super) fn select(&self, index: &Self) -> Self {
        let Sort::Array(ty) = self.sort else { unreachable!("only an array's cells are selected from") };
        Self::apply("select", [self, index], ty.into())
    }

    pub(super) fn not(&self) -> Self {
        if self.is(true) || self.is(false) {
            return Self::truth(self.is(false));
        }
        Self::apply("not", [self], Sort::Bool)
    }

    pub(super) fn implies(&self, other: &Self) -> Self {
        if self.is(false) {
            Self::truth(true)
        } else if self.is(true) || other.is(true) {
            other.clone()
        } else if other.is(false) {
            self.not()
        } else {
            Self::apply("=>", [self, other], Sort::Bool)
        }
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect("and", true, parts)
    }

    pub(super) fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::connect("or", false, parts)
    }

    fn connect(connective: &str, neutral: bool, parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: Vec<_> = parts.into_iter().filter(|part| !part.is(neutral)).collect();
        if parts.iter().any(|part| part.is(!neutral)) {
            return Self::truth(!neutral);
        }
        Self::fold(connective, &parts, Self::truth(neutral))
    }

    /// The standard wants two operands at least.
    fn fold(operator: &str, parts: &[Self], neutral: Self) -> Self {
        match parts {
            [] => neutral,
            [only] => only.clone(),
            _ => Self::apply(operator, parts, neutral.sort),
        }
    }

    /// A sum of variables, each taken once, and a constant.
    pub(super) fn index(form: &Linear, value: &impl Fn(Var) -> Self) -> Self {
        let mut parts: Vec<Self> = form.vars().map(value).collect();
        if !form.constant().is_zero() {
            parts.push(Self::number(form.constant(), Sort::Int));
        }
        Self::sum(&parts)
    }

    pub(super) fn sum(integers: &[Self]) -> Self {
        Self::fold("+", integers, Self::int(0))
    }

    pub(super) fn formula(formula: &Formula, value: &impl Fn(Var) -> Self) -> Self {
        let case = |case: &Vec<Constraint>| Self::all(case.iter().map(|fact| Self::constraint(fact, value)));
        Self::any(formula.cases.iter().map(case))
    }

    pub(super) fn constraint(constraint: &Constraint, value: &impl Fn(Var) -> Self) -> Self {
        if let Some(holds) = constraint.truth() {
            return Self::truth(holds);
        }
        let (form, relation) = (constraint.form(), constraint.relation());
        let is_whole = !matches!(relation, Relation::MultipleOf(modulus) if !modulus.is_integer());
        let sort = if is_whole && form.is_integer() { Sort::Int } else { Sort::Real };
        let zero = || Self::number(&Number::ZERO, sort);

        // What is subtracted goes on the right, so that no number has a sign.
        let mut sides = [Vec::new(), Vec::new()];
        for (var, factor) in form.terms() {
            let (value, size) = (value(*var).widened(sort), factor.abs());
            let term =
                if size == Number::ONE { value } else { Self::number(&size, sort).combine("*", &value) };
            sides[usize::from(factor.is_negative())].push(term);
        }
        let constant = form.constant();
        if !constant.is_zero() {
            sides[usize::from(constant.is_negative())].push(Self::number(&constant.abs(), sort));
        }
        let [left, right] = sides.map(|side| Self::fold("+", &side, zero()));
        match relation {
            Relation::Equal => left.compare("=", &right),
            Relation::NotEqual => left.compare("distinct", &right),
            Relation::AtMost => left.compare("<=", &right),
            Relation::Below => left.compare("<", &right),
            Relation::NotMultipleOf(_) => {
                Self::apply("not", [&Self::constraint(&!constraint, value)], Sort::Bool)
            }
            Relation::MultipleOf(modulus) => {
                let (difference, modulus) = (left.combine("-", &right), Self::number(modulus, sort));
                if sort == Sort::Int {
                    difference.combine("mod", &modulus).compare("=", &zero())
                } else {
                    Self::apply("is_int", [&difference.combine("/", &modulus)], Sort::Bool)
                }
            }
        }
    }
}
