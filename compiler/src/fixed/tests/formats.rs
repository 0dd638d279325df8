//! The widths, steps and amounts of hardware that are chosen, and what is refused.

use super::{Op, Options, Planned};
use crate::Pass;
use crate::fixed::Format;

const LAMBDA: &str = "input float x in [0, 2] step 0.001";
const INTS: &str = "input int x in [-16000, 16000]; input int y in [-16000, 16000]";
const HALF_PLANE: &str = "input float x in [-8, 8]; input float y in [1, 8]";
const FLOATS: &str = "input float x in [-16, 16]; input float y in [-16, 16]";

fn refusal(text: &str) -> (&'static str, String) {
    let error = Planned::with(text, &Options::default()).err().expect(text);
    let span = error.span.expect("a refusal has a place");
    (error.code, text[span.start..span.end].to_owned())
}

/// The operations that take logic, by name.
fn operations(text: &str) -> String {
    let nodes = Planned::new(text).plan.nodes.into_iter();
    let logic = nodes.filter(|n| !matches!(n.op, Op::Input { .. } | Op::Const(_) | Op::Shift(..)));
    let names = logic.map(|node| format!("{:?}", node.op).split(['(', ' ']).take(1).collect());
    names.collect::<Vec<String>>().join(" ")
}

#[test]
fn ports_are_as_narrow_as_their_declarations_allow() {
    let cases = [
        (LAMBDA, 12, false, 10),
        ("param int x = 6500 in [0, 8000]", 13, false, 0),
        ("input bool x", 1, false, 0),
        ("input float x", 32, true, 16),
        ("input int x", 32, true, 0),
        ("input float x in [0, 2]", 16, false, 14),
        ("input float x in [-16, 16]", 16, true, 10),
        ("input float x in [-16, 15.9]", 16, true, 11),
        ("input float x in [0, 0.999999]", 16, false, 15),
        ("input float x in [0, 1e9]", 16, false, -14),
        ("input float x in [0, 0]", 1, false, 0),
        ("input float x in [0, 3.9] step 0.5", 4, false, 1),
        ("input float x in [-0.01, 3] step 1", 3, true, 0),
        ("input int x in [-128, 127]", 8, true, 0),
        ("input int x in [0, 1000] step 10", 7, false, -3),
        ("input int x in [0, 1.7e38]", 127, false, 0),
    ];
    for (declaration, width, signed, frac_bits) in cases {
        let port = Planned::new(&format!("{declaration}; x + 1 > 0")).plan.inputs[0];
        assert_eq!(port, Format { width, signed, frac_bits }, "{declaration}");
    }
}

