//! An engine's top level: which of the engine's ports each record holds.

use super::Top;
use super::blocks::EngineShell;
use super::pins::Pinout;
use super::protocol::engine::{self, Layout, RUN_FLAGS};
use super::wiring::{Nets, Wiring};
use crate::engine::{Size, TICK_BITS};
use crate::netlist::{Expr, ResetStyle};
use crate::ports::{IN_LAST, IN_READY, IN_VALID};

const SHELL_OUTPUTS: [(&str, u32); 10] = [
    ("tx", 1),
    ("core_reset", 1),
    ("payload_byte", 8),
    ("shift_record", 1),
    ("prog_valid", 1),
    (IN_VALID, 1),
    ("out_ready", 1),
    ("run_index", 6),
    ("reports", 8),
    ("reply_index", 16),
];
const SHELL_INPUTS: [(&str, u32); 8] = [
    ("prog_ready", 1),
    ("prog_ok", 1),
    (IN_READY, 1),
    ("out_valid", 1),
    ("has_ticks", 1),
    ("run_byte", 8),
    ("identity_byte", 8),
    ("status_byte", 8),
];

impl Top {
    /// As [`new`](Self::new), for the engine of this size with the default reset. The size must lie
    /// within the ranges that can be built.
    pub fn of_engine(name: &str, size: Size, pinout: &Pinout, clocks_per_bit: u16) -> Self {
        let description = format!("The engine {} behind a serial port.", size.module());
        let mut wiring = Wiring::new(name, &description, pinout, &SHELL_OUTPUTS, &SHELL_INPUTS);
        let engine = size.netlist(ResetStyle::default(), None);
        let mut nets = wiring.shell.clone();
        nets.extend(receive(&mut wiring, size));
        wiring.module.section("The engine.");
        wiring.core(&size.module(), engine.ports(), &mut nets);
        send_run(&mut wiring, size, &nets);
        let status = Expr::concat([nets["prog_ok"].resize(8, false), nets["reports"].clone()]);
        wiring.send("status", "reply_index", &status);
        let identity = wiring.identity(engine::VERSION, &engine::identity(size));
        lamps(&mut wiring, pinout.alarm_leds.len(), &nets);
        wiring.finish(clocks_per_bit, |pace| EngineShell::new(Layout::of(size), identity, pace))
    }
}

/// The engine's data inputs. A word's record is shorter than a beat's, and shares its register.
fn receive(wiring: &mut Wiring, size: Size) -> Nets<'static> {
    let layout = Layout::of(size);
    let record = wiring.receive("record", bits(layout.beat_bytes()));
    Nets::from([
        (IN_LAST, record.sign()),
        ("in_signal", record.slice(TICK_BITS + bits(layout.value), size.signal_bits())),
        ("in_value", record.slice(TICK_BITS, size.word_bits())),
        ("in_ticks", record.slice(0, TICK_BITS)),
        ("prog_last", record.bit(u32::BITS)),
        ("prog_data", record.slice(0, u32::BITS)),
    ])
}

fn send_run(wiring: &mut Wiring, size: Size, nets: &Nets) {
    let layout = Layout::of(size);
    wiring.module.assign(&nets["has_ticks"], &nets["out_ticks"].is(1).not());
    let flags = ["has_ticks", "out_lost", "out_partial", "out_ok"].map(|flag| nets[flag].clone());
    let fields = [
        nets["out_monitor"].resize(bits(layout.monitor) - RUN_FLAGS, false),
        nets["out_rob"].resize(bits(layout.value), true),
        nets["out_ticks"].clone(),
    ];
    wiring.send("run", "run_index", &Expr::concat(flags.into_iter().chain(fields)));
}

/// The first LED shows a false result and the second a lost one. A single LED shows both.
fn lamps(wiring: &mut Wiring, leds: usize, nets: &Nets) {
    let is_lost = &nets["out_lost"];
    let is_false = nets["out_ok"].or(&nets["out_partial"]).or(is_lost).not();
    let alarms = match leds {
        1 => vec![("a false or lost", is_false.or(is_lost))],
        _ => vec![("a false", is_false), ("a lost", is_lost.clone())],
    };
    let (clear, never) = (nets["prog_ok"].not(), Expr::constant(false));
    for index in 0..leds {
        let lit = if let Some((kind, cause)) = alarms.get(index) {
            wiring.module.section(&format!("Alarm {index}: {kind} result of this program."));
            wiring.alarm(&format!("alarm{index}"), &clear, &nets["out_valid"].and(cause), &never)
        } else {
            wiring.module.section(&format!("Alarm {index} is not used."));
            never.clone()
        };
        wiring.light(index, &lit);
    }
    wiring.other_pins("prog_ok");
}

fn bits(bytes: usize) -> u32 {
    8 * bytes as u32
}
