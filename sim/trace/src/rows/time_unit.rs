//! The unit of a time column: what the user and the header say, and what the numbers suggest.

use rhomon_compiler::Diagnostic;

use super::binding::{split_suffix, split_time_title};
use crate::message::{Notes, quote};
use crate::names::split_unit;
use crate::number::Decimal;
use crate::{Result, Time, TimeUnit, TraceConfig, TraceOptions};

/// Rows this many periods apart suggest that their times are not seconds.
pub(super) const SUSPECT_PERIODS: i128 = 250;
/// As seconds since 1970 this would be after the year 5000.
const EPOCH_MILLISECONDS: Time = Time::from_seconds(100_000_000_000);
/// The first rows, whose times are judged.
pub(crate) const JUDGED_ROWS: usize = 32;
pub(super) const GIVE_UNIT: &str =
    "give --time-unit ms, us or ns, or --time-unit s if they are seconds";

/// The unit that the user or the header gives. Without one, the numbers must pass for seconds.
/// `below` has the column's cells in any rows of units, and `numbers` its first times.
pub(crate) fn find(
    title: &str,
    below: &[&str],
    numbers: &[Decimal],
    config: &TraceConfig,
    period: Option<Time>,
    notes: &mut Notes,
) -> Result<Option<TimeUnit>> {
    let given = config.options.time_unit;
    let in_title = (split_unit(title).1)
        .or_else(|| split_time_title(title)?.1)
        .or_else(|| Some(split_suffix(title)?.1))
        .or_else(|| (title.len() > 1 && title.parse::<TimeUnit>().is_ok()).then_some(title));
    let written: Vec<&str> = (in_title.into_iter())
        .chain(below.iter().map(|unit| unit.trim_matches(['[', ']', '(', ')'])))
        .filter(|unit| !["", "-"].contains(unit))
        .collect();
    let stated = written.iter().find_map(|unit| unit.parse::<TimeUnit>().ok());
    if let (Some(given), Some(stated)) = (given, stated)
        && given != stated
    {
        let cause =
            format!("the header says {}, but times are read in {}", stated.name(), given.name());
        notes.warn("time-unit", cause, "leave out --time-unit to follow the header");
    }
    if given.or(stated).is_some() {
        return Ok(given.or(stated));
    }
    let times: Vec<_> =
        numbers.iter().filter_map(|&n| Time::from_decimal(n, TimeUnit::Seconds)).collect();
    let is_whole = numbers.iter().all(|number| number.exponent >= 0);
    if is_like_dates(&times) && numbers.iter().any(|number| number.exponent <= -5) {
        let cause = "the times are read as seconds, but look like a spreadsheet's dates";
        notes.warn("time-unit", cause, "give --time-unit d if they count days, or --time-unit s");
    }
    let doubt = match (written.first(), times.first()) {
        (Some(unit), Some(_)) => Some(format!("{} is not a known unit of time", quote(unit))),
        (_, Some(&first)) if first >= EPOCH_MILLISECONDS => {
            Some(format!("the times start at {first}, so they are evidently not seconds"))
        }
        _ if config.is_sparse => None,
        _ => period.and_then(|period| too_sparse(&times, period, is_whole)),
    };
    match doubt {
        Some(cause) if period.is_some() => {
            return Err(Diagnostic::error("time-unit", cause, GIVE_UNIT));
        }
        // Without a period, the times are only labels.
        Some(cause) => notes.warn("time-unit", cause, GIVE_UNIT),
        None => {}
    }
    Ok(None)
}

/// Whether times could be days since 1900: in this century, and with some rows under 0.001 apart.
fn is_like_dates(times: &[Time]) -> bool {
    let century = Time::from_seconds(36_526)..Time::from_seconds(73_051);
    let is_close = |pair: &[Time]| pair[0] < pair[1] && (pair[1] - pair[0]).to_f64() < 0.001;
    times.iter().all(|time| century.contains(time)) && times.windows(2).any(is_close)
}

/// Why rows are too far apart for their times to be seconds, if that is evident. A few rows far
/// apart, or rows at `0.0`, `1.0` and `2.0`, may well be a trace that lists only changes.
fn too_sparse(times: &[Time], period: Time, is_whole: bool) -> Option<String> {
    let steps = times.windows(2).map(|pair| pair[1] - pair[0]);
    let mut steps: Vec<_> = steps.filter(|&step| step > Time::default()).collect();
    steps.sort_unstable();
    let step = *steps.get(steps.len().checked_sub(2)?.div_ceil(2))?;
    let periods = step.attos() / period.attos();
    let is_telling = steps.len() >= 8 || (900..=1100).contains(&periods) || periods >= 100_000;
    (periods >= SUSPECT_PERIODS && is_telling && (is_whole || step > Time::from_seconds(1))).then(|| {
        format!("rows are about {step} apart, or {periods} periods, so the times are evidently not seconds")
    })
}

/// Says that each row is a sample, and names any column that may be the time after all.
pub(crate) fn note_missing_time(
    titles: &[String],
    options: &TraceOptions,
    period: Option<Time>,
    notes: &mut Notes,
) {
    const WORDS: [&str; 7] = ["time", "zeit", "sec", "elapsed", "millis", "clock", "date"];
    let is_likely = |title: &&String| WORDS.iter().any(|word| title.to_lowercase().contains(word));
    if options.mapped("time").is_none()
        && (period.is_some() || options.time_unit.is_some())
        && let Some(title) = titles.iter().find(is_likely)
    {
        let cause = format!("{} is not read as the time, so each row is one sample", quote(title));
        notes.notice("no-time", cause, "if it is the time, give --map 'time=Column name'");
    }
}
