//! A pipeline's top level: which of the core's ports each payload holds.

use std::collections::HashMap;

use super::blocks::{Lengths, Shell};
use super::pins::Pinout;
use super::protocol::VERSION;
use super::wiring::{Nets, Wiring, byte_count};
use crate::netlist::{Expr, Port, Update};
use crate::ports::{self, Part};

/// The module to put on a board. Its reset is synchronous and active high.
#[derive(Clone, Debug)]
pub struct Core<'a> {
    /// Its name.
    pub module: &'a str,
    /// Its ports. `in_last`, `drain_ready` and each `_rob` are connected if they are there.
    pub ports: &'a [Port],
    /// The ports that a sample's payload holds, first to last.
    pub signals: Vec<&'a str>,
    /// Those that the payload of a start holds.
    pub params: Vec<&'a str>,
    /// Its monitors, in the order of the results' payload.
    pub monitors: Vec<ResultPorts<'a>>,
    /// The most clocks that it may need to take a sample, or to give the results that are due.
    pub patience: u64,
    /// What a host knows it by.
    pub fingerprint: &'a [u8],
}

/// One monitor of a [`Core`].
#[derive(Clone, Copy, Debug)]
pub struct ResultPorts<'a> {
    /// What stands before `_valid`, `_rob`, `_ok` and `_partial`.
    pub prefix: &'a str,
    /// Whether one false result keeps its LED lit. If not, the LED follows the latest result.
    pub latches: bool,
}

/// The Verilog that goes with the core's own.
#[derive(Clone, Debug)]
pub struct Top {
    /// The text of the top module.
    pub verilog: String,
    /// The module that holds the rust-hdl blocks.
    pub shell_module: String,
    /// Their text.
    pub shell_verilog: String,
}

const SHELL_OUTPUTS: [(&str, u32); 11] = [
    ("tx", 1),
    ("running", 1),
    ("core_reset", 1),
    (ports::IN_VALID, 1),
    (ports::IN_LAST, 1),
    (ports::DRAIN_READY, 1),
    ("payload_byte", 8),
    ("shift_params", 1),
    ("shift_sample", 1),
    ("reported", 1),
    ("reply_index", 16),
];
const SHELL_INPUTS: [(&str, u32); 4] =
    [(ports::IN_READY, 1), ("all_fresh", 1), ("identity_byte", 8), ("results_byte", 8)];

impl Top {
    /// Puts a core behind a serial port whose bits last `clocks_per_bit`, which is at least 4.
    /// The top module is `name`, and the names of the shell's modules start with that.
    ///
    /// # Panics
    /// If a payload is longer than [`PAYLOAD_BYTES`](super::protocol::PAYLOAD_BYTES).
    pub fn new(name: &str, core: &Core, pinout: &Pinout, clocks_per_bit: u16) -> Self {
        let description = format!("The monitor {} behind a serial port.", core.module);
        let wiring = Wiring::new(name, &description, pinout, &SHELL_OUTPUTS, &SHELL_INPUTS);
        let widths = core.ports.iter().map(|port| (port.name.as_str(), port.width)).collect();
        let mut builder = Builder { wiring, core, widths, connections: Nets::new() };
        let sample = builder.receive("sample", &core.signals);
        let params = builder.receive("params", &core.params);
        builder.core();
        let results = builder.results();
        let identity = builder.wiring.identity(VERSION, core.fingerprint);
        builder.lamps(pinout.alarm_leds.len());

        let lengths = Lengths { identity, params, sample, results };
        builder.wiring.finish(clocks_per_bit, |pace| Shell::new(lengths, pace, core.patience))
    }
}

struct Builder<'a> {
    wiring: Wiring<'a>,
    core: &'a Core<'a>,
    widths: HashMap<&'a str, u32>,
    /// What each of the core's ports is connected to.
    connections: Nets<'a>,
}

