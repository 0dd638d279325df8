//! The first lines of a table, which are looked at and not yet consumed.

use rhomon_compiler::Diagnostic;

use super::cells::{Cells, is_comment, line_length};
use super::numbers::starts_as_number;
use crate::Result;
use crate::limits::{COLUMNS, LINE_BYTES, SKIPPED_BYTES};
use crate::message::{decode, past_limit, placed};
use crate::source::Source;

/// Splitting a cell costs as much as this many bytes.
const CELL_EFFORT: usize = 24;

/// A line with something on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) offset: usize,
    length: usize,
    pub(super) row: u64,
    pub(super) is_comment: bool,
    pub(super) starts_with_number: bool,
}

/// The row that starts on a line, split at some delimiter.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: Line,
    pub(super) cells: Vec<String>,
    /// The offset of its end.
    pub(super) end: usize,
}

impl Row {
    /// Past the last, cells are empty.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The number of cells, without empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it has a cell for each of this many columns, and nothing after them.
    pub(super) fn fits(&self, columns: usize) -> bool {
        (self.width()..=self.cells.len()).contains(&columns)
    }
}

/// The lines with something on them, by index. They are read only when they are asked for.
pub(super) struct Lines<'a> {
    source: &'a mut Source,
    lines: Vec<Line>,
    /// The offset and the row where the next line starts.
    next: (usize, u64),
    cells: Cells,
    /// How many bytes have been split.
    pub(super) effort: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: &'a mut Source) -> Self {
        Self { source, lines: Vec::new(), next: (0, 1), cells: Cells::default(), effort: 0 }
    }

    pub(super) fn is_live(&self) -> bool {
        self.source.is_live
    }

    pub(super) fn place(&self, row: u64) -> String {
        format!("{}, row {row}", self.source.name)
    }

    /// A line's text, which is empty past the last line.
    pub(super) fn text(&mut self, index: usize) -> Result<String> {
        let Some(line) = self.line(index)? else { return Ok(String::new()) };
        Ok(decode(&self.source.unread()[line.offset..][..line.length]).into_owned())
    }

    /// The row that starts on a line, without a comment's mark.
    pub(super) fn row(&mut self, index: usize, delimiter: u8) -> Result<Option<Row>> {
        let Some(line) = self.line(index)? else { return Ok(None) };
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
                let end = start + self.cells.length;
                return Ok(is_row.then(|| Row { line, cells: cells.collect(), end }));
            }
            self.source.fill()?;
        }
    }

    pub(super) fn line(&mut self, index: usize) -> Result<Option<Line>> {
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
                    length: line.len(),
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

    /// Consumes the text before an offset, and gives the row that the offset is in.
    pub(super) fn consume(self, end: usize) -> u64 {
        let text = &self.source.unread()[..end];
        let ends = memchr::memchr2_iter(b'\n', b'\r', text).count();
        let pairs = memchr::memmem::find_iter(text, b"\r\n").count();
        self.source.consume(end);
        (1 + ends - pairs) as u64
    }
}
