//! The preprocessor and the parser of C, as the command shows them.

use std::fs;

use crate::support::{Finished, Folder};

const MAIN: &str = "#include <assert.h>\n#include <sizes.h>\nmain() {\n    assert(TWICE(N) == 8);\n}\n";

fn folder(header: &str) -> Folder {
    let folder: Folder = Folder::with(&[("main.c", MAIN)]);
    fs::create_dir(folder.path().join("include")).unwrap();
    fs::write(folder.path().join("include/sizes.h"), header).unwrap();
    folder
}

#[test]
fn flags_reach_the_preprocessor_and_positions_are_the_users() {
    let folder: Folder = folder("#define TWICE(x) (2 * (x))\n#line 100\n");
    assert_eq!(folder.analyze("main.c -I include -D N=4").status, 0);
    let Finished { status, stdout, .. } = folder.analyze("main.c -I include -D N=5 --format summary");
    assert!(status == 1 && stdout.contains("main.c:4:5"), "{stdout}");
    let Finished { status, stderr, .. } = folder.analyze("main.c");
    assert!(status == 2 && stderr.contains("the header `sizes.h` is not found"), "{stderr}");
}

#[test]
fn a_fault_in_a_header_names_its_line_there() {
    let Finished { status, stderr, .. } = folder("\n\nint x = ;\n").analyze("main.c -I include");
    assert!(status == 2 && stderr.contains("main.c:2:1") && stderr.contains("on line 3 of include/sizes.h"));
}

#[test]
fn an_include_cycle_is_a_limit() {
    let Finished { status, stderr, .. } = folder("#include <sizes.h>\n").analyze("main.c -I include");
    assert!(status == 3 && stderr.contains("give it an include guard"), "{stderr}");
}
