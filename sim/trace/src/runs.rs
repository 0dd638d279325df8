//! Consecutive samples as runs of equal ones, and the time of any sample in them.

use std::collections::VecDeque;

use super::grid::Grid;
use super::{Block, Time};

/// Consecutive samples, with one row for each run of equal samples.
///
/// Where samples have times of their own, and not a period's, every run is one sample long.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    block: Block,
    lengths: Vec<u64>,
    end: u64,
    /// The samples' grid, whose next sample is `end`.
    grid: Option<Grid>,
}

impl Runs {
    /// Runs from memory, with a length for each row. A sample's time is its index.
    ///
    /// # Panics
    /// If a row has no length, or a length is 0.
    pub fn new(mut block: Block, lengths: Vec<u64>) -> Self {
        assert!(lengths.len() == block.len() && !lengths.contains(&0), "a length for each row");
        let mut grid = Grid::of_indices();
        let mut end = block.first;
        grid.skip(end);
        for (time, &length) in block.times.iter_mut().zip(&lengths) {
            *time = grid.peek();
            grid.skip(length);
            end += length;
        }
        Self { block, lengths, end, grid: Some(grid) }
    }

    /// The rows of `all`, with equal neighbours joined. Each of `repeats` is a row, and how many
    /// more samples it stands for. The `grid` is at the sample after them all.
    pub(crate) fn joined(all: &Block, repeats: &[(usize, u64)], grid: Option<&Grid>) -> Self {
        let mut starts_run: Vec<_> = (0..all.len()).map(|row| row == 0 || grid.is_none()).collect();
        all.values.iter().for_each(|column| mark_changes(column, &mut starts_run));
        all.codes.iter().for_each(|column| mark_changes(column, &mut starts_run));
        let rows: Vec<_> = (0..all.len()).filter(|&row| starts_run[row]).collect();

        let ends = rows.iter().skip(1).copied().chain([all.len()]);
        let mut lengths: Vec<_> =
            rows.iter().zip(ends).map(|(row, end)| (end - row) as u64).collect();
        for &(repeated, samples) in repeats {
            lengths[rows.partition_point(|&row| row <= repeated) - 1] += samples;
        }
        let block = Block {
            first: all.first,
            times: pick(&all.times, &rows),
            values: all.values.iter().map(|column| pick(column, &rows)).collect(),
            codes: all.codes.iter().map(|column| pick(column, &rows)).collect(),
        };
        Self { end: all.first + lengths.iter().sum::<u64>(), block, lengths, grid: grid.cloned() }
    }

    /// The first sample of each run. [`Block::first`] counts samples, and not runs.
    pub fn block(&self) -> &Block {
        &self.block
    }

    /// The samples in each run, at least 1.
    pub fn lengths(&self) -> &[u64] {
        &self.lengths
    }

    /// The index of the sample after the last run.
    pub fn end(&self) -> u64 {
        self.end
    }
}

/// Each sample is a run.
impl From<Block> for Runs {
    fn from(block: Block) -> Self {
        let end = block.first + block.len() as u64;
        Self { lengths: vec![1; block.len()], block, end, grid: None }
    }
}

fn mark_changes<T: PartialEq>(column: &[T], is_change: &mut [bool]) {
    for (pair, is_change) in column.windows(2).zip(is_change.iter_mut().skip(1)) {
        *is_change |= pair[0] != pair[1];
    }
}

fn pick<T: Copy>(column: &[T], rows: &[usize]) -> Vec<T> {
    rows.iter().map(|&row| column[row]).collect()
}

/// The times of the samples that have been read as [`Runs`].
#[derive(Clone, Debug, Default)]
pub struct SampleTimes {
    end: u64,
    grid: Option<Grid>,
    /// Without a grid, the times of the last samples before `end`.
    listed: VecDeque<Time>,
}

impl SampleTimes {
    /// Adds the runs that follow.
    pub fn push(&mut self, runs: &Runs) {
        self.end = runs.end;
        self.grid.clone_from(&runs.grid);
        if runs.grid.is_none() {
            self.listed.extend(&runs.block.times);
        }
    }

    /// The time of a sample, as a [`Block`] would give it.
    ///
    /// # Panics
    /// If the sample has not been pushed, or has been forgotten.
    pub fn time(&self, sample: u64) -> Time {
        assert!(sample < self.end, "sample {sample} has not been read");
        let back = self.end - sample;
        match &self.grid {
            Some(grid) => grid.earlier(back),
            None => self.listed[self.listed.len() - back as usize],
        }
    }

    /// Frees the memory for the times of earlier samples.
    pub fn forget_before(&mut self, sample: u64) {
        let kept = self.end.saturating_sub(sample).min(self.listed.len() as u64);
        self.listed.drain(..self.listed.len() - kept as usize);
    }
}
