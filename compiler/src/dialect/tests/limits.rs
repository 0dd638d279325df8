//! Long and deep texts, on the stack of a test's thread.

use super::*;

#[test]
fn long_chains_and_deep_parentheses_need_no_stack() {
    let deep = format!("{}p{}", "(!".repeat(2000), ")".repeat(2000));
    let long = vec!["p"; 20_000].join(" & ");
    for formula in [deep, long] {
        assert_eq!(monitors(&config(Dialect::Smv), &formula), ["out"]);
    }
    let sets: String = (0..20_000).map(|n| format!("s{} := {{s{n}}};", n + 1)).collect();
    assert_eq!(
        monitors(&config(Dialect::C2po), &format!("DEFINE s0 := 1; {sets} FTSPEC true;")),
        ["out"]
    );
    let chain: String = (0..5000).map(|n| format!("p{} := not p{n}\n", n + 1)).collect();
    assert_eq!(monitors(&config(Dialect::Breach), &format!("p0 := x[t] > 0\n{chain}")), ["p5000"]);
}

#[test]
fn what_nests_or_expands_too_far_is_refused() {
    let definitions: String = (0..500).map(|n| format!("d{n} := !d{};", n + 1)).collect();

    for (dialect, text) in [
        (Dialect::Breach, format!("m := {}", "abs(".repeat(5000))),
        (Dialect::Smv, "(".repeat(5000)),
        (Dialect::Smv, "case p : ".repeat(5000)),
        (Dialect::Smv, format!("MODULE main DEFINE {definitions} LTLSPEC d0")),
        (Dialect::Smv, "MODULE main VAR a : array 0..99999999999 of boolean; LTLSPEC a[0]".into()),
        (Dialect::Smv, format!("MODULE main VAR a : {} real;", "array 0..0 of ".repeat(5000))),
        (Dialect::C2po, "INPUT a: int[4000][4000];".into()),
        (Dialect::C2po, "STRUCT S: {s: S;}; INPUT a: S;".into()),
        (
            Dialect::C2po,
            format!("INPUT a: bool[99]; FTSPEC {}x{};", "foreach(x: a)(".repeat(9), ")".repeat(9)),
        ),
    ] {
        assert_eq!(config(dialect).parse(&text).unwrap_err().code, "limit", "{text:.60}");
    }
}
