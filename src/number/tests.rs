use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};
use proptest::prelude::*;

use super::bound::MAX_BOUND_BITS;
use super::*;
use crate::domain::tests::seeded;

fn number() -> impl Strategy<Value = Number> {
    let power = prop::sample::select(vec![32, 63, 64, 95, 127, 200]).prop_map(Number::power_of_two);
    let near_an_edge = (power, any::<bool>(), -1..=1i32).prop_map(|(power, is_negative, step)| {
        let edge = if is_negative { -power.to_rational() } else { power.to_rational() };
        Number::from(edge + Number::from(step).to_rational())
    });
    let whole = prop_oneof![
        (-9..9i64).prop_map(Number::from),
        (-9..9i64).prop_map(|n| Number::from(n * 125)),
        near_an_edge,
        any::<i128>().prop_map(Number::from)
    ];
    let bottom = prop_oneof![3 => prop::sample::select(vec![1, 1, 1, 2, 3, 40, 625, 10i64.pow(18)]).prop_map(Number::from), 1 => whole.clone()];
    (whole, bottom).prop_map(|(top, bottom)| top.checked_div(&bottom).unwrap_or(top))
}

fn interval_and_member() -> impl Strategy<Value = (Interval, Number)> {
    (-4..=4i32, prop::option::of(0..4i32), prop::option::of(0..4i32)).prop_map(|(member, under, over)| {
        let end = |gap: Option<i32>, from: i32| {
            gap.map_or(Bound::Infinite, |gap| Bound::AtMost((from + gap).into()))
        };
        (Interval { upper_bound: end(over, member), negated_lower: end(under, -member) }, member.into())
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
        prop_assert_eq!((a.is_integer(), a.is_negative()), (x.is_integer(), x < BigRational::zero()));
        let unreduced = BigRational::new_raw(x.numer() * -6, x.denom() * -6);
        prop_assert_eq!(&Number::from(unreduced), &a);
        let unit = a.gcd(&b);
        if !unit.is_zero() {
            let [a, b] = [a.over(&unit), b.over(&unit)].map(|multiple| multiple.to_rational().into_raw());
            prop_assert!(unit.is_positive() && a.1.is_one() && b.1.is_one() && a.0.gcd(&b.0).is_one());
        }
        prop_assert_eq!(a.to_string().parse(), Ok(a.clone()));
        prop_assert!(a.to_decimal().is_none_or(|decimal| decimal.parse() == Ok(a.clone())));
    }

    #[test]
    fn long_fractions_are_rounded_up_by_a_little(a in number(), b in number(), c in number()) {
        let value = &(&a * &b) * &c.over(&Number::power_of_ten(45));
        let rounded = Bound::AtMost(value.clone()).shorten_fraction();
        let slack = value.abs().over(&Number::power_of_ten(13)).max(Number::ONE.over(&Number::power_of_ten(150)));
        prop_assert!(Bound::AtMost(value.clone()) <= rounded && rounded <= Bound::AtMost(&value + &slack));
        prop_assert_eq!(rounded.is_negative(), value.is_negative());
        prop_assert_eq!(rounded.clone().shorten_fraction(), rounded);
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
fn only_long_fractions_are_shortened() {
    let shortened = |text: &str| Bound::AtMost(text.parse().unwrap()).shorten_fraction();
    for text in
        ["1/3", "0.123456789012345678901234567891", &"9".repeat(300), &format!("0.{}7", "0".repeat(99))]
    {
        assert_eq!(shortened(text), Bound::AtMost(text.parse().unwrap()));
    }
    assert_eq!(
        shortened(&format!("0.{}", "3".repeat(60))),
        Bound::Below("0.3333333333333334".parse().unwrap())
    );
}

#[test]
fn text_that_is_no_number_is_refused() {
    for text in ["", "x", "1/0", "1.2.3", "1.-2", "."] {
        assert!(text.parse::<Number>().is_err(), "{text}");
    }
}
