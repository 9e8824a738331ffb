//! What the path of `--output` leads to, through any symbolic links.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;
/// The folders whose entries are the process's own descriptors.
const DESCRIPTOR_FOLDERS: [&str; 3] = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"];

pub(crate) enum Destination {
    /// A descriptor that the process was started with. The file behind it is not ours to replace.
    Descriptor(i32),
    /// A path that is no link, and need not exist.
    Path(PathBuf),
}

impl Destination {
    pub(crate) fn of(path: &Path) -> io::Result<Self> {
        let mut path: PathBuf = std::path::absolute(path)?;
        for _ in 0..MAX_LINKS {
            if let Some(number) = descriptor_number(&path) {
                return Ok(Self::Descriptor(number));
            }
            if !path.is_symlink() {
                return Ok(Self::Path(path));
            }
            path = folder_of(&path).join(fs::read_link(&path)?);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn descriptor_number(path: &Path) -> Option<i32> {
    let number: i32 = path.file_name()?.to_str()?.parse().ok()?;
    let folder: PathBuf = fs::canonicalize(folder_of(path)).ok()?;
    DESCRIPTOR_FOLDERS
        .iter()
        .any(|own| fs::canonicalize(own).is_ok_and(|own| own == folder))
        .then_some(number)
}

/// A second handle on an open descriptor. Unlike opening its path, this shares its position and its mode.
#[cfg(unix)]
pub(crate) fn duplicate(descriptor: i32) -> io::Result<File> {
    let copy = filedescriptor::FileDescriptor::dup(&descriptor).and_then(|copy| copy.as_file());
    let mut file: File = copy.map_err(|_| io::Error::other("no such descriptor is open"))?;
    // An empty write fails at once on a descriptor that is open for reading only.
    io::Write::write(&mut file, &[]).map(|_| file)
}

#[cfg(not(unix))]
pub(crate) fn duplicate(_descriptor: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}
