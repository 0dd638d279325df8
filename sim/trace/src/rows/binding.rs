//! Which column is which signal.

use std::collections::{HashMap, HashSet};

use rhomon_compiler::Diagnostic;
use rhomon_compiler::spec::Spec;

use crate::labels::Labels;
use crate::message::{Notes, quote};
use crate::names::{fold, split_unit, suggest};
use crate::port::Port;
use crate::{Result, TimeUnit, TraceOptions};

/// The names of a time column, the likeliest first.
const TIME_NAMES: [&str; 4] = ["time", "timestamp", "t", "datetime"];

/// How loosely a title matches a name, the closest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Exact,
    WithUnit,
    OtherCase,
    OtherBreaks,
    Alias,
}

/// The columns that a table must have.
pub(crate) struct Wanted {
    needs: Vec<Need>,
    /// The indices of the needs, by their folded titles.
    by_title: HashMap<String, Vec<usize>>,
    /// The specification's names, whose columns no other name may take by a loose match.
    reserved: HashSet<String>,
    time: TimeNeed,
    /// The names of all enums' codes, in lower case.
    labels: HashSet<String>,
}

/// A name, and the titles that it may have: the one in `--map` first.
struct Need {
    name: String,
    titles: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum TimeNeed {
    None,
    ByName,
    /// The last of the needs.
    Mapped,
}

/// What a row of titles offers.
#[derive(Debug, Default)]
pub(crate) struct Binding {
    /// The best column for each need.
    found: Vec<Option<Found>>,
    pub(crate) time: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
struct Found {
    column: usize,
    rank: (usize, Match),
    /// Another column that matches as well.
    rival: Option<usize>,
}

impl Found {
    /// Whether an alias is as good as this title, as the probe `top/trigger` is beside `TRIGGER`.
    fn yields_to(self, alias: Self) -> bool {
        let is_other = alias.column != self.column || alias.rival.is_some();
        self.rival.is_some()
            || self.rank.1 >= Match::OtherCase && is_other && alias.rank <= self.rank
    }
}

impl Binding {
    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        self.found.iter().flatten().map(|found| found.column)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.found.iter().all(Option::is_some)
    }

    /// Whether the time column was found by its title, and not given by its number.
    pub(crate) fn has_named_time(&self) -> bool {
        self.time.is_some_and(|time| self.columns().all(|column| column != time))
    }

    /// How many of the wanted names it has, the time's included.
    pub(crate) fn score(&self) -> usize {
        self.columns().count() + usize::from(self.time.is_some())
    }
}

impl Wanted {
    /// One column for each port, and the time if there is one.
    pub(crate) fn for_trace(spec: &Spec, ports: &[Port], options: &TraceOptions) -> Self {
        let (time, extra) = match options.mapped("time") {
            None => (TimeNeed::ByName, None),
            Some("") => (TimeNeed::None, None),
            Some(_) => (TimeNeed::Mapped, Some("time")),
        };
        let names = ports.iter().map(|port| port.input.name.as_str()).chain(extra);
        let title = |name| options.mapped(name).filter(|title| !title.is_empty()).unwrap_or(name);
        Self::new(spec, ports, names.map(|name| (name, vec![title(name)])), time)
    }

    /// One column for each port, then `sample` and `ahead`. The map may be for the trace alone,
    /// so a signal's own name will do too.
    pub(crate) fn for_predictions(spec: &Spec, ports: &[Port], options: &TraceOptions) -> Self {
        let names = ports.iter().map(|port| port.input.name.as_str()).chain(["sample", "ahead"]);
        let title = |name| options.mapped(name).filter(|title| column_number(title).is_none());
        let needs = names.map(|name| (name, title(name).into_iter().chain([name]).collect()));
        Self::new(spec, ports, needs, TimeNeed::None)
    }

    fn new<'a>(
        spec: &Spec,
        ports: &[Port],
        needs: impl Iterator<Item = (&'a str, Vec<&'a str>)>,
        time: TimeNeed,
    ) -> Self {
        let reserved = spec.inputs.iter().map(|input| input.name.clone()).collect();
        let enums = ports.iter().filter_map(|port| port.labels.as_ref());
        let labels = enums.flat_map(Labels::names).map(str::to_ascii_lowercase).collect();
        let mut wanted =
            Self { needs: Vec::new(), by_title: HashMap::new(), reserved, time, labels };
        for (index, (name, titles)) in needs.enumerate() {
            for title in &titles {
                wanted.by_title.entry(fold(title)).or_default().push(index);
            }
            let titles = titles.into_iter().map(|title| title.trim().to_owned()).collect();
            wanted.needs.push(Need { name: name.to_owned(), titles });
        }
        wanted
    }

