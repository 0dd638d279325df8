//! Running totals that are exact, so that a sum depends on its window's values alone.
//!
//! Nothing drifts, a value that has left the window leaves no trace, and every model gets the
//! same bits in whatever order it adds.

/// Which samples a sum covers, and what it makes of them.
#[derive(Clone, Copy)]
pub(crate) struct Summed {
    /// How many samples ago a value enters.
    pub(crate) enters: u64,
    /// How many samples ago it has left.
    pub(crate) leaves: u64,
    /// Whether the first value stands before the trace, and not 0.
    pub(crate) is_padded: bool,
    pub(crate) divisor: u64,
}

impl Summed {
    /// The samples from `far` ago to `near` ago.
    pub(crate) fn new(near: u64, far: u64) -> Self {
        Self { enters: near, leaves: far + 1, is_padded: false, divisor: 1 }
    }

    pub(crate) fn padded(self) -> Self {
        Self { is_padded: true, ..self }
    }

    pub(crate) fn averaged(self) -> Self {
        Self { divisor: self.length(), ..self }
    }

    pub(crate) fn length(self) -> u64 {
        self.leaves - self.enters
    }
}

/// A running total of numbers, as an arithmetic's values hold them. It starts at 0.
pub(crate) trait Total<V>: Default + Send {
    /// The number 0.
    fn zero() -> V;
    /// Adds a number so many times, or takes it out again if that is negative.
    fn add(&mut self, number: V, times: i64);
    fn divided_by(&self, divisor: u64) -> V;
}

/// Enough for 2⁶³ times the largest double, and a sign.
const LIMBS: usize = 35;
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// A sum of doubles with no rounding, until it is read.
pub(crate) struct ExactSum {
    /// The finite part, in two's complement and in units of the least double, low limbs first.
    limbs: [u64; LIMBS],
    /// How many of the numbers are +∞, and how many are −∞.
    infinities: [i64; 2],
}

impl Default for ExactSum {
    fn default() -> Self {
        Self { limbs: [0; LIMBS], infinities: [0; 2] }
    }
}

impl ExactSum {
    pub(crate) fn add_times(&mut self, number: f64, times: i64) {
        if number.is_infinite() {
            self.infinities[usize::from(number < 0.0)] += times;
            return;
        }
        let bits = number.abs().to_bits();
        let place = (bits >> FRACTION_BITS).saturating_sub(1);
        let mantissa = bits - (place << FRACTION_BITS);
        let product = u128::from(mantissa) * u128::from(times.unsigned_abs());
        let (limb, shift) = ((place / 64) as usize, place % 64);
        let parts = [product << shift, (product << shift) >> 64, (product >> 64) >> (64 - shift)];
        let sign = if (number < 0.0) == (times < 0) { 1 } else { -1 };
        let mut carry = 0;
        for (index, limb) in self.limbs[limb..].iter_mut().enumerate() {
            match parts.get(index) {
                Some(&part) => carry += sign * i128::from(part as u64),
                None if carry == 0 => break,
                None => {}
            }
            carry += i128::from(*limb);
            *limb = carry as u64;
            carry >>= 64;
        }
    }

    /// The double nearest to the sum over a divisor. As everywhere, ∞ − ∞ counts as 0.
    pub(crate) fn quotient(&self, divisor: u64) -> f64 {
        match self.infinities.map(|count| count > 0) {
            [true, true] => 0.0,
            [true, false] => f64::INFINITY,
            [false, true] => f64::NEG_INFINITY,
            _ if self.limbs[LIMBS - 1] as i64 >= 0 => rounded(&self.limbs, divisor),
            _ => {
                let mut carry = true;
                let magnitude = self.limbs.map(|limb| {
                    let negated;
                    (negated, carry) = (!limb).overflowing_add(carry.into());
                    negated
                });
                -rounded(&magnitude, divisor)
            }
        }
    }
}

/// A magnitude over a divisor, to the nearest double, with ties to even.
fn rounded(limbs: &[u64; LIMBS], divisor: u64) -> f64 {
    let Some(top) = limbs.iter().rposition(|&limb| limb != 0) else { return 0.0 };
    let below = |by| u128::from(top.checked_sub(by).map_or(0, |index: usize| limbs[index]));
    let shift = limbs[top].leading_zeros();
    // The leading 128 bits, and the place of the last of them.
    let head = ((below(0) << 64 | below(1)) << shift) | (below(2) << shift) >> 64;
    let place = 64 * (top as i64 - 1) - i64::from(shift);
    let quotient = head / u128::from(divisor);
    let has_tail = quotient * u128::from(divisor) != head
        || (below(2) << shift) as u64 != 0
        || limbs[..top.saturating_sub(2)].iter().any(|&limb| limb != 0);

    let dropped = i64::from(quotient.ilog2() - FRACTION_BITS).max(-place);
    let (kept, rest) = ((quotient >> dropped) as u64, quotient << (128 - dropped));
    let half = 1 << 127;
    let up = rest > half || rest == half && (has_tail || kept % 2 == 1);
    // The leading bit, and a carry out of the mantissa, add to the exponent as they should.
    let bits = (((place + dropped) as u64) << FRACTION_BITS) + kept + u64::from(up);
    f64::from_bits(bits.min(f64::INFINITY.to_bits()))
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;
    use rhomon_compiler::Rational;

    use super::*;

    #[test]
    fn quotients_are_the_nearest_doubles_at_every_scale() {
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..600 {
            let (mut sum, mut exact) = (ExactSum::default(), Rational::default());
            let scale = [0, 60, 1023, 2046, rng.u64(..2047)][rng.usize(..5)];
            for _ in 0..rng.u32(1..5) {
                let exponent = scale.saturating_sub(rng.u64(..4).pow(rng.u32(..6)));
                let fraction = rng.u64(..1 << 52) & (u64::MAX << rng.u32(..53));
                let number = f64::from_bits(rng.u64(..2) << 63 | exponent << 52 | fraction);
                let times = [1, -1, 1, rng.i64(-1 << 40..1 << 40)][rng.usize(..4)];
                sum.add_times(number, times);
                exact +=
                    Rational::from_float(number).unwrap() * Rational::from_integer(times.into());
            }
            let divisor = [1, 2, 3, rng.u64(1..1 << 40)][rng.usize(..4)];
            let expected = (exact / Rational::from_integer(divisor.into())).to_f64().unwrap();
            assert_eq!(sum.quotient(divisor), expected);
        }
    }
}
