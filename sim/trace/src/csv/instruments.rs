//! The layouts of oscilloscopes and logic analysers that are more than a header above data.
//!
//! Each is known by its own words. Where it has a time column under another name, that column is
//! titled `time`, and its own title becomes the alias.

use super::header::Header;
use super::lines::{Lines, Row};
use super::numbers::Content;
use super::radix::{Radix, bus_width};
use super::steps::Steps;
use crate::names::{fold, split_unit};
use crate::number::Decimal;
use crate::{Result, Time, TimeUnit};

/// Tektronix names the channel within this many rows.
const SIDE_SETTING_ROWS: usize = 20;
/// The most lines of comment that sigrok writes below its list of channels.
const SIGROK_COMMENTS: usize = 8;
/// The columns in which Vivado counts the samples.
const ILA_COLUMNS: [&str; 2] = ["Sample in Buffer", "Sample in Window"];
/// Words in the names of an oscilloscope's settings.
const SETTINGS: [&str; 9] = [
    "horizontal",
    "vertical",
    "sampleinterval",
    "samplerate",
    "recordlength",
    "probe",
    "firmware",
    "zeroindex",
    "triggerpoint",
];

/// An instrument's header.
pub(super) struct Layout {
    pub(super) header: Header,
    /// The index of the first line of data, and an offset at or before its start.
    pub(super) body: usize,
    pub(super) end: usize,
}

/// A row that may start an instrument's header.
struct Start<'a, 'b> {
    lines: &'a mut Lines<'b>,
    index: usize,
    row: &'a Row,
    delimiter: u8,
}

/// The layout that starts with this row, if it is a known instrument's.
pub(super) fn layout(
    lines: &mut Lines<'_>,
    index: usize,
    row: &Row,
    delimiter: u8,
) -> Result<Option<Layout>> {
    let mut start = Start { lines, index, row, delimiter };
    for known in [
        Start::radix_row,
        Start::ila_without_radixes,
        Start::signal_tap,
        Start::start_and_increment,
        Start::steps_in_titles,
        Start::seconds_below,
        Start::settings_at_the_side,
        Start::sigrok,
    ] {
        if let Some(layout) = known(&mut start)? {
            return Ok(Some(layout));
        }
    }
    Ok(None)
}

pub(super) fn is_setting(name: &str) -> bool {
    let name = fold(name);
    SETTINGS.iter().any(|word| name.contains(word))
}

impl Start<'_, '_> {
    /// The row's first cells as the titles, with data below them.
    fn titled(&self, columns: usize) -> Layout {
        let titles = self.row.cells[..columns].to_vec();
        let (delimiter, row) = (self.delimiter, self.row.line.row);
        let header =
            Header { delimiter, aliases: titles.clone(), titles, row, ..Header::default() };
        Layout { header, body: self.index + 1, end: self.row.end }
    }

    fn below(&mut self, rows: usize) -> Result<Option<Row>> {
        self.lines.row(self.index + rows, self.delimiter)
    }

    fn column_of(&self, title: &str) -> Option<usize> {
        self.row.cells.iter().position(|cell| cell.eq_ignore_ascii_case(title))
    }

    /// Vivado's ILA: `Radix - UNSIGNED,UNSIGNED,HEX` below the header.
    fn radix_row(&mut self) -> Result<Option<Layout>> {
        let is_radix = |word: &str| !matches!(Radix::stated(word, ""), Radix::Unknown(_));
        let text = self.lines.text(self.index + 1)?.to_ascii_lowercase();
        let first = text.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
        if !text.contains("radix") && !first.is_some_and(is_radix) || self.row.width() == 0 {
            return Ok(None);
        }
        let Some(below) = self.below(1)? else { return Ok(None) };
        let word = |column| match below.cell(column).split_at_checked("radix".len()) {
            Some((label, word)) if label.eq_ignore_ascii_case("radix") => {
                word.trim_start_matches([' ', '-', ':'])
            }
            _ => below.cell(column),
        };
        let words: Vec<_> = (0..self.row.width()).map(word).collect();
        let is_labelled = words.iter().zip(&below.cells).any(|(word, cell)| word != cell);
        let known = words.iter().filter(|word| is_radix(word)).count();
        let is_aligned = words.len() > 1 && words.len() == below.width();
        let is_row = known == words.len() || is_labelled && (known > 0 || is_aligned);
        // `real,binary` names types, unless something else shows a logic analyser.
        let has = |name: &str| words.iter().any(|word| word.to_lowercase().starts_with(name));
        let has_bus = self.row.cells.iter().any(|title| bus_width(title).is_some());
        let is_types = has("real") && !(is_labelled || has_bus || has("hex") || has("octal"));
        if !is_row
            || is_types
            || self.row.cells.iter().any(|cell| Content::of(cell) == Content::Number)
        {
            return Ok(None);
        }
        let mut layout = self.probes();
        let titles = words.iter().zip(&layout.header.titles);
        layout.header.radixes = titles.map(|(word, title)| Radix::stated(word, title)).collect();
        Ok(Some(layout.with_units(below)))
    }

