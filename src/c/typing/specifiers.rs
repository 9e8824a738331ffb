//! The words that start a declaration: its storage class and its base type.

use lang_c::ast::{self, DeclarationSpecifier, SpecifierQualifier, StorageClassSpecifier, TypeSpecifier};
use lang_c::span::Node;

use super::Typing;
use super::scope::{Meaning, Name};
use crate::c::refusal::{FLOATING_POINT, Outcome, invalid};
use crate::c::types::{Integer, Kind, Type};
use crate::program::{Width, quote};

/// A list of specifiers, sorted by what they say.
#[derive(Default)]
pub(super) struct Specifiers<'u> {
    pub(super) storage: Option<&'u StorageClassSpecifier>,
    types: Vec<&'u Node<TypeSpecifier>>,
    qualifiers: Vec<&'u ast::TypeQualifier>,
    extensions: Vec<&'u Node<ast::Extension>>,
}

impl<'u> Specifiers<'u> {
    pub(super) fn of_declaration(written: &'u [Node<DeclarationSpecifier>]) -> Self {
        let mut sorted = Self::default();
        for specifier in written {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(storage) => match storage.node {
                    StorageClassSpecifier::ThreadLocal => {}
                    _ => sorted.storage = Some(&storage.node),
                },
                DeclarationSpecifier::TypeSpecifier(ty) => sorted.types.push(ty),
                DeclarationSpecifier::TypeQualifier(qualifier) => sorted.qualifiers.push(&qualifier.node),
                DeclarationSpecifier::Extension(extensions) => sorted.extensions.extend(extensions),
                DeclarationSpecifier::Function(_) | DeclarationSpecifier::Alignment(_) => {}
            }
        }
        sorted
    }

    pub(super) fn of_type(written: &'u [Node<SpecifierQualifier>]) -> Self {
        let mut sorted = Self::default();
        for specifier in written {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(ty) => sorted.types.push(ty),
                SpecifierQualifier::TypeQualifier(qualifier) => sorted.qualifiers.push(&qualifier.node),
                SpecifierQualifier::Extension(extensions) => sorted.extensions.extend(extensions),
            }
        }
        sorted
    }

    pub(super) fn has_attribute(&self, name: &str) -> bool {
        attribute(self.extensions.iter().copied(), name).is_some()
    }
}

/// The GNU attribute of this name, with or without its underscores.
pub(super) fn attribute<'u>(
    extensions: impl IntoIterator<Item = &'u Node<ast::Extension>>,
    name: &str,
) -> Option<&'u ast::Attribute> {
    extensions.into_iter().find_map(|extension| match &extension.node {
        ast::Extension::Attribute(attribute) if attribute.name.node.trim_matches('_') == name => {
            Some(attribute)
        }
        _ => None,
    })
}

pub(super) fn qualify(ty: &Type, qualifier: &ast::TypeQualifier) -> Type {
    ty.qualified(*qualifier == ast::TypeQualifier::Const, *qualifier == ast::TypeQualifier::Volatile)
}

impl<'u> Typing<'u> {
    pub(super) fn base_type(&mut self, specifiers: &Specifiers<'u>) -> Outcome<Type> {
        let mut ty: Type = self.arithmetic_type(&specifiers.types);
        for specifier in &specifiers.types {
            ty = match &specifier.node {
                TypeSpecifier::Struct(written) => self.struct_type(written, specifiers)?,
                TypeSpecifier::Enum(written) => self.enum_type(&written.node, specifiers)?,
                TypeSpecifier::Atomic(name) => self.type_name(name)?,
                TypeSpecifier::TypedefName(name) => self.named_type(name)?,
                TypeSpecifier::TypeOf(written) => match &written.node {
                    ast::TypeOf::Type(name) => self.type_name(name)?,
                    ast::TypeOf::Expression(expr) => self.type_of(expr)?,
                },
                _ => continue,
            };
        }
        for qualifier in &specifiers.qualifiers {
            ty = qualify(&ty, qualifier);
        }
        Ok(self.with_attributes(ty, specifiers.extensions.iter().copied()))
    }

