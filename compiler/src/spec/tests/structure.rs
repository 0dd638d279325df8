use super::*;

const GEAR: &str = "input enum gear {park, reverse, drive}\n";

#[test]
fn an_enum_is_a_whole_number_whose_comparisons_have_only_a_verdict() {
    for (text, expected) in [
        ("gear == drive", "Verdict(gear==2)"),
        ("reverse != prev gear", "Verdict(1!=prev(gear))"),
        ("gear in [reverse, drive]", "Verdict(gear in [1,2])"),
        ("prev(park, gear) == gear", "Verdict(If[StrongPrev(true)](prev(gear),0)==gear)"),
        (
            "input enum lever {drive, park}; lever == park or gear == park",
            "Or(Verdict(lever==1), Verdict(gear==0))",
        ),
        ("input enum mode[2] {S, H}; mode[1] == H", "Verdict(mode[1]==1)"),
    ] {
        assert_eq!(show(&spec(&format!("{GEAR}{text}"))), expected, "{text}");
    }
    let spec = spec(&format!("{GEAR}gear == park"));
    assert_eq!(spec.labels(InputId(0)), ["park", "reverse", "drive"]);
    assert_eq!(spec.inputs[0].range, Some((number("0"), number("2"))));
}

#[test]
fn slips_with_enums_are_refused() {
    for (text, place, words) in [
        ("gear == drve", "drve", "did you mean `drive`? The names are `park`, `reverse`, `drive`"),
        ("input enum door {open, shut}; gear == open", "open", "no value of this enum"),
        ("input enum door {open, shut}; gear == door", "door", "no value of this enum"),
        ("input enum lever {drive, park}; x > park", "park", "different codes"),
        ("gear and x", "gear", "is an enum, where a formula is needed"),
        ("input float park; park > 0", "park", "declared twice"),
        ("park = x > 0", "park", "two meanings"),
        ("input enum e {a, a}; e == a", "a", "twice"),
        ("input enum e {a, b} in [0, 5]; e == a", "e", "no range"),
        ("param enum e {a, b} = a; e == a", "e", "only a signal"),
        ("input enum e; e == 0", ";", "expected `{`"),
    ] {
        assert_refused(&[(&format!("{GEAR}{text}"), place, words)]);
    }
}

#[test]
fn a_vector_is_a_signal_for_each_index() {
    let spec = spec(
        "const int n = 2; input int F[n + 1] in [0, 5]; param bool on[1] = true; F[n] > on[0]",
    );
    let names: Vec<_> = spec.inputs.iter().map(|it| (it.name.as_str(), it.used)).collect();
    assert_eq!(names, [("F[0]", false), ("F[1]", false), ("F[2]", true), ("on[0]", true)]);
    assert_refused(&[
        ("float v[3]; v[3] > 0", "3", "from 0 to 2"),
        ("float v[3]; v[x] > 0", "x", "must be a constant"),
        ("float v[3]; v > 0", "v", "`v[0]`"),
        ("float v[3]; v[0][1] > 0", "[", "only one"),
        ("float v[0]; x", "0", "from 1 to 4096"),
        ("float v[4000]; float w[4000]; x", "w", "limit of 4096"),
        ("float v; float v[2]; x", "v", "two meanings"),
        ("const float v[2] = 1; x", "v", "cannot be a vector"),
    ]);
}

#[test]
fn each_element_has_a_port_that_no_other_signal_shares() {
    let compile = |text| crate::compile(&spec(text), &crate::Options::default());
    let design = compile("input bool p[2]; input bool p1; p[0] and p[1] and p1").unwrap();
    let inputs = design.manifest.inputs.iter();
    let ports: Vec<_> = inputs.map(|it| (it.name.as_str(), it.port.as_str())).collect();
    assert_eq!(ports, [("p[0]", "sig_p_0"), ("p[1]", "sig_p_1"), ("p1", "sig_p1")]);
    let error = compile("input bool p[2]; input bool p_1; p[1] and p_1").unwrap_err();
    assert_eq!(error.code, "port-clash");
}

