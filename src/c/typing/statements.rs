//! Statements. `switch`, `break` and `continue` become `goto`.

use std::mem;

use lang_c::ast::{self, Statement};
use lang_c::span::Node;

use super::Typing;
use super::expressions::with_last_value;
use super::operands::Written;
use super::operators::{cast, comparison, connective};
use super::scope::{Cases, NamedLabel};
use crate::c::refusal::{Outcome, invalid, refused};
use crate::c::text::HintKind;
use crate::c::tree::{Block, Expr, ExprKind, LabelId, Loop, PlaceKind, Stmt, StmtKind};
use crate::c::types::{Integer, Type};
use crate::program::{Comparison, Span, quote};

/// What the three kinds of loop have written.
struct Header<'u> {
    init: Block,
    cond: Option<&'u Written>,
    step: Option<&'u Written>,
    tests_first: bool,
}

/// Gives a point to what was added to the block from `first` on, which is one statement of the user's.
fn mark_written(block: &mut Block, first: usize, span: Span) {
    for stmt in &mut block[first..] {
        if !matches!(stmt.kind, StmtKind::Declare(_) | StmtKind::Measure(..) | StmtKind::Evaluate(_)) {
            break;
        }
        stmt.span = span;
    }
    if let Some(stmt) = block.get_mut(first) {
        stmt.is_written = true;
    }
}

impl<'u> Typing<'u> {
    pub(super) fn items(&mut self, items: &'u [Node<ast::BlockItem>], block: &mut Block) -> Outcome<()> {
        for item in items {
            match &item.node {
                ast::BlockItem::Statement(stmt) => self.statement(stmt, block)?,
                ast::BlockItem::StaticAssert(assertion) => self.static_assertion(assertion)?,
                ast::BlockItem::Declaration(declaration) => {
                    self.assertions_before(declaration.span, block)?;
                    let first: usize = block.len();
                    self.declaration(declaration, block)?;
                    mark_written(block, first, self.span(declaration));
                }
            }
        }
        Ok(())
    }

    pub(super) fn statement_expression(&mut self, span: Span, stmt: &'u Node<Statement>) -> Outcome<Expr> {
        let measures: Block = mem::take(&mut self.frame.measures);
        let block: Outcome<Block> = self.block(stmt);
        self.frame.measures = measures;
        Ok(with_last_value(span, block?))
    }

    fn block(&mut self, stmt: &'u Node<Statement>) -> Outcome<Block> {
        let mut block = Block::new();
        self.statement(stmt, &mut block)?;
        Ok(block)
    }

    fn statement(&mut self, mut stmt: &'u Node<Statement>, block: &mut Block) -> Outcome<()> {
        self.assertions_before(stmt.span, block)?;
        while let Statement::Labeled(labelled) = &stmt.node {
            self.label(&labelled.node.label, block)?;
            stmt = &labelled.node.statement;
            self.assertions_before(stmt.span, block)?;
        }
        let span: Span = self.span(stmt);
        let first: usize = block.len();
        self.nested(span, |this| this.unlabelled(span, stmt, block))?;
        if !matches!(stmt.node, Statement::Compound(_)) {
            mark_written(block, first, span);
        }
        Ok(())
    }

