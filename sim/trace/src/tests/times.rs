//! Time stamps and resampling.

use rhomon_compiler::Rational;

use super::{Case, assert_has};
use crate::{Time, TimeUnit};

fn rows(times: &[&str]) -> String {
    let rows = times.iter().enumerate().map(|(row, time)| format!("{time};{row}\n"));
    format!("time;x\n{}", rows.collect::<String>())
}

fn with_period(period: &str) -> Case {
    Case::new(&format!("period {period}\ninput int x in [0, 1000]\nx > 0"))
}

fn times(stamps: &[&str]) -> String {
    Case::new("x > 0").read(rows(stamps)).times()
}

#[test]
fn times_print_as_their_shortest_decimals() {
    let written =
        ["-12.5", "-1e-18", "-0", "0.10", "1.000000000000000021e-0", "1700000000.123456789"];
    assert_eq!(
        times(&written),
        "-12.5 -0.000000000000000001 0 0.1 1.000000000000000021 1700000000.123456789"
    );
    assert_eq!(Time::from_attos(-1_250_000_000_000_000_000).unwrap().to_f64(), -1.25);
}

#[test]
fn without_a_time_column_rows_are_samples() {
    assert_eq!(Case::new("x > 0").read("x\n5\n6\n7\n").times(), "0 1 2");
    assert_eq!(with_period("10ms").read("x\n5\n6\n7\n").times(), "0 0.01 0.02");
    assert_eq!(with_period("1s").map("time", "").read("time,x\n9,1\n3,2\n").times(), "0 1");
    let other = "Zeit [ms],x\n0,1\n20,2\n";
    assert_has(&with_period("10ms").read(other).notices, "`Zeit [ms]` is not read as the time");
    assert_eq!(with_period("10ms").map("time", "Zeit").read(other).first_signal(), [1.0, 1.0, 2.0]);
}

#[test]
fn a_row_within_a_millionth_of_a_period_is_at_the_sample() {
    let case = with_period("1s");
    let near = case.read(rows(&["0", "1.000001", "1.999999"]));
    assert_eq!((near.first_signal(), near.notices.as_str()), (&[0.0, 1.0, 2.0][..], ""));
    let far = case.read(rows(&["0", "1.0001001", "1.9998999"]));
    assert_eq!(far.first_signal(), [0.0, 0.0]);
    assert_has(&far.notices, "the rows are not 1 s apart, so the trace is resampled");
}

#[test]
fn each_sample_is_the_last_row_at_or_before_it() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let (period, mut tick) = (random.i64(1..8), random.i64(-20..20));
        let mut step = || std::mem::replace(&mut tick, 0) + random.i64(0..12);
        let ticks: Vec<i64> =
            (0..20).scan(0, |sum, _| Some(*sum + step()).inspect(|next| *sum = *next)).collect();
        let stamps: Vec<String> = ticks.iter().map(|tick| format!("{tick}e-3")).collect();
        let read = with_period(&format!("{period}ms"))
            .read(rows(&stamps.iter().map(String::as_str).collect::<Vec<_>>()));
        let grid = (ticks[0]..=ticks[19]).step_by(period as usize);
        let expected: Vec<_> = grid
            .clone()
            .map(|at| ticks.iter().rposition(|&tick| tick <= at).unwrap() as f64)
            .collect();
        assert_eq!(read.first_signal(), expected);
        assert!(
            read.block
                .times
                .iter()
                .map(|time| time.attos())
                .eq(grid.map(|at| i128::from(at) * 10_i128.pow(15)))
        );
    }
}