    /// The name of each need.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.needs.iter().map(|need| need.name.as_str())
    }

    /// Whether a cell names a code of an enum, and so is a value although it is a word.
    pub(crate) fn is_label(&self, cell: &str) -> bool {
        !self.labels.is_empty() && self.labels.contains(&cell.to_ascii_lowercase())
    }

    /// Whether the time is left to the file, and not to `--map`.
    pub(crate) fn finds_time(&self) -> bool {
        self.time == TimeNeed::ByName
    }

    /// Whether every column is given by its number, so that a table needs no header.
    pub(crate) fn is_by_number(&self) -> bool {
        !self.needs.is_empty()
            && self.needs.iter().all(|need| column_number(&need.titles[0]).is_some())
    }

    /// Finds each need's closest title.
    pub(crate) fn bind(&self, titles: &[String]) -> Binding {
        self.bind_with_aliases(titles, &[])
    }

    /// As [`Self::bind`], with a second name for each column, for needs that no one title meets well.
    pub(crate) fn bind_with_aliases(&self, titles: &[String], aliases: &[String]) -> Binding {
        let mut found = self.find(titles);
        for (found, by_alias) in found.iter_mut().zip(self.find(aliases)) {
            if let Some(by_alias) = by_alias
                && found.is_none_or(|found| found.yields_to(by_alias))
            {
                *found = Some(Found { rank: (0, Match::Alias), ..by_alias });
            }
        }
        let mut binding = Binding { found, time: None };
        binding.time = match self.time {
            TimeNeed::None => None,
            TimeNeed::Mapped => binding.found.last().copied().flatten().map(|found| found.column),
            TimeNeed::ByName => time_columns(titles, &binding).first().map(|&(_, column)| column),
        };
        binding
    }

    fn find(&self, titles: &[String]) -> Vec<Option<Found>> {
        let by_number = |need: &Need| {
            let column = column_number(&need.titles[0]).filter(|&column| column < titles.len())?;
            Some(Found { column, rank: (0, Match::Exact), rival: None })
        };
        let mut found: Vec<_> = self.needs.iter().map(by_number).collect();
        for (column, title) in titles.iter().enumerate().filter(|(_, title)| !title.is_empty()) {
            let keys = [fold(title), fold(split_unit(title).0)];
            for &need in keys.iter().filter_map(|key| self.by_title.get(key)).flatten() {
                let mut options = self.needs[need].titles.iter().enumerate();
                let rank = options.find_map(|(at, name)| Some((at, self.compare(name, title)?)));
                match (&mut found[need], rank) {
                    (_, None) => {}
                    (Some(best), Some(rank)) if best.rank < rank || best.column == column => {}
                    (Some(best), Some(rank)) if best.rank == rank => best.rival = Some(column),
                    (best, Some(rank)) => *best = Some(Found { column, rank, rival: None }),
                }
            }
        }
        found
    }

    fn compare(&self, name: &str, title: &str) -> Option<Match> {
        let stem = split_unit(title).0;
        if title == name {
            Some(Match::Exact)
        } else if stem == name {
            Some(Match::WithUnit)
        } else if self.reserved.contains(title) {
            None
        } else if [title, stem].iter().any(|text| text.to_lowercase() == name.to_lowercase()) {
            (!self.reserved.contains(stem)).then_some(Match::OtherCase)
        } else {
            [title, stem].map(fold).contains(&fold(name)).then_some(Match::OtherBreaks)
        }
    }

    /// The column of each need, or why one has none.
    pub(crate) fn columns(
        &self,
        binding: &Binding,
        titles: &[String],
        notes: &mut Notes,
    ) -> Result<Vec<usize>> {
        let describe =
            |column: usize| format!("column {} ({})", column + 1, quote(&titles[column]));
        let mut columns = Vec::new();
        for (Need { name, titles: wanted }, found) in self.needs.iter().zip(&binding.found) {
            let Some(Found { column, rank, rival }) = *found else {
                let named = titles.iter().map(String::as_str).filter(|title| !title.is_empty());
                let guess = suggest(&wanted[0], named);
                let help = format!("{guess} Bind a column with --map '{name}=Column name'");
                let cause = format!("the header has no column {}", quote(&wanted[0]));
                return Err(Diagnostic::error("missing-column", cause, help));
            };
            let choose = format!("choose by its number, as in --map '{name}=#{}'", column + 1);
            if let Some(rival) = rival {
                let cause =
                    format!("`{name}` could be {} or {}", describe(column), describe(rival));
                return Err(Diagnostic::error("ambiguous-column", cause, choose));
            } else if rank.1 >= Match::OtherBreaks
                || rank.1 == Match::OtherCase && has_several_alike(&wanted[rank.0], titles)
            {
                let help = format!("if that is wrong, give --map '{name}=Column name'");
                notes.notice("column", format!("`{name}` is read from {}", describe(column)), help);
            }
            columns.push(column);
        }
        if self.time == TimeNeed::ByName
            && let [(first_rank, first), (second_rank, second), ..] =
                time_columns(titles, binding)[..]
        {
            let help = format!("choose by its number, as in --map 'time=#{}'", second + 1);
            let (first, second) = (describe(first), describe(second));
            if first_rank == second_rank {
                let cause = format!("the time could be {first} or {second}");
                return Err(Diagnostic::error("ambiguous-column", cause, help));
            }
            notes.notice("column", format!("the time is read from {first}, not {second}"), help);
        }
        Ok(columns)
    }
}

