//! The top level: the shell, the core, and the registers and multiplexers between bytes and ports.

use std::collections::HashMap;

use super::blocks::{Lengths, Shell, Timing};
use super::pins::{self, Pin, Pinout};
use super::print::shell_verilog;
use super::protocol::VERSION;
use crate::netlist::{Expr, Instance, Module, Port, Update};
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

/// The nets at the shell's ports, by the ports' names. Those for the core are named as its own.
type Nets<'a> = HashMap<&'a str, Expr>;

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
        let shell_module = format!("{name}_shell");
        let mut builder = Builder::new(name, core, pinout);
        builder.shell(&shell_module, pinout);
        let sample = builder.receive("sample", &core.signals);
        let params = builder.receive("params", &core.params);
        builder.core();
        let results = builder.results();
        let identity = builder.identity();
        builder.lamps(&shell_module, pinout);

        // A reset outlasts a byte that it cuts short, and the first microseconds of an iCE40, in
        // which its RAM does not work yet.
        let reset = (20 * u64::from(clocks_per_bit)).max(u64::from(pinout.clock_hz) / 100_000);
        let timing = Timing { bit: clocks_per_bit, reset, patience: core.patience };
        let shell = Shell::new(Lengths { identity, params, sample, results }, timing);
        Self {
            verilog: builder.module.verilog(),
            shell_verilog: shell_verilog(&shell_module, shell),
            shell_module,
        }
    }
}

struct Builder<'a> {
    module: Module,
    core: &'a Core<'a>,
    widths: HashMap<&'a str, u32>,
    pins: HashMap<String, Expr>,
    shell: Nets<'static>,
    /// What each of the core's ports is connected to.
    connections: Nets<'a>,
}

impl<'a> Builder<'a> {
    fn new(name: &str, core: &'a Core<'a>, pinout: &Pinout) -> Self {
        let mut module = Module::new(name, pins::CLOCK);
        module.describe(&format!("The monitor {} behind a serial port.", core.module));
        let port = |(name, _): (String, &Pin)| {
            let net = match name.as_str() {
                pins::CLOCK => module.clock_input(),
                pins::RX | pins::BUTTON => module.input(&name, 1),
                _ => module.output(&name, 1),
            };
            (name, net)
        };
        let pins = pinout.ports().into_iter().map(port).collect();
        let widths = core.ports.iter().map(|port| (port.name.as_str(), port.width)).collect();
        Self { module, core, widths, pins, shell: Nets::new(), connections: Nets::new() }
    }

    fn shell(&mut self, name: &str, pinout: &Pinout) {
        self.module.section("The serial port, its frames and the reset.");
        for (port, width) in SHELL_OUTPUTS.into_iter().chain(SHELL_INPUTS) {
            self.shell.insert(port, self.module.declare(port, width));
        }
        let button = pinout.reset_button.as_ref().map(|pin| level(pin, &self.pins[pins::BUTTON]));
        let mut shell = Instance::of_module(name)
            .input("clock", &self.module.clock_input())
            .input("button", &button.unwrap_or(Expr::constant(false)))
            .input("rx", &level(&pinout.rx, &self.pins[pins::RX]));
        for (port, _) in SHELL_OUTPUTS {
            shell = shell.output(port, &self.shell[port]);
        }
        for (port, _) in SHELL_INPUTS {
            shell = shell.input(port, &self.shell[port]);
        }
        self.module.instance("shell", shell);
        self.module.assign(&self.pins[pins::TX], &level(&pinout.tx, &self.shell["tx"]));
    }

