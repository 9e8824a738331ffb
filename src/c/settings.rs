//! What a C compiler would be told on its command line.

use std::path::PathBuf;

/// The sizes of `long` and of pointers. An `int` has 32 bits in both models.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum DataModel {
    /// They have 64 bits.
    #[default]
    Lp64,
    /// They have 32 bits.
    Ilp32,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Settings {
    pub(crate) data_model: DataModel,
    /// Where headers are looked for, after the folder of the file that includes them.
    pub(crate) include_folders: Vec<PathBuf>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub(crate) definitions: Vec<String>,
}
