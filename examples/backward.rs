//! A backward analysis on a solver that knows only `join`, `widen` and `<=`: `cargo run --example backward`.
//!
//! It finds what the input must satisfy for a run to reach an error, in two domains.

use sparse_octagons::{
    Constraint, Element, Expression, Names, Numerical, Octagon, Polyhedron, TypeClashError, Var,
};

/// All that the solver knows of its values.
trait Lattice: Clone + PartialOrd {
    fn join(&self, other: &Self) -> Self;
    fn widen(&self, other: &Self) -> Self;
}

/// Grows `values` until each covers what `equation` gives for it.
fn solve<L: Lattice>(
    mut values: Vec<L>,
    equation: impl Fn(usize, &[L]) -> L,
    is_head: impl Fn(usize) -> bool,
) -> Vec<L> {
    let mut is_stable: bool = false;
    while !is_stable {
        is_stable = true;
        for at in (0..values.len()).rev() {
            let new: L = equation(at, &values);
            if new <= values[at] {
                continue;
            }
            let joined: L = values[at].join(&new);
            values[at] = if is_head(at) { values[at].widen(&joined) } else { joined };
            is_stable = false;
        }
    }
    values
}

impl<D: Numerical<Iterate: Clone>> Lattice for Element<D> {
    fn join(&self, other: &Self) -> Self {
        self.join(other)
    }

    fn widen(&self, other: &Self) -> Self {
        self.widen(other)
    }
}

enum Step {
    Assume(Constraint),
    /// All at once.
    Assign(Vec<(Var, Expression)>),
}

struct Edge {
    from: usize,
    step: Step,
    to: usize,
}

const ENTRY: usize = 0;
const HEAD: usize = 1;
const ERROR: usize = 4;

/// ```text
/// left = size; free = 100;
/// while left > 0 { left--; free -= 2; }
/// assert free >= 0;
/// ```
fn program(names: &mut Names<&str>) -> Result<Vec<Edge>, TypeClashError> {
    let size: Var = names.int("size")?;
    let left: Var = names.int("left")?;
    let free: Var = names.int("free")?;
    let goes_on: Constraint = left.above(0);
    Ok(vec![
        Edge { from: ENTRY, step: Step::Assign(vec![(left, size.into()), (free, 100.into())]), to: HEAD },
        Edge { from: HEAD, step: Step::Assume(!&goes_on), to: 3 },
        Edge { from: HEAD, step: Step::Assume(goes_on), to: 2 },
        Edge {
            from: 2,
            step: Step::Assign(vec![(left, (left - 1).into()), (free, (free - 2).into())]),
            to: HEAD,
        },
        Edge { from: 3, step: Step::Assume(free.below(0)), to: ERROR },
    ])
}

/// Covers every input from which a run reaches the error. `invariant` is known to hold at the loop's head.
fn failing_inputs<D: Numerical<Iterate: Clone>>(edges: &[Edge], invariant: &Constraint) -> Element<D> {
    let equation = |at: usize, values: &[Element<D>]| {
        let mut sources: Element<D> = Element::empty();
        for edge in edges.iter().filter(|edge| edge.from == at) {
            let mut before: Element<D> = values[edge.to].clone();
            match &edge.step {
                Step::Assume(guard) => before.assume(guard),
                Step::Assign(values) => before.substitute_all(values.iter().cloned()),
            }
            if at == HEAD {
                before.assume(invariant);
            }
            sources = sources.join(&before);
        }
        sources
    };
    let mut values: Vec<Element<D>> = vec![Element::empty(); ERROR + 1];
    values[ERROR] = Element::new();
    solve(values, equation, |at| at == HEAD).swap_remove(ENTRY)
}

fn main() -> Result<(), TypeClashError> {
    let mut names: Names<&str> = Names::new();
    let edges: Vec<Edge> = program(&mut names)?;
    let size: Var = names.int("size")?;
    // The input is a size, so the counter that starts from it is never negative.
    let invariant: Constraint = names.int("left")?.at_least(0);

    let by_octagons: Element<Octagon> = failing_inputs(&edges, &invariant);
    println!("octagons:  a run can fail only if {}", names.show(&by_octagons));
    let by_polyhedra: Element<Polyhedron> = failing_inputs(&edges, &invariant);
    println!("polyhedra: a run can fail only if {}", names.show(&by_polyhedra));
    assert_eq!(by_polyhedra.constraints(), [size.above(50)]);
    assert!(!by_octagons.meet(&Element::from_iter([size.equals(51)])).is_empty());
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
