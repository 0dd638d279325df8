//! The wrapper's module, put together from its parts.

use super::bus::{self, Bus};
use super::digest::Digest;
use super::layout::ID;
use super::results::Latest;
use super::samples::{Gate, StreamPorts};
use super::{Config, Core, Framing, Layout, RegisterKind, params, queue, summary};
use crate::netlist::{Expr, Instance, Module, Port, Update};
use crate::ports::{CLOCK, Role, Socket};

/// How many terms one line of Verilog joins.
const TERMS: usize = 4;

/// A finished wrapper.
#[derive(Debug)]
#[non_exhaustive]
pub struct Wrapper {
    /// Its netlist, which instantiates the core.
    pub module: Module,
    /// Its streams and registers.
    pub layout: Layout,
    /// The bits in its own memories.
    pub ram_bits: u64,
}

/// The wrapper cannot have the name of one of its own ports.
#[derive(Clone, Debug, thiserror::Error)]
#[error("the module's name `{0}` is also the name of one of its ports")]
pub struct NameTaken(String);

struct Ports {
    samples: StreamPorts,
    ends_trace: Expr,
    results: Vec<StreamPorts>,
    bus: bus::Ports,
    irq: Expr,
}

impl Ports {
    fn new(module: &mut Module, core: &Core, layout: &Layout) -> Self {
        let samples = StreamPorts::new(module, &layout.samples);
        let ends_trace = match core.framing {
            Framing::Steps => port(
                module,
                "s_axis_tuser",
                1,
                false,
                "with a step's first beat: it is the trace's last step",
            ),
            Framing::Traces | Framing::Samples => samples.last.clone(),
        };
        Self {
            samples,
            ends_trace,
            results: layout.results.iter().map(|stream| StreamPorts::new(module, stream)).collect(),
            bus: bus::Ports::new(module, layout.address_bits),
            irq: port(module, "irq", 1, true, "high from a violation until it is cleared"),
        }
    }
}

/// [`Config::wrap`], for a core of one lane.
pub fn wrap(name: &str, core: &Core) -> Result<Wrapper, NameTaken> {
    Config::from(core.clone()).wrap(name)
}

impl Config {
    /// Builds the module `name` around the core.
    pub fn wrap(&self, name: &str) -> Result<Wrapper, NameTaken> {
        let core = &self.core;
        let layout = Layout::new(core, self.lanes);
        // Ports cannot be renamed, so a trial module finds out their names first.
        let mut probe = Module::new("probe", CLOCK);
        probe.reset_input(&core.reset_port, core.reset);
        Ports::new(&mut probe, core, &layout);
        if probe.ports().iter().any(|port| port.name == name) {
            return Err(NameTaken(name.to_owned()));
        }
        let lanes = core.framing.result_lanes(self.lanes);
        let ram_bits = core.monitors.iter().map(|monitor| queue::bits(monitor, lanes)).sum();
        Ok(Wrapper { module: build(name, core, &layout), layout, ram_bits })
    }
}

fn build(name: &str, core: &Core, layout: &Layout) -> Module {
    let mut netlist = Module::new(name, CLOCK);
    let module = &mut netlist;
    let in_reset = module.reset_input(&core.reset_port, core.reset);
    let reset_port = if core.reset.active_low { in_reset.not() } else { in_reset };
    let ports = Ports::new(module, core, layout);
    let mut socket = Socket {
        ports: core.ports(layout.samples.lanes),
        instance: Instance::of_module(&core.module),
    };
    socket.connect(Role::Clock, &module.clock_input());
    socket.connect(Role::Reset, &reset_port);

    let mut bus = Bus::new(module, ports.bus, layout);
    bus.show(bus.register(RegisterKind::Id, None), &Expr::literal(32, ID));
    bus.show(bus.register(RegisterKind::Layout, None), &Expr::literal(32, layout.checksum));
    let command = bus.register(RegisterKind::Command, None);
    let (written, data) = bus.bytes(module, command).swap_remove(0);
    let [clear_all, apply] = [("clear_all", 0), ("apply", 1)]
        .map(|(name, bit)| module.wire(name, &written.and(&data.bit(bit))));

    let gate =
        Gate::new(module, core, &layout.samples, &ports.samples, &ports.ends_trace, &mut socket);
    for (index, param) in core.params.iter().enumerate() {
        socket.connect(Role::Param(index), &params::build(module, &mut bus, param, &apply));
    }

    let (mut full, mut busy, mut alarms) = (Vec::new(), vec![gate.taken.clone()], Vec::new());
    for (index, monitor) in core.monitors.iter().enumerate() {
        let (stream, ports) = (&layout.results[index], &ports.results[index]);
        let latest = Latest::new(module, (index, monitor), &gate, &mut socket);
        let digest = Digest::new(module, monitor, &latest);
        full.push(queue::build(module, monitor, (&latest, &digest), stream, ports).not());
        alarms.push(summary::build(module, &mut bus, monitor, &digest, &clear_all));
        busy.push(latest.due.any());
    }

    module.section("The core, and what its monitors say together.");
    module.instance("core", socket.instance);
    let (full, busy) = (any_of(module, "full", full), any_of(module, "busy", busy));
    let alarm = any_of(module, "alarm", alarms);
    module.assign(&gate.room, &full.not());
    // A clock late, so it must not outlive the trace that it speaks of.
    let finished = gate.ending.and(&gate.finished.not()).and(&busy.not());
    module.clock(&gate.finished, Update::always(&finished).reset_to(0));
    module.clock(&ports.irq, Update::always(&alarm).reset_to(0));

    bus.finish(module);
    netlist
}

pub(super) fn port(
    module: &mut Module,
    name: &str,
    width: u32,
    is_output: bool,
    comment: &str,
) -> Expr {
    let (name, comment) = (name.to_owned(), comment.to_owned());
    module.port(Port { name, width, signed: false, is_output, comment })
}

/// The bitwise or of one or more terms, as a tree of short lines.
pub(super) fn any_of(module: &mut Module, name: &str, mut terms: Vec<Expr>) -> Expr {
    let join = |terms: &[Expr]| terms[1..].iter().fold(terms[0].clone(), |sum, term| sum.or(term));
    while terms.len() > TERMS {
        let part = |terms| module.wire(&format!("{name}_part"), &join(terms));
        terms = terms.chunks(TERMS).map(part).collect();
    }
    module.wire(name, &join(&terms))
}
