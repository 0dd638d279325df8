//! Fixed-point predicates, moved to their monitors' binary point and clipped to their ports.
//!
//! Codes are in ones' complement, and the two ends of the integer type are ±∞. Clipping keeps
//! order and commutes with negation, so it can wait until a result is reported. A number is
//! its node's plain integer.

use std::collections::BTreeMap;
use std::ops::Range;

use ethnum::I256;
use rhomon_compiler::fixed::{NodeId, Op, Operator, Plan, Robustness};
use rhomon_compiler::spec::{FormulaId, Spec};

use super::feed::Numbers;
use super::fixed::{self, Codes, Interpreter, Word};
use super::recipe::{NumberId, Quantity, Recipe, Recipes};
use super::total::Total;
use super::value::Value;
use super::{Column, subformulas};

/// An integer type at least as wide as the monitors' ports, and as the numbers in their graph.
pub(crate) trait Code: Value + Word + Send + From<i64> + Into<I256> {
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

/// A total of codes, which never leaves its node's range between two samples.
#[derive(Default)]
pub(crate) struct CodeSum(I256);

impl<C: Code> Total<C> for CodeSum {
    fn zero() -> C {
        C::ZERO
    }

    #[inline]
    fn add(&mut self, code: C, times: i64) {
        self.0 = self.0.wrapping_add(code.into().wrapping_mul(times.into()));
    }

    #[inline]
    fn divided_by(&self, divisor: u64) -> C {
        debug_assert_eq!(divisor, 1, "a plan divides a mean by itself");
        C::narrowed(self.0)
    }
}

/// The predicates of some monitors that share a binary point.
pub(crate) struct Aligned<C> {
    recipes: Recipes,
    interpreter: Interpreter,
    /// The predicates and numbers that the interpreter computes, each with its node.
    fed: Vec<(Quantity, NodeId)>,
    /// The operation of each number in the graph.
    operations: BTreeMap<NumberId, (Op, Option<Operator>)>,
    /// For each formula, the shift that aligns it, if it is a predicate and no flag.
    shifts: Vec<Option<u32>>,
    predicate_codes: Vec<Vec<C>>,
    number_codes: Vec<Vec<C>>,
    /// The port width of each of the specification's monitors.
    widths: Vec<u32>,
    /// The value of code 1.
    step: f64,
}

/// The predicates of some monitors, conditions included.
fn predicates(spec: &Spec, plan: &Plan, monitors: &[usize]) -> Vec<(FormulaId, NodeId)> {
    let roots: Vec<_> = monitors.iter().map(|&index| spec.monitors[index].formula).collect();
    let with_node = |id: FormulaId| Some((id, plan.predicates[id.0].as_ref()?.node()));
    subformulas(spec, &roots).into_iter().filter_map(with_node).collect()
}

/// Whether `i64` is a [`Code`] for these monitors.
pub(crate) fn are_narrow(spec: &Spec, plan: &Plan, monitors: &[usize]) -> bool {
    let predicates = predicates(spec, plan, monitors).into_iter().map(|(id, _)| id);
    let numbers = Recipes::of_plan(spec, plan).numbers_under(predicates, |_| false);
    monitors.iter().all(|&monitor| plan.monitors[monitor].width <= i64::BITS)
        && numbers.iter().all(|&id| fixed::is_narrow(&plan.nodes[id]))
}

impl<C: Code> Aligned<C> {
    pub(crate) fn new(spec: &Spec, plan: &Plan, monitors: &[usize]) -> Self {
        let frac_bits = plan.monitors[monitors[0]].frac_bits;
        let (recipes, predicates) =
            (Recipes::of_plan(spec, plan), predicates(spec, plan, monitors));
        let numbers = recipes.numbers_under(predicates.iter().map(|&(id, _)| id), |_| false);
        let fed = (predicates.iter().map(|&(id, node)| (Quantity::Predicate(id), node)))
            .chain(numbers.iter().map(|&id| (Quantity::Number(id), NodeId(id))));
        let fed: Vec<_> = fed.filter(|&(quantity, _)| recipes.of(quantity).is_fed()).collect();
        let nodes: Vec<_> = fed.iter().map(|&(_, node)| node).collect();
        let operation =
            |id: NumberId| (plan.nodes[id].op.clone(), plan.nodes[id].operator().cloned());
        // A condition may be finer than the port, but a shift keeps its sign, and only that counts.
        let shift = |robustness: &Option<Robustness>| match *robustness {
            Some(Robustness::Margin(node)) => Some(frac_bits.abs_diff(plan[node].format.frac_bits)),
            _ => None,
        };
        Self {
            recipes,
            interpreter: Interpreter::new(plan, &nodes),
            fed,
            operations: numbers.iter().map(|&id| (id, operation(id))).collect(),
            shifts: plan.predicates.iter().map(shift).collect(),
            predicate_codes: vec![Vec::new(); spec.formulas.len()],
            number_codes: vec![Vec::new(); plan.nodes.len()],
            widths: plan.monitors.iter().map(|monitor| monitor.width).collect(),
            step: 2_f64.powi(-frac_bits),
        }
    }
}

/// Turns the results of a predicate's node into robustness.
#[inline]
fn align<C: Code>(codes: &mut [C], shift: Option<u32>) {
    let codes = codes.iter_mut();
    match shift {
        Some(0) => {}
        Some(shift) => codes.for_each(|code| *code = code.scaled(shift)),
        None => codes.for_each(|set| *set = if *set > C::ZERO { C::TOP } else { C::BOTTOM }),
    }
}

impl<C: Code> Numbers for Aligned<C> {
    type Input = i128;
    type Value = C;
    type Total = CodeSum;

