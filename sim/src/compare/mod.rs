//! Hardware against both software models, in memory that does not grow with the trace.
//!
//! Each result must equal the fixed-point model's bit for bit, and lie within the error bound of
//! the real-number model's. The bound is promised only for inputs within their ranges, and for
//! conditions with the same verdict in both models. A result that any other can reach is excused.

mod backlog;
mod events;
mod judge;
mod reach;
mod reads;
mod referee;
mod samples;
mod summary;
#[cfg(test)]
mod tests;

use rhomon_compiler::Design;
use rhomon_compiler::spec::Spec;
pub use summary::{Agreement, EngineSummary, Mismatch, MismatchKind, Summary};

use crate::Result;
use crate::engine::{EngineLink, Loaded};
use crate::model::Results;
use crate::run::{Feed, Hardware, PipelineLink};
use crate::trace::Block;

/// Consecutive samples, with all that is known of them. When an engine is compared event by event,
/// a row stands for the run of samples that [`Results::samples`] gives.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Compared<'a> {
    /// The inputs.
    pub samples: &'a Block,
    /// The hardware's results.
    pub hardware: &'a Results,
    /// The fixed-point model's.
    pub fixed: &'a Results,
    /// The real-number model's.
    pub real: &'a Results,
    /// `standings[monitor][row]`: how they agree.
    pub standings: &'a [Vec<Standing>],
}

/// How one result of the hardware agrees with the models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// With both.
    Agrees,
    /// With the fixed-point model. It depends on an input out of range, or on a condition whose verdict
    /// differs between the models, so the error bound does not apply.
    /// A result that [is lost](crate::model::Column::is_lost) stands here too.
    Excused,
    /// Not with both.
    Mismatch,
}

/// Receives every compared sample, in order.
pub trait Observer {
    /// Whether real results should come from [`Model::explaining`], which is slower.
    fn wants_explanations(&self) -> bool {
        false
    }

    /// Takes the next samples.
    fn observe(&mut self, compared: &Compared) -> Result<()>;
}

/// Runs a trace through the hardware and both models. The feed must give the design's codes.
///
/// A mismatch is no error: the summary has it. The run goes on after a wrong value, and stops at a
/// design that breaks the rules of its ports.
pub fn compare(
    spec: &Spec,
    design: &Design,
    feed: Feed,
    hardware: &mut dyn Hardware,
    observer: Option<&mut dyn Observer>,
) -> Result<Summary> {
    let link = &mut PipelineLink::new(&design.manifest, hardware);
    let summary = samples::compare(spec, design, feed, link, observer)?;
    Ok(Summary { clocks: hardware.clocks(), ..summary })
}

/// As [`compare`], for an engine that has the design's program. A lost result is no mismatch.
pub fn compare_engine(
    spec: &Spec,
    design: &Design,
    feed: Feed,
    engine: &mut Loaded,
    observer: Option<&mut dyn Observer>,
) -> Result<Summary> {
    let link = &mut EngineLink::new(engine, spec.monitors.len());
    Ok(samples::compare(spec, design, feed, link, observer)?.of_engine(design, engine))
}

/// As [`compare_engine`], against the event models. Its time goes with the number of changes, and
/// not of samples. Real results have no witnesses.
pub fn compare_events(
    spec: &Spec,
    design: &Design,
    feed: Feed,
    engine: &mut Loaded,
    observer: Option<&mut dyn Observer>,
) -> Result<Summary> {
    Ok(events::compare(spec, design, feed, engine, observer)?.of_engine(design, engine))
}
