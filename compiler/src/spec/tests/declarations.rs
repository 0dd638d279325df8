use super::*;

const ENGINE: &str = "
    specification engine
    period 10ms
    input float lambda in [0, 2] step 0.001
    input int   rpm    in [0, 8000]
    input bool  brake
    output float spare
    const float tol = 0.1
    param int   redline = 6500 in [0, 8000]
    param bool  armed = true

    lean = lambda - 1 > tol;
    monitor settles = lean -> eventually[0,1s] not lean;
    monitor overrev = armed -> once[0,500ms] (rpm < redline) or brake or extra > 0;";

fn with_setting(setting: &str) -> Result<Spec, String> {
    let options = ParseOptions { set: vec![parse_setting(setting).unwrap()], ..Default::default() };
    Spec::parse(ENGINE, &options).map(|(spec, _)| spec).map_err(|error| summary(ENGINE, &error))
}

#[test]
fn inputs_come_in_the_order_declared_and_then_used() {
    let (spec, remarks) = parse(ENGINE);
    assert_eq!(remarks, []);
    assert_eq!((&*spec.name, &spec.period), ("engine", &Some(number("0.01"))));
    let inputs: Vec<_> = spec.inputs.iter().map(|it| (&*it.name, it.kind, it.used)).collect();
    let expected = [
        ("lambda", InputKind::Float, true),
        ("rpm", InputKind::Int, true),
        ("brake", InputKind::Bool, true),
        ("spare", InputKind::Float, false),
        ("redline", InputKind::Int, true),
        ("armed", InputKind::Bool, true),
        ("extra", InputKind::Float, true),
    ];
    assert_eq!(inputs, expected);
    assert_eq!(spec.inputs[0].range, Some((number("0"), number("2"))));
    assert_eq!(spec.inputs[0].step, Some(number("0.001")));
    assert_eq!(spec.inputs[4].default, Some(number("6500")));
}

#[test]
fn the_name_comes_from_the_text_and_else_from_the_options() {
    let options = ParseOptions { default_name: Some("stem".into()), ..Default::default() };
    assert_eq!(Spec::parse(ENGINE, &options).unwrap().0.name, "engine");
    assert_eq!(Spec::parse("x", &options).unwrap().0.name, "stem");
    assert_eq!(spec("x").name, "monitor");
}

#[test]
fn settings_are_checked_like_defaults() {
    assert_eq!(with_setting("redline = 7e3").unwrap().inputs[4].default, Some(number("7000")));
    assert_eq!(with_setting("armed=false").unwrap().inputs[5].default, Some(number("0")));
    for (setting, expected) in [
        (
            "redline=9000",
            "«redline» `--set`: the value 9000 of `redline` is outside its range [0, 8000]",
        ),
        ("redline=0.5", "is not a whole number"),
        ("armed=2", "write `true` or `false`"),
        ("redlien=1", "there is no parameter `redlien`; did you mean `redline`?"),
        ("tol=1", "declare `tol` with `param`"),
        ("z=1", "the parameters include `redline`, `armed`"),
    ] {
        let error = with_setting(setting).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
    assert_eq!(parse_setting("k").unwrap_err().message, "`k` is not of the form NAME=VALUE");
}

#[test]
fn without_a_mark_the_last_assignment_is_the_monitor() {
    let names = |text| spec(text).monitors.into_iter().map(|it| it.name).collect::<Vec<_>>();
    assert_eq!(names("a = x; b = a or y"), ["b"]);
    assert_eq!(names("a = x; a or y"), ["out"]);
    assert_eq!(names("monitor b = x; monitor a = not b; c = a"), ["b", "a"]);
    assert_one_remark("a = x > 1\nb = y > 1", "«a» `a` is neither monitored nor used");
    assert_one_remark("x > 1\n- y > 1", "«x > 1» this formula is neither monitored nor used");
    assert_one_remark("period = 0.01\nx > 1", "leave out the `=`");
}

#[test]
fn a_declared_name_that_is_assigned_is_no_signal() {
    let names = |text| spec(text).inputs.into_iter().map(|it| it.name).collect::<Vec<_>>();
    assert_eq!(names("input bool c; output float out; c = a < b; out = c"), ["a", "b"]);
    assert_eq!(names("output float out; float x; x > 1"), ["x"]);
    assert_eq!(names("output float out; out > 1"), ["out"]);
}

#[test]
fn constants_serve_in_declarations() {
    let spec = spec("const top = 2 * 4; param k in [-top, top] step top / 16 = -1; x > k");
    assert_eq!(spec.inputs[0].range, Some((number("-8"), number("8"))));
    assert_eq!(spec.inputs[0].step, Some(number("0.5")));
    assert_read(&[
        ("const bool on = true; const r = sqrt(2); on and x > r", "And(true, x>sqrt(2))"),
        ("const bool off = 0; off", "false"),
    ]);
}

#[test]
fn an_undeclared_name_near_a_known_one_draws_a_warning() {
    assert_one_remark("input int rpm; rmp > 1", "«rmp» `rmp` is not declared");
    assert_one_remark("too_hot = t > 1; too_hot and once Too_Hot", "did you mean `too_hot`?");
    assert_one_remark("x > 0 or True", "did you mean `true`?");
    assert_eq!(remarks("float gap1; float x; gap1 > gap2 + y"), [""; 0]);
}

#[test]
fn bad_declarations_are_refused() {
    assert_refused(&[
        ("input float x in [2, -1]; x", "[2, -1]", "write `[-1, 2]`"),
        ("input float x in [0, inf); x", "[0, inf)", "must be finite"),
        ("input float x in [0, 1); x", "[0, 1)", "includes its ends"),
        ("input float x in [0, 1s]; x", "s", "takes no unit"),
        ("input int x in [0, 1.5]; x", "1.5", "whole number"),
        ("input int x step 0.5; x", "0.5", "change `int` to `float`"),
        ("input float x step 0; x", "0", "above zero"),
        ("input bool b in [0, 1]; b", "b", "no range or step"),
        ("input flaot x; x", "flaot", "did you mean `float`?"),
        ("input double x; x", "double", "the types are"),
        ("const limit = 1; float x in [0, limti]; x", "limti", "did you mean `limit`?"),
        ("float y; const c = y; x", "y", "must be a constant"),
        ("const float c; x", "c", "`const float c = 1.5`"),
        ("const c = 1; c = 2; x", "c", "is also assigned"),
        ("param int k = 9 in [0, 8]; x > k", "9", "outside its range [0, 8]"),
        ("float x; int x; x", "x", "declared twice"),
        ("float x in [0, 1]; float x; x", "x", "declared twice"),
        ("float always\nx", "always", "is a keyword"),
        ("float until\nx", "until", "is a keyword"),
        ("specification a\nspecification b\nx", "b", "two `specification` lines"),
        ("monitor m = x; monitor m = y", "m", "assigned twice"),
        ("monitor m = x; monitor m_ok = y", "m_ok", "a column of the monitor `m`"),
        ("time = x > 1", "time", "the column `time`"),
        ("input float x", "", "no formula to monitor"),
        ("// nothing", "", "no formula to monitor"),
    ]);
}

#[test]
fn a_name_is_assigned_before_it_is_used() {
    assert_refused(&[
        ("a = b or x; b = y", "b", "move `b = …` above"),
        ("a = prev a or x", "a", "`a` is defined in terms of itself;"),
        ("a = b; b = c; c = a", "b", "`a` is defined in terms of itself, through `b`"),
        ("float speed; monitor speed = speed < 5", "speed", "different names"),
    ]);
}
