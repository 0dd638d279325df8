//! From bounds in seconds to bounds in samples.

use num_traits::{One, Signed, ToPrimitive};

use super::arithmetic::checked;
use super::graph::too_many_samples;
use super::{Resolver, Result, Value};
use crate::spec::{Interval, format_number};
use crate::syntax::number::seconds_in;
use crate::syntax::tree::{Bound, Name, Window};
use crate::{Diagnostic, Rational, Severity, limits};

impl Resolver<'_, '_> {
    /// The samples in an operator's interval. Without one, that is all of them.
    pub(super) fn interval(&mut self, window: &Window) -> Result<Interval> {
        let Some(brackets) = window.brackets.as_deref() else {
            return Ok(Interval { low: 0, high: None });
        };
        let span = brackets.span;
        let upper_unit = brackets.high.and_then(|high| high.unit);
        let low = self.samples(brackets.low, brackets.low.unit.or(upper_unit))?;
        let high = brackets.high.map(|high| self.samples(high, upper_unit)).transpose()?;
        if high.as_ref().is_some_and(|high| low > *high) {
            let message = "this interval is empty: its lower bound is above its upper bound";
            let help = "put the nearer bound first, also for the past, and check the units";
            return Err(Diagnostic::error("interval", message, help).at(span));
        }

        let one = Rational::one;
        let first = if brackets.low_is_open { low.floor() + one() } else { low.ceil() };
        let last = (high.as_ref())
            .map(|high| if brackets.high_is_open { high.ceil() - one() } else { high.floor() });
        if last.as_ref().is_some_and(|last| first > *last) {
            let message = format!("no sample lies in this interval: {}", self.sampling());
            let help = "widen it, or set a shorter period with `period` or `--period`";
            return Err(Diagnostic::error("interval", message, help).at(span));
        }
        let count = |samples: &Rational| {
            let count = samples.to_u64().filter(|&count| count <= limits::WINDOW_SAMPLES);
            count.ok_or_else(|| too_many_samples("this bound").at(span))
        };
        let interval =
            Interval { low: count(&first)?, high: last.as_ref().map(count).transpose()? };

        if !low.is_integer() || high.is_some_and(|high| !high.is_integer()) {
            let upper = interval.high.map_or("inf)".to_owned(), |high| format!("{high}]"));
            let message = format!(
                "a bound between samples moves inward, to [{},{upper} in samples",
                interval.low
            );
            let help = format!("{}; write bounds that fall on samples", self.sampling());
            self.remarks
                .add(Diagnostic::new(Severity::Notice, "bound-moved", message, help).at(span));
        }
        Ok(interval)
    }

    /// The samples in the `t` of `prev[t]`.
    pub(super) fn distance(&self, bound: Bound) -> Result<u64> {
        let (samples, span) = (self.samples(bound, bound.unit)?, self.span(bound.value));
        if !samples.is_integer() {
            let message = format!("no sample lies at this distance: {}", self.sampling());
            let help = "write a whole number of periods, or count `samples`";
            return Err(Diagnostic::error("interval", message, help).at(span));
        }
        let count = samples.to_u64().filter(|&count| count <= limits::WINDOW_SAMPLES);
        count.ok_or_else(|| too_many_samples("this distance").at(span))
    }

    /// A template's argument with a unit.
    pub(super) fn time(&self, bound: Bound) -> Result<Value> {
        let samples = self.samples(bound, bound.unit)?;
        checked(samples * self.period.clone().unwrap_or_else(Rational::one)).map(Value::Time)
    }

    /// A bound as a number of samples, which need not be whole.
    fn samples(&self, bound: Bound, unit: Option<Name>) -> Result<Rational> {
        let (value, unit) = match (self.value(bound.value), bound.unit) {
            (Value::Time(_), Some(unit)) => {
                let message = format!("`{}` already has a unit", self.text(bound.value));
                let help = "give the unit in the template or in its argument, and not in both";
                return Err(Diagnostic::error("unit", message, help).at(unit.span));
            }
            (Value::Time(time), None) => (time.clone(), None),
            _ => (self.constant(bound.value, "a bound")?, unit),
        };
        if value.is_negative() {
            let help =
                "for the past, use `once`, `historically` or `since`, with bounds of 0 or more";
            let error = Diagnostic::error("interval", "a bound cannot be negative", help);
            return Err(error.at(self.span(bound.value)));
        }
        match (unit.map(|unit| (seconds_in(unit.text), unit.span)), &self.period) {
            (None, None) | (Some((None, _)), _) => Ok(value),
            (None, Some(period)) => Ok(value / period),
            (Some((Some(seconds), _)), Some(period)) => Ok(value * seconds / period),
            (Some((Some(_), span)), None) => {
                let message = "a bound with a unit of time needs a `period` line or `--period`";
                let help =
                    "add a line such as `period 10ms`, pass `--period 10ms`, or count samples";
                Err(Diagnostic::error("no-period", message, help).at(span))
            }
        }
    }

    fn sampling(&self) -> String {
        match &self.period {
            Some(period) => format!("the period is {} s", format_number(period)),
            None => "without a period, bounds count samples".to_owned(),
        }
    }
}
