//! What every top level has: pins, a shell, and the registers and multiplexers between bytes and
//! ports.

use std::collections::HashMap;

use rust_hdl::prelude::Block;

use super::Top;
use super::blocks::Pace;
use super::pins::{self, Pin, Pinout};
use super::print::shell_verilog;
use crate::netlist::{Expr, Instance, Module, Port, Update};
use crate::ports;

/// Nets, by the names of the ports that they go to.
pub(super) type Nets<'a> = HashMap<&'a str, Expr>;

/// A top module while it is built.
pub(super) struct Wiring<'a> {
    pub(super) module: Module,
    /// The nets at the shell's ports. Those for the core are named as its own.
    pub(super) shell: Nets<'static>,
    shell_module: String,
    pinout: &'a Pinout,
    pins: HashMap<String, Expr>,
}

impl<'a> Wiring<'a> {
    /// The pins, and a shell with these ports besides `clock`, `button` and `rx`.
    pub(super) fn new(
        name: &str,
        description: &str,
        pinout: &'a Pinout,
        shell_outputs: &[(&'static str, u32)],
        shell_inputs: &[(&'static str, u32)],
    ) -> Self {
        let mut module = Module::new(name, pins::CLOCK);
        module.describe(description);
        let port = |(name, _): (String, &Pin)| {
            let net = match name.as_str() {
                pins::CLOCK => module.clock_input(),
                pins::RX | pins::BUTTON => module.input(&name, 1),
                _ => module.output(&name, 1),
            };
            (name, net)
        };
        let pins: HashMap<_, _> = pinout.ports().into_iter().map(port).collect();

        module.section("The serial port, its frames and the reset.");
        let declare = |&(port, width)| (port, module.declare(port, width));
        let shell: Nets = shell_outputs.iter().chain(shell_inputs).map(declare).collect();
        let shell_module = format!("{name}_shell");
        let button = pinout.reset_button.as_ref().map(|pin| level(pin, &pins[pins::BUTTON]));
        let mut instance = Instance::of_module(&shell_module)
            .input("clock", &module.clock_input())
            .input("button", &button.unwrap_or(Expr::constant(false)))
            .input("rx", &level(&pinout.rx, &pins[pins::RX]));
        for (port, _) in shell_outputs {
            instance = instance.output(port, &shell[port]);
        }
        for (port, _) in shell_inputs {
            instance = instance.input(port, &shell[port]);
        }
        module.instance("shell", instance);
        module.assign(&pins[pins::TX], &level(&pinout.tx, &shell["tx"]));
        Self { module, shell, shell_module, pinout, pins }
    }

    /// A register that the shell shifts bytes into with `shift_NAME`.
    pub(super) fn receive(&mut self, name: &str, width: u32) -> Expr {
        self.module.section(&format!("The {name}, shifted in with the top byte first."));
        let word = self.module.declare(name, width);
        let shifted = Expr::concat([word.clone(), self.shell["payload_byte"].clone()]);
        let shift = &self.shell[format!("shift_{name}").as_str()];
        self.module.clock(&word, Update::when(shift, &shifted.slice(0, width)));
        word
    }

    /// Adds the core, under the shell's reset. Each output with no connection gets a net.
    pub(super) fn core<'p>(&mut self, module: &str, ports: &'p [Port], connections: &mut Nets<'p>) {
        connections.insert(ports::CLOCK, self.module.clock_input());
        connections.insert("rst", self.shell["core_reset"].clone());
        let mut core = Instance::of_module(module);
        for port in ports {
            core = if port.is_output {
                let net = connections.entry(&port.name);
                let net = net.or_insert_with(|| self.module.declare(&port.name, port.width));
                core.output(&port.name, net)
            } else {
                core.input(&port.name, &connections[port.name.as_str()])
            };
        }
        self.module.instance("core", core);
    }

    /// Gives the shell the payload of its answer to a Hello, and gives that payload's length.
    pub(super) fn identity(&mut self, version: u8, rest: &[u8]) -> u16 {
        let bytes = [&version].into_iter().chain(rest).map(|&byte| Expr::literal(8, byte));
        self.send("identity", "reply_index", &Expr::concat(bytes))
    }

    /// Gives the shell, as `NAME_byte`, the byte of a payload that it asks for with its port
    /// `index`. Gives the payload's length.
    pub(super) fn send(&mut self, name: &str, index: &str, payload: &Expr) -> u16 {
        self.module.section(&format!("The {name}, a byte at a time. Byte 0 is sent last."));
        let length = byte_count(payload.width());
        let padded = payload.resize(8 * u32::from(length), false);
        let mut choices: Vec<Expr> = (0..u32::from(length))
            .map(|byte| self.module.wire(&format!("{name}_{byte}"), &padded.slice(8 * byte, 8)))
            .collect();
        let mut bit = 0;
        while choices.len() > 1 {
            let index = self.shell[index].bit(bit);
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

    /// High from `violated` until `clear`, and while `unmet` is high.
    pub(super) fn alarm(
        &mut self,
        name: &str,
        clear: &Expr,
        violated: &Expr,
        unmet: &Expr,
    ) -> Expr {
        let lit = self.module.declare(&format!("{name}_lit"), 1);
        let alarm = Instance::of_module(&format!("{}_alarm", self.shell_module))
            .input("clock", &self.module.clock_input())
            .input("clear", clear)
            .input("violated", violated)
            .input("unmet", unmet)
            .output("lit", &lit);
        self.module.instance(name, alarm);
        lit
    }

    /// Drives the alarm LED with this index.
    pub(super) fn light(&mut self, index: usize, lit: &Expr) {
        let (port, pin) = &pins::numbered(pins::ALARM_LED, &self.pinout.alarm_leds)[index];
        self.module.assign(&self.pins[port], &level(pin, lit));
    }

    /// Drives the held pins, and the run LED from this port of the shell.
    pub(super) fn other_pins(&mut self, running: &str) {
        self.module.section("The other pins.");
        if let Some(pin) = &self.pinout.run_led {
            self.module.assign(&self.pins[pins::RUN_LED], &level(pin, &self.shell[running]));
        }
        for (port, pin) in pins::numbered(pins::HELD, &self.pinout.held) {
            self.module.assign(&self.pins[&port], &level(pin, &Expr::constant(true)));
        }
    }

    /// Prints the top module and its shell.
    pub(super) fn finish<B: Block>(
        self,
        clocks_per_bit: u16,
        shell: impl FnOnce(Pace) -> B,
    ) -> Top {
        // A reset outlasts a byte that it cuts short, and the first microseconds of an iCE40, in
        // which its RAM does not work yet.
        let reset = (20 * u64::from(clocks_per_bit)).max(u64::from(self.pinout.clock_hz) / 100_000);
        let shell = shell(Pace { bit: clocks_per_bit, reset });
        Top {
            verilog: self.module.verilog(),
            shell_verilog: shell_verilog(&self.shell_module, shell),
            shell_module: self.shell_module,
        }
    }
}

/// From a pin's level to "active", or back.
fn level(pin: &Pin, value: &Expr) -> Expr {
    if pin.active_low { value.not() } else { value.clone() }
}

pub(super) fn byte_count(bits: u32) -> u16 {
    bits.div_ceil(8).try_into().expect("the caller checked the payloads' lengths")
}
