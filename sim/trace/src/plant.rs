//! Checks a trace against what `--rate` and `--max-gap` say of the plant.

use num_traits::ToPrimitive;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::format_number;

use super::Time;
use super::message::Notes;
use super::port::short;
use super::time::ATTOS_PER_SECOND;

/// The model of one signal. Each of its two warnings comes once.
#[derive(Debug)]
pub(crate) struct Plant {
    /// The signal's index among the ports.
    pub(crate) port: usize,
    name: String,
    rate: f64,
    max_gap: Rational,
    /// `max_gap` and `slack`, in 10⁻¹⁸ seconds.
    longest: i128,
    /// By how much a time stamp may be off.
    slack: i128,
    /// The signal's last value, and its time.
    last: Option<(Time, f64)>,
    was_too_fast: bool,
    was_too_late: bool,
}

impl Plant {
    pub(crate) fn new(
        port: usize,
        name: &str,
        (rate, max_gap): (&Rational, &Rational),
        slack: Time,
    ) -> Self {
        let gap = (max_gap * Rational::from_integer(ATTOS_PER_SECOND.into())).to_integer();
        Self {
            port,
            name: name.to_owned(),
            rate: rate.to_f64().unwrap_or(f64::MAX),
            max_gap: max_gap.clone(),
            longest: gap.to_i128().unwrap_or(i128::MAX).saturating_add(slack.attos()),
            slack: slack.attos(),
            last: None,
            was_too_fast: false,
            was_too_late: false,
        }
    }

    /// Checks a time in the trace, and the signal's value if it has a new one there. The caller
    /// names the place in any note.
    pub(crate) fn check(&mut self, time: Time, value: Option<f64>, notes: &mut Notes) {
        let last = self.last;
        self.last = value.map(|value| (time, value)).or(last);
        let (Some((then, before)), name) = (last, &self.name) else { return };
        let gap = (time - then).attos();
        if gap > self.longest && !std::mem::replace(&mut self.was_too_late, true) {
            let cause = format!(
                "`{name}` has no new value from {then} s to {time} s, which is longer than \
                 --max-gap {} s",
                format_number(&self.max_gap)
            );
            notes.warn("max-gap", cause, "the error bound does not hold here: raise --max-gap");
        }
        let Some(value) = value else { return };
        let reach = self.rate * ((gap + self.slack) as f64 / ATTOS_PER_SECOND as f64);
        let rounding = 4.0 * f64::EPSILON * (value.abs() + before.abs());
        if (value - before).abs() > reach + rounding
            && !std::mem::replace(&mut self.was_too_fast, true)
        {
            let cause = format!(
                "`{name}` moves from {} to {} in {} s, which is faster than --rate {name}={}",
                short(before),
                short(value),
                time - then,
                short(self.rate)
            );
            notes.warn("rate", cause, "the error bound does not hold here: raise --rate");
        }
    }
}
