//! The built-in headers against the system's.

use std::fmt::Write;

use super::{outcome_with, preprocessed_with};
use crate::c::text::preprocessor::BUILT_IN;
use crate::c::{DataModel, Settings};
use crate::program::Source;
use crate::tools::tool;

const MODELS: [(DataModel, &str); 2] = [(DataModel::Lp64, "-m64"), (DataModel::Ilp32, "-m32")];

#[test]
fn the_headers_parse_alone_and_together() {
    let includes: Vec<String> = BUILT_IN.iter().map(|(name, _)| format!("#include <{name}>\n")).collect();
    for (data_model, _) in MODELS {
        let settings: Settings = Settings { data_model, ..Settings::default() };
        for text in includes.iter().chain([&includes.concat().repeat(2)]) {
            assert_eq!(outcome_with(&Source::new("test.c", text), &settings), "ok", "{text}");
        }
    }
}

#[test]
fn integer_constants_have_the_values_and_types_of_the_system() {
    let names = ["limits.h", "stdint.h", "errno.h", "stdlib.h", "stdio.h", "time.h", "stdbool.h", "wchar.h"];
    let includes: String = names.map(|name| format!("#include <{name}>\n")).concat();
    let lines = BUILT_IN.iter().filter(|(name, _)| names.contains(name)).flat_map(|(_, text)| text.lines());
    let constants: Vec<&str> = lines
        .filter_map(|line| line.strip_prefix("#define ")?.split(' ').next())
        .filter(|name| !name.contains('(') && *name != "bool")
        .collect();
    assert!(constants.len() > 100);
    for (data_model, flag) in MODELS {
        let settings: Settings = Settings { data_model, ..Settings::default() };
        let source: Source = Source::new("test.c", format!("{includes}@{}", constants.join("@")));
        let values: String = preprocessed_with(&source, &settings).unwrap();
        let mut checks: String = includes.clone();
        for (name, value) in constants.iter().zip(values.split('@').skip(1)) {
            let is_same_type: String = format!("_Generic({name}, typeof({value}): 1, default: 0)");
            writeln!(checks, "_Static_assert({name} == {value} && {is_same_type}, \"{name}\");").unwrap();
        }
        // A repeated `typedef` is an error unless it names the same type.
        let source: Source = Source::new("test.c", "#include <stdint.h>\n#include <bits/size.h>");
        checks += &preprocessed_with(&source, &settings).unwrap();
        if let Some(finished) = tool("gcc", &[flag, "-fsyntax-only", "-xc", "-"], &checks) {
            assert_eq!(finished.status, 0, "{}", finished.stderr);
        }
    }
}
