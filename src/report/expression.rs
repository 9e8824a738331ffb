//! An expression of the checked program as text.
//!
//! The C front end rearranges arithmetic and expands macros, so the span of an expression need not hold it.

use super::text::snippet;
use crate::analysis::around_index;
use crate::program::{ExprId, ExprKind, Function, FunctionId, Language, Operator, Place, Program, Source};

/// A deeper expression is quoted from the source.
const MAX_DEPTH: u32 = 5;

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    /// The two languages disagree on bit operators, so these always get parentheses.
    Bits,
    Sum,
    Product,
    Atom,
}

/// The text of `value`, fit to be an operand of a comparison. While's expressions are quoted as they were typed.
pub(super) fn operand(source: &Source, program: &Program, function: FunctionId, value: ExprId) -> String {
    let is_quoted: bool = program.language == Language::While
        && !matches!(program[value].kind, ExprKind::Literal(_) | ExprKind::Read(Place::Scalar(_)));
    if !is_quoted
        && let Some(text) =
            (Speller { program, function: &program[function] }).within(value, Binding::Sum, MAX_DEPTH)
    {
        return text;
    }
    let code: String = snippet(source, program[value].span);
    match program[value].kind {
        ExprKind::Select(..) | ExprKind::Binary(Operator::And | Operator::Or | Operator::Xor, ..) => {
            format!("({code})")
        }
        _ => code,
    }
}

/// The text of `value`, unless it is deep or has a part that the user did not name.
pub(super) fn spelled(program: &Program, function: FunctionId, value: ExprId) -> Option<String> {
    Speller { program, function: &program[function] }.within(value, Binding::Bits, MAX_DEPTH)
}

#[derive(Clone, Copy)]
struct Speller<'a> {
    program: &'a Program,
    function: &'a Function,
}

impl Speller<'_> {
    /// The text, in parentheses if it binds less tightly than `context`.
    fn within(self, value: ExprId, context: Binding, depth: u32) -> Option<String> {
        let inner = |operand: ExprId, context: Binding| self.within(operand, context, depth.checked_sub(1)?);
        let name =
            |symbol| Some(&self.function[symbol]).filter(|own| !own.is_hidden).map(|own| own.name.as_str());
        let (text, binding): (String, Binding) = match self.program[value].kind {
            ExprKind::Literal(ref number) => (number.to_decimal()?, Binding::Atom),
            ExprKind::Read(Place::Scalar(symbol)) => (name(symbol)?.to_owned(), Binding::Atom),
            ExprKind::Read(Place::Element { array, index, .. }) => {
                let (before, after) = around_index(name(array)?);
                (format!("{before}[{}]{after}", inner(index, Binding::Bits)?), Binding::Atom)
            }
            ExprKind::Len(array) => (format!("len({})", around_index(name(array)?).0), Binding::Atom),
            ExprKind::Abs(operand) => (format!("abs({})", inner(operand, Binding::Bits)?), Binding::Atom),
            ExprKind::Negate(operand) => (format!("-{}", inner(operand, Binding::Atom)?), Binding::Product),
            ExprKind::Within(operand, ..) | ExprKind::Index { index: operand, .. } => {
                return self.within(operand, context, depth);
            }
            ExprKind::Wrap(operand, width) => {
                let sign: &str = if width.is_signed { "" } else { "u" };
                (format!("({sign}int{}_t){}", width.bits, inner(operand, Binding::Atom)?), Binding::Atom)
            }
            ExprKind::Binary(operator, left, right) => {
                let (sign, binding, operands): (&str, Binding, [Binding; 2]) = match operator {
                    Operator::Add => ("+", Binding::Sum, [Binding::Sum, Binding::Product]),
                    Operator::Subtract => ("-", Binding::Sum, [Binding::Sum, Binding::Product]),
                    Operator::Multiply => ("*", Binding::Product, [Binding::Product, Binding::Atom]),
                    Operator::Quotient(_) | Operator::Divide(_) => {
                        ("/", Binding::Product, [Binding::Product, Binding::Atom])
                    }
                    Operator::Remainder(_) => ("%", Binding::Product, [Binding::Product, Binding::Atom]),
                    Operator::And => ("&", Binding::Bits, [Binding::Atom; 2]),
                    Operator::Or => ("|", Binding::Bits, [Binding::Atom; 2]),
                    Operator::Xor => ("^", Binding::Bits, [Binding::Atom; 2]),
                    Operator::ShiftLeft(_) => ("<<", Binding::Bits, [Binding::Atom; 2]),
                    Operator::ShiftRight(_) => (">>", Binding::Bits, [Binding::Atom; 2]),
                };
                let left: String = inner(left, operands[0])?;
                match &self.program[right].kind {
                    ExprKind::Literal(number) if sign == "+" && number.is_negative() => {
                        (format!("{left} - {}", number.abs()), binding)
                    }
                    _ => (format!("{left} {sign} {}", inner(right, operands[1])?), binding),
                }
            }
            _ => return None,
        };
        Some(if binding < context { format!("({text})") } else { text })
    }
}
