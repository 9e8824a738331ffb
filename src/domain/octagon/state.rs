//! An octagon that is not empty: classes of equal variables, and a matrix on their leaders.
//!
//! Every entry of a follower is a shifted entry of its leader, so nothing is lost by storing only the
//! leader's. The invariants are these:
//!
//! - The matrix is weakly closed, and knows nothing of a follower.
//! - No two leaders of one type are tied by an equality, unless they are constants. Constants may or
//!   may not share a class: they have no cells either way.

use std::cmp::Reverse;

use super::block::positions;
use super::classes::Classes;
use super::matrix::{Matrix, lanes_in};
use super::shifted::Shifted;
use crate::domain::octagonal::{Empty, Octagonal};
use crate::linear::{Constraint, Linear, Signed, Var};
use crate::number::{Bound, Interval, Number};

#[derive(Debug, Clone, Default)]
pub(super) struct State {
    pub(super) classes: Classes,
    pub(super) matrix: Matrix,
}

impl Octagonal for State {
    #[inline]
    fn upper(&self, u: Signed) -> Bound {
        if !self.classes.is_member(u.var) {
            return self.matrix.upper(u);
        }
        let Shifted { base, offset } = self.classes.resolve(u);
        self.matrix.upper(base).plus(&offset)
    }

    fn upper_sum(&self, u: Signed, v: Signed) -> Bound {
        if !self.classes.is_member(u.var) && !self.classes.is_member(v.var) {
            return self.matrix.upper_sum(u, v);
        }
        let (u, v) = (self.classes.resolve(u), self.classes.resolve(v));
        let of_leaders = if u.base.var != v.base.var {
            self.matrix.upper_sum(u.base, v.base)
        } else if u.base == v.base {
            self.matrix.upper(u.base).times(&Number::from(2))
        } else {
            Bound::ZERO
        };
        of_leaders.plus(&(u.offset + v.offset))
    }

    fn leader(&self, var: Var) -> Var {
        self.classes.leader(var)
    }

    fn relations(&self, u: Signed) -> Vec<(Signed, Bound)> {
        let Shifted { base, offset } = self.classes.resolve(u);
        let mut relations = self.matrix.relations(base);
        for (_, bound) in &mut relations {
            *bound = bound.plus(&offset);
        }
        relations
    }

    fn assume_upper(&mut self, u: Signed, bound: &Bound) -> Result<(), Empty> {
        let Shifted { base, offset } = self.classes.resolve(u);
        let rounded = self.matrix.assume_upper(base, &bound.plus(&-offset))?;
        self.merge_equals_of(rounded);
        Ok(())
    }

    fn assume_sum(&mut self, u: Signed, v: Signed, bound: &Bound) -> Result<(), Empty> {
        let (u, v) = (self.classes.resolve(u), self.classes.resolve(v));
        let bound = bound.plus(&-(u.offset + v.offset));
        let (u, v) = (u.base, v.base);
        if u == v {
            return self.assume_upper(u, &bound.over(&Number::from(2), u.var.is_integer()));
        }
        debug_assert_ne!(u, -v, "a constant sum has no better bound that leaves it a value");
        // A new equality is a cycle of length zero, which runs through a new or a rounded cell.
        let closes_cycle = bound.cancels(&self.matrix.upper_sum(-u, -v));
        let rounded = self.matrix.assume_sum(u, v, &bound)?;
        if closes_cycle {
            self.merge_equals_of([u.var]);
        }
        self.merge_equals_of(rounded);
        Ok(())
    }

    fn negate(&mut self, var: Var) {
        if self.classes.is_leader(var) {
            self.matrix.negate(var);
        }
        self.classes.update(var, true, &Number::ZERO);
    }

    fn shift(&mut self, var: Var, by: &Interval) {
        match by.single_value() {
            Some(step) if step.is_zero() => return,
            Some(step) => self.classes.update(var, false, step),
            None => self.detach(var),
        }
        if self.classes.is_leader(var) {
            self.matrix.shift(var, by);
        }
    }

    fn forget(&mut self, var: Var) {
        let has_row = self.classes.is_leader(var);
        self.leave_class(var);
        if has_row {
            self.matrix.forget(var);
        }
    }

    fn reset(&mut self, var: Var, range: &Interval) -> Result<(), Empty> {
        self.leave_class(var);
        self.matrix.reset(var, range);
        Ok(())
    }

