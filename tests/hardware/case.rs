//! Putting a specification through a simulator, under awkward stimulus, against the oracle.

use std::cell::OnceCell;

use fastrand::Rng;
use rhomon_compiler::manifest::Monitor;
use rhomon_compiler::spec::{self, Operator, ParseConfig, Spec};
use rhomon_compiler::{Config, Design, Mode, Options};
use rhomon_sim::Error;
use rhomon_sim::harness::{Bench, Effort, Reading, Settings, Simulator, Stimulus, Target};
use rhomon_sim::model::{Arithmetic, Forecast, PaperModel, Results, oracle};
use rhomon_sim::random::{Generator, Shape};

use crate::support::lint;

const DESIGNS_IN_A_BUILD: usize = 25;
const TRACES: usize = 4;

/// A compiled specification, and the seed of the traces that test it.
pub(super) struct Case {
    text: String,
    options: Options,
    seed: u64,
    spec: Spec,
    pub(super) design: Design,
    runs: OnceCell<Vec<Run>>,
}

/// What a run of samples must give, up to the reset that may cut it short.
struct Run {
    fixed: Results,
    /// Where the inputs keep to their ranges, so that the error bound holds.
    real: Option<Results>,
    /// The codes of each sample, with its `in_last`.
    samples: Vec<(Vec<i128>, bool)>,
    is_cut: bool,
}

impl Case {
    pub(super) fn new(text: &str, options: Options, seed: u64) -> Self {
        Self::configured(text, options.into(), seed)
    }

    pub(super) fn configured(text: &str, mut config: Config, seed: u64) -> Self {
        config.options_mut().module = Some(format!("case{seed}_{}", config.mode_config()));
        let (spec, _) = ParseConfig::new().parse(text).unwrap();
        let design = config.compile(&spec).unwrap_or_else(|error| panic!("{error:?}\n{text}"));
        let options = config.options().clone();
        let longest =
            |of: fn(&Monitor) -> u64| design.manifest.monitors.iter().map(of).max().unwrap();
        let papers_bound =
            longest(|m| m.history) + 2 * longest(|m| m.horizon) + longest(|m| m.latency);
        assert!(design.manifest.step_clocks <= papers_bound, "a step is too slow\n{text}");
        Self { text: text.to_owned(), options, seed, spec, design, runs: OnceCell::new() }
    }

    /// Whether other Verilog in place of the design's gets through this case in Icarus. Verilog
    /// that does not build is an error, since no simulation has judged it.
    pub(super) fn passes_with(&self, verilog: String) -> Result<bool, Error> {
        let target = Target::new(&self.spec, &self.design).with_sources(vec![verilog]);
        let settings = Settings { simulator: Simulator::Icarus, ..Settings::default() };
        Ok(self.check(Bench::build(&target, settings)?).is_ok())
    }

    /// Several traces, with and without gaps, back to back or after a reset in mid-trace.
    fn check(&self, bench: Bench) -> Result<(), String> {
        let runs = self.runs.get_or_init(|| {
            let mut rng = Rng::with_seed(self.seed);
            (0..TRACES).map(|index| self.run(&mut rng, index + 1 == TRACES)).collect()
        });
        let mut rng = Rng::with_seed(!self.seed);
        let longest_wait =
            self.design.manifest.monitors.iter().map(|monitor| monitor.latency).max();
        let mut stimuli = Vec::new();
        for run in runs {
            let gap_odds = [0, 0, 1, 6][rng.usize(..4)];
            for (codes, last) in &run.samples {
                if rng.u32(..8) < gap_odds {
                    let longest = if rng.bool() { 2 } else { longest_wait.unwrap() as u32 + 3 };
                    stimuli.push(Stimulus::Idle(rng.u32(1..=longest)));
                }
                stimuli.push(Stimulus::Sample { codes, last: *last });
            }
            if run.is_cut {
                stimuli.extend(rng.bool().then(|| Stimulus::Idle(rng.u32(1..20))));
                stimuli.push(Stimulus::Reset);
            }
        }
        let recording = match bench.seeded(self.seed as u16).record(stimuli) {
            Ok(recording) => recording,
            Err(Error::Hardware(fault)) => return Err(fault),
            Err(error) => panic!("the simulator failed: {error:?}\n{}", self.text),
        };

        for (monitor, results) in recording.results.iter().enumerate() {
            let mut results = results.iter().peekable();
            for (index, run) in runs.iter().enumerate() {
                let reset =
                    recording.resets.get(runs[..index].iter().filter(|run| run.is_cut).count());
                for sample in 0..run.fixed.len() {
                    let place = || format!("monitor {monitor}, trace {index}, sample {sample}");
                    match results.next_if(|(edge, _)| reset.is_none_or(|reset| edge <= reset)) {
                        Some((_, reading)) => self
                            .judge(run, monitor, sample, *reading)
                            .map_err(|fault| format!("{}: {fault}", place()))?,
                        None if reset.is_some() => break,
                        None => return Err(format!("{}: no result", place())),
                    }
                }
            }
            if results.next().is_some() {
                return Err(format!("monitor {monitor} gave too many results"));
            }
        }
        Ok(())
    }

