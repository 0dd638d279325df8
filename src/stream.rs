//! Running a trace in memory that does not grow with it.

use std::io::Write;

use rhomon_compiler::fixed::Plan;
use rhomon_sim::model::{self, Arithmetic, Model};
use rhomon_sim::run::{self, Csv, Feed};

use crate::{Design, Findings, Result, Results, Rows, Spec, Time, Trace, Verdicts};

/// An open trace, ready to run in software or in hardware. Memory grows with the windows, and not
/// with the trace. In software, results on a pipe come as soon as their samples have arrived.
#[must_use = "nothing runs until the stream is used"]
pub struct Stream<'a> {
    spec: &'a Spec,
    feed: Feed<'a>,
    engine: Engine<'a>,
}

enum Engine<'a> {
    /// In fixed point if there is a plan.
    Software(Option<Plan>),
    Hardware(&'a Design),
}

impl<'a> Stream<'a> {
    pub(crate) fn in_software(spec: &'a Spec, trace: &Trace) -> Result<Self> {
        let plan = spec.plan_evaluation()?;
        Ok(Self { spec, feed: trace.open(spec, plan.as_ref())?, engine: Engine::Software(plan) })
    }

    pub(crate) fn in_hardware(design: &'a Design, trace: &Trace) -> Result<Self> {
        let feed = design.open_to_run(trace)?;
        Ok(Self { spec: design.spec(), feed, engine: Engine::Hardware(design) })
    }

    /// Runs the trace, and passes on the results in order. An error from `on_rows` ends the run.
    pub fn for_each(self, mut on_rows: impl FnMut(Rows) -> Result<()>) -> Result<Verdicts> {
        let spec = self.spec;
        let mut findings = Findings::for_each_monitor(spec.checked(), self.feed.has_time());
        self.run(true, |times, results| {
            for (monitor, findings) in findings.iter_mut().enumerate() {
                findings.add(monitor, times, results);
            }
            on_rows(Rows { spec, times, results })
        })?;
        Ok(Verdicts::new(spec, findings))
    }

    /// Runs the trace, and keeps only the verdicts.
    pub fn verdicts(self) -> Result<Verdicts> {
        self.for_each(|_| Ok(()))
    }

    /// Runs the trace, and writes the results as the command prints them.
    pub fn write_csv(self, out: impl Write) -> Result<Verdicts> {
        let mut csv = self.csv(out);
        self.for_each(|rows| Ok(csv.write(rows.times, rows.results)?))
    }

    /// As [`Self::write_csv`], but spends no time on the verdicts.
    pub fn write_csv_only(self, out: impl Write) -> Result<()> {
        let mut csv = self.csv(out);
        self.run(false, |times, results| Ok(csv.write(times, results)?))
    }

    pub(crate) fn collect(self) -> Result<Results> {
        let (spec, mut times, mut results) = (self.spec, Vec::new(), model::Results::default());
        let verdicts = self.for_each(|rows| {
            times.extend_from_slice(rows.times);
            results.append(rows.results);
            Ok(())
        })?;
        Ok(Results { spec: spec.clone(), times, results, verdicts })
    }

    fn csv<W: Write>(&self, out: W) -> Csv<W> {
        Csv::new(self.spec.checked(), self.engine.plan(), out)
    }

    fn run(
        self,
        is_judged: bool,
        mut on_rows: impl FnMut(&[Time], &model::Results) -> Result<()>,
    ) -> Result<()> {
        let Self { spec, feed, engine } = self;
        let arithmetic = engine.plan().map_or(Arithmetic::Real, Arithmetic::Fixed);
        let model = || Model::new(spec.checked(), arithmetic, spec.config().options().mode);
        // The caller's error cannot pass through the run, so it waits here.
        let mut stopped = None;
        let pass = |times: &[Time], results: &model::Results| {
            on_rows(times, results).map_err(|error| {
                stopped = Some(error);
                rhomon_sim::Error::ClosedOutput
            })
        };
        let outcome = match engine {
            Engine::Software(_) => run::evaluate(feed, model(), pass),
            Engine::Hardware(design) => design.run(|hardware| {
                run::simulate_beside(feed, design.manifest(), hardware, is_judged.then(model), pass)
            }),
        };
        outcome.map_err(|error| stopped.unwrap_or_else(|| spec.locate(error)))
    }
}

impl Engine<'_> {
    fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Software(plan) => plan.as_ref(),
            Self::Hardware(design) => Some(&design.compiled().plan),
        }
    }
}
