//! The rounds of the explicit analysis: explore, and on a failure choose what else to track.

use super::blame::{Diagnosis, diagnose};
use super::explore::{Ending, Setup, Space, explore};
use super::machine::Machine;
use super::path::path_to;
use super::precision::Precision;
use super::reached::Reached;
use super::survey::Survey;
use crate::engine::{Outcome, Stop};
use crate::escalation::method::{Method, Tools, Workbench};
use crate::program::CheckId;

/// What it costs to survey one node or action of a slice, and to compile one.
const SURVEYING: u64 = 100;
const COMPILING: u64 = 25;
/// A clan with more values than this, besides those that the program spells out, is a counter.
const FLAG_VALUES: usize = 16;
/// A counter that may be rounded starts with this many.
const FIRST_COUNTER_VALUES: usize = 40;

/// Which variables are tracked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::escalation) enum Tracking {
    /// For each check, only those that its own failed proofs blame. So independent flags do not multiply.
    Blamed,
    All,
}

/// What becomes of variables with many values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::escalation) enum Counters {
    /// They end the attempt.
    Refused,
    /// They are rounded, and if that is blamed, they get up to this many exact values.
    Rounded(usize),
}

pub(in crate::escalation) struct Values(
    pub(in crate::escalation) Tracking,
    pub(in crate::escalation) Counters,
);

impl Method for Values {
    fn name(&self) -> &'static str {
        if self.1 == Counters::Refused { "explicit values" } else { "explicit values with counters" }
    }

    fn attempt(&self, bench: &mut Workbench, tools: &mut Tools<'_>) -> Result<(), Stop> {
        let Self(tracking, counters) = *self;
        let size: u64 = bench.slice.size;
        tools.meter.charge(SURVEYING * size);
        tools.meter.check()?;
        let survey = Survey::new(&bench.slice, tools.layouts);
        let mut rounds = Rounds { survey, counters, size, bench, tools };
        if tracking == Tracking::All {
            return rounds.pursue(rounds.bench.goals.clone(), tracking);
        }
        for goal in rounds.bench.goals.clone() {
            if rounds.is_goal(goal) {
                rounds.pursue(vec![goal], tracking)?;
            }
        }
        Ok(())
    }
}

struct Rounds<'a, 't> {
    survey: Survey,
    counters: Counters,
    /// The size of the slice.
    size: u64,
    bench: &'a mut Workbench,
    tools: &'a mut Tools<'t>,
}

impl Rounds<'_, '_> {
    fn is_goal(&self, check: CheckId) -> bool {
        self.bench.goals.binary_search(&check).is_ok()
    }

    /// Goes on until each of the `watched` checks is proved, or no refinement is left for it.
    fn pursue(&mut self, mut watched: Vec<CheckId>, tracking: Tracking) -> Result<(), Stop> {
        let limit: usize =
            if self.counters == Counters::Refused { FLAG_VALUES } else { FIRST_COUNTER_VALUES };
        let mut precision = Precision::new(&self.survey, tracking == Tracking::All, limit);
        while !watched.is_empty() {
            self.tools.meter.charge(COMPILING * self.size);
            let machine = Machine::new(&self.bench.slice.cfg, &self.survey, &precision.is_tracked);
            let Some((space, ending)) = self.explore(&machine, &mut precision, &watched)? else { break };
            let refined: Result<(), Stop> = self.refine(&machine, &space, &mut precision, &mut watched);
            if matches!(ending, Ending::Complete) {
                self.close(machine, space);
            }
            refined?;
        }
        Ok(())
    }

    /// It starts again whenever another clan has to be rounded. `None` if that is not allowed.
    fn explore(
        &mut self,
        machine: &Machine,
        precision: &mut Precision,
        watched: &[CheckId],
    ) -> Result<Option<(Space, Ending)>, Stop> {
        loop {
            let setup =
                Setup { machine, survey: &self.survey, precision, checks: self.bench.slice.checks.len() };
            match explore(setup, watched, &mut self.tools.meter, self.tools.watch)? {
                (_, Ending::Overflow(_)) if self.counters == Counters::Refused => return Ok(None),
                (_, Ending::Overflow(clan)) => precision.start_rounding(clan),
                explored => return Ok(Some(explored)),
            }
        }
    }

    /// Keeps watching only the checks that failed on a path that the precision now rules out. A check with a
    /// path that nothing contradicts is no goal any more.
    fn refine(
        &mut self,
        machine: &Machine,
        space: &Space,
        precision: &mut Precision,
        watched: &mut Vec<CheckId>,
    ) -> Result<(), Stop> {
        let most_values: usize = if let Counters::Rounded(most) = self.counters { most } else { 0 };
        for check in std::mem::take(watched) {
            let Some(failure) = space.failures[check.index()] else { continue };
            let path = path_to(machine, space, failure, &mut self.tools.meter)?;
            match diagnose(&self.bench.slice.cfg, &self.survey, &path) {
                Diagnosis::Conflicts(conflicts) => {
                    if precision.refine(&self.survey, &conflicts, most_values) {
                        watched.push(check);
                    }
                }
                Diagnosis::Unrefuted => self.bench.goals.retain(|goal| *goal != check),
                Diagnosis::Run => self.bench.abandon(check),
            }
        }
        Ok(())
    }

    fn close(&mut self, machine: Machine, space: Space) {
        let outcome = |check: usize| match (space.failures[check], space.is_passed[check]) {
            (Some(_), _) => Outcome::MayFail(Vec::new()),
            (None, true) => Outcome::Passes,
            (None, false) => Outcome::Unreachable,
        };
        let outcomes: Vec<Outcome> = (0..space.failures.len()).map(outcome).collect();
        self.bench.close(&outcomes, Box::new(Reached::new(machine, space)), &mut self.tools.meter);
    }
}