    fn judge(
        &self,
        run: &Run,
        monitor: usize,
        sample: usize,
        reading: Reading,
    ) -> Result<(), String> {
        let fixed = &run.fixed.monitors[monitor];
        let expected = Reading {
            rob: fixed.codes[sample],
            ok: fixed.ok[sample],
            partial: fixed.partial[sample],
        };
        if reading != expected {
            return Err(format!("{reading:?}, expected {expected:?}"));
        }
        let Some(real) = &run.real else { return Ok(()) };
        let (hardware, real) =
            (fixed.robustness[sample], real.monitors[monitor].robustness[sample]);
        let format = &self.design.plan.monitors[monitor];
        let is_clipped = self.options.bits.is_some() && hardware.is_infinite();
        let allowed = format.error_bound + format.reference_slack;
        if hardware == real || is_clipped || (hardware - real).abs() <= allowed {
            return Ok(());
        }
        Err(format!("{hardware} is further than {allowed} from the real-number {real}"))
    }

    fn run(&self, rng: &mut Rng, is_final: bool) -> Run {
        let Self { spec, design, .. } = self;
        let out_of_range = rng.u32(..3) == 0;
        let mut generator = Generator::new(rng.u64(..), Shape { out_of_range, ..Shape::default() });
        let formats = Some(design.plan.inputs.as_slice());
        let length = generator.trace_length(spec);
        let mut trace = generator.trace(spec, formats, length);
        // A beat has one value of each parameter.
        let lanes = design.manifest.result_lanes() as usize;
        for param in (0..spec.inputs.len()).filter(|&input| spec.inputs[input].is_param()) {
            trace.values[param].chunks_mut(lanes).for_each(|beat| beat.fill(beat[0]));
            trace.codes[param].chunks_mut(lanes).for_each(|beat| beat.fill(beat[0]));
        }
        let row = |codes: &[Vec<i128>], row: usize| {
            codes.iter().map(|column| column[row]).collect::<Vec<_>>()
        };
        let steps = match self.options.mode {
            Mode::Exact => Vec::new(),
            Mode::Now => (0..length).map(|row| Forecast::of_row(&trace, row)).collect(),
            Mode::Predict => generator.forecasts(spec, formats, &trace),
        };
        let evaluate = |arithmetic| match self.options.mode {
            _ if design.manifest.early => oracle::early(spec, arithmetic, &trace),
            Mode::Exact => oracle::exact(spec, arithmetic, &trace),
            _ => oracle::online(spec, arithmetic, &steps),
        };

        let mut samples = Vec::new();
        if self.options.mode == Mode::Exact {
            samples.extend(
                (0..length).map(|sample| (row(&trace.codes, sample), sample + 1 == length)),
            );
        }
        for step in &steps {
            samples.extend((0..=step.ahead).map(|ahead| (row(&step.codes, ahead), false)));
            self.add_distractions(rng, step, &mut samples);
            samples.last_mut().unwrap().1 = true;
        }
        // On-line, only a reset starts a new trace.
        let is_cut = !is_final && (self.options.mode != Mode::Exact || rng.bool());
        if is_cut {
            samples.truncate(rng.usize(..=samples.len() * 3 / 2));
        }
        // The bound holds only where each condition has the same verdict in both arithmetics.
        let has_conditions =
            spec.exprs.iter().any(|it| matches!(it.operator(), Some(Operator::If(_))))
                || spec.formulas.iter().any(|it| it.reading() == spec::Reading::Verdict);
        let real = (!out_of_range && !has_conditions).then(|| evaluate(Arithmetic::Real));
        let fixed = evaluate(Arithmetic::Fixed(&design.plan));
        let is_papers = spec.exprs.iter().all(|term| term.operator().is_none())
            && spec.formulas.iter().all(|it| it.reading() == spec::Reading::Plain);
        if !steps.is_empty() && is_papers && !design.manifest.early {
            let mut paper = PaperModel::new(spec, Arithmetic::Fixed(&design.plan)).unwrap();
            let mut results = Results::default();
            steps.iter().for_each(|step| results.append(paper.step(step)));
            assert_eq!(results, fixed, "Algorithm 1 differs from the definition\n{}", self.text);
        }
        Run { fixed, real, samples, is_cut }
    }

    /// What must change nothing: parameters beside predictions, and predictions beyond the horizon.
    fn add_distractions(
        &self,
        rng: &mut Rng,
        step: &Forecast,
        samples: &mut Vec<(Vec<i128>, bool)>,
    ) {
        let first_prediction = samples.len() - step.ahead;
        for (codes, _) in &mut samples[first_prediction..] {
            let params =
                codes.iter_mut().zip(&self.spec.inputs).filter(|(_, input)| input.is_param());
            params.for_each(|(code, _)| *code = 0);
        }
        let is_full = step.ahead as u64 == rhomon_sim::model::horizon(&self.spec);
        if self.options.mode == Mode::Predict && is_full {
            let noise = (vec![0; self.spec.inputs.len()], false);
            samples.extend(std::iter::repeat_n(noise, rng.usize(..3)));
        }
    }
}

/// Lints and simulates every case, and panics with the first that fails.
pub(super) fn check_all(cases: &[Case], simulator: Simulator) {
    for batch in cases.chunks(DESIGNS_IN_A_BUILD) {
        lint(batch.iter().map(|case| &case.design));
        let targets: Vec<_> =
            batch.iter().map(|case| Target::new(&case.spec, &case.design)).collect();
        let settings = Settings { simulator, effort: Effort::FastBuild, waves: false };
        for (case, bench) in batch.iter().zip(Bench::build_all(&targets, settings).unwrap()) {
            if let Err(fault) = case.check(bench) {
                let Case { seed, options, text, design, .. } = case;
                let lanes = design.manifest.lanes;
                panic!("{fault}\nseed {seed}, {lanes} lanes, {options:?}\n{text}");
            }
        }
    }
}
