//! The operators that are not linear. Each builds its operands, and gives a new term.

use std::rc::Rc;

use num_traits::{One, Signed, Zero};

use super::facts::{Facts, Scale, joint_lattice};
use super::graph::Graph;
use super::linear::{Linear, Term, Value, common_factor, joint_scale};
use super::number::{log2, norm_bound, root_bounds, scaled, two_to};
use super::operand::Operand;
use super::range::{magnitudes, products};
use super::refusal::Refusal;
use super::{Format, ports};
use crate::Rational;
use crate::spec::{Input, InputId, InputKind};

/// A sum with more terms is built at once, so that copying sums takes linear time in all.
const MOST_TERMS: usize = 32;

pub(super) type Lowered = Result<Linear, Refusal>;

/// The nodes, and the values that linear combinations are made of.
#[derive(Default)]
pub(super) struct Arithmetic {
    pub(super) graph: Graph,
    /// How many values there are.
    serial: usize,
}

impl Arithmetic {
    pub(super) fn input(
        &mut self,
        id: InputId,
        input: &Input,
        back: u32,
        port: Format,
        staleness: Rational,
    ) -> Linear {
        let grain = -i64::from(port.frac_bits);
        let exact_inputs = input.kind != InputKind::Float && grain == 0;
        let (low, high) = ports::extent(input, port);
        let top = log2(&low.abs().max(high.abs())).max(grain);
        let typical = if exact_inputs { grain } else { (grain + top + 1).div_euclid(2) };
        let facts = Facts {
            low,
            high,
            staleness,
            noise: if exact_inputs { Rational::zero() } else { two_to(grain - 1) },
            drift: Rational::zero(),
            lattice: Some(two_to(grain)),
            scale: Scale { grain, typical, exact_inputs },
        };
        let fixed = self.graph.input(id, back, port);
        self.term(Value { fixed, facts }, Rational::one())
    }

    /// The same sum, with a bounded number of terms and digits.
    pub(super) fn bounded(&mut self, sum: Linear) -> Lowered {
        if sum.terms.len() <= MOST_TERMS {
            return sum.shortened();
        }
        let constant = Linear::constant(sum.constant.clone());
        let (value, factor) = self.factored(&sum.without_constant())?;
        self.term(value, factor).plus(&constant).shortened()
    }

    /// Builds `sum` divided by its common factor, and gives that too.
    pub(super) fn factored(&mut self, sum: &Linear) -> Result<(Value, Rational), Refusal> {
        let factor = sum.signed_factor();
        let operand = Operand::new(sum, &factor, joint_scale(&[sum]));
        Ok((operand.build(&mut self.graph)?, factor))
    }

    pub(super) fn abs(&mut self, a: &Linear) -> Lowered {
        if a.is_constant() {
            return Ok(Linear { constant: a.constant.abs(), ..a.clone() });
        }
        let (Value { fixed, facts }, factor) = self.factored(a)?;
        let (low, high) = magnitudes((&facts.low, &facts.high));
        let value = Value { fixed: self.graph.abs(fixed)?, facts: Facts { low, high, ..facts } };
        Ok(self.term(value, factor.abs()))
    }

    /// The greater of the two if `greatest`, and otherwise the lesser.
    pub(super) fn extreme(&mut self, a: &Linear, b: &Linear, greatest: bool) -> Lowered {
        let pick = if greatest { Rational::max } else { Rational::min };
        if a.is_constant() && b.is_constant() {
            let constant = Linear::constant(pick(a.constant.clone(), b.constant.clone()));
            return Ok(Linear { slack: &a.slack + &b.slack, ..constant });
        }
        let ([a, b], factor) = self.alternatives(a, b)?;
        let join = if greatest { Graph::max } else { Graph::min };
        let fixed = join(&mut self.graph, a.fixed, b.fixed)?;
        let low = pick(a.facts.low.clone(), b.facts.low.clone());
        let high = pick(a.facts.high.clone(), b.facts.high.clone());
        Ok(self.term(Value { fixed, facts: Facts { low, high, ..a.facts.or(b.facts) } }, factor))
    }

    /// Builds two sums to choose between, divided by their common factor, and gives that too.
    pub(super) fn alternatives(
        &mut self,
        a: &Linear,
        b: &Linear,
    ) -> Result<([Value; 2], Rational), Refusal> {
        let (factor, scale) = (common_factor(&[a, b]), joint_scale(&[a, b]));
        let [a, b] = [a, b].map(|sum| Operand::new(sum, &factor, scale));
        let lattice = joint_lattice(a.facts.lattice.as_ref(), b.facts.lattice.as_ref());
        let bits = scale.working_bits(lattice.as_ref());
        let a = Operand { bits, ..a }.build(&mut self.graph)?;
        let b = Operand { bits, ..b }.build(&mut self.graph)?;
        Ok(([a, b], factor))
    }

