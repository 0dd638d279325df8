//! Between a trace's samples and results, and an engine's beats and runs.

use ethnum::I256;
use rhomon_compiler::manifest::Manifest;
use rhomon_compiler::spec::Spec;
use rhomon_compiler::text::count;
use rhomon_compiler::{Config, Design, Diagnostic};
use serde::Serialize;

use super::{Beat, BeatClocks, Demand, Engine, Run};
use crate::harness::Reading;
use crate::model::{Column, ResultRuns};
use crate::run::{EventMonitor, Scale, check_counts};
use crate::trace::{Block, Runs};
use crate::{Error, Result};

/// An engine with a design's program, which takes one trace.
pub struct Loaded<'a> {
    engine: &'a mut dyn Engine,
    manifest: &'a Manifest,
    /// The engine's code of +∞, and what each monitor's codes mean.
    infinity: I256,
    scales: Vec<Scale>,
    /// The inputs' codes once the beats so far are done.
    codes: Vec<i128>,
    samples: u64,
    runs: Vec<Run>,
    lost: u64,
    /// Unless the program is lossless.
    demand: Option<Demand>,
}

/// Results that an engine lost, as a queue overflowed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Loss {
    /// How many, of all monitors together.
    pub results: u64,
    /// The least `--capacity` that loses none on this trace.
    pub capacity: u64,
    /// Where that capacity does not fit the engine, why not and what would.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub misfit: Option<String>,
}

impl Loss {
    /// Finds whether the capacity fits the engine, by compiling for it.
    pub fn check_fit(&mut self, spec: &Spec, config: &Config) {
        let engine = config.engine_config().map(|engine| engine.capacity(self.capacity));
        let refusal = config.clone().engine(engine).compile(spec).err();
        self.misfit = refusal.map(|error| format!("{}; {}", error.message, error.help));
    }

    /// The cause and the fix.
    pub fn diagnostic(&self) -> Diagnostic {
        let cause =
            format!("the engine lost {}, as a queue overflowed", count(self.results, "result"));
        let mut help = format!("with `--capacity {}`, this trace loses none", self.capacity);
        help.extend(self.misfit.iter().flat_map(|misfit| [", but then ", misfit]));
        Diagnostic::error("lost", cause, help)
    }
}

impl<'a> Loaded<'a> {
    /// Loads the program that `spec` compiled to.
    pub fn new(spec: &Spec, design: &'a Design, engine: &'a mut dyn Engine) -> Result<Self> {
        let manifest = &design.manifest;
        let Some((program, ports)) = design.program.as_ref().zip(manifest.engine.as_ref()) else {
            return Err(super::no_engine(manifest));
        };
        if !engine.load(program.words(), &mut Vec::new())? {
            return Err(Error::Hardware("the engine refused the program".to_owned()));
        }
        let at_rest = Block::from_values(spec, Some(&design.plan.inputs), 1, Vec::new());
        Ok(Self {
            engine,
            manifest,
            infinity: Reading::infinity(ports.rob_bits),
            scales: manifest.monitors.iter().map(Scale::new).collect(),
            codes: at_rest.codes.concat(),
            samples: 0,
            runs: Vec::new(),
            lost: 0,
            demand: (!ports.lossless).then(|| Demand::new(program)),
        })
    }

    /// What has been lost so far.
    pub fn loss(&self) -> Option<Loss> {
        let demand = self.demand.as_ref().filter(|_| self.lost > 0)?;
        Some(Loss { results: self.lost, capacity: demand.capacity(), misfit: None })
    }

    /// See [`Engine::clocks`].
    pub fn clocks(&self) -> Option<BeatClocks> {
        self.engine.clocks()
    }

