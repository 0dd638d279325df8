//! What runs a design: a simulator or a board.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rhomon_flow::synth::gate_level;
use rhomon_sim::engine::{self, Loaded, Loss};
use rhomon_sim::harness::{Bench, Settings, Target};
use rhomon_sim::run::{EventMonitor, Feed, Hardware, Simulated};
use rhomon_sim::serial::{Connection, DEFAULT_BAUD, Fingerprint, SerialBoard, SerialEngine};

use crate::trace::Forecasts;
use crate::{Design, Error, Interface, Result, Simulator, Trace};

#[derive(Clone, Debug)]
pub(crate) struct Runner {
    pub(crate) simulator: Simulator,
    pub(crate) netlist: bool,
    pub(crate) vcd: Option<PathBuf>,
    pub(crate) port: Option<PathBuf>,
    pub(crate) baud: u32,
    pub(crate) timeout: Duration,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            simulator: Simulator::Verilator,
            netlist: false,
            vcd: None,
            port: None,
            baud: DEFAULT_BAUD,
            timeout: Duration::from_secs(2),
        }
    }
}

impl Runner {
    fn connection(&self) -> Option<Connection> {
        Some(Connection { port: self.port.clone()?, baud: self.baud, timeout: self.timeout })
    }

    /// Where to save the waveforms after a run. A faulty design's are the ones most wanted.
    fn waves_after<T>(&self, outcome: &rhomon_sim::Result<T>) -> Option<&Path> {
        let has_run = matches!(outcome, Ok(_) | Err(rhomon_sim::Error::Hardware(_)));
        self.vcd.as_deref().filter(|_| has_run)
    }
}

impl Design {
    /// Opens a trace for [`Self::run`], if the options allow a run.
    pub(crate) fn open_to_run(&self, trace: &Trace) -> Result<Feed<'_>> {
        let (spec, options) = (self.spec(), self.spec().options());
        let Runner { netlist, vcd, port, baud, .. } = &options.runner;
        if spec.config().options().interface != Interface::Plain {
            let help = "run the design with plain ports, or write a test bench for this one";
            return Err(Error::usage("only a design with plain ports can be run", help));
        }
        if port.is_some() && (*netlist || vcd.is_some()) {
            let help = "leave out --port, or --netlist and --vcd";
            return Err(Error::usage("a board gives no netlist and no waveforms", help));
        }
        if self.manifest().standalone.is_some() {
            let help = "run the engine itself, without `standalone`";
            return Err(Error::usage("the standalone top level cannot be run", help));
        }
        if port.is_some() && self.program().is_none() {
            spec.for_board()?;
        }
        if *baud == 0 {
            return Err(Error::usage("--baud cannot be 0", "give the bitstream's rate"));
        }
        let inputs = [
            spec.path(),
            options.declare.as_deref(),
            trace.path(),
            options.forecasts.as_ref().and_then(Forecasts::path),
        ];
        let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if let Some(vcd) = vcd.as_deref().and_then(real)
            && inputs.into_iter().flatten().any(|input| real(input).as_ref() == Some(&vcd))
        {
            let message = format!("the waveforms would overwrite the input {}", vcd.display());
            return Err(Error::usage(message, "choose another name for them"));
        }
        self.open(trace)
    }

    /// Starts the simulator or greets the board, and lets `work` drive it.
    pub(crate) fn run<T>(
        &self,
        work: impl FnOnce(&mut dyn Hardware) -> rhomon_sim::Result<T>,
    ) -> rhomon_sim::Result<T> {
        let (spec, runner) = (self.spec(), &self.spec().options().runner);
        let target = Target::new(spec.checked(), self.compiled());
        if let Some(connection) = runner.connection() {
            let fingerprint = Fingerprint::with_config(spec.checked(), spec.config())?;
            return work(&mut SerialBoard::open(&connection, &target, fingerprint)?);
        }
        let mut simulated = Simulated::start(&self.build(target, Bench::build)?)?;
        let outcome = work(&mut simulated);
        if let Some(path) = runner.waves_after(&outcome) {
            simulated.save_waves(path)?;
        }
        outcome
    }

    /// As [`Self::run`], for the engine, which gets the program first.
    pub(crate) fn run_loaded<T>(
        &self,
        work: impl FnOnce(&mut Loaded) -> rhomon_sim::Result<T>,
    ) -> rhomon_sim::Result<T> {
        let (spec, compiled) = (self.spec().checked(), self.compiled());
        let runner = &self.spec().options().runner;
        let load =
            |engine: &mut dyn engine::Engine| work(&mut Loaded::new(spec, compiled, engine)?);
        if let Some((connection, program)) = runner.connection().zip(compiled.program.as_ref()) {
            return load(&mut SerialEngine::open(&connection, program.size())?);
        }
        let mut simulation =
            self.build(Target::new(spec, compiled), engine::Bench::build)?.start()?;
        let outcome = load(&mut simulation);
        if let Some(path) = runner.waves_after(&outcome) {
            simulation.save_waves(path)?;
        }
        outcome
    }

    /// Lets `work` drive the engine, and then tells of any results that it lost.
    pub(crate) fn run_engine(
        &self,
        work: impl FnOnce(&mut dyn EventMonitor) -> rhomon_sim::Result<()>,
    ) -> rhomon_sim::Result<Option<Error>> {
        let loss = self.run_loaded(|loaded| work(loaded).map(|()| loaded.loss()))?;
        Ok(loss.map(|mut loss| self.explain(&mut loss)))
    }

    pub(crate) fn explain(&self, loss: &mut Loss) -> Error {
        loss.check_fit(self.spec().checked(), self.spec().config());
        Error::lost(loss.diagnostic())
    }

    fn build<B>(
        &self,
        mut target: Target,
        build: fn(&Target, Settings) -> rhomon_sim::Result<B>,
    ) -> rhomon_sim::Result<B> {
        let options = self.spec().options();
        let Runner { simulator, netlist, ref vcd, .. } = options.runner;
        if netlist {
            let _task = options.listener.busy("synthesising with Yosys");
            target = gate_level(&target)?;
        }
        let _task = options.listener.busy("building the simulation");
        let settings = Settings { simulator, waves: vcd.is_some(), ..Settings::default() };
        build(&target, settings)
    }
}
