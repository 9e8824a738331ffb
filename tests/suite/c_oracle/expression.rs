//! Random expressions. Most are defined for most inputs, so that runs get far.

use super::code::Code;
use super::generator::{Generator, TYPES};

const EDGES: &str = "127 128 255 256 32767 32768 65535 65536 2147483647 2147483648 0x7fffffff 0x80000000 \
    4294967295 0xffffffff 4294967296 0x7fffffffffffffff 0x8000000000000000 0xffffffffffffffff 017777777777 \
    020000000000 100 1000 31 32 63 64";

impl Generator {
    pub(super) fn constant(&mut self) -> String {
        match self.below(20) {
            0..11 => self.below(10).to_string(),
            11..13 => format!("(-{})", 1 + self.below(9)),
            13..15 => format!("{}{}", self.below(10), self.word("u l ul ll ull")),
            15 => self.word("'a' '\\xff' '\\200' '\\n' RED BLUE").to_owned(),
            16..19 => self.word(EDGES).to_owned(),
            _ => format!("{}{}", self.word(EDGES), self.word("u l ul ll ull")),
        }
    }

    pub(super) fn expression(&mut self, depth: usize) -> Code {
        if depth == 0 || self.one_in(6) {
            return self.leaf(depth);
        }
        let a: Code = self.expression(depth - 1);
        match self.below(32) {
            0..15 => {
                let operator: &str = self.word("+ + + - - - * / % & | ^ << >>");
                let b: Code = self.right_operand(operator, depth - 1);
                binary(&a, operator, &b)
            }
            15..18 => self.condition(depth),
            18..22 => Code::both(&format!("(({})$0)", self.pick(TYPES)), &[&a]),
            22..24 => {
                let operator: &str = self.word("- - ~ ! +");
                Code::of(&format!("({operator} $0)"), &format!("UNARY({operator}, $0)"), &[&a])
            }
            24..26 => {
                Code::both("($0 ? $1 : $2)", &[&self.condition(depth - 1), &a, &self.expression(depth - 1)])
            }
            26..29 => Code::both("($0)", &[&self.effect(depth - 1)]),
            29 => Code::both("($0, $1)", &[&self.effect(depth - 1), &a]),
            30 if self.one_in(2) => Code::of("abs($0)", "ABS($0)", &[&a]),
            30 => Code::both("sizeof($0)", &[&a]),
            _ if self.one_in(3) => Code::both(&format!("({{ {} e = $0; e; }})", self.pick(TYPES)), &[&a]),
            _ => self.call(depth - 1).unwrap_or(a),
        }
    }

    fn leaf(&mut self, depth: usize) -> Code {
        match self.below(20) {
            0..6 => Code::text(self.constant()),
            6..9 => Code::text(self.pick(&self.scope.counters.clone())),
            9 if self.one_in(2) => Code::text(format!("sizeof({})", self.word("long cell s t m a0 p"))),
            9 => Code::both("\"a\\xfe\\0z\"[$0]", &[&self.index(5, depth)]),
            _ => self.place(depth),
        }
    }

