//! The `rhomon` program.

fn main() -> std::process::ExitCode {
    rhomon::cli::main(std::env::args_os()).into()
}
