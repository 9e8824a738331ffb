//! What the engine needs to know of who calls whom.

use crate::cfg::{Action, Cfg, Role};
use crate::program::CallGraph;

/// One function's place in the call graph.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    /// A caller's rank is lower than its callee's, or the same if they are on one cycle.
    pub(super) rank: usize,
    pub(super) is_recursive: bool,
    pub(super) call_sites: usize,
    /// Whether it may discard a run, by an assumption or by halting, itself or in a callee.
    pub(super) may_discard: bool,
}

/// The place of each function.
pub(super) fn places(cfg: &Cfg) -> Vec<Place> {
    let mut places: Vec<Place> = vec![Place::default(); cfg.routines.len()];
    let calls: CallGraph = cfg.call_graph();
    for (position, members) in calls.groups().iter().enumerate() {
        let mut may_discard: bool = false;
        for &member in members {
            may_discard |= cfg[member].actions().any(discards);
            for callee in calls.callees(member) {
                may_discard |= places[callee.index()].may_discard;
                places[callee.index()].call_sites += 1;
            }
        }
        for &member in members {
            let place: &mut Place = &mut places[member.index()];
            place.rank = calls.groups().len() - position;
            place.is_recursive = calls.is_recursive(member);
            place.may_discard = may_discard;
        }
    }
    places
}

fn discards(action: &Action) -> bool {
    let Action::Assume(guard, role) = action else { return false };
    matches!(role, Role::Filter(_)) || guard.truth() == Some(false)
}
