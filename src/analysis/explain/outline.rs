//! Where each check, assignment and call stands in a program's tree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::Goal;
use crate::number::Number;
use crate::program::{
    Argument, CheckId, Cond, Declarator, ExprId, ExprKind, FunctionId, Operator, Piece, Place, PointId,
    Program, Span, StmtId, StmtKind, SymbolId,
};

/// What is around a statement.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting {
    pub(super) function: FunctionId,
    /// The last point on the way to it.
    point: Option<PointId>,
    pub(super) innermost_loop: Option<StmtId>,
    pub(super) outermost_loop: Option<StmtId>,
    /// The innermost `if`.
    pub(super) branch: Option<StmtId>,
}

/// A place where a scalar gets a value, or an array a length.
#[derive(Debug)]
pub(super) struct Definition {
    pub(super) span: Span,
    pub(super) setting: Setting,
    pub(super) value: Option<ExprId>,
}

#[derive(Debug, Default)]
pub(crate) struct Outline {
    /// Of a check that stands in several places, the first.
    checks: FxHashMap<CheckId, (Setting, Vec<Goal>)>,
    pub(super) definitions: FxHashMap<(FunctionId, SymbolId), Vec<Definition>>,
    pub(super) results: FxHashMap<FunctionId, Vec<ExprId>>,
    /// Each call and the function that it is in, by the two ends of its span.
    pub(super) calls: FxHashMap<(u32, u32), (FunctionId, ExprId)>,
    /// An expression can have several places, and is looked at in the first.
    seen: FxHashSet<Piece>,
}

impl Outline {
    pub(crate) fn new(program: &Program) -> Self {
        let mut outline = Self::default();
        for (function, definition) in (0..).map(FunctionId).zip(&program.functions) {
            let setting =
                Setting { function, point: None, innermost_loop: None, outermost_loop: None, branch: None };
            let mut pending: Vec<(&[StmtId], Setting)> = vec![(&definition.body, setting)];
            while let Some((block, mut setting)) = pending.pop() {
                let Some((&statement, rest)) = block.split_first() else { continue };
                setting.point = program[statement].point.or(setting.point);
                pending.push((rest, setting));
                outline.statement(program, statement, setting, &mut pending);
            }
        }
        outline
    }

    /// The conditions that must all hold for the check to pass.
    pub(crate) fn goals(&self, check: CheckId) -> &[Goal] {
        self.checks.get(&check).map_or(&[], |(_, goals)| goals)
    }

    /// The point before the check's statement or, in the header of a loop, the loop's head.
    pub(crate) fn point_of(&self, check: CheckId) -> Option<PointId> {
        self.setting(check)?.point
    }

    pub(super) fn setting(&self, check: CheckId) -> Option<Setting> {
        Some(self.checks.get(&check)?.0)
    }

    /// The code that decides whether `goals` hold. For `assert false` that is the way to it.
    pub(super) fn deciding(&self, program: &Program, check: CheckId, goals: &[Goal]) -> Vec<Piece> {
        if let [Goal::Holds(cond)] = goals
            && let Cond::Constant(_) = program[*cond]
        {
            return Vec::from_iter(self.setting(check).and_then(|setting| setting.branch).map(Piece::Stmt));
        }
        goals.iter().flat_map(Goal::pieces).collect()
    }

