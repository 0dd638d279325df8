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
    played: Vec<Played>,
    samples: usize,
    /// The latest real sample.
    latest: Forecast,
    results: Results,
}

/// A real or predicted sample.
struct Played {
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
    played: Vec<Played>,
    results: Results,
}

impl<'a> Testbench<'a> {
    /// A bench for the design that `spec` compiled to. Parameters keep their values in `spec`.
    pub fn new(spec: &'a Spec, design: &'a Design) -> Self {
        let model =
            Model::in_mode(spec, Arithmetic::Fixed(&design.plan), design.manifest.mode_config());
        Self {
            spec,
            design,
            model,
            played: Vec::new(),
            samples: 0,
            latest: Forecast::default(),
            results: Results::default(),
        }
    }

    /// Adds real samples, which must have port codes. In `predict` mode they have no predictions.
    pub fn push(&mut self, block: &Block) -> Result<()> {
        (0..block.len()).try_for_each(|row| self.add(&block.codes, row..=row))?;
        self.results.append(self.model.push(block));
        if let Some(row) = block.len().checked_sub(1) {
            self.latest = Forecast::of_row(block, row);
        }
        Ok(())
    }

    /// Adds a real sample with its predictions, which only `predict` mode looks at.
    pub fn step(&mut self, forecast: &Forecast) -> Result<()> {
        let ahead = if self.design.manifest.mode == Mode::Predict { forecast.ahead } else { 0 };
        self.add(&forecast.codes, 0..=ahead)?;
        self.results.append(self.model.step(forecast));
        if self.design.manifest.mode == Mode::Now {
            self.latest.clone_from(forecast);
        }
        Ok(())
    }

    fn add(&mut self, codes: &[Vec<i128>], rows: std::ops::RangeInclusive<usize>) -> Result<()> {
        let results = (self.samples + 1) * self.spec.monitors.len();
        let vectors = self.played.len() + rows.clone().count() + results;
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
            self.played.push(Played { codes, sample: self.samples, ends_step: row == last });
        }
        self.samples += 1;
        Ok(())
    }

    /// The plain ports of `now` mode take only full beats, so the last sample is repeated.
    fn fill_last_beat(&mut self) {
        let manifest = &self.design.manifest;
        if manifest.mode != Mode::Now || manifest.axi.is_some() {
            return;
        }
        while !self.samples.is_multiple_of(manifest.lanes as usize) {
            let codes = self.played[self.samples - 1].codes.clone();
            self.played.push(Played { codes, sample: self.samples, ends_step: true });
            self.results.append(self.model.step(&self.latest));
            self.samples += 1;
        }
    }

    /// The name of the bench's file, and its text. The module is named like the file.
    ///
    /// # Panics
    /// If there is no sample.
    pub fn finish(mut self) -> (String, String) {
        assert!(!self.played.is_empty(), "a test bench needs a sample");
        self.fill_last_beat();
        let Self { spec, design, model, played, mut results, .. } = self;
        results.append(&model.finish());
        let script = Script { spec, design, played, results };
        let hookup = match &design.manifest.axi {
            Some(layout) => axi::hookup(&script, layout),
            None => plain::hookup(&script),
        };
        (
            format!("{}_tb.v", design.manifest.module),
            text::bench(&design.manifest, &hookup, script.results.len()),
        )
    }
}

impl Script<'_> {
    fn is_last(&self, sample: usize) -> bool {
        sample + 1 == self.results.len()
    }

    /// The samples of each beat. A trace or a step starts a new one.
    fn beats(&self) -> impl Iterator<Item = &[Played]> {
        let runs = self.played.split_inclusive(|played| self.ends(played));
        runs.flat_map(|run| run.chunks(self.design.manifest.lanes as usize))
    }

    /// The level of `in_last` or `tlast` with a beat.
    fn last(&self, beat: &[Played]) -> bool {
        beat.last().is_some_and(|played| self.ends(played))
    }

    fn ends(&self, played: &Played) -> bool {
        match self.design.manifest.mode {
            Mode::Predict => played.ends_step,
            Mode::Exact | Mode::Now => self.is_last(played.sample),
        }
    }
}
