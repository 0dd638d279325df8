//! Putting a specification through a simulated engine, in awkward beats, against the oracle.

use std::fmt;
use std::iter::repeat_n;

use fastrand::Rng;
use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Config, Design, Diagnostic, EngineConfig, EngineSize, Options};
use rhomon_sim::engine::{Beat, Bench, Engine, Run, Simulation};
use rhomon_sim::harness::{Reading, Settings, Simulator, Target};
use rhomon_sim::model::{Arithmetic, oracle};
use rhomon_sim::random::{Generator, Shape};
use rhomon_sim::trace::Block;

/// `results[monitor][sample]`, which is `None` where it is lost.
pub(super) type Found = Vec<Vec<Option<Reading>>>;

/// A specification, compiled for an engine.
pub(super) struct Case {
    text: String,
    config: Config,
    pub(super) spec: Spec,
    pub(super) design: Design,
}

impl Case {
    pub(super) fn compile(
        text: &str,
        options: &Options,
        engine: EngineConfig,
    ) -> Result<Self, Diagnostic> {
        let (spec, _) = ParseConfig::new().parse(text)?;
        let config = Config::from(options.clone()).engine(engine);
        Ok(Self { text: text.to_owned(), design: config.compile(&spec)?, config, spec })
    }

    /// For the default engine.
    pub(super) fn new(text: &str) -> Self {
        Self::compile(text, &Options::default(), EngineConfig::default()).expect(text)
    }

    /// For the narrowest words that will do, where a slip in a width shows.
    pub(super) fn narrowest(text: &str, options: &Options, size: EngineSize) -> Option<Self> {
        let compile = |bits| Self::compile(text, options, size.with_word_bits(bits).into()).ok();
        let widths: Vec<u32> = EngineSize::WORD_BITS.collect();
        compile(*widths.get(widths.partition_point(|&bits| compile(bits).is_none()))?)
    }

    pub(super) fn with_capacity(&self, capacity: u64) -> Self {
        let engine = self.config.engine_config().unwrap().capacity(capacity);
        Self::compile(&self.text, self.config.options(), engine).expect(&self.text)
    }

    pub(super) fn words(&self) -> &[u32] {
        self.design.program.as_ref().unwrap().words()
    }

    pub(super) fn size(&self) -> EngineSize {
        self.design.program.as_ref().unwrap().size()
    }

    pub(super) fn bench(&self, simulator: Simulator) -> Bench {
        let settings = Settings { simulator, ..Settings::default() };
        Bench::build(&Target::new(&self.spec, &self.design), settings).unwrap()
    }

    /// Loads the program, whatever the engine was doing.
    pub(super) fn load<'a>(&'a self, simulation: &'a mut Simulation) -> Player<'a> {
        simulation.expect(&self.design.manifest);
        assert!(self.expect(simulation.load(self.words(), &mut Vec::new())), "refused: {self}");
        Player { case: self, simulation, held: self.trace_of(1, Vec::new()).codes.concat() }
    }

    /// `columns[input][sample]`, where an empty one holds what the input starts with.
    pub(super) fn trace_of(&self, length: usize, columns: Vec<Vec<f64>>) -> Block {
        Block::from_values(&self.spec, Some(&self.design.plan.inputs), length, columns)
    }

    /// A random trace, whose parameters change too. In half of them, all inputs often hold at once.
    pub(super) fn trace(&self, rng: &mut Rng) -> Block {
        let shape = Shape { out_of_range: rng.u32(..3) == 0, ..Shape::default() };
        let mut generator = Generator::new(rng.u64(..), shape);
        let length = generator.trace_length(&self.spec);
        let mut columns = generator.trace(&self.spec, None, length).values;
        let odds = [1, 1, 3, 12][rng.usize(..4)];
        for sample in (1..length).filter(|_| rng.u32(..odds) > 0) {
            columns.iter_mut().for_each(|column| column[sample] = column[sample - 1]);
        }
        self.trace_of(length, columns)
    }

    /// The definition's results, as the engine's ports give them.
    pub(super) fn expected(&self, trace: &Block) -> Vec<Vec<Reading>> {
        let results = oracle::exact(&self.spec, Arithmetic::Fixed(&self.design.plan), trace);
        let infinity = Reading::infinity(self.size().word_bits());
        let readings = results.monitors.iter().map(|column| {
            let reading = |row: usize| Reading {
                rob: match column.robustness[row] {
                    f64::INFINITY => infinity,
                    f64::NEG_INFINITY => -infinity,
                    _ => column.codes[row],
                },
                ok: column.ok[row],
                partial: column.partial[row],
            };
            (0..trace.len()).map(reading).collect()
        });
        readings.collect()
    }

