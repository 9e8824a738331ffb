//! Random programs: their globals, functions and inputs.
//!
//! A program ends by comparing a hash of all its variables with one more input. The test gives it the hash
//! that GCC's run had.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::code::{Code, Item, Program};
use super::statement::Context;

pub(super) const TYPES: &[&str] = &[
    "_Bool",
    "char",
    "signed char",
    "unsigned char",
    "short",
    "unsigned short",
    "int",
    "int",
    "int",
    "unsigned",
    "unsigned",
    "long",
    "unsigned long",
    "long long",
    "unsigned long long",
    "enum colour",
    "cell",
];

/// Every name that a program may declare outside its functions.
pub(super) const GLOBAL_NAMES: &str =
    "main f0 f1 hash calls g0 g1 cell twin colour RED BLUE record a0 a1 c m s t text gp gp_low gp_high";

const RUNS: usize = 4;
const INPUTS: usize = 3;

pub(super) struct Generator {
    rng: Pcg64,
    /// Whether the program uses arrays, structs and pointers. Without them, invariants say more.
    pub(super) has_memory: bool,
    pub(super) expression_depth: usize,
    pub(super) functions: Vec<Function>,
    pub(super) scope: Scope,
}

#[derive(Clone)]
pub(super) struct Function {
    pub(super) name: String,
    /// Whether it is defined in the manner of K&R.
    pub(super) is_old: bool,
    /// Whether it takes a pointer and a struct after its two numbers.
    pub(super) takes_memory: bool,
    /// Whether its body is being generated, so that a call is recursive.
    pub(super) is_unfinished: bool,
}

/// What the function being generated can use.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) variables: Vec<&'static str>,
    /// These are only read.
    pub(super) counters: Vec<&'static str>,
    /// Arrays of `cell`, with their lengths.
    pub(super) arrays: Vec<(&'static str, usize)>,
    pub(super) pointers: Vec<&'static str>,
    pub(super) labels: Vec<&'static str>,
    pub(super) unplaced_labels: Vec<&'static str>,
    pub(super) unplaced_cases: Vec<&'static str>,
    pub(super) may_return: bool,
}

pub(super) fn generate(seed: u64) -> Program {
    let mut rng: Pcg64 = Pcg64::seed_from_u64(seed);
    let (has_memory, expression_depth) = (rng.random_ratio(1, 2), rng.random_range(1..=3));
    let mut generator =
        Generator { rng, has_memory, expression_depth, functions: Vec::new(), scope: Scope::default() };
    let mut items: Vec<Item> = generator.globals();
    for number in 0..generator.below(3) {
        items.push(generator.function(format!("f{number}")));
    }
    items.push(generator.main());
    let inputs: Vec<Vec<i64>> = (0..RUNS).map(|_| (0..INPUTS).map(|_| generator.input()).collect()).collect();
    Program { items, inputs }
}

fn text(line: impl AsRef<str>) -> Item {
    Code::text(line).into()
}

