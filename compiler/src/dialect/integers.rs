//! C's operators on whole numbers, which R2U2 and NuSMV follow.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::Result;
use super::terms::{Form, Id, Sort, Terms};
use super::value::unsupported;
use crate::syntax::operators::Arithmetic::{self, Add, Divide, Multiply, Remainder, Subtract};
use crate::syntax::operators::Builtin;
use crate::{Diagnostic, Rational};

/// The width of R2U2's widest numbers.
const MOST_BITS: u64 = 64;

impl Terms<'_> {
    /// Arithmetic where a quotient of whole numbers rounds toward 0, and a remainder has the sign
    /// of the dividend.
    pub(super) fn truncating(&mut self, operator: Arithmetic, a: Id, b: Id) -> Result<Id> {
        let are_whole = [a, b].iter().all(|&id| self[id].sort == Sort::Whole);
        if operator != Remainder && !(operator == Divide && are_whole) {
            return Ok(self.arithmetic(operator, a, b));
        }
        let divisor = self.whole_constant(b, "the divisor of a whole number")?;
        if divisor.is_zero() {
            let error = Diagnostic::error("arithmetic", "division by zero", "check the divisor");
            return Err(error.at(self[b].span));
        }
        let (magnitude, negated) = (self.whole(divisor.abs()), self.negative(a));
        let [above, below] = [a, negated].map(|side| {
            let part = self.at_least_zero(side);
            if operator == Divide {
                self.floor(part, magnitude)
            } else {
                self.arithmetic(Remainder, part, magnitude)
            }
        });
        let is_negated = operator == Divide && divisor.is_negative();
        let (first, second) = if is_negated { (below, above) } else { (above, below) };
        Ok(self.arithmetic(Subtract, first, second))
    }

    fn at_least_zero(&mut self, a: Id) -> Id {
        let zero = self.whole(0);
        match self.value(a) {
            Some(value) if value.is_negative() => zero,
            Some(_) => a,
            None => self.add(Form::Call(Builtin::Max), &[a, zero], Sort::Whole),
        }
    }

    /// `a / k` rounded down, in the form that the later stages know to be whole.
    fn floor(&mut self, a: Id, k: Id) -> Id {
        let dropped = self.arithmetic(Remainder, a, k);
        let kept = self.arithmetic(Subtract, a, dropped);
        self.arithmetic(Divide, kept, k)
    }

    /// `a << b`, or else `a >> b`.
    pub(super) fn shift(&mut self, is_left: bool, a: Id, b: Id) -> Result<Id> {
        let places = u64::try_from(self.whole_constant(b, "the length of a shift")?).ok();
        let Some(places) = places.filter(|&places| places < MOST_BITS) else {
            let help = format!("shift by 0 to {} bits", MOST_BITS - 1);
            return Err(unsupported("this shift", &help, self[b].span));
        };
        let factor = self.whole(BigInt::one() << places);
        Ok(if is_left { self.arithmetic(Multiply, a, factor) } else { self.floor(a, factor) })
    }

    pub(super) fn complement(&mut self, a: Id) -> Id {
        let all_ones = self.whole(-1);
        self.arithmetic(Subtract, all_ones, a)
    }

    /// `a & b`, `a | b` or `a ^ b`, where one of them is a constant.
    pub(super) fn bitwise(&mut self, symbol: &str, a: Id, b: Id) -> Result<Id> {
        let (a, b) = if self.value(a).is_some() { (b, a) } else { (a, b) };
        let mask = self.value(b).filter(|it| it.is_integer()).map(Rational::to_integer);
        let Some(mask) = mask.filter(|mask| mask.bits() <= MOST_BITS) else {
            let what = format!("`{symbol}` without a constant of at most {MOST_BITS} bits");
            let help = "test the bits of each signal with a mask, as in `(a & 4) != 0`";
            return Err(unsupported(&what, help, self.span));
        };
        let both = if mask.is_negative() {
            let cleared = self.masked(a, &!mask);
            self.arithmetic(Subtract, a, cleared)
        } else {
            self.masked(a, &mask)
        };
        let sum = self.arithmetic(Add, a, b);
        let either = self.arithmetic(Subtract, sum, both);
        Ok(match symbol {
            "&" => both,
            "|" => either,
            _ => self.arithmetic(Subtract, either, both),
        })
    }

    /// `a & mask`, as the sum of a field for each run of ones. The mask is not negative.
    fn masked(&mut self, a: Id, mask: &BigInt) -> Id {
        if let Some(value) = self.value(a).filter(|value| value.is_integer()) {
            return self.whole(value.to_integer() & mask);
        }
        let mut fields = Vec::new();
        for low in (0..mask.bits()).filter(|&bit| mask.bit(bit) && (bit == 0 || !mask.bit(bit - 1)))
        {
            let high = (low..).take_while(|&bit| mask.bit(bit)).last().unwrap_or(low);
            let (weight, high, low) =
                (self.whole(BigInt::one() << low), self.whole(high), self.whole(low));
            let field = self.add(Form::Call(Builtin::Bits), &[a, high, low], Sort::Whole);
            fields.push(self.arithmetic(Multiply, field, weight));
        }
        let sum = fields.into_iter().reduce(|a, b| self.arithmetic(Add, a, b));
        sum.unwrap_or_else(|| self.whole(0))
    }
}
