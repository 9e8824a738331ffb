//! Random statements. Every loop has a counter that nothing else assigns, and every `goto` spends fuel.

use super::code::{Code, Item};
use super::generator::{Generator, TYPES};

/// Where a statement stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    depth: usize,
    loops: usize,
    can_break: bool,
    is_in_switch: bool,
    /// A jump into such a block would leave its variable without a value.
    is_after_declaration: bool,
}

fn line(template: &str, parts: &[&Code]) -> Item {
    Code::both(template, parts).into()
}

fn block(first: Code, inner: Vec<Item>) -> Item {
    Item { first, inner, last: Some(Code::text("}")) }
}

impl Generator {
    pub(super) fn statements(&mut self, count: usize, context: Context) -> Vec<Item> {
        let mut items: Vec<Item> = Vec::new();
        for _ in 0..count {
            if !context.is_after_declaration && self.one_in(5) {
                items.extend(self.scope.unplaced_labels.pop().map(|label| line(&format!("{label}: ;"), &[])));
            }
            if context.is_in_switch && !context.is_after_declaration && self.one_in(10) {
                items.extend(self.case_label());
            }
            items.push(self.statement(context));
            if self.one_in(5) {
                items.push(line("§MIX($0);", &[&Code::text(self.pick(&self.scope.variables.clone()))]));
            }
        }
        items
    }

    fn body(&mut self, context: Context) -> Vec<Item> {
        let count: usize = 1 + self.below(3);
        self.statements(count, Context { depth: context.depth + 1, ..context })
    }

    fn statement(&mut self, context: Context) -> Item {
        let depth: usize = self.below(self.expression_depth + 1);
        let may_nest: bool = context.depth < 3;
        match self.below(32) {
            0..4 if may_nest => {
                let first: Code = Code::both("§if ($0) {", &[&self.condition(depth)]);
                let mut inner: Vec<Item> = self.body(context);
                if self.one_in(2) {
                    inner.push(line("} else {", &[]));
                    inner.append(&mut self.body(context));
                }
                block(first, inner)
            }
            4..8 if may_nest && context.loops < 2 => self.counted_loop(context),
            8 if may_nest => self.switch(context),
            9 if may_nest => self.declaring_block(context),
            10 if context.can_break => line("§if ($0) break;", &[&self.condition(depth)]),
            11 if context.loops > 0 => line("§if ($0) continue;", &[&self.condition(depth)]),
            12..14 if !self.scope.labels.is_empty() => {
                let label: &str = self.pick(&self.scope.labels.clone());
                line(&format!("§if ($0 && fuel-- > 0) goto {label};"), &[&self.condition(depth)])
            }
            14 if self.scope.may_return => {
                line("§if ($0) return $1;", &[&self.condition(depth), &self.expression(depth)])
            }
            15 => self.check(),
            16..19 if self.has_memory => self.memory_statement(context),
            19 | 20 => match self.call(depth) {
                Some(call) => Code::of("§$0 = $1;", "§ASSIGN($0, $1);", &[&self.place(0), &call]).into(),
                None => line("§$0;", &[&self.effect(depth)]),
            },
            _ => line("§$0;", &[&self.effect(depth)]),
        }
    }

    fn check(&mut self) -> Item {
        let (a, b) = (self.condition(0), self.condition(1));
        match self.below(5) {
            0 => line("§__VERIFIER_assume($0 || $1);", &[&a, &b]),
            1 => line("§if ($0 && $1) reach_error();", &[&a, &b]),
            2 => line("§assert($0 || $1);", &[&a, &b]),
            _ => line(&format!("§assert($0 != {});", self.constant()), &[&self.expression(1)]),
        }
    }

    fn counted_loop(&mut self, context: Context) -> Item {
        let i: &str = ["i", "j"][context.loops];
        let bound: Code = match self.below(3) {
            0 => Code::both("($0 & 3)", &[&self.expression(1)]),
            _ => Code::text((1 + self.below(4)).to_string()),
        };
        let inner: Vec<Item> = self.body(Context { loops: context.loops + 1, can_break: true, ..context });
        let shape: usize = self.below(6);
        let condition: Code = self.condition(1);
        // The bound may read the counter, and GCC need not change the counter first.
        let stepping = |counter: String| {
            Code::of(&format!("{counter} < $0"), &format!("BINARY({counter}, <, $0)"), &[&bound])
        };
        let (first, last): (String, &str) = match shape {
            0 => (format!("{i} = 0; while (¶$2) {{"), "}"),
            1 => (format!("{i} = 0; do {{ ¶0;"), "} while ($0);"),
            2 => (format!("§for ({i} = $0; ¶{i} > 0; {i}--) {{"), "}"),
            3 => (format!("§for ({i} = 0; ¶{i} < 4 && $1; {i} += 2) {{"), "}"),
            _ => (format!("§for ({i} = 0; ¶{i} < $0; {i}++) {{"), "}"),
        };
        let first: Code = Code::both(&first, &[&bound, &condition, &stepping(format!("{i}++"))]);
        Item { first, inner, last: Some(Code::both(last, &[&stepping(format!("++{i}"))])) }
    }

