//! Which variables an exploration tracks, and how it makes do with finitely many values of them.
//!
//! A clan keeps exact values until it has shown too many. From then on it is *rounded*: its ranges end at
//! thresholds, and of its values only the small differences stay exact.

use rustc_hash::FxHashSet;

use super::range::Range;
use super::state::{Slot, State};
use super::survey::{Clan, Family, Survey};

/// The largest difference that a rounded clan keeps.
const MAX_DIFFERENCE: i128 = 8;
/// A clan that is blamed while it is rounded gets this many times as many values.
const GROWTH: usize = 8;

#[derive(Clone)]
pub(super) struct Precision {
    /// One for each family.
    pub(super) is_tracked: Vec<bool>,
    /// For each clan, how many values it may have besides its thresholds.
    limits: Vec<usize>,
    is_rounded: Vec<bool>,
}

/// The values of each clan that an exploration has met. The flag marks a difference.
pub(super) struct Census(Vec<FxHashSet<(bool, i128)>>);

impl Census {
    pub(super) fn new(survey: &Survey) -> Self {
        Self(vec![FxHashSet::default(); survey.size()])
    }
}

impl Precision {
    pub(super) fn new(survey: &Survey, tracks_all: bool, limit: usize) -> Self {
        let size: usize = survey.size();
        Self { is_tracked: vec![tracks_all; size], limits: vec![limit; size], is_rounded: vec![false; size] }
    }

    pub(super) fn start_rounding(&mut self, clan: Clan) {
        self.is_rounded[clan] = true;
    }

    /// Rules out a path that has these `conflicts`, each a set of families that contradict it. It tracks the
    /// cheapest that is not tracked yet, or else allows more values. Returns whether it could do either.
    pub(super) fn refine(&mut self, survey: &Survey, conflicts: &[Vec<Family>], most_values: usize) -> bool {
        // Counters are dearer than any number of flags. One that is rounded already may not help at all.
        let price = |conflict: &&Vec<Family>| {
            let new = conflict.iter().filter(|family| !self.is_tracked[**family]);
            let counters: usize =
                conflict.iter().filter(|family| survey.is_computed[survey.clan(**family)]).count();
            (counters, new.count())
        };
        let untracked =
            conflicts.iter().filter(|conflict| conflict.iter().any(|family| !self.is_tracked[*family]));
        if let Some(cheapest) = untracked.min_by_key(price) {
            for family in cheapest {
                self.is_tracked[*family] = true;
            }
            return true;
        }
        let mut has_grown: bool = false;
        for clan in conflicts.iter().flatten().map(|family| survey.clan(*family)) {
            if self.is_rounded[clan] && self.limits[clan] < most_values {
                self.limits[clan] = most_values.min(self.limits[clan] * GROWTH);
                self.is_rounded[clan] = false;
                has_grown = true;
            }
        }
        has_grown
    }

    /// Rounds or counts the `counters` of a normalised state, which stays so. It fails with a clan that has
    /// now shown too many values.
    pub(super) fn confine(
        &self,
        survey: &Survey,
        census: &mut Census,
        counters: &[(Clan, Slot)],
        state: &mut State,
    ) -> Result<(), Clan> {
        for members in counters.chunk_by(|a, b| a.0 == b.0) {
            let clan: Clan = members[0].0;
            let slots: Vec<Slot> = members.iter().map(|(_, slot)| *slot).collect();
            if self.is_rounded[clan] {
                round(state, &slots, &survey.thresholds[clan]);
            } else {
                count(state, &slots, &survey.thresholds[clan], &mut census.0[clan]);
                if census.0[clan].len() > self.limits[clan] {
                    return Err(clan);
                }
            }
        }
        Ok(())
    }
}

fn count(state: &State, slots: &[Slot], thresholds: &[i64], seen: &mut FxHashSet<(bool, i128)>) {
    for &slot in slots {
        let (leader, offset) = state.locate(slot);
        let range: Range = state.range(slot);
        if leader != slot {
            seen.insert((true, offset));
            continue;
        }
        for end in [range.lowest(), range.highest()].into_iter().flatten() {
            if thresholds.binary_search(&(end as i64)).is_err() {
                seen.insert((false, end));
            }
        }
    }
}

/// The smallest range around this one that ends at thresholds.
fn outward(range: Range, thresholds: &[i64]) -> Range {
    let below: &[i64] = &thresholds[..thresholds.partition_point(|value| *value <= range.low)];
    let above: &[i64] = &thresholds[thresholds.partition_point(|value| *value < range.high)..];
    Range::between(below.last().map(|low| (*low).into()), above.first().map(|high| (*high).into()))
}

/// The slots are sorted.
fn round(state: &mut State, slots: &[Slot], thresholds: &[i64]) {
    for &slot in slots {
        if state.locate(slot).1.abs() > MAX_DIFFERENCE {
            state.set(slot, state.range(slot));
        }
    }
    let mut is_done: Vec<bool> = vec![false; slots.len()];
    for first in 0..slots.len() {
        if is_done[first] {
            continue;
        }
        let leader: Slot = slots[first];
        // Constants that are near each other form a class, so that their differences outlive their values.
        let offset_of =
            |other: Slot| match (state.range(leader).single_value(), state.range(other).single_value()) {
                (Some(base), Some(value)) => {
                    Some(i128::from(value) - i128::from(base)).filter(|offset| offset.abs() <= MAX_DIFFERENCE)
                }
                _ => Some(state.locate(other)).filter(|(own, _)| *own == leader).map(|(_, offset)| offset),
            };
        let mut class: Vec<(Slot, i128)> = Vec::new();
        for at in first..slots.len() {
            if !is_done[at]
                && let Some(offset) = offset_of(slots[at])
            {
                class.push((slots[at], offset));
                is_done[at] = true;
            }
        }
        round_class(state, leader, &class, thresholds);
    }
}

/// The leader gets the widest range in which no member goes past a threshold.
fn round_class(state: &mut State, leader: Slot, class: &[(Slot, i128)], thresholds: &[i64]) {
    if class.is_empty() {
        return;
    }
    let mut range: Range = Range::ALL;
    for &(member, offset) in class {
        range = range.meet(outward(state.range(member), thresholds).shifted(-offset));
    }
    state.set_class(leader, range);
    for &(member, offset) in class.iter().filter(|(member, _)| *member != leader) {
        state.copy(member, leader, offset);
    }
}
