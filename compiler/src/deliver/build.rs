//! Compiling from a Cargo build script.

use std::path::{Path, PathBuf};
use std::{env, fmt};

use super::{Clock, files, files_with_vhdl};
use crate::spec::{self, Declarations, Dialect, ParseConfig, ParseOptions};
use crate::{Config, Design, Diagnostic, Options};

/// Compiles a specification from a `build.rs`, into the files that `rhomon compile` writes.
///
/// Cargo is told to run the script again when the specification changes, and shows its warnings.
///
/// ```no_run
/// use rhomon_compiler::deliver::{Build, BuildError};
/// use rhomon_compiler::{Interface, Options};
///
/// fn main() -> Result<(), BuildError> {
///     let options = Options { interface: Interface::Axi, ..Options::default() };
///     let design = Build::new("engine.stl").options(options).run()?;
///     println!("cargo:rustc-env=MONITOR={}", design.manifest.module);
///     Ok(())
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing is compiled until `run`"]
pub struct Build {
    spec: PathBuf,
    parse_options: ParseOptions,
    dialect: Option<Dialect>,
    monitors: Vec<String>,
    declare: Option<PathBuf>,
    config: Config,
    clock: Option<Clock>,
    vhdl: bool,
    out_dir: Option<PathBuf>,
}

/// Why a [`Build`] failed. `Debug` prints the message too, as that is what Cargo shows of a
/// script's error.
#[derive(thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl Build {
    /// A build of this file, with the defaults of `rhomon compile`, into Cargo's `OUT_DIR`.
    pub fn new(spec: impl Into<PathBuf>) -> Self {
        Self {
            spec: spec.into(),
            parse_options: ParseOptions::default(),
            dialect: None,
            monitors: Vec::new(),
            declare: None,
            config: Config::default(),
            clock: None,
            vhdl: false,
            out_dir: env::var_os("OUT_DIR").map(PathBuf::from),
        }
    }

    /// Sets the period, or the parameters' values.
    pub fn parse_options(self, parse_options: ParseOptions) -> Self {
        Self { parse_options, ..self }
    }

    /// Reads the file in this dialect, whatever its name and its text suggest.
    pub fn dialect(self, dialect: Dialect) -> Self {
        Self { dialect: Some(dialect), ..self }
    }

    /// Makes this formula a monitor, in place of the file's own. It may be repeated.
    pub fn monitor(mut self, name: impl Into<String>) -> Self {
        self.monitors.push(name.into());
        self
    }

    /// Adds the declarations and the period in this file, which Cargo watches too.
    pub fn declare(self, path: impl Into<PathBuf>) -> Self {
        Self { declare: Some(path.into()), ..self }
    }

    /// Sets the mode, the interface and the other choices that shape the hardware.
    pub fn options(self, options: Options) -> Self {
        self.config(options.into())
    }

    /// As [`Self::options`], with the further choices of a [`Config`].
    pub fn config(self, config: Config) -> Self {
        Self { config, ..self }
    }

    /// Adds an SDC file for this clock.
    pub fn clock(self, clock: Clock) -> Self {
        Self { clock: Some(clock), ..self }
    }

    /// Whether to add a VHDL package, with the component and the formats of its numbers.
    pub fn vhdl(self, vhdl: bool) -> Self {
        Self { vhdl, ..self }
    }

    /// Writes to this directory instead.
    pub fn out_dir(self, directory: impl Into<PathBuf>) -> Self {
        Self { out_dir: Some(directory.into()), ..self }
    }

    /// Compiles, and writes the files.
    pub fn run(self) -> Result<Design, BuildError> {
        self.run_telling(|line| println!("{line}"))
    }

    fn run_telling(self, mut tell: impl FnMut(String)) -> Result<Design, BuildError> {
        let name = watched(&self.spec)?;
        let Some(directory) = self.out_dir else {
            return Err(BuildError(
                "OUT_DIR is not set: outside a build script, call `out_dir`".into(),
            ));
        };
        tell(format!("cargo:rerun-if-changed={name}"));
        if let Some(path) = &self.declare {
            tell(format!("cargo:rerun-if-changed={}", watched(path)?));
        }

        let unread = |error: Diagnostic| BuildError(error.render(name, "", false));
        let text = spec::read(&self.spec).map_err(unread)?;
        let declarations =
            self.declare.as_deref().map(Declarations::read).transpose().map_err(unread)?;
        let render = |diagnostic: Diagnostic| match &declarations {
            Some(declarations) => declarations.render(&diagnostic, name, &text, false),
            None => diagnostic.render(name, &text, false),
        };
        let parser = ParseConfig::from(self.parse_options)
            .dialect(self.dialect)
            .monitors(self.monitors)
            .declarations(declarations.clone())
            .for_file(&self.spec);
        let (spec, notices) = parser.parse(&text).map_err(render).map_err(BuildError)?;
        let design = self.config.compile(&spec).map_err(render).map_err(BuildError)?;
        let slow = self.clock.and_then(|clock| clock.too_slow_for(&design.manifest));
        let shared = design.program.as_ref().and_then(crate::Program::notice);
        let warnings = spec.warnings(&design.plan).into_iter().chain(slow).chain(shared);
        for notice in notices.into_iter().chain(warnings) {
            render(notice).lines().for_each(|line| tell(format!("cargo:warning={line}")));
        }
        let files = match self.vhdl {
            true => {
                files_with_vhdl(&spec, &design, self.clock).map_err(render).map_err(BuildError)?
            }
            false => files(&design, self.clock),
        };
        files.write(&directory).map_err(|error| BuildError(error.to_string()))?;
        Ok(design)
    }
}

