//! From the bytes of a file to its text.

mod code_page;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::limits::MAX_FILE_BYTES;

/// Why some bytes are not the text of a program.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// They are not text at all.
    #[error("this is a binary file, not the text of a program")]
    Binary,
    /// They start with a UTF-16 byte-order mark, but are cut short or damaged.
    #[error("the file is marked as UTF-16 but is not valid UTF-16")]
    MalformedUtf16,
    /// There are more than [`MAX_FILE_BYTES`] of them. This is a limit, not a fault in the file.
    #[error("the file is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
}

/// Why some bytes are not the text of a program in the encoding that was named.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EncodingError {
    /// They would be refused in any encoding.
    #[error(transparent)]
    Undecodable(#[from] DecodeError),
    /// No encoding has the name that was given.
    #[error(
        "`{0}` is not an encoding; some are utf-8, windows-1251, koi8-r, gbk, big5, euc-kr and shift_jis"
    )]
    Unknown(String),
    /// They are not valid in the encoding that was given.
    #[error("line {line} is not valid {encoding}")]
    Malformed {
        /// The encoding's usual name.
        encoding: &'static str,
        /// Counted from 1.
        line: usize,
    },
}

/// The text, and the name of the encoding if it is an unsure guess.
pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Option<&'static str>), DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let marked: Option<&'static Encoding> = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (text, guessed) = match marked {
        Some(encoding) if encoding != UTF_8 => {
            (utf16(encoding, &bytes).ok_or(DecodeError::MalformedUtf16)?, None)
        }
        _ if bytes.contains(&0) => (unmarked_utf16(&bytes).ok_or(DecodeError::Binary)?, None),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) if marked.is_some() => (code_page::as_western(error.as_bytes()), None),
            Err(error) => code_page::decode(error.as_bytes()),
        },
    };
    Ok((unless_binary(text)?, guessed.map(Encoding::name)))
}

/// A byte-order mark overrules `label`, so that one label can serve a mix of old and new files.
pub(super) fn decode_as(bytes: Vec<u8>, label: &str) -> Result<String, EncodingError> {
    let encoding: &'static Encoding = Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| EncodingError::Unknown(label.to_owned()))?;
    if bytes.len() > MAX_FILE_BYTES || Encoding::for_bom(&bytes).is_some() {
        return Ok(decode(bytes)?.0);
    }
    let (text, has_errors) = encoding.decode_without_bom_handling(&bytes);
    if has_errors {
        let line: usize =
            text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default().split('\n').count();
        return Err(EncodingError::Malformed { encoding: encoding.name(), line });
    }
    Ok(unless_binary(text.into_owned())?)
}

fn utf16(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

/// A program has a good share of ASCII, whose high bytes are zero and so give away the byte order.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let even = zeros(0);
    let odd = zeros(1);
    if even.max(odd) * 20 < bytes.len() {
        return None;
    }
    utf16(if even > odd { UTF_16BE } else { UTF_16LE }, bytes)
}

/// A tenth of random bytes are control codes. A stray one is better reported with its position.
fn unless_binary(text: String) -> Result<String, DecodeError> {
    let controls: usize = text.bytes().filter(|byte| matches!(byte, 0..=0x08 | 0x0E..=0x1F)).count();
    if text.contains('\0') || controls > 1 + text.len() / 50 { Err(DecodeError::Binary) } else { Ok(text) }
}
