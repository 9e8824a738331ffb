//! Calls of built-in and user functions.

use super::exprs::{STAND_IN, wider};
use super::scope::Variable;
use super::typos::{MAX_CANDIDATES, did_you_mean};
use super::{Checked, Checker, describe};
use crate::program::*;
use crate::syntax::tree::{self, ExprKind as Written, Id, Name, Param};

/// Each name, with how a call of it looks.
const BUILT_INS: [(&str, &str); 7] = [
    ("nondet", "nondet()"),
    ("rand", "rand(lo, hi)"),
    ("abs", "abs(e)"),
    ("min", "min(a, b)"),
    ("max", "max(a, b)"),
    ("floor", "floor(e)"),
    ("len", "len(a)"),
];

impl Checker<'_> {
    pub(super) fn used_call(&mut self, call: Id<tree::Expr>) -> Checked<ExprId> {
        let call = self.dropped_call(call)?;
        if let Expr { span, kind: ExprKind::Call(function, _), .. } = self.program[call]
            && self.program[function].result.is_none()
        {
            let (tree, name) = (self.tree, self.definition(function).name);
            self.errors.add(|| {
                Diagnostic::error(format!("{} returns no value", quote(tree.spelling(name.id))))
                    .with_label(span, "a number is needed here")
                    .with_secondary(tree.name_span(name), "defined without `-> int` or `-> real`")
            });
        }
        Ok(call)
    }

    /// `print(...)` is a statement of its own, unless the program defines a function of that name.
    pub(super) fn call_statement(&mut self, call: Id<tree::Expr>) -> Checked<StmtKind> {
        let tree::Expr { span, kind } = self.tree.exprs[call];
        if let Written::Call(name, arguments) = kind
            && self.tree.spelling(name) == "print"
            && !self.functions.contains_key(&name)
        {
            let mut values: Vec<ExprId> = Vec::with_capacity(arguments.len());
            for &argument in &self.tree.arguments[arguments] {
                values.push(self.nested(span, |this| this.number(argument))?);
            }
            return Ok(StmtKind::Print(values));
        }
        Ok(StmtKind::Evaluate(self.dropped_call(call)?))
    }

    fn dropped_call(&mut self, call: Id<tree::Expr>) -> Checked<ExprId> {
        let tree::Expr { span, kind: Written::Call(id, arguments) } = self.tree.exprs[call] else {
            return self.number(call);
        };
        let (name, arguments) = (Name { id, at: span.start }, &self.tree.arguments[arguments]);
        // A user's function hides a built-in of the same name.
        let (ty, kind) = self.nested(span, |this| match this.functions.get(&id) {
            Some(&function) => this.user_call(span, function, arguments),
            None => this.built_in_call(span, name, arguments),
        })?;
        let is_impure: bool =
            matches!(kind, ExprKind::Call(..)) || matches!(self.tree.spelling(id), "nondet" | "rand");
        if is_impure && self.open_quantifiers > 0 {
            self.error(span, "the body of a `forall` cannot call a function or make a choice", None);
        }
        Ok(self.add_expr(span, ty, kind))
    }

    fn user_call(
        &mut self,
        span: Span,
        function: FunctionId,
        written: &[Id<tree::Expr>],
    ) -> Checked<(Type, ExprKind)> {
        let (tree, definition) = (self.tree, self.definition(function));
        let params = &tree.params[definition.params];
        if params.len() != written.len() {
            self.errors.add(|| {
                let (name, wanted) =
                    (quote(tree.spelling(definition.name.id)), count(params.len(), "argument"));
                Diagnostic::error(format!("{name} takes {wanted}, but is given {}", written.len()))
                    .with_label(span, "")
                    .with_secondary(tree.name_span(definition.name), "defined here")
            });
            return self.faulty_call(written);
        }
        let mut arguments = Vec::with_capacity(params.len());
        for (&param, &argument) in params.iter().zip(written) {
            arguments.push(self.argument(param, argument)?);
        }
        Ok((definition.result.unwrap_or(Type::Int), ExprKind::Call(function, arguments)))
    }

    fn argument(&mut self, param: Param, argument: Id<tree::Expr>) -> Checked<Argument> {
        if !param.is_array {
            return Ok(Argument::Value(self.value(argument, param.ty, "the parameter is an `int`")?));
        }
        let Some(array) = self.array_argument(argument)? else { return Ok(Argument::Array(SymbolId(0))) };
        // The callee both reads and writes the elements, so neither type converts to the other.
        if array.ty != param.ty {
            let tree = self.tree;
            self.errors.add(|| {
                let (wanted, found) = (describe(param.ty, true), describe(array.ty, true));
                Diagnostic::error(format!("expected {wanted}, found {found}"))
                    .with_label(tree.exprs[argument].span, "")
                    .with_secondary(tree.name_span(param.name), "the parameter is declared here")
            });
        }
        Ok(Argument::Array(array.symbol))
    }

    /// `None` once the argument is reported as no array.
    fn array_argument(&mut self, argument: Id<tree::Expr>) -> Checked<Option<Variable>> {
        if let Some(name) = self.bare_name(argument) {
            return Ok(Some(self.array(name)).filter(|variable| variable.is_array));
        }
        let span = self.tree.exprs[argument].span;
        self.errors.add(|| Diagnostic::error("expected the name of an array").with_label(span, ""));
        self.faulty_call(&[argument])?;
        Ok(None)
    }

    fn bare_name(&self, mut expr: Id<tree::Expr>) -> Option<Name> {
        loop {
            let tree::Expr { span, kind } = self.tree.exprs[expr];
            match kind {
                Written::Parentheses(inner) => expr = inner,
                Written::Read(tree::Place { name, indices }) if indices.len() == 0 => {
                    return Some(Name { id: name, at: span.start });
                }
                _ => return None,
            }
        }
    }

    fn built_in_call(
        &mut self,
        span: Span,
        name: Name,
        arguments: &[Id<tree::Expr>],
    ) -> Checked<(Type, ExprKind)> {
        Ok(match (self.tree.spelling(name.id), arguments) {
            ("nondet", []) => (Type::Int, ExprKind::Nondet),
            ("rand", &[low, high]) => {
                let mut bound = |bound| self.value(bound, Type::Int, "`rand` takes integers");
                (Type::Int, ExprKind::Rand(bound(low)?, bound(high)?))
            }
            ("abs", &[operand]) => {
                let operand = self.number(operand)?;
                (self.program[operand].ty, ExprKind::Abs(operand))
            }
            (which @ ("min" | "max"), &[left, right]) => {
                let (left, right) = (self.number(left)?, self.number(right)?);
                let kind =
                    if which == "min" { ExprKind::Min(left, right) } else { ExprKind::Max(left, right) };
                (wider(self.program[left].ty, self.program[right].ty), kind)
            }
            ("floor", &[operand]) => (Type::Int, ExprKind::Floor(self.number(operand)?)),
            ("len", &[array]) => {
                self.array_argument(array)?.map_or(STAND_IN, |array| (Type::Int, ExprKind::Len(array.symbol)))
            }
            _ => {
                self.no_such_function(span, name, arguments.len());
                self.faulty_call(arguments)?
            }
        })
    }

    fn no_such_function(&mut self, span: Span, name: Name, given: usize) {
        let (tree, spelling) = (self.tree, self.tree.spelling(name.id));
        self.errors.add(|| {
            if let Some((_, usage)) = BUILT_INS.iter().find(|(name, _)| *name == spelling) {
                return Diagnostic::error(format!("`{spelling}` cannot take {}", count(given, "argument")))
                    .with_label(span, format!("it is called as `{usage}`"));
            }
            let defined = tree.functions.iter().take(MAX_CANDIDATES).map(|it| tree.spelling(it.name.id));
            let near = did_you_mean(spelling, defined.chain(BUILT_INS.map(|(name, _)| name)));
            Diagnostic::error(format!("there is no function {}", quote(spelling)))
                .with_label(tree.name_span(name), "")
                .with_help(our_spelling(spelling).or(near.as_deref()))
        });
    }

    /// Looks for errors inside arguments that could have been meant as anything.
    fn faulty_call(&mut self, arguments: &[Id<tree::Expr>]) -> Checked<(Type, ExprKind)> {
        for &argument in arguments {
            if self.bare_name(argument).is_none() {
                self.condition(argument)?;
            }
        }
        Ok(STAND_IN)
    }
}

/// Advice for functions that other languages and verifiers have.
fn our_spelling(function: &str) -> Option<&'static str> {
    Some(match function {
        "not" => "write `!(...)` for `not`",
        "length" | "size" | "sizeof" => "the length of an array is `len(a)`",
        "print" | "printf" | "println" | "write" => "values are shown by the statement `print(x, y);`",
        "print_all" | "halt" => "`print_all;` and `halt;` take no parentheses",
        "exit" | "abort" => "`halt;` ends the program",
        _ if function.contains("nondet") || matches!(function, "random" | "unknown" | "input" | "read") => {
            "`nondet()` is any integer, and `rand(lo, hi)` any in a range"
        }
        _ if function.ends_with("assert") => "write `assert c;`",
        _ if function.ends_with("assume") => "write `assume c;`",
        _ => return None,
    })
}