    fn recipes(&self) -> &Recipes {
        &self.recipes
    }

    fn pick<'a>(_: &'a [Vec<f64>], codes: &'a [Vec<i128>]) -> &'a [Vec<i128>] {
        codes
    }

    fn evaluate(&mut self, inputs: &[Vec<i128>], samples: Range<u64>) {
        self.interpreter.evaluate(inputs, (samples.end - samples.start) as usize);
        for &(quantity, node) in &self.fed {
            let (out, shift) = match quantity {
                Quantity::Predicate(id) => (&mut self.predicate_codes[id.0], self.shifts[id.0]),
                Quantity::Number(id) => (&mut self.number_codes[id], Some(0)),
            };
            out.clear();
            match self.interpreter.codes(node) {
                Codes::Narrow(codes) => out.extend(codes.iter().map(|&code| C::from(code))),
                Codes::Wide(codes) => out.extend(codes.iter().map(|&code| C::saturated(code))),
            }
            align(out, shift);
        }
    }

    fn fed(&self, quantity: Quantity) -> &[C] {
        match quantity {
            Quantity::Predicate(id) => &self.predicate_codes[id.0],
            Quantity::Number(id) => &self.number_codes[id],
        }
    }

    fn apply(&mut self, quantity: Quantity, _: u64, operands: &[Vec<C>], out: &mut Vec<C>) {
        let start = out.len();
        out.extend(&operands[0]);
        let out = &mut out[start..];
        match (quantity, self.recipes.of(quantity)) {
            (Quantity::Predicate(id), _) => align(out, self.shifts[id.0]),
            (_, Recipe::Apply(_, Some(_))) => {
                out.iter_mut().for_each(|code| *code = (i64::from(Self::holds(*code)) - 1).into());
            }
            (Quantity::Number(id), recipe) => {
                let place = |node: NodeId| recipe.numbers().iter().position(|&id| id == node.0);
                let column = |node| &operands[place(node).expect("a recipe has every operand")][..];
                let (op, operator) = &self.operations[&id];
                fixed::apply(op, operator.as_ref(), column, out);
            }
        }
    }

    fn holds(value: C) -> bool {
        value >= C::ZERO
    }

    fn report(&self, monitor: usize, values: &[C], column: &mut Column) {
        let infinity = C::infinity(self.widths[monitor]);
        column.ok.extend(values.iter().map(|&value| Self::holds(value)));
        column.codes.extend(values.iter().map(|value| value.on_port(infinity).into()));
        column.robustness.extend(values.iter().map(|&value| match value {
            _ if value >= infinity => f64::INFINITY,
            _ if value <= !infinity => f64::NEG_INFINITY,
            _ => value.on_port(infinity).to_double() * self.step,
        }));
    }
}
