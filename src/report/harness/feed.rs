//! Sorts the inputs of a run by who can supply them.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::FxHashMap;

use crate::analysis::Report;
use crate::c::outline::Outline;
use crate::concrete::{Input, Origin, Run, all_inputs};
use crate::limits::with_deep_stack;
use crate::number::Number;

/// The heading lists this many of the values that cannot be set.
const MAX_LISTED: usize = 10;
const VALUES_PER_LINE: usize = 4;

#[derive(Default)]
pub(super) struct Feed {
    /// The values, under the name of the function that returns them.
    pub(super) results: BTreeMap<String, Series>,
    /// The first values of `extern` variables, as C constants.
    pub(super) variables: BTreeMap<String, String>,
    /// The first few inputs that are neither.
    pub(super) beyond_reach: Vec<Input>,
}

/// Values, each with how often it comes in a row. A run may read one value millions of times.
#[derive(Default)]
pub(super) struct Series(Vec<(Number, usize)>);

impl Feed {
    pub(super) fn new(report: &Report, run: &Run, outline: &Outline) -> Self {
        let program = &report.program;
        let callees: FxHashMap<_, &String> =
            program.inputs.iter().map(|(call, name)| (*call, name)).collect();
        let choices: Vec<Number> = run.choices.iter().cloned().collect();
        let mut feed: Self = Self::default();
        for input in with_deep_stack(|| all_inputs(program, report.cfg.entry, &choices)) {
            if let Some(&callee) = input.call.and_then(|call| callees.get(&call)) {
                feed.results.entry(callee.clone()).or_default().push(input.value);
            } else if outline.missing_variables.iter().any(|(name, _)| *name == input.label) {
                feed.variables.insert(input.label, constant(&input.value));
            } else if feed.beyond_reach.len() < MAX_LISTED {
                feed.beyond_reach.push(input);
            }
        }
        feed
    }
}

impl Series {
    fn push(&mut self, value: Number) {
        match self.0.last_mut() {
            Some((last, times)) if *last == value => *times += 1,
            _ => self.0.push((value, 1)),
        }
    }
}

/// The lines of an initialiser, which ends with a value that comes no times.
impl fmt::Display for Series {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for line in self.0.chunks(VALUES_PER_LINE) {
            f.write_str("\n       ")?;
            for (value, times) in line {
                write!(f, " {{{}, {times}}},", constant(value))?;
            }
        }
        f.write_str(" {0, 0}\n")
    }
}

/// A constant of 64 bits or fewer. The greatest magnitudes fit only an unsigned type.
fn constant(value: &Number) -> String {
    if value.abs() < Number::power_of_two(63) { value.to_string() } else { format!("{value}ull") }
}

pub(super) fn describe(input: &Input) -> String {
    let Input { label, value, .. } = input;
    match input.origin {
        Origin::Uninitialised => format!("the uninitialised `{label}` is {value}"),
        Origin::MissingResult => format!("the missing result of `{label}` is {value}"),
        _ => format!("an arbitrary value is {value}"),
    }
}
