//! Cuts long runs while a sum may move, so that their results need not fit in memory all at once.

use std::borrow::Cow;

use rhomon_compiler::spec::{Aggregate, Operator, Spec, Term};
use rhomon_trace::{Block, Runs};

/// Samples in one piece at which a sum may move.
const MOVING_SAMPLES: u64 = 1 << 14;

/// How much to give an [`EventModel`](super::EventModel) before taking its results.
#[derive(Clone, Copy, Debug)]
pub struct Pacing {
    /// For how many samples one change can keep a sum moving.
    span: u64,
}

impl Pacing {
    /// The pace for a specification's monitors.
    pub fn new(spec: &Spec) -> Self {
        let is_sum = |term: &&Term| {
            matches!(term.operator(), Some(Operator::Window(Aggregate::Sum | Aggregate::Mean, _)))
        };
        let spans = spec.exprs.iter().filter(is_sum).map(|it| it.horizon() + it.history() + 1);
        Self { span: spans.max().unwrap_or(0) }
    }

    /// The same samples in pieces. A piece that is cut out has the samples' indices for its times.
    pub fn cut(self, runs: &Runs) -> impl Iterator<Item = Cow<'_, Runs>> {
        let lengths = runs.lengths();
        let is_short = lengths.iter().map(|&it| it.min(self.span)).sum::<u64>() <= MOVING_SAMPLES;
        // The next piece starts at the sample `first`, which is `done` samples into the run `row`.
        let (mut first, mut row, mut done) = (runs.block().first, 0, 0);
        let pieces = std::iter::from_fn(move || {
            let (start, mut taken, mut room) = (row, Vec::new(), MOVING_SAMPLES);
            while row < lengths.len() && room > 0 {
                let moving = lengths[row].min(self.span).saturating_sub(done);
                if moving > room {
                    taken.push(room);
                    done += std::mem::take(&mut room);
                } else {
                    taken.push(lengths[row] - std::mem::take(&mut done));
                    (room, row) = (room - moving, row + 1);
                }
            }
            let block = Block { first, ..runs.block().slice(start..start + taken.len()) };
            first += taken.iter().sum::<u64>();
            (!taken.is_empty()).then(|| Cow::Owned(Runs::new(block, taken)))
        });
        let whole = is_short.then_some(Cow::Borrowed(runs));
        whole.into_iter().chain((!is_short).then_some(pieces).into_iter().flatten())
    }
}
