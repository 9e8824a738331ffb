//! Each octagon operation, sparse beside dense: `cargo bench --bench operations -- join-near/star`.
//!
//! A benchmark is named `operation/shape/domain/variables`.

use std::cell::LazyCell;
use std::hash::{BuildHasher, RandomState};
use std::hint::black_box;
use std::time::Duration;

use criterion::{BatchSize, Bencher, BenchmarkId, Criterion};
use sparse_octagons::{
    Constraint, DenseOctagon, Element, Expression, Interval, Linear, Numerical, Octagon, Thresholds, Var,
};

const SIZES: [u32; 3] = [16, 64, 256];
/// Too large for a dense matrix, and so for a clique.
const SPARSE_SIZE: u32 = 4096;

/// Which variables are related. Each is also bounded, which fills a strongly closed matrix.
#[derive(Clone, Copy)]
struct Shape {
    name: &'static str,
    /// The earlier variable that a variable stays below, if any.
    parent: fn(u32) -> Option<u32>,
    is_sparse: bool,
}

const SHAPES: [Shape; 4] = [
    Shape { name: "pairs", parent: |index| (index % 2 > 0).then(|| index - 1), is_sparse: true },
    Shape { name: "clusters", parent: |index| (index % 8 > 0).then(|| index - 1), is_sparse: true },
    Shape { name: "star", parent: |index| (index > 0).then_some(0), is_sparse: true },
    Shape { name: "clique", parent: |index| index.checked_sub(1), is_sparse: false },
];

/// What the operations work on.
struct Operands<D> {
    vars: Vec<Var>,
    /// Two variables that are related in every shape, and one far from them.
    child: Var,
    parent: Var,
    stranger: Var,
    state: D,
    /// `state` after one assignment, as at the end of a short branch.
    near: D,
    /// A larger set of the same shape, which shares nothing with `state`.
    far: D,
}

impl<D: Numerical> Operands<D> {
    fn new(shape: Shape, size: u32) -> Self {
        let build = |slack: i64| {
            let mut state = D::default();
            for index in 0..size {
                let var = Var::int(index);
                state.assign_within(var, &0.into(), &Interval::between(-slack, 1_000_000 + slack));
                if let Some(parent) = (shape.parent)(index) {
                    state.assume(&var.at_most(Var::int(parent) + slack));
                }
            }
            state
        };
        let middle = size / 2 + 1;
        let parent = Var::int((shape.parent)(middle).expect("an odd variable has a parent"));
        let child: Var = Var::int(middle);
        let stranger: Var = Var::int(3);
        let state: D = build(0);
        let mut near = state.clone();
        near.assign_within(child, &(child + 1), &Interval::ZERO);
        Self { vars: (0..size).map(Var::int).collect(), child, parent, stranger, state, near, far: build(1) }
    }

    /// Each round gets a fresh clone, so a sparse octagon pays here for what it must unshare.
    fn update(&self, bencher: &mut Bencher<'_>, change: impl Fn(&mut D)) {
        bencher.iter_batched_ref(|| self.state.clone(), change, BatchSize::NumIterations(16));
    }

    fn assume(&self, bencher: &mut Bencher<'_>, constraint: Constraint) {
        self.update(bencher, |state| state.assume(&constraint));
    }

    fn assign(&self, bencher: &mut Bencher<'_>, value: Linear) {
        self.update(bencher, |state| state.assign_within(self.child, &value, &Interval::ZERO));
    }

    fn assign_expression(&self, bencher: &mut Bencher<'_>, value: Expression) {
        self.update(bencher, |state| state.assign_expression(self.child, &value));
    }

    fn widen(&self, bencher: &mut Bencher<'_>, next: &D) {
        let thresholds = Thresholds::new();
        bencher.iter_batched_ref(
            || D::Iterate::from(self.state.clone()),
            |iterate| D::widen(iterate, next, &thresholds),
            BatchSize::NumIterations(16),
        );
    }
}

type Operation<D> = (&'static str, fn(&mut Bencher<'_>, &Operands<D>));

