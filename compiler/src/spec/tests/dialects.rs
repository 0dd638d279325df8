use super::*;

#[test]
fn a_ros_file_for_rtamt_runs_unchanged() {
    let text = "
        /** A grant follows each request. **/
        specification Arbiter
        from arbiter_msgs.msg import Level
        input Level req
        Level gnt
        output Level verdict
        const int T = 5
        @ topic(req, arbiter/req)
        verdict.value = always((req.value >= 3) implies eventually[0:T] (gnt.value >= 3))";
    let (spec, _) = parse(text);
    assert_eq!(show(&spec), "@Always[0,inf)(Implies(req.value>=3, Eventually[0,5](gnt.value>=3)))");
    assert_eq!(
        (&*spec.name, &*spec.monitors[0].name, spec.inputs.len()),
        ("Arbiter", "verdict.value", 2)
    );
    let [import, topic] = &remarks(text)[..] else { panic!("{:#?}", remarks(text)) };
    assert!(
        import.starts_with("«from arbiter_msgs.msg import Level» this `import` line is ignored")
    );
    assert!(topic.starts_with("«@ topic(req, arbiter/req)» this `@topic` line is ignored"));
}

#[test]
fn rtamt_types_names_and_layout() {
    assert_eq!(spec("long n; n").inputs[0].kind, InputKind::Int);
    assert_read(&[
        ("complex z; z.real > z.imag", "z.real>z.imag"),
        ("float car/speed; car/speed/2 > $limit", "div(car/speed,2)>$limit"),
        ("const k = 2; x/k > 1", "div(x,2)>1"),
        ("specification s input float a input float b c = a > b out = not c", "Not(a>b)"),
        ("const float c = 3 always[0,1] x > c", "Always[0,1](x>3)"),
        ("output float out = x > 1", "x>1"),
        ("a = x > 1; a = not a", "Not(x>1)"),
        ("period 1ms\nconst int T = 2\nonce[0 s:T s] x", "Once[0,2000](x>0)"),
    ]);
    assert_one_remark("float x = -3\nx > 1", "«x = -3» the initial value of `x` is ignored");
    assert_one_remark("float x\ninput float x\nx > 1", "declared twice");
    assert_one_remark("const int c = 0.5\nx > c", "its value is not whole");
    assert_one_remark("a = x > 1; a = not a", "assigned twice");
    assert_refused(&[("complex z; z > 1", "z", "`z.real`")]);
}

#[test]
fn rtamt_number_forms() {
    for (text, value) in [
        ("1_000", "1000"),
        ("0xF_f", "255"),
        ("0B101", "5"),
        ("1.", "1"),
        (".5e1", "5"),
        ("1.E+2", "100"),
        ("2_5.0_1e-3", "0.02501"),
        ("007", "7"),
        ("18446744073709551616", "18446744073709551616"),
    ] {
        assert_read(&[(&format!("x > {text}"), &format!("x>{value}"))]);
    }
}

#[test]
fn s_taliro_spellings() {
    assert_read(&[
        ("[](a -> <>_[0,3] b)", "@Always[0,inf)(Implies(a>0, Eventually[0,3](b>0)))"),
        ("[.]_[0,2]<.>_[1,inf)!a", "Historically[0,2](Once[1,inf)(Not(a>0)))"),
        ("a U_[1,2] b /\\ a S_[1,inf) b", "And(Until[1,2](a>0, b>0), Since[1,inf)(a>0, b>0))"),
        ("[]_(0,5) a", "Always[1,4](a>0)"),
        ("a U_(1,3] b", "Until[2,3](a>0, b>0)"),
        ("<>_[0,inf) a", "@Eventually[0,inf)(a>0)"),
    ]);
}

#[test]
fn typographic_symbols_are_read_and_shown_in_ascii() {
    let spec = spec("\u{feff}¬(2 × x\u{a0}≤ −1) ∧ y ≠ 0 // λ\n → /* ° */ □[0,1] z");
    assert_eq!(spec.formulas.last().unwrap().text, "!(2 * x <= -1) && y != 0 -> [][0,1] z");
}
