//! From text to a checked [`Program`].

mod program;

pub(crate) use program::*;
