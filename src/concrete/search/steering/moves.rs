//! The ways of making a new script from a run.

use std::rc::Rc;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Search;
use super::goals::Goal;
use super::influence::Slice;
use super::script::{Background, Knob, KnobKind, Script};
use super::trial::{Sighting, Trial};
use crate::concrete::choice::Site;
use crate::concrete::code::Probe;
use crate::concrete::dice::Temper;
use crate::concrete::machine::Test;
use crate::concrete::outcome::{Outcome, RunLimit};
use crate::number::Number;
use crate::program::{Cond, ExprId, ExprKind, Type};

const SECANT_ROUNDS: usize = 5;
/// How many obstacles in a row are worked around before a move is given up.
const DETOURS: u32 = 3;
/// Settings beyond this size come from a secant that has lost its way.
const SPARE_BITS: u64 = 64;

/// The result of aiming at a comparison.
enum Shot {
    /// It went the other way.
    Hit(Rc<Trial>),
    /// It came this near.
    Near(Rc<Trial>, Number),
    Lost,
}

impl Search<'_, '_> {
    /// A run that owes nothing to earlier ones. They grow bolder as the search goes on.
    pub(super) fn explore(&mut self) {
        self.explored += 1;
        let background = match [1, 2, -1, 3].get(self.explored - 1) {
            Some(&level) => Background::Level(level),
            None => Background::Random(self.rng.random(), Temper::random(&mut self.rng, self.explored / 4)),
        };
        let trial = self.attempt(Script::new(background), 0);
        self.unblock(trial);
    }

    /// Works past the assumptions and already failed checks that stop a run, while that gets it further.
    pub(super) fn unblock(&mut self, mut trial: Rc<Trial>) {
        let mut setbacks = 0;
        while setbacks < DETOURS
            && !self.is_over()
            && matches!(trial.outcome, Outcome::Discarded(_) | Outcome::Failed(_))
            && let Some(last) = &trial.last
        {
            match self.steer(&trial, last, true, 1) {
                Some(next) if next.steps > trial.steps || next.outcome == Outcome::Finished => {
                    trial = next;
                    setbacks = 0;
                }
                _ => setbacks += 1,
            }
        }
    }

    pub(super) fn pursue(&mut self, goal: &Goal) {
        if let Some(trial) = self.steer(&goal.trial, &goal.sighting, false, DETOURS) {
            self.unblock(trial);
        }
    }

    /// Sets a few knobs to constants of the program and to neighbours of their values.
    pub(super) fn mutate(&mut self, trial: &Trial, toward: Option<&Sighting>) {
        let slice =
            toward.or(trial.last.as_ref()).map(|sighting| self.slice(sighting.test)).unwrap_or_default();
        let mut script = trial.script.clone();
        if self.rng.random_ratio(1, 6) {
            script.background = Background::Random(self.rng.random(), Temper::random(&mut self.rng, 4));
        }
        for _ in 0..*[1, 1, 2, 2, 3, 5].choose(&mut self.rng).unwrap_or(&1) {
            let guided = toward.is_some() && self.rng.random_ratio(3, 4);
            let Some(knob) =
                self.knob(trial, trial.choices.len(), if guided { &slice.sites } else { &[] }, false)
            else {
                return;
            };
            script = script.with(&knob, &self.setting(&knob, trial, &slice));
        }
        let next = self.attempt(script, Self::precedent(trial));
        if self.rng.random_ratio(1, 4) {
            self.unblock(next);
        }
    }

    fn setting(&mut self, knob: &Knob, trial: &Trial, slice: &Slice) -> Number {
        let rng = &mut self.rng;
        if is_flag(knob) {
            return &Number::ONE - &knob.value;
        }
        let constant = slice.constants.choose(rng).unwrap_or(&Number::ONE);
        let nudge = Number::from(rng.random_range(-1..=1));
        match rng.random_range(0..12) {
            0..4 => constant + &nudge,
            4 => &nudge - constant,
            5 => self.hints.choose(rng).map_or(constant, |(.., hint)| hint) + &nudge,
            6 => trial.choices.choose(rng).unwrap_or(constant) + &nudge,
            7 => (&knob.value + constant).over(&2.into()),
            8 => &knob.value * &(*[-1, 2, 3, 10].choose(rng).unwrap_or(&2)).into(),
            9 => &knob.value + &rng.random_range(-4..=4).into(),
            _ => rng.random_range(-3..=8).into(),
        }
    }

