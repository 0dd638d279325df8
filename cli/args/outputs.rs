//! Refusing, before any work is done, an output that would harm a file or cannot be written.

use std::os::unix::fs::MetadataExt;
use std::path::{self, Path, PathBuf};

use rhomon::{Error, Result};
use rhomon_compiler::deliver::PendingFile;

/// Checks that each output can be written, and is neither an input nor another output.
/// The input `-` is standard input.
pub(crate) fn guard_outputs(inputs: &[Option<&Path>], outputs: &[Option<&Path>]) -> Result<()> {
    let stdout = Path::new("/dev/stdout");
    let outputs: Vec<&Path> = outputs.iter().flatten().copied().collect();
    for input in inputs.iter().flatten() {
        let read = identity(if input.as_os_str() == "-" { Path::new("/dev/stdin") } else { input });
        let overwrites = |output: &&&Path| read.is_some() && identity(output) == read;
        if let Some(output) = outputs.iter().chain([&stdout]).find(overwrites) {
            let (output, input) = (output.display(), input.display());
            let message = format!("writing {output} would overwrite the input {input}");
            return Err(Error::usage(message, "choose another name for the output"));
        }
    }
    for (index, output) in outputs.iter().enumerate() {
        if output.as_os_str() == "-" {
            return Err(Error::usage(
                "an output file cannot be `-`",
                "name a file, or /dev/stdout",
            ));
        }
        // Opening a named pipe would end its reader.
        if output.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            continue;
        }
        drop(PendingFile::create(output)?);
        // Replacing the file behind standard output would drop what is printed to it.
        let is_descriptor = output.starts_with("/dev") || output.starts_with("/proc");
        let replaces_stdout =
            !is_descriptor && identity(stdout).is_some_and(|file| identity(output) == Some(file));
        if replaces_stdout
            || outputs[..index].iter().any(|other| resolved(other) == resolved(output))
        {
            let message = format!("two outputs are both {}", output.display());
            return Err(Error::usage(message, "give each a name of its own"));
        }
    }
    Ok(())
}

/// What all names of one regular file share.
fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().filter(|found| found.is_file()).map(|file| (file.dev(), file.ino()))
}

/// A path without links, whether or not its file exists yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let in_folder =
        || Some(path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder)
}