    pub(super) fn product(&mut self, a: &Linear, b: &Linear) -> Lowered {
        if a.is_constant() || b.is_constant() {
            return Ok(if b.is_constant() { a.times_constant(b) } else { b.times_constant(a) });
        }
        let factors = [a.signed_factor(), b.signed_factor()];
        let left = Operand::new(a, &factors[0], joint_scale(&[a]));
        let right = Operand::new(b, &factors[1], joint_scale(&[b]));
        let scale = left.facts.scale.times(right.facts.scale);
        let a = left.as_factor_of(scale, &right).build_narrow(&mut self.graph)?;
        let b = right.as_factor_of(scale, &left).build_narrow(&mut self.graph)?;
        let fixed = self.graph.mul(a.fixed, b.fixed)?;

        let (a, b) = (a.facts, b.facts);
        let (low, high) = products((&a.low, &a.high), (&b.low, &b.high));
        let spread = |of_a, of_b| b.magnitude() * of_a + a.magnitude() * of_b;
        let facts = Facts {
            low: if left.is_same_as(&right) { low.max(Rational::zero()) } else { low },
            high,
            staleness: spread(&a.staleness, &b.staleness),
            noise: spread(&a.noise, &b.noise),
            drift: spread(&a.drift, &b.drift) + &a.drift * &b.drift,
            lattice: a.lattice.as_ref().zip(b.lattice.as_ref()).map(|(a, b)| a * b),
            scale,
        };
        Ok(self.term(Value { fixed, facts }, &factors[0] * &factors[1]))
    }

    /// By repeated squaring.
    pub(super) fn power(&mut self, base: &Linear, exponent: u32) -> Lowered {
        let mut result = Linear::constant(Rational::one());
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            result = self.product(&result, &result)?.shortened()?;
            if exponent >> bit & 1 == 1 {
                result = self.product(&result, base)?.shortened()?;
            }
        }
        Ok(result)
    }

    pub(super) fn sqrt(&mut self, a: &Linear) -> Lowered {
        if a.is_constant() {
            let root = Linear::root(&a.constant);
            let carried = root_error(&a.slack, &(&a.constant - &a.slack));
            return Ok(Linear { slack: &root.slack + carried, ..root });
        }
        // A factor that is a perfect square can stay outside, and so leave the radicand exact.
        let factor = common_factor(&[a]);
        let roots = [&factor, &scaled(&factor, -1)].map(root_bounds);
        let exact_root = roots.into_iter().find(|(below, above)| below == above);
        let outside = exact_root.map_or_else(Rational::one, |(root, _)| root);
        let operand = Operand::new(a, &(&outside * &outside), joint_scale(&[a]));
        let Value { fixed, facts: a } = operand.build(&mut self.graph)?;
        let noise = root_error(&a.noise, &a.low);
        let mut scale = a.scale.root();
        if !scale.exact_inputs {
            // Far from 0 a root shrinks noise, and its own rounding must shrink too.
            scale.grain = scale.grain.min(log2(&noise) + 1);
        }
        let fixed = self.graph.sqrt(fixed, scale.resolution())?;
        let facts = Facts {
            low: root_bounds(&a.low).0,
            high: root_bounds(&a.high).1,
            staleness: root_error(&a.staleness, &a.low),
            noise,
            drift: root_error(&a.drift, &(&a.low - &a.drift)) + two_to(-fixed.frac),
            lattice: None,
            scale,
        };
        Ok(self.term(Value { fixed, facts }, outside))
    }

    pub(super) fn norm(&mut self, parts: &[&Linear]) -> Lowered {
        if let [only] = parts {
            return self.abs(only);
        } else if parts.iter().all(|part| part.is_constant()) {
            let root = Linear::root(&parts.iter().map(|p| &p.constant * &p.constant).sum());
            let slack = &root.slack + norm_bound(parts.iter().map(|part| &part.slack));
            return Ok(Linear { slack, ..root });
        }
        let (factor, scale) = (common_factor(parts), joint_scale(parts));
        let build = |part| Operand::new(part, &factor, scale).build_narrow(&mut self.graph);
        let parts = parts.iter().copied().map(build).collect::<Result<Vec<_>, _>>()?;
        let nodes: Vec<_> = parts.iter().map(|part| part.fixed).collect();
        let fixed = self.graph.norm(&nodes, scale.resolution())?;
        // A norm moves no further than its vector does.
        let magnitudes: Vec<_> = parts.iter().map(|part| part.facts.magnitude()).collect();
        let facts = Facts {
            low: Rational::zero(),
            high: norm_bound(magnitudes.iter()),
            staleness: norm_bound(parts.iter().map(|part| &part.facts.staleness)),
            noise: norm_bound(parts.iter().map(|part| &part.facts.noise)),
            drift: norm_bound(parts.iter().map(|part| &part.facts.drift)) + two_to(-fixed.frac),
            lattice: None,
            scale,
        };
        Ok(self.term(Value { fixed, facts }, factor))
    }

    pub(super) fn term(&mut self, Value { fixed, facts }: Value, coefficient: Rational) -> Linear {
        if coefficient.is_one() {
            self.graph.complete(fixed);
        }
        self.serial += 1;
        let value = Rc::new(Value { fixed, facts: facts.loosened() });
        Linear { terms: [(self.serial, Term { value, coefficient })].into(), ..Linear::default() }
    }
}

/// How far apart the roots of two numbers can be, if they are `error` apart and at least `low`.
fn root_error(error: &Rational, low: &Rational) -> Rational {
    let anywhere = root_bounds(error).1;
    if low.is_positive() { anywhere.min(error / scaled(&root_bounds(low).0, 1)) } else { anywhere }
}
