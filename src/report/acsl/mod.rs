//! A C file with its invariants and contracts as ACSL comments.
//!
//! Nothing is admitted: every clause is a goal for Frama-C, except the contracts of functions without a
//! body, which say what the analysis itself takes them to do.

mod clauses;
mod comment;
mod contents;

use std::collections::BTreeMap;
use std::io::{self, Write};

use rustc_hash::FxHashMap;

use self::clauses::Clauses;
use super::view::View;
use crate::analysis::Report;
use crate::c::outline::Outline;
use crate::program::{Capped, Diagnostic, FunctionId, PointId, Program, StmtKind};

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    let report: &Report = view.report;
    let outline: Outline = Outline::of(&report.source, &report.dialect.c)?;
    let heads: FxHashMap<u32, Vec<PointId>> = heads_by_offset(&report.program);
    let ids: FxHashMap<&str, FunctionId> = (report.program.functions.iter().zip(0..))
        .filter_map(|(function, id)| Some((function.name.as_deref()?, FunctionId(id))))
        .collect();
    let mut comments: BTreeMap<u32, Clauses> = BTreeMap::new();
    for function in &outline.functions {
        if let Some(offset) = function.offset {
            comments.insert(
                offset,
                clauses::contract(report, function, ids.get(function.name.as_str()).copied()),
            );
        }
        for site in &function.loops {
            let heads: &[PointId] = heads.get(&site.offset).map_or(&[], Vec::as_slice);
            comments.insert(site.offset, clauses::of_loop(report, site, heads));
        }
    }
    out.write_all(comment::inserted(report.source.text(), &comments).as_bytes())
}

/// What would keep WP from confirming the file.
pub(super) fn warnings(report: &Report) -> Vec<Diagnostic> {
    let mut warnings: Capped = Capped::default();
    let Ok(outline) = Outline::of(&report.source, &report.dialect.c) else {
        return Vec::new();
    };
    for function in &outline.functions {
        if let Some(span) = function.looping_goto {
            warnings.add(|| {
                Diagnostic::warning("ACSL has no invariant for a loop made with `goto`")
                    .with_label(span, "this jumps back")
                    .with_note(format!(
                        "WP may skip `{}`, and still say that all its goals are proved",
                        function.name
                    ))
            });
        }
    }
    warnings.finish("warning")
}

/// A loop has several heads if it was copied to remove a jump into it.
fn heads_by_offset(program: &Program) -> FxHashMap<u32, Vec<PointId>> {
    let mut heads: FxHashMap<u32, Vec<PointId>> = FxHashMap::default();
    for stmt in &program.stmts {
        if let StmtKind::Loop { head, .. } = stmt.kind {
            heads.entry(stmt.span.start).or_default().push(head);
        }
    }
    heads
}
