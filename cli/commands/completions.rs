//! `rhomon completions`

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use rhomon::Result;

use super::Status;
use crate::cli::Cli;
use crate::cli::console;

/// Prints a script that completes rhomon's commands in a shell
#[derive(Debug, Args)]
#[command(after_help = "For bash, put this in ~/.bashrc:\n  source <(rhomon completions bash)")]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<Status> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "rhomon", &mut script);
        console::print(script)?;
        Ok(Status::Done)
    }
}
