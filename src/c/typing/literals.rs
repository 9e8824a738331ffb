//! The values and types of integer, character and string literals.

use std::iter::Peekable;
use std::str::Chars;

use lang_c::ast::{self, IntegerBase, IntegerSize};

use crate::c::refusal::{FLOATING_POINT, Outcome, invalid, refused};
use crate::c::tree::Expr;
use crate::c::types::Integer;
use crate::program::Span;

/// `long_bits` is the width of `long`.
pub(super) fn constant(span: Span, written: &ast::Constant, long_bits: u8) -> Outcome<Expr> {
    match written {
        ast::Constant::Integer(integer) if !integer.suffix.imaginary => number(span, integer, long_bits),
        ast::Constant::Character(text) => character(span, text),
        _ => Err(refused(span, FLOATING_POINT)),
    }
}

/// A literal in an ACSL clause.
pub(super) fn mathematical(span: Span, written: &ast::Constant) -> Outcome<Expr> {
    let ast::Constant::Integer(integer) = written else { return constant(span, written, 64) };
    let value: i128 = magnitude(integer).ok_or_else(|| invalid(span, "a literal has more than 127 bits"))?;
    Ok(Expr::constant(span, Integer::Mathematical, value))
}

fn magnitude(written: &ast::Integer) -> Option<i128> {
    let radix: u32 = match written.base {
        IntegerBase::Binary => 2,
        IntegerBase::Octal => 8,
        IntegerBase::Decimal => 10,
        IntegerBase::Hexadecimal => 16,
    };
    i128::from_str_radix(&written.number, radix).ok()
}

fn number(span: Span, written: &ast::Integer, long_bits: u8) -> Outcome<Expr> {
    let value: i128 = magnitude(written).unwrap_or(i128::MAX);
    let least_bits: u8 = match written.suffix.size {
        IntegerSize::Int => 32,
        IntegerSize::Long => long_bits,
        IntegerSize::LongLong => 64,
    };
    for bits in [least_bits, 64] {
        if !written.suffix.unsigned && Integer::signed(bits).contains(value) {
            return Ok(Expr::constant(span, Integer::signed(bits), value));
        }
        let may_be_unsigned: bool =
            written.suffix.unsigned || written.base != IntegerBase::Decimal || bits == 64;
        if may_be_unsigned && Integer::unsigned(bits).contains(value) {
            return Ok(Expr::constant(span, Integer::unsigned(bits), value));
        }
    }
    Err(invalid(span, "this literal is too large for any integer type"))
}

fn character(span: Span, text: &str) -> Outcome<Expr> {
    let (prefix, inside) = unquote(text, '\'');
    let units: Vec<u32> = unescape(inside, prefix.is_empty());
    let last: i128 = units.last().map_or(0, |&unit| i128::from(unit));
    let (integer, value) = match prefix {
        "L" => (Integer::INT, last),
        "u" => (Integer::unsigned(16), last),
        "U" => (Integer::unsigned(32), last),
        _ if units.len() == 1 => (Integer::INT, Integer::CHAR.convert(last)),
        _ => (Integer::INT, i128::from(units.iter().fold(0u32, |packed, unit| packed << 8 | unit & 0xff))),
    };
    Ok(Expr::constant(span, integer, integer.convert(value)))
}

/// The bytes of adjacent string literals, without the final zero.
pub(super) fn string_bytes(span: Span, pieces: &[String]) -> Outcome<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::new();
    for piece in pieces {
        let (prefix, inside) = unquote(piece, '"');
        if !matches!(prefix, "" | "u8") {
            return Err(refused(span, "a wide string"));
        }
        bytes.extend(unescape(inside, true).into_iter().map(|unit| unit as u8));
    }
    Ok(bytes)
}

/// What is before the quotes, and what is between them.
fn unquote(text: &str, quote: char) -> (&str, &str) {
    let (prefix, rest) = text.split_once(quote).unwrap_or(("", text));
    (prefix, rest.strip_suffix(quote).unwrap_or(rest))
}

/// The code units that the text stands for: bytes of UTF-8 if `is_narrow`, and code points otherwise.
fn unescape(text: &str, is_narrow: bool) -> Vec<u32> {
    let mut units: Vec<u32> = Vec::new();
    let mut rest: Peekable<Chars<'_>> = text.chars().peekable();
    while let Some(mut letter) = rest.next() {
        if letter == '\\' {
            if rest.peek().is_some_and(|next| next.is_digit(8)) {
                units.push(digits(&mut rest, 8, 3));
                continue;
            }
            letter = match rest.next().unwrap_or('\\') {
                'x' => {
                    units.push(digits(&mut rest, 16, usize::MAX));
                    continue;
                }
                'u' => char::from_u32(digits(&mut rest, 16, 4)).unwrap_or_default(),
                'U' => char::from_u32(digits(&mut rest, 16, 8)).unwrap_or_default(),
                'a' => '\x07',
                'b' => '\x08',
                'e' | 'E' => '\x1b',
                'f' => '\x0c',
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\x0b',
                other => other,
            };
        }
        if is_narrow {
            units.extend(letter.encode_utf8(&mut [0; 4]).bytes().map(u32::from));
        } else {
            units.push(u32::from(letter));
        }
    }
    units
}

fn digits(rest: &mut Peekable<Chars<'_>>, radix: u32, most: usize) -> u32 {
    let mut value: u32 = 0;
    for _ in 0..most {
        let Some(digit) = rest.peek().and_then(|next| next.to_digit(radix)) else { break };
        value = value.wrapping_mul(radix).wrapping_add(digit);
        rest.next();
    }
    value
}
