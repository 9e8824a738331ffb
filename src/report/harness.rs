//! A C file that feeds a program the inputs of a failing run.

use std::io::{self, Write};

use super::view::View;

pub(super) fn write(_view: &View<'_>, _out: &mut dyn Write) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