/// Whether more than one title, or the end of its path, could be meant by a name.
fn has_several_alike(name: &str, titles: &[String]) -> bool {
    let name = fold(name);
    let is_alike = |title: &&String| {
        let stem = split_unit(title).0;
        stem.rsplit(['/', '|', '.']).take(1).chain([stem]).any(|text| fold(text) == name)
    };
    titles.iter().filter(is_alike).count() > 1
}

/// The index that `#3` stands for.
fn column_number(title: &str) -> Option<usize> {
    title.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1)
}

/// The columns whose titles say that they are the time, with their ranks, the likeliest first.
fn time_columns(titles: &[String], binding: &Binding) -> Vec<((bool, usize), usize)> {
    let rank = |(column, title): (usize, &String)| {
        let (name, unit) = split_time_title(title)?;
        // A signal's column, such as a temperature `T`, is the time only under a time's very name.
        let is_signal = binding.columns().any(|bound| bound == column);
        let is_foreign =
            TIME_NAMES[name] == "t" && unit.is_some_and(|unit| unit.parse::<TimeUnit>().is_err());
        let is_time =
            if is_signal { name < 2 && !title.contains('_') || title == "t" } else { !is_foreign };
        is_time.then_some(((!TIME_NAMES.contains(&title.as_str()), name), column))
    };
    let mut columns: Vec<_> = titles.iter().enumerate().filter_map(rank).collect();
    columns.sort_unstable_by_key(|&((is_loose, name), column)| (name, is_loose, column));
    columns
}

/// For the title of a time column, such as `Time (ms)`, `time_ms` or `t in s`: the index of its
/// name in [`TIME_NAMES`], and its unit.
pub(super) fn split_time_title(title: &str) -> Option<(usize, Option<&str>)> {
    let title = title.trim_start_matches('%');
    if !title.starts_with(['t', 'T', 'd', 'D']) {
        return None;
    }
    let name = |text: &str| TIME_NAMES.iter().position(|name| *name == fold(text).replace('/', ""));
    if let Some(unit) = title.strip_prefix("time unit:") {
        return Some((0, Some(unit.trim())));
    }
    let (stem, unit) = split_unit(title);
    if let Some(name) = name(stem) {
        return Some((name, unit));
    }
    let (stem, unit) = split_suffix(title)?;
    Some((name(stem)?, Some(unit)))
}

/// Splits a unit of time from the end of `time_ms`, `t/s`, `Time in ms` or `TimeUS`.
pub(super) fn split_suffix(title: &str) -> Option<(&str, &str)> {
    let joined = || {
        title
            .split_at_checked(4)
            .filter(|(stem, unit)| stem.eq_ignore_ascii_case("time") && unit.len() > 1)
    };
    let (stem, unit) = title.rsplit_once(['_', '/', ' ', '-']).or_else(joined)?;
    let stem = stem.trim_end_matches([' ', ',']);
    unit.parse::<TimeUnit>().is_ok().then(|| (stem.strip_suffix(" in").unwrap_or(stem), unit))
}
