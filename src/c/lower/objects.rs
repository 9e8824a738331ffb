//! Creates objects: declarations, allocations, and the globals of the top level.

use super::Lowering;
use super::pointers::Location;
use super::pointers::Pointer;
use super::symbols::{Component, POINTER};
use crate::c::jumps::{Node, NodeKind};
use crate::c::memory::{Home, Region, Targets};
use crate::c::refusal::{Outcome, refused};
use crate::c::tree::{Content, Declaration, Duration, Expr, ExprKind, Operator, RoutineId};
use crate::c::types::{Integer, ObjectId, limits};
use crate::program::{
    self, CheckKind, Comparison, CondId, Declarator, ExprId, Place, Span, StmtKind, SymbolId, Width,
};

/// The length of a pool. No run allocates this much: it would take 2^36 blocks of the largest size.
const POOL_LENGTH: i128 = 1 << 100;

impl Lowering<'_> {
    pub(super) fn declare(&mut self, declaration: &Declaration) -> Outcome<()> {
        let Declaration { object, length, content } = declaration;
        let span: Span = self.build.span;
        match content {
            Content::Value(value) if value.ty.is_pointer() => {
                let pointer: Pointer = self.pointer(value)?;
                self.build.span = span;
                return self.define_pointer(*object, &pointer);
            }
            Content::Value(value) => {
                let value: ExprId = self.number(value)?;
                self.build.span = span;
                return self.define_number(*object, value);
            }
            Content::Arbitrary | Content::Zero => {}
        }
        let (count, unchecked) = match length {
            Some(length) => (self.number(length)?, Some(span)),
            None => (self.count(&self.tree[*object].ty), None),
        };
        self.build.span = span;
        self.create_variable(*object, count, unchecked, matches!(content, Content::Zero))
    }

    pub(super) fn define_number(&mut self, object: ObjectId, value: ExprId) -> Outcome<()> {
        if self.memory.home(object) == Home::Pool {
            let (value, one) = (self.pin(value), self.build.literal(1));
            self.create_variable(object, one, None, false)?;
            let location: Location = self.variable(object);
            return self.store_number(&location, value);
        }
        self.note_declared(object);
        let symbol: SymbolId = self.symbol(Region::root(object), Component::Value);
        self.add_declarator(Declarator::Scalar { symbol, value: Some(value) });
        Ok(())
    }

    pub(super) fn define_pointer(&mut self, object: ObjectId, pointer: &Pointer) -> Outcome<()> {
        if self.memory.home(object) == Home::Pool {
            let one: ExprId = self.build.literal(1);
            self.create_variable(object, one, None, false)?;
            let location: Location = self.variable(object);
            return self.store_pointer(&location, pointer);
        }
        self.note_declared(object);
        let cell: Region = Region::root(object);
        for (component, value) in POINTER.into_iter().zip(pointer.parts) {
            if self.components(cell).contains(&component) {
                let symbol: SymbolId = self.symbol(cell, component);
                self.add_declarator(Declarator::Scalar { symbol, value: Some(value) });
            } else {
                self.discard(value);
            }
        }
        Ok(())
    }

    fn note_declared(&mut self, object: ObjectId) {
        if self.routine == RoutineId::START {
            self.declared_at_start.insert(object);
        }
    }

    fn add_declarator(&mut self, declarator: Declarator) {
        self.emit(StmtKind::Declare(vec![declarator]));
    }

    fn create_variable(
        &mut self,
        object: ObjectId,
        count: ExprId,
        unchecked: Option<Span>,
        is_zeroed: bool,
    ) -> Outcome<()> {
        let pointer: Pointer = self.create(object, count, unchecked, is_zeroed)?;
        if self.memory.home(object) == Home::Pool {
            for (component, value) in
                [(Component::Start, pointer.parts[2]), (Component::End, pointer.parts[3])]
            {
                let symbol: SymbolId = self.symbol(Region::root(object), component);
                self.add_declarator(Declarator::Scalar { symbol, value: Some(value) });
            }
        }
        Ok(())
    }

    /// Makes a new instance with `count` elements. If that may be negative, `unchecked` is the check's span.
    fn create(
        &mut self,
        object: ObjectId,
        mut count: ExprId,
        unchecked: Option<Span>,
        is_zeroed: bool,
    ) -> Outcome<Pointer> {
        let root: Region = Region::root(object);
        if self.memory.home(object) == Home::Pool {
            return self.take_from_pool(object, count, unchecked, is_zeroed);
        }
        self.note_declared(object);
        let leaves: Vec<Region> = self.memory.leaves(root);
        if leaves.len() != 1 || !self.memory.is_array(root) || self.components(leaves[0]).len() != 1 {
            count = self.pin(count);
        }
        for leaf in leaves {
            for component in self.components(leaf) {
                let symbol: SymbolId = self.symbol(leaf, component);
                let fill: Option<ExprId> = is_zeroed.then(|| self.build.literal(0));
                if !self.memory.is_array(leaf) {
                    self.add_declarator(Declarator::Scalar { symbol, value: fill });
                    continue;
                }
                let each: ExprId = self.build.literal(self.memory.part(leaf).count);
                let size: ExprId = self.build.multiply(count, each);
                let may_be_negative: bool = self.build.range(size).is_none_or(|(least, _)| least < 0);
                let check = match unchecked {
                    Some(span) if may_be_negative => Some(self.build.check(CheckKind::Bounds, span)),
                    _ => None,
                };
                self.add_declarator(Declarator::Array { symbol, size, check, fill });
            }
        }
        Ok(self.constant_pointer(Targets::object(object)))
    }

    fn take_from_pool(
        &mut self,
        object: ObjectId,
        count: ExprId,
        unchecked: Option<Span>,
        is_zeroed: bool,
    ) -> Outcome<Pointer> {
        let root: Region = Region::root(object);
        let count: ExprId = self.pin(count);
        if let Some(span) = unchecked {
            let is_size: CondId = self.build.compare_with(Comparison::Ge, count, 0);
            self.require(is_size, CheckKind::Bounds, span);
        }
        let start: ExprId = self.read_scalar(root, Component::Next);
        let start: ExprId = self.pin(start);
        let (end, gap) = (self.build.add(start, count), self.build.literal(1));
        // The gap keeps a pointer just past one block apart from a pointer to the next.
        let next = Place::Scalar(self.symbol(root, Component::Next));
        let value: ExprId = self.build.add(end, gap);
        self.emit(StmtKind::Assign { place: next, operator: None, value });
        let tag: ExprId = self.build.literal(self.memory.tag(root));
        let pointer = Pointer { targets: Targets::object(object), parts: [tag, start, start, end] };
        if is_zeroed {
            self.overwrite(&pointer, root, |this, _| Some(this.build.literal(0)))?;
        }
        Ok(pointer)
    }

    pub(super) fn allocate(&mut self, object: ObjectId, bytes: &Expr, is_zeroed: bool) -> Outcome<Pointer> {
        let element = self.memory.type_of(object).innermost();
        let unit: i128 = self.tree.types.layout(element).map_or(1, |layout| layout.bytes.max(1));
        let count: ExprId = self.elements_in(bytes, unit)?;
        self.create(object, count, None, is_zeroed)
    }

    /// `bytes / unit`. For `n * sizeof(T)` that is `n`, as long as the product does not wrap around.
    fn elements_in(&mut self, bytes: &Expr, unit: i128) -> Outcome<ExprId> {
        let width: Option<Width> = bytes.ty.integer().and_then(Integer::width);
        if let ExprKind::Binary(Operator::Multiply, left, right) = &bytes.kind
            && (width.is_none() || unit.count_ones() == 1 && unit < 1 << 16)
            && let Some((_, count)) =
                [(left, right), (right, left)].into_iter().find(|(it, _)| it.value() == Some(unit))
        {
            let count: ExprId = self.number(count)?;
            let kept_bits = |width: Width| Width { bits: width.bits - unit.trailing_zeros() as u8, ..width };
            return Ok(width.map_or(count, |width| self.build.wrap(count, kept_bits(width))));
        }
        let (bytes, unit) = (self.number(bytes)?, self.build.literal(unit));
        Ok(self.build.binary(program::Operator::Quotient(None), bytes, unit))
    }

    /// Gives arbitrary contents to the array or variable that the pointer points into, if there is one.
    pub(super) fn scramble(&mut self, span: Span, pointer: Pointer) -> Outcome<()> {
        let mut leaves = pointer.targets.regions.iter().flat_map(|&region| self.memory.leaves(region));
        if leaves.any(|leaf| !self.memory.cell(leaf).regions.is_empty()) {
            return Err(refused(span, "passing stored pointers to a function without a body"));
        }
        let pointer: Pointer = self.pin_pointer(pointer);
        let has_target: CondId = self.has_target(&pointer);
        let (writes, ()) = self.apart(|this| {
            this.for_each_region(&pointer, |this, region| {
                this.overwrite(&pointer, region, |this, symbol| {
                    let width: Width = this.build.program[this.build.function][symbol].width?;
                    Some(this.build.input(limits(width)))
                })
            })
        })?;
        self.out.push(Node::new(span, NodeKind::If(has_target, writes, Vec::new())));
        Ok(())
    }

    /// Assigns each element within the pointer's array in `region`, unless `value` has none for its symbol.
    fn overwrite(
        &mut self,
        pointer: &Pointer,
        region: Region,
        value: impl Fn(&mut Self, SymbolId) -> Option<ExprId>,
    ) -> Outcome<()> {
        for leaf in self.memory.leaves(region) {
            for component in self.components(leaf) {
                let array: SymbolId = self.symbol(leaf, component);
                let Some(value) = value(self, array) else { continue };
                if !self.memory.is_array(leaf) {
                    self.emit(StmtKind::Assign { place: Place::Scalar(array), operator: None, value });
                    continue;
                }
                let (from, to) = if self.memory.is_segmented(region) {
                    let each: i128 = self.memory.part(leaf).count / self.memory.part(region).count.max(1);
                    let each: ExprId = self.build.literal(each);
                    (self.build.multiply(pointer.parts[2], each), self.build.multiply(pointer.parts[3], each))
                } else {
                    (self.build.literal(0), self.build.length(array))
                };
                self.for_each_index(from, to, |this, index| {
                    this.emit(StmtKind::Assign {
                        place: Place::Element { array, index, check: None },
                        operator: None,
                        value,
                    });
                    Ok(())
                })?;
            }
        }
        Ok(())
    }

    /// Declares the symbols of the top level that its own code does not: those of pools, of slots for
    /// arguments and results, and of objects that belong to a function but are used outside it.
    pub(super) fn declare_remaining_globals(&mut self) {
        for (region, component) in self.globals.clone() {
            if self.declared_at_start.contains(&region.object) {
                continue;
            }
            let symbol: SymbolId = self.symbol(region, component);

            let declarator: Declarator = if self.build.program[self.build.function][symbol].is_array {
                let size: ExprId = self.build.literal(match self.tree[region.object].duration {
                    _ if self.memory.home(region.object) == Home::Pool => POOL_LENGTH,
                    // It is a struct that carries an argument or a result, and is never declared again.
                    Duration::Static => self.memory.part(region).count,
                    _ => 0,
                });
                Declarator::Array { symbol, size, check: None, fill: None }
            } else {
                Declarator::Scalar { symbol, value: Some(self.build.literal(0)) }
            };
            self.add_declarator(declarator);
        }
    }
}
