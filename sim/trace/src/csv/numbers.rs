//! Numbers as people write them: either decimal mark, grouped thousands, words for 0 and 1.

use rhomon_compiler::Diagnostic;

use super::stamp::Stamp;
use crate::limits::NUMBER_CHARACTERS;
use crate::message::{Notes, decode, past_limit, quote};
use crate::number::{Number, split_sign};
use crate::{DecimalMark, Result};

const WORDS: [[&str; 2]; 6] = [
    ["false", "true"],
    ["off", "on"],
    ["no", "yes"],
    ["low", "high"],
    ["falsch", "wahr"],
    ["faux", "vrai"],
];
const MISSING: [&str; 9] = ["nan", "na", "n/a", "#n/a", "null", "none", "nil", "-", "?"];

/// Reads the numbers of one table, which has one decimal mark.
#[derive(Clone, Debug)]
pub(super) struct Numbers {
    delimiter: u8,
    mark: Option<DecimalMark>,
    basis: Basis,
    /// The last unusual number, in plain notation.
    plain: Vec<u8>,
}

/// How the decimal mark is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Basis {
    Assumed,
    Seen,
    Stated,
}

impl Numbers {
    pub(super) fn new(delimiter: u8, mark: Option<DecimalMark>) -> Self {
        let basis = if mark.is_some() { Basis::Stated } else { Basis::Assumed };
        Self { delimiter, mark, basis, plain: Vec::new() }
    }

    /// Takes the decimal mark from the first cell that leaves no doubt of it.
    pub(super) fn learn(&mut self, cell: &[u8]) {
        if self.basis == Basis::Assumed
            && let Some(mark) = evident_mark(cell)
            && self.mark.is_none_or(|assumed| assumed == mark)
        {
            (self.mark, self.basis) = (Some(mark), Basis::Seen);
        }
    }

    /// Whether the numbers themselves have shown a decimal comma.
    pub(super) fn has_found_comma(&self) -> bool {
        (self.mark, self.basis) == (Some(DecimalMark::Comma), Basis::Seen)
    }

    /// Whether a cell that is a number in plain notation means just that.
    #[inline]
    pub(super) fn is_plain(&self, cell: &[u8]) -> bool {
        self.mark == Some(DecimalMark::Point) || !cell.contains(&b'.')
    }

    #[inline]
    pub(super) fn read<'a>(&'a mut self, cell: &'a [u8], notes: &mut Notes) -> Result<Number<'a>> {
        if self.is_plain(cell)
            && let Some(number) = Number::parse(cell)
        {
            return Ok(number);
        }
        if self.mark == Some(DecimalMark::Comma) && !cell.contains(&b'.') {
            self.plain.clear();
            self.plain.extend(cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte }));
            if let Some(Number { value, .. }) = Number::parse(&self.plain) {
                return Ok(Number { value, text: &self.plain });
            }
        }
        self.read_unusual(cell, notes)
    }

    /// A whole number that was read in another radix.
    pub(super) fn whole(&mut self, value: u128) -> Number<'_> {
        self.plain.clear();
        self.plain.extend(itoa::Buffer::new().format(value).bytes());
        Number { value: value as f64, text: &self.plain }
    }

    fn read_unusual(&mut self, cell: &[u8], notes: &mut Notes) -> Result<Number<'_>> {
        if cell.len() > NUMBER_CHARACTERS {
            return Err(past_limit(&quote(cell), NUMBER_CHARACTERS, "characters"));
        } else if let Some(value) = word(cell) {
            return Ok(Number::exactly(value));
        }
        let text = decode(cell)
            .trim()
            .replace('−', "-")
            .replace(['\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'], " ");
        let text = text.trim_start().as_bytes();
        let (is_negative, unsigned) = split_sign(text);
        self.plain.clear();
        self.plain.extend(is_negative.then_some(b'-'));
        if let [b'0', b'x' | b'X', digits @ ..] = unsigned {
            let value =
                u128::from_str_radix(&decode(digits), 16).map_err(|_| not_a_number(cell))?;
            self.plain.extend(value.to_string().bytes());
        } else if is_numeric(text) {
            self.settle_mark(text, notes)?;
            self.ungroup(unsigned, notes).ok_or_else(|| self.misfit(cell))?;
        }
        Number::parse(&self.plain).ok_or_else(|| not_a_number(cell))
    }

    /// Decides the decimal mark, if this is the first number that has one.
    fn settle_mark(&mut self, text: &[u8], notes: &mut Notes) -> Result<()> {
        self.learn(text);
        let Some(&byte) =
            text.iter().find(|byte| b".,".contains(byte)).filter(|_| self.mark.is_none())
        else {
            return Ok(());
        };
        let doubt = format!("{} could have a decimal mark or a thousands separator", quote(text));
        let help = "give --decimal point or --decimal comma";
        if self.delimiter == b';' {
            notes.notice("decimal-mark", format!("{doubt}; it is read as a decimal mark"), help);
        } else if byte == b',' {
            return Err(Diagnostic::error("decimal-mark", doubt, help));
        }
        self.mark = Some(if byte == b'.' { DecimalMark::Point } else { DecimalMark::Comma });
        Ok(())
    }

    /// Appends a number in plain notation, if its marks fit the table's.
    fn ungroup(&mut self, text: &[u8], notes: &mut Notes) -> Option<()> {
        let (mark, other) =
            if self.mark == Some(DecimalMark::Comma) { (b',', b'.') } else { (b'.', b',') };
        let end =
            text.iter().position(|byte| [mark, b'e', b'E'].contains(byte)).unwrap_or(text.len());
        let (whole, rest) = text.split_at(end);
        if !whole.iter().all(u8::is_ascii_digit) {
            let mut groups = whole.split(|&byte| byte == other || byte == b' ');
            let is_grouped =
                groups.next().is_some_and(is_first_group) && groups.all(|group| group.len() == 3);
            if !is_grouped || whole.contains(&other) && self.basis == Basis::Assumed {
                return None;
            }
            if self.basis != Basis::Stated && notes.is_first("thousands") {
                let cause = format!("{} is read with a thousands separator", quote(text));
                notes.notice(
                    "thousands",
                    cause,
                    "if that is wrong, write one decimal mark throughout",
                );
            }
        }
        self.plain.extend(whole.iter().filter(|byte| **byte != other && **byte != b' '));
        self.plain.extend(rest.iter().map(|&byte| if byte == mark { b'.' } else { byte }));
        Some(())
    }

    fn misfit(&self, cell: &[u8]) -> Diagnostic {
        let Some(mark) = self.mark.filter(|_| cell.iter().any(|byte| b".,".contains(byte))) else {
            return not_a_number(cell);
        };
        let cause = format!("{} does not fit the file's decimal {}", quote(cell), mark.name());
        let help = "write one decimal mark throughout, and name it with --decimal point or --decimal comma";
        Diagnostic::error("decimal-mark", cause, help)
    }
}

