//! Arrays give what a CSV file with the same columns gives.

use rhomon_compiler::Diagnostic;

use super::{Case, Read, XY, assert_has, describe};
use crate::Columns;

fn read(case: &Case, columns: &Columns) -> Result<Read, Diagnostic> {
    Read::all(case.config().open_columns(columns, &case.spec, Some(&case.plan().inputs))?)
}

#[test]
fn arrays_give_the_samples_and_notices_of_a_file() {
    const SIGNALS: &str =
        "input float x in [0, 4]\ninput bool b\nparam int p = 3 in [0, 9]\nx + n > p and b";
    let mut random = fastrand::Rng::with_seed(5);
    let mut column = |value: fn(f64, f64) -> f64| -> Vec<f64> {
        (0..5_000).map(|row| value(row.into(), random.f64())).collect()
    };
    let times = column(|row, noise| row * 10.0 + noise * 9.0);
    let (x, b, n) = (column(|_, x| x * 9.0), column(|_, b| b - 0.5), column(|row, _| row));
    for (period, time) in [("", "id"), ("", "t"), ("period 10ms", "id"), ("period 7ms", "time_ms")]
    {
        let columns: Columns =
            [(time, &times[..]), ("Speed", &x), ("B", &b), ("n", &n)].into_iter().collect();
        let rows = (0..5_000).map(|i| format!("{},{},{},{}\n", times[i], x[i], b[i], n[i]));
        let text = format!("{time},Speed,B,n\n{}", rows.collect::<String>());
        let case = || Case::new(&format!("{period}\n{SIGNALS}")).map("x", "Speed");
        for case in [case(), case().nearest()] {
            let (arrays, file) = (read(&case, &columns).unwrap(), case.read(&text));
            assert!(arrays.block == file.block, "{period} {time}");
            assert_eq!(arrays.notices.lines().count(), file.notices.lines().count());
            for cause in file.notices.lines().filter_map(|line| line.split_once(": ")) {
                assert_has(&arrays.notices, cause.1);
            }
        }
    }
}

#[test]
fn a_warning_names_the_column_and_the_index() {
    let columns = Columns::new().with("x", [vec![1.0; 5_000], vec![1e9]].concat());
    let notices = read(&Case::new("input int x in [0, 7]\nx > 0"), &columns).unwrap().notices;
    assert_has(&notices, "the trace, column `x`, index 5000: `x` is 1000000000, which its port");
}

#[test]
fn bad_arrays() {
    let x = || Columns::new().with("x", [1.0, 2.0]);
    let xy = || x().with("y", [1.0, 2.0]);
    for (columns, message) in [
        (x().with("y", [1.0, f64::NAN]), "column `y`, index 1: `NaN` is not a finite number"),
        (x().with("y", [f64::INFINITY; 2]).with("t", [0.0, 1.0]), "`y`, index 0: `inf` is not"),
        (xy().with("time", [0.0, f64::NAN]), "column `time`, index 1: `NaN` is not"),
        (xy().with("time", [0.0, 1e300]), "column `time`, index 1: `1e300` is too large"),
        (xy().with("time", [1.0, 0.5]), "index 1: time goes backwards, from 1 s to 0.5 s"),
        (x().with("y", [1.0]), "the trace: column `y` has length 1, but `x` has 2"),
        (xy().with("x", [1.0, 2.0]), "two columns are named `x`"),
        (x(), "no column `y`"),
        (Columns::new().with("x", []).with("y", []), "column `x` has no values"),
        (Columns::new(), "there are no columns"),
    ] {
        assert_has(&describe(&read(&Case::new(XY), &columns).err().unwrap()), message);
    }
    let unused = read(&Case::new(XY), &xy().with("z", [f64::NAN; 2])).unwrap();
    assert_eq!(unused.first_signal(), [1.0, 2.0]);
}

/// Rows on the grid take a short cut, which must end wherever resampling would matter.
#[test]
fn nearly_regular_arrays_give_the_samples_and_notices_of_a_file() {
    const STRAYS: [f64; 9] = [5e-7, -5e-7, 9.9e-7, 1.1e-6, -1.1e-6, 9e-5, 0.4, -1.0, 1.0];
    let mut random = fastrand::Rng::with_seed(16);
    for (period, step, title, start) in [
        ("10ms", 0.01, "time", 0.0),
        ("10ms", 0.01, "time", -20.0),
        ("250ms", 0.25, "time", 1.7e9),
        ("3us", 0.003, "time_ms", 7.0),
        ("30s", 0.5, "time [min]", 0.0),
    ] {
        for odds in [12, 700, u32::MAX] {
            let mut stray =
                || if random.u32(..odds) == 0 { STRAYS[random.usize(..9)] } else { 0.0 };
            let mut times: Vec<_> =
                (1..4_500).map(|row| start + (f64::from(row) + stray()) * step).collect();
            times.push(start);
            times.sort_by(f64::total_cmp);
            let x: Vec<_> = (0..4_500).map(f64::from).collect();
            let rows: String = times.iter().zip(&x).map(|(t, x)| format!("{t},{x}\n")).collect();
            let columns = Columns::new().with(title, times).with("x", x);
            let case = || Case::new(&format!("period {period}\nx > 0"));
            for case in [case(), case().nearest()] {
                let arrays = read(&case, &columns).unwrap();
                let file = case.read(format!("{title},x\n{rows}"));
                assert!(arrays.block == file.block, "{period} {start} {odds}");
                assert_eq!(arrays.notices.lines().count(), file.notices.lines().count());
                for cause in file.notices.lines().filter_map(|line| line.split_once(": ")) {
                    assert_has(&arrays.notices, cause.1);
                }
            }
        }
    }
}

#[test]
fn a_time_becomes_the_nearest_double() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..20_000 {
        let unit = 10_i128.pow(random.u32(..19));
        let attos = (random.i128(..) >> random.u32(7..127)) / unit * unit;
        let time = crate::Time::from_attos(attos).unwrap();
        assert_eq!(time.to_f64(), time.to_string().parse::<f64>().unwrap(), "{time}");
    }
}
