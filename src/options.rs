//! Every choice, in one builder.

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use rhomon_compiler::spec::{ParseConfig, ParseOptions, parse_duration, parse_setting};
use rhomon_compiler::{Config, EngineConfig, EngineSize};
use rhomon_sim::trace::TraceOptions;

use crate::event::Listener;
use crate::hardware::Runner;
use crate::tolerance::Tolerances;
use crate::trace::Forecasts;
use crate::{
    Clock, DecimalMark, Dialect, Event, Interface, Mode, ModeConfig, Multipliers, Pass, Predictor,
    Resample, Result, Simulator, TimeUnit, Timescale, WindowKind,
};

/// How to read, compile and run a [`Spec`](crate::Spec). Most methods are named after a flag of
/// the command, and have its default.
///
/// A wrong value is an error of the first call that needs it, and messages name it by its flag.
///
/// ```
/// use rhomon::{Mode, Options, Spec};
///
/// let options = Options::new().period("10ms").mode(Mode::Now).bits(8);
/// let design = Spec::parse_with("once[0,1s] x > 3", &options)?.compile()?;
/// assert_eq!(design.manifest().monitors[0].history, 100);
/// # Ok::<(), rhomon::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) listener: Listener,
    pub(crate) source_name: Option<String>,
    period: Option<String>,
    settings: Vec<String>,
    dialect: Option<Dialect>,
    monitors: Vec<String>,
    pub(crate) declare: Option<PathBuf>,
    /// All that shapes the hardware.
    pub(crate) config: Config,
    pub(crate) clock: Option<Clock>,
    pub(crate) vhdl: bool,
    pub(crate) fixed: bool,
    pub(crate) changes: bool,
    pub(crate) reading: TraceOptions,
    pub(crate) resample: Resample,
    pub(crate) tolerances: Tolerances,
    pub(crate) forecasts: Option<Forecasts>,
    pub(crate) runner: Runner,
    pub(crate) report: bool,
    pub(crate) ahead: usize,
}

impl Options {
    /// The defaults: `exact` mode, on real numbers or in Verilator.
    pub fn new() -> Self {
        Self::default()
    }

    /// Receives warnings, notices and progress, which are dropped otherwise.
    pub fn listener(mut self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        self.listener = Listener(Some(Arc::new(listener)));
        self
    }

    /// All that shapes the hardware, for a command that may have no specification. This may change.
    #[doc(hidden)]
    pub fn config(&self) -> &Config {
        &self.config
    }
}

/// # The specification
impl Options {
    /// What messages call a specification that is not read from a file.
    pub fn source_name(mut self, name: impl Into<String>) -> Self {
        self.source_name = Some(name.into());
        self
    }

    /// The time between samples, such as `"10ms"` or `0.01`, in place of the `period` line.
    pub fn period(mut self, time: impl Display) -> Self {
        self.period = Some(time.to_string());
        self
    }

    /// The value of a `param`: a number or a `bool`.
    pub fn set(mut self, name: &str, value: impl Display) -> Self {
        self.settings.push(format!("{name}={value}"));
        self
    }

    /// The language of the specification, whatever its file's name and its text suggest.
    pub fn dialect(mut self, dialect: Dialect) -> Self {
        self.dialect = Some(dialect);
        self
    }

    /// Makes this formula a monitor, in place of the specification's own. It may be repeated.
    pub fn monitor(mut self, name: impl Into<String>) -> Self {
        self.monitors.push(name.into());
        self
    }

    /// A file of further declarations and a period, in rhomon's own syntax.
    pub fn declare(mut self, path: impl Into<PathBuf>) -> Self {
        self.declare = Some(path.into());
        self
    }

    pub(crate) fn for_parser(&self) -> Result<ParseConfig> {
        let options = ParseOptions {
            default_name: None,
            period: self.period.as_deref().map(parse_duration).transpose()?,
            set: self.settings.iter().map(|text| parse_setting(text)).collect::<Result<_, _>>()?,
        };
        Ok(ParseConfig::from(options).dialect(self.dialect).monitors(&self.monitors))
    }
}

/// # The hardware
impl Options {
    /// What the result for a sample may see. Evaluation follows it too.
    pub fn mode(self, mode: Mode) -> Self {
        self.mode_config(mode.into())
    }

