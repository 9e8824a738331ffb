//! Statements that contain no others.

use rand::RngExt;

use super::facts::{Fact, mentions, offset};
use super::{Variable, Writer, emit, pick, type_name};

impl Writer {
    pub(super) fn statements(&mut self, count: usize, depth: u8) {
        for _ in 0..count {
            if depth > 0 && self.chance(0.25) {
                self.compound(depth);
            } else {
                self.simple();
            }
        }
    }

    pub(super) fn simple(&mut self) {
        if self.exotic(0.2)
            && let Some(array) = self.array(true)
        {
            return self.array_statement(&array);
        }
        if self.exotic(0.12)
            && let Some(function) = self.callee()
        {
            return self.call_statement(function);
        }
        if self.exotic(0.08) {
            return self.course_statement();
        }
        match (self.rng.random_range(0..20), self.writable()) {
            (0, _) if self.whole_language => self.assume(),
            (4.., Some(target)) => self.update(&target),
            _ if self.scope.facts.all().is_empty() => self.out.add("skip;"),
            _ => {
                let fact = pick(&mut self.rng, self.scope.facts.all());
                self.claim(&fact);
            }
        }
    }

    /// A `print`, or a branch or loop without braces.
    fn course_statement(&mut self) {
        let subject: Variable = self.subject();
        match (self.rng.random_range(0..6), self.writable()) {
            (0, _) => self.out.add("print_all;"),
            (1, _) | (_, None) => {
                emit!(self.out, "print({}, {});", subject.name, self.expression(&subject, true, 1))
            }
            (2, Some(Variable { name, .. })) => {
                emit!(self.out, "while ({name} < {} && rand(0, 5) > 0) {name}++;", self.small());
                self.scope.facts.forget(&name);
            }
            (_, Some(Variable { name, real })) => {
                let guard: String = self.condition(1).text;
                let [then, otherwise] = [(); 2].map(|()| self.octagonal(&name, real));
                emit!(self.out, "if ({guard}) {name} = {then}; else {name} = {otherwise};");
                self.scope.facts.forget(&name);
            }
        }
    }

    pub(super) fn is_frozen(&self, name: &str) -> bool {
        self.scope.frozen.iter().any(|frozen| frozen == name)
    }

    pub(super) fn writable(&mut self) -> Option<Variable> {
        let free: Vec<_> =
            self.scope.group.iter().filter(|variable| !self.is_frozen(&variable.name)).collect();
        (!free.is_empty()).then(|| pick(&mut self.rng, &free).clone())
    }

    /// Asserts a fact or, with the whole language, sometimes a little more than that.
    pub(super) fn claim(&mut self, fact: &Fact) {
        if self.exotic(0.15) {
            // Behind a choice, so that the runs which would fail can also get past it.
            let gate = pick(&mut self.rng, &["*", "rand(0, 4) == 2", "rand(0, 4) == 2"]);
            emit!(self.out, "if {gate} {{\n assert {};\n }}", fact.overstated());
        } else if self.exotic(0.1) && !self.scope.group.is_empty() {
            emit!(self.out, "assert {} || {fact};", self.condition(1).text);
        } else {
            emit!(self.out, "assert {fact};");
        }
    }

    /// Most random conditions are false in most runs, so this one usually has a way out.
    fn assume(&mut self) {
        let condition = self.condition(1);
        if self.chance(0.15) {
            emit!(self.out, "assume {};", condition.text);
            self.learn(condition.if_true);
        } else if self.chance(0.7) {
            emit!(self.out, "if * {{\n assume {};\n }}", condition.text);
        } else {
            emit!(self.out, "assume {} || {};", condition.text, self.condition(1).text);
        }
    }

    pub(super) fn learn(&mut self, fact: Option<Fact>) {
        fact.into_iter().for_each(|fact| self.scope.facts.learn(fact));
    }

    /// Gives a variable a value from a range.
    pub(super) fn draw(&mut self, keyword: &str, name: &str) {
        let low = self.small();
        let high = if self.exotic(0.05) {
            self.huge().trim_start_matches('-').to_owned()
        } else {
            (low + pick(&mut self.rng, &[1, 3, 6, 10, 20, 100])).to_string()
        };
        emit!(self.out, "{keyword}{name} = rand({low}, {high});");
        self.scope.facts.forget(name);
        self.scope.facts.learn(Fact::new(name, ">=", low));
        self.scope.facts.learn(Fact::new(name, "<=", high));
    }

    /// The statement, without its `;`, that adds a constant to a variable.
    pub(super) fn increment(&mut self, name: &str, amount: i32) -> String {
        let sign = if amount < 0 { '-' } else { '+' };
        match self.rng.random_range(0..3) {
            0 => format!("{name} = {name}{}", offset(amount)),
            1 if amount.abs() == 1 => format!("{name}{sign}{sign}"),
            _ => format!("{name} {sign}= {}", amount.abs()),
        }
    }

    /// The operator and operand of a compound assignment.
    pub(super) fn compound_operation(&mut self, subject: &Variable, real: bool) -> String {
        if !real && self.exotic(0.12) {
            let (operator, operand) = self.bit_operation(subject);
            return format!("{operator}= {operand}");
        }
        match self.rng.random_range(0..if self.whole_language { 8 } else { 4 }) {
            0 | 1 => format!("+= {}", self.expression(subject, real, u8::from(self.whole_language))),
            2 | 3 => format!("-= {}", self.operand(&subject.name, real)),
            4 => format!("*= {}", self.operand(&subject.name, real)),
            5 | 6 if !real => format!("%= {}", self.divisor(subject, false)),
            _ => format!("/= {}", self.divisor(subject, real)),
        }
    }

    fn update(&mut self, target: &Variable) {
        let (name, real, effects) = (&target.name, target.real, self.effects);
        match self.rng.random_range(0..if self.whole_language { 20 } else { 14 }) {
            0..4 => {
                let amount = pick(&mut self.rng, &[1, 1, 1, -1, -1, 2, -2, 3, 4]);
                emit!(self.out, "{};", self.increment(name, amount));
                return self.scope.facts.shift(name, amount);
            }
            4..10 => {
                let value = self.octagonal(name, real);
                return self.assign(name, &value, effects);
            }
            10 => return self.draw("", name),
            11 | 14..17 => {
                let value = self.expression(target, real, 2);
                return self.assign(name, &value, effects);
            }
            12 | 17 | 18 => emit!(self.out, "{name} {};", self.compound_operation(target, real)),
            13 => emit!(self.out, "havoc {name};"),
            _ if self.chance(0.5) => emit!(self.out, "{} {name};", type_name(real)),
            _ => {
                emit!(self.out, "{} {name}, {name} = {};", type_name(real), self.expression(target, real, 1))
            }
        }
        self.scope.facts.forget(name);
    }

    /// `effects` is the count from before `value` was written.
    pub(super) fn assign(&mut self, name: &str, value: &str, effects: usize) {
        emit!(self.out, "{name} {} {value};", if self.exotic(0.05) { ":=" } else { "=" });
        self.scope.facts.forget(name);
        if self.effects == effects && !mentions(value, name) {
            self.scope.facts.learn(Fact::new(name, "==", value));
        }
    }
}
