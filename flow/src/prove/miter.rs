//! One circuit around the design and the definition, whose output rises if they ever differ.
//!
//! Its own registers start at 0. Beside `fault`, it shows each port of the design as `seen_PORT`
//! and each result that is due as `due_PORT`, so that a failing run can be read.

use std::collections::HashMap;

use rhomon_compiler::Design;
use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::Spec;
use rhomon_hdl::netlist::{Expr, Instance, Module, Update};
use rhomon_hdl::ports::{CLOCK, DRAIN_READY, IN_LAST, IN_READY, IN_VALID, Part};
use rhomon_sim::harness::Target;

use super::Freedom;
use super::definition::{self, Expected, largest};
use super::table::Table;

/// The output with a bit for each check, which is high where that fails.
pub(super) const FAULT: &str = "fault";
/// The register that is low in the first clock alone.
pub(super) const STARTED: &str = "started";
/// The input that asks for a reset after the first.
pub(super) const RESTART: &str = "free_reset";
/// The input that offers a sample.
pub(super) const OFFER: &str = "free_in_valid";
pub(super) const SEEN: &str = "seen_";
pub(super) const DUE: &str = "due_";

/// The miter's module name.
pub(super) fn name(design: &Design) -> String {
    format!("{}_miter", design.manifest.module)
}

/// The miter's Verilog.
pub(super) fn verilog(spec: &Spec, design: &Design, freedom: Freedom) -> String {
    let mut miter = Miter::new(spec, design, freedom);
    let Handshake { step, taken, over } = miter.handshake();
    let ports: Vec<Expr> =
        Target::new(spec, design).inputs.iter().map(|input| miter.port(&input.port)).collect();
    let table = Table::new(&mut miter.module, step.clone(), taken.clone(), over);
    let expected = definition::monitors(table, spec, &design.plan, &ports);
    for (index, expected) in expected.into_iter().enumerate() {
        miter.results(index, expected, &step, &taken);
    }
    let Miter { mut module, wrong, started, .. } = miter;
    let fault = module.output(FAULT, wrong.len() as u32);
    module.assign(&fault, &Expr::concat(wrong.iter().map(|wrong| wrong.and(&started))));
    module.verilog()
}

/// What drives the definition's [`Table`].
struct Handshake {
    step: Expr,
    taken: Expr,
    over: Expr,
}

struct Miter<'a> {
    module: Module,
    manifest: &'a Manifest,
    /// The design's ports.
    ports: HashMap<&'a str, Expr>,
    /// Low in the first clock alone, which is a reset.
    started: Expr,
    /// High in reset, whatever the port's polarity.
    reset: Expr,
    /// For each check so far, whether it fails.
    wrong: Vec<Expr>,
}

impl<'a> Miter<'a> {
    /// Instantiates the design, and drives its inputs as freely as `freedom` allows.
    fn new(spec: &Spec, design: &'a Design, freedom: Freedom) -> Self {
        let manifest = &design.manifest;
        let mut module = Module::new(&name(design), CLOCK);
        let mut ports = HashMap::new();
        let mut free = Vec::new();
        let mut instance =
            Instance::of_module(&manifest.module).input(CLOCK, &module.clock_input());
        for port in design.ports.iter().filter(|port| port.name != CLOCK) {
            let seen = module.output(&format!("{SEEN}{}", port.name), port.width);
            if port.is_output {
                instance = instance.output(&port.name, &seen);
            } else {
                instance = instance.input(&port.name, &seen);
                let is_reset = port.name == manifest.reset.port;
                let name =
                    if is_reset { RESTART.to_owned() } else { format!("free_{}", port.name) };
                free.push((&port.name, module.input(&name, port.width)));
            }
            ports.insert(port.name.as_str(), seen);
        }
        module.instance("monitor", instance);

        let [high, low] = [true, false].map(Expr::constant);
        let started = module.output(STARTED, 1);
        module.clock(&started, Update::always(&high));
        let last = ports[IN_VALID].and(&ports[IN_READY]).and(&ports[IN_LAST]);
        let ended = module.register("ended", Update::when(&last, &high));
        let allowed = |from: Freedom, free: &Expr, plain: &Expr| {
            if freedom >= from { free.clone() } else { plain.clone() }
        };
        let polarity = |level: Expr| if manifest.reset.active_low { level.not() } else { level };
        let inputs = Target::new(spec, design).inputs;
        for (name, free) in free {
            let index = inputs.iter().position(|input| input.port == *name);
            let value = match (name.as_str(), index) {
                (_, Some(index)) => match &spec.inputs[index].default {
                    Some(default) => {
                        let code = design.plan.inputs[index].quantise(default).code;
                        allowed(Freedom::Parameters, &free, &Expr::literal(free.width(), code))
                    }
                    None => free,
                },
                (IN_LAST, _) => free,
                (IN_VALID, _) => {
                    let in_trace = allowed(Freedom::Restarts, &high, &started.and(&ended.not()));
                    allowed(Freedom::Gaps, &free, &high).and(&in_trace)
                }
                (DRAIN_READY, _) => allowed(Freedom::Gaps, &free, &high),
                _ => polarity(allowed(Freedom::Restarts, &free, &low).or(&started.not())),
            };
            module.assign(&ports[name.as_str()], &value);
        }
        let reset = polarity(ports[manifest.reset.port.as_str()].clone());
        Self { module, manifest, ports, started, reset, wrong: Vec::new() }
    }

