//! What the formats that write C need to know of the text itself: where functions and loops are, and what
//! they assign. A `Program` no longer says this, since it has neither pointers nor unreached functions.

mod declarator;
mod guard;
mod path;
mod survey;
mod writes;

use std::io;

use rustc_hash::FxHashMap;

pub(crate) use self::guard::{Fate, Guard};
use self::survey::{Body, Survey};
use super::{Unit, preprocessor, read};
use crate::c::Settings;
use crate::limits::with_deep_stack;
use crate::program::{Source, Span};

pub(crate) struct Outline {
    /// Those that are defined or called, in the order of their names.
    pub(crate) functions: Vec<Function>,
    /// The `extern` variables that are used and that neither the file nor the C library defines, each with
    /// its type in keywords.
    pub(crate) missing_variables: Vec<(String, String)>,
}

pub(crate) struct Function {
    pub(crate) name: String,
    /// Where the definition starts, or else the first declaration. `None` if no comment can go there, as in
    /// a header or a macro.
    pub(crate) offset: Option<u32>,
    pub(crate) is_defined: bool,
    /// Whether any function of the file calls it.
    pub(crate) is_called: bool,
    /// Whether the C library has it.
    pub(crate) is_standard: bool,
    /// In keywords, as in `unsigned long` or `void *`. `None` for a struct.
    pub(crate) result: Option<String>,
    /// What it does, if that is only to test an argument and perhaps end the run.
    pub(crate) guard: Option<Guard>,
    /// What it may assign that its callers can see, as ACSL writes it. `None` if that cannot be said.
    pub(crate) assigns: Option<Vec<String>>,
    pub(crate) loops: Vec<Loop>,
    /// A `goto` that closes a loop.
    pub(crate) looping_goto: Option<Span>,
}

pub(crate) struct Loop {
    /// Where its keyword is. A loop that a macro or a header makes is left out.
    pub(crate) offset: u32,
    /// As [`Function::assigns`].
    pub(crate) assigns: Option<Vec<String>>,
}

impl Outline {
    /// The source has been read before, so this fails only if a header has changed since.
    pub(crate) fn of(source: &Source, settings: &Settings) -> io::Result<Self> {
        with_deep_stack(|| {
            let unit: Unit = read(source, settings)
                .map_err(|_| io::Error::other("a header has changed during the analysis"))?;
            let survey: Survey<'_> = Survey::of(&unit, source);
            let guards: FxHashMap<&str, Guard> = guard::find(&survey);
            let effects: writes::Effects<'_> = writes::Effects::solve(&survey, &guards);
            let mut functions: Vec<Function> = Vec::new();
            for (&name, known) in survey.functions.iter().filter(|(_, it)| it.is_called || it.body.is_some())
            {
                let body: Option<&Body<'_>> = known.body.as_ref();
                functions.push(Function {
                    name: name.to_owned(),
                    offset: known.offset,
                    is_defined: body.is_some(),
                    is_called: known.is_called,
                    is_standard: is_standard(name),
                    result: known.result.clone(),
                    guard: guards.get(name).cloned(),
                    assigns: effects.of_function(name),
                    loops: body.map_or(Vec::new(), |body| effects.of_loops(body)),
                    looping_goto: body.and_then(|body| body.looping_goto),
                });
            }
            let mut missing_variables: Vec<(String, String)> = survey.missing_variables();
            missing_variables.retain(|(name, _)| !is_standard(name));
            Ok(Self { functions, missing_variables })
        })
    }
}

/// Whether a built-in header declares the name, or it is reserved for the compiler and its library.
fn is_standard(name: &str) -> bool {
    let is_reserved: bool = name.starts_with("__") && !name.starts_with("__VERIFIER_");
    is_reserved || name != "assert" && preprocessor::is_declared_in_headers(name)
}
