use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use proptest::prelude::*;

use super::bound::MAX_BOUND_BITS;
use super::*;
use crate::domain::tests::seeded;

fn number() -> impl Strategy<Value = Number> {
    let edge = prop::sample::select(vec![i64::MIN, i64::MIN + 1, i64::MAX, 1 << 32, -1]);
    let whole = prop_oneof![(-9..9i64).prop_map(i128::from), edge.prop_map(i128::from), any::<i128>()];
    (whole, prop::sample::select(vec![1, 1, 1, 2, 3, 40]))
        .prop_map(|(top, bottom)| Number::from(top).over(&bottom.into()))
}

fn interval_and_member() -> impl Strategy<Value = (Interval, Number)> {
    (-4..=4i32, prop::option::of(0..4i32), prop::option::of(0..4i32)).prop_map(|(member, under, over)| {
        let end = |gap: Option<i32>, from: i32| {
            gap.map_or(Bound::Infinite, |gap| Bound::AtMost((from + gap).into()))
        };
        (Interval { above: end(over, member), below: end(under, -member) }, member.into())
    })
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn words_compute_what_big_rationals_do(a in number(), b in number()) {
        let (x, y): (BigRational, BigRational) = (a.to_rational(), b.to_rational());
        prop_assert_eq!([&a + &b, &a - &b, &a * &b, -&a], [&x + &y, &x - &y, &x * &y, -&x].map(Number::from));
        prop_assert_eq!((a.cmp(&b), a.floor(), a.ceil()), (x.cmp(&y), x.floor().into(), x.ceil().into()));
        prop_assert_eq!(a.checked_div(&b), (!y.is_zero()).then(|| (&x / &y).into()));
        if !y.is_zero() {
            prop_assert_eq!([a.quotient(&b), a.remainder(&b)], [(&x / &y).trunc(), &x % &y].map(Number::from));
        }
        let unit = a.gcd(&b);
        if !unit.is_zero() {
            let [a, b] = [a.over(&unit), b.over(&unit)].map(|multiple| multiple.to_rational().into_raw());
            prop_assert!(unit.is_positive() && a.1.is_one() && b.1.is_one() && a.0.gcd(&b.0).is_one());
        }
        prop_assert_eq!(a.to_string().parse(), Ok(a.clone()));
        prop_assert!(a.to_decimal().is_none_or(|decimal| decimal.parse() == Ok(a.clone())));
    }

    #[test]
    fn interval_products_hold_the_members((a, x) in interval_and_member(), (b, y) in interval_and_member()) {
        prop_assert!((&a * &b).contains(&(&x * &y)) && (&a + &b).contains(&(&x + &y)));
    }
}

#[test]
fn products_of_opposite_infinite_ranges_keep_their_sign() {
    assert_eq!(&Interval::at_least(2) * &Interval::at_most(-3), Interval::at_most(-6));
    assert_eq!(&Interval::ZERO * &Interval::ALL, Interval::ZERO);
    assert_eq!(&Interval::between(-2, 3) * &Interval::between(-5, 4), Interval::between(-15, 12));
}

#[test]
fn long_bounds_are_rounded_outward() {
    let huge = Number::power_of_two(MAX_BOUND_BITS + 5);
    for value in [huge.clone(), -&huge, Number::ONE.over(&huge), -Number::ONE.over(&huge)] {
        let rounded = Bound::AtMost(value.clone()).round_outward();
        assert!(rounded >= Bound::AtMost(value.clone()));
        assert_eq!(rounded.value().is_some_and(|short| short.bits() <= MAX_BOUND_BITS), value != huge);
    }
}

#[test]
fn text_that_is_no_number_is_refused() {
    for text in ["", "x", "1/0", "1.2.3", "1.-2", "."] {
        assert!(text.parse::<Number>().is_err(), "{text}");
    }
}
