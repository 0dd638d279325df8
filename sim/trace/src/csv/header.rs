//! Finding the header and the delimiter, below any title and above any units.
//!
//! The header is the first row that, split at some delimiter, has every wanted name and has data
//! below it. The search reads no further than that data, so it does not hold up a live pipe.

use rhomon_compiler::Diagnostic;

use super::cells::{Cells, DELIMITERS, is_comment, line_length};
use super::numbers::{is_missing, looks_like_value, starts_as_number};
use crate::limits::{COLUMNS, LINE_BYTES, SKIPPED_BYTES, TITLE_ROWS};
use crate::message::{Notes, decode, past_limit, placed, quote};
use crate::names::split_unit;
use crate::rows::{Binding, Wanted};
use crate::source::Source;
use crate::{Result, TimeUnit};

/// No header comes after this many rows of numbers.
const DATA_ROWS: usize = 16;
/// The most rows of units and descriptions below a header.
const UNIT_ROWS: usize = 3;
/// The search gives up after it has split this many bytes, with each cell counted as several.
const EFFORT: usize = 16 * LINE_BYTES;
const CELL_EFFORT: usize = 24;
/// Units that tell a row of units from a bad value where a table has one column.
const UNITS: &str =
    "- % v mv a ma w kw m km cm mm g kg n nm k c °c degc ° deg rad rpm hz pa kpa bar psi mph";

/// A table's layout.
#[derive(Debug)]
pub(crate) struct Header {
    pub(super) delimiter: u8,
    pub(super) titles: Vec<String>,
    /// The column of each wanted name.
    pub(crate) columns: Vec<usize>,
    pub(super) time: Option<usize>,
    /// The rows of units.
    pub(super) units: Vec<Vec<String>>,
    /// The header's row.
    pub(super) row: u64,
}

/// A line with something on it.
#[derive(Clone, Copy, Debug)]
struct Line {
    offset: usize,
    row: u64,
    is_comment: bool,
    starts_with_number: bool,
}

/// A line read as a header.
struct Candidate {
    header: Header,
    binding: Binding,
    /// The index of its own line, and of the first one below its units.
    line: usize,
    body: usize,
    unit_rows: Vec<u64>,
    /// The offset where the header and its units end.
    end: usize,
    has_data: bool,
}

impl Candidate {
    fn is_sure(&self) -> bool {
        self.has_data && self.binding.is_complete()
    }

    fn rank(&self) -> impl Ord + use<> {
        let is_spaced = self.header.delimiter == b' ';
        (
            self.is_sure(),
            self.has_data && !is_spaced && self.header.titles.len() > 1,
            self.binding.score(),
            self.has_data,
            self.header.titles.len() > 1,
        )
    }
}

struct Search<'a> {
    source: &'a mut Source,
    wanted: &'a Wanted,
    lines: Vec<Line>,
    /// The offset and the row where the next line starts.
    next: (usize, u64),
    cells: Cells,
    effort: usize,
}

/// Consumes everything above the data, and gives the layout and the first row that is left.
pub(super) fn find(
    source: &mut Source,
    wanted: &Wanted,
    notes: &mut Notes,
) -> Result<(Header, u64)> {
    let mut search = Search {
        source,
        wanted,
        lines: Vec::new(),
        next: (0, 1),
        cells: Cells::default(),
        effort: 0,
    };
    let best = search.best()?;
    let name = search.source.name.clone();
    let Some(Candidate { mut header, binding, line, unit_rows, end, .. }) = best else {
        let cause = if search.lines.is_empty() { "is empty" } else { "has no header" };
        let help = "start it with a row that names the columns, such as `time,speed`";
        return Err(Diagnostic::error("trace-header", format!("{name} {cause}"), help));
    };
    let place = format!("{name}, row {}", header.row);
    header.columns =
        wanted.columns(&binding, &header.titles, notes).map_err(|error| placed(error, &place))?;
    header.time = binding.time;
    if search.lines[..line].iter().any(|above| !above.is_comment) {
        notes.notice("title", "this is read as the header, and the rows above it as a title", "");
    }
    notes.place(|| &place);
    for (units, row) in header.units.iter().zip(unit_rows) {
        let text = units.join(&char::from(header.delimiter).to_string());
        notes.notice("units", format!("{} is read as units, not as a sample", quote(text)), "");
        notes.place(|| format!("{name}, row {row}"));
    }
    let (offset, row) = search
        .lines
        .iter()
        .find(|line| line.offset >= end)
        .map_or(search.next, |line| (line.offset, line.row));
    source.consume(offset);
    Ok((header, row))
}

