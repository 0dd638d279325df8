//! Random declarations.

use std::fmt::Write;

use fastrand::Rng;

use super::{Forms, Numbers, one_in, pick};

/// A type, a range and a step, as written. An empty range leaves the default.
type Declaration = (&'static str, &'static str, &'static str);

const WHOLE: &[Declaration] = &[
    ("int", "0, 1", ""),
    ("int", "-1, 0", ""),
    ("int", "-4, 3", ""),
    ("int", "0, 15", ""),
    ("int", "-8, 8", ""),
    ("int", "20, 30", ""),
    ("int", "-100, 100", ""),
    ("int", "-16000, 16000", ""),
    ("int", "", ""),
];

const WIDE: &[Declaration] = &[
    ("int", "-100, 100", ""),
    ("int", "0, 4294967295", ""),
    ("int", "-1099511627776, 1099511627776", ""),
    ("int", "-4611686018427387904, 4611686018427387903", ""),
    ("int", "0, 18446744073709551615", ""),
    ("int", "-1000000000000000000000, 1000000000000000000000", ""),
];

const FRACTIONAL: &[Declaration] = &[
    ("float", "-1, 1", "0.125"),
    ("float", "0, 2", "0.001"),
    ("float", "-16, 16", ""),
    ("float", "-2.5, 7.3", "0.1"),
    ("float", "10, 20", "0.5"),
    ("float", "-1000, 1000", "4"),
    ("float", "", ""),
    ("int", "-20, 20", ""),
];

/// A numeric signal or parameter.
pub(super) struct Number {
    pub(super) name: &'static str,
    /// Where its thresholds should lie.
    pub(super) range: (f64, f64),
}

/// The inputs of a specification.
pub(super) struct Signals {
    pub(super) text: String,
    pub(super) flags: Vec<&'static str>,
    pub(super) numbers: Vec<Number>,
    pub(super) params: Vec<Number>,
    /// Whether there is the enum `gear`.
    pub(super) has_enum: bool,
    /// Whether there are the vector `cell` and the template `exceeds`.
    pub(super) has_vector: bool,
}

impl Signals {
    pub(super) fn new(rng: &mut Rng, kind: Numbers, forms: Forms) -> Self {
        let (declarations, flags) = match kind {
            Numbers::Flags => (&[][..], rng.u32(2..=3)),
            Numbers::Whole => (WHOLE, rng.u32(0..=1)),
            Numbers::Wide => (WIDE, rng.u32(0..=1)),
            Numbers::Fractional => (FRACTIONAL, rng.u32(0..=1)),
        };
        let flags = ["a", "b", "c"][..flags as usize].to_vec();
        let mut text =
            flags.iter().fold(String::new(), |text, flag| text + "input bool " + flag + "\n");
        let (mut numbers, mut params) = (Vec::new(), Vec::new());
        if !declarations.is_empty() {
            // Signals of one scale make comparisons between them go both ways.
            let usual = *pick(rng, declarations);
            for name in &["x", "y", "z"][..rng.u32(1..=3) as usize] {
                let declaration = if one_in(rng, 3) { *pick(rng, declarations) } else { usual };
                numbers.push(declare(&mut text, name, declaration, false));
            }
            if one_in(rng, 2) {
                params.push(declare(&mut text, "limit", usual, true));
            }
        }
        let [has_enum, has_vector] = [(); 2].map(|()| forms != Forms::Basic && one_in(rng, 3));
        if has_enum {
            text += "input enum gear {park, reverse, drive}\n";
        }
        if has_vector {
            text += "input int cell[3] in [0, 9]\ndef exceeds(e, least) = e > least;\n";
        }
        Self { text, flags, numbers, params, has_enum, has_vector }
    }
}

fn declare(text: &mut String, name: &'static str, written: Declaration, is_param: bool) -> Number {
    let (kind, range, step) = written;
    let (low, high) = range.split_once(", ").unwrap_or(("-50", "50"));
    let _ = match is_param {
        true => write!(text, "param {kind} {name} = {low}"),
        false => write!(text, "input {kind} {name}"),
    };
    if !range.is_empty() {
        let _ = write!(text, " in [{range}]");
    }
    if !step.is_empty() {
        let _ = write!(text, " step {step}");
    }
    text.push('\n');
    let number = |end: &str| end.parse().expect("the tables hold numbers");
    Number { name, range: (number(low), number(high)) }
}
