//! Declarators, which build pointers, arrays and functions on a base type.

use std::mem;
use std::rc::Rc;

use lang_c::ast::{self, ArraySize, DeclaratorKind, DerivedDeclarator};
use lang_c::span::Node;

use super::Typing;
use super::fold;
use super::specifiers::{Specifiers, qualify};
use crate::c::refusal::{Outcome, invalid};
use crate::c::tree::{Duration, Expr, Stmt, StmtKind};
use crate::c::types::{Kind, Length, ObjectId, Signature, Type};
use crate::program::{Rejection, Span};

pub(super) struct Declared<'u> {
    pub(super) name: Option<&'u str>,
    pub(super) ty: Type,
    /// The list that makes the name a function, if it is one.
    pub(super) parameters: Option<&'u DerivedDeclarator>,
}

impl<'u> Typing<'u> {
    pub(super) fn type_name(&mut self, name: &'u Node<ast::TypeName>) -> Outcome<Type> {
        let base: Type = self.base_type(&Specifiers::of_type(&name.node.specifiers))?;
        Ok(self.declared(&base, name.node.declarator.as_ref())?.ty)
    }

    pub(super) fn declared(
        &mut self,
        base: &Type,
        mut next: Option<&'u Node<ast::Declarator>>,
    ) -> Outcome<Declared<'u>> {
        let mut declared = Declared { name: None, ty: base.clone(), parameters: None };
        while let Some(Node { node: declarator, .. }) = next.take() {
            declared.ty = self.with_attributes(declared.ty, &declarator.extensions);
            // The stars come first in the list. They bind more loosely than what follows the name.
            let is_star =
                |derived: &&Node<DerivedDeclarator>| matches!(derived.node, DerivedDeclarator::Pointer(_));
            let stars: usize = declarator.derived.iter().take_while(is_star).count();
            let (stars, suffixes) = declarator.derived.split_at(stars);
            for derived in stars.iter().chain(suffixes.iter().rev()) {
                declared.ty = self.nested(self.span(derived), |this| this.derive(&declared.ty, derived))?;
                declared.parameters = Some(&derived.node);
            }
            match &declarator.kind.node {
                DeclaratorKind::Abstract => {}
                DeclaratorKind::Identifier(name) => declared.name = Some(&name.node.name),
                DeclaratorKind::Declarator(inner) => next = Some(inner),
            }
        }
        Ok(declared)
    }

    fn derive(&mut self, ty: &Type, derived: &'u Node<DerivedDeclarator>) -> Outcome<Type> {
        let mut parameters: Vec<Type> = Vec::new();
        match &derived.node {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                let mut pointer: Type = self.tree.types.pointer_to(ty);
                for qualifier in qualifiers {
                    if let ast::PointerQualifier::TypeQualifier(qualifier) = &qualifier.node {
                        pointer = qualify(&pointer, &qualifier.node);
                    }
                }
                return Ok(pointer);
            }
            DerivedDeclarator::Array(array) => return self.array_of(ty, &array.node.size),
            DerivedDeclarator::KRFunction(_) => {}
            DerivedDeclarator::Function(function) => {
                let was_in_prototype: bool = mem::replace(&mut self.frame.is_in_prototype, true);
                let read: Outcome<()> = self.scoped(0, |this| {
                    for parameter in &function.node.parameters {
                        parameters.push(this.parameter(&parameter.node)?.ty);
                    }
                    Ok(())
                });
                self.frame.is_in_prototype = was_in_prototype;
                read?;
                parameters.retain(|parameter| !parameter.is_void());
            }
        }
        Ok(Kind::Function(Rc::new(Signature { result: ty.unqualified(), parameters })).into())
    }

    pub(super) fn parameter(&mut self, written: &'u ast::ParameterDeclaration) -> Outcome<Declared<'u>> {
        let base: Type = self.base_type(&Specifiers::of_declaration(&written.specifiers))?;
        self.declared_parameter(&base, written.declarator.as_ref())
    }

    /// A parameter that is written as an array or a function is a pointer.
    pub(super) fn declared_parameter(
        &mut self,
        base: &Type,
        declarator: Option<&'u Node<ast::Declarator>>,
    ) -> Outcome<Declared<'u>> {
        let mut declared: Declared<'u> = self.declared(base, declarator)?;
        match &declared.ty.kind {
            Kind::Array(element, length) => {
                self.take_measure(*length);
                declared.ty = element.pointer();
            }
            Kind::Function(_) => declared.ty = self.tree.types.pointer_to(&declared.ty),
            _ => {}
        }
        Ok(declared)
    }

    fn array_of(&mut self, element: &Type, size: &'u ArraySize) -> Outcome<Type> {
        let (ArraySize::VariableExpression(written) | ArraySize::StaticExpression(written)) = size else {
            return Ok(element.array(Length::Unknown));
        };
        let span: Span = self.span(written);
        if self.frame.is_in_prototype || self.is_at_file_scope() {
            return Ok(match self.forgiving_constant(written)? {
                Some(length @ 0..) => element.array(Length::Fixed(length)),
                _ if self.frame.is_in_prototype => element.array(Length::Unknown),
                _ => Kind::Refused("a global array whose length is negative or not constant", None).into(),
            });
        }
        let length: Expr = self.integer(written)?;
        if let Some(length @ 0..) = fold::constant(&length) {
            return Ok(element.array(Length::Fixed(length)));
        }
        let holder: ObjectId = self.add_object(None, length.ty.clone(), Duration::Automatic);
        self.frame.measures.push(Stmt::made_up(span, StmtKind::Measure(holder, Box::new(length))));
        Ok(element.array(Length::Held(holder)))
    }

    /// Takes back the expression of a length that was just read, so that it needs no hidden variable.
    pub(super) fn take_measure(&mut self, length: Length) -> Option<Expr> {
        let is_its_measure = |stmt: &mut Stmt| matches!(stmt.kind, StmtKind::Measure(holder, _) if length == Length::Held(holder));
        match self.frame.measures.pop_if(is_its_measure)?.kind {
            StmtKind::Measure(_, length) => Some(*length),
            _ => None,
        }
    }

    pub(super) fn constant(&mut self, written: &'u Node<ast::Expression>) -> Outcome<i128> {
        let expr: Expr = self.integer(written)?;
        fold::constant(&expr).ok_or_else(|| invalid(self.span(written), "a constant is needed here"))
    }

    /// Outside function bodies, a constant that is not understood is `None` and no error.
    pub(super) fn forgiving_constant(&mut self, written: &'u Node<ast::Expression>) -> Outcome<Option<i128>> {
        match self.constant(written) {
            Err(Rejection::Invalid(_)) if self.frame.is_in_prototype || self.is_at_file_scope() => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    pub(super) fn static_assertion(&mut self, assertion: &'u Node<ast::StaticAssert>) -> Outcome<()> {
        if self.forgiving_constant(&assertion.node.expression)? == Some(0) {
            return Err(invalid(self.span(assertion), "this static assertion is false"));
        }
        Ok(())
    }
}

pub(super) fn parameter_names(list: Option<&DerivedDeclarator>) -> Vec<Option<&Node<ast::Identifier>>> {
    match list {
        Some(DerivedDeclarator::Function(function)) => {
            function.node.parameters.iter().map(|it| name_in(&it.node.declarator.as_ref()?.node)).collect()
        }
        Some(DerivedDeclarator::KRFunction(names)) => names.iter().map(Some).collect(),
        _ => Vec::new(),
    }
}

fn name_in(declarator: &ast::Declarator) -> Option<&Node<ast::Identifier>> {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => None,
        DeclaratorKind::Identifier(name) => Some(name),
        DeclaratorKind::Declarator(inner) => name_in(&inner.node),
    }
}
