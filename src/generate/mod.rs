//! Synthetic While programs of any size, for benchmarks and tests.
//!
//! ```
//! use sparse_octagons::generate::{Family, Generator};
//!
//! let star = Generator::new(Family::Star).variables(1000).text();
//! assert_eq!(star.matches("while").count(), 999);
//!
//! let random = Generator::new("random".parse()?).variables(40).depth(3).density(0.2).seed(7);
//! assert_eq!(random.text(), random.text());
//! # Ok::<(), sparse_octagons::generate::ParseFamilyError>(())
//! ```

mod families;
mod listing;
mod random;
mod shapes;
#[cfg(test)]
mod tests;

use std::fmt;
use std::str::FromStr;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

/// A shape of program. Every check holds, except in [`Family::Faults`] and perhaps in
/// [`Family::Random`]. Plain octagons prove them all unless a family says what they need.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Counting loops in sequence: every variable is bounded, and related to one other.
    Independent,
    /// One endless loop over many small rate limiters, four variables each.
    Controller,
    /// Many indices below one length: one large component with few relations.
    Star,
    /// Groups of eight fully related variables, under nested loops and branches.
    Clusters,
    /// A chain in which every variable is related to every other.
    Clique,
    /// Random statements, with a chosen nesting depth and density of relations.
    Random,
    /// Compiler output: each value is an offset from an earlier one.
    Temporaries,
    /// Many pointers that advance together in one loop.
    Lockstep,
    /// Loops in sequence over one length, each with its own counter.
    Counters,
    /// Arrays of one length, each filled from the one before.
    Buffers,
    /// Two branches that give many settings different constants.
    Modes,
    /// An event loop in which each event has a counter, and all share a total.
    Events,
    /// Early returns, each after a comparison of two among many inputs.
    Guarded,
    /// A long filter on reals, whose exact bounds have ever more digits.
    Decimals,
    /// One recursion through many functions.
    Ring,
    /// Many small loops whose checks need a congruence.
    Parity,
    /// Many small functions whose checks need a fact on three variables.
    Routines,
    /// Many calls of one function whose result needs a fact with a coefficient.
    Callers,
    /// Many unrelated divisions, each of which can fail.
    Faults,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Independent,
        Self::Controller,
        Self::Star,
        Self::Clusters,
        Self::Clique,
        Self::Random,
        Self::Temporaries,
        Self::Lockstep,
        Self::Counters,
        Self::Buffers,
        Self::Modes,
        Self::Events,
        Self::Guarded,
        Self::Decimals,
        Self::Ring,
        Self::Parity,
        Self::Routines,
        Self::Callers,
        Self::Faults,
    ];

    /// The name in lower case, as it is displayed and parsed.
    pub fn name(self) -> &'static str {
        match self {
            Self::Independent => "independent",
            Self::Controller => "controller",
            Self::Star => "star",
            Self::Clusters => "clusters",
            Self::Clique => "clique",
            Self::Random => "random",
            Self::Temporaries => "temporaries",
            Self::Lockstep => "lockstep",
            Self::Counters => "counters",
            Self::Buffers => "buffers",
            Self::Modes => "modes",
            Self::Events => "events",
            Self::Guarded => "guarded",
            Self::Decimals => "decimals",
            Self::Ring => "ring",
            Self::Parity => "parity",
            Self::Routines => "routines",
            Self::Callers => "callers",
            Self::Faults => "faults",
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The text names no [`Family`].
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a family; the families are {names}",
        names = Family::ALL.iter().map(|family| family.name()).collect::<Vec<_>>().join(", "))]
pub struct ParseFamilyError(String);

impl FromStr for Family {
    type Err = ParseFamilyError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|family| family.name() == text);
        found.copied().ok_or_else(|| ParseFamilyError(text.to_owned()))
    }
}

/// Describes one program. Equal settings give equal text, on every platform.
#[derive(Debug, Clone, PartialEq)]
pub struct Generator {
    family: Family,
    variables: usize,
    seed: u64,
    depth: u8,
    density: f64,
    whole_language: bool,
}

impl Generator {
    /// A program of 16 variables, from seed 1.
    pub fn new(family: Family) -> Self {
        Self { family, variables: 16, seed: 1, depth: 2, density: 0.5, whole_language: false }
    }

    /// The number of top-level variables. A family that is built from groups rounds it down to whole
    /// groups, and none goes below one group. From [`Family::Temporaries`] on, it is the number of
    /// times that the family's piece of code is repeated, and at least two.
    #[must_use]
    pub fn variables(self, variables: usize) -> Self {
        Self { variables, ..self }
    }

    /// Picks another program of the same shape.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How deep the loops and branches of [`Family::Random`] nest. The default is 2.
    #[must_use]
    pub fn depth(self, depth: u8) -> Self {
        Self { depth, ..self }
    }

    /// How often an operand in [`Family::Random`] is another variable rather than a constant: from 0,
    /// never, to 1, always. The default is 0.5. Values outside that range count as its nearer end,
    /// and NaN as 0.
    #[must_use]
    pub fn density(self, density: f64) -> Self {
        Self { density: if density > 0.0 { density.min(1.0) } else { 0.0 }, ..self }
    }

    /// Whether [`Family::Random`] uses the whole language: reals, arrays, functions, non-linear
    /// arithmetic, huge constants and checks that can fail. By default it keeps to linear integer
    /// code whose assertions are all true, though not all provable.
    #[must_use]
    pub fn whole_language(self, whole_language: bool) -> Self {
        Self { whole_language, ..self }
    }

    /// The program's source text.
    pub fn text(&self) -> String {
        let mut rng = Pcg64Mcg::seed_from_u64(self.seed);
        let pieces = self.variables.max(2);
        let listing = match self.family {
            Family::Independent => families::independent(self.variables, &mut rng),
            Family::Controller => families::controller(self.variables, &mut rng),
            Family::Star => families::star(self.variables, &mut rng),
            Family::Clusters => families::clusters(self.variables, &mut rng),
            Family::Clique => families::clique(self.variables, &mut rng),
            Family::Random => random::program(self, rng),
            Family::Temporaries => shapes::temporaries(pieces, &mut rng),
            Family::Lockstep => shapes::lockstep(pieces, &mut rng),
            Family::Counters => shapes::counters(pieces, &mut rng),
            Family::Buffers => shapes::buffers(pieces, &mut rng),
            Family::Modes => shapes::modes(pieces, &mut rng),
            Family::Events => shapes::events(pieces, &mut rng),
            Family::Guarded => shapes::guarded(pieces, &mut rng),
            Family::Decimals => shapes::decimals(pieces, &mut rng),
            Family::Ring => shapes::ring(pieces, &mut rng),
            Family::Parity => shapes::parity(pieces, &mut rng),
            Family::Routines => shapes::routines(pieces, &mut rng),
            Family::Callers => shapes::callers(pieces, &mut rng),
            Family::Faults => shapes::faults(pieces, &mut rng),
        };
        listing.into_text()
    }
}