impl Search<'_> {
    fn best(&mut self) -> Result<Option<Candidate>> {
        let mut best: Option<Candidate> = None;
        let mut data_rows = 0;
        for index in 0..=TITLE_ROWS {
            if best.as_ref().is_some_and(|best| best.is_sure() && index >= best.body) {
                break;
            }
            let Some(line) = self.line(index)? else { break };
            data_rows = if line.starts_with_number { data_rows + 1 } else { 0 };
            if data_rows > DATA_ROWS && best.as_ref().is_some_and(|best| best.has_data)
                || self.effort > EFFORT
            {
                break;
            }
            for delimiter in DELIMITERS {
                let Some(next) = self.candidate(index, line, delimiter)? else { continue };
                // Of two comments that could be the header, the lower one is.
                let wins = |best: &Candidate| {
                    let is_lower = best.line < index && self.lines[best.line].is_comment;
                    next.rank() > best.rank() || is_lower && next.rank() == best.rank()
                };
                if best.as_ref().is_none_or(wins) {
                    best = Some(next);
                }
            }
        }
        Ok(best)
    }

    fn candidate(&mut self, index: usize, line: Line, delimiter: u8) -> Result<Option<Candidate>> {
        let Some((titles, end)) = self.row(line, delimiter)? else { return Ok(None) };
        let titles = tidy(titles, delimiter);
        if titles.iter().all(|title| title.is_empty() || starts_as_number(title.as_bytes())) {
            return Ok(None);
        }
        let binding = self.wanted.bind(&titles);
        let is_data = titles.iter().any(|title| starts_as_number(title.as_bytes()))
            || titles.iter().all(|title| is_missing(title));
        if binding.score() == 0 && is_data {
            return Ok(None);
        }
        let header = Header {
            delimiter,
            titles,
            columns: Vec::new(),
            time: None,
            units: Vec::new(),
            row: line.row,
        };
        let mut candidate = Candidate {
            header,
            binding,
            line: index,
            body: index + 1,
            unit_rows: Vec::new(),
            end,
            has_data: false,
        };
        while let Some(below) = self.line(candidate.body)? {
            if line.is_comment && below.is_comment && candidate.binding.score() == 0 {
                break;
            }
            let is_next = candidate.body == index + 1;
            if below.offset >= candidate.end && (is_next || !below.is_comment) {
                let Some((cells, end)) = self.row(below, delimiter)? else { break };
                if self.is_units(&candidate, &cells, below.is_comment) {
                    candidate.header.units.push(cells);
                    candidate.unit_rows.push(below.row);
                    candidate.end = end;
                } else if !below.is_comment {
                    candidate.has_data = is_data_under(&candidate, &cells);
                    break;
                }
            }
            candidate.body += 1;
        }
        Ok(Some(candidate))
    }

    /// Whether a row is units or descriptions: words, but not the header's and not bad values.
    fn is_units(&self, above: &Candidate, cells: &[String], is_comment: bool) -> bool {
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let is_time_unit =
            |text: &str| text.trim_matches(['[', ']', '(', ')']).parse::<TimeUnit>().is_ok();
        let is_unit = |text: &String| {
            split_unit(text).1.is_some()
                || text.contains('/')
                || is_time_unit(text)
                || UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(text))
        };
        let has_time_unit = above.binding.time.is_some_and(|time| is_time_unit(cell(time)));
        // `1` is the unit of a plain number, as in `1/min`.
        let is_value = |text: &String| {
            let is_number = looks_like_value(text.as_bytes()) && !text.starts_with("1/");
            is_number && !(has_time_unit && text == "1") || text != "-" && is_missing(text)
        };
        let words = cells.iter().filter(|text| !text.is_empty()).count();
        // A comment or a sentence may be a title, and then a row of plain words is the header.
        let may_be_title = self.lines[above.line].is_comment || above.header.delimiter == b' ';
        let binding = self.wanted.bind(cells);
        let is_header = match binding.time {
            Some(_) => may_be_title || binding.time != above.binding.time,
            None => may_be_title && !cells.iter().any(is_unit),
        };
        above.header.units.len() < UNIT_ROWS
            && !is_header
            && !cells.iter().any(is_value)
            && (has_time_unit || !is_comment && (words > 1 || cells.iter().any(is_unit)))
            && (above.header.delimiter == b' ' && !is_comment || fits(&above.header, cells))
            && binding.score() < above.binding.score()
    }

    /// The cells of the row that starts on a line, and the offset of its end.
    fn row(&mut self, line: Line, delimiter: u8) -> Result<Option<(Vec<String>, usize)>> {
        let marks =
            self.source.unread()[line.offset..].iter().take_while(|byte| b"# ".contains(byte));
        let start = line.offset + if line.is_comment { marks.count() } else { 0 };
        loop {
            let text = &self.source.unread()[start..];
            let is_whole = self.cells.split(&text[..text.len().min(LINE_BYTES + 1)], delimiter);
            self.effort += self.cells.length + CELL_EFFORT * self.cells.len().min(COLUMNS);
            if self.cells.length > LINE_BYTES {
                return Ok(None);
            } else if self.cells.len() > COLUMNS && delimiter != b' ' {
                return Err(self.error(past_limit("the row", COLUMNS, "columns"), line.row));
            } else if is_whole || self.source.is_drained() {
                let cells =
                    self.cells.iter(text).map(|cell| decode(cell).trim().replace("\"\"", "\""));
                let is_row = self.cells.len() <= COLUMNS && !self.cells.has_open_quote;
                return Ok(is_row.then(|| (cells.collect(), start + self.cells.length)));
            }
            self.source.fill()?;
        }
    }

    /// A line with something on it, read from the source if need be.
    fn line(&mut self, index: usize) -> Result<Option<Line>> {
        while self.lines.len() <= index {
            let (offset, row) = self.next;
            let text = &self.source.unread()[offset..];
            let length = line_length(text);
            if length.unwrap_or(text.len()) > LINE_BYTES {
                return Err(self.error(past_limit("the row", LINE_BYTES, "bytes"), row));
            } else if offset > SKIPPED_BYTES {
                return Err(
                    self.error(past_limit("the text above the data", SKIPPED_BYTES, "bytes"), row)
                );
            } else if length.is_none() && !self.source.is_drained() {
                self.source.fill()?;
                continue;
            } else if text.is_empty() {
                return Ok(None);
            }
            let line = &text[..length.unwrap_or(text.len())];
            if line.contains(&0) {
                let help = "save it as CSV, VCD or FST";
                return Err(
                    self.error(Diagnostic::error("trace-format", "this is not text", help), row)
                );
            }
            if let Some(first) = line.iter().position(|byte| !b" \t;,|\"".contains(byte)) {
                let starts_with_number = starts_as_number(&line[first..]);
                self.lines.push(Line {
                    offset,
                    row,
                    is_comment: is_comment(line),
                    starts_with_number,
                });
            }
            let ends_pair = text[0] == b'\n' && self.source.unread()[..offset].ends_with(b"\r");
            self.next = (offset + text.len().min(line.len() + 1), row + u64::from(!ends_pair));
        }
        Ok(Some(self.lines[index]))
    }

    fn error(&self, error: Diagnostic, row: u64) -> Diagnostic {
        placed(error, format!("{}, row {row}", self.source.name))
    }
}

