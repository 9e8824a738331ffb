//! Makes expressions and conditions, each in its simplest form.
//!
//! It knows a range for every expression, from types and constants alone. That is what leaves out the
//! wrap-arounds and overflow checks that can never matter.

mod conditions;
mod ranges;

use rustc_hash::FxHashMap;

use self::ranges::{Range, binary_range, hull, magnitude};
use crate::c::types::{limits, wrap};
use crate::number::Number;
use crate::program::{
    Argument, CheckId, CheckKind, CheckRole, CheckSite, Cond, CondId, Expr, ExprId, ExprKind, FunctionId,
    Language, Operator, Place, Program, Span, Symbol, SymbolId, Type, Width,
};

/// How many nodes an expression may have to be repeated in place of being saved.
const MAX_REPEATED_SIZE: u32 = 12;

/// What evaluating an expression or a condition involves.
#[derive(Clone, Copy, Default)]
struct Work {
    /// A call or a choice.
    has_effect: bool,
    has_check: bool,
    size: u32,
}

impl Work {
    const NODE: Self = Self { has_effect: false, has_check: false, size: 1 };
    const CHECK: Self = Self { has_check: true, ..Self::NODE };
    const EFFECT: Self = Self { has_effect: true, ..Self::NODE };

    fn and(self, other: Self) -> Self {
        Self {
            has_effect: self.has_effect || other.has_effect,
            has_check: self.has_check || other.has_check,
            size: self.size.saturating_add(other.size),
        }
    }

    fn is_quiet(self) -> bool {
        !self.has_effect && !self.has_check
    }
}

#[derive(Clone, Copy, Default)]
struct Known {
    range: Range,
    work: Work,
    /// Whether it is a literal, or reads a temporary that is not assigned again.
    is_fixed: bool,
}

pub(super) struct Builder {
    pub(super) program: Program,
    pub(super) function: FunctionId,
    /// The span of what is made next.
    pub(super) span: Span,
    exprs: Vec<Known>,
    conds: Vec<Work>,
    checks: FxHashMap<(FunctionId, CheckKind, u32, u32), CheckId>,
}

impl Builder {
    pub(super) fn new() -> Self {
        Self {
            program: Program { language: Language::C, ..Program::default() },
            function: FunctionId::TOP_LEVEL,
            span: Span::default(),
            exprs: Vec::new(),
            conds: Vec::new(),
            checks: FxHashMap::default(),
        }
    }

    pub(super) fn range(&self, expr: ExprId) -> Range {
        self.exprs[expr.index()].range
    }

    pub(super) fn value(&self, expr: ExprId) -> Option<i128> {
        match self.program[expr].kind {
            ExprKind::Literal(_) => self.range(expr).map(|(value, _)| value),
            _ => None,
        }
    }

    pub(super) fn may_be(&self, expr: ExprId, value: i128) -> bool {
        self.range(expr).is_none_or(|(low, high)| low <= value && value <= high)
    }

    pub(super) fn fits(&self, expr: ExprId, width: Width) -> bool {
        let (lowest, highest) = limits(width);
        self.range(expr).is_some_and(|(low, high)| lowest <= low && high <= highest)
    }

    pub(super) fn is_fixed(&self, expr: ExprId) -> bool {
        self.exprs[expr.index()].is_fixed
    }

    /// Whether nothing is lost by not evaluating it.
    pub(super) fn is_quiet(&self, expr: ExprId) -> bool {
        self.work(expr).is_quiet()
    }

    pub(super) fn is_reusable(&self, expr: ExprId) -> bool {
        !self.work(expr).has_effect && self.work(expr).size <= MAX_REPEATED_SIZE
    }

    pub(super) fn is_call(&self, expr: ExprId) -> bool {
        matches!(self.program[expr].kind, ExprKind::Call(..) | ExprKind::Rand(..))
    }

    /// Whether the expression just reads this scalar.
    pub(super) fn is_read_of(&self, expr: ExprId, place: Place) -> bool {
        matches!((&self.program[expr].kind, place), (ExprKind::Read(Place::Scalar(read)), Place::Scalar(it)) if *read == it)
    }

    pub(super) fn truth(&self, cond: CondId) -> Option<bool> {
        match self.program[cond] {
            Cond::Constant(truth) => Some(truth),
            _ => None,
        }
    }

    fn work(&self, expr: ExprId) -> Work {
        self.exprs[expr.index()].work
    }

    /// The one check of this kind at this span, however often it is asked for.
    pub(super) fn check(&mut self, kind: CheckKind, span: Span) -> CheckId {
        let key = (self.function, kind, span.start, span.end);
        if let Some(&check) = self.checks.get(&key) {
            return check;
        }
        let check: CheckId = self.new_check(kind, CheckRole::Plain, span);
        self.checks.insert(key, check);
        check
    }

