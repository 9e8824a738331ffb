//! `memset`, `memcpy` and `strlen`, as loops over the elements that their arguments point to.

use lang_c::ast::Expression;

use super::Typing;
use super::literals::string_bytes;
use super::operands::{Written, target};
use super::operators::{advance, arithmetic, cast, comparison};
use crate::c::refusal::{Outcome, UNRELATED_CAST, invalid, refused};
use crate::c::tree::{Block, Expr, ExprKind, Loop, Operator, Place, PlaceKind, Stmt, StmtKind};
use crate::c::types::{Integer, Kind, Length, Type};
use crate::program::{Comparison, Span};

fn number(span: Span, value: i128) -> Expr {
    Expr::constant(span, Integer::Mathematical, value)
}

fn element(span: Span, pointer: &Expr, index: Expr) -> Outcome<Place> {
    target(span, advance(span, pointer.clone(), index))
}

/// Whether the form of a size shows that `unit` divides it.
fn is_multiple(bytes: &Expr, unit: i128) -> bool {
    match &bytes.kind {
        ExprKind::Constant(value) => value % unit == 0,
        ExprKind::Convert(inner) => is_multiple(inner, unit),
        ExprKind::Binary(Operator::Multiply, left, right) => {
            is_multiple(left, unit) || is_multiple(right, unit)
        }
        _ => unit == 1,
    }
}

impl<'u> Typing<'u> {
    pub(super) fn string_length(&mut self, span: Span, written: &'u Written) -> Outcome<Expr> {
        if let Expression::StringLiteral(pieces) = &written.node {
            let bytes: Vec<u8> = string_bytes(span, &pieces.node)?;
            return Ok(number(span, bytes.iter().take_while(|&&byte| byte != 0).count() as i128));
        }
        let mut block = Block::new();
        let string: Expr = self.value(written)?;
        let string: Expr = self.convert(string, &Type::from(Integer::CHAR).pointer())?;
        let string: Expr = self.saved(string, &mut block);
        let length: Place = self.temporary(number(span, 0), &mut block);
        let goes_on: Expr = element(span, &string, length.clone().read())?.read();
        block.push(self.counting(&length, goes_on, Block::new()));
        Ok(length.read().after(block))
    }

    pub(super) fn set_bytes(
        &mut self,
        span: Span,
        to: &'u Written,
        byte: &'u Written,
        bytes: &'u Written,
    ) -> Outcome<Expr> {
        let mut block = Block::new();
        let to: Expr = self.elements(to, &mut block)?;
        let byte: Expr = cast(self.integer(byte)?, Integer::unsigned(8));
        let byte: Expr = self.saved(byte, &mut block);
        self.over_bytes(span, &to, bytes, &mut block, &|this, place, _| this.fill_bytes(place, &byte))?;
        Ok(self.convert(to, &Type::VOID.pointer())?.after(block))
    }

    pub(super) fn copy_bytes(
        &mut self,
        span: Span,
        to: &'u Written,
        from: &'u Written,
        bytes: &'u Written,
    ) -> Outcome<Expr> {
        let mut block = Block::new();
        let (to, from) = (self.elements(to, &mut block)?, self.elements(from, &mut block)?);
        if !to.ty.pointee().zip(from.ty.pointee()).is_some_and(|(to, from)| to.is_related(from)) {
            return Err(refused(span, UNRELATED_CAST));
        }
        self.over_bytes(span, &to, bytes, &mut block, &|this, place, index| {
            let value: Expr = this.convert(element(span, &from, index)?.read(), &place.ty)?;
            Ok(vec![Stmt::evaluate(place.assign(value))])
        })?;
        Ok(self.convert(to, &Type::VOID.pointer())?.after(block))
    }

    /// A pointer argument, without the casts to `void *` or `char *`, as a pointer to its innermost elements.
    fn elements(&mut self, mut written: &'u Written, block: &mut Block) -> Outcome<Expr> {
        while let Expression::Cast(written_cast) = &written.node
            && self
                .type_of(&written_cast.node.expression)?
                .innermost()
                .pointee()
                .is_none_or(|ty| !ty.is_void())
        {
            written = &written_cast.node.expression;
        }
        let pointer: Expr = self.value(written)?;
        let ty: Type = match pointer.ty.pointee().map(Type::innermost) {
            None => return Err(invalid(pointer.span, "a pointer or an array is needed here")),
            Some(Type { kind: Kind::Refused(construct, _), .. }) => {
                return Err(refused(pointer.span, construct));
            }
            Some(Type { kind: Kind::Void, .. }) => Integer::CHAR.into(),
            Some(ty) => ty.clone(),
        };
        let pointer: Expr = self.convert(pointer, &ty.pointer())?;
        Ok(self.saved(pointer, block))
    }

