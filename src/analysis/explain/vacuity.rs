//! Warnings about a success that means nothing, because no run gets to the checks.

use crate::analysis::{Report, Status};
use crate::cfg::Action;
use crate::program::{
    CheckId, Diagnostic, ExprKind, FunctionId, Language, Piece, PointId, Span, StmtId, StmtKind,
};

/// The search for a dead end follows this many calls, each inside the one before.
const MAX_CALL_DEPTH: usize = 8;

/// Warns if there are checks, and all are in functions that no call from the entry names.
pub(super) fn of_uncalled_checks(report: &Report) -> Option<Diagnostic> {
    if report.statuses().any(|status| status != Status::Unreachable) {
        return None;
    }
    let program = &report.program;
    let first: CheckId = report.pursued().min_by_key(|check| program[*check].span.start)?;
    let is_live: Vec<bool> = called_from(report, report.cfg.entry);
    if report.pursued().any(|check| is_live[program[check].function.index()]) {
        return None;
    }
    let main = program.functions.iter().position(|function| function.name.as_deref() == Some("main"));
    let suggested: FunctionId = match main.filter(|main| !is_live[*main]) {
        Some(main) => FunctionId(main as u32),
        None => program[first].function,
    };
    let advice: String = match &program[suggested].name {
        Some(name) => format!("`--entry {name}` starts at `{name}`"),
        None => "without `--entry` the top level runs".to_owned(),
    };
    let message: String = format!("every check is in code that nothing calls; {advice}");
    Some(Diagnostic::warning(message).with_label(program[first].span, "no run gets here"))
}

/// For each function, whether some chain of calls leads to it from `entry`, feasible or not.
fn called_from(report: &Report, entry: FunctionId) -> Vec<bool> {
    let mut is_live: Vec<bool> = vec![false; report.program.functions.len()];
    let mut pending: Vec<FunctionId> = vec![entry];
    while let Some(function) = pending.pop() {
        if !std::mem::replace(&mut is_live[function.index()], true) {
            for action in report.cfg[function].actions() {
                if let Action::Call(call) = action {
                    pending.push(call.callee);
                }
            }
        }
    }
    is_live
}

fn never_returns(report: &Report, function: FunctionId) -> bool {
    report.proofs[0].triples(function).iter().all(|(_, summary)| summary.cases.is_empty())
}

fn is_unreachable(report: &Report, check: CheckId) -> bool {
    report.verdicts[check.index()].status() == Status::Unreachable
}

/// Whether it is worth solving again to look for a statement that ends every run. An endless loop
/// around all the checks, which is how controllers are written, is not.
pub(super) fn may_have_dead_end(report: &Report) -> bool {
    let skips_assertion = |statement: &StmtId| matches!(report.program[*statement].kind, StmtKind::Assert(_, check) if is_unreachable(report, check));
    let entry: FunctionId = report.cfg.entry;
    let is_cut_off: bool =
        never_returns(report, entry) || report.program[entry].body.iter().any(skips_assertion);
    is_cut_off
        && (report.statuses().any(|status| status == Status::Unreachable) || report.stats.iterations == 0)
}

/// Warns at the statement that ends every run, unless that is its purpose or a failing check says so already.
pub(super) fn of_dead_end(report: &Report) -> Option<Diagnostic> {
    if !report.has_invariants {
        let is_vacuous: bool = report.pursued().next().is_some()
            && report.statuses().all(|status| status == Status::Unreachable);
        return if is_vacuous { Some(Diagnostic::warning("no run reaches any check")) } else { None };
    }
    let walk = Walk { report, function: report.cfg.entry, depth: 0, hides_checks: false };
    let (span, why) = walk.block(&report.program[report.cfg.entry].body)?;
    Some(
        Diagnostic::warning(format!("no run gets past this statement: {why}"))
            .with_label(span, "every run that gets here ends here"),
    )
}

#[derive(Clone, Copy)]
struct Walk<'a> {
    report: &'a Report,
    function: FunctionId,
    depth: usize,
    /// Whether a caller has an unreachable check after its call.
    hides_checks: bool,
}