#[test]
fn a_row_may_be_a_little_late_if_its_sample_has_no_other() {
    let case = with_period("1ms");
    let single = case.read(rows(&["0", "0.00100001", "0.00199999", "0.0030001"]));
    assert_eq!(single.first_signal(), [0.0, 1.0, 2.0, 3.0]);
    assert!(!single.notices.contains("no sample"), "{}", single.notices);
    let other = case.read(rows(&["0", "0.0005", "0.00100001", "0.003"]));
    assert_eq!(other.first_signal(), [0.0, 1.0, 2.0, 3.0]);
    let twice = case.read(rows(&["0", "0.00100001", "0.00100001"]));
    assert_eq!(twice.first_signal(), [0.0, 2.0]);
}

#[test]
fn rows_that_no_sample_saw_are_counted() {
    let jitter = rows(&["0", "0.0104", "0.0197", "0.0302"]);
    let held = with_period("10ms").read(&jitter);
    assert_eq!(held.first_signal(), [0.0, 0.0, 2.0, 2.0]);
    assert_has(&held.notices, "f: 2 rows were seen by no sample; the first is at 0.0104 s");
    let nearest = with_period("10ms").nearest().read(&jitter);
    assert_eq!(nearest.first_signal(), [0.0, 1.0, 2.0, 3.0]);
    assert!(!nearest.notices.contains("no sample"), "{}", nearest.notices);
}

#[test]
fn each_sample_can_be_the_nearest_row() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..200 {
        let period = random.i64(1..8);
        let mut ticks: Vec<i64> = (0..20).map(|_| random.i64(-20..100)).collect();
        ticks.sort_unstable();
        let stamps: Vec<String> = ticks.iter().map(|tick| format!("{tick}e-3")).collect();
        let case = with_period(&format!("{period}ms")).nearest();
        let read = case.read(rows(&stamps.iter().map(String::as_str).collect::<Vec<_>>()));
        // Of rows with one stamp, the last replaces the others.
        let nearest = |at: i64| {
            (0..20).rev().min_by_key(|&row| ((ticks[row] - at).abs(), ticks[row])).unwrap() as f64
        };
        let mut expected: Vec<_> =
            (ticks[0]..=ticks[19]).step_by(period as usize).map(nearest).collect();
        assert_eq!(read.first_signal(), expected);
        expected.dedup();
        match 20 - expected.len() {
            0 => assert!(!read.notices.contains("no sample")),
            unseen => assert_has(&read.notices, &format!("f: {unseen} row")),
        }
    }
}

#[test]
fn a_rule_with_nothing_to_resample_is_told_of() {
    assert_has(&Case::new("x > 0").nearest().read(rows(&["0"])).notices, "there is no period");
    assert_has(&with_period("1s").nearest().read("x\n1\n").notices, "there is no time column");
    with_period("1s").nearest().refuses("$timescale 1s $end", "leave out --resample");
}

#[test]
fn a_period_that_is_no_decimal_does_not_drift() {
    let mut case = with_period("1s");
    case.spec.period = Some(Rational::new(1.into(), 3.into()));
    assert_eq!(case.read(rows(&["0", "10"])).block.times[30], Time::from_seconds(10));
}

#[test]
fn epoch_stamps_stay_exact() {
    let case = with_period("1ns").with(|options| options.time_unit = Some(TimeUnit::Nanoseconds));
    let read = case.read(rows(&["1700000000123456789", "1700000000123456791"]));
    assert_eq!(read.times(), "1700000000.123456789 1700000000.12345679 1700000000.123456791");
    assert_eq!(read.first_signal(), [0.0, 0.0, 1.0]);
}

