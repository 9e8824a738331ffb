//! Functions and calls.
//!
//! A recursive function may call any other. Its first parameter is fuel, which it tests and passes
//! on less one. The others call only later functions that are not recursive, so every run ends.

use rand::RngExt;

use super::{Array, GLOBAL, Scope, Variable, Writer, emit, pick, type_name};

const FUEL: &str = "n";

#[derive(Debug, Clone, Copy)]
struct Parameter {
    real: bool,
    is_array: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Signature {
    recursive: bool,
    /// Those after the fuel.
    parameters: Vec<Parameter>,
    /// Whether the result is real, if there is one.
    result: Option<bool>,
}

impl Writer {
    pub(super) fn signature(&mut self) -> Signature {
        let (count, array_share) = (self.rng.random_range(0..=3), pick(&mut self.rng, &[0.0, 0.0, 0.3, 0.8]));
        let parameters =
            (0..count).map(|_| Parameter { real: self.chance(0.15), is_array: self.chance(array_share) });
        Signature {
            parameters: parameters.collect(),
            recursive: self.chance(0.45),
            result: self.chance(0.8).then(|| self.chance(0.15)),
        }
    }

    pub(super) fn is_array_needed(&self, real: bool) -> bool {
        let mut parameters = self.functions.iter().flat_map(|function| &function.parameters);
        parameters.any(|parameter| parameter.is_array && parameter.real == real)
    }

    pub(super) fn define(&mut self, function: usize, depth: u8) {
        let Signature { recursive, parameters, result } = self.functions[function].clone();
        self.scope = Scope { function: Some(function), ..Scope::default() };
        let mut declared = Vec::new();
        if recursive {
            declared.push(format!("int {FUEL}"));
            self.scope.group.push(Variable { name: FUEL.to_owned(), real: false });
            self.scope.frozen.push(FUEL.to_owned());
        }
        for (k, Parameter { real, is_array }) in parameters.into_iter().enumerate() {
            let name = format!("p{k}");
            declared.push(format!("{} {name}{}", type_name(real), if is_array { "[]" } else { "" }));
            if is_array {
                self.scope.arrays.push(Array { name, real, least: 1 });
            } else {
                self.scope.group.push(Variable { name, real });
            }
        }
        let arrow = result.map_or(String::new(), |real| format!(" -> {}", type_name(real)));
        let contract: String = self.contract(result.is_some());
        emit!(self.out, "fn f{function}({}){arrow}{contract} {{", declared.join(", "));
        if self.scope.group.iter().all(|variable| variable.real) || self.chance(0.5) {
            self.introduce(Variable { name: "t".to_owned(), real: false });
        }
        if self.chance(0.7) {
            self.introduce_global();
        }
        self.scope.group.sort_by_key(|variable| variable.real);
        if recursive {
            let subject = self.subject();
            let value =
                result.map_or(String::new(), |real| format!(" {}", self.expression(&subject, real, 0)));
            emit!(self.out, "if {FUEL} <= 0 {{\n return{value};\n }}");
        }
        let before = self.rng.random_range(usize::from(!recursive)..=2);
        self.statements(before, depth.min(1));
        if recursive {
            let callee = match self.callee() {
                Some(other) if self.chance(0.6) => other,
                _ => function,
            };
            self.call_statement(callee);
        }
        self.statements(1, depth.min(1));
        if result.is_some() && self.chance(0.9) {
            emit!(self.out, "{}", self.return_statement());
        }
        self.out.add("}");
    }

    /// Now and then a `requires` or an `ensures`, which most calls satisfy.
    fn contract(&mut self, has_result: bool) -> String {
        let mut contract = String::new();
        let Some(parameter) = self.scope.group.last().map(|variable| variable.name.clone()) else {
            return contract;
        };
        let reach: i32 = pick(&mut self.rng, &[3, 50, 1000]);
        if self.chance(0.15) {
            contract += &format!(" requires {parameter} > -{reach}");
        }
        if has_result && self.chance(0.2) {
            contract += &format!(" ensures result >= {parameter} - {reach} || {parameter} > {reach}");
        }
        contract
    }

    pub(super) fn return_statement(&mut self) -> String {
        let subject = self.subject();
        match self.scope.function.and_then(|function| self.functions[function].result) {
            Some(real) => format!("return {};", self.expression(&subject, real, 1)),
            None => "return;".to_owned(),
        }
    }

    /// A function that may be called from here, and for which the scope has the arrays.
    pub(super) fn callee(&mut self) -> Option<usize> {
        let callee = self.rng.random_range(0..self.functions.len().max(1));
        let signature = self.functions.get(callee)?;
        let allowed = self
            .scope
            .function
            .is_none_or(|caller| self.functions[caller].recursive || callee > caller && !signature.recursive);
        let mut arrays = signature.parameters.iter().filter(|parameter| parameter.is_array);
        let supplied = arrays.all(|wanted| self.scope.arrays.iter().any(|array| array.real == wanted.real));
        (allowed && supplied).then_some(callee)
    }

    fn call(&mut self, callee: usize, depth: u8) -> String {
        let Signature { recursive, parameters, .. } = self.functions[callee].clone();
        let mut arguments = Vec::new();
        if recursive {
            let variable = self.other("").unwrap_or_else(|| self.scope.group[0].name.clone());
            arguments.push(match (self.scope.function, self.rng.random_range(0..6)) {
                (Some(_), 0) => format!("{FUEL} / 2"),
                (Some(_), _) => format!("{FUEL} - 1"),
                (None, 0) => variable,
                (None, 1 | 2) => format!("min({variable}, 4)"),
                (None, 3) => "rand(0, 4)".to_owned(),
                (None, _) => self.rng.random_range(0..5).to_string(),
            });
        }
        for Parameter { real, is_array } in parameters {
            let subject = self.subject();
            arguments.push(if is_array {
                let fitting: Vec<_> = self.scope.arrays.iter().filter(|array| array.real == real).collect();
                let name = pick(&mut self.rng, &fitting).name.clone();
                // A fact that the callee may have broken makes an assertion worth checking.
                if self.chance(0.7) {
                    self.scope.facts.forget(&name);
                }
                name
            } else {
                self.expression(&subject, real, depth)
            });
        }
        if self.has_global && self.chance(0.8) {
            self.scope.facts.forget(GLOBAL);
        }
        self.effect(format!("f{callee}({})", arguments.join(", ")))
    }

    pub(super) fn call_for_value(&mut self, real: bool, depth: u8) -> Option<String> {
        let callee = self.callee()?;
        (!self.functions[callee].result? || real).then(|| self.call(callee, depth))
    }

    pub(super) fn call_statement(&mut self, callee: usize) {
        let (effects, depth) = (self.effects, u8::from(self.chance(0.3)));
        let call = self.call(callee, depth);
        match (self.functions[callee].result, self.writable()) {
            (Some(real), Some(target)) if self.chance(0.9) => {
                let value = if real && !target.real { format!("floor({call})") } else { call };
                self.assign(&target.name, &value, effects);
            }
            _ => emit!(self.out, "{call};"),
        }
    }
}