    fn arithmetic_type(&self, words: &[&Node<TypeSpecifier>]) -> Type {
        let count = |word: TypeSpecifier| words.iter().filter(|written| written.node == word).count();
        let has = |word: TypeSpecifier| count(word) > 0;
        let word_bits: u8 = self.tree.types.word_bits();
        if has(TypeSpecifier::Complex)
            || words.iter().any(|it| matches!(it.node, TypeSpecifier::TS18661Float(_)))
        {
            return Kind::Refused(FLOATING_POINT, None).into();
        }
        if has(TypeSpecifier::Float) || has(TypeSpecifier::Double) {
            let bytes: i128 = match (has(TypeSpecifier::Double), has(TypeSpecifier::Long)) {
                (false, _) => 4,
                (true, false) => 8,
                (true, true) => 8 + i128::from(word_bits / 8),
            };
            return Kind::Refused(FLOATING_POINT, Some(self.tree.types.scalar_layout(bytes))).into();
        }
        if has(TypeSpecifier::Void) {
            return Type::VOID;
        }
        if has(TypeSpecifier::Bool) {
            return Integer::Bool.into();
        }
        let bits: u8 = match count(TypeSpecifier::Long) {
            0 if has(TypeSpecifier::Char) => 8,
            0 if has(TypeSpecifier::Short) => 16,
            0 => 32,
            1 => word_bits,
            _ => 64,
        };
        Integer::Machine(Width { bits, is_signed: !has(TypeSpecifier::Unsigned) }).into()
    }

    fn named_type(&self, name: &'u Node<ast::Identifier>) -> Outcome<Type> {
        match self.meaning(Name::Ordinary(&name.node.name)) {
            Some(Meaning::Type(ty)) => Ok(ty.clone()),
            _ if name.node.name.contains("va_list") => Ok(Kind::Refused("`va_list`", None).into()),
            _ if name.node.name.contains("int128") => Ok(Kind::Refused("a 128-bit integer", None).into()),
            _ => Err(invalid(self.span(name), format!("{} is not a type", quote(&name.node.name)))),
        }
    }

    /// Applies the attributes that change a type. glibc defines `int8_t` and its kin with `mode`.
    pub(super) fn with_attributes(
        &self,
        ty: Type,
        extensions: impl IntoIterator<Item = &'u Node<ast::Extension>> + Clone,
    ) -> Type {
        if attribute(extensions.clone(), "vector_size").is_some() {
            return Kind::Refused("a vector type", None).into();
        }
        if attribute(extensions.clone(), "cleanup").is_some() {
            return Kind::Refused("the `cleanup` attribute", None).into();
        }
        let (Some(mode), Some(Integer::Machine(width))) = (attribute(extensions, "mode"), ty.integer())
        else {
            return ty;
        };
        let name: &str = match mode.arguments.first().map(|argument| &argument.node) {
            Some(ast::Expression::Identifier(name)) => name.node.name.trim_matches('_'),
            _ => "",
        };
        let bits: u8 = match name {
            "QI" | "byte" => 8,
            "HI" => 16,
            "SI" => 32,
            "DI" => 64,
            "word" | "pointer" => self.tree.types.word_bits(),
            _ => return Kind::Refused("this machine mode", None).into(),
        };
        Type { kind: Kind::Integer(Integer::Machine(Width { bits, ..width })), ..ty }
    }

    /// As in GCC, an enum is unsigned unless it has a negative enumerator.
    fn enum_type(&mut self, written: &'u ast::EnumType, specifiers: &Specifiers<'u>) -> Outcome<Type> {
        let tag: Option<Name<'u>> = written.identifier.as_ref().map(|name| Name::Tag(&name.node.name));
        if written.enumerators.is_empty()
            && let Some(Meaning::Type(ty)) = tag.and_then(|tag| self.meaning(tag))
        {
            return Ok(ty.clone());
        }
        let mut next: Option<i128> = Some(0);
        let mut values: Vec<i128> = Vec::new();
        for enumerator in &written.enumerators {
            if let Some(expr) = &enumerator.node.expression {
                next = self.forgiving_constant(expr)?;
            }
            let meaning: Meaning = match next {
                Some(value) => Meaning::Enumerator(value, narrowest(&[value], 32, true)),
                None => Meaning::Refused("an enumerator with this value"),
            };
            let name: &'u str = &enumerator.node.identifier.node.name;
            self.note_hiding(name, self.rest_of_scope(self.span(enumerator).start));
            self.bind(Name::Ordinary(name), meaning);
            values.extend(next);
            next = next.map(|value| value + 1);
        }
        let bits: u8 = if specifiers.has_attribute("packed") { 8 } else { 32 };
        let ty: Type = narrowest(&values, bits, false).into();
        if let Some(tag) = tag {
            self.bind(tag, Meaning::Type(ty.clone()));
        }
        Ok(ty)
    }
}

/// The first type of at least `bits` bits that holds all the values.
fn narrowest(values: &[i128], bits: u8, prefers_signed: bool) -> Integer {
    for bits in [8, 16, 32, 64].into_iter().filter(|&wider| wider >= bits) {
        for is_signed in [prefers_signed, !prefers_signed] {
            let integer = Integer::Machine(Width { bits, is_signed });
            if values.iter().all(|&value| integer.contains(value)) {
                return integer;
            }
        }
    }
    Integer::signed(64)
}
