//! Which symbols are computed together. Their variables are likely to become related, so they get
//! neighbouring indices.

use petgraph::unionfind::UnionFind;

use super::usage::Usage;
use super::walk::Use;
use crate::program::SymbolId;

pub(super) struct Families {
    classes: UnionFind<u32>,
    /// A symbol of the clause being walked, with which the others are united.
    member: Option<SymbolId>,
}

impl Families {
    pub(super) fn new(symbols: usize) -> Self {
        Self { classes: UnionFind::new(symbols), member: None }
    }

    pub(super) fn note(&mut self, found: Use<'_>) {
        match found {
            Use::Mention(symbol) => {
                let member: SymbolId = *self.member.get_or_insert(symbol);
                self.classes.union(member.0, symbol.0);
            }
            Use::EndOfClause => self.member = None,
            _ => {}
        }
    }

    /// Names each family after its first symbol.
    pub(super) fn finish(mut self, usages: &mut [Usage]) {
        let mut firsts: Vec<u32> = vec![u32::MAX; usages.len()];
        for (symbol, usage) in (0..).zip(usages) {
            let first: &mut u32 = &mut firsts[self.classes.find_mut(symbol) as usize];
            *first = symbol.min(*first);
            usage.family = *first;
        }
    }
}
