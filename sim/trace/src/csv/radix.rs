//! Columns that are not decimal, as logic analysers write them.

use rhomon_compiler::Diagnostic;

use super::numbers::Content;
use crate::Result;
use crate::limits::VECTOR_BITS;
use crate::message::{Notes, decode, quote};
use crate::number::split_sign;

/// The bases that a logic analyser may show a bus in.
const BASES: [u32; 4] = [16, 2, 8, 10];
const STATE_RADIX: &str = "export the capture as VCD, or add a row below the header that names each column's radix, as in `UNSIGNED,HEX,BINARY`";

/// How a column's numbers are written.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Radix {
    #[default]
    Decimal,
    /// The bits of a bus, in a base that the file states. The title may give the width.
    Bits { base: u32, width: Option<u32> },
    /// A character for each eight bits.
    Ascii { width: Option<u32> },
    /// The file does not say. These bases fit the first rows.
    Unstated { bases: Vec<u32>, width: u32 },
    /// The file gives no radix and no width, as for one bit. The first rows may show more.
    Bare { has_several_digits: bool },
    /// The file states this, which cannot be read.
    Unknown(String),
}

/// The bits of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bits {
    pub(super) value: u128,
    pub(super) width: Option<u32>,
}

impl Radix {
    /// The radix that a word such as `HEX` gives the column with this title.
    pub(super) fn stated(word: &str, title: &str) -> Self {
        let width = bus_width(title);
        match word.to_uppercase().replace([' ', '_', '-'], "").as_str() {
            "BINARY" => Self::Bits { base: 2, width },
            "OCTAL" => Self::Bits { base: 8, width },
            "HEX" | "HEXADECIMAL" => Self::Bits { base: 16, width },
            "ASCII" => Self::Ascii { width },
            // These show the value itself, with any sign and fraction.
            "UNSIGNED" | "UNSIGNEDDECIMAL" | "SIGNED" | "SIGNEDDECIMAL" | "DECIMAL" | "SMAG"
            | "SIGNEDMAGNITUDE" | "REAL" => Self::Decimal,
            _ => Self::Unknown(word.to_owned()),
        }
    }

    /// For a probe that is in some base.
    pub(super) fn unstated(title: &str) -> Self {
        let bare = Self::Bare { has_several_digits: false };
        bus_width(title).map_or(bare, |width| Self::Unstated { bases: BASES.into(), width })
    }

    /// Rules out the bases that a cell cannot be in, unless it is in none.
    pub(super) fn learn(&mut self, cell: &[u8]) {
        if let Self::Unstated { bases, width } = self
            && bases.iter().any(|&base| as_shown(cell, base, *width).is_some())
        {
            bases.retain(|&base| as_shown(cell, base, *width).is_some());
        } else if let Self::Bare { has_several_digits } = self {
            *has_several_digits |= cell.len() > 1 && cell.iter().all(u8::is_ascii_hexdigit);
        }
    }

    /// Tells how the column with this title is read, if the file does not say.
    pub(super) fn note(&self, title: &str, notes: &mut Notes) {
        let lack = format!("{} has no stated radix", quote(title));
        match self {
            Self::Unstated { bases, .. } if bases.len() == 1 => {
                let base = base_name(bases[0]);
                notes.notice("radix", format!("{lack}; its digits show {base} number"), "");
            }
            Self::Bare { has_several_digits: true } => {
                let cause = format!("{lack} and no width, so it is read as decimal");
                notes.warn("radix", cause, format!("if that is wrong, {STATE_RADIX}"));
            }
            _ => {}
        }
    }

    /// The bits in a cell, or `None` if it is decimal or a word such as `true`.
    pub(super) fn read(&self, cell: &[u8]) -> Result<Option<Bits>> {
        match self.read_digits(cell) {
            Err(_) if Content::of(&decode(cell)) == Content::Truth => Ok(None),
            bits => bits,
        }
    }

