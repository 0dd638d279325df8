//! The `rhomon` command.

mod args;
mod commands;
mod console;
mod table;

use std::process::ExitCode;

use clap::Parser;
use rhomon::ErrorKind;

use crate::commands::{Command, Status};

const AFTER_HELP: &str = "\
Examples:
  rhomon check engine.stl
  rhomon compare engine.stl log.csv
  rhomon eval --formula 'always[0,10] (rpm < 6500)' log.csv
  rhomon compile engine.stl -o rtl

Exit status: 0 done, 1 a finding, 2 bad input, 3 an outside tool is missing or failed.";

/// Compiles temporal-logic requirements to FPGA robustness monitors
#[derive(Debug, Parser)]
#[command(name = "rhomon", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    // Without the handler, tools still end with us, and only temporary folders stay behind.
    let _ = rhomon_sim::tool::clean_up_on_signals();
    match cli.command.run() {
        Ok(Status::Done) => ExitCode::SUCCESS,
        Ok(Status::Finding) => ExitCode::FAILURE,
        Err(error) if error.kind() == ErrorKind::ClosedOutput => ExitCode::SUCCESS,
        Err(error) => {
            console::show(error.message());
            ExitCode::from(match error.kind() {
                ErrorKind::Hardware | ErrorKind::Lost => 1,
                ErrorKind::Tool => 3,
                _ => 2,
            })
        }
    }
}
