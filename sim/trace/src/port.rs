//! One signal on its way from a file to a port, and what the user should know of that.

use num_traits::{Signed, ToPrimitive};
use rhomon_compiler::Diagnostic;
use rhomon_compiler::fixed::Quantised;
use rhomon_compiler::spec::{Input, InputKind};

use super::labels::Labels;
use super::limits::VECTOR_BITS;
use super::message::{Notes, quote};
use super::number::Number;
use super::quantizer::Quantizer;
use super::{Result, Value};

/// Adding this to a smaller number rounds it to a whole one.
const ROUNDS_TO_WHOLE: f64 = (1_u64 << 52) as f64;

/// An input at one sample.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Level {
    pub(crate) value: f64,
    pub(crate) code: i128,
}

impl Level {
    /// What an input holds if no trace drives it.
    pub(crate) fn idle(input: &Input, quantizer: Option<Quantizer>) -> Self {
        input.default.as_ref().map_or_else(Self::default, |default| Self {
            value: default.to_f64().unwrap_or_default(),
            code: quantizer.map_or(0, |quantizer| quantizer.format.quantise(default).code),
        })
    }
}

/// The values of an input that the error bound covers.
pub(crate) fn covered_range(input: &Input, quantizer: Quantizer) -> (f64, f64) {
    if !input.used {
        return (f64::MIN, f64::MAX);
    }
    declared_range(input).unwrap_or_else(|| quantizer.range())
}

pub(crate) fn declared_range(input: &Input) -> Option<(f64, f64)> {
    let (low, high) = input.range.as_ref()?;
    Some((low.to_f64().unwrap_or(f64::MIN), high.to_f64().unwrap_or(f64::MAX)))
}

/// A signal that the trace must give.
#[derive(Debug)]
pub(crate) struct Port {
    /// Its index in [`Spec::inputs`](rhomon_compiler::spec::Spec::inputs).
    pub(crate) index: usize,
    pub(crate) input: Input,
    pub(crate) labels: Option<Labels>,
    /// The latest value, which holds until the next.
    pub(crate) level: Option<Level>,
    /// Whether it has been given a value since this was cleared.
    pub(crate) is_new: bool,
    quantizer: Option<Quantizer>,
    covered: (f64, f64),
    seen: (f64, f64),
    is_whole: bool,
    warned: Warned,
}

/// Each warning comes once for a signal.
#[derive(Debug, Default)]
struct Warned {
    kind: bool,
    range: bool,
    saturation: bool,
    sign: bool,
}

impl Port {
    pub(crate) fn new(
        index: usize,
        input: &Input,
        labels: Option<Labels>,
        quantizer: Option<Quantizer>,
    ) -> Self {
        Self {
            index,
            labels,
            input: input.clone(),
            level: None,
            is_new: false,
            quantizer,
            covered: quantizer.map_or((f64::MIN, f64::MAX), |port| covered_range(input, port)),
            seen: (f64::MAX, f64::MIN),
            is_whole: true,
            warned: Warned::default(),
        }
    }

    /// Takes the signal's next value.
    #[inline(always)]
    pub(crate) fn set(&mut self, mut number: Number<'_>, notes: &mut Notes) -> Level {
        let value = number.value;
        match self.input.kind {
            InputKind::Bool if value != 0.0 && value != 1.0 => number = self.coerce(value, notes),
            InputKind::Int if !is_whole(value) => number = self.coerce(value, notes),
            _ => {}
        }
        if self.labels.as_ref().is_some_and(|labels| !labels.has_code(number.value)) {
            self.warn_of_code(value, notes);
        }
        // Adding 0 turns −0 into 0.
        let mut level = Level { value: number.value + 0.0, code: 0 };
        if let Some(quantizer) = self.quantizer {
            let Quantised { code, saturated } = quantizer.quantise(number);
            level.code = code;
            if saturated || level.value < self.covered.0 || level.value > self.covered.1 {
                self.warn_of_range(value, saturated.then(|| quantizer.value(code)), notes);
            }
            if self.input.range.is_none() {
                self.seen = (self.seen.0.min(level.value), self.seen.1.max(level.value));
                self.is_whole &= is_whole(level.value);
            }
        }
        (self.level, self.is_new) = (Some(level), true);
        level
    }