#[test]
fn stamps_count_from_the_first() {
    assert_eq!(times(&["2024-02-28T23:59:59.5Z", "2024-03-01T01:00:00+01:00"]), "0 86400.5");
    assert_eq!(times(&["2023-12-31 23:59:59,75", "2024-01-01", "20240101T000001"]), "0 0.25 1.25");
    assert_eq!(times(&["23:59:59.9", "00:00:00.1", "0:00:01"]), "0 0.2 1.1");
    assert_eq!(times(&["11:59:59 AM", "12:00:00 PM", "1:00 PM"]), "0 1 3601");
    assert_eq!(times(&["58:59.5", "59:00.0"]), "0 0.5");
    assert_eq!(times(&["31.12.2023 23:59", "01.01.2024 00:00"]), "0 60");
    assert_eq!(times(&["12/31/2023 23:59", "1/1/2024 00:00"]), "0 60");
    let dated = "Date,Time,x\n2024-01-01,12:00:00,1\n2024-01-03,12:00:01,2\n";
    assert_eq!(Case::new("x > 0").read(dated).times(), "0 172801");
    let short = Case::new("x > 0").with(|options| options.time_unit = Some(TimeUnit::Seconds));
    assert_eq!(short.read(rows(&["00:59", "01:01"])).times(), "0 2");
}

#[test]
fn months_may_have_names() {
    for date in [
        "01 Mar 2024 00:00:01.5",
        "1-MAR-24 0:00:01.5",
        "March 1st, 2024 at 12:00:01.5 AM",
        "Fri Mar  1 00:00:01.5 2024",
        "2024-Mar-01T00:00:01.5",
        "01/Mar/2024:00:00:01.5",
        "01MAR2024:00:00:01.5",
        "1. März 2024 00:00:01,5",
    ] {
        assert_eq!(times(&["2024-02-28 00:00:00", date]), "0 172801.5", "{date}");
    }
    let zoned =
        ["Sun, 31 Dec 2023 23:59:59 GMT", "Mon Jan 1 00:00:00 UTC 2024", "1 Jan 2024 2:00 +0100"];
    assert_eq!(times(&zoned), "0 1 3601");
    assert_eq!(times(&["Sep 30 23:59:59", "Oct  1 00:00:01", "Oct 2"]), "0 2 86401");
    let case = Case::new("x > 0");
    let dated = "Date,Time,x\n30-Sept-2024,12:00:00,1\n02-Oct-2024,12:00:01,2\n";
    assert_eq!(case.read(dated).times(), "0 172801");
    assert_has(&case.read("Date,Time,x\nday 1,12:00:00,1\n").notices, "`day 1` is not a date");
    case.refuses(rows(&["Feb 28 12:00:00", "Mar 1 12:00:00"]), "or it has no year");
    for date in ["30 Feb 2024 12:00:00", "1 Jui 2024", "1 Marble 2024", "1 Mar Apr 2024"] {
        case.refuses(rows(&[date]), "is not a time");
    }
}

#[test]
fn doubtful_stamps_are_refused() {
    let case = Case::new("x > 0");
    case.refuses(rows(&["12:30", "12:31"]), "could be hours and minutes, or minutes and seconds");
    case.refuses(
        rows(&["01/02/2024 10:00", "01/03/2024 10:00"]),
        "day and month could be in either order",
    );
    case.refuses(
        rows(&["2024-01-01T10:00:00Z", "2024-01-01T10:00:01"]),
        "differ in having a date or a zone",
    );
    case.refuses(rows(&["2023-02-29T10:00:00"]), "is not a time");
    case.refuses(rows(&["12:59:59", "01:00:00"]), "time goes backwards");
    case.refuses(rows(&["0", "00:00:01"]), "row 3, column 1 (`time`): `00:00:01` is not a time");
}

#[test]
fn times_that_are_evidently_not_seconds_need_a_unit() {
    let case = with_period("10ms");
    for stamps in
        [&["0", "10", "20"][..], &["112574307", "112650307", "112662307"], &["1700000000000"]]
    {
        case.refuses(rows(stamps), "evidently not seconds [give --time-unit");
    }
    case.refuses("Time (ticks),x\n0,1\n", "`ticks` is not a known unit of time");
    let stated = with_period("10ms").with(|options| options.time_unit = Some(TimeUnit::Seconds));
    assert_eq!(stated.read(rows(&["0", "10", "20"])).block.len(), 2001);
    assert_has(
        &stated.read("Time (ms),x\n0,1\n").notices,
        "the header says ms, but times are read in s",
    );
    let sparse = case.read(rows(&["0", "5"]));
    assert_eq!(sparse.block.len(), 501);
    assert_has(&sparse.notices, "500 periods after the last; are the times seconds?");
}