fn word(cell: &[u8]) -> Option<f64> {
    let is = |word: &&str| word.as_bytes().eq_ignore_ascii_case(cell);
    WORDS.iter().find_map(|pair| pair.iter().position(is)).map(|value| value as f64)
}

/// Whether a cell has only what numbers are written with.
fn is_numeric(cell: &[u8]) -> bool {
    cell.iter().any(u8::is_ascii_digit)
        && cell.iter().all(|byte| byte.is_ascii_digit() || b"+-.,eE ".contains(byte))
}

fn is_first_group(digits: &[u8]) -> bool {
    matches!(digits, [b'1'..=b'9', ..])
        && digits.len() <= 3
        && digits.iter().all(u8::is_ascii_digit)
}

/// The decimal mark that a number shows beyond doubt, as `1,5` and `1.234,5` do and `1,234` does not.
fn evident_mark(cell: &[u8]) -> Option<DecimalMark> {
    let text = split_sign(cell).1;
    let last = text.iter().rposition(|byte| b".,".contains(byte)).filter(|_| is_numeric(text))?;
    let (before, after) = (&text[..last], &text[last + 1..]);
    if is_first_group(before) && after.len() == 3 && after.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let is_point = (text[last] == b'.') != before.contains(&text[last]);
    Some(if is_point { DecimalMark::Point } else { DecimalMark::Comma })
}

/// What a cell holds, going by its text alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    /// Nothing, or a way to write that there is no number.
    Missing,
    /// A number or a time.
    Number,
    Truth,
    Word,
}

impl Content {
    pub(super) fn of(cell: &str) -> Self {
        let bytes = cell.trim_start_matches('−').as_bytes();
        let is_hex = split_sign(bytes).1.starts_with(b"0x");
        if cell.is_empty() || is_missing(cell) {
            Self::Missing
        } else if starts_as_number(bytes) && (is_numeric(bytes) || is_hex) || is_stamp(bytes) {
            Self::Number
        } else if word(bytes).is_some() {
            Self::Truth
        } else {
            Self::Word
        }
    }
}

/// Whether a cell is meant as a number, a truth value or a time, and not as a name.
pub(super) fn looks_like_value(cell: &[u8]) -> bool {
    starts_as_number(cell) || word(cell).is_some() || is_stamp(cell)
}

fn is_stamp(cell: &[u8]) -> bool {
    cell.len() <= NUMBER_CHARACTERS
        && cell.iter().any(u8::is_ascii_digit)
        && Stamp::parse(&decode(cell)).is_some()
}

pub(super) fn starts_as_number(text: &[u8]) -> bool {
    let unsigned = split_sign(text.strip_prefix("−".as_bytes()).unwrap_or(text)).1;
    matches!(unsigned, [b'0'..=b'9', ..] | [b'.' | b',', b'0'..=b'9', ..])
}

/// Whether a cell is one of the ways to write that there is no number.
pub(super) fn is_missing(cell: &str) -> bool {
    let is_special = cell.parse::<f64>().is_ok_and(|value| !value.is_finite());
    is_special || MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

#[cold]
fn not_a_number(cell: &[u8]) -> Diagnostic {
    let text = decode(cell);
    let (cause, help) = if text.parse::<f64>().is_ok_and(f64::is_infinite) {
        ("is not a finite number", "write a large number in its place")
    } else if is_missing(&text) {
        ("is not a number", "write a number, or leave the cell empty to hold the last value")
    } else {
        ("is not a number", "write a number, true or false, with no unit or other text")
    };
    Diagnostic::error("trace-value", format!("{} {cause}", quote(cell)), help)
}
