//! Leaps over many turns of a loop at once, exactly.
//!
//! A *period* is a few turns. One period is run to see by how much it changes each variable: its
//! *slope*. A second is run as if each variable held `value + t * slope`. If that keeps every value of
//! this form, ends with the same slopes and moves each variable by its slope, then later periods do the
//! same for every `t` at which the comparisons keep their outcomes. Those periods are skipped.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arithmetic::{Binary, Unary};
use super::code::{Op, Operand};
use super::machine::{Machine, Pause, Watcher};
use super::outcome::{Outcome, RunLimit};
use super::store::Slot;
use crate::number::Number;

/// The periods that successive attempts take. Each also catches those that divide it.
const PERIODS: [u32; 6] = [1, 2, 12, 2, 35, 1];
/// An attempt gives up on a period of more instructions.
const LONGEST_PERIOD: u32 = 4000;
/// The turns before the next attempt. They double with each failure, so that failures cost little.
const SHORTEST_WAIT: u64 = 8;
/// A leap over fewer periods counts as a failure.
const WORTHWHILE: i128 = 16;
/// What following an instruction costs, beyond running it.
const STEPS_PER_INSTRUCTION: u64 = 4;

/// Why an attempt is given up.
enum Obstacle {
    NotAffine,
    Ended,
}

/// For each slot, counted from the start of the store. A slot that is absent has slope 0.
type Slopes = FxHashMap<usize, i128>;

/// Runs the machine on from the head of a loop, leaping if it can. Fails if the run ends meanwhile.
pub(super) fn leap(
    machine: &mut Machine<'_>,
    live: u32,
    watcher: Option<&mut dyn Watcher>,
) -> Result<(), Pause> {
    let period: u32 = PERIODS[machine.control.failed_leaps as usize % PERIODS.len()];
    machine.control.turns_left = u64::MAX;
    let live_end: usize = machine.control.base + live as usize;
    let mut attempt =
        Attempt { machine, watcher, period, live_end, slopes: Slopes::default(), horizon: None };
    let skipped: i128 = match attempt.skip_periods() {
        Ok(skipped) => skipped,
        Err(Obstacle::NotAffine) => 0,
        Err(Obstacle::Ended) => return Err(Pause::Ended),
    };
    let control = &mut machine.control;
    control.failed_leaps = if skipped >= WORTHWHILE { 0 } else { control.failed_leaps + 1 };
    control.turns_left = SHORTEST_WAIT << control.failed_leaps.min(20);
    Ok(())
}

struct Attempt<'m, 'c, 'w> {
    machine: &'m mut Machine<'c>,
    watcher: Option<&'w mut dyn Watcher>,
    period: u32,
    /// The slots from here on are dead at the head of the loop.
    live_end: usize,
    slopes: Slopes,
    /// The largest `t` at which all comparisons so far keep their outcomes, if there is a largest.
    horizon: Option<i128>,
}

