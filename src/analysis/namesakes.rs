//! The symbols that may shadow one another.

use rustc_hash::FxHashMap;

use crate::program::{Function, SymbolId};

/// The symbols of one function, by the identifier that their names start with. The fields of a struct
/// share it, and so are shadowed together.
pub(super) struct Namesakes(FxHashMap<String, Vec<SymbolId>>);

impl Namesakes {
    pub(super) fn new(function: &Function) -> Self {
        let mut namesakes: FxHashMap<String, Vec<SymbolId>> = FxHashMap::default();
        for (id, symbol) in (0..).map(SymbolId).zip(&function.symbols) {
            // A temporary has no scope, and its name hides nothing.
            if !symbol.is_hidden || symbol.scope.is_some() {
                namesakes.entry(identifier(&symbol.name).to_owned()).or_default().push(id);
            }
        }
        Self(namesakes)
    }

    pub(super) fn of(&self, name: &str) -> &[SymbolId] {
        self.0.get(identifier(name)).map_or(&[], Vec::as_slice)
    }
}

/// The first identifier in a name such as `*p`, `s.x` or `t[].key`.
pub(crate) fn identifier(name: &str) -> &str {
    let is_separator =
        |character: char| character.is_ascii_punctuation() && character != '_' || character == ' ';
    name.split(is_separator).find(|word| !word.is_empty()).unwrap_or(name)
}
