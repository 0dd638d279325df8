//! The block that is being filled, and the signals that fill it.

use std::borrow::Borrow;

use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::{InputId, Spec};

use super::deadband::Deadband;
use super::grid::Grid;
use super::labels::Labels;
use super::message::{Notes, placed};
use super::plant::Plant;
use super::port::{Level, Port};
use super::quantizer::Quantizer;
use super::tolerance::Tolerance;
use super::{Block, Progress, Result, Runs, Supply, Time, Value};

/// A block is full at this many samples, or sooner if there are very many inputs.
const BLOCK_SAMPLES: usize = 4_096;
const BLOCK_CELLS: usize = 1 << 18;

/// A trace that gives its samples a block at a time.
pub(crate) trait Fill: Send {
    /// Adds samples until the block is full or the trace has no more.
    fn fill(&mut self, samples: &mut Samples) -> Result<Supply<()>>;

    /// The grid at the next sample, unless samples have times of their own.
    fn grid(&self) -> Option<&Grid>;

    fn progress(&self) -> Progress;
}

/// A trace whose header has been read.
pub(crate) struct Opened {
    pub(crate) fill: Box<dyn Fill>,
    /// Whether the trace has times of its own.
    pub(crate) has_time: bool,
    /// What the user can do if no sample comes.
    pub(crate) if_empty: &'static str,
}

/// Where a file's reader puts what it finds.
pub(crate) struct Samples {
    /// The signals that the trace must give.
    pub(crate) ports: Vec<Port>,
    pub(crate) notes: Notes,
    pub(crate) plants: Vec<Plant>,
    deadbands: Vec<Deadband>,
    /// The other inputs, by index.
    idle: Vec<(usize, Level)>,
    block: Block,
    capacity: usize,
    /// Whether a row of the block may stand for several samples.
    pub(crate) takes_runs: bool,
    /// Those rows, each with how many more samples it stands for, and the sum of that.
    repeats: Vec<(usize, u64)>,
    repeated: u64,
}

impl Samples {
    pub(crate) fn new(spec: &Spec, formats: Option<&[Format]>) -> Self {
        let (mut ports, mut idle) = (Vec::new(), Vec::new());
        for (index, input) in spec.inputs.iter().enumerate() {
            let quantizer = formats.map(|formats| Quantizer::new(formats[index]));
            if input.used && !input.is_param() {
                ports.push(Port::new(
                    index,
                    input,
                    Labels::new(spec.labels(InputId(index))),
                    quantizer,
                ));
            } else {
                idle.push((index, Level::idle(input, quantizer)));
            }
        }
        let block = Block::from_values(spec, formats, 0, Vec::new());
        let capacity = (BLOCK_CELLS / spec.inputs.len().max(1)).clamp(1, BLOCK_SAMPLES);
        Self {
            ports,
            notes: Notes::default(),
            plants: Vec::new(),
            deadbands: Vec::new(),
            idle,
            block,
            capacity,
            takes_runs: false,
            repeats: Vec::new(),
            repeated: 0,
        }
    }

    /// Gives the signals their deadbands and models, from the tolerance of each input.
    pub(crate) fn tolerate(&mut self, tolerances: &[Tolerance], grid: Option<&Grid>) {
        let slack = grid.map(|grid| grid.tolerance).unwrap_or_default();
        for (index, port) in self.ports.iter().enumerate() {
            let Tolerance { deadband, plant } = tolerances[port.index];
            self.deadbands.extend(deadband.map(|width| Deadband::new(port, width)));
            self.plants
                .extend(plant.map(|model| Plant::new(index, &port.input.name, model, slack)));
        }
    }

    /// Checks the ports' new values, which are from this time, against their models.
    #[inline(always)]
    pub(crate) fn check_plants(&mut self, time: Time, place: impl Fn() -> String) {
        for plant in &mut self.plants {
            let port = &mut self.ports[plant.port];
            let level = port.level.filter(|_| std::mem::take(&mut port.is_new));
            plant.check(time, level.map(|level| level.value), &mut self.notes);
            self.notes.place(&place);
        }
    }

    /// Applies the deadbands, once the block has been filled.
    pub(crate) fn thin(&mut self) {
        self.deadbands.iter_mut().for_each(|deadband| deadband.apply(&mut self.block));
    }

    /// Empties the block, whose first sample will have this index.
    pub(crate) fn restart(&mut self, first: u64) {
        self.block.first = first;
        self.repeated = 0;
        self.repeats.clear();
        self.block.times.clear();
        self.block.values.iter_mut().for_each(Vec::clear);
        self.block.codes.iter_mut().for_each(Vec::clear);
    }

