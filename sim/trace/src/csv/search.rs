//! Finding the header and the delimiter, below any title and above any units.
//!
//! The header is the first row that, split at some delimiter, has every wanted name and has data
//! below it. The search reads no further than that data, so it does not hold up a live pipe,
//! unless the data may be an instrument's settings.

use super::cells::DELIMITERS;
use super::header::Header;
use super::instruments::{self, Layout};
use super::lines::{Lines, Row};
use super::numbers::{Content, is_missing, looks_like_value, starts_as_number};
use crate::limits::{LINE_BYTES, TITLE_ROWS};
use crate::names::split_unit;
use crate::rows::{Binding, Wanted};
use crate::{DecimalMark, Result, TimeUnit};

/// No header comes after this many rows of numbers.
const DATA_ROWS: usize = 16;
/// The most rows of units and descriptions below a header.
const UNIT_ROWS: usize = 3;
/// The most rows of settings between one that names a signal and the real header.
const SETTING_ROWS: usize = 64;
/// The search gives up after it has split this many bytes.
const EFFORT: usize = 16 * LINE_BYTES;
/// Units that tell a row of units from a bad value where a table has one column.
const UNITS: &str =
    "- % v mv a ma w kw m km cm mm g kg n nm k c °c degc ° deg rad rpm hz pa kpa bar psi mph";

/// A line read as a header.
#[derive(Default)]
pub(super) struct Candidate {
    pub(super) header: Header,
    pub(super) binding: Binding,
    /// The index of its own line, and of the first line of data. Without a header they are equal.
    pub(super) line: usize,
    pub(super) body: usize,
    /// The offset where the header and its units end.
    pub(super) end: usize,
    /// Whether the header has no wanted name, and is partly like a sample.
    pub(super) may_be_data: bool,
    is_comment: bool,
    is_instrument: bool,
    has_data: bool,
    /// Whether the data starts like `Record Length,1000`, so that the real header may follow.
    may_be_settings: bool,
}

impl Candidate {
    fn is_sure(&self) -> bool {
        self.has_data && self.binding.is_complete()
    }

    fn rank(&self) -> impl Ord + use<> {
        let is_spaced = self.header.delimiter == b' ';
        (
            self.is_sure(),
            self.is_instrument,
            self.has_data && !is_spaced && self.header.titles.len() > 1,
            self.binding.score(),
            self.has_data,
            self.header.titles.len() > 1,
        )
    }

    /// The index of the first line that cannot be a better header.
    fn horizon(&self) -> usize {
        match (self.is_sure(), self.may_be_settings) {
            (false, _) => usize::MAX,
            (true, true) => self.body + SETTING_ROWS,
            (true, false) => self.body.max(self.line + 1),
        }
    }

    fn beats(&self, best: &Self) -> bool {
        if best.is_sure() && self.line >= best.body && self.line > best.line {
            // This is in the data of the other, which would then be settings.
            let is_header = self.line < self.body && !self.may_be_data && !self.is_comment;
            let is_new = is_header && self.header.titles != best.header.titles;
            let has_table = is_new && self.header.titles.len() > 1 && !self.may_be_settings;
            return self.is_sure() && (self.is_instrument || has_table);
        }
        // Of two comments that could be the header, the lower one is.
        let is_lower = best.line < self.line && best.is_comment;
        self.rank() > best.rank() || is_lower && self.rank() == best.rank()
    }

    /// The columns of the wanted names, and the time's.
    fn columns(&self) -> impl Iterator<Item = usize> {
        self.binding.columns().chain(self.binding.time)
    }

