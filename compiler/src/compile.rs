//! The stages of the compiler in order.

use crate::emit::{Blueprint, PortNames};
use crate::fixed::Plan;
use crate::schedule::Replay;
use crate::spec::Spec;
use crate::{Config, Design, Diagnostic, Interface, Options, emit, logic, rows, schedule, wrap};

/// [`Config::compile`], with these options alone.
pub fn compile(spec: &Spec, options: &Options) -> Result<Design, Diagnostic> {
    Config::from(options.clone()).compile(spec)
}

impl Config {
    /// Compiles a specification to hardware. The same input always gives the same bytes.
    pub fn compile(&self, spec: &Spec) -> Result<Design, Diagnostic> {
        self.check()?;
        let names = PortNames::new(spec, self)?;
        match self.options.interface {
            Interface::Plain => core(spec, self, &names),
            Interface::Axi => wrap::axi(spec, self, names),
        }
    }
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
        timescale: config.timescale,
        names,
        plan: &plan,
        rows: &rows,
        schedule: &schedule,
        replay: replay.as_ref(),
    };
    let (verilog, manifest, ports, rows) = emit::emit(blueprint);
    Ok(Design { verilog, manifest, ports, plan, rows })
}
