//! Array accesses, as updates of the variables that [`crate::cfg::layout`] describes.

use super::Lowering;
use super::expr::Value;
use super::ranges::values_of;
use crate::cfg::layout::{Contents, EMPTY_RANGE_END, Layout};
use crate::cfg::{Action, Role};
use crate::linear::{Constraint, Linear, Var};
use crate::program::{CheckId, ExprId, SymbolId, Type};

/// What holds on entry of array parameters about which nothing is known.
pub(super) fn nothing_summed_up(layout: &Layout, arity: usize) -> Vec<Constraint> {
    let initial =
        |var| layout.initials.iter().find(|(own, _)| *own == var).map_or(var, |(_, initial)| *initial);
    let arrays =
        layout.storage[..arity].iter().filter_map(|storage| Some((storage.var, storage.contents.as_ref()?)));
    let facts = arrays.flat_map(|(length, contents)| {
        let range = [contents.lowest.equals(EMPTY_RANGE_END), contents.highest.equals(-EMPTY_RANGE_END)];
        [length.at_least(0), contents.prefix.equals(0), contents.suffix.equals(length)]
            .into_iter()
            .chain(range)
    });
    facts.map(|fact| fact.substitute(initial)).collect()
}

impl Lowering<'_> {
    pub(super) fn allocate(
        &mut self,
        array: SymbolId,
        size: ExprId,
        check: Option<CheckId>,
        fill: Option<ExprId>,
    ) {
        let size: Linear = self.form(size);
        self.require(check, [size.at_least(0)]);
        let size: Linear = self.held(Value::exactly(size), fill).form;
        let (length, contents) = (self.layout[array].var, self.layout.contents(array));
        let Some(fill) = fill else {
            self.assign(length, size);
            return self.forget_contents(array);
        };
        // The value may read the old length, so that changes last.
        let value: Linear = self.form(fill);
        let elements = contents.tracked().map(|(_, element)| *element);
        for var in [contents.lowest, contents.highest].into_iter().chain(elements) {
            self.assign(var, &value);
        }
        self.assign(length, size);
        self.assign(contents.prefix, length);
        self.assign(contents.suffix, 0);
    }

    pub(super) fn forget_contents(&mut self, array: SymbolId) {
        let contents = self.layout.contents(array);
        self.assign(contents.prefix, 0);
        self.assign(contents.suffix, self.layout[array].var);
        self.assign(contents.lowest, EMPTY_RANGE_END);
        self.assign(contents.highest, -EMPTY_RANGE_END);
        for (_, element) in contents.tracked() {
            self.graph.emit(Action::Forget(*element));
        }
    }

    /// For an array that nothing uses any more. Its tracked elements stay, since reports show them.
    pub(super) fn drop_ghosts(&mut self, array: SymbolId) {
        let contents: &Contents = self.layout.contents(array);
        if !self.graph.frontier.is_empty() {
            for ghost in [contents.prefix, contents.suffix, contents.lowest, contents.highest] {
                self.graph.emit(Action::Forget(ghost));
            }
        }
    }

    /// When a scalar changes, the elements that it is the index of are other ones.
    pub(super) fn forget_indexed(&mut self, scalar: SymbolId) {
        for element in &self.layout[scalar].indexed {
            self.graph.emit(Action::Forget(*element));
        }
    }

    /// Evaluates an index and checks it.
    pub(super) fn locate(&mut self, array: SymbolId, index: ExprId, check: Option<CheckId>) -> Linear {
        let index = self.form(index);
        self.require(check, [index.at_least(0), index.below(self.layout[array].var)]);
        index
    }

    pub(super) fn load(&mut self, array: SymbolId, index: &Linear) -> Var {
        let contents = self.layout.contents(array);
        let value = self.temporary(if contents.lowest.is_integer() { Type::Int } else { Type::Real });
        let revisited = contents.revisited.iter().find(|(at, _)| at == index);
        if let Some((_, element)) = revisited {
            self.assign(value, *element);
        }
        let mut found = Vec::new();
        for (at, element) in &contents.elements {
            let is_here = index.equals(at);
            if is_here.truth() != Some(false) {
                let elsewhere = self.fork(Some(is_here), Role::Branch);
                self.graph.emit(match revisited {
                    Some(_) => Action::Assume(value.equals(*element), Role::Defines(value)),
                    None => Action::Assign(value, (*element).into(), None),
                });
                found.append(&mut std::mem::replace(&mut self.graph.frontier, elsewhere));
            }
        }
        self.graph.frontier.append(&mut found);
        let bound = |this: &mut Self| {
            for constraint in [value.at_least(contents.lowest), value.at_most(contents.highest)] {
                this.graph.emit(Action::Assume(constraint, Role::Defines(value)));
            }
        };
        self.choose(index.below(contents.prefix), bound, |this| {
            this.when(index.at_least(contents.suffix), bound)
        });
        self.confine(value, values_of(self.function[array].width));
        self.state_small_ends(value);
        value
    }

    pub(super) fn store(&mut self, array: SymbolId, index: &Linear, value: &Linear) {
        let (length, contents) = (self.layout[array].var, self.layout.contents(array));
        let covered_some = self.fork(Some(contents.prefix.at_most(0)), Role::Branch);
        let covered_more = self.fork(Some(contents.suffix.at_least(length)), Role::Branch);
        self.assign(contents.lowest, value);
        self.assign(contents.highest, value);
        let mut after_first =
            std::mem::replace(&mut self.graph.frontier, [covered_some, covered_more].concat());
        self.stretch_range(contents, value);
        self.graph.frontier.append(&mut after_first);

        self.when(index.equals(contents.prefix), |this| this.assign(contents.prefix, contents.prefix + 1));
        self.when(index.equals(contents.suffix - 1), |this| {
            this.assign(contents.suffix, contents.suffix - 1)
        });
        for (at, element) in contents.tracked() {
            self.when(index.equals(at), |this| this.assign(*element, value));
        }

        for alias in contents.aliases.iter().map(|alias| self.layout.contents(*alias)) {
            self.stretch_range(alias, value);
            for (at, element) in alias.tracked() {
                self.when(index.equals(at), |this| {
                    let mut distinct = this.fork(None, Role::Branch);
                    this.assign(*element, value);
                    this.graph.frontier.append(&mut distinct);
                });
            }
        }
    }

    fn stretch_range(&mut self, contents: &Contents, value: &Linear) {
        self.when(value.below(contents.lowest), |this| this.assign(contents.lowest, value));
        self.when(value.above(contents.highest), |this| this.assign(contents.highest, value));
    }
}
