//! The thin top level around the engine.

use rhomon_hdl::engine::{Alarm, Standalone};

use super::program::CHANGE_CLOCKS;
use crate::deliver::banner;
use crate::emit::{PortNames, input_ports};
use crate::manifest::{self, Manifest};
use crate::spec::Spec;
use crate::{Config, Design, Diagnostic};

/// Puts the top level, with the engine inside it, in place of the engine alone.
pub(super) fn wrap(
    spec: &Spec,
    config: &Config,
    names: &PortNames,
    engine: Design,
) -> Result<Design, Diagnostic> {
    let program = engine.program.as_ref().expect("the engine has a program");
    let size = program.size();
    let most_inputs = (1 << size.signal_bits()) - 1;
    if let Some(input) = spec.inputs.get(most_inputs) {
        let cause = format!("`--standalone` takes at most {most_inputs} signals and parameters");
        let help = "remove one, or drive the engine's own ports";
        return Err(Diagnostic::error("limit", cause, help).at(input.span));
    }
    let alarms = spec.monitors.iter().zip(&names.results).map(|(monitor, prefix)| Alarm {
        port: Standalone::alarm_port(prefix),
        is_held: !monitor.only_last_counts,
    });
    let inputs = input_ports(spec, names, &engine.manifest);
    let top = Standalone { size, program: program.words(), inputs, alarms: alarms.collect() };

    let module = &names.module;
    let mut netlist = top.netlist(module, names.reset, config.options.reset);
    netlist.timescale(engine.manifest.timescale.clone());
    netlist.describe(&format!(
        "{}\n\nAn engine with its program in a ROM. An edge with in_valid and in_ready high takes a\n\
         sample. A violation raises its monitor's alarm, which stays high until clear or reset.\n\
         On an iCE40 UltraPlus, `synth_ice40 -spram` puts the engine's rows in single-port RAM.",
        banner(module)
    ));
    // A changed sample is a beat for the samples before it, one for each input, and its own.
    let change_clocks = CHANGE_CLOCKS * (spec.inputs.len().max(1) as u64 + 1);
    let alarms = top.alarms.iter();
    let alarms =
        alarms.map(|alarm| manifest::Alarm { port: alarm.port.clone(), held: alarm.is_held });
    let manifest = Manifest {
        module: module.clone(),
        files: vec![format!("{module}.v")],
        step_clocks: program.event_clocks() + change_clocks,
        ram_bits: size.ram_bits() + top.rom_bits(),
        standalone: Some(manifest::Standalone {
            queue_depth: top.queue_depth(),
            alarms: alarms.collect(),
        }),
        ..engine.manifest
    };
    Ok(Design { verilog: netlist.verilog(), ports: netlist.ports().to_vec(), manifest, ..engine })
}
