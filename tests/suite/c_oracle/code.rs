//! A generated program, in two spellings.
//!
//! We read the plain one. GCC compiles the strict one, in which the macros of `prelude.h` put every operand
//! into a variable. That fixes the order of evaluation, and keeps GCC from folding an overflow away.

#[derive(Clone, Default)]
pub(super) struct Code {
    pub(super) plain: String,
    pub(super) strict: String,
}

impl Code {
    /// Each `$n` of the two templates stands for `parts[n]`.
    pub(super) fn of(plain: &str, strict: &str, parts: &[&Self]) -> Self {
        let mut code: Self = Self { plain: plain.to_owned(), strict: strict.to_owned() };
        for (number, part) in parts.iter().enumerate() {
            code.plain = code.plain.replace(&format!("${number}"), &part.plain);
            code.strict = code.strict.replace(&format!("${number}"), &part.strict);
        }
        code
    }

    /// With one template for both spellings.
    pub(super) fn both(template: &str, parts: &[&Self]) -> Self {
        Self::of(template, template, parts)
    }

    pub(super) fn text(text: impl AsRef<str>) -> Self {
        Self::both(text.as_ref(), &[])
    }
}

/// In a template, where the invariant before the statement is tested.
pub(super) const BEFORE: char = '§';
/// In a template, where the invariant at the head of the loop is tested.
pub(super) const HEAD: char = '¶';

/// A line, or the lines of a block. It is the unit that shrinking removes.
#[derive(Clone, Default)]
pub(super) struct Item {
    pub(super) first: Code,
    pub(super) inner: Vec<Item>,
    pub(super) last: Option<Code>,
}

impl From<Code> for Item {
    fn from(first: Code) -> Self {
        Self { first, ..Self::default() }
    }
}

#[derive(Clone)]
pub(super) struct Program {
    pub(super) items: Vec<Item>,
    /// For each run, the values of the `__VERIFIER_nondet_longlong` calls that `main` starts with.
    pub(super) inputs: Vec<Vec<i64>>,
}

/// One line of a program.
pub(super) struct Line<'a> {
    pub(super) code: &'a Code,
    pub(super) indent: usize,
    /// The number of the first line of its item, counted from 1.
    pub(super) item_line: usize,
}

impl Program {
    pub(super) fn lines(&self) -> Vec<Line<'_>> {
        let mut lines: Vec<Line<'_>> = Vec::new();
        add_lines(&self.items, 0, &mut lines);
        lines
    }

    pub(super) fn plain(&self) -> String {
        let lines = self.lines().into_iter();
        lines
            .map(|line| format!("{:1$}{2}\n", "", line.indent, line.code.plain.replace([BEFORE, HEAD], "")))
            .collect()
    }

    /// Without its item of this number, in the order of the text. `None` if it has fewer.
    pub(super) fn without(&self, mut number: usize) -> Option<Self> {
        let mut smaller: Self = self.clone();
        remove(&mut smaller.items, &mut number).then_some(smaller)
    }
}

fn add_lines<'a>(items: &'a [Item], indent: usize, lines: &mut Vec<Line<'a>>) {
    for item in items {
        let item_line: usize = lines.len() + 1;
        lines.push(Line { code: &item.first, indent, item_line });
        add_lines(&item.inner, indent + 2, lines);
        if let Some(code) = &item.last {
            lines.push(Line { code, indent, item_line });
        }
    }
}

fn remove(items: &mut Vec<Item>, number: &mut usize) -> bool {
    for index in 0..items.len() {
        if *number == 0 {
            items.remove(index);
            return true;
        }
        *number -= 1;
        if remove(&mut items[index].inner, number) {
            return true;
        }
    }
    false
}
