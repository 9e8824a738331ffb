//! Branches, loops and jumps.

use rand::RngExt;

use super::facts::{Fact, Facts, offset};
use super::{Variable, Writer, emit, pick};

impl Writer {
    /// A statement whose blocks nest exactly `depth` deep, leaving aside guards of jumps and assertions.
    pub(super) fn compound(&mut self, depth: u8) {
        let Some(inner) = depth.checked_sub(1) else { return self.simple() };
        let counter = self.writable().filter(|variable| !variable.real);
        match (self.rng.random_range(0..10), counter) {
            (0..5, Some(counter)) => match self.array(true) {
                Some(array) if self.chance(0.6) => self.array_loop(&array, &counter, inner),
                _ => self.counting_loop(&counter, inner),
            },
            (5 | 6, _) => self.open_loop(inner),
            _ => self.branch(inner),
        }
    }

    /// Just one statement goes on to the full depth, which keeps the size linear in it.
    pub(super) fn body(&mut self, depth: u8) {
        let (before, after) = pick(&mut self.rng, &[(0, 0), (0, 1), (1, 0), (1, 1)]);
        self.statements(before, 0);
        self.compound(depth);
        if self.exotic(0.15) {
            self.jump();
        }
        self.statements(after, 0);
    }

    fn branch(&mut self, depth: u8) {
        let mut guard = self.guard();
        emit!(self.out, "if {} {{", guard.text);
        let mut otherwise = self.scope.facts.clone();
        self.learn(guard.if_true.take());
        self.body(depth);
        let mut ends = Vec::new();
        loop {
            ends.push(std::mem::replace(&mut self.scope.facts, otherwise));
            self.learn(guard.if_false.take());
            if !self.chance(0.1) {
                break;
            }
            guard = self.guard();
            emit!(self.out, "}} else if {} {{", guard.text);
            otherwise = self.scope.facts.clone();
            self.learn(guard.if_true.take());
            self.body(0);
        }
        if self.chance(0.5) {
            self.out.add("} else {");
            self.body(0);
        }
        self.out.add("}");
        ends.iter().for_each(|end| self.scope.facts.join(end));
    }

    fn jump(&mut self) {
        let jump = match self.scope.loops.last().copied() {
            Some(true) if self.chance(0.5) => "continue;".to_owned(),
            Some(_) if self.chance(0.85) => "break;".to_owned(),
            _ if self.chance(0.1) => "halt;".to_owned(),
            _ if self.scope.function.is_some() || self.chance(0.3) => self.return_statement(),
            _ => return,
        };
        let guard = self.guard();
        emit!(self.out, "if {} {{\n {jump}\n }}", guard.text);
        self.learn(guard.if_false);
    }

    /// Freezes `kept` and a random part of the group until the loop ends, and drops the facts about
    /// the rest. Those that remain hold at the head and after the loop.
    pub(super) fn enter_loop(&mut self, kept: &[&str], may_continue: bool) -> LoopMark {
        let frozen = self.scope.frozen.len();
        self.scope.frozen.extend(kept.iter().map(|&name| name.to_owned()));
        let mut spare = self.scope.group.iter().filter(|variable| !self.is_frozen(&variable.name)).count();
        for Variable { name, .. } in self.scope.group.clone() {
            if self.is_frozen(&name) {
                continue;
            }
            if spare > 2 && self.chance(0.25) {
                spare -= 1;
                self.scope.frozen.push(name);
            } else {
                self.scope.facts.forget(&name);
            }
        }
        self.scope.arrays.iter().for_each(|array| self.scope.facts.forget(&array.name));
        self.scope.loops.push(may_continue);
        LoopMark { frozen, facts: self.scope.facts.clone() }
    }

    pub(super) fn leave_loop(&mut self, mark: LoopMark) {
        self.close_loop(mark, "}");
    }

    fn close_loop(&mut self, mark: LoopMark, end: &str) {
        self.out.add(end);
        self.scope.loops.pop();
        self.scope.frozen.truncate(mark.frozen);
        self.scope.facts = mark.facts;
    }

