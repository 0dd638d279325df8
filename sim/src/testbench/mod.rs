//! A self-checking test bench in plain Verilog-2005, for any simulator.
//!
//! The samples and the fixed-point model's results stand in the file itself, so it runs from any
//! directory. One frame serves both interfaces, as each is a stream in and a stream a monitor out.

mod axi;
mod plain;
mod text;
mod vector;

use rhomon_compiler::spec::Spec;
use rhomon_compiler::{Design, Mode, limits};

use crate::model::{Arithmetic, Forecast, Model, Results};
use crate::trace::Block;
use crate::{Error, Result};

/// Collects a trace, and then writes the bench that plays it.
pub struct Testbench<'a> {
    spec: &'a Spec,
    design: &'a Design,
    model: Model,
    beats: Vec<Beat>,
    samples: usize,
    results: Results,
}

/// A real or predicted sample.
struct Beat {
    /// The code of each signal, in the manifest's order.
    codes: Vec<i128>,
    /// Which real sample it is, or follows.
    sample: usize,
    ends_step: bool,
}

/// A trace, with all that the design must answer.
struct Script<'a> {
    spec: &'a Spec,
    design: &'a Design,
    beats: Vec<Beat>,
    results: Results,
}

impl<'a> Testbench<'a> {
    /// A bench for the design that `spec` compiled to. Parameters keep their values in `spec`.
    pub fn new(spec: &'a Spec, design: &'a Design) -> Self {
        let model = Model::new(spec, Arithmetic::Fixed(&design.plan), design.manifest.mode);
        Self { spec, design, model, beats: Vec::new(), samples: 0, results: Results::default() }
    }

    /// Adds real samples, which must have port codes. In `predict` mode they have no predictions.
    pub fn push(&mut self, block: &Block) -> Result<()> {
        (0..block.len()).try_for_each(|row| self.add(&block.codes, row..=row))?;
        self.results.append(self.model.push(block));
        Ok(())
    }

    /// Adds a real sample with its predictions, which only `predict` mode looks at.
    pub fn step(&mut self, forecast: &Forecast) -> Result<()> {
        let ahead = if self.design.manifest.mode == Mode::Predict { forecast.ahead } else { 0 };
        self.add(&forecast.codes, 0..=ahead)?;
        self.results.append(self.model.step(forecast));
        Ok(())
    }

    fn add(&mut self, codes: &[Vec<i128>], rows: std::ops::RangeInclusive<usize>) -> Result<()> {
        let results = (self.samples + 1) * self.spec.monitors.len();
        let vectors = self.beats.len() + rows.clone().count() + results;
        if vectors as u64 > limits::TESTBENCH_VECTORS {
            let message = format!(
                "at sample {}, the test bench passes its limit of {} samples, predictions and results",
                self.samples,
                limits::TESTBENCH_VECTORS
            );
            let help = "give it a shorter trace; `rhomon compare` takes one of any length";
            return Err(Error::input("limit", message, help));
        }
        let last = *rows.end();
        for row in rows {
            let signals = self.spec.inputs.iter().zip(codes).filter(|(input, _)| !input.is_param());
            let codes = signals.map(|(_, column)| column[row]).collect();
            self.beats.push(Beat { codes, sample: self.samples, ends_step: row == last });
        }
        self.samples += 1;
        Ok(())
    }

    /// The name of the bench's file, and its text. The module is named like the file.
    ///
    /// # Panics
    /// If there is no sample.
    pub fn finish(self) -> (String, String) {
        let Self { spec, design, model, beats, mut results, .. } = self;
        assert!(!beats.is_empty(), "a test bench needs a sample");
        results.append(&model.finish());
        let script = Script { spec, design, beats, results };
        let hookup = match &design.manifest.axi {
            Some(layout) => axi::hookup(&script, layout),
            None => plain::hookup(&script),
        };
        (format!("{}_tb.v", design.manifest.module), text::bench(&design.manifest, &hookup))
    }
}

impl Script<'_> {
    fn is_last(&self, sample: usize) -> bool {
        sample + 1 == self.results.len()
    }

    /// The level of `in_last` or `tlast` with a beat.
    fn last(&self, beat: &Beat) -> bool {
        match self.design.manifest.mode {
            Mode::Predict => beat.ends_step,
            Mode::Exact | Mode::Now => self.is_last(beat.sample),
        }
    }
}