    fn right_operand(&mut self, operator: &str, depth: usize) -> Code {
        let operand: Code = self.expression(depth);
        match operator {
            _ if self.one_in(12) => operand,
            "<<" | ">>" if self.one_in(2) => Code::text(self.word("0 1 1 2 3 4 7 8 16 24 31")),
            "<<" | ">>" => binary(&operand, "&", &Code::text(self.word("3 7 15 31"))),
            "/" | "%" if self.one_in(3) => binary(&operand, "|", &Code::text("1")),
            "/" | "%" | "*" => Code::text(self.word("2 3 4 7 10 256 (-1) (-3) 2u 5u 8l 3ull")),
            _ => operand,
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> Code {
        let inner: usize = depth.saturating_sub(1);
        match self.below(10) {
            0..2 if depth > 0 => {
                let operator: &str = self.word("&& ||");
                Code::both(&format!("($0 {operator} $1)"), &[&self.condition(inner), &self.condition(inner)])
            }
            2 if depth > 0 => Code::both("(!$0)", &[&self.condition(inner)]),
            3 => self.expression(inner),
            _ => binary(&self.expression(inner), self.word("< <= > >= == !="), &self.expression(inner)),
        }
    }

    /// An assignment or an increment, without brackets around it.
    pub(super) fn effect(&mut self, depth: usize) -> Code {
        let place: Code = self.place(depth);
        match self.below(10) {
            0..4 => Code::of("$0 = $1", "ASSIGN($0, $1)", &[&place, &self.expression(depth)]),
            4..8 => {
                let operator: &str = self.word("+ + - - * / % & | ^ << >>");
                let value: Code = self.right_operand(operator, depth);
                Code::of(
                    &format!("$0 {operator}= $1"),
                    &format!("UPDATE($0, {operator}, $1)"),
                    &[&place, &value],
                )
            }
            _ => Code::both(self.word("$0++ $0-- ++$0 --$0"), &[&place]),
        }
    }

    pub(super) fn place(&mut self, depth: usize) -> Code {
        if !self.has_memory || !self.one_in(3) {
            return Code::text(self.pick(&self.scope.variables.clone()));
        }
        let field: &str = self.word("x y z");
        let pointer: &str = self.pointer();
        let through = |index: &str| format!("THROUGH({pointer}, {pointer}_low, {pointer}_high, {index})");
        match self.below(12) {
            0..3 => {
                let (array, length) = self.pick(&self.scope.arrays.clone());
                Code::both(&format!("{array}[$0]"), &[&self.index(length, depth)])
            }
            3 => {
                let (row, column) = (self.unchecked_index(2, depth), self.unchecked_index(3, depth));
                Code::of("m[$0][$1]", "CELL(m, $0, $1, 2, 3)", &[&row, &column])
            }
            4 => Code::text(format!("s.{field}")),
            5 => Code::both(&format!("t[$0].{field}"), &[&self.index(3, depth)]),
            6 => Code::text(format!("sp->{field}")),
            7 => Code::both("sp->in.w[$0]", &[&self.index(2, 0)]),
            8..10 => Code::of(&format!("(*{pointer})"), &through("0"), &[]),
            10 => Code::of(&format!("(*(twin *){pointer})"), &format!("(*(twin *)&{})", through("0")), &[]),
            _ => {
                let length: usize = if self.one_in(4) { 2 } else { 1 };
                Code::of(&format!("{pointer}[$0]"), &through("$0"), &[&self.unchecked_index(length, depth)])
            }
        }
    }

    pub(super) fn pointer(&mut self) -> &'static str {
        self.pick(&self.scope.pointers.clone())
    }

    pub(super) fn index(&mut self, length: usize, depth: usize) -> Code {
        Code::of("$0", &format!("INDEX($0, {length})"), &[&self.unchecked_index(length, depth)])
    }

    fn unchecked_index(&mut self, length: usize, depth: usize) -> Code {
        let inner: usize = depth.saturating_sub(1);
        match self.below(30) {
            0 => self.expression(inner),
            1..5 if length > 2 => Code::text(self.pick(&self.scope.counters.clone())),
            5..16 => binary(
                &Code::both("(unsigned)$0", &[&self.expression(inner)]),
                "%",
                &Code::text(length.to_string()),
            ),
            _ => Code::text(self.below(length).to_string()),
        }
    }

    /// A call of one of the functions so far, if there is any.
    pub(super) fn call(&mut self, depth: usize) -> Option<Code> {
        if self.functions.is_empty() {
            return None;
        }
        let function = self.pick(&self.functions.clone());
        // Without a prototype, an argument must already have the type of its parameter.
        let cast: &str = if function.is_old { "(int)" } else { "" };
        let (a, b) = (self.expression(depth), self.expression(depth));
        let (more, more_strict) = match function.takes_memory {
            true => {
                let pointer: &str = self.pointer();
                (format!(", {pointer}, s"), format!(", {pointer}, {pointer}_low, {pointer}_high, s"))
            }
            false => (String::new(), String::new()),
        };
        let name: &str = &function.name;
        let call: Code = Code::of(
            &format!("{name}({cast}$0, {cast}$1{more})"),
            &format!("({{ LET a_ = {cast}$0; LET b_ = {cast}$1; {name}(a_, b_{more_strict}); }})"),
            &[&a, &b],
        );
        // The budget of calls ends every recursion.
        Some(if function.is_unfinished { Code::both("(calls-- > 0 ? $0 : 0)", &[&call]) } else { call })
    }
}

fn binary(a: &Code, operator: &str, b: &Code) -> Code {
    Code::of(&format!("($0 {operator} $1)"), &format!("BINARY($0, {operator}, $1)"), &[a, b])
}