#[test]
fn the_days_of_a_spreadsheet_are_not_taken_for_seconds_in_silence() {
    let days = rows(&["45352.5", "45352.500625"]);
    assert_has(&Case::new("x > 0").read(&days).notices, "look like a spreadsheet's dates");
    let stated = with_period("1s").with(|options| options.time_unit = Some(TimeUnit::Days));
    assert_eq!(stated.read(&days).block.len(), 55);
}

#[test]
fn the_last_row_may_be_a_little_early() {
    for case in [with_period("1ms"), with_period("1ms").nearest()] {
        for last in ["0.00199999", "0.0019999"] {
            let read = case.read(rows(&["0", "0.001", last]));
            assert_eq!(read.first_signal(), [0.0, 1.0, 2.0]);
            assert_eq!(read.times(), "0 0.001 0.002");
            assert!(!read.notices.contains("no sample"), "{}", read.notices);
        }
        let early = case.read(rows(&["0", "0.001", "0.0019998"]));
        assert_eq!(early.first_signal(), [0.0, 1.0]);
        assert_has(&early.notices, "ends at 0.0019998 s, before the next sample at 0.002 s");
        assert!(!early.notices.contains("--resample"), "{}", early.notices);
    }
    let seen = with_period("1ms").nearest().read(rows(&["0", "0.00199999"]));
    assert_eq!(seen.first_signal(), [0.0, 1.0]);
}

#[test]
fn nearest_is_suggested_only_if_it_sees_a_missed_row() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let mut ticks: Vec<_> = (0..4).map(|_| random.u8(0..20)).collect();
        ticks.sort_unstable();
        let stamps: Vec<String> = ticks.iter().map(|tick| format!("{tick}e-3")).collect();
        let text = rows(&stamps.iter().map(String::as_str).collect::<Vec<_>>());
        let held = with_period("5ms").read(&text);
        let nearest = with_period("5ms").nearest().read(&text);
        let helps = nearest.first_signal().iter().any(|row| !held.first_signal().contains(row));
        assert_eq!(held.notices.contains("--resample nearest"), helps, "{text}");
    }
}

#[test]
fn a_year_of_two_digits_is_not_guessed_in_silence() {
    for (dates, place) in [
        (["24-Mar-01", "24-Mar-02", "24-Mar-03"], Some("first")),
        (["24-03-01", "24-03-02", "24-03-03"], Some("first")),
        (["01-Mar-24", "02-Mar-24", "03-Mar-24"], Some("last")),
        (["01.03.24", "02.03.24", "03.03.24"], Some("last")),
        (["1-Mar-24", "2-Mar-24", "3-Mar-24"], None),
        (["Mar 01 24", "Mar 02 24", "Mar 03 24"], None),
        (["31 Dec 99", "01 Jan 00", "02 Jan 00"], None),
        (["12/31/99", "01/01/00", "01/02/00"], None),
        (["99-Dec-31", "00-Jan-01", "00-Jan-02"], None),
    ] {
        let [one, two, three] = dates;
        let stamps = [&format!("{one} 23:59:59"), &format!("{two} 00:00:01"), three];
        let read = Case::new("x > 0").read(rows(&stamps));
        assert_eq!(read.times(), "0 2 86401", "{one}");
        assert_eq!(read.notices.matches("four digits").count(), usize::from(place.is_some()));
        if let Some(place) = place {
            assert_has(&read.notices, &format!("it is read as the {place},"));
        }
    }
    Case::new("x > 0").refuses(rows(&["01-Apr-24", "31-Mar-24"]), "time goes backwards");
}
