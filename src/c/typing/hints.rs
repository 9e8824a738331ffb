//! ACSL comments, which become checks over mathematical integers.

use std::mem;

use lang_c::ast::Expression;
use lang_c::span::{Node, Span as TreeSpan};

use super::Typing;
use super::declarators::parameter_names;
use super::operands::Written;
use super::operators::arithmetic;
use super::scope::{Meaning, Name};
use crate::c::refusal::{Outcome, invalid};
use crate::c::text::{Hint, HintKind};
use crate::c::tree::{Block, Content, Duration, Expr, ExprKind, Operator, Place, PlaceKind, Stmt};
use crate::c::types::{Integer, ObjectId};
use crate::c::walk::Piece;
use crate::program::{CheckRole, Diagnostic, Rejection, Span, quote};

impl<'u> Typing<'u> {
    /// The checks of one kind that are written before the node at `anchor`. One that is not understood
    /// is left out with a warning, which is safe because a hint is never trusted.
    pub(super) fn hints(&mut self, anchor: TreeSpan, kind: HintKind) -> Outcome<Vec<Expr>> {
        let role: CheckRole = match kind {
            HintKind::Invariant => CheckRole::Invariant,
            HintKind::Assert => CheckRole::Plain,
            HintKind::Requires => CheckRole::Requires,
            HintKind::Ensures => CheckRole::Ensures,
        };
        let mut checks: Vec<Expr> = Vec::new();
        let hints: &'u [Hint] = self.unit.hints_before(anchor);
        for hint in hints.iter().filter(|hint| hint.kind == kind) {
            self.frame.is_in_hint = true;
            let cond: Outcome<Expr> = self.condition(&hint.condition);
            self.frame.is_in_hint = false;
            match cond {
                Ok(cond) => checks.push(Expr::void(hint.span, ExprKind::Hint(Box::new(cond), role))),
                Err(Rejection::Invalid(errors)) if self.ignored_hints.insert(hint.span.start) => {
                    let reason: &str = errors.first().map_or("", Diagnostic::message);
                    self.warnings.add(|| {
                        Diagnostic::warning("this ACSL clause is ignored").with_label(hint.span, reason)
                    });
                }
                Err(Rejection::Invalid(_)) => {}
                Err(limit) => return Err(limit),
            }
        }
        Ok(checks)
    }

    pub(super) fn assertions_before(&mut self, anchor: TreeSpan, block: &mut Block) -> Outcome<()> {
        block.extend(self.hints(anchor, HintKind::Assert)?.into_iter().map(Stmt::evaluate));
        Ok(())
    }

    pub(super) fn has_contract(&self, function: &str, kind: HintKind) -> bool {
        let mut hints =
            self.functions[function].declarations.iter().flat_map(|it| self.unit.hints_before(it.0));
        hints.any(|hint| hint.kind == kind)
    }

    /// The clauses before any declaration of the function, whose own parameter names stand for `variables`.
    pub(super) fn contract(
        &mut self,
        function: &str,
        kind: HintKind,
        variables: &[ObjectId],
    ) -> Outcome<Vec<Expr>> {
        let mut checks: Vec<Expr> = Vec::new();
        for (anchor, parameters) in self.functions[function].declarations.clone() {
            checks.append(&mut self.scoped(0, |this| {
                for (name, &variable) in parameter_names(parameters).into_iter().zip(variables) {
                    if let Some(name) = name {
                        this.bind(Name::Ordinary(&name.node.name), Meaning::Object(variable));
                    }
                }
                this.hints(anchor, kind)
            })?);
        }
        Ok(checks)
    }

    /// In `ensures` a parameter means its value on entry. Each that the body may change gets a copy.
    pub(super) fn values_on_entry(&mut self, span: Span, body: &Block) -> Vec<ObjectId> {
        let mut variables: Vec<ObjectId> = self.frame.parameters.clone();
        for variable in &mut variables {
            let mut may_change: bool = self.tree[*variable].ty.is_struct();
            for stmt in body {
                Piece::Stmt(stmt).walk(false, &mut |piece, _| {
                    if let Piece::Expr(Expr {
                        kind: ExprKind::Assign { place, .. } | ExprKind::Address(place),
                        ..
                    }) = piece
                    {
                        may_change |= matches!(place.kind, PlaceKind::Variable(it) if it == *variable);
                    }
                });
            }
            if may_change
                && let PlaceKind::Variable(copy) = self.on_entry(self.variable(span, *variable).read()).kind
            {
                self.frame.parameters.push(copy);
                *variable = copy;
            }
        }
        variables
    }

    fn on_entry(&mut self, value: Expr) -> Place {
        let mut block: Block = mem::take(&mut self.frame.on_entry);
        let saved: Place = self.temporary(value, &mut block);
        self.frame.on_entry = block;
        saved
    }

    /// One of ACSL's own functions, whose names start with a backslash.
    pub(super) fn logic_call(&mut self, span: Span, name: &str, arguments: &'u [Written]) -> Outcome<Expr> {
        match (name, arguments) {
            ("\\abs", [operand]) => Ok(Expr::new(
                span,
                Integer::Mathematical,
                ExprKind::Absolute(Box::new(self.integer(operand)?)),
            )),
            ("\\min" | "\\max", [left, right]) => {
                let (left, right) = (self.integer(left)?, self.integer(right)?);
                Ok(arithmetic(span, if name == "\\min" { Operator::Min } else { Operator::Max }, left, right))
            }
            ("\\old", [operand]) => self.old(span, operand),
            ("\\forall", [Node { node: Expression::Identifier(index), .. }, from, to, body]) => {
                let (from, to) = (self.integer(from)?, self.integer(to)?);
                let variable: ObjectId =
                    self.add_object(None, Integer::Mathematical.into(), Duration::Automatic);
                let body: Expr = self.scoped(0, |this| {
                    this.bind(Name::Ordinary(&index.node.name), Meaning::Object(variable));
                    this.condition(body)
                })?;
                Ok(Expr::new(span, Integer::INT, ExprKind::ForAll(variable, Box::new([from, to, body]))))
            }
            _ => Err(invalid(span, format!("{} cannot be called here", quote(name)))),
        }
    }

    fn old(&mut self, span: Span, operand: &'u Written) -> Outcome<Expr> {
        let value: Expr = self.value(operand)?;
        let mut is_known: bool = true;
        Piece::Expr(&value).walk(false, &mut |piece, _| {
            if let Piece::Place(&Place { kind: PlaceKind::Variable(object), .. }) = piece {
                is_known &=
                    self.tree[object].duration == Duration::Static || self.frame.parameters.contains(&object);
            }
        });
        if !is_known {
            return Err(invalid(span, "`\\old` can speak only of parameters and globals"));
        }
        Ok(self.on_entry(value).read())
    }

    /// Makes every `return` lead to one place, where the `ensures` clauses can be checked.
    pub(super) fn prepare_exit(&mut self, span: Span, body: &mut Block) {
        self.frame.exit = Some(self.add_label());
        if self.frame.result.integer().is_some() {
            let result: ObjectId = self.add_object(None, self.frame.result.clone(), Duration::Automatic);
            body.push(Stmt::declare(span, result, Content::Arbitrary));
            self.frame.result_slot = Some(result);
        }
    }
}
