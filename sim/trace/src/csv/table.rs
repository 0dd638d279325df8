//! A table, one row at a time.

use rhomon_compiler::Diagnostic;

use super::cells::{Cells, is_comment, is_line_end, line_length};
use super::header::{self, Header};
use super::numbers::{Numbers, looks_like_value, starts_as_number};
use super::radix::{Bits, Radix};
use crate::limits::{LINE_BYTES, SKIPPED_BYTES};
use crate::message::{Notes, past_limit, placed, quote};
use crate::number::{Decimal, Number};
use crate::rows::Wanted;
use crate::samples::Samples;
use crate::source::Source;
use crate::{DecimalMark, Result, Supply};

/// The most rows that are looked through for the decimal mark.
const PREVIEW_ROWS: usize = 1_000;

/// A table whose current row is at the start of its source's unread text.
pub(crate) struct Table {
    pub(super) source: Source,
    pub(crate) header: Header,
    numbers: Numbers,
    cells: Cells,
    /// The current row, counted as an editor counts lines.
    row: u64,
    /// The row that follows the last one with text.
    next_row: u64,
    /// Whether the last line end was a carriage return, which a line feed would belong to.
    is_after_return: bool,
}

impl Table {
    pub(crate) fn open(
        mut source: Source,
        wanted: &Wanted,
        mark: Option<DecimalMark>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (mut header, row) = header::find(&mut source, wanted, mark, notes)?;
        let mut numbers = Numbers::new(header.delimiter, mark);
        if !source.is_live {
            source.fill()?;
        }
        preview(&source, header.delimiter, PREVIEW_ROWS, |cells, text| {
            for &column in header.columns.iter().chain(&header.time) {
                let cell = cells.get(text, column);
                numbers.learn(cell);
                header.radixes.get_mut(column).into_iter().for_each(|radix| radix.learn(cell));
            }
        });
        for &column in &header.columns {
            if let Some(radix) = header.radixes.get(column) {
                radix.note(&header.titles[column], notes);
            }
        }
        if header.titles.len() == 1 && numbers.has_found_comma() {
            let cause = "the header names one column, so commas are read as decimal marks";
            notes.warn("decimal-mark", cause, "name every column, or give --decimal comma");
        }
        notes.place(|| format!("{}, row {}", source.name, header.row));
        let cells = Cells::default();
        Ok(Self { source, header, numbers, cells, row, next_row: u64::MAX, is_after_return: false })
    }

    /// The numbers in a column of the first rows, as far as they have arrived.
    pub(super) fn preview_column(&self, column: usize, rows: usize) -> Vec<Decimal> {
        let mut numbers = self.numbers.clone();
        let mut found = Vec::new();
        preview(&self.source, self.header.delimiter, rows, |cells, text| {
            let number = read(
                &mut numbers,
                &self.header,
                column,
                cells.get(text, column),
                &mut Notes::default(),
            );
            found.extend(number.ok().and_then(|number| Decimal::parse(number.text)));
        });
        found
    }

    /// Moves to the next row that is not empty or a comment.
    #[inline]
    pub(crate) fn advance(&mut self, may_wait: bool, notes: &mut Notes) -> Result<Supply<()>> {
        let mut skipped = 0;
        loop {
            skipped += self.leave_row();
            if skipped > SKIPPED_BYTES {
                return Err(self.past_limit("a run of empty rows and comments", SKIPPED_BYTES));
            }
            let text = self.source.unread();
            let is_comment = is_comment(text);
            let is_whole = if is_comment {
                let length = line_length(text);
                self.cells.length = length.unwrap_or(text.len());
                length.is_some()
            } else {
                self.cells.split(&text[..text.len().min(LINE_BYTES + 1)], self.header.delimiter)
            };
            if !is_whole || self.cells.length > LINE_BYTES {
                self.check_open_row()?;
                if !self.source.is_drained() {
                    (self.cells.length, self.cells.inner_lines) = (0, 0);
                    if self.source.is_live && !may_wait {
                        return Ok(Supply::Waiting);
                    }
                    self.source.fill()?;
                    continue;
                } else if text.is_empty() {
                    return Ok(Supply::End);
                }
            }
            if std::mem::replace(&mut self.next_row, self.row + 1) < self.row {
                self.note_blank_line(notes);
            }
            if is_comment {
                self.note_comment(notes);
            } else if let Some(column) = self.cells.stray_quote {
                return Err(self.open_quote(column));
            } else if !self.cells.are_empty_from(0) {
                let titles = self.header.titles.len();
                let fits = self.cells.len() >= titles && self.cells.are_empty_from(titles);
                return if fits { Ok(Supply::Ready(())) } else { Err(self.ragged()) };
            } else if self.header.time.is_none() && self.cells.length > 0 {
                notes.notice_once(
                    "empty-row",
                    "rows with only empty cells are skipped, and are no samples",
                );
                notes.place(|| self.row_place());
            }
        }
    }

