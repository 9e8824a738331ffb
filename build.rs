//! Generates the parser. Without the `analyzer` feature there is nothing to build.

fn main() {
    println!("cargo::rerun-if-changed=grammar");
}
