//! Inequalities that are kept out of the double description until they matter.
//!
//! A range on each of `n` variables has `2^n` vertices, and every machine integer has a range. But its
//! ends are far away, and cut off only the tips of rays. So such an inequality waits in a list. It is
//! admitted when a vertex violates it, which keeps the test for emptiness exact, and a query admits to a
//! copy the few that stand in its way.

use std::borrow::Cow;

use super::cone::{System, cancel};
use super::row::{Row, dot, opposite, unit};
use super::shape::Shape;

/// How much a machine integer's limit may have moved through small steps and still count as one.
const LEEWAY: i128 = 1 << 16;
/// An inequality is far if the origin satisfies it by this much.
const FAR: i128 = (1 << 30) - LEEWAY;
/// With this many vertices, the range of a byte is far too.
const MANY_VERTICES: usize = 16;
const BYTE_LIMIT: i128 = 127;
/// The most deferred inequalities on more than one variable.
const MAX_RELATIONS: usize = 32;
/// The most inequalities that one query admits. Each may double the number of vertices.
const MAX_ADMITTED: usize = 10;

pub(super) fn is_far(row: &Row) -> bool {
    row[0] >= FAR && row[1..].iter().all(|factor| factor.abs() < LEEWAY)
}

fn term_count(row: &Row) -> usize {
    row[1..].iter().filter(|factor| **factor != 0).count()
}

fn violates(generator: &Row, row: &Row) -> bool {
    dot(generator, row).is_some_and(|product| product < 0)
}

/// The inequality moved out to the limit of a machine integer, if it is close to one.
pub(super) fn at_machine_limit(row: &Row) -> Option<Row> {
    let power: i128 = row[0].unsigned_abs().checked_next_power_of_two()?.try_into().ok()?;
    if !is_far(row) || term_count(row) > 1 || power - row[0] > LEEWAY {
        return None;
    }
    let mut limit: Row = row.clone();
    limit[0] = row[0].max(power - 1);
    Some(limit)
}

impl Shape {
    pub(super) fn should_defer(&self, row: &Row) -> bool {
        is_far(row)
            || row[0] >= BYTE_LIMIT && term_count(row) == 1 && self.vertices().count() >= MANY_VERTICES
    }

    /// The deferred inequality with the coefficients of `row`. There is at most one.
    fn parallel(&self, row: &Row) -> Option<usize> {
        self.deferred.iter().position(|other| other[1..] == row[1..])
    }

    /// Whether the generators, or one deferred inequality, show that `row` holds.
    pub(super) fn plainly_satisfies(&self, row: &Row) -> bool {
        self.parallel(row).is_some_and(|at| self.deferred[at][0] <= row[0])
            || self.generators.satisfies(row, false)
    }

    /// Whether `row` holds, given the deferred inequalities too.
    pub(super) fn satisfies(&self, row: &Row, work: &mut u64) -> bool {
        if self.plainly_satisfies(row) {
            return true;
        }
        let violation: Row = opposite(row);
        self.bounded_toward(&violation, work).maximum(&violation).is_some_and(|(top, _)| top <= 0)
    }

    pub(super) fn defer(&mut self, row: Row) {
        if self.plainly_satisfies(&row) {
            return;
        }
        let relations: usize = self.deferred.iter().filter(|other| term_count(other) > 1).count();
        match self.parallel(&row) {
            Some(at) => self.deferred[at] = row,
            None if term_count(&row) > 1 && relations >= MAX_RELATIONS => {}
            None => self.deferred.push(row),
        }
    }

    /// Moves a deferred inequality into the double description, or drops it if that gives up.
    fn admit(&mut self, at: usize, work: &mut u64) {
        let row: Row = self.deferred.remove(at);
        let mut smaller: Self = self.clone();
        if smaller.add_constraints(&System::of_rays(vec![row]), work).is_some() {
            *self = smaller;
        }
    }

    /// Afterwards every vertex satisfies every deferred inequality. There may be no vertex left.
    pub(super) fn admit_violated(&mut self, work: &mut u64) {
        *work += (self.deferred.len() * (self.vars.len() + 4) * 4) as u64;
        while let Some(at) =
            self.deferred.iter().position(|row| self.vertices().any(|vertex| violates(vertex, row)))
        {
            self.admit(at, work);
        }
    }

