//! What a caller of the released `rhomon-hdl` may spell out.

use rhomon_hdl::*;

enums! {
    axi::Framing { Traces, Steps, Samples }
    cells::DelayControl { Reset, Put, Take }
    cells::Extreme { Min, Max }
    cells::Structure { Tree, Doubling, Block }
    cells::WindowFold { Extreme(cells::Extreme), Until }
    shell::protocol::Command { Hello, Start, Sample, Last, Drain, Part }
    shell::protocol::Fault { Damaged, OutOfSequence, Overrun, Stopped, Busy, Reset }
}

structs! {
    axi::Coding { width: u32, signed: bool, frac_bits: i32 }
    axi::Core {
        module: String, reset_port: String, reset: netlist::ResetStyle, framing: axi::Framing,
        signals: Vec<axi::Input>, params: Vec<(axi::Input, i128)>, monitors: Vec<axi::Monitor>,
    }
    axi::Input { name: String, port: String, coding: axi::Coding }
    axi::Monitor {
        name: String, prefix: String, width: u32, frac_bits: i32, lag: u64, latency: u64,
        only_last_counts: bool,
    }
    cells::Control { valid: netlist::Expr, clear: netlist::Expr }
    cells::Cost { logic: u64, ram_bits: u64, ram_blocks: u64 }
    cells::Delay { width: u32, words: u64, clocks: u32 }
    cells::Pick { 0: cells::Extreme }
    cells::Recall { width: u32, length: u64 }
    cells::Scan { 0: cells::Extreme }
    cells::Sequencer { history: u64, horizon: u64 }
    cells::SequencerOutputs {
        ready: netlist::Expr, recalling: netlist::Expr, awaiting: netlist::Expr,
        valid: netlist::Expr, is_real: netlist::Expr, rest: netlist::Expr,
    }
    cells::Timer { extreme: cells::Extreme, length: u64 }
    cells::Window { fold: cells::WindowFold, structure: cells::Structure, width: u32, length: u64 }
    netlist::Port { name: String, width: u32, signed: bool, is_output: bool, comment: String }
    netlist::ResetStyle { active_low: bool, asynchronous: bool }
}

const _: (cells::Clamp, cells::Previous) = (cells::Clamp, cells::Previous);

#[cfg(feature = "board")]
enums! {
    shell::Pull { Up, Down }
}

#[cfg(feature = "board")]
structs! {
    shell::Core {
        module: &'static str, ports: &'static [netlist::Port], signals: Vec<&'static str>,
        params: Vec<&'static str>, monitors: Vec<shell::ResultPorts<'static>>, patience: u64,
        fingerprint: &'static [u8],
    }
    shell::Pin {
        location: String, active_low: bool, pull: Option<shell::Pull>, io_standard: String,
    }
    shell::Pinout {
        clock: shell::Pin, clock_hz: u32, rx: shell::Pin, tx: shell::Pin,
        reset_button: Option<shell::Pin>, run_led: Option<shell::Pin>, alarm_leds: Vec<shell::Pin>,
        held: Vec<shell::Pin>,
    }
    shell::ResultPorts { prefix: &'static str, latches: bool }
    shell::Top { verilog: String, shell_module: String, shell_verilog: String }
}
