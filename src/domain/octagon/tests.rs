use proptest::prelude::*;

use super::*;
use crate::domain::DenseOctagon;
use crate::domain::tests::{Step, Vocabulary, grid, run, run_concretely, seeded, value_in};
use crate::number::Number;

/// Some share a group, some are neighbours and some are far apart.
const INDICES: [u32; 6] = [0, 1, 3, 4, 9, 700];

fn integers(is_octagonal: bool) -> Vocabulary {
    Vocabulary::small(INDICES.map(Var::int), is_octagonal)
}

fn reals(is_octagonal: bool) -> Vocabulary {
    Vocabulary::small(INDICES.map(Var::real), is_octagonal)
}

fn any_uniform_program() -> impl Strategy<Value = (Vec<Var>, Vec<Step>, Vec<Step>)> {
    let small = [integers(true), integers(false), reals(true), reals(false)];
    let all = small.iter().flat_map(|small| [small.clone(), small.clone().with_awkward_constants()]);
    let programs = all.map(|words| (Just(words.vars.clone()), words.steps(true), words.steps(true)).boxed());
    prop::strategy::Union::new(programs)
}

fn octagonal_forms(vars: &[Var]) -> Vec<Linear> {
    let pairs =
        |(at, &x): (usize, &Var)| vars[..at].iter().flat_map(move |&y| [x + y, x - y]).chain([x.into()]);
    vars.iter().enumerate().flat_map(pairs).collect()
}

/// The strengthened matrix.
fn table(state: &impl Domain, vars: &[Var]) -> Vec<Interval> {
    octagonal_forms(vars).iter().map(|form| state.bounds(form)).collect()
}

fn after<D: Domain>(steps: &[Step]) -> D {
    run(D::default(), steps, &mut |_| {})
}

fn assert_canonical(state: &Octagon, vars: &[Var]) {
    let sums = octagonal_forms(vars).into_iter().filter(|form| form.terms().len() == 2);
    let is_relation = |form: &Linear| {
        let parts = form.terms().iter().map(|(var, factor)| state.bounds(*var * factor.clone()));
        !state.is_empty()
            && state.bounds(form).above < parts.fold(Interval::ZERO, |sum, part| &sum + &part).above
    };
    assert_eq!(state.stored_cells(), sums.flat_map(|form| [-&form, form]).filter(is_relation).count());
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn strengthening_gives_the_dense_matrix_after_every_step((vars, a, b) in any_uniform_program()) {
        let steps = [a, b].concat();
        let mut expected = Vec::new();
        run(DenseOctagon::default(), &steps, &mut |dense| expected.push(table(dense, &vars)));
        let mut expected = expected.into_iter();
        run(Octagon::new(), &steps, &mut |sparse| {
            assert_eq!(Some(table(sparse, &vars)), expected.next());
            assert_canonical(sparse, &vars);
        });
        prop_assert_eq!(expected.next(), None);
    }

    #[test]
    fn comparison_meet_and_narrowing_agree_with_dense((vars, a, b) in any_uniform_program()) {
        let (left, right) = (after::<Octagon>(&a), after::<Octagon>(&b));
        let mut dense = after::<DenseOctagon>(&a);
        prop_assert_eq!(left.is_included_in(&right), dense.is_included_in(&after(&b)));

        let (met, narrowed) = (left.meet(&right), left.narrow(&right));
        right.constraints().iter().for_each(|fact| dense.assume(fact));
        prop_assert_eq!(table(&met, &vars), table(&dense, &vars));
        assert_canonical(&met, &vars);
        assert_canonical(&narrowed, &vars);
        prop_assert!(met.is_included_in(&narrowed) && narrowed.is_included_in(&left));
        for (narrowed, right) in table(&narrowed, &vars).iter().zip(table(&right, &vars)) {
            prop_assert!(narrowed.above.is_finite() || !right.above.is_finite());
        }
    }

    #[test]
    fn constraints_are_complete_and_none_is_implied((vars, steps, _) in any_uniform_program()) {
        let state = after::<Octagon>(&steps);
        let facts = state.constraints();
        prop_assert_eq!(&Octagon::from(facts.clone()), &state);
        let padded: Vec<_> = vars.iter().copied().chain((1000..1020).map(Var::int)).collect();
        prop_assert_eq!(&state.constraints_on(&padded), &facts);
        for at in 0..facts.len() {
            let others = Octagon::from([&facts[..at], &facts[at + 1..]].concat());
            prop_assert!(!others.entails(&facts[at]), "{} is implied in {}", facts[at], state);
        }
    }

    #[test]
    fn assignment_is_forget_and_assume_through_a_temporary(
        (vars, steps, _) in any_uniform_program(), target in 0..6usize, form in integers(false).form(2),
    ) {
        let is_integer = vars[0].is_integer();
        let retyped = |var: Var| if is_integer { var } else { Var::real(var.index()) };
        let (x, form, temporary) = (vars[target], form.substitute(retyped), retyped(Var::int(50)));
        let mut direct = after::<Octagon>(&steps);
        let mut spelled_out = direct.clone();
        direct.assign(x, &form);
        spelled_out.assume(temporary.equals(&form));
        spelled_out.forget(x);
        spelled_out.assume(x.equals(temporary));
        spelled_out.forget(temporary);
        if form.terms().iter().all(|(_, factor)| factor.abs() == Number::ONE) {
            prop_assert_eq!(direct, spelled_out);
        } else {
            prop_assert!(spelled_out.is_included_in(&direct));
        }
    }

    #[test]
    fn renaming_substitutes_in_every_constraint((vars, steps, _) in any_uniform_program()) {
        let mut state = after::<Octagon>(&steps);
        let pairs = [(vars[0], vars[4]), (vars[4], vars[0]), (vars[1], vars[5])];
        let rename = |var| pairs.iter().find(|(old, _)| *old == var).map_or(var, |(_, new)| *new);
        let expected: Octagon = state.constraints_on(&vars[..5]).iter().map(|fact| fact.substitute(rename)).collect();
        state.rename(&pairs).unwrap();
        prop_assert_eq!(state, expected);
    }

    #[test]
    fn integer_results_match_enumeration(
        left in prop::collection::vec(small_box().constraint(), 0..5),
        right in prop::collection::vec(small_box().constraint(), 0..5),
        last in (0..3u32, small_box().form(1)),
    ) {
        let vars = small_box().vars;
        let values: Vec<_> = (-3..=3).map(Number::from).collect();
        let assumed = |facts: Vec<Constraint>| facts.into_iter().map(Step::Assume).collect();
        let mut steps: Vec<Step> = assumed(vars.iter().flat_map(|var| [var.at_least(-3), var.at_most(3)]).collect());
        let assign = Step::Assign(vars[last.0 as usize], last.1, Interval::ZERO);
        let sides = [assumed(left), [assumed(right), vec![assign]].concat()];
        let points = sides.iter().flat_map(|side| run_concretely(&vars, &[], grid(3, &values), side)).collect::<Vec<_>>();
        let [left, right] = sides;
        steps.push(Step::Branch(left, right));

        let state = after::<Octagon>(&steps);
        prop_assert_eq!(state.is_empty(), points.is_empty());
        for form in octagonal_forms(&vars).iter().filter(|_| !points.is_empty()) {
            let values = || points.iter().map(|point| form.evaluate(value_in(&vars, point)));
            prop_assert_eq!(state.bounds(form), Interval::between(values().min().unwrap(), values().max().unwrap()));
        }
    }
}

