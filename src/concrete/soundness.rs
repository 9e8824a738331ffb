//! Holds claimed invariants against random runs.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::choice::{Request, Site};
use super::claims::{Claim, parse_claims};
use super::code::{Code, Moment, Probe, Stop, Stops, compile};
use super::dice::Dice;
use super::driver::{Driver, drive};
use super::machine::{Allowance, Machine, Pause, Test, Watcher};
use super::outcome::Outcome;
use super::store::Slot;
use super::variables::variables;
use crate::number::Number;
use crate::program::{CheckId, CheckKind, ExprKind, FunctionId, PointId, Program, StmtKind, Symbol};

/// An invariant about a huge array is not followed to its end.
const CLAIM_STEPS: u64 = 200_000;

/// What the runs did.
#[derive(Debug, Default)]
pub(crate) struct Observed {
    pub(crate) reached: BTreeSet<CheckId>,
    pub(crate) failed: BTreeSet<CheckId>,
    pub(crate) points: BTreeSet<PointId>,
    /// How many runs got to the exit or to a `halt`.
    pub(crate) finished: usize,
}

/// Random choices that now and then go to a landmark, give or take one, to get to the edges of guards.
struct Explorer<'a> {
    dice: Dice,
    landmarks: &'a [Number],
}

impl Explorer<'_> {
    fn draw(&mut self, request: &Request) -> Number {
        let rng = &mut self.dice.rng;
        match self.landmarks.choose(rng) {
            Some(landmark) if rng.random_ratio(1, 4) => {
                let near: Number = landmark + &rng.random_range(-1..=1).into();
                request.range.nearest(&if rng.random_ratio(1, 3) { -near } else { near })
            }
            _ => self.dice.draw(request),
        }
    }
}

/// Chooses the values that a claim reads before the program does, in the ranges of the program's symbols.
struct ClaimDriver<'a, 'e> {
    explorer: &'a mut Explorer<'e>,
    claim: &'a Claim,
    symbols: &'a [Symbol],
}

impl Driver for ClaimDriver<'_, '_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        let mut request: Request = machine.request().clone();
        if let Site::Symbol(_, parameter) = request.site {
            let symbol: &Symbol = &self.symbols[self.claim.arguments[parameter.index()].index()];
            request.range = super::choice::Range::of(symbol.ty, symbol.width);
        }
        Ok(self.explorer.draw(&request))
    }
}

struct Auditor<'a> {
    /// It has an entry for each point.
    claims: &'a [Claim],
    /// The code of each claim, under its function.
    codes: &'a FxHashMap<FunctionId, Code<'a>>,
    explorer: Explorer<'a>,
    observed: &'a mut Observed,
    /// The point whose invariant did not hold, and in what way.
    contradiction: Option<(PointId, &'static str)>,
}

impl Watcher for Auditor<'_> {
    fn tested(&mut self, test: Test, _: &Number, _: &Number, _: bool) {
        if let Probe::Lower(check) = test.probe {
            self.observed.reached.insert(check);
        }
    }
}

impl Driver for Auditor<'_> {
    fn choose(&mut self, machine: &mut Machine<'_>) -> Result<Number, Box<Outcome>> {
        Ok(self.explorer.draw(machine.request()))
    }

    fn watcher(&mut self) -> Option<&mut dyn Watcher> {
        Some(self)
    }

    fn stopped(&mut self, machine: &mut Machine<'_>, stop: Stop) -> Result<(), Pause> {
        let Stop::At(Moment::Point(point)) = stop else { return Ok(()) };
        if let Err(complaint) = self.audit(machine, &self.claims[point.index()]) {
            self.contradiction = Some((point, complaint));
            return Err(Pause::Ended);
        }
        self.observed.points.insert(point);
        let program: &Program = machine.code.program;
        if let Some(statement) = program[point].stmt
            && let StmtKind::Assert(_, check) = program[statement].kind
        {
            self.observed.reached.insert(check);
        }
        Ok(())
    }
}

impl Auditor<'_> {
    /// Runs a claim on the current frame, which keeps any value that is chosen for it.
    fn audit(&mut self, machine: &mut Machine<'_>, claim: &Claim) -> Result<(), &'static str> {
        let code: &Code<'_> = &self.codes[&claim.function];
        let mut judge = Machine::new(code, Allowance { steps: CLAIM_STEPS, turns_before_leap: u64::MAX });
        judge.control.at = code.routines[claim.function.index()].start as usize;
        for (parameter, symbol) in claim.arguments.iter().enumerate() {
            judge.store.set(parameter, machine.frame()[symbol.index()].clone());
        }
        let symbols: &[Symbol] = &machine.code.program[machine.control.function].symbols;
        drive(&mut judge, &mut ClaimDriver { explorer: &mut self.explorer, claim, symbols });
        for (parameter, symbol) in claim.arguments.iter().enumerate() {
            let content: Slot = judge.store.get(parameter).clone();
            machine.store.set(machine.control.base + symbol.index(), content);
        }
        match judge.outcome {
            Outcome::Finished | Outcome::Limit(_) => Ok(()),
            Outcome::Failed(check) if code.program[check].kind == CheckKind::Assert => Err("is false"),
            _ => Err("cannot be evaluated"),
        }
    }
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
    let (claim_program, claims) = parse_claims(program, invariants)?;
    let functions = (1..claim_program.functions.len() as u32).map(FunctionId);
    let codes: FxHashMap<FunctionId, Code<'_>> =
        functions.map(|function| (function, compile(&claim_program, function, Stops::Nowhere))).collect();
    let code: Code<'_> = compile(program, FunctionId::TOP_LEVEL, Stops::EveryPoint);
    let mut landmarks: Vec<Number> = vec![Number::power_of_two(31), Number::power_of_two(63)];
    landmarks.extend(program.exprs.iter().filter_map(|expr| match &expr.kind {
        ExprKind::Literal(value) => Some(value.clone()),
        _ => None,
    }));
    let mut observed = Observed::default();
    for seed in seeds {
        let explorer =
            Explorer { dice: Dice::new(seed), landmarks: if seed % 3 == 2 { &landmarks } else { &[] } };
        let mut auditor = Auditor {
            claims: &claims,
            codes: &codes,
            explorer,
            observed: &mut observed,
            contradiction: None,
        };
        let mut machine = Machine::new(&code, Allowance { steps, turns_before_leap: u64::MAX });
        drive(&mut machine, &mut auditor);
        if let Some((point, complaint)) = auditor.contradiction {
            let site = &program[point];
            let state: Vec<String> = (variables(&machine, None, usize::MAX).0.iter())
                .map(|variable| format!("{} = {:?}", variable.name, variable.value))
                .collect();
            return Err(format!(
                "`{}` {complaint} at point {} ({:?}, byte {}) with seed {seed}: {}",
                invariants[point.index()],
                point.0,
                site.kind,
                site.offset,
                state.join(", ")
            ));
        }
        match machine.outcome {
            Outcome::Failed(check) => _ = observed.failed.insert(check),
            Outcome::Finished => observed.finished += 1,
            _ => {}
        }
    }
    Ok(observed)
}
