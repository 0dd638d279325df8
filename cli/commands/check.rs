//! `rhomon check`

mod text;

use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon_compiler::deliver::write_file;
use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::{Diagnostic, Row, diagram};
use rhomon_sim::Result;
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
    warnings: Vec<Warning>,
}

#[derive(Serialize)]
struct Warning {
    severity: &'static str,
    code: &'static str,
    message: String,
    help: String,
}

impl Check {
    pub(super) fn run(self) -> Result<Status> {
        guard_outputs(&[self.spec.path()], &[self.diagram.as_deref()])?;
        let (spec, notices) = self.spec.load_with_notices()?;
        let design = self.compile.compile(&spec)?;
        if let Some(path) = &self.diagram {
            write_file(path, diagram::svg(&design))?;
        }
        if self.json {
            let warning = |Diagnostic { severity, code, message, help, .. }| Warning {
                severity: severity.name(),
                code,
                message,
                help,
            };
            let warnings =
                notices.into_iter().chain(spec.warnings(&design.plan)).map(warning).collect();
            console::print_json(&Json {
                manifest: &design.manifest,
                rows: &design.rows,
                warnings,
            })?;
        } else {
            console::print(text::explain(&spec, &design))?;
        }
        Ok(Status::Done)
    }
}
