//! Declarations of variables, at file scope and in blocks.

use std::mem;

use lang_c::ast::{self, StorageClassSpecifier as Storage};
use lang_c::span::Node;

use super::Typing;
use super::declarators::Declared;
use super::fold;
use super::scope::{Frame, Meaning, Name};
use super::specifiers::Specifiers;
use crate::c::refusal::{Outcome, invalid, refused};
use crate::c::tree::{Block, Content, Declaration, Duration, Expr, ExprKind, RoutineId, Stmt, StmtKind};
use crate::c::types::{Kind, Length, ObjectId, Type};
use crate::program::{Span, quote};

/// What all the declarations of one global say together.
pub(super) struct Global<'u> {
    name: &'u str,
    span: Span,
    ty: Type,
    initialiser: Option<&'u Node<ast::Initializer>>,
    /// False if every declaration is `extern`.
    is_defined: bool,
    object: Option<ObjectId>,
}

impl<'u> Typing<'u> {
    pub(super) fn file_declaration(&mut self, declaration: &'u Node<ast::Declaration>) -> Outcome<()> {
        self.declaration(declaration, &mut Block::new())
    }

    pub(super) fn declaration(
        &mut self,
        written: &'u Node<ast::Declaration>,
        block: &mut Block,
    ) -> Outcome<()> {
        let specifiers = Specifiers::of_declaration(&written.node.specifiers);
        let base: Type = self.base_type(&specifiers)?;
        for item in &written.node.declarators {
            let declared: Declared<'u> = self.declared(&base, Some(&item.node.declarator))?;
            let Some(name) = declared.name else { continue };
            let repeats_a_global: bool = specifiers.storage == Some(&Storage::Extern)
                && matches!(self.meaning(Name::Ordinary(name)), Some(Meaning::Global(_)));
            if !repeats_a_global {
                self.note_hiding(name, self.rest_of_scope(self.span(item).start));
            }
            if specifiers.storage == Some(&Storage::Typedef) {
                self.bind(Name::Ordinary(name), Meaning::Type(declared.ty));
            } else if let Kind::Function(signature) = declared.ty.kind {
                self.declare_function(name, signature, (written.span, declared.parameters));
            } else if self.is_at_file_scope() || specifiers.storage == Some(&Storage::Extern) {
                self.declare_global(name, declared.ty, item, specifiers.storage != Some(&Storage::Extern))?;
            } else {
                self.declare_local(
                    name,
                    declared.ty,
                    item,
                    specifiers.storage == Some(&Storage::Static),
                    block,
                )?;
            }
            block.append(&mut self.frame.measures);
        }
        Ok(())
    }

    fn declare_global(
        &mut self,
        name: &'u str,
        ty: Type,
        item: &'u Node<ast::InitDeclarator>,
        is_defined: bool,
    ) -> Outcome<()> {
        let span: Span = self.span(item);
        let position: usize = match self.file_scope.get(Name::Ordinary(name)) {
            Some(&Meaning::Global(position)) => position,
            _ => {
                let ty: Type = ty.clone();
                self.globals.push(Global { name, span, ty, initialiser: None, is_defined, object: None });
                self.file_scope.bind(Name::Ordinary(name), Meaning::Global(self.globals.len() - 1));
                self.globals.len() - 1
            }
        };
        self.bind(Name::Ordinary(name), Meaning::Global(position));
        let global: &mut Global<'u> = &mut self.globals[position];
        if let Some(initialiser) = &item.node.initializer
            && global.initialiser.replace(initialiser).is_some()
        {
            return Err(invalid(span, format!("{} is defined twice", quote(name))));
        }
        if matches!(global.ty.kind, Kind::Array(_, Length::Unknown)) {
            global.ty = ty;
        }
        global.is_defined |= is_defined || global.initialiser.is_some();
        Ok(())
    }

    /// The type of a global, for an expression that is not evaluated.
    pub(super) fn global_type(&mut self, position: usize) -> Outcome<Type> {
        let global: &Global<'u> = &self.globals[position];
        if global.initialiser.is_some() && matches!(global.ty.kind, Kind::Array(_, Length::Unknown)) {
            let object: ObjectId = self.global(position)?;
            return Ok(self.tree[object].ty.clone());
        }
        Ok(global.ty.clone())
    }

    /// The object of a global, which is set up when it is first asked for.
    pub(super) fn global(&mut self, position: usize) -> Outcome<ObjectId> {
        let Global { name, span, ref ty, initialiser, is_defined, object } = self.globals[position];
        if let Some(object) = object {
            return Ok(object);
        }
        let ty: Type = ty.clone();
        let user: Frame<'u> = mem::replace(&mut self.frame, Frame::new(RoutineId::START));
        let object: ObjectId = self.add_object(Some(name), ty, Duration::Static);
        self.globals[position].object = Some(object);
        let content: Content = if is_defined { Content::Zero } else { Content::Arbitrary };
        let outcome: Outcome<()> = self.set_up(span, object, content, initialiser);
        self.frame = user;
        outcome.map(|()| object)
    }

