//! Explores a program's states breadth first, for state machines whose faults need a particular sequence
//! of inputs.
//!
//! A state is a machine that waits for a choice. States that were seen before are dropped, and those in
//! which some variable has a value that is new at that place go ahead of the rest.

use std::collections::VecDeque;
use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::findings::Findings;
use super::paths::TellingValues;
use crate::concrete::choice::{Range, Request};
use crate::concrete::driver::run_to_choice;
use crate::concrete::machine::{Allowance, Machine, Target};
use crate::concrete::store::Slot;
use crate::number::Number;

/// Every value of a range is tried if it has no more than this many.
const SMALL_RANGE: i64 = 16;
/// What a state costs beyond its size.
const STATE_STEPS: u64 = 60;
const BYTES_PER_STEP: u64 = 16;
/// The memory of the states that wait.
const MAX_WAITING_BYTES: u64 = 64 << 20;
/// Of an array, only so many cells tell states apart.
const HASHED_CELLS: usize = 32;
/// The least that a run is allowed between two choices.
const SHORT_STRETCH: u64 = 5000;

struct State<'a> {
    machine: Machine<'a>,
    /// Its last choice, in [`Explorer::history`].
    latest: Option<usize>,
    bytes: u64,
}

struct Explorer<'f, 'a> {
    findings: &'f mut Findings<'a>,
    /// Each choice on the way to a state, with the one before it.
    history: Vec<(Option<usize>, Number)>,
    seen: FxHashSet<u64>,
    /// Hashes of a place, a variable and its value.
    seen_values: FxHashSet<u64>,
    novel: VecDeque<State<'a>>,
    others: VecDeque<State<'a>>,
    waiting_bytes: u64,
    budget: u64,
}

pub(super) fn explore_states(findings: &mut Findings<'_>, telling_values: &TellingValues, budget: u64) {
    let start = Machine::new(findings.code, Allowance::eager(0));
    let mut explorer = Explorer {
        findings,
        history: Vec::new(),
        seen: FxHashSet::default(),
        seen_values: FxHashSet::default(),
        novel: VecDeque::new(),
        others: VecDeque::new(),
        waiting_bytes: 0,
        budget,
    };
    explorer.advance(start, None);
    for turn in 0_u64.. {
        let Some(state) = explorer.next_state(turn) else { return };
        for value in candidates(state.machine.request(), telling_values) {
            if explorer.budget == 0 || explorer.findings.is_over() {
                return;
            }
            let mut machine: Machine<'_> = state.machine.fork();
            explorer.budget = explorer.budget.saturating_sub(STATE_STEPS + state.bytes / BYTES_PER_STEP);
            explorer.history.push((state.latest, value.clone()));
            if machine.answer(value).is_ok() {
                explorer.advance(machine, Some(explorer.history.len() - 1));
            }
        }
    }
}

fn candidates(request: &Request, telling_values: &TellingValues) -> Vec<Number> {
    if let Range::Between(low, high) = &request.range
        && let Some(all) = small_range(low, high)
    {
        return all;
    }
    let mut guesses: Vec<Number> = vec![Number::ZERO, Number::ONE];
    guesses.extend(telling_values.get(&request.site).into_iter().flatten().cloned());
    // An input that is only stored tells nothing at first, but it lies between those that do.
    if let Some((low, high)) = guesses.iter().min().zip(guesses.iter().max())
        && let Some(between) = small_range(low, high)
    {
        guesses.extend(between);
    }
    let mut values: Vec<Number> = Vec::new();
    for guess in &guesses {
        let value: Number = request.range.nearest(guess);
        if !values.contains(&value) {
            values.push(value);
        }
    }
    values
}

/// The values from `low` to `high`, if they are few.
fn small_range(low: &Number, high: &Number) -> Option<Vec<Number>> {
    let last: i64 = (high - low).to_i64().filter(|last| *last < SMALL_RANGE)?;
    Some((0..=last).map(|offset| low + &offset.into()).collect())
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

impl<'a> Explorer<'_, 'a> {
    /// A counter makes every state novel, so the others get turns too.
    fn next_state(&mut self, turn: u64) -> Option<State<'a>> {
        let is_turn_of_others: bool = self.novel.is_empty() || turn % 3 == 2 && !self.others.is_empty();
        let state: State<'a> =
            if is_turn_of_others { self.others.pop_front() } else { self.novel.pop_front() }?;
        self.waiting_bytes -= state.bytes;
        Some(state)
    }

    /// Runs a machine to its next choice, and queues it there.
    fn advance(&mut self, mut machine: Machine<'a>, latest: Option<usize>) {
        let before: u64 = machine.steps();
        machine.allow(self.budget.min(SHORT_STRETCH + 20 * machine.code.instructions.len() as u64));
        let is_waiting: bool = run_to_choice(&mut machine);
        self.budget = self.budget.saturating_sub(machine.steps() - before);
        if is_waiting {
            self.enqueue(machine, latest);
        } else if let Some(check) = self.findings.failed_by(&machine) {
            let links = std::iter::successors(latest, |&at| self.history[at].0);
            let mut choices: Vec<Number> = links.map(|at| self.history[at].1.clone()).collect();
            choices.reverse();
            self.budget = self.budget.saturating_sub(self.findings.keep(check, choices, machine.steps()));
        }
    }

    fn enqueue(&mut self, mut machine: Machine<'a>, latest: Option<usize>) {
        machine.store.other_bytes = 0;
        let bytes: u64 = machine.store.bytes();
        self.budget = self.budget.saturating_sub(bytes / BYTES_PER_STEP);
        let calls = machine.control.callers.iter();
        let place: u64 = calls.fold(hash(machine.control.at), |place, caller| hash((place, caller.call)));
        let values: Vec<u64> = value_hashes(&machine, place);
        if self.waiting_bytes + bytes > MAX_WAITING_BYTES || !self.seen.insert(hash((place, &values))) {
            return;
        }
        let known: usize = self.seen_values.len();
        self.seen_values.extend(values);
        self.waiting_bytes += bytes;
        let queue = if self.seen_values.len() > known { &mut self.novel } else { &mut self.others };
        queue.push_back(State { machine, latest, bytes });
    }
}

/// One for each variable of each call under way, but for the one that the choice is about to replace.
fn value_hashes(machine: &Machine<'_>, place: u64) -> Vec<u64> {
    let control = &machine.control;
    let frames = control.callers.iter().map(|caller| (caller.function, caller.base));
    let mut hashes: Vec<u64> = Vec::new();
    for (function, base) in frames.chain([(control.function, control.base)]) {
        for at in base..base + machine.code.program[function].symbols.len() {
            match machine.store.get(at) {
                _ if matches!(control.pending, Some((_, Target::Slot(target))) if target == at) => {}
                Slot::Unset => {}
                Slot::Number(value) => hashes.push(hash((place, at, value))),
                Slot::Array(array) => {
                    hashes.push(hash((place, at, array.borrow().first_cells(HASHED_CELLS))))
                }
            }
        }
    }
    hashes
}