    /// Shifts a payload into a register that drives these ports, and gives its length in bytes.
    fn receive(&mut self, name: &str, ports: &[&'a str]) -> u16 {
        let width: u32 = ports.iter().map(|port| self.widths[port]).sum();
        if width == 0 {
            return 0;
        }
        self.module.section(&format!("The {name}, shifted in with the top byte first."));
        let word = self.module.declare(name, width);
        let shifted = Expr::concat([word.clone(), self.shell["payload_byte"].clone()]);
        let shift = &self.shell[format!("shift_{name}").as_str()];
        self.module.clock(&word, Update::when(shift, &shifted.slice(0, width)));
        let mut low = width;
        for port in ports {
            low -= self.widths[port];
            self.connections.insert(port, word.slice(low, self.widths[port]));
        }
        byte_count(width)
    }

    fn core(&mut self) {
        self.module.section("The monitor.");
        self.connections.insert(ports::CLOCK, self.module.clock_input());
        self.connections.insert("rst", self.shell["core_reset"].clone());
        for port in [ports::IN_VALID, ports::IN_READY, ports::IN_LAST, ports::DRAIN_READY] {
            self.connections.insert(port, self.shell[port].clone());
        }
        let mut core = Instance::of_module(self.core.module);
        for port in self.core.ports {
            core = if port.is_output {
                let net = self.connections.entry(&port.name);
                let net = net.or_insert_with(|| self.module.declare(&port.name, port.width));
                core.output(&port.name, net)
            } else {
                core.input(&port.name, &self.connections[port.name.as_str()])
            };
        }
        self.module.instance("core", core);
    }

    fn result_port(&self, monitor: &ResultPorts, part: Part) -> Option<Expr> {
        self.connections.get(part.port(monitor.prefix).as_str()).cloned()
    }

    fn flags(&self, monitor: &ResultPorts) -> [Expr; 3] {
        let flag = |part| self.result_port(monitor, part).expect("every monitor has it");
        [Part::Valid, Part::Partial, Part::Ok].map(flag)
    }

    fn results(&mut self) -> u16 {
        self.module.section("Which monitors have a result that the host has not been sent.");
        let monitors = &self.core.monitors;
        let count = monitors.len() as u32;
        let valid = monitors.iter().rev().map(|monitor| self.flags(monitor)[0].clone());
        let valid = Expr::concat(valid);
        let fresh = self.module.declare("fresh", count);
        let forget = self.shell["core_reset"].or(&self.shell["reported"]);
        let update = Update::when(&forget, &Expr::literal(count, 0)).otherwise(&fresh.or(&valid));
        self.module.clock(&fresh, update);
        self.module.assign(&self.shell["all_fresh"], &fresh.all());

        let fields = (0..).zip(monitors).flat_map(|(index, monitor)| {
            let [_, partial, ok] = self.flags(monitor);
            [fresh.bit(index), partial, ok].into_iter().chain(self.result_port(monitor, Part::Rob))
        });
        let payload = Expr::concat(fields);
        self.send("results", &payload)
    }

    fn identity(&mut self) -> u16 {
        let bytes = [VERSION].iter().chain(self.core.fingerprint);
        self.send("identity", &Expr::concat(bytes.map(|&byte| Expr::literal(8, byte))))
    }

    /// Gives the shell the byte of a payload that it asks for, and gives the payload's length.
    fn send(&mut self, name: &str, payload: &Expr) -> u16 {
        self.module.section(&format!("The {name}, a byte at a time. Byte 0 is sent last."));
        let length = byte_count(payload.width());
        let padded = payload.resize(8 * u32::from(length), false);
        let mut choices: Vec<Expr> = (0..u32::from(length))
            .map(|byte| self.module.wire(&format!("{name}_{byte}"), &padded.slice(8 * byte, 8)))
            .collect();
        let mut bit = 0;
        while choices.len() > 1 {
            let index = self.shell["reply_index"].bit(bit);
            bit += 1;
            let choose = |(place, pair): (usize, &[Expr])| match pair {
                [low, high] => {
                    let end = usize::from(length).min((place + 1) << bit);
                    let name = format!("{name}_{}_to_{}", place << bit, end - 1);
                    self.module.wire(&name, &index.select(high, low))
                }
                _ => pair[0].clone(),
            };
            choices = choices.chunks(2).enumerate().map(choose).collect();
        }
        self.module.assign(&self.shell[format!("{name}_byte").as_str()], &choices[0]);
        length
    }

    fn lamps(&mut self, shell_module: &str, pinout: &Pinout) {
        let leds = pins::numbered(pins::ALARM_LED, &pinout.alarm_leds);
        for (index, (port, pin)) in leds.iter().enumerate() {
            let monitors: Vec<_> =
                self.core.monitors.iter().skip(index).step_by(leds.len()).collect();
            let names: Vec<&str> = monitors.iter().map(|monitor| monitor.prefix).collect();
            let lit = if names.is_empty() {
                self.module.section(&format!("Alarm {index} has no monitor."));
                Expr::constant(false)
            } else {
                self.module.section(&format!("Alarm {index}: {}.", names.join(", ")));
                self.alarm(&format!("alarm{index}"), shell_module, &monitors)
            };
            self.module.assign(&self.pins[port], &level(pin, &lit));
        }
        self.module.section("The other pins.");
        if let Some(pin) = &pinout.run_led {
            self.module.assign(&self.pins[pins::RUN_LED], &level(pin, &self.shell["running"]));
        }
        for (port, pin) in pins::numbered(pins::HELD, &pinout.held) {
            self.module.assign(&self.pins[&port], &level(pin, &Expr::constant(true)));
        }
    }

    /// Result ports hold their values, and reset sets `ok`, so `valid` plays no part.
    fn alarm(&mut self, name: &str, shell_module: &str, monitors: &[&ResultPorts]) -> Expr {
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
        let lit = self.module.declare(&format!("{name}_lit"), 1);
        let alarm = Instance::of_module(&format!("{shell_module}_alarm"))
            .input("clock", &self.module.clock_input())
            .input("clear", &self.shell["core_reset"])
            .input("violated", &violated)
            .input("unmet", &unmet)
            .output("lit", &lit);
        self.module.instance(name, alarm);
        lit
    }
}

/// From a pin's level to "active", or back.
fn level(pin: &Pin, value: &Expr) -> Expr {
    if pin.active_low { value.not() } else { value.clone() }
}

fn byte_count(bits: u32) -> u16 {
    bits.div_ceil(8).try_into().expect("the caller checked the payloads' lengths")
}
