//! How finely an attempt with polyhedra splits its states, and which faces it tries to keep.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::engine::Head;
use crate::linear::{Constraint, Linear, Var};
use crate::number::Number;

/// Alternatives that together cover every state.
pub(super) type Test = Vec<Constraint>;

#[derive(Debug, Clone)]
pub(super) struct Splitting {
    /// How many of a loop's first iterations are kept apart from the rest.
    pub(super) peeled: u32,
    /// How many of the ways into a loop are kept apart inside it.
    pub(super) entries: usize,
    /// How many paths from one case of a head are kept apart.
    pub(super) paths: usize,
    /// How many times a case is joined before it is widened.
    pub(super) delay: u32,
    /// Whether paths meet without finding new inequalities, and large bounds on single variables are
    /// dropped. Both fill a hull with accidental faces that a proof seldom needs.
    pub(super) is_rough: bool,
    /// Each head has a case for each outcome of its tests.
    pub(super) tests: FxHashMap<Head, Vec<Test>>,
    /// Likewise for each of these values of these variables, and one for all others. The values are sorted.
    pub(super) modes: FxHashMap<Head, Vec<(Var, Vec<Number>)>>,
    pub(super) templates: Vec<Template>,
    /// After a test of the variable, the bounds of the form are rounded to what the congruences allow.
    pub(super) ties: Vec<(Var, Linear)>,
}

/// It merges no paths and splits no head.
impl Default for Splitting {
    fn default() -> Self {
        Self {
            peeled: 0,
            entries: 1,
            paths: usize::MAX,
            delay: 0,
            is_rough: false,
            tests: FxHashMap::default(),
            modes: FxHashMap::default(),
            templates: Vec::new(),
            ties: Vec::new(),
        }
    }
}

/// Maps that were filled in the same order are also read in the same order.
impl Hash for Splitting {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.peeled, self.entries, self.paths, self.delay, self.is_rough).hash(hasher);
        (Vec::from_iter(&self.tests), Vec::from_iter(&self.modes), &self.templates).hash(hasher);
    }
}

/// A form whose upper bound is not widened away at once, but climbs a ladder.
#[derive(Debug, Clone, Hash)]
pub(super) struct Template {
    pub(super) form: Linear,
    pub(super) ladder: Ladder,
}

#[derive(Debug, Clone, Hash)]
pub(super) enum Ladder {
    /// Zero, and the positive numbers that have this many significant bits.
    Geometric { bits: u64 },
    /// The numbers that differ from one of the residues by a multiple of the period.
    Periodic { period: Number, residues: Vec<Number> },
}

impl Ladder {
    /// How many rungs one bound may climb before it is given up.
    pub(super) fn height(&self) -> u64 {
        match self {
            Self::Geometric { bits } => 6 * bits * bits,
            Self::Periodic { residues, .. } => 2 * residues.len() as u64,
        }
    }

    /// The lowest rung that is at least `value`.
    pub(super) fn rung_above(&self, value: &Number) -> Number {
        let above = |origin: &Number, step: &Number| origin + &(&(value - origin).over(step).ceil() * step);
        match self {
            Self::Geometric { .. } if !value.is_positive() => Number::ZERO,
            Self::Geometric { bits } => {
                let fine: Number = Number::power_of_two(2 * bits);
                let length: u64 = (value * &fine).ceil().bits();
                above(&Number::ZERO, &Number::power_of_two(length.saturating_sub(*bits)).over(&fine))
            }
            Self::Periodic { period, residues } => {
                residues.iter().map(|residue| above(residue, period)).min().unwrap_or_else(|| value.clone())
            }
        }
    }
}
