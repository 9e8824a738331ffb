//! Initialisers, as assignments to an object that starts at zero.

use lang_c::ast::{self, Designator, Initializer};
use lang_c::span::Node;

use super::Typing;
use super::literals::string_bytes;
use crate::c::refusal::{Outcome, invalid, refused};
use crate::c::tree::{Duration, Expr, ExprKind, Place, PlaceKind};
use crate::c::types::{Integer, Kind, Length, ObjectId, Type};
use crate::c::walk::Piece;
use crate::program::{Diagnostic, Rejection, Span, quote};

/// How many elements the ranges `[first ... last]` of one initialiser may name, since each is an assignment.
const MAX_RANGE: i128 = 65_536;

type Item = Node<ast::InitializerListItem>;

/// What is left of one list in braces.
struct Items<'u> {
    rest: &'u [Item],
    /// How many designators of the first item have been followed.
    followed: usize,
    /// The first item's expression, if it was read to learn its type.
    value: Option<Expr>,
}

impl<'u> Items<'u> {
    fn designator(&self) -> Option<&'u Node<Designator>> {
        self.rest.first()?.node.designation.get(self.followed)
    }

    fn advance(&mut self) {
        self.rest = &self.rest[1..];
        self.followed = 0;
    }
}

#[derive(Default)]
struct Assignments {
    list: Vec<Expr>,
    /// Until there is a designator nothing is assigned twice, so a zero needs no assignment.
    may_overwrite: bool,
    /// How many elements ranges have named so far.
    repeats: i128,
}

impl Assignments {
    fn add(&mut self, place: Place, value: Expr) {
        if self.may_overwrite || value.value() != Some(0) || matches!(place.kind, PlaceKind::Variable(_)) {
            self.list.push(place.assign(value));
        }
    }
}

impl<'u> Typing<'u> {
    /// It also gives the object its length, if it is an array without one.
    pub(super) fn initial_assignments(
        &mut self,
        span: Span,
        object: ObjectId,
        initialiser: &'u Node<Initializer>,
    ) -> Outcome<Vec<Expr>> {
        let place: Place = self.variable(span, object);
        if place.ty.lengths().iter().any(|length| matches!(length, Length::Held(_) | Length::Own(_))) {
            return Err(invalid(span, "an array of variable length cannot have an initialiser"));
        }
        let mut assignments = Assignments::default();
        let length: i128 = self.fill(place, initialiser, &mut assignments)?;
        self.complete(object, length);
        Ok(assignments.list)
    }

    /// The same for the list of a compound literal.
    pub(super) fn listed_assignments(
        &mut self,
        span: Span,
        object: ObjectId,
        list: &'u [Item],
    ) -> Outcome<Vec<Expr>> {
        let mut assignments = Assignments::default();
        let length: i128 = self.fill_from_list(self.variable(span, object), list, &mut assignments)?;
        self.complete(object, length);
        Ok(assignments.list)
    }

    fn complete(&mut self, object: ObjectId, length: i128) {
        if let Kind::Array(element, Length::Unknown) = &self.tree[object].ty.kind {
            self.tree.objects[object.0].ty = element.array(Length::Fixed(length));
        }
    }

    /// The assignments that put a string, with its final zero, into a new array of characters.
    pub(super) fn spell(&mut self, span: Span, object: ObjectId, bytes: &[u8]) -> Vec<Expr> {
        let mut assignments = Assignments::default();
        let length: i128 = self.fill_string(&self.variable(span, object), bytes, &mut assignments);
        self.complete(object, length);
        assignments.list
    }

    /// Initialises the place from one whole initialiser. Returns how many elements that reaches.
    fn fill(
        &mut self,
        place: Place,
        initialiser: &'u Node<Initializer>,
        out: &mut Assignments,
    ) -> Outcome<i128> {
        let span: Span = self.span(initialiser);
        if let Some(literal) = string_for(&place.ty, initialiser) {
            return Ok(self.fill_string(&place, &string_bytes(span, literal)?, out));
        }
        match &initialiser.node {
            Initializer::Expression(_) if place.ty.is_array() => {
                Err(invalid(span, "an array is initialised by a list in braces"))
            }
            Initializer::Expression(written) => {
                let value: Expr = self.value(written)?;
                let value: Expr = self.convert(value, &place.ty)?;
                out.add(place, value);
                Ok(1)
            }
            Initializer::List(list) => self.nested(span, |this| this.fill_from_list(place, list, out)),
        }
    }

    fn fill_from_list(&mut self, place: Place, list: &'u [Item], out: &mut Assignments) -> Outcome<i128> {
        let mut items = Items { rest: list, followed: 0, value: None };
        if place.ty.is_array() || place.ty.is_struct() {
            return self.fill_members(&place, &mut items, true, out);
        }
        if !list.is_empty() {
            self.fill_member(place, &mut items, out)?;
        }
        Ok(1)
    }

    fn fill_string(&self, array: &Place, bytes: &[u8], out: &mut Assignments) -> i128 {
        for (index, &byte) in (0..self.member_count(&array.ty)).zip(bytes.iter().chain(&[0])) {
            let element: Place = self.member(array, index);
            let integer: Integer = element.ty.integer().unwrap_or(Integer::CHAR);
            out.add(element, Expr::constant(array.span, integer, integer.convert(i128::from(byte))));
        }
        bytes.len() as i128 + 1
    }

