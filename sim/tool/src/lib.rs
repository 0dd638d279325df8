//! Finding and running outside tools, so that none outlives the run that started it.
//!
//! ```no_run
//! use rhomon_tool::{Scratch, YOSYS};
//!
//! let scratch = Scratch::new()?;
//! scratch.write("top.v", "module top; endmodule")?;
//! let log = YOSYS.job()?.dir(scratch.path()).args(["-p", "read_verilog top.v"]).run()?;
//! # Ok::<(), rhomon_tool::Error>(())
//! ```

mod cancel;
mod catalog;
mod cleanup;
mod error;
mod job;

use std::env;
use std::os::unix::fs::PermissionsExt;
use std::path::{self, Path, PathBuf};
use std::time::Duration;

pub use cancel::{Cancel, check_cancelled};
pub use catalog::*;
pub use cleanup::{Scratch, clean_up_on_signals};
pub use error::{Error, Result};
pub use job::{Ending, Job, Outcome, Process};

/// An outside program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tool {
    /// Its name in messages.
    pub name: &'static str,
    /// The file names that it goes by, best first.
    pub programs: &'static [&'static str],
    /// The environment variable that names the program to use instead.
    pub variable: &'static str,
    /// The option that makes it print its version, if it has one.
    pub version_flag: Option<&'static str>,
    /// The commands that need it.
    pub needed_for: &'static str,
    /// How to install it.
    pub install: &'static str,
}

impl Tool {
    /// The program's absolute path. Unless its variable is set, it is looked for on `PATH` and
    /// then in the Python environment that `scripts/setup` makes.
    pub fn find(&self) -> Result<PathBuf> {
        let Self { name, variable, .. } = self;
        if let Some(chosen) = path_from(variable) {
            return locate(&chosen).ok_or_else(|| {
                Error::tool(
                    format!("{variable} names {}, which is not a program", chosen.display()),
                    format!("set it to the path of {name}, or unset it"),
                )
            });
        }
        self.programs.iter().find_map(|program| locate(Path::new(program))).ok_or_else(|| {
            Error::tool(
                format!("{name} is not installed: there is no `{}` on PATH", self.programs[0]),
                format!("install it with {}, or set {variable} to its path", self.install),
            )
        })
    }

    /// Prepares a run of the program.
    pub fn job(&self) -> Result<Job> {
        Ok(Job::new(self.name, &self.find()?))
    }

    /// The line in which the program gives its version, if it has one.
    pub fn version(&self) -> Result<Option<String>> {
        let mut job = self.job()?;
        let Some(flag) = self.version_flag else { return Ok(None) };
        // A WebAssembly build compiles itself on its first run.
        let log = job.arg(flag).timeout(Duration::from_secs(600)).run()?;
        let line = log.lines().find(|line| line.contains(|c: char| c.is_ascii_digit()));
        Ok(line.map(|line| line.trim().to_owned()))
    }
}

/// The path in an environment variable, unless that is unset or empty.
#[doc(hidden)]
pub fn path_from(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// Our folder under an XDG base directory, which is `in_home` by default.
#[doc(hidden)]
pub fn xdg_folder(variable: &str, in_home: &str) -> Option<PathBuf> {
    let chosen = path_from(variable).filter(|base| base.is_absolute());
    Some(chosen.or_else(|| Some(path_from("HOME")?.join(in_home)))?.join("rhomon"))
}

fn locate(program: &Path) -> Option<PathBuf> {
    let runnable = |path: &PathBuf| {
        path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    let found = if program.components().count() > 1 {
        Some(program.to_owned()).filter(runnable)
    } else {
        let search_path = env::var_os("PATH").unwrap_or_default();
        let venv = xdg_folder("XDG_DATA_HOME", ".local/share").map(|data| data.join("venv/bin"));
        env::split_paths(&search_path).chain(venv).map(|dir| dir.join(program)).find(runnable)
    };
    path::absolute(found?).ok()
}
