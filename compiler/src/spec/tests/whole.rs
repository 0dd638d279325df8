use super::*;

fn with_flags(formula: &str) -> Spec {
    spec(&format!("input bool p; input bool q\n{formula}"))
}

#[test]
fn the_judged_operators_are_marked_as_written() {
    for (text, expected) in [
        ("always (p -> eventually q)", "@Always[0,inf)(@Implies(p, @Eventually[0,inf)(q)))"),
        ("always eventually[0,5] q", "@Always[0,inf)(Eventually[0,5](q))"),
        ("p until[2,inf) next always q", "@Until[2,inf)(p, @Next(@Always[0,inf)(q)))"),
        ("always[1,5] eventually q", "@Always[1,5](@Eventually[0,inf)(q))"),
        ("initially always[3,9] eventually[0,2] q", "@Always[3,9](Eventually[0,2](q))"),
        ("initially p -> p until[0,4] q", "@Implies(p, @Until[0,4](p, q))"),
        ("initially p and next q", "@And(p, @Next(q))"),
        ("(initially p) or (initially q)", "@Eventually[0,0](Or(p, q))"),
        ("(always p) or not always[0,5] q", "@Or(@Always[0,inf)(p), @Not(@Always[0,5](q)))"),
        (
            "a = eventually[0,5] q; a and always (a or always p)",
            "@And(@Eventually[0,5](q), @Always[0,inf)(@Or(Eventually[0,5](q), @Always[0,inf)(p))))",
        ),
        ("holds(always x > 0)", "@Always[0,inf)(Verdict(x>0))"),
    ] {
        assert_eq!(show(&with_flags(text)), expected, "{text}");
    }
}

#[test]
fn judged_operators_add_no_horizon() {
    for (text, expected) in [
        ("initially always[30,630] p", (0, 0)),
        ("initially always[30,630] eventually[0,5] once[0,7] p", (5, 7)),
        ("next (p until[4,inf) next q)", (1, 0)),
    ] {
        let spec = with_flags(text);
        let formula = &spec[spec.monitors[0].formula];
        assert_eq!((formula.horizon, formula.history), expected, "{text}");
    }
}

#[test]
fn only_the_last_result_counts_where_a_false_one_can_become_true() {
    let check = |texts: &[&str], is_invariant: bool, only_last_counts: bool| {
        for text in texts {
            let spec = with_flags(text);
            let monitor = &spec.monitors[0];
            assert_eq!(monitor.only_last_counts, only_last_counts, "{text}");
            assert_eq!(spec.is_invariant(monitor.formula), is_invariant, "{text}");
        }
    };
    check(&["always p", "(always p) and always q", "initially not eventually p"], true, false);
    check(&["eventually p", "not eventually p", "(always p) or always q"], true, true);
    let safety = [
        "always (p -> always q)",
        "p unless q",
        "p release[2,inf) q",
        "not (p until q)",
        "next always p",
        "(eventually p) -> always[0,5] q",
        "initially p",
        "initially always[3,9] eventually[0,2] p",
        "initially p iff q",
    ];
    check(&safety, false, false);
    let others = [
        "always (p -> eventually q)",
        "p until q",
        "s_next always p",
        "p iff always q",
        "(always p) -> always[1,inf) q",
        "initially eventually[0,5] p",
    ];
    check(&others, false, true);
}

#[test]
fn other_nestings_are_refused_with_a_way_out() {
    assert_refused(&[
        ("once always p", "always", "give it an interval"),
        ("prev eventually p", "eventually", "only Boolean and future operators"),
        ("rise(p until q)", "until", "give it an interval"),
        ("p since always q", "always", "give it an interval"),
        ("count[0,1](always p) > 0", "always", "give it an interval"),
        ("always (p -> eventually[0,5] always q)", "always", "must be the outermost"),
        ("next always[0,5] eventually q", "eventually", "`always[1,6] p`"),
        ("always[0,1] (p or always[0,1] eventually q)", "eventually", "must be the outermost"),
        ("always (p -> initially q)", "initially", "move it to the front"),
    ]);
}

#[test]
fn initially_at_the_end_of_a_line_is_a_signal_with_a_warning() {
    let remarks = remarks("monitor m = initially\n  always[0,5] x > 0");
    assert!(remarks[0].contains("start its formula on the same line"), "{remarks:?}");
}

#[test]
fn an_invariant_beside_its_past_twin_keeps_its_verilog() {
    for text in [
        "monitor a = (historically x > 1) or x < 0; monitor b = always x > 1",
        "unused = eventually x > 1; monitor a = x < 0; monitor b = once[0,2] once x > 1",
    ] {
        let verilog =
            |(spec, _): (Spec, _)| crate::Config::default().compile(&spec).unwrap().verilog;
        let basic = Spec::parse(text, &ParseOptions::default()).unwrap();
        assert_eq!(verilog(ParseConfig::new().parse(text).unwrap()), verilog(basic), "{text}");
    }
}