    /// Consumes the current row and the line ends after it, and counts their bytes.
    #[inline]
    fn leave_row(&mut self) -> usize {
        let mut length = std::mem::take(&mut self.cells.length);
        self.row += std::mem::take(&mut self.cells.inner_lines);
        self.is_after_return &= length == 0;
        while let Some(&byte) = self.source.unread().get(length).filter(|&&byte| is_line_end(byte))
        {
            self.row += u64::from(byte == b'\r' || !self.is_after_return);
            self.is_after_return = byte == b'\r';
            length += 1;
        }
        self.source.consume(length);
        length
    }

    /// Tells of the first blank line in a table of one column, where it could be an empty cell.
    #[cold]
    fn note_blank_line(&self, notes: &mut Notes) {
        if self.header.titles.len() == 1 && self.header.time.is_none() {
            notes.notice_once("empty-row", "rows that are blank are skipped, and are no samples");
            notes.place(|| format!("{}, row {}", self.source.name, self.row - 1));
        }
    }

    /// Tells of the first comment that could be a row whose first cell starts with `#`.
    fn note_comment(&self, notes: &mut Notes) {
        let line = &self.source.unread()[..self.cells.length];
        let mut cells = Cells::default();
        cells.split(line, self.header.delimiter);
        // A spreadsheet shows `###` for a number that is too wide for its column.
        let may_be_data = line.iter().any(u8::is_ascii_digit)
            || line.starts_with(b"###")
            || cells.iter(line).any(looks_like_value);
        let titles = self.header.titles.len();
        if cells.len() >= titles && cells.are_empty_from(titles) && may_be_data {
            notes.notice_once("comment", "rows that start with `#` are skipped as comments");
            notes.place(|| self.row_place());
        }
    }

    /// Refuses a row without a line end, if it can no longer become a good one.
    fn check_open_row(&self) -> Result<()> {
        let is_too_long = self.cells.length > LINE_BYTES;
        if self.cells.has_open_quote && (is_too_long || self.source.is_drained()) {
            Err(self.open_quote(self.cells.len() - 1))
        } else if is_too_long {
            Err(self.past_limit("the row", LINE_BYTES))
        } else {
            Ok(())
        }
    }

    #[cold]
    fn open_quote(&self, column: usize) -> Diagnostic {
        let error =
            Diagnostic::error("trace-row", "a quote is never closed", "close it, or remove it");
        placed(error, self.cell_place(column))
    }

    #[cold]
    fn past_limit(&self, what: &str, bytes: usize) -> Diagnostic {
        placed(past_limit(what, bytes, "bytes"), self.row_place())
    }

    #[cold]
    fn ragged(&self) -> Diagnostic {
        let (cells, titles) = (self.cells.len(), self.header.titles.len());
        let (length, help) = match self.header.delimiter {
            _ if cells < titles => ("short", "give every column a cell; was the file cut off?"),
            b',' => ("long", "name every column; decimal commas need quotes, or semicolons"),
            _ => ("long", "name every column, and quote text that has the delimiter in it"),
        };
        let cause =
            format!("the row is too {length}: the header has {titles} cells, and it has {cells}");
        placed(Diagnostic::error("trace-row", cause, help), self.cell_place(cells.min(titles)))
    }

    #[inline]
    pub(crate) fn cell(&self, column: usize) -> &[u8] {
        self.cells.get(self.source.unread(), column)
    }

