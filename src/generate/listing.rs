//! Program text under construction.

use std::fmt::{self, Write};

/// Indents by the braces that begin and end its lines.
#[derive(Debug, Default)]
pub(super) struct Listing {
    text: String,
    level: usize,
}

impl Listing {
    /// Adds one line or several.
    pub(super) fn add(&mut self, lines: &str) {
        for line in lines.lines().map(str::trim) {
            self.level -= usize::from(line.starts_with('}'));
            let _: fmt::Result = writeln!(self.text, "{:indent$}{line}", "", indent = 4 * self.level);
            self.level += usize::from(line.ends_with('{'));
        }
    }

    pub(super) fn into_text(self) -> String {
        self.text
    }
}

/// Adds formatted lines to a listing.
macro_rules! emit {
    ($listing:expr, $($format:tt)*) => {{
        let lines = format!($($format)*);
        $listing.add(&lines);
    }};
}
pub(super) use emit;
