//! Fractions in machine arithmetic. An operation that would overflow gives `None`.

use std::cmp::Ordering;

use num_integer::Integer;

/// A numerator and a positive denominator, in lowest terms.
pub(super) type Short = (i128, i128);

/// The power of five of each length in bits, where there is one. Zero fills the gaps.
const POWERS_OF_FIVE: [u128; 129] = {
    let (mut table, mut exponent) = ([0; 129], 0);
    while let Some(power) = 5u128.checked_pow(exponent) {
        table[power.ilog2() as usize + 1] = power;
        exponent += 1;
    }
    table
};

fn is_power_of_five(odd: u128) -> bool {
    POWERS_OF_FIVE[(u128::BITS - odd.leading_zeros()) as usize] == odd
}

/// It is quickest where `b` is a decimal's denominator, whose only prime factors are two and five.
pub(super) fn gcd(a: u128, b: u128) -> u128 {
    if a == 0 || b == 0 {
        return a | b;
    }
    let twos = (a | b).trailing_zeros();
    let (mut a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    if !is_power_of_five(b) {
        // One step of Euclid's algorithm evens out the lengths for the binary one.
        let (small, rest) = (a.min(b), a.max(b) % a.min(b));
        let odd =
            u64::try_from(small).map_or_else(|_| small.gcd(&rest), |small| small.gcd(&(rest as u64)).into());
        return odd << twos;
    }
    if is_power_of_five(a) {
        return a.min(b) << twos;
    }
    let mut fives = 1;
    while fives < b && u128::is_multiple_of(a, 5) {
        a /= 5;
        fives *= 5;
    }
    fives << twos
}

/// `multiple / divisor`, for a positive divisor of it. Long division is slow, and mostly not needed.
#[inline]
fn divide(multiple: i128, divisor: i128) -> i128 {
    if divisor.count_ones() == 1 {
        multiple >> divisor.trailing_zeros()
    } else if multiple == divisor {
        1
    } else {
        multiple / divisor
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
    let top = a.checked_mul(divide(d, shared))?.checked_add(c.checked_mul(divide(b, shared))?)?;
    let cancelled = shared_factor(top, shared);
    Some((divide(top, cancelled), divide(b, shared).checked_mul(divide(d, cancelled))?))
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
    Some((divide(a, first).checked_mul(divide(c, second))?, divide(b, second).checked_mul(divide(d, first))?))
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
    Some(a.checked_mul(divide(d, shared))?.cmp(&c.checked_mul(divide(b, shared))?))
}
