//! The little that an outline needs of a declaration's type.

use lang_c::ast::{
    ArraySize, DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis, Identifier,
    ParameterDeclaration, StorageClassSpecifier, TypeSpecifier,
};
use lang_c::span::{Node, Span};
use lang_c::visit::Visit;

/// The outermost part of a type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A number or a struct.
    Plain,
    /// An array of constant length.
    Array,
    /// A pointer, or an array whose length is not plainly constant.
    Pointer,
    Function,
}

#[derive(Clone)]
pub(super) struct Type {
    pub(super) shape: Shape,
    /// Of the value, or of a function's result. Every pointer is `void *`, and a struct has none.
    pub(super) keywords: Option<String>,
}

/// What the declarator's name is declared as. `type_named` resolves a `typedef`.
pub(super) fn type_of(
    specifiers: &[Node<DeclarationSpecifier>],
    declarator: &Declarator,
    type_named: impl Fn(&str) -> Option<Type>,
) -> Type {
    let mut ty: Type = base_type(specifiers, type_named);
    for derived in derivations(declarator).into_iter().rev() {
        ty.shape = match derived {
            DerivedDeclarator::Function(_) | DerivedDeclarator::KRFunction(_) => Shape::Function,
            DerivedDeclarator::Array(array) if !names_anything(&array.node.size) => Shape::Array,
            _ => Shape::Pointer,
        };
        if ty.shape != Shape::Function {
            ty.keywords = Some("void *".to_owned());
        }
    }
    ty
}

fn base_type(specifiers: &[Node<DeclarationSpecifier>], type_named: impl Fn(&str) -> Option<Type>) -> Type {
    let unknown: Type = Type { shape: Shape::Plain, keywords: None };
    let mut keywords: Vec<&str> = Vec::new();
    for specifier in specifiers {
        let DeclarationSpecifier::TypeSpecifier(specifier) = &specifier.node else { continue };
        keywords.push(match &specifier.node {
            TypeSpecifier::Void => "void",
            TypeSpecifier::Bool => "_Bool",
            TypeSpecifier::Char => "char",
            TypeSpecifier::Short => "short",
            TypeSpecifier::Int | TypeSpecifier::Enum(_) => "int",
            TypeSpecifier::Long => "long",
            TypeSpecifier::Signed => "signed",
            TypeSpecifier::Unsigned => "unsigned",
            TypeSpecifier::Float => "float",
            TypeSpecifier::Double => "double",
            TypeSpecifier::TypedefName(name) => return type_named(&name.node.name).unwrap_or(unknown),
            _ => return unknown,
        });
    }
    Type { shape: Shape::Plain, keywords: Some(keywords.join(" ")) }
}

/// From the name outward: for `*a[2]`, the array and then the pointer.
fn derivations(declarator: &Declarator) -> Vec<&DerivedDeclarator> {
    let mut all: Vec<&DerivedDeclarator> = match &declarator.kind.node {
        DeclaratorKind::Declarator(inner) => derivations(&inner.node),
        _ => Vec::new(),
    };
    let own = declarator.derived.iter().map(|derived| &derived.node);
    let (pointers, suffixes): (Vec<_>, Vec<_>) =
        own.partition(|it| matches!(it, DerivedDeclarator::Pointer(_)));
    all.extend(suffixes.into_iter().chain(pointers));
    all
}

fn names_anything(size: &ArraySize) -> bool {
    struct Search(bool);
    impl<'tree> Visit<'tree> for Search {
        fn visit_identifier(&mut self, _: &'tree Identifier, _: &'tree Span) {
            self.0 = true;
        }
    }
    let mut search: Search = Search(false);
    search.visit_array_size(size, &Span::none());
    search.0
}

pub(super) fn name_of(declarator: &Declarator) -> Option<&str> {
    match &declarator.kind.node {
        DeclaratorKind::Abstract => None,
        DeclaratorKind::Identifier(identifier) => Some(&identifier.node.name),
        DeclaratorKind::Declarator(inner) => name_of(&inner.node),
    }
}

/// The names of a function's parameters. One without a name is the empty string.
pub(super) fn parameters(declarator: &Declarator) -> Vec<&str> {
    match derivations(declarator).first() {
        Some(DerivedDeclarator::KRFunction(names)) => {
            names.iter().map(|name| name.node.name.as_str()).collect()
        }
        Some(DerivedDeclarator::Function(function)) => {
            let declarators =
                function.node.parameters.iter().map(|parameter| parameter.node.declarator.as_ref());
            declarators.map(|declarator| declarator.and_then(|it| name_of(&it.node)).unwrap_or("")).collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn has_storage(specifiers: &[Node<DeclarationSpecifier>], class: &StorageClassSpecifier) -> bool {
    specifiers
        .iter()
        .any(|it| matches!(&it.node, DeclarationSpecifier::StorageClass(own) if own.node == *class))
}

/// An empty list of parameters counts too: such a function is nearly always called without arguments.
pub(super) fn takes_only_numbers(declarator: &Declarator, type_named: &dyn Fn(&str) -> Option<Type>) -> bool {
    let Some(DerivedDeclarator::Function(function)) = derivations(declarator).first() else {
        return true;
    };
    let is_number = |parameter: &Node<ParameterDeclaration>| {
        let is_derived: bool =
            parameter.node.declarator.as_ref().is_some_and(|it| !derivations(&it.node).is_empty());
        !is_derived && base_type(&parameter.node.specifiers, type_named).shape == Shape::Plain
    };
    function.node.ellipsis == Ellipsis::None && function.node.parameters.iter().all(is_number)
}
