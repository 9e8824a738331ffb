//! Random programs that type-check and whose runs tend to get far.
//!
//! Variables come in groups, each worked on by its own stretch of statements. The writer keeps a few
//! [`Fact`]s that hold where it stands, and asserts those. To carry facts through a loop, it decides
//! before writing the body which variables the body must leave alone.

mod arrays;
mod control;
mod expressions;
mod facts;
mod functions;
mod idioms;
mod statements;
mod traversals;

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::Generator;
use super::listing::{Listing, emit};
use facts::{Fact, Facts};
use functions::Signature;

const GROUP_SIZE: usize = 6;
const GLOBAL: &str = "g";

#[derive(Debug, Clone)]
struct Variable {
    name: String,
    real: bool,
}

#[derive(Debug, Clone)]
struct Array {
    name: String,
    real: bool,
    /// Every declaration of the array makes it at least this long, and this is at least 1.
    least: i32,
}

/// What the statement being written may use.
#[derive(Debug, Default)]
struct Scope {
    /// Never empty, and the first is an integer.
    group: Vec<Variable>,
    /// Integers of earlier groups, which are only read.
    earlier: Vec<String>,
    arrays: Vec<Array>,
    /// Names that must keep their values.
    frozen: Vec<String>,
    /// Arrays, each with an index that is within it.
    cursors: Vec<(String, String)>,
    facts: Facts,
    /// For each loop around, whether a `continue` would still let it advance.
    loops: Vec<bool>,
    /// `None` at the top level.
    function: Option<usize>,
}

struct Writer {
    rng: Pcg64Mcg,
    out: Listing,
    density: f64,
    whole_language: bool,
    functions: Vec<Signature>,
    scope: Scope,
    /// How many calls and choices have been written. An expression that adds none can be repeated.
    effects: usize,
    /// Whether the program has the global variable [`GLOBAL`].
    has_global: bool,
    /// How many idioms have been written. Each has variables of its own.
    idioms: usize,
}

pub(super) fn program(settings: &Generator, rng: Pcg64Mcg) -> Listing {
    let mut writer = Writer {
        rng,
        out: Listing::default(),
        density: settings.density,
        whole_language: settings.whole_language,
        functions: Vec::new(),
        scope: Scope::default(),
        effects: 0,
        has_global: false,
        idioms: 0,
    };
    let variables = settings.variables.max(1);
    if writer.exotic(0.4) {
        let count = writer.rng.random_range(1..=2) + variables / 40;
        writer.functions = (0..count).map(|_| writer.signature()).collect();
        writer.has_global = writer.chance(0.4);
    }
    let defined_first = writer.rng.random_range(0..=writer.functions.len());
    (0..defined_first).for_each(|function| writer.define(function, settings.depth));
    writer.top_level(variables, settings.depth);
    (defined_first..writer.functions.len()).for_each(|function| writer.define(function, settings.depth));
    writer.out
}

impl Writer {
    fn top_level(&mut self, variables: usize, depth: u8) {
        self.scope = Scope::default();
        if self.has_global {
            emit!(self.out, "global int {GLOBAL} = {};", self.small());
        }
        let (mut conclusions, mut uncalled) = (Vec::new(), 0..self.functions.len());
        for first in (0..variables).step_by(GROUP_SIZE) {
            let end = variables.min(first + GROUP_SIZE);
            for k in first..end {
                let real = k > first && self.exotic(0.15);
                self.introduce(Variable { name: format!("{}{k}", if real { 'r' } else { 'x' }), real });
            }
            self.introduce_global();
            self.introduce_arrays(first);
            if self.exotic(0.3) {
                self.idiom();
            } else {
                self.compound(depth);
            }
            for function in uncalled.by_ref().take(2) {
                self.call_statement(function);
            }
            self.statements(1 + (end - first) / 3, depth.min(1));
            conclusions.extend(self.scope.facts.take().into_iter().rev().take(3));
            let group = std::mem::take(&mut self.scope.group);
            self.scope.earlier.extend(group.into_iter().filter(|v| !v.real).map(|v| v.name));
        }
        conclusions.iter().for_each(|fact| self.claim(fact));
    }

    fn introduce_global(&mut self) {
        if self.has_global {
            self.scope.group.push(Variable { name: GLOBAL.to_owned(), real: false });
        }
    }

    /// Adds a variable to the group, usually with a value.
    fn introduce(&mut self, variable: Variable) {
        let name = variable.name.clone();
        let keyword = if variable.real {
            "real "
        } else if self.chance(0.3) {
            "int "
        } else {
            ""
        };
        match self.rng.random_range(0..8) {
            0 => emit!(self.out, "{} {name};", type_name(variable.real)),
            1 => {
                let low = self.small().min(1);
                emit!(self.out, "{} {name};\n assume {name} >= {low};", type_name(variable.real));
                self.scope.facts.learn(Fact::new(&name, ">=", low));
            }
            2..5 => self.draw(keyword, &name),
            _ => {
                let value = self.other(&name).unwrap_or_else(|| self.constant(variable.real));
                emit!(self.out, "{keyword}{name} = {value};");
                self.scope.facts.learn(Fact::new(&name, "==", value));
            }
        }
        self.scope.group.push(variable);
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.random_bool(probability)
    }

    /// A chance that is nil unless the whole language is wanted.
    fn exotic(&mut self, probability: f64) -> bool {
        self.whole_language && self.chance(probability)
    }
}

fn pick<T: Clone>(rng: &mut Pcg64Mcg, items: &[T]) -> T {
    items[rng.random_range(0..items.len())].clone()
}

fn type_name(real: bool) -> &'static str {
    if real { "real" } else { "int" }
}
