//! Arbitrary values: what a run asks for, and the plain ways of answering.

use std::fmt;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::BadChoice;
use super::machine::Driver;
use crate::number::Number;
use crate::program::{CondId, ExprId, FunctionId, Program, Span, SymbolId, Type};

/// A place in the program that makes choices.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Site {
    /// A variable, or a cell of an array, read before it is assigned.
    Symbol(FunctionId, SymbolId),
    /// The length of an array parameter of the entry function.
    Length(FunctionId, SymbolId),
    Nondet(ExprId),
    Rand(ExprId),
    Either(CondId),
    /// The result of a call that returned none.
    Result(FunctionId),
}

/// The values a choice may take. It is never empty.
#[derive(Debug, Clone, Copy)]
pub(super) enum Range<'a> {
    Any(Type),
    Flag,
    Natural,
    Between(&'a Number, &'a Number),
}

impl Range<'_> {
    /// `value` itself if it is in the range, and otherwise a member next to it.
    pub(super) fn nearest(self, value: &Number) -> Number {
        match self {
            Self::Any(Type::Real) => value.clone(),
            Self::Any(Type::Int) => value.floor(),
            Self::Flag => i64::from(!value.is_zero()).into(),
            Self::Natural => value.floor().max(Number::ZERO),
            Self::Between(low, high) => value.clamp(low, high).floor(),
        }
    }
}

impl fmt::Display for Range<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any(Type::Real) => f.write_str("a number"),
            Self::Any(Type::Int) => f.write_str("an integer"),
            Self::Flag => f.write_str("0 or 1"),
            Self::Natural => f.write_str("an integer that is not negative"),
            Self::Between(low, high) => write!(f, "an integer from {low} to {high}"),
        }
    }
}

/// A run's need for one arbitrary value.
#[derive(Debug)]
pub(super) struct Request<'a> {
    pub(super) site: Site,
    /// For a cell of an array.
    pub(super) index: Option<&'a Number>,
    pub(super) range: Range<'a>,
    pub(super) span: Span,
}

impl Request<'_> {
    pub(super) fn label(&self, program: &Program) -> String {
        match (self.site, self.index, self.range) {
            (Site::Symbol(function, symbol), None, _) => program[function][symbol].name.clone(),
            (Site::Symbol(function, symbol), Some(index), _) => {
                format!("{}[{index}]", program[function][symbol].name)
            }
            (Site::Length(function, symbol), ..) => format!("len({})", program[function][symbol].name),
            (_, _, Range::Between(low, high)) => format!("rand({low}, {high})"),
            (Site::Nondet(_) | Site::Rand(_), ..) => "nondet()".to_owned(),
            (Site::Either(_), ..) => "*".to_owned(),
            (Site::Result(function), ..) => {
                format!("{}()", program[function].name.as_deref().unwrap_or_default())
            }
        }
    }
}

/// Replays a list of choices, and refuses any that does not fit.
pub(super) struct Given<'a> {
    program: &'a Program,
    choices: &'a [Number],
    position: usize,
}

impl<'a> Given<'a> {
    pub(super) fn new(program: &'a Program, choices: &'a [Number]) -> Self {
        Self { program, choices, position: 0 }
    }
}

impl Driver for Given<'_> {
    fn choose(&mut self, request: &Request<'_>) -> Result<Number, Box<BadChoice>> {
        match self.choices.get(self.position) {
            Some(given) if request.range.nearest(given) == *given => {
                self.position += 1;
                Ok(given.clone())
            }
            given => Err(Box::new(BadChoice {
                position: self.position,
                given: given.cloned(),
                label: request.label(self.program),
                span: request.span,
                wanted: request.range.to_string(),
            })),
        }
    }
}

/// A distribution of choices. Each run keeps to one, since many faults need all values small, or all
/// positive, or a loop taken many times, which independent draws rarely give.
#[derive(Debug, Clone, Copy)]
pub(super) struct Temper {
    spread: i64,
    signed: bool,
    /// How often `*` is true.
    bias: f64,
    /// How often `rand` leaves the neighbourhood of zero for the whole of its range.
    roaming: f64,
}

impl Temper {
    const SPREADS: [i64; 9] = [1, 2, 3, 5, 10, 30, 120, 1200, 100_000];

    /// `boldness` counts from 0 and bounds the size of values.
    pub(super) fn random(rng: &mut Pcg64Mcg, boldness: usize) -> Self {
        let level = rng.random_range(0..=boldness.min(Self::SPREADS.len() - 1));
        Self {
            spread: Self::SPREADS[level],
            signed: rng.random(),
            bias: *[0.15, 0.5, 0.5, 0.8, 0.95].choose(rng).unwrap_or(&0.5),
            roaming: (level as f64 / 4.0).min(0.9),
        }
    }

    pub(super) fn draw(&self, rng: &mut Pcg64Mcg, range: Range<'_>) -> Number {
        let offset = Number::from(rng.random_range(0..=self.spread));
        let small = if self.signed && rng.random() { -&offset } else { offset.clone() };
        let value = match range {
            Range::Flag => i64::from(rng.random_bool(self.bias)).into(),
            Range::Any(Type::Real) => small.over(&(*[1, 1, 2, 3, 8].choose(rng).unwrap_or(&1)).into()),
            Range::Any(Type::Int) => small,
            Range::Natural => offset,
            Range::Between(low, high) if rng.random_bool(self.roaming) => match rng.random_range(0..4) {
                0 => low.clone(),
                1 => high.clone(),
                _ => {
                    let share = &(&(high - low) + &Number::ONE) * &i64::from(rng.random::<u32>()).into();
                    low + &share.quotient(&(1_i64 << 32).into())
                }
            },
            Range::Between(low, _) if !low.is_negative() => low + &offset,
            Range::Between(_, high) if !high.is_positive() => high - &offset,
            Range::Between(..) => small,
        };
        range.nearest(&value)
    }
}

/// Chooses at random.
pub(super) struct Dice {
    pub(super) rng: Pcg64Mcg,
    temper: Temper,
}

impl Dice {
    pub(super) fn new(seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        Self { temper: Temper::random(&mut rng, 7), rng }
    }
}

impl Driver for Dice {
    fn choose(&mut self, request: &Request<'_>) -> Result<Number, Box<BadChoice>> {
        Ok(self.temper.draw(&mut self.rng, request.range))
    }
}