#[test]
fn results_have_the_bits_that_they_need_and_no_more() {
    let open = "input float x";
    let cases = [
        (LAMBDA, "abs(x - 1) > 0.1", 13, 10, 8.79e-4),
        (LAMBDA, "abs(x - 0.3) > 0.2", 13, 10, 9.92e-4),
        (LAMBDA, "x > 0.5", 13, 10, 4.89e-4),
        (LAMBDA, "x / 3 > 0.1", 14, 12, 2.94e-4),
        (LAMBDA, "100 * x > 1", 18, 8, 4.89e-2),
        (LAMBDA, "1e-30 * x > 0", 14, 110, 8.92e-34),
        (LAMBDA, "sqrt(x) > 1", 11, 9, 2.41e-2),
        (LAMBDA, "x > 1e30", 111, 10, 4.89e-4),
        (INTS, "x > 100", 16, 0, 0.0),
        (INTS, "x in [1, 5]", 16, 0, 0.0),
        (INTS, "3 * x - 5 * y >= 7", 19, 0, 0.0),
        (INTS, "x * y > 0", 30, 0, 0.0),
        (INTS, "0.375 * x > 1", 17, 3, 0.0),
        (INTS, "1e30 * x > 0", 85, -30, 0.0),
        (INTS, "x > 1 and y > 0.25", 18, 2, 0.0),
        (INTS, "abs(x - 1 / 1048576) > 0", 36, 20, 0.0),
        (INTS, "true", 2, 0, 0.0),
        (INTS, "x > 0.1", 26, 10, 3.91e-4),
        (INTS, "x / 3 > 1", 26, 12, 1.42e-4),
        (INTS, "x + 1e-30 * y > 0", 126, 110, 5.78e-34),
        (INTS, "(x - 0.1) * y > 0", 40, 10, 7.75e-4),
        (INTS, "norm(x, y) < 5", 27, 11, 4.89e-4),
        (INTS, "sqrt(x) > 3", 19, 11, 4.89e-4),
        (FLOATS, "x * y > 1", 25, 13, 1.57e-2),
        (FLOATS, "x * y * x > 1", 33, 16, 0.376),
        (FLOATS, "x + 0.001 * y > 0", 19, 12, 6.14e-4),
        (FLOATS, "x + 1e-30 * y > 0", 17, 10, 4.89e-4),
        (FLOATS, "0.1234567 * x + 0.7654321 * y > 1", 19, 13, 5.15e-4),
        (FLOATS, "norm(x - 1, y) <= 5", 18, 11, 1.18e-3),
        (FLOATS, "inside(3 * x + 4 * y <= 10)", 18, 11, 9.52e-4),
        (FLOATS, "inside(x >= 0, x <= 4, y >= 0, y <= 2)", 18, 11, 1.18e-3),
        (FLOATS, "sqrt(x) * y > 1", 21, 12, 0.372),
        ("input int x in [0, 4]", "sqrt(x) * sqrt(prev(x)) > 1", 14, 10, 2.452e-03),
        (HALF_PLANE, "x / y > 1", 20, 14, 1.48e-3),
        (HALF_PLANE, "exp(x) > 2", 24, 11, 0.803),
        (HALF_PLANE, "ln(y) > 1", 17, 15, 1.52e-4),
        (HALF_PLANE, "sin(x) > 0.5", 13, 11, 7.13e-4),
        (HALF_PLANE, "atan(x) > 1", 14, 11, 7.24e-4),
        (HALF_PLANE, "atan2(y, x) > 1", 18, 15, 3.18e-4),
        (HALF_PLANE, "mean[0,99](x) > 1", 24, 18, 2.47e-4),
        (HALF_PLANE, "inside_exact(x >= 0, y >= 2, x + y <= 6)", 20, 14, 3.67e-4),
        (open, "x > 0.1", 33, 16, 1.38e-5),
        (open, "x * y * z > 0.1", 63, 16, 2.46e4),
        ("input float x in [9000, 10000] step 1", "sqrt(x) > 97", 17, 9, 4.59e-3),
        ("input int x in [0, 127]", "x >= 0", 9, 0, 0.0),
        ("input int x in [0, 127]", "x >= 1", 8, 0, 0.0),
    ];
    for (declaration, formula, width, frac_bits, bound) in cases {
        let monitor = &Planned::new(&format!("{declaration}; {formula}")).plan.monitors[0];
        assert_eq!((monitor.width, monitor.frac_bits), (width, frac_bits), "{formula}");
        let error = monitor.error_bound;
        assert!(error <= bound && error >= bound * 0.99, "{formula}: {error}");
    }
}

#[test]
fn bits_only_ever_narrows_and_passes_change_nothing() {
    let text = format!("{INTS}; 0.3 * x * y > 100");
    let whole = Planned::new(&text).plan;
    let with = |options| Planned::with(&text, &options).map(|planned| planned.plan);
    for (bits, width) in [(1, 1), (8, 8), (1000, whole.monitors[0].width)] {
        let plan = with(Options { bits: Some(bits), ..Options::default() }).unwrap();
        assert_eq!(plan.monitors[0].width, width);
    }
    assert_eq!(
        with(Options { bits: Some(0), ..Options::default() }).unwrap_err().code,
        "zero-bits"
    );
    let plain = with(Options { skipped_passes: Pass::ALL.into(), ..Options::default() }).unwrap();
    assert_eq!(format!("{:?}", plain.nodes), format!("{:?}", whole.nodes));
    assert_eq!((plain.monitors, plain.shift_add), (whole.monitors, !whole.shift_add));
}

