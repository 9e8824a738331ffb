//! Fractions of any length. The operations leave reducing to [`in_lowest_terms`].

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::short;

/// A numerator, and a denominator that is not zero.
pub(super) type Long = (BigInt, BigInt);

/// Also makes the denominator positive.
pub(super) fn in_lowest_terms((top, bottom): Long) -> Long {
    if bottom.is_one() {
        return (top, bottom);
    }
    let divisor = gcd(&top, &bottom) * bottom.signum();
    if divisor.is_one() { (top, bottom) } else { (top / &divisor, bottom / divisor) }
}

pub(super) fn sum((a, b): Long, (c, d): Long) -> Long {
    if b == d {
        return (a + c, b);
    }
    // The least common denominator keeps what is left to reduce short.
    let shared = gcd(&b, &d);
    let (b_rest, d_rest) = (&b / &shared, d / shared);
    (a * &d_rest + c * b_rest, b * d_rest)
}

pub(super) fn difference(left: Long, (c, d): Long) -> Long {
    sum(left, (-c, d))
}

pub(super) fn product((a, b): Long, (c, d): Long) -> Long {
    (a * c, b * d)
}

/// The divisor is not zero.
pub(super) fn ratio((a, b): Long, (c, d): Long) -> Long {
    (a * d, b * c)
}

/// The ratio, truncated toward zero.
pub(super) fn quotient((a, b): Long, (c, d): Long) -> Long {
    (a * d / (b * c), BigInt::one())
}

/// The largest fraction of which both are whole multiples.
pub(super) fn common_unit((a, b): Long, (c, d): Long) -> Long {
    (gcd(&(a * &d), &(c * &b)), b * d)
}

/// Both denominators are positive.
pub(super) fn compare(a: &BigRational, b: &BigRational) -> Ordering {
    if a.denom() == b.denom() || a.numer().sign() != b.numer().sign() {
        return a.numer().cmp(b.numer());
    }
    (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
}

/// Euclid's algorithm. The library's binary one takes quadratic time even when one operand is small.
fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (Some(a_twos), Some(b_twos)) = (a.trailing_zeros(), b.trailing_zeros()) else { return (a + b).abs() };
    let (mut a, mut b) = (a.magnitude() >> a_twos, b.magnitude() >> b_twos);
    while !b.is_zero() {
        if let (Some(short_a), Some(short_b)) = (a.to_u128(), b.to_u128()) {
            a = short::gcd(short_a, short_b).into();
            break;
        }
        a %= &b;
        std::mem::swap(&mut a, &mut b);
    }
    (a << a_twos.min(b_twos)).into()
}