    /// Whether a row has a value under a wanted name, and a cell for each title.
    fn is_above_data(&self, row: &Row, wanted: &Wanted) -> bool {
        let is_value = |cell: &str| looks_like_value(cell.as_bytes()) || wanted.is_label(cell);
        let has_value = match self.binding.score() {
            0 => row.cells.iter().any(|cell| is_value(cell)),
            _ => self.columns().any(|column| is_value(row.cell(column))),
        };
        // A ragged first row must become an error, and not send the search on to a later header.
        let is_surely_header = self.binding.score() > 1 && self.header.delimiter != b' ';
        has_value && (is_surely_header || row.fits(self.header.titles.len()))
    }
}

struct Search<'a, 'b> {
    lines: &'a mut Lines<'b>,
    wanted: &'a Wanted,
    mark: Option<DecimalMark>,
}

/// The likeliest header, which may lack some of the wanted names.
pub(super) fn best(
    lines: &mut Lines<'_>,
    wanted: &Wanted,
    mark: Option<DecimalMark>,
) -> Result<Option<Candidate>> {
    let mut search = Search { lines, wanted, mark };
    let mut best: Option<Candidate> = None;
    let mut data_rows = 0;
    for index in 0..=TITLE_ROWS {
        if best.as_ref().is_some_and(|best| index >= best.horizon()) {
            break;
        }
        let Some(line) = search.lines.line(index)? else { break };
        data_rows = if line.starts_with_number { data_rows + 1 } else { 0 };
        if data_rows > DATA_ROWS && best.as_ref().is_some_and(|best| best.has_data)
            || search.lines.effort > EFFORT
        {
            break;
        }
        for delimiter in DELIMITERS {
            let Some(row) = search.lines.row(index, delimiter)? else { continue };
            let layout = instruments::layout(search.lines, index, &row, delimiter)?;
            let of_instrument = layout.map(|layout| search.instrument(index, layout));
            let of_row = search.candidate(index, &row, delimiter)?;
            for next in of_instrument.into_iter().chain(of_row) {
                if best.as_ref().is_none_or(|best| next.beats(best)) {
                    best = Some(next);
                }
            }
        }
    }
    Ok(best)
}

impl Search<'_, '_> {
    fn instrument(&self, line: usize, Layout { header, body, end }: Layout) -> Candidate {
        let binding = self.wanted.bind_with_aliases(&header.titles, &header.aliases);
        let candidate = Candidate { header, binding, line, body, end, ..Candidate::default() };
        Candidate { is_instrument: true, has_data: true, ..candidate }
    }

    fn candidate(&mut self, index: usize, row: &Row, delimiter: u8) -> Result<Option<Candidate>> {
        let titles = tidy(&row.cells, delimiter);
        let mut candidate = Candidate {
            binding: self.wanted.bind(&titles),
            header: Header { delimiter, titles, row: row.line.row, ..Header::default() },
            line: index,
            body: index + 1,
            end: row.end,
            is_comment: row.line.is_comment,
            ..Candidate::default()
        };
        // Numbers are titles only in the first such row, and only if `--map` has them.
        let mut has_numbers_as_titles = !self.wanted.is_by_number()
            && candidate.binding.columns().any(|at| starts_as_number(row.cell(at).as_bytes()))
            && candidate.binding.is_complete()
            && self.is_first_numbered(index)?;
        // Where columns are given by number, no name shows that this row is a header.
        if self.wanted.is_by_number() && !candidate.binding.has_named_time() {
            let is_value = |cell: &str| {
                !cell.is_empty() && Content::of(cell) != Content::Word || self.wanted.is_label(cell)
            };
            let has_number = row.cells.iter().any(|cell| Content::of(cell) == Content::Number);
            let has_value = has_number || candidate.columns().any(|at| is_value(row.cell(at)));
            let below = self.first_row_below(index, row, delimiter)?;
            has_numbers_as_titles = below.as_ref().is_some_and(|below| numbers_columns(row, below));
            let is_header =
                has_numbers_as_titles || below.as_ref().is_some_and(|below| heads(row, below));
            if has_value && !is_header {
                return Ok(self.without_header(index, row, delimiter, below.as_ref()));
            }
            candidate.may_be_data = has_number || below.is_some_and(|below| repeats(row, &below));
        }
        let titles = &candidate.header.titles;
        let is_number = |title: &String| starts_as_number(title.as_bytes());
        let is_data = titles.iter().any(is_number) || titles.iter().all(|title| is_missing(title));
        let has_no_name = titles.iter().all(|title| title.is_empty() || is_number(title));
        if has_no_name && !has_numbers_as_titles || candidate.binding.score() == 0 && is_data {
            return Ok(None);
        }
        candidate.may_be_data |= has_no_name;
        self.find_data(&mut candidate)?;
        Ok(Some(candidate))
    }

