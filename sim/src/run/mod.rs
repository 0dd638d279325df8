//! Streams a trace through a model or through hardware, and writes what comes out.

mod csv;
mod decimal;
mod events;
mod feed;
mod hardware;
pub mod junit;
mod link;
mod rows;

use std::collections::VecDeque;

pub use csv::Csv;
pub use events::{EventMonitor, follow};
pub use feed::{Feed, Item, News};
pub use hardware::{Hardware, Readings, Simulated};
pub(crate) use link::{Link, PipelineLink, Scale, check_counts};
use rhomon_compiler::Mode;
use rhomon_compiler::manifest::Manifest;
pub(crate) use rhomon_model::serialize_extended;
pub use rhomon_model::{Findings, Moment, Stretch, Stretches, Verdict};

use crate::Result;
pub use rows::{Changes, every_sample};

use crate::model::{Model, Results};
use crate::trace::Time;

/// Runs a model, and passes on its results with their samples' times as soon as they are known.
pub fn evaluate(
    feed: Feed,
    mut model: Model,
    mut on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    let mut times = Times::default();
    let mut stepped = Results::default();
    feed.for_each(|item| match item {
        Item::Arrived(block) => {
            times.0.extend(&block.times);
            Ok(())
        }
        Item::Samples(block) => times.pass(model.push(block), &mut on_rows),
        Item::Step(forecast) => {
            stepped.append(model.step(forecast));
            Ok(())
        }
        Item::Pause => times.pass(&std::mem::take(&mut stepped), &mut on_rows),
    })?;
    times.pass(&model.finish(), &mut on_rows)
}

/// Runs hardware, and passes on its results with their samples' times.
///
/// The ports do not tell the best case, so [`Findings`] call every false partial result undecided.
/// [`simulate_beside`] adds it.
pub fn simulate(
    feed: Feed,
    manifest: &Manifest,
    hardware: &mut dyn Hardware,
    on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    simulate_beside(feed, manifest, hardware, None, on_rows)
}

/// As [`simulate`]. The design's fixed-point `model` runs too, and gives the partial results their
/// best case. It changes no result.
pub fn simulate_beside(
    feed: Feed,
    manifest: &Manifest,
    hardware: &mut dyn Hardware,
    model: Option<Model>,
    mut on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    let mut times = Times::default();
    let mut link = PipelineLink::new(manifest, hardware);
    let has_partial_results =
        manifest.mode == Mode::Exact && manifest.monitors.iter().any(|monitor| monitor.horizon > 0);
    let mut model = model.filter(|_| has_partial_results);
    let take =
        |times: &Times, link: &mut PipelineLink| link.take(link.complete().min(times.0.len()));
    feed.for_each(|item| {
        match item {
            Item::Arrived(block) => times.0.extend(&block.times),
            Item::Pause => times.pass(&take(&times, &mut link), &mut on_rows)?,
            Item::Samples(block) => {
                link.send(item)?;
                if let Some(model) = &mut model {
                    model.push(block);
                }
            }
            Item::Step(_) => link.send(item)?,
        }
        Ok(())
    })?;
    // The results before a fault still go out.
    let finished = link.finish();
    let mut rest = take(&times, &mut link);
    if let Some(model) = model {
        rest.take_best_case(&model.finish());
    }
    times.pass(&rest, &mut on_rows)?;
    finished
}

/// The times of the samples whose results are still to come.
#[derive(Default)]
struct Times(VecDeque<Time>);

impl Times {
    fn pass(
        &mut self,
        results: &Results,
        on_rows: &mut impl FnMut(&[Time], &Results) -> Result<()>,
    ) -> Result<()> {
        if results.is_empty() {
            return Ok(());
        }
        if self.0.as_slices().0.len() < results.len() {
            self.0.make_contiguous();
        }
        let passed = on_rows(&self.0.as_slices().0[..results.len()], results);
        self.0.drain(..results.len());
        passed
    }
}
