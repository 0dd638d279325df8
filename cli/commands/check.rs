//! `rhomon check`

mod engine;
mod text;

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{Args, ValueHint};
use rhomon::{Error, Manifest, Message, Result};
use rhomon_compiler::deliver::write_file;
use rhomon_compiler::{Line, Row, Share};
use serde::Serialize;

use super::Status;
use crate::cli::args::{CompileArgs, EventArgs, SpecArgs, guard_outputs};
use crate::cli::console;

/// Explains a monitor: rows, horizon, history, formats, error bound, latency and memory
#[derive(Debug, Args)]
pub(crate) struct Check {
    #[command(flatten)]
    spec: SpecArgs,

    #[command(flatten)]
    compile: CompileArgs,

    #[command(flatten)]
    events: EventArgs,

    /// Prints JSON: the manifest, with the rows or the program, and the warnings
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
    /// For each monitor by name, how many samples sooner `early` mode can raise its alarm.
    sooner: BTreeMap<&'a str, u64>,
    rows: &'a [Row],
    #[serde(skip_serializing_if = "Option::is_none")]
    program: Option<Listing<'a>>,
    warnings: Vec<Warning<'a>>,
}

#[derive(Serialize)]
struct Listing<'a> {
    words: usize,
    rows: u64,
    monitors: &'a [Share],
    instructions: &'a [Line],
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
        guard_outputs(&self.spec.inputs(&[]), &[self.diagram.as_deref()])?;
        if self.diagram.is_some() && self.compile.engine {
            let help = "leave out --diagram to list the program, or --engine to draw the pipeline";
            return Err(Error::usage("the engine has no diagram", help));
        }
        let design = self.spec.load(self.events.apply(self.compile.options()))?.compile()?;
        if let Some(path) = &self.diagram {
            write_file(path, design.diagram())?;
        }
        if self.json {
            let monitors = design.spec().checked().monitors.iter().zip(&design.compiled().sooner);
            let alarms = monitors.filter(|(monitor, _)| !monitor.only_last_counts);
            console::print_json(&Json {
                manifest: design.manifest(),
                sooner: alarms.map(|(monitor, &sooner)| (&*monitor.name, sooner)).collect(),
                rows: &design.compiled().rows,
                program: design.compiled().program.as_ref().map(|program| Listing {
                    words: program.words().len(),
                    rows: program.rows(),
                    monitors: program.shares(),
                    instructions: program.lines(),
                }),
                warnings: design.notices().iter().map(Warning::from).collect(),
            })?;
        } else {
            console::print(text::explain(design.spec().checked(), design.compiled()))?;
        }
        Ok(Status::Done)
    }
}