    /// Takes a value from memory. The caller names the place in any error or note.
    #[inline]
    pub(crate) fn take(&mut self, value: &Value, notes: &mut Notes) -> Result<Level> {
        match *value {
            Value::Float(number) => Ok(self.set(Number::exactly(finite(number)?), notes)),
            Value::Integer(whole) if whole.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => {
                Ok(self.set(Number::exactly(whole as i64 as f64), notes))
            }
            Value::Integer(whole) => self.take_large(whole, notes),
            Value::Name(ref name) => self.take_name(name, notes),
        }
    }

    fn take_large(&mut self, whole: i128, notes: &mut Notes) -> Result<Level> {
        let magnitude = whole.unsigned_abs();
        let digits = u128::BITS - magnitude.leading_zeros() - magnitude.trailing_zeros();
        if self.quantizer.is_none() && digits > f64::MANTISSA_DIGITS {
            return Err(Diagnostic::error(
                "trace-value",
                format!("{whole} has more digits than real numbers keep here, which is 53 bits"),
                "give --fixed to keep every digit, or convert it to a float to round it",
            ));
        }
        let mut text = itoa::Buffer::new();
        Ok(self.set(Number { value: whole as f64, text: text.format(whole).as_bytes() }, notes))
    }

    fn take_name(&mut self, name: &str, notes: &mut Notes) -> Result<Level> {
        let signal = &self.input.name;
        let Some(labels) = &self.labels else {
            let cause = format!("{} is text, and `{signal}` is no enum", quote(name));
            let help = format!("give a number, or declare `input enum {signal} {{…}}`");
            return Err(Diagnostic::error("trace-value", cause, help));
        };
        let name = name.as_bytes();
        let code = labels.code(name).ok_or_else(|| labels.unknown(name, signal))?;
        Ok(self.set(Number::exactly(code as f64), notes))
    }

    /// Whether [`Self::take`] would pass on all of these as they are, with no code and no note.
    #[inline]
    pub(crate) fn leaves_alone(&self, values: &[f64]) -> bool {
        // With no early exit, the compiler tests several values at once.
        fn all(values: &[f64], test: impl Fn(f64) -> bool) -> bool {
            values.iter().fold(true, |all, &value| all & test(value.abs()))
        }
        match self.input.kind {
            _ if self.quantizer.is_some() || self.labels.is_some() => false,
            InputKind::Bool => {
                values.iter().fold(true, |all, &value| all & ((value == 0.0) | (value == 1.0)))
            }
            InputKind::Int => all(values, |size| {
                (size < ROUNDS_TO_WHOLE) & (size + ROUNDS_TO_WHOLE - ROUNDS_TO_WHOLE == size)
            }),
            _ => all(values, |size| size < f64::INFINITY),
        }
    }

    /// Takes the bits of a vector, which the file does not call signed or unsigned.
    pub(crate) fn set_bits(&mut self, bits: u128, width: Option<u32>, notes: &mut Notes) -> Level {
        match width {
            Some(width @ 2..=VECTOR_BITS) if bits >> (width - 1) == 1 && self.is_signed(notes) => {
                self.set_signed(bits, width, notes)
            }
            _ => {
                let mut digits = itoa::Buffer::new();
                self.set(Number { value: bits as f64, text: digits.format(bits).as_bytes() }, notes)
            }
        }
    }

    /// Takes a number of `width` bits in two's complement.
    pub(crate) fn set_signed(&mut self, bits: u128, width: u32, notes: &mut Notes) -> Level {
        let value = (bits << (u128::BITS - width)).cast_signed() >> (u128::BITS - width);
        let mut digits = itoa::Buffer::new();
        self.set(Number { value: value as f64, text: digits.format(value).as_bytes() }, notes)
    }

