//! Structs and unions: their fields, and where those lie.

use lang_c::ast;
use lang_c::span::Node;

use super::Typing;
use super::scope::{Meaning, Name};
use super::specifiers::{Specifiers, attribute};
use crate::c::refusal::{Outcome, invalid};
use crate::c::types::{Field, Integer, Kind, Layout, Length, Struct, StructId, Type};
use crate::program::{Diagnostic, Rejection, Span, Width};

/// Each field at any depth becomes a variable, and a few nested structs can have millions.
const MAX_FIELDS: usize = 100_000;

const UNION: &str = "a union";

struct Member<'u> {
    name: Option<&'u str>,
    ty: Type,
    /// The width of a bit-field.
    bits: Option<i128>,
    is_packed: bool,
    /// Whether an attribute aligns it, so that its position is not known.
    is_aligned: bool,
}

impl<'u> Typing<'u> {
    pub(super) fn struct_type(
        &mut self,
        written: &'u Node<ast::StructType>,
        specifiers: &Specifiers<'u>,
    ) -> Outcome<Type> {
        let span: Span = self.span(written);
        let tag: Option<Name<'u>> = written.node.identifier.as_ref().map(|name| Name::Tag(&name.node.name));
        let earlier: Option<&Meaning> = match written.node.declarations {
            Some(_) => tag.and_then(|tag| self.own_meaning(tag)),
            None => tag.and_then(|tag| self.meaning(tag)),
        };
        let mut ty: Type = match earlier {
            Some(Meaning::Type(ty)) => ty.clone(),
            _ if written.node.kind.node == ast::StructKind::Union => Kind::Refused(UNION, None).into(),
            _ => {
                self.tree.types.structs.push(Struct::default());
                Kind::Struct(StructId(self.tree.types.structs.len() - 1)).into()
            }
        };
        // The tag is bound before the fields are read, since they may point to the struct itself.
        self.bind_tag(tag, &ty);
        let Some(declarations) = &written.node.declarations else { return Ok(ty) };
        let mut members: Vec<Member<'u>> = self.nested(span, |this| this.members(declarations))?;
        for member in &mut members {
            member.is_packed |= specifiers.has_attribute("packed");
            member.is_aligned |= specifiers.has_attribute("aligned");
        }
        match ty.kind {
            Kind::Struct(id) if self.tree.types[id].is_defined => {
                return Err(invalid(span, "this struct is defined twice"));
            }
            Kind::Struct(id) => self.tree.types.structs[id.0] = self.lay_out(span, &members)?,
            _ => {
                ty = Kind::Refused(UNION, self.union_layout(&members)).into();
                self.bind_tag(tag, &ty);
            }
        }
        Ok(ty)
    }

    fn bind_tag(&mut self, tag: Option<Name<'u>>, ty: &Type) {
        if let Some(tag) = tag {
            self.bind(tag, Meaning::Type(ty.clone()));
        }
    }

