//! Makes a failing run shorter and its values smaller.

use crate::concrete::code::Code;
use crate::concrete::driver::{Lenient, drive};
use crate::concrete::machine::{Allowance, Machine};
use crate::concrete::outcome::Outcome;
use crate::number::Number;
use crate::program::CheckId;

/// What a run costs beyond its steps.
const SETUP_STEPS: u64 = 40;

pub(super) struct Shrinker<'a> {
    pub(super) code: &'a Code<'a>,
    pub(super) check: CheckId,
    /// Those of a run that fails the check.
    pub(super) choices: Vec<Number>,
    /// Enough for that run. No longer one is of interest.
    pub(super) allowance: Allowance,
    pub(super) steps_left: u64,
}

/// Whole before fractional, small before large, positive before negative.
fn complexity(value: &Number) -> (bool, Number, bool) {
    (!value.is_integer(), value.abs(), value.is_negative())
}

impl Shrinker<'_> {
    pub(super) fn shrink(&mut self) {
        while self.can_go_on() && (self.drop_choices() | self.lower_values()) {}
    }

    fn can_go_on(&self) -> bool {
        self.steps_left > self.allowance.steps
    }

    /// Adopts the run that `edit` leads to, if it fails the check and is simpler.
    fn improve(&mut self, edit: impl FnOnce(&mut Vec<Number>)) -> bool {
        if !self.can_go_on() {
            return false;
        }
        let mut choices = self.choices.clone();
        edit(&mut choices);
        let mut run = Machine::new(self.code, self.allowance);
        drive(&mut run, &mut Lenient(&choices));
        let steps = run.steps();
        let setup = SETUP_STEPS + (choices.len() + self.code.program[self.code.entry].symbols.len()) as u64;
        self.steps_left = self.steps_left.saturating_sub(steps + setup);
        let by_values = || run.choices.iter().map(complexity).cmp(self.choices.iter().map(complexity));
        let better = run.outcome == Outcome::Failed(self.check)
            && run.choices.len().cmp(&self.choices.len()).then_with(by_values).is_lt();
        if better {
            // A simpler run may take a somewhat longer path.
            self.allowance.steps = self.allowance.steps.min(2 * steps + SETUP_STEPS);
            self.choices = run.choices;
        }
        better
    }

    fn drop_choices(&mut self) -> bool {
        let (mut improved, mut width) = (false, self.choices.len() / 2);
        while width > 0 {
            let mut start = 0;
            while start + width <= self.choices.len() && self.can_go_on() {
                if self.improve(|choices| drop(choices.drain(start..start + width))) {
                    improved = true;
                } else {
                    start += if width > 3 { width } else { 1 };
                }
            }
            width = if width > 6 { width / 2 } else { width.min(4) - 1 };
        }
        improved
    }

    fn lower_values(&mut self) -> bool {
        let mut improved = false;
        for at in 0..self.choices.len() {
            improved |= self.set(at, &Number::ZERO) || self.bisect(at);
        }
        improved
    }

    fn set(&mut self, at: usize, value: &Number) -> bool {
        self.choices.get(at).is_some_and(|old| old != value)
            && self.improve(|choices| choices[at] = value.clone())
    }

    /// Looks for the whole number nearest zero that still fails, given that zero does not.
    fn bisect(&mut self, at: usize) -> bool {
        let Some(mut failing) = self.choices.get(at).cloned() else { return false };
        let (mut passing, mut improved) = (Number::ZERO, false);
        let mut next = if failing.is_integer() { failing.quotient(&2.into()) } else { failing.floor() };
        while next != passing && next != failing && self.can_go_on() {
            if self.set(at, &next) {
                improved = true;
                failing = next;
            } else {
                passing = next;
            }
            next = (&passing + &failing).quotient(&2.into());
        }
        improved
    }
}
