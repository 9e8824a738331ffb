//! One page that works offline. Its markup is fixed: everything about the program reaches it as JSON.

mod data;
mod focus;
mod region;
mod shape;

use std::io::{self, Write};

use super::view::View;

const BEFORE_DATA: &str = concat!(
    include_str!("page/head.html"),
    "<style>\n",
    include_str!("page/style.css"),
    "</style>\n",
    include_str!("page/body.html"),
    "<script id=\"report\" type=\"application/json\">",
);

/// The scripts share one scope, and each uses only those before it.
const AFTER_DATA: &str = concat!(
    "</script>\n<script type=\"module\">\n",
    include_str!("page/dom.js"),
    include_str!("page/report.js"),
    include_str!("page/geometry.js"),
    include_str!("page/notation.js"),
    include_str!("page/region.js"),
    include_str!("page/plot.js"),
    include_str!("page/source.js"),
    include_str!("page/details.js"),
    include_str!("page/stage.js"),
    include_str!("page/main.js"),
    "</script>\n",
);

pub(super) fn write(view: &View<'_>, out: &mut dyn Write) -> io::Result<()> {
    // Only a `<` can end a script element early, and JSON has them only inside strings.
    let json = serde_json::to_string(&data::Page::new(view))?.replace('<', "\\u003c");
    write!(out, "{BEFORE_DATA}{json}{AFTER_DATA}")
}
