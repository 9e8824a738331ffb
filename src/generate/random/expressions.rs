//! Constants, expressions and conditions.
//!
//! Each is written around a *subject*: a variable it may always read. Other variables appear as often
//! as the density says. Where `real` is false the result is an integer; where true it may be either.

use rand::RngExt;

use super::facts::{Fact, offset};
use super::{Variable, Writer, pick};
use crate::number::Number;

/// A condition, with what each of its outcomes tells.
pub(super) struct Condition {
    pub(super) text: String,
    pub(super) if_true: Option<Fact>,
    pub(super) if_false: Option<Fact>,
}

impl Condition {
    fn opaque(text: String) -> Self {
        Self { text, if_true: None, if_false: None }
    }
}

impl Writer {
    pub(super) fn small(&mut self) -> i32 {
        let reach = pick(&mut self.rng, &[2, 2, 5, 5, 10, 40]);
        self.rng.random_range(-reach / 2..=reach)
    }

    /// An integer next to where some machine type overflows.
    pub(super) fn huge(&mut self) -> String {
        let exponent = pick(&mut self.rng, &[30, 31, 31, 32, 53, 60, 61, 62, 62, 63, 63, 64, 127, 200]);
        let value = Number::power_of_two(exponent) + self.rng.random_range(-2..=1).into();
        let sign = if self.chance(0.3) { "-" } else { "" };
        match value.to_i64() {
            Some(word) if self.chance(0.2) => format!("{sign}{word:#x}"),
            _ => format!("{sign}{value}"),
        }
    }

    pub(super) fn constant(&mut self, real: bool) -> String {
        if self.exotic(0.04) {
            self.huge()
        } else if real && self.exotic(0.1) {
            format!("{}e{}", self.small(), self.rng.random_range(-3..=1))
        } else if real && self.chance(0.6) {
            format!("{}.{}", self.small(), pick(&mut self.rng, &["0", "5", "5", "25", "1", "75"]))
        } else {
            self.small().to_string()
        }
    }

    pub(super) fn subject(&mut self) -> Variable {
        pick(&mut self.rng, &self.scope.group)
    }

    /// An integer variable besides `subject`, as often as the density says.
    pub(super) fn other(&mut self, subject: &str) -> Option<String> {
        if !self.chance(self.density) {
            return None;
        }
        if !self.scope.earlier.is_empty() && self.chance(self.density * self.density / 4.0) {
            return Some(pick(&mut self.rng, &self.scope.earlier));
        }
        let others: Vec<_> = self.scope.group.iter().filter(|v| !v.real && v.name != subject).collect();
        (!others.is_empty()).then(|| pick(&mut self.rng, &others).name.clone())
    }

    /// A constant, or a variable that is not `subject` unless it is real.
    pub(super) fn operand(&mut self, subject: &str, real: bool) -> String {
        if real && self.chance(self.density) {
            return self.subject().name;
        }
        self.other(subject).unwrap_or_else(|| self.constant(real))
    }

    /// Of the kind that octagons handle exactly.
    pub(super) fn octagonal(&mut self, subject: &str, real: bool) -> String {
        let operand = self.operand(subject, real);
        if !operand.starts_with(char::is_alphabetic) {
            return operand;
        }
        let sign = if self.chance(0.15) { "-" } else { "" };
        let amount = if self.chance(0.5) { self.small() } else { 0 };
        format!("{sign}{operand}{}", offset(amount))
    }

    /// May have `+` or `-` outermost.
    pub(super) fn expression(&mut self, subject: &Variable, real: bool, depth: u8) -> String {
        let term = self.term(subject, real, depth);
        if depth > 0 && self.chance(0.4) {
            format!("{term} {} {}", pick(&mut self.rng, &['+', '-']), self.term(subject, real, depth - 1))
        } else {
            term
        }
    }

