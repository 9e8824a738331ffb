//! A growing sequence of states at a head: joins first, then widenings.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{IterateKind, Settings, Strategy};
use crate::cfg::{Action, Role, Routine};
use crate::domain::Thresholds;
use crate::linear::{Constraint, Var};
use crate::number::{Interval, Number};

/// After this many widenings thresholds are ignored, so that a loop with thousands of constants does
/// not take thousands of rounds.
const MAX_THRESHOLD_ROUNDS: u32 = 16;

/// How many of one variable's strides make thresholds.
const MAX_STRIDES: usize = 4;

pub(super) struct Ascent<S: Strategy> {
    pub(super) state: S::State,
    joins_left: u32,
    widenings: u32,
    iterate: Option<S::Iterate>,
}

impl<S: Strategy> Ascent<S> {
    pub(super) fn new(state: S::State, delay: u32) -> Self {
        Self { state, joins_left: if S::PACES_WIDENING { 0 } else { delay }, widenings: 0, iterate: None }
    }

    /// Grows the state to cover `next`. Returns how, or `None` if it covered `next` already.
    pub(super) fn grow(
        &mut self,
        strategy: &mut S,
        next: &S::State,
        thresholds: &Thresholds,
    ) -> Option<IterateKind> {
        if strategy.is_included(next, &self.state) {
            return None;
        }
        if self.joins_left > 0 {
            self.joins_left -= 1;
            self.state = strategy.join_at_head(&self.state, next);
            return Some(IterateKind::Join);
        }
        self.widenings += 1;
        let none = Thresholds::new();
        let thresholds =
            if S::PACES_WIDENING || self.widenings <= MAX_THRESHOLD_ROUNDS { thresholds } else { &none };
        let iterate = self.iterate.get_or_insert_with(|| strategy.start_widening(&self.state));
        self.state = strategy.widen(iterate, next, thresholds)?;
        Some(IterateKind::Widening)
    }
}

/// The constants added to each variable within `nodes`. A guard's own thresholds already cover a
/// step of one on integers.
fn strides(routine: &Routine, nodes: Range<usize>) -> FxHashMap<Var, Vec<Number>> {
    let mut strides = FxHashMap::<_, Vec<_>>::default();
    for action in routine.actions_in(nodes) {
        let Action::Assign(var, form, spread) = action else { continue };
        if form.terms() == [(*var, Number::ONE)] {
            let spread = spread.as_deref().unwrap_or(&Interval::ZERO);
            for stride in spread
                .ends()
                .map(|end| &end + form.constant())
                .filter(|stride| !var.is_integer() || stride.abs() > Number::ONE)
            {
                let own = strides.entry(*var).or_default();
                if own.len() < MAX_STRIDES && !own.contains(&stride) {
                    own.push(stride);
                }
            }
        }
    }
    strides
}

fn is_end_of_a_type(guard: &Constraint, role: Role) -> bool {
    matches!(role, Role::Wraps | Role::Check(_)) && guard.form().constant().bits() >= 31
}

/// The thresholds for a head that governs `nodes`.
pub(super) fn thresholds(routine: &Routine, nodes: Range<usize>, settings: &Settings) -> Thresholds {
    let mut thresholds = Thresholds::new();
    settings.extra_thresholds.iter().for_each(|constant| thresholds.add_constant(constant.clone()));
    if settings.aims_at_checks {
        for action in routine.actions_in(nodes.end..routine.graph.node_count()) {
            if let Action::Assume(guard, role @ Role::Check(_)) = action
                && !is_end_of_a_type(guard, *role)
            {
                thresholds.add_guard(guard);
            }
        }
    }
    if settings.uses_thresholds {
        thresholds.add_constant(0);
        let strides = strides(routine, nodes.clone());
        for action in routine.actions_in(nodes) {
            let Action::Assume(guard, role) = action else { continue };
            // The end of a type is no trend of the program, and each stop there would cost a round.
            if matches!(role, Role::Range | Role::SpareRange) || is_end_of_a_type(guard, *role) {
                continue;
            }
            thresholds.add_guard(guard);
            // A guard followed by a stride bounds its variable one stride further on.
            for var in guard.form().vars() {
                for stride in strides.get(&var).into_iter().flatten() {
                    thresholds.add_guard(
                        &guard.substitute(
                            |other| if other == var { var - stride.clone() } else { other.into() },
                        ),
                    );
                }
            }
        }
    }
    thresholds
}
