//! The monitors' verdicts at every sample that an on-line step sees afresh, and not only at its own.

use std::ops::Range;

use rhomon_compiler::Mode;
use rhomon_compiler::spec::Spec;

use super::replay::{Replay, all_roots};
use super::settled::Settled;
use crate::feed::{Feed, Numbers};
use crate::graph::Graph;
use crate::groups::{Build, Output, build_groups};
use crate::{Arithmetic, Forecast};

pub(crate) struct View {
    groups: Vec<Box<Look>>,
    mode: Mode,
    extent: Extent,
    steps: u64,
    verdicts: Vec<Vec<bool>>,
}

/// Takes a step with so many predictions, and replaces some monitors' verdicts.
type Look = dyn FnMut(&Forecast, usize, &mut [Vec<bool>]) + Send;

/// How many samples a view has on each side of the step's own.
#[derive(Clone, Copy)]
struct Extent {
    back: u64,
    ahead: u64,
}

impl View {
    /// A view from the newest sample at which every verdict is final, to `ahead` samples ahead.
    pub(crate) fn new(spec: &Spec, arithmetic: Arithmetic<'_>, mode: Mode, ahead: u64) -> Self {
        let extent = Extent { back: spec.horizon(), ahead };
        let verdicts = vec![Vec::new(); spec.monitors.len()];
        Self { groups: build_groups(spec, arithmetic, &extent), mode, extent, steps: 0, verdicts }
    }

    pub(crate) fn step(&mut self, forecast: &Forecast) {
        let predicted = if self.mode == Mode::Predict { forecast.ahead } else { 0 };
        self.groups.iter_mut().for_each(|look| look(forecast, predicted, &mut self.verdicts));
        self.steps += 1;
    }

    /// The latest step's own sample.
    pub(crate) fn newest(&self) -> u64 {
        self.steps - 1
    }

    /// The samples in view.
    pub(crate) fn samples(&self) -> Range<u64> {
        self.newest().saturating_sub(self.extent.back)..self.steps + self.extent.ahead
    }

    /// Whether later steps see this sample's verdicts as this one does.
    pub(crate) fn is_final(&self, sample: u64) -> bool {
        sample + self.extent.back <= self.newest()
    }

    /// A monitor's verdicts at the samples in view. The last one stands for those after it.
    pub(crate) fn verdicts(&self, monitor: usize) -> &[bool] {
        &self.verdicts[monitor]
    }
}

impl Build for Extent {
    type Built = Box<Look>;

    fn build(&self, spec: &Spec, numbers: impl Numbers, outputs: &[Output]) -> Self::Built {
        look(spec, numbers, outputs, *self)
    }
}

fn look<N: Numbers>(spec: &Spec, numbers: N, outputs: &[Output], extent: Extent) -> Box<Look> {
    let (roots, columns): (Vec<_>, Vec<_>) =
        outputs.iter().map(|it| (it.formula, it.column)).unzip();
    let graph = Graph::new(spec, numbers.recipes(), &roots);
    let (mut feed, mut settled) =
        (Feed::new(spec, numbers), Settled::new(&graph, extent.back, true));
    let wanted = all_roots(&graph, (-(extent.back as i64), extent.ahead as i64));
    let mut replay = Replay::new(&graph, wanted);
    Box::new(move |forecast, predicted, verdicts| {
        let first = settled.length().saturating_sub(extent.back);
        let ahead = feed.take_step(forecast, predicted, extent.ahead + extent.back);
        settled.push(&graph, 1, &mut feed);
        replay.run(&graph, &settled, ahead, &mut feed);
        for (&root, &column) in graph.roots.iter().zip(&columns) {
            let values = replay.series(root).slice(first..u64::MAX);
            verdicts[column].clear();
            verdicts[column].extend(values.iter().map(|&value| N::holds(value)));
        }
    })
}
