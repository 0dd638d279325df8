//! Which specification to read.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rhomon_compiler::spec::{self, ParseOptions, Spec};
use rhomon_compiler::{Diagnostic, Rational};
use rhomon_sim::Result;

use super::{explain, misuse};
use crate::console;

const HEADING: &str = "Specification";
const TRACE_EXTENSIONS: [&str; 5] = ["csv", "tsv", "gz", "vcd", "fst"];

#[derive(Clone, Debug, Args)]
pub(crate) struct SpecArgs {
    /// The specification file, unless --formula is given
    #[arg(value_name = "SPEC", value_hint = ValueHint::FilePath)]
    pub(super) spec: Option<PathBuf>,

    /// The text of the specification, in place of SPEC
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, help_heading = HEADING)]
    pub(super) formula: Option<String>,

    /// The time between samples, such as 10ms, in place of the `period` line
    #[arg(long, value_name = "TIME", help_heading = HEADING)]
    #[arg(value_parser = |text: &str| spec::parse_duration(text).map_err(explain))]
    period: Option<Rational>,

    /// Sets a `param`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = HEADING)]
    #[arg(value_parser = |text: &str| spec::parse_setting(text).map_err(explain))]
    set: Vec<(String, Rational)>,
}

impl SpecArgs {
    /// The specification's file, if it has one.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.spec.as_deref()
    }

    /// Reads the specification, and shows the notices about it.
    pub(crate) fn load(&self) -> Result<Spec> {
        Ok(self.load_with_notices()?.0)
    }

    /// As [`Self::load`], and also gives the notices.
    pub(crate) fn load_with_notices(&self) -> Result<(Spec, Vec<Diagnostic>)> {
        let (name, text) = match (&self.spec, &self.formula) {
            (Some(path), None) => (path.display().to_string(), spec::read(path)?),
            (None, Some(text)) => ("--formula".to_owned(), text.clone()),
            (None, None) => {
                return Err(misuse(
                    "there is no specification",
                    "name a SPEC file, or give --formula TEXT",
                ));
            }
            (Some(path), Some(_)) => {
                let message = format!("both {} and --formula give a specification", path.display());
                return Err(misuse(message, "leave one of them out"));
            }
        };
        let stem = self.path().and_then(Path::file_stem);
        let options = ParseOptions {
            default_name: stem.map(|stem| stem.to_string_lossy().into_owned()),
            period: self.period.clone(),
            set: self.set.clone(),
        };
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        let is_trace = TRACE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known));
        let (spec, notices) =
            Spec::parse(console::keep_source(name, text), &options).map_err(|mut error| {
                if is_trace {
                    "this looks like a trace; SPEC comes first, and then TRACE"
                        .clone_into(&mut error.help);
                }
                error
            })?;
        notices.iter().for_each(console::show);
        Ok((spec, notices))
    }
}
