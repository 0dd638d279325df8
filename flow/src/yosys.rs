//! Running a Yosys script in a working folder.

use rhomon_sim::tool::{Job, Scratch, YOSYS};
use rhomon_sim::{Error, Result};

/// Prepares a run of `script`. It must name its files relative to the folder, so that no path of
/// the user's is ever read as a command.
pub(crate) fn job(folder: &Scratch, script: &str) -> Result<Job> {
    folder.write("script.ys", script)?;
    let mut job = YOSYS.job()?;
    job.dir(folder.path()).args(["-q", "-s", "script.ys"]);
    Ok(job)
}

/// The name of a module or port, once it is known to mean nothing else in a script.
pub(crate) fn word(name: &str) -> Result<&str> {
    if !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return Ok(name);
    }
    Err(Error::input(
        "verilog-name",
        format!("{name:?} is not a plain Verilog name"),
        "use letters, digits and `_`",
    ))
}

/// A tool wrote a file that cannot be understood.
pub(crate) fn unreadable(file: &str, cause: impl std::fmt::Display) -> Error {
    Error::tool(
        format!("cannot understand the tools' {file}: {cause}"),
        "`rhomon doctor` shows the tools' versions; Yosys 0.23 and 0.71 work with nextpnr 0.4",
    )
}

/// Reads a JSON file that a tool left in the folder.
pub(crate) fn read_json<T: serde::de::DeserializeOwned>(folder: &Scratch, file: &str) -> Result<T> {
    serde_json::from_slice(&folder.read(file)?).map_err(|cause| unreadable(file, cause))
}