    /// Records one statement, and leaves the blocks inside it in `pending`.
    fn statement<'p>(
        &mut self,
        program: &'p Program,
        id: StmtId,
        mut setting: Setting,
        pending: &mut Vec<(&'p [StmtId], Setting)>,
    ) {
        let span: Span = program[id].span;
        match &program[id].kind {
            StmtKind::If { then, otherwise, .. } => {
                let inside = Setting { branch: Some(id), ..setting };
                pending.extend([(&otherwise[..], inside), (&then[..], inside)]);
            }
            StmtKind::Loop { head, init, invariants, step, body, .. } => {
                let before: Setting = setting;
                setting.point = Some(*head);
                setting.innermost_loop = Some(id);
                setting.outermost_loop = before.outermost_loop.or(Some(id));
                pending.extend([step.as_slice(), body, invariants].map(|block| (block, setting)));
                pending.push((init.as_slice(), before));
            }
            StmtKind::Labelled(_, body) => pending.push((body, setting)),
            StmtKind::Declare(declarators) => {
                for declarator in declarators {
                    match *declarator {
                        Declarator::Scalar { symbol, value } => {
                            self.define(symbol, Definition { span, setting, value })
                        }
                        Declarator::Array { symbol, size, check, .. } => {
                            self.define(symbol, Definition { span, setting, value: Some(size) });
                            self.ask(check, setting, vec![Goal::AtLeast(size, Number::ZERO)]);
                        }
                    }
                }
            }
            &StmtKind::Assign { place, operator, value } => {
                self.place(place, setting);
                if let Some(operator) = operator {
                    self.operator(operator, value, setting);
                }
                if let Place::Scalar(symbol) = place {
                    self.define(symbol, Definition { span, setting, value: Some(value) });
                }
            }
            &StmtKind::Assert(cond, check) => {
                let goals: Vec<Goal> = match &program[cond] {
                    Cond::All(conjuncts) => conjuncts.iter().copied().map(Goal::Holds).collect(),
                    _ => vec![Goal::Holds(cond)],
                };
                self.ask(Some(check), setting, goals);
            }
            StmtKind::Return(Some(value)) => self.results.entry(setting.function).or_default().push(*value),
            _ => {}
        }
        let mut pieces: Vec<Piece> = vec![Piece::Stmt(id)];
        while let Some(piece) = pieces.pop() {
            if self.seen.insert(piece) {
                if let Piece::Expr(expression) = piece {
                    self.expression(program, expression, setting);
                }
                piece.parts(program, &mut pieces);
            }
        }
    }

    fn expression(&mut self, program: &Program, id: ExprId, setting: Setting) {
        let span: Span = program[id].span;
        match program[id].kind {
            ExprKind::Read(place) => self.place(place, setting),
            ExprKind::Binary(operator, _, right) => self.operator(operator, right, setting),
            ExprKind::Within(value, width, check) => {
                let goals = vec![Goal::AtLeast(value, width.lowest()), Goal::AtMost(value, width.highest())];
                self.ask(Some(check), setting, goals);
            }
            ExprKind::Index { index, length, check } => {
                self.ask(
                    Some(check),
                    setting,
                    vec![Goal::AtLeast(index, Number::ZERO), Goal::Below(index, length)],
                );
            }
            ExprKind::Call(_, ref arguments) => {
                self.calls.insert((span.start, span.end), (setting.function, id));
                for argument in arguments {
                    if let Argument::Shared(symbol) = *argument {
                        self.define(symbol, Definition { span, setting, value: Some(id) });
                    }
                }
            }
            _ => {}
        }
    }

    fn place(&mut self, place: Place, setting: Setting) {
        if let Place::Element { array, index, check } = place {
            self.ask(
                check,
                setting,
                vec![Goal::AtLeast(index, Number::ZERO), Goal::BelowLength(index, array)],
            );
        }
    }

    fn operator(&mut self, operator: Operator, right: ExprId, setting: Setting) {
        match operator {
            Operator::Quotient(check) | Operator::Remainder(check) | Operator::Divide(check) => {
                self.ask(check, setting, vec![Goal::NonZero(right)]);
            }
            Operator::ShiftLeft(check) | Operator::ShiftRight(check) => {
                self.ask(check, setting, vec![Goal::AtLeast(right, Number::ZERO)]);
            }
            _ => {}
        }
    }

    fn ask(&mut self, check: Option<CheckId>, setting: Setting, goals: Vec<Goal>) {
        if let Some(check) = check {
            self.checks.entry(check).or_insert((setting, goals));
        }
    }

    fn define(&mut self, symbol: SymbolId, definition: Definition) {
        self.definitions.entry((definition.setting.function, symbol)).or_default().push(definition);
    }
}
