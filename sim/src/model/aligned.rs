//! Fixed-point predicates, moved to their monitors' binary point and clipped to their ports.
//!
//! Codes are in ones' complement, and the two ends of the integer type are ±∞. Clipping keeps
//! order and commutes with negation, so it can wait until a result is reported.

use std::ops::Range;

use ethnum::I256;
use rhomon_compiler::fixed::{Plan, Robustness};
use rhomon_compiler::spec::{FormulaId, Spec};

use super::feed::Numbers;
use super::value::Value;
use super::{Column, subformulas};

/// An integer type at least as wide as the monitors' ports.
pub(super) trait Code: Value + Ord + Send {
    /// `code × 2^shift` in ones' complement, or ±∞ if that does not fit.
    fn scaled(code: I256, shift: u32) -> Self;
    /// The largest code of a port, which stands for ∞.
    fn infinity(width: u32) -> Self;
    /// The code in two's complement, with its magnitude limited to `infinity`.
    fn on_port(self, infinity: Self) -> Self;
    fn widen(self) -> I256;
    fn to_double(self) -> f64;
}

macro_rules! code {
    ($type:ty, $narrow:expr, $to_double:expr) => {
        impl Code for $type {
            #[inline]
            fn scaled(code: I256, shift: u32) -> Self {
                let magnitude = if code < 0 { !code } else { code };
                let bits = I256::BITS - magnitude.leading_zeros();
                let magnitude: Self = match bits {
                    0 => Self::from(0_u8),
                    _ if bits + shift < Self::BITS => $narrow(magnitude) << shift,
                    _ => Self::MAX,
                };
                if code < 0 { !magnitude } else { magnitude }
            }

            fn infinity(width: u32) -> Self {
                Self::MAX >> (Self::BITS - width)
            }

            #[inline]
            fn on_port(self, infinity: Self) -> Self {
                (if self < 0 { self + 1 } else { self }).clamp(-infinity, infinity)
            }

            #[inline]
            fn widen(self) -> I256 {
                self.into()
            }

            #[inline]
            fn to_double(self) -> f64 {
                $to_double(self)
            }
        }
    };
}

code!(i64, I256::as_i64, |code| code as f64);
code!(I256, std::convert::identity::<I256>, I256::as_f64);

/// The predicates of some monitors that share a binary point.
pub(super) struct Aligned<C> {
    /// Each predicate, with the shift that aligns it unless it is a flag.
    predicates: Vec<(FormulaId, Option<u32>)>,
    codes: Vec<Vec<C>>,
    /// The port width of each of the specification's monitors.
    widths: Vec<u32>,
    /// The value of code 1.
    step: f64,
}

impl<C: Code> Aligned<C> {
    pub(super) fn new(spec: &Spec, plan: &Plan, monitors: &[usize]) -> Self {
        let frac_bits = plan.monitors[monitors[0]].frac_bits;
        let roots: Vec<_> = monitors.iter().map(|&index| spec.monitors[index].formula).collect();
        let predicates = subformulas(spec, &roots).into_iter().filter_map(|id| {
            let shift = match plan.predicates[id.0].as_ref()? {
                Robustness::Flag(_) => None,
                Robustness::Margin(node) => {
                    Some(frac_bits.abs_diff(plan.nodes[node.0].format.frac_bits))
                }
            };
            Some((id, shift))
        });
        Self {
            predicates: predicates.collect(),
            codes: vec![Vec::new(); spec.formulas.len()],
            widths: plan.monitors.iter().map(|monitor| monitor.width).collect(),
            step: 2_f64.powi(-frac_bits),
        }
    }
}

impl<C: Code> Numbers for Aligned<C> {
    type Input = i128;
    type Value = C;

    fn pick<'a>(_: &'a [Vec<f64>], codes: &'a [Vec<i128>]) -> &'a [Vec<i128>] {
        codes
    }

    fn evaluate(&mut self, inputs: &[Vec<i128>], samples: Range<u64>) {
        let rows = (samples.end - samples.start) as usize;
        for &(id, shift) in &self.predicates {
            let (from, out) = (super::pending(inputs, rows).into_iter(), &mut self.codes[id.0]);
            out.clear();
            match shift {
                Some(shift) => out.extend(from.map(|code| C::scaled(code, shift))),
                None => out.extend(from.map(|flag| if flag > 0 { C::TOP } else { C::BOTTOM })),
            }
        }
    }

    fn predicate(&self, id: FormulaId) -> &[C] {
        &self.codes[id.0]
    }

    fn report(&self, monitor: usize, values: &[C], column: &mut Column) {
        let infinity = C::infinity(self.widths[monitor]);
        column.ok.extend(values.iter().map(|&value| value > value.not()));
        column.codes.extend(values.iter().map(|value| value.on_port(infinity).widen()));
        column.robustness.extend(values.iter().map(|&value| match value {
            _ if value >= infinity => f64::INFINITY,
            _ if value <= infinity.not() => f64::NEG_INFINITY,
            _ => value.on_port(infinity).to_double() * self.step,
        }));
    }
}