/// A file's name for Cargo, which would read the rest of one with a line break as another instruction.
fn watched(path: &Path) -> Result<&str, BuildError> {
    let name = path.to_str().filter(|name| !name.contains(['\n', '\r']));
    name.ok_or_else(|| BuildError(format!("Cargo cannot watch the file {path:?}: rename it")))
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn build(text: &str) -> (tempfile::TempDir, Vec<String>, Result<Design, BuildError>) {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("pump.stl"), text).unwrap();
        let build = Build::new(dir.path().join("pump.stl")).out_dir(dir.path().join("out"));
        let mut told = Vec::new();
        let outcome = build.clock("50MHz".parse().unwrap()).run_telling(|line| told.push(line));
        assert_eq!(told[0], format!("cargo:rerun-if-changed={}/pump.stl", dir.path().display()));
        (dir, told, outcome)
    }

    #[test]
    fn a_build_writes_the_files_and_passes_warnings_on() {
        let (dir, told, design) = build("input int x in [0, 9]\ninput bool spare\nonce[0,3] x > 2");
        let read = |name| fs::read_to_string(dir.path().join("out").join(name)).unwrap();
        assert_eq!(read("pump.v"), design.unwrap().verilog);
        assert!(read("pump.sdc").contains("-period 20.000"));
        assert!(told[1..].iter().all(|line| line.starts_with("cargo:warning=")));
        assert!(told[1..].iter().any(|line| line.contains("spare")));
    }

    #[test]
    fn another_tools_file_is_built_with_its_declarations() {
        let dir = tempfile::tempdir().unwrap();
        let (spec, ports) = (dir.path().join("pump.c2po"), dir.path().join("ports.stl"));
        fs::write(&spec, "INPUT x: int; PTSPEC low: x < 2; high: O[0,3] x > 7;").unwrap();
        fs::write(&ports, "input int x in [0, 9]").unwrap();
        let build =
            Build::new(spec).declare(&ports).monitor("high").out_dir(dir.path().join("out"));
        let mut told = Vec::new();
        let manifest = build.run_telling(|line| told.push(line)).unwrap().manifest;
        assert_eq!(told[1..], [format!("cargo:rerun-if-changed={}", ports.display())]);
        assert_eq!((manifest.monitors.len(), manifest.monitors[0].history), (1, 3));
        assert_eq!(manifest.inputs[0].width, 4);
    }

    #[test]
    fn a_mistake_is_shown_in_its_place_and_is_still_watched() {
        let (dir, _, outcome) = build("input int x in [0, 9]\nonce[3,1] x > 2");
        let shown = format!("{:?}", outcome.unwrap_err());
        assert!(shown.contains("pump.stl:2:") && shown.contains("once[3,1] x > 2"), "{shown}");
        assert!(!dir.path().join("out").exists());
    }
}
