//! Integer vectors with checked arithmetic, for polyhedra.

use num_integer::Integer;
use smallvec::{SmallVec, smallvec};

use crate::linear::{Linear, Var};
use crate::number::Number;

/// A constant, then one entry for each variable of a sorted list.
pub(super) type Row = SmallVec<[i128; 8]>;

/// Most entries fit a word, and then so does the check.
#[inline]
fn product(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    match (u64::try_from(a.unsigned_abs()), u64::try_from(b.unsigned_abs())) {
        (Ok(1), _) | (_, Ok(1)) => 1,
        (Ok(a), Ok(b)) => a.gcd(&b).into(),
        _ => a.gcd(&b),
    }
}

/// No entry is ever `i128::MIN`, so every entry can be negated.
#[inline]
fn sum(a: i128, b: i128) -> Option<i128> {
    a.checked_add(b).filter(|sum| *sum != i128::MIN)
}

#[inline]
pub(super) fn dot(a: &[i128], b: &[i128]) -> Option<i128> {
    a.iter().zip(b).try_fold(0, |total, (a, b)| sum(total, product(*a, *b)?))
}

/// `a * times_a + b * times_b`
pub(super) fn combine(a: &[i128], times_a: i128, b: &[i128], times_b: i128) -> Option<Row> {
    let mut row = Row::from_slice(a);
    for (entry, b) in row.iter_mut().zip(b) {
        *entry = sum(product(*entry, times_a)?, product(*b, times_b)?)?;
    }
    Some(row)
}

pub(super) fn opposite(row: &Row) -> Row {
    row.iter().map(|entry| -entry).collect()
}

/// Divides by the greatest common divisor.
pub(super) fn normalise(row: &mut Row) {
    let divisor =
        row.iter().fold(0, |divisor, entry| if *entry == 0 { divisor } else { gcd(divisor, *entry) });
    if divisor > 1 {
        for entry in row {
            *entry /= divisor;
        }
    }
}

/// The row of `len` entries with a one in `column`.
pub(super) fn unit(len: usize, column: usize) -> Row {
    let mut row: Row = smallvec![0; len];
    row[column] = 1;
    row
}

pub(super) fn column_of(vars: &[Var], var: Var) -> Option<usize> {
    vars.binary_search(&var).ok().map(|at| at + 1)
}

/// The least whole multiple of `form` that has integer coefficients, and that multiple's factor.
/// `None` if it is too large or mentions a variable outside `vars`.
pub(super) fn row_of(vars: &[Var], form: &Linear) -> Option<(Row, i128)> {
    let numbers = form.terms().iter().map(|(_, factor)| factor).chain([form.constant()]);
    let scale = numbers
        .filter(|number| !number.is_integer())
        .fold(Number::ONE, |unit, number| unit.gcd(number))
        .denominator();
    let entry = |number: &Number| (number * &scale).to_i128().filter(|entry| *entry != i128::MIN);
    let mut row: Row = smallvec![0; vars.len() + 1];
    row[0] = entry(form.constant())?;
    for (var, factor) in form.terms() {
        row[column_of(vars, *var)?] = entry(factor)?;
    }
    Some((row, scale.to_i128()?))
}

pub(super) fn form_of(vars: &[Var], row: &[i128]) -> Linear {
    let terms = vars.iter().zip(&row[1..]).filter(|(_, entry)| **entry != 0);
    Linear::new(terms.map(|(var, entry)| (*var, (*entry).into())), row[0].into())
}
