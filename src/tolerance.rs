//! Deadbands and gaps in a trace, and the error that they add.

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{parse_duration, parse_number};
use rhomon_compiler::{Diagnostic, Rational};
use rhomon_sim::trace::TraceConfig;

use crate::trace::Forecasts;
use crate::{Error, Predictor, Result, Severity, Spec};

/// `--deadband`, `--rate` and `--max-gap`, as they were written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tolerances {
    pub(crate) deadbands: Vec<(String, String)>,
    pub(crate) rates: Vec<(String, String)>,
    pub(crate) max_gap: Option<String>,
}

impl Tolerances {
    pub(crate) fn add_to(&self, mut config: TraceConfig) -> Result<TraceConfig> {
        for (signal, width) in &self.deadbands {
            config = config.deadband(signal, value_of("--deadband", parse_number(width))?);
        }
        for (signal, rate) in &self.rates {
            config = config.rate(signal, value_of("--rate", parse_number(rate))?);
        }
        if let Some(gap) = &self.max_gap {
            config = config.max_gap(value_of("--max-gap", parse_duration(gap))?);
        }
        Ok(config)
    }

    /// As the command takes them, unless there are none.
    pub(crate) fn flags(&self) -> Option<String> {
        let each = |flag, values: &[(String, String)]| {
            Vec::from_iter(values.iter().map(|(signal, value)| format!("{flag} {signal}={value}")))
        };
        let mut flags = [each("--deadband", &self.deadbands), each("--rate", &self.rates)].concat();
        flags.extend(self.max_gap.iter().map(|gap| format!("--max-gap {gap}")));
        (!flags.is_empty()).then(|| flags.join(" "))
    }
}

fn value_of(flag: &str, parsed: std::result::Result<Rational, Diagnostic>) -> Result<Rational> {
    parsed.map_err(|error| Error::usage(format!("{flag}: {}", error.message), error.help))
}

impl Spec {
    /// Makes a design's error bounds cover the tolerances. Its hardware stays as it is.
    pub(crate) fn widen_error_bounds(&self, design: &mut rhomon_compiler::Design) -> Result<()> {
        let Some(errors) = self.input_errors()? else { return Ok(()) };
        let bounds = Plan::error_bounds(self.checked(), &errors).map_err(|e| self.locate(e))?;
        for (monitor, bound) in bounds.into_iter().enumerate() {
            design.plan.monitors[monitor].error_bound = bound;
            design.manifest.monitors[monitor].error_bound = bound;
        }
        Ok(())
    }

    /// Says how far the tolerances can leave the results of a run from the truth.
    pub(crate) fn tell_error_bound(&self) -> Result<()> {
        let Some(errors) = self.input_errors()? else { return Ok(()) };
        // Real numbers can evaluate what is too wide to have a plan, and so a bound.
        let bounds = Plan::error_bounds(self.checked(), &errors).unwrap_or_default();
        let largest = self.monitors().zip(&bounds).reduce(|a, b| if b.1 > a.1 { b } else { a });
        let Some((monitor, bound)) = largest else { return Ok(()) };
        let flags = match &self.options().tolerances {
            Tolerances { max_gap: None, .. } => "--deadband",
            Tolerances { deadbands, .. } if deadbands.is_empty() => "--rate",
            _ => "--deadband and --rate",
        };
        let message = format!("with {flags}, the error bound of `{monitor}` is {bound}");
        let help = match bounds.len() {
            1 => "",
            _ => "no monitor's is larger; `rhomon check` with the same options gives each one",
        };
        self.tell(Diagnostic::new(Severity::Notice, "error-bound", message, help));
        Ok(())
    }

    /// How far each input may be from its true value, unless none may be.
    fn input_errors(&self) -> Result<Option<Vec<Rational>>> {
        let config = self.options().tolerances.add_to(TraceConfig::default())?;
        let errors = config.input_errors(self.checked())?;
        if errors.iter().all(|error| *error == Rational::default()) {
            return Ok(None);
        }
        if let Some(Forecasts::Predictor(Predictor::Linear)) = self.options().forecasts {
            return Err(Error::usage(
                "--predictor linear magnifies the error of --deadband and --rate past the bound",
                "use another predictor, or leave out --deadband and --rate",
            ));
        }
        Ok(Some(errors))
    }
}
