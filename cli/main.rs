//! The `rhomon` command.

fn main() {}
