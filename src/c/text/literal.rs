//! The parts of integer and character constants, for conditions of `#if` and of ACSL.

use lang_c::ast::{Integer, IntegerBase, IntegerSize, IntegerSuffix};

pub(super) fn integer(text: &str) -> Option<Integer> {
    let number: &str = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix: String = text[number.len()..].to_ascii_lowercase();
    let size: IntegerSize = match suffix.as_str() {
        "" | "u" => IntegerSize::Int,
        "l" | "ul" | "lu" => IntegerSize::Long,
        "ll" | "ull" | "llu" => IntegerSize::LongLong,
        _ => return None,
    };
    let (base, digits): (IntegerBase, &str) = match number.as_bytes() {
        [b'0', b'x' | b'X', ..] => (IntegerBase::Hexadecimal, &number[2..]),
        [b'0', b'b' | b'B', ..] => (IntegerBase::Binary, &number[2..]),
        [b'0', _, ..] => (IntegerBase::Octal, &number[1..]),
        _ => (IntegerBase::Decimal, number),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix(&base))) {
        return None;
    }
    let suffix: IntegerSuffix = IntegerSuffix { size, unsigned: suffix.contains('u'), imaginary: false };
    Some(Integer { base, number: digits.into(), suffix })
}

pub(super) fn radix(base: &IntegerBase) -> u32 {
    match base {
        IntegerBase::Binary => 2,
        IntegerBase::Octal => 8,
        IntegerBase::Decimal => 10,
        IntegerBase::Hexadecimal => 16,
    }
}

/// The value that GCC gives a character constant. A plain `char` is signed.
pub(super) fn character(text: &str) -> Option<i64> {
    let (prefix, quoted) = text.split_once('\'')?;
    let mut rest: &str = quoted.strip_suffix('\'')?;
    let mut units: Vec<u32> = Vec::new();
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first == '\\' {
            units.push(escape(&mut rest)?);
        } else if prefix.is_empty() {
            units.extend(first.to_string().bytes().map(u32::from));
        } else {
            units.push(u32::from(first));
        }
    }
    let last: u32 = *units.last()?;
    Some(match prefix {
        "" if units.len() == 1 => i64::from(last as i8),
        "" => i64::from(units.iter().fold(0, |value: u32, unit| value << 8 | unit & 0xFF) as i32),
        "L" => i64::from(last as i32),
        _ => i64::from(last),
    })
}

/// Reads what follows a backslash.
fn escape(rest: &mut &str) -> Option<u32> {
    let first: char = rest.chars().next()?;
    if first.is_digit(8) {
        return digits(rest, 8, 3);
    }
    *rest = &rest[first.len_utf8()..];
    match first {
        'x' => digits(rest, 16, usize::MAX),
        'u' => digits(rest, 16, 4),
        'U' => digits(rest, 16, 8),
        'a' => Some(7),
        'b' => Some(8),
        't' => Some(9),
        'n' => Some(10),
        'v' => Some(11),
        'f' => Some(12),
        'r' => Some(13),
        'e' => Some(27),
        other => Some(u32::from(other)),
    }
}

fn digits(rest: &mut &str, radix: u32, most: usize) -> Option<u32> {
    let length: usize = rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    let value: Option<u32> = u32::from_str_radix(&rest[..length], radix).ok();
    *rest = &rest[length..];
    value
}
