//! Functions, their contracts and their returns.

use super::scope::Variable;
use super::{Checked, Checker};
use crate::program::*;
use crate::syntax::tree::{self, Hint, Id};

/// In a function with an `ensures`, a `return` stores its value and leaves the block around the body.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    label: Label,
    result: Option<Variable>,
}

impl Checker<'_> {
    pub(super) fn name_functions(&mut self) {
        let tree = self.tree;
        for function in &tree.functions {
            let name = tree.spelling(function.name.id);
            let id = self.add_function(
                Some(name),
                function.span,
                tree.params[function.params].len(),
                function.result,
            );
            let first = *self.functions.entry(function.name.id).or_insert(id);
            if first != id {
                let first = tree.name_span(self.definition(first).name);
                self.errors.add(|| {
                    Diagnostic::error(format!("the function {} is defined twice", quote(name)))
                        .with_label(tree.name_span(function.name), "")
                        .with_secondary(first, "first defined here")
                });
            }
        }
    }

    pub(super) fn function_body(&mut self, function: &tree::Function) -> Checked<()> {
        for &param in &self.tree.params[function.params] {
            self.declare_param(param);
        }
        self.declare_between(function.span.start, function.span.end);
        let contract: &[Hint] = &self.tree.hints[function.contract];
        let mut opening = Block::new();
        let mut ensures: Vec<Hint> = Vec::new();
        for &hint in contract {
            if hint.role == CheckRole::Requires {
                opening.push(self.hint(hint)?);
            } else {
                ensures.push(hint);
            }
        }
        let body: Block = if ensures.is_empty() {
            self.block(function.body)?
        } else {
            self.ensured_body(function, &ensures)?
        };
        self.finish_function(opening, body);
        Ok(())
    }

    pub(super) fn finish_function(&mut self, mut opening: Block, mut body: Block) {
        opening.extend(self.clear_row_counts());
        body.splice(..0, opening);
        let symbols: Vec<Symbol> = self.close_scope();
        let function: &mut Function = &mut self.program.functions[self.function.index()];
        function.symbols = symbols;
        function.body = body;
    }

    /// The assertion that an `invariant`, `requires` or `ensures` stands for.
    pub(super) fn hint(&mut self, Hint { role, at, cond }: Hint) -> Checked<StmtId> {
        let span = Span { start: at, end: self.tree.exprs[cond].span.end };
        let cond: CondId = self.condition(cond)?;
        let check: CheckId = self.add_check(CheckKind::Assert, span);
        self.program.checks[check.index()].role = role;
        Ok(self.add_stmt(span, StmtKind::Assert(cond, check)))
    }

    /// Saves the parameters that the body changes, runs the body, checks `ensures` and returns.
    fn ensured_body(&mut self, function: &tree::Function, ensures: &[Hint]) -> Checked<Block> {
        let last: Id<tree::Expr> = ensures[ensures.len() - 1].cond;
        let span = Span { start: ensures[0].at, end: self.tree.exprs[last].span.end };
        let result: Option<Variable> = function.result.map(|ty| {
            self.scope.add(Symbol { scope: Some(span), ..Symbol::new("result".to_owned(), ty, false) })
        });
        let label: Label = self.add_label();
        self.ending = Some(Ending { label, result });
        let body: Block = self.block(function.body)?;
        self.ending = None;

        let mut block: Block = self.save_parameters(function, span);
        block.push(self.add_stmt(function.span, StmtKind::Labelled(label, body)));
        if let (Some(name), Some(result)) = (self.tree.result, result) {
            self.scope.bind(name, result);
        }
        for &hint in ensures {
            block.push(self.hint(hint)?);
        }
        self.scope.unbind_all();
        if let Some(result) = result {
            let value: ExprId = self.add_expr(span, result.ty, ExprKind::Read(Place::Scalar(result.symbol)));
            block.push(self.add_stmt(span, StmtKind::Return(Some(value))));
        }
        Ok(block)
    }

    /// Copies the changed parameters that the text at `span` names, and binds their names to the copies.
    fn save_parameters(&mut self, function: &tree::Function, span: Span) -> Block {
        let mut copies = Block::new();
        for param in &self.tree.params[function.params] {
            let spelling: &str = self.tree.spelling(param.name.id);
            if !self.scope.is_rebound(param.name) || !self.tree.mentions(span, spelling) {
                continue;
            }
            if param.is_array {
                let complaint = "is declared anew, so `ensures` cannot speak of the caller's array";
                self.misuse(param.name, complaint, Some("give the new array another name"));
                continue;
            }
            let read = ExprKind::Read(Place::Scalar(self.scope.variable(param.name).symbol));
            let value: Option<ExprId> = Some(self.add_expr(span, param.ty, read));
            let copy: Variable = self.scope.add_hidden(format!("{spelling} on entry"), param.ty);
            copies.push(
                self.add_stmt(
                    span,
                    StmtKind::Declare(vec![Declarator::Scalar { symbol: copy.symbol, value }]),
                ),
            );
            self.scope.bind(param.name.id, copy);
        }
        copies
    }

    pub(super) fn return_statement(
        &mut self,
        span: Span,
        value: Option<Id<tree::Expr>>,
    ) -> Checked<StmtKind> {
        let value: Option<ExprId> = value.map(|value| self.returned(value)).transpose()?;
        let Some(Ending { label, result }) = self.ending else { return Ok(StmtKind::Return(value)) };
        let (Some(value), Some(result)) = (value, result) else { return Ok(StmtKind::Leave(label)) };
        let store = StmtKind::Assign { place: Place::Scalar(result.symbol), operator: None, value };
        let block: Block = vec![self.add_stmt(span, store), self.add_stmt(span, StmtKind::Leave(label))];
        Ok(StmtKind::Labelled(self.add_label(), block))
    }

    fn returned(&mut self, value: Id<tree::Expr>) -> Checked<ExprId> {
        let result: Option<Type> = self.program[self.function].result;
        if result.is_none() {
            let (message, help) = match self.function {
                FunctionId::TOP_LEVEL => ("the top level returns no value", "`return;` ends the program"),
                _ => ("this function has no result type", "add `-> int` or `-> real` after its parameters"),
            };
            self.error(self.tree.exprs[value].span, message, Some(help));
        }
        self.value(value, result.unwrap_or(Type::Real), "the function returns an `int`")
    }
}
