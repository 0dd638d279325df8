//! A table's layout, and what the user is told of the rows above its data.

use rhomon_compiler::Diagnostic;

use super::lines::{Lines, Row};
use super::numbers::{Content, looks_like_value};
use super::radix::Radix;
use super::search::{self, Candidate};
use super::steps::Steps;
use crate::message::{Notes, placed, quote};
use crate::names::split_unit;
use crate::rows::Wanted;
use crate::source::Source;
use crate::{DecimalMark, Result};

/// A table's layout.
#[derive(Debug, Default)]
pub(crate) struct Header {
    pub(super) delimiter: u8,
    /// One for each column. They are empty if the table has no header.
    pub(super) titles: Vec<String>,
    /// A second name for each column, if an instrument's titles are not what people call them.
    pub(super) aliases: Vec<String>,
    /// The column of each wanted name.
    pub(crate) columns: Vec<usize>,
    pub(super) time: Option<usize>,
    /// The times of the rows, if an instrument gives a start and a step.
    pub(super) steps: Option<Steps>,
    /// The rows of units.
    pub(super) units: Vec<Row>,
    /// One for each column, or none if all are decimal.
    pub(super) radixes: Vec<Radix>,
    /// Whether a row of `X` marks a time with no sample, as in SignalTap.
    pub(super) has_gap_rows: bool,
    /// The number of samples, if an instrument states it.
    pub(super) length: Option<u64>,
    /// The header's row.
    pub(super) row: u64,
}

/// Consumes everything above the data, and gives the layout and the row where the rest starts.
pub(super) fn find(
    source: &mut Source,
    wanted: &Wanted,
    mark: Option<DecimalMark>,
    notes: &mut Notes,
) -> Result<(Header, u64)> {
    let name = source.name.clone();
    let mut lines = Lines::new(source);
    let Some(mut found) = search::best(&mut lines, wanted, mark)? else {
        let cause = if lines.line(0)?.is_none() { "is empty" } else { "has no header" };
        let help = "start it with a row that names the columns, such as `time,speed`, or give every column by its number, as in --map 'speed=#2'";
        return Err(Diagnostic::error("trace-header", format!("{name} {cause}"), help));
    };
    let place = lines.place(found.header.row);
    let Candidate { header, binding, .. } = &mut found;
    header.columns =
        wanted.columns(binding, &header.titles, notes).map_err(|error| placed(error, &place))?;
    header.time = binding.time;
    // `--map time=…` overrules the instrument.
    let unused_steps = header.steps.take_if(|steps| {
        steps.counter != binding.time || steps.counter.is_none() && !wanted.finds_time()
    });
    if let Some(column) = binding.time.filter(|_| unused_steps.is_some() && wanted.finds_time()) {
        let cause =
            format!("the time is read from column {}, not from the sample rate", column + 1);
        notes.notice("column", cause, "if that column is not the time, remove it");
    }
    header.find_radixes_in_units();
    notes.place(|| &place);
    note_skipped_rows(&found, wanted, &mut lines, notes)?;
    Ok((found.header, lines.consume(found.end)))
}

impl Header {
    /// Takes a radix that stands where a unit would, as in `Data [Hex]`.
    fn find_radixes_in_units(&mut self) {
        let radix = |(column, title): (usize, &String)| {
            let below = self.units.iter().map(|row| row.cell(column));
            let mut units = split_unit(title).1.into_iter().chain(below);
            let hex = units.find(|unit| unit.eq_ignore_ascii_case("hex"));
            hex.map_or(Radix::Decimal, |unit| Radix::stated(unit, title))
        };
        let radixes: Vec<_> = self.titles.iter().enumerate().map(radix).collect();
        if self.radixes.is_empty() && radixes.iter().any(|radix| *radix != Radix::Decimal) {
            self.radixes = radixes;
        }
    }

    /// Whether a row could be a sample: it starts with a number, and has a value for a signal.
    fn could_be_sample(&self, row: &Row) -> bool {
        let has_value = |&column: &usize| looks_like_value(row.cell(column).as_bytes());
        row.fits(self.titles.len())
            && Content::of(row.cell(0)) == Content::Number
            && self.columns.iter().any(has_value)
    }
}

/// Tells of each row above the data that is not plainly a comment or the header.
fn note_skipped_rows(
    found: &Candidate,
    wanted: &Wanted,
    lines: &mut Lines<'_>,
    notes: &mut Notes,
) -> Result<()> {
    let header = &found.header;
    let (mut has_title, mut like_samples) = (false, Vec::new());
    for index in 0..found.line {
        has_title |= lines.line(index)?.is_some_and(|line| !line.is_comment);
        let row = lines.row(index, header.delimiter)?;
        like_samples.extend(row.filter(|row| header.could_be_sample(row)).map(|row| row.line.row));
    }
    if let Some(&first) = like_samples.first() {
        let (count, row) = (like_samples.len(), header.row);
        let cause = format!("rows above row {row} are skipped, and {count} of them look like data");
        notes.warn("title", cause, "this is the first; if they are samples, move them down");
        notes.place(|| lines.place(first));
    }
    if found.line == found.body {
        let (columns, above) = (header.titles.len(), ", and the rows above it as a title");
        let cause = format!(
            "there is no header, so this row is read as the first sample{}",
            if has_title { above } else { "" }
        );
        let mut help = format!("its number of columns is {columns}");
        let row = lines.row(found.line, header.delimiter)?;
        if let Some(((name, &column), row)) = wanted.names().zip(&header.columns).next().zip(row) {
            let title = quote(row.cell(column));
            let map = format!("--map '{name}={}'", title.trim_matches('`'));
            help += &format!(". If it is a header, give a column by its title, as in {map}");
        }
        notes.notice("no-header", cause, help);
    } else if has_title {
        notes.notice("title", "this is read as the header, and the rows above it as a title", "");
    }
    if found.may_be_data {
        let cause = "this row is read as the header, not as a sample, although it is like one";
        notes.warn("header", cause, "if it is a sample, add a row above it that names the columns");
    }
    notes.place(|| lines.place(header.row));
    for units in &header.units {
        let text = units.cells.join(&char::from(header.delimiter).to_string());
        let role = if header.radixes.is_empty() { "units" } else { "units or radixes" };
        notes.notice("units", format!("{} is read as {role}, not as a sample", quote(text)), "");
        notes.place(|| lines.place(units.line.row));
    }
    Ok(())
}
