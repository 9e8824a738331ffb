//! Finds places, and checks that they exist.

use super::Lowering;
use super::pointers::{Location, Pointer};
use super::symbols::Component;
use crate::c::memory::{Home, Region, Targets};
use crate::c::refusal::{Outcome, UNRELATED_CAST, refused};
use crate::c::tree::{self, PlaceKind};
use crate::c::types::{Kind, Length, ObjectId, Type};
use crate::program::{CheckKind, Comparison, CondId, ExprId, Place, Span, SymbolId};

impl Lowering<'_> {
    pub(super) fn locate(&mut self, place: &tree::Place) -> Outcome<Location> {
        let location: Location = match &place.kind {
            PlaceKind::Variable(object) => self.variable(*object),
            PlaceKind::Field(whole, position) => {
                let whole: Location = self.locate(whole)?;
                self.field(&whole, *position)
            }
            PlaceKind::Element(array, index) => {
                let mut array: Location = self.locate(array)?;
                let mark: usize = self.out.len();
                let index: ExprId = self.number(index)?;
                let index: ExprId = self.reusable(index);
                self.keep(mark, &mut array.pointer.parts);
                self.build.span = place.span;
                self.element(array, index)
            }
            PlaceKind::Target(pointer) => {
                let pointer: Pointer = self.pointer(pointer)?;
                self.follow(place.span, pointer, &place.ty)?
            }
            PlaceKind::After(block, place) => {
                self.block(block)?;
                self.locate(place)?
            }
        };
        Ok(Location { ty: place.ty.clone(), ..location })
    }

    pub(super) fn variable(&mut self, object: ObjectId) -> Location {
        let mut pointer: Pointer = self.constant_pointer(Targets::object(object));
        if self.memory.home(object) == Home::Pool {
            let [start, end] =
                [Component::Start, Component::End].map(|it| self.read_scalar(Region::root(object), it));
            pointer.parts = [pointer.tag(), start, start, end];
        }
        Location { pointer, unchecked: None, ty: self.memory.type_of(object).clone() }
    }

    pub(super) fn read_scalar(&mut self, region: Region, component: Component) -> ExprId {
        let symbol: SymbolId = self.symbol(region, component);
        self.build.read(Place::Scalar(symbol))
    }

    pub(super) fn field(&mut self, whole: &Location, position: usize) -> Location {
        let field = &self.tree.types.fields(&whole.ty)[position];
        let (shift, count) = (self.build.literal(field.part as i128), self.count(&field.ty));
        let tag: ExprId = self.build.add(whole.pointer.tag(), shift);
        let offset: ExprId = self.build.multiply(whole.pointer.offset(), count);
        let parts: [ExprId; 4] = [tag, offset, offset, self.build.add(offset, count)];
        let pointer = Pointer { targets: whole.pointer.targets.shifted(field.part), parts };
        Location { pointer, unchecked: whole.unchecked, ty: field.ty.qualified(false, whole.ty.is_volatile) }
    }

    fn element(&mut self, mut array: Location, mut index: ExprId) -> Location {
        let Kind::Array(element, length) = array.ty.kind.clone() else {
            unreachable!("only an array has elements")
        };
        let length: ExprId = self.length(length);
        // Where the flat array is this very array, the access can carry the check, as in While.
        let is_whole: bool = !element.is_array()
            && array.unchecked.is_none()
            && !array.pointer.targets.may_move
            && !self.memory.has_limits(&array.pointer.targets);
        if !is_whole {
            index = self.build.index(index, length);
        } else if !self.build.is_below(index, length) {
            array.unchecked = Some(self.build.span);
        }
        self.advance(&mut array.pointer, index, &element);
        Location { ty: Type::clone(&element), ..array }
    }

    /// Checks all that the access itself will not.
    pub(super) fn follow(&mut self, span: Span, mut pointer: Pointer, ty: &Type) -> Outcome<Location> {
        self.build.span = span;
        self.check_types(span, &pointer, ty)?;
        let mut conds: Vec<CondId> = vec![self.has_target(&pointer)];
        let regions: Vec<Region> = pointer.targets.regions.iter().copied().collect();
        for region in regions {
            let [tag, offset, low, high] = pointer.parts;
            let inside: CondId = if self.memory.is_segmented(region) {
                let mut bounds: Vec<CondId> = vec![
                    self.build.compare(Comparison::Le, low, offset),
                    self.build.compare(Comparison::Lt, offset, high),
                ];
                if ty.is_array() {
                    let count: ExprId = self.count(ty);
                    let end: ExprId = self.build.add(offset, count);
                    bounds.push(self.build.compare(Comparison::Le, end, high));
                }
                self.build.connect(true, bounds)
            } else if !self.memory.is_array(region) {
                self.build.compare_with(Comparison::Eq, offset, 0)
            } else {
                continue;
            };
            let is_other: CondId = match pointer.targets.only_region() {
                Some(_) => self.build.constant(false),
                None => self.build.compare_with(Comparison::Ne, tag, self.memory.tag(region)),
            };
            conds.push(self.build.connect(false, vec![is_other, inside]));
        }
        let is_valid: CondId = self.build.connect(true, conds);
        self.require(is_valid, CheckKind::Bounds, span);
        pointer.targets.may_be_null = false;
        pointer.targets.may_be_wild = false;
        if let Some(region) = pointer.targets.only_region() {
            pointer.parts[0] = self.build.literal(self.memory.tag(region));
        }
        Ok(Location { pointer, unchecked: Some(span), ty: ty.clone() })
    }

    /// Refuses a pointer that has come through `void *` to memory of another type.
    pub(super) fn check_types(&self, span: Span, pointer: &Pointer, ty: &Type) -> Outcome<()> {
        for &region in &pointer.targets.regions {
            match &self.memory.part(region).ty {
                Type { kind: Kind::Refused(construct, _), .. } => return Err(refused(span, construct)),
                held if !held.is_related(ty) => return Err(refused(span, UNRELATED_CAST)),
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn length(&mut self, length: Length) -> ExprId {
        match length {
            Length::Fixed(length) => self.build.literal(length),
            Length::Held(holder) => self.read_scalar(Region::root(holder), Component::Value),
            Length::Own(array) if self.memory.home(array) == Home::Pool => {
                let [start, end] =
                    [Component::Start, Component::End].map(|it| self.read_scalar(Region::root(array), it));
                self.build.subtract(end, start)
            }
            Length::Own(array) => {
                let symbol: SymbolId = self.symbol(Region::root(array), Component::Value);
                self.build.length(symbol)
            }
            // Only a pointer to an array of unknown length gets here. The flat array bounds its accesses.
            Length::Unknown => self.build.literal(1 << 64),
        }
    }

    /// How many innermost elements the type has.
    pub(super) fn count(&mut self, ty: &Type) -> ExprId {
        let mut count: ExprId = self.build.literal(1);
        for length in ty.lengths() {
            let length: ExprId = self.length(length);
            count = self.build.multiply(count, length);
        }
        count
    }
}