    /// As [`Self::mode`], for any mode, such as [`ModeConfig::EARLY`] or one read from its name.
    pub fn mode_config(mut self, mode: ModeConfig) -> Self {
        self.config = self.config.with_mode(mode);
        self
    }

    /// Builds every window this way, and not by its cost.
    pub fn window(mut self, kind: WindowKind) -> Self {
        self.config.options_mut().window = Some(kind);
        self
    }

    /// Clips robustness to this many bits; 1 keeps the verdict alone. It implies [`Self::fixed`].
    pub fn bits(mut self, bits: u32) -> Self {
        self.config.options_mut().bits = Some(bits);
        self
    }

    /// Takes this many samples a clock: a power of two, up to 32. The results are the same.
    pub fn lanes(mut self, lanes: u32) -> Self {
        self.config = self.config.lanes(lanes);
        self
    }

    /// How products of signals are built.
    pub fn multipliers(mut self, multipliers: Multipliers) -> Self {
        self.config.options_mut().multipliers = multipliers;
        self
    }

    /// The name of the Verilog module, in place of the specification's.
    pub fn module(mut self, name: impl Into<String>) -> Self {
        self.config.options_mut().module = Some(name.into());
        self
    }

    /// The ports of the top module.
    pub fn interface(mut self, interface: Interface) -> Self {
        self.config.options_mut().interface = interface;
        self
    }

    /// Whether reset acts without a clock edge.
    pub fn async_reset(mut self, asynchronous: bool) -> Self {
        self.config.options_mut().reset.asynchronous = asynchronous;
        self
    }

    /// Whether the reset is active low, and so named `rst_n`.
    pub fn active_low_reset(mut self, active_low: bool) -> Self {
        self.config.options_mut().reset.active_low = active_low;
        self
    }

    /// Leaves out an optimisation, which changes no port and no result.
    pub fn skip_pass(mut self, pass: Pass) -> Self {
        self.config.options_mut().skipped_passes.insert(pass);
        self
    }

    /// Starts the Verilog with this `` `timescale ``.
    pub fn timescale(mut self, timescale: Timescale) -> Self {
        self.config = self.config.timescale(timescale);
        self
    }

    /// Makes [`Design::write`](crate::Design::write) add an SDC file for this clock.
    pub fn clock(mut self, clock: Clock) -> Self {
        self.clock = Some(clock);
        self
    }

    /// Whether [`Design::write`](crate::Design::write) adds a VHDL package with the component.
    pub fn vhdl(mut self, vhdl: bool) -> Self {
        self.vhdl = vhdl;
        self
    }
}

/// # The engine
///
/// Each of these after the first implies it.
impl Options {
    /// Whether to build the engine and a program for it, in place of a pipeline.
    pub fn engine(mut self, engine: bool) -> Self {
        let config = self.config.engine_config().copied().unwrap_or_default();
        self.config = self.config.engine(engine.then_some(config));
        self
    }

    /// The width of the engine's words.
    pub fn engine_bits(self, bits: u32) -> Self {
        self.with_size(|size| size.with_word_bits(bits))
    }

    /// The words in the engine's program memory.
    pub fn engine_program(self, words: u32) -> Self {
        self.with_size(|size| size.with_program_words(words))
    }

    /// The rows in the engine's memory for inputs and queues.
    pub fn engine_rows(self, rows: u32) -> Self {
        self.with_size(|size| size.with_rows(rows))
    }

    /// How many changes each window holds, in place of as many as the memory allows.
    pub fn capacity(self, changes: u64) -> Self {
        self.with_engine(|engine| engine.capacity(changes))
    }

    /// Adds a top level with a port for each signal, and the program in a ROM.
    pub fn standalone(self) -> Self {
        self.with_engine(|engine| engine.standalone(true))
    }

    fn with_size(self, change: impl FnOnce(EngineSize) -> EngineSize) -> Self {
        self.with_engine(|engine| engine.with_size(change(engine.size())))
    }

    fn with_engine(mut self, change: impl FnOnce(EngineConfig) -> EngineConfig) -> Self {
        let engine = change(self.config.engine_config().copied().unwrap_or_default());
        self.config = self.config.engine(engine);
        self
    }
}

