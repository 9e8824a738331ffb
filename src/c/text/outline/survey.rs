//! One walk over the tree, which resolves names and lists the assignments and calls of each function.

use std::collections::BTreeMap;
use std::mem;
use std::ops::Range;

use lang_c::ast::{
    BinaryOperator, CallExpression, Declaration, Declarator, Expression, FunctionDefinition, Label,
    LabeledStatement, MemberOperator, Statement, StorageClassSpecifier, UnaryOperator,
};
use lang_c::span::Span as TreeSpan;
use lang_c::visit::{self, Visit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::declarator::{Shape, Type, has_storage, name_of, parameters, takes_only_numbers, type_of};
use super::path::{Argument, Path, Step, VariableId};
use crate::c::text::Unit;
use crate::program::{Source, Span};

pub(super) struct Variable<'tree> {
    pub(super) name: &'tree str,
    pub(super) ty: Type,
    pub(super) storage: Storage,
    is_defined: bool,
    is_used: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Global,
    /// A `static` variable of a function.
    Static,
    Parameter(usize),
    Local,
}

pub(super) enum Event<'tree> {
    /// `None` if the place has no path.
    Write(Option<Path<'tree>>),
    Call(&'tree str, Vec<Argument<'tree>>),
}

pub(super) struct LoopSite {
    pub(super) offset: u32,
    pub(super) events: Range<usize>,
    /// The variables that are declared in its body have this id or a later one.
    pub(super) first_inner: VariableId,
    /// The globals whose names mean something else at the loop.
    pub(super) hidden_globals: FxHashSet<VariableId>,
}

pub(super) struct Body<'tree> {
    pub(super) statement: &'tree Statement,
    pub(super) parameters: Vec<&'tree str>,
    /// The globals that are declared after the function have this id or a later one.
    pub(super) first_variable: VariableId,
    pub(super) events: Vec<Event<'tree>>,
    pub(super) loops: Vec<LoopSite>,
    pub(super) looping_goto: Option<Span>,
}

#[derive(Default)]
pub(super) struct KnownFunction<'tree> {
    pub(super) offset: Option<u32>,
    pub(super) result: Option<String>,
    /// The name of the first parameter in its first declaration.
    pub(super) parameter: Option<&'tree str>,
    /// Whether its declaration shows that no parameter is a pointer.
    pub(super) takes_only_numbers: bool,
    pub(super) is_called: bool,
    pub(super) body: Option<Body<'tree>>,
}

pub(super) struct Survey<'tree> {
    pub(super) functions: BTreeMap<&'tree str, KnownFunction<'tree>>,
    pub(super) variables: Vec<Variable<'tree>>,
    unit: &'tree Unit,
    source: &'tree Source,
    /// The file's scope comes first. The names of types are among the variables.
    scopes: Vec<FxHashMap<&'tree str, VariableId>>,
    /// The function being walked.
    body: Option<Body<'tree>>,
    labels: FxHashSet<&'tree str>,
}

impl<'tree> Survey<'tree> {
    pub(super) fn of(unit: &'tree Unit, source: &'tree Source) -> Self {
        let mut survey: Self = Self {
            functions: BTreeMap::new(),
            variables: Vec::new(),
            unit,
            source,
            scopes: vec![FxHashMap::default()],
            body: None,
            labels: FxHashSet::default(),
        };
        survey.visit_translation_unit(&unit.tree);
        survey
    }

    pub(super) fn missing_variables(&self) -> Vec<(String, String)> {
        let missing =
            self.variables.iter().filter(|it| it.is_used && !it.is_defined && it.ty.shape == Shape::Plain);
        missing.filter_map(|it| Some((it.name.to_owned(), it.ty.keywords.clone()?))).collect()
    }

