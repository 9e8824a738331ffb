//! What every domain is tested with: random operations, and the concrete states that they describe.

mod laws;

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Domain, Thresholds};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::{Interval, Number};

/// The same cases on every run. `TEST_SCALE` multiplies their number.
pub(crate) fn seeded(cases: u32) -> Config {
    let scale = std::env::var("TEST_SCALE").ok().and_then(|scale| scale.parse().ok()).unwrap_or(1);
    Config {
        cases: cases * scale,
        rng_seed: RngSeed::Fixed(0x0c7a),
        failure_persistence: None,
        max_local_rejects: u32::MAX,
        ..Config::default()
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Step {
    Assume(Constraint),
    Assign(Var, Linear, Interval),
    Forget(Var),
    /// Runs two sequences side by side and joins the results.
    Branch(Vec<Step>, Vec<Step>),
    /// Repeats a sequence under widening until it is stable.
    Repeat(Vec<Step>),
}

/// What random steps are made of.
#[derive(Clone)]
pub(crate) struct Vocabulary {
    pub(crate) vars: Vec<Var>,
    pub(crate) constants: Vec<Number>,
    /// Whether forms stay within `±x ± y + c`, and assignments within `±y + c`.
    pub(crate) is_octagonal: bool,
}

impl Vocabulary {
    pub(crate) fn small(vars: impl IntoIterator<Item = Var>, is_octagonal: bool) -> Self {
        Self {
            vars: vars.into_iter().collect(),
            constants: (-4..=5).map(Number::from).collect(),
            is_octagonal,
        }
    }

    /// Adds constants on both sides of every change of representation.
    pub(crate) fn with_awkward_constants(mut self) -> Self {
        let huge = [52, 62, 63, 64, 66, 200].map(Number::power_of_two);
        self.constants.extend(self.constants.clone());
        self.constants.extend(huge.iter().flat_map(|huge| [huge.clone(), &Number::ONE - huge]));
        self.constants.extend(["1/2", "-7/3"].map(|text| text.parse::<Number>().unwrap()));
        self
    }

    /// Adds constants that an integer must round.
    pub(crate) fn with_halves(mut self) -> Self {
        self.constants.extend([-3, -1, 1, 5].map(|doubled| Number::from(doubled).over(&2.into())));
        self
    }

    fn var(&self) -> impl Strategy<Value = Var> + use<> {
        prop::sample::select(self.vars.clone())
    }

    pub(crate) fn form(&self, most_terms: usize) -> impl Strategy<Value = Linear> + use<> {
        let factors = if self.is_octagonal { vec![1, -1] } else { vec![1, -1, 1, -1, 2, -3] };
        let term = (self.var(), prop::sample::select(factors).prop_map(Number::from));
        let terms = prop::collection::vec(term, 0..=most_terms + usize::from(!self.is_octagonal));
        (terms, prop::sample::select(self.constants.clone()))
            .prop_map(|(terms, constant)| Linear::new(terms, constant))
    }

    pub(crate) fn constraint(&self) -> impl Strategy<Value = Constraint> + use<> {
        let mut relations = vec![Relation::AtMost; 5];
        relations.extend([Relation::Below, Relation::Below, Relation::Equal]);
        if !self.is_octagonal {
            relations.extend([
                Relation::NotEqual,
                Relation::MultipleOf(2.into()),
                Relation::MultipleOf(3.into()),
            ]);
        }
        let form = self.form(2).prop_filter("has a variable", |form| form.as_constant().is_none());
        (form, prop::sample::select(relations)).prop_map(Constraint::from)
    }

    fn simple_step(&self) -> impl Strategy<Value = Step> + use<> {
        let spread = prop::sample::select(vec![Interval::ZERO, Interval::ZERO, Interval::between(-1, 2)]);
        let assign =
            (self.var(), self.form(1), spread).prop_map(|(var, form, spread)| assignment(var, form, spread));
        prop_oneof![6 => self.constraint().prop_map(Step::Assume), 6 => assign, 1 => self.var().prop_map(Step::Forget)]
    }

    pub(crate) fn steps(&self, has_loops: bool) -> impl Strategy<Value = Vec<Step>> + use<> {
        Self::nested(self.simple_step().prop_map(|step| vec![step]).boxed(), has_loops)
    }

    /// Steps that often make, keep and break equalities: copies, and many variables set or moved at once.
    pub(crate) fn steps_with_equalities(&self) -> impl Strategy<Value = Vec<Step>> + use<> {
        let (sign, constant) =
            (prop::sample::select(vec![1, 1, -1]), prop::sample::select(self.constants.clone()));
        let some = prop::sample::subsequence(self.vars.clone(), 1..=self.vars.len());
        let several = prop::collection::vec((sign, constant), self.vars.len());
        let together = (0..4, some, self.var(), several).prop_map(|(kind, vars, source, parts)| {
            let step = parts[0].1.floor();
            let one = |(var, (sign, constant)): (Var, (i64, Number))| match kind {
                0 => assignment(var, constant.into(), Interval::ZERO),
                1 => assignment(var, sign * source + constant, Interval::ZERO),
                2 => assignment(var, var + step.clone(), Interval::ZERO),
                _ => assignment(var, var + sign, Interval::ZERO),
            };
            vars.into_iter().zip(parts).map(one).collect()
        });
        let guard =
            (self.var(), self.var(), -2..=2).prop_map(|(x, y, gap)| vec![Step::Assume(x.equals(y + gap))]);
        Self::nested(
            prop_oneof![6 => together, 1 => guard, 5 => self.simple_step().prop_map(|step| vec![step])]
                .boxed(),
            true,
        )
    }

    /// Sequences of `simple` runs of steps, and of branches and loops around such sequences.
    fn nested(simple: BoxedStrategy<Vec<Step>>, has_loops: bool) -> impl Strategy<Value = Vec<Step>> + use<> {
        let step = simple.prop_recursive(2, 16, 4, move |inner| {
            let block = || prop::collection::vec(inner.clone(), 0..5).prop_map(|runs| runs.concat());
            let branch = (block(), block()).prop_map(|(a, b)| vec![Step::Branch(a, b)]);
            if has_loops {
                prop_oneof![branch, block().prop_map(|body| vec![Step::Repeat(body)])].boxed()
            } else {
                branch.boxed()
            }
        });
        prop::collection::vec(step, 1..10).prop_map(|runs| runs.concat())
    }
}

/// An integer gets a whole constant, so that its assignment seldom ends every run.
fn assignment(var: Var, form: Linear, spread: Interval) -> Step {
    let constant = if var.is_integer() { form.constant().floor() } else { form.constant().clone() };
    Step::Assign(var, form.with_constant(constant), spread)
}

/// Runs `steps`, showing `watch` every state on the way.
pub(crate) fn run<D: Domain>(mut state: D, steps: &[Step], watch: &mut impl FnMut(&D)) -> D {
    for step in steps {
        match step {
            Step::Assume(constraint) => state.assume(constraint),
            Step::Assign(var, form, spread) => state.assign_within(*var, form, spread),
            Step::Forget(var) => state.forget(*var),
            Step::Branch(a, b) => state = run(state.clone(), a, watch).join(&run(state, b, watch)),
            Step::Repeat(body) => state = repeat(state, body, watch),
        }
        watch(&state);
    }
    state
}

fn repeat<D: Domain>(mut head: D, body: &[Step], watch: &mut impl FnMut(&D)) -> D {
    let mut thresholds = Thresholds::new();
    for step in body {
        match step {
            Step::Assume(guard) => thresholds.add_guard(guard),
            Step::Forget(_) => thresholds.add_constant(3),
            _ => {}
        }
    }
    let mut iterate = D::Iterate::from(head.clone());
    for _ in 0..200 {
        match D::widen(&mut iterate, &run(head.clone(), body, watch), &thresholds) {
            Some(wider) => head = wider,
            None => return head,
        }
        watch(&head);
    }
    panic!("widening does not end");
}

/// A value for each variable of a vocabulary, in order.
pub(crate) type Point = Vec<Number>;

pub(crate) fn value_in<'a>(vars: &'a [Var], point: &'a Point) -> impl Fn(Var) -> Number + 'a {
    |var| point[vars.iter().position(|other| *other == var).unwrap()].clone()
}

/// The points whose coordinates are all in `values`.
pub(crate) fn grid(dimensions: usize, values: &[Number]) -> BTreeSet<Point> {
    (0..dimensions).fold(BTreeSet::from([Vec::new()]), |points, _| {
        points
            .iter()
            .flat_map(|point| values.iter().map(|value| [&point[..], std::slice::from_ref(value)].concat()))
            .collect()
    })
}

/// Some of the states that `steps` can lead to: a forgotten variable takes the values in `free`, and
/// a loop goes round at most three times.
pub(crate) fn run_concretely(
    vars: &[Var],
    free: &[Number],
    mut points: BTreeSet<Point>,
    steps: &[Step],
) -> BTreeSet<Point> {
    let assign = |points: &BTreeSet<Point>, var: &Var, values: &dyn Fn(&Point) -> Vec<Number>| {
        let at = vars.iter().position(|other| other == var).unwrap();
        let with = |point: &Point, value| [&point[..at], &[value], &point[at + 1..]].concat();
        let allowed =
            |point| values(point).into_iter().filter(|value| value.is_integer() || !var.is_integer());
        points
            .iter()
            .flat_map(|point| allowed(point).map(|value| with(point, value)).collect::<Vec<_>>())
            .collect()
    };
    for step in steps {
        match step {
            Step::Assume(constraint) => points.retain(|point| constraint.holds(value_in(vars, point))),
            Step::Assign(var, form, spread) => {
                let offsets = || (-1..=2).map(Number::from).filter(|offset| spread.contains(offset));
                points = assign(&points, var, &|point| {
                    offsets().map(|by| form.evaluate(value_in(vars, point)) + by).collect()
                });
            }
            Step::Forget(var) => points = assign(&points, var, &|_| free.to_vec()),
            Step::Branch(a, b) => {
                points =
                    &run_concretely(vars, free, points.clone(), a) | &run_concretely(vars, free, points, b);
            }
            Step::Repeat(body) => {
                (0..3).for_each(|_| points.extend(run_concretely(vars, free, points.clone(), body)))
            }
        }
        if points.len() > 400 {
            points = points.into_iter().step_by(3).collect();
        }
    }
    points
}