    fn port(&self, name: &str) -> Expr {
        self.ports[name].clone()
    }

    /// Follows samples and drains, and checks `in_ready`. It must be low in reset and while the
    /// missing samples arrive. It may stay low for the latency after that, and at no other time.
    fn handshake(&mut self) -> Handshake {
        let (horizon, latency) = (self.manifest.horizon(), self.manifest.latency());
        let width = (horizon + latency + 1).ilog2() + 1;
        let number = |value: u64| Expr::literal(width, value);
        let (valid, ready, last) = (self.port(IN_VALID), self.port(IN_READY), self.port(IN_LAST));
        let may_drain = self.ports.get(DRAIN_READY).cloned().unwrap_or(Expr::constant(true));

        let left = self.module.declare("drain_left", width);
        let taken = self.module.wire("taken", &valid.and(&ready));
        let draining = self.module.wire("draining", &number(latency).less_than(&left, false));
        let missing = draining.and(&may_drain);
        let counts = left.any().and(&draining.not()).or(&missing);
        let update = Update::when(&self.reset, &number(0))
            .or_when(&taken, &last.select(&number(horizon + latency), &number(0)))
            .or_when(&counts, &left.sub(&number(1)));
        self.module.clock(&left, update);

        let (must_wait, may_wait) = (self.reset.or(&draining), self.reset.or(&left.any()));
        self.compare(IN_READY, &must_wait.not().and(&ready.or(&may_wait.not())));
        let ends = if horizon == 0 { taken.and(&last) } else { missing.and(&left.is(latency + 1)) };
        let over = self.module.wire("over", &self.reset.or(&ends));
        let step = self.module.wire("step", &taken.or(&missing));
        Handshake { step, taken, over }
    }

    /// Checks a monitor's ports: each result comes its latency after the step, and stays.
    fn results(&mut self, index: usize, expected: Expected, step: &Expr, taken: &Expr) {
        let monitor = &self.manifest.monitors[index];
        let (prefix, latency) = (&monitor.port_prefix, monitor.latency);
        let mut valid = step.and(&expected.exists);
        for _ in 1..latency {
            valid = self.module.delayed("pending", &valid.and(&self.reset.not()));
        }
        let (high, low) = (Expr::constant(true), Expr::constant(false));
        self.result_port(&Part::Valid.port(prefix), &high, &valid, &low);
        let mut held = vec![(Part::Ok, expected.ok, high), (Part::Partial, taken.not(), low)];
        let infinity = Expr::literal(monitor.width, largest(monitor.width));
        held.extend(expected.rob.map(|rob| (Part::Rob, rob, infinity)));
        for (part, value, at_reset) in held {
            let value = (1..latency).fold(value, |value, _| self.module.delayed("pending", &value));
            self.result_port(&part.port(prefix), &valid, &value, &at_reset);
        }
    }

    fn result_port(&mut self, port: &str, load: &Expr, value: &Expr, at_reset: &Expr) {
        let update = Update::when(&self.reset, at_reset).or_when(load, value);
        let mut due = self.module.register("result", update);
        if self.manifest.reset.asynchronous {
            due = self.reset.select(at_reset, &due);
        }
        self.compare(port, &due);
    }

    fn compare(&mut self, port: &str, due: &Expr) {
        let shown = self.module.output(&format!("{DUE}{port}"), due.width());
        self.module.assign(&shown, due);
        self.wrong.push(shown.equals(&self.ports[port]).not());
    }
}
