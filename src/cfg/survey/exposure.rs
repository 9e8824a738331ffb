//! Elements that are followed through a call. Where a callee accesses `a[p]` for two of its parameters,
//! the call counts as an access to that element. If the caller tracks it, so does the callee, and the
//! element joins its interface.

use super::elements::variable_and_offset;
use super::usage::Usage;
use super::walk::{Use, walk};
use crate::number::Number;
use crate::program::{Argument, Function, FunctionId, Program, SymbolId};

/// How many elements a function offers its callers.
const MAX_OFFERS: usize = 4;

/// An access that a function makes to an array parameter, at a parameter that it never changes.
pub(super) struct Offer {
    array: SymbolId,
    index: (SymbolId, Number),
    pub(super) is_read: bool,
}

/// An offer as one call takes it up.
pub(super) struct Passage<'a> {
    callee: FunctionId,
    pub(super) offer: &'a Offer,
    /// The array and the index in the caller's terms.
    pub(super) array: SymbolId,
    pub(super) index: (SymbolId, Number),
}

pub(super) fn offers(program: &Program, function: &Function) -> Vec<Offer> {
    let mut offers: Vec<Offer> = Vec::new();
    let parameters = &function.symbols[..function.arity];
    if !parameters.iter().any(|parameter| parameter.is_array) {
        return offers;
    }
    let mut is_steady: Vec<bool> = parameters.iter().map(|parameter| !parameter.is_shared).collect();
    walk(program, function, |found| match found {
        Use::Rebinding { symbol, .. } if symbol.index() < function.arity => is_steady[symbol.index()] = false,
        Use::Access { array, index, is_read, .. } if array.index() < function.arity => {
            let Some(index) = variable_and_offset(program, index) else { return };
            if let Some(offer) = offers.iter_mut().find(|offer| offer.array == array && offer.index == index)
            {
                offer.is_read |= is_read;
            } else if index.0.index() < function.arity && offers.len() < MAX_OFFERS {
                offers.push(Offer { array, index, is_read });
            }
        }
        _ => {}
    });
    offers.retain(|offer| is_steady[offer.array.index()] && is_steady[offer.index.0.index()]);
    offers
}

/// The offers of `callee` whose index is a variable and an offset in the caller too.
pub(super) fn passages<'a>(
    program: &Program,
    callee: FunctionId,
    offers: &'a [Offer],
    arguments: &[Argument],
) -> Vec<Passage<'a>> {
    let mut passages: Vec<Passage<'a>> = Vec::new();
    for offer in offers {
        let (parameter, offset) = &offer.index;
        if let Argument::Array(array) = arguments[offer.array.index()]
            && let Argument::Value(value) = arguments[parameter.index()]
            && let Some((symbol, own_offset)) = variable_and_offset(program, value)
        {
            passages.push(Passage { callee, offer, array, index: (symbol, &own_offset + offset) });
        }
    }
    passages
}

impl Passage<'_> {
    /// Makes the callee expose the element, if the `caller` tracks it.
    pub(super) fn expose(&self, caller: FunctionId, usages: &mut [Vec<Usage>]) {
        if !usages[caller.index()][self.array.index()].revisited.contains(&self.index) {
            return;
        }
        let usage: &mut Usage = &mut usages[self.callee.index()][self.offer.array.index()];
        for indices in [&mut usage.revisited, &mut usage.exposed] {
            if !indices.contains(&self.offer.index) {
                indices.push(self.offer.index.clone());
            }
        }
    }
}