    /// `None` for a literal other than zero.
    pub(super) fn divisor_check(&mut self, divisor: ExprId, site: Span) -> Option<CheckId> {
        let may_be_zero: bool = self.value(divisor).is_none_or(|value| value == 0);
        may_be_zero.then(|| self.check(CheckKind::Division, site))
    }

    pub(super) fn new_check(&mut self, kind: CheckKind, role: CheckRole, span: Span) -> CheckId {
        self.program.checks.push(CheckSite { kind, role, function: self.function, span });
        CheckId(self.program.checks.len() as u32 - 1)
    }

    pub(super) fn add_symbol(&mut self, function: FunctionId, symbol: Symbol) -> SymbolId {
        let symbols: &mut Vec<Symbol> = &mut self.program.functions[function.index()].symbols;
        symbols.push(symbol);
        SymbolId(symbols.len() as u32 - 1)
    }

    pub(super) fn hidden_symbol(&mut self, width: Option<Width>) -> SymbolId {
        let name: String = format!("value#{}", self.program[self.function].symbols.len());
        self.add_symbol(
            self.function,
            Symbol { is_hidden: true, width, ..Symbol::new(name, Type::Int, false) },
        )
    }

    /// A hidden variable that is to get one of the values, and a read of it.
    pub(super) fn temporary(&mut self, values: &[ExprId]) -> (SymbolId, ExprId) {
        let widths = [(32, true), (32, false), (64, true), (64, false)]
            .map(|(bits, is_signed)| Width { bits, is_signed });
        let width: Option<Width> =
            widths.into_iter().find(|&width| values.iter().all(|&it| self.fits(it, width)));
        let symbol: SymbolId = self.hidden_symbol(width);
        let range: Range = values.iter().map(|&value| self.range(value)).reduce(hull).flatten();
        (
            symbol,
            self.push(
                ExprKind::Read(Place::Scalar(symbol)),
                Known { range, work: Work::NODE, is_fixed: true },
            ),
        )
    }

    fn push(&mut self, kind: ExprKind, known: Known) -> ExprId {
        // Structuring adds expressions of its own, of which nothing is ever asked.
        self.exprs.resize(self.program.exprs.len(), Known::default());
        self.exprs.push(known);
        self.program.exprs.push(Expr { span: self.span, ty: Type::Int, kind });
        ExprId(self.program.exprs.len() as u32 - 1)
    }

    /// `own` is the work of the node itself.
    fn node(&mut self, kind: ExprKind, range: Range, own: Work, operands: &[ExprId]) -> ExprId {
        let work: Work = operands.iter().fold(own, |work, &operand| work.and(self.work(operand)));
        match range {
            Some((low, high)) if low == high && work.is_quiet() => self.literal(low),
            _ => self.push(kind, Known { range, work, is_fixed: false }),
        }
    }

    pub(super) fn literal(&mut self, value: i128) -> ExprId {
        let known = Known { range: Some((value, value)), work: Work::NODE, is_fixed: true };
        self.push(ExprKind::Literal(Number::from(value)), known)
    }

    pub(super) fn read(&mut self, place: Place) -> ExprId {
        let (Place::Scalar(symbol) | Place::Element { array: symbol, .. }) = place;
        let range: Range = self.program[self.function][symbol].width.map(limits);
        match place {
            Place::Scalar(_) => self.node(ExprKind::Read(place), range, Work::NODE, &[]),
            Place::Element { index, check, .. } => self.node(
                ExprKind::Read(place),
                range,
                Work { has_check: check.is_some(), ..Work::NODE },
                &[index],
            ),
        }
    }

    pub(super) fn length(&mut self, array: SymbolId) -> ExprId {
        self.node(ExprKind::Len(array), None, Work::NODE, &[])
    }

    pub(super) fn input(&mut self, (lowest, highest): (i128, i128)) -> ExprId {
        let (low, high) = (self.literal(lowest), self.literal(highest));
        self.node(ExprKind::Rand(low, high), Some((lowest, highest)), Work::EFFECT, &[])
    }

    pub(super) fn call(&mut self, callee: FunctionId, arguments: Vec<Argument>) -> ExprId {
        let range: Range = self.program[callee].result_width.map(limits);
        self.node(ExprKind::Call(callee, arguments), range, Work::EFFECT, &[])
    }

    pub(super) fn negate(&mut self, operand: ExprId) -> ExprId {
        let range: Range =
            self.range(operand).and_then(|(low, high)| Some((high.checked_neg()?, low.checked_neg()?)));
        self.node(ExprKind::Negate(operand), range, Work::NODE, &[operand])
    }

