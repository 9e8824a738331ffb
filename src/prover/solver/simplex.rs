//! Linear arithmetic over the rationals, by the simplex method of Dutertre and de Moura (2006).

use std::collections::BTreeSet;

use super::clauses::Literal;
use crate::number::Number;

/// After this many pivots in one check, Bland's rule takes over, which cannot cycle.
const FREE_PIVOTS: usize = 40;

/// A number plus a multiple of a positive infinitesimal, which makes strict bounds ordinary ones.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Value {
    pub(super) standard: Number,
    pub(super) infinitesimal: Number,
}

impl Value {
    pub(super) fn exactly(standard: Number) -> Self {
        Self { standard, infinitesimal: Number::ZERO }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.standard.is_integer() && self.infinitesimal.is_zero()
    }

    fn add_multiple(&mut self, other: &Self, factor: &Number) {
        self.standard = &self.standard + &(&other.standard * factor);
        if !other.infinitesimal.is_zero() {
            self.infinitesimal = &self.infinitesimal + &(&other.infinitesimal * factor);
        }
    }
}

/// Sorted unknowns with coefficients that are not zero.
pub(super) type Form = Vec<(usize, Number)>;

/// `a + factor * b`
pub(super) fn add_forms(a: &[(usize, Number)], b: &[(usize, Number)], factor: &Number) -> Form {
    let mut sum: Form = Vec::with_capacity(a.len() + b.len());
    let mut rest = a.iter().peekable();
    for (unknown, coefficient) in b {
        let mut total: Number = coefficient * factor;
        while let Some((earlier, own)) = rest.next_if(|(earlier, _)| earlier <= unknown) {
            if earlier == unknown {
                total = &total + own;
            } else {
                sum.push((*earlier, own.clone()));
            }
        }
        if !total.is_zero() {
            sum.push((*unknown, total));
        }
    }
    sum.extend(rest.cloned());
    sum
}

pub(super) fn position_in(form: &[(usize, Number)], unknown: usize) -> Option<usize> {
    form.binary_search_by_key(&unknown, |(own, _)| *own).ok()
}

#[derive(Debug, Clone)]
pub(super) struct Limit {
    pub(super) value: Value,
    /// The true literal that sets it.
    pub(super) reason: Literal,
}

#[derive(Default)]
pub(super) struct Unknown {
    pub(super) value: Value,
    pub(super) lower: Option<Limit>,
    pub(super) upper: Option<Limit>,
    /// For a basic unknown, what it equals in terms of those that are not.
    pub(super) equation: Option<Form>,
    /// The basic unknowns whose equations have this one.
    users: Vec<usize>,
}

impl Unknown {
    fn limit(&self, is_upper: bool) -> Option<&Limit> {
        if is_upper { self.upper.as_ref() } else { self.lower.as_ref() }
    }

    /// The limit on that side, if `value` is past it.
    fn passed_by(&self, value: &Value, is_upper: bool) -> Option<&Limit> {
        self.limit(is_upper)
            .filter(|limit| if is_upper { *value > limit.value } else { *value < limit.value })
    }

    /// The one value that its limits leave.
    pub(super) fn fixed_value(&self) -> Option<&Number> {
        let (lower, upper): (&Limit, &Limit) = (self.lower.as_ref()?, self.upper.as_ref()?);
        if lower.value == upper.value { Some(&lower.value.standard) } else { None }
    }
}

pub(super) enum Failure {
    /// A clause that holds, though its literals are all false.
    Conflict(Vec<Literal>),
    OutOfWork,
}

/// The values always satisfy the equations, and those of unknowns that are not basic keep their limits.
#[derive(Default)]
pub(super) struct Simplex {
    pub(super) unknowns: Vec<Unknown>,
    /// The basic unknowns that may be past a limit.
    suspects: BTreeSet<usize>,
    /// For each change of a limit: the place of its reason on the trail, the unknown, the side, the old limit.
    history: Vec<(usize, usize, bool, Option<Limit>)>,
    pub(super) work: u64,
}

