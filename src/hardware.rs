//! What runs a design: a simulator or a board.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rhomon_flow::synth::gate_level;
use rhomon_sim::harness::{Bench, Settings, Target};
use rhomon_sim::run::{Feed, Hardware, Simulated};
use rhomon_sim::serial::{Connection, DEFAULT_BAUD, Fingerprint, SerialBoard};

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
        if port.is_some() {
            spec.for_board()?;
        }
        if *baud == 0 {
            return Err(Error::usage("--baud cannot be 0", "give the bitstream's rate"));
        }
        let inputs =
            [spec.path(), trace.path(), options.forecasts.as_ref().and_then(Forecasts::path)];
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
        if let Some(port) = runner.port.clone() {
            let connection = Connection { port, baud: runner.baud, timeout: runner.timeout };
            let fingerprint = Fingerprint::new(spec.checked(), spec.config().options())?;
            return work(&mut SerialBoard::open(&connection, &target, fingerprint)?);
        }
        let mut simulated = self.start_simulation(target)?;
        let outcome = work(&mut simulated);
        // A faulty design's waveforms are the ones most wanted.
        if let (Some(path), Ok(_) | Err(rhomon_sim::Error::Hardware(_))) = (&runner.vcd, &outcome) {
            simulated.save_waves(path)?;
        }
        outcome
    }

    fn start_simulation(&self, mut target: Target) -> rhomon_sim::Result<Simulated> {
        let options = self.spec().options();
        let Runner { simulator, netlist, ref vcd, .. } = options.runner;
        if netlist {
            let _task = options.listener.busy("synthesising with Yosys");
            target = gate_level(&target)?;
        }
        let _task = options.listener.busy("building the simulation");
        let settings = Settings { simulator, waves: vcd.is_some(), ..Settings::default() };
        Simulated::start(&Bench::build(&target, settings)?)
    }
}
