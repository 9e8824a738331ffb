//! Random answers to a run's requests.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::choice::{Range, Request};
use crate::number::Number;
use crate::program::Type;

/// A distribution of choices. Each run keeps to one, since many faults need all values small, or all
/// positive, or a loop taken many times, which independent draws rarely give.
#[derive(Debug, Clone, Copy)]
pub(super) struct Temper {
    spread: i64,
    signed: bool,
    /// How often `*` is true.
    bias: f64,
    /// How often a value leaves the neighbourhood of zero for the whole of its range.
    roaming: f64,
}

impl Temper {
    const SPREADS: [i64; 9] = [1, 2, 3, 5, 10, 30, 120, 1200, 100_000];
    /// A range whose upper end has this many bits is that of a machine type. It stands for "any
    /// integer", and huge values mostly end a run early, so only bold runs roam in it.
    const TYPE_BITS: u64 = 31;

    /// `boldness` counts from 0 and bounds the size of values.
    pub(super) fn random(rng: &mut Pcg64Mcg, boldness: usize) -> Self {
        let level: usize = rng.random_range(0..=boldness.min(Self::SPREADS.len() - 1));
        Self {
            spread: Self::SPREADS[level],
            signed: rng.random(),
            bias: *[0.15, 0.5, 0.5, 0.8, 0.95].choose(rng).unwrap_or(&0.5),
            roaming: (level as f64 / 4.0).min(0.9),
        }
    }

    pub(super) fn draw(&self, rng: &mut Pcg64Mcg, range: &Range) -> Number {
        let offset = Number::from(rng.random_range(0..=self.spread));
        let small: Number = if self.signed && rng.random() { -&offset } else { offset.clone() };
        let value: Number = match range {
            Range::Flag => i64::from(rng.random_bool(self.bias)).into(),
            Range::Any(Type::Real) => small.over(&(*[1, 1, 2, 3, 8].choose(rng).unwrap_or(&1)).into()),
            Range::Any(Type::Int) => small,
            Range::Natural => offset,
            Range::Between(low, high) if self.roams(rng, high) => anywhere(rng, low, high),
            Range::Between(low, _) if !low.is_negative() => low + &offset,
            Range::Between(_, high) if !high.is_positive() => high - &offset,
            Range::Between(..) => small,
        };
        range.nearest(&value)
    }

    fn roams(&self, rng: &mut Pcg64Mcg, high: &Number) -> bool {
        rng.random_bool(self.roaming) && (high.bits() < Self::TYPE_BITS || self.spread > 100)
    }
}

/// Either end half of the time, and otherwise a uniform value.
fn anywhere(rng: &mut Pcg64Mcg, low: &Number, high: &Number) -> Number {
    match rng.random_range(0..4) {
        0 => low.clone(),
        1 => high.clone(),
        _ => {
            let fraction = u128::from(rng.random::<u32>());
            if let (Some(low), Some(high)) = (low.to_i128(), high.to_i128())
                && let Some(count) = high.abs_diff(low).checked_add(1)
                && let Some(share) = count.checked_mul(fraction)
            {
                return (low + (share >> 32) as i128).into();
            }
            let share: Number = &(&(high - low) + &Number::ONE) * &(fraction as i64).into();
            low + &share.quotient(&(1_i64 << 32).into())
        }
    }
}

/// Chooses at random.
pub(crate) struct Dice {
    pub(super) rng: Pcg64Mcg,
    temper: Temper,
}

impl Dice {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        Self { temper: Temper::random(&mut rng, 7), rng }
    }

    pub(crate) fn draw(&mut self, request: &Request) -> Number {
        self.temper.draw(&mut self.rng, &request.range)
    }
}
