use super::*;

const BREACH: Dialect = Dialect::Breach;
const THEIRS: &str = "p := x[t] > 1\nq := y[t] > 2\nr := z[t] > 3\nm := ";
const OURS: &str = "p = x > 1\nq = y > 2\nr = z > 3\nm = initially ";

#[test]
fn operators_group_as_in_breach() {
    let cases = [
        ("p or q => r", "p or (q -> r)"),
        ("p => q => r", "p -> (q -> r)"),
        ("p and q => r", "(p and q) -> r"),
        ("not p => q", "(not p) -> q"),
        ("alw p and ev_[0, 2] y[t] > 2", "(always p) and (eventually[0,2] q)"),
        ("always_[0,3] (p =>\n eventually (q))", "always[0,3] (p -> eventually q)"),
        ("[]_[0 3] (!p | <>[0,1] q) & G_[0,1] r", "always[0,3] (!p | F[0,1] q) & G[0,1] r"),
        ("alw (once_[1,2] p or hist q)", "always (once[1,2] p or historically q)"),
        ("alw_[2, inf] p", "always[2,inf) p"),
        ("-x[t]^2 .* 3 == log(y[t]) / 2", "-pow(x, 2) * 3 == ln(y) / 2"),
        ("F[t] ~= 1", "F != 1; float F"),
    ];
    assert_same(&config(BREACH), [THEIRS, OURS], &cases);
}

#[test]
fn until_needs_its_left_side_where_the_right_side_holds() {
    let cases = [("p until q", "p until (p and q)"), ("p U_[1,4] q", "p until[1,4] (p and q)")];
    assert_same(&config(BREACH), [THEIRS, OURS], &cases);
}

#[test]
fn an_inner_window_past_the_end_sees_the_last_sample() {
    let cases = [
        ("alw ev_[2,3] p", "always (eventually[2,3] p or eventually[0,2] (next false and p))"),
        ("ev alw_[2,3] p", "eventually (always[2,3] p and always[0,2] (next false -> p))"),
        ("not ev_[2,3] p\nlast := m or q", "not eventually[2,3] p or q"),
    ];
    assert_same(&config(BREACH), [THEIRS, OURS], &cases);
}

#[test]
fn an_offset_takes_its_direction_from_its_value() {
    let starts = ["param dt = 2, back = -dt/2\nm := ", "initially "];
    let cases = [
        ("x[t+dt] > x[t - dt - 1]", "(next[2] x) > (prev[3] x)"),
        ("x[t+back] > x[t+dt-2]", "(prev[1] x) > x"),
    ];
    assert_same(&config(BREACH), starts, &cases);
    let cases = [("x[t+dt] > 0", "(prev[4] x) > 0")];
    assert_same(&with_setting(BREACH, "dt=-4"), starts, &cases);
}

#[test]
fn a_name_means_its_latest_definition() {
    let text = "param a = 1\nx := x[t] > a\nparam a = 2\nx := alw x\nm := not x\n";
    assert_same(&config(BREACH), [text, ""], &[("", "initially not always x > 2")]);

    let text = "param a = 1\nfirst := x[t] > a\nsecond := x[t] < a\nparam a = 2\n";
    let first = config(BREACH).monitors(["first"]);
    assert_same(&first, [text, ""], &[("", "initially x > 1")]);
    assert!(remarks(&first, text)[0].contains("`a` gets another value after a monitor"));
}

#[test]
fn only_what_a_monitor_uses_must_be_supported() {
    let text = "input signal x\nodd := own_function(x[t]) > 0\nm := x[t] > 0\ntest a: \"b\", 1";
    assert_eq!(monitors(&config(BREACH), text), ["m"]);
    assert_refused(&config(BREACH).monitors(["odd"]), text, &[("", "own_function", "unknown")]);
}

#[test]
fn a_grouping_that_stlrom_does_not_share_is_told_of() {
    let start = format!("signal x, y, z\n{THEIRS}");
    for formula in ["p and q or r", "p => q and r", "alw not p => q", "p until q until r"] {
        let remarks = remarks(&config(BREACH), &format!("{start}{formula}"));
        assert!(matches!(&remarks[..], [only] if only.contains("disagree")), "{remarks:?}");
    }
    assert_eq!(remarks(&config(BREACH), &format!("{start}(p and q) or not r")), [""; 0]);
    assert_refused(&config(BREACH), &start, &[("p & q | r", "|", "add parentheses")]);
}

#[test]
fn times_with_no_period_get_a_warning() {
    let text = "m := alw_[0,2] x[t] > 0";
    assert!(remarks(&config(BREACH), text)[0].starts_with("«[0,2]» Breach's times are seconds"));
    assert_eq!(remarks(&declared(BREACH, "period 0.5s"), text), [""; 0]);
}

#[test]
fn mistakes_are_shown_in_their_place() {
    let cases = [
        ("m := x > 1", "x", "write a signal as `x[t]`"),
        ("param limit = 1\nm := x[t] > limt", "limt", "did you mean `limit`?"),
        ("m := x[0] > 1", "0", "`x[t + dt]`"),
        ("m := alw (x[t])", "(x[t])", "a number, where a formula"),
        ("m := alw (x[t] > 1\nn := m", "(", "never closed"),
        ("m := alw (t > 5 => x[t] > 1)", "t", "put the time in an interval"),
        ("m := ddt{x}[t] > 1", "ddt", "derivative"),
        ("m := av_ev_[0,1] x[t] > 1", "av_ev_", "not supported"),
        ("m := alw_[3,1] x[t] > 1", "[3,1]", "empty"),
        ("m := x[t] > 1 y[t] > 2", "y", "expected an operator"),
        ("m :=", ":=", "found nothing more"),
        ("signal x\n", "", "no formula"),
    ];
    assert_refused(&config(BREACH), "", &cases);
    let cases = [("param a = 1\nm := x[t] > a", "", "the parameters are `a`")];
    assert_refused(&with_setting(BREACH, "b=2"), "", &cases);
}
