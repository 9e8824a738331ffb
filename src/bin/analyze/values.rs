//! Parsers for the values of flags.

use std::ops::RangeInclusive;
use std::time::Duration;

use sparse_octagons::Number;

#[derive(Clone, Default)]
pub(crate) struct Thresholds {
    pub(crate) from_loop: bool,
    pub(crate) constants: Vec<Number>,
}

pub(crate) fn thresholds(text: &str) -> Result<Thresholds, String> {
    let mut thresholds = Thresholds::default();
    if text != "none" {
        for item in text.split(',').map(str::trim) {
            match item {
                "loop" => thresholds.from_loop = true,
                _ => thresholds.constants.push(
                    item.parse()
                        .map_err(|_| "expected `none`, or a list of numbers that may include `loop`")?,
                ),
            }
        }
    }
    Ok(thresholds)
}

pub(crate) fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("expected a line such as `12` or a range such as `12-20`, counted from 1"),
    }
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a positive number of seconds, such as `10` or `0.5`")
}

/// `512`, `512M`, `512MiB` or `4G`, in MiB.
pub(crate) fn mebibytes(text: &str) -> Result<u32, &'static str> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let factor = match unit.trim().to_ascii_lowercase().as_str() {
        "" | "m" | "mb" | "mib" => Some(1),
        "g" | "gb" | "gib" => Some(1024),
        _ => None,
    };
    let size = factor.and_then(|factor| digits.parse::<u32>().ok()?.checked_mul(factor));
    size.filter(|size| *size > 0)
        .ok_or("expected a positive whole number of MiB or GiB, such as `512` or `4G`")
}

pub(crate) fn fraction(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..=1.0).contains(value)).ok_or("expected a number from 0 to 1")
}

/// Numbers between commas or blanks. A JSON array of them, quoted or not, is read as well.
pub(crate) fn numbers(text: &str) -> Result<Vec<Number>, String> {
    let items = text.split(|character: char| character.is_whitespace() || ",[]\"".contains(character));
    let parse = |(at, item): (usize, &str)| {
        item.parse().map_err(|_| format!("choice {} is not a number such as `12`, `-0.25` or `1/3`", at + 1))
    };
    items.filter(|item| !item.is_empty()).enumerate().map(parse).collect()
}
