//! Resolves names and checks types, turning a [`Tree`] into a [`Program`].
//!
//! After an error the walk goes on with a stand-in for the faulty part, so that one run finds every
//! error. Stand-ins are `int`s, which fit everywhere and so cause no further errors.

mod arrays;
mod calls;
mod conds;
mod exprs;
mod functions;
mod loops;
mod scope;
mod stmts;
mod typos;

use rustc_hash::FxHashMap;

use self::functions::Ending;
use self::scope::{Global, Scope};
use super::lexer::{Lexemes, Token};
use super::tree::{self, NameId, Tree};
use crate::limits::MAX_NESTING;
use crate::number::Number;
use crate::program::*;

/// Only a limit stops the walk.
type Checked<T> = Result<T, Exceeded>;

struct Checker<'a> {
    tree: &'a Tree<'a>,
    program: Program,
    errors: Capped,
    warnings: Capped,
    functions: FxHashMap<NameId, FunctionId>,
    function: FunctionId,
    scope: Scope,
    globals: FxHashMap<NameId, Global>,
    depth: usize,
    /// For each loop around the current statement, the label that `continue` leaves, if it is a `do`.
    open_loops: Vec<Option<Label>>,
    /// Where `return` goes in a function that has an `ensures`.
    ending: Option<Ending>,
    /// How many `forall` conditions have the current expression in their body.
    open_quantifiers: usize,
    labels: u32,
}

pub(super) fn check(tree: &Tree<'_>) -> Result<Parsed, Rejection> {
    let mut checker = Checker {
        tree,
        program: Program::default(),
        errors: Capped::default(),
        warnings: Capped::default(),
        functions: FxHashMap::default(),
        function: FunctionId::TOP_LEVEL,
        scope: Scope::new(tree),
        depth: 0,
        globals: FxHashMap::default(),
        open_loops: Vec::new(),
        ending: None,
        open_quantifiers: 0,
        labels: 0,
    };
    checker.whole_program()?;
    if !checker.errors.is_empty() {
        return Err(Rejection::Invalid(checker.errors.finish("more error")));
    }
    checker.warn_of_double_signs();
    share_globals(&mut checker.program);
    Ok(Parsed { program: checker.program, warnings: checker.warnings.finish("more warning") })
}

impl<'a> Checker<'a> {
    fn whole_program(&mut self) -> Checked<()> {
        let tree = self.tree;
        let end = tree.text.len() as u32;
        self.program.stmts.reserve(tree.stmts.all().len());
        self.program.points.reserve(tree.stmts.all().len() + 1);
        self.program.exprs.reserve(tree.exprs.all().len());
        self.add_function(None, Span { start: 0, end }, 0, None);
        self.name_functions();

        let mut from = 0;
        for function in &tree.functions {
            self.declare_between(from, function.span.start);
            from = function.span.end;
        }
        self.declare_between(from, end);
        self.publish_globals();

        // Functions are checked where they stand, so that points come out in source order.
        let mut body = Block::new();
        let mut local_scope = None;
        let mut top_level = tree.top_level.as_slice();
        for (function, id) in tree.functions.iter().zip((1..).map(FunctionId)) {
            let before = top_level.partition_point(|&stmt| tree.stmts[stmt].span.start < function.span.start);
            self.statements(&top_level[..before], &mut body)?;
            top_level = &top_level[before..];

            let local_scope = local_scope.get_or_insert_with(|| Scope::new(tree));
            std::mem::swap(&mut self.scope, local_scope);
            self.function = id;
            self.function_body(function)?;
            self.function = FunctionId::TOP_LEVEL;
            std::mem::swap(&mut self.scope, local_scope);
        }
        self.statements(top_level, &mut body)?;
        self.finish_function(Block::new(), body);
        self.add_point(PointKind::Exit, None, end);
        Ok(())
    }

    /// Not for the top level, which has none.
    fn definition(&self, function: FunctionId) -> &'a tree::Function {
        &self.tree.functions[function.index() - 1]
    }

    /// `y = ++x;` and `y = x++ + 1;` are valid, but do not mean what they do in C.
    fn warn_of_double_signs(&mut self) {
        let text = self.tree.text;
        for &signs in &self.tree.double_signs {
            let next = Lexemes::new(text, signs.end).without_comments().next().map(|next| next.token);
            let follows_operand = text[..signs.start as usize]
                .ends_with(|last: char| last.is_alphanumeric() || matches!(last, '_' | ']' | ')'));
            let looks_like_step = match next {
                Some(Token::Name) => !follows_operand,
                Some(Token::Plus | Token::Minus) => follows_operand,
                _ => false,
            };
            if looks_like_step {
                self.warnings.add(|| {
                    Diagnostic::warning(format!(
                        "inside an expression, {} is two signs",
                        quote(&text[signs.range()])
                    ))
                    .with_label(signs, "this changes no variable")
                    .with_help(Some("`i++;` and `i--;` are statements of their own"))
                });
            }
        }
    }

    /// Runs `walk` one level further down the tree, from the node at `span`.
    fn nested<T>(&mut self, span: Span, walk: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth == MAX_NESTING {
            return Err(Exceeded::Nesting(span));
        }
        self.depth += 1;
        let result = walk(self);
        self.depth -= 1;
        result
    }

    fn add_function(
        &mut self,
        name: Option<&str>,
        span: Span,
        arity: usize,
        result: Option<Type>,
    ) -> FunctionId {
        let name = name.map(str::to_owned);
        let function = Function { name, span, arity, result, ..Function::default() };
        FunctionId(push(&mut self.program.functions, function))
    }

    fn add_point(&mut self, kind: PointKind, stmt: Option<StmtId>, offset: u32) -> PointId {
        PointId(push(
            &mut self.program.points,
            PointSite { kind, function: self.function, stmt, offset, is_hidden: false },
        ))
    }

    fn add_check(&mut self, kind: CheckKind, span: Span) -> CheckId {
        CheckId(push(
            &mut self.program.checks,
            CheckSite { kind, role: CheckRole::Plain, function: self.function, span },
        ))
    }

    /// A statement that has no point.
    fn add_stmt(&mut self, span: Span, kind: StmtKind) -> StmtId {
        StmtId(push(&mut self.program.stmts, Stmt { span, point: None, kind }))
    }

    fn add_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels)
    }

    fn add_integer(&mut self, span: Span, value: impl Into<Number>) -> ExprId {
        self.add_expr(span, Type::Int, ExprKind::Literal(value.into()))
    }

    fn error(&mut self, span: Span, message: &str, help: Option<&str>) {
        self.errors.add(|| Diagnostic::error(message).with_label(span, "").with_help(help));
    }

    fn add_expr(&mut self, span: Span, ty: Type, kind: ExprKind) -> ExprId {
        ExprId(push(&mut self.program.exprs, Expr { span, ty, kind }))
    }

    fn add_cond(&mut self, cond: Cond) -> CondId {
        CondId(push(&mut self.program.conds, cond))
    }
}

fn push<T>(table: &mut Vec<T>, item: T) -> u32 {
    table.push(item);
    table.len() as u32 - 1
}

fn describe(ty: Type, is_array: bool) -> &'static str {
    match (ty, is_array) {
        (Type::Int, false) => "an `int`",
        (Type::Real, false) => "a `real`",
        (Type::Int, true) => "an array of `int`",
        (Type::Real, true) => "an array of `real`",
    }
}
