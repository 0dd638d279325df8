use super::*;

const C2PO: Dialect = Dialect::C2po;
const THEIRS: &str = "INPUT p, q, r: bool; i, j: int; f: float; a: int[3]; -- all\nFTSPEC m: ";
const OURS: &str = "bool p; bool q; bool r; int i; int j; float f; input int a[3]\n";

#[test]
fn operators_group_as_in_c2po() {
    let cases = [
        ("p -> q -> r;", "(p -> q) -> r"),
        ("p xor q <-> r || p;", "(p xor q) <-> (r or p)"),
        ("G[2] p U[0,1] q && r;", "((always[0,2] p) until[0,1] q) and r"),
        ("!F[1,2] i > 1 | p;", "not eventually[1,2] (i > 1 or p)"),
        ("p == q ^ ~r;", "(p iff q) xor not r"),
        ("i + 2 * j pow 2 > -1;", "i + pow(2 * j, 2) > -1"),
        ("¬p ∧ i ≥ 1;", "not p and i >= 1"),
        ("i > 1 => q;", "i > 1 -> q"),
    ];
    assert_same(&config(C2PO), [THEIRS, OURS], &cases);
}

#[test]
fn until_and_its_relatives_start_at_the_lower_bound() {
    let cases = [
        ("p U[1,3] q;", "eventually[1,1] (p until[0,2] q)"),
        ("p R[1,3] q;", "always[1,1] (p release[0,2] q)"),
        ("p S[2,2] q;", "once[2,2] (p since[0,0] q)"),
        ("p T[1,3] q;", "historically[1,1] (p trigger[0,2] q)"),
    ];
    assert_same(&config(C2PO), [THEIRS, OURS], &cases);
}

#[test]
fn bounds_count_samples_whatever_the_period() {
    let cases = [("O[1,3] p;", "once[1,3] p")];
    assert_same(&declared(C2PO, "period 10ms"), [THEIRS, OURS], &cases);
    assert_same(&with_setting(C2PO, "M=7"), [THEIRS, OURS], &[("G[0,M] p;", "always[0,7] p")]);
}

#[test]
fn the_forms_of_earlier_versions_are_read() {
    let text = "STRUCT Bag: {all: set<int>;}; INPUT i: int; ATOMIC a := rate(i) > 1; FTSPEC a;";
    assert_same(&config(C2PO), [text, ""], &[("", "i - prev(0, i) > 1")]);
}

#[test]
fn floats_are_equal_within_a_margin() {
    let cases = [("f == 1.5;", "abs(f - 1.5) <= 0.00001"), ("i != j;", "i != j")];
    assert_same(&config(C2PO), [THEIRS, OURS], &cases);
}

#[test]
fn sets_and_arrays_expand() {
    let cases = [
        ("foreach(x: a[1..2])(x > i);", "a[1] > i and a[2] > i"),
        ("forsome(x: {i, j})(foreach(y: {x, 1})(y > f));", "i > f and 1 > f or j > f and 1 > f"),
        ("foratleast(x: {p, q}, 1)(x);", "(if p then 1 else 0) + (if q then 1 else 0) >= 1"),
        ("a[0..1] <= {i, j};", "a[0] <= i and a[1] <= j"),
        ("foreach(x: {})(x);", "true"),
    ];
    assert_same(&config(C2PO), [THEIRS, OURS], &cases);
}

#[test]
fn structs_and_enums_stand_for_their_parts() {
    let start = "ENUM State: {Idle, Busy: 5, Done};
        STRUCT Task: {state: State; loads: float[];}; Point: {x, y: int;};
        INPUT s: State; u, v: float; at: Point[2];
        DEFINE one := Task(s, {u, v}); tasks := {one, Task(Done, {v})};
        PTSPEC ";
    let cases = [
        ("one.state == Busy;", "s == 5"),
        (
            "foreach(t: tasks)(t.state > 0 || t.loads[0] > 1.0);",
            "(s > 0 or u > 1) and (1 > 0 or v > 1)",
        ),
    ];
    assert_same(&config(C2PO), [start, ""], &cases);
    let (spec, _) = parse(&config(C2PO), &format!("{start} at[1].y > 0;"));
    assert_eq!(spec.inputs.iter().map(|it| &it.name).collect::<Vec<_>>(), ["at[1].y"]);
}

#[test]
fn a_member_of_two_enums_has_the_value_for_its_signal() {
    let start = "ENUM A: {Idle, Busy}; B: {Off: 4, Idle: 7}; INPUT a: A; b: B; FTSPEC ";
    let cases = [("a == Idle && Idle != prev(Idle, b);", "a == 0 and 7 != prev(7, b)")];
    assert_same(&config(C2PO), [start, ""], &cases);
    assert_refused(&config(C2PO), start, &[("a + 1 == Idle;", "Idle", "of an enumeration")]);
}

#[test]
fn each_formula_is_a_monitor_under_its_label() {
    let text = "INPUT p: bool; FTSPEC p; kept: G[0,1] p; PTSPEC !kept;";
    assert_eq!(monitors(&config(C2PO), text), ["out_0", "kept", "out_1"]);
    assert_eq!(monitors(&config(C2PO).monitors(["out_1"]), text), ["out_1"]);
    assert_eq!(monitors(&config(C2PO), "INPUT p: bool; FTSPEC p;"), ["out"]);
}

#[test]
fn mistakes_are_shown_in_their_place() {
    let cases = [
        ("G p;", "p", "needs an interval"),
        ("G[0,M] p;", "M", "`--set M=SAMPLES`"),
        ("p U[3,1] q;", "[3,1]", "empty"),
        ("i;", "i", "a number, where a formula"),
        ("k > 1;", "k", "unknown name"),
        ("a[3] > 1;", "a[3]", "3 elements"),
        ("a > 1;", "a", "an array, where one value"),
        ("a == a[0..1];", "a[0..1]", "an array of 2"),
        ("i / j > 1;", "j", "whole constant"),
        ("(i & j) > 1;", "i & j", "without a constant"),
        ("TAU > 1;", "TAU", "not supported"),
        ("abs(i, j) > 1;", "abs", "2 arguments"),
        ("p\n n: q;", "n", "expected an operator"),
        ("p", "p", "end each statement with `;`"),
        ("p; m: q;", "m", "defined twice"),
    ];
    assert_refused(&config(C2PO), THEIRS, &cases);
}
