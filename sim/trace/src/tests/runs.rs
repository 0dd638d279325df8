//! Reading runs gives what reading blocks gives.

use std::io::Cursor;

use fastrand::Rng;
use rhomon_compiler::{Diagnostic, Rational};

use super::waveforms::to_fst;
use super::{Case, Read, assert_has, describe};
use crate::{Block, Columns, Reader, SampleTimes, Time};

const SIGNALS: &str =
    "input int n in [-8, 7]\ninput float v in [-4, 4]\nparam int k = 2\nn > v + k";

/// The period of 300 Hz, to more places than a time has.
const THIRD: &str = "3.333333333333333333333333333333334ms";

/// Reads runs, and writes each out sample by sample.
fn expanded(mut reader: Reader) -> Result<Read, Diagnostic> {
    let (mut block, mut times) = (Block::default(), SampleTimes::default());
    while let Some(runs) = reader.next_runs()? {
        times.push(runs);
        times.forget_before(runs.block().first);
        assert_eq!(runs.block().first, block.len() as u64);
        for (row, &length) in runs.lengths().iter().enumerate() {
            let mut sample = runs.block().slice(row..row + 1);
            assert!(length > 0 && sample.times == [times.time(block.len() as u64)]);
            for _ in 0..length {
                sample.times[0] = times.time(block.len() as u64);
                sample.first = 0;
                block.append(&sample);
            }
        }
        assert_eq!(runs.end(), block.len() as u64);
    }
    Ok(Read { block, ..Read::all(reader)? })
}

#[track_caller]
fn assert_alike(open: impl Fn() -> Result<Reader, Diagnostic>, context: &str) {
    let outcome = |read: Result<Read, Diagnostic>| {
        read.map(|read| (read.notices, read.block)).map_err(|error| describe(&error))
    };
    assert_eq!(
        outcome(open().and_then(expanded)),
        outcome(open().and_then(Read::all)),
        "{context}"
    );
}

/// Stamps in nanoseconds that are at, near and halfway between the samples of a 1 ms period.
fn stamps(rng: &mut Rng, rows: usize) -> Vec<u64> {
    let mut half_periods = 0;
    let mut stamps: Vec<_> = (0..rows)
        .map(|_| {
            half_periods += rng.choice([0, 1, 2, 2, 2, 3, 4, 5, 6, 7, 8, 41, 60]).unwrap();
            let jitter = rng.choice([0, 0, 0, 0, 1, 2, 99, 100, 101, 123_456]).unwrap();
            let at: u64 = 1_000_000 + 500_000 * half_periods;
            if rng.bool() { at + jitter } else { at - jitter }
        })
        .collect();
    stamps[0] = 1_000_000;
    stamps.sort_unstable();
    stamps
}

fn random_case(rng: &mut Rng) -> Case {
    let period = rng
        .choice(["1ms", "1ms", "1ms", "0.7ms", THIRD, "0.1428571428571428571428571ms", ""])
        .unwrap();
    let line = if period.is_empty() { String::new() } else { format!("period {period}\n") };
    Case::new(&(line + SIGNALS)).with(|options| options.skip_unset = rng.bool())
}

#[test]
fn tables_and_arrays_give_the_same_samples_and_notices() {
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let case = if rng.bool() { random_case(rng).nearest() } else { random_case(rng) };
        let case = if rng.u8(..5) == 0 { case.map("time", "") } else { case };
        let rows = if seed % 100 == 0 { 5_000 } else { rng.usize(1..30) };
        let stamps = stamps(rng, rows);
        let mut values = || (0..rows).map(|_| rng.choice([0.0, 0.0, 1.0, 4.5]).unwrap()).collect();
        let (n, v): (Vec<f64>, Vec<f64>) = (values(), values());
        let mut text = String::from("time [ns],n,v\n");
        for row in 0..rows {
            let v = if rng.u8(..6) == 0 { String::new() } else { v[row].to_string() };
            text += &format!("{},{},{v}\n", stamps[row], n[row]);
        }
        let times: Vec<_> = stamps.iter().map(|&stamp| stamp as f64).collect();
        let columns = Columns::new().with("time [ns]", times).with("n", n).with("v", v);
        let (mut config, spec, formats) = (case.config(), &case.spec, case.plan().inputs);
        if rng.bool() {
            let number = |number: i32| Rational::from_integer(number.into());
            config = config
                .deadband("n", number(1))
                .rate("v", number(500))
                .max_gap(number(1) / number(50));
        }
        let (formats, seed) = (rng.bool().then_some(&formats[..]), format!("seed {seed}"));
        assert_alike(|| config.open_bytes("f", Cursor::new(text.clone()), spec, formats), &seed);
        assert_alike(|| config.open_columns(&columns, spec, formats), &seed);
    }
}

