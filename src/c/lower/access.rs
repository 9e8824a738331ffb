//! Reads, writes and copies what is at a location.

use super::Lowering;
use super::pointers::Location;
use super::pointers::Pointer;
use super::symbols::{Component, POINTER};
use crate::c::jumps::{LoopNode, Node, NodeKind};
use crate::c::memory::{Home, Region};
use crate::c::refusal::Outcome;
use crate::c::tree::{self, Expr, ExprKind};
use crate::c::types::{Integer, Kind, Type, limits};
use crate::program::{CheckKind, Comparison, CondId, Declarator, ExprId, Place, StmtKind, SymbolId, Width};

impl Lowering<'_> {
    fn slot(&mut self, location: &Location, region: Region, component: Component) -> Place {
        let symbol: SymbolId = self.symbol(region, component);
        if !self.memory.is_array(region) {
            return Place::Scalar(symbol);
        }
        let is_pool: bool = self.memory.home(region.object) == Home::Pool;
        let check = match location.unchecked {
            Some(span) if !is_pool => Some(self.build.check(CheckKind::Bounds, span)),
            _ => None,
        };
        Place::Element { array: symbol, index: location.pointer.offset(), check }
    }

    /// Chooses by the tag among what `read` gives for each region. With none, the run has failed before.
    fn choose(&mut self, pointer: &Pointer, mut read: impl FnMut(&mut Self, Region) -> ExprId) -> ExprId {
        let mut chosen: Option<ExprId> = None;
        for &region in pointer.targets.regions.iter().rev() {
            let mut value: ExprId = read(self, region);
            if let Some(other) = chosen {
                let is_this: CondId =
                    self.build.compare_with(Comparison::Eq, pointer.tag(), self.memory.tag(region));
                value = self.build.select(is_this, value, other);
            }
            chosen = Some(value);
        }
        chosen.unwrap_or_else(|| self.build.literal(0))
    }

    /// Branches on the tag, and runs `write` for each region.
    pub(super) fn for_each_region(
        &mut self,
        pointer: &Pointer,
        mut write: impl FnMut(&mut Self, Region) -> Outcome<()>,
    ) -> Outcome<()> {
        let mut rest: Option<Vec<Node>> = None;
        for &region in pointer.targets.regions.iter().rev() {
            let (mut nodes, ()) = self.apart(|this| write(this, region))?;
            if let Some(otherwise) = rest {
                let is_this: CondId =
                    self.build.compare_with(Comparison::Eq, pointer.tag(), self.memory.tag(region));
                nodes = vec![Node::new(self.build.span, NodeKind::If(is_this, nodes, otherwise))];
            }
            rest = Some(nodes);
        }
        self.out.extend(rest.into_iter().flatten());
        Ok(())
    }

    /// Converts between types that differ only in signedness.
    fn reinterpret(&mut self, value: ExprId, ty: &Type) -> ExprId {
        let width: Option<Width> = ty.integer().and_then(Integer::width);
        width.map_or(value, |width| self.build.wrap(value, width))
    }

    pub(super) fn load_number(&mut self, location: &Location) -> ExprId {
        let value: ExprId = self.choose(&location.pointer, |this, region| {
            let place: Place = this.slot(location, region, Component::Value);
            let value: ExprId = this.build.read(place);
            this.reinterpret(value, &location.ty)
        });
        match location.ty.integer().and_then(Integer::width) {
            Some(width) if location.ty.is_volatile => {
                self.discard(value);
                self.build.input(limits(width))
            }
            _ => value,
        }
    }

    pub(super) fn store_number(&mut self, location: &Location, value: ExprId) -> Outcome<()> {
        if location.pointer.targets.regions.is_empty() {
            self.discard(value);
        }
        self.for_each_region(&location.pointer, |this, region| {
            let place: Place = this.slot(location, region, Component::Value);
            let value: ExprId = this.reinterpret(value, &this.memory.part(region).ty);
            this.emit(StmtKind::Assign { place, operator: None, value });
            Ok(())
        })
    }

    pub(super) fn load_pointer(&mut self, location: &Location) -> Pointer {
        let parts: [ExprId; 4] = [0, 1, 2, 3].map(|position| {
            let part: ExprId = self.choose(&location.pointer, |this, cell| {
                if !this.components(cell).contains(&POINTER[position]) {
                    return this.constant_pointer(this.memory.cell(cell)).parts[position];
                }
                let place: Place = this.slot(location, cell, POINTER[position]);
                this.build.read(place)
            });
            self.reusable(part)
        });
        Pointer { targets: self.memory.load(&location.pointer.targets), parts }
    }

    pub(super) fn store_pointer(&mut self, location: &Location, pointer: &Pointer) -> Outcome<()> {
        let mut location: Location = location.clone();
        if location.pointer.targets.regions.iter().any(|&cell| self.components(cell).len() > 1) {
            location = self.pin_location(location);
        }
        self.for_each_region(&location.pointer, |this, cell| {
            let mut writes: Vec<(Place, ExprId)> = Vec::new();
            for (component, value) in POINTER.into_iter().zip(pointer.parts) {
                if !this.components(cell).contains(&component) {
                    this.discard(value);
                    continue;
                }
                let place: Place = this.slot(&location, cell, component);
                if !this.build.is_read_of(value, place) {
                    writes.push((place, value));
                }
            }
            // As in `p = p->next`, a part may read the old value of another. One can go first unsaved.
            writes.sort_by_key(|&(_, value)| this.build.is_fixed(value));
            for (_, value) in writes.iter_mut().skip(1) {
                *value = this.pin(*value);
            }
            for (place, value) in writes {
                this.emit(StmtKind::Assign { place, operator: None, value });
            }
            Ok(())
        })
    }

    /// Its limits are left as they are, since only taking its address would read them.
    pub(super) fn pin_location(&mut self, mut location: Location) -> Location {
        for part in &mut location.pointer.parts[..2] {
            *part = self.pin(*part);
        }
        location
    }

    /// Evaluates an expression of struct type into a pinned location.
    pub(super) fn store_struct(&mut self, to: &Location, value: &Expr) -> Outcome<()> {
        let from: Location = match &value.kind {
            ExprKind::After(block, value) => {
                self.block(block)?;
                return self.store_struct(to, value);
            }
            ExprKind::Select(cond, then, otherwise) => {
                return self.branch(
                    cond,
                    |this| this.store_struct(to, then),
                    |this| this.store_struct(to, otherwise),
                );
            }
            ExprKind::Assign { place, value, .. } => self.assign_struct(place, value)?,
            ExprKind::Read(place) => {
                let from: Location = self.locate(place)?;
                self.pin_location(from)
            }
            _ => unreachable!("nothing else has the type of a struct"),
        };
        self.copy(to, &from)
    }

    pub(super) fn assign_struct(&mut self, place: &tree::Place, value: &Expr) -> Outcome<Location> {
        let to: Location = self.locate(place)?;
        let to: Location = self.pin_location(to);
        self.store_struct(&to, value)?;
        Ok(to)
    }

    fn copy(&mut self, to: &Location, from: &Location) -> Outcome<()> {
        match &to.ty.kind {
            Kind::Integer(_) => {
                let value: ExprId = self.load_number(from);
                let value: ExprId = self.reusable(value);
                self.store_number(to, value)
            }
            Kind::Pointer(_) => {
                let pointer: Pointer = self.load_pointer(from);
                self.store_pointer(to, &pointer)
            }
            Kind::Array(..) => {
                let (zero, count) = (self.build.literal(0), self.count(&to.ty));
                self.for_each_index(zero, count, |this, index| {
                    let [to, from] = [to, from].map(|array| {
                        let mut element = Location { ty: array.ty.innermost().clone(), ..array.clone() };
                        this.advance(&mut element.pointer, index, array.ty.innermost());
                        element
                    });
                    this.copy(&to, &from)
                })
            }
            _ => {
                for position in 0..self.tree.types.fields(&to.ty).len() {
                    let (to, from) = (self.field(to, position), self.field(from, position));
                    self.copy(&to, &from)?;
                }
                Ok(())
            }
        }
    }

    /// A hidden loop from `from` to just below `to`.
    pub(super) fn for_each_index(
        &mut self,
        from: ExprId,
        to: ExprId,
        write: impl FnOnce(&mut Self, ExprId) -> Outcome<()>,
    ) -> Outcome<()> {
        let symbol: SymbolId = self.build.hidden_symbol(None);
        let (index, one) = (self.build.read(Place::Scalar(symbol)), self.build.literal(1));
        self.emit(StmtKind::Declare(vec![Declarator::Scalar { symbol, value: Some(from) }]));
        let (body, ()) = self.apart(|this| write(this, index))?;
        let next = StmtKind::Assign {
            place: Place::Scalar(symbol),
            operator: None,
            value: self.build.add(index, one),
        };
        let repeated = LoopNode {
            is_head_hidden: true,
            init: Vec::new(),
            invariants: Vec::new(),
            cond: self.build.compare(Comparison::Lt, index, to),
            step: vec![Node::new(self.build.span, NodeKind::Plain(next))],
            body,
            after: self.labels.fresh(),
            again: self.labels.fresh(),
        };
        self.push(NodeKind::Loop(Box::new(repeated)));
        Ok(())
    }
}
