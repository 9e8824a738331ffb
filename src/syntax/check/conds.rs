//! Conditions.

use super::{Checked, Checker};
use crate::program::*;
use crate::syntax::tree::{self, Connective, ExprKind as Written, ForAll, Id};

impl Checker<'_> {
    pub(super) fn condition(&mut self, expr: Id<tree::Expr>) -> Checked<CondId> {
        let tree::Expr { span, kind } = self.tree.exprs[expr];
        let cond = match kind {
            Written::Truth(truth) => Cond::Constant(truth),
            Written::Either => Cond::Either,
            Written::Parentheses(inner) => return self.nested(span, |this| this.condition(inner)),
            Written::Not(inner) => Cond::Not(self.nested(span, |this| this.condition(inner))?),
            Written::Compare(comparison, left, right) => {
                let (left, right) = self.operands(span, left, right)?;
                Cond::Compare(comparison, left, right)
            }
            Written::Logic(connective, ..) => self.nested(span, |this| this.chain(connective, expr))?,
            Written::ForAll(for_all) => {
                self.nested(span, |this| this.for_all(this.tree.for_alls[for_all]))?
            }
            Written::Select(cond, then, otherwise) => {
                let cond: CondId = self.nested(span, |this| this.condition(cond))?;
                let then: ExprId = self.nested(span, |this| this.indicator(then))?;
                let otherwise: ExprId = self.nested(span, |this| this.indicator(otherwise))?;
                let chosen: ExprId = self.add_expr(span, Type::Int, ExprKind::Select(cond, then, otherwise));
                Cond::Compare(Comparison::Ne, chosen, self.add_integer(span, 0))
            }
            _ => Cond::Compare(Comparison::Ne, self.number(expr)?, self.add_integer(span, 0)),
        };
        Ok(self.add_cond(cond))
    }

    /// 1 where the condition holds, and otherwise 0.
    fn indicator(&mut self, expr: Id<tree::Expr>) -> Checked<ExprId> {
        let span: Span = self.tree.exprs[expr].span;
        let kind =
            ExprKind::Select(self.condition(expr)?, self.add_integer(span, 1), self.add_integer(span, 0));
        Ok(self.add_expr(span, Type::Int, kind))
    }

    fn for_all(&mut self, written: ForAll) -> Checked<Cond> {
        let from: ExprId = self.value(written.from, Type::Int, "`forall` ranges over integers")?;
        let to: ExprId = self.value(written.to, Type::Int, "`forall` ranges over integers")?;
        let index = self.scope.add_hidden(self.tree.spelling(written.index.id).to_owned(), Type::Int);
        self.scope.bind(written.index.id, index);
        self.open_quantifiers += 1;
        let body: CondId = self.condition(written.body)?;
        self.open_quantifiers -= 1;
        self.scope.unbind_last();
        Ok(Cond::ForAll { index: index.symbol, from, to, body })
    }

    /// Walks along the chain in a loop, so that its length is not a depth.
    fn chain(&mut self, connective: Connective, mut first: Id<tree::Expr>) -> Checked<Cond> {
        let mut rest = Vec::new();
        while let Written::Logic(next, left, right) = self.tree.exprs[first].kind
            && next == connective
        {
            rest.push(right);
            first = left;
        }
        let mut parts = Vec::with_capacity(1 + rest.len());
        for part in std::iter::once(first).chain(rest.into_iter().rev()) {
            parts.push(self.condition(part)?);
        }
        Ok(match connective {
            Connective::And => Cond::All(parts),
            Connective::Or => Cond::Any(parts),
        })
    }
}
