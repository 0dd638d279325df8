//! Random arithmetic over the signals `x`, `y` and `z`. The end-to-end tests use this file too.

use fastrand::Rng;

const DECLARATIONS: &[&str] = &[
    "float _ in [0, 2] step 0.001",
    "float _ in [-16, 16]",
    "float _ in [-0.3, 0.7] step 0.1",
    "float _ in [100, 250.5] step 0.25",
    "float _ in [-9000, -10] step 20",
    "float _ in [0, 0.0001]",
    "float _",
    "int _ in [-16000, 16000]",
    "int _ in [-1, 0]",
    "int _ in [-8, 7]",
    "int _ in [3, 100]",
    "int _ in [0, 1000] step 10",
    "int _",
];
const CONSTANTS: &[&str] = &[
    "1",
    "2",
    "3",
    "7",
    "100",
    "0.5",
    "0.375",
    "0.1",
    "0.3",
    "14.7",
    "0.001",
    "0.1234567",
    "12345.678",
    "1e-9",
    "1e9",
];
const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "==", "!="];

/// The three signals' declarations.
pub(crate) fn declarations(rng: &mut Rng) -> String {
    ["x", "y", "z"]
        .map(|name| format!("input {}\n", pick(rng, DECLARATIONS).replace('_', name)))
        .concat()
}

/// A predicate whose operands are at most `depth` operators deep.
pub(crate) fn predicate(rng: &mut Rng, depth: u32) -> String {
    let c = |rng: &mut Rng| format!("{}{}", pick(rng, &["", "-"]), pick(rng, CONSTANTS));
    let (a, b) = (c(rng), c(rng));
    let (p, q, r) = (c(rng), c(rng), c(rng));
    match rng.u8(..12) {
        0 => format!(
            "{} in [-{}, {}]",
            number(rng, depth),
            pick(rng, CONSTANTS),
            pick(rng, CONSTANTS)
        ),
        1 => format!("inside(x > {p}, x <= 20000, {a} * y <= {q}, prev(z) >= {r})"),
        2 => format!("inside({a} * x + {b} * y <= {p}, {b} * x - {a} * y > {q})"),
        3 => format!("inside({a} * x + {b} * y < {p}, x >= {q}, y - z <= {r})"),
        4..8 => format!("{} {} {p}", number(rng, depth), pick(rng, COMPARISONS)),
        _ => {
            format!("{} {} {}", number(rng, depth), pick(rng, COMPARISONS), number(rng, depth / 2))
        }
    }
}

fn number(rng: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return pick(rng, &["x", "y", "z"]).to_owned();
    }
    let a = number(rng, depth - 1);
    let other_depth = rng.u32(..depth);
    let c = pick(rng, CONSTANTS);
    let b = if rng.u8(..4) == 0 { c.to_owned() } else { number(rng, other_depth) };
    match rng.u8(..16) {
        0 => format!("({a} + {b})"),
        1 => format!("({a} - {b})"),
        2 => format!("({a} - {c})"),
        3 => format!("({c} - {a})"),
        4 => format!("({c} * {a} + {b})"),
        5 => format!("({a} / {c})"),
        6 => format!("({a} * {b})"),
        7 => format!("abs({a})"),
        8 => format!("min({a}, {b})"),
        9 => format!("max({a}, {b})"),
        10 => format!("sqrt({a})"),
        11 => format!("pow({a}, {})", rng.u8(2..4)),
        12 => format!("norm({a}, {b})"),
        13 => format!("(prev({a}) - {b})"),
        14 => format!("(sqrt({c}) * {a})"),
        _ => format!("(-{a})"),
    }
}

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}
