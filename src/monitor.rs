//! The software reference, a sample at a time.

use std::collections::VecDeque;

use rhomon_sim::model::{self, Arithmetic, Forecast, Forecaster, Model, SampleLimit, Triggers};
use rhomon_sim::trace::{Steps, TraceConfig};

use crate::trace::Forecasts;
use crate::{
    Error, Findings, Mode, Predictor, Result, Results, Rows, Spec, Time, Value, Verdict, Verdicts,
};

/// Monitors samples as the caller gets them, in memory that does not grow with their number.
///
/// A step is one sample, with a value for each of [`Spec::signals`] in that order. It gives the
/// rows that it settles, which are the rows of [`Spec::evaluate`]. In `exact` mode they come late
/// by the largest horizon of any monitor. A step that is refused does not count.
///
/// ```
/// let mut monitor = rhomon::Spec::parse("eventually[0,1] x > 5")?.monitor()?;
/// assert!(monitor.step(&[9.into()])?.times().is_empty());
/// assert_eq!(monitor.step(&[2.into()])?["out"].robustness, [4.0]);
/// assert_eq!(monitor.finish()["out"].robustness, [-3.0]);
/// # Ok::<(), rhomon::Error>(())
/// ```
pub struct Monitor {
    spec: Spec,
    steps: Steps,
    limit: Option<SampleLimit>,
    forecaster: Option<Forecaster>,
    model: Model,
    triggers: Triggers,
    findings: Vec<Findings>,
    /// The times of the samples whose results are still to come.
    waiting: VecDeque<Time>,
    /// The times of the last step's rows.
    times: Vec<Time>,
}

impl Spec {
    /// Starts the software reference on a trace that comes sample by sample.
    ///
    /// It follows the options of the specification and the hardware, [`fixed`](crate::Options::fixed),
    /// [`deadband`](crate::Options::deadband) and [`predictor`](crate::Options::predictor).
    pub fn monitor(&self) -> Result<Monitor> {
        let (checked, mode) = (self.checked(), self.config().mode_config());
        let plan = self.plan_evaluation()?;
        Model::check_mode(checked, mode).map_err(|error| self.locate(error))?;
        self.tell_error_bound()?;
        let formats = plan.as_ref().map(|plan| &plan.inputs[..]);
        let config = self.options().tolerances.add_to(TraceConfig::default())?;
        let arithmetic = plan.as_ref().map_or(Arithmetic::Real, Arithmetic::Fixed);
        Ok(Monitor {
            spec: self.clone(),
            steps: config.open_steps(checked, formats)?,
            limit: SampleLimit::new(checked),
            forecaster: self.live_predictor()?.map(|kind| Forecaster::new(checked, formats, kind)),
            model: Model::in_mode(checked, arithmetic, mode),
            triggers: Triggers::new(checked, arithmetic),
            findings: Findings::for_each_monitor(checked, checked.period.is_some()),
            waiting: VecDeque::new(),
            times: Vec::new(),
        })
    }

    /// The predictor, which must need nothing but the samples so far.
    fn live_predictor(&self) -> Result<Option<Predictor>> {
        match self.options().forecasts {
            None => Ok(None),
            Some(Forecasts::File(_) | Forecasts::Predictor(Predictor::Perfect)) => {
                Err(Error::usage(
                    "a monitor that is stepped has no later samples and no file of predictions",
                    "give the predictions to each step, or use --predictor hold or linear",
                ))
            }
            Some(Forecasts::Predictor(kind)) => {
                self.check_predicts("--predictor has").map(|()| Some(kind))
            }
        }
    }

    fn check_predicts(&self, subject: &str) -> Result<()> {
        if self.config().options().mode == Mode::Predict {
            return Ok(());
        }
        let message = format!("{subject} no effect in {} mode", self.config().mode_config());
        Err(Error::usage(message, "use --mode predict"))
    }
}

impl Monitor {
    /// What it monitors.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// How many samples it has taken.
    pub fn samples(&self) -> u64 {
        self.steps.taken()
    }

    /// Takes the next sample.
    pub fn step(&mut self, sample: &[Value]) -> Result<Rows<'_>> {
        self.step_with::<&[Value]>(sample, &[])
    }

    /// Takes the next sample in `predict` mode, with the predicted samples after it, nearest first.
    pub fn step_with<P: AsRef<[Value]>>(
        &mut self,
        sample: &[Value],
        predictions: &[P],
    ) -> Result<Rows<'_>> {
        if !predictions.is_empty() {
            self.spec.check_predicts("predictions have")?;
            if self.forecaster.is_some() {
                let message = "both --predictor and this step give predictions";
                return Err(Error::usage(message, "leave one of them out"));
            }
        }
        self.limit.map_or(Ok(()), |limit| limit.check(self.samples() + 1))?;
        let (block, predicted) = self.steps.take(sample, predictions)?;
        let results = if let Some(forecaster) = &mut self.forecaster {
            forecaster.push(block);
            self.model.step(forecaster.next_step()?.expect("a live predictor never waits"))
        } else if predicted.is_empty() {
            self.model.push(block)
        } else {
            let mut forecast = Forecast::of_row(block, 0);
            forecast.predict(0..block.values.len(), predicted, 0..predicted.len());
            self.model.step(&forecast)
        };
        self.triggers.push(block);
        self.waiting.push_back(block.times[0]);
        self.times.clear();
        self.times.extend(self.waiting.drain(..results.len()));
        judge(&mut self.findings, &self.times, results);
        tell_notices(&self.spec, &mut self.steps);
        Ok(Rows { spec: &self.spec, times: &self.times, results })
    }

    /// Gives a `param` another value, from the next sample on.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        self.steps.set(name, &value.into())?;
        tell_notices(&self.spec, &mut self.steps);
        Ok(())
    }

    /// Whether a requirement is violated, whatever samples follow.
    pub fn is_violated(&self) -> bool {
        let is_final =
            |found: &Findings| found.verdict == Verdict::Violated && !found.only_last_counts;
        self.findings.iter().any(is_final)
    }

    /// What the rows so far say of each requirement. Only [`Self::finish`] counts implications.
    pub fn verdicts(&self) -> Verdicts {
        Verdicts::new(&self.spec, self.findings.clone())
    }

    /// Ends the trace. It gives the rows that were still to come, and the whole trace's verdicts.
    pub fn finish(self) -> Results {
        let Self { spec, mut steps, model, triggers, mut findings, waiting, .. } = self;
        let (times, results) = (Vec::from(waiting), model.finish());
        judge(&mut findings, &times, &results);
        triggers.finish(&mut findings);
        steps.finish();
        tell_notices(&spec, &mut steps);
        Results { verdicts: Verdicts::new(&spec, findings), spec, times, results }
    }
}

fn judge(findings: &mut [Findings], times: &[Time], results: &model::Results) {
    for (monitor, findings) in findings.iter_mut().enumerate() {
        findings.add(monitor, times, results);
    }
}

fn tell_notices(spec: &Spec, steps: &mut Steps) {
    steps.take_notices().for_each(|notice| drop(spec.tell(notice)));
}
