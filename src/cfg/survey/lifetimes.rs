//! Where the contents of each array are last used. What is known of them is dropped there: the bounds
//! of arrays that are filled from each other are all related, and would make every later state dense.

use super::usage::Usage;
use super::walk::Use;
use crate::program::{Argument, SymbolId};

#[derive(Default)]
pub(super) struct Lifetimes {
    /// The symbols whose contents have been used since a passage last ended.
    used: Vec<SymbolId>,
}

impl Lifetimes {
    pub(super) fn note(&mut self, found: Use<'_>, usages: &mut [Usage]) {
        match found {
            Use::Access { array, .. } => self.used.push(array),
            Use::Call(_, arguments) => {
                for argument in arguments {
                    if let Argument::Array(symbol) | Argument::Shared(symbol) = *argument {
                        self.used.push(symbol);
                    }
                }
            }
            Use::EndOfPassage(stmt) => {
                for array in self.used.drain(..) {
                    usages[array.index()].last_use = Some(stmt);
                }
            }
            _ => {}
        }
    }
}
