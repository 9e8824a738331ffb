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

fn mixed(is_octagonal: bool) -> Vocabulary {
    let vars = [Var::int(0), Var::real(1), Var::int(3), Var::int(4), Var::real(9), Var::int(700)];
    Vocabulary::small(vars, is_octagonal).with_halves()
}

type Programs = (Vec<Var>, Vec<Step>, Vec<Step>);

/// Two programs on the same variables, which may both begin with the same steps and so share structure.
fn programs_in(vocabularies: &[Vocabulary]) -> impl Strategy<Value = Programs> + use<> {
    let mut programs = Vec::new();
    for small in vocabularies {
        for words in [small.clone(), small.clone().with_awkward_constants()] {
            let vars = Just(words.vars.clone());
            programs.push((vars.clone(), words.steps(true), words.steps(true)).boxed());
            programs.push((vars, words.steps_with_equalities(), words.steps_with_equalities()).boxed());
        }
    }
    prop::strategy::Union::new(programs)
}

fn any_uniform_program() -> impl Strategy<Value = Programs> {
    programs_in(&[integers(true), integers(false), reals(true), reals(false)])
}

fn any_program() -> impl Strategy<Value = Programs> {
    prop_oneof![2 => any_uniform_program(), 1 => programs_in(&[mixed(true), mixed(false)])]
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

/// Checks the invariants of the representation.
fn assert_canonical(octagon: &Octagon, vars: &[Var]) {
    let Some(state) = &octagon.0 else { return };
    let (leaders, followers): (Vec<Var>, Vec<Var>) =
        vars.iter().partition(|var| state.classes.is_leader(**var));
    assert_eq!(followers.len(), state.classes.followers());
    for follower in followers {
        assert!(!state.matrix.constrains(follower));
        let leader = state.classes.leader(follower);
        let members: Vec<Var> =
            vars.iter().copied().filter(|var| state.classes.leader(*var) == leader).collect();
        assert_eq!(
            (state.classes.size(leader), &state.classes.members(leader, usize::MAX)[..]),
            (members.len(), &members[..])
        );
    }
    let mut relations = 0;
    for form in octagonal_forms(&leaders) {
        let [(x, a), (y, b)] = form.terms() else { continue };
        let (range, implied) =
            (octagon.bounds(&form), &octagon.bounds(*x * a.clone()) + &octagon.bounds(*y * b.clone()));
        relations += usize::from(range.upper_bound < implied.upper_bound)
            + usize::from(range.negated_lower < implied.negated_lower);
        let is_equality = range.single_value().is_some() && implied.single_value().is_none();
        assert!(!is_equality || x.is_integer() != y.is_integer(), "{form} is constant in {octagon}");
    }
    assert_eq!(state.matrix.stored_cells(), relations);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn strengthening_gives_the_dense_matrix_after_every_step((vars, a, b) in any_program()) {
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
    fn comparison_join_meet_and_narrowing_agree_with_dense((vars, a, b) in any_program(), shared in 0..8usize) {
        // The operands go on from one state, as in an analysis.
        let (start, a) = a.split_at(shared.min(a.len()));
        let (sparse, dense) = (after::<Octagon>(start), after::<DenseOctagon>(start));
        let [left, right] = [a, &b].map(|steps| run(sparse.clone(), steps, &mut |_| {}));
        let [mut dense, dense_right] = [a, &b].map(|steps| run(dense.clone(), steps, &mut |_| {}));
        prop_assert_eq!(left.is_included_in(&right), dense.is_included_in(&dense_right));
        prop_assert_eq!(right.is_included_in(&left), dense_right.is_included_in(&dense));
        prop_assert_eq!(table(&left.join(&right), &vars), table(&dense.join(&dense_right), &vars));
        prop_assert!(left.is_included_in(&left.join(&right)) && right.is_included_in(&left.join(&right)));
        prop_assert_eq!(left.constraints(), dense.constraints_on(&vars));
        let mentioned: BTreeSet<Var> = left.constraints().iter().flat_map(|fact| fact.form().vars()).collect();
        prop_assert_eq!(left.variables(), Vec::from_iter(mentioned));

        let (met, narrowed) = (left.meet(&right), left.narrow(&right));
        right.constraints().iter().for_each(|fact| dense.assume(fact));
        prop_assert_eq!(table(&met, &vars), table(&dense, &vars));
        prop_assert_eq!(&right.meet(&left), &met);
        assert_canonical(&met, &vars);
        assert_canonical(&narrowed, &vars);
        prop_assert!(met.is_included_in(&narrowed) && narrowed.is_included_in(&left));
        for (narrowed, right) in table(&narrowed, &vars).iter().zip(table(&right, &vars)) {
            prop_assert!(narrowed.upper_bound.is_finite() || !right.upper_bound.is_finite());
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
    fn constraints_rebuild_an_equal_octagon_in_any_order((_, steps, _) in any_program()) {
        let state = after::<Octagon>(&steps);
        let facts = state.constraints();
        for rebuilt in [Octagon::from(facts.clone()), facts.iter().rev().cloned().collect(), Octagon::new().meet(&state)] {
            prop_assert_eq!(&rebuilt, &state);
            prop_assert_eq!(&rebuilt.constraints(), &facts);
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
        if points.is_empty() {
            return Ok(());
        }
        for form in &octagonal_forms(&vars) {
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
fn a_rounded_integer_bound_flows_back_to_the_reals() {
    let (x, r) = (Var::int(0), Var::real(0));
    let pinned = Octagon::from_iter([r.equals(x), r.above(0), r.at_most(1)]);
    assert_eq!(pinned.bounds(r), Interval::between(1, 1));
    assert!(Octagon::from(pinned.constraints()).entails(r.equals(x)));

    let negative = Octagon::from_iter([r.equals(x), r.below(1)]);
    assert_eq!(negative.bounds(r), Interval::at_most(0));
    assert_eq!(Octagon::new().meet(&negative), negative.meet(&Octagon::new()));

    let next = Octagon::from_iter([r.equals(x), r.above(1)]);
    let mut start = Octagon::from_iter([r.above(1)]);
    start.assign(x, r);
    let widened = Widening::from(start.clone()).widen(&next, &Thresholds::new()).unwrap_or(start);
    assert!(next.is_included_in(&widened));
}

#[test]
fn counters_in_step_are_stored_once() {
    let (n, counters) = (Var::int(0), (1..=300).map(Var::int).collect::<Vec<_>>());
    let sign = |var: Var| if var.index().is_multiple_of(3) { -1 } else { 1 };
    let mut head = Octagon::from_iter([n.at_least(0), n.at_most(1000)]);
    counters.iter().for_each(|var| head.assign(*var, i64::from(var.index()) - 1));
    let mut widening = Widening::from(head.clone());
    loop {
        let mut next = head.clone();
        next.assume(counters[0].below(n));
        counters.iter().for_each(|var| next.assign(*var, *var + sign(*var)));
        let Some(wider) = widening.widen(&next, &Thresholds::new()) else { break };
        head = wider;
    }
    assert_eq!(head.stored_cells(), 2 * 299 + 1);
    head.assume(counters[0].at_least(n));
    assert_eq!(head.stored_cells(), 2 * 300);
    assert!(counters.iter().all(|var| head.entails(var.equals(n * sign(*var) + i64::from(var.index()) - 1))));
}

#[test]
fn a_class_stops_at_the_threshold_of_any_member() {
    let vars: Vec<Var> = (0..9).map(Var::int).collect();
    let mut thresholds = Thresholds::new();
    thresholds.add_guard(&vars[8].at_most(50));
    let at = |step: i64| {
        vars.iter().map(move |var| var.equals(i64::from(var.index()) + step)).collect::<Octagon>()
    };
    let widened = Widening::from(at(0)).widen(&at(1), &thresholds).unwrap();
    assert_eq!(widened.bounds(vars[0]), Interval::between(0, 42));
}

#[test]
fn computed_fractions_stay_short_and_written_ones_exact() {
    let (x, y, long) = (Var::real(0), Var::real(1), number(&format!("0.{}", "123456789".repeat(20))));
    let mut state = Octagon::from_iter([x.at_least(0), x.at_most(long.clone())]);
    state.assign(y, 2 * x + 1);
    assert_eq!(state.bounds(y), Interval::between(1, &(&long + &long) + &Number::ONE));
    state.assign(y, 1);
    for _ in 0..2000 {
        state.assign(x, x * number("0.937") + number("0.01"));
        state.assign(y, y * number("0.937"));
    }
    assert!(
        [x, y].iter().all(|var| state.bounds(*var).upper_bound.value().is_some_and(|end| end.bits() < 700))
    );
    assert!(state.entails(y.above(0)) && state.entails(x.at_most(number("0.158730158731"))));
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
