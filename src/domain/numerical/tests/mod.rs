//! Each operation of [`Numerical`], in each domain, against enumeration.

mod expressions;
mod sets;
mod solving;

use proptest::prelude::*;

use crate::domain::Numerical;
use crate::linear::{Constraint, Linear, Var};
use crate::number::Number;

/// The last two are where temporaries are looked for first.
const VARS: [Var; 3] = [Var::int(0), Var::int(u32::MAX - 1), Var::int(u32::MAX)];
/// No variable of a random set leaves `-REACH..=REACH`.
const REACH: i64 = 3;

/// A value for each of [`VARS`].
type Point = [i64; 3];

fn value_in(point: Point) -> impl Fn(Var) -> Number + Copy {
    move |var| point[VARS.iter().position(|other| *other == var).unwrap()].into()
}

fn grid(reach: i64) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for x in -reach..=reach {
        for y in -reach..=reach {
            points.extend((-reach..=reach).map(|z| [x, y, z]));
        }
    }
    points
}

fn satisfies(point: Point, constraints: &[Constraint]) -> bool {
    constraints.iter().all(|constraint| constraint.holds(value_in(point)))
}

fn members(constraints: &[Constraint]) -> Vec<Point> {
    grid(REACH).into_iter().filter(|point| satisfies(*point, constraints)).collect()
}

/// `±y + c`, or `c`.
fn simple_form() -> impl Strategy<Value = Linear> {
    (0..3usize, -1..=1i64, -2..=2i64).prop_map(|(at, factor, constant)| factor * VARS[at] + constant)
}

/// Octagonal constraints that bound every variable.
fn bounded_set() -> impl Strategy<Value = Vec<Constraint>> {
    let constraint = (simple_form(), simple_form(), 0..6).prop_map(|(left, right, kind)| match kind {
        0 => left.equals(right),
        _ => left.at_most(right + 1),
    });
    prop::collection::vec(constraint, 0..4).prop_map(|mut constraints| {
        constraints.extend(VARS.iter().flat_map(|var| [var.at_least(-REACH), var.at_most(REACH)]));
        constraints
    })
}

fn state_of<D: Numerical>(constraints: &[Constraint]) -> D {
    let mut state: D = D::top();
    for constraint in constraints {
        state.assume(constraint);
    }
    state
}

/// Runs a generic function once for each domain.
macro_rules! in_every_domain {
    ($check:ident($($argument:expr),*)) => {{
        use $crate::domain::*;
        $check::<Signs>($($argument),*);
        $check::<Constants>($($argument),*);
        $check::<Congruences>($($argument),*);
        $check::<Intervals>($($argument),*);
        $check::<Zone>($($argument),*);
        $check::<Octagon>($($argument),*);
        $check::<DenseOctagon>($($argument),*);
        $check::<Polyhedron>($($argument),*);
    }};
}
use in_every_domain;
