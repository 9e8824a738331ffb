//! The headers that are built in. They declare types and functions; what a call means is not their matter.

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
