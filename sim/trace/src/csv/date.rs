//! Dates, in numbers or with the month's name.

const MONTHS: [&str; 12] = [
    "january januar janvier",
    "february februar février",
    "march märz mrz mars",
    "april avril",
    "may mai",
    "june juni juin",
    "july juli juillet",
    "august août",
    "september septembre",
    "october oktober octobre",
    "november novembre",
    "december dezember décembre",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// The words in `March 1st, 2024 at` and `2024-Mar-01T` that say nothing.
const FILLERS: [&str; 6] = ["st", "nd", "rd", "th", "at", "t"];

/// A count of days for each way to read a date: `01/02/2024` has two, and so has `Mar 1`, which
/// may be in a leap year.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date([Option<i64>; 2]);

impl Date {
    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::in_numbers(text).or_else(|| Self::with_name(text))
    }

    fn new(readings: [Option<i64>; 2]) -> Option<Self> {
        readings.iter().any(Option::is_some).then_some(Self(readings))
    }

    pub(super) fn in_numbers(text: &str) -> Option<Self> {
        if text.len() == 8
            && let Some(digits) = whole(text)
        {
            return Self::new([days(digits / 10_000, digits / 100 % 100, digits % 100); 2]);
        }
        let mut fields = text.splitn(3, ['-', '/', '.']);
        let [first, second, third] = [fields.next()?, fields.next()?, fields.next()?];
        let (a, b, c) = (whole(first)?, whole(second)?, whole(third)?);
        Self::new(match (first.len(), year(third)) {
            (4, _) => [days(a, b, c); 2],
            (_, Some(year)) if text.contains('.') => [days(year, b, a); 2],
            (_, Some(year)) => [days(year, b, a), days(year, a, b)],
            _ => return None,
        })
    }

    /// `01 Mar 2024`, `1-Mar-24`, `Friday, March 1st, 2024`, `2024-Mar-01` or `Mar 1`.
    pub(super) fn with_name(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let runs = |is_in: fn(char) -> bool| {
            text.split(move |c: char| !is_in(c)).filter(|run| !run.is_empty())
        };
        let mut words = runs(char::is_alphabetic)
            .filter(|word| !FILLERS.contains(word) && !abbreviates(word, WEEKDAYS));
        let (name, None) = (words.next()?, words.next()) else { return None };
        let mut months = (1..).zip(MONTHS).filter(|(_, names)| abbreviates(name, names));
        let ((month, _), None) = (months.next()?, months.next()) else { return None };
        let numbers: Vec<_> = runs(|c| c.is_ascii_digit()).take(3).collect();
        Self::new(match numbers[..] {
            [day] => [days(2023, month, whole(day)?), days(2024, month, whole(day)?)],
            [first, day] if first.len() == 4 => [days(year(first)?, month, whole(day)?); 2],
            [day, last] => [days(year(last)?, month, whole(day)?); 2],
            _ => return None,
        })
    }

    /// The days since an earlier date, if every reading that fits both gives the same.
    pub(super) fn days_since(self, earlier: Self) -> Option<i64> {
        let mut spans =
            self.0.into_iter().zip(earlier.0).filter_map(|(now, then)| Some(now? - then?));
        let first = spans.next()?;
        spans.all(|span| span == first).then_some(first)
    }
}

/// Whether a word is one of the names, or the first three or more letters of one.
fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}

fn year(text: &str) -> Option<i64> {
    match text.len() {
        2 => Some(whole(text)? + 2000),
        4 => whole(text),
        _ => None,
    }
}

pub(super) fn whole(text: &str) -> Option<i64> {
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
