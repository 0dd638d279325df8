//! Dates and times of day: ISO 8601, and what clocks and spreadsheets write.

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

/// A count of days for each way to read a date: `01/02/2024` has two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date([Option<i64>; 2]);

impl Date {
    pub(super) fn parse(text: &str) -> Option<Self> {
        if text.len() == 8
            && let Some(digits) = whole(text)
        {
            return days(digits / 10_000, digits / 100 % 100, digits % 100)
                .map(|day| Self([Some(day); 2]));
        }
        let [first, second, third] = fields(text, ['-', '/', '.'])?;
        let (a, b, c) = (whole(first)?, whole(second)?, whole(third)?);
        let year = if third.len() == 2 { c + 2000 } else { c };
        let readings = match (first.len(), third.len()) {
            (4, _) => [days(a, b, c); 2],
            (_, 2 | 4) if text.contains('.') => [days(year, b, a); 2],
            (_, 2 | 4) => [days(year, b, a), days(year, a, b)],
            _ => return None,
        };
        readings.iter().any(Option::is_some).then_some(Self(readings))
    }

    /// The days since an earlier date, if every reading that fits both gives the same.
    pub(super) fn days_since(self, earlier: Self) -> Option<i64> {
        let mut spans =
            self.0.into_iter().zip(earlier.0).filter_map(|(now, then)| Some(now? - then?));
        let first = spans.next()?;
        spans.all(|span| span == first).then_some(first)
    }
}

impl Stamp {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let is_date_end = |c: char| matches!(c, 'T' | 't' | ' ' | '_');
        let (head, rest) = text.split_once(is_date_end).unwrap_or((text, ""));
        let date = Date::parse(head.trim_end_matches(','));
        let clock = if date.is_some() { rest.trim_start() } else { text };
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

fn fields<const N: usize>(text: &str, separators: [char; N]) -> Option<[&str; 3]> {
    let mut fields = text.splitn(3, separators);
    Some([fields.next()?, fields.next()?, fields.next()?])
}

fn whole(text: &str) -> Option<i64> {
    let is_digits = text.len() <= 8 && text.bytes().all(|byte| byte.is_ascii_digit());
    text.parse().ok().filter(|_| is_digits)
}

/// The days from the start of year 1 to a date, if the Gregorian calendar has it.
fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let month = usize::try_from(month - 1).ok()?;
    let past = year - 1;
    let before = past * 365 + past / 4 - past / 100 + past / 400;
    (1..=*lengths.get(month)?)
        .contains(&day)
        .then(|| before + lengths[..month].iter().sum::<i64>() + day - 1)
}
