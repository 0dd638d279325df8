//! Computes a run of values for the nodes that only an arithmetic understands.

use std::ops::Range;

use super::series::Series;
use crate::total::{Summed, Total};

/// An operand's values at these samples. Past its end, the last one repeats.
pub(super) fn copy<V: Copy>(operand: &Series<V>, samples: Range<u64>, column: &mut Vec<V>) {
    column.clear();
    column.extend(operand.slice(samples.clone()));
    column.resize((samples.end - samples.start) as usize, operand.at(samples.end - 1));
}

/// Extends `out` with a sum at these samples. `total` is that at the sample before, if known.
pub(super) fn sum<V: Copy, T: Total<V>>(
    total: &mut Option<T>,
    summed: Summed,
    operand: &Series<V>,
    samples: Range<u64>,
    out: &mut Vec<V>,
) {
    let before_trace = || if summed.is_padded { operand.at(0) } else { T::zero() };
    let total = total.get_or_insert_with(|| {
        let [start, end] =
            [summed.leaves, summed.enters].map(|ago| samples.start.saturating_sub(ago));
        let (mut total, stored) = (T::default(), operand.slice(start..end));
        stored.iter().for_each(|&number| total.add(number, 1));
        let (padding, repeats) =
            (summed.length() - (end - start), end - start - stored.len() as u64);
        if padding > 0 {
            total.add(before_trace(), padding as i64);
        }
        if repeats > 0 {
            total.add(operand.at(end - 1), repeats as i64);
        }
        total
    });
    out.extend(samples.map(|sample| {
        let ago = |by| sample.checked_sub(by).map_or_else(before_trace, |at| operand.at(at));
        total.add(ago(summed.enters), 1);
        total.add(ago(summed.leaves), -1);
        total.divided_by(summed.divisor)
    }));
}