    fn members(&mut self, declarations: &'u [Node<ast::StructDeclaration>]) -> Outcome<Vec<Member<'u>>> {
        let mut members: Vec<Member<'u>> = Vec::new();
        for declaration in declarations {
            let ast::StructDeclaration::Field(field) = &declaration.node else { continue };
            let specifiers = Specifiers::of_type(&field.node.specifiers);
            let base: Type = self.base_type(&specifiers)?;
            if field.node.declarators.is_empty() {
                members.push(Member {
                    name: None,
                    ty: base.clone(),
                    bits: None,
                    is_packed: false,
                    is_aligned: false,
                });
            }
            for written in &field.node.declarators {
                let declarator: Option<&Node<ast::Declarator>> = written.node.declarator.as_ref();
                let declared = self.declared(&base, declarator)?;
                let has = |name: &str| {
                    specifiers.has_attribute(name)
                        || declarator.is_some_and(|it| attribute(&it.node.extensions, name).is_some())
                };
                let (is_packed, is_aligned) = (has("packed"), has("aligned"));
                let mut member =
                    Member { name: declared.name, ty: declared.ty, bits: None, is_packed, is_aligned };
                if let Some(bits) = &written.node.bit_width {
                    member.bits = Some(self.constant(bits)?);
                    let most: i128 = member.ty.integer().map_or(0, |integer| integer.bytes() * 8);
                    if member.bits.is_some_and(|bits| bits < 0 || bits > most) {
                        return Err(invalid(self.span(bits), "this width does not fit the bit-field's type"));
                    }
                }
                members.push(member);
            }
            if let Some(Kind::Struct(id)) = members.last().map(|member| &member.ty.innermost().kind)
                && !self.tree.types[*id].is_defined
            {
                return Err(invalid(self.span(field), "the type of this field is incomplete"));
            }
        }
        Ok(members)
    }

    fn union_layout(&self, members: &[Member<'u>]) -> Option<Layout> {
        let mut whole = Layout { bytes: 0, alignment: 1 };
        for member in members {
            let layout: Layout = self.member_layout(member)?;
            whole.bytes = whole.bytes.max(layout.bytes);
            whole.alignment = whole.alignment.max(layout.alignment);
        }
        Some(Layout { bytes: round_up(whole.bytes, whole.alignment), ..whole })
    }

    fn member_layout(&self, member: &Member<'u>) -> Option<Layout> {
        let layout: Layout = match &member.ty.kind {
            _ if member.is_aligned => return None,
            Kind::Array(element, Length::Unknown) => Layout { bytes: 0, ..self.tree.types.layout(element)? },
            _ => self.tree.types.layout(&member.ty)?,
        };
        Some(if member.is_packed { Layout { alignment: 1, ..layout } } else { layout })
    }

    fn lay_out(&self, span: Span, members: &[Member<'u>]) -> Outcome<Struct> {
        let mut laid = Struct { is_defined: true, part_count: 1, ..Struct::default() };
        let mut is_measured: bool = true;
        let mut used_bits: i128 = 0;
        let mut alignment: i128 = 1;
        for member in members {
            let layout: Option<Layout> = self.member_layout(member);
            is_measured &= layout.is_some();
            let layout: Layout = layout.unwrap_or(Layout { bytes: 0, alignment: 1 });
            let unit: i128 = layout.alignment * 8;
            let bits: i128 = member.bits.unwrap_or(layout.bytes * 8);
            // A bit-field follows its neighbour directly, unless it would straddle a unit of its type.
            let straddles: bool = !member.is_packed && used_bits % unit + bits > layout.bytes * 8;
            if member.bits.is_none() || bits == 0 || straddles {
                used_bits = round_up(used_bits, unit);
            }
            let offset: i128 = used_bits / 8;
            used_bits += bits;
            if member.name.is_none() && member.bits.is_some() {
                continue;
            }
            alignment = alignment.max(layout.alignment);
            let ty: Type = field_type(member);
            let part: usize = laid.part_count;
            laid.part_count += self.tree.types.part_count(&ty);
            laid.fields.push(Field { name: member.name.map(str::to_owned), ty, part, offset });
        }
        if laid.part_count > MAX_FIELDS {
            let message = format!("a struct has more than the limit of {MAX_FIELDS} fields at all depths");
            return Err(Rejection::Limit(Diagnostic::error(message).with_label(span, "")));
        }
        if is_measured {
            laid.layout = Some(Layout { bytes: round_up(used_bits, alignment * 8) / 8, alignment });
        }
        Ok(laid)
    }

    /// The positions of the fields that lead to the one of this name, through anonymous structs.
    pub(super) fn field_path(&self, ty: &Type, name: &str) -> Option<Vec<usize>> {
        for (position, field) in self.tree.types.fields(ty).iter().enumerate() {
            let rest: Option<Vec<usize>> = match &field.name {
                Some(own) => (own == name).then(Vec::new),
                None => self.field_path(&field.ty, name),
            };
            if let Some(mut path) = rest {
                path.insert(0, position);
                return Some(path);
            }
        }
        None
    }
}

fn field_type(member: &Member<'_>) -> Type {
    let kind: Kind = match (member.bits, &member.ty.kind) {
        (Some(bits @ 1..), Kind::Integer(Integer::Machine(width))) => {
            Kind::Integer(Integer::Machine(Width { bits: bits as u8, ..*width }))
        }
        _ if member.ty.lengths().iter().any(|length| !matches!(length, Length::Fixed(_))) => {
            Kind::Refused("a field that is an array without a constant length", None)
        }
        (_, kind) => kind.clone(),
    };
    Type { kind, ..member.ty }
}

fn round_up(value: i128, unit: i128) -> i128 {
    (value + unit - 1) / unit * unit
}