    /// A loop with no counter. Some choice in its condition lets it end.
    fn open_loop(&mut self, depth: u8) {
        let mark = self.enter_loop(&[], true);
        if self.exotic(0.25) {
            return self.do_loop(mark, depth);
        }
        match self.rng.random_range(0..if self.whole_language { 8 } else { 6 }) {
            0..4 => self.out.add("while * {"),
            4 | 5 => {
                let condition = self.condition(0);
                emit!(self.out, "while {} && nondet() > 0 {{", condition.text);
                self.learn(condition.if_true);
            }
            _ => {
                let header = pick(&mut self.rng, &["while true", "while 1", "for (;;)"]);
                emit!(
                    self.out,
                    "{header} {{\n if {} || rand(0, 3) == 0 {{\n break;\n }}",
                    self.condition(1).text
                );
            }
        }
        self.body(depth);
        self.leave_loop(mark);
    }

    fn do_loop(&mut self, mark: LoopMark, depth: u8) {
        self.out.add("do {");
        self.body(depth);
        let end: String = if self.chance(0.5) {
            "} while *;".to_owned()
        } else {
            format!("}} while ({} && nondet() > 0);", self.condition(0).text)
        };
        self.close_loop(mark, &end);
    }

    /// Now and then ` invariant ...` for some of the facts, and rarely for a little more than one.
    fn hints(&mut self, facts: &[Fact]) -> String {
        let mut hints = String::new();
        if self.exotic(0.2) {
            for fact in facts {
                match self.rng.random_range(0..20) {
                    0 => hints += &format!(" invariant {}", fact.overstated()),
                    1..14 => hints += &format!(" invariant {fact}"),
                    _ => {}
                }
            }
        }
        hints
    }

    /// Moves a counter toward a bound, often with a second variable in step.
    fn counting_loop(&mut self, counter: &Variable, depth: u8) {
        let name = &counter.name;
        let direction = pick(&mut self.rng, &[1, 1, 1, -1]);
        let stride = direction * pick(&mut self.rng, &[1, 1, 1, 1, 2, 3]);
        let start = if self.chance(0.6) { 0 } else { self.small() };
        let distance = pick(&mut self.rng, &[1, 2, 3, 4, 5, 7, 10, 16]);
        let limit = self.other(name);
        let bound = limit.clone().unwrap_or_else(|| (start + stride * distance).to_string());
        let (strict, weak, from) = if direction > 0 { ("<", "<=", ">=") } else { (">", ">=", "<=") };
        let comparison = if limit.is_none() && self.chance(0.15) {
            "!="
        } else {
            pick(&mut self.rng, &[strict, strict, weak])
        };
        let guard = Fact::new(name, comparison, &bound);

        let follower = self.other(name).filter(|other| {
            *other != bound && !self.is_frozen(other) && self.scope.group.iter().any(|v| v.name == *other)
        });
        let (pace, lead) = (pick(&mut self.rng, &[1, 1, 1, -1, 2]), self.small());
        let mut invariants = vec![Fact::new(name, from, start)];
        self.scope.facts.forget(name);
        if let Some(follower) = &follower {
            emit!(self.out, "{follower} = {};", pace * start + lead);
            self.scope.facts.forget(follower);
            let scale = if pace == 1 { String::new() } else { format!("{pace} * ") };
            invariants.push(Fact::new(follower, "==", format!("{scale}{name}{}", offset(lead))));
        }
        let furthest =
            format!("{bound}{}", offset(if comparison == weak { stride } else { stride - direction }));
        let within = Fact::new(name, weak, furthest);
        invariants.push(if limit.is_some() { Fact::new(name, "==", start).or(&within) } else { within });
        if stride.abs() > 1 && self.whole_language {
            invariants.push(Fact::new(format!("({name}{}) % {}", offset(-start), stride.abs()), "==", 0));
        }
        let hints: String = self.hints(&invariants);
        invariants.into_iter().for_each(|fact| self.scope.facts.learn(fact));

        let (is_for, step) = (self.chance(0.5), self.increment(name, stride));
        if is_for {
            emit!(self.out, "for ({name} = {start}; {guard}; {step}){hints} {{");
        } else {
            emit!(self.out, "{name} = {start};\n while {guard}{hints} {{");
        }
        let kept = [name, &bound, follower.as_ref().unwrap_or(name)].map(String::as_str);
        let mark = self.enter_loop(&kept, is_for && follower.is_none());
        self.scope.facts.learn(guard);
        self.body(depth);
        if let Some(follower) = &follower {
            emit!(self.out, "{};", self.increment(follower, pace * stride));
        }
        if !is_for {
            emit!(self.out, "{step};");
        }
        self.leave_loop(mark);
    }
}

/// What to restore when a loop ends.
pub(super) struct LoopMark {
    frozen: usize,
    facts: Facts,
}