    /// Runs `write` on each element in the first `bytes` bytes at `to`, with its index.
    fn over_bytes(
        &mut self,
        span: Span,
        to: &Expr,
        bytes: &'u Written,
        block: &mut Block,
        write: &dyn Fn(&mut Self, Place, Expr) -> Outcome<Block>,
    ) -> Outcome<()> {
        let ty: Type = target(span, to.clone())?.ty;
        let unit: i128 = self.size_of(span, &ty)?.value().unwrap_or(1).max(1);
        let bytes: Expr = cast(self.integer(bytes)?, self.tree.types.size_type());
        let is_whole: bool = is_multiple(&bytes, unit);
        let bytes: Expr = self.saved(bytes, block);
        let count: Expr =
            self.saved(arithmetic(span, Operator::Quotient, bytes.clone(), number(span, unit)), block);
        if count.value() == Some(1) {
            block.append(&mut write(self, element(span, to, number(span, 0))?, number(span, 0))?);
        } else {
            let index: Place = self.temporary(number(span, 0), block);
            let body: Block = write(self, element(span, to, index.clone().read())?, index.clone().read())?;
            let goes_on: Expr = comparison(span, Comparison::Lt, index.clone().read(), count.clone());
            block.push(self.counting(&index, goes_on, body));
        }
        if is_whole {
            return Ok(());
        }
        // The last element is written in part. On x86 its first bytes are the low ones.
        let Some(integer) = ty.integer() else {
            return Err(refused(span, "writing a part of a struct or a pointer"));
        };
        let rest: Expr = arithmetic(span, Operator::Remainder, bytes, number(span, unit));
        let last: Place = element(span, to, count.clone())?;
        let mut partial = Block::new();
        let old: Expr = self.saved(last.clone().read(), &mut partial);
        partial.append(&mut write(self, last.clone(), count)?);
        let bits: Expr = arithmetic(span, Operator::Multiply, rest.clone(), number(span, 8));
        let high: Expr = arithmetic(span, Operator::ShiftLeft, number(span, -1), bits);
        let changed: Expr = arithmetic(span, Operator::Xor, old, last.clone().read());
        let undone: Expr = arithmetic(span, Operator::And, changed, high);
        let mixed: Expr = arithmetic(span, Operator::Xor, last.clone().read(), undone);
        partial.push(Stmt::evaluate(last.assign(cast(mixed, integer))));
        block.push(Stmt::made_up(span, StmtKind::If(Box::new(rest), partial, Block::new())));
        Ok(())
    }

    /// Sets every byte of the place.
    fn fill_bytes(&mut self, place: Place, byte: &Expr) -> Outcome<Block> {
        let span: Span = place.span;
        let mut block = Block::new();
        match place.ty.kind.clone() {
            Kind::Integer(integer) => {
                let is_field: bool = integer.width().is_some_and(|width| width.bits % 8 != 0);
                if is_field && !matches!(byte.value(), Some(0 | 255)) && integer != Integer::Bool {
                    return Err(refused(span, "`memset` of a bit-field to this value"));
                }
                let ones: i128 = (0..integer.bytes()).map(|position| 1 << (8 * position)).sum();
                let pattern: Expr = arithmetic(span, Operator::Multiply, byte.clone(), number(span, ones));
                block.push(Stmt::evaluate(place.assign(cast(pattern, integer))));
            }
            Kind::Pointer(_) if byte.value() == Some(0) => {
                let null = Expr::constant(span, place.ty.unqualified(), 0);
                block.push(Stmt::evaluate(place.assign(null)));
            }
            Kind::Pointer(_) => return Err(refused(span, "`memset` of a pointer to anything but zero")),
            Kind::Array(ty, Length::Fixed(length)) => {
                let index: Place = self.temporary(number(span, 0), &mut block);
                let kind = PlaceKind::Element(Box::new(place), Box::new(index.clone().read()));
                let body: Block = self.fill_bytes(Place { span, ty: Type::clone(&ty), kind }, byte)?;
                let goes_on: Expr =
                    comparison(span, Comparison::Lt, index.clone().read(), number(span, length));
                block.push(self.counting(&index, goes_on, body));
            }
            _ => {
                for position in 0..self.tree.types.fields(&place.ty).len() {
                    block.append(&mut self.fill_bytes(self.field(span, place.clone(), position), byte)?);
                }
            }
        }
        Ok(block)
    }

    /// `for (; cond; counter++) body`
    fn counting(&mut self, counter: &Place, cond: Expr, body: Block) -> Stmt {
        let span: Span = counter.span;
        let next: Expr = arithmetic(span, Operator::Add, counter.clone().read(), number(span, 1));
        let repeated = Loop {
            init: Block::new(),
            invariants: Vec::new(),
            cond,
            tests_first: true,
            step: Some(counter.clone().assign(next)),
            body,
            after: self.add_label(),
            again: self.add_label(),
        };
        Stmt::made_up(span, StmtKind::Loop(Box::new(repeated)))
    }
}
