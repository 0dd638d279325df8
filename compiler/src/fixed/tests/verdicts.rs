//! On inputs that the ports carry exactly, verdicts are exact.

use super::{Planned, Rational, number};

const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

/// Tries every value on the grids of `x` and `y`, within their ranges.
fn assert_exact_verdicts(text: &str) {
    let planned = Planned::new(text);
    let grid = |index: usize| -> Vec<Rational> {
        let (input, port) = (&planned.spec.inputs[index], planned.plan.inputs[index]);
        let (low, high) = input.range.as_ref().unwrap();
        let codes =
            port.quantise(low).code..=port.quantise(if input.used { high } else { low }).code;
        codes.map(|code| port.value(code)).collect()
    };
    for x in grid(0) {
        for y in grid(1) {
            let (verdict, truth) = planned.check(&[vec![x.clone(), y.clone()]]);
            assert_eq!(verdict, truth, "{text} at {x}, {y}");
        }
    }
}

fn declarations() -> [&'static str; 2] {
    [
        "input int x in [-4, 6]; input int y in [0, 4]",
        "input float x in [-1, 1.5] step 0.25; input float y in [0, 2] step 0.5",
    ]
}

#[test]
fn comparisons_are_exact_on_the_grid() {
    let sides = [
        ("x", "1"),
        ("x", "0.1"),
        ("x", "-0.7"),
        ("x", "1e-30"),
        ("x", "1e30"),
        ("x", "y"),
        ("x - x", "0"),
        ("-x - y", "-2"),
        ("x / 3", "1"),
        ("0.1 * x", "0.1"),
        ("1e-30 * x", "1e-30"),
        ("0.1 * x + 0.2 * y", "0.3"),
        ("abs(x - 0.1)", "0.4"),
        ("abs(x - 0.3) + abs(y + 0.6)", "2.3"),
        ("abs(x / 3 - 0.1)", "0.4"),
        ("min(x / 3, y / 7)", "1 / 7"),
        ("max(x, 0.1)", "0.1"),
        ("0.1 * x * y", "0.3"),
        ("(x - 0.1) * y", "0"),
        ("pow(x, 3)", "1"),
        ("sqrt(x)", "1"),
        ("sqrt(x + 1 / 2097152)", "0"),
        ("abs(x - x - 3) + min(x - x, 1) + max(x - x, -1)", "x + 2"),
        ("norm(x - x + 3, 4) * sqrt(x - x + 4)", "10 * x"),
        ("abs(x - 0.1) * y", "1.8"),
        ("sqrt(0.09 * x)", "0.3"),
        ("norm(x, y)", "5"),
        ("norm(0.1 * x, 0.1 * y)", "0.125"),
    ];
    for declaration in declarations() {
        for (left, right) in sides {
            for comparison in COMPARISONS {
                assert_exact_verdicts(&format!("{declaration}; {left} {comparison} {right}"));
            }
        }
    }
}

#[test]
fn sets_are_exact_on_the_grid() {
    let sets = [
        "x in [-0.1, 1]",
        "x / 3 in [0, y]",
        "inside(x + y <= 2)",
        "inside(3 * x + 4 * y < 7)",
        "inside(x > 0, x <= 1)",
        "inside(x > 0, x <= 1, y >= 1, 2 * y < 4)",
        "inside(x + y >= 1, x + y < 3, x - y <= 0)",
        "inside(x >= 0, y > 0, x + y <= 2)",
    ];
    for declaration in declarations() {
        sets.iter().for_each(|set| assert_exact_verdicts(&format!("{declaration}; {set}")));
    }
}

#[test]
fn results_that_their_grid_holds_are_exact() {
    let cases = [
        ("x * y > 2", ["-1.5", "2.25"], "-5.375"),
        ("x / 3 + y / 3 >= 1", ["1", "2"], "0"),
        ("x / 3 - y < 1", ["7.5", "0.25"], "-1.25"),
        ("norm(x, y) <= 5", ["3", "4"], "0"),
        ("sqrt(x) + y > 0", ["-4", "0.5"], "0.5"),
        ("inside(x <= 4, y <= 2)", ["7", "6"], "-5"),
        ("inside(3 * x + 4 * y <= 10)", ["6", "3"], "-4"),
    ];
    for (predicate, values, expected) in cases {
        let planned = Planned::new(predicate);
        let codes = values.map(|value| planned.plan.inputs[0].quantise(&number(value)).code);
        assert_eq!(planned.run(&[codes.to_vec()]).0, number(expected), "{predicate}");
    }
}

#[test]
fn a_steep_line_keeps_its_verdict_at_every_width() {
    let planned = Planned::new("input int x in [0, 1e30]; x / 7 > 1e28");
    let boundary = 7 * 10_i128.pow(28);
    let verdicts = [-1, 0, 1].map(|offset| planned.run(&[vec![boundary + offset]]).1);
    assert_eq!(verdicts, [false, false, true]);
}
