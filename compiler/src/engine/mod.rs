//! The second back end: from the core logic to a program for the engine.
//!
//! Each monitor becomes a `graph` of values (`lower`, `predicate`), and that becomes `code` for one
//! pass. `capacity` shares the memory among the queues, and `link` makes the `program`.

mod capacity;
mod code;
mod config;
mod graph;
mod link;
mod lower;
mod memory;
mod predicate;
mod program;
mod standalone;
mod stream;
#[cfg(test)]
mod tests;

pub use config::EngineConfig;
pub use program::{Line, Program, Share};
use rhomon_hdl::engine::TICK_BITS;

use crate::emit::{self, PortNames};
use crate::fixed::Plan;
use crate::manifest::{self, Manifest};
use crate::spec::Spec;
use crate::{Config, Design, Diagnostic, logic};

/// The engine of the size asked for, and the specification as its program.
pub(crate) fn compile(
    spec: &Spec,
    config: &Config,
    engine: &EngineConfig,
    names: &PortNames,
) -> Result<Design, Diagnostic> {
    engine.check(config)?;
    let plan = Plan::new(spec, &config.options)?;
    let logic = logic::build(spec, &plan, config)?;
    let program = link::link(spec, &plan, &logic, engine, config.options.bits.is_some())?;
    let manifest = manifest(spec, config, names, &plan, &program);
    let module = engine.size.netlist(config.options.reset, manifest.timescale.clone());
    let (verilog, ports) = (module.verilog(), module.ports().to_vec());
    let design = Design {
        verilog,
        manifest,
        ports,
        plan,
        rows: Vec::new(),
        program: Some(program),
        sooner: logic.sooner,
    };
    if engine.standalone { standalone::wrap(spec, config, names, design) } else { Ok(design) }
}

fn manifest(
    spec: &Spec,
    config: &Config,
    names: &PortNames,
    plan: &Plan,
    program: &Program,
) -> Manifest {
    let size = program.size();
    let mut manifest = emit::common_manifest(spec, config, names, plan);
    manifest.module = size.module_with(config.options.reset);
    manifest.files = vec![format!("{}.v", manifest.module)];
    manifest.step_clocks = program.sample_clocks();
    manifest.ram_bits = size.ram_bits();
    manifest.monitors.iter_mut().for_each(|monitor| monitor.latency = program.event_clocks());
    let indices = |params| (0..).zip(&spec.inputs).filter(move |(_, it)| it.is_param() == params);
    let params = manifest.params.iter_mut().map(|param| &mut param.port).zip(indices(true));
    for (port, (index, _)) in manifest.inputs.iter_mut().zip(indices(false)).chain(params) {
        port.index = Some(index);
    }
    manifest.engine = Some(manifest::Engine {
        program: format!("{}.hex", names.module),
        signal_bits: size.signal_bits(),
        value_bits: size.word_bits(),
        tick_bits: TICK_BITS,
        monitor_bits: size.monitor_bits(),
        rob_bits: size.word_bits(),
        lossless: program.capacity().is_none(),
        capacity: program.capacity(),
        event_clocks: program.event_clocks(),
        program_words: size.program_words(),
        rows: size.rows(),
    });
    manifest
}