    fn unlabelled(&mut self, span: Span, stmt: &'u Node<Statement>, block: &mut Block) -> Outcome<()> {
        let is_jump = matches!(
            stmt.node,
            Statement::Goto(_) | Statement::Break | Statement::Continue | Statement::Return(_)
        );
        if is_jump && self.frame.is_in_header {
            return Err(refused(span, "a jump in the header of a `for`"));
        }
        match &stmt.node {
            Statement::Labeled(_) | Statement::Expression(None) => {}
            Statement::Compound(items) => self.scoped(span.end, |this| this.items(items, block))?,
            Statement::Expression(Some(expr)) => block.push(Stmt::evaluate(self.value(expr)?)),
            Statement::If(Node { node: written, .. }) => {
                let cond: Expr = self.condition(&written.condition)?;
                let then: Block = self.block(&written.then_statement)?;
                let otherwise: Block = match &written.else_statement {
                    Some(otherwise) => self.block(otherwise)?,
                    None => Block::new(),
                };
                block.push(Stmt::made_up(span, StmtKind::If(Box::new(cond), then, otherwise)));
            }
            Statement::Switch(written) => self.switch(span, &written.node, block)?,
            Statement::While(Node { node: written, .. }) => {
                let header = Header {
                    init: Block::new(),
                    cond: Some(&written.expression),
                    step: None,
                    tests_first: true,
                };
                block.push(self.repeat(stmt, header, &written.statement)?);
            }
            Statement::DoWhile(Node { node: written, .. }) => {
                let header = Header {
                    init: Block::new(),
                    cond: Some(&written.expression),
                    step: None,
                    tests_first: false,
                };
                block.push(self.repeat(stmt, header, &written.statement)?);
            }
            Statement::For(written) => {
                block.push(self.scoped(span.end, |this| this.for_loop(stmt, &written.node))?)
            }
            Statement::Goto(name) => {
                let label: LabelId = self.named_label(name).label;
                block.push(self.goto(span, label));
            }
            Statement::Break => match self.frame.break_label {
                Some(label) => block.push(self.goto(span, label)),
                None => return Err(invalid(span, "`break` is outside any loop or `switch`")),
            },
            Statement::Continue => match self.frame.continue_label {
                Some(label) => block.push(self.goto(span, label)),
                None => return Err(invalid(span, "`continue` is outside any loop")),
            },
            Statement::Return(value) => self.give_back(span, value.as_deref(), block)?,
            Statement::Asm(_) => return Err(refused(span, "assembly")),
        }
        Ok(())
    }

    fn for_loop(&mut self, stmt: &'u Node<Statement>, written: &'u ast::ForStatement) -> Outcome<Stmt> {
        let mut init = Block::new();
        let was_in_header: bool = mem::replace(&mut self.frame.is_in_header, true);
        match &written.initializer.node {
            ast::ForInitializer::Empty => {}
            ast::ForInitializer::Expression(expr) => init.push(Stmt::evaluate(self.value(expr)?)),
            ast::ForInitializer::StaticAssert(assertion) => self.static_assertion(assertion)?,
            ast::ForInitializer::Declaration(declaration) => self.declaration(declaration, &mut init)?,
        }
        self.frame.is_in_header = was_in_header;
        let header = Header {
            init,
            cond: written.condition.as_deref(),
            step: written.step.as_deref(),
            tests_first: true,
        };
        self.repeat(stmt, header, &written.statement)
    }

    fn repeat(
        &mut self,
        stmt: &'u Node<Statement>,
        header: Header<'u>,
        body: &'u Node<Statement>,
    ) -> Outcome<Stmt> {
        let span: Span = self.span(stmt);
        let invariants: Vec<Expr> = self.hints(stmt.span, HintKind::Invariant)?;
        let cond: Expr = match header.cond {
            Some(cond) => self.condition(cond)?,
            None => Expr::constant(span, Integer::INT, 1),
        };
        let was_in_header: bool = mem::replace(&mut self.frame.is_in_header, true);
        let step: Option<Expr> = header.step.map(|step| self.value(step)).transpose()?;
        self.frame.is_in_header = was_in_header;
        let (after, again) = (self.add_label(), self.add_label());
        let outer_break: Option<LabelId> = self.frame.break_label.replace(after);
        let outer_continue: Option<LabelId> = self.frame.continue_label.replace(again);
        let body: Block = self.block(body)?;
        self.frame.break_label = outer_break;
        self.frame.continue_label = outer_continue;
        let Header { init, tests_first, .. } = header;
        let repeated = Loop { init, invariants, cond, tests_first, step, body, after, again };
        Ok(Stmt::made_up(span, StmtKind::Loop(Box::new(repeated))))
    }

