//! The format of each signal's and parameter's port.

use num_traits::{Signed, Zero};

use super::Format;
use super::number::{log2, nearest, scaled};
use super::refusal::Refusal;
use crate::limits::PORT_BITS;
use crate::spec::{Input, InputKind};
use crate::{Diagnostic, Rational};

/// The width of a `float` that has a range and no step.
const DEFAULT_WIDTH: u32 = 16;
/// The width of a number that has no range.
const OPEN_WIDTH: u32 = 32;
/// The fractional bits of a `float` that has neither.
const OPEN_FRAC: i64 = 16;

/// The port of `input`.
pub(super) fn format(input: &Input) -> Result<Format, Diagnostic> {
    let declared = input.step.as_ref().map(|step| -log2(step));
    let frac = match (input.kind, &input.range) {
        (InputKind::Bool, _) => return Ok(Format { width: 1, signed: false, frac_bits: 0 }),
        (InputKind::Int, _) => declared.unwrap_or(0),
        (InputKind::Float, None) => declared.unwrap_or(OPEN_FRAC),
        (InputKind::Float, Some(range)) => declared.unwrap_or_else(|| finest_that_fits(range)),
    };
    let (width, signed) = input.range.as_ref().map_or((OPEN_WIDTH, true), |r| carrying(r, frac));
    if width > PORT_BITS {
        let name = &input.name;
        let message = format!("`{name}` needs {width} bits, and a port has at most {PORT_BITS}");
        let help = "declare a narrower range or a coarser step";
        return Err(Diagnostic::error("port-too-wide", message, help).at(input.span));
    }
    Refusal::check(u64::from(width) + u64::from(!signed), frac)
        .map_err(|refusal| refusal.at(&input.name, input.span))?;
    let format = Format { width, signed, frac_bits: frac as i32 };
    if input.default.as_ref().is_some_and(|value| format.quantise(value).saturated) {
        let message = format!("the value of `{}` does not fit its {width}-bit port", input.name);
        let help = "declare a range that holds it, with `in [LOW, HIGH]`";
        return Err(Diagnostic::error("param-out-of-port", message, help).at(input.span));
    }
    Ok(format)
}

/// The least and greatest value that an input may take, before or after it is rounded.
pub(super) fn extent(input: &Input, format: Format) -> (Rational, Rational) {
    let Some((low, high)) = &input.range else {
        let (low, high) = format.codes().into_inner();
        let (low, high) = (format.value(low), format.value(high));
        // A parameter's value may lie up to half a step past an end.
        let value = input.default.clone().unwrap_or_default();
        return (low.min(value.clone()), high.max(value));
    };
    let rounded = |end| format.value(format.quantise(end).code);
    (rounded(low).min(low.clone()), rounded(high).max(high.clone()))
}

/// The width and signedness that carry both ends of the range, once rounded.
fn carrying((low, high): &(Rational, Rational), frac: i64) -> (u32, bool) {
    let code = |end| nearest(&scaled(end, frac));
    // A negative end makes the port signed even if it rounds to 0.
    let least = if low.is_negative() { code(low).min((-1).into()) } else { code(low) };
    let format = Format::holding(&least, &code(high), 0);
    (format.width, format.signed)
}

/// The most fractional bits at which the range fits the default width.
fn finest_that_fits(range: &(Rational, Rational)) -> i64 {
    let magnitude = range.0.abs().max(range.1.abs());
    if magnitude.is_zero() {
        return 0;
    }
    let mut frac = i64::from(DEFAULT_WIDTH) - log2(&magnitude);
    while carrying(range, frac).0 > DEFAULT_WIDTH {
        frac -= 1;
    }
    frac
}
