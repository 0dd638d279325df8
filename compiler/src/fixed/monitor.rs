//! The format and error bound of each monitor, from those of its predicates.

use super::number::{scaled, to_f64_upward};
use super::refusal::Refusal;
use super::{MonitorFormat, Node};
use crate::Rational;

/// The worst of a formula's predicates. Minimum, maximum and negation add nothing to it.
#[derive(Clone, Default)]
pub(super) struct Extremes {
    /// None if every robustness is infinite.
    frac: Option<i32>,
    magnitude: Rational,
    error: Rational,
    slack: f64,
}

impl Extremes {
    /// Of the margin that `node` computes.
    pub(super) fn of_margin(node: &Node, error: Rational, slack: f64) -> Self {
        // A negative code is the NOT of its magnitude.
        let largest = (!&node.low).max(node.high.clone());
        let frac = Some(node.format.frac_bits);
        Self { frac, magnitude: node.format.value(largest), error, slack }
    }

    pub(super) fn join(self, other: &Self) -> Self {
        Self {
            frac: self.frac.max(other.frac),
            magnitude: self.magnitude.max(other.magnitude.clone()),
            error: self.error.max(other.error.clone()),
            slack: self.slack.max(other.slack),
        }
    }

    /// The port, clipped to `bits`.
    pub(super) fn format(&self, bits: Option<u32>) -> Result<MonitorFormat, Refusal> {
        let frac_bits = self.frac.unwrap_or(0);
        // ∞ is 2^(width−1) − 1, and must lie above every finite code.
        let infinity = scaled(&self.magnitude, frac_bits.into()).to_integer() + 1_u8;
        let width = infinity.bits() + 1;
        Refusal::check(width, frac_bits.into())?;
        Ok(MonitorFormat {
            width: (width as u32).min(bits.unwrap_or(u32::MAX)),
            frac_bits,
            error_bound: to_f64_upward(&self.error),
            reference_slack: self.slack,
        })
    }
}
