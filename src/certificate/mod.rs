//! An SMT-LIB 2 script with which any solver can confirm a [`Report`].
//!
//! The script states what the checked program means and takes the analysis's results as claims. So
//! nothing here may read a control-flow graph or call the engine or a domain to learn what a statement
//! does: a fault shared with the analyzer would go unseen.

mod bits;
mod claims;
mod frame;
mod invariant;
mod obligations;
mod predicate;
mod proof;
mod script;
mod shown;
mod step;
mod term;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::sync::mpsc;
use std::thread;

use self::claims::{Claims, Triple};
use self::frame::{Grain, Subject};
use self::script::{Closed, Script};
use crate::analysis::Report;
use crate::limits::with_deep_stack;
use crate::program::PointId;

const PRELUDE: &str = include_str!("prelude.smt2");

/// Ends with `(reset)`, so that the scripts of several files make one script.
pub(crate) fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write_in(Grain::READABLE, report, out)
}

fn write_in(grain: Grain, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    if !report.has_invariants {
        let message = "a certificate needs the invariants, and this analysis did not keep them";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, message));
    }
    // The walk needs a deep stack, `out` cannot leave this thread, and a script can outgrow memory.
    let (sender, pieces) = mpsc::sync_channel(1);
    thread::scope(|scope| {
        let certify = move || with_deep_stack(|| certify(&Subject::new(report, grain), Script::new(sender)));
        thread::Builder::new().spawn_scoped(scope, certify)?;
        pieces.into_iter().try_for_each(|piece: String| out.write_all(piece.as_bytes()))
    })
}

fn certify(subject: &Subject<'_>, mut script: Script) -> Result<(), Closed> {
    let report: &Report = subject.report;
    let name = report.source.name().escape_debug();
    script.comment(format_args!("Certificate for {name}. It holds if every query is answered `unsat`."));
    script.line(PRELUDE.trim_end());
    bits::define_operators(&report.program, &mut script);

    let proofs: Vec<Claims<'_>> =
        (0..report.proofs.len()).map(|rank| Claims::new(subject, rank, &mut script)).collect();
    let mut points = vec![Vec::new(); report.program.functions.len()];
    for (point, site) in (0..).map(PointId).zip(&report.program.points) {
        points[site.function.index()].push(point);
    }
    for (frame, points) in subject.frames().zip(&points) {
        script.heading(format_args!("==== {} ====", frame.title()));
        script.line("(push 1)");
        frame.declare(&mut script);
        let mut triples: Vec<Vec<Triple>> = Vec::new();
        for claims in &proofs {
            let first: &[Triple] = triples.first().map_or(&[], Vec::as_slice);
            triples.push(proof::certify(claims, frame, points, first, &mut script)?);
        }
        shown::certify(frame, points, &triples, &mut script)?;
        script.line("(pop 1)");
    }
    for theorem in &report.theorems {
        obligations::certify(report, theorem, &mut script)?;
    }
    script.line("(reset)");
    script.finish()
}
