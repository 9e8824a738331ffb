//! The comparisons that have gone only one way so far, each with the run that came nearest the other.

use std::collections::VecDeque;
use std::rc::Rc;

use super::trial::{Bench, Sighting, Trial, probe_count, probe_index};
use crate::program::Program;

const UNSEEN: u32 = 0;
const REACHED: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Goal {
    pub(super) trial: Rc<Trial>,
    pub(super) sighting: Sighting,
}

pub(super) struct Goals<'a> {
    program: &'a Program,
    /// For each statement, whether it holds or encloses an open check.
    urgent: Vec<bool>,
    /// For each probe, [`UNSEEN`], [`REACHED`], or its place in `goals` counted from 1.
    places: Vec<u32>,
    goals: Vec<Option<Goal>>,
    /// The turn order of the other goals and of the urgent ones. New goals go first.
    queues: [VecDeque<u32>; 2],
}

impl<'a> Goals<'a> {
    pub(super) fn new(program: &'a Program, urgent: Vec<bool>) -> Self {
        let places = vec![UNSEEN; probe_count(program)];
        Self { program, urgent, places, goals: Vec::new(), queues: Default::default() }
    }

    /// Takes in the bench's latest run, and tells whether it did anything new. With `drift` it also
    /// replaces runs that it only equals, which is the way across a plateau.
    pub(super) fn update(&mut self, trial: &Rc<Trial>, bench: &Bench<'_>, drift: bool) -> bool {
        let mut news = false;
        for encounter in &bench.encounters {
            let sighting = &encounter.nearest;
            let place = &mut self.places[probe_index(self.program, sighting.test.probe)];
            let goal = || Some(Goal { trial: Rc::clone(trial), sighting: sighting.clone() });
            match *place {
                REACHED => continue,
                UNSEEN if encounter.both_ways => *place = REACHED,
                UNSEEN => {
                    let urgent = self.urgent[sighting.test.statement.index()];
                    self.queues[usize::from(urgent)].push_front(self.goals.len() as u32);
                    self.goals.push(goal());
                    *place = self.goals.len() as u32;
                }
                _ => {
                    let held = &mut self.goals[*place as usize - 1];
                    let Some(best) = held else { continue };
                    if !encounter.both_ways && best.sighting.holds == sighting.holds {
                        let order = sighting.gap.abs().cmp(&best.sighting.gap.abs());
                        if order.is_lt() || order.is_eq() && (drift || trial.steps < best.trial.steps) {
                            *held = goal();
                        }
                        continue;
                    }
                    *held = None;
                    *place = REACHED;
                }
            }
            news = true;
        }
        news
    }

    /// The goal whose turn it is, from the urgent ones or the others if there is a choice.
    pub(super) fn next(&mut self, urgent: bool, bench: &Bench<'_>) -> Option<Goal> {
        for queue in [urgent, !urgent].map(usize::from) {
            while let Some(place) = self.queues[queue].pop_front() {
                if let Some(goal) = &self.goals[place as usize]
                    && bench.matters(goal.sighting.test)
                {
                    self.queues[queue].push_back(place);
                    return Some(goal.clone());
                }
            }
        }
        None
    }
}
