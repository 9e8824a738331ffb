//! The symbols that stand for regions, and the names under which reports show them.

use super::Lowering;
use crate::c::memory::{Home, Part, Region, Targets};
use crate::c::tree::{Duration, Object, RoutineId};
use crate::c::types::{Integer, ObjectId};
use crate::program::{FunctionId, Span, Symbol, SymbolId, Type};

/// One of the symbols of a region.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Component {
    /// The integers that it holds.
    Value,
    /// The parts of the pointers that it holds.
    Tag,
    Offset,
    Low,
    High,
    /// For the root of a pool: where its next instance will start.
    Next,
    /// For the root of a variable in a pool: the limits of the current call's instance.
    Start,
    End,
}

/// The parts of a pointer, in the order of [`Pointer::parts`](super::pointers::Pointer::parts).
pub(super) const POINTER: [Component; 4] =
    [Component::Tag, Component::Offset, Component::Low, Component::High];

/// A name, and where it means that.
type Naming = (String, Option<Span>);

impl Lowering<'_> {
    /// The components that a leaf needs. A pointer variable that can have only one value has none.
    pub(super) fn components(&self, leaf: Region) -> Vec<Component> {
        if !self.memory.part(leaf).ty.is_pointer() {
            return vec![Component::Value];
        }
        let targets: Targets = self.memory.cell(leaf);
        let has_limits: bool = self.memory.has_limits(&targets);
        // An array always has a tag, so that there is something whose bounds can be checked.
        let has_tag: bool = targets.has_tag() || self.memory.is_array(leaf);
        let is_needed = [has_tag, self.memory.has_offset(&targets), has_limits, has_limits];
        POINTER.into_iter().zip(is_needed).filter(|&(_, is_needed)| is_needed).map(|(part, _)| part).collect()
    }

    /// The symbol in the current function.
    pub(super) fn symbol(&mut self, region: Region, component: Component) -> SymbolId {
        self.symbol_in(self.routine, region, component)
    }

    fn symbol_in(&mut self, routine: RoutineId, region: Region, component: Component) -> SymbolId {
        let function: FunctionId = self.functions[&routine];
        if let Some(&symbol) = self.symbols.get(&(function, region, component)) {
            return symbol;
        }
        let is_global: bool = self.memory.home(region.object) != Home::Local
            && !matches!(component, Component::Start | Component::End);
        let mut symbol: Symbol = self.describe(routine, region, component);
        if routine == RoutineId::START {
            self.globals.push((region, component));
        } else if is_global {
            symbol.global = Some(self.symbol_in(RoutineId::START, region, component));
        }
        let symbol: SymbolId = self.build.add_symbol(function, symbol);
        self.symbols.insert((function, region, component), symbol);
        symbol
    }

    pub(super) fn describe(&self, routine: RoutineId, region: Region, component: Component) -> Symbol {
        let naming: Option<Naming> = match component {
            Component::Value => self.name(routine, region),
            Component::Offset => self.offset_name(routine, region),
            _ => None,
        };
        let integer: Option<Integer> = match component {
            Component::Value => self.memory.part(region).ty.integer(),
            Component::Tag => Some(Integer::INT),
            _ => None,
        };
        let is_array: bool = self.memory.is_array(region)
            && !matches!(component, Component::Next | Component::Start | Component::End);
        let is_hidden: bool = naming.is_none();
        let (name, scope) = naming.unwrap_or_else(|| (self.hidden_name(region, component), None));
        Symbol {
            width: integer.and_then(Integer::width),
            scope,
            is_hidden,
            ..Symbol::new(name, Type::Int, is_array)
        }
    }

    /// An inner name hides an outer one also if it has no symbol, as a typedef or an unused variable has
    /// none. So each such name gets one that no code mentions.
    pub(super) fn hide_outer_names(&mut self) {
        for (name, scope) in &self.tree[self.routine].hiding {
            // A hidden symbol hides others only within a scope. A parameter's starts before every other.
            let scope: Option<Span> =
                Some(scope.unwrap_or(Span { start: 0, ..self.tree[self.routine].span }));
            let symbol = Symbol { scope, is_hidden: true, ..Symbol::new(name.clone(), Type::Int, false) };
            self.build.add_symbol(self.build.function, symbol);
        }
    }

    /// It shows only in graphs and certificates.
    fn hidden_name(&self, region: Region, component: Component) -> String {
        let object: &Object = &self.tree[region.object];
        let unnamed: &str = if object.duration == Duration::Automatic { "value" } else { "block" };
        let path: String = self.memory.part(region).path.replace("[0]", "").replace("[]", "");
        let suffix: String = match component {
            Component::Value => String::new(),
            _ => format!(".{component:?}").to_lowercase(),
        };
        format!("{}#o{}{path}{suffix}", object.name.as_deref().unwrap_or(unnamed), region.object.0)
    }

    /// The variable's own name, if the routine can use it.
    fn own_name(&self, routine: RoutineId, object: ObjectId) -> Option<Naming> {
        let Object { name, owner, scope, .. } = &self.tree[object];
        let is_visible: bool = *owner == routine || *owner == RoutineId::START;
        if is_visible && self.memory.home(object) != Home::Pool {
            Some((name.clone()?, *scope))
        } else {
            None
        }
    }

    fn name(&self, routine: RoutineId, region: Region) -> Option<Naming> {
        let path: &str = &self.memory.part(region).path;
        let dimensions: usize = self.memory.type_of(region.object).lengths().len();
        let (mut name, scope) = match self.own_name(routine, region.object) {
            Some((name, scope)) => (format!("{name}{}{path}", Part::brackets(dimensions)), scope),
            None => {
                let mut aliases = self.memory.aliases(region.object).iter();
                let (alias, (name, scope)) =
                    aliases.find_map(|&it| Some((it, self.own_name(routine, it)?)))?;
                let rows: usize = self.tree[alias].ty.pointee()?.lengths().len();
                match path.strip_prefix('.') {
                    _ if dimensions > 0 => (format!("{name}{}{path}", Part::brackets(rows + 1)), scope),
                    Some(fields) => (format!("{name}->{fields}"), scope),
                    None => (format!("(*{name})"), scope),
                }
            }
        };
        // C has no way to write a flat index into arrays within an array of structs.
        if name.matches("[]").count() > 1 {
            return None;
        }
        if let Some((rows, fields)) = name.split_once("[0][]") {
            name = format!("(&{rows}[0][0])[]{fields}");
        }
        Some((name.trim_end_matches("[]").to_owned(), scope))
    }

    /// The offset of a pointer `p` that is always into the array `a` is `(p - a)`.
    fn offset_name(&self, routine: RoutineId, cell: Region) -> Option<Naming> {
        let targets: Targets = self.memory.cell(cell);
        let array: Region = targets.only_region()?;
        let is_plain: bool = !targets.may_be_null
            && !self.memory.is_array(cell)
            && self.memory.is_array(array)
            && !self.memory.is_segmented(array)
            && self.memory.part(array).ty.integer().is_some()
            && self.memory.part(cell).ty.pointee()?.integer() == self.memory.part(array).ty.integer();
        let ((pointer, pointer_scope), (array, array_scope)) =
            (self.name(routine, cell)?, self.name(routine, array)?);
        let scope: Option<Span> = match (pointer_scope, array_scope) {
            (Some(left), Some(right)) => {
                let start: u32 = left.start.max(right.start);
                Some(Span { start, end: left.end.min(right.end).max(start) })
            }
            (left, right) => left.or(right),
        };
        // Reports look only at the first name in it when they ask what is hidden.
        let first_name: &str = array.trim_start_matches(['(', '&']).split(['.', '[', '-']).next()?;
        let may_be_hidden: bool =
            self.tree[routine].hiding.iter().any(|(name, scope)| name == first_name && *scope != array_scope);
        (is_plain && !may_be_hidden).then(|| (format!("({pointer} - {array})"), scope))
    }
}