    /// The number in a cell. The caller names the place in any error or note.
    #[inline]
    pub(crate) fn number(&mut self, column: usize, notes: &mut Notes) -> Result<Number<'_>> {
        let cell = self.cells.get(self.source.unread(), column);
        read(&mut self.numbers, &self.header, column, cell, notes)
    }

    /// As [`Self::number`], with every digit.
    #[inline]
    pub(super) fn decimal(&mut self, column: usize, notes: &mut Notes) -> Result<Option<Decimal>> {
        let cell = self.cell(column);
        match Decimal::parse(cell) {
            Some(decimal) if self.numbers.is_plain(cell) && self.header.radixes.is_empty() => {
                Ok(Some(decimal))
            }
            _ => Ok(Decimal::parse(self.number(column, notes)?.text)),
        }
    }

    /// Whether the row marks a time at which the instrument took no sample.
    #[inline]
    pub(super) fn is_gap_row(&self) -> bool {
        let Header { has_gap_rows, columns, time, .. } = &self.header;
        let is_unknown = |&column: &usize| self.cell(column).starts_with(b"X");
        *has_gap_rows
            && columns.iter().any(is_unknown)
            && columns.iter().filter(|&&column| Some(column) != *time).all(is_unknown)
    }

    /// Gives each port its value from this row, and names the first port whose cell is empty.
    #[inline]
    pub(crate) fn read_signals(&mut self, samples: &mut Samples) -> Result<Option<usize>> {
        let mut first_empty = None;
        for (index, port) in samples.ports.iter_mut().enumerate() {
            let column = self.header.columns[index];
            let cell = self.cells.get(self.source.unread(), column);
            let (radix, notes) = (self.header.radixes.get(column), &mut samples.notes);
            // In ASCII, an empty cell may be a space.
            if cell.is_empty() && !matches!(radix, Some(Radix::Ascii { .. })) {
                first_empty.get_or_insert(index);
                continue;
            }
            if let Some(code) = port.labels.as_ref().and_then(|labels| labels.code(cell)) {
                port.set(Number::exactly(code as f64), notes);
                continue;
            }
            let level = match radix.map_or(Ok(None), |radix| radix.read(cell)) {
                // For an enum, `on` and `true` are wrong names, and not the code 1.
                Ok(None)
                    if let Some(labels) = &port.labels
                        && !starts_as_number(cell) =>
                {
                    Err(labels.unknown(cell, &port.input.name))
                }
                Ok(None) => self.numbers.read(cell, notes).map(|number| port.set(number, notes)),
                Ok(Some(Bits { value, width })) => Ok(port.set_bits(value, width, notes)),
                Err(error) => Err(error),
            };
            level.map_err(|error| placed(error, self.cell_place(column)))?;
            samples.notes.place(|| self.cell_place(column));
        }
        Ok(first_empty)
    }

    #[cold]
    pub(crate) fn row_place(&self) -> String {
        format!("{}, row {}", self.source.name, self.row)
    }

    #[cold]
    pub(crate) fn cell_place(&self, column: usize) -> String {
        let title = self.header.titles.get(column).filter(|title| !title.is_empty());
        let title = title.map(|title| format!(" ({})", quote(title)));
        format!("{}, column {}{}", self.row_place(), column + 1, title.unwrap_or_default())
    }
}

/// The number in a column's cell, in the column's radix.
fn read<'a>(
    numbers: &'a mut Numbers,
    header: &Header,
    column: usize,
    cell: &'a [u8],
    notes: &mut Notes,
) -> Result<Number<'a>> {
    match header.radixes.get(column).map_or(Ok(None), |radix| radix.read(cell))? {
        Some(bits) => Ok(numbers.whole(bits.value)),
        None => numbers.read(cell, notes),
    }
}

/// Visits the first rows that have arrived, and consumes none.
fn preview(source: &Source, delimiter: u8, rows: usize, mut visit: impl FnMut(&Cells, &[u8])) {
    let mut text = source.unread();
    let mut cells = Cells::default();
    for _ in 0..rows {
        text = &text[text.iter().take_while(|&&byte| is_line_end(byte)).count()..];
        let is_whole = cells.split(&text[..text.len().min(LINE_BYTES)], delimiter);
        if (is_whole || source.is_drained()) && !is_comment(text) {
            visit(&cells, text);
        }
        text = &text[cells.length..];
    }
}
