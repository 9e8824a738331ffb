//! Widening, which the paper leaves out.

use std::cell::OnceCell;

use super::Octagon;
use super::classes::Classes;
use super::shifted::Shifted;
use super::state::State;
use crate::domain::Thresholds;
use crate::domain::thresholds::MEMBERS_WITH_CONSTANTS;
use crate::linear::Signed;
use crate::number::{Bound, Number};

/// A sequence of ever larger octagons that is sure to end: what a loop head needs.
///
/// Closing a widened octagon can restore a bound that widening has just dropped, and then the
/// sequence may go on for ever. So this type keeps the unclosed iterate to itself and hands out
/// closed copies.
///
/// ```
/// use sparse_octagons::{Octagon, Thresholds, Var, Widening};
///
/// let i = Var::int(0);
/// let mut head = Octagon::from_iter([i.equals(0)]);
/// let mut widening = Widening::from(head.clone());
/// loop {
///     let mut next = head.clone();
///     next.assign(i, i + 1);
///     match widening.widen(&next, &Thresholds::new()) {
///         Some(wider) => head = wider,
///         None => break,
///     }
/// }
/// assert_eq!(head.to_string(), "0 <= x0");
/// ```
#[derive(Debug, Clone)]
pub struct Widening {
    /// It has the same classes as the closed octagon.
    unclosed: State,
    closed: Octagon,
}

impl From<Octagon> for Widening {
    fn from(start: Octagon) -> Self {
        Self { unclosed: start.0.clone().unwrap_or_default(), closed: start }
    }
}

impl Widening {
    /// Grows to cover `next` and returns the grown octagon, or `None` if `next` was covered already.
    /// A bound that `next` exceeds moves to the nearest threshold, or goes.
    ///
    /// Cost: a join, and a closure through the variables that changed and their partners.
    pub fn widen(&mut self, next: &Octagon, thresholds: &Thresholds) -> Option<Octagon> {
        let next = next.0.as_ref()?;
        let Some(closed) = &self.closed.0 else {
            *self = Octagon(Some(next.clone())).into();
            return Some(self.closed.clone());
        };
        if next.is_included_in(&self.unclosed) {
            return None;
        }
        // The equalities of the join have held in every round, so they stay, and no others do.
        let (joined, mut new_rows) = closed.join_and_align(next);
        new_rows.gained.retain(|(var, _)| joined.constrains(*var));
        let ladder = Ladder { thresholds, classes: &joined.classes, on_leaders: OnceCell::new() };
        let old = new_rows.apply(&self.unclosed.matrix);
        let matrix = old.extrapolate(&joined.matrix, |u, v, bound| ladder.jump(u, v, bound));
        self.unclosed = State { classes: joined.classes, matrix };

        let mut closed = self.unclosed.clone();
        closed.matrix.close_above(&joined.matrix).expect("it includes the join, which is not empty");
        self.closed = Octagon(Some(closed));
        Some(self.closed.clone())
    }
}

/// The thresholds as leaders see them: an entry stops at the first threshold of any of the entries
/// that it stands for.
struct Ladder<'a> {
    thresholds: &'a Thresholds,
    classes: &'a Classes,
    /// The thresholds of particular forms, restated on leaders. Only a large class needs them.
    on_leaders: OnceCell<Thresholds>,
}

impl Ladder<'_> {
    /// Where the bound on the leader `u`, or on `u + v`, goes once it has grown to `bound`.
    fn jump(&self, u: Signed, v: Option<Signed>, bound: &Bound) -> Bound {
        let mut nearest = Bound::Infinite;
        if !bound.is_finite() {
            return nearest;
        }
        let mut consider = |u: Signed, v: Option<Signed>, offset: Number| {
            let threshold = self.thresholds.jump(u, v, &bound.plus(&offset)).plus(&-offset);
            nearest = threshold.min(nearest.clone());
        };
        for first in self.first_members(u) {
            let Some(v) = v else {
                consider(first.base, None, -first.offset);
                continue;
            };
            for second in self.first_members(v) {
                consider(first.base, Some(second.base), -(&first.offset + &second.offset));
            }
        }
        if [u].into_iter().chain(v).any(|u| self.classes.size(u.var) > MEMBERS_WITH_CONSTANTS) {
            let restate = || self.thresholds.restated(|var| self.classes.resolve(var.positive()).into());
            nearest = nearest.min(self.on_leaders.get_or_init(restate).jump(u, v, bound));
        }
        nearest
    }

    /// The signed `leader` in terms of each of the first members of its class.
    fn first_members(&self, leader: Signed) -> impl Iterator<Item = Shifted> {
        let members = self.classes.members(leader.var, MEMBERS_WITH_CONSTANTS).into_iter();
        members.map(move |member| self.classes.relate(leader.var, member).negated_if(leader.negated))
    }
}
