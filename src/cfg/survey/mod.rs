//! What must be known of each symbol before variables are laid out. One walk over each function feeds
//! several small analyses.

mod aliases;
mod elements;
mod exposure;
mod families;
mod lifetimes;
mod usage;
mod walk;

use self::elements::Accesses;
pub(super) use self::elements::bare;
use self::exposure::{Offer, Passage};
use self::families::Families;
use self::lifetimes::Lifetimes;
pub(super) use self::usage::Usage;
use self::usage::{ArrayCall, Binding};
use self::walk::{Use, walk};
use crate::program::{Argument, Function, FunctionId, Program, SymbolId};

/// What the survey of each function leaves for the analyses of the whole program.
struct Calls<'a> {
    /// One list for each function.
    offers: &'a [Vec<Offer>],
    with_arrays: Vec<ArrayCall>,
    /// Each after the function that makes the call.
    passages: Vec<(FunctionId, Passage<'a>)>,
}

/// How each symbol of each function is used.
pub(super) fn survey(program: &Program, entry: FunctionId) -> Vec<Vec<Usage>> {
    let offers: Vec<Vec<Offer>> =
        program.functions.iter().map(|function| exposure::offers(program, function)).collect();
    let mut calls = Calls { offers: &offers, with_arrays: Vec::new(), passages: Vec::new() };
    let ids = (0..program.functions.len() as u32).map(FunctionId);
    let mut usages: Vec<Vec<Usage>> = ids.map(|id| survey_function(program, id, &mut calls)).collect();
    for (caller, passage) in &calls.passages {
        passage.expose(*caller, &mut usages);
    }
    elements::share_indices(program, &calls.with_arrays, &mut usages);
    aliases::alias_entry_parameters(program, entry, &mut usages[entry.index()]);
    aliases::spread_aliases(&calls.with_arrays, &mut usages);
    aliases::spread_stores(&calls.with_arrays, &mut usages);
    usages
}

/// What the function's own text shows.
fn survey_function(program: &Program, id: FunctionId, calls: &mut Calls<'_>) -> Vec<Usage> {
    let function: &Function = &program[id];
    // A caller takes back whatever a shared parameter holds, so it counts as changing.
    let mut usages: Vec<Usage> = function
        .symbols
        .iter()
        .map(|symbol| Usage { is_rebound: symbol.is_shared, ..Usage::default() })
        .collect();
    let mut is_mentioned: Vec<bool> = vec![false; usages.len()];
    let mut families = Families::new(usages.len());
    let mut accesses = Accesses::default();
    let mut lifetimes = Lifetimes::default();
    walk(program, function, |found| {
        lifetimes.note(found, &mut usages);
        families.note(found);
        accesses.note(program, found, &mut usages);
        match found {
            Use::Mention(symbol) => is_mentioned[symbol.index()] = true,
            Use::Rebinding { symbol, is_sure_declaration } => {
                let usage: &mut Usage = &mut usages[symbol.index()];
                usage.is_rebound = true;
                usage.is_declared_first |= is_sure_declaration && !is_mentioned[symbol.index()];
            }
            Use::Access { array, is_store, .. } => usages[array.index()].is_stored_to |= is_store,
            Use::Call(callee, arguments) => {
                let bindings: Vec<Binding> = bindings(function, arguments);
                if !bindings.is_empty() {
                    calls.with_arrays.push(ArrayCall { caller: id, callee, bindings });
                }
                for passage in exposure::passages(program, callee, &calls.offers[callee.index()], arguments) {
                    let Passage { array, offer, .. } = passage;
                    accesses.access(array, passage.index.clone(), offer.is_read, &mut usages[array.index()]);
                    calls.passages.push((id, passage));
                }
            }
            Use::EndOfClause | Use::EndOfPassage(_) => {}
        }
    });
    families.finish(&mut usages);
    usages
}

fn bindings(caller: &Function, arguments: &[Argument]) -> Vec<Binding> {
    let mut bindings: Vec<Binding> = Vec::new();
    for (parameter, argument) in (0..).map(SymbolId).zip(arguments) {
        if let Argument::Array(argument) | Argument::Shared(argument) = *argument
            && caller[argument].is_array
        {
            bindings.push(Binding { argument, parameter });
        }
    }
    bindings
}
