//! Writes the examples' synthetic traces again: `cargo run --example plants`.

mod models;

fn main() -> std::io::Result<()> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("examples");
    for (name, csv) in models::traces() {
        std::fs::write(folder.join(name).with_extension("csv"), csv)?;
    }
    Ok(())
}
