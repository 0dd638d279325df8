//! `rhomon check`

mod text;

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Manifest, Message, Result};
use rhomon_compiler::Row;
use rhomon_compiler::deliver::write_file;
use serde::Serialize;

use super::Status;
use crate::args::{CompileArgs, SpecArgs, guard_outputs};
use crate::console;

/// Explains a monitor: rows, horizon, history, formats, error bound, latency and memory
#[derive(Debug, Args)]
pub(crate) struct Check {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    /// Prints JSON: the manifest, with the rows and the warnings
    #[arg(long)]
    json: bool,

    /// Draws the pipeline as SVG
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    diagram: Option<PathBuf>,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    manifest: &'a Manifest,
    rows: &'a [Row],
    warnings: Vec<Warning<'a>>,
}

#[derive(Serialize)]
struct Warning<'a> {
    severity: &'static str,
    code: &'static str,
    message: &'a str,
    help: &'a str,
}

impl<'a> From<&'a Message> for Warning<'a> {
    fn from(notice: &'a Message) -> Self {
        let (severity, code) = (notice.severity().name(), notice.code());
        Self { severity, code, message: notice.text(), help: notice.help() }
    }
}

impl Check {
    pub(super) fn run(self) -> Result<Status> {
        guard_outputs(&[self.spec.path()], &[self.diagram.as_deref()])?;
        let design = self.spec.load(self.compile.options())?.compile()?;
        if let Some(path) = &self.diagram {
            write_file(path, design.diagram())?;
        }
        if self.json {
            console::print_json(&Json {
                manifest: design.manifest(),
                rows: &design.compiled().rows,
                warnings: design.notices().iter().map(Warning::from).collect(),
            })?;
        } else {
            console::print(text::explain(design.spec().checked(), design.compiled()))?;
        }
        Ok(Status::Done)
    }
}