    /// The index of the next sample.
    pub(crate) fn next_index(&self) -> u64 {
        self.block.first + self.block.len() as u64 + self.repeated
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.block.is_empty()
    }

    pub(crate) fn is_full(&self) -> bool {
        self.block.len() >= self.capacity
    }

    /// How many more samples fit in the block.
    pub(crate) fn room(&self) -> usize {
        self.capacity.saturating_sub(self.block.len())
    }

    /// Adds numbers to one port's column alone. `place` names a number by its offset.
    pub(crate) fn extend_port_with_floats(
        &mut self,
        port: usize,
        values: &[f64],
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        // The last one goes through the port, which then holds it.
        let most = &values[..values.len().saturating_sub(1)];
        let copied = if self.ports[port].leaves_alone(most) { most } else { &[] };
        // Adding 0 turns −0 into 0.
        self.block.values[self.ports[port].index].extend(copied.iter().map(|value| value + 0.0));
        let rest = values[copied.len()..].iter().map(|&value| Value::Float(value));
        self.extend_port(port, rest, |offset| place(copied.len() + offset))
    }

    /// As [`Self::extend_port_with_floats`], for values of any kind.
    #[inline]
    pub(crate) fn extend_port(
        &mut self,
        port: usize,
        values: impl Iterator<Item = impl Borrow<Value>>,
        place: impl Fn(usize) -> String,
    ) -> Result<()> {
        let port = &mut self.ports[port];
        let column = &mut self.block.values[port.index];
        let mut codes = self.block.codes.get_mut(port.index);
        for (offset, value) in values.enumerate() {
            let taken = port.take(value.borrow(), &mut self.notes);
            let level = taken.map_err(|error| placed(error, place(offset)))?;
            self.notes.place(|| place(offset));
            column.push(level.value);
            if let Some(codes) = &mut codes {
                codes.push(level.code);
            }
        }
        Ok(())
    }

    /// Gives a parameter another value, from the next block on.
    pub(crate) fn set_idle(&mut self, input: usize, level: Level) {
        self.idle.iter_mut().filter(|idle| idle.0 == input).for_each(|idle| idle.1 = level);
    }

    /// Adds the times of the samples whose values [`Self::extend_port`] gave.
    pub(crate) fn extend_times(&mut self, times: impl Iterator<Item = Time>) {
        self.block.times.extend(times);
    }

    /// Adds a sample with each port's latest value.
    #[inline(always)]
    pub(crate) fn push(&mut self, time: Time) {
        self.block.times.push(time);
        for port in &self.ports {
            let level = port.level.unwrap_or_default();
            self.block.values[port.index].push(level.value);
            if let Some(codes) = self.block.codes.get_mut(port.index) {
                codes.push(level.code);
            }
        }
    }

    /// Adds samples that equal the last one. Before the trace starts, there is none to add.
    pub(crate) fn repeat(&mut self, samples: u64) {
        if samples > 0 && !self.is_empty() {
            self.repeats.push((self.block.len() - 1, samples));
            self.repeated += samples;
        }
    }

    /// Refuses two stamps with too many samples between them.
    #[inline]
    pub(crate) fn check_gap(&self, grid: &Grid, from: Time, to: Time) -> Result<()> {
        match self.takes_runs {
            true => grid.check_length(self.next_index(), to),
            false => grid.check_gap(from, to),
        }
    }

    /// The samples as runs. The `grid` is at the sample after them.
    pub(crate) fn runs(&mut self, grid: Option<&Grid>) -> Runs {
        self.block();
        Runs::joined(&self.block, &self.repeats, grid)
    }

    /// The block, with the columns that no trace drives filled in.
    pub(crate) fn block(&mut self) -> &Block {
        let length = self.block.len();
        for &(index, level) in &self.idle {
            self.block.values[index].resize(length, level.value);
            if let Some(codes) = self.block.codes.get_mut(index) {
                codes.resize(length, level.code);
            }
        }
        &self.block
    }

    /// Gives the notices about the whole trace.
    pub(crate) fn finish(&mut self) {
        self.deadbands.iter().for_each(|deadband| deadband.finish(&mut self.notes));
        self.suggest_declarations();
    }

    /// Says how signals without a range could be declared, going by the whole trace.
    fn suggest_declarations(&mut self) {
        let tighter: Vec<_> = self.ports.iter().filter_map(Port::tighter_declaration).collect();
        if !tighter.is_empty() {
            let cause = "a signal without a range takes 32 bits; a tighter declaration makes the hardware smaller";
            self.notes.notice(
                "no-range",
                cause,
                format!("this trace fits:\n{}", tighter.join("\n")),
            );
        }
    }
}