#[test]
fn quantifiers_join_their_instances() {
    assert_read(&[
        ("bool p[4]; forall i in 0..3: p[i]", "And(And(p[0], p[1]), And(p[2], p[3]))"),
        (
            "bool p[3]; x > 0 and exists i in 1..2: p[i] or p[(i + 1) % 3]",
            "And(x>0, Or(Or(p[1], p[2]), Or(p[2], p[0])))",
        ),
        ("bool p[2]; forall i in 0..1: exists j in i+1..1: p[j]", "And(p[1], false)"),
        (
            "const int n = 1; forall X in n..n: (forall X in X + 1..2: x > X) and y > X",
            "And(x>2, y>1)",
        ),
        ("forall i in -1..-1:\n  always x > i", "@Always[0,inf)(x>-1)"),
        ("a = forall i in 0..0: x > i\ni > 0 and a", "And(i>0, x>0)"),
    ]);
    assert_refused(&[
        ("forall i in 3..0: x > i", "forall i in 3..0:", "is empty"),
        ("forall i in 0..1.5: x > i", "1.5", "whole numbers"),
        ("forall i in 0..n: x > i", "n", "must be a constant"),
        ("forall i in [0,3]: x > i", "[", "`forall i in 0..7: cell[i] > 3`"),
    ]);
}

#[test]
fn templates_take_numbers_formulas_bounds_and_vectors() {
    const SOON: &str = "period 10ms\ndef soon(p, t) = eventually[t / 2, t] p\n";
    for (text, expected) in [
        ("soon(x > 1, 40ms)", "Eventually[2,4](x>1)"),
        ("soon(soon(x, 2 samples), 0.04)", "Eventually[2,4](Eventually[1,2](x>0))"),
        (
            "def gap(a, b) = abs(a - b)\ndef near(v) = soon(gap(v[0], v[1]) < 1, 0)\nfloat c[2]; near(c)",
            "Eventually[0,0](abs(sub(c[0],c[1]))<1)",
        ),
        ("def late(t) = once[t, 50ms] x\nlate(0.02s)", "Once[2,5](x>0)"),
        ("def above(e) = e > i\nforall i in 0..0: above(i)", "0>i"),
        ("def twice(k) = 2 * k\nconst int four = twice(2)\nx > twice(four)", "x>8"),
    ] {
        assert_eq!(show(&spec(&format!("{SOON}{text}"))), expected, "{text}");
    }
    assert_refused(&[
        ("def f(a) = a > 0\nf(x, y)", "f(x, y)", "takes 1 argument"),
        ("def f(a) = f(a)\nf(x)", "f", "must stand above"),
        ("def f(a) = a\nf > 0", "f", "needs its arguments"),
        ("def f(a, a) = a\nx", "a", "twice"),
        ("def abs(a) = a\nx", "abs", "already a function"),
        ("def f = x\nx", "=", "leave out `def`"),
        ("def f(t) = x > t\nf(2 samples)", "t", "is a time"),
        ("period 1ms; def f(t) = once[0, t ms] x\nf(2ms)", "ms", "already has a unit"),
    ]);
}

#[test]
fn an_instance_has_its_own_text_and_the_place_of_its_use() {
    let text = "float c[2]\ndef high(e, k) = e * 2 > k\nforall i in 0..1: high(c[i] + 1, i)";
    let spec = spec(text);
    let second = &spec.formulas[1];
    assert_eq!(second.text, "(c[1] + 1) * 2 > 1");
    assert_eq!(&text[second.span.start..second.span.end], "high(c[i] + 1, i)");
    let later = spec.with_definition(Diagnostic::error("test", "", "").at(second.span));
    assert_eq!(later.notes().next().unwrap().0.start, text.find("high").unwrap());
}

#[test]
fn expansion_is_limited_and_costs_no_stack() {
    let chain = |count: usize, body: &str| {
        let line =
            |n: usize| format!("def f{n}(a) = {}\n", body.replace('g', &format!("f{}", n - 1)));
        format!("def f0(a) = a > 0\n{}f{count}(x)", (1..=count).map(line).collect::<String>())
    };
    for text in [
        "forall i in 0..1e30: x > i",
        "forall i in 0..999: forall j in 0..999: true",
        &chain(60, "g(a) and g(a)"),
    ] {
        assert!(ParseConfig::new().parse(text).unwrap_err().message.contains("limit of 200000"));
    }
    assert_eq!(
        spec(&format!("{} and holds(f5000(x))", chain(5000, "not g(a)"))).formulas.len(),
        10_003
    );
}