    /// A knob on one of the first `before` choices, at one of `sites` if it can be. With `latest`,
    /// it favours the last turn of that site.
    fn knob(&mut self, trial: &Trial, before: usize, sites: &[Site], latest: bool) -> Option<Knob> {
        let origins = &trial.origins[..before];
        self.budget.charge(before as u64 / 2 + sites.len() as u64 / 2);
        let rng = &mut self.rng;
        let mut active = sites.iter().copied().filter(|&site| self.bench.has_asked(site)).peekable();
        // Each site is passed over now and then, but near ones come first.
        let near = std::iter::from_fn(|| active.next().map(|site| (site, active.peek().is_none())))
            .find(|&(_, last)| last || rng.random_ratio(3, 5));
        let turns_at = |site| (0..before).filter(|&at| origins[at].0 == site).collect::<Vec<_>>();
        let mut turns = near.map(|(site, _)| turns_at(site)).unwrap_or_default();
        if turns.is_empty() {
            let recent = if latest { before.saturating_sub(4) } else { 0 };
            turns = turns_at(origins[recent..].choose(rng)?.0);
        }
        let (first, last) = (*turns.first()?, *turns.last()?);
        let at = if rng.random_ratio(if latest { 3 } else { 1 }, 4) { last } else { *turns.choose(rng)? };
        let ((site, turn), value) = (origins[at], trial.choices[at].clone());
        let (during, after) = (&trial.choices[first], &trial.choices[last]);
        let streak_odds = match site {
            Site::Either(_) => 4,
            Site::Nondet(_) | Site::Rand(_) if turns.len() > 1 || value.is_zero() => 2,
            _ => 0,
        };
        Some(match rng.random_range(0..10) {
            odds if odds < streak_odds => {
                let (during, after) =
                    if during == after { (1.into(), 0.into()) } else { (during.clone(), after.clone()) };
                let value = (turns.iter().filter(|&&at| trial.choices[at] != after).count() as i64).into();
                Knob { site, kind: KnobKind::Streak { during, after }, value }
            }
            7.. => Knob { site, kind: KnobKind::Always, value },
            _ => Knob { site, kind: KnobKind::Turn(turn), value },
        })
    }

    /// Tries to turn a comparison of `trial` the other way, by the secant method on one knob.
    /// `blocking` says that it is the comparison that ended the run.
    fn steer(
        &mut self,
        trial: &Rc<Trial>,
        sighting: &Sighting,
        blocking: bool,
        detours: u32,
    ) -> Option<Rc<Trial>> {
        let slice = self.slice(sighting.test);
        let mut sites = if self.rng.random_ratio(19, 20) { slice.sites.clone() } else { Vec::new() };
        if self.rng.random_ratio(3, 4) {
            sites.sort_by_key(|&site| self.is_narrower(site, &sighting.gap));
        }
        let knob = self.knob(trial, sighting.choices, &sites, blocking)?;
        let target = self.turning_gap(sighting);
        let mut known = (knob.value.clone(), sighting.gap.clone(), Rc::clone(trial));
        let upward = self.rng.random_ratio(if knob.value.is_negative() { 1 } else { 3 }, 4);
        let stride =
            if self.rng.random_ratio(1, 4) { (&target - &sighting.gap).abs() } else { self.stride() };
        let mut setting = match upward {
            _ if is_flag(&knob) => &Number::ONE - &knob.value,
            true => &knob.value + &stride,
            false => &knob.value - &stride,
        };
        let mut expected = Self::precedent(trial);
        for round in 0..SECANT_ROUNDS {
            let (previous, previous_gap, base) = &known;
            let script = base.script.with(&knob, &setting);
            let (next, gap) = match self.shoot(script, expected, trial, sighting, blocking, detours) {
                Shot::Hit(next) => return Some(next),
                Shot::Near(next, gap) if gap != *previous_gap && !is_flag(&knob) => (next, gap),
                _ => return None,
            };
            if round > 0 && (&gap - &target).abs() >= (previous_gap - &target).abs() {
                return None;
            }
            // How many more moves like the last would close the gap, if all is linear.
            let moves = (&target - &gap).over(&(&gap - previous_gap));
            let mut jump = &moves * &(&setting - previous);
            if !self.is_real(knob.site) {
                jump = if jump.is_negative() { jump.floor() } else { jump.ceil() };
            }
            let growth = &moves * &(next.steps as i64 - base.steps as i64).into();
            let growth = growth.ceil().max(Number::ZERO).to_i64().map_or(u64::MAX, i64::unsigned_abs);
            expected = Self::precedent(&next).saturating_add(growth);
            if jump.bits() > gap.bits() + target.bits() + SPARE_BITS {
                return None;
            }
            if !self.budget.affords(expected) {
                // A short run is worth trying all the same, since it may leap over the extra turns.
                expected = 0;
            }
            self.budget.charge(if moves.is_integer() { 20 } else { 400 });
            known = (setting.clone(), gap, next);
            setting = setting + jump;
        }
        None
    }

