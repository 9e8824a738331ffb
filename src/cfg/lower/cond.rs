//! Conditions and checks. Each comparison is a fork in the graph, so the size stays linear.

use super::Lowering;
use crate::cfg::builder::Frontier;
use crate::cfg::{Action, Role};
use crate::linear::Constraint;
use crate::number::Interval;
use crate::program::{CheckId, Comparison, Cond, CondId, ExprId, Operator};

impl Lowering<'_> {
    /// Goes on where the condition holds, and returns the edges on which it does not.
    pub(super) fn cond(&mut self, id: CondId, role: Role) -> Frontier {
        match &self.program[id] {
            Cond::Constant(holds) => self.fork(Some(Constraint::constant(*holds)), role),
            Cond::Either => self.fork(None, role),
            Cond::Compare(comparison, left, right) => self.compare(*comparison, *left, *right, role),
            Cond::Not(inner) => {
                let if_false = self.cond(*inner, role);
                std::mem::replace(&mut self.graph.frontier, if_false)
            }
            Cond::All(parts) => parts.iter().flat_map(|part| self.cond(*part, role)).collect(),
            Cond::Any(parts) => {
                let mut if_true = Frontier::new();
                for part in parts {
                    let if_false = self.cond(*part, role);
                    if_true.append(&mut std::mem::replace(&mut self.graph.frontier, if_false));
                }
                std::mem::replace(&mut self.graph.frontier, if_true)
            }
            _ => todo!(),
        }
    }

    pub(super) fn assume(&mut self, id: CondId) {
        match &self.program[id] {
            Cond::All(parts) => parts.iter().for_each(|part| self.assume(*part)),
            _ => drop(self.cond(id, Role::Filter(id))),
        }
    }

    fn compare(&mut self, comparison: Comparison, left: ExprId, right: ExprId, role: Role) -> Frontier {
        let mark = self.temporaries.len();
        let (left, right) = (self.value(left), self.value(right));
        let difference = self.binary(Operator::Subtract, left, right);
        let constraint = (difference.spread != Interval::ALL).then(|| {
            let difference = self.settle(difference);
            match comparison {
                Comparison::Eq => difference.equals(0),
                Comparison::Ne => difference.differs_from(0),
                Comparison::Lt => difference.below(0),
                Comparison::Le => difference.at_most(0),
                Comparison::Gt => difference.above(0),
                Comparison::Ge => difference.at_least(0),
            }
        });
        let mut if_false = self.fork(constraint, role);
        if_false[0].1.extend(self.temporaries[mark..].iter().copied().map(Action::Forget));
        self.release(mark);
        if_false
    }

    /// Like [`Self::cond`]. Without a constraint, control goes either way.
    pub(super) fn fork(&mut self, constraint: Option<Constraint>, role: Role) -> Frontier {
        let node = self.graph.here();
        let assume = |constraint: Option<Constraint>| {
            let needed = constraint.filter(|constraint| constraint.truth() != Some(true));
            needed.map_or_else(Vec::new, |constraint| vec![Action::Assume(constraint, role)])
        };
        let if_false = assume(constraint.as_ref().and_then(Constraint::negation));
        self.graph.frontier[0].1 = assume(constraint);
        vec![(node, if_false)]
    }

    /// `if constraint { then } else { otherwise }`
    pub(super) fn choose(
        &mut self,
        constraint: Constraint,
        then: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) {
        match constraint.truth() {
            Some(true) => then(self),
            Some(false) => otherwise(self),
            None => {
                let if_false = self.fork(Some(constraint), Role::Branch);
                then(self);
                let mut after_then = std::mem::replace(&mut self.graph.frontier, if_false);
                otherwise(self);
                self.graph.frontier.append(&mut after_then);
            }
        }
    }

    /// `if constraint { then }`
    pub(super) fn when(&mut self, constraint: Constraint, then: impl FnOnce(&mut Self)) {
        self.choose(constraint, then, |_| {});
    }

    /// A check that passes when all of `constraints` hold.
    pub(super) fn require(&mut self, check: CheckId, constraints: impl IntoIterator<Item = Constraint>) {
        let failing =
            constraints.into_iter().flat_map(|constraint| self.fork(Some(constraint), Role::Check(check)));
        let failing = failing.collect();
        self.conclude(check, failing);
    }

    pub(super) fn conclude(&mut self, check: CheckId, failing: Frontier) {
        self.graph.fail(failing, &Action::Fail(check));
        self.graph.emit(Action::Pass(check));
    }
}