    /// Declares an object of static duration. Its initialiser is constant, so GCC computes it.
    fn set_up(
        &mut self,
        span: Span,
        object: ObjectId,
        content: Content,
        initialiser: Option<&'u Node<ast::Initializer>>,
    ) -> Outcome<()> {
        let mut block = Block::new();
        let declaration = Declaration { object, length: None, content };
        self.initialise(span, declaration, initialiser, &mut block)?;
        for stmt in &mut block {
            let value: &mut Expr = match &mut stmt.kind {
                StmtKind::Declare(declaration) => match &mut declaration.content {
                    Content::Value(value) => value,
                    _ => continue,
                },
                StmtKind::Evaluate(expr) => match &mut expr.kind {
                    ExprKind::Assign { value, .. } => value,
                    _ => continue,
                },
                _ => continue,
            };
            match fold::constant(value) {
                Some(constant) => value.kind = ExprKind::Constant(constant),
                None if self.is_known_at_start(value) => {}
                None => {
                    return Err(invalid(value.span, "the initialiser of a static variable must be constant"));
                }
            }
        }
        self.setup.append(&mut block);
        Ok(())
    }

    fn declare_local(
        &mut self,
        name: &'u str,
        ty: Type,
        item: &'u Node<ast::InitDeclarator>,
        is_static: bool,
        block: &mut Block,
    ) -> Outcome<()> {
        let span: Span = self.span(item);
        if let Some(Meaning::Object(_)) = self.own_meaning(Name::Ordinary(name)) {
            return Err(invalid(span, format!("{} is declared twice in this scope", quote(name))));
        }
        let initialiser: Option<&Node<ast::Initializer>> = item.node.initializer.as_ref();
        let duration: Duration = if is_static { Duration::Static } else { Duration::Automatic };
        let object: ObjectId = self.add_object(Some(name), ty.clone(), duration);
        self.tree.objects[object.0].scope = self.rest_of_scope(span.start);
        self.bind(Name::Ordinary(name), Meaning::Object(object));
        if is_static {
            if !self.frame.measures.is_empty() {
                return Err(invalid(span, "the length of a static array must be constant"));
            }
            return self.set_up(span, object, Content::Zero, initialiser);
        }
        self.tree.objects[object.0].previous = self.frame.visible.replace(object);
        let mut declaration = Declaration { object, length: None, content: Content::Arbitrary };
        if let Kind::Array(element, length) = &ty.kind
            && element.integer().is_some()
            && let Some(length) = self.take_measure(*length)
        {
            declaration.length = Some(length);
            self.tree.objects[object.0].ty = element.array(Length::Own(object));
        }
        block.append(&mut self.frame.measures);
        self.initialise(span, declaration, initialiser, block)
    }

    /// Appends the declaration, and then the assignments that its initialiser stands for.
    pub(super) fn initialise(
        &mut self,
        span: Span,
        mut declaration: Declaration,
        initialiser: Option<&'u Node<ast::Initializer>>,
        block: &mut Block,
    ) -> Outcome<()> {
        let object: ObjectId = declaration.object;
        let mut assignments: Vec<Expr> = Vec::new();
        if let Some(initialiser) = initialiser {
            assignments = self.initial_assignments(span, object, initialiser)?;
            declaration.content = Content::Zero;
        }
        let ty: &Type = &self.tree[object].ty;
        match ty.innermost().kind {
            Kind::Void => return Err(invalid(span, "a variable cannot be `void`")),
            Kind::Struct(id) if !self.tree.types[id].is_defined => {
                return Err(invalid(span, "the type of this variable is incomplete"));
            }
            _ if ty.lengths().contains(&Length::Unknown) => {
                return Err(refused(span, "an array whose length is not given"));
            }
            _ => {}
        }
        if initialiser.is_some() && !ty.is_array() && !ty.is_struct() {
            if self.named.contains(&object) {
                // The initialiser may read the variable, which is arbitrary until then.
                if self.tree[object].duration == Duration::Automatic {
                    declaration.content = Content::Arbitrary;
                }
            } else if let Some(Expr { kind: ExprKind::Assign { value, .. }, .. }) = assignments.pop() {
                declaration.content = Content::Value(*value);
            }
        }
        block.push(Stmt::made_up(span, StmtKind::Declare(Box::new(declaration))));
        block.extend(assignments.into_iter().map(Stmt::evaluate));
        Ok(())
    }
}
