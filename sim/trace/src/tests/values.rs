//! Values, codes, and what the user is told of them.

use rhomon_compiler::Rational;

use super::{Case, XY, assert_has};
use crate::{Block, Ranges};

#[test]
fn codes_round_to_even_by_every_digit() {
    let case = Case::new("input float x in [-8, 8] step 0.5\nx > 0");
    let read = case.read(
        "x\n0.25\n0.75\n-0.25\n0.25000000000000000001\n0.74999999999999999999\n-1.3\n1e-9999\n",
    );
    assert_eq!(read.block.codes[0], [0, 2, 0, 1, 1, -3, 0]);
    let wide = Case::new("input int x in [-1e30, 1e30]\nx > 0")
        .read("x\n-123456789012345678901234567\n9007199254740993\n");
    assert_eq!(wide.block.codes[0], [-123_456_789_012_345_678_901_234_567, 9_007_199_254_740_993]);
}

#[test]
fn codes_are_those_of_exact_arithmetic() {
    let mut random = fastrand::Rng::with_seed(5);
    for step in ["4", "0.5", "0.001", "1e-12", "1e-20"] {
        let case = Case::new(&format!("input float x in [-500, 500] step {step}\nx > 0"));
        let format = case.plan().inputs[0];
        let numbers: Vec<(i64, u32)> =
            (0..500).map(|_| (random.i64(..) >> random.u32(..60), random.u32(..19))).collect();
        let rows: String =
            numbers.iter().map(|(digits, places)| format!("{digits}e-{places}\n")).collect();
        let exact = numbers
            .iter()
            .map(|&(digits, places)| Rational::new(digits.into(), 10_i64.pow(places).into()));
        let expected: Vec<_> = exact.map(|value| format.quantise(&value).code).collect();
        assert_eq!(case.read(format!("x\n{rows}")).block.codes[0], expected);
    }
}

#[test]
fn only_codes_saturate_and_each_warning_comes_once() {
    let case = Case::new("input int x in [0, 100]\nx > 0");
    let read = case.read("x\n100\n110\n300\n-1\n120\n");
    assert_eq!(read.first_signal(), [100.0, 110.0, 300.0, -1.0, 120.0]);
    assert_eq!(read.block.codes[0], [100, 110, 127, 0, 120]);
    assert_has(&read.notices, "row 3, column 1 (`x`): `x` is 110, outside its range [0, 100]");
    assert_has(
        &read.notices,
        "row 4, column 1 (`x`): `x` is 300, which its port cannot carry, so it saturates at 127",
    );
    assert_eq!(read.notices.lines().count(), 2);
    let ranges = Ranges::new(&case.spec, &case.plan().inputs);
    let is_outside = |&sample: &usize| {
        let mut columns = read.block.values.iter().enumerate();
        columns.any(|(input, values)| !ranges.contains(input, values[sample]))
    };
    assert!((0..read.block.len()).filter(is_outside).eq(1..5));
}

#[test]
fn ints_and_bools_are_the_same_in_both_models() {
    let case = Case::new("input int n in [-9, 9]\ninput bool b\nb and n > 0");
    let read = case.read("n,b\n1,TRUE\n2.5,off\n3.5,2\n-0.4,-1\n1,On\n");
    assert_eq!(read.block.values, [[1.0, 2.0, 4.0, 0.0, 1.0], [1.0, 0.0, 1.0, 0.0, 1.0]]);
    assert_eq!(read.block.codes, [[1, 2, 4, 0, 1], [1, 0, 1, 0, 1]]);
    assert_has(&read.notices, "row 3, column 1 (`n`): `n` is an int but has the value 2.5");
    assert_has(&read.notices, "row 4, column 2 (`b`): `b` is a bool but has the value 2");
}

#[test]
fn parameters_and_unused_signals_need_no_column() {
    let case = Case::new(
        "input int idle in [1, 9]\nparam float p = 1.3 in [0, 4] step 0.5\ninput int x in [0, 9]\nx > p",
    );
    let read = case.read("x,p\n3,9\n4,9\n");
    assert_eq!(read.block.values, [[0.0, 0.0], [1.3, 1.3], [3.0, 4.0]]);
    assert_eq!(read.block.codes, [[0, 0], [3, 3], [3, 4]]);
    let columns = vec![vec![], vec![], vec![3.0, 4.0]];
    assert_eq!(Block::from_values(&case.spec, Some(&case.plan().inputs), 2, columns), read.block);
}

#[test]
fn an_empty_cell_holds_the_last_value() {
    let read = Case::new(XY).read("time,x,y\n0,1,2\n1,,3\n2,4,\n3,,\n");
    assert_eq!(read.block.values, [[1.0, 1.0, 4.0, 4.0], [2.0, 3.0, 3.0, 3.0]]);
    assert_has(&read.notices, "row 3, column 2 (`x`): an empty cell holds the last value");
    let skipping = Case::new(XY).with(|options| options.skip_unset = true);
    let read = skipping.read("time,x,y\n0,1,\n1,,3\n2,4,\n");
    assert_eq!((read.times().as_str(), read.first_signal()), ("1 2", &[1.0, 4.0][..]));
    assert_has(&read.notices, "row 3: the trace starts here");
}

#[test]
fn the_suggested_declarations_cover_the_trace() {
    let trace = "x,n,c\n0.503,-7,2.5\n1.367,6543,2.5\n";
    let notices = Case::new("x > n + c").read(trace).notices;
    let suggested =
        "input float x in [0.50, 1.37]\ninput int n in [-100, 6600]\ninput float c in [0.0, 2.5]";
    assert_has(&notices, suggested);
    assert_eq!(Case::new(&format!("{suggested}\nx > n + c")).read(trace).notices, "");
}
