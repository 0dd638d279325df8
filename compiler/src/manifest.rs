//! `MODULE.json`: what a program needs to know to drive a compiled monitor.

pub use rhomon_hdl::axi;
use rhomon_hdl::ports::{Coding, Ports};
use serde::{Deserialize, Serialize};

use crate::Mode;

/// The version of the manifest's layout.
pub const FORMAT: u32 = 1;

/// The ports and timing of a compiled specification.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Manifest {
    /// [`FORMAT`] when it was written.
    pub format: u32,
    /// The top Verilog module.
    pub module: String,
    /// The Verilog files, beside the manifest.
    pub files: Vec<String>,
    /// What each result may see.
    pub mode: Mode,
    /// Whether it is `early` mode. `mode` is then [`Mode::Now`], whose ports it has.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub early: bool,
    /// Seconds between samples.
    pub period: Option<f64>,
    /// The samples in a beat, which is what one clock edge takes. Widths are those of one lane.
    #[serde(default = "one", skip_serializing_if = "is_one")]
    pub lanes: u32,
    /// The reset port.
    pub reset: Reset,
    /// The most clocks from the edge that takes one real sample to the edge that can take the
    /// next, when up to a horizon of predictions follows it without gaps. 1 in `exact` mode.
    pub step_clocks: u64,
    /// The bits in all of the design's memories.
    pub ram_bits: u64,
    /// The signals, in the order declared.
    pub inputs: Vec<Port>,
    /// The parameters, in the order declared.
    pub params: Vec<Param>,
    /// The monitors, in the order written.
    pub monitors: Vec<Monitor>,
    /// Whether there is the port `drain_ready`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pausable_drain: bool,
    /// The `` `timescale `` of the Verilog files, if they have one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timescale: Option<String>,
    /// With the AXI interface, its streams and registers. `module` is then the wrapper, and the
    /// ports and clock counts above are those of the core inside it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub axi: Option<axi::Layout>,
    /// With `--engine`, its ports and program. `module` is then the engine, and each `latency` is
    /// `event_clocks`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub engine: Option<Engine>,
    /// With `--standalone`, its outputs. `module` is then the top level, and samples that are
    /// `step_clocks` apart never overrun it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub standalone: Option<Standalone>,
}

/// The top level around an engine. Its inputs are the ports of `inputs` and `params`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Standalone {
    /// How many changed samples can wait: the default of the parameter `QUEUE_DEPTH`.
    pub queue_depth: u32,
    /// One for each monitor, in order.
    pub alarms: Vec<Alarm>,
}

/// A monitor's output on the top level around an engine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alarm {
    /// The name in Verilog.
    pub port: String,
    /// Whether it stays high until `clear`. Where only a monitor's last result counts, it follows
    /// the latest one.
    pub held: bool,
}

/// The engine's ports, and the program that it is to run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Engine {
    /// The program's file, beside the manifest.
    pub program: String,
    /// The width of `in_signal`.
    pub signal_bits: u32,
    /// The width of `in_value`, which is `--engine-bits`.
    pub value_bits: u32,
    /// The width of `in_ticks` and `out_ticks`.
    pub tick_bits: u32,
    /// The width of `out_monitor`.
    pub monitor_bits: u32,
    /// The width of `out_rob`, whose extreme codes are ±∞ for every monitor.
    pub rob_bits: u32,
    /// Whether no trace can overflow a queue.
    pub lossless: bool,
    /// Otherwise, how many changes each window holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<u64>,
    /// The most clocks that a beat of one sample takes while `out_ready` is high. A beat that ends
    /// the trace also takes the time of the drain.
    pub event_clocks: u64,
    /// `--engine-program`
    pub program_words: u32,
    /// `--engine-rows`
    pub rows: u32,
}

fn one() -> u32 {
    1
}

fn is_one(lanes: &u32) -> bool {
    *lanes == 1
}

impl Manifest {
    /// The lanes of each monitor's result ports.
    pub fn result_lanes(&self) -> u32 {
        self.mode.framing().result_lanes(self.lanes)
    }

    /// The plain ports, which with the AXI interface are those of the core. The engine has others.
    pub fn ports(&self) -> Ports {
        fn input(port: &Port) -> (&str, &str, Coding) {
            (&port.port, &port.name, port.coding())
        }
        let params = self.params.iter().map(|param| input(&param.port));
        let monitors = self.monitors.iter();
        Ports::new(&self.reset.port, self.mode.framing(), self.pausable_drain, self.lanes)
            .inputs(self.inputs.iter().map(input), params)
            .monitors(monitors.map(|it| (it.port_prefix.as_str(), it.width, it.frac_bits)))
    }

    /// The largest horizon of any monitor.
    pub fn horizon(&self) -> u64 {
        self.monitors.iter().map(|monitor| monitor.horizon).max().unwrap_or(0)
    }

    /// The largest latency of any monitor.
    pub fn latency(&self) -> u64 {
        self.monitors.iter().map(|monitor| monitor.latency).max().unwrap_or(0)
    }
}

/// The reset port.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reset {
    /// `rst`, or `rst_n` if it is active low.
    pub port: String,
    /// Whether a low level resets.
    pub active_low: bool,
    /// Whether it acts without a clock.
    pub asynchronous: bool,
}

/// An input port, which carries value × 2^frac_bits.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Port {
    /// The name in the specification.
    pub name: String,
    /// The name in Verilog.
    pub port: String,
    /// The number of wires.
    pub width: u32,
    /// Whether the code is in two's complement.
    pub signed: bool,
    /// The position of the binary point.
    pub frac_bits: i32,
    /// For the engine, the number on `in_signal` that sets it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub index: Option<u32>,
}

impl Port {
    pub(crate) fn coding(&self) -> Coding {
        Coding { width: self.width, signed: self.signed, frac_bits: self.frac_bits }
    }
}

/// A parameter's port.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Param {
    /// Its name and format.
    #[serde(flatten)]
    pub port: Port,
    /// The value, not the code, that the specification gives it.
    pub default: serde_json::Number,
}

/// A monitor's result ports and timing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Monitor {
    /// The name in the specification.
    pub name: String,
    /// What stands before `_valid`, `_rob`, `_ok` and `_partial` in Verilog.
    pub port_prefix: String,
    /// The width of the `_rob` port. At 1 there is no such port.
    pub width: u32,
    /// The position of its binary point.
    pub frac_bits: i32,
    /// The paper's hrz.
    pub horizon: u64,
    /// The paper's hst.
    pub history: u64,
    /// The depth of the pipeline. In `exact` mode, if edge n takes sample i + horizon, then edge
    /// n + latency sees result i: one register would have latency 1.
    pub latency: u64,
    /// In `predict` and `now`: the most clocks from the edge that takes a real sample to the edge
    /// that sees its result, when its predictions follow without gaps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result_clocks: Option<u64>,
    /// The largest difference from real-number robustness, for inputs within their ranges.
    pub error_bound: f64,
}
