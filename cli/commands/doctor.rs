//! `rhomon doctor`

use clap::Args;
use rhomon_sim::harness::cache;
use rhomon_sim::tool::{self, CXX, Tool, VERILATOR};
use rhomon_sim::{Error, Result};

use super::Status;
use crate::cli::console;
use crate::cli::table::table;

/// Lists the outside tools, and how to install those that are missing
///
/// The exit status is 3 if `sim` and `compare` cannot run.
#[derive(Debug, Args)]
pub(crate) struct Doctor {}

impl Doctor {
    pub(super) fn run(self) -> rhomon::Result<Status> {
        let mut lines = Vec::new();
        let mut fatal = None;
        for tool in tool::ALL {
            let _spinner = console::spinner(format!("trying {}", tool.name));
            let name = tool.programs[0].to_owned();
            match describe(tool) {
                Ok(found) => lines.push(["ok".to_owned(), name, found]),
                Err(error) => {
                    let state = if tool.find().is_ok() { "broken" } else { "missing" };
                    lines.push([state.to_owned(), name, format!("needed for {}", tool.needed_for)]);
                    lines.extend(
                        advice(&error).lines().map(|line| ["", "", line].map(str::to_owned)),
                    );
                    fatal = fatal.or([VERILATOR, CXX].contains(tool).then_some(error));
                }
            }
        }
        let cache = match cache::folder() {
            Some(folder) => folder.display().to_string(),
            None => {
                "none, so every build is slow: set RHOMON_CACHE_DIR to a writable folder".to_owned()
            }
        };
        console::print(format!("{}\nbuild cache: {cache}\n", table("", lines)))?;
        fatal.map_or(Ok(Status::Done), |error| Err(error.into()))
    }
}

fn describe(tool: &Tool) -> Result<String> {
    let version = tool.version()?.map(|version| format!(": {version}"));
    Ok(format!("{}{}", tool.find()?.display(), version.unwrap_or_default()))
}

fn advice(error: &Error) -> String {
    match error {
        Error::Tool { message, help } => format!("{message}\n{help}"),
        other => other.to_string(),
    }
}