    fn copy(&mut self, var: Var, source: Signed, offset: &Number) -> Result<(), Empty> {
        if self.matrix.is_constant(self.classes.leader(source.var)) {
            return self.reset(var, &self.range(source, offset));
        }
        self.forget(var);
        self.classes.add(var, &Shifted { base: source, offset: offset.clone() });
        Ok(())
    }
}

impl State {
    /// Takes `var` out of its class, if it has one. A leader first hands a copy of its row to a
    /// follower, and keeps its own.
    fn leave_class(&mut self, var: Var) {
        if !self.classes.is_member(var) {
            return;
        }
        if self.classes.is_leader(var) {
            let heir =
                self.classes.find_member(var, |member| member != var).expect("a class has two members");
            self.matrix.duplicate(&[(heir, self.classes.resolve(heir.positive()))]);
            self.classes.promote(heir);
        }
        self.classes.remove(var);
    }

    /// Gives `var` a row of its own, with its equalities as cells. The caller must then break them.
    fn detach(&mut self, var: Var) {
        if !self.classes.is_leader(var) {
            self.matrix.duplicate(&[(var, self.classes.resolve(var.positive()))]);
        }
        self.leave_class(var);
    }

    /// Restores the invariant on equalities, given a variable of each that the matrix may hold.
    pub(super) fn merge_equals_of(&mut self, vars: impl IntoIterator<Item = Var>) {
        for var in vars {
            let equals = self.equals_of(var);
            if equals.len() > 1 {
                let (integers, reals): (Vec<_>, Vec<_>) =
                    equals.into_iter().partition(|(var, _)| var.is_integer());
                self.merge(&integers);
                self.merge(&reals);
            }
        }
    }

    /// `var` and the leaders that two stored cells tie to it, each with its value in terms of `var`.
    fn equals_of(&self, var: Var) -> Vec<(Var, Shifted)> {
        let mut equals = vec![(var, var.positive().into())];
        let opposite_row = self.matrix.row(-var.positive());
        for (group, lanes) in self.matrix.row(var.positive()) {
            let Some(opposite) = lanes_in(&opposite_row, group) else { continue };
            for lane in positions(lanes.finite()) {
                let sum = lanes.get(lane);
                if let Some(offset) = sum.value()
                    && sum.cancels(&opposite.get(lane ^ 1))
                {
                    let partner = group.signed(lane);
                    let value = Shifted { base: -var.positive(), offset: offset.clone() };
                    equals.push((partner.var, value.negated_if(partner.negated)));
                }
            }
        }
        equals
    }

    /// Makes one class of leaders whose values are given in terms of one variable.
    fn merge(&mut self, equals: &[(Var, Shifted)]) {
        // The largest class stays as it is. Among equals the first variable leads, since later ones
        // tend to change or die sooner.
        let winner = equals.iter().max_by_key(|(var, _)| (self.classes.size(*var), Reverse(*var)));
        let Some((winner, winners_value)) = winner else { return };
        let common = winners_value.solve(winner.positive());
        for (leader, value) in equals.iter().filter(|(leader, _)| leader != winner) {
            self.classes.merge(*leader, &value.substitute(&common));
            self.matrix.forget(*leader);
        }
    }

    /// Enough facts on `var` to rebuild the state after it is forgotten, along with the other
    /// variables that `are_leaving`, given their facts too.
    pub(super) fn facts_to_carry(&self, var: Var, are_leaving: impl Fn(Var) -> bool) -> Vec<Constraint> {
        let equality = |other: Var| var.equals(Linear::from(self.classes.relate(var, other)));
        if !self.classes.is_leader(var) {
            return vec![equality(self.classes.leader(var))];
        }
        if let Some(staying) = self.classes.find_member(var, |member| !are_leaving(member)) {
            return vec![equality(staying)];
        }
        let mut facts = Vec::new();
        for u in var.both_signs() {
            facts.push(Constraint::bounded(u.into(), &self.matrix.upper(u)));
            for (v, bound) in self.matrix.relations(u) {
                facts.push(Constraint::bounded(Linear::from(u) + v, &bound));
            }
        }
        facts
    }

    /// Whether anything is known of `var`.
    pub(super) fn constrains(&self, var: Var) -> bool {
        self.classes.is_member(var) || self.matrix.constrains(var)
    }

    /// The variables of which anything is known, in order.
    pub(super) fn variables(&self) -> Vec<Var> {
        let mut vars = self.matrix.variables_changed_from(&Matrix::default());
        vars.extend(self.classes.changes(&Classes::default()).moved);
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// An equality counts as the two cells that it stands for.
    pub(super) fn stored_cells(&self) -> usize {
        self.matrix.stored_cells() + 2 * self.classes.followers()
    }
}
