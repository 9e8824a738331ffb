//! What the concolic search has tried, and what it is going to.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::concrete::choice::Site;
use crate::concrete::code::Code;
use crate::concrete::search::sweep::Changes;
use crate::number::Number;

const MAX_SEEDS: usize = 4096;
const MAX_TELLING_VALUES: usize = 14;

/// For each site, small values that turned some condition.
pub(in crate::concrete::search) type TellingValues = FxHashMap<Site, Vec<Number>>;

/// The start of a run: the first `length` choices of an earlier one, with some changed.
pub(super) struct Seed {
    pub(super) trunk: Arc<[Number]>,
    pub(super) length: usize,
    pub(super) changes: Changes,
}

pub(super) struct Agenda {
    pub(super) budget: u64,
    /// For each instruction, whether some run has seen its comparison fail and hold.
    covered: Vec<[bool; 2]>,
    pub(super) covered_count: usize,
    /// Hashes of the sequences of outcomes that a run has taken or a seed is meant to take.
    tried: FxHashSet<u64>,
    /// Seeds that aim at an outcome which no run has had, and the others.
    novel: VecDeque<Seed>,
    others: VecDeque<Seed>,
    turn: u64,
    pub(super) telling_values: TellingValues,
}

impl Agenda {
    pub(super) fn new(code: &Code<'_>, budget: u64) -> Self {
        Self {
            budget,
            covered: vec![[false; 2]; code.instructions.len()],
            covered_count: 0,
            tried: FxHashSet::default(),
            novel: VecDeque::new(),
            others: VecDeque::new(),
            turn: 0,
            telling_values: TellingValues::default(),
        }
    }

    pub(super) fn charge(&mut self, steps: u64) {
        self.budget = self.budget.saturating_sub(steps);
    }

    pub(super) fn is_covered(&self, instruction: usize, outcome: bool) -> bool {
        self.covered[instruction][usize::from(outcome)]
    }

    pub(super) fn cover(&mut self, instruction: usize, outcome: bool) {
        let was_covered: bool = std::mem::replace(&mut self.covered[instruction][usize::from(outcome)], true);
        self.covered_count += usize::from(!was_covered);
    }

    /// Tells whether the sequence of outcomes is new.
    pub(super) fn note_path(&mut self, hash: u64) -> bool {
        self.tried.insert(hash)
    }

    pub(super) fn has_room(&self, is_novel: bool) -> bool {
        if is_novel { self.novel.len() < MAX_SEEDS } else { self.others.len() < MAX_SEEDS }
    }

    pub(super) fn add_seed(&mut self, seed: Seed, is_novel: bool) {
        if is_novel { self.novel.push_back(seed) } else { self.others.push_back(seed) }
    }

    /// The oldest and the newest of the ordinary seeds take turns, so that paths grow both wide and deep.
    pub(super) fn next_seed(&mut self) -> Option<Seed> {
        self.turn += 1;
        if let Some(seed) = self.novel.pop_front() {
            return Some(seed);
        }
        if self.turn.is_multiple_of(2) { self.others.pop_front() } else { self.others.pop_back() }
    }

    pub(super) fn note_telling_value(&mut self, site: Site, value: &Number) {
        let values: &mut Vec<Number> = self.telling_values.entry(site).or_default();
        if values.len() < MAX_TELLING_VALUES && value.bits() < 24 && !values.contains(value) {
            values.push(value.clone());
        }
    }
}
