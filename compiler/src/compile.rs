//! The stages of the compiler in order.

use crate::emit::{Blueprint, PortNames};
use crate::fixed::Plan;
use crate::schedule::Replay;
use crate::spec::{Formula, Reading, Spec};
use crate::{
    Config, Design, Diagnostic, Interface, Mode, Options, emit, engine, limits, logic, rows,
    schedule, wrap,
};

/// [`Config::compile`], with these options alone.
pub fn compile(spec: &Spec, options: &Options) -> Result<Design, Diagnostic> {
    Config::from(options.clone()).compile(spec)
}

impl Config {
    /// Compiles a specification to hardware. The same input always gives the same bytes.
    pub fn compile(&self, spec: &Spec) -> Result<Design, Diagnostic> {
        self.build(spec).map_err(|error| spec.with_definition(error))
    }

    fn build(&self, spec: &Spec) -> Result<Design, Diagnostic> {
        self.check()?;
        let names = PortNames::new(spec, self)?;
        if let Some(config) = &self.engine {
            return engine::compile(spec, self, config, &names);
        }
        self.mode_config().check(spec)?;
        check_lengths(spec)?;
        check_whole_trace(spec, self)?;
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
        // An operator that is judged once adds no horizon, but a counter runs to its bound.
        let bound = match formula.formula {
            Formula::Temporal(_, interval, _) | Formula::TemporalPair(_, interval, ..) => {
                interval.high.unwrap_or(interval.low)
            }
            _ => 0,
        };
        let lengths =
            [("horizon", formula.horizon), ("history", formula.history), ("bound", bound)];
        for (what, samples) in lengths {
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

/// Only the monitors that are a running minimum or maximum are built in lanes and in a replay.
fn check_whole_trace(spec: &Spec, config: &Config) -> Result<(), Diagnostic> {
    for monitor in &spec.monitors {
        let formula = &spec[monitor.formula];
        if formula.reading() != Reading::Judged || spec.is_invariant(monitor.formula) {
            continue;
        }
        let mode = config.options.mode;
        let (what, help) = if config.lanes > 1 {
            ("takes one sample a clock".to_owned(), "leave out `--lanes`")
        } else if mode != Mode::Exact && !config.is_early() && formula.horizon > 0 {
            let what = format!("its operands look ahead, so it has no `{}` mode", mode.name());
            (what, "use `--mode exact`")
        } else {
            continue;
        };
        let cause = format!("`{}` is a requirement on the whole trace, and {what}", monitor.name);
        return Err(Diagnostic::error("whole-trace", cause, help).at(formula.span));
    }
    Ok(())
}

/// The design with plain ports.
pub(crate) fn core(spec: &Spec, config: &Config, names: &PortNames) -> Result<Design, Diagnostic> {
    let options = &config.options;
    let plan = Plan::new(spec, options)?;
    let logic = logic::build(spec, &plan, config)?;
    let rows = rows::build(spec, &plan, &logic, config)?;
    let schedule = schedule::build(spec, &plan, &rows, config);
    let replay = Replay::plan(&rows, &schedule, config.lanes);
    let blueprint = Blueprint {
        spec,
        options,
        mode: config.mode_config(),
        lanes: config.lanes,
        names,
        plan: &plan,
        rows: &rows,
        schedule: &schedule,
        replay: replay.as_ref(),
    };
    let (verilog, manifest, ports, rows) = emit::emit(blueprint, config);
    Ok(Design { verilog, manifest, ports, plan, rows, program: None, sooner: logic.sooner })
}
