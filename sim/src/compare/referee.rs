//! Judges rows of results, sums them up and shows them to the observer.

use rhomon_compiler::Design;
use rhomon_compiler::spec::Spec;

use super::judge::Judge;
use super::reach::Reach;
use super::{Compared, MismatchKind, Observer, Summary};
use crate::model::Results;
use crate::run::{Findings, Moment};
use crate::trace::{Block, Time};
use crate::{Error, Result};

pub(super) struct Referee<'a> {
    pub(super) reach: Reach<'a>,
    judges: Vec<Judge<'a>>,
    summary: Summary,
    observer: Option<&'a mut dyn Observer>,
    has_time: bool,
}

impl<'a> Referee<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        design: &'a Design,
        has_time: bool,
        observer: Option<&'a mut (dyn Observer + '_)>,
    ) -> Self {
        Self {
            reach: Reach::new(spec, &design.plan, design.manifest.mode_config()),
            judges: (0..spec.monitors.len()).map(|monitor| Judge::new(design, monitor)).collect(),
            summary: Summary::new(design, Findings::for_each_monitor(spec, has_time)),
            observer: observer.map(|observer| observer as _),
            has_time,
        }
    }

    pub(super) fn wants_explanations(&self) -> bool {
        self.observer.as_ref().is_some_and(|observer| observer.wants_explanations())
    }

    /// How many samples have been judged.
    pub(super) fn samples(&self) -> u64 {
        self.summary.samples
    }

    /// Judges the next rows, which are the same in all four. `time` gives a sample's time.
    pub(super) fn judge(
        &mut self,
        samples: &Block,
        [mut hardware, fixed, real]: [Results; 3],
        time: impl Fn(u64) -> Time,
    ) -> Result<()> {
        hardware.take_best_case(&fixed);
        let (hardware, fixed, real) = (&hardware, &fixed, &real);
        let mut standings = Vec::new();
        for (monitor, judge) in self.judges.iter().enumerate() {
            let columns = [hardware, fixed, real].map(|results| &results.monitors[monitor]);
            let mut standing = Vec::with_capacity(samples.len());
            for (row, &time) in samples.times.iter().enumerate() {
                let run = hardware.samples(row);
                let at = Moment { sample: run.start, time: self.has_time.then_some(time) };
                let excuse = self.reach.excuse(monitor, at.sample);
                let length = run.end - run.start;
                standing.push(judge.judge(columns, row, (at, length), excuse, &mut self.summary));
            }
            standings.push(standing);
            self.summary.monitors[monitor].findings.add_runs(monitor, hardware, &time);
        }
        self.summary.samples = hardware.samples(samples.len() - 1).end;
        let compared = Compared { samples, hardware, fixed, real, standings: &standings };
        self.observer.as_mut().map_or(Ok(()), |observer| observer.observe(&compared))
    }

    /// Ends with any broken rule of the ports. `time` is that of the first sample not judged.
    pub(super) fn conclude(mut self, fault: Option<String>, time: Option<Time>) -> Summary {
        if let Some(message) = fault {
            let at = Moment { sample: self.samples(), time: time.filter(|_| self.has_time) };
            self.summary.add_mismatches(at, 1, || (None, MismatchKind::Ports, message));
        }
        self.summary
    }
}

/// Parts a broken rule of the ports, which is a mismatch, from the errors that end a comparison.
pub(super) fn fault_of(ended: Result<()>) -> Result<Option<String>> {
    match ended {
        Ok(()) => Ok(None),
        Err(Error::Hardware(fault)) => Ok(Some(fault)),
        Err(error) => Err(error),
    }
}
