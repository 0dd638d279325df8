//! Dates and times of day: ISO 8601, and what clocks and spreadsheets write.

use super::date::{Date, whole};
use crate::number::Decimal;
use crate::{Time, TimeUnit};

pub(super) const DAY: i64 = 86_400;

/// A time stamp that is not a plain number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    pub(super) date: Option<Date>,
    /// The time since midnight, in UTC if the stamp has a zone.
    pub(super) of_day: Time,
    pub(super) has_zone: bool,
    /// Whether it is like `12:30`, which could be hours and minutes, as read, or minutes and seconds.
    pub(super) is_short: bool,
}

impl Stamp {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let is_date_end = |c: char| matches!(c, 'T' | 't' | ' ' | '_');
        let (head, rest) = text.split_once(is_date_end).unwrap_or((text, ""));
        let (date, clock) = match Date::in_numbers(head.trim_end_matches(',')) {
            Some(date) => (Some(date), rest.trim_start()),
            None if !text.contains(char::is_alphabetic) => (None, text),
            None => split_named_date(text).map_or((None, text), |(date, rest)| (Some(date), rest)),
        };
        if date.is_some() && clock.is_empty() {
            return Some(Self { date, of_day: Time::default(), has_zone: false, is_short: false });
        }
        let length =
            clock.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c)).unwrap_or(clock.len());
        let (digits, suffix) = (&clock[..length], clock[length..].trim_start().to_uppercase());
        let (digits, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
        let parts: Vec<i64> = digits.split(':').take(4).map(whole).collect::<Option<_>>()?;
        let is_bare = date.is_none() && suffix.is_empty();
        let (hours, minutes, seconds) = match parts[..] {
            [hours, minutes, seconds] => (hours, minutes, seconds),
            [minutes, seconds] if is_bare && !fraction.is_empty() => {
                (minutes / 60, minutes % 60, seconds)
            }
            [hours, minutes] if fraction.is_empty() => (hours, minutes, 0),
            [all] if date.is_some() && digits.len() == 6 => {
                (all / 10_000, all / 100 % 100, all % 100)
            }
            _ => return None,
        };
        let (hours, zone) = match suffix.split_at_checked(2) {
            Some(("AM", zone)) if hours <= 12 => (hours % 12, zone.trim_start()),
            Some(("PM", zone)) if hours <= 12 => (hours % 12 + 12, zone.trim_start()),
            _ => (hours, suffix.as_str()),
        };
        if minutes > 59 || seconds > 60 || date.is_some() && hours > 24 {
            return None;
        }
        let fraction = Time::from_decimal(
            Decimal::parse(format!("0.{fraction}").as_bytes())?,
            TimeUnit::Seconds,
        )?;
        let of_day = Time::from_seconds(hours * 3600 + minutes * 60 + seconds - zone_offset(zone)?)
            + fraction;
        let is_short = is_bare && parts.len() == 2 && !clock.contains(['.', ',']);
        Some(Self { date, of_day, has_zone: !zone.is_empty(), is_short })
    }
}

/// The seconds that `Z`, `+01:00`, `UTC-0500` and the like are ahead of UTC.
fn zone_offset(zone: &str) -> Option<i64> {
    let offset =
        ["Z", "UTC", "GMT"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let (sign, digits) = match offset.split_at_checked(1) {
        None if offset.is_empty() => return Some(0),
        Some(("+", digits)) => (1, digits.replace(':', "")),
        Some(("-", digits)) => (-1, digits.replace(':', "")),
        _ => return None,
    };
    let value = whole(&digits)?;
    let (hours, minutes) = if digits.len() <= 2 { (value, 0) } else { (value / 100, value % 100) };
    (hours < 24 && minutes < 60).then_some(sign * (hours * 3600 + minutes * 60))
}

/// Splits off a date that has a month's name. In `Fri Mar 1 12:00:00 2024` the year comes last.
fn split_named_date(text: &str) -> Option<(Date, &str)> {
    let hour_before = |(colon, _)| {
        let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        (1..=2).contains(&(colon - start)).then_some(start)
    };
    let start = text.match_indices(':').find_map(hour_before).unwrap_or(text.len());
    let (date, clock) = text.split_at(start);
    match clock.rsplit_once(' ').filter(|(_, year)| year.len() == 4 && whole(year).is_some()) {
        Some((clock, year)) => Some((Date::with_name(&format!("{date} {year}"))?, clock)),
        None => Some((Date::with_name(date)?, clock)),
    }
}
