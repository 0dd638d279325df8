//! Whether one result of the hardware agrees with the models.

use rhomon_compiler::Design;
use rhomon_compiler::fixed::MonitorFormat;

use super::reach::Excuse;
use super::{MismatchKind, Standing, Summary};
use crate::harness::Reading;
use crate::model::Column;
use crate::run::Moment;

pub(super) struct Judge<'a> {
    monitor: usize,
    name: &'a str,
    format: &'a MonitorFormat,
    /// The least magnitude that reads as infinite.
    clips_at: f64,
}

impl<'a> Judge<'a> {
    pub(super) fn new(design: &'a Design, monitor: usize) -> Self {
        let format = &design.plan.monitors[monitor];
        let clips_at = Reading::infinity(format.width).as_f64() * 2_f64.powi(-format.frac_bits);
        Self { monitor, name: &design.manifest.monitors[monitor].name, format, clips_at }
    }

    /// Judges one row of the hardware's, the fixed-point and the real column. It stands for
    /// `length` samples from `at` on.
    pub(super) fn judge(
        &self,
        [hardware, fixed, real]: [&Column; 3],
        row: usize,
        (at, length): (Moment, u64),
        excuse: Option<Excuse>,
        summary: &mut Summary,
    ) -> Standing {
        if hardware.is_lost(row) && hardware.partial[row] == fixed.partial[row] {
            return Standing::Excused;
        }
        let bits = |column: &Column| (column.codes[row], column.ok[row], column.partial[row]);
        let (found, wanted) = (hardware.robustness[row], real.robustness[row]);
        let same_verdict = hardware.ok[row] == real.ok[row];
        let agreement = &mut summary.monitors[self.monitor];

        let (kind, model, expected) = if bits(hardware) != bits(fixed) {
            (MismatchKind::Fixed, "fixed-point", fixed)
        } else if let Some(excuse) = excuse {
            agreement.excused += length;
            agreement.close_conditions += u64::from(excuse == Excuse::Condition) * length;
            return Standing::Excused;
        } else if self.is_within_bound(found, wanted, same_verdict)
            && hardware.partial[row] == real.partial[row]
        {
            if found.is_finite() {
                agreement.largest_error = agreement.largest_error.max((found - wanted).abs());
            } else if wanted.is_finite() {
                agreement.clipped += length;
            }
            agreement.close_verdicts += u64::from(!same_verdict) * length;
            return Standing::Agrees;
        } else {
            (MismatchKind::Bound, "real-number", real)
        };

        summary.add_mismatches(at, length, || {
            let mut message = format!(
                "the hardware gives `{}` {}, and the {model} model {}",
                self.name,
                describe(hardware, row),
                describe(expected, row)
            );
            if kind == MismatchKind::Bound {
                message += &format!("; the error bound is {}", self.format.error_bound);
            }
            (Some(self.name.to_owned()), kind, message)
        });
        Standing::Mismatch
    }

    fn is_within_bound(&self, found: f64, wanted: f64, same_verdict: bool) -> bool {
        let bound = self.format.error_bound + self.format.reference_slack;
        // A code with more bits than a double was rounded on its way here.
        let rounding = if self.format.width > f64::MANTISSA_DIGITS { f64::EPSILON } else { 0.0 };
        let close = if found.is_finite() {
            (found - wanted).abs() <= bound + found.abs() * rounding
        } else {
            wanted * found.signum() + bound >= self.clips_at * (1.0 - rounding)
        };
        close && (same_verdict || wanted.abs() <= bound)
    }
}

fn describe(column: &Column, row: usize) -> String {
    let code = column.codes.get(row).map(|code| format!("code {code}, ")).unwrap_or_default();
    let (ok, partial) = (u8::from(column.ok[row]), u8::from(column.partial[row]));
    format!("{} ({code}ok {ok}, partial {partial})", column.robustness[row])
}

#[cfg(test)]
mod tests {
    use super::*;

    const INFINITY: f64 = f64::INFINITY;

    fn accepts(width: u32, clips_at: f64, found: f64, wanted: f64, same_verdict: bool) -> bool {
        let format =
            MonitorFormat { width, frac_bits: 0, error_bound: 0.25, reference_slack: 0.25 };
        Judge { monitor: 0, name: "", format: &format, clips_at }.is_within_bound(
            found,
            wanted,
            same_verdict,
        )
    }

    #[test]
    fn the_bound_covers_values_and_verdicts_near_zero() {
        assert!(accepts(4, 7.0, 3.0, 3.5, true) && !accepts(4, 7.0, 3.0, 3.6, true));
        assert!(accepts(4, 7.0, 0.0, -0.5, false) && !accepts(4, 7.0, 1.0, 0.6, false));
        assert!(!accepts(4, 7.0, 6.0, INFINITY, true));
    }

    #[test]
    fn only_a_large_value_of_the_same_sign_may_be_clipped() {
        assert!(
            accepts(4, 7.0, INFINITY, INFINITY, true) && accepts(4, 7.0, -INFINITY, -6.5, true)
        );
        assert!(
            !accepts(4, 7.0, INFINITY, 6.4, true) && !accepts(4, 7.0, INFINITY, -INFINITY, true)
        );
        assert!(accepts(1, 0.0, INFINITY, -0.5, false) && !accepts(1, 0.0, INFINITY, -0.6, false));
    }
}