    /// Takes items for the members of `whole`. Without braces of its own, it stops when it is full or
    /// when an item names a member of something around it.
    fn fill_members(
        &mut self,
        whole: &Place,
        items: &mut Items<'u>,
        has_braces: bool,
        out: &mut Assignments,
    ) -> Outcome<i128> {
        let count: i128 = self.member_count(&whole.ty);
        let mut next: i128 = 0;
        let mut reached: i128 = 0;
        while !items.rest.is_empty() {
            if let Some(designator) = items.designator() {
                if !has_braces && items.followed == 0 {
                    break;
                }
                out.may_overwrite = true;
                items.followed += 1;
                let (first, last) = self.designated(&whole.ty, designator)?;
                out.repeats = out.repeats.saturating_add(last - first);
                if out.repeats >= MAX_RANGE {
                    let message =
                        format!("an initialiser's ranges name more than the limit of {MAX_RANGE} elements");
                    return Err(Rejection::Limit(
                        Diagnostic::error(message).with_label(self.span(designator), ""),
                    ));
                }
                for position in first..last {
                    let mut again = Items { rest: &items.rest[..1], followed: items.followed, value: None };
                    self.fill_member(self.member(whole, position), &mut again, out)?;
                }
                next = last;
            } else if next >= count {
                if !has_braces {
                    break;
                }
                // GCC only warns of an item too many.
                items.advance();
                items.value = None;
                continue;
            }
            self.fill_member(self.member(whole, next), items, out)?;
            next += 1;
            reached = reached.max(next);
        }
        Ok(reached)
    }

    /// Takes one item for the place, or several if the braces around them are left out.
    fn fill_member(&mut self, place: Place, items: &mut Items<'u>, out: &mut Assignments) -> Outcome<()> {
        let initialiser: &'u Node<Initializer> = &items.rest[0].node.initializer;
        let span: Span = self.span(initialiser);
        if items.designator().is_none() {
            let written: &'u Node<ast::Expression> = match &initialiser.node {
                Initializer::Expression(written) if string_for(&place.ty, initialiser).is_none() => written,
                _ => {
                    items.advance();
                    items.value = None;
                    return self.fill(place, initialiser, out).map(drop);
                }
            };
            let value: Expr = match items.value.take() {
                Some(value) => value,
                None => self.value(written)?,
            };
            if !place.ty.is_array() && (!place.ty.is_struct() || place.ty.is_related(&value.ty)) {
                items.advance();
                let value: Expr = self.convert(value, &place.ty)?;
                out.add(place, value);
                return Ok(());
            }
            items.value = Some(value);
        }
        if self.member_count(&place.ty) == 0 {
            return Err(invalid(span, "there is no member for this item to initialise"));
        }
        self.nested(span, |this| this.fill_members(&place, items, false, out).map(drop))
    }

    /// The first and the last member that a designator names.
    fn designated(&mut self, ty: &Type, designator: &'u Node<Designator>) -> Outcome<(i128, i128)> {
        let span: Span = self.span(designator);
        let (first, last) = match &designator.node {
            Designator::Member(name) => {
                return match self.field_path(ty, &name.node.name).as_deref() {
                    Some(&[position]) if ty.is_struct() => Ok((position as i128, position as i128)),
                    Some([_, _, ..]) => Err(refused(span, "a designator into an anonymous struct")),
                    _ => Err(invalid(span, format!("there is no field {}", quote(&name.node.name)))),
                };
            }
            Designator::Index(index) => {
                let index: i128 = self.constant(index)?;
                (index, index)
            }
            Designator::Range(range) => (self.constant(&range.node.from)?, self.constant(&range.node.to)?),
        };
        if !ty.is_array() || first < 0 || last < first || last >= self.member_count(ty) {
            return Err(invalid(span, "this index is outside the array"));
        }

        Ok((first, last))
    }

    fn member_count(&self, ty: &Type) -> i128 {
        match ty.kind {
            Kind::Array(_, Length::Fixed(length)) => length,
            Kind::Array(..) => i128::MAX,
            _ => self.tree.types.fields(ty).len() as i128,
        }
    }

    /// An element or a field, by its position.
    pub(super) fn member(&self, whole: &Place, position: i128) -> Place {
        let Kind::Array(element, length) = &whole.ty.kind else {
            return self.field(whole.span, whole.clone(), position as usize);
        };
        let mut array: Place = whole.clone();
        if *length == Length::Unknown {
            array.ty = element.array(Length::Fixed(position + 1));
        }
        let index = Expr::constant(whole.span, Integer::Mathematical, position);
        Place {
            span: whole.span,
            ty: Type::clone(element),
            kind: PlaceKind::Element(Box::new(array), Box::new(index)),
        }
    }

    /// Whether the top level can compute the value: it makes no call and names no automatic variable.
    pub(super) fn is_known_at_start(&self, value: &Expr) -> bool {
        let mut is_known: bool = true;
        Piece::Expr(value).walk(false, &mut |piece, _| match piece {
            Piece::Place(Place { kind: PlaceKind::Variable(object), .. }) => {
                is_known &= self.tree[*object].duration == Duration::Static;
            }
            Piece::Stmt(_)
            | Piece::Expr(Expr {
                kind: ExprKind::Call(..) | ExprKind::Allocate { .. } | ExprKind::Count(_),
                ..
            }) => is_known = false,
            _ => {}
        });
        is_known
    }
}

/// The string literal, perhaps in braces, that initialises an array of characters.
fn string_for<'u>(ty: &Type, initialiser: &'u Node<Initializer>) -> Option<&'u [String]> {
    let Kind::Array(element, _) = &ty.kind else { return None };
    match &initialiser.node {
        _ if element.integer()?.bytes() != 1 => None,
        Initializer::Expression(written) => match &written.node {
            ast::Expression::StringLiteral(literal) => Some(&literal.node),
            _ => None,
        },
        Initializer::List(items) => match items.as_slice() {
            [only] if only.node.designation.is_empty() => string_for(ty, &only.node.initializer),
            _ => None,
        },
    }
}
