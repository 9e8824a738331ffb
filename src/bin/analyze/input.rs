//! Reading programs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sparse_octagons::{DecodeError, EncodingError, MAX_FILE_BYTES, Source};

use crate::console;
use crate::failure::{Exit, Failure};

/// Whether `path` stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Without an `encoding` it is detected.
pub(crate) fn read(path: &Path, encoding: Option<&str>) -> Result<Source, Failure> {
    let name = path.to_string_lossy();
    let bytes: Vec<u8> = match bytes(path) {
        Ok(bytes) => bytes,
        Err(_) if path.is_dir() => {
            return Err(Failure::new(Exit::BadInput, &name, "this is a folder, not a file"));
        }
        Err(error) => return Err(Failure::io(&name, "read", &error)),
    };
    let decoded: Result<Source, EncodingError> = match encoding {
        Some(label) => Source::decode_as(&*name, bytes, label),
        None => Source::decode(&*name, bytes).map_err(EncodingError::from),
    };
    decoded.map_err(|error| {
        let is_limit: bool = error == EncodingError::Undecodable(DecodeError::TooLarge);
        Failure::new(if is_limit { Exit::Limit } else { Exit::BadInput }, name, error)
    })
}

/// Says which encoding was taken for `source`, if that was an unsure guess.
pub(crate) fn tell_guess(source: &Source) {
    if let Some(encoding) = source.guessed_encoding() {
        let name = source.name().escape_debug();
        console::say(format!(
            "note: {name} is not UTF-8 and was read as {encoding}; `--encoding` names another\n"
        ));
    }
}

/// One byte past the limit is enough to refuse a file, and an endless stream too.
fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let limit = MAX_FILE_BYTES as u64 + 1;
    let mut bytes = Vec::new();
    if is_dash(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
