//! Linear combinations with exact coefficients, which cost no hardware until they are used.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_traits::{One, Signed, Zero};

use super::facts::{Facts, Scale, joint_lattice};
use super::graph::Fixed;
use super::number::{
    at_least, common_divisor, exact_frac, is_long, is_short_binary, log2, root_bounds, scaled,
    shortened,
};
use super::range::products;
use super::refusal::Refusal;
use crate::Rational;
use crate::limits::EXPONENT;

/// The most bits of a coefficient that is built exactly although the inputs are not exact.
pub(super) const EXACT_COEFFICIENT_BITS: u64 = 24;
/// The most bits of the whole-number weights that taking out a common factor may leave.
const WEIGHT_BITS: u64 = 16;

/// A value that the hardware has.
#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) fixed: Fixed,
    pub(super) facts: Facts,
}

/// A value times a coefficient other than 0.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) value: Rc<Value>,
    pub(super) coefficient: Rational,
}

/// A sum of terms and a constant.
#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    /// By their values' serial numbers.
    pub(super) terms: BTreeMap<usize, Term>,
    pub(super) constant: Rational,
    /// The most that replacing irrational or overlong numbers has changed the true value.
    pub(super) slack: Rational,
}

impl Linear {
    pub(super) fn constant(constant: Rational) -> Self {
        Self { constant, ..Self::default() }
    }

    /// The square root of a constant.
    pub(super) fn root(square: &Rational) -> Self {
        let (below, above) = root_bounds(square);
        Self { slack: above - &below, ..Self::constant(below) }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub(super) fn plus(mut self, other: &Self) -> Self {
        for (&serial, term) in &other.terms {
            let earlier = self.terms.remove(&serial);
            let coefficient = match earlier {
                Some(earlier) => earlier.coefficient + &term.coefficient,
                None => term.coefficient.clone(),
            };
            if !coefficient.is_zero() {
                self.terms.insert(serial, Term { value: term.value.clone(), coefficient });
            }
        }
        self.constant += &other.constant;
        self.slack += &other.slack;
        self
    }

    pub(super) fn minus(self, other: &Self) -> Self {
        self.plus(&other.clone().negated())
    }

    pub(super) fn negated(self) -> Self {
        self.times(&-Rational::one())
    }

    pub(super) fn times(mut self, factor: &Rational) -> Self {
        if factor.is_zero() {
            return Self::default();
        } else if !factor.is_one() {
            self.terms.values_mut().for_each(|term| term.coefficient *= factor);
            self.constant *= factor;
            self.slack *= factor.abs();
        }
        self
    }

    /// The product with a combination that has no terms.
    pub(super) fn times_constant(&self, factor: &Self) -> Self {
        let mut product = self.clone().times(&factor.constant);
        if !factor.slack.is_zero() {
            product.slack += &factor.slack * self.facts().magnitude();
        }
        product
    }

    pub(super) fn without_constant(self) -> Self {
        Self { constant: Rational::zero(), ..self }
    }

    /// Cuts overlong numbers short, so that a chain of operations costs the same at each link.
    pub(super) fn shortened(mut self) -> Result<Self, Refusal> {
        let terms = self.terms.values_mut().map(|t| (&mut t.coefficient, Some(&t.value.facts)));
        for (number, facts) in terms.chain([(&mut self.constant, None)]) {
            if is_long(number) {
                let short = shortened(number);
                let weight = facts.map_or_else(Rational::one, Facts::magnitude);
                self.slack += (&short - &*number).abs() * weight;
                *number = short;
            }
            check_exponent(number)?;
        }
        self.slack = at_least(self.slack);
        check_exponent(&self.slack)?;
        Ok(self)
    }

    /// What holds of the sum if it is formed with no further rounding.
    pub(super) fn facts(&self) -> Facts {
        let mut sum = Facts {
            low: &self.constant - &self.slack,
            high: &self.constant + &self.slack,
            staleness: Rational::zero(),
            noise: self.slack.clone(),
            drift: Rational::zero(),
            lattice: Some(self.constant.abs()),
            scale: joint_scale(&[self]),
        };
        for Term { value, coefficient } in self.terms.values() {
            let (facts, weight) = (&value.facts, coefficient.abs());
            let (low, high) = products((&facts.low, &facts.high), (coefficient, coefficient));
            let lattice = facts.lattice.as_ref().map(|lattice| lattice * &weight);
            sum.low += low;
            sum.high += high;
            sum.staleness += &facts.staleness * &weight;
            sum.noise += &facts.noise * &weight;
            sum.drift += &facts.drift * &weight;
            sum.lattice = joint_lattice(sum.lattice.as_ref(), lattice.as_ref());
            sum = sum.loosened();
        }
        sum
    }

    /// The common factor, negative if that leaves more to add than to subtract.
    pub(super) fn signed_factor(&self) -> Rational {
        let factor = common_factor(&[self]);
        let only_subtracts = self.terms.values().all(|term| term.coefficient.is_negative());
        if only_subtracts && !self.is_constant() { -factor } else { factor }
    }
}

/// A factor in [1, 2) that leaves short binary coefficients, or else 1.
///
/// The sum is then exact, and there is at most one inexact multiplier, after it.
pub(super) fn common_factor(sums: &[&Linear]) -> Rational {
    let coefficients = || sums.iter().flat_map(|sum| sum.terms.values()).map(|t| &t.coefficient);
    let Some(first) = coefficients().next() else { return Rational::one() };
    let mut divisor = first.abs();
    for coefficient in coefficients() {
        divisor = common_divisor(&divisor, coefficient);
        // Stops before the divisor of many unrelated fractions grows long.
        if !is_short_binary(&(first / &divisor), WEIGHT_BITS) {
            return Rational::one();
        }
    }
    let short_weights = coefficients().all(|c| is_short_binary(&(c / &divisor), WEIGHT_BITS));
    // 3x − 1 is exact as it stands, and x − 1/3 would not be.
    let is_binary = |number: &Rational| exact_frac(number).is_some();
    let spoils =
        |sum: &&Linear| is_binary(&sum.constant) && !is_binary(&(&sum.constant / &divisor));
    if short_weights && !(is_binary(&divisor) && sums.iter().any(spoils)) {
        scaled(&divisor, -log2(&divisor))
    } else {
        Rational::one()
    }
}

/// The scale of a sum of all these terms, or of a choice between the sums.
pub(super) fn joint_scale(sums: &[&Linear]) -> Scale {
    let terms = || sums.iter().flat_map(|sum| sum.terms.values());
    let grain = |term: &Term| term.value.facts.scale.grain + log2(&term.coefficient);
    let coarsest = terms().filter(|term| !term.value.facts.scale.exact_inputs).map(grain).max();
    // A term that has to be rounded earns few bits below the noise of the others.
    let earned = |term: &Term| match coarsest {
        Some(coarsest) if !is_short_binary(&term.coefficient, EXACT_COEFFICIENT_BITS) => {
            grain(term).max(coarsest - 2)
        }
        _ => grain(term),
    };
    let typical = |term: &Term| term.value.facts.scale.typical + log2(&term.coefficient);
    Scale {
        grain: terms().map(earned).min().unwrap_or(0),
        typical: terms().map(typical).max().unwrap_or(0),
        exact_inputs: coarsest.is_none(),
    }
}

/// Refuses only what no later factor could plausibly bring back, so that numbers stay small.
fn check_exponent(number: &Rational) -> Result<(), Refusal> {
    if log2(number).abs() > 4 * i64::from(EXPONENT) { Err(Refusal::Exponent) } else { Ok(()) }
}
