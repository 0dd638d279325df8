//! Turns a trace into the steps of `predict` mode.

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::limits::EXTRAPOLATED_SAMPLES;
use rhomon_compiler::spec::{Input, InputKind, Spec};

use super::real::{defined, to_double};
use super::{Forecast, horizon};
use rhomon_trace::{Block, Predictions, Quantizer};

/// A built-in way to predict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Predictor {
    /// Every signal keeps its value. That is a step with no predicted samples.
    Hold,
    /// Every number goes on along the line through its last two samples, and stops at the end of
    /// its declared range. A `bool` holds, and so does everything at step 0.
    Linear,
    /// The trace's own later samples, as far as it has them.
    Perfect,
}

impl Predictor {
    /// Every predictor.
    pub const ALL: [Self; 3] = [Self::Hold, Self::Linear, Self::Perfect];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hold => "hold",
            Self::Linear => "linear",
            Self::Perfect => "perfect",
        }
    }
}

/// Pairs each real sample with its predictions, as real numbers and as port codes.
///
/// [`push`](Self::push) a block, then call [`next_step`](Self::next_step) until it gives `None`.
/// After the last block, call [`end`](Self::end) and do so once more.
pub struct Forecaster {
    source: Source,
    horizon: usize,
    /// What may change within a step.
    signals: Vec<Signal>,
    /// The sample before the next step's, if any, and all that came after it.
    samples: Block,
    /// The next step's row in `samples`.
    row: usize,
    ended: bool,
    forecast: Forecast,
}

enum Source {
    Predictor(Predictor),
    File(Box<Predictions>),
}

struct Signal {
    column: usize,
    is_bool: bool,
    range: (f64, f64),
    port: Option<Quantizer>,
}

impl Forecaster {
    /// Predicts up to the largest horizon. With the ports' `formats`, steps have codes too.
    pub fn new(spec: &Spec, formats: Option<&[Format]>, predictor: Predictor) -> Self {
        Self::with_source(spec, formats, Source::Predictor(predictor))
    }

    /// Reads the predictions from a file.
    pub fn from_file(spec: &Spec, predictions: Predictions) -> Self {
        Self::with_source(spec, None, Source::File(Box::new(predictions)))
    }

    fn with_source(spec: &Spec, formats: Option<&[Format]>, source: Source) -> Self {
        let inputs = spec.inputs.iter().enumerate();
        let signals = inputs.filter(|(_, input)| input.used && !input.is_param());
        let signals = signals.map(|(column, input)| Signal {
            column,
            is_bool: input.kind == InputKind::Bool,
            range: declared_range(input),
            port: formats.map(|formats| Quantizer::new(formats[column])),
        });
        Self {
            source,
            horizon: horizon(spec) as usize,
            signals: signals.collect(),
            samples: Block::default(),
            row: 0,
            ended: false,
            forecast: Forecast::default(),
        }
    }

    /// Takes the next real samples.
    pub fn push(&mut self, block: &Block) {
        let stale = self.row.saturating_sub(1);
        if stale > self.samples.len() / 2 {
            self.samples = self.samples.slice(stale..self.samples.len());
            self.row -= stale;
        }
        self.samples.append(block);
    }

    /// Says that no more samples come, which releases the steps that waited for them.
    pub fn end(&mut self) {
        self.ended = true;
    }

    /// The next step, if the samples so far determine it.
    ///
    /// # Errors
    /// If the predictions file is malformed or goes on past the end of the trace, or if a line
    /// would be longer than [`EXTRAPOLATED_SAMPLES`].
    pub fn next_step(&mut self) -> Result<Option<&Forecast>, Diagnostic> {
        let (samples, row) = (&self.samples, self.row);
        let Some(later) = (samples.len() - row).checked_sub(1) else {
            if let (Source::File(file), true) = (&mut self.source, self.ended) {
                file.finish()?;
            }
            return Ok(None);
        };
        let (forecast, signals) = (&mut self.forecast, &self.signals);
        let columns = signals.iter().map(|signal| signal.column);
        forecast.restart(samples, row);
        match &mut self.source {
            Source::Predictor(Predictor::Hold) => {}
            Source::Predictor(Predictor::Linear) if self.horizon as u64 > EXTRAPOLATED_SAMPLES => {
                return Err(too_far(self.horizon));
            }
            Source::Predictor(Predictor::Linear) => {
                forecast.hold(self.horizon);
                for signal in signals.iter().filter(|signal| !signal.is_bool) {
                    signal.extrapolate(samples.values[signal.column][row.max(1) - 1], forecast);
                }
            }
            Source::Predictor(Predictor::Perfect) if later < self.horizon && !self.ended => {
                return Ok(None);
            }
            Source::Predictor(Predictor::Perfect) => {
                forecast.predict(columns, samples, row + 1..row + 1 + later.min(self.horizon));
            }
            Source::File(file) => {
                let predicted = file.step(samples.first + row as u64)?;
                forecast.predict(columns, predicted, 0..predicted.len().min(self.horizon));
            }
        }
        self.row += 1;
        Ok(Some(&self.forecast))
    }

    /// All steps of a whole trace.
    ///
    /// # Errors
    /// As [`Self::next_step`].
    #[doc(hidden)]
    pub fn run(&mut self, trace: &Block) -> Result<Vec<Forecast>, Diagnostic> {
        self.push(trace);
        self.end();
        std::iter::from_fn(|| self.next_step().map(Option::<&_>::cloned).transpose()).collect()
    }

    /// The predictions file's warnings and notices since the last call.
    pub fn take_notices(&mut self) -> Vec<Diagnostic> {
        match &mut self.source {
            Source::Predictor(_) => Vec::new(),
            Source::File(file) => file.take_notices(),
        }
    }
}

impl Signal {
    /// Replaces this signal's held predictions with the line from `before` through its value now.
    fn extrapolate(&self, before: f64, forecast: &mut Forecast) {
        let (&mut now, predicted) =
            forecast.values[self.column].split_first_mut().expect("a step has a real sample");
        if now == before {
            return;
        }
        // A signal that is already out of its range is not pulled back into it.
        let (low, high) = (self.range.0.min(now), self.range.1.max(now));
        for (index, value) in predicted.iter_mut().enumerate() {
            *value = defined(now + (now - before) * (index + 1) as f64).clamp(low, high);
        }
        if let (Some(port), Some(codes)) = (self.port, forecast.codes.get_mut(self.column)) {
            codes.truncate(1);
            codes.extend(predicted.iter().map(|&value| port.nearest(value)));
        }
    }
}

fn declared_range(input: &Input) -> (f64, f64) {
    match (&input.range, input.kind) {
        (None, _) => (f64::MIN, f64::MAX),
        (Some((low, high)), InputKind::Int) => (to_double(&low.ceil()), to_double(&high.floor())),
        (Some((low, high)), _) => (to_double(low), to_double(high)),
    }
}

fn too_far(horizon: usize) -> Diagnostic {
    Diagnostic::error(
        "horizon-too-long",
        format!(
            "the linear predictor would predict {horizon} samples each step, \
             and the limit is {EXTRAPOLATED_SAMPLES}"
        ),
        "shorten the future intervals, lengthen the period, or use --mode now",
    )
}
