//! Conditions and checks. Each comparison is a fork in the graph, so the size stays linear.

use super::Lowering;
use super::ranges::Need;
use crate::cfg::builder::Frontier;
use crate::cfg::{Action, Role};
use crate::linear::{Constraint, Linear, Relation, Var};
use crate::number::Interval;
use crate::program::{CheckId, Comparison, Cond, CondId, ExprId, ExprKind, Operator, SymbolId};

/// No action for a constraint that is missing or always holds.
fn assuming(constraint: Option<Constraint>, role: Role) -> Vec<Action> {
    match constraint {
        Some(constraint) if constraint.truth() != Some(true) => vec![Action::Assume(constraint, role)],
        _ => Vec::new(),
    }
}

impl Lowering<'_> {
    /// Goes on where the condition holds, and returns the edges on which it does not.
    pub(super) fn cond(&mut self, id: CondId, role: Role) -> Frontier {
        match self.program[id] {
            Cond::Constant(holds) => self.fork(Some(Constraint::constant(holds)), role),
            Cond::Either => self.fork(None, role),
            Cond::Compare(comparison, left, right) => self.compare(comparison, left, right, role),
            Cond::Not(inner) => {
                let if_false: Frontier = self.cond(inner, role);
                std::mem::replace(&mut self.graph.frontier, if_false)
            }
            Cond::All(ref parts) => parts.iter().flat_map(|part| self.cond(*part, role)).collect(),
            Cond::Any(ref parts) => {
                let mut if_true = Frontier::new();
                for part in parts {
                    let if_false: Frontier = self.cond(*part, role);
                    if_true.append(&mut std::mem::replace(&mut self.graph.frontier, if_false));
                }
                std::mem::replace(&mut self.graph.frontier, if_true)
            }
            Cond::ForAll { index, from, to, body } => self.for_all(index, from, to, body, role),
        }
    }

    pub(super) fn assume(&mut self, id: CondId) {
        if let Cond::All(parts) = &self.program[id] {
            for part in parts {
                self.assume(*part);
            }
        } else {
            self.cond(id, Role::Filter(id));
        }
    }

    fn compare(&mut self, comparison: Comparison, left: ExprId, right: ExprId, role: Role) -> Frontier {
        match (&self.program[left].kind, &self.program[right].kind) {
            (&ExprKind::Select(cond, a, b), ExprKind::Literal(_)) => {
                return self.compare_arms(cond, comparison, [(a, right), (b, right)], role);
            }
            (ExprKind::Literal(_), &ExprKind::Select(cond, a, b)) => {
                return self.compare_arms(cond, comparison, [(left, a), (left, b)], role);
            }
            _ => {}
        }
        let mark: usize = self.temporaries.len();
        let (left, right) = self.values(left, right);
        let difference = self.binary(Operator::Subtract, left, right);
        let mut if_false: Frontier = if difference.spread == Interval::ALL {
            self.fork(None, role)
        } else {
            let difference: Linear = self.settle(difference);
            self.test(comparison.constraint(&difference), role)
        };
        self.release_also_on(mark, &mut if_false);
        if_false
    }

    /// Compares each arm of `cond ? a : b` by itself. No join then comes between the choice and the
    /// comparison, so a condition that C has turned into a number and back loses nothing.
    fn compare_arms(
        &mut self,
        cond: CondId,
        comparison: Comparison,
        arms: [(ExprId, ExprId); 2],
        role: Role,
    ) -> Frontier {
        let second: Frontier = self.cond(cond, role);
        let first: Frontier = std::mem::take(&mut self.graph.frontier);
        let (mut if_true, mut if_false) = (Frontier::new(), Frontier::new());
        for (edges, (left, right)) in [first, second].into_iter().zip(arms) {
            self.graph.frontier = edges;
            if let (ExprKind::Literal(a), ExprKind::Literal(b)) =
                (&self.program[left].kind, &self.program[right].kind)
            {
                if comparison.constraint(&(a - b).into()).truth() == Some(false) {
                    if_false.append(&mut self.graph.frontier);
                }
            } else {
                if_false.append(&mut self.compare(comparison, left, right, role));
            }
            if_true.append(&mut self.graph.frontier);
        }
        self.graph.frontier = if_true;
        if_false
    }

    /// The condition is false when the body is false at some index, so one arbitrary index stands for
    /// all of them. Where it is true, nothing is learnt.
    fn for_all(&mut self, index: SymbolId, from: ExprId, to: ExprId, body: CondId, role: Role) -> Frontier {
        let mark: usize = self.temporaries.len();
        let (from, to) = self.forms(from, to);
        let if_true: Frontier = self.fork(None, role);
        let var: Var = self.layout[index].var;
        self.graph.emit(Action::Forget(var));
        self.forget_indexed(index);
        for bound in [var.at_least(from), var.below(to)] {
            self.graph.emit(Action::Assume(bound, Role::Defines(var)));
        }
        self.graph.frontier = self.cond(body, role);
        self.graph.emit(Action::Forget(var));
        self.forget_indexed(index);
        // The edges of a condition may be dropped, so what was evaluated must not wait on them.
        self.graph.here();
        let mut if_false: Frontier = std::mem::replace(&mut self.graph.frontier, if_true);
        self.release_also_on(mark, &mut if_false);
        if_false
    }

    /// Like [`Self::release`], on `edges` as well.
    fn release_also_on(&mut self, mark: usize, edges: &mut Frontier) {
        for (_, actions) in edges {
            actions.extend(self.temporaries[mark..].iter().copied().map(Action::Forget));
        }
        self.release(mark);
    }

    /// Like [`Self::cond`]. Without a constraint, control goes either way.
    pub(super) fn fork(&mut self, constraint: Option<Constraint>, role: Role) -> Frontier {
        let if_false: Vec<Action> = assuming(constraint.as_ref().and_then(Constraint::negation), role);
        self.graph.fork(assuming(constraint, role), if_false)
    }

    /// Like [`Self::fork`], for a test of the program's own values, which may be machine integers.
    fn test(&mut self, guard: Constraint, role: Role) -> Frontier {
        if self.ranges.need == Need::Nothing {
            return self.fork(Some(guard), role);
        }
        if guard.form().terms().len() > 1 {
            self.ranges.nearby.extend(guard.form().vars());
        }
        let mut sides: [Vec<Action>; 2] = Default::default();
        for (actions, side) in sides.iter_mut().zip([Some(guard.clone()), guard.negation()]) {
            let Some(side) = side.map(|side| self.sharpened(side)) else { continue };
            let mut ends: Vec<Action> = self.ends_for(&side);
            // A disequality only trims a bound that is known already.
            if *side.relation() == Relation::NotEqual {
                for fact in ends.drain(..) {
                    self.graph.emit(fact);
                }
            }
            *actions = assuming(Some(side), role);
            actions.append(&mut ends);
        }
        let [if_true, if_false] = sides;
        self.graph.fork(if_true, if_false)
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
                let if_false: Frontier = self.fork(Some(constraint), Role::Branch);
                then(self);
                let mut after_then: Frontier = std::mem::replace(&mut self.graph.frontier, if_false);
                otherwise(self);
                self.graph.frontier.append(&mut after_then);
            }
        }
    }

    /// `if constraint { then }`
    pub(super) fn when(&mut self, constraint: Constraint, then: impl FnOnce(&mut Self)) {
        self.choose(constraint, then, |_| {});
    }

    /// A check that passes when all of `constraints` hold. Without one, they are known to hold.
    pub(super) fn require(
        &mut self,
        check: Option<CheckId>,
        constraints: impl IntoIterator<Item = Constraint>,
    ) {
        let Some(check) = check else {
            for constraint in constraints {
                if constraint.truth() != Some(true) {
                    self.graph.emit(Action::Assume(constraint, Role::Range));
                }
            }
            return;
        };
        let mut failing = Frontier::new();
        for constraint in constraints {
            failing.append(&mut self.test(constraint, Role::Check(check)));
        }
        self.conclude(check, failing);
    }

    pub(super) fn conclude(&mut self, check: CheckId, failing: Frontier) {
        self.graph.fail(failing, &Action::Fail(check));
        self.graph.emit(Action::Pass(check));
    }
}
