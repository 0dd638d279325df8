//! Seeded random specifications, traces and predictions, for property tests.
//!
//! The same seed and [`Shape`] give the same case on every machine.

mod forms;
mod formulas;
mod predicates;
mod signals;
mod traces;
mod whole;

use fastrand::Rng;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

pub use self::forms::Forms;
use crate::{Forecast, horizon};
use rhomon_trace::Block;

/// What a [`Generator`] may produce.
#[derive(Clone, Debug)]
pub struct Shape {
    /// How deeply operators nest in one definition. A definition may use earlier ones.
    pub depth: u32,
    /// The most monitors in a specification.
    pub monitors: usize,
    /// Lengths of windows, in samples, to use often. Short ones occur anyway.
    pub windows: Vec<u64>,
    /// Whether future operators occur.
    pub future: bool,
    /// The kinds of arithmetic, of which each specification uses one.
    pub numbers: Vec<Numbers>,
    /// Whether traces also leave the declared ranges, up to the ends of the ports.
    pub out_of_range: bool,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            depth: 3,
            monitors: 3,
            windows: vec![1, 2, 3, 4, 5, 7, 8, 9, 16, 17],
            future: true,
            numbers: Numbers::ALL.to_vec(),
            out_of_range: false,
        }
    }
}

impl Shape {
    /// The number of samples in a window or an offset.
    fn length(&self, rng: &mut Rng) -> u64 {
        if self.windows.is_empty() || one_in(rng, 3) {
            rng.u64(1..=4)
        } else {
            (*pick(rng, &self.windows)).max(1)
        }
    }
}

/// The signals and the arithmetic of a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// `bool` signals alone.
    Flags,
    /// Integers of up to 32 bits, with whole-number arithmetic that doubles compute exactly.
    Whole,
    /// Integers of up to 71 bits and their products, which doubles round.
    Wide,
    /// Real signals, with fractions, products, roots, norms and sets.
    Fractional,
}

impl Numbers {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Flags, Self::Whole, Self::Wide, Self::Fractional];
}

/// A source of test cases.
pub struct Generator {
    rng: Rng,
    shape: Shape,
    forms: Forms,
}

impl Generator {
    /// A generator whose output depends on these arguments alone.
    pub fn new(seed: u64, shape: Shape) -> Self {
        Self { rng: Rng::with_seed(seed), shape, forms: Forms::Basic }
    }

    /// Chooses the forms of the language that occur.
    #[must_use]
    pub fn forms(self, forms: Forms) -> Self {
        Self { forms, ..self }
    }

    /// The text of a valid specification with no period.
    pub fn spec_text(&mut self) -> String {
        formulas::specification(&mut self.rng, &self.shape, self.forms, false)
    }

    /// As [`Self::spec_text`], for a `ParseConfig`. The first monitor and most others are
    /// requirements on the whole trace.
    pub fn whole_spec_text(&mut self) -> String {
        formulas::specification(&mut self.rng, &self.shape, self.forms, true)
    }

    /// A length for a trace: mostly enough to fill the windows twice, and sometimes very short.
    pub fn trace_length(&mut self, spec: &Spec) -> usize {
        let history = spec.monitors.iter().map(|monitor| spec[monitor.formula].history).max();
        let reach = horizon(spec) + history.unwrap_or(0);
        let length = match self.rng.u32(0..10) {
            0 => self.rng.u64(1..=3),
            1 => self.rng.u64(1..=reach + 2),
            _ => 2 * reach + self.rng.u64(10..=40),
        };
        length as usize
    }

    /// A trace whose parameters change too. With the ports' `formats`, it has codes.
    pub fn trace(&mut self, spec: &Spec, formats: Option<&[Format]>, length: usize) -> Block {
        let columns = traces::columns(&mut self.rng, spec, self.shape.out_of_range, length);
        Block::from_values(spec, formats, length, columns)
    }

    /// A step for each sample of the trace, with from none to a horizon of predictions.
    pub fn forecasts(
        &mut self,
        spec: &Spec,
        formats: Option<&[Format]>,
        trace: &Block,
    ) -> Vec<Forecast> {
        let horizon = horizon(spec);
        let pool = self.trace(spec, formats, trace.len() + 2 * horizon as usize);
        let step = |row| {
            let mut forecast = Forecast::of_row(trace, row);
            let ahead = match self.rng.u32(0..5) {
                0 => 0,
                1 => horizon.min(1),
                2 => horizon,
                _ => self.rng.u64(0..=horizon),
            } as usize;
            let start = self.rng.u64(0..=(pool.len() - ahead) as u64) as usize;
            let signals = (0..spec.inputs.len()).filter(|&input| !spec.inputs[input].is_param());
            forecast.predict(signals, &pool, start..start + ahead);
            forecast
        };
        (0..trace.len()).map(step).collect()
    }
}

/// Draws with `u32`, since `usize` would differ between machines.
fn pick<'a, T>(rng: &mut Rng, choices: &'a [T]) -> &'a T {
    &choices[rng.u32(0..choices.len() as u32) as usize]
}

fn one_in(rng: &mut Rng, odds: u32) -> bool {
    rng.u32(0..odds) == 0
}
