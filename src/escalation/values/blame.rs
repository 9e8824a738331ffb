//! Why no run takes a path: the families of variables that contradict it.
//!
//! The path is followed with every variable tracked and a fresh slot for each value. This only chooses what
//! to track next, so no proof rests on it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::path::Leg;
use super::state::{Slot, State};
use super::step::{Effect, Step};
use super::survey::{Family, Survey};
use crate::cfg::{Action, Call, Cfg};
use crate::linear::Var;
use crate::program::FunctionId;

/// The path is followed past a contradiction, since a later one may be cheaper to track.
const MAX_CONFLICTS: usize = 24;
/// How many of the latest guards `x != c` are held against what is learnt after them.
const MAX_HOLES: usize = 64;

/// A position in [`Follower::reasons`].
type ReasonId = usize;

/// Why something is known: it takes this family, and what the earlier reasons take.
struct Reason {
    family: Option<Family>,
    earlier: SmallVec<[ReasonId; 2]>,
}

/// What is kept beside each slot.
struct Value {
    /// Why it has the value that it has.
    definition: Option<ReasonId>,
    /// A slot that it was copied from or found equal to, or else itself.
    source: Slot,
    /// For a slot that is its own source, why the guards have narrowed it and its copies.
    narrowing: Option<ReasonId>,
}

struct Frame<'a> {
    function: FunctionId,
    slots: FxHashMap<Var, Slot>,
    /// The call that started it.
    call: Option<&'a Call>,
}

/// The slots that an action reads, each with the family of its variable.
type Reads = SmallVec<[(Slot, Family); 4]>;

struct Follower<'a> {
    survey: &'a Survey,
    state: State,
    values: Vec<Value>,
    reasons: Vec<Reason>,
    frame: Frame<'a>,
    callers: Vec<Frame<'a>>,
    holes: Vec<(Step, Reads)>,
    conflicts: Vec<Vec<Family>>,
    is_exact: bool,
}

pub(super) enum Diagnosis {
    /// Each of these sets of families is enough to rule the path out.
    Conflicts(Vec<Vec<Family>>),
    /// Ranges and offsets cannot rule it out.
    Unrefuted,
    /// They describe it exactly, so it is a run of the slice.
    Run,
}

