//! A recipe for a run's choices that can be edited without upsetting the rest.
//!
//! In a flat list of choices, one more turn of a loop shifts every later choice to another use. A
//! script instead answers by site and by how often that site has asked before.

use std::ops;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use crate::concrete::choice::{Range, Request, Site};
use crate::concrete::dice::Temper;
use crate::number::Number;

/// How the choices that no rule covers are made.
#[derive(Debug, Clone, Copy)]
pub(super) enum Background {
    /// This value or the nearest in range. `*` and `nondet()` soon fall back to 0, so that loops end.
    Level(i32),
    Random(u64, Temper),
}

impl Background {
    /// `rank` tells the site from others.
    pub(super) fn answer(&self, request: &Request, rank: u32, turn: u32) -> Number {
        match *self {
            Self::Level(level) => {
                let spent =
                    matches!(request.site, Site::Either(_) | Site::Nondet(_)) && turn >= level.unsigned_abs();
                request.range.nearest(&if spent { 0 } else { level }.into())
            }
            Self::Random(seed, temper) => {
                let mut rng = Pcg64Mcg::seed_from_u64(seed ^ (u64::from(rank) << 32 | u64::from(turn)));
                temper.draw(&mut rng, &request.range)
            }
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Rule {
    pub(super) site: Site,
    pub(super) turns: ops::Range<u32>,
    /// Moved into range where it is used.
    pub(super) value: Number,
}

#[derive(Debug, Clone)]
pub(super) struct Script {
    pub(super) background: Background,
    /// Later rules win.
    pub(super) rules: Vec<Rule>,
}

/// One number that controls the choices at a site.
#[derive(Debug, Clone)]
pub(super) struct Knob {
    pub(super) site: Site,
    pub(super) kind: KnobKind,
    /// Its setting in the run it was taken from.
    pub(super) value: Number,
}

#[derive(Debug, Clone)]
pub(super) enum KnobKind {
    /// The value of one turn.
    Turn(u32),
    /// The value of every turn.
    Always,
    /// How many times the site says `during` before it says `after`: the length of a loop it guards.
    Streak { during: Number, after: Number },
}

impl Script {
    pub(super) fn new(background: Background) -> Self {
        Self { background, rules: Vec::new() }
    }

    pub(super) fn with(&self, knob: &Knob, value: &Number) -> Self {
        let mut script = self.clone();
        match &knob.kind {
            KnobKind::Turn(turn) => script.set(knob.site, *turn..turn + 1, value),
            KnobKind::Always => script.set(knob.site, 0..u32::MAX, value),
            KnobKind::Streak { during, after } => {
                let length = Range::Natural.nearest(value).to_i64().and_then(|length| length.try_into().ok());
                script.set(knob.site, 0..u32::MAX, after);
                script.set(knob.site, 0..length.unwrap_or(u32::MAX), during);
            }
        }
        script
    }

    fn set(&mut self, site: Site, turns: ops::Range<u32>, value: &Number) {
        self.rules
            .retain(|rule| rule.site != site || rule.turns.start < turns.start || rule.turns.end > turns.end);
        self.rules.push(Rule { site, turns, value: value.clone() });
    }
}