    pub(super) fn absolute(&mut self, operand: ExprId) -> ExprId {
        let range: Range = self.range(operand).and_then(|range| Some((0, magnitude(range)?)));
        self.node(ExprKind::Abs(operand), range, Work::NODE, &[operand])
    }

    /// `kind` is `Min` or `Max`.
    pub(super) fn extreme(
        &mut self,
        kind: fn(ExprId, ExprId) -> ExprKind,
        left: ExprId,
        right: ExprId,
    ) -> ExprId {
        self.node(kind(left, right), hull(self.range(left), self.range(right)), Work::NODE, &[left, right])
    }

    pub(super) fn add(&mut self, left: ExprId, right: ExprId) -> ExprId {
        self.binary(Operator::Add, left, right)
    }

    pub(super) fn subtract(&mut self, left: ExprId, right: ExprId) -> ExprId {
        self.binary(Operator::Subtract, left, right)
    }

    pub(super) fn multiply(&mut self, left: ExprId, right: ExprId) -> ExprId {
        self.binary(Operator::Multiply, left, right)
    }

    pub(super) fn binary(&mut self, operator: Operator, left: ExprId, right: ExprId) -> ExprId {
        match (operator, self.value(left), self.value(right)) {
            (Operator::Add | Operator::Subtract, _, Some(0))
            | (Operator::Multiply | Operator::Quotient(None), _, Some(1)) => {
                return left;
            }
            (Operator::Add, Some(0), _) | (Operator::Multiply, Some(1), _) => return right,
            (Operator::Add, _, Some(step)) if step < 0 && step > i128::MIN => {
                let step: ExprId = self.literal(-step);
                return self.subtract(left, step);
            }
            _ => {}
        }
        let has_check: bool = matches!(
            operator,
            Operator::Quotient(Some(_))
                | Operator::Remainder(Some(_))
                | Operator::ShiftLeft(Some(_))
                | Operator::ShiftRight(Some(_))
        );
        let range: Range = binary_range(operator, self.range(left), self.range(right));
        self.node(
            ExprKind::Binary(operator, left, right),
            range,
            Work { has_check, ..Work::NODE },
            &[left, right],
        )
    }

    /// An expression whose low `bits` bits are the same, for use under a wrap-around.
    pub(super) fn modulo(&self, expr: ExprId, bits: u8) -> ExprId {
        match self.program[expr].kind {
            ExprKind::Wrap(inner, width) if width.bits >= bits => inner,
            _ => expr,
        }
    }

    pub(super) fn wrap(&mut self, operand: ExprId, width: Width) -> ExprId {
        if self.fits(operand, width) {
            return operand;
        }
        let operand: ExprId = self.modulo(operand, width.bits);
        match self.value(operand) {
            Some(value) => self.literal(wrap(value, width)),
            None if self.fits(operand, width) => operand,
            None => self.node(ExprKind::Wrap(operand, width), Some(limits(width)), Work::NODE, &[operand]),
        }
    }

    /// Checks for overflow at `site`.
    pub(super) fn within(&mut self, operand: ExprId, width: Width, site: Span) -> ExprId {
        if self.fits(operand, width) {
            return operand;
        }
        let check: CheckId = self.check(CheckKind::Overflow, site);
        let (lowest, highest) = limits(width);
        let (low, high) = self.range(operand).unwrap_or((lowest, highest));
        let range: Range = Some((low.clamp(lowest, highest), high.clamp(lowest, highest)));
        self.node(ExprKind::Within(operand, width, check), range, Work::CHECK, &[operand])
    }

    /// Checks the bounds at the current span.
    pub(super) fn index(&mut self, index: ExprId, length: ExprId) -> ExprId {
        if self.is_below(index, length) {
            return index;
        }
        let check: CheckId = self.check(CheckKind::Bounds, self.span);
        let range: Range = self.range(length).map(|(_, longest)| (0, longest.max(1) - 1));
        self.node(ExprKind::Index { index, length, check }, range, Work::CHECK, &[index, length])
    }

    /// Whether `0 <= index < length` is certain.
    pub(super) fn is_below(&self, index: ExprId, length: ExprId) -> bool {
        matches!((self.range(index), self.range(length)), (Some((0.., high)), Some((shortest, _))) if high < shortest)
    }

    pub(super) fn select(&mut self, cond: CondId, then: ExprId, otherwise: ExprId) -> ExprId {
        if let Some(truth) = self.truth(cond) {
            return if truth { then } else { otherwise };
        }
        let range: Range = hull(self.range(then), self.range(otherwise));
        self.node(
            ExprKind::Select(cond, then, otherwise),
            range,
            self.conds[cond.index()],
            &[then, otherwise],
        )
    }
}
