//! One schedule, for a given set of late inputs.

use std::collections::BTreeSet;

use super::{Read, Schedule, Slot, Time, taps};
use crate::fixed::Plan;
use crate::rows::{Op, Rows};

pub(super) struct Placer<'a> {
    rows: &'a Rows,
    latencies: Vec<u32>,
    earliest: Vec<Time>,
    /// The row keeps its value for the rest of a step, so it can be read at any later lag.
    steady: Vec<bool>,
    results: Vec<Time>,
    share_delays: bool,
}

/// Who reads a row.
#[derive(Clone, Copy)]
enum Reader {
    Row { row: usize, operand: usize },
    Monitor(usize),
}

impl<'a> Placer<'a> {
    /// `due` is the lag that each monitor's result must have, if it is not simply the least.
    pub(super) fn new(
        plan: &Plan,
        rows: &'a Rows,
        due: &[Option<u64>],
        share_delays: bool,
    ) -> Self {
        let latencies: Vec<u32> = rows.rows.iter().map(|row| row.work.latency(plan)).collect();
        let mut earliest: Vec<Time> = Vec::new();
        let mut steady = Vec::new();
        for (row, latency) in rows.rows.iter().zip(&latencies) {
            let operands = row.work.operands.iter().map(|operand| operand.row);
            let lag = operands.clone().map(|row| earliest[row].lag).max().unwrap_or(0);
            let stage = operands.clone().map(|row| earliest[row].stage).max().unwrap_or(0);
            earliest.push(Time {
                lag: lag.saturating_add_signed(row.work.lead()),
                stage: stage + latency,
            });
            steady.push(row.work.holds() || operands.clone().any(|row| steady[row]));
        }
        let result = |(result, due): (&crate::rows::Operand, &Option<u64>)| {
            let soonest = earliest[result.row];
            assert!(due.is_none_or(|due| due >= soonest.lag), "a row waits beyond the horizon");
            Time { lag: due.unwrap_or(soonest.lag), ..soonest }
        };
        let results = rows.results.iter().zip(due).map(result).collect();
        Self { rows, latencies, earliest, steady, results, share_delays }
    }

    /// Goes from the results back to the inputs, so that each row knows when it is wanted.
    pub(super) fn place(&self, late_inputs: &BTreeSet<usize>) -> Schedule {
        let rows = &self.rows.rows;
        let late = self.late_rows(late_inputs);
        let mut slots = vec![Slot::default(); rows.len()];
        let mut results = vec![Read::default(); self.results.len()];
        let mut wanted: Vec<Vec<(Reader, Time)>> = vec![Vec::new(); rows.len()];
        for (monitor, (result, time)) in self.rows.results.iter().zip(&self.results).enumerate() {
            wanted[result.row].push((Reader::Monitor(monitor), *time));
        }
        for (index, row) in rows.iter().enumerate().rev() {
            let readers = std::mem::take(&mut wanted[index]);
            let times: Vec<Time> =
                readers.iter().map(|(_, time)| self.needed(index, *time)).collect();
            let latest = times
                .iter()
                .copied()
                .reduce(|a, b| Time { lag: a.lag.min(b.lag), stage: a.stage.min(b.stage) });
            let ready = latest.filter(|_| late[index]).unwrap_or(self.earliest[index]);
            let start = Time {
                lag: ready.lag.saturating_add_signed(-row.work.lead()),
                stage: ready.stage - self.latencies[index],
            };
            let (taps, taken) = taps::serve(
                (row.work.width, row.work.result_lanes()),
                ready,
                &times,
                self.share_delays,
            );
            for ((reader, time), tap) in readers.into_iter().zip(taken) {
                match reader {
                    Reader::Row { row, operand } => slots[row].reads[operand] = Read { time, tap },
                    Reader::Monitor(monitor) => results[monitor] = Read { time, tap },
                }
            }
            for (operand, source) in row.work.operands.iter().enumerate() {
                wanted[source.row].push((Reader::Row { row: index, operand }, start));
            }
            slots[index] =
                Slot { start, ready, reads: vec![Read::default(); row.work.operands.len()], taps };
        }
        Schedule { slots, results }
    }

    /// The time of the copy that a reader at `time` can use.
    fn needed(&self, row: usize, time: Time) -> Time {
        match self.rows.rows[row].work.op {
            Op::Const(_) => self.earliest[row],
            _ if self.steady[row] => Time { lag: self.earliest[row].lag, ..time },
            _ => time,
        }
    }

    /// The rows that run as late as they can.
    fn late_rows(&self, late_inputs: &BTreeSet<usize>) -> Vec<bool> {
        let mut over_late_inputs: Vec<bool> = Vec::new();
        let mut late = Vec::new();
        for (index, row) in self.rows.rows.iter().enumerate() {
            let is_input = matches!(row.work.op, Op::Input(_));
            over_late_inputs.push(if is_input {
                late_inputs.contains(&index)
            } else {
                row.work.operands.iter().all(|operand| over_late_inputs[operand.row])
            });
            // A robustness waits more cheaply before it is widened.
            let gains = over_late_inputs[index] || matches!(row.work.op, Op::Widen { .. });
            late.push(gains && !is_input && !self.steady[index]);
        }
        late
    }
}
