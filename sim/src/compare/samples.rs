//! A comparison with the plain models, sample by sample.

use std::collections::VecDeque;

use rhomon_compiler::Design;
use rhomon_compiler::spec::Spec;

use super::backlog::Backlog;
use super::referee::{Referee, fault_of};
use super::{Observer, Summary};
use crate::Result;
use crate::model::{Arithmetic, Model};
use crate::run::{Feed, Item, Link};
use crate::trace::Block;

pub(super) fn compare(
    spec: &Spec,
    design: &Design,
    feed: Feed,
    link: &mut dyn Link,
    observer: Option<&mut dyn Observer>,
) -> Result<Summary> {
    let (referee, mode) =
        (Referee::new(spec, design, feed.has_time(), observer), design.manifest.mode_config());
    let mut fixed = Model::in_mode(spec, Arithmetic::Fixed(&design.plan), mode);
    let mut real = match referee.wants_explanations() {
        true => Model::explaining_in_mode(spec, mode),
        false => Model::in_mode(spec, Arithmetic::Real, mode),
    };
    let mut run = Run {
        link,
        blocks: VecDeque::new(),
        fixed: Backlog::default(),
        real: Backlog::default(),
        referee,
    };

    let fed = feed.for_each(|item| {
        match item {
            Item::Arrived(block) => {
                run.referee.reach.note_samples(block);
                run.blocks.push_back(block.clone());
            }
            Item::Samples(block) => {
                run.referee.reach.note_taken(block);
                run.fixed.append(fixed.push(block));
                run.real.append(real.push(block));
            }
            Item::Step(forecast) => {
                run.referee.reach.note_step(forecast);
                run.fixed.append(fixed.step(forecast));
                run.real.append(real.step(forecast));
            }
            Item::Pause => run.compare_whole_blocks()?,
        }
        run.link.send(item)
    });
    let fault = fault_of(fed.and_then(|()| {
        run.referee.reach.note_end();
        run.fixed.append(&fixed.finish());
        run.real.append(&real.finish());
        run.link.finish()
    }))?;
    run.end(fault)
}

/// The streams of one comparison, each kept until the others catch up.
struct Run<'a> {
    link: &'a mut dyn Link,
    blocks: VecDeque<Block>,
    fixed: Backlog,
    real: Backlog,
    referee: Referee<'a>,
}

impl Run<'_> {
    fn ready(&self) -> usize {
        self.link.complete().min(self.fixed.len()).min(self.real.len())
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
        let results = [self.link.take(count), self.fixed.take(count), self.real.take(count)];
        self.referee
            .judge(samples, results, |sample| samples.times[(sample - samples.first) as usize])
    }

    fn end(mut self, fault: Option<String>) -> Result<Summary> {
        self.compare_whole_blocks()?;
        // After a fault, the results before it still count: one of them may be wrong already.
        let mut time = None;
        if let Some(block) = self.blocks.pop_front() {
            let ready = self.ready();
            time = Some(block.times[ready]);
            if ready > 0 {
                self.compare_block(&block.slice(0..ready))?;
            }
        }
        Ok(self.referee.conclude(fault, time))
    }
}
