//! The path through a slice on which an exploration came to a failure.

use super::explore::{Moment, Origin, Space, Visit, VisitId};
use super::machine::{Kind, Machine, Stretch};
use super::run::{Event, run};
use crate::engine::Stop;
use crate::escalation::budget::Meter;

/// What each leg costs to find and to check.
const LEG: u64 = 100;

pub(super) enum Leg<'a> {
    /// If these actions are a call, the next legs are in the callee.
    Along(&'a Stretch),
    Return,
}

/// From the start of the slice to `moment`.
pub(super) fn path_to<'a>(
    machine: &'a Machine,
    space: &Space,
    moment: Moment,
    meter: &mut Meter,
) -> Result<Vec<Leg<'a>>, Stop> {
    let code_of = |visit: &Visit| &machine[space.contexts[visit.context].function];
    let mut reversed: Vec<Leg<'a>> = Vec::new();
    // The calls whose returns have been passed on the way back, innermost last.
    let mut calls: Vec<VisitId> = Vec::new();
    let mut origin = Origin::Run(moment);
    loop {
        meter.charge(LEG);
        meter.check()?;
        let earlier: VisitId = match origin {
            Origin::Run(Moment { visit: id, event: wanted }) => {
                let (visit, known) = (&space.visits[id], reversed.len());
                let code = code_of(visit);
                let mut events: usize = 0;
                run(code, visit.node, visit.state(), meter, |event, trail| {
                    if !matches!(event, Event::Crosses(..)) {
                        if events == wanted {
                            reversed
                                .extend(trail.iter().rev().map(|edge| Leg::Along(&code.edges[*edge].origin)));
                        }
                        events += 1;
                    }
                })?;
                meter.charge(LEG * (reversed.len() - known) as u64);
                id
            }
            Origin::Return { call, exit } => {
                reversed.push(Leg::Return);
                calls.push(call);
                exit
            }
            Origin::Entry(first_call) => {
                let Some(call) = calls.pop().or(first_call) else { break };
                let visit: &Visit = &space.visits[call];
                if let Kind::Call(site) = &code_of(visit).nodes[visit.node].kind {
                    reversed.push(Leg::Along(&site.origin));
                }
                call
            }
        };
        origin = space.visits[earlier].origin;
    }
    reversed.reverse();
    Ok(reversed)
}
