//! The groups of arguments that commands share.

mod compile;
mod events;
mod outputs;
mod port;
mod simulator;
mod spec;
mod trace;
mod verdict;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};
pub(crate) use compile::CompileArgs;
pub(crate) use events::EventArgs;
pub(crate) use outputs::guard_outputs;
pub(crate) use port::PortArgs;
use rhomon::{Error, Options};
use rhomon_compiler::Diagnostic;
pub(crate) use simulator::SimulatorArgs;
pub(crate) use spec::SpecArgs;
pub(crate) use trace::{RunArgs, TraceArgs};
pub(crate) use verdict::{RowArgs, VerdictArgs};

/// The size of the largest file for `--verilog`.
const VERILOG_BYTES: u64 = 64 << 20;

/// Passes arguments on to the library.
pub(crate) trait Given {
    /// Calls a builder method with each value of a flag, which may be absent or repeated.
    fn given<T>(self, values: impl IntoIterator<Item = T>, set: impl Fn(Self, T) -> Self) -> Self
    where
        Self: Sized,
    {
        values.into_iter().fold(self, set)
    }
}

impl Given for Options {}

/// Reads one of `all` by its name, and lists the names in help and in completions.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(move |&value| name(value))).map(move |chosen| {
        *all.iter().find(|&&value| name(value) == chosen).expect("clap checked the name")
    })
}

/// Reads the file that `--verilog` names.
pub(crate) fn read_verilog(path: &Path) -> Result<String, Error> {
    let read = || {
        let mut bytes = Vec::new();
        File::open(path)?.take(VERILOG_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > VERILOG_BYTES {
            return Err(io::Error::other(format!("it is over {} MiB", VERILOG_BYTES >> 20)));
        }
        Ok(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}').to_owned())
    };
    read().map_err(|cause| rhomon_sim::Error::file("read", path, &cause).into())
}

/// A diagnostic on one line, as clap shows the fault in a value.
fn explain(Diagnostic { message, help, .. }: Diagnostic) -> String {
    format!("{message}; {help}")
}
