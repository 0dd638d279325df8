//! Value change dumps (IEEE 1364, section 18), read as a stream.
//!
//! `wellen` reads VCD too, but not from a pipe, and it skips what it finds wrong with a message on
//! standard output. A monitor must stop there and name the line.

use std::collections::HashMap;

use rhomon_compiler::Diagnostic;

use super::select::Selection;
use super::variable::{self, Kind};
use super::{Event, Events, Value, Waveform};
use crate::limits::{LINE_BYTES, SKIPPED_BYTES};
use crate::message::{Notes, decode, past_limit, placed, quote};
use crate::number::{Decimal, Number};
use crate::source::{Progress, Source};
use crate::{Result, Supply};

const UNITS: [&str; 8] = ["s", "ms", "us", "ns", "ps", "fs", "as", "zs"];
/// The values of a bit in Verilog and in VHDL.
const BITS: &[u8] = b"01xzuwlh-XZUWLH";

struct Vcd {
    source: Source,
    line: u64,
    /// The last word read.
    word: Vec<u8>,
    /// The value that the next word is the identifier for.
    value: Vec<u8>,
    /// For each selected identifier, its wire's index and kind.
    selected: HashMap<Vec<u8>, (usize, Kind)>,
}

/// Reads the header.
pub(super) fn open(
    source: Source,
    mut selection: Selection,
    notes: &mut Notes,
) -> Result<Waveform> {
    let mut vcd =
        Vcd { source, line: 1, word: Vec::new(), value: Vec::new(), selected: HashMap::new() };
    let (mut path, mut scopes, mut timescale) = (String::new(), Vec::new(), None);
    loop {
        vcd.expect_word()?;
        let command = std::mem::take(&mut vcd.word);
        if !command.starts_with(b"$") {
            return Err(vcd.malformed(&format!("{} is not a declaration", quote(command))));
        }
        let words = vcd.rest_of_command()?;
        match (&command[..], &words[..]) {
            (b"$enddefinitions", _) => break,
            (b"$timescale", _) => {
                timescale = Some(
                    parse_timescale(&words.concat())
                        .ok_or_else(|| vcd.malformed("the timescale is not like `1 ns`"))?,
                );
            }
            (b"$scope", _) if path.len() > LINE_BYTES => {
                return Err(vcd.past_limit("a scope's path", LINE_BYTES));
            }
            (b"$scope", _) => {
                scopes.push(path.len());
                path.extend([words.get(1).map_or("", |name| name.trim_start_matches('\\')), "."]);
            }
            (b"$upscope", _) => path.truncate(scopes.pop().unwrap_or(0)),
            (b"$var", [kind, width, id, name @ ..]) if !name.is_empty() => {
                let width = width
                    .parse()
                    .map_err(|_| vcd.malformed("a variable's width is not a number"))?;
                let scope = path.len();
                path += name.concat().trim_start_matches('\\');
                selection.offer(&path, id.as_bytes(), parse_kind(kind, width));
                path.truncate(scope);
            }
            (b"$var", _) => {
                return Err(
                    vcd.malformed("a variable needs a type, a width, an identifier and a name")
                );
            }
            _ => {}
        }
    }
    let variables = selection.finish(notes).map_err(|error| placed(error, &vcd.source.name))?;
    for (index, wire) in variable::wires(&variables).into_iter().enumerate() {
        vcd.selected.insert(wire.id.clone(), (index, wire.kind));
    }
    Ok(Waveform { events: Box::new(vcd), variables, timescale })
}

fn parse_timescale(text: &str) -> Option<(u32, i32)> {
    let factor = text.trim_end_matches(char::is_alphabetic);
    let unit = UNITS.iter().position(|name| name.eq_ignore_ascii_case(&text[factor.len()..]))?;
    let Decimal { is_negative, mut digits, mut exponent } = Decimal::parse(factor.as_bytes())?;
    if is_negative || digits == 0 {
        return None;
    }
    while digits.is_multiple_of(10) {
        (digits, exponent) = (digits / 10, exponent + 1);
    }
    Some((digits.try_into().ok()?, exponent - 3 * unit as i32))
}

fn parse_kind(name: &str, width: u32) -> Kind {
    match name {
        "real" | "realtime" | "shortreal" | "real_parameter" => Kind::Real,
        "integer" | "int" | "shortint" | "longint" | "byte" => Kind::Integer(width),
        "string" | "event" => Kind::Other,
        _ => Kind::Vector(width),
    }
}