    /// Asserts that each result is right or lost, and gives how many are lost.
    #[track_caller]
    pub(super) fn judge(&self, trace: &Block, found: &Found) -> usize {
        for (monitor, (found, expected)) in found.iter().zip(self.expected(trace)).enumerate() {
            assert_eq!(found.len(), expected.len(), "results of monitor {monitor}\n{self}");
            for (sample, (found, expected)) in found.iter().zip(expected).enumerate() {
                let codes = &trace.codes;
                assert!(
                    found.is_none_or(|found| found == expected),
                    "monitor {monitor}, sample {sample}: {found:?}, expected {expected:?}\n{self}\n{codes:?}"
                );
            }
        }
        found.iter().flatten().filter(|result| result.is_none()).count()
    }

    #[track_caller]
    pub(super) fn expect<T>(&self, outcome: rhomon_sim::Result<T>) -> T {
        outcome.unwrap_or_else(|error| panic!("{error}\n{self}"))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:?}\n{}", self.config, self.text)
    }
}

/// An engine that has a case's program.
pub(super) struct Player<'a> {
    case: &'a Case,
    pub(super) simulation: &'a mut Simulation,
    /// The codes that the beats so far leave the inputs with.
    held: Vec<i128>,
}

impl Player<'_> {
    /// Sends beats, and gives all that they bring out.
    pub(super) fn send(&mut self, beats: &[Beat]) -> Vec<Run> {
        let mut runs = Vec::new();
        beats.iter().for_each(|&beat| self.case.expect(self.simulation.send(beat, &mut runs)));
        self.case.expect(self.simulation.settle(&mut runs));
        runs
    }

    pub(super) fn results(&mut self, beats: &[Beat]) -> Found {
        let mut found = vec![Vec::new(); self.case.spec.monitors.len()];
        for run in self.send(beats) {
            found[run.monitor]
                .extend(repeat_n((!run.lost).then_some(run.reading), run.ticks as usize));
        }
        found
    }

    /// Plays a whole trace, and asserts that every result is right.
    #[track_caller]
    pub(super) fn check(&mut self, trace: &Block, rng: &mut Rng) {
        let beats = self.beats(trace, rng);
        assert_eq!(self.case.judge(trace, &self.results(&beats)), 0, "lost results\n{}", self.case);
    }

    /// Starts on a trace, and leaves the engine at work in the middle of it.
    pub(super) fn abandon(mut self, trace: &Block, rng: &mut Rng) {
        let beats = self.beats(trace, rng);
        for &beat in &beats[..rng.usize(1..=beats.len())] {
            self.case.expect(self.simulation.send(beat, &mut Vec::new()));
        }
    }

    /// One of the many ways to say a trace. Only changes are sent, also from one trace to the next.
    pub(super) fn beats(&mut self, trace: &Block, rng: &mut Rng) -> Vec<Beat> {
        let (inputs, signals) = (self.held.len() as u32, 1 << self.case.size().signal_bits());
        let junk = |rng: &mut Rng, signal| Beat {
            signal,
            value: rng.i128(..) >> rng.u32(..128),
            ..Beat::default()
        };
        let no_index = |rng: &mut Rng| {
            // Small ones would meet the rows that follow the inputs' own.
            let end = if rng.bool() { signals } else { signals.min(inputs + 16) };
            let signal = rng.u32(inputs..end);
            junk(rng, signal)
        };
        let mut beats = Vec::new();
        for row in 0..trace.len() {
            let mut changed: Vec<usize> =
                (0..self.held.len()).filter(|&it| trace.codes[it][row] != self.held[it]).collect();
            rng.shuffle(&mut changed);
            for input in changed {
                self.held[input] = trace.codes[input][row];
                // No sample sees this value.
                if rng.u32(..16) == 0 {
                    beats.push(junk(rng, input as u32));
                }
                beats.push(Beat {
                    signal: input as u32,
                    value: self.held[input],
                    ..Beat::default()
                });
            }
            if beats.is_empty() || rng.u32(..12) == 0 {
                beats.push(no_index(rng));
            }
            beats.last_mut().unwrap().ticks += 1;
        }
        if rng.bool() {
            beats.push(no_index(rng));
        }
        beats.last_mut().unwrap().last = true;
        // A trace with no samples.
        if rng.u32(..8) == 0 {
            beats.push(Beat { last: true, ..no_index(rng) });
        }
        beats
    }
}
