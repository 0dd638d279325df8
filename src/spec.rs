//! A checked specification, with its options.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::{Config, Diagnostic, spec};

use crate::message::Source;
use crate::{Design, Error, Event, Message, Options, Result, Results, Severity, Stream, Trace};

const TRACE_EXTENSIONS: [&str; 5] = ["csv", "tsv", "gz", "vcd", "fst"];

/// A checked specification, with the [`Options`] that it is compiled and run with. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Spec(Arc<Parsed>);

#[derive(Debug)]
struct Parsed {
    source: Arc<Source>,
    path: Option<PathBuf>,
    options: Options,
    checked: spec::Spec,
    notices: Vec<Message>,
}

impl Spec {
    /// Reads a specification's text, with the default options.
    pub fn parse(text: &str) -> Result<Self> {
        Self::parse_with(text, &Options::new())
    }

    /// Reads a specification's text.
    pub fn parse_with(text: &str, options: &Options) -> Result<Self> {
        let name = options.source_name.as_deref().unwrap_or("specification").to_owned();
        Self::new(name, text.to_owned(), None, options)
    }

    /// Reads a specification's file, with the default options.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file_with(path, &Options::new())
    }

    /// Reads a specification's file. With no `specification` line, its stem names the module.
    pub fn from_file_with(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        let path = path.as_ref();
        Self::parse_file(&spec::read(path)?, path, options)
    }

    /// Reads the text that a file had.
    pub(crate) fn parse_file(text: &str, path: &Path, options: &Options) -> Result<Self> {
        Self::new(path.display().to_string(), text.to_owned(), Some(path), options)
    }

    /// The same text, with these options in place of all earlier ones.
    pub fn with_options(&self, options: &Options) -> Result<Self> {
        let Source { name, text, .. } = &*self.0.source;
        Self::new(name.clone(), text.clone(), self.path(), options)
    }

    fn new(name: String, text: String, path: Option<&Path>, options: &Options) -> Result<Self> {
        let declarations = options.declare.as_deref().map(spec::Declarations::read).transpose()?;
        let parser = options.for_parser()?.declarations(declarations.clone());
        let parsed = path.into_iter().fold(parser, spec::ParseConfig::for_file).parse(&text);
        let source = Arc::new(Source { name, text, declarations });
        let (checked, notices) = parsed.map_err(|mut error| {
            let extension = path.and_then(Path::extension).unwrap_or_default();
            if TRACE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)) {
                error.help = "this looks like a trace; SPEC comes first, and then TRACE".into();
            }
            Error::from(error).within(&source)
        })?;
        let notices: Vec<_> =
            notices.into_iter().map(|notice| Message::from(notice).within(&source)).collect();
        notices.iter().for_each(|notice| options.listener.tell(Event::Notice(notice)));
        let (path, options) = (path.map(Path::to_owned), options.clone());
        Ok(Self(Arc::new(Parsed { source, path, options, checked, notices })))
    }

    /// The name of the specification.
    pub fn name(&self) -> &str {
        &self.checked().name
    }

    /// The names of the monitors, in the order written.
    pub fn monitors(&self) -> impl Iterator<Item = &str> {
        self.checked().monitors.iter().map(|monitor| monitor.name.as_str())
    }

    /// The names of the signals that a trace must have.
    pub fn signals(&self) -> impl Iterator<Item = &str> {
        let inputs = self.checked().inputs.iter();
        inputs.filter(|input| input.used && !input.is_param()).map(|input| input.name.as_str())
    }

    /// The options that it was read with.
    pub fn options(&self) -> &Options {
        &self.0.options
    }

    /// The warnings and notices about its text.
    pub fn notices(&self) -> &[Message] {
        &self.0.notices
    }

    /// Compiles it to hardware. This needs no outside tool.
    pub fn compile(&self) -> Result<Design> {
        let design = Design::new(self)?;
        // A caller that has given up must not find files written later.
        rhomon_sim::tool::check_cancelled()?;
        Ok(design)
    }

    /// Runs the software reference on a trace, and keeps all results. This needs no outside tool.
    pub fn evaluate(&self, trace: impl Into<Trace>) -> Result<Results> {
        self.evaluate_stream(trace)?.collect()
    }

    /// Opens a trace for the software reference, whose results then come as they are known.
    pub fn evaluate_stream(&self, trace: impl Into<Trace>) -> Result<Stream<'_>> {
        Stream::in_software(self, &trace.into())
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The fixed-point arithmetic to evaluate in, or none for real numbers.
    pub(crate) fn plan_evaluation(&self) -> Result<Option<Plan>> {
        let hardware = self.config().options();
        if let Some(engine) = self.config().engine_config() {
            engine.check(self.config())?;
        }
        if hardware.bits.is_some() && !self.options().fixed {
            let message = "--bits clips fixed-point codes, so this runs as with --fixed";
            self.tell(Diagnostic::new(Severity::Notice, "bits", message, ""));
        }
        let is_fixed = self.options().fixed || hardware.bits.is_some();
        // Real numbers need no plan and have no step, but a constant predicate is a mistake there too.
        let plan = Plan::new(self.checked(), hardware);
        for warning in plan.iter().flat_map(|plan| self.checked().warnings(plan)) {
            if is_fixed || warning.code == "constant-predicate" {
                self.tell(warning);
            }
        }
        is_fixed.then_some(plan).transpose().map_err(|error| self.locate(error))
    }
}

/// For the commands that call the other crates themselves. These may change.
#[doc(hidden)]
impl Spec {
    pub fn checked(&self) -> &spec::Spec {
        &self.0.checked
    }

    /// All that shapes the hardware.
    pub fn config(&self) -> &Config {
        &self.options().config
    }

    /// The compiler's options, for a use that cannot take several lanes, for this `reason`.
    pub fn one_lane(&self, reason: &str) -> Result<&rhomon_compiler::Options> {
        match self.config().lane_count() {
            1 => Ok(self.config().options()),
            lanes => Err(Error::usage(
                format!("--lanes {lanes} cannot be used here: {reason}"),
                "leave out --lanes; `rhomon compare` checks a design with lanes in a simulator",
            )),
        }
    }

    /// The compiler's options, for a monitor on a board.
    pub fn for_board(&self) -> Result<&rhomon_compiler::Options> {
        self.one_lane("a serial line cannot bring a board several samples a clock")
    }

    /// Gives an error the text that it points into.
    pub fn locate(&self, error: impl Into<Error>) -> Error {
        error.into().within(&self.0.source)
    }

    /// Tells the listener of a warning or a notice.
    pub fn tell(&self, notice: Diagnostic) -> Message {
        let message = Message::from(notice).within(&self.0.source);
        self.options().listener.tell(Event::Notice(&message));
        message
    }

    /// Tells the listener of the likely mistakes that show in a design's arithmetic.
    pub fn warn_of(&self, plan: &Plan) -> Vec<Message> {
        self.checked().warnings(plan).into_iter().map(|warning| self.tell(warning)).collect()
    }
}