    /// Whether a vector's top bit is a sign. A file seldom says, so the declared range decides.
    fn is_signed(&mut self, notes: &mut Notes) -> bool {
        if self.input.kind == InputKind::Bool {
            return false;
        }
        let is_declared_signed = self.input.range.as_ref().map(|(low, _)| low.is_negative());
        if !std::mem::replace(&mut self.warned.sign, true) {
            let name = &self.input.name;
            let help = format!(
                "a vector is signed if the range declared for `{name}` has negative values"
            );
            match is_declared_signed {
                None => {
                    notes.warn("vector-sign", "the top bit is set, and is not read as a sign", help)
                }
                Some(true) => {
                    notes.notice("vector-sign", "the top bit is set, and is read as a sign", help)
                }
                Some(false) => {}
            }
        }
        is_declared_signed == Some(true)
    }

    /// Makes a value fit the signal's type, for the real-number model too: the error bound of an
    /// `int` or a `bool` has no room for rounding.
    #[cold]
    fn coerce(&mut self, value: f64, notes: &mut Notes) -> Number<'static> {
        let (coerced, kind, rule) = match self.input.kind {
            InputKind::Bool => (f64::from(value > 0.0), "a bool", "values above 0 count as true"),
            _ => (
                value.round_ties_even(),
                "an int",
                "values are rounded to the nearest whole number",
            ),
        };
        if !std::mem::replace(&mut self.warned.kind, true) {
            let name = &self.input.name;
            let cause = format!("`{name}` is {kind} but has the value {}; {rule}", short(value));
            notes.warn("trace-type", cause, format!("declare `input float {name}` to keep them"));
        }
        Number::exactly(coerced)
    }

    /// This stands in for the warning about the range, and comes without hardware too.
    #[cold]
    fn warn_of_code(&mut self, value: f64, notes: &mut Notes) {
        if let Some(labels) = &self.labels
            && !std::mem::replace(&mut self.warned.range, true)
        {
            let cause = format!("`{}` is {}, which has no name", self.input.name, short(value));
            notes.warn("out-of-range", cause, labels.describe());
        }
    }

    #[cold]
    fn warn_of_range(&mut self, value: f64, saturated: Option<f64>, notes: &mut Notes) {
        let warned =
            if saturated.is_some() { &mut self.warned.saturation } else { &mut self.warned.range };
        if std::mem::replace(warned, true) {
            return;
        }
        let (name, value) = (&self.input.name, short(value));
        let help =
            format!("declare a wider range for `{name}`; the error bound holds only within it");
        if let Some(limit) = saturated {
            let cause = format!(
                "`{name}` is {value}, which its port cannot carry, so it saturates at {}",
                short(limit)
            );
            notes.warn("saturation", cause, help);
        } else {
            let (low, high) = (short(self.covered.0), short(self.covered.1));
            notes.warn(
                "out-of-range",
                format!("`{name}` is {value}, outside its range [{low}, {high}]"),
                help,
            );
        }
    }

    /// For a signal without a range, a declaration that covers the values so far.
    pub(crate) fn tighter_declaration(&self) -> Option<String> {
        let (low, high) = self.seen;
        if low > high || self.input.kind == InputKind::Bool {
            return None;
        }
        let (low, high) = if low == high { (low.min(0.0), high.max(1.0)) } else { (low, high) };
        // Round outward, to a digit below the first one of the span.
        let exponent = (high - low).min(f64::MAX).log10().floor() as i32 - 1;
        let exponent = if self.is_whole { exponent.max(0) } else { exponent.max(-30) };
        let step = 10_f64.powi(exponent);
        let bound = |steps: f64| format!("{:.*}", (-exponent).max(0) as usize, steps * step + 0.0);
        let (low, high) = (bound((low / step).floor()), bound((high / step).ceil()));
        let kind = if self.is_whole { "int" } else { "float" };
        Some(format!("input {kind} {} in [{low}, {high}]", self.input.name))
    }
}

#[inline]
pub(crate) fn finite(value: f64) -> Result<f64> {
    #[cold]
    fn refusal(value: f64) -> Diagnostic {
        let cause = format!("`{value}` is not a finite number");
        Diagnostic::error("trace-value", cause, "put a number in its place, or leave out the row")
    }
    if value.is_finite() { Ok(value) } else { Err(refusal(value)) }
}

#[inline]
pub(crate) fn is_whole(value: f64) -> bool {
    value as i64 as f64 == value || value.abs() > i64::MAX as f64
}

/// A number for a message, never hundreds of digits long.
pub(crate) fn short(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).to_owned()
}