impl Walk<'_> {
    /// The statement that ends the runs in a block whose own end none reaches, and why it does.
    fn block(self, block: &[StmtId]) -> Option<(Span, &'static str)> {
        let program = &self.report.program;
        let is_skipped = |id: &StmtId| match program[*id].kind {
            StmtKind::Assert(_, check) if is_unreachable(self.report, check) => true,
            _ => program[*id].point.is_some_and(|point| !self.is_reached(point)),
        };
        let reached: &[StmtId] = &block[..block.iter().position(is_skipped).unwrap_or(block.len())];
        // A front end may have made several statements of the user's last one.
        let start: usize = reached.iter().rposition(|id| program[*id].point.is_some()).unwrap_or(0);
        let (last, earlier) = reached[start..].split_last()?;
        if matches!(
            program[*last].kind,
            StmtKind::Halt | StmtKind::Leave(_) | StmtKind::Break | StmtKind::Continue
        ) {
            return None;
        }
        let may_end = |id: &&StmtId| {
            !matches!(program[**id].kind, StmtKind::Assume(_) | StmtKind::If { .. } | StmtKind::Labelled(..))
        };
        std::iter::once(last).chain(earlier.iter().rev().filter(may_end)).find_map(|id| self.statement(*id))
    }

    fn is_reached(self, point: PointId) -> bool {
        !self.report.proofs[0].invariant(self.function, point, &[]).cases.is_empty()
    }

    fn statement(self, id: StmtId) -> Option<(Span, &'static str)> {
        let program = &self.report.program;
        let span: Span = program[id].span;
        let is_later = |check: CheckId| {
            program[check].function == self.function && program[check].span.start >= span.end
        };
        let hides_checks = || {
            self.hides_checks
                || self.report.pursued().any(|check| is_later(check) && is_unreachable(self.report, check))
        };
        match &program[id].kind {
            StmtKind::Assume(_) => Some((span, "its condition is never true")),
            StmtKind::Labelled(_, body) => self.block(body),
            StmtKind::If { then, otherwise, .. } => self.block(then).or_else(|| self.block(otherwise)),
            // In C, code after an endless loop is usually the target of a `goto` that is never taken.
            StmtKind::Loop { .. } if program.language == Language::C => None,
            StmtKind::Loop { .. } if hides_checks() => {
                Some((span, "the loop never goes on to the code after it"))
            }
            StmtKind::Loop { .. } => None,
            _ => {
                let mut pieces: Vec<Piece> = vec![Piece::Stmt(id)];
                let mut has_rand: bool = false;
                while let Some(piece) = pieces.pop() {
                    if let Piece::Expr(expression) = piece {
                        has_rand |= matches!(program[expression].kind, ExprKind::Rand(..));
                        if let ExprKind::Call(callee, _) = program[expression].kind
                            && self.report.is_called(callee)
                            && never_returns(self.report, callee)
                        {
                            let inner = Self {
                                function: callee,
                                depth: self.depth + 1,
                                hides_checks: hides_checks(),
                                ..self
                            };
                            return if inner.depth > MAX_CALL_DEPTH {
                                None
                            } else {
                                inner.block(&program[callee].body)
                            };
                        }
                    }
                    piece.parts(program, &mut pieces);
                }
                self.by_check_or_rand(id, has_rand)
            }
        }
    }

    fn by_check_or_rand(self, id: StmtId, has_rand: bool) -> Option<(Span, &'static str)> {
        let report = self.report;
        let statement = &self.report.program[id];
        let span: Span = statement.span;
        let is_open_here = |check: &CheckId| {
            span.range().contains(&report.program[*check].span.range().start)
                && !report.verdicts[check.index()].status().holds()
        };
        let open: Vec<CheckId> =
            (0..report.verdicts.len() as u32).map(CheckId).filter(is_open_here).collect();
        if open.iter().any(|check| report.is_pursued(*check)) || matches!(statement.kind, StmtKind::Return(_))
        {
            None
        } else if !open.is_empty() {
            Some((span, "it fails a check of a kind that `--checks` leaves out"))
        } else if has_rand {
            Some((span, "`rand` has no value to choose from"))
        } else {
            None
        }
    }
}