fn common_operations<D: Numerical<Iterate: Clone>>() -> Vec<Operation<D>> {
    vec![
        ("clone", |b, on| b.iter(|| on.state.clone())),
        ("assume-bound", |b, on| on.assume(b, on.parent.at_most(1000))),
        ("assume-relation", |b, on| on.assume(b, on.child.at_most(on.parent - 5))),
        ("assume-link", |b, on| on.assume(b, on.stranger.below(on.child))),
        ("assign-increment", |b, on| on.assign(b, on.child + 1)),
        ("assign-copy", |b, on| on.assign(b, on.stranger + 1)),
        ("assign-linear", |b, on| on.assign(b, 2 * on.parent - on.stranger)),
        ("forget", |b, on| on.update(b, |state| state.forget(on.child))),
        ("join-near", |b, on| b.iter(|| on.state.join(&on.near))),
        ("join-far", |b, on| b.iter(|| on.state.join(&on.far))),
        ("widen-near", |b, on| on.widen(b, &on.near)),
        ("widen-far", |b, on| on.widen(b, &on.far)),
        ("inclusion-near", |b, on| {
            let joined = on.state.join(&on.near);
            b.iter(|| on.state.is_included_in(black_box(&joined)));
        }),
        ("inclusion-far", |b, on| b.iter(|| on.state.is_included_in(black_box(&on.far)))),
        ("bounds", |b, on| {
            let form = on.child - on.parent;
            b.iter(|| on.state.bounds(black_box(&form)));
        }),
        ("constraints", |b, on| b.iter(|| on.state.constraints_on(&on.vars))),
        ("assign-product", |b, on| on.assign_expression(b, Expression::from(on.parent) * on.stranger)),
        ("assign-quotient", |b, on| on.assign_expression(b, Expression::from(on.parent).quotient(2))),
        ("assign-mask", |b, on| on.assign_expression(b, Expression::from(on.parent) & 0xF0)),
        ("assign-wrap-fitting", |b, on| {
            on.assign_expression(b, Expression::from(on.child + 1).wrap_unsigned(32))
        }),
        ("assign-wrap-turning", |b, on| {
            on.assign_expression(b, Expression::from(on.child - 1).wrap_unsigned(32))
        }),
        ("assign-parallel", |b, on| {
            on.update(b, |state| state.assign_all([(on.child, on.stranger), (on.stranger, on.child)]));
        }),
        ("assume-guard", |b, on| {
            let guard = Expression::from(on.child).remainder(10).above(on.stranger);
            on.update(b, |state| state.assume_guard(&guard));
        }),
        ("bounds-expression", |b, on| {
            let expression: Expression = Expression::from(on.child) * on.parent;
            b.iter(|| on.state.bounds_of(black_box(&expression)));
        }),
        ("substitute", |b, on| on.update(b, |state| state.substitute(on.child, on.stranger + 1))),
        ("expand", |b, on| {
            on.update(b, |state| state.expand(on.child, &[on.stranger]).expect("both are integers"))
        }),
        ("fold", |b, on| {
            on.update(b, |state| state.fold(on.child, &[on.stranger]).expect("both are integers"))
        }),
        ("keep-only", |b, on| on.update(b, |state| state.keep_only([on.child, on.parent]))),
        ("is-top", |b, on| b.iter(|| black_box(&on.state).is_top())),
        ("to-box", |b, on| b.iter(|| on.state.to_box())),
        ("from-box", |b, on| {
            let ranges = on.state.to_box().expect("the state is not empty");
            b.iter(|| D::from_box(ranges.clone()));
        }),
        ("join-all", |b, on| b.iter(|| D::join_all([&on.state, &on.near, &on.far]))),
        ("widen-element", |b, on| {
            let [start, near, far] = [&on.state, &on.near, &on.far].map(|state| Element::from(state.clone()));
            let widened: Element<D> = start.widen(&near);
            b.iter(|| widened.widen(&far));
        }),
    ]
}

/// What [`DenseOctagon`] has no algorithm of its own for.
fn sparse_operations() -> Vec<Operation<Octagon>> {
    vec![
        ("hash", |b, on| {
            let hasher: RandomState = RandomState::new();
            b.iter(|| hasher.hash_one(&on.state));
        }),
        ("meet", |b, on| b.iter(|| on.near.meet(&on.state))),
        ("narrow", |b, on| {
            let mut wide = on.state.clone();
            wide.forget(on.child);
            b.iter(|| wide.narrow(&on.state));
        }),
        ("rename", |b, on| {
            let swap = [(on.child, on.stranger), (on.stranger, on.child)];
            on.update(b, |state| state.rename(&swap).expect("a swap is a renaming"));
        }),
    ]
}

fn measure<D: Numerical>(
    criterion: &mut Criterion,
    domain: &str,
    shape: Shape,
    size: u32,
    operations: &[Operation<D>],
) {
    // Not built at all if the filter on the command line leaves out every operation.
    let operands = LazyCell::new(|| Operands::new(shape, size));
    for (name, operation) in operations {
        let mut group = criterion.benchmark_group(format!("{name}/{}", shape.name));
        group.bench_function(BenchmarkId::new(domain, size), |bencher| operation(bencher, &operands));
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(500))
        .configure_from_args();
    let sparse = [common_operations(), sparse_operations()].concat();
    for shape in SHAPES {
        for size in SIZES {
            measure(&mut criterion, "sparse", shape, size, &sparse);
            measure(&mut criterion, "dense", shape, size, &common_operations::<DenseOctagon>());
        }
        if shape.is_sparse {
            measure(&mut criterion, "sparse", shape, SPARSE_SIZE, &sparse);
        }
    }
    criterion.final_summary();
}