    /// Sends `codes[input][row]`, each row for so many samples, and adds the results that they settle.
    pub(super) fn push_rows(
        &mut self,
        codes: &[Vec<i128>],
        lengths: impl IntoIterator<Item = u64>,
        results: &mut ResultRuns,
    ) -> Result<()> {
        // The latest change waits here until it is known how long all inputs then hold.
        let mut waiting: Option<(usize, u64)> = None;
        for (row, length) in lengths.into_iter().enumerate() {
            for (input, column) in codes.iter().enumerate() {
                if column[row] != self.codes[input] {
                    if let Some((earlier, samples)) = waiting.replace((input, 0)) {
                        self.send(earlier, samples, false, results)?;
                    }
                    self.codes[input] = column[row];
                }
            }
            waiting.get_or_insert((0, 0)).1 += length;
        }
        if let Some((input, samples)) = waiting {
            self.send(input, samples, false, results)?;
        }
        self.settle(results)
    }

    /// Sends an input's code, in as many beats as the samples after it need.
    fn send(
        &mut self,
        input: usize,
        mut samples: u64,
        last: bool,
        results: &mut ResultRuns,
    ) -> Result<()> {
        // A specification may have no input at all.
        let (signal, value) = (input as u32, self.codes.get(input).copied().unwrap_or(0));
        self.samples += samples;
        loop {
            let ticks = u32::try_from(samples).unwrap_or(u32::MAX);
            samples -= u64::from(ticks);
            if let Some(demand) = &mut self.demand {
                demand.beat(signal, value, ticks, last);
            }
            let sent = self.engine.send(Beat { signal, value, ticks, last }, &mut self.runs);
            // The runs before a fault still count.
            self.collect(results).and(sent)?;
            if samples == 0 {
                return Ok(());
            }
        }
    }

    fn settle(&mut self, results: &mut ResultRuns) -> Result<()> {
        let settled = self.engine.settle(&mut self.runs);
        self.collect(results).and(settled)
    }

    fn collect(&mut self, results: &mut ResultRuns) -> Result<()> {
        for run in std::mem::take(&mut self.runs) {
            let column = self.result_of(run, results).map_err(Error::Hardware)?;
            self.lost += if run.lost { run.ticks.into() } else { 0 };
            results.extend(run.monitor, &column, [run.ticks.into()]);
        }
        Ok(())
    }

    /// The row that a run repeats, in its monitor's own format.
    fn result_of(&self, run: Run, earlier: &ResultRuns) -> Result<Column, String> {
        let Run { monitor, ticks, mut reading, lost } = run;
        let Some(scale) = self.scales.get(monitor) else {
            return Err(format!("out_monitor is {monitor}, which is no monitor"));
        };
        let (name, mut column) = (&self.manifest.monitors[monitor].name, Column::default());
        if ticks == 0 || earlier.end(monitor) + u64::from(ticks) > self.samples {
            return Err(format!("`{name}` gave a run of {ticks} results that were not due"));
        }
        if lost && self.demand.is_none() {
            return Err(format!(
                "`{name}` lost results, and the manifest says that it is lossless"
            ));
        }
        if lost {
            column.push_lost(reading.partial);
            return Ok(column);
        }
        if reading.rob == self.infinity || reading.rob == -self.infinity {
            reading.rob = reading.rob.signum() * scale.infinity;
        } else if reading.rob <= -scale.infinity || reading.rob >= scale.infinity {
            return Err(format!(
                "`{name}` gave the code {}, which is beyond its format",
                reading.rob
            ));
        }
        scale.push(reading, &mut column);
        Ok(column)
    }
}

impl EventMonitor for Loaded<'_> {
    fn push(&mut self, runs: &Runs, results: &mut ResultRuns) -> Result<()> {
        self.push_rows(&runs.block().codes, runs.lengths().iter().copied(), results)
    }

    fn finish(&mut self, results: &mut ResultRuns) -> Result<()> {
        self.send(0, 0, true, results)?;
        self.settle(results)?;
        let counts = (0..self.scales.len()).map(|monitor| results.end(monitor));
        check_counts(self.manifest, counts, self.samples)
    }
}
