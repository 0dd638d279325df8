//! Builds a linear combination from multipliers and adders.

use num_traits::{Signed, Zero};

use super::graph::{Fixed, Graph};
use super::linear::{EXACT_COEFFICIENT_BITS, Linear, Term, Value};
use super::number::{exact_frac, few_digits, is_short_binary, round_to_odd, two_to};
use super::refusal::Refusal;
use crate::Rational;

/// The most further bits that a binary constant gets so that an exact value stays exact.
pub(super) const EXACT_CONSTANT_BITS: i64 = 64;

/// Builds `sum`, exactly if that is cheap or all else is exact, and otherwise right to about
/// `bits` fractional bits.
pub(super) fn build(graph: &mut Graph, sum: &Linear, bits: i64) -> Result<Value, Refusal> {
    let mut facts = sum.facts();
    let exact = facts.is_exact();
    let is_kept = |term: &Term| {
        is_short_binary(&term.coefficient, if exact { u64::MAX } else { EXACT_COEFFICIENT_BITS })
    };
    let rounded_terms = sum.terms.values().filter(|term| !is_kept(term)).count();
    let bits_each = bits + i64::from(rounded_terms.next_power_of_two().ilog2());

    let (mut added, mut subtracted) = (Vec::new(), Vec::new());
    for term in sum.terms.values() {
        let part = if is_kept(term) {
            let factor = graph.number(&term.coefficient.abs())?;
            graph.mul(term.value.fixed, factor)?
        } else {
            let Value { fixed, facts: own } = &*term.value;
            let (reach, weight) = (own.magnitude() + &own.drift, term.coefficient.abs());
            let (part, error) = times_rounded(graph, (*fixed, &reach), &weight, bits_each)?;
            facts.drift += error;
            part
        };
        if term.coefficient.is_positive() { added.push(part) } else { subtracted.push(part) }
    }

    let finest = added.iter().chain(&subtracted).map(|part| part.frac).max();
    // One bit below the terms keeps the sign of the sum, and keeps it from being 0 by rounding.
    let frac = finest.map_or(bits, |finest| bits.max(finest + 1));
    let allowed = if exact { frac + EXACT_CONSTANT_BITS } else { frac };
    let constant = match exact_frac(&sum.constant) {
        Some(needed) if needed <= allowed => sum.constant.clone(),
        _ => round_to_odd(&sum.constant, frac),
    };
    facts.drift += (&constant - &sum.constant).abs();
    let constant = graph.number(&constant)?;

    let only_subtracts = added.is_empty();
    let added = graph.reduce(added, Graph::add)?;
    let subtracted = graph.reduce(subtracted, Graph::add)?;
    let fixed = if only_subtracts {
        graph.sub(constant, subtracted)?
    } else {
        let difference = graph.sub(added, subtracted)?;
        graph.add(difference, constant)?
    };
    Ok(Value { fixed, facts: facts.loosened() })
}

/// weight × value to about `bits` fractional bits, and the error that this adds while |value| is
/// at most `reach`. The weight is positive.
pub(super) fn times_rounded(
    graph: &mut Graph,
    (value, reach): (Fixed, &Rational),
    weight: &Rational,
    bits: i64,
) -> Result<(Fixed, Rational), Refusal> {
    let allowed = if reach.is_zero() { weight.clone() } else { two_to(-bits) / reach };
    let factor = few_digits(weight, &allowed);
    let error = (&factor - weight).abs() * reach;
    let factor = graph.number(&factor)?;
    let product = graph.mul(value, factor)?;
    let (product, dropped) = truncate(graph, product, bits + 2)?;
    Ok((product, error + dropped))
}

/// Drops any fractional bits past `frac`, and gives the most that they were worth.
pub(super) fn truncate(
    graph: &mut Graph,
    value: Fixed,
    frac: i64,
) -> Result<(Fixed, Rational), Refusal> {
    let frac = frac.min(value.frac);
    Ok((graph.align(value, frac)?, two_to(-frac) - two_to(-value.frac)))
}
