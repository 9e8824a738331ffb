//! Holds claimed invariants against random runs.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::choice::{Dice, Request};
use super::machine::{Allowance, Driver, Halt, MAX_DEPTH, Machine, Probe, Test};
use super::store::Slot;
use super::{BadChoice, Outcome};
use crate::number::Number;
use crate::program::{CheckId, CondId, ExprKind, FunctionId, PointId, Program, Source, StmtKind, Type};
use crate::syntax;

/// What the runs did.
#[derive(Debug, Default)]
pub(crate) struct Observed {
    pub(crate) reached: BTreeSet<CheckId>,
    pub(crate) failed: BTreeSet<CheckId>,
    pub(crate) points: BTreeSet<PointId>,
    /// How many runs got to the exit.
    pub(crate) finished: usize,
}

/// The invariants as a program of their own, whose function `k + 1` has the symbols of function `k`
/// as parameters. Symbols thus keep their ids, and a frame of one serves the other.
struct Claims {
    program: Program,
    by_point: Vec<CondId>,
}

impl Claims {
    fn parse(program: &Program, invariants: &[String]) -> Result<Self, String> {
        assert_eq!(invariants.len(), program.points.len(), "one invariant for each point");
        let mut bodies = vec![String::new(); program.functions.len()];
        let mut distinct = vec![FxHashMap::default(); program.functions.len()];
        let mut places = Vec::new();
        for (point, invariant) in program.points.iter().zip(invariants) {
            let function = point.function.index();
            let next = distinct[function].len();
            let rank = *distinct[function].entry(invariant).or_insert_with(|| {
                writeln!(bodies[function], "assume {invariant};").unwrap();
                next
            });
            places.push((function + 1, rank));
        }
        let mut text = String::new();
        for (rank, (function, body)) in program.functions.iter().zip(bodies).enumerate() {
            let parameters = function.symbols.iter().map(|symbol| {
                let ty = if symbol.ty == Type::Real { "real" } else { "int" };
                format!("{ty} {}{}", symbol.name, if symbol.is_array { "[]" } else { "" })
            });
            writeln!(text, "fn scope_{rank}({}) {{\n{body}}}", parameters.collect::<Vec<_>>().join(", "))
                .unwrap();
        }
        let Ok(parsed) = syntax::parse(&Source::new("invariants", text.clone())) else {
            return Err(format!("an invariant is not a condition over its scope:\n{text}"));
        };
        let program = parsed.program;
        if let Some(stranger) = program.functions.iter().find_map(|scope| scope.symbols.get(scope.arity)) {
            return Err(format!(
                "an invariant names `{}`, which is not in its scope:\n{text}",
                stranger.name
            ));
        }
        let by_point = places.into_iter().map(|(scope, rank)| {
            match program.functions[scope].body.get(rank).map(|&statement| &program[statement].kind) {
                Some(StmtKind::Assume(cond)) => Ok(*cond),
                _ => Err(format!("an invariant is more than a condition:\n{text}")),
            }
        });
        Ok(Self { by_point: by_point.collect::<Result<_, _>>()?, program })
    }
}

struct Auditor<'a> {
    claims: &'a Claims,
    dice: Dice,
    /// Values that this run picks now and then, give or take one, to get to the edges of guards.
    landmarks: &'a [Number],
    observed: &'a mut Observed,
    /// The point whose invariant is being evaluated. If the run ends there, it did not hold.
    auditing: Option<PointId>,
}

impl Driver for Auditor<'_> {
    fn choose(&mut self, request: &Request<'_>) -> Result<Number, Box<BadChoice>> {
        let rng = &mut self.dice.rng;
        match self.landmarks.choose(rng) {
            Some(landmark) if rng.random_ratio(1, 4) => {
                let near = landmark + &rng.random_range(-1..=1).into();
                Ok(request.range.nearest(&if rng.random_ratio(1, 3) { -near } else { near }))
            }
            _ => self.dice.choose(request),
        }
    }

    fn tested(&mut self, test: Test, _: &Number, _: &Number, _: bool) {
        if let (Probe::Sign(check), None) = (test.probe, self.auditing) {
            self.observed.reached.insert(check);
        }
    }

    fn visit<'p>(machine: &mut Machine<'p, Self>, point: PointId) -> Result<(), Halt>
    where
        Self: 'p,
    {
        let (program, function, left) = (machine.program, machine.function, machine.left);
        let claims = machine.driver.claims;
        machine.driver.auditing = Some(point);
        (machine.program, machine.function) = (&claims.program, FunctionId(function.0 + 1));
        machine.left.steps = u64::MAX;
        let holds = machine.decide(claims.by_point[point.index()]);
        (machine.program, machine.function, machine.left) = (program, function, left);
        if !holds? {
            return Err(Halt);
        }
        machine.driver.auditing = None;
        machine.driver.observed.points.insert(point);
        if let Some(statement) = program[point].stmt
            && let StmtKind::Assert(_, check) = program[statement].kind
        {
            machine.driver.observed.reached.insert(check);
        }
        Ok(())
    }
}

fn describe_frame(machine: &Machine<'_, Auditor<'_>>) -> String {
    let symbols = &machine.program[machine.function].symbols;
    let known = symbols.iter().zip(machine.frame()).filter_map(|(symbol, slot)| match slot {
        Slot::Unset => None,
        Slot::Number(value) => Some(format!("{} = {value}", symbol.name)),
        Slot::Array(array) => {
            let array = array.borrow();
            let mut cells: Vec<_> = array.cells.iter().collect();
            cells.sort_unstable();
            Some(format!("{} = {cells:?} of length {}", symbol.name, array.length))
        }
    });
    known.collect::<Vec<_>>().join(", ")
}

/// Runs the top level once for each seed, and evaluates each point's invariant whenever it is passed.
///
/// An invariant that is false, or that itself fails a check, is a contradiction and is described in
/// the error. An assertion counts as reached when its statement is, and any other check when its
/// operands have been evaluated. Needs the deep stack.
pub(crate) fn hold_against_runs(
    program: &Program,
    invariants: &[String],
    seeds: Range<u64>,
    steps: u64,
) -> Result<Observed, String> {
    let claims = Claims::parse(program, invariants)?;
    let mut landmarks = vec![Number::power_of_two(31), Number::power_of_two(63)];
    landmarks.extend(program.exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Literal(value) => Some(value.clone()),
        _ => None,
    }));
    let mut observed = Observed::default();
    for seed in seeds {
        let landmarks = if seed % 3 == 2 { landmarks.as_slice() } else { &[] };
        let auditor = Auditor {
            claims: &claims,
            dice: Dice::new(seed),
            landmarks,
            observed: &mut observed,
            auditing: None,
        };
        let machine =
            Machine::run(program, FunctionId::TOP_LEVEL, Allowance { steps, depth: MAX_DEPTH }, auditor);
        match (machine.driver.auditing, &machine.outcome) {
            (_, Outcome::Limit(_)) => {}
            (Some(point), outcome) => {
                let (site, invariant) = (&program[point], &invariants[point.index()]);
                let verdict = if *outcome == Outcome::Finished { "is false" } else { "cannot be evaluated" };
                return Err(format!(
                    "`{invariant}` {verdict} at point {} ({:?}, byte {}) with seed {seed}: {}",
                    point.0,
                    site.kind,
                    site.offset,
                    describe_frame(&machine)
                ));
            }
            (None, &Outcome::Failed(check)) => drop(observed.failed.insert(check)),
            (None, Outcome::Finished) => observed.finished += 1,
            (None, _) => {}
        }
    }
    Ok(observed)
}
