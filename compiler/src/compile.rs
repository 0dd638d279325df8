//! The stages of the compiler in order.

use crate::emit::{Blueprint, PortNames};
use crate::fixed::Plan;
use crate::schedule::Replay;
use crate::spec::Spec;
use crate::{
    Config, Design, Diagnostic, Interface, Options, emit, engine, limits, logic, rows, schedule,
    wrap,
};

/// [`Config::compile`], with these options alone.
pub fn compile(spec: &Spec, options: &Options) -> Result<Design, Diagnostic> {
    Config::from(options.clone()).compile(spec)
}

impl Config {
    /// Compiles a specification to hardware. The same input always gives the same bytes.
    pub fn compile(&self, spec: &Spec) -> Result<Design, Diagnostic> {
        self.check()?;
        let names = PortNames::new(spec, self)?;
        if let Some(config) = &self.engine {
            return engine::compile(spec, self, config, &names);
        }
        check_lengths(spec)?;
        match self.options.interface {
            Interface::Plain => core(spec, self, &names),
            Interface::Axi => wrap::axi(spec, self, names),
        }
    }
}

/// A pipeline keeps every sample of a window, so it takes shorter ones than the language does.
fn check_lengths(spec: &Spec) -> Result<(), Diagnostic> {
    let limit = limits::PIPELINE_SAMPLES;
    for formula in &spec.formulas {
        for (what, samples) in [("horizon", formula.horizon), ("history", formula.history)] {
            if samples > limit {
                let cause = format!(
                    "the {what} of this formula is more than a pipeline's limit of {limit} samples"
                );
                let help = "check the units, use a longer period, or use `--engine`";
                return Err(Diagnostic::error("limit", cause, help).at(formula.span));
            }
        }
    }
    Ok(())
}

/// The design with plain ports.
pub(crate) fn core(spec: &Spec, config: &Config, names: &PortNames) -> Result<Design, Diagnostic> {
    let options = &config.options;
    let plan = Plan::new(spec, options)?;
    let logic = logic::build(spec, &plan, options);
    let rows = rows::build(spec, &plan, &logic, config)?;
    let schedule = schedule::build(spec, &plan, &rows, config);
    let replay = Replay::plan(&rows, &schedule, config.lanes);
    let blueprint = Blueprint {
        spec,
        options,
        lanes: config.lanes,
        names,
        plan: &plan,
        rows: &rows,
        schedule: &schedule,
        replay: replay.as_ref(),
    };
    let (verilog, manifest, ports, rows) = emit::emit(blueprint, config);
    Ok(Design { verilog, manifest, ports, plan, rows, program: None })
}