impl Simplex {
    /// An unknown that lies within `limits` whatever is decided.
    pub(super) fn new_unknown(&mut self, limits: Option<(Number, Number)>) -> usize {
        let mut unknown = Unknown::default();
        if let Some((lowest, highest)) = limits {
            unknown.value = Value::exactly(Number::ZERO.clamp(lowest.clone(), highest.clone()));
            unknown.lower = Some(Limit { value: Value::exactly(lowest), reason: Literal::TRUE });
            unknown.upper = Some(Limit { value: Value::exactly(highest), reason: Literal::TRUE });
        }
        self.unknowns.push(unknown);
        self.unknowns.len() - 1
    }

    /// An unknown that always equals `form`.
    pub(super) fn new_sum(&mut self, form: &[(usize, Number)]) -> usize {
        let sum: usize = self.new_unknown(None);
        let mut equation: Form = Vec::new();
        let mut value = Value::default();
        for (part, coefficient) in form {
            value.add_multiple(&self.unknowns[*part].value, coefficient);
            equation = match &self.unknowns[*part].equation {
                Some(inner) => add_forms(&equation, inner, coefficient),
                None => add_forms(&equation, &[(*part, Number::ONE)], coefficient),
            };
            self.work += equation.len() as u64;
        }
        self.unknowns[sum].value = value;
        self.set_equation(sum, Some(equation));
        sum
    }

    fn set_equation(&mut self, basic: usize, equation: Option<Form>) {
        let old: Form = self.unknowns[basic].equation.take().unwrap_or_default();
        let new: &[(usize, Number)] = equation.as_deref().unwrap_or_default();
        self.work += 2 * (old.len() + new.len()) as u64;
        for (part, _) in &old {
            if position_in(new, *part).is_none() {
                self.unknowns[*part].users.retain(|user| *user != basic);
            }
        }
        for (part, coefficient) in new {
            if position_in(&old, *part).is_none() {
                self.unknowns[*part].users.push(basic);
            }
            if coefficient.to_i64().is_none() {
                // Arithmetic beyond machine words is that much dearer.
                self.work += 24 + coefficient.bits() / 4;
            }
        }
        self.unknowns[basic].equation = equation;
    }

    /// Limits `unknown` on one side, for a reason that is at `place` on the trail.
    pub(super) fn restrict(
        &mut self,
        unknown: usize,
        is_upper: bool,
        limit: Limit,
        place: usize,
    ) -> Result<(), Failure> {
        self.work += 2;
        let own: &mut Unknown = &mut self.unknowns[unknown];
        if let Some(opposite) = own.passed_by(&limit.value, !is_upper) {
            return Err(Failure::Conflict(vec![!limit.reason, !opposite.reason]));
        }
        if own.limit(is_upper).is_some_and(|old| old.value == limit.value)
            || own.passed_by(&limit.value, is_upper).is_some()
        {
            return Ok(());
        }
        let target: Value = limit.value.clone();
        let old: Option<Limit> = if is_upper { own.upper.replace(limit) } else { own.lower.replace(limit) };
        self.history.push((place, unknown, is_upper, old));
        if own.passed_by(&own.value, is_upper).is_some() {
            if own.equation.is_some() {
                self.suspects.insert(unknown);
            } else {
                self.move_to(unknown, target);
            }
        }
        Ok(())
    }

    /// Lifts the limits whose reasons are not among the first `length` of the trail.
    pub(super) fn backtrack(&mut self, length: usize) {
        while let Some((_, unknown, is_upper, old)) = self.history.pop_if(|(place, ..)| *place >= length) {
            if is_upper {
                self.unknowns[unknown].upper = old;
            } else {
                self.unknowns[unknown].lower = old;
            }
        }
    }