const WAVES: &str = "$timescale 1 ns $end\n$scope module tb $end\n$var wire 1 c clk $end
$var reg 4 n n [3:0] $end\n$var real 64 v v $end\n$upscope $end\n$enddefinitions $end\n";

#[test]
fn waveforms_give_the_same_samples_and_notices() {
    let file = tempfile::NamedTempFile::new().unwrap();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let clock = (rng.u8(..4) == 0).then(|| "clk".to_owned());
        let case = random_case(rng).with(|options| options.clock = clock);
        let rows = if seed % 100 == 0 { 3_000 } else { rng.usize(1..30) };
        let mut text = String::from(WAVES);
        for (row, stamp) in stamps(rng, rows).into_iter().enumerate() {
            let change = rng.choice(["b1 n", "b1110 n", "r0.5 v", "r4.5 v"]).unwrap();
            let start = if row == 0 && rng.u8(..4) > 0 { "b0 n\nr0 v\n" } else { "" };
            text += &format!("#{stamp}\n{start}{}c\n{change}\n", row % 2);
        }
        let bytes = if seed % 25 == 0 { to_fst(&text)[0].clone() } else { text.into_bytes() };
        std::fs::write(&file, bytes).unwrap();
        let formats = case.plan().inputs;
        let open = || case.config().open(file.path(), &case.spec, Some(&formats));
        assert_alike(open, &format!("seed {seed}"));
    }
}

fn open(case: &Case, text: &str) -> Reader {
    case.config().open_bytes("f", Cursor::new(text.to_owned()), &case.spec, None).unwrap()
}

#[test]
fn a_gap_has_no_limit_and_equal_rows_are_one_run() {
    let table = "time [s],n,v\n0,1,0\n1,1,0\n3000,2,0\n3600,2,0\n";
    let waves = format!("{WAVES}#0\nb1 n\nr0 v\n#3000000000000\nb10 n\n#3600000000000\n");
    let case = || Case::new(&format!("period 10ns\n{SIGNALS}"));
    for (case, text, lengths) in [
        (case(), table, [300_000_000_000, 60_000_000_001]),
        (case(), &waves, [300_000_000_000, 60_000_000_001]),
        (case().nearest(), table, [150_050_000_001, 209_950_000_000]),
    ] {
        assert_eq!(open(&case, text).next_runs().unwrap().unwrap().lengths(), lengths);
        case.refuses(text, "eval --changes");
    }
}

#[test]
fn a_list_of_changes_may_have_whole_seconds_far_apart() {
    let (case, text) = (Case::new("period 10ns\nx > 0"), "time,x\n0,1\n900,2\n3600,3\n");
    case.refuses(text, "evidently not seconds");
    let config = case.config().sparse(true);
    let mut reader = config.open_bytes("f", Cursor::new(text), &case.spec, None).unwrap();
    assert_eq!(reader.next_runs().unwrap().unwrap().end(), 360_000_000_001);
    assert_has(&Read::all(reader).unwrap().notices, "are the times seconds?");
}

#[test]
fn a_period_that_is_no_decimal_does_not_drift() {
    let mut reader =
        open(&Case::new(&format!("period {THIRD}\nx > 0")), "time [s],x\n5,1\n3000000005,2\n");
    let mut times = SampleTimes::default();
    times.push(reader.next_runs().unwrap().unwrap());
    let seconds = [0, 300, 900_000_000_000].map(|sample| times.time(sample));
    assert_eq!(seconds, [5, 6, 3_000_000_005].map(Time::from_seconds));
}

#[test]
fn what_would_overflow_is_refused() {
    let error =
        |spec: &str, text: &str| open(&Case::new(spec), text).next_runs().unwrap_err().message;
    assert_has(
        &error("period 1ns\nx > 0", "time [s],x\n0,1\n6e8,2\n12e8,3\n"),
        "row 4, column 1 (`time [s]`): at 1200000000 s the trace is longer than the limit",
    );
    assert_has(&error("period 3e18s\nx > 0", "x\n1\n2\n3\n4\n5\n"), "the samples' times pass");
}