/// Drops blank titles from the end, and joins `Time` and `(ms)` where spaces parted them.
fn tidy(cells: Vec<String>, delimiter: u8) -> Vec<String> {
    let mut titles: Vec<String> = Vec::new();
    for cell in cells {
        match titles.last_mut() {
            Some(last) if delimiter == b' ' && cell.starts_with(['[', '(']) => {
                last.extend([" ", &cell])
            }
            _ => titles.push(cell),
        }
    }
    while titles.pop_if(|title| title.is_empty()).is_some() {}
    titles
}

fn fits(header: &Header, cells: &[String]) -> bool {
    cells.get(header.titles.len()..).is_some_and(|extra| extra.iter().all(String::is_empty))
}

/// Whether a row has a value under a wanted name, and a cell for each title.
fn is_data_under(above: &Candidate, cells: &[String]) -> bool {
    let is_value = |cell: &String| looks_like_value(cell.as_bytes());
    let mut named =
        above.binding.columns().chain(above.binding.time).filter_map(|column| cells.get(column));
    let has_value =
        if above.binding.score() == 0 { cells.iter().any(is_value) } else { named.any(is_value) };
    // A ragged first row must become an error, and not send the search on to a later header.
    let is_surely_header = above.binding.score() > 1 && above.header.delimiter != b' ';
    has_value && (is_surely_header || fits(&above.header, cells))
}
