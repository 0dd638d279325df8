//! Fixed-point predicates, moved to their monitors' binary point and clipped to their ports.
//!
//! Codes are in ones' complement, and the two ends of the integer type are ±∞. Clipping keeps
//! order and commutes with negation, so it can wait until a result is reported.

use std::ops::Range;

use ethnum::I256;
use rhomon_compiler::fixed::{NodeId, Plan, Robustness};
use rhomon_compiler::spec::{FormulaId, Spec};

use super::feed::Numbers;
use super::fixed::{Codes, Interpreter};
use super::value::Value;
use super::{Column, subformulas};

/// An integer type at least as wide as the monitors' ports.
pub(crate) trait Code: Value + Ord + Send + From<i64> + Into<I256> {
    /// The code, or ±∞ if it does not fit.
    fn saturated(code: I256) -> Self;
    /// The code of a robustness 2^shift times as large, or ±∞ if that does not fit.
    fn scaled(self, shift: u32) -> Self;
    /// The largest code of a port, which stands for ∞.
    fn infinity(width: u32) -> Self;
    /// The code in two's complement, with its magnitude limited to `infinity`.
    fn on_port(self, infinity: Self) -> Self;
    fn to_double(self) -> f64;
}

macro_rules! code {
    ($type:ty, $to_double:expr) => {
        impl Code for $type {
            #[inline]
            fn saturated(code: I256) -> Self {
                Self::try_from(code).unwrap_or(if code < 0 { Self::MIN } else { Self::MAX })
            }

            #[inline]
            fn scaled(self, shift: u32) -> Self {
                let (sign, shift) = (self >> (Self::BITS - 1), shift.min(Self::BITS - 1));
                let magnitude = self ^ sign;
                sign ^ if magnitude > Self::MAX >> shift { Self::MAX } else { magnitude << shift }
            }

            fn infinity(width: u32) -> Self {
                Self::MAX >> (Self::BITS - width)
            }

            #[inline]
            fn on_port(self, infinity: Self) -> Self {
                (self - (self >> (Self::BITS - 1))).max(-infinity).min(infinity)
            }

            #[inline]
            fn to_double(self) -> f64 {
                $to_double(self)
            }
        }
    };
}

code!(i64, |code| code as f64);
code!(I256, I256::as_f64);

/// The predicates of some monitors that share a binary point.
pub(crate) struct Aligned<C> {
    interpreter: Interpreter,
    /// Each predicate's node, with the shift that aligns it unless it is a flag.
    predicates: Vec<(FormulaId, NodeId, Option<u32>)>,
    codes: Vec<Vec<C>>,
    /// The port width of each of the specification's monitors.
    widths: Vec<u32>,
    /// The value of code 1.
    step: f64,
}

impl<C: Code> Aligned<C> {
    pub(crate) fn new(spec: &Spec, plan: &Plan, monitors: &[usize]) -> Self {
        let frac_bits = plan.monitors[monitors[0]].frac_bits;
        let roots: Vec<_> = monitors.iter().map(|&index| spec.monitors[index].formula).collect();
        let predicates = subformulas(spec, &roots).into_iter().filter_map(|id| {
            Some(match *plan.predicates[id.0].as_ref()? {
                Robustness::Flag(node) => (id, node, None),
                Robustness::Margin(node) => {
                    (id, node, Some(frac_bits.abs_diff(plan.nodes[node.0].format.frac_bits)))
                }
            })
        });
        let predicates: Vec<_> = predicates.collect();
        let nodes: Vec<_> = predicates.iter().map(|&(_, node, _)| node).collect();
        Self {
            interpreter: Interpreter::new(plan, &nodes),
            predicates,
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
        self.interpreter.evaluate(inputs, (samples.end - samples.start) as usize);
        for &(id, node, shift) in &self.predicates {
            let out = &mut self.codes[id.0];
            out.clear();
            match self.interpreter.codes(node) {
                Codes::Narrow(codes) => out.extend(codes.iter().map(|&code| C::from(code))),
                Codes::Wide(codes) => out.extend(codes.iter().map(|&code| C::saturated(code))),
            }
            let codes = out.iter_mut();
            match shift {
                Some(0) => {}
                Some(shift) => codes.for_each(|code| *code = code.scaled(shift)),
                None => {
                    codes.for_each(|set| *set = if *set > 0.into() { C::TOP } else { C::BOTTOM })
                }
            }
        }
    }

    fn predicate(&self, id: FormulaId) -> &[C] {
        &self.codes[id.0]
    }

    fn holds(value: C) -> bool {
        value >= 0.into()
    }

    fn report(&self, monitor: usize, values: &[C], column: &mut Column) {
        let infinity = C::infinity(self.widths[monitor]);
        column.ok.extend(values.iter().map(|&value| Self::holds(value)));
        column.codes.extend(values.iter().map(|value| value.on_port(infinity).into()));
        column.robustness.extend(values.iter().map(|&value| match value {
            _ if value >= infinity => f64::INFINITY,
            _ if value <= infinity.not() => f64::NEG_INFINITY,
            _ => value.on_port(infinity).to_double() * self.step,
        }));
    }
}
