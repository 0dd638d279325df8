//! Running the `rhomon` command, and compiling in this process.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Design, Options};
use rhomon_sim::tool::VERILATOR;
use tempfile::TempDir;

/// Parses and compiles a specification that must be right.
pub(crate) fn compile(text: &str, options: &Options) -> (Spec, Design) {
    let compiled = ParseConfig::new().parse(text).and_then(|(spec, _)| {
        rhomon_compiler::compile(&spec, options).map(|design| (spec, design))
    });
    compiled.unwrap_or_else(|error| panic!("{}\n{text}", error.render("test", text, false)))
}

/// Lints all designs at once, which also shows that their modules' names do not clash.
pub(crate) fn lint<'a>(designs: impl Iterator<Item = &'a Design>) {
    let folder = tempfile::tempdir().unwrap();
    let mut verilator = Command::new(VERILATOR.find().unwrap());
    verilator.args(["--lint-only", "-Wall", "-Wno-MULTITOP"]).current_dir(folder.path());
    for design in designs {
        fs::write(folder.path().join(&design.manifest.files[0]), &design.verilog).unwrap();
        verilator.arg(&design.manifest.files[0]);
    }
    let output = verilator.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

/// The Verilog with each minimum and maximum exchanged.
pub(crate) fn flip_comparators(verilog: &str) -> String {
    let comparison = "{1'b0, a ^ SIGN} + {1'b0, ~b ^ SIGN}";
    assert!(verilog.contains(comparison));
    verilog.replace(comparison, "{1'b0, b ^ SIGN} + {1'b0, ~a ^ SIGN}")
}

/// A temporary folder in which `rhomon` runs.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command, for a test that sets its environment or its pipes.
    pub(crate) fn command(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rhomon"));
        command.current_dir(self.0.path()).args(args);
        command
    }

    pub(crate) fn run(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Finished {
        Finished::from(&mut self.command(args))
    }
}

/// A command that has ended.
#[derive(Debug)]
pub(crate) struct Finished {
    command: String,
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<&mut Command> for Finished {
    fn from(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            command: format!("{command:?}"),
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Finished {
    /// Asserts the exit status.
    #[track_caller]
    pub(crate) fn exits(self, status: i32) -> Self {
        let Self { command, stdout, stderr, .. } = &self;
        assert_eq!(self.status, Some(status), "{command}\n{stdout:.4000}\n{stderr}");
        self
    }

    /// Asserts that standard output has this in it.
    #[track_caller]
    pub(crate) fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "{}: no {text:?} in\n{}", self.command, self.stdout);
        self
    }

    /// Asserts that standard error has this in it.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "{}: no {text:?} in\n{}", self.command, self.stderr);
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|cause| panic!("{cause}\n{}", self.stdout))
    }
}
