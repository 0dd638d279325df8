//! The choices that shape the hardware.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use rhomon::{ModeConfig, Multipliers, Options, Pass, Timescale, WindowKind};

use super::{Given, one_of};
use crate::cli::console;

const HEADING: &str = "Hardware";
const ENGINE: &str = "Engine";
const LANES: [&str; 6] = ["1", "2", "4", "8", "16", "32"];
const WINDOWS: [Option<WindowKind>; 4] =
    [None, Some(WindowKind::Tree), Some(WindowKind::Doubling), Some(WindowKind::Block)];

/// A kind of window, or `None` for `auto`.
type Window = Option<WindowKind>;

#[derive(Clone, Debug, Args)]
pub(crate) struct CompileArgs {
    /// What the result for a sample may see: the real future, a forecast, no change, or the best case [default: exact]
    #[arg(long, value_parser = one_of(ModeConfig::ALL, ModeConfig::name), help_heading = HEADING)]
    pub(crate) mode: Option<ModeConfig>,

    /// The samples that the monitor takes in a clock
    #[arg(long, value_name = "N", default_value = "1", help_heading = HEADING)]
    #[arg(value_parser = PossibleValuesParser::new(LANES).try_map(|lanes| lanes.parse::<u32>()))]
    lanes: u32,

    /// How windows are built
    #[arg(long, value_name = "KIND", default_value = "auto", help_heading = HEADING)]
    #[arg(value_parser = one_of(&WINDOWS, |kind| kind.map_or("auto", WindowKind::name)))]
    window: Window,

    /// Clips robustness to N bits; 1 keeps the verdict alone
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = HEADING)]
    bits: Option<u32>,

    /// How products of signals are built: for DSP blocks, or from adders on a device with none
    #[arg(long, value_name = "KIND", default_value = "dsp", help_heading = HEADING)]
    #[arg(value_parser = one_of(&Multipliers::ALL, Multipliers::name))]
    multipliers: Multipliers,

    /// The name of the Verilog module [default: the specification's]
    #[arg(long, value_name = "NAME", help_heading = HEADING)]
    module: Option<String>,

    /// Whether reset waits for a clock edge
    #[arg(long, value_name = "STYLE", default_value = "sync", value_parser = ["sync", "async"], help_heading = HEADING)]
    reset: String,

    /// The level that resets; with `low` the port is rst_n
    #[arg(long, value_name = "LEVEL", default_value = "high", value_parser = ["high", "low"], help_heading = HEADING)]
    reset_polarity: String,

    /// Starts the Verilog with a `timescale, such as 1ns/1ps, for tools that want one in every file
    #[arg(long, value_name = "UNIT/PRECISION", help_heading = HEADING)]
    pub(crate) timescale: Option<Timescale>,

    /// Leaves out optimisations, which changes no port and no result; may be repeated
    #[arg(long, value_name = "PASS", value_delimiter = ',', help_heading = HEADING)]
    #[arg(value_parser = one_of(&Pass::ALL, Pass::name))]
    skip_pass: Vec<Pass>,

    /// Builds a small processor that runs the specification as a program, event by event
    #[arg(long, help_heading = ENGINE)]
    pub(crate) engine: bool,

    /// The width of its words [default: 32]
    #[arg(long, value_name = "N", requires = "engine", help_heading = ENGINE)]
    engine_bits: Option<u32>,

    /// The 32-bit words in its program memory [default: 2048]
    #[arg(long, value_name = "WORDS", requires = "engine", help_heading = ENGINE)]
    engine_program: Option<u32>,

    /// The rows, each a word and a time, in its memory for inputs and queues [default: 16384]
    #[arg(long, value_name = "ROWS", requires = "engine", help_heading = ENGINE)]
    engine_rows: Option<u32>,

    /// How many changes each window holds [default: as many as the memory allows]
    #[arg(long, value_name = "N", requires = "engine", help_heading = ENGINE)]
    capacity: Option<u64>,
}

impl CompileArgs {
    /// The options that every command starts from.
    pub(crate) fn options(&self) -> Options {
        Options::new()
            .listener(console::listener())
            .given(self.mode, Options::mode_config)
            .lanes(self.lanes)
            .given(self.window, Options::window)
            .given(self.bits, Options::bits)
            .multipliers(self.multipliers)
            .given(&self.module, Options::module)
            .async_reset(self.reset == "async")
            .active_low_reset(self.reset_polarity == "low")
            .given(self.timescale, Options::timescale)
            .given(self.skip_pass.iter().copied(), Options::skip_pass)
            .engine(self.engine)
            .given(self.engine_bits, Options::engine_bits)
            .given(self.engine_program, Options::engine_program)
            .given(self.engine_rows, Options::engine_rows)
            .given(self.capacity, Options::capacity)
    }
}