    fn read_digits(&self, cell: &[u8]) -> Result<Option<Bits>> {
        const RESTATE: &str = "set the probe's radix to hex, and export again";
        let error = |cause: String, help: &str| Diagnostic::error("trace-radix", cause, help);
        let misfit = |what: &str, width: Option<u32>, help| {
            let bits = width.unwrap_or(VECTOR_BITS).min(VECTOR_BITS);
            error(format!("{} is not {what} number of up to {bits} bits", quote(cell)), help)
        };
        let (value, width) = match *self {
            Self::Decimal | Self::Bare { .. } => return Ok(None),
            Self::Bits { base, width } => {
                let digits = cell.strip_prefix(b"0x").filter(|_| base == 16).unwrap_or(cell);
                let help = "use the file as it was exported; a spreadsheet changes such cells";
                let value = parse(digits, base, width.unwrap_or(VECTOR_BITS));
                (value.ok_or_else(|| misfit(base_name(base), width, help))?, width)
            }
            Self::Ascii { width } => {
                let value = characters(cell, width.unwrap_or(8)).ok_or_else(|| {
                    error(format!("{} does not show each byte in ASCII", quote(cell)), RESTATE)
                })?;
                (value, width)
            }
            Self::Unstated { ref bases, width } => {
                let mut readings =
                    bases.iter().filter_map(|&base| Some((base, as_shown(cell, base, width)?)));
                let (base, value) =
                    readings.next().ok_or_else(|| misfit("a", Some(width), STATE_RADIX))?;
                if let Some((other, _)) = readings.find(|reading| reading.1 != value) {
                    let (cell, one, other) = (quote(cell), base_name(base), base_name(other));
                    return Err(error(
                        format!("{cell} could be {one} or {other} number"),
                        STATE_RADIX,
                    ));
                } else if base == 10 {
                    return Ok(None);
                }
                (value, Some(width))
            }
            Self::Unknown(ref word) => {
                return Err(error(format!("the radix {} cannot be read", quote(word)), RESTATE));
            }
        };
        Ok(Some(Bits { value, width }))
    }
}

/// The width in a title such as `fill[11:0]` or `fill[11..0]`.
pub(super) fn bus_width(title: &str) -> Option<u32> {
    let range = title.strip_suffix(']')?.rsplit_once('[')?.1;
    let (left, right) = range.split_once(':').or_else(|| range.split_once(".."))?;
    left.parse::<i32>().ok()?.abs_diff(right.parse().ok()?).checked_add(1)
}

fn base_name(base: u32) -> &'static str {
    match base {
        2 => "a binary",
        8 => "an octal",
        10 => "a decimal",
        _ => "a hexadecimal",
    }
}

fn fits(value: u128, width: u32) -> bool {
    value.checked_shr(width).unwrap_or(0) == 0
}

fn parse(digits: &[u8], base: u32, width: u32) -> Option<u128> {
    u128::from_str_radix(&decode(digits), base).ok().filter(|&value| fits(value, width))
}

/// A cell's whole magnitude in a base, if a bus is shown like that: decimals have no leading zeros,
/// and other bases have `0x` or a digit for all of the bits.
fn as_shown(cell: &[u8], base: u32, width: u32) -> Option<u128> {
    let (digits, has_form) = match (base, cell) {
        (10, _) => {
            let whole = split_sign(cell).1.split(|byte| b".,".contains(byte)).next()?;
            (whole, !matches!(whole, [b'0', _, ..]))
        }
        (16, [b'0', b'x' | b'X', digits @ ..]) => (digits, true),
        _ => (cell, cell.len() == width.div_ceil(base.ilog2()) as usize),
    };
    parse(digits, base, width).filter(|_| has_form)
}

/// The bytes of a cell as one number. `.` and `?` may stand for any byte that has no character.
fn characters(cell: &[u8], width: u32) -> Option<u128> {
    let is_clear = |byte: &u8| byte.is_ascii_graphic() && !b".?\"".contains(byte);
    let is_whole = width <= VECTOR_BITS && cell.len() == width.div_ceil(8) as usize;
    let value = cell.iter().fold(0, |value: u128, &byte| value << 8 | u128::from(byte));
    (is_whole && cell.iter().all(is_clear) && fits(value, width)).then_some(value)
}