impl Generator {
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.rng.random_range(0..bound)
    }

    pub(super) fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == 0
    }

    pub(super) fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options.choose(&mut self.rng).unwrap().clone()
    }

    pub(super) fn word(&mut self, words: &'static str) -> &'static str {
        self.pick(&words.split_whitespace().collect::<Vec<&str>>())
    }

    fn input(&mut self) -> i64 {
        match self.below(8) {
            0 => self.rng.random(),
            1 => {
                (1_i64 << self.pick(&[7, 8, 15, 16, 31, 32, 63])).wrapping_add(self.rng.random_range(-2..=1))
            }
            2 => self.rng.random_range(-300..300),
            _ => self.rng.random_range(-3..12),
        }
    }

    /// The template with a random type for each `%T` and a random constant for each `%C`.
    fn filled(&mut self, template: &str) -> String {
        let mut text: String = template.to_owned();
        while text.contains("%T") || text.contains("%C") {
            text = text.replacen("%T", self.pick(TYPES), 1).replacen("%C", &self.constant(), 1);
        }
        text
    }

    fn globals(&mut self) -> Vec<Item> {
        let headers: [&str; 3] = ["#include <assert.h>", "#include <stdlib.h>", "#include <string.h>"];
        let mut items: Vec<Item> = headers.map(|line| Code::of(line, "", &[]).into()).to_vec();
        let inputs: &str = "long long __VERIFIER_nondet_longlong(); unsigned __VERIFIER_nondet_uint();";
        items.push(Code::of(inputs, "", &[]).into());
        let base: &str = self.pick(&["char", "short", "int", "int", "long", "long long"]);
        let (cell, twin) = self.pick(&[("signed", "unsigned"), ("unsigned", "signed")]);
        items.push(text(
            "#define MIX(e) (hash = hash * 31 + (unsigned)(e) + (unsigned)((long long)(e) >> 32))",
        ));
        items.push(text(format!("typedef {cell} {base} cell; typedef {twin} {base} twin;")));
        items.push(text(format!("enum colour {{ RED = {}, BLUE }};", self.word("0 5 -2"))));
        items.push(text("unsigned hash; int calls = 3;"));
        for template in [
            "%T g0; static %T g1 = %C;",
            "cell c = %C, a0[4] = { %C, %C }, a1[] = { [2] = %C, %C };",
            "%T m[2][3] = { { %C }, %C, %C }; char text[] = \"hello\";",
            "struct record { %T x; %T y; cell z; struct { %T w[2]; } in; };",
            "struct record s = { %C, .z = %C, { { %C } } }, t[3] = { { %C, %C }, [2].y = %C };",
        ] {
            items.push(text(self.filled(template)));
        }
        items.push(
            Code::of("cell *gp = a1 + 1;", "cell *gp = a1 + 1, *gp_low = a1, *gp_high = a1 + 4;", &[]).into(),
        );
        items
    }

    fn function(&mut self, name: String) -> Item {
        let is_old: bool = self.one_in(4);
        let takes_memory: bool = !is_old && self.has_memory && !self.one_in(3);
        let head: String = self.filled(&format!("%T {name}(%T x0, %T x1"));
        let first: Code = if is_old {
            Code::text(format!("{name}(x0, x1) {} x0; {{", self.word("int short char")))
        } else if takes_memory {
            let strict: String = format!("{head}, cell *r, cell *r_low, cell *r_high, struct record s1) {{");
            Code::of(&format!("{head}, cell *r, struct record s1) {{"), &strict, &[])
        } else {
            Code::text(format!("{head}) {{"))
        };
        let function: Function = Function { name, is_old, takes_memory, is_unfinished: true };
        let is_recursive: bool = self.one_in(3);
        if is_recursive {
            self.functions.push(function.clone());
        }
        self.enter(vec!["x0", "x1"], true);
        let mut inner: Vec<Item> = self.locals();
        if takes_memory {
            self.scope.pointers.extend(["r", "r"]);
            inner.push(text("v0 = s1.x, s1.y = 1, MIX(s1.z);"));
        }
        let count: usize = 1 + self.below(4);
        inner.append(&mut self.body_of_function(count));
        let last: Code = Code::both("return $0; }", &[&self.expression(1)]);
        if is_recursive {
            self.functions.pop();
        }
        self.functions.push(Function { is_unfinished: false, ..function });
        Item { first, inner, last: Some(last) }
    }

    fn main(&mut self) -> Item {
        self.enter(vec!["x0", "x1", "x2"], false);
        let input = |name: &str| format!("%T {name} = __VERIFIER_nondet_longlong();");
        let first: String =
            self.filled(&format!("int main() {{ {} {} {}", input("x0"), input("x1"), input("x2")));
        let mut inner: Vec<Item> = self.locals();
        let count: usize = 3 + self.below(7);
        inner.append(&mut self.body_of_function(count));
        if self.has_memory {
            inner.push(text("for (i = 0; i < 4; i++) MIX(a0[i]), MIX(a1[i]), MIX(m[i & 1][i % 3]);"));
            inner.push(text(
                "for (i = 0; i < 3; i++) MIX(t[i].x), MIX(t[i].y), MIX(t[i].z), MIX(t[i].in.w[1]);",
            ));
            inner.push(text("MIX(c), MIX(s.x), MIX(s.y), MIX(s.z), MIX(s.in.w[0]), MIX(b[0]), MIX(b[2]);"));
        }
        let plain: &str = "assert(hash == __VERIFIER_nondet_uint()); return 0; }";
        Item {
            first: Code::text(first),
            inner,
            last: Some(Code::of(plain, "end_run(\"hash\", hash); }", &[])),
        }
    }

    fn enter(&mut self, mut variables: Vec<&'static str>, may_return: bool) {
        variables.extend(["g0", "g1", "v0", "v1"]);
        let labels: Vec<&str> = ["l0", "l1", "l2"][..self.pick(&[0, 0, 0, 1, 2, 3])].to_vec();
        self.scope = Scope {
            variables,
            counters: vec!["i", "i", "j", "k"],
            arrays: vec![("a0", 4), ("a1", 4), ("b", 3)],
            pointers: vec!["p", "q", "gp"],
            unplaced_labels: labels.clone(),
            labels,
            unplaced_cases: Vec::new(),
            may_return,
        };
    }

    fn locals(&mut self) -> Vec<Item> {
        let counter: &str = self.word("int int unsigned short long");
        let mut items: Vec<Item> = vec![
            text(self.filled("%T v0 = %C; %T v1 = x0; const %T k = %C;")),
            text(format!("{counter} i = 0, j = 0; int fuel = 3;")),
        ];
        let array: &str = match self.below(3) {
            0 if self.has_memory => "int n = 3; cell b[n]; b[0] = x0, b[1] = 1, b[2] = x1;",
            1 if self.has_memory => "cell *b = malloc(3 * sizeof *b); b[0] = x0, b[1] = 1, b[2] = x1;",
            _ => "cell b[3] = { x0, x1 };",
        };
        let pointers: &str = "cell *p = a0, *q = b; struct record *sp = &s;";
        let ends: &str = "cell *p_low = a0, *p_high = a0 + 4, *q_low = b, *q_high = b + 3;";
        items.push(text(array));
        items.push(Code::of(pointers, &format!("{pointers} {ends}"), &[]).into());
        items
    }

    fn body_of_function(&mut self, count: usize) -> Vec<Item> {
        let mut items: Vec<Item> = self.statements(count, Context::default());
        items.extend(self.scope.unplaced_labels.iter().map(|label| text(format!("{label}: ;"))));
        let mixes: Vec<String> = self.scope.variables.iter().map(|name| format!("MIX({name})")).collect();
        items.push(text(format!("§{};", mixes.join(", "))));
        items
    }
}
