//! Reading programs.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use sparse_octagons::{DecodeError, MAX_FILE_BYTES, Source};

use crate::failure::{Exit, Failure};

/// Whether `path` stands for standard input or output.
pub(crate) fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn read(path: &Path) -> Result<Source, Failure> {
    let name = path.to_string_lossy();
    let bytes = bytes(path).map_err(|error| match path.is_dir() {
        true => Failure::new(Exit::BadInput, &name, "this is a folder, not a file"),
        false => Failure::io(&name, "read", &error),
    })?;
    Source::decode(&*name, bytes).map_err(|error| {
        Failure::new(if error == DecodeError::TooLarge { Exit::Limit } else { Exit::BadInput }, name, error)
    })
}

/// One byte past the limit is enough to refuse a file, and an endless stream too.
fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (limit, mut bytes) = (MAX_FILE_BYTES as u64 + 1, Vec::new());
    if is_dash(path) {
        io::stdin().take(limit).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(limit) as usize);
        file.take(limit).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}