    fn switch(&mut self, span: Span, written: &'u ast::SwitchStatement, block: &mut Block) -> Outcome<()> {
        let mut value: Expr = self.integer(&written.expression)?;
        let integer: Integer = value.ty.integer().map_or(Integer::INT, Integer::promoted);
        let is_variable = matches!(&value.kind, ExprKind::Read(place)
            if matches!(place.kind, PlaceKind::Variable(_)) && !place.ty.is_volatile);
        if !is_variable {
            value = self.saved(value, block);
        }
        let after: LabelId = self.add_label();
        let outer_break: Option<LabelId> = self.frame.break_label.replace(after);
        self.frame.switches.push(Cases::default());
        let mut body: Block = self.block(&written.statement)?;
        let cases: Cases = self.frame.switches.pop().unwrap_or_default();
        self.frame.break_label = outer_break;

        // Cases that share a label share one test.
        for group in cases.ranges.chunk_by(|left, right| left.2 == right.2) {
            let test = |relation: Comparison, bound: i128| {
                let bound: Expr = cast(Expr::constant(span, Integer::Mathematical, bound), integer);
                comparison(span, relation, value.clone(), bound)
            };
            let tests = group.iter().map(|&(low, high, _)| match low == high {
                true => test(Comparison::Eq, low),
                false => connective(span, true, test(Comparison::Ge, low), test(Comparison::Le, high)),
            });
            if let Some(any) = tests.reduce(|left, right| connective(span, false, left, right)) {
                let jump: Block = vec![self.goto(span, group[0].2)];
                block.push(Stmt::made_up(span, StmtKind::If(Box::new(any), jump, Block::new())));
            }
        }
        block.push(self.goto(span, cases.default.unwrap_or(after)));
        block.append(&mut body);
        block.push(Stmt::made_up(span, StmtKind::Label { label: after, is_named: false }));
        Ok(())
    }

    fn named_label(&mut self, name: &'u Node<ast::Identifier>) -> &mut NamedLabel {
        let fresh = NamedLabel { label: self.add_label(), first_mention: self.span(name), is_defined: false };
        self.frame.named_labels.entry(&name.node.name).or_insert(fresh)
    }

    fn label(&mut self, written: &'u Node<ast::Label>, block: &mut Block) -> Outcome<()> {
        let span: Span = self.span(written);
        let range: Option<(i128, i128)> = match &written.node {
            ast::Label::Identifier(name) => {
                let named: &mut NamedLabel = self.named_label(name);
                let label: LabelId = named.label;
                if mem::replace(&mut named.is_defined, true) {
                    return Err(invalid(
                        span,
                        format!("the label {} is defined twice", quote(&name.node.name)),
                    ));
                }
                self.tree.routines[self.frame.routine.0].labels[label.0] = self.frame.visible;
                block.push(Stmt::made_up(span, StmtKind::Label { label, is_named: true }));
                return Ok(());
            }
            ast::Label::Case(value) => self.constant(value).map(|value| Some((value, value)))?,
            ast::Label::CaseRange(range) => {
                Some((self.constant(&range.node.low)?, self.constant(&range.node.high)?))
            }
            ast::Label::Default => None,
        };
        let latest: Option<LabelId> =
            self.frame.switches.last().and_then(|cases| Some(cases.ranges.last()?.2));
        let label: LabelId = match block.last() {
            Some(&Stmt { kind: StmtKind::Label { label, .. }, .. }) if Some(label) == latest => label,
            _ => {
                let label: LabelId = self.add_label();
                block.push(Stmt::made_up(span, StmtKind::Label { label, is_named: false }));
                label
            }
        };
        match (self.frame.switches.last_mut(), range) {
            (Some(cases), Some((low, high))) => {
                if !cases.lowest.insert(low) {
                    return Err(invalid(span, "an earlier case has this value"));
                }
                cases.ranges.push((low, high, label));
            }
            (Some(cases), None) => cases.default = Some(label),
            (None, _) => return Err(invalid(span, "this label is outside any `switch`")),
        }
        Ok(())
    }

    fn give_back(&mut self, span: Span, value: Option<&'u Written>, block: &mut Block) -> Outcome<()> {
        let mut returned: Option<Box<Expr>> = None;
        if let Some(written) = value {
            let ty: Type = self.frame.result.clone();
            let value: Expr = self.value(written)?;
            let value: Expr = self.convert(value, &ty)?;
            match self.frame.result_slot {
                Some(slot) => block.push(Stmt::evaluate(self.variable(span, slot).assign(value))),
                None if ty.is_void() => block.push(Stmt::evaluate(value)),
                None => returned = Some(Box::new(value)),
            }
        }
        block.push(match self.frame.exit {
            Some(exit) => self.goto(span, exit),
            None => Stmt::made_up(span, StmtKind::Return(returned)),
        });
        Ok(())
    }
}
