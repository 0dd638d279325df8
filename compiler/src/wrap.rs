//! A design with the AXI interface: the wrapper, and then its core, in one file.

use rhomon_hdl::axi::{self, Core, Wrapper};

use crate::deliver::banner;
use crate::emit::PortNames;
use crate::manifest::{Manifest, Port};
use crate::spec::Spec;
use crate::{Config, Design, Diagnostic, Mode, Options, compile};

/// Compiles the core as `MODULE_core`, and gives the module's own name to its wrapper.
pub(crate) fn axi(
    spec: &Spec,
    config: &Config,
    mut names: PortNames,
) -> Result<Design, Diagnostic> {
    let options = &config.options;
    let module = &names.module.clone();
    names.module += "_core";
    while names.inputs.contains(&names.module) {
        names.module += "_core";
    }
    let mut core_config = config.clone();
    core_config.options.pausable_drain = options.mode == Mode::Exact;
    let core = compile::core(spec, &core_config, &names)?;
    let Wrapper { module: mut netlist, layout, ram_bits, .. } =
        axi::Config::from(describe(spec, options, &core))
            .lanes(config.lanes)
            .wrap(module)
            .map_err(|clash| {
                Diagnostic::error(
                    "module-name",
                    clash.to_string(),
                    "choose another with `--module`",
                )
            })?;
    netlist.timescale(core.manifest.timescale.clone());
    netlist.describe(&format!(
        "{}\n\nAXI4-Stream and AXI4-Lite around {}, which follows in this file.\n\
         {module}.h and {module}.json give the streams' fields and the register map.",
        banner(module),
        layout.core,
    ));
    Ok(Design {
        verilog: netlist.verilog_before(&core.verilog),
        ports: netlist.ports().to_vec(),
        manifest: Manifest {
            module: module.to_owned(),
            files: vec![format!("{module}.v")],
            ram_bits: core.manifest.ram_bits + ram_bits,
            axi: Some(layout),
            ..core.manifest
        },
        ..core
    })
}

fn describe(spec: &Spec, options: &Options, core: &Design) -> Core {
    let manifest = &core.manifest;
    let input = |port: &Port| axi::Input {
        name: port.name.clone(),
        port: port.port.clone(),
        coding: port.coding(),
    };
    let defaults = spec.inputs.iter().zip(&core.plan.inputs);
    let defaults =
        defaults.filter_map(|(input, format)| Some(format.quantise(input.default.as_ref()?).code));
    let monitors =
        manifest.monitors.iter().zip(&spec.monitors).map(|(monitor, written)| axi::Monitor {
            name: monitor.name.clone(),
            prefix: monitor.port_prefix.clone(),
            width: monitor.width,
            frac_bits: monitor.frac_bits,
            lag: if manifest.mode == Mode::Exact {
                monitor.horizon.div_ceil(manifest.lanes.into())
            } else {
                0
            },
            latency: monitor
                .latency
                .max(monitor.result_clocks.unwrap_or(0).div_ceil(manifest.step_clocks)),
            only_last_counts: written.only_last_counts,
        });
    Core {
        module: manifest.module.clone(),
        reset_port: manifest.reset.port.clone(),
        reset: options.reset,
        framing: manifest.mode.framing(),
        signals: manifest.inputs.iter().map(input).collect(),
        params: manifest.params.iter().map(|param| input(&param.port)).zip(defaults).collect(),
        monitors: monitors.collect(),
    }
}
