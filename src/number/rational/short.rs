//! Fractions in machine arithmetic. An operation that would overflow gives `None`.

use std::cmp::Ordering;

/// A numerator and a positive denominator, in lowest terms.
pub(super) type Short = (i128, i128);

/// One step of Euclid's algorithm evens out the lengths, and the binary algorithm does the rest.
pub(super) fn gcd(a: u128, b: u128) -> u128 {
    let (small, large) = (a.min(b), a.max(b));
    match small {
        0 => large,
        1 => 1,
        _ => match (u64::try_from(small), large % small) {
            (Ok(small), rest) => num_integer::gcd(small, rest as u64).into(),
            (Err(_), rest) => num_integer::gcd(small, rest),
        },
    }
}

/// The greatest divisor of `top` and a denominator. It fits, since the denominator does.
fn shared_factor(top: i128, bottom: i128) -> i128 {
    gcd(top.unsigned_abs(), bottom.unsigned_abs()) as i128
}

#[inline]
pub(super) fn sum((a, b): Short, (c, d): Short) -> Option<Short> {
    if b == 1 && d == 1 {
        return Some((a.checked_add(c)?, 1));
    }
    // Only a factor that the denominators share can cancel.
    let shared = shared_factor(b, d);
    let top = a.checked_mul(d / shared)?.checked_add(c.checked_mul(b / shared)?)?;
    let cancelled = shared_factor(top, shared);
    Some((top / cancelled, (b / shared).checked_mul(d / cancelled)?))
}

#[inline]
pub(super) fn difference(left: Short, (c, d): Short) -> Option<Short> {
    sum(left, (c.checked_neg()?, d))
}

#[inline]
pub(super) fn product((a, b): Short, (c, d): Short) -> Option<Short> {
    if b == 1 && d == 1 {
        return Some((a.checked_mul(c)?, 1));
    }
    let (first, second) = (shared_factor(a, d), shared_factor(c, b));
    Some(((a / first).checked_mul(c / second)?, (b / second).checked_mul(d / first)?))
}

/// The divisor is not zero.
pub(super) fn ratio(dividend: Short, (c, d): Short) -> Option<Short> {
    product(dividend, (d * c.signum(), c.checked_abs()?))
}

/// The ratio, truncated toward zero.
pub(super) fn quotient((a, b): Short, (c, d): Short) -> Option<Short> {
    Some((a.checked_mul(d)?.checked_div(b.checked_mul(c)?)?, 1))
}

/// The largest fraction of which both are whole multiples.
pub(super) fn common_unit((a, b): Short, (c, d): Short) -> Option<Short> {
    let top = gcd(a.unsigned_abs(), c.unsigned_abs()).try_into().ok()?;
    Some((top, if b == d { b } else { (b / shared_factor(b, d)).checked_mul(d)? }))
}

#[inline]
pub(super) fn compare((a, b): Short, (c, d): Short) -> Option<Ordering> {
    if b == d || a.signum() != c.signum() {
        return Some(a.cmp(&c));
    }
    if let (Some(left), Some(right)) = (a.checked_mul(d), c.checked_mul(b)) {
        return Some(left.cmp(&right));
    }
    // Decimals share most of their denominators.
    let shared = shared_factor(b, d);
    Some(a.checked_mul(d / shared)?.cmp(&c.checked_mul(b / shared)?))
}
