//! Arrays: declarations, elements that are nearly always in bounds, and loops over them.

use rand::RngExt;

use super::facts::Fact;
use super::{Array, Variable, Writer, emit, pick, type_name};

impl Writer {
    /// Gives the group its arrays: those that the functions take, and perhaps some more.
    pub(super) fn introduce_arrays(&mut self, first_number: usize) {
        self.scope.arrays.clear();
        let mut kinds: Vec<_> =
            [false, true].into_iter().filter(|&real| self.is_array_needed(real)).collect();
        while kinds.len() < 2 && self.exotic(0.35) {
            kinds.push(self.chance(0.2));
        }
        for (k, real) in kinds.into_iter().enumerate() {
            let array =
                Array { name: format!("a{}", first_number + k), real, least: self.rng.random_range(1..=4) };
            self.declare_array(&array);
            self.scope.arrays.push(array);
        }
    }

    fn declare_array(&mut self, Array { name, real, least }: &Array) {
        let variable = self.other("").unwrap_or_else(|| self.scope.group[0].name.clone());
        let size = match self.rng.random_range(0..20) {
            0..8 => (least + self.rng.random_range(0..3)).to_string(),
            8..12 => format!("max({variable}, {least})"),
            12..15 => format!("abs({variable}) + {least}"),
            15..18 => format!("rand({least}, 8)"),
            18 => format!("{variable} + {}", least + 3),
            _ => self.huge().trim_start_matches('-').to_owned(),
        };
        emit!(self.out, "{} {name}[{size}];", type_name(*real));
        self.scope.facts.forget(name);
        if !size.starts_with("rand") {
            self.scope.facts.learn(Fact::new(format!("len({name})"), "==", size));
        }
    }

    /// One of integers, unless `real` allows either.
    pub(super) fn array(&mut self, real: bool) -> Option<Array> {
        let arrays: Vec<_> = self.scope.arrays.iter().filter(|array| real || !array.real).collect();
        (!arrays.is_empty()).then(|| pick(&mut self.rng, &arrays).clone())
    }

    pub(super) fn element(&mut self, Array { name, least, .. }: &Array, depth: u8) -> String {
        let cursor =
            self.scope.cursors.iter().rfind(|(array, _)| array == name).map(|(_, index)| index.clone());
        let subject = self.subject();
        let index = match (self.rng.random_range(0..20), cursor) {
            (0..14, Some(cursor)) => cursor,
            (0..12, _) => self.rng.random_range(0..*least).to_string(),
            (12..15, _) => format!("len({name}) - 1"),
            (15 | 16, _) => format!("abs({}) % len({name})", self.expression(&subject, false, depth)),
            (17, _) => format!("min(max({}, 0), len({name}) - 1)", self.expression(&subject, false, depth)),
            (18, _) => self.effect(format!("rand(0, len({name}) - 1)")),
            _ => self.expression(&subject, false, depth),
        };
        format!("{name}[{index}]")
    }

    pub(super) fn array_statement(&mut self, array: &Array) {
        if self.chance(0.12) && !self.is_frozen(&array.name) {
            return self.declare_array(array);
        }
        let (effects, subject) = (self.effects, self.subject());
        let element = self.element(array, 1);
        match (self.rng.random_range(0..10), self.writable()) {
            (0..3, Some(target)) if target.real || !array.real => {
                return self.assign(&target.name, &element, effects);
            }
            (3, _) => emit!(self.out, "{element}{};", pick(&mut self.rng, &["++", "--"])),
            (4 | 5, _) => emit!(self.out, "{element} {};", self.compound_operation(&subject, array.real)),
            _ => return self.store(array, &element, &subject, effects),
        }
        self.scope.facts.forget(&array.name);
    }

    /// Facts about other arrays stay. Those that an alias makes false are good assertions too.
    fn store(&mut self, array: &Array, element: &str, subject: &Variable, effects: usize) {
        let depth = u8::from(self.chance(0.3));
        let value = self.expression(subject, array.real, depth);
        emit!(self.out, "{element} = {value};");
        self.scope.facts.forget(&array.name);
        if self.effects == effects && !value.contains('[') {
            self.scope.facts.learn(Fact::new(element, "==", value));
        }
    }

    /// Fills or scans an array, up or down, now and then missing an end or passing it.
    pub(super) fn array_loop(&mut self, array: &Array, counter: &Variable, depth: u8) {
        let (name, i) = (&array.name, &counter.name);
        let (header, index) = match self.rng.random_range(0..20) {
            0..10 => (format!("{i} = 0; {i} < len({name}); {i}++"), i.clone()),
            10..14 => (format!("{i} = len({name}) - 1; {i} >= 0; {i}--"), i.clone()),
            14 | 15 => (format!("{i} = len({name}); {i} > 0; {i}--"), format!("{i} - 1")),
            16 => (format!("{i} = 1; {i} < len({name}); {i}++"), i.clone()),
            17 => (format!("{i} = 0; {i} < len({name}) - 1; {i}++"), i.clone()),
            18 => (format!("{i} = 0; {i} < len({name}); {i} += 2"), i.clone()),
            _ => (format!("{i} = 0; {i} <= len({name}); {i}++"), i.clone()),
        };
        emit!(self.out, "for ({header}) {{");
        self.scope.facts.forget(i);
        let mark = self.enter_loop(&[i, name], true);
        self.scope.facts.learn(Fact::new(i, ">=", 0));
        self.scope.cursors.push((name.clone(), index.clone()));
        let (fills, stores_first) = (self.chance(0.75), self.chance(0.6));
        let floor = self.constant(array.real);
        let value = if self.chance(0.5) { floor.clone() } else { format!("{i} + {floor}") };
        let fill = if fills { format!("{name}[{index}] = {value};") } else { String::new() };
        self.out.add(if stores_first { &fill } else { "" });
        if depth > 0 || !fills || self.chance(0.3) {
            self.body(depth);
        }
        self.out.add(if stores_first { "" } else { &fill });
        self.scope.cursors.pop();
        self.leave_loop(mark);
        if fills {
            // True unless the loop missed that cell or its body overwrote it.
            let cell = self.rng.random_range(0..array.least);
            self.scope.facts.learn(Fact::new(format!("{name}[{cell}]"), ">=", floor));
        }
    }
}