    fn switch(&mut self, context: Context) -> Item {
        let value: Code = Code::both(self.word("$0 $0&3 $0%5"), &[&self.expression(1)]);
        let labels: Vec<&str> =
            vec!["default", "case 0", "case 1", "case 2", "case -1", "case 'a'", "case 255u"];
        let outer_labels: Vec<&str> = std::mem::replace(&mut self.scope.unplaced_cases, labels);
        let context: Context = Context { can_break: true, is_in_switch: true, ..context };
        let mut inner: Vec<Item> = Vec::new();
        for _ in 0..2 + self.below(3) {
            inner.extend(self.case_label());
            inner.append(&mut self.body(Context { depth: context.depth + 1, ..context }));
            if !self.one_in(3) {
                inner.push(line("§break;", &[]));
            }
        }
        self.scope.unplaced_cases = outer_labels;
        block(Code::both("§switch ($0) {", &[&value]), inner)
    }

    fn case_label(&mut self) -> Option<Item> {
        if self.scope.unplaced_cases.is_empty() {
            return None;
        }
        let index: usize = self.below(self.scope.unplaced_cases.len());
        Some(line(&format!("{}: ;", self.scope.unplaced_cases.remove(index)), &[]))
    }

    /// Its variable hides one of the same name.
    fn declaring_block(&mut self, context: Context) -> Item {
        let (ty, name) = (self.pick(TYPES), self.pick(&self.scope.variables.clone()));
        let first: Code = match self.below(3) {
            0 => Code::text(format!("{{ static {ty} {name} = {};", self.constant())),
            _ => Code::both(&format!("{{ {ty} u = $0, {name} = u;"), &[&self.expression(1)]),
        };
        block(first, self.body(Context { is_after_declaration: true, ..context }))
    }

    fn memory_statement(&mut self, context: Context) -> Item {
        let (p, q) = (self.pointer(), self.pointer());
        let (array, length) = self.pick(&self.scope.arrays.clone());
        let (start, other) = (self.below(length), self.below(length + 1));
        // A global pointer, and what the caller lent, must not get an array that ends with this call.
        let local: &str = self.word("p q");
        let aim = |p: &str, low: &str, offset: usize, length: usize| {
            let strict: String =
                format!("{p}_low = {low}, {p}_high = {low} + {length}, {p} = {low} + {offset}");
            Code::of(
                &if offset == 0 { format!("{p} = {low}") } else { format!("{p} = {low} + {offset}") },
                &strict,
                &[],
            )
        };
        let code: Code = match self.below(16) {
            0..3 => aim(local, array, start, length),
            3 => aim(p, self.word("&c &s.z &t[1].z"), 0, 1),
            4 => aim(p, self.word("a0 a1"), self.below(3), 4),
            5 => Code::of(
                &format!("{local} = {q}"),
                &format!("{local}_low = {q}_low, {local}_high = {q}_high, {local} = {q}"),
                &[],
            ),
            6 => {
                let step: &str = self.word("++ ++ --");
                let strict: String = format!("ASSIGN(THROUGH({p}{step}, {p}_low, {p}_high, 0), $0)");
                Code::of(&format!("*{p}{step} = $0"), &strict, &[&self.expression(1)])
            }
            7 => {
                let template: String = format!("$0, $1, $2 = p {} q", self.word("- < <= == !="));
                let result: Code = Code::text(self.pick(&self.scope.variables.clone()));
                Code::both(
                    &template,
                    &[
                        &aim("p", array, start, length),
                        &aim("q", array, other.min(length - 1), length),
                        &result,
                    ],
                )
            }
            8 => Code::both("sp = &t[(unsigned)$0 % 3]", &[&self.expression(0)]),
            9 => Code::text(self.word("sp=&s s=*sp *sp=t[0] t[2]=s s.in=sp->in")),
            10 => {
                Code::text(format!("memset({array}, {}, {other} * sizeof(cell))", self.word("0 1 255 -128")))
            }
            11 => Code::text(
                self.word("memcpy(a0,a1,sizeof(a0)) memcpy(a1+1,a0,2*sizeof(cell)) memset(&s,0,sizeof(s))"),
            ),
            12 if context.loops == 0 || self.one_in(2) => {
                let allocation: &str = "(cell *)calloc(3, sizeof(cell))";
                let strict: String = format!("{p} = {p}_low = {allocation}, {p}_high = {p} + 3");
                Code::of(&format!("{p} = {allocation}"), &strict, &[])
            }
            13 => Code::both(
                "text[$0] = $1, MIX(strlen(text))",
                &[&Code::text(self.below(5).to_string()), &Code::text(self.word("0 'x'"))],
            ),
            14 if self.one_in(4) => {
                Code::of(&format!("{p} = 0"), &format!("{p} = {p}_low = {p}_high = 0"), &[])
            }
            _ => Code::text(format!("MIX({p} != 0)")),
        };
        line("§$0;", &[&code])
    }
}
