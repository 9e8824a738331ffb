//! Finds the helpers and labels through which many conditions lead to one failure.
//!
//! Each way into such a funnel gets a check of its own, so that it is proved by itself and reported at
//! the caller's line. They are known by their shape, never by their names.

use super::tree::{Expr, ExprKind, LabelId, PlaceKind, Routine, RoutineId, Stmt, StmtKind, Tree};
use super::types::ObjectId;
use super::walk::Piece;
use crate::program::{Comparison, Span};

/// How many statements and expressions a helper may run through, on all its paths together.
const MAX_STEPS: usize = 60;

/// All that a helper does.
pub(super) enum Course<'t> {
    Return,
    Fail,
    Halt,
    /// A test of the parameters, and what follows if it holds and if not.
    Test(&'t Expr, Box<Course<'t>>, Box<Course<'t>>),
}

impl Course<'_> {
    fn may_stop(&self) -> bool {
        match self {
            Self::Return => false,
            Self::Fail | Self::Halt => true,
            Self::Test(_, then, otherwise) => then.may_stop() || otherwise.may_stop(),
        }
    }
}

pub(super) struct Funnels<'t> {
    courses: Vec<Option<Course<'t>>>,
}

/// Something that a helper has yet to run.
#[derive(Clone, Copy)]
enum Step<'t> {
    Stmts(&'t [Stmt]),
    Expr(&'t Expr),
}

impl<'t> Funnels<'t> {
    pub(super) fn find(tree: &'t Tree) -> Self {
        let mut funnels = Self { courses: tree.routines.iter().map(|_| None).collect() };
        // The second round finds the helpers that call one found in the first.
        for _ in 0..2 {
            for id in tree.routine_ids().filter(|&id| id != RoutineId::START && id != RoutineId::ENTRY) {
                let routine: &'t Routine = &tree[id];
                let mut steps: usize = MAX_STEPS;
                let course: Option<Course<'t>> =
                    funnels.follow(routine, vec![Step::Stmts(&routine.body)], &mut steps);
                funnels.courses[id.0] = course.filter(Course::may_stop);
            }
        }
        funnels
    }

    pub(super) fn course(&self, routine: RoutineId) -> Option<&Course<'t>> {
        self.courses[routine.0].as_ref()
    }

    /// `pending` is a stack. `None` if the routine does anything but test its parameters and stop.
    fn follow(
        &self,
        routine: &'t Routine,
        mut pending: Vec<Step<'t>>,
        steps: &mut usize,
    ) -> Option<Course<'t>> {
        while let Some(step) = pending.pop() {
            *steps = steps.checked_sub(1)?;
            let (test, then, otherwise): (&'t Expr, Step<'t>, Result<Step<'t>, Course<'t>>) = match step {
                Step::Stmts([]) => continue,
                Step::Stmts([first, rest @ ..]) => {
                    pending.push(Step::Stmts(rest));
                    match &first.kind {
                        StmtKind::If(cond, then, otherwise) => {
                            (cond, Step::Stmts(then), Ok(Step::Stmts(otherwise)))
                        }
                        StmtKind::Label { .. } => continue,
                        StmtKind::Return(None) => return Some(Course::Return),
                        StmtKind::Evaluate(expr) => {
                            pending.push(Step::Expr(expr));
                            continue;
                        }
                        StmtKind::Goto { label, .. } => {
                            pending.clear();
                            resume_at(&routine.body, *label, &mut pending).then_some(())?;
                            continue;
                        }
                        _ => return None,
                    }
                }
                Step::Expr(expr) => match &expr.kind {
                    ExprKind::Assert(cond) => (cond, Step::Stmts(&[]), Err(Course::Fail)),
                    ExprKind::Assume(cond) => (cond, Step::Stmts(&[]), Err(Course::Halt)),
                    ExprKind::Select(cond, then, otherwise) => {
                        (cond, Step::Expr(then), Ok(Step::Expr(otherwise)))
                    }
                    ExprKind::Halt => return Some(Course::Halt),
                    ExprKind::Read(place) if matches!(place.kind, PlaceKind::Variable(_)) => continue,
                    ExprKind::Constant(_) | ExprKind::Input { function: None, .. } => continue,
                    ExprKind::Convert(inner) => {
                        pending.push(Step::Expr(inner));
                        continue;
                    }
                    ExprKind::After(block, value) => {
                        pending.extend([Step::Expr(value), Step::Stmts(block)]);
                        continue;
                    }
                    ExprKind::Call(callee, arguments) if arguments.is_empty() => {
                        return match self.course(*callee)? {
                            Course::Fail => Some(Course::Fail),
                            Course::Halt => Some(Course::Halt),
                            _ => None,
                        };
                    }
                    _ => return None,
                },
            };
            let mut go_on =
                |step: Step<'t>| self.follow(routine, [pending.as_slice(), &[step]].concat(), steps);
            if test.value().is_some_and(|value| value != 0) {
                return go_on(then);
            }
            let otherwise: Course<'t> = otherwise.map_or_else(Some, &mut go_on)?;
            if test.value().is_some() {
                return Some(otherwise);
            }
            let then: Course<'t> = go_on(then)?;
            return tests_parameters(test, routine)
                .then(|| Course::Test(test, Box::new(then), Box::new(otherwise)));
        }
        Some(Course::Return)
    }

    /// Where the expression fails an assertion, if that is certain and it does nothing else first.
    pub(super) fn failure(&self, expr: &Expr) -> Option<Span> {
        match &expr.kind {
            ExprKind::Assert(cond) if cond.value() == Some(0) => Some(expr.span),
            ExprKind::Convert(inner) => self.failure(inner),
            ExprKind::After(block, _) => self.failure_of(block),
            ExprKind::Call(callee, arguments) if arguments.is_empty() => {
                matches!(self.course(*callee), Some(Course::Fail)).then_some(expr.span)
            }
            _ => None,
        }
    }

    /// The same for statements.
    pub(super) fn failure_of(&self, stmts: &[Stmt]) -> Option<Span> {
        match &stmts.iter().find(|stmt| !matches!(stmt.kind, StmtKind::Label { is_named: true, .. }))?.kind {
            StmtKind::Evaluate(expr) => self.failure(expr),
            _ => None,
        }
    }

    /// For each label of the routine, whether the user named it and a failure follows it at once.
    pub(super) fn doomed_labels(&self, routine: &Routine) -> Vec<bool> {
        let mut is_doomed: Vec<bool> = vec![false; routine.labels.len()];
        let mut scan = |block: &[Stmt]| {
            let mut fails: bool = false;
            for stmt in block.iter().rev() {
                match stmt.kind {
                    StmtKind::Label { label, is_named: true } => is_doomed[label.0] = fails,
                    _ => fails = self.failure_of(std::slice::from_ref(stmt)).is_some(),
                }
            }
        };
        scan(&routine.body);
        for stmt in &routine.body {
            Piece::Stmt(stmt).walk(false, &mut |piece, _| match piece {
                Piece::Stmt(Stmt { kind: StmtKind::If(_, then, otherwise), .. }) => {
                    scan(then);
                    scan(otherwise);
                }
                Piece::Stmt(Stmt { kind: StmtKind::Loop(repeated), .. }) => scan(&repeated.body),
                _ => {}
            });
        }
        is_doomed
    }
}