    /// The shape with those deferred inequalities admitted that lower the maximum of `objective`.
    pub(super) fn bounded_toward(&self, objective: &Row, work: &mut u64) -> Cow<'_, Self> {
        let mut shape: Cow<'_, Self> = Cow::Borrowed(self);
        for _ in 0..MAX_ADMITTED {
            let Some(at) = shape.obstacle(objective) else { break };
            shape.to_mut().admit(at, work);
        }
        shape
    }

    /// A deferred inequality that cuts off the generator on which `objective` is greatest. The one that is
    /// most about the objective's own variables is the likeliest to settle the matter.
    fn obstacle(&self, objective: &Row) -> Option<usize> {
        if self.deferred.is_empty() {
            return None;
        }
        let best: Row = self.best_generator(objective)?;
        let mismatches = |at: &usize| {
            let factors = self.deferred[*at][1..].iter().zip(&objective[1..]);
            factors.filter(|(own, wanted)| own.signum() != -wanted.signum()).count()
        };
        (0..self.deferred.len()).filter(|at| violates(&best, &self.deferred[*at])).min_by_key(mismatches)
    }

    /// Rewrites the deferred inequalities without `column`. An `equality` that is positive there does so
    /// exactly. Without one, only the bounds on single variables that follow in one step are kept.
    pub(super) fn deferred_without(&self, column: usize, equality: Option<&Row>) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for row in &self.deferred {
            if row[column] == 0 {
                rows.push(row.clone());
            } else if let Some(equality) = equality {
                rows.extend(cancel(row, row[column], equality, equality[column]));
            } else {
                let others = self.constraints.rays.iter().chain(&self.deferred);
                for other in others.filter(|other| other[column].signum() == -row[column].signum()) {
                    let sum: Option<Row> = cancel(row, -row[column].abs(), other, other[column].abs());
                    rows.extend(sum.filter(|sum| term_count(sum) == 1));
                }
            }
        }
        rows
    }

    /// Given the hull of the double descriptions of `a` and `b`, all on the same variables, defers what
    /// also holds in both thanks to their deferred inequalities.
    pub(super) fn defer_shared(&mut self, a: &Self, b: &Self, work: &mut u64) {
        self.deferred.clear();
        if a.deferred.is_empty() && b.deferred.is_empty() {
            return;
        }
        *work += a.weight() + b.weight();
        for (own, other) in [(a, b), (b, a)] {
            for row in &own.deferred {
                if other.plainly_satisfies(row) {
                    self.defer(row.clone());
                }
            }
            // A near face can follow from a far one only where the shape reaches that far.
            let reaches_far: bool = other.vertices().flatten().any(|entry| entry.abs() >= FAR);
            for row in own.constraints.half_spaces() {
                if (reaches_far || is_far(&row))
                    && !self.plainly_satisfies(&row)
                    && other.satisfies(&row, work)
                {
                    self.defer(row);
                }
            }
        }
        for column in 1..=self.vars.len() {
            let upward: Row = unit(self.vars.len() + 1, column);
            for direction in [opposite(&upward), upward] {
                self.defer_shared_bound(&direction, a, b, work);
            }
        }
    }

    fn defer_shared_bound(&mut self, direction: &Row, a: &Self, b: &Self, work: &mut u64) {
        let waiting = |shape: &Self| shape.parallel(direction).map(|at| shape.deferred[at][0]);
        let objective: Row = opposite(direction);
        if waiting(a).is_some() && waiting(a) == waiting(b) || self.maximum(&objective).is_some() {
            return;
        }
        let Some(for_a) = a.bounded_toward(&objective, work).support(direction) else { return };
        let Some(for_b) = b.bounded_toward(&objective, work).support(direction) else { return };
        if let Some(looser) = looser(for_a, for_b) {
            self.defer(looser);
        }
    }
}

/// The weaker of two inequalities whose coefficients are multiples of each other.
fn looser(a: Row, b: Row) -> Option<Row> {
    let scale = |row: &Row| row[1..].iter().map(|factor| factor.abs()).max();
    let excess: i128 = dot(&[a[0], b[0]], &[scale(&b)?, -scale(&a)?])?;
    Some(if excess > 0 { a } else { b })
}
