use super::*;

#[test]
fn bounds_are_seconds_with_a_period_and_samples_without() {
    for (text, window) in [
        ("once[1,2]", "[1,2]"),
        ("once[1,2 samples]", "[1,2]"),
        ("period 10ms\nonce[0.07,1]", "[7,100]"),
        ("period 0.1\nonce[100,300ms]", "[1,3]"),
        ("period 250 us\nonce[500000ns,1]", "[2,4000]"),
        ("period 2s\nonce[1,3samples]", "[1,3]"),
        ("period 2s\nonce[1 sample,6]", "[1,3]"),
        ("period 1/3\nonce[1,inf)", "[3,inf)"),
        ("const T = 5; period T ms; once[T, 2 * T ms]", "[1,2]"),
    ] {
        let (spec, remarks) = parse(&format!("{text} x > 0"));
        assert_eq!((show(&spec), remarks), (format!("Once{window}(x>0)"), vec![]), "{text}");
    }
    assert_read(&[("once[0,1] x\nperiod 0.5", "Once[0,2](x>0)")]);
}

#[test]
fn the_period_option_overrides_the_text() {
    let options = ParseOptions { period: parse_duration("0.5").ok(), ..Default::default() };
    let (spec, remarks) = Spec::parse("period 1s\nonce[0,2s] x > 0", &options).unwrap();
    assert_eq!(show(&spec), "Once[0,4](x>0)");
    assert_eq!(remarks[0].message, "`--period` sets the period to 0.5 s, in place of 1 s");
}

#[test]
fn a_bound_between_samples_moves_inward() {
    let text = "period 10ms\nalways[15,39ms] x > 0";
    assert_read(&[(text, "Always[2,3](x>0)")]);
    assert_one_remark(
        text,
        "«[15,39ms]» a bound between samples moves inward, to [2,3] in samples",
    );
}

#[test]
fn bad_times_are_refused() {
    assert_refused(&[
        ("once[0,5ms] x", "ms", "`--period 10ms`"),
        ("period 1s\nonce[100,900ms] x", "[100,900ms]", "no sample lies in this interval"),
        ("once[0,0) x", "[0,0)", "bounds count samples"),
        ("once[3,2] x", "[3,2]", "lower bound is above"),
        ("always[-2,0] x", "-2", "for the past, use `once`"),
        ("once[0,5min] x", "min", "the units are"),
        ("param k = 1; once[0,k] x", "k", "a bound must be a constant"),
        ("const delay = 1; once[0,dealy] x", "dealy", "did you mean `delay`?"),
        ("once[0,(once[0,1] x)] x", "(once[0,1] x)", "a bound must be a constant"),
        ("O[0,O[0,O[0,O[0,O[0,1]x]x]x]x] x", "[", "cannot hold intervals this deep"),
        ("period 100Hz\nx", "Hz", "unknown unit"),
        ("period 100 Hz\nx", "Hz", "expected"),
        ("period 0\nx", "0", "above zero"),
        ("period 2 samples\nx", "2", "must be a time"),
        ("period 1\nperiod 2\nx", "2", "two `period` lines"),
    ]);
}

#[test]
fn horizon_and_history_are_the_papers() {
    for (text, horizon, history) in [
        ("x > 1", 0, 0),
        ("x - prev(x - prev x) > 1", 0, 2),
        ("inside(x < prev x)", 0, 1),
        ("historically p and always[1,2] q", 2, 0),
        ("F[0,3] G[1,4] p or H[0,5] O[2,6] q", 7, 11),
        ("F[0,3] p until[1,5] q", 7, 0),
        ("p release[1,5] F[0,3] q", 8, 0),
        ("F[0,3] p until[0,0] q", 2, 0),
        ("F[0,3] p unless[1,5] q", 8, 0),
        ("O[0,3] p since[1,5] X q", 1, 7),
        ("p trigger[1,5] O[0,3] q", 0, 8),
        ("O[0,3] p since[2,inf) q", 0, 4),
        ("(once[2,2] p) since q", 0, 2),
        ("once[4,inf) O[0,1] p", 0, 5),
        ("next s_next s_prev prev (p > 0)", 2, 2),
        ("rise(fall(X p))", 1, 2),
        ("always F[0,3] O[0,2] p", 3, 2),
    ] {
        let spec = spec(text);
        let monitor = &spec[spec.monitors[0].formula];
        assert_eq!((monitor.horizon, monitor.history), (horizon, history), "{text}");
    }
}