    fn term(&mut self, subject: &Variable, real: bool, depth: u8) -> String {
        let factor = self.factor(subject, real, depth);
        if depth == 0 || self.chance(0.6) {
            return factor;
        }
        if !self.whole_language {
            return format!("{} * {factor}", pick(&mut self.rng, &[2, 3, -2]));
        }
        match self.rng.random_range(0..6) {
            0 | 1 => format!("{} * {factor}", self.constant(real)),
            2 => format!("{factor} * {}", self.factor(subject, real, depth - 1)),
            3 if !real => format!("{factor} % {}", self.divisor(subject, false)),
            _ => format!("{factor} / {}", self.divisor(subject, real)),
        }
    }

    /// Rarely zero, but often not plainly so.
    pub(super) fn divisor(&mut self, subject: &Variable, real: bool) -> String {
        match self.rng.random_range(0..16) {
            0 | 1 => self.factor(subject, real, 0),
            2 => format!("(2 * {} + 1)", self.factor(subject, false, 0)),
            3 => format!("(abs({}) + 1)", self.factor(subject, real, 0)),
            4 => format!("min({}, -1)", self.factor(subject, real, 0)),
            5 => self.effect("rand(-2, 6)".to_owned()),
            6 => self.huge(),
            7..10 if real => pick(&mut self.rng, &["2.0", "0.5", "-1.5", "3.0"]).to_owned(),
            _ => pick(&mut self.rng, &[1, 2, 2, 2, 3, 3, 4, 5, 8, -1, -2, -3]).to_string(),
        }
    }

    fn factor(&mut self, subject: &Variable, real: bool, depth: u8) -> String {
        if depth > 0
            && self.exotic(0.4)
            && let Some(factor) = self.exotic_factor(subject, real, depth - 1)
        {
            factor
        } else if (real || !subject.real) && self.chance(0.4) {
            subject.name.clone()
        } else {
            self.operand(&subject.name, real)
        }
    }

    fn exotic_factor(&mut self, subject: &Variable, real: bool, depth: u8) -> Option<String> {
        Some(match self.rng.random_range(0..23) {
            0 => format!("abs({})", self.expression(subject, real, depth)),
            1 | 2 => {
                let [a, b] = [(); 2].map(|()| self.expression(subject, real, depth));
                format!("{}({a}, {b})", pick(&mut self.rng, &["min", "max"]))
            }
            3 | 4 => format!("floor({})", self.expression(subject, true, 1)),
            5 => format!(
                "{}({})",
                pick(&mut self.rng, &["", "-", "-", "+"]),
                self.expression(subject, real, depth)
            ),
            6 => self.effect("nondet()".to_owned()),
            7 => {
                let low = self.factor(subject, false, 0);
                let high = if self.chance(0.15) {
                    self.factor(subject, false, 0)
                } else {
                    format!("{low} + {}", self.rng.random_range(0..5))
                };
                self.effect(format!("rand({low}, {high})"))
            }
            8 => format!("len({})", self.array(true)?.name),
            9..13 => {
                let array = self.array(real)?;
                self.element(&array, depth)
            }
            13..16 => {
                let (operator, operand) = self.bit_operation(subject);
                format!("({} {operator} {operand})", self.expression(subject, false, depth))
            }
            16 => format!("~{}", self.factor(subject, false, depth)),
            17..20 => {
                let condition: String = self.condition(0).text;
                let [then, otherwise] = [(); 2].map(|()| self.expression(subject, real, depth));
                format!("({condition} ? {then} : {otherwise})")
            }
            _ => return self.call_for_value(real, depth),
        })
    }

    /// A bit operator and its right operand. A shift count is small, and rarely negative.
    pub(super) fn bit_operation(&mut self, subject: &Variable) -> (&'static str, String) {
        let operator: &str = pick(&mut self.rng, &["&", "&", "|", "^", "<<", ">>"]);
        let variable: String = self.factor(subject, false, 0);
        let operand: String = match (operator, self.rng.random_range(0..8)) {
            ("<<" | ">>", 0) => format!("({variable} % 5)"),
            ("<<" | ">>", 1 | 2) => format!("({variable} & 3)"),
            ("<<" | ">>", _) => pick(&mut self.rng, &[0, 1, 1, 2, 3, 31, 64]).to_string(),
            (_, 0..4) => variable,
            _ => pick(&mut self.rng, &[1, 3, 7, 255, 4, 6, -1, -2, -8]).to_string(),
        };
        (operator, operand)
    }