    /// Mostly 1, but a quotient or a remainder moves only for more.
    fn stride(&mut self) -> Number {
        (*[1, 1, 1, 1, 1, 2, 2, 3, 10, 64].choose(&mut self.rng).unwrap_or(&1)).into()
    }

    /// Runs a script, and if some other comparison now keeps it from the one aimed at, turns that.
    fn shoot(
        &mut self,
        script: Script,
        expected: u64,
        origin: &Trial,
        aim: &Sighting,
        blocking: bool,
        detours: u32,
    ) -> Shot {
        let mut trial = self.attempt(script, expected);
        for detour in (0..=detours).rev() {
            let at_aim = trial.last.as_ref().filter(|last| last.test.probe == aim.test.probe);
            if blocking {
                match at_aim {
                    Some(last) if last.holds == aim.holds && trial.steps <= origin.steps => {
                        return Shot::Near(Rc::clone(&trial), last.gap.clone());
                    }
                    _ if trial.steps > origin.steps || trial.outcome == Outcome::Finished => {
                        return Shot::Hit(trial);
                    }
                    _ => {}
                }
            } else if let Some(encounter) = self.bench.encounter(aim.test.probe) {
                if encounter.both_ways || encounter.nearest.holds != aim.holds {
                    return Shot::Hit(trial);
                }
                return Shot::Near(trial, encounter.nearest.gap.clone());
            }
            if detour == 0 || self.is_over() || matches!(trial.outcome, Outcome::Limit(_)) {
                break;
            }
            // The bench holds the run that a successful steer returns, as it was the last.
            match trial.last.as_ref().and_then(|last| self.steer(&trial, last, true, 0)) {
                Some(next) => trial = next,
                None => break,
            }
        }
        Shot::Lost
    }

    /// The smallest gap at which the comparison has its other outcome.
    fn turning_gap(&mut self, Sighting { test, holds, gap, .. }: &Sighting) -> Number {
        let mut unit = Number::from(if self.rng.random() { 1 } else { -1 });
        if self.compares_reals(*test) || !gap.is_integer() {
            unit = unit.over(&Number::power_of_two(self.rng.random_range(0..12_u64).saturating_sub(2)));
        }
        [Number::ZERO, -&unit]
            .into_iter()
            .find(|gap| test.comparison.holds(gap.cmp(&Number::ZERO)) != *holds)
            .unwrap_or(unit)
    }

    /// The steps that a run like this one can be expected to need.
    fn precedent(trial: &Trial) -> u64 {
        if trial.outcome == Outcome::Limit(RunLimit::Steps) { 0 } else { trial.steps }
    }

    fn compares_reals(&self, test: Test) -> bool {
        matches!(test.probe, Probe::Cond(cond) if matches!(self.program[cond], Cond::Compare(_, left, right)
            if self.program[left].ty == Type::Real || self.program[right].ty == Type::Real))
    }

    /// Whether the site plainly has too few values to close a gap, unless the program magnifies them.
    fn is_narrower(&self, site: Site, gap: &Number) -> bool {
        let kind = |id: ExprId| &self.program[id].kind;
        match site {
            Site::Rand(id) => {
                matches!(*kind(id), ExprKind::Rand(low, high) if matches!((kind(low), kind(high)),
                (ExprKind::Literal(low), ExprKind::Literal(high)) if high - low < gap.abs()))
            }
            Site::Either(_) => gap.abs() > Number::ONE,
            _ => false,
        }
    }

    fn is_real(&self, site: Site) -> bool {
        match site {
            Site::Symbol(function, symbol) => self.program[function][symbol].ty == Type::Real,
            Site::Result(function) => self.program[function].result == Some(Type::Real),
            _ => false,
        }
    }
}

fn is_flag(knob: &Knob) -> bool {
    matches!(knob.site, Site::Either(_)) && !matches!(knob.kind, KnobKind::Streak { .. })
}
