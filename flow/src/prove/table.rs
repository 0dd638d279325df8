//! The memory of the reference circuit: a row for each stream, and a column for each sample.
//!
//! The newest columns are wires: the samples of this beat, and any that a mode assumes after them.
//! The older ones are shift registers. A value from beyond the newest column is a free input, a
//! guess, which is checked when its sample comes.

use std::collections::BTreeMap;

use rhomon_compiler::spec::FormulaId;
use rhomon_hdl::netlist::{Expr, Module, Update};

use super::value::Value;

/// A row of the table.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stream {
    /// The trace has a sample here.
    Exists,
    /// The trace has begun. It may have ended.
    Begun,
    /// The judged operators are cut off at this sample, or before it.
    Cut,
    /// A guess has been wrong, here or before.
    Misled,
    Input(usize),
    /// A subformula, at the sample that is its horizon old.
    Formula(FormulaId),
    /// The same for a judged subformula, on the trace as far as the cut.
    Judged(FormulaId),
    /// A judged subformula at sample 0.
    Initial(FormulaId),
    /// The running value of an unbounded operator. They are numbered in the order built.
    Recurrence(usize),
}

impl Stream {
    /// Whether it is low before the trace. The others mean nothing there.
    fn starts_low(self) -> bool {
        matches!(self, Self::Exists | Self::Begun | Self::Cut | Self::Misled)
    }
}

/// Keeps the values of any stream. An age counts samples back from the newest column.
pub(super) struct Table<'a> {
    pub(super) module: &'a mut Module,
    /// A beat arrives, or counts as arriving after the end of the trace.
    step: Expr,
    /// The trace is over, by a reset or with this step.
    over: Expr,
    /// The columns that are wires, oldest first.
    columns: Vec<BTreeMap<Stream, Value>>,
    /// The values from before those, newest first.
    stored: BTreeMap<Stream, Vec<Expr>>,
    /// The values from after them, nearest first.
    guesses: BTreeMap<Stream, Vec<Expr>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(module: &'a mut Module, step: Expr, over: Expr) -> Self {
        let (stored, guesses) = Default::default();
        Self { module, step, over, columns: Vec::new(), stored, guesses }
    }

    /// Starts the next sample's column.
    pub(super) fn add_column(&mut self, exists: &Expr) {
        let flags = [(Stream::Exists, exists.clone()), (Stream::Begun, Expr::constant(true))];
        self.columns.push(flags.map(|(stream, bit)| (stream, bit.into())).into());
    }

    /// Takes the newest columns away again, so that no later sample sees them.
    pub(super) fn forget(&mut self, columns: u64) {
        self.columns.truncate(self.columns.len() - columns as usize);
    }

    /// Fills a cell of the newest column.
    pub(super) fn set(&mut self, stream: Stream, value: impl Into<Value>) {
        self.columns.last_mut().expect("a column has been added").insert(stream, value.into());
    }

    /// A stream of this width, at this age. At a negative age it is a guess.
    pub(super) fn get(&mut self, stream: Stream, width: u32, age: i64) -> Value {
        let Self { module, columns, stored, guesses, .. } = self;
        let Ok(age) = usize::try_from(age) else {
            let (ahead, row) = (age.unsigned_abs() as usize, guesses.entry(stream).or_default());
            while row.len() < ahead {
                let name = format!("guess_{}", module.ports().len());
                row.push(module.input(&name, width));
            }
            return row[ahead - 1].clone().into();
        };
        let Some(index) = age.checked_sub(columns.len()) else {
            return columns[columns.len() - 1 - age][&stream].clone();
        };
        let row = stored.entry(stream).or_default();
        row.resize_with(row.len().max(index + 1), || module.declare("earlier", width));
        row[index].clone().into()
    }

    /// A stream of one bit, at this age.
    pub(super) fn flag(&mut self, stream: Stream, age: i64) -> Expr {
        self.get(stream, 1, age).best
    }

    /// An input's code at this age, or at sample 0 where the trace is too short.
    pub(super) fn held_back(&mut self, input: usize, width: u32, age: i64) -> Expr {
        let newest = self.get(Stream::Input(input), width, 0).best;
        (1..=age).fold(newest, |newer, age| {
            let older = self.get(Stream::Input(input), width, age).best;
            let value = self.flag(Stream::Exists, age).select(&older, &newer);
            self.module.wire("held", &value)
        })
    }

    /// Holds the last step's guesses against this step.
    pub(super) fn check_guesses(&mut self) {
        assert_eq!(self.columns.len(), 1, "a design with judged operators has one lane");
        let mut wrong = vec![Expr::constant(false)];
        for (stream, row) in self.guesses.clone() {
            for (index, guess) in row.iter().enumerate() {
                let guessed = self.module.register("guessed", Update::when(&self.step, guess));
                wrong.push(
                    guessed.equals(&self.get(stream, guess.width(), -(index as i64)).best).not(),
                );
            }
        }
        let is_wrong = self.flag(Stream::Begun, 1).and(&Expr::concat(wrong).any());
        let misled = self.flag(Stream::Misled, 1).or(&is_wrong);
        let misled = self.module.wire("misled", &misled);
        self.set(Stream::Misled, misled);
    }

    /// Makes each step move the columns that are left into the registers.
    pub(super) fn remember(mut self) {
        for (stream, row) in self.stored.clone() {
            for (age, register) in row.iter().enumerate() {
                let value = self.get(stream, register.width(), age as i64).best;
                let update = if stream.starts_low() {
                    Update::when(&self.over, &Expr::constant(false)).or_when(&self.step, &value)
                } else {
                    Update::when(&self.step, &value)
                };
                self.module.clock(register, update);
            }
        }
    }
}