    /// A condition on a stretch of an array, or one that another condition selects.
    fn rare_condition(&mut self) -> String {
        let Some(array) = self.array(true) else {
            let [first, second, third] = [(); 3].map(|()| self.comparison().text);
            return format!("({first} ? {second} : {third})");
        };
        let name: &str = &array.name;
        let end: String =
            if self.chance(0.7) { format!("min(len({name}), 8)") } else { array.least.to_string() };
        let comparison: &str = pick(&mut self.rng, &["<=", ">=", "!="]);
        format!("(forall k in 0..{end}: {name}[k] {comparison} {})", self.octagonal("", false))
    }

    /// Marks an expression whose value may differ when it is repeated.
    pub(super) fn effect(&mut self, text: String) -> String {
        self.effects += 1;
        text
    }

    /// The condition of an `if` or a loop.
    pub(super) fn guard(&mut self) -> Condition {
        if self.chance(0.2) {
            let star = if self.exotic(0.2) { "(*)" } else { "*" };
            return Condition::opaque(star.to_owned());
        }
        self.condition(2)
    }

    pub(super) fn condition(&mut self, depth: u8) -> Condition {
        if depth == 0 || self.chance(0.75) {
            return self.comparison();
        }
        let first = self.condition(depth - 1);
        if self.chance(0.25) {
            let text = format!("!({})", first.text);
            return Condition { text, if_true: first.if_false, if_false: first.if_true };
        }
        let (second, both) = (self.comparison(), self.chance(0.5));
        let left = if both && first.text.contains("||") { format!("({})", first.text) } else { first.text };
        let text = format!("{left} {} {}", if both { "&&" } else { "||" }, second.text);
        if both {
            Condition { text, if_true: second.if_true, if_false: None }
        } else {
            Condition { text, if_true: None, if_false: second.if_false }
        }
    }

    fn comparison(&mut self) -> Condition {
        let (subject, effects) = (self.subject(), self.effects);
        let (name, real) = (&subject.name, subject.real || self.exotic(0.1));
        let comparison = pick(&mut self.rng, &["<", "<", "<=", "<=", ">", ">", ">=", ">=", "==", "!="]);
        let mut bare = None;
        let fact = if self.exotic(0.02) {
            return Condition::opaque(self.chance(0.5).to_string());
        } else if self.exotic(0.04) {
            return Condition::opaque(self.rare_condition());
        } else if self.exotic(0.08) {
            Fact::new(bare.insert(self.expression(&subject, real, 1)), "!=", 0)
        } else if !subject.real && self.exotic(0.12) {
            let rest = format!("{name} % {}", pick(&mut self.rng, &[2, 2, 3, 4, -2]));
            Fact::new(rest, pick(&mut self.rng, &["==", "!="]), pick(&mut self.rng, &[0, 0, 1, -1]))
        } else if self.exotic(0.25) {
            Fact::new(self.expression(&subject, real, 1), comparison, self.expression(&subject, real, 1))
        } else if self.chance(0.2)
            && let Some(other) = self.other(name)
        {
            let sign = pick(&mut self.rng, &['+', '-']);
            Fact::new(format!("{name} {sign} {other}"), comparison, self.constant(real))
        } else {
            Fact::new(name, comparison, self.octagonal(name, real))
        };
        let text = bare.unwrap_or_else(|| fact.to_string());
        if self.effects > effects {
            return Condition::opaque(text);
        }
        Condition { text, if_false: Some(fact.negated()), if_true: Some(fact) }
    }
}