    /// Older Vivado's ILA, which has data right below the header.
    fn ila_without_radixes(&mut self) -> Result<Option<Layout>> {
        if self.column_of(ILA_COLUMNS[0]) != Some(0) {
            return Ok(None);
        }
        let is_data = |row: Row| Content::of(row.cell(0)) == Content::Number;
        Ok(self.below(1)?.is_some_and(is_data).then(|| self.probes_without_radixes()))
    }

    /// SignalTap: `time unit: ns, top:a|fill[11..0]`. A bus is in the radix that it was shown in.
    fn signal_tap(&mut self) -> Result<Option<Layout>> {
        Ok(self.is_signal_tap().then(|| self.probes_without_radixes()))
    }

    fn probes_without_radixes(&self) -> Layout {
        let mut layout = self.probes();
        let radix = |(column, title): (usize, &String)| {
            let is_own = column == 0 || ILA_COLUMNS.contains(&title.as_str());
            if is_own { Radix::Decimal } else { Radix::unstated(title) }
        };
        layout.header.radixes = layout.header.titles.iter().enumerate().map(radix).collect();
        layout
    }

    fn is_signal_tap(&self) -> bool {
        let unit = self.row.cell(0).strip_prefix("time unit:");
        unit.is_some_and(|unit| unit.parse::<TimeUnit>().is_ok())
    }

    /// The layout of a logic analyser in an FPGA, whose titles are paths in the design.
    fn probes(&self) -> Layout {
        let mut layout = self.titled(self.row.width());
        layout.header.has_gap_rows = self.is_signal_tap();
        for alias in &mut layout.header.aliases {
            let leaf = alias.rsplit(['/', '|']).next().unwrap_or_default();
            *alias = match split_unit(leaf) {
                // The bit `fill[3]` is no rival of the bus `fill`.
                (name, Some(bit)) if bus_width(leaf).is_none() => format!("{name}_{bit}"),
                _ => leaf.to_owned(),
            };
        }
        layout
    }

    /// Rigol: `X,CH1,Start,Increment` above `Sequence,Volt,-1e-3,1e-6`. `X` counts the samples.
    fn start_and_increment(&mut self) -> Result<Option<Layout>> {
        let Some(start) = self.column_of("start").filter(|&start| start > 1) else {
            return Ok(None);
        };
        if self.column_of("x") != Some(0) || self.column_of("increment") != Some(start + 1) {
            return Ok(None);
        }
        let Some(below) = self.below(1)? else { return Ok(None) };
        let is_counted = self.below(2)?.is_none_or(|data| !data.cell(0).is_empty());
        let steps = steps(is_counted.then_some(0), below.cell(start), below.cell(start + 1));
        if steps.is_none() || Content::of(below.cell(1)) == Content::Number {
            return Ok(None);
        }
        let mut layout = self.titled(start).with_units(below);
        layout.header.steps = steps;
        Ok(Some(if is_counted { layout.with_time(0) } else { layout }))
    }

    /// Rigol's deep memory: `CH1V,t0 =-2e-3, tInc = 4e-7`.
    fn steps_in_titles(&mut self) -> Result<Option<Layout>> {
        let Some(columns) = self.row.width().checked_sub(2) else { return Ok(None) };
        let setting = |column: usize, name: &str| {
            self.row.cell(column).strip_prefix(name)?.trim_start().strip_prefix('=')
        };
        let settings = setting(columns, "t0").zip(setting(columns + 1, "tInc"));
        Ok(settings.and_then(|(start, step)| steps(None, start, step)).map(|steps| {
            let mut layout = self.titled(columns);
            for alias in &mut layout.header.aliases {
                alias.truncate(alias.trim_end_matches(['V', 'A', 'W']).len());
            }
            layout.header.steps = Some(steps);
            layout
        }))
    }

    /// Keysight's `x-axis,1,2`, Siglent's `Source,CH1` and Rigol's `X,CH1`, above `Second,Volt`.
    fn seconds_below(&mut self) -> Result<Option<Layout>> {
        let time = ["x-axis", "source", "x"].iter().find_map(|title| self.column_of(title));
        let Some(time) = time else { return Ok(None) };
        let Some(below) = self.below(1)? else { return Ok(None) };
        let is_units = below.cell(time).eq_ignore_ascii_case("second")
            && below.cells[time..].iter().all(|cell| Content::of(cell) != Content::Number);
        if !is_units || time + 1 == self.row.width() {
            return Ok(None);
        }
        let mut layout = self.titled(self.row.width()).with_units(below).with_time(time);
        for alias in &mut layout.header.aliases[time..] {
            if alias.parse::<u8>().is_ok() {
                alias.insert_str(0, "CH");
            }
        }
        Ok(Some(layout))
    }