/// # The trace
impl Options {
    /// Reads a signal, or `time`, from a column of another name.
    pub fn map(mut self, signal: impl Into<String>, column: impl Into<String>) -> Self {
        self.reading.map.push((signal.into(), column.into()));
        self
    }

    /// The unit of the time column, ahead of what the header says.
    pub fn time_unit(mut self, unit: TimeUnit) -> Self {
        self.reading.time_unit = Some(unit);
        self
    }

    /// The decimal mark, where the file leaves it in doubt.
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.reading.decimal = Some(mark);
        self
    }

    /// Samples a VCD or FST file at this clock's rising edges, or at `negedge NAME`.
    pub fn sample_on(mut self, clock: impl Into<String>) -> Self {
        self.reading.clock = Some(clock.into());
        self
    }

    /// Whether to start at the first sample where every signal has a value.
    pub fn skip_unset(mut self, skip: bool) -> Self {
        self.reading.skip_unset = skip;
        self
    }

    /// Which row a sample takes, where there are a period and a time column.
    pub fn resample(mut self, resample: Resample) -> Self {
        self.resample = resample;
        self
    }

    /// Ignores a signal's value if it is within `width` of the last one taken. The error bounds
    /// grow to cover that, and the hardware stays the same.
    pub fn deadband(mut self, signal: impl Into<String>, width: impl Display) -> Self {
        self.tolerances.deadbands.push((signal.into(), width.to_string()));
        self
    }

    /// The most that a signal moves in a second. With [`Self::max_gap`], the error bounds then
    /// cover the samples between its values. A trace that breaks either gets a warning.
    pub fn rate(mut self, signal: impl Into<String>, per_second: impl Display) -> Self {
        self.tolerances.rates.push((signal.into(), per_second.to_string()));
        self
    }

    /// The longest time between two values of a signal that has a [`Self::rate`], such as `"20ms"`.
    pub fn max_gap(mut self, time: impl Display) -> Self {
        self.tolerances.max_gap = Some(time.to_string());
        self
    }

    /// How each step of `predict` mode forecasts the signals. It replaces [`Self::predictions`].
    pub fn predictor(mut self, predictor: Predictor) -> Self {
        self.forecasts = Some(Forecasts::Predictor(predictor));
        self
    }

    /// A CSV file of forecasts for `predict` mode. It replaces [`Self::predictor`].
    pub fn predictions(mut self, path: impl Into<PathBuf>) -> Self {
        self.forecasts = Some(Forecasts::File(path.into()));
        self
    }
}

/// # The run
impl Options {
    /// Whether to evaluate bit for bit as the hardware does, and not on real numbers.
    pub fn fixed(mut self, fixed: bool) -> Self {
        self.fixed = fixed;
        self
    }

    /// Whether to give only the first and last results, and those that differ from the one before.
    /// Evaluation in `exact` mode and the engine then work event by event.
    pub fn changes(mut self, changes: bool) -> Self {
        self.changes = changes;
        self
    }

    /// What runs the Verilog.
    pub fn simulator(mut self, simulator: Simulator) -> Self {
        self.runner.simulator = simulator;
        self
    }

    /// Whether to simulate the iCE40 cells that Yosys makes of the Verilog.
    pub fn netlist(mut self, netlist: bool) -> Self {
        self.runner.netlist = netlist;
        self
    }

    /// Writes the simulation's waveforms to this file.
    pub fn vcd(mut self, path: impl Into<PathBuf>) -> Self {
        self.runner.vcd = Some(path.into());
        self
    }

    /// Runs traces on a board behind this serial device, in place of a simulator.
    pub fn port(mut self, device: impl Into<PathBuf>) -> Self {
        self.runner.port = Some(device.into());
        self
    }

    /// The bits a second that the board's bitstream was built for.
    pub fn baud(mut self, baud: u32) -> Self {
        self.runner.baud = baud;
        self
    }

    /// How long the board may be silent.
    pub fn port_timeout(mut self, timeout: Duration) -> Self {
        self.runner.timeout = timeout;
        self
    }

    /// Whether a comparison makes its [HTML page](crate::Comparison::report).
    pub fn report(mut self, report: bool) -> Self {
        self.report = report;
        self
    }
}
