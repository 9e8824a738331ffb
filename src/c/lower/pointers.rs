//! Expressions whose values are pointers.

use super::Lowering;

use crate::c::memory::{Region, Targets};
use crate::c::refusal::{Outcome, refused};
use crate::c::tree::{Assignment, Expr, ExprKind};
use crate::c::types::{Integer, Type, limits};
use crate::program::{CheckId, CheckKind, Comparison, CondId, ExprId, Operator, Span};

#[derive(Clone)]
pub(super) struct Pointer {
    pub(super) targets: Targets,
    /// The tag, the offset, and the low and the high limit. None makes a call or a choice. The limits
    /// mean something only where the tag is that of a segmented region.
    pub(super) parts: [ExprId; 4],
}

#[derive(Clone)]
pub(super) struct Location {
    /// It is not null, and inside its limits if it has any.
    pub(super) pointer: Pointer,
    /// If the offset may yet be outside the flat array, the span of the check for that.
    pub(super) unchecked: Option<Span>,
    pub(super) ty: Type,
}

impl Pointer {
    pub(super) fn tag(&self) -> ExprId {
        self.parts[0]
    }

    pub(super) fn offset(&self) -> ExprId {
        self.parts[1]
    }
}

impl Lowering<'_> {
    /// The start of the first of the targets, or null.
    pub(super) fn constant_pointer(&mut self, targets: Targets) -> Pointer {
        let tag: ExprId =
            self.build.literal(targets.regions.first().map_or(0, |&region| self.memory.tag(region)));
        let zero: ExprId = self.build.literal(0);
        Pointer { targets, parts: [tag, zero, zero, zero] }
    }

    pub(super) fn pin_pointer(&mut self, pointer: Pointer) -> Pointer {
        Pointer { parts: pointer.parts.map(|part| self.pin(part)), ..pointer }
    }

    pub(super) fn pointer(&mut self, expr: &Expr) -> Outcome<Pointer> {
        match &expr.kind {
            ExprKind::Constant(_) => Ok(self.constant_pointer(Targets::null())),
            ExprKind::Convert(inner) => self.pointer(inner),
            ExprKind::Read(place) => {
                let location: Location = self.locate(place)?;
                Ok(self.load_pointer(&location))
            }
            ExprKind::Current => {
                let location: Location = self.current();
                Ok(self.load_pointer(&location))
            }
            ExprKind::Address(place) => {
                let mut pointer: Pointer = self.locate(place)?.pointer;
                if !self.memory.has_limits(&pointer.targets) {
                    pointer.parts[2..].fill(self.build.literal(0));
                }
                Ok(pointer)
            }
            ExprKind::Advance(start, elements) => {
                let mut pointer: Pointer = self.pointer(start)?;
                let mark: usize = self.out.len();
                let elements: ExprId = self.number(elements)?;
                let elements: ExprId = self.reusable(elements);
                self.keep(mark, &mut pointer.parts);
                let pointee: &Type = expr.ty.pointee().unwrap_or(&expr.ty);
                self.check_types(expr.span, &pointer, pointee)?;
                self.advance(&mut pointer, elements, pointee);
                Ok(pointer)
            }
            ExprKind::Select(cond, then, otherwise) => {
                let mut targets = Targets::default();
                let parts: [ExprId; 4] = self.either(cond, [then, otherwise], |this, branch| {
                    let pointer: Pointer = this.pointer(branch)?;
                    targets.include(&pointer.targets);
                    Ok(pointer.parts)
                })?;
                Ok(Pointer { targets, parts })
            }
            ExprKind::Assign { place, value, form } => {
                let mut location: Location = self.locate(place)?;
                location = self.pin_location(location);
                let mut old: Option<Pointer> = None;
                if *form == Assignment::Postfix {
                    let pointer: Pointer = self.load_pointer(&location);
                    old = Some(self.pin_pointer(pointer));
                }
                self.assign_pointer(location.clone(), value)?;
                Ok(old.unwrap_or_else(|| self.load_pointer(&location)))
            }
            ExprKind::After(block, value) => {
                self.block(block)?;
                self.pointer(value)
            }
            ExprKind::Allocate { object, bytes, is_zeroed } => self.allocate(*object, bytes, *is_zeroed),
            _ => unreachable!("nothing else has the type of a pointer"),
        }
    }

    pub(super) fn assign_pointer(&mut self, mut location: Location, value: &Expr) -> Outcome<()> {
        let mark: usize = self.out.len();
        self.assigned.push(location.clone());
        let pointer: Pointer = self.pointer(value)?;
        self.assigned.pop();
        self.keep(mark, &mut location.pointer.parts[..2]);
        self.store_pointer(&location, &pointer)
    }

    /// Moves a pointer by a number of elements of type `element`.
    pub(super) fn advance(&mut self, pointer: &mut Pointer, elements: ExprId, element: &Type) {
        let count: ExprId = self.count(element);
        let step: ExprId = self.build.multiply(elements, count);
        pointer.parts[1] = self.build.add(pointer.offset(), step);
        pointer.targets.may_move = true;
    }

    /// Whether the pointer is neither null nor wild. A wild one may by chance have a tag among the right ones.
    pub(super) fn has_target(&mut self, pointer: &Pointer) -> CondId {
        let Targets { regions, may_be_null, may_be_wild, .. } = &pointer.targets;
        let (Some(&first), Some(&last)) = (regions.first(), regions.last()) else {
            return self.build.constant(false);
        };
        let (tag, first, last) = (pointer.tag(), self.memory.tag(first), self.memory.tag(last));
        if !may_be_null && !may_be_wild {
            return self.build.constant(true);
        }
        if first == last {
            return self.build.compare_with(Comparison::Eq, tag, first);
        }
        let bounds: Vec<CondId> = vec![
            self.build.compare_with(Comparison::Ge, tag, first),
            self.build.compare_with(Comparison::Le, tag, last),
        ];
        self.build.connect(true, bounds)
    }

    pub(super) fn discard_pointer(&mut self, pointer: &Pointer) {
        self.discard(pointer.tag());
        self.discard(pointer.offset());
    }

    pub(super) fn is_not_null(&mut self, pointer: &Pointer) -> CondId {
        self.discard(pointer.offset());
        if pointer.targets.may_be_null || pointer.targets.may_be_wild {
            return self.build.compare_with(Comparison::Ne, pointer.tag(), 0);
        }
        self.discard(pointer.tag());
        self.build.constant(true)
    }

    fn both_pointers(&mut self, left: &Expr, right: &Expr) -> Outcome<[Pointer; 2]> {
        let mut left: Pointer = self.pointer(left)?;
        let mark: usize = self.out.len();
        let right: Pointer = self.pointer(right)?;
        self.keep(mark, &mut left.parts[..2]);
        Ok([left, right])
    }

    pub(super) fn compare_pointers(
        &mut self,
        span: Span,
        relation: Comparison,
        left: &Expr,
        right: &Expr,
    ) -> Outcome<CondId> {
        let is_order: bool = !matches!(relation, Comparison::Eq | Comparison::Ne);
        let differs: CondId = match (left.value(), right.value()) {
            (Some(_), _) | (_, Some(_)) if !is_order => {
                let pointer: Pointer = self.pointer(if left.value().is_some() { right } else { left })?;
                self.is_not_null(&pointer)
            }
            _ => {
                let [left, right] = self.both_pointers(left, right)?;
                self.check_comparable(span, &left, &right)?;
                let other_region: CondId = self.build.compare(Comparison::Ne, left.tag(), right.tag());
                if is_order {
                    // Pointers into different objects have no order in C. They get that of their tags.
                    let same_region: CondId = self.build.not(other_region);
                    let by_offset: CondId = self.build.compare(relation, left.offset(), right.offset());
                    let by_tag: CondId = self.build.compare(relation, left.tag(), right.tag());
                    let cases = [[same_region, by_offset], [other_region, by_tag]];
                    let cases: Vec<CondId> =
                        cases.map(|case| self.build.connect(true, case.to_vec())).to_vec();
                    return Ok(self.build.connect(false, cases));
                }
                let other_offset: CondId = self.build.compare(Comparison::Ne, left.offset(), right.offset());
                self.build.connect(false, vec![other_region, other_offset])
            }
        };
        Ok(if relation == Comparison::Ne { differs } else { self.build.not(differs) })
    }

    /// A struct and its first field have one address, but different tags.
    fn check_comparable(&self, span: Span, left: &Pointer, right: &Pointer) -> Outcome<()> {
        let holds = |outer: Region, inner: Region| {
            outer.object == inner.object
                && outer.part < inner.part
                && inner.part < outer.part + self.memory.part(outer).part_count
        };
        for &one in &left.targets.regions {
            if right.targets.regions.iter().any(|&other| holds(one, other) || holds(other, one)) {
                return Err(refused(span, "comparing pointers to a struct and to its field"));
            }
        }
        Ok(())
    }

    /// Subtracting pointers into different arrays fails a check of bounds.
    pub(super) fn distance(&mut self, span: Span, left: &Expr, right: &Expr) -> Outcome<ExprId> {
        let element: &Type = left.ty.pointee().unwrap_or(&left.ty);
        let [left, right] = self.both_pointers(left, right)?;
        self.build.span = span;
        self.check_types(span, &left, element)?;
        let is_same_array: CondId = self.build.compare(Comparison::Eq, left.tag(), right.tag());
        self.require(is_same_array, CheckKind::Bounds, span);
        let (difference, count) = (self.build.subtract(left.offset(), right.offset()), self.count(element));
        let check: Option<CheckId> = self.build.divisor_check(count, span);
        Ok(self.build.binary(Operator::Quotient(check), difference, count))
    }

    /// Addresses are not known, so only a pointer that never points to anything becomes a number.
    pub(super) fn pointer_as_number(&mut self, span: Span, pointer: &Expr, to: Integer) -> Outcome<ExprId> {
        let pointer: Pointer = self.pointer(pointer)?;
        if !pointer.targets.regions.is_empty() || pointer.targets.may_move {
            return Err(refused(span, "a cast from a pointer to an integer"));
        }
        let is_wild: CondId = self.is_not_null(&pointer);
        let (any, zero) = (self.build.input(to.width().map_or((0, 0), limits)), self.build.literal(0));
        Ok(self.build.select(is_wild, any, zero))
    }
}