    fn coefficient(&self, basic: usize, part: usize) -> Number {
        let equation: &[(usize, Number)] = self.unknowns[basic].equation.as_deref().unwrap_or_default();
        position_in(equation, part).map_or(Number::ZERO, |position| equation[position].1.clone())
    }

    /// Gives a new value to an unknown that is not basic.
    fn move_to(&mut self, unknown: usize, target: Value) {
        let mut change: Value = target.clone();
        change.add_multiple(&self.unknowns[unknown].value, &-Number::ONE);
        self.unknowns[unknown].value = target;
        let price: u64 = if change.standard.to_i64().is_some() { 3 } else { 24 };
        for position in 0..self.unknowns[unknown].users.len() {
            let user: usize = self.unknowns[unknown].users[position];
            let coefficient: Number = self.coefficient(user, unknown);
            let own: &mut Unknown = &mut self.unknowns[user];
            own.value.add_multiple(&change, &coefficient);
            if own.lower.is_some() || own.upper.is_some() {
                self.suspects.insert(user);
            }
            self.work += price;
        }
    }

    /// Finds values within all limits, unless that takes the work past `work_limit`.
    pub(super) fn check(&mut self, work_limit: u64) -> Result<(), Failure> {
        let mut pivots: usize = 0;
        while let Some(&basic) = self.suspects.first() {
            let own: &Unknown = &self.unknowns[basic];
            let must_rise: bool = own.passed_by(&own.value, false).is_some();
            let (Some(limit), Some(equation)) = (own.passed_by(&own.value, !must_rise), &own.equation) else {
                self.suspects.pop_first();
                continue;
            };
            if self.work > work_limit {
                return Err(Failure::OutOfWork);
            }
            let mut conflict: Vec<Literal> = vec![!limit.reason];
            let mut movable: Vec<(bool, usize, usize)> = Vec::new();
            for (part, coefficient) in equation {
                let unknown: &Unknown = &self.unknowns[*part];
                match unknown.limit(coefficient.is_positive() == must_rise) {
                    Some(stop) if stop.value == unknown.value => conflict.push(!stop.reason),
                    // A coefficient of one keeps the equations whole, and few users keep them short.
                    _ if pivots < FREE_PIVOTS => {
                        movable.push((coefficient.abs() != Number::ONE, unknown.users.len(), *part))
                    }
                    _ => movable.push((false, 0, *part)),
                }
            }
            let Some((_, _, entering)) = movable.into_iter().min() else {
                return Err(Failure::Conflict(conflict));
            };
            self.pivot(basic, entering, limit.value.clone());
            pivots += 1;
        }
        Ok(())
    }

    /// Brings `leaving` to `target` by moving `entering`, which becomes basic in its place.
    fn pivot(&mut self, leaving: usize, entering: usize, mut target: Value) {
        let inverse: Number = Number::ONE.over(&self.coefficient(leaving, entering));
        target.add_multiple(&self.unknowns[leaving].value, &-Number::ONE);
        let mut value: Value = self.unknowns[entering].value.clone();
        value.add_multiple(&target, &inverse);
        self.move_to(entering, value);

        // `zero` is `entering`'s new equation minus `entering` itself, so adding it eliminates that unknown.
        let old: &[(usize, Number)] = self.unknowns[leaving].equation.as_deref().unwrap_or_default();
        let zero: Form = add_forms(&[(leaving, inverse.clone())], old, &-inverse);
        self.set_equation(leaving, None);
        for user in std::mem::take(&mut self.unknowns[entering].users) {
            let own: &[(usize, Number)] = self.unknowns[user].equation.as_deref().unwrap_or_default();
            let equation: Form = add_forms(own, &zero, &self.coefficient(user, entering));
            self.set_equation(user, Some(equation));
        }
        self.set_equation(entering, Some(add_forms(&zero, &[(entering, Number::ONE)], &Number::ONE)));
        self.suspects.insert(entering);
    }
}
