//! Streams a trace through a monitor that works event by event.

use rhomon_compiler::spec::Spec;

use super::Feed;
use crate::Result;
use crate::model::{EventModel, Pacing, ResultRuns, Results};
use crate::trace::{Runs, SampleTimes};

/// Anything that takes one trace as runs of samples, and gives runs of results: the event model, or
/// an engine.
pub trait EventMonitor {
    /// Takes the next samples, and adds the results that are known by then.
    fn push(&mut self, runs: &Runs, results: &mut ResultRuns) -> Result<()>;

    /// Ends the trace, and adds the remaining results. It is an error unless each monitor has then
    /// given one for each sample.
    fn finish(&mut self, results: &mut ResultRuns) -> Result<()>;
}

impl EventMonitor for EventModel {
    fn push(&mut self, runs: &Runs, results: &mut ResultRuns) -> Result<()> {
        Self::push(self, runs, results);
        Ok(())
    }

    fn finish(&mut self, results: &mut ResultRuns) -> Result<()> {
        Self::finish(self, results);
        Ok(())
    }
}

/// Runs something with a specification's monitors, and passes on its results as soon as they are known,
/// with a row for each run. A model `beside` it gives the partial results their best case, and
/// changes no result.
pub fn follow(
    feed: Feed,
    spec: &Spec,
    monitor: &mut dyn EventMonitor,
    beside: Option<EventModel>,
    mut on_runs: impl FnMut(&SampleTimes, &Results) -> Result<()>,
) -> Result<()> {
    let (monitors, pacing) = (spec.monitors.len(), Pacing::new(spec));
    let mut merge = Merge {
        results: ResultRuns::new(monitors),
        beside: beside.map(|model| (model, ResultRuns::new(monitors))),
        times: SampleTimes::default(),
        samples: 0,
    };
    feed.for_each_run(|runs| {
        merge.times.push(runs);
        pacing.cut(runs).try_for_each(|piece| {
            merge.samples = piece.end();
            if let Some((model, results)) = &mut merge.beside {
                model.push(&piece, results);
            }
            monitor.push(&piece, &mut merge.results)?;
            merge.pass(&mut on_runs)
        })
    })?;
    if let Some((model, results)) = &mut merge.beside {
        model.finish(results);
    }
    // The results before a fault still go out.
    let finished = monitor.finish(&mut merge.results);
    merge.pass(&mut on_runs).and(finished)
}

/// The results that wait for those of other monitors.
struct Merge {
    results: ResultRuns,
    beside: Option<(EventModel, ResultRuns)>,
    times: SampleTimes,
    samples: u64,
}

impl Merge {
    fn pass(
        &mut self,
        on_runs: &mut impl FnMut(&SampleTimes, &Results) -> Result<()>,
    ) -> Result<()> {
        loop {
            let rows = self.take();
            let Some(last) = rows.len().checked_sub(1) else { return Ok(()) };
            on_runs(&self.times, &rows)?;
            self.times.forget_before(rows.samples(last).end);
        }
    }

    fn take(&mut self) -> Results {
        let Some((_, beside)) = &mut self.beside else { return self.results.take(self.samples) };
        let [mut rows, model] =
            ResultRuns::take_together([&mut self.results, beside], self.samples, []);
        rows.take_best_case(&model);
        rows
    }
}
