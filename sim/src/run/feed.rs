//! A trace, with its predictions, as one stream.

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use crate::Result;
use crate::model::{Forecast, Forecaster, SampleLimit, Triggers};
use crate::tool::check_cancelled;
use crate::trace::{Block, Progress, Reader, Runs};

/// A part of the stream. Every sample first arrives, and later is run in a block or as a step.
#[derive(Clone, Copy, Debug)]
pub enum Item<'a> {
    /// Samples have been read.
    Arrived(&'a Block),
    /// Samples to run, where there are no predictions.
    Samples(&'a Block),
    /// A step of `predict` mode to run.
    Step(&'a Forecast),
    /// All that has arrived was run, as far as it can be. The next item may be long in coming.
    Pause,
}

/// What a user may want to hear during a run.
#[derive(Clone, Debug)]
pub enum News {
    /// A warning or notice about the trace or the predictions.
    Notice(Diagnostic),
    /// How many samples have been read, and how much of the file.
    Progress(u64, Progress),
}

/// A trace that is ready to run.
pub struct Feed<'a> {
    reader: Reader,
    forecaster: Option<Forecaster>,
    listener: Box<dyn FnMut(News) + 'a>,
    is_dense: bool,
    limit: Option<SampleLimit>,
    triggers: Option<&'a mut Triggers>,
}

impl<'a> Feed<'a> {
    /// A trace, and in `predict` mode the source of its predictions.
    pub fn new(reader: Reader, forecaster: Option<Forecaster>) -> Self {
        Self {
            reader,
            forecaster,
            listener: Box::new(drop),
            is_dense: false,
            limit: None,
            triggers: None,
        }
    }

    /// Sends notices and progress to `listener`.
    #[must_use]
    pub fn telling(self, listener: impl FnMut(News) + 'a) -> Self {
        Self { listener: Box::new(listener), ..self }
    }

    /// Gives every real sample to `triggers` too.
    #[must_use]
    pub fn counting(self, triggers: Option<&'a mut Triggers>) -> Self {
        Self { triggers, ..self }
    }

    /// Refuses to give more samples one by one than the models can hold for this specification.
    #[must_use]
    pub fn limited_for(self, spec: &Spec) -> Self {
        Self { limit: SampleLimit::new(spec), ..self }
    }

    /// Makes [`Self::for_each_run`] give each sample as a run, within the limits of
    /// [`Self::for_each`]. That suits a caller whose work goes with the samples anyway.
    #[must_use]
    pub fn dense(self, is_dense: bool) -> Self {
        Self { is_dense, ..self }
    }

    /// Whether times are seconds, and not the samples' indices.
    pub fn has_time(&self) -> bool {
        self.reader.has_time()
    }

    /// Reads to the end of the trace, or to the first error.
    pub fn for_each(self, mut on_item: impl FnMut(Item) -> Result<()>) -> Result<()> {
        self.repeat(|feed| feed.advance(&mut on_item))
    }

    /// As [`Self::for_each`], for runs of equal samples. There are no predictions, and a gap
    /// between two rows has no limit.
    pub fn for_each_run(self, mut on_runs: impl FnMut(&Runs) -> Result<()>) -> Result<()> {
        if self.is_dense {
            return self.for_each(|item| match item {
                Item::Arrived(block) => on_runs(&block.clone().into()),
                _ => Ok(()),
            });
        }
        self.repeat(|feed| {
            let Some(runs) = feed.reader.next_runs()? else { return Ok(None) };
            feed.triggers.iter_mut().for_each(|triggers| triggers.push_runs(runs));
            on_runs(runs).map(|()| Some(runs.end()))
        })
    }

    /// `advance` gives the number of samples so far, until the trace has ended.
    fn repeat(mut self, mut advance: impl FnMut(&mut Self) -> Result<Option<u64>>) -> Result<()> {
        loop {
            check_cancelled()?;
            let samples = advance(&mut self);
            // Notices often explain an error, so they go out before it.
            let predicted = self.forecaster.iter_mut().flat_map(Forecaster::take_notices);
            for notice in self.reader.take_notices().into_iter().chain(predicted) {
                (self.listener)(News::Notice(notice));
            }
            match samples? {
                Some(samples) => (self.listener)(News::Progress(samples, self.reader.progress())),
                None => return Ok(()),
            }
        }
    }

    /// Runs one block, and gives the number of samples so far unless the trace has ended.
    fn advance(&mut self, on_item: &mut impl FnMut(Item) -> Result<()>) -> Result<Option<u64>> {
        let block = self.reader.next_block()?;
        if let Some(block) = block {
            if let Some(limit) = &self.limit {
                limit.check(block.first + block.len() as u64)?;
            }
            self.triggers.iter_mut().for_each(|triggers| triggers.push(block));
            on_item(Item::Arrived(block))?;
        }
        match (block, &mut self.forecaster) {
            (Some(block), None) => on_item(Item::Samples(block))?,
            (Some(block), Some(forecaster)) => forecaster.push(block),
            (None, Some(forecaster)) => forecaster.end(),
            (None, None) => {}
        }
        if let Some(forecaster) = &mut self.forecaster {
            while let Some(forecast) = forecaster.next_step()? {
                check_cancelled()?;
                on_item(Item::Step(forecast))?;
            }
        }
        on_item(Item::Pause)?;
        Ok(block.map(|block| block.first + block.len() as u64))
    }
}
