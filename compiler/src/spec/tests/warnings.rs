use super::*;

#[test]
fn an_undeclared_signal_that_is_only_a_formula_should_be_a_bool() {
    for text in ["p", "always[0,9] not p", "rise(p) or x > 1", "p and prev p", "a = p; once a"] {
        assert_one_remark(text, "«p» `p` is only used as a formula");
        assert_one_remark(text, "add `input bool p`");
    }
    assert_eq!(remarks("p until[0,5] q").len(), 2);
    assert_one_remark("bool brake; brake or brakr", "`brake`? If not, add `input bool brakr`");
    let port = &spec("p").inputs[0];
    assert_eq!((port.kind, &port.range), (InputKind::Float, &None));
}

#[test]
fn a_signal_that_is_declared_or_read_as_a_number_needs_no_bool() {
    for text in [
        "bool p; p",
        "float p; p",
        "p > 0",
        "p and p > 0",
        "p or prev prev p < 3",
        "abs(p)",
        "a = p; a or a in [1,2]",
        "p or inside(p <= 1)",
    ] {
        assert_eq!(remarks(text), [""; 0], "{text}");
    }
    assert_one_remark("dead = p; x > 1", "`dead` is neither monitored nor used");
}

#[test]
fn two_dashes_before_a_word_may_be_meant_as_a_comment() {
    assert_one_remark("x > 3 -- limit", "«-- limit» `--` starts no comment");
    assert_one_remark("x > 3 ----limit", "«--limit» `--` starts no comment");
    assert_one_remark("monitor m = --x > 3", "start a comment with `//`");
    assert_read(&[("x > 3 -- limit", "x>sub(3,neg(limit))")]);
    for text in ["x > 3 - -y", "x > --3", "x > 3 // -- limit", "x > 3 /* -- limit */"] {
        assert_eq!(remarks(text), [""; 0], "{text}");
    }
}

#[test]
fn an_error_after_two_dashes_says_how_comments_start() {
    let hint = "`--` is two minus signs here: start a comment with `//`";
    assert_refused(&[
        ("x > 3 -- the limit", "limit", hint),
        ("-- the driver's rule\nx > 3", "'", hint),
        ("x > 3 -- and", "and", hint),
    ]);
    for text in ["x > 3 --> y > 3", "// -- fine\nx >"] {
        let error = Spec::parse(text, &ParseOptions::default()).unwrap_err();
        assert!(!error.help.contains("minus signs"), "{text}");
    }
}
