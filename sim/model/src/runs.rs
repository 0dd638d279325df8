//! Values stored by their changes, so that a long stretch of equal ones costs nothing.

use std::collections::VecDeque;

/// A value, which holds from the end of the run before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run<T> {
    /// The sample after the run's last.
    pub(crate) end: u64,
    pub(crate) value: T,
}

/// A queue of runs, of which no two neighbours are equal. A run keeps its number when older ones go.
#[derive(Clone, Debug)]
pub(crate) struct Runs<T> {
    runs: VecDeque<Run<T>>,
    /// The number of the oldest run that is kept.
    oldest: u64,
    end: u64,
}

impl<T: Copy + PartialEq> Runs<T> {
    /// No runs. The first will start at this sample.
    pub(crate) fn starting_at(sample: u64) -> Self {
        Self { runs: VecDeque::new(), oldest: 0, end: sample }
    }

    /// The sample after the last value.
    #[inline]
    pub(crate) fn end(&self) -> u64 {
        self.end
    }

    /// The run with this number.
    #[inline]
    pub(crate) fn get(&self, number: u64) -> Run<T> {
        self.runs[(number - self.oldest) as usize]
    }

    /// The latest value.
    #[inline]
    pub(crate) fn last(&self) -> Option<T> {
        self.runs.back().map(|run| run.value)
    }

    /// The same samples, with other values.
    pub(crate) fn map<U: Copy + PartialEq>(&self, view: impl Fn(T) -> U) -> Runs<U> {
        let mut mapped = Runs::starting_at(0);
        self.runs.iter().for_each(|run| mapped.push(run.end, view(run.value)));
        Runs { end: self.end, ..mapped }
    }

    /// Adds a value that holds up to the sample `end`, unless the values reach that far already.
    #[inline]
    pub(crate) fn push(&mut self, end: u64, value: T) {
        if end <= self.end {
            return;
        }
        self.end = end;
        match self.runs.back_mut() {
            Some(last) if last.value == value => last.end = end,
            _ => self.runs.push_back(Run { end, value }),
        }
    }

    /// The run with a sample in it. The search goes forward from the run with the number `cursor`,
    /// and leaves that at the run found, so reading in order takes constant time a run.
    #[inline]
    pub(crate) fn seek(&self, cursor: &mut u64, sample: u64) -> Run<T> {
        *cursor = self.oldest.max(*cursor);
        while self.get(*cursor).end <= sample {
            *cursor += 1;
        }
        self.get(*cursor)
    }

    /// Lets go of the runs before a sample. The last run stays, as it may grow.
    #[inline]
    pub(crate) fn forget_before(&mut self, sample: u64) {
        while self.runs.len() > 1 && self.runs[0].end <= sample {
            self.runs.pop_front();
            self.oldest += 1;
        }
    }
}