    fn look_up(&self, name: &str) -> Option<VariableId> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name).copied())
    }

    fn type_named(&self, name: &str) -> Option<Type> {
        Some(self.variables[self.look_up(name)?].ty.clone())
    }

    fn declare(&mut self, name: &'tree str, ty: Type, storage: Storage, is_defined: bool) {
        let earlier: Option<VariableId> =
            if storage == Storage::Global { self.scopes[0].get(name).copied() } else { None };
        let id: VariableId = earlier.unwrap_or(self.variables.len());
        if earlier.is_none() {
            self.variables.push(Variable { name, ty, storage, is_defined, is_used: false });
        }
        self.variables[id].is_defined |= is_defined;
        self.scopes.last_mut().expect("the file's scope stays").insert(name, id);
    }

    /// Where a comment before the node can go, if the user's own text of it has `word`.
    fn offset(&self, node: TreeSpan, word: &str) -> Option<u32> {
        let span: Span = self.unit.span(node);
        (!self.unit.is_in_header(node) && self.source.text()[span.range()].contains(word))
            .then_some(span.start)
    }

    fn record(&mut self, event: Event<'tree>) {
        if let Some(body) = &mut self.body {
            body.events.push(event);
        }
    }

    fn path(&self, place: &'tree Expression) -> Option<Path<'tree>> {
        let (mut path, step): (Path<'tree>, Step<'tree>) = match place {
            Expression::Identifier(name) => {
                return Some(Path { root: self.look_up(&name.node.name)?, steps: Vec::new() });
            }
            Expression::Member(member) => {
                let base: &Expression = &member.node.expression.node;
                let is_direct: bool = member.node.operator.node == MemberOperator::Direct;
                let path: Path<'tree> =
                    if is_direct { self.path(base)? } else { self.argument(base).target()? };
                (path, Step::Field(&member.node.identifier.node.name))
            }
            Expression::BinaryOperator(index) if index.node.operator.node == BinaryOperator::Index => {
                return self.argument(&index.node.lhs.node).elements();
            }
            Expression::UnaryOperator(star) if star.node.operator.node == UnaryOperator::Indirection => {
                return self.argument(&star.node.operand.node).target();
            }
            _ => return None,
        };
        path.steps.push(step);
        Some(path)
    }

    fn argument(&self, value: &'tree Expression) -> Argument<'tree> {
        match value {
            Expression::Constant(_) | Expression::StringLiteral(_) | Expression::SizeOfTy(_) => {
                Argument::Literal
            }
            Expression::Cast(cast) => self.argument(&cast.node.expression.node),
            Expression::UnaryOperator(address) if address.node.operator.node == UnaryOperator::Address => {
                self.path(&address.node.operand.node).map_or(Argument::Unknown, Argument::Address)
            }
            Expression::BinaryOperator(sum)
                if matches!(sum.node.operator.node, BinaryOperator::Plus | BinaryOperator::Minus) =>
            {
                match self.argument(&sum.node.lhs.node) {
                    Argument::Value { path, .. } if self.may_be_pointer(&path) => {
                        Argument::Value { path, is_moved: true }
                    }
                    _ => Argument::Unknown,
                }
            }
            _ => self.path(value).map_or(Argument::Unknown, |path| Argument::Value { path, is_moved: false }),
        }
    }

    fn may_be_pointer(&self, path: &Path<'_>) -> bool {
        !path.steps.is_empty() || self.variables[path.root].ty.shape != Shape::Plain
    }

    /// Walks a loop from the end of its first part on, which is what its annotations speak of.
    fn visit_loop(&mut self, keyword: &str, span: TreeSpan, walk: impl FnOnce(&mut Self)) {
        let first_inner: VariableId = self.variables.len();
        let first_event: usize = self.body.as_ref().map_or(0, |body| body.events.len());
        let local_names = self.scopes[1..].iter().flat_map(|scope| scope.iter());
        let hidden =
            local_names.filter_map(|(name, id)| self.scopes[0].get(name).filter(|global| *global != id));
        let hidden_globals: FxHashSet<VariableId> = hidden.copied().collect();
        walk(self);
        let is_written = |offset: &u32| {
            let after: Option<&str> = self.source.text()[*offset as usize..].strip_prefix(keyword);
            after.is_some_and(|after| !after.starts_with(|next: char| next.is_alphanumeric() || next == '_'))
        };
        if let Some(offset) = self.offset(span, keyword).filter(is_written)
            && let Some(body) = &mut self.body
        {
            body.loops.push(LoopSite {
                offset,
                events: first_event..body.events.len(),
                first_inner,
                hidden_globals,
            });
        }
    }
}

impl<'tree> Visit<'tree> for Survey<'tree> {
    fn visit_declaration(&mut self, declaration: &'tree Declaration, span: &'tree TreeSpan) {
        let has = |class: StorageClassSpecifier| has_storage(&declaration.specifiers, &class);
        for item in &declaration.declarators {
            let Some(name) = name_of(&item.node.declarator.node) else { continue };
            let ty: Type =
                type_of(&declaration.specifiers, &item.node.declarator.node, |it| self.type_named(it));
            if ty.shape == Shape::Function && !has(StorageClassSpecifier::Typedef) {
                let has_room: bool = self.body.is_none() && declaration.declarators.len() == 1;
                let offset: Option<u32> = if has_room { self.offset(*span, name) } else { None };
                let declarator: &Declarator = &item.node.declarator.node;
                let function: KnownFunction<'tree> = KnownFunction {
                    offset,
                    result: ty.keywords,
                    parameter: parameters(declarator).first().copied().filter(|name| !name.is_empty()),
                    takes_only_numbers: takes_only_numbers(declarator, &|it| self.type_named(it)),
                    ..KnownFunction::default()
                };
                self.functions.entry(name).or_insert(function);
                continue;
            }
            let is_extern: bool = has(StorageClassSpecifier::Extern);
            let storage: Storage = match self.body {
                Some(_) if has(StorageClassSpecifier::Static) => Storage::Static,
                Some(_) if !is_extern => Storage::Local,
                _ => Storage::Global,
            };
            self.declare(name, ty, storage, !is_extern || item.node.initializer.is_some());
            self.visit_init_declarator(&item.node, &item.span);
        }
    }

    fn visit_function_definition(&mut self, function: &'tree FunctionDefinition, span: &'tree TreeSpan) {
        let Some(name) = name_of(&function.declarator.node) else { return };
        let ty: Type = type_of(&function.specifiers, &function.declarator.node, |it| self.type_named(it));
        let body: Body<'tree> = Body {
            statement: &function.statement.node,
            parameters: parameters(&function.declarator.node),
            first_variable: self.variables.len(),
            events: Vec::new(),
            loops: Vec::new(),
            looping_goto: None,
        };
        self.scopes.push(FxHashMap::default());
        for (position, parameter) in body.parameters.iter().enumerate() {
            // Taking a number for a pointer can only make the list of what is assigned unknown.
            let ty: Type = Type { shape: Shape::Pointer, keywords: None };
            self.declare(parameter, ty, Storage::Parameter(position), true);
        }
        self.body = Some(body);
        self.labels.clear();
        self.visit_statement(&function.statement.node, &function.statement.span);
        self.scopes.pop();
        let (offset, body) = (self.offset(*span, name), mem::take(&mut self.body));
        let known: &mut KnownFunction<'tree> = self.functions.entry(name).or_default();
        *known = KnownFunction { offset, result: ty.keywords, body, ..mem::take(known) };
    }

    fn visit_statement(&mut self, statement: &'tree Statement, span: &'tree TreeSpan) {
        self.scopes.push(FxHashMap::default());
        match statement {
            Statement::While(_) => {
                self.visit_loop("while", *span, |it| visit::visit_statement(it, statement, span))
            }
            Statement::DoWhile(_) => {
                self.visit_loop("do", *span, |it| visit::visit_statement(it, statement, span))
            }
            Statement::For(parts) => {
                self.visit_for_initializer(&parts.node.initializer.node, &parts.node.initializer.span);
                self.visit_loop("for", *span, |survey| {
                    for part in parts.node.condition.iter().chain(&parts.node.step) {
                        survey.visit_expression(&part.node, &part.span);
                    }
                    survey.visit_statement(&parts.node.statement.node, &parts.node.statement.span);
                });
            }
            Statement::Goto(label) if self.labels.contains(label.node.name.as_str()) => {
                if let Some(body) = &mut self.body {
                    body.looping_goto.get_or_insert(self.unit.span(*span));
                }
            }
            _ => visit::visit_statement(self, statement, span),
        }
        self.scopes.pop();
    }

    fn visit_labeled_statement(&mut self, labelled: &'tree LabeledStatement, span: &'tree TreeSpan) {
        if let Label::Identifier(label) = &labelled.label.node {
            self.labels.insert(&label.node.name);
        }
        visit::visit_labeled_statement(self, labelled, span);
    }

    fn visit_expression(&mut self, expression: &'tree Expression, span: &'tree TreeSpan) {
        match expression {
            Expression::Identifier(name) => {
                if let Some(id) = self.look_up(&name.node.name) {
                    self.variables[id].is_used = true;
                }
            }
            Expression::UnaryOperator(it) if is_increment(&it.node.operator.node) => {
                self.record(Event::Write(self.path(&it.node.operand.node)));
            }
            Expression::BinaryOperator(it) if is_assignment(&it.node.operator.node) => {
                self.record(Event::Write(self.path(&it.node.lhs.node)));
            }
            _ => {}
        }
        visit::visit_expression(self, expression, span);
    }

    fn visit_call_expression(&mut self, call: &'tree CallExpression, span: &'tree TreeSpan) {
        match &call.callee.node {
            Expression::Identifier(callee) if self.look_up(&callee.node.name).is_none() => {
                let undeclared = KnownFunction { result: Some("int".to_owned()), ..Default::default() };
                self.functions.entry(&callee.node.name).or_insert(undeclared).is_called = true;
                let arguments = call.arguments.iter().map(|argument| self.argument(&argument.node));
                self.record(Event::Call(&callee.node.name, arguments.collect()));
            }
            _ => self.record(Event::Write(None)),
        }
        visit::visit_call_expression(self, call, span);
    }
}

fn is_increment(operator: &UnaryOperator) -> bool {
    use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
    matches!(operator, PostIncrement | PostDecrement | PreIncrement | PreDecrement)
}

fn is_assignment(operator: &BinaryOperator) -> bool {
    use BinaryOperator as Operator;
    matches!(
        operator,
        Operator::Assign
            | Operator::AssignMultiply
            | Operator::AssignDivide
            | Operator::AssignModulo
            | Operator::AssignPlus
            | Operator::AssignMinus
            | Operator::AssignShiftLeft
            | Operator::AssignShiftRight
            | Operator::AssignBitwiseAnd
            | Operator::AssignBitwiseXor
            | Operator::AssignBitwiseOr
    )
}