pub(super) fn diagnose(cfg: &Cfg, survey: &Survey, path: &[Leg<'_>]) -> Diagnosis {
    let mut follower = Follower {
        survey,
        state: State::default(),
        values: Vec::new(),
        reasons: Vec::new(),
        frame: Frame { function: cfg.entry, slots: FxHashMap::default(), call: None },
        callers: Vec::new(),
        holes: Vec::new(),
        conflicts: Vec::new(),
        is_exact: cfg.precondition.is_empty(),
    };
    // The contradictions nearest to the failure are the likeliest to rule out other paths to it too.
    let mut reasons: Vec<ReasonId> = Vec::new();
    for leg in path {
        match leg {
            Leg::Return => follower.leave(),
            Leg::Along(stretch) => {
                for action in &cfg[follower.frame.function].graph[stretch.edge][stretch.actions.clone()] {
                    follower.take(action, &mut reasons);
                }
            }
        }
    }
    for reason in reasons.into_iter().rev().take(MAX_CONFLICTS) {
        follower.note_conflict(reason);
    }
    match (follower.conflicts.is_empty(), follower.is_exact) {
        (false, _) => Diagnosis::Conflicts(follower.conflicts),
        (true, false) => Diagnosis::Unrefuted,
        (true, true) => Diagnosis::Run,
    }
}

impl<'a> Follower<'a> {
    fn new_slot(&mut self) -> Slot {
        let slot: Slot = self.state.add_slot();
        self.values.push(Value { definition: None, source: slot, narrowing: None });
        slot
    }

    fn slot_of(&mut self, var: Var) -> Slot {
        if let Some(slot) = self.frame.slots.get(&var) {
            return *slot;
        }
        let slot: Slot = self.new_slot();
        self.frame.slots.insert(var, slot);
        slot
    }

    fn source(&self, mut slot: Slot) -> Slot {
        while self.values[slot as usize].source != slot {
            slot = self.values[slot as usize].source;
        }
        slot
    }

    fn add_reason(&mut self, family: Option<Family>, earlier: SmallVec<[ReasonId; 2]>) -> ReasonId {
        self.reasons.push(Reason { family, earlier });
        self.reasons.len() - 1
    }

    /// Why the slots that are read have what they have now.
    fn reason_for(&mut self, reads: &Reads) -> ReasonId {
        let mut parts: SmallVec<[ReasonId; 2]> = SmallVec::new();
        for &(slot, family) in reads {
            let narrowing: Option<ReasonId> = self.values[self.source(slot) as usize].narrowing;
            let earlier = self.values[slot as usize].definition.into_iter().chain(narrowing).collect();
            parts.push(self.add_reason(Some(family), earlier));
        }
        self.add_reason(None, parts)
    }

    fn take(&mut self, action: &'a Action, contradictions: &mut Vec<ReasonId>) {
        match action {
            Action::Call(call) => return self.enter(call),
            Action::Forget(var) => {
                self.frame.slots.remove(var);
                return;
            }
            _ => {}
        }
        let written: Option<Var> = action.writes().first().copied().filter(|var| var.is_integer());
        let target: Option<Slot> = written.map(|_| self.new_slot());
        let mut reads = Reads::new();
        let step: Option<Step> = Step::of(action, target, &mut |var| {
            let family: Family = self.survey.family((self.frame.function, var))?;
            let slot: Slot = self.slot_of(var);
            reads.push((slot, family));
            Some(slot)
        });
        self.is_exact &= step.as_ref().is_some_and(|step| step.is_exact(&self.state));
        match (step, written.zip(target)) {
            (Some(step), Some((var, slot))) => self.define(var, slot, &step, &reads),
            (Some(step), None) if matches!(action, Action::Assume(..)) => {
                self.assume(step, reads, contradictions)
            }
            _ => {}
        }
    }

    fn define(&mut self, var: Var, slot: Slot, step: &Step, reads: &Reads) {
        step.take(&mut self.state, false);
        let reason: ReasonId = self.reason_for(reads);
        let family: Option<Family> = self.survey.family((self.frame.function, var));
        self.values[slot as usize].definition = Some(self.add_reason(family, smallvec![reason]));
        let (leader, _) = self.state.locate(slot);
        self.values[slot as usize].source = self.source(leader);
        self.frame.slots.insert(var, slot);
    }

    fn assume(&mut self, step: Step, reads: Reads, contradictions: &mut Vec<ReasonId>) {
        let truth: Option<bool> = step.truth(&self.state);
        if truth == Some(true) {
            return;
        }
        let reason: ReasonId = self.reason_for(&reads);
        if truth == Some(false) || matches!(step.take(&mut self.state, false), Effect::Blocked) {
            contradictions.push(reason);
            return;
        }
        for (slot, _) in &reads {
            let source: Slot = self.source(*slot);
            self.values[source as usize].narrowing = Some(reason);
            if matches!(step, Step::Zero(_)) {
                self.values[source as usize].source = self.source(reads[0].0);
            }
        }
        for at in (0..self.holes.len()).rev() {
            if self.holes[at].0.truth(&self.state) == Some(false) {
                let (_, reads) = self.holes.remove(at);
                contradictions.push(self.reason_for(&reads));
            }
        }
        if matches!(step, Step::Unlike(..) | Step::NotZero(_)) {
            if self.holes.len() == MAX_HOLES {
                self.holes.remove(0);
            }
            self.holes.push((step, reads));
        }
    }

    fn enter(&mut self, call: &'a Call) {
        let slots = call.inputs.iter().map(|(own, theirs)| (*theirs, self.slot_of(*own))).collect();
        let frame = Frame { function: call.callee, slots, call: Some(call) };
        self.callers.push(std::mem::replace(&mut self.frame, frame));
    }

    fn leave(&mut self) {
        let Some(caller) = self.callers.pop() else { return };
        let callee: Frame<'a> = std::mem::replace(&mut self.frame, caller);
        for (own, theirs) in callee.call.iter().flat_map(|call| &call.outputs) {
            match callee.slots.get(theirs) {
                Some(slot) => self.frame.slots.insert(*own, *slot),
                None => self.frame.slots.remove(own),
            };
        }
    }

    fn note_conflict(&mut self, reason: ReasonId) {
        let mut families: Vec<Family> = Vec::new();
        let mut seen: FxHashSet<ReasonId> = FxHashSet::default();
        let mut pending: Vec<ReasonId> = vec![reason];
        while let Some(reason) = pending.pop() {
            if seen.insert(reason) {
                families.extend(self.reasons[reason].family);
                pending.extend(&self.reasons[reason].earlier);
            }
        }
        families.sort_unstable();
        families.dedup();
        if !self.conflicts.contains(&families) {
            self.conflicts.push(families);
        }
    }
}
