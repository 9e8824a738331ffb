//! The queries that show one proof's triples for one function.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::claims::{Claims, Triple};
use super::frame::Frame;
use super::invariant::{Definitions, Invariant};
use super::script::{Closed, Script};
use super::step::Walk;
use crate::linear::{Formula, Var};
use crate::program::{PointId, PointKind};

/// Shows each triple of one function, whose points these are. A later proof may build on the `first`.
pub(super) fn certify(
    claims: &Claims<'_>,
    frame: Frame<'_>,
    points: &[PointId],
    first: &[Triple],
    script: &mut Script,
) -> Result<Vec<Triple>, Closed> {
    let contexts = &claims.contract(frame.id).contexts;
    let mut triples: Vec<Triple> = Vec::new();
    for (context, (entry, summary)) in contexts.iter().cloned().enumerate() {
        if contexts.len() > 1 || frame.report.proofs.len() > 1 {
            let (title, proof) = (frame.title(), claims.rank + 1);
            script.heading(format_args!("---- {title}: proof {proof}, context {} ----", context + 1));
        }
        let invariants = define_invariants(claims, frame, context, points, script)?;
        let factors = if claims.is_first() { BTreeSet::new() } else { factors(frame, &invariants) };
        let triple = Triple { entry, summary, invariants, factors };
        let walk = Walk { frame, claims, triple: &triple, first };
        if frame.id == frame.report.cfg.entry && context == 0 {
            walk.start(script);
        }
        walk.function(script)?;
        triples.push(triple);
    }
    Ok(triples)
}

/// The variables of the products that the invariants mention.
fn factors(frame: Frame<'_>, invariants: &FxHashMap<PointId, Invariant>) -> BTreeSet<Var> {
    let mut factors: BTreeSet<Var> = BTreeSet::new();
    for (product, (left, right)) in frame.layout.products() {
        let mut parts = invariants.values().flat_map(|invariant| &invariant.parts);
        if parts.any(|part| part.predicate.vars.contains(&product)) {
            factors.extend([left, right]);
        }
    }
    factors
}

fn define_invariants(
    claims: &Claims<'_>,
    frame: Frame<'_>,
    context: usize,
    points: &[PointId],
    script: &mut Script,
) -> Result<FxHashMap<PointId, Invariant>, Closed> {
    let vars: Vec<Var> = frame.layout.vars().map(|(var, _)| var).collect();
    let has_several: bool = claims.contract(frame.id).contexts.len() > 1;
    let label: String = claims.label("inv", if has_several { Some(context) } else { None });
    let mut invariants: FxHashMap<PointId, Invariant> = FxHashMap::default();
    let mut definitions = Definitions::default();
    for &point in points {
        let formula: Formula = if claims.proof().covers(frame.id) {
            claims.proof().invariant_in(frame.id, context, point, &vars)
        } else {
            Formula::all(Vec::new())
        };
        let site = &frame.report.program[point];
        let place: String = frame.place(site.offset).replace(':', ".");
        let name: String = match site.kind {
            PointKind::Statement => format!("{label}.{place}"),
            PointKind::LoopHead => format!("{label}.{place}.loop"),
            PointKind::Exit => format!("{label}.exit"),
        };
        invariants.insert(point, definitions.invariant(&name, formula, frame, script));
        script.send_if_full()?;
    }
    Ok(invariants)
}
