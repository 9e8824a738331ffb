//! The attempts that each precision level makes, cheapest first, and what they may spend.
//!
//! Work is counted in multiplications, never in time, so results are the same on every machine.

use std::sync::Arc;

use super::conditions::{Candidates, Origin};
use super::partition::Splitting;
use super::slice::{Breadth, Reach, Slice};
use crate::cfg::Cfg;

/// Peeling this many iterations or more is meant to unroll loops whole.
const UNROLLING: u32 = 8;
const MILLION: u64 = 1_000_000;

pub(crate) struct Plan {
    pub(super) reaches: &'static [Reach],
    pub(super) attempts: &'static [Attempt],
    /// The most work for one attempt on one slice.
    pub(super) attempt_budget: u64,
    /// The most work on failed attempts whose slices have any one variable.
    pub(super) loss_budget: u64,
    /// The most work on failed attempts in a whole program.
    pub(super) total_loss_budget: u64,
    /// The most work on slicing, besides an allowance for the program's size. It also bounds the memory
    /// that slices take.
    pub(super) slicing_budget: u64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    peeled: u32,
    entries: usize,
    paths: usize,
    delay: u32,
    is_rough: bool,
    /// How many of the nearest branches each head is split on.
    branches: usize,
    /// Likewise for the conditions that are checked, or that come after the loop.
    goals: usize,
    /// Which products of variables are variables too.
    pub(super) products: Option<Breadth>,
}

const CONVEX: Attempt = Attempt {
    peeled: 0,
    entries: 1,
    paths: 1,
    delay: 1,
    is_rough: false,
    branches: 0,
    goals: 0,
    products: None,
};
const ROUGH: Attempt = Attempt { is_rough: true, delay: 0, ..CONVEX };
const PEELED: Attempt = Attempt { peeled: 1, entries: 4, paths: 6, ..CONVEX };

impl Plan {
    pub(crate) const DEFAULT: Self = Self {
        reaches: &[Reach { variables: 16, has_contents: false }, Reach { variables: 20, has_contents: true }],
        attempts: &[
            ROUGH,
            Attempt { delay: 0, ..CONVEX },
            PEELED,
            Attempt { products: Some(Breadth::Computed), ..ROUGH },
            Attempt { products: Some(Breadth::Computed), ..PEELED },
            CONVEX,
            Attempt { branches: 3, ..PEELED },
            Attempt { goals: 3, ..PEELED },
            Attempt { branches: 6, goals: 4, delay: 2, ..PEELED },
            Attempt { products: Some(Breadth::Implied), ..ROUGH },
            Attempt { products: Some(Breadth::Implied), ..PEELED },
            Attempt { peeled: 32, ..PEELED },
        ],
        attempt_budget: 24 * MILLION,
        loss_budget: 60 * MILLION,
        total_loss_budget: 2000 * MILLION,
        slicing_budget: 800 * MILLION,
    };

    /// What [`crate::Precision::Max`] tries on the checks that the default plan leaves open.
    pub(crate) const MAX: Self = Self {
        reaches: &[
            Reach { variables: 8, has_contents: false },
            Reach { variables: 24, has_contents: false },
            Reach { variables: 32, has_contents: true },
        ],
        attempts: &[
            Attempt { delay: 3, ..CONVEX },
            Attempt { delay: 4, peeled: 2, paths: 16, ..PEELED },
            Attempt { branches: 3, delay: 2, ..PEELED },
            Attempt { branches: 3, delay: 2, products: Some(Breadth::Implied), ..PEELED },
            Attempt { goals: 6, delay: 2, ..PEELED },
            Attempt { branches: 12, goals: 8, delay: 3, entries: 8, paths: 16, ..PEELED },
            Attempt { peeled: 256, paths: 16, ..PEELED },
        ],
        attempt_budget: 600 * MILLION,
        loss_budget: 2000 * MILLION,
        total_loss_budget: 8000 * MILLION,
        slicing_budget: 800 * MILLION,
    };
}

impl Attempt {
    /// The form of `slice` to work on, if the attempt suits it. Unrolling is dear, and pays only if it
    /// reaches the end of the loops, which were seen to take `most_rounds`.
    pub(super) fn subject<'s>(&self, slice: &'s Slice, most_rounds: u32) -> Option<&'s Cfg> {
        match self.products {
            _ if self.peeled >= UNROLLING && most_rounds > self.peeled => None,
            None => Some(&slice.cfg),
            Some(breadth) => slice.with_products(breadth),
        }
    }

    pub(super) fn splitting(&self, candidates: &Candidates) -> Splitting {
        let tests = candidates.iter().map(|(head, tests)| {
            let nearest =
                |wanted, count| tests.iter().filter(move |(origin, _)| *origin == wanted).take(count);
            let chosen = nearest(Origin::Branch, self.branches).chain(nearest(Origin::Goal, self.goals));
            (*head, chosen.map(|(_, test)| test.clone()).collect())
        });
        let Self { peeled, entries, paths, delay, is_rough, .. } = *self;
        Splitting { peeled, entries, paths, delay, is_rough, tests: Arc::new(tests.collect()) }
    }
}
