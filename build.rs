//! Generates the parser. Without the `analyzer` feature there is nothing to build.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammar");
    #[cfg(feature = "analyzer")]
    lalrpop::Configuration::new().set_in_dir("grammar").process()?;
    Ok(())
}
