//! Makes conditions, and leaves out the parts whose truth is already known.

use super::ranges::decide;
use super::{Builder, Work};
use crate::program::{Comparison, Cond, CondId, ExprId, ExprKind, SymbolId};

impl Builder {
    fn cond(&mut self, cond: Cond, work: Work) -> CondId {
        self.conds.resize(self.program.conds.len(), Work::default());
        self.conds.push(work);
        self.program.conds.push(cond);
        CondId(self.program.conds.len() as u32 - 1)
    }

    pub(in crate::c::lower) fn constant(&mut self, truth: bool) -> CondId {
        self.cond(Cond::Constant(truth), Work::NODE)
    }

    pub(in crate::c::lower) fn compare_with(
        &mut self,
        comparison: Comparison,
        left: ExprId,
        right: i128,
    ) -> CondId {
        let right: ExprId = self.literal(right);
        self.compare(comparison, left, right)
    }

    pub(in crate::c::lower) fn compare(
        &mut self,
        comparison: Comparison,
        left: ExprId,
        right: ExprId,
    ) -> CondId {
        let work: Work = self.work(left).and(self.work(right));
        if work.is_quiet()
            && let Some(truth) = decide(comparison, self.range(left), self.range(right))
        {
            return self.constant(truth);
        }
        if let ExprKind::Select(cond, then, otherwise) = self.program[left].kind
            && [then, otherwise, right].iter().all(|&expr| self.value(expr).is_some())
        {
            match [then, otherwise].map(|expr| decide(comparison, self.range(expr), self.range(right))) {
                [Some(true), Some(false)] => return cond,
                [Some(false), Some(true)] => return self.not(cond),
                _ => {}
            }
        }
        self.cond(Cond::Compare(comparison, left, right), work)
    }

    pub(in crate::c::lower) fn not(&mut self, cond: CondId) -> CondId {
        let negation: Cond = match self.program[cond] {
            Cond::Not(inner) => return inner,
            Cond::Constant(truth) => Cond::Constant(!truth),
            Cond::Compare(comparison, left, right) => Cond::Compare(comparison.opposite(), left, right),
            _ => Cond::Not(cond),
        };
        self.cond(negation, self.conds[cond.index()])
    }

    /// `&&` of the conditions if `is_conjunction`, and `||` otherwise.
    pub(in crate::c::lower) fn connect(&mut self, is_conjunction: bool, mut conds: Vec<CondId>) -> CondId {
        conds.retain(|&cond| self.truth(cond) != Some(is_conjunction));
        if let Some(decisive) = conds.iter().position(|&cond| self.truth(cond).is_some()) {
            conds.truncate(decisive + 1);
            if conds.iter().all(|cond| self.conds[cond.index()].is_quiet()) {
                return conds[decisive];
            }
        }
        let work: Work = conds.iter().fold(Work::NODE, |work, cond| work.and(self.conds[cond.index()]));
        match conds[..] {
            [] => self.constant(is_conjunction),
            [only] => only,
            _ => self.cond(if is_conjunction { Cond::All(conds) } else { Cond::Any(conds) }, work),
        }
    }

    pub(in crate::c::lower) fn for_all(
        &mut self,
        index: SymbolId,
        from: ExprId,
        to: ExprId,
        body: CondId,
    ) -> CondId {
        let work: Work = self.work(from).and(self.work(to)).and(self.conds[body.index()]);
        self.cond(Cond::ForAll { index, from, to, body }, work)
    }
}
