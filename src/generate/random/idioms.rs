//! Stretches of code that only the stronger proof methods can follow: polynomials, flags, state machines,
//! remainders, matrices and filters.
//!
//! An idiom's assertions are true unless it was written with a *slip*, or a random statement in its loop
//! jumps. In its text, `#` stands for its number, which keeps its variables apart from all others.

use rand::RngExt;

use super::{Writer, pick};

impl Writer {
    pub(super) fn idiom(&mut self) {
        self.idioms += 1;
        match self.rng.random_range(0..16) {
            0..6 => self.traversal(),
            6..9 => self.polynomial(),
            9 | 10 => self.flags(),
            11 | 12 => self.state_machine(),
            13 => self.ring(),
            14 => self.matrix(),
            _ => self.filter(),
        }
    }

    pub(super) fn write(&mut self, text: &str) {
        self.out.add(&text.replace('#', &self.idioms.to_string()));
    }

    /// Mostly nothing, and otherwise an error by one.
    pub(super) fn slip(&mut self) -> &'static str {
        if self.chance(0.07) { pick(&mut self.rng, &[" + 1", " - 1"]) } else { "" }
    }

    /// Gives a variable a value of at least 1, which is often unbounded or too large to unroll.
    pub(super) fn size(&mut self, name: &str) {
        let variable: String = self.scope.group[0].name.clone();
        let value: String = match self.rng.random_range(0..6) {
            0 => pick(&mut self.rng, &["3", "5", "40"]).to_owned(),
            1 | 2 => format!("rand(1, {})", pick(&mut self.rng, &[4, 9, 1000])),
            3 => format!("abs({variable}) + 1"),
            _ => "max(nondet(), 1)".to_owned(),
        };
        self.write(&format!("{name} = {value};"));
    }

    /// Writes a loop, now and then with a random statement of the group after `body`.
    pub(super) fn noisy_loop(&mut self, header: &str, body: &str) {
        self.write(&format!("{header} {{\n{body}"));
        let mark = self.enter_loop(&[], header.starts_with("for"));
        if self.chance(0.25) {
            self.body(0);
        }
        self.leave_loop(mark);
    }

    fn polynomial(&mut self) {
        self.size("n#");
        let factor: i32 = self.rng.random_range(1..=4);
        let slip: &str = self.slip();
        let (start, body, claim): (&str, String, String) = match self.rng.random_range(0..7) {
            0 => ("s# = 0;", format!("s# += {factor} * i#;"), format!("2 * s# == {factor} * i# * (i# - 1)")),
            1 => ("s# = 0;", "s# = s# + 2 * i# + 1;".to_owned(), "s# == i# * i#".to_owned()),
            2 => {
                ("s# = 0;", "s# += i# * i#;".to_owned(), "6 * s# == (i# - 1) * i# * (2 * i# - 1)".to_owned())
            }
            3 => (
                "s# = 0; d# = 1; e# = 6;",
                "s# += d#;\n d# += e#;\n e# += 6;".to_owned(),
                "s# == i# * i# * i#".to_owned(),
            ),
            4 => ("s# = 0; d# = nondet();", "s# += d#;".to_owned(), "s# == i# * d#".to_owned()),
            5 => ("s# = 0; d# = rand(1, 9);", format!("s# += {factor} * d#;"), "s# % d# == 0".to_owned()),
            _ => (
                "q# = 0; s# = 0; d# = rand(1, 9);",
                "s#++;\n if (s# == d#) { s# = 0; q#++; }".to_owned(),
                "q# == i# / d# && i# == q# * d# + s#".to_owned(),
            ),
        };
        self.write(start);
        let hint: String = if self.chance(0.25) { format!(" invariant {claim}") } else { String::new() };
        self.noisy_loop(&format!("for (i# = 0; i# < n#; i#++){hint}"), &body);
        self.write(&format!("assert {claim}{slip};"));
    }

    /// Locks that are taken and released under the same conditions.
    fn flags(&mut self) {
        let mut taking = String::new();
        let mut releasing = String::new();
        for lock in 0..self.rng.random_range(1..=4) {
            self.write(&format!("p#_{lock} = nondet(); held#_{lock} = 0;"));
            let test: String = pick(&mut self.rng, &["!=", ">", "<="]).to_owned() + " 0";
            let slip: &str = self.slip();
            taking += &format!("if (p#_{lock} {test}) held#_{lock}++;\n");
            releasing +=
                &format!("if (p#_{lock} {test}{slip}) {{ assert held#_{lock} == 1; held#_{lock} = 0; }}\n");
        }
        self.noisy_loop("while *", &(taking + &releasing));
        self.write("assert held#_0 == 0;");
    }

    /// Random transitions over two variables, and a claim that some combination is never reached.
    fn state_machine(&mut self) {
        let states: i32 = self.rng.random_range(3..=6);
        let mut body: String = "e# = rand(0, 2);\n".to_owned();
        for state in 0..states {
            let keyword: &str = if state == 0 { "if" } else { "else if" };
            let guard: &str =
                pick(&mut self.rng, &["e# == 0", "e# != 1", "m# == 0", "e# == 2 && m# != 1", "e# > m#"]);
            let next: i32 =
                if self.chance(0.7) { (state + 1) % states } else { self.rng.random_range(0..states) };
            let effect: &str =
                pick(&mut self.rng, &["m# = 0;", "m# = 1;", "m# = 2;", "m# = e#;", "m# = 2 - m#;", ""]);
            body += &format!("{keyword} (s# == {state} && {guard}) {{ s# = {next}; {effect} }}\n");
        }
        let (state, mode) = (self.rng.random_range(1..states), self.rng.random_range(0..3));
        self.write("s# = 0; m# = 0;");
        self.noisy_loop("while rand(0, 9) > 0", &body);
        self.write(&format!("assert s# != {state} || m# != {mode};"));
    }

    /// Two cursors that wrap around, a fixed distance apart.
    fn ring(&mut self) {
        let modulus: &str = pick(&mut self.rng, &["n#", "n#", "7", "256", "4294967296"]);
        let slip: &str = self.slip();
        self.size("n#");
        self.write(&format!("u# = 0; v# = ({modulus} - 1) % {modulus};"));
        let advance: String = match self.rng.random_range(0..2) {
            0 => format!("v# = (v# + 1) % {modulus};"),
            _ => format!("v# = v# + 1 == {modulus} ? 0 : v# + 1;"),
        };
        self.noisy_loop("while *", &format!("u# = (u# + 1) % {modulus};\n{advance}"));
        self.write(&format!("assert u# == (v# + 1{slip}) % {modulus};"));
    }

    fn matrix(&mut self) {
        let slip: &str = self.slip();
        if self.chance(0.3) {
            let [first, second, third] = [(); 3].map(|()| self.small());
            self.write(&format!("int t#[][2] = {{{{{first}, {second}}}, {{{third}}}}};"));
            let top: i32 = first.max(second).max(third).max(0);
            return self.write(&format!("assert t#[rand(0, 1)][rand(0, 1)] <= {top}{slip};"));
        }
        self.size("h#");
        self.size("w#");
        let (declaration, element): (&str, &str) = match self.rng.random_range(0..3) {
            0 => ("int m#[h# * w#];", "m#[i# * w# + j#]"),
            1 => ("h# = 3; w# = 4; int m#[3][4];", "m#[i#][j#]"),
            _ => ("int m#[h#][w#];", "m#[i#][j#]"),
        };
        self.write(declaration);
        self.noisy_loop(
            "for (i# = 0; i# < h#; i#++)",
            &format!("for (j# = 0; j# < w#{slip}; j#++) {element} = i# + j#;"),
        );
        self.write(&format!("i# = rand(0, h# - 1); j# = rand(0, w# - 1);\n assert {element} >= 0;"));
    }

    /// A recurrence on reals that contracts.
    fn filter(&mut self) {
        let (weight, bound): (&str, i32) =
            pick(&mut self.rng, &[("0.5", 2), ("0.75", 4), ("-0.5", 2), ("0.9", 10)]);
        let slip: &str = self.slip();
        self.write("real y# = 0;");
        self.noisy_loop("while *", &format!("y# = {weight} * y# + rand(-1, 1);"));
        self.write(&format!("assert y# <= {bound}{slip};"));
    }
}
