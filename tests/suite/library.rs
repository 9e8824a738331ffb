//! The small conveniences of the library, as a client writes them.

use std::ops::Bound::{Excluded, Unbounded};

use num_bigint::BigInt;
use sparse_octagons::{
    Congruences, Constraint, Element, Interval, Linear, Names, Number, Octagon, Polyhedron, Relation, Var,
    Zone,
};

const X: Var = Var::int(0);
const Y: Var = Var::int(1);
const R: Var = Var::real(0);

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

#[test]
fn a_negation_holds_exactly_where_the_constraint_does_not() {
    let mut constraints: Vec<Constraint> = vec![Constraint::constant(true), Constraint::constant(false)];
    for form in [2 * X - Y + 1, X + R, R * number("1/2")] {
        constraints.extend([form.at_most(0), form.below(0), form.equals(0), form.differs_from(0)]);
        constraints.extend([0, 1, 2, 3].map(|modulus| form.multiple_of(modulus)));
    }
    for constraint in constraints {
        assert_eq!(!!&constraint, constraint);
        assert_eq!(Constraint::from(<(Linear, Relation)>::from(!&constraint)), !&constraint);
        for at in 0..343 {
            let value = |var: Var| match var {
                X => Number::from(at % 7 - 3),
                Y => Number::from(at / 7 % 7 - 3),
                _ => Number::from(at / 49 - 3) * number("1/2"),
            };
            assert_ne!((!&constraint).holds(value), constraint.holds(value), "{constraint}");
        }
    }
    assert_eq!((!X.multiple_of(3)).to_string(), "x0 % 3 != 0");
    assert!(Octagon::from_iter([X.equals(6), !X.multiple_of(3)]).is_empty());
    assert!(Congruences::from_iter([X.multiple_of(6), !X.multiple_of(3)]).is_empty());
}

#[test]
fn constants_come_from_every_kind_of_number() {
    assert_eq!(Number::from(u128::MAX), Number::from((BigInt::from(1) << 128) - 1));
    assert_eq!(
        X + 1u8 + 2usize + Number::from(&3i16) + BigInt::from(4) + Linear::from(&Number::ONE) - u64::MAX,
        X + number("-18446744073709551604")
    );
    assert_eq!(Number::try_from(-0.375), Ok(number("-3/8")));
    assert_eq!(Number::try_from(0.1), Ok(number("3602879701896397/36028797018963968")));
    assert!(Number::try_from(f64::NAN).is_err() && Number::try_from(f32::INFINITY).is_err());
}

#[test]
fn forms_add_up() {
    let mut form: Linear = [X, Y, X].iter().sum();
    form += 3;
    form -= Y;
    form *= 2;
    assert_eq!(form, 4 * X + 6);
}

#[test]
fn interval_arithmetic_is_the_hull_of_the_results() {
    assert_eq!(Interval::between(1, 0), Interval::EMPTY);
    let ends = || (-3..=3).flat_map(|lowest| (lowest - 1..=3).map(move |highest| (lowest, highest)));
    for ((a, b), (c, d)) in ends().flat_map(|left| ends().map(move |right| (left, right))) {
        let [left, right] = [Interval::between(a, b), Interval::between(c, d)];
        let exact = |operator: fn(Number, Number) -> Option<Number>| {
            let results = (a..=b).flat_map(|x| (c..=d).filter_map(move |y| operator(x.into(), y.into())));
            results.fold(Interval::EMPTY, |hull, result| hull.hull(&Interval::between(&result, &result)))
        };
        assert_eq!(&left - &right, exact(|x, y| Some(x - y)));
        assert_eq!(left.intersection(&right), exact(|x, y| (x == y).then_some(x)));
        let quotients: Interval = exact(|x, y| x.checked_div(&y));
        assert_eq!((&left / &right).intersection(&quotients), quotients);
        assert!(right.contains(&Number::ZERO) || &left / &right == quotients);
    }
    assert_eq!(&Interval::between(1, 2) / &Interval::between(0, 4), Interval::at_least(number("1/4")));
    assert_eq!(&Interval::ALL / &Interval::ZERO, Interval::EMPTY);
}

#[test]
fn intervals_and_sets_survive_serde() {
    let positive: Interval = (Excluded(Number::ZERO), Unbounded).into();
    assert_eq!(serde_json::to_string(&positive).unwrap(), r#"[{"Excluded":"0"},"Unbounded"]"#);
    for range in [positive, Interval::EMPTY, Interval::ALL, Interval::between(number("-1/3"), 2)] {
        assert_eq!(serde_json::from_value::<Interval>(serde_json::to_value(&range).unwrap()).unwrap(), range);
    }
    let set: Polyhedron = Polyhedron::from_iter([(2 * X + Y).at_most(R), X.at_most(u32::MAX)]);
    assert_eq!(serde_json::from_value::<Polyhedron>(serde_json::to_value(&set).unwrap()).unwrap(), set);
}

#[test]
fn names_tell_integers_from_reals() {
    let mut names: Names<&str> = Names::new();
    let [n, t] = [names.int("n").unwrap(), names.real("t").unwrap()];
    assert_eq!(names.int("n"), Ok(n));
    assert_eq!(names.real("n").unwrap_err().0, n);
    assert_eq!(names.key(Var::int(t.index())), None);
    assert_eq!(names.show(&n.below(t)).to_string(), "n < t");
    assert_eq!(names.show(&(2 * n - Var::int(7))).to_string(), "2 * n - x7");
    assert_eq!(names.iter().collect::<Vec<_>>(), [(n, &"n"), (t, &"t")]);
}

#[test]
fn a_client_changes_its_domain_by_changing_one_type() {
    macro_rules! client {
        ($state:ty) => {{
            let mut state = <$state>::new();
            state.assume(X.at_least(0));
            state.assign(Y, X + 1);
            let copy = state.join(&<$state>::empty()).meet(&state);
            assert!(copy == state && state.entails(X.below(Y)));
            state.bounds(Y - X).to_string()
        }};
    }
    let found = [
        client!(Octagon),
        client!(Zone),
        client!(Polyhedron),
        client!(Congruences),
        client!(Element<Polyhedron>),
    ];
    assert_eq!(found, ["[1, 1]"; 5]);
}
