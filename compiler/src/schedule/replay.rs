//! How much of the past each step must play again, in `predict` and `now`.

use std::collections::BTreeSet;

use rhomon_hdl::cells::{Sequencer, Timer, Window};

use super::Schedule;
use crate::logic::Direction;
use crate::rows::{Feed, Op, Rows};
use crate::spec::InputId;

/// The shape of a step. A step's samples are numbered from its oldest, 0.
#[derive(Debug)]
pub(crate) struct Replay {
    /// Its lengths count beats.
    pub(crate) sequencer: Sequencer,
    lanes: u64,
    /// The inputs whose history is kept.
    pub(crate) recalled: BTreeSet<InputId>,
    /// For each row, how far before the real sample its first needed value is.
    reach: Vec<i64>,
}

impl Replay {
    /// The step's shape, unless every row streams.
    pub(crate) fn plan(rows: &Rows, schedule: &Schedule, lanes: u32) -> Option<Self> {
        let replayed = |row: usize| rows.rows[row].work.feed == Feed::Replay;
        let results =
            rows.results.iter().zip(&schedule.results).filter(|(result, _)| replayed(result.row));
        let horizon = results.clone().map(|(_, read)| read.time.lag).max()?;

        let mut horizons: Vec<u64> = Vec::new();
        for row in &rows.rows {
            let operands = row.work.operands.iter().map(|operand| horizons[operand.row]);
            let horizon = operands.max().unwrap_or(0).saturating_add_signed(row.work.lead());
            horizons.push(if let Op::Known { ahead, .. } = row.work.op {
                ahead.max(horizon)
            } else {
                horizon
            });
        }
        let mut reach = vec![i64::MIN; rows.rows.len()];
        for (result, _) in results {
            reach[result.row] = 0;
        }
        let mut recalled = BTreeSet::new();
        for (index, row) in rows.rows.iter().enumerate().rev().filter(|(index, _)| replayed(*index))
        {
            match row.work.op {
                // What a recurrence saves for the next step must depend on no prediction.
                Op::Scan(_) | Op::Since { length: None } => {
                    reach[index] = reach[index].max(horizons[index].cast_signed());
                }
                Op::Input(input) if reach[index] > 0 => drop(recalled.insert(input)),
                _ => {}
            }
            let further = reach[index] + looks_back(&row.work.op);
            for operand in row.work.operands.iter().filter(|operand| replayed(operand.row)) {
                reach[operand.row] = reach[operand.row].max(further);
            }
        }
        let history = reach.iter().fold(0, |most, &row| row.max(most)).cast_unsigned();
        // A recurrence over several lanes takes a clock longer to give what the next step needs.
        let (lanes, least) = (u64::from(lanes), if lanes == 1 { 1 } else { 2 });
        let sequencer =
            Sequencer { history: history.div_ceil(lanes), horizon: (horizon / lanes).max(least) };
        Some(Self { sequencer, lanes, recalled, reach })
    }

    /// The step's sample at which a row of this lag works on the real one.
    pub(crate) fn present(&self, lag: u64) -> u64 {
        self.sequencer.history * self.lanes + lag
    }

    /// The step's sample at which a recurrence of this lag goes on from the paper's `Pre`. Its
    /// result there is the next step's `Pre`.
    pub(crate) fn resumption(&self, row: usize, lag: u64) -> u64 {
        self.present(lag) - self.reach[row].cast_unsigned()
    }
}

/// How far before its own sample a row's first needed operand is.
fn looks_back(op: &Op) -> i64 {
    match *op {
        Op::Previous => 1,
        Op::Shift { direction: Direction::Past, samples, .. } => samples.cast_signed(),
        Op::Shift { direction: Direction::Future, samples, .. } => -samples.cast_signed(),
        Op::Window(Direction::Past, Window { length, .. })
        | Op::Timer(Direction::Past, Timer { length, .. })
        | Op::Since { length: Some(length) } => length.cast_signed() - 1,
        Op::Ordered(cell) => cell.length.cast_signed() - 1,
        Op::Total { length, lead, .. } => length.cast_signed() - 1 - lead,
        _ => 0,
    }
}
