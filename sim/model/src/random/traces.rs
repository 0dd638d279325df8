//! Random signals that keep a specification's results changing.
//!
//! Noise alone would pin a long window to its extreme. So a signal is a run of stretches, some as
//! long as the windows, that hold, ramp, jitter or spike, often right at a threshold.

use fastrand::Rng;
use num_traits::ToPrimitive;
use rhomon_compiler::Rational;
use rhomon_compiler::spec::{Expr, Formula, Input, InputKind, Interval, Operator, Spec};

use super::{one_in, pick};

/// `columns[input][sample]`
pub(super) fn columns(rng: &mut Rng, spec: &Spec, overshoot: bool, length: usize) -> Vec<Vec<f64>> {
    let constants = spec.exprs.iter().filter_map(|term| match &term.expr {
        Expr::Const(constant) => constant.to_f64(),
        _ => None,
    });
    let constants: Vec<_> = constants.chain([0.0]).collect();
    let windows = spec.formulas.iter().filter_map(|subformula| match subformula.formula {
        Formula::Temporal(_, interval, _) | Formula::TemporalPair(_, interval, ..) => {
            interval.high.map(|high| high - interval.low + 1)
        }
        _ => None,
    });
    let of_numbers = spec.exprs.iter().filter_map(|term| match *term.operator()? {
        Operator::Window(_, Interval { low, high }) => high.map(|high| high - low + 1),
        Operator::Offset(by) => Some(by.unsigned_abs()),
        _ => None,
    });
    let windows: Vec<_> = windows.chain(of_numbers).chain([8]).collect();
    let column = |input: &Input| {
        let levels = Levels::new(input, overshoot, &constants);
        let mut column = Vec::with_capacity(length);
        while column.len() < length {
            let window = *pick(rng, &windows);
            let stretch = match rng.u32(0..4) {
                0 => rng.u64(window - 1..=window + 1),
                1 => rng.u64(1..=window),
                _ if input.is_param() => rng.u64(1..=20),
                _ => rng.u64(1..=3),
            };
            levels.stretch(rng, (stretch as usize).min(length - column.len()), &mut column);
        }
        column
    };
    spec.inputs.iter().map(column).collect()
}

/// The values that one input takes.
struct Levels {
    kind: InputKind,
    /// Where most values lie.
    usual: (f64, f64),
    /// Where all of them lie.
    limits: (f64, f64),
    /// Values that make ties.
    thresholds: Vec<f64>,
}

impl Levels {
    fn new(input: &Input, overshoot: bool, constants: &[f64]) -> Self {
        let (usual, mut limits) = match (&input.range, input.kind) {
            (_, InputKind::Bool) => ((0.0, 1.0), (0.0, 1.0)),
            (Some((low, high)), _) => {
                let range = (-at_most(&-low), at_most(high));
                (range, range)
            }
            (None, InputKind::Int) => ((-50.0, 50.0), (i32::MIN.into(), i32::MAX.into())),
            (None, InputKind::Float) => ((-50.0, 50.0), (i16::MIN.into(), i16::MAX.into())),
        };
        if overshoot && input.kind != InputKind::Bool {
            let beyond = 4.0 * limits.0.abs().max(limits.1.abs());
            limits = (-beyond, beyond);
        }
        let thresholds = constants.iter().copied().filter(|c| (usual.0..=usual.1).contains(c));
        Self { kind: input.kind, usual, limits, thresholds: thresholds.collect() }
    }

    fn level(&self, rng: &mut Rng) -> f64 {
        match rng.u32(0..12) {
            0 => *pick(rng, &[self.limits.0, self.limits.1]),
            1..=3 if self.kind != InputKind::Bool && !self.thresholds.is_empty() => {
                *pick(rng, &self.thresholds)
            }
            _ => self.usual.0 + (self.usual.1 - self.usual.0) * rng.f64(),
        }
    }

    fn stretch(&self, rng: &mut Rng, length: usize, column: &mut Vec<f64>) {
        let (from, to, manner) = (self.level(rng), self.level(rng), rng.u32(0..5));
        let jitter = ((self.usual.1 - self.usual.0) / 16.0).max(self.step());
        column.extend((0..length).map(|sample| {
            let value = match manner {
                0 => from + (to - from) * sample as f64 / length as f64,
                1 => from + jitter * (2.0 * rng.f64() - 1.0),
                2 if one_in(rng, length as u32) => to,
                _ => from,
            };
            let value = if self.step() > 0.0 { value.round() } else { value };
            // Adding 0 turns −0 into 0.
            value.clamp(self.limits.0, self.limits.1) + 0.0
        }));
    }

    fn step(&self) -> f64 {
        if self.kind == InputKind::Float { 0.0 } else { 1.0 }
    }
}

/// The largest double that is not above a number.
fn at_most(number: &Rational) -> f64 {
    let nearest = number.to_f64().unwrap_or(0.0);
    match Rational::from_float(nearest) {
        Some(exact) if exact > *number => nearest.next_down(),
        _ => nearest,
    }
}