/// Pushes what runs after the label, if it is in the block or in a branch within it.
fn resume_at<'t>(block: &'t [Stmt], wanted: LabelId, pending: &mut Vec<Step<'t>>) -> bool {
    for (position, stmt) in block.iter().enumerate().take(MAX_STEPS) {
        pending.push(Step::Stmts(&block[position + 1..]));
        let is_found: bool = match &stmt.kind {
            StmtKind::Label { label, .. } => *label == wanted,
            StmtKind::If(_, then, otherwise) => {
                resume_at(then, wanted, pending) || resume_at(otherwise, wanted, pending)
            }
            _ => false,
        };
        if is_found {
            return true;
        }
        pending.pop();
    }
    false
}

/// Whether the expression only compares integer parameters and constants, and so cannot fail.
fn tests_parameters(test: &Expr, routine: &Routine) -> bool {
    let all = |operands: &[&Expr]| operands.iter().all(|operand| tests_parameters(operand, routine));
    test.ty.integer().is_some()
        && match &test.kind {
            ExprKind::Constant(_) => true,
            ExprKind::Read(place) => {
                routine.parameters.iter().any(|it| is_read_of(test, it.variable)) && !place.ty.is_volatile
            }
            ExprKind::Convert(inner) | ExprKind::Not(inner) => all(&[inner]),
            ExprKind::Compare(_, left, right) => all(&[left, right]),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                operands.iter().all(|operand| all(&[operand]))
            }
            _ => false,
        }
}

fn is_read_of(expr: &Expr, variable: ObjectId) -> bool {
    matches!(&expr.kind, ExprKind::Read(place) if matches!(place.kind, PlaceKind::Variable(it) if it == variable))
}

/// `Some(true)` if the test holds just when the variable is not zero, and `Some(false)` for the opposite.
pub(super) fn polarity(test: &Expr, variable: ObjectId) -> Option<bool> {
    match &test.kind {
        ExprKind::Not(inner) => polarity(inner, variable).map(|holds| !holds),
        ExprKind::Compare(relation @ (Comparison::Eq | Comparison::Ne), inner, zero)
            if zero.value() == Some(0) =>
        {
            polarity(inner, variable).map(|holds| holds == (*relation == Comparison::Ne))
        }
        ExprKind::Convert(inner) if test.ty.integer()?.bytes() >= inner.ty.integer()?.bytes() => {
            polarity(inner, variable)
        }
        _ => is_read_of(test, variable).then_some(true),
    }
}
