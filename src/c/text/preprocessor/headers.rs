//! The headers that are built in. They declare types and functions; what a call means is not their matter.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use crate::c::DataModel;

macro_rules! headers {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../headers/", $name)))),*] };
}

/// Each with its name.
pub(in crate::c::text) const BUILT_IN: &[(&str, &str)] = headers! {
    "alloca.h" "assert.h" "bits/size.h" "complex.h" "ctype.h" "errno.h" "fenv.h" "float.h" "inttypes.h"
    "iso646.h" "limits.h" "locale.h" "math.h" "setjmp.h" "signal.h" "stdalign.h" "stdarg.h" "stdatomic.h"
    "stdbool.h" "stddef.h" "stdint.h" "stdio.h" "stdlib.h" "stdnoreturn.h" "string.h" "sys/cdefs.h"
    "tgmath.h" "threads.h" "time.h" "uchar.h" "wchar.h" "wctype.h"
};

pub(super) fn built_in(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, text)| text)
}

/// The directives that come before every file.
pub(super) fn predefined(data_model: DataModel) -> String {
    let model: &str = match data_model {
        DataModel::Lp64 => "__LP64__",
        DataModel::Ilp32 => "__ILP32__",
    };
    format!("#define {model} 1\n{}", include_str!("../headers/predefined.h"))
}

/// Whether the code of some header has the name.
pub(in crate::c::text) fn is_declared_in_headers(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let lines =
            BUILT_IN.iter().flat_map(|(_, text)| text.lines()).filter(|line| !line.starts_with(['#', '/']));
        lines.flat_map(|line| line.split(|letter: char| !letter.is_alphanumeric() && letter != '_')).collect()
    });
    NAMES.contains(name)
}
