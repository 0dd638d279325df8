//! The `rhomon` command. It is built into the library, so that the Python package can hold it too,
//! and read its keywords with the same code. All of this may change.

pub(crate) mod args;
mod call;
mod caller;
pub(crate) mod commands;
pub(crate) mod console;
pub(crate) mod table;

use std::ffi::OsString;

pub use call::{Call, Flag, Method, Outcome};
pub(crate) use caller::Caller;
use clap::Parser;
use rhomon::ErrorKind;

use crate::cli::commands::{Command, Status};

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

/// Runs a command line, and gives its exit status. The process must end after this, since it takes
/// over the signals that end a process.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    // Without the handler, tools still end with us, and only temporary folders stay behind.
    let _ = rhomon_sim::tool::clean_up_on_signals();
    match cli.command.run() {
        Ok(Status::Done) => 0,
        Ok(Status::Finding) => 1,
        Err(error) if error.kind() == ErrorKind::ClosedOutput => 0,
        Err(error) => {
            console::show(error.message());
            match error.kind() {
                ErrorKind::Hardware | ErrorKind::Lost => 1,
                ErrorKind::Tool => 3,
                _ => 2,
            }
        }
    }
}
