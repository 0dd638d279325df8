//! Where the top level meets a board, and the constraint files that say so.

use rust_hdl::fpga::toolchains::{
    ecp5::generate_lpf, icestorm::generate_pcf, vivado::generate_xdc,
};
use rust_hdl::prelude::*;

pub(super) const CLOCK: &str = "clk";
pub(super) const RX: &str = "uart_rx";
pub(super) const TX: &str = "uart_tx";
pub(super) const BUTTON: &str = "reset_button";
pub(super) const RUN_LED: &str = "run_led";
pub(super) const ALARM_LED: &str = "alarm_led";
pub(super) const HELD: &str = "held";

/// A pin of the FPGA. Its strings go into constraint files as they are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    /// Its number or ball on the package.
    pub location: String,
    /// Whether a low level means pressed, lit or held.
    pub active_low: bool,
    /// The FPGA's own resistor, if one is wanted.
    pub pull: Option<Pull>,
    /// Its electrical standard, such as `LVCMOS33`. An iCE40 takes that from its bank's supply.
    pub io_standard: String,
}

/// A resistor in the FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pull {
    /// To the supply.
    Up,
    /// To ground, which an iCE40 does not have.
    Down,
}

/// The pins that the shell uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pinout {
    /// The oscillator.
    pub clock: Pin,
    /// Its frequency.
    pub clock_hz: u32,
    /// Serial data from the host.
    pub rx: Pin,
    /// Serial data to the host.
    pub tx: Pin,
    /// A button that resets everything.
    pub reset_button: Option<Pin>,
    /// Lit from the start of a run until a fault.
    pub run_led: Option<Pin>,
    /// The monitors take these in turn.
    pub alarm_leds: Vec<Pin>,
    /// Outputs that are always active, to keep some other chip on the board quiet.
    pub held: Vec<Pin>,
}

impl Pinout {
    /// Each port of the top level, with its pin.
    pub fn ports(&self) -> Vec<(String, &Pin)> {
        let single = [
            (CLOCK, Some(&self.clock)),
            (RX, Some(&self.rx)),
            (TX, Some(&self.tx)),
            (BUTTON, self.reset_button.as_ref()),
            (RUN_LED, self.run_led.as_ref()),
        ];
        let single = single.into_iter().filter_map(|(name, pin)| Some((name.to_owned(), pin?)));
        single
            .chain(numbered(ALARM_LED, &self.alarm_leds))
            .chain(numbered(HELD, &self.held))
            .collect()
    }

    /// The constraints for nextpnr on an iCE40.
    pub fn pcf(&self) -> String {
        generate_pcf(&self.constrained(|port, pin| {
            let place = match pin.pull {
                Some(_) => {
                    Constraint::Custom(format!("set_io -pullup yes {port} {}", pin.location))
                }
                None => Constraint::Location(pin.location.clone()),
            };
            let megahertz = f64::from(self.clock_hz) / 1e6;
            let rate = Constraint::Custom(format!("set_frequency {port} {megahertz}"));
            [place].into_iter().chain((port == CLOCK).then_some(rate)).collect()
        }))
    }

    /// The constraints for nextpnr on an ECP5.
    pub fn lpf(&self) -> String {
        generate_lpf(&self.constrained(|port, pin| {
            let pull = match pin.pull {
                Some(Pull::Up) => "UP",
                Some(Pull::Down) => "DOWN",
                None => "NONE",
            };
            let buffer =
                format!("IOBUF PORT \"{port}\" IO_TYPE={} PULLMODE={pull}", pin.io_standard);
            let own = [Constraint::Location(pin.location.clone()), Constraint::Custom(buffer)];
            own.into_iter().chain(self.period(port)).collect()
        }))
    }

    /// The constraints for Vivado.
    pub fn xdc(&self) -> String {
        let text = generate_xdc(&self.constrained(|port, pin| {
            let pull = pin.pull.map(|pull| {
                let kind = if pull == Pull::Up { "PULLUP" } else { "PULLDOWN" };
                Constraint::Custom(format!("set_property {kind} true [get_ports {{ {port} }}]"))
            });
            let standard = Constraint::Kind(SignalType::Custom(pin.io_standard.clone()));
            let own = [Constraint::Location(pin.location.clone()), standard];
            own.into_iter().chain(pull).chain(self.period(port)).collect()
        }));
        format!("{}\n", text.trim_end())
    }

    fn period(&self, port: &str) -> Option<Constraint> {
        let period_nanoseconds = 1e9 / f64::from(self.clock_hz);
        let timing = PeriodicTiming { net: CLOCK.to_owned(), period_nanoseconds, duty_cycle: 50.0 };
        (port == CLOCK).then_some(Constraint::Timing(Periodic(timing)))
    }

    fn constrained(&self, constraints: impl Fn(&str, &Pin) -> Vec<Constraint>) -> Ports {
        let signal = |(port, pin): (String, &Pin)| {
            let mut signal = Signal::default();
            for constraint in constraints(&port, pin) {
                signal.add_constraint(PinConstraint { index: 0, constraint });
            }
            (port, signal)
        };
        Ports(self.ports().into_iter().map(signal).collect())
    }
}

/// The ports `STEM0`, `STEM1` and so on.
pub(super) fn numbered<'a>(stem: &str, pins: &'a [Pin]) -> Vec<(String, &'a Pin)> {
    pins.iter().enumerate().map(|(index, pin)| (format!("{stem}{index}"), pin)).collect()
}

/// A block with ports and no logic, as rust-hdl's writers read constraints from a block's signals.
struct Ports(Vec<(String, Signal<In, Bit>)>);

impl Logic for Ports {
    fn update(&mut self) {}
}

impl Block for Ports {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        for (port, signal) in &self.0 {
            signal.accept(port, probe);
        }
        probe.visit_end_scope(name, self);
    }
}
