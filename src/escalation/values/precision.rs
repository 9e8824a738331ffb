//! Which variables an exploration tracks, and how it makes do with finitely many values of them.
//!
//! A clan keeps exact values until it has shown too many. From then on it is *rounded*: its ranges end at
//! thresholds, and of its values only the small differences stay exact.

use rustc_hash::FxHashSet;

use super::range::Range;
use super::state::{Slot, State};
use super::survey::{Clan, Family, Survey};

/// A class of a rounded clan falls apart where two neighbours differ by more than this.
const MAX_GAP: i128 = 3;
/// When rounding is blamed, the rounded clans get this many times as many values.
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
        let can_grow = |this: &Self, clan: Clan| this.is_rounded[clan] && this.limits[clan] < most_values;
        if !conflicts.iter().flatten().any(|family| can_grow(self, survey.clan(*family))) {
            return false;
        }
        // All grow together, since exact values that a rounded counter steers have no end.
        for clan in 0..survey.size() {
            if can_grow(self, clan) {
                self.limits[clan] = most_values.min(self.limits[clan] * GROWTH);
                self.is_rounded[clan] = false;
            }
        }
        true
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
    let smaller: &[i64] = &thresholds[..thresholds.partition_point(|value| *value <= range.low)];
    let larger: &[i64] = &thresholds[thresholds.partition_point(|value| *value < range.high)..];
    Range::between(smaller.last().map(|low| (*low).into()), larger.first().map(|high| (*high).into()))
}

/// Constants that are near each other form a class too, so that their differences outlive their values.
fn round(state: &mut State, slots: &[Slot], thresholds: &[i64]) {
    let member = |slot: &Slot| {
        let range: Range = state.range(*slot);
        let (leader, offset) = state.locate(*slot);
        let (class, offset) =
            range.single_value().map_or((Some(leader), offset), |value| (None, value.into()));
        Member { class, offset, slot: *slot, range: outward(range, thresholds) }
    };
    let mut members: Vec<Member> = slots.iter().map(member).collect();
    members.sort_unstable_by_key(|member| (member.class, member.offset, member.slot));
    for slot in slots.iter().rev() {
        state.set(*slot, Range::ALL);
    }
    for class in members.chunk_by(|a, b| a.class == b.class && b.offset - a.offset <= MAX_GAP) {
        // The first gets the widest range in which no member goes past a threshold.
        let first: &Member = &class[0];
        let ranges = class.iter().map(|member| member.range.shifted(first.offset - member.offset));
        state.set(first.slot, ranges.fold(Range::ALL, Range::meet));
        for member in &class[1..] {
            state.copy(member.slot, first.slot, member.offset - first.offset);
        }
    }
    state.normalise();
}

/// A variable that is being rounded.
struct Member {
    /// Its leader, or `None` for a constant, whose offset is its value.
    class: Option<Slot>,
    offset: i128,
    slot: Slot,
    /// Rounded by itself.
    range: Range,
}