fn small_box() -> Vocabulary {
    Vocabulary::small([0, 1, 4].map(Var::int), true)
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// The paper's running example, from its definition through closure to strengthening.
#[test]
fn the_papers_example_is_closed_without_relating_x() {
    let [x, y, z] = [0, 1, 2].map(Var::real);
    let state = Octagon::from_iter([(x + x).at_most(1), (-y - y).at_most(3), (y + z).at_most(1)]);
    assert_eq!(state.bounds(z), Interval::at_most(number("5/2")));
    assert_eq!(state.bounds(z - y), Interval::at_most(4));
    assert_eq!(state.bounds(x - y), Interval::at_most(2));
    assert_eq!(state.bounds(x + z), Interval::at_most(3));
    assert_eq!(state.stored_cells(), 1);
}

#[test]
fn the_papers_join_discovers_a_relation() {
    let [x, y] = [0, 1].map(Var::real);
    let a = Octagon::from_iter([(x + x).at_most(1), (y + y).at_most(0)]);
    let b = Octagon::from_iter([(x + x).at_most(0), (y + y).at_most(1)]);
    assert_eq!(a.join(&b).to_string(), "r0 <= 0.5 && r1 <= 0.5 && r0 + r1 <= 0.5");
}

#[test]
fn tightening_finds_that_no_integer_is_a_half() {
    let halves = |x: Var, y: Var| Octagon::from_iter([x.equals(y), (x + y).equals(1)]);
    assert!(halves(Var::int(0), Var::int(1)).is_empty());
    assert_eq!(halves(Var::real(0), Var::real(1)).to_string(), "r0 == 0.5 && r1 == 0.5");
}

#[test]
fn independent_bounded_variables_store_no_cell() {
    let boxed =
        |high: i32| Octagon::from_iter((0..500).map(Var::int).flat_map(|x| [x.at_least(0), x.at_most(high)]));
    let joined = boxed(5).join(&boxed(9));
    assert_eq!((joined.stored_cells(), joined.variables().len()), (0, 500));
}

#[test]
fn a_sum_is_related_to_an_unbounded_term() {
    let [x, y, z] = [0, 1, 2].map(Var::int);
    let mut state = Octagon::from_iter([z.at_least(1), z.at_most(4)]);
    state.assign(x, y + z);
    assert_eq!(state.bounds(x - y), Interval::between(1, 4));
}

#[test]
fn a_third_is_written_without_division() {
    let r = Var::real(0);
    assert_eq!(
        Octagon::from_iter([(3 * r).below(1), r.at_least(number("-2.5"))]).to_string(),
        "-2.5 <= r0 && 3 * r0 < 1"
    );
}

#[test]
fn a_bad_renaming_changes_nothing() {
    let (x, y, r) = (Var::int(0), Var::int(1), Var::real(0));
    let mut state = Octagon::from_iter([x.equals(1)]);
    assert_eq!(state.rename(&[(x, y), (y, r)]), Err(RenameError::TypeMismatch(y, r)));
    assert_eq!(state.rename(&[(x, y), (y, y)]), Err(RenameError::Repeated(y)));
    assert_eq!(state.to_string(), "x0 == 1");
}

#[cfg(feature = "serde")]
#[test]
fn serde_keeps_the_octagon() {
    let (x, r) = (Var::int(0), Var::real(7));
    let state = Octagon::from_iter([x.at_least(2), (3 * r).below(3 * x + 1)]);
    for state in [state, Octagon::empty(), Octagon::new()] {
        assert_eq!(serde_json::from_str::<Octagon>(&serde_json::to_string(&state).unwrap()).unwrap(), state);
    }
}
