//! Running a trace in memory that does not grow with it.

use std::io::Write;

use rhomon_compiler::fixed::Plan;
use rhomon_sim::model::{self, Arithmetic, EventModel, Model, Triggers};
use rhomon_sim::run::{self, Changes, Csv, Feed};
use rhomon_sim::trace::SampleTimes;

use crate::{Design, Findings, Mode, Result, Results, Rows, Spec, Time, Trace, Verdicts};

/// An open trace, ready to run in software or in hardware. Memory grows with the windows, and not
/// with the trace. In software, results on a pipe come as soon as their samples have arrived.
///
/// [`Options::changes`](crate::Options::changes) leaves out rows, but the verdicts cover every sample.
#[must_use = "nothing runs until the stream is used"]
pub struct Stream<'a> {
    spec: &'a Spec,
    feed: Feed<'a>,
    source: Source<'a>,
}

/// What gives the results.
enum Source<'a> {
    /// In fixed point if there is a plan.
    Software(Option<Plan>),
    Hardware(&'a Design),
}

impl<'a> Stream<'a> {
    pub(crate) fn in_software(spec: &'a Spec, trace: &Trace) -> Result<Self> {
        let plan = spec.plan_evaluation()?;
        Model::check_mode(spec.checked(), spec.config().mode_config())
            .map_err(|error| spec.locate(error))?;
        Ok(Self { spec, feed: trace.open(spec, plan.as_ref())?, source: Source::Software(plan) })
    }

    pub(crate) fn in_hardware(design: &'a Design, trace: &Trace) -> Result<Self> {
        let feed = design.open_to_run(trace)?;
        Ok(Self { spec: design.spec(), feed, source: Source::Hardware(design) })
    }

    /// Whether the rows' times are seconds, and not the samples' indices.
    pub fn has_time(&self) -> bool {
        self.feed.has_time()
    }

    /// Runs the trace, and passes on the results in order. An error from `on_rows` ends the run.
    pub fn for_each(self, mut on_rows: impl FnMut(Rows) -> Result<()>) -> Result<Verdicts> {
        let spec = self.spec;
        self.run(true, |times, results| on_rows(Rows { spec, times, results }))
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

    /// As [`Self::write_csv`], but spends no time on the verdicts. If the engine lost results, it
    /// writes all rows and then gives [`Verdicts::loss`] as its error.
    pub fn write_csv_only(self, out: impl Write) -> Result<()> {
        let mut csv = self.csv(out);
        let verdicts = self.run(false, |times, results| Ok(csv.write(times, results)?))?;
        verdicts.loss.map_or(Ok(()), Err)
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
        Csv::new(self.spec.checked(), self.source.plan(), out)
    }

    /// Unless the run `is_judged`, the verdicts have no findings.
    fn run(
        self,
        is_judged: bool,
        mut on_rows: impl FnMut(&[Time], &model::Results) -> Result<()>,
    ) -> Result<Verdicts> {
        let Self { spec, feed, source } = self;
        let (checked, mode) = (spec.checked(), spec.config().mode_config());
        let changes = spec.options().changes;
        let arithmetic = source.plan().map_or(Arithmetic::Real, Arithmetic::Fixed);
        let model = || Model::in_mode(checked, arithmetic, mode);
        let event_model = || EventModel::new(checked, arithmetic);
        let mut triggers = is_judged.then(|| Triggers::new(checked, arithmetic));
        let feed = feed.counting(triggers.as_mut());
        // The caller's error cannot pass through the run, so it waits here.
        let mut stopped = None;
        let mut sink = Sink {
            findings: match is_judged {
                true => Findings::for_each_monitor(checked, feed.has_time()),
                false => Vec::new(),
            },
            changes: changes.then(Changes::default),
            on_rows: |times: &[Time], results: &model::Results| {
                on_rows(times, results).map_err(|error| {
                    stopped = Some(error);
                    rhomon_sim::Error::ClosedOutput
                })
            },
        };
        let mut loss = None;
        let outcome = match source {
            Source::Software(_) if changes && mode.ports() == Mode::Exact => {
                run::follow(feed, checked, &mut event_model(), None, sink.for_runs())
            }
            Source::Software(_) => run::evaluate(feed, model(), sink.for_samples()),
            Source::Hardware(design) if design.program().is_some() => {
                let (feed, beside) = (feed.dense(!changes), is_judged.then(event_model));
                design
                    .run_engine(|engine| {
                        run::follow(feed, checked, engine, beside, sink.for_runs())
                    })
                    .map(|found| loss = found)
            }
            Source::Hardware(design) => design.run(|hardware| {
                let (manifest, beside) = (design.manifest(), is_judged.then(model));
                run::simulate_beside(feed, manifest, hardware, beside, sink.for_samples())
            }),
        };
        let findings = outcome.and_then(|()| sink.finish());
        let mut findings =
            findings.map_err(|error| stopped.unwrap_or_else(|| spec.locate(error)))?;
        if let Some(triggers) = triggers {
            triggers.finish(&mut findings);
        }
        let mut verdicts = Verdicts::new(spec, findings);
        verdicts.loss = loss;
        Ok(verdicts)
    }
}

/// Adds all results to the findings, and passes on the rows that are wanted.
struct Sink<F> {
    findings: Vec<Findings>,
    /// Absent if every sample is wanted.
    changes: Option<Changes>,
    on_rows: F,
}

impl<F: FnMut(&[Time], &model::Results) -> rhomon_sim::Result<()>> Sink<F> {
    fn for_samples(&mut self) -> impl FnMut(&[Time], &model::Results) -> rhomon_sim::Result<()> {
        |times, results| {
            let time = |sample| times[(sample - results.first) as usize];
            self.judge(results, time);
            match &mut self.changes {
                Some(changes) => changes.push(results, time, &mut self.on_rows),
                None => (self.on_rows)(times, results),
            }
        }
    }

    fn for_runs(&mut self) -> impl FnMut(&SampleTimes, &model::Results) -> rhomon_sim::Result<()> {
        |times, runs| {
            let time = |sample| times.time(sample);
            self.judge(runs, time);
            match &mut self.changes {
                Some(changes) => changes.push(runs, time, &mut self.on_rows),
                None => run::every_sample(runs, time, &mut self.on_rows),
            }
        }
    }

    fn judge(&mut self, results: &model::Results, time: impl Fn(u64) -> Time) {
        for (monitor, findings) in self.findings.iter_mut().enumerate() {
            findings.add_runs(monitor, results, &time);
        }
    }

    fn finish(self) -> rhomon_sim::Result<Vec<Findings>> {
        self.changes.map_or(Ok(()), |changes| changes.finish(self.on_rows))?;
        Ok(self.findings)
    }
}

impl Source<'_> {
    fn plan(&self) -> Option<&Plan> {
        match self {
            Self::Software(plan) => plan.as_ref(),
            Self::Hardware(design) => Some(&design.compiled().plan),
        }
    }
}
