//! What the typing of every kind of expression starts from.

use lang_c::ast::Expression;
use lang_c::span::Node;

use crate::c::refusal::{Outcome, invalid};
use crate::c::tree::{Expr, Place, PlaceKind};
use crate::program::Span;

/// An expression as the parser gives it.
pub(super) type Written = Node<Expression>;

/// What the pointer points to.
pub(super) fn target(span: Span, pointer: Expr) -> Outcome<Place> {
    match pointer.ty.pointee() {
        Some(ty) if !ty.is_void() => {
            Ok(Place { span, ty: ty.clone(), kind: PlaceKind::Target(Box::new(pointer)) })
        }
        Some(_) => Err(invalid(span, "a `void` pointer cannot be followed")),
        None => Err(invalid(span, "a pointer or an array is needed here")),
    }
}