#[test]
fn sums_are_normalised_and_nodes_shared() {
    let cases = [
        ("x - x > 0", ""),
        ("x + y - y + 1 + 2 >= 3", "Nudge"),
        ("2 * x + x >= 0", "Mul Nudge"),
        ("4 * x >= 8", "Add Nudge"),
        ("x < 50", "Sub Nudge"),
        ("x > y", "Not Add Nudge"),
        ("-x - y >= 1", "Add Sub Nudge"),
        ("x > 100 and x >= 101 and x - 1 > 99", "Add Nudge Nudge"),
        ("x * y - y * x >= 0", ""),
        ("x * y >= 0 or y * x >= 1", "Mul Nudge Add Nudge"),
        ("x / 3 + y / 3 >= 0", "Add Mul Nudge"),
        ("abs(abs(x)) + min(y, 20000) >= max(-20000, y)", "Abs Add Sub Nudge"),
        ("pow(x, 4) >= 0", "Mul Mul Nudge"),
        ("norm(x) >= 0", "Abs Nudge"),
        ("x - prev(x + y) + prev(y) >= 0", "Sub Nudge"),
        ("inside(x >= 0, 2 * x <= 8)", "Nudge Sub Nudge Min"),
    ];
    for (formula, expected) in cases {
        assert_eq!(operations(&format!("{INTS}; {formula}")), expected, "{formula}");
    }
}

#[test]
fn nodes_say_what_they_stand_for() {
    let plan = Planned::new(&format!("{INTS}; abs(x - prev(prev(y))) > prev(x) + 3")).plan;
    let texts: Vec<_> = plan.nodes.iter().map(|node| node.text.as_str()).collect();
    let whole = &texts[texts.len() - 1];
    assert!(whole.starts_with("abs(x - ") && whole.ends_with("+ 3"), "{texts:?}");
    for text in ["x", "prev(x)", "y, 2 samples back", &format!("part of {whole}")] {
        assert!(texts.contains(&text), "{text} is not in {texts:?}");
    }
    assert!(texts.contains(&whole.split(" >").next().unwrap()), "{texts:?}");
}

#[test]
fn what_is_past_a_limit_is_refused_at_its_place() {
    let at = |code, place: &str| (code, place.to_owned());
    assert_eq!(refusal("input int x in [0, 2e38]; x > 0").0, "port-too-wide");
    assert_eq!(refusal("param float p = 40000; x > p").0, "param-out-of-port");
    assert_eq!(refusal("input int x; y + pow(x, 9) > 0"), at("value-too-wide", "pow(x, 9)"));
    assert_eq!(refusal("y > 0 or x > 1e100"), at("value-too-wide", "x > 1e100"));
    assert_eq!(refusal("m = 1e-50 * x > 0 or 1e50 * x > 0").0, "value-too-wide");
    assert_eq!(refusal("x * 1e-150 * 1e-150 * 1e-150 > 0").0, "value-out-of-scale");
    assert_eq!(refusal("x * 1e150 * 1e150 * 1e150 > 0").0, "value-out-of-scale");
    assert_eq!(refusal("pow(pow(x - x + 3, 255), 255) > 0").0, "value-out-of-scale");
    assert_eq!(refusal(&chain("max(@, prev(@))", 250)).0, "too-many-prev");
    assert_eq!(Planned::new("input int x; pow(x, 8) > 0").plan.monitors[0].width, 250);
}

/// Definitions that each use the one before, written `@`.
fn chain(link: &str, length: usize) -> String {
    let links =
        (1..=length).map(|n| format!("d{n} = {};", link.replace('@', &format!("d{}", n - 1))));
    format!("{FLOATS}; d0 = x + y; {} d{length} > 0", links.collect::<String>())
}

#[test]
fn chains_stay_small_and_right() {
    let links = ["@ / 3 + @ / 1.4 + 0.1", "max(0.9 * @, y - @)", "0.7 * @ + 0.3 * prev(x)"];
    for link in links {
        let plan = Planned::new(&chain(link, 150)).plan;
        assert!(plan.nodes.len() < 150 * 20, "{link}: {} nodes", plan.nodes.len());
        assert!(plan.monitors[0].width < 40, "{link}: {:?}", plan.monitors[0]);
    }
    let digits = Planned::new(&chain("@ * 0.1234567 / 0.1234561 + 1 / 7", 40));
    digits.check(&[["15.9996", "-3.3"].map(super::number).to_vec()]);
}

#[test]
fn a_sum_of_many_signals_is_exact() {
    let declarations: String = (0..70).map(|n| format!("input int s{n} in [0, 9];")).collect();
    let terms: Vec<_> = (0..70).map(|n| format!("3 * s{n} + 1")).collect();
    let planned = Planned::new(&format!("{declarations} {} > 100", terms.join(" + ")));
    assert_eq!(planned.plan.monitors[0].error_bound, 0.0);
    assert_eq!(planned.run(&[vec![2; 70]]), (super::number("390"), true));
}
