//! Which specification to read.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use rhomon::{Dialect, Error, Options, Result, Spec};
use rhomon_compiler::spec::{parse_duration, parse_setting};

use super::{Given, explain, one_of};
use crate::cli::Caller;

const HEADING: &str = "Specification";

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
    #[arg(value_parser = |text: &str| parse_duration(text).map(|_| text.to_owned()).map_err(explain))]
    period: Option<String>,

    /// Sets a `param`; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = HEADING)]
    #[arg(value_parser = setting)]
    set: Vec<(String, String)>,

    /// The language of the specification. By default, a .c2po or .smv file is read as such, and any
    /// other with `:=` as Breach's
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    #[arg(value_parser = one_of(Dialect::ALL, Dialect::name))]
    dialect: Option<Dialect>,

    /// Monitors this formula, in place of the specification's own monitors; may be repeated
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    monitor: Vec<String>,

    /// Adds the declarations and the period in this file, which has rhomon's own syntax
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    declare: Option<PathBuf>,
}

impl SpecArgs {
    /// The files that are read for the specification, and then the `others`.
    pub(crate) fn inputs<'a>(&'a self, others: &[Option<&'a Path>]) -> Vec<Option<&'a Path>> {
        [&[self.spec.as_deref(), self.declare.as_deref()], others].concat()
    }

    /// Reads the specification, to be compiled and run with these options.
    pub(crate) fn load(&self, options: Options) -> Result<Spec> {
        self.load_for(&Caller::Shell, options)
    }

    /// As [`Self::load`], for any caller.
    pub(crate) fn load_for(&self, caller: &Caller, options: Options) -> Result<Spec> {
        let options = options
            .given(&self.period, Options::period)
            .given(self.dialect, Options::dialect)
            .given(&self.monitor, Options::monitor)
            .given(&self.declare, Options::declare)
            .given(&self.set, |options, (name, value)| options.set(name, value));
        if let Caller::Program(call) = caller {
            return call.parse(options);
        }
        match (&self.spec, &self.formula) {
            (Some(path), None) => Spec::from_file_with(path, &options),
            (None, Some(text)) => Spec::parse_with(text, &options.source_name("--formula")),
            (None, None) => Err(Error::usage(
                "there is no specification",
                "name a SPEC file, or give --formula TEXT",
            )),
            (Some(path), Some(_)) => {
                let message = format!("both {} and --formula give a specification", path.display());
                Err(Error::usage(message, "leave one of them out"))
            }
        }
    }
}

/// Splits `NAME=VALUE`. It is checked here too, so that the error names the flag.
fn setting(text: &str) -> Result<(String, String), String> {
    let (name, _) = parse_setting(text).map_err(explain)?;
    Ok((name, text.split_once('=').unwrap_or_default().1.to_owned()))
}