    /// Older Tektronix: no header, but settings in three columns, and then the time and the value.
    /// The setting `Source` names the channel.
    fn settings_at_the_side(&mut self) -> Result<Option<Layout>> {
        const TIME: usize = 3;
        const VALUE: usize = 4;
        let is_number = |column| Content::of(self.row.cell(column)) == Content::Number;
        if self.column_of("record length") != Some(0) || !is_number(TIME) || !is_number(VALUE) {
            return Ok(None);
        }
        let mut titles = vec![String::new(); self.row.width()];
        (titles[TIME], titles[VALUE]) = ("time (s)".into(), "value".into());
        for rows in 1..SIDE_SETTING_ROWS {
            let Some(row) = self.below(rows)? else { break };
            for (column, name) in row.cells.iter().enumerate() {
                match (name.as_str(), row.cell(column + 1)) {
                    ("Source", channel) if column + VALUE < titles.len() => {
                        titles[column + VALUE] = channel.into();
                    }
                    ("Horizontal Units", unit) if column == 0 => {
                        titles[TIME] = format!("time ({unit})");
                    }
                    _ => {}
                }
            }
        }
        let length = self.row.cell(1).parse::<f64>().ok().map(|length| length as u64);
        let header = Header { titles, aliases: Vec::new(), length, ..self.titled(0).header };
        Ok(Some(Layout { header, body: self.index, end: self.row.line.offset }))
    }

    /// sigrok: `; Channels (2/8): D0, D1` and `; Samplerate: 1 MHz`, above any row of labels.
    fn sigrok(&mut self) -> Result<Option<Layout>> {
        if self.delimiter != b',' || !self.row.cell(0).starts_with("; Channels (") {
            return Ok(None);
        }
        let mut layout = self.titled(self.row.width());
        let names = &mut layout.header.aliases;
        names[0] = names[0].split_once(':').map_or("", |(_, name)| name.trim()).to_owned();
        for _ in 0..SIGROK_COMMENTS {
            let text = self.lines.text(layout.body)?;
            let Some(comment) = text.trim_start().strip_prefix(';') else { break };
            if let Some(rate) = comment.trim().strip_prefix("Samplerate:").and_then(hertz) {
                layout.header.steps = Steps::at_rate(rate);
            }
            layout.body += 1;
        }
        let Some(first) = self.lines.row(layout.body, b',')? else { return Ok(None) };
        let header = &mut layout.header;
        if Content::of(first.cell(0)) == Content::Number {
            match first.width().checked_sub(header.aliases.len()) {
                Some(0) => {}
                Some(1) => header.aliases.insert(0, "time".into()),
                _ => return Ok(None),
            }
            (header.titles, layout.end) = (header.aliases.clone(), first.line.offset);
        } else {
            (header.titles, header.row) = (first.cells[..first.width()].to_vec(), first.line.row);
            (layout.body, layout.end) = (layout.body + 1, first.end);
            let has_time =
                first.width() > header.aliases.len() && first.cell(0).parse::<TimeUnit>().is_ok();
            header.aliases = sigrok_aliases(&header.titles, &header.aliases);
            if has_time {
                header.titles[0] = format!("time ({})", first.cell(0));
            }
        }
        Ok(Some(layout))
    }
}

impl Layout {
    fn with_units(mut self, units: Row) -> Self {
        (self.body, self.end) = (self.body + 1, units.end);
        self.header.units.push(units);
        self
    }

    fn with_time(mut self, column: usize) -> Self {
        self.header.titles[column] = "time".into();
        self
    }
}

/// A name for each column: its channel's, as far as the labels show which columns are channels.
fn sigrok_aliases(labels: &[String], channels: &[String]) -> Vec<String> {
    let is_time = |label: &str| {
        label.parse::<TimeUnit>().is_ok() || ["time", "samples"].contains(&fold(label).as_str())
    };
    let first = usize::from(labels.len() > channels.len() && is_time(&labels[0]));
    let mut columns: Vec<_> = (first..labels.len()).collect();
    if columns.len() > channels.len() {
        columns.retain(|&column| labels[column] == "logic");
    }
    let mut aliases = labels.to_vec();
    if columns.len() == channels.len() {
        for (column, channel) in columns.into_iter().zip(channels) {
            aliases[column].clone_from(channel);
        }
    }
    aliases
}

/// Steps from a start and an increment in seconds, with either decimal mark.
fn steps(counter: Option<usize>, start: &str, increment: &str) -> Option<Steps> {
    let seconds = |text: &str| {
        let decimal = Decimal::parse(text.trim().replace(',', ".").as_bytes())?;
        Time::from_decimal(decimal, TimeUnit::Seconds)
    };
    Steps::new(counter, seconds(start)?, seconds(increment)?)
}

/// The frequency in `200 kHz`.
fn hertz(text: &str) -> Option<Decimal> {
    let (number, prefix) = text.trim().split_once(char::is_whitespace)?;
    let prefix = prefix.trim_end_matches(',').strip_suffix("Hz")?;
    let thousands = ["", "k", "M", "G"].iter().position(|known| *known == prefix)?;
    let number = Decimal::parse(number.as_bytes())?;
    Some(Decimal { exponent: number.exponent + 3 * thousands as i32, ..number })
}
