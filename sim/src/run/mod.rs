//! Streams a trace through a model or through hardware, and writes what comes out.

mod csv;
mod decimal;
mod feed;
mod hardware;
pub mod junit;
mod link;

use std::collections::VecDeque;

pub use csv::Csv;
pub use feed::{Feed, Item, News};
pub use hardware::{Hardware, Readings, Simulated};
pub(crate) use link::Link;
use rhomon_compiler::manifest::Manifest;
pub(crate) use rhomon_model::serialize_extended;
pub use rhomon_model::{Findings, Moment, Stretch, Stretches, Verdict};

use crate::model::{Model, Results};
use crate::trace::Time;
use crate::{Error, Result};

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
pub fn simulate(
    feed: Feed,
    manifest: &Manifest,
    hardware: &mut dyn Hardware,
    mut on_rows: impl FnMut(&[Time], &Results) -> Result<()>,
) -> Result<()> {
    let mut times = Times::default();
    let mut link = Link::new(manifest, hardware);
    let mut pass = |times: &mut Times, link: &mut Link| {
        times.pass(&link.take(link.complete().min(times.0.len())), &mut on_rows)
    };
    feed.for_each(|item| {
        match item {
            Item::Arrived(block) => times.0.extend(&block.times),
            Item::Pause => pass(&mut times, &mut link)?,
            Item::Samples(_) | Item::Step(_) => link.send(item)?,
        }
        Ok(())
    })?;
    link.finish()?;
    pass(&mut times, &mut link)?;
    link.miscount().map_or(Ok(()), |fault| Err(Error::Hardware(fault)))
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
        on_rows(&self.0.drain(..results.len()).collect::<Vec<_>>(), results)
    }
}
