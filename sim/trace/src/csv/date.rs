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

/// Two digits from this up are a year of the 1900s, as in POSIX.
const FIRST_SHORT_YEAR: i64 = 69;

/// A count of days for each way to read a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Date {
    /// `01/02/2024` has two, and so has `Mar 1`, which may be in a leap year.
    year_last: [Option<i64>; 2],
    year_first: Option<i64>,
}

/// The step from one date to another.
pub(super) struct Span {
    pub(super) days: i64,
    /// `first` or `last`, if the year's other place would give another step.
    pub(super) guessed_year: Option<&'static str>,
}

impl Date {
    pub(super) fn parse(text: &str) -> Option<Self> {
        Self::in_numbers(text).or_else(|| Self::with_name(text))
    }

    fn new(year_last: [Option<i64>; 2], year_first: Option<i64>) -> Option<Self> {
        (year_last != [None; 2] || year_first.is_some()).then_some(Self { year_last, year_first })
    }

    /// A date that has one reading, which fits any of another date's.
    fn certain(days: Option<i64>) -> Option<Self> {
        Self::new([days; 2], days)
    }

    pub(super) fn in_numbers(text: &str) -> Option<Self> {
        if text.len() == 8
            && let Some(digits) = whole(text)
        {
            return Self::certain(days(digits / 10_000, digits / 100 % 100, digits % 100));
        }
        let mut fields = text.splitn(3, ['-', '/', '.']);
        let [first, second, third] = [fields.next()?, fields.next()?, fields.next()?];
        let (a, b, c) = (whole(first)?, whole(second)?, whole(third)?);
        let year_first = year(first).filter(|_| third.len() == 2).and_then(|year| days(year, b, c));
        match (first.len(), year(third)) {
            (4, _) => Self::certain(days(a, b, c)),
            (_, Some(year)) if text.contains('.') => Self::new([days(year, b, a); 2], year_first),
            (_, Some(year)) => Self::new([days(year, b, a), days(year, a, b)], year_first),
            _ => None,
        }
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
        let on = |year_text: &str, day: &str| days(year(year_text)?, month, whole(day)?);
        let is_month_first = !text.trim_start_matches(|c: char| !c.is_ascii_digit()).contains(name);
        match numbers[..] {
            [day] => Self::new([on("2023", day), on("2024", day)], None),
            [first, day] if first.len() == 4 => Self::certain(on(first, day)),
            [day, last] if is_month_first || last.len() != 2 => Self::certain(on(last, day)),
            [first, last] => Self::new([on(last, first); 2], on(first, last)),
            _ => None,
        }
    }

    /// The step from an earlier date, unless it depends on the order of day and month. Of a year's
    /// two places, the one with the shorter step counts. The other readings are dropped, so that
    /// later dates are read in the same way.
    pub(super) fn follow(&mut self, earlier: Self) -> Option<Span> {
        let since = |now: &mut Option<i64>, then: Option<i64>| {
            *now = then.and(*now);
            Some((*now)? - then?)
        };
        let last = match [0, 1].map(|at| since(&mut self.year_last[at], earlier.year_last[at])) {
            [Some(one), Some(other)] if one != other => return None,
            [one, other] => one.or(other),
        };
        let (days, guessed_year) = match (since(&mut self.year_first, earlier.year_first), last) {
            (Some(first), Some(last)) if first.abs() < last.abs() => {
                self.year_last = [None; 2];
                (first, Some("first"))
            }
            (Some(first), Some(last)) if first != last => {
                self.year_first = None;
                (last, Some("last"))
            }
            (first, last) => (first.or(last)?, None),
        };
        Some(Span { days, guessed_year })
    }
}

/// Whether a word is one of the names, or the first three or more letters of one.
fn abbreviates(word: &str, names: &str) -> bool {
    word.chars().count() >= 3 && names.split(' ').any(|name| name.starts_with(word))
}

fn year(text: &str) -> Option<i64> {
    match text.len() {
        2 => whole(text).map(|year| year + if year < FIRST_SHORT_YEAR { 2000 } else { 1900 }),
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
