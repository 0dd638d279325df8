//! Hardware against both software models, sample by sample, in constant memory.
//!
//! Each result must equal the fixed-point model's bit for bit, and lie within the error bound of
//! the real-number model's. The bound is promised only for inputs within their ranges, so a result
//! that other inputs can reach is excused from it.

mod backlog;
mod judge;
mod reach;
mod summary;

use std::collections::VecDeque;

use rhomon_compiler::Design;
use rhomon_compiler::spec::Spec;
pub use summary::{Agreement, Mismatch, MismatchKind, Summary};

use self::backlog::Backlog;
use self::judge::Judge;
use self::reach::Reach;
use crate::model::{Arithmetic, Model, Results};
use crate::run::{Feed, Findings, Hardware, Item, Link, Moment};
use crate::trace::Block;
use crate::{Error, Result};

/// Consecutive samples, with all that is known of them.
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
    /// `standings[monitor][sample]`: how they agree.
    pub standings: &'a [Vec<Standing>],
}

/// How one result of the hardware agrees with the models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// With both.
    Agrees,
    /// With the fixed-point model. An input that it depends on is out of range, so the error bound
    /// does not apply.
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
    let (manifest, mode) = (&design.manifest, design.manifest.mode);
    let mut fixed = Model::new(spec, Arithmetic::Fixed(&design.plan), mode);
    let mut real = match &observer {
        Some(observer) if observer.wants_explanations() => Model::explaining(spec, mode),
        _ => Model::new(spec, Arithmetic::Real, mode),
    };
    let has_time = feed.has_time();
    let mut run = Run {
        link: Link::new(manifest, hardware),
        blocks: VecDeque::new(),
        fixed: Backlog::default(),
        real: Backlog::default(),
        reach: Reach::new(spec, design),
        judges: (0..spec.monitors.len()).map(|monitor| Judge::new(design, monitor)).collect(),
        summary: Summary::new(design, Findings::for_each_monitor(spec, has_time)),
        observer: observer.map(|observer| observer as _),
        has_time,
    };

    let fed = feed.for_each(|item| {
        match item {
            Item::Arrived(block) => {
                run.reach.note_samples(block);
                run.blocks.push_back(block.clone());
            }
            Item::Samples(block) => {
                run.fixed.append(fixed.push(block));
                run.real.append(real.push(block));
            }
            Item::Step(forecast) => {
                run.reach.note_step(forecast);
                run.fixed.append(fixed.step(forecast));
                run.real.append(real.step(forecast));
            }
            Item::Pause => run.compare_whole_blocks()?,
        }
        run.link.send(item)
    });
    let ended = fed.and_then(|()| {
        run.fixed.append(&fixed.finish());
        run.real.append(&real.finish());
        run.link.finish()
    });
    match ended {
        Ok(()) => {
            let fault = run.link.miscount();
            run.end(fault)
        }
        Err(Error::Hardware(fault)) => run.end(Some(fault)),
        Err(error) => Err(error),
    }
}

/// The streams of one comparison, each kept until the others catch up.
struct Run<'a> {
    link: Link<'a>,
    blocks: VecDeque<Block>,
    fixed: Backlog,
    real: Backlog,
    reach: Reach<'a>,
    judges: Vec<Judge<'a>>,
    summary: Summary,
    observer: Option<&'a mut dyn Observer>,
    has_time: bool,
}

impl Run<'_> {
    fn ready(&self) -> usize {
        self.link.complete().min(self.fixed.len()).min(self.real.len())
    }

    fn moment(&self, block: &Block, row: usize) -> Moment {
        Moment { sample: block.first + row as u64, time: self.has_time.then(|| block.times[row]) }
    }

    fn compare_whole_blocks(&mut self) -> Result<()> {
        loop {
            let ready = self.ready();
            match self.blocks.pop_front_if(|block| block.len() <= ready) {
                Some(block) => self.compare_block(&block)?,
                None => return Ok(()),
            }
        }
    }

    fn compare_block(&mut self, samples: &Block) -> Result<()> {
        let count = samples.len();
        let (fixed, real) = (&self.fixed.take(count), &self.real.take(count));
        let mut hardware = self.link.take(count);
        hardware.take_best_case(fixed);
        let hardware = &hardware;
        let mut standings = Vec::new();
        for (monitor, judge) in self.judges.iter().enumerate() {
            let columns = [hardware, fixed, real].map(|results| &results.monitors[monitor]);
            let mut standing = Vec::with_capacity(count);
            for row in 0..count {
                let at = self.moment(samples, row);
                let excused = self.reach.is_reached(monitor, at.sample);
                standing.push(judge.judge(columns, row, at, excused, &mut self.summary));
            }
            standings.push(standing);
            self.summary.monitors[monitor].findings.add(monitor, &samples.times, hardware);
        }
        self.summary.samples += count as u64;
        let compared = Compared { samples, hardware, fixed, real, standings: &standings };
        self.observer.as_mut().map_or(Ok(()), |observer| observer.observe(&compared))
    }

    fn end(mut self, fault: Option<String>) -> Result<Summary> {
        self.compare_whole_blocks()?;
        // After a fault, the results before it still count: one of them may be wrong already.
        let mut at = Moment { sample: self.summary.samples, time: None };
        if let Some(block) = self.blocks.pop_front() {
            let ready = self.ready();
            at = self.moment(&block, ready);
            if ready > 0 {
                self.compare_block(&block.slice(0..ready))?;
            }
        }
        if let Some(message) = fault {
            self.summary.add_mismatch(at, || (None, MismatchKind::Ports, message));
        }
        Ok(Summary { clocks: self.link.clocks(), ..self.summary })
    }
}
