//! The functions of the C library and of verifiers that have a meaning without a body.

use lang_c::ast::Expression;

use super::Typing;
use super::fold::folded;
use super::literals::string_bytes;
use super::operands::{Written, target};
use super::operators::{arithmetic, cast, comparison};
use crate::c::refusal::{Outcome, refused};
use crate::c::tree::{Block, Expr, ExprKind, Operator, Place, Stmt, StmtKind};
use crate::c::types::{Integer, Kind, Type, limits};
use crate::program::{Comparison, Diagnostic, Span};

/// Calling one of these fails a check, whatever its body.
pub(super) fn is_error_function(name: &str) -> bool {
    matches!(name, "reach_error" | "__VERIFIER_error" | "__assert_fail")
}

pub(super) fn is_assert_function(name: &str) -> bool {
    matches!(name, "assert" | "__VERIFIER_assert")
}

pub(super) fn arbitrary(span: Span, integer: Integer, function: Option<&str>) -> Expr {
    let (lowest, highest) = integer.width().map_or((0, 0), limits);
    Expr { ty: integer.into(), ..between(span, lowest, highest, function) }
}

/// An arbitrary `int` in a range.
pub(super) fn between(span: Span, lowest: i128, highest: i128, function: Option<&str>) -> Expr {
    Expr::new(span, Integer::INT, ExprKind::Input { lowest, highest, function: function.map(str::to_owned) })
}

impl<'u> Typing<'u> {
    /// `None` if the function is not one of the library's. `result` is its declared type.
    pub(super) fn library_call(
        &mut self,
        span: Span,
        full_name: &str,
        result: &Type,
        arguments: &'u [Written],
    ) -> Outcome<Option<Expr>> {
        let name: &str = full_name.strip_prefix("__builtin_").unwrap_or(full_name);
        let size_type: Integer = self.tree.types.size_type();
        if name.ends_with("printf") || name.ends_with("scanf") {
            refuse_positions(span, arguments)?;
        }
        let void = |kind: ExprKind| Expr::void(span, kind);
        Ok(Some(match (name, arguments) {
            (_, [cond]) if is_assert_function(name) => {
                void(ExprKind::Assert(Box::new(self.condition(cond)?)))
            }
            ("__VERIFIER_assume", [cond]) => void(ExprKind::Assume(Box::new(self.condition(cond)?))),
            ("abort" | "exit" | "_exit" | "_Exit" | "quick_exit" | "trap", _) => {
                let mut block: Block = self.effects_of(arguments)?;
                block.push(Stmt::evaluate(void(ExprKind::Halt)));
                self.any_value(span, result, None, &[])?.after(block)
            }
            _ if name.starts_with("__VERIFIER_nondet_") || name.starts_with("nondet_") => {
                let block: Block = self.effects_of(arguments)?;
                self.any_value(span, result, Some(name), &[])?.after(block)
            }
            ("abs" | "labs" | "llabs", [operand]) => {
                let bits: u8 = match name {
                    "abs" => 32,
                    "labs" => self.tree.types.word_bits(),
                    _ => 64,
                };
                let operand: Expr = cast(self.integer(operand)?, Integer::signed(bits));
                folded(Expr::new(span, Integer::signed(bits), ExprKind::Absolute(Box::new(operand))))
            }
            ("expect", [value, _]) => {
                cast(self.integer(value)?, Integer::signed(self.tree.types.word_bits()))
            }
            ("rand", []) => between(span, 0, i32::MAX.into(), Some(name)),
            ("getchar", []) | ("getc" | "fgetc", [_]) => {
                between(span, -1, 255, Some(name)).after(self.effects_of(arguments)?)
            }
            ("free" | "srand", [_]) => Expr::nothing(span).after(self.effects_of(arguments)?),
            (
                "printf" | "fprintf" | "dprintf" | "puts" | "fputs" | "putchar" | "putc" | "fputc" | "fflush"
                | "perror",
                _,
            ) => arbitrary(span, Integer::INT, None).after(self.effects_of(arguments)?),
            ("sprintf" | "snprintf", [buffer, rest @ ..]) => {
                let mut block = Block::new();
                let buffer: Expr = self.value(buffer)?;
                let buffer: Expr = self.saved(buffer, &mut block);
                block.append(&mut self.effects_of(rest)?);
                block.push(self.write_text(span, buffer)?);
                arbitrary(span, Integer::INT, None).after(block)
            }
            ("scanf" | "__isoc99_scanf", [format, targets @ ..]) => self.scan(span, format, targets)?,
            ("fscanf" | "sscanf", [_, format, targets @ ..]) => {
                let source: Block = self.effects_of(&arguments[..1])?;
                self.scan(span, format, targets)?.after(source)
            }
            ("malloc" | "alloca", [bytes]) => {
                let bytes: Expr = self.size_argument(full_name, 0, bytes)?;
                self.allocate(span, bytes, false)
            }
            ("calloc", [count, size]) => {
                let count: Expr = cast(self.size_argument(full_name, 0, count)?, Integer::Mathematical);
                let size: Expr = self.size_argument(full_name, 1, size)?;
                self.allocate(span, arithmetic(span, Operator::Multiply, count, size), true)
            }
            ("memset", [to, byte, bytes]) => self.set_bytes(span, to, byte, bytes)?,
            ("memcpy", [to, from, bytes]) => self.copy_bytes(span, to, from, bytes)?,
            ("strlen", [string]) => cast(self.string_length(span, string)?, size_type),
            (
                "setjmp" | "_setjmp" | "__sigsetjmp" | "sigsetjmp" | "longjmp" | "_longjmp" | "siglongjmp",
                _,
            ) => {
                return Err(refused(span, "`setjmp`"));
            }
            ("va_start", _) => return Err(refused(span, "`va_list`")),
            _ if ["pthread_", "thrd_"].iter().any(|prefix| name.starts_with(prefix)) => {
                return Err(refused(span, "a thread"));
            }
            _ => return Ok(None),
        }))
    }

