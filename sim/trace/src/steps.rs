//! A trace that its caller gives sample by sample.

use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Format;
use rhomon_compiler::spec::Spec;

use crate::grid::Grid;
use crate::message::{placed, quote};
use crate::names::{list, nearest};
use crate::port::{Port, declared_range, short};
use crate::quantizer::Quantizer;
use crate::samples::Samples;
use crate::{Block, Result, Time, TraceConfig, Value};

/// Turns values into blocks of one sample, by the rules of any other trace.
/// [`TraceConfig::open_steps`] makes it.
pub struct Steps {
    real: Samples,
    predicted: Samples,
    params: Vec<Port>,
    horizon: u64,
    grid: Grid,
    taken: u64,
}

impl Steps {
    pub(crate) fn new(
        spec: &Spec,
        formats: Option<&[Format]>,
        config: &TraceConfig,
    ) -> Result<Self> {
        let grid = spec.period.as_ref().map(Grid::new).transpose()?;
        let mut real = Samples::new(spec, formats);
        real.tolerate(&config.tolerances.of_inputs(spec)?, grid.as_ref());
        let params = spec.inputs.iter().enumerate().filter(|(_, input)| input.is_param());
        let quantizer = |index: usize| formats.map(|formats| Quantizer::new(formats[index]));
        Ok(Self {
            real,
            predicted: Samples::new(spec, formats),
            params: params.map(|(at, input)| Port::new(at, input, None, quantizer(at))).collect(),
            horizon: spec.horizon(),
            grid: grid.unwrap_or_else(Grid::of_indices),
            taken: 0,
        })
    }

    /// How many samples it has taken.
    pub fn taken(&self) -> u64 {
        self.taken
    }

    /// Gives the next sample and its predictions, as far as the horizon. Each has a value for every
    /// signal that is used, in the order of [`Spec::inputs`]. After an error, no sample was taken.
    pub fn take(
        &mut self,
        sample: &[Value],
        predictions: &[impl AsRef<[Value]>],
    ) -> Result<(&Block, &Block)> {
        let index = self.taken;
        read(&mut self.real, sample, || format!("sample {index}"))?;
        self.predicted.restart(index + 1);
        for (ahead, predicted) in (1..=self.horizon).zip(predictions) {
            let place = || format!("sample {index}, prediction {ahead}");
            read(&mut self.predicted, predicted.as_ref(), place)?;
            self.predicted.push(Time::from_seconds(ahead as i64));
        }
        self.real.restart(index);
        self.real.push(self.grid.take());
        self.real.thin();
        self.taken += 1;
        Ok((self.real.block(), self.predicted.block()))
    }

    /// Gives a parameter another value, from the next sample on.
    pub fn set(&mut self, name: &str, value: &Value) -> Result<()> {
        let Some(port) = self.params.iter_mut().find(|port| port.input.name == name) else {
            let names = self.params.iter().map(|port| port.input.name.as_str());
            let help = match nearest(name, names.clone()) {
                Some(near) => format!("did you mean `{near}`?"),
                None if self.params.is_empty() => "the specification has no `param`".into(),
                None => format!("the parameters are {}", list(names)),
            };
            return Err(Diagnostic::error("set", format!("{} is no `param`", quote(name)), help));
        };
        let number = match *value {
            Value::Float(number) => number,
            Value::Integer(whole) => whole as f64,
            Value::Name(_) => f64::NAN,
        };
        let range = declared_range(&port.input);
        if let Some((low, high)) = range.filter(|&(low, high)| number < low || high < number) {
            let (number, low, high) = (short(number), short(low), short(high));
            let cause = format!("`{name}` cannot be {number}, outside its range [{low}, {high}]");
            return Err(Diagnostic::error("set", cause, "declare a wider range"));
        }
        let place = || format!("the parameter `{name}`");
        let level = port.take(value, &mut self.real.notes).map_err(|e| placed(e, place()))?;
        self.real.notes.place(place);
        self.real.set_idle(port.index, level);
        Ok(())
    }

    /// Ends the trace, which may give notices.
    pub fn finish(&mut self) {
        self.real.finish();
    }

    /// The warnings and notices since the last call.
    pub fn take_notices(&mut self) -> impl Iterator<Item = Diagnostic> + use<> {
        self.real.notes.take().into_iter().chain(self.predicted.notes.take())
    }
}

/// Gives each port its value.
fn read(samples: &mut Samples, values: &[Value], place: impl Fn() -> String) -> Result<()> {
    if values.len() != samples.ports.len() {
        let cause = format!("it has {} values for {} signals", values.len(), samples.ports.len());
        let names = list(samples.ports.iter().map(|port| port.input.name.as_str()));
        let error = Diagnostic::error("trace-row", cause, format!("give {names}, in that order"));
        return Err(placed(error, place()));
    }
    for (port, value) in samples.ports.iter_mut().zip(values) {
        if let Err(error) = port.take(value, &mut samples.notes) {
            return Err(placed(error, format_args!("{}, signal `{}`", place(), port.input.name)));
        }
        samples.notes.place(&place);
    }
    Ok(())
}
