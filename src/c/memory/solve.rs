//! Andersen's points-to analysis: it tells fields apart, but neither program points nor calls.

use super::Memory;
use super::facts::{Facts, Flow};
use super::regions::{self, Region, Targets};
use crate::c::tree::{Duration, Expr, ExprKind, Place, PlaceKind, Tree};
use crate::c::types::{Length, Type};

impl Memory {
    pub(super) fn solve(&mut self, tree: &Tree, facts: &Facts<'_>) {
        self.cells.clear();
        let mut has_changed: bool = true;
        while has_changed {
            has_changed = false;
            for flow in &facts.flows {
                has_changed |= self.apply(tree, facts, flow);
            }
            for &(parameter, argument) in facts.calls.iter().flat_map(|call| &call.arguments) {
                let mut targets: Targets = self.targets(tree, argument);
                if let Some(object) = self.borrowed(parameter) {
                    targets.regions = Targets::object(object).regions;
                }
                has_changed |= self.store(Region::root(parameter.variable), &targets);
            }
        }
    }

    /// Returns whether anything was learnt.
    fn apply(&mut self, tree: &Tree, facts: &Facts<'_>, flow: &Flow<'_>) -> bool {
        let mut has_changed: bool = false;
        match *flow {
            Flow::Create { object, is_zeroed } => {
                let start: Targets = if is_zeroed { Targets::null() } else { Targets::wild() };
                for cell in self.cells_within(Region::root(object)) {
                    has_changed |= self.store(cell, &start);
                }
            }
            Flow::Initialise(object, value) => {
                has_changed = self.store(Region::root(object), &self.targets(tree, value));
            }
            Flow::Assign(place, value) => {
                let assigned: Targets = self.targets(tree, value);
                for to in self.places(tree, place).regions {
                    if place.ty.is_pointer() {
                        has_changed |= self.store(to, &assigned);
                        continue;
                    }
                    for cell in self.cells_within(to) {
                        let copied: Targets = self.load(&assigned.shifted(cell.part - to.part));
                        has_changed |= self.store(cell, &copied);
                    }
                }
            }
            Flow::Scramble(pointer) => {
                for region in self.targets(tree, pointer).regions {
                    for cell in self.cells_within(region) {
                        has_changed |= self.store(cell, &Targets::wild());
                    }
                }
            }
            Flow::Convert(pointer) => {
                let Some(element) = pointer.ty.pointee().map(Type::innermost).filter(|ty| !ty.is_void())
                else {
                    return false;
                };
                for Region { object, .. } in self.targets(tree, pointer).regions {
                    if tree[object].duration == Duration::Allocated && self.type_of(object).is_void() {
                        let bytes: Option<i128> = tree.types.layout(element).map(|layout| layout.bytes);
                        let is_single: bool = bytes.is_some() && facts.sites[&object].bytes.value() == bytes;
                        let element: Type = element.unqualified();
                        let ty: Type = if is_single { element } else { element.array(Length::Unknown) };
                        self.parts[object.0] = regions::parts(&tree.types, &ty);
                        self.types[object.0] = ty;
                        has_changed = true;
                    }
                }
            }
        }
        has_changed
    }

    /// The regions that hold pointers, within this one or itself.
    pub(super) fn cells_within(&self, region: Region) -> Vec<Region> {
        let mut cells: Vec<Region> = self.leaves(region);
        cells.retain(|&leaf| self.part(leaf).ty.is_pointer());
        cells
    }

    fn store(&mut self, cell: Region, targets: &Targets) -> bool {
        self.cells.entry(cell).or_default().include(targets)
    }

    /// What a pointer that is read from one of these regions may point to.
    pub(in crate::c) fn load(&self, cells: &Targets) -> Targets {
        let mut loaded = Targets::default();
        for targets in cells.regions.iter().filter_map(|cell| self.cells.get(cell)) {
            loaded.include(targets);
        }
        loaded
    }

    /// What a pointer may point to, or where a struct may be.
    pub(super) fn targets(&self, tree: &Tree, expr: &Expr) -> Targets {
        match &expr.kind {
            ExprKind::Constant(_) => Targets::null(),
            ExprKind::Read(place) | ExprKind::Assign { place, .. } if expr.ty.is_pointer() => {
                self.load(&self.places(tree, place))
            }
            ExprKind::Address(place) | ExprKind::Read(place) | ExprKind::Assign { place, .. } => {
                self.places(tree, place)
            }
            ExprKind::Convert(inner) | ExprKind::After(_, inner) => self.targets(tree, inner),
            ExprKind::Advance(pointer, _) => Targets { may_move: true, ..self.targets(tree, pointer) },
            ExprKind::Select(_, then, otherwise) => {
                let mut targets: Targets = self.targets(tree, then);
                targets.include(&self.targets(tree, otherwise));
                targets
            }
            ExprKind::Allocate { object, .. } => Targets::object(*object),
            // The current value of a compound assignment goes back to where it came from.
            _ => Targets::default(),
        }
    }

    fn places(&self, tree: &Tree, place: &Place) -> Targets {
        match &place.kind {
            PlaceKind::Variable(object) => Targets::object(*object),
            PlaceKind::Field(whole, position) => {
                self.places(tree, whole).shifted(tree.types.fields(&whole.ty)[*position].part)
            }
            PlaceKind::Element(array, _) => Targets { may_move: true, ..self.places(tree, array) },
            PlaceKind::After(_, place) => self.places(tree, place),
            PlaceKind::Target(pointer) => {
                // A region of another type is refused when the access is translated.
                let mut targets: Targets = self.targets(tree, pointer);
                targets.regions.retain(|&region| self.part(region).ty.is_related(&place.ty));
                Targets { may_be_null: false, may_be_wild: false, ..targets }
            }
        }
    }
}