impl Attempt<'_, '_, '_> {
    fn skip_periods(&mut self) -> Result<i128, Obstacle> {
        let moves: Slopes = self.run_period()?;
        self.slopes = moves.clone();
        self.horizon = None;
        let moves_again: Slopes = self.run_period()?;
        self.slopes.retain(|&at, slope| at < self.live_end && *slope != 0);
        if moves_again != moves || self.slopes != moves {
            return Err(Obstacle::NotAffine);
        }
        let Some(periods) = self.horizon else {
            self.machine.end(Outcome::Limit(RunLimit::Endless));
            return Err(Obstacle::Ended);
        };
        for (&at, &slope) in &moves {
            if let Slot::Number(value) = self.machine.store.get(at) {
                let moved: Number = value + &(Number::from(periods) * Number::from(slope));
                self.machine.store.set(at, Slot::Number(moved));
            }
        }
        Ok(periods)
    }

    /// Returns by how much the period moved the live slots, without those that stayed.
    fn run_period(&mut self) -> Result<Slopes, Obstacle> {
        let head: usize = self.machine.control.at;
        let base: usize = self.machine.control.base;
        let depth: usize = self.machine.control.callers.len();
        let mut before: FxHashMap<usize, Slot> = FxHashMap::default();
        let mut turns: u32 = 0;
        for _ in 0..LONGEST_PERIOD {
            let op: Op = self.machine.next_op();
            if let Some((at, slope)) = self.follow(op).ok_or(Obstacle::NotAffine)? {
                self.slopes.insert(at, slope);
                if at < self.live_end {
                    before.entry(at).or_insert_with(|| self.machine.store.get(at).clone());
                }
            }
            let watcher = self.watcher.as_mut().map(|watcher| &mut **watcher as &mut dyn Watcher);
            if self.machine.spend(STEPS_PER_INSTRUCTION).and_then(|()| self.machine.step(watcher)).is_err() {
                return Err(Obstacle::Ended);
            }
            let control = &self.machine.control;
            if control.callers.len() < depth {
                break;
            }
            turns += u32::from(control.at == head && control.base == base);
            if turns == self.period {
                return self.moves_since(&before).ok_or(Obstacle::NotAffine);
            }
        }
        Err(Obstacle::NotAffine)
    }

    fn moves_since(&self, before: &FxHashMap<usize, Slot>) -> Option<Slopes> {
        let mut moves = Slopes::default();
        for (&at, old) in before {
            match (old, self.machine.store.get(at)) {
                (Slot::Number(old), Slot::Number(new)) if old == new => {}
                (Slot::Number(old), Slot::Number(new)) => _ = moves.insert(at, (new - old).to_i128()?),
                (Slot::Array(old), Slot::Array(new)) if Rc::ptr_eq(old, new) => {}
                (Slot::Unset, Slot::Unset) => {}
                _ => return None,
            }
        }
        Some(moves)
    }

    /// The slot that an instruction is about to write, if any, with its slope. `None` if the instruction
    /// is not affine, changes an array, or would pause the run without ending it.
    fn follow(&mut self, op: Op) -> Option<Option<(usize, i128)>> {
        let base: usize = self.machine.control.base;
        let (to, slope): (u32, i128) = match op {
            Op::Copy { to, from } => (to, self.slope(from)?),
            Op::Alias { to, from } => (to, self.slope(Operand::slot(from)).unwrap_or(0)),
            Op::Unset { to } => (to, 0),
            Op::Unary { to, operator, from } => (to, self.unary(operator, from)?),
            Op::Binary { to, operator, left, right } => (to, self.binary(operator, left, right)?),
            Op::Length { to, index, .. } if index.map_or(Some(0), |index| self.slope(index))? == 0 => (to, 0),
            Op::Load { to, array, index } if self.slope(index)? == 0 => {
                self.machine.store.cell(base + array as usize, self.machine.peek(index)?)?;
                (to, 0)
            }
            Op::Require { value, .. } => return self.keep_order(value, Operand::ZERO).map(|()| None),
            Op::Confine { value, low, high, .. } => {
                self.keep_order(value, low)?;
                return self.keep_order(value, high).map(|()| None);
            }
            Op::Branch { left, right, .. } => return self.keep_order(left, right).map(|()| None),
            Op::Return { value: Some(value) } => {
                return Some(Some((base.checked_sub(1)?, self.slope(value)?)));
            }
            Op::Return { value: None }
                if self.machine.code.program[self.machine.control.function].result.is_none() =>
            {
                return Some(None);
            }
            Op::Pass | Op::Jump { .. } | Op::Repeat { .. } | Op::Call { .. } => return Some(None),
            _ => return None,
        };
        Some(Some((base + to as usize, slope)))
    }

    /// `None` if the operand has no value yet.
    fn slope(&self, operand: Operand) -> Option<i128> {
        self.machine.peek(operand)?;
        if operand.is_constant() {
            return Some(0);
        }
        Some(self.slopes.get(&(self.machine.control.base + operand.index())).copied().unwrap_or(0))
    }

    fn value(&self, operand: Operand) -> Option<i128> {
        self.machine.peek(operand)?.to_i128()
    }

    fn keep_order(&mut self, left: Operand, right: Operand) -> Option<()> {
        let slope: i128 = self.slope(left)?.checked_sub(self.slope(right)?)?;
        if slope != 0 {
            self.keep_sign(self.value(left)?.checked_sub(self.value(right)?)?, slope)?;
        }
        Some(())
    }

    /// Lowers the horizon so that `value + t * slope` keeps the sign of `value`.
    fn keep_sign(&mut self, value: i128, slope: i128) -> Option<()> {
        if slope != 0 && value.signum() != slope.signum() {
            let last: i128 = (value.checked_abs()? - 1).max(0) / slope.checked_abs()?;
            self.horizon = Some(self.horizon.map_or(last, |horizon| horizon.min(last)));
        }
        Some(())
    }

    fn unary(&mut self, operator: Unary, from: Operand) -> Option<i128> {
        let slope: i128 = self.slope(from)?;
        match operator {
            _ if slope == 0 => Some(0),
            Unary::Negate => slope.checked_neg(),
            Unary::Floor => Some(slope),
            Unary::Abs => {
                let value: i128 = self.value(from)?;
                self.keep_sign(value, slope)?;
                slope.checked_mul(value.signum())
            }
            Unary::Wrap(width) if slope % width.modulus().to_i128()? == 0 => Some(0),
            Unary::Wrap(width) => {
                let wrapped: i128 = operator.apply(self.machine.peek(from)?).to_i128()?;
                self.keep_sign(wrapped - width.lowest().to_i128()? + 1, slope)?;
                self.keep_sign(wrapped - width.highest().to_i128()? - 1, slope)?;
                Some(slope)
            }
        }
    }

    fn binary(&mut self, operator: Binary, left: Operand, right: Operand) -> Option<i128> {
        let left_slope: i128 = self.slope(left)?;
        let right_slope: i128 = self.slope(right)?;
        match operator {
            _ if left_slope == 0 && right_slope == 0 => Some(0),
            Binary::Add => left_slope.checked_add(right_slope),
            Binary::Subtract => left_slope.checked_sub(right_slope),
            Binary::Multiply if left_slope == 0 => right_slope.checked_mul(self.value(left)?),
            Binary::Multiply if right_slope == 0 => left_slope.checked_mul(self.value(right)?),
            Binary::Quotient | Binary::Remainder if right_slope == 0 => {
                let divisor: i128 = self.value(right)?;
                if left_slope.checked_rem(divisor)? != 0 {
                    return None;
                }
                // Truncation is the same shift for all dividends of one sign.
                self.keep_sign(self.value(left)?, left_slope)?;
                Some(if operator == Binary::Quotient { left_slope / divisor } else { 0 })
            }
            Binary::And if right_slope == 0 => {
                // A mask sees only the bits up to its highest, which such a slope leaves alone.
                let modulus: u128 = (u128::try_from(self.value(right)?).ok()? + 1).next_power_of_two();
                left_slope.unsigned_abs().is_multiple_of(modulus).then_some(0)
            }
            Binary::Min | Binary::Max => {
                self.keep_order(left, right)?;
                let is_left_lower: bool = self.machine.peek(left)? < self.machine.peek(right)?;
                Some(if is_left_lower == (operator == Binary::Min) { left_slope } else { right_slope })
            }
            _ => None,
        }
    }
}
