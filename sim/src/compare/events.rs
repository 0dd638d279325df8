//! A comparison with the event models, run by run.

use std::collections::VecDeque;

use rhomon_compiler::Design;
use rhomon_compiler::spec::{FormulaId, Monitor, Spec};

use super::referee::{Referee, fault_of};
use super::{Observer, Summary};
use crate::Result;
use crate::model::{Arithmetic, EventModel, ResultRuns, Results};
use crate::run::{EventMonitor, Feed};
use crate::trace::{Block, Runs, SampleTimes};

pub(super) fn compare(
    spec: &Spec,
    design: &Design,
    feed: Feed,
    engine: &mut dyn EventMonitor,
    observer: Option<&mut dyn Observer>,
) -> Result<Summary> {
    let referee = Referee::new(spec, design, feed.has_time(), observer);
    let watched = referee.wants_explanations().then(|| with_subformulas(spec));
    let watched = watched.as_ref().unwrap_or(spec);
    let mut fixed = EventModel::new(spec, Arithmetic::Fixed(&design.plan));
    let mut real = EventModel::new(watched, Arithmetic::Real);
    let mut run = Run {
        results: [spec, spec, watched].map(|spec| ResultRuns::new(spec.monitors.len())),
        inputs: Inputs::default(),
        times: SampleTimes::default(),
        referee,
    };

    let fed = feed.for_each_run(|runs| {
        run.referee.reach.note_runs(runs);
        run.inputs.push(runs);
        run.times.push(runs);
        let [from_engine, from_fixed, from_real] = &mut run.results;
        fixed.push(runs, from_fixed);
        real.push(runs, from_real);
        engine.push(runs, from_engine)?;
        run.compare()
    });
    let fault = fault_of(fed.and_then(|()| {
        run.referee.reach.note_end();
        let [from_engine, from_fixed, from_real] = &mut run.results;
        fixed.finish(from_fixed);
        real.finish(from_real);
        engine.finish(from_engine)
    }))?;
    // After a fault, the results before it still count: one of them may be wrong already.
    run.compare()?;
    let next = run.referee.samples();
    Ok(run.referee.conclude(fault, (next < run.inputs.end).then(|| run.times.time(next))))
}

/// Each subformula as one more monitor, which is how the event model tells its results.
fn with_subformulas(spec: &Spec) -> Spec {
    let monitor = |id| Monitor { formula: FormulaId(id), ..spec.monitors[0].clone() };
    let mut watched = spec.clone();
    watched.monitors.extend((0..spec.formulas.len()).map(monitor));
    watched
}

/// The streams of one comparison, each kept until the others catch up.
struct Run<'a> {
    /// The engine's, the fixed-point model's and the real-number model's.
    results: [ResultRuns; 3],
    inputs: Inputs,
    times: SampleTimes,
    referee: Referee<'a>,
}

impl Run<'_> {
    /// Judges the samples for which all three have their results.
    fn compare(&mut self) -> Result<()> {
        loop {
            // A row has one value of each input, and is excused as a whole or not at all.
            let end = self.referee.reach.next_change(self.referee.samples());
            let [hardware, fixed, mut real] =
                ResultRuns::take_together(self.results.each_mut(), end, self.inputs.starts());
            if hardware.is_empty() {
                return Ok(());
            }
            real.subformulas = real.monitors.split_off(fixed.monitors.len());
            let samples = self.inputs.take(&hardware, &self.times);
            self.referee
                .judge(&samples, [hardware, fixed, real], |sample| self.times.time(sample))?;
            self.times.forget_before(self.referee.samples());
        }
    }
}

/// The runs of samples whose results are still to be judged.
#[derive(Default)]
struct Inputs {
    batches: VecDeque<Block>,
    /// The first sample of each of their rows, from the first batch's row `row` on.
    starts: VecDeque<u64>,
    row: usize,
    end: u64,
}

impl Inputs {
    fn push(&mut self, runs: &Runs) {
        self.batches.push_back(runs.block().clone());
        for length in runs.lengths() {
            self.starts.push_back(self.end);
            self.end += length;
        }
    }

    fn starts(&self) -> impl Iterator<Item = u64> {
        self.starts.iter().copied()
    }

    /// The inputs at the first sample of each row of results. It forgets those before them.
    fn take(&mut self, results: &Results, times: &SampleTimes) -> Block {
        let inputs = self.batches[0].values.len();
        let (values, codes) = (vec![Vec::new(); inputs], vec![Vec::new(); inputs]);
        let mut taken = Block { first: results.first, times: Vec::new(), values, codes };
        for sample in (0..results.len()).map(|row| results.samples(row).start) {
            while self.starts.get(1).is_some_and(|&next| next <= sample) {
                self.starts.pop_front();
                self.row += 1;
                if self.batches.pop_front_if(|batch| batch.len() == self.row).is_some() {
                    self.row = 0;
                }
            }
            let batch = &self.batches[0];
            taken.times.push(times.time(sample));
            for input in 0..inputs {
                taken.values[input].push(batch.values[input][self.row]);
                taken.codes[input].push(batch.codes[input][self.row]);
            }
        }
        taken
    }
}
