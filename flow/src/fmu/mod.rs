//! A monitor as an FMI 2.0 co-simulation unit.
//!
//! The unit is the Verilated design behind the standard's C functions, so it has no semantics of its
//! own. The C++ in `unit/` only keeps the time, rounds the inputs and passes on the results.

mod archive;
mod description;
mod source;
mod variables;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::text::count;
use rhomon_compiler::{Config, Design, Diagnostic, Interface, Mode, Severity};
use rhomon_sim::Result;
use rhomon_sim::harness::{Target, embedded};
use rhomon_sim::tool::VERILATOR;
use sha2::{Digest, Sha256};

use self::variables::Variable;

/// The most inputs for predictions, of all signals together.
const MOST_PREDICTIONS: usize = 1_000_000;

/// A compiled specification, with the variables that its unit will have.
#[derive(Debug)]
pub struct Unit<'a> {
    spec: &'a Spec,
    design: Design,
    ahead: usize,
    variables: Vec<Variable>,
}

impl<'a> Unit<'a> {
    /// Compiles a specification for a unit with inputs for `ahead` predicted samples.
    pub fn new(spec: &'a Spec, config: &Config, ahead: usize) -> Result<Self, Diagnostic> {
        check(spec, config, ahead)?;
        let design = config.compile(spec)?;
        Ok(Self { spec, ahead, variables: variables::list(spec, &design, ahead)?, design })
    }

    /// The likely mistakes in its arithmetic, and what else its user may not expect.
    pub fn notices(&self) -> Vec<Diagnostic> {
        let manifest = &self.design.manifest;
        let (ahead, horizon) = (self.ahead as u64, manifest.horizon());
        let mut notices = self.spec.warnings(&self.design.plan);
        let mut tell = |code, message: String, help: String| {
            notices.push(Diagnostic::new(Severity::Notice, code, message, help));
        };
        if self.spec.period.is_none() {
            tell(
                "fmu-period",
                "there is no period, so the unit takes one sample in each communication step"
                    .into(),
                "with a `period` line or --period it keeps its own time, and bounds are seconds"
                    .into(),
            );
        }
        if manifest.mode == Mode::Predict && ahead == 0 && horizon > 0 {
            tell(
                "fmu-ahead",
                "the unit has no inputs for predictions, so its results are those of `now` mode"
                    .into(),
                format!("--ahead {horizon} adds them for the whole horizon"),
            );
        }
        if ahead > horizon {
            tell(
                "fmu-ahead",
                format!("predictions past the horizon of {} are ignored", count(horizon, "sample")),
                format!("--ahead {horizon} gives the same results"),
            );
        }
        notices
    }

    /// Builds the `.fmu` archive with Verilator and the C++ compiler. The same tools give the same
    /// bytes.
    pub fn build(&self) -> Result<Vec<u8>> {
        let guid = self.guid();
        let target = Target::new(self.spec, &self.design);
        let library = embedded::build(&target, &source::text(self, &guid), "fmi2*")?;
        let licence = format!(
            include_str!("license.txt"),
            verilator = VERILATOR.version()?.unwrap_or_default(),
            mit = include_str!("../../LICENSE-MIT"),
        );
        Ok(archive::zip(&[
            ("modelDescription.xml", description::text(self, &guid).as_bytes()),
            (&format!("binaries/linux64/{}.so", self.identifier()), &library),
            ("documentation/licenses/license.txt", licence.as_bytes()),
        ]))
    }

    /// The name of the library, which must be one of C.
    fn identifier(&self) -> String {
        self.design.manifest.module.replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    }

    /// A fingerprint, by which the library knows its own description.
    fn guid(&self) -> String {
        let parts = [&description::text(self, ""), &source::text(self, ""), &self.design.verilog];
        let hash = parts.iter().fold(Sha256::new(), Digest::chain_update).finalize();
        let groups = [0..4, 4..6, 6..8, 8..10, 10..16]
            .map(|bytes| hash[bytes].iter().map(|byte| format!("{byte:02x}")).collect::<String>());
        format!("{{{}}}", groups.join("-"))
    }
}

fn check(spec: &Spec, config: &Config, ahead: usize) -> Result<(), Diagnostic> {
    let refuse = |message: &str, help: &str| Err(Diagnostic::error("usage", message, help));
    let same = |flag| format!("leave out {flag}; the results are the same");
    let signals = spec.inputs.iter().filter(|input| !input.is_param()).count();
    if !cfg!(all(target_os = "linux", target_pointer_width = "64")) {
        refuse("an FMU can be built only on 64-bit Linux", "build it and run it there")
    } else if config.engine_config().is_some() {
        refuse("an FMU holds a pipeline, and not the engine", &same("--engine"))
    } else if config.options().interface != Interface::Plain {
        refuse("an FMU has no AXI ports", &same("--interface axi"))
    } else if config.lane_count() > 1 {
        refuse("an FMU takes one sample at a time, so it has no lanes", &same("--lanes"))
    } else if ahead > 0 && config.options().mode != Mode::Predict {
        let message = format!("`{}` mode takes no predictions", config.mode_config());
        refuse(&message, "add --mode predict, or leave out --ahead")
    } else if ahead.saturating_mul(signals.max(1)) > MOST_PREDICTIONS {
        let message = format!("--ahead {ahead} asks for more than {MOST_PREDICTIONS} inputs");
        refuse(&message, "predict fewer samples; the last one is repeated to fill the horizon")
    } else {
        Ok(())
    }
}
