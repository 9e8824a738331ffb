//! Arrays. Each name has its own cells, and a store reaches those of every name for the same array.
//!
//! The values given to the ghost variables are witnesses. They are chosen as the analyzer chooses
//! them, and need no trust: no program reads them, and every change shows the range rule anew.

use super::Step;
use crate::certificate::frame::Slot;
use crate::certificate::term::{Sort, Term};
use crate::cfg::{EMPTY_RANGE_END, refills};
use crate::program::{StmtId, SymbolId};

impl Step<'_> {
    pub(super) fn length(&self, array: SymbolId) -> Term {
        self.value(self.frame.layout[array].var)
    }

    /// Whether two names are now the same array.
    pub(super) fn is_same(&self, a: SymbolId, b: SymbolId) -> Term {
        if self.frame.aliases(a).any(|alias| alias == b) {
            self.get(Slot::Identity(a)).compare("=", &self.get(Slot::Identity(b)))
        } else {
            Term::truth(a == b)
        }
    }

    fn range_rule(&self, array: SymbolId, index: &Term) -> Term {
        let (cells, ghosts) =
            (self.get(Slot::Cells(array)), self.frame.ghosts(array).map(|ghost| self.get(ghost)));
        let (rule, length) =
            (format!("ranged.{}", Sort::from(self.frame.function[array].ty)), self.length(array));
        Term::apply(&rule, [&cells, &length].into_iter().chain(&ghosts).chain([index]), Sort::Bool)
    }

    /// Runs `update`, and shows that the range rule of `array` holds after it if it held before.
    fn keep_range_rule(&mut self, array: SymbolId, update: impl FnOnce(&mut Self)) {
        let index = self.script.arbitrary("k", Sort::Int);
        let before = self.range_rule(array, &index);
        update(self);
        self.support_range_rule(array, &before, &index);
    }

    fn support_range_rule(&mut self, array: SymbolId, given: &Term, index: &Term) {
        let name = &self.frame.function[array].name;
        self.support(
            &given.implies(&self.range_rule(array, index)),
            format_args!("`{name}` obeys the range rule"),
        );
    }

    pub(super) fn support_fresh_range_rule(&mut self, array: SymbolId) {
        let index = self.script.arbitrary("k", Sort::Int);
        self.support_range_rule(array, &Term::truth(true), &index);
    }

    /// The ghosts, with values that cover no element.
    pub(super) fn empty_ghosts(&self, array: SymbolId) -> Vec<(Slot, Term)> {
        let end = |value: i64| Term::number(&value.into(), self.frame.function[array].ty.into());
        let values = [Term::int(0), self.length(array), end(EMPTY_RANGE_END), end(-EMPTY_RANGE_END)];
        self.frame.ghosts(array).into_iter().zip(values).collect()
    }

    pub(super) fn reset_ghosts(&mut self, array: SymbolId) {
        for (ghost, value) in self.empty_ghosts(array) {
            self.set(ghost, &value);
        }
        self.support_fresh_range_rule(array);
    }

    /// Resets the ghosts of the arrays that the loop `id` is about to overwrite.
    pub(super) fn start_refills(&mut self, id: StmtId) {
        for (array, conditions) in refills(&self.frame.report.program, self.frame.layout, id) {
            let is_whole = Term::all(
                conditions.iter().map(|condition| Term::constraint(condition, &|var| self.value(var))),
            );
            self.keep_range_rule(array, |step| {
                for (ghost, empty) in step.empty_ghosts(array) {
                    step.set(ghost, &is_whole.choose(&empty, &step.get(ghost)));
                }
            });
        }
    }

    /// Callers rely on it when the layout says that a parameter's elements stay as they are.
    pub(super) fn note_store(&mut self, array: SymbolId) {
        if self.frame.is_parameter(array) && !self.frame.layout.contents(array).is_stored_to {
            let name = &self.frame.function[array].name;
            self.support(&Term::truth(false), format_args!("no element of `{name}` changes"));
        }
    }

    /// Gives `array` arbitrary contents.
    pub(super) fn scramble(&mut self, array: SymbolId) {
        self.havoc(Slot::Cells(array));
        self.reset_ghosts(array);
    }

    /// Callers rely on it when the layout says that a parameter names their array to the end.
    pub(super) fn note_rebinding(&mut self, array: SymbolId) {
        if self.frame.is_parameter(array) && !self.frame.layout[array].is_rebound {
            let name = &self.frame.function[array].name;
            self.support(&Term::truth(false), format_args!("`{name}` stays the caller's array"));
        }
    }

    pub(super) fn allocate(&mut self, array: SymbolId, size: &Term, fill: Option<Term>) {
        let frame = self.frame;
        self.note_rebinding(array);
        if frame.aliases(array).next().is_some() {
            self.havoc(Slot::Identity(array));
            self.assume(&Term::all(frame.aliases(array).map(|alias| self.is_same(array, alias).not())));
        }
        self.set(Slot::Number(frame.layout[array].var), size);
        let Some(fill) = fill else { return self.scramble(array) };

        let value: Term = fill.widened(frame.function[array].ty.into());
        let sort: Sort = frame.sort(Slot::Cells(array));
        self.set(Slot::Cells(array), &Term::apply(&format!("(as const {sort})"), [&value], sort));
        let ghosts: [&Term; 4] = [size, &Term::int(0), &value, &value];
        for (ghost, value) in frame.ghosts(array).into_iter().zip(ghosts) {
            self.set(ghost, value);
        }
        self.support_fresh_range_rule(array);
    }

    pub(super) fn load(&mut self, array: SymbolId, index: &Term) -> Term {
        self.assume(&self.range_rule(array, index));
        let value: Term = self.get(Slot::Cells(array)).select(index);
        self.assume(&value.fits(self.frame.function[array].width));
        value
    }

    /// A store to what `array` named before a call declared it anew. It may land anywhere.
    pub(super) fn store_astray(&mut self, array: SymbolId) {
        for name in self.frame.aliases(array).chain([array]) {
            self.note_store(name);
            self.scramble(name);
        }
    }

    pub(super) fn store(&mut self, array: SymbolId, index: &Term, value: &Term) {
        let frame = self.frame;
        let value = self.script.share("stored", value.widened(frame.function[array].ty.into()));
        for name in [array].into_iter().chain(frame.aliases(array)) {
            self.note_store(name);
            self.keep_range_rule(name, |step| {
                let old = step.get(Slot::Cells(name));
                let new = Term::apply("store", [&old, index, &value], old.sort);
                step.set(Slot::Cells(name), &step.is_same(array, name).choose(&new, &old));
                step.cover(name, if name == array { Some(index) } else { None }, &value);
            });
        }
    }

    /// Moves the ghosts for a store of `value`, which has an index if it was made under this name.
    fn cover(&mut self, array: SymbolId, index: Option<&Term>, value: &Term) {
        let ghosts = self.frame.ghosts(array);
        let [mut prefix, mut suffix, lowest, highest] = ghosts.map(|ghost| self.get(ghost));
        let (mut lowest, mut highest) = (lowest.min(value), highest.max(value));
        if let Some(index) = index {
            let is_first =
                Term::all([prefix.compare("<=", &Term::int(0)), suffix.compare(">=", &self.length(array))]);
            lowest = is_first.choose(value, &lowest);
            highest = is_first.choose(value, &highest);
            let (longer, earlier) = (prefix.combine("+", &Term::int(1)), suffix.combine("-", &Term::int(1)));
            prefix = index.compare("=", &prefix).choose(&longer, &prefix);
            suffix = index.compare("=", &earlier).choose(&earlier, &suffix);
        }
        for (ghost, new) in ghosts.into_iter().zip([prefix, suffix, lowest, highest]) {
            self.set(ghost, &new);
        }
    }
}
