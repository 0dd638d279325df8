use crate::Options;
use crate::fixed::Plan;
use crate::spec::tests::{spec, summary};

const DECLARATIONS: &str = "float x in [0, 2] step 0.001; int n in [-5, 5]; bool b
                            param int k = 1 in [0, 9]; monitor all = x + n + b > k";

fn warnings(text: &str) -> Vec<String> {
    let spec = spec(text);
    let plan = Plan::new(&spec, &Options::default()).unwrap();
    spec.warnings(&plan).iter().map(|warning| summary(text, warning)).collect()
}

#[track_caller]
fn assert_warned(formula: &str, words: &str) {
    let found = warnings(&format!("{DECLARATIONS}\nmonitor m = {formula}"));
    let is_right = |it: &str| it.starts_with(&format!("«{formula}»")) && it.contains(words);
    assert!(matches!(&found[..], [only] if is_right(only)), "{formula}: {found:#?}");
}

#[test]
fn an_unused_input() {
    let found = warnings("float x; float y; param k = 1; dead = y > k; monitor m = x > 1");
    assert_eq!(found.len(), 2);
    assert!(found[0].starts_with("«y» the signal `y` is unused"));
    assert!(found[1].starts_with("«k» the parameter `k` is unused"));
}

#[test]
fn ports_that_differ_only_in_case() {
    for (text, expected) in [
        ("v > V", "«V» the ports `sig_v` and `sig_V` differ only in case"),
        ("a.b > A_b", "«A_b» the ports `sig_a_b` and `sig_A_b`"),
        ("param k = 1; param K = 2; x > k + K", "«K» the ports `par_k` and `par_K`"),
        ("monitor m = x > 1; monitor M = x > 2", "«M» the ports `m_valid` and `M_valid`"),
        ("monitor In = x > 1", "«In» the ports `in_valid` and `In_valid`"),
    ] {
        let found = warnings(text);
        assert!(matches!(&found[..], [only] if only.starts_with(expected)), "{found:#?}");
    }
    assert_eq!(warnings("param V = 1; monitor vV = v > V + vv"), [""; 0]);
}

#[test]
fn a_predicate_that_is_constant_over_the_ranges() {
    assert_warned("x > 2", "always false over the declared ranges; `x` stays within [0, 2]");
    for formula in ["x >= 0", "n != 6", "n * n >= 0", "x in [-1, 2]", "k < 10", "b <= 1", "u <= u"]
    {
        assert_warned(formula, "always true");
    }
    for formula in ["abs(x - 1) > 1", "x == 3", "n in [6, 7]", "norm(n, 12) > 13", "-x / 2 < -1"] {
        assert_warned(formula, "always false");
    }
    assert_warned("inside(x > 1, x + n >= 8)", "always false");
}

#[test]
fn a_threshold_finer_than_the_step() {
    assert_warned("x > 1.0001", "1.0001 is finer than the step of `x`, which is 0.0009765625");
    for formula in ["abs(x - 1) < 1e-4", "2.5 < n", "x == 0.1", "n in [0, 0.5]", "2 * n == 3"] {
        assert_warned(formula, "finer than the step");
    }
}

#[test]
fn sound_predicates_draw_no_warning() {
    let formulas = "x >= 2 or x > 0 or abs(x - 1) > 0.1 or x == 0.5 or n + 0.5 == 1.5 or b > 0.5
                    or n == 5 or k > 3 or sqrt(x) > 1.41421 or u > 1e4 or pow(n, 3) < 0 or 2 * n > 3";
    assert_eq!(warnings(&format!("{DECLARATIONS}\nmonitor m = {formulas}")), [""; 0]);
}

#[test]
fn the_later_forms_have_ranges_and_steps_of_their_own() {
    for formula in [
        "sum[0,3](n) > 19",
        "sum[1,1](n + 6) < 1",
        "mean[0,9](n) == 0.5",
        "(if b then n else 100) > 99",
        "count[0,9](x > 1) == 10",
        "n % 3 == 2 and bit(n, 7) and bits(n, 7, 4) == 15",
        "sin(x) < 0 or exp(x) > 7 or 1 / (x + 1) < 0.4",
        "prev(-9, n) < -8 and next[1] n < -4",
        "forall i in 0..1: forall j in 0..1: i != j -> n + i <= n + j",
    ] {
        assert_eq!(
            warnings(&format!("{DECLARATIONS}\nmonitor m = {formula}")),
            [""; 0],
            "{formula}"
        );
    }
    assert_warned("count[0,9](x > 1) > 10", "always false");
    assert_warned("sum[0,3](n) >= -20", "always true");
    assert_warned("n % 3 == 3", "always false");
    assert_warned("max[0,3](n) == 0.5", "finer than the step");
}
