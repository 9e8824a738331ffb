//! One suite of lattice laws and soundness tests, run on every domain.

use proptest::prelude::*;

use super::*;
use crate::domain::{
    Congruences, Constants, DenseOctagon, Intervals, Octagon, Polyhedron, Signs, Zone, entails,
};

fn mixed() -> Vocabulary {
    Vocabulary::small([Var::int(0), Var::real(1), Var::int(5)], false).with_awkward_constants()
}

/// Mixed variables, with constants that an integer must often round.
fn halves() -> Vocabulary {
    Vocabulary::small([Var::int(0), Var::real(1), Var::int(5)], false).with_halves()
}

fn integers() -> Vocabulary {
    Vocabulary::small([Var::int(0), Var::int(1), Var::int(5)], false)
}

fn after<D: Domain>(steps: &[Step]) -> D {
    run(D::default(), steps, &mut |_| {})
}

/// Also shows that widening chains end, since `run` panics on one that does not.
fn describes_every_concrete_state<D: Domain>(vocabulary: &Vocabulary, steps: &[Step], form: &Linear) {
    let vars = &vocabulary.vars;
    let free = [-2, 0, 3].map(Number::from);
    let state = after::<D>(steps);
    let (facts, partial, range) =
        (state.constraints_on(vars), state.constraints_on(&vars[..2]), state.bounds(form));
    assert!(partial.iter().all(|fact| fact.form().vars().all(|var| var != vars[2])));
    for point in run_concretely(vars, &free, grid(vars.len(), &free), steps) {
        assert!(!state.is_empty());
        for fact in facts.iter().chain(&partial) {
            assert!(fact.holds(value_in(vars, &point)), "{fact} fails at {point:?}");
        }
        assert!(range.contains(&form.evaluate(value_in(vars, &point))), "{form} leaves {range} at {point:?}");
    }
}

fn obeys_lattice_laws<D: Domain>(vars: &[Var], a: &[Step], b: &[Step]) {
    let (left, right) = (after::<D>(a), after::<D>(b));
    let joined = left.join(&right);
    let mut nothing = D::default();
    nothing.assume(&Constraint::constant(false));
    assert!(nothing.is_empty() && nothing.is_included_in(&left) && left.is_included_in(&D::default()));
    assert!(left.is_included_in(&left) && left.is_included_in(&joined) && right.is_included_in(&joined));
    assert!(left.join(&nothing).is_included_in(&left) && left.join(&left).is_included_in(&left));
    assert!(joined.is_included_in(&right.join(&left)));

    let widened =
        D::widen(&mut left.clone().into(), &right, &Thresholds::new()).unwrap_or_else(|| left.clone());
    assert!(left.is_included_in(&widened) && right.is_included_in(&widened));
    if left.is_included_in(&right) {
        let linear = |fact: &Constraint| !matches!(fact.relation(), Relation::MultipleOf(_));
        assert!(right.constraints_on(vars).into_iter().filter(linear).all(|fact| entails(&left, &fact)));
    }
}

macro_rules! suite {
    ($($module:ident: $domain:ty),*) => {$(
        mod $module {
            use super::*;

            proptest! {
                #![proptest_config(seeded(100))]

                #[test]
                fn is_sound_on_integers(steps in integers().steps(true), form in integers().form(2)) {
                    describes_every_concrete_state::<$domain>(&integers(), &steps, &form);
                }

                #[test]
                fn is_sound_on_mixtures(steps in mixed().steps(true), form in mixed().form(2)) {
                    describes_every_concrete_state::<$domain>(&mixed(), &steps, &form);
                }

                #[test]
                fn is_a_lattice(a in integers().steps(false), b in integers().steps(false)) {
                    obeys_lattice_laws::<$domain>(&integers().vars, &a, &b);
                }

                #[test]
                fn is_a_lattice_on_mixtures(a in halves().steps(false), b in halves().steps(false)) {
                    obeys_lattice_laws::<$domain>(&halves().vars, &a, &b);
                }
            }
        }
    )*};
}

suite!(octagon: Octagon, dense: DenseOctagon, zones: Zone, polyhedra: Polyhedron);
suite!(intervals: Intervals, signs: Signs, constants: Constants, congruences: Congruences);
#[cfg(feature = "analyzer")]
suite!(product: crate::domain::Product);
