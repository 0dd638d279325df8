//! The account of the rows that users see: in comments, in `check` and in the diagram.

use std::collections::BTreeMap;

use rhomon_hdl::cells::{Cost, Fill, Laned, Recall, Structure, Window};
use rhomon_hdl::netlist::identifier;

use super::Blueprint;
use crate::rows::{Op, Operand};
use crate::schedule::{Read, Tap, Time};
use crate::spec::InputId;
use crate::{Row, RowKind, WindowKind};

/// Names from a specification are cut to this in a row's name, which its number keeps unique.
const LONGEST_HINT: usize = 32;

pub(super) struct Report<'a> {
    blueprint: Blueprint<'a>,
    entries: Vec<Row>,
    /// For each row so far, its entry and then those of its taps. A constant has none.
    by_row: Vec<Vec<usize>>,
    by_input: BTreeMap<InputId, usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(blueprint: Blueprint<'a>) -> Self {
        Self { blueprint, entries: Vec::new(), by_row: Vec::new(), by_input: BTreeMap::new() }
    }

    pub(super) fn finish(self) -> Vec<Row> {
        self.entries
    }

    pub(super) fn add_constant(&mut self) {
        self.by_row.push(Vec::new());
    }

    /// An input's register feeds both the streamed and the replayed rows, and is listed once.
    pub(super) fn add_input(&mut self, row: usize, input: InputId, register: &str) {
        if let Some(&entry) = self.by_input.get(&input) {
            return self.by_row.push(vec![entry]);
        }
        self.by_input.insert(input, self.entries.len());
        let replay = self.blueprint.replay.filter(|replay| replay.recalled.contains(&input));
        let Blueprint { spec, rows, lanes, .. } = self.blueprint;
        let is_filled = lanes > 1 && rows.replays(input) && !spec[input].is_param();
        let entry = self.add_row(row);
        entry.name = register.to_owned();
        if is_filled {
            entry.lanes = lanes;
            entry.logic += Fill::cost(entry.width * lanes).logic;
        }
        if let Some(replay) = replay {
            let history = Recall { width: entry.width, length: replay.sequencer.history };
            let history = Laned::new(history, lanes).cost();
            entry.ram_bits += history.ram_bits;
            entry.logic += history.logic;
        }
    }

    pub(super) fn add_row(&mut self, index: usize) -> &mut Row {
        let (row, slot) = (&self.blueprint.rows.rows[index], &self.blueprint.schedule.slots[index]);
        let reads = row.work.operands.iter().zip(&slot.reads);
        let operands = reads.filter_map(|(operand, read)| self.entry_of(*operand, *read)).collect();
        self.by_row.push(vec![self.entries.len()]);
        let cost = row.work.cost(self.blueprint.plan);
        let dsp_blocks = row.work.dsp_blocks(self.blueprint.plan);
        let entry = self.push(index, &row.hint, kind(&row.work.op), operands, slot.ready, cost);
        entry.dsp_blocks = dsp_blocks;
        entry
    }

    pub(super) fn add_tap(&mut self, row: usize, tap: &Tap) -> &Row {
        let source = self.by_row[row][tap.source.map_or(0, |source| source + 1)];
        self.by_row[row].push(self.entries.len());
        let kind = RowKind::Delay { samples: tap.delay.words, clocks: tap.delay.clocks };
        self.push(row, "delay", kind, vec![source], tap.time, tap.cell().cost())
    }

    pub(super) fn add_result(&mut self, index: usize) -> &Row {
        let Blueprint { spec, options, names, plan, rows, schedule, .. } = self.blueprint;
        let (operand, read, format) =
            (rows.results[index], schedule.results[index], &plan.monitors[index]);
        let operands = self.entry_of(operand, read).into_iter().collect();
        let lanes = options.mode.framing().result_lanes(self.blueprint.lanes);
        let time = Time { stage: read.time.stage + 1, ..read.time };
        let entry = self.push(
            operand.row,
            "",
            RowKind::Output,
            operands,
            time,
            Cost::logic((format.width + 3) * lanes),
        );
        entry.name.clone_from(&names.results[index]);
        entry.text = format!("monitor {}", spec.monitors[index].name);
        (entry.width, entry.frac_bits, entry.lanes) = (format.width, format.frac_bits, lanes);
        entry
    }

    fn entry_of(&self, operand: Operand, read: Read) -> Option<usize> {
        self.by_row[operand.row].get(read.tap.map_or(0, |tap| tap + 1)).copied()
    }

    fn push(
        &mut self,
        row: usize,
        hint: &str,
        kind: RowKind,
        operands: Vec<usize>,
        time: Time,
        cost: Cost,
    ) -> &mut Row {
        let row = &self.blueprint.rows.rows[row];
        let hint: String = hint.chars().take(LONGEST_HINT).collect();
        self.entries.push_mut(Row {
            name: identifier(&format!("r{}_{hint}", self.entries.len())),
            text: row.text.clone(),
            kind,
            operands,
            width: row.work.width,
            lanes: row.work.result_lanes(),
            frac_bits: row.frac_bits,
            lag: time.lag,
            stage: time.stage,
            ram_bits: cost.ram_bits,
            logic: cost.logic,
            dsp_blocks: 0,
        })
    }
}

fn kind(op: &Op) -> RowKind {
    match *op {
        Op::Input(_) => RowKind::Input,
        Op::Const(_) | Op::Previous | Op::Arithmetic(_) => RowKind::Arithmetic,
        Op::Clip | Op::Widen { .. } | Op::Pick(_) | Op::Shift { .. } | Op::Hold => RowKind::Logic,
        Op::Held(_) | Op::SwitchAt(_) | Op::Known { .. } => RowKind::Logic,
        Op::Ordered(cell) => RowKind::Ordered { length: cell.length },
        Op::Scan(_) | Op::Since { .. } | Op::Weights(_) | Op::Sum => RowKind::Recurrence,
        Op::Total { fold, length, .. } => RowKind::Total { fold: fold.into(), length },
        Op::Timer(_, timer) => RowKind::Counter { length: timer.length },
        Op::Window(_, Window { fold, structure, length, .. }) => RowKind::Window {
            fold: fold.into(),
            length,
            built_as: match structure {
                Structure::Tree => WindowKind::Tree,
                Structure::Doubling => WindowKind::Doubling,
                Structure::Block => WindowKind::Block,
            },
        },
    }
}

impl Row {
    /// The comment above the row: its subformula, then its format and delay.
    pub(super) fn comment(&self) -> String {
        let Self { name, text, width, lanes, frac_bits, lag, stage, .. } = self;
        let format = match (width, frac_bits) {
            (1, 0) => "1 bit".to_owned(),
            (_, 0) => format!("{width} bits"),
            _ => format!("{width} bits, {frac_bits} fractional"),
        };
        let format = if *lanes > 1 { format!("{lanes} lanes of {format}") } else { format };
        let title =
            if self.kind == RowKind::Output { text.clone() } else { format!("{name}: {text}") };
        format!("{}\n{format}; lag {lag}, stage {stage}", title.replace('\n', " "))
    }
}