impl Vcd {
    /// Reads up to the next white space.
    fn next_word(&mut self, may_wait: bool) -> Result<Supply<()>> {
        let mut skipped = 0;
        loop {
            let text = self.source.unread();
            let blanks = text.len() - text.trim_ascii_start().len();
            self.line += text[..blanks].iter().filter(|&&byte| byte == b'\n').count() as u64;
            self.source.consume(blanks);
            skipped += blanks;
            let text = self.source.unread();
            let length = text.iter().position(u8::is_ascii_whitespace);
            if skipped > SKIPPED_BYTES {
                return Err(self.past_limit("a run of white space", SKIPPED_BYTES));
            } else if length.unwrap_or(text.len()) > LINE_BYTES {
                return Err(self.past_limit("a word", LINE_BYTES));
            } else if length.is_some() || self.source.is_drained() {
                self.word.clear();
                self.word.extend_from_slice(&text[..length.unwrap_or(text.len())]);
                self.source.consume(self.word.len());
                return Ok(if self.word.is_empty() { Supply::End } else { Supply::Ready(()) });
            } else if self.source.is_live && !may_wait {
                return Ok(Supply::Waiting);
            }
            self.source.fill()?;
        }
    }

    fn expect_word(&mut self) -> Result<()> {
        match self.next_word(true)? {
            Supply::Ready(()) => Ok(()),
            _ => Err(self.malformed("the file ends too soon")),
        }
    }

    /// The first few words up to `$end`.
    fn rest_of_command(&mut self) -> Result<Vec<String>> {
        let (mut words, mut length) = (Vec::new(), 0);
        loop {
            self.expect_word()?;
            length += self.word.len() + 1;
            if self.word == b"$end" {
                return Ok(words);
            } else if length > LINE_BYTES {
                return Err(self.past_limit("a command", LINE_BYTES));
            } else if words.len() < 8 {
                words.push(decode(&self.word).into_owned());
            }
        }
    }

    /// The change of `value` for the identifier in `word`, if that is selected.
    fn change(&self) -> Result<Option<Event>> {
        let Some(&(index, kind)) = self.selected.get(&self.word) else { return Ok(None) };
        let is_bit = |bit: &u8| BITS.contains(bit);
        let value = match (self.value.as_slice(), kind) {
            ([b'r' | b'R', text @ ..], _) => {
                Number::parse(text).map_or(Value::Unknown, |real| Value::Real(real.value))
            }
            ([b'b' | b'B', bits @ ..] | bits @ [_], Kind::Vector(width) | Kind::Integer(width))
                if (1..=width as usize).contains(&bits.len()) && bits.iter().all(is_bit) =>
            {
                Value::from_bits(bits.iter().copied())
            }
            ([.., b'x' | b'X'], Kind::Real) => Value::Unknown,
            _ => {
                return Err(
                    self.malformed(&format!("{} does not fit its variable", quote(&self.value)))
                );
            }
        };
        Ok(Some(Event::Change(index, value)))
    }

    fn place(&self, error: Diagnostic) -> Diagnostic {
        placed(error, format!("{}, line {}", self.source.name, self.line))
    }

    fn malformed(&self, cause: &str) -> Diagnostic {
        self.place(Diagnostic::error(
            "trace-format",
            cause,
            "check that the simulator finished writing the file",
        ))
    }

    fn past_limit(&self, what: &str, bytes: usize) -> Diagnostic {
        self.place(past_limit(what, bytes, "bytes"))
    }
}

impl Events for Vcd {
    fn next(&mut self, may_wait: bool) -> Result<Supply<Event>> {
        loop {
            match self.next_word(may_wait)? {
                Supply::Ready(()) => {}
                Supply::Waiting => return Ok(Supply::Waiting),
                Supply::End => return Ok(Supply::End),
            }
            match self.word.as_slice() {
                [b'#', digits @ ..] => {
                    let ticks = decode(digits).parse().map_err(|_| {
                        self.malformed(&format!("{} is not a time", quote(&self.word)))
                    })?;
                    return Ok(Supply::Ready(Event::Time(ticks)));
                }
                b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" | b"$end" => continue,
                [b'$', ..] => {
                    self.rest_of_command()?;
                    continue;
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', ..] => {
                    std::mem::swap(&mut self.value, &mut self.word);
                    self.expect_word()?;
                }
                [bit, _, ..] if BITS.contains(bit) => {
                    self.value.clear();
                    self.value.push(self.word.remove(0));
                }
                word => {
                    return Err(
                        self.malformed(&format!("{} is not a time or a change", quote(word)))
                    );
                }
            }
            if let Some(change) = self.change()? {
                return Ok(Supply::Ready(change));
            }
        }
    }

    fn progress(&self) -> Progress {
        self.source.progress()
    }
}