    /// Whether no line above this one starts with a number.
    fn is_first_numbered(&mut self, index: usize) -> Result<bool> {
        for above in (0..index).rev() {
            if self.lines.line(above)?.is_some_and(|line| line.starts_with_number) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The next row that is no comment.
    fn first_row_below(&mut self, index: usize, row: &Row, delimiter: u8) -> Result<Option<Row>> {
        for below in index + 1..=TITLE_ROWS {
            match self.lines.line(below)? {
                Some(line) if line.is_comment || line.offset < row.end => {}
                _ => return self.lines.row(below, delimiter),
            }
        }
        Ok(None)
    }

    /// The table whose first sample is this row.
    fn without_header(
        &self,
        index: usize,
        row: &Row,
        delimiter: u8,
        below: Option<&Row>,
    ) -> Option<Candidate> {
        // `1,5 2,5` has decimal commas, and is no row of three cells.
        let is_cut = |cell: &String| {
            cell.contains(' ') && cell.bytes().all(|byte| b"0123456789 -".contains(&byte))
        };
        let has_decimal_commas = self.mark == Some(DecimalMark::Comma)
            && !row.cells.iter().any(|cell| cell.contains(','))
            || row.cells.iter().any(is_cut);
        if row.line.is_comment || delimiter == b',' && has_decimal_commas {
            return None;
        }
        let titles = vec![String::new(); row.cells.len()];
        let mut candidate = Candidate {
            binding: self.wanted.bind(&titles),
            header: Header { delimiter, titles, row: row.line.row, ..Header::default() },
            line: index,
            body: index,
            end: if index == 0 { 0 } else { row.line.offset },
            ..Candidate::default()
        };
        // A bad cell below must become an error, and not make this row a title.
        let is_numbered = |row: &Row| Content::of(row.cell(0)) == Content::Number;
        candidate.has_data = below.is_none_or(|below| {
            candidate.is_above_data(below, self.wanted) || is_numbered(row) && is_numbered(below)
        });
        candidate.may_be_settings = !self.lines.is_live() || self.may_be_settings(&candidate, row);
        Some(candidate)
    }

    /// Passes over units and comments, to the first row of data.
    fn find_data(&mut self, candidate: &mut Candidate) -> Result<()> {
        while let Some(below) = self.lines.line(candidate.body)? {
            if candidate.is_comment && below.is_comment && candidate.binding.score() == 0 {
                break;
            }
            let is_next = candidate.body == candidate.line + 1;
            if below.offset >= candidate.end && (is_next || !below.is_comment) {
                let Some(row) = self.lines.row(candidate.body, candidate.header.delimiter)? else {
                    break;
                };
                if self.is_units(candidate, &row) {
                    candidate.end = row.end;
                    candidate.header.units.push(row);
                } else if !below.is_comment {
                    candidate.has_data = candidate.is_above_data(&row, self.wanted);
                    candidate.may_be_settings = self.may_be_settings(candidate, &row);
                    break;
                }
            }
            candidate.body += 1;
        }
        Ok(())
    }

    /// Whether the first row of data could be a setting's name and value. A pipe waits for more
    /// rows only if the name is a known one.
    fn may_be_settings(&self, above: &Candidate, row: &Row) -> bool {
        above.binding.time.is_none()
            && Content::of(row.cell(0)) == Content::Word
            && !self.wanted.is_label(row.cell(0))
            && (!self.lines.is_live() || instruments::is_setting(row.cell(0)))
    }

    /// Whether a row is units or descriptions: words, but not the header's and not bad values.
    fn is_units(&self, above: &Candidate, row: &Row) -> bool {
        let (cells, is_comment) = (&row.cells, row.line.is_comment);
        let is_time_unit =
            |text: &str| text.trim_matches(['[', ']', '(', ')']).parse::<TimeUnit>().is_ok();
        let is_unit = |text: &String| {
            split_unit(text).1.is_some()
                || text.contains('/')
                || is_time_unit(text)
                || UNITS.split(' ').any(|unit| unit.eq_ignore_ascii_case(text))
        };
        let has_time_unit = above.binding.time.is_some_and(|time| is_time_unit(row.cell(time)));
        // `1` is the unit of a plain number, as in `1/min`.
        let is_value = |text: &String| {
            let is_number = looks_like_value(text.as_bytes()) && !text.starts_with("1/");
            is_number && !(has_time_unit && text == "1") || text != "-" && is_missing(text)
        };
        let words = cells.iter().filter(|text| !text.is_empty()).count();
        // A comment or a sentence may be a title, and then a row of plain words is the header.
        let is_spaced = above.header.delimiter == b' ';
        let may_be_title = above.is_comment || is_spaced;
        let binding = self.wanted.bind(cells);
        let is_header = match binding.time {
            Some(_) => may_be_title || binding.time != above.binding.time,
            None => may_be_title && !cells.iter().any(is_unit),
        };
        above.header.units.len() < UNIT_ROWS
            && !is_header
            && !cells.iter().any(is_value)
            && !above.binding.columns().any(|column| self.wanted.is_label(row.cell(column)))
            && (has_time_unit || !is_comment && (words > 1 || cells.iter().any(is_unit)))
            && (is_spaced && !is_comment || row.fits(above.header.titles.len()))
            && binding.score() < above.binding.score()
    }
}

/// Whether a row has a word where the row below has a value, as a header does.
fn heads(row: &Row, below: &Row) -> bool {
    row.cells.iter().zip(&below.cells).any(|(upper, lower)| {
        matches!(
            (Content::of(upper), Content::of(lower)),
            (Content::Word, Content::Number | Content::Truth) | (Content::Truth, Content::Number)
        )
    })
}

/// Whether a row numbers three or more columns from 0 or 1, after any label, unlike the row below.
fn numbers_columns(row: &Row, below: &Row) -> bool {
    let columns = usize::from(Content::of(row.cell(0)) != Content::Number)..row.width();
    let counts_from = |row: &Row| {
        let first = row.cell(columns.start).parse::<u32>().ok()?;
        let mut cells = columns.clone().zip(u64::from(first)..);
        cells.all(|(column, count)| row.cell(column).parse() == Ok(count)).then_some(first)
    };
    columns.len() >= 3
        && matches!(counts_from(row), Some(0 | 1))
        && counts_from(below).is_none()
        && !repeats(row, below)
}

/// Whether the row below has the same text in some column, as samples often do.
fn repeats(row: &Row, below: &Row) -> bool {
    row.cells.iter().zip(&below.cells).any(|(upper, lower)| !upper.is_empty() && upper == lower)
}

/// Drops blank titles from the end, and joins `Time` and `(ms)` where spaces parted them.
fn tidy(cells: &[String], delimiter: u8) -> Vec<String> {
    let mut titles: Vec<String> = Vec::new();
    for cell in cells {
        match titles.last_mut() {
            Some(last) if delimiter == b' ' && cell.starts_with(['[', '(']) => {
                last.extend([" ", cell])
            }
            _ => titles.push(cell.clone()),
        }
    }
    while titles.pop_if(|title| title.is_empty()).is_some() {}
    titles
}
