//! The C front end: from text to a checked [`Program`](crate::program::Program).
//!
//! | stage | result |
//! | --- | --- |
//! | `text` | the parser's tree of the preprocessed file |
//! | `typing` | a typed `tree` of what the entry can reach |
//! | `memory` | what each pointer may point to, and where each object is kept |
//! | `lower` | statements over scalars and flat arrays, with their checks |
//! | `jumps` | the same without `goto` |

mod funnels;
mod jumps;
mod lower;
mod memory;
mod refusal;
mod settings;
mod text;
mod tree;
mod types;
mod typing;
mod walk;

pub use settings::DataModel;
pub(crate) use settings::Settings;
pub(crate) use text::outline;

use self::text::Unit;
use self::tree::Tree;
use crate::program::{Capped, Diagnostic, Parsed, Program, Rejection, Source, share_globals};

/// The program's top level sets up the globals and calls `entry`, or `main`, with arbitrary arguments.
/// It recurses as deep as the program nests: call it inside [`crate::limits::with_deep_stack`].
pub(crate) fn parse(source: &Source, settings: &Settings, entry: Option<&str>) -> Result<Parsed, Rejection> {
    let unit: Unit = text::read(source, settings)?;
    let mut found = Capped::default();
    let tree: Tree = typing::resolve(&unit, settings.data_model, entry.unwrap_or("main"), &mut found)?;
    let mut warnings: Vec<Diagnostic> = unit.warnings.clone();
    drop(unit);
    warnings.extend(found.finish("more warning"));
    warnings.sort_by_key(|warning| warning.span().map_or(u32::MAX, |span| span.start));
    let mut program: Program = lower::lower(&tree, source.text().len() as u32)?;
    share_globals(&mut program);
    Ok(Parsed { program, warnings })
}
