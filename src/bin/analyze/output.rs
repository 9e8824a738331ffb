//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::console;
use crate::destination::{Destination, duplicate, folder_of};
use crate::failure::{Exit, Failure};
use crate::input::is_dash;

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) struct Output {
    name: String,
    writer: BufWriter<Box<dyn Write>>,
    is_terminal: bool,
    /// A file without a name, which vanishes however the process ends, and the path it is meant for.
    draft: Option<(File, PathBuf)>,
}

impl Output {
    pub(crate) fn stdout() -> Self {
        Self::new("standard output".to_owned(), io::stdout())
    }

    fn new(name: String, stream: impl Write + IsTerminal + 'static) -> Self {
        let is_terminal = stream.is_terminal();
        Self {
            name,
            writer: BufWriter::with_capacity(BUFFER_BYTES, Box::new(stream)),
            is_terminal,
            draft: None,
        }
    }

    /// Fails now, rather than after a long analysis, if `path` cannot be written or is one of `inputs`.
    pub(crate) fn open(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| !is_dash(path)) else { return Ok(Self::stdout()) };
        // Only regular files are opened to be compared: opening a pipe could block, or lose data.
        let handle = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
        if let Some(target) = handle(path) {
            let mut inputs = inputs
                .iter()
                .filter_map(|input| if is_dash(input) { Handle::stdin().ok() } else { handle(input) });
            if inputs.any(|input| input == target) {
                return Err(Failure::new(
                    Exit::BadInput,
                    path.display(),
                    "the output would overwrite an input",
                ));
            }
            if Handle::stdout().is_ok_and(|stdout| stdout == target) {
                return Ok(Self::stdout());
            }
            if Handle::stderr().is_ok_and(|stderr| stderr == target) {
                return Ok(Self::new("standard error".to_owned(), io::stderr()));
            }
        }
        Self::create(path).map_err(|error| Failure::io(path.display(), "write", &error))
    }

    fn create(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let target: PathBuf = match Destination::of(path)? {
            Destination::Descriptor(number) => return Ok(Self::new(name, duplicate(number)?)),
            Destination::Path(target) => target,
        };
        if target.exists() {
            let existing: File = File::options().write(true).open(&target)?;
            if !target.is_file() {
                // A device or a pipe must not be replaced.
                return Ok(Self::new(name, existing));
            }
        }
        let draft = tempfile::tempfile_in(folder_of(&target))?;
        let output = Self::new(name, draft.try_clone()?);
        Ok(Self { draft: Some((draft, target)), ..output })
    }

    pub(crate) fn has_color(&self) -> bool {
        console::has_color(self.is_terminal)
    }

    pub(crate) fn writer(&mut self) -> &mut impl Write {
        &mut self.writer
    }

    /// What a write came to: whether anyone still reads the output, or why it failed.
    pub(crate) fn judge(&self, written: io::Result<()>) -> Result<bool, Failure> {
        match written {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            Err(error) => Err(Failure::io(&self.name, "write", &error)),
        }
    }

    /// Writes all of the output at once.
    pub(crate) fn put(mut self, bytes: &[u8]) -> Result<(), Failure> {
        let written = self.writer.write_all(bytes);
        self.judge(written)?;
        self.commit()
    }

    /// Makes the file appear. Without this call, an earlier file of that name stays as it was.
    pub(crate) fn commit(mut self) -> Result<(), Failure> {
        let written = self.writer.flush().and_then(|()| match &mut self.draft {
            Some((draft, target)) => replace(target, draft),
            None => Ok(()),
        });
        self.judge(written).map(drop)
    }
}

fn replace(target: &Path, draft: &mut File) -> io::Result<()> {
    // Created like any other file, so that its permissions follow the umask.
    let mut copy = tempfile::Builder::new().make_in(folder_of(target), |path| File::create_new(path))?;
    if let Ok(earlier) = fs::metadata(target) {
        copy.as_file().set_permissions(earlier.permissions())?;
    }
    draft.rewind()?;
    io::copy(draft, copy.as_file_mut())?;
    copy.as_file().sync_all()?;
    copy.persist(target)?;
    Ok(())
}
