//! What each function and each loop may assign, its callees included.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::declarator::Shape;
use super::path::{Argument, Path, Step, VariableId};
use super::survey::{Body, Event, LoopSite, Storage, Survey};
use super::{Guard, Loop, is_standard};

/// `None` stands for anything.
type Writes<'tree> = Option<BTreeSet<Path<'tree>>>;

/// A path can grow without end only through recursion.
const MAX_STEPS: usize = 16;

/// WP cannot forget a range without an end behind a pointer, so this one stands for all elements.
const ALL_BEHIND_POINTER: &str = "[0 .. 4294967295]";

pub(super) struct Effects<'tree> {
    survey: &'tree Survey<'tree>,
    guards: &'tree FxHashMap<&'tree str, Guard>,
    /// For each function with a body, the writes that outlast a call.
    lasting: FxHashMap<&'tree str, Writes<'tree>>,
}

impl<'tree> Effects<'tree> {
    pub(super) fn solve(survey: &'tree Survey<'tree>, guards: &'tree FxHashMap<&'tree str, Guard>) -> Self {
        let mut bodies: Vec<(&str, &Body<'_>)> =
            survey.functions.iter().filter_map(|(name, it)| Some((*name, it.body.as_ref()?))).collect();
        // Callees mostly come before their callers, so this order needs few rounds.
        bodies.sort_by_key(|(_, body)| body.first_variable);
        let lasting = bodies.iter().map(|(name, _)| (*name, Some(BTreeSet::new()))).collect();
        let mut effects: Self = Self { survey, guards, lasting };
        let mut has_grown: bool = true;
        while has_grown {
            has_grown = false;
            for (name, body) in &bodies {
                let writes: Writes<'tree> = effects.outlasting(body);
                if effects.lasting[name].is_some() && effects.lasting[name] != writes {
                    effects.lasting.insert(name, writes);
                    has_grown = true;
                }
            }
        }
        effects
    }

    pub(super) fn of_function(&self, name: &str) -> Option<Vec<String>> {
        if self.guards.contains_key(name) {
            return Some(Vec::new());
        }
        let function = &self.survey.functions[name];
        let Some(body) = &function.body else {
            return (function.takes_only_numbers && !is_standard(name)).then(Vec::new);
        };
        let is_nameable = |root: VariableId| {
            let variable = &self.survey.variables[root];
            match variable.storage {
                Storage::Global => root < body.first_variable && !body.parameters.contains(&variable.name),
                storage => storage != Storage::Static,
            }
        };
        self.lasting[name]
            .as_ref()?
            .iter()
            .map(|path| is_nameable(path.root).then(|| self.spelled(path)))
            .collect()
    }

    pub(super) fn of_loops(&self, body: &Body<'tree>) -> Vec<Loop> {
        body.loops
            .iter()
            .map(|site| Loop { offset: site.offset, assigns: self.of_loop(body, site) })
            .collect()
    }

    fn of_loop(&self, body: &Body<'tree>, site: &LoopSite) -> Option<Vec<String>> {
        let mut locations: Vec<String> = Vec::new();
        for path in &self.writes(&body.events[site.events.clone()])? {
            let is_inner: bool = path.root >= site.first_inner;
            let is_nameable: bool = match self.survey.variables[path.root].storage {
                Storage::Local if is_inner && !self.is_through_pointer(path) => continue,
                Storage::Static => !is_inner && path.root >= body.first_variable,
                _ => !is_inner && !site.hidden_globals.contains(&path.root),
            };
            if !is_nameable {
                return None;
            }
            locations.push(self.spelled(path));
        }
        Some(locations)
    }

    fn outlasting(&self, body: &Body<'tree>) -> Writes<'tree> {
        let mut lasting: BTreeSet<Path<'tree>> = BTreeSet::new();
        for path in self.writes(&body.events)? {
            match (self.survey.variables[path.root].storage, self.is_through_pointer(&path)) {
                (Storage::Local, true) => return None,
                (Storage::Local | Storage::Parameter(_), false) => {}
                _ => _ = lasting.insert(path),
            }
        }
        Some(lasting)
    }

    fn writes(&self, events: &[Event<'tree>]) -> Writes<'tree> {
        let mut paths: BTreeSet<Path<'tree>> = BTreeSet::new();
        for event in events {
            match event {
                Event::Write(path) => _ = paths.insert(path.clone()?),
                Event::Call(callee, arguments) => paths.extend(self.of_call(callee, arguments)?),
            }
        }
        // A path from a pointer that changes names other memory at each moment.
        let is_steady = |path: &Path<'tree>| {
            !self.is_through_pointer(path) || !paths.contains(&Path { root: path.root, steps: Vec::new() })
        };
        paths.iter().all(|path| is_steady(path) && path.steps.len() <= MAX_STEPS).then_some(paths)
    }

    fn of_call(&self, callee: &str, arguments: &[Argument<'tree>]) -> Option<Vec<Path<'tree>>> {
        if self.guards.contains_key(callee) || matches!(callee, "abs" | "labs" | "llabs") {
            return Some(Vec::new());
        }
        // The library's own contracts assign state that the program has no name for.
        let Some(lasting) = self.lasting.get(callee) else {
            let takes_only_numbers: bool =
                arguments.is_empty() || self.survey.functions[callee].takes_only_numbers;
            return (takes_only_numbers && !is_standard(callee)).then(Vec::new);
        };
        let at_call = |path: &Path<'tree>| {
            let Storage::Parameter(position) = self.survey.variables[path.root].storage else {
                return Some(path.clone());
            };
            let argument: &Argument<'tree> = arguments.get(position)?;
            let mut reached: Path<'tree> =
                if path.steps[0] == Step::Target { argument.target()? } else { argument.elements()? };
            reached.steps.extend(&path.steps[1..]);
            Some(reached)
        };
        lasting.as_ref()?.iter().map(at_call).collect()
    }

    fn is_through_pointer(&self, path: &Path<'_>) -> bool {
        self.survey.variables[path.root].ty.shape == Shape::Pointer
            && matches!(path.steps.first(), Some(Step::Target | Step::Elements))
    }

    fn spelled(&self, path: &Path<'_>) -> String {
        let mut text: String = self.survey.variables[path.root].name.to_owned();
        for (position, step) in path.steps.iter().enumerate() {
            match step {
                Step::Target => text.push_str("[0]"),
                Step::Elements if position == 0 && self.is_through_pointer(path) => {
                    text.push_str(ALL_BEHIND_POINTER)
                }
                Step::Elements => text.push_str("[..]"),
                Step::Field(field) => text = format!("{text}.{field}"),
            }
        }
        text
    }
}
