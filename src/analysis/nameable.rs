//! Which variables a condition at a point can mention.

use rustc_hash::FxHashSet;

use super::{Report, around_index};
use crate::cfg::Storage;
use crate::domain::Octagon;
use crate::linear::{Linear, Var};
use crate::program::{PointId, SymbolId};

fn sorted(vars: impl Iterator<Item = Var>) -> Vec<Var> {
    let mut vars: Vec<_> = vars.collect();
    vars.sort();
    vars.dedup();
    vars
}

impl Report {
    /// Those of `symbols`, or of the whole scope, in order.
    pub(super) fn nameable_vars(&self, point: PointId, symbols: Option<&[SymbolId]>) -> Vec<Var> {
        let layout = &self.layouts[self.program[point].function.index()];
        let visible: Vec<SymbolId> = match symbols {
            Some(symbols) => {
                symbols.iter().copied().filter(|symbol| self.is_visible(point, *symbol)).collect()
            }
            None => self.visible_symbols(point),
        };
        let storages: Vec<&Storage> = visible.iter().map(|symbol| &layout[*symbol]).collect();
        // The fields of an array of structs have one length, and one name for it.
        let function = &self.program[self.program[point].function];
        let mut lengths: FxHashSet<&str> = FxHashSet::default();
        let named = visible.iter().filter(|symbol| {
            !function[**symbol].is_array
                || self.has_builtin_len && lengths.insert(around_index(&function[**symbol].name).0)
        });
        let named: Vec<Var> = sorted(named.map(|symbol| layout[*symbol].var));
        let is_named = |var: Var| named.binary_search(&var).is_ok();

        let elements = storages.iter().flat_map(|storage| self.existing_elements(point, storage, is_named));
        // With a constant factor, a product says nothing new.
        let varies = |var: Var| self.known(point, &[var]).bounds(var).single_value().is_none();
        let products =
            layout.products().filter(|(_, (a, b))| is_named(*a) && is_named(*b) && varies(*a) && varies(*b));
        sorted(named.iter().copied().chain(elements).chain(products.map(|(var, _)| var)))
    }

    /// A condition may read an element only where its index is sure to be within bounds.
    fn existing_elements(
        &self,
        point: PointId,
        storage: &Storage,
        is_named: impl Fn(Var) -> bool,
    ) -> Vec<Var> {
        let tracked = storage.contents.iter().flat_map(|contents| contents.tracked());
        let candidates: Vec<_> = tracked.filter(|(index, _)| index.vars().all(&is_named)).collect();
        if candidates.is_empty() {
            return Vec::new();
        }
        let deciding = candidates.iter().flat_map(|(index, _)| index.vars()).chain([storage.var]);
        let known = self.known(point, &sorted(deciding));
        let exists =
            |index: &Linear| known.entails(index.at_least(0)) && known.entails(index.below(storage.var));
        candidates.into_iter().filter(|(index, _)| exists(index)).map(|(_, var)| *var).collect()
    }

    /// What the first analysis found of `vars`, which are sorted.
    pub(crate) fn known(&self, point: PointId, vars: &[Var]) -> Octagon {
        self.proofs[0].invariant(self.program[point].function, point, vars).cases.concat().into()
    }
}