impl<'a> Builder<'a> {
    /// Shifts a payload into a register that drives these ports, and gives its length in bytes.
    fn receive(&mut self, name: &str, ports: &[&'a str]) -> u16 {
        let width: u32 = ports.iter().map(|port| self.widths[port]).sum();
        if width == 0 {
            return 0;
        }
        let word = self.wiring.receive(name, width);
        let mut low = width;
        for port in ports {
            low -= self.widths[port];
            self.connections.insert(port, word.slice(low, self.widths[port]));
        }
        byte_count(width)
    }

    fn core(&mut self) {
        for port in [ports::IN_VALID, ports::IN_READY, ports::IN_LAST, ports::DRAIN_READY] {
            self.connections.insert(port, self.wiring.shell[port].clone());
        }
        self.wiring.module.section("The monitor.");
        self.wiring.core(self.core.module, self.core.ports, &mut self.connections);
    }

    fn result_port(&self, monitor: &ResultPorts, part: Part) -> Option<Expr> {
        self.connections.get(part.port(monitor.prefix).as_str()).cloned()
    }

    fn flags(&self, monitor: &ResultPorts) -> [Expr; 3] {
        let flag = |part| self.result_port(monitor, part).expect("every monitor has it");
        [Part::Valid, Part::Partial, Part::Ok].map(flag)
    }

    fn results(&mut self) -> u16 {
        self.wiring.module.section("Which monitors have a result that the host has not been sent.");
        let monitors = &self.core.monitors;
        let count = monitors.len() as u32;
        let valid = monitors.iter().rev().map(|monitor| self.flags(monitor)[0].clone());
        let valid = Expr::concat(valid);
        let fresh = self.wiring.module.declare("fresh", count);
        let forget = self.wiring.shell["core_reset"].or(&self.wiring.shell["reported"]);
        let update = Update::when(&forget, &Expr::literal(count, 0)).otherwise(&fresh.or(&valid));
        self.wiring.module.clock(&fresh, update);
        self.wiring.module.assign(&self.wiring.shell["all_fresh"], &fresh.all());

        let fields = (0..).zip(monitors).flat_map(|(index, monitor)| {
            let [_, partial, ok] = self.flags(monitor);
            [fresh.bit(index), partial, ok].into_iter().chain(self.result_port(monitor, Part::Rob))
        });
        let payload = Expr::concat(fields);
        self.wiring.send("results", "reply_index", &payload)
    }

    fn lamps(&mut self, leds: usize) {
        for index in 0..leds {
            let monitors: Vec<_> = self.core.monitors.iter().skip(index).step_by(leds).collect();
            let names: Vec<&str> = monitors.iter().map(|monitor| monitor.prefix).collect();
            let lit = if names.is_empty() {
                self.wiring.module.section(&format!("Alarm {index} has no monitor."));
                Expr::constant(false)
            } else {
                self.wiring.module.section(&format!("Alarm {index}: {}.", names.join(", ")));
                self.alarm(&format!("alarm{index}"), &monitors)
            };
            self.wiring.light(index, &lit);
        }
        self.wiring.other_pins("running");
    }

    /// Result ports hold their values, and reset sets `ok`, so `valid` plays no part.
    fn alarm(&mut self, name: &str, monitors: &[&ResultPorts]) -> Expr {
        let any_false = |latches: bool| {
            let chosen = monitors.iter().filter(|monitor| monitor.latches == latches);
            let is_false = |monitor: &&ResultPorts| {
                let [_, partial, ok] = self.flags(monitor);
                ok.or(&partial).not()
            };
            let each: Vec<Expr> = chosen.map(is_false).collect();
            if each.is_empty() { Expr::constant(false) } else { Expr::concat(each).any() }
        };
        let (violated, unmet) = (any_false(true), any_false(false));
        let clear = self.wiring.shell["core_reset"].clone();
        self.wiring.alarm(name, &clear, &violated, &unmet)
    }
}