    /// A size, converted as the program's own prototype says and then to `size_t`.
    fn size_argument(&mut self, function: &str, position: usize, written: &'u Written) -> Outcome<Expr> {
        let mut size: Expr = self.integer(written)?;
        let declared =
            self.functions.get(function).and_then(|it| it.signature.parameters.get(position)?.integer());
        if let Some(integer) = declared {
            size = cast(size, integer);
        }
        Ok(cast(size, self.tree.types.size_type()))
    }

    /// The first few targets get arbitrary values, and the result says how many; -1 is the end of the input.
    fn scan(&mut self, span: Span, format: &'u Written, targets: &'u [Written]) -> Outcome<Expr> {
        let mut block: Block = self.effects_of(std::slice::from_ref(format))?;
        let conversions: Vec<Conversion> = match &format.node {
            Expression::StringLiteral(pieces) => conversions(&string_bytes(span, &pieces.node)?),
            _ => Vec::new(),
        };

        let mut pointers: Vec<Expr> = Vec::new();
        for written in targets {
            let pointer: Expr = self.value(written)?;
            let is_address: bool = matches!(pointer.kind, ExprKind::Address(_));
            pointers.push(if is_address && targets.len() == 1 {
                pointer
            } else {
                self.saved(pointer, &mut block)
            });
        }
        let filled: Expr = self.saved(between(span, -1, targets.len() as i128, Some("scanf")), &mut block);
        for (position, pointer) in pointers.into_iter().enumerate() {
            let place: Place = target(pointer.span, pointer.clone())?;
            let write: Stmt = match (place.ty.integer(), conversions.get(position)) {
                (Some(integer), Some(Conversion::Number)) => {
                    Stmt::evaluate(place.assign(arbitrary(span, integer, Some("scanf"))))
                }
                _ => self.write_text(span, pointer)?,
            };
            let before = Expr::constant(span, Integer::INT, position as i128);
            let is_filled: Expr = comparison(span, Comparison::Gt, filled.clone(), before);
            block.push(Stmt::made_up(span, StmtKind::If(Box::new(is_filled), vec![write], Block::new())));
        }
        Ok(filled.after(block))
    }

    fn write_text(&mut self, span: Span, buffer: Expr) -> Outcome<Stmt> {
        target(span, buffer.clone())?;
        if let Some(Kind::Refused(construct, _)) = buffer.ty.pointee().map(|ty| &ty.kind) {
            return Err(refused(span, construct));
        }
        self.warnings.add(|| {
            Diagnostic::warning("the length of the text that this call writes is not checked")
                .with_label(span, "the whole array gets arbitrary contents")
        });
        Ok(scramble(buffer))
    }
}

/// `%n` stores how much has been read or written so far, which is not known.
fn refuse_positions(span: Span, arguments: &[Written]) -> Outcome<()> {
    for argument in arguments {
        if let Expression::StringLiteral(pieces) = &argument.node
            && conversions(&string_bytes(span, &pieces.node)?).contains(&Conversion::Position)
        {
            return Err(refused(span, "`%n`"));
        }
    }
    Ok(())
}

/// What one `%` of a `scanf` format stores.
#[derive(PartialEq, Eq)]
enum Conversion {
    Number,
    Text,
    Position,
}

fn conversions(format: &[u8]) -> Vec<Conversion> {
    let mut found: Vec<Conversion> = Vec::new();
    let mut rest = format.iter().copied();
    while rest.any(|byte| byte == b'%') {
        let mut is_stored: bool = true;
        let mut has_width: bool = false;
        let letter: Option<u8> = rest.find(|byte| {
            is_stored &= *byte != b'*';
            has_width |= byte.is_ascii_digit();
            !byte.is_ascii_digit() && !b"*hljztL".contains(byte)
        });
        match letter {
            None | Some(b'%') => {}
            _ if !is_stored => {}
            Some(b'n') => found.push(Conversion::Position),
            Some(b's' | b'[') => found.push(Conversion::Text),
            Some(b'c') if has_width => found.push(Conversion::Text),
            Some(_) => found.push(Conversion::Number),
        }
    }
    found
}

pub(super) fn scramble(pointer: Expr) -> Stmt {
    Stmt::evaluate(Expr::void(pointer.span, ExprKind::Scramble(Box::new(pointer))))
}
