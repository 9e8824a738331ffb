//! From the bytes of a file to its text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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

pub(super) fn decode(bytes: Vec<u8>) -> Result<String, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let text = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) if encoding != UTF_8 => {
            utf16(encoding, &bytes).ok_or(DecodeError::MalformedUtf16)?
        }
        _ if bytes.contains(&0) => unmarked_utf16(&bytes).ok_or(DecodeError::Binary)?,
        _ => String::from_utf8(bytes).unwrap_or_else(|error| with_windows_1252(error.as_bytes())),
    };
    if looks_binary(&text) { Err(DecodeError::Binary) } else { Ok(text) }
}

fn utf16(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
}

/// A program has a good share of ASCII, whose high bytes are zero and so give away the byte order.
fn unmarked_utf16(bytes: &[u8]) -> Option<String> {
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if even.max(odd) * 20 < bytes.len() {
        return None;
    }
    utf16(if even > odd { UTF_16BE } else { UTF_16LE }, bytes)
}

/// Whatever is valid UTF-8 stays so, since a file that two editors have saved can hold both.
fn with_windows_1252(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// A tenth of random bytes are control codes. A stray one is better reported with its position.
fn looks_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=0x08 | 0x0E..=0x1F)).count();
    controls > 0 && text.contains('\0') || controls > 1 + text.len() / 50
}
