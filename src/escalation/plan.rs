//! The attempts that each precision level makes, in order, and what they may spend.

use super::budget::Purse;
use super::method::Method;
use super::polyhedra::{Breadth, Contraction, Modes, Periods, Polyhedra, Products, Seeded, Unrolling};
use super::slice::Reach;
use super::values::{Counters, Tracking, Values};
use super::walks::Walks;

const MILLION: u64 = 1_000_000;

pub(crate) struct Plan {
    pub(super) attempts: &'static [Attempt],
}

/// A method, the slices that it is tried on, and who pays.
pub(super) struct Attempt {
    pub(super) method: &'static dyn Method,
    pub(super) reaches: &'static [Reach],
    pub(super) purse: Purse,
}

const CONVEX: Polyhedra =
    Polyhedra { peeled: 0, entries: 1, paths: 1, delay: 1, is_rough: false, branches: 0, goals: 0 };
const ROUGH: Polyhedra = Polyhedra { is_rough: true, delay: 0, ..CONVEX };
const PEELED: Polyhedra = Polyhedra { peeled: 1, entries: 4, paths: 6, ..CONVEX };

const fn near(variables: usize, has_contents: bool) -> Reach {
    Reach { variables, has_contents, is_shared: false }
}

const fn numeric(method: &'static dyn Method) -> Attempt {
    const REACHES: &[Reach] = &[near(16, false), near(20, true)];
    let purse =
        Purse { name: "polyhedra", per_attempt: 24 * MILLION, per_element: 0, per_variable: 60 * MILLION };
    Attempt { method, reaches: REACHES, purse }
}

/// For a method that applies to few slices. It is not held back by what the general ones have lost.
const fn special(method: &'static dyn Method) -> Attempt {
    Attempt {
        purse: Purse {
            name: "special",
            per_attempt: 24 * MILLION,
            per_element: 0,
            per_variable: 48 * MILLION,
        },
        ..numeric(method)
    }
}

/// A large state machine has many states, so each 2,000 nodes and actions of a slice earn as much again.
const fn explicit(method: &'static Values, name: &'static str, millions: u64) -> Attempt {
    const REACHES: &[Reach] = &[Reach { variables: 400, has_contents: true, is_shared: true }];
    let purse = Purse {
        name,
        per_attempt: millions * MILLION,
        per_element: millions * 500,
        per_variable: 2 * millions * MILLION,
    };
    Attempt { method, reaches: REACHES, purse }
}

const fn lavish(method: &'static dyn Method) -> Attempt {
    const REACHES: &[Reach] = &[near(8, false), near(24, false), near(32, true)];
    let purse =
        Purse { name: "polyhedra", per_attempt: 600 * MILLION, per_element: 0, per_variable: 2000 * MILLION };
    Attempt { method, reaches: REACHES, purse }
}

impl Plan {
    pub(crate) const DEFAULT: Self = Self {
        attempts: &[
            // Flags and states come first: they give up at the first counter, which takes no time, while
            // polyhedra would spend all they have on a state machine. Few flags make the shortest proof.
            explicit(&Values(Tracking::Blamed, Counters::Refused), "few flags", 4),
            // Where every flag matters, leaving some out only adds states that no run has.
            explicit(&Values(Tracking::All, Counters::Refused), "all flags", 80),
            // Equalities and congruences settle most of the rest, in any number of dimensions.
            numeric(&ROUGH),
            // From here on attempts are dear enough to ask first whether the slice can fail.
            numeric(&Walks),
            numeric(&Polyhedra { delay: 0, ..CONVEX }),
            // A loop that may not run at all is the commonest need for two cases.
            numeric(&PEELED),
            // These find nothing to do unless the slice multiplies, takes a remainder or scales down.
            numeric(&Products(Breadth::Computed, ROUGH)),
            numeric(&Products(Breadth::Computed, PEELED)),
            special(&Periods(Polyhedra { paths: 6, ..CONVEX })),
            special(&Contraction { depth: 8, bits: 4, polyhedra: CONVEX }),
            // What the slice lost by being small, the first analysis may still know.
            special(&Seeded(Polyhedra { paths: 6, ..CONVEX })),
            // A join before the first widening shows the direction in which a loop goes.
            numeric(&CONVEX),
            // A loop with phases needs a case for each: first by its own branches, then by what is asked of it.
            numeric(&Polyhedra { branches: 3, ..PEELED }),
            numeric(&Polyhedra { goals: 3, ..PEELED }),
            // Flags that steer counters. Intervals and differences are tried before polyhedra for each state.
            explicit(&Values(Tracking::All, Counters::Rounded(40)), "all counters", 30),
            explicit(&Values(Tracking::Blamed, Counters::Rounded(40)), "few counters", 20),
            special(&Modes(Polyhedra { paths: 6, ..CONVEX })),
            numeric(&Polyhedra { branches: 6, goals: 4, delay: 2, ..PEELED }),
            // Sums hide products, but guessing them doubles the dimensions.
            numeric(&Products(Breadth::Implied, ROUGH)),
            numeric(&Products(Breadth::Implied, PEELED)),
            // Slow filters need more directions and smaller steps.
            special(&Contraction { depth: 32, bits: 7, polyhedra: CONVEX }),
            // What has no short invariant may still have few states.
            numeric(&Unrolling(Polyhedra { peeled: 32, ..PEELED })),
            explicit(&Values(Tracking::Blamed, Counters::Rounded(2500)), "long counters", 10),
        ],
    };

    /// What [`crate::Precision::Max`] tries on the checks that the default plan leaves open.
    pub(crate) const MAX: Self = Self {
        attempts: &[
            // The same methods with more of everything. Explicit values fail soonest.
            explicit(&Values(Tracking::Blamed, Counters::Rounded(160_000)), "few counters", 600),
            explicit(&Values(Tracking::All, Counters::Rounded(40)), "all counters", 1000),
            lavish(&Walks),
            lavish(&Polyhedra { delay: 3, ..CONVEX }),
            lavish(&Polyhedra { delay: 4, peeled: 2, paths: 16, ..PEELED }),
            lavish(&Polyhedra { branches: 3, delay: 2, ..PEELED }),
            lavish(&Products(Breadth::Implied, Polyhedra { branches: 3, delay: 2, ..PEELED })),
            lavish(&Seeded(Polyhedra { delay: 2, ..PEELED })),
            lavish(&Polyhedra { goals: 6, delay: 2, ..PEELED }),
            lavish(&Modes(Polyhedra { paths: 16, ..PEELED })),
            lavish(&Polyhedra { branches: 12, goals: 8, delay: 3, entries: 8, paths: 16, ..PEELED }),
            lavish(&Contraction { depth: 64, bits: 9, polyhedra: CONVEX }),
            lavish(&Unrolling(Polyhedra { peeled: 256, paths: 16, ..PEELED })),
        ],
    };

    /// One plan for each attempt.
    #[cfg(test)]
    pub(crate) fn each_alone(&self) -> Vec<Self> {
        self.attempts.chunks(1).map(|attempts| Self { attempts }).collect()
    }
}
