use super::*;

#[test]
fn functions_and_bit_fields() {
    assert_read(&[
        ("x / (y + 1) > pow(z, -2)", "Divide(x,add(y,1))>Divide(1,pow(z,2))"),
        ("atan2(sin(x), cos(y)) > ln(exp(atan(z)))", "Atan2(Sin(x),Cos(y))>Ln(Exp(Atan(z)))"),
        ("const float a = 2; const float e = exp(a); x > e", "x>Exp(2)"),
        ("int n; 2 * n % 3 + 1 > -7 % 3", "add(Remainder(3)(mul(2,n)),1)>2"),
        ("int n; bits(n, 7, 4) > bits(-2, 3, 1)", "Bits{high:7,low:4}(n)>7"),
        ("int n; a = n\n % 3\na > 0", "Remainder(3)(n)>0"),
        ("int n; bit(n, 3)", "Verdict(Bits{high:3,low:3}(n)>0)"),
        ("int n; bit(n, 0) + 1 > 1", "add(Bits{high:0,low:0}(n),1)>1"),
        ("inside_exact(x <= 0, y < 1)", "ExactDistance(Inside(1 x <= 0, 1 y < 1))"),
    ]);
    assert_refused(&[
        ("x % 2 > 0", "x", "declare its signals `int`"),
        ("int n; bit(n / 2, 0)", "n / 2", "may have a fraction"),
        ("int n; n % 0 > 0", "0", "from 1 to"),
        ("int n; n % n > 0", "n", "must be a constant"),
        ("int n; bits(n, 1, 2) > 0", "bits(n, 1, 2)", "`bits(n, 2, 1)`"),
        ("int n; bit(n, 127)", "127", "from 0 to 126"),
        ("x > ln(0)", "ln(0)", "no logarithm"),
        ("atan2(x) > 0", "atan2(x)", "takes two arguments"),
        ("log(x) > 0", "log", "`ln(x)`"),
        ("x > 50%", "%", "percentage"),
        ("x > 3 % a comment", "comment", "start a comment with"),
        (
            "inside_exact(a + b + c + d + e < 1)",
            "inside_exact(a + b + c + d + e < 1)",
            "1 face in 5 dimensions",
        ),
        ("a = forall i in 1..17: x < i * y; inside_exact(a)", "inside_exact(a)", "17 faces"),
        ("inside(sin(x) < 1)", "sin(x) < 1", "not linear"),
    ]);
}

#[test]
fn each_function_has_its_meaning_on_real_numbers() {
    use std::f64::consts::PI;
    assert_eq!(Function::Remainder(3).apply(&[-5.0]), 1.0);
    assert_eq!(Function::Bits { high: 3, low: 1 }.apply(&[-2.0]), 7.0);
    assert_eq!(Function::Atan2.apply(&[-0.0, -1.0]), PI);
    assert_eq!(Function::Atan2.apply(&[0.0, -0.0]), 0.0);
    assert_eq!(Function::Divide.apply(&[1.0, -0.0]), f64::INFINITY);
    assert_eq!(Function::Ln.apply(&[-1.0]), f64::NEG_INFINITY);
    for function in Function::calls() {
        let spec = spec(&format!("{} > 0", function.example()));
        let is_it = |term: &&Term| term.operator() == Some(&Operator::Function(function));
        assert_eq!(spec.exprs.iter().find(is_it).unwrap().expr.operands().len(), function.arity());
    }
}

#[test]
fn if_chooses_numbers_or_formulas_and_binds_loosest() {
    assert_read(&[
        ("(if -x > 1 then y else -y + 1) > 0", "If[neg(x)>1](y,add(neg(y),1))>0"),
        ("a = if p\n  then 1\n  else if q then 2 else 3\na > x", "If[p>0](1,If[q>0](2,3))>x"),
        (
            "if x > 0 then y > 1 else y < 1 or z > 1",
            "And(Implies(x>0, y>1), Implies(Not(x>0), Or(y<1, z>1)))",
        ),
        (
            "bool p; bool q; if next p then p else q",
            "And(Implies(Next(p), p), Implies(Not(Next(p)), q))",
        ),
        ("bool p; bool q; (if p then q else p) + 1 > 1", "add(If[p](q,p),1)>1"),
        ("a = if -x > 0\n  then 1\n  else 2\na > x", "If[neg(x)>0](1,2)>x"),
        ("x > (if 1 < 2 then 3 else 4)", "x>3"),
    ]);
    assert_refused(&[
        ("(if eventually[0,0] p then 1 else 2) > x", "eventually[0,0] p", "looks ahead"),
        ("count[0,2](next[1] x > 0) > 1", "next[1] x > 0", "looks ahead"),
        ("(if p then 1) > x", ")", "expected `else`"),
        ("if p x", "x", "expected `then`"),
    ]);
    assert_one_remark(
        "bool p; float x; float y; if p then x else y > 3",
        "(if p then a else b) > c",
    );
}

#[test]
fn a_condition_is_an_earlier_operand_of_its_predicate() {
    let spec = spec("unused = z > 0; monitor m = abs(if once[0,3] x > 0 then x else y) > 1");
    let predicate = spec.monitors[0].formula;
    let [condition] = spec.operands(predicate)[..] else { panic!("one condition") };
    assert!(condition < predicate);
    assert_eq!(show_formula(&spec, condition), "Once[0,3](x>0)");
}

#[test]
fn offsets_and_windows() {
    assert_read(&[
        (
            "period 10ms; next[30ms] x - prev[0.02] x > prev[0] y",
            "sub(Offset[3](x),Offset[-2](x))>y",
        ),
        ("prev(7, x) > prev(x)", "If[StrongPrev(true)](prev(x),7)>prev(x)"),
        ("bool p; prev[2] p", "Verdict(Offset[-2](p)>0)"),
        ("max[0,2](x) - min[1:2](x) < mean[:3](x)", "sub(Max[0,2](x),Min[1,2](x))<Mean[0,3](x)"),
        ("count[1,3](x > 0) < 2", "Sum[1,3](If[x>0](1,0))<2"),
        ("x in [min[1,5](x), max[1,5](x)]", "x in [Min[1,5](x),Max[1,5](x)]"),
    ]);
    assert_refused(&[
        ("prev[2] (x > 0)", "prev[2] (x > 0)", "`once[2,2 samples]`"),
        ("prev[0.5] x > 0", "0.5", "no sample lies"),
        ("next[-1] x > 0", "-1", "negative"),
        ("sum[0,inf)(x) > 0", "sum[0,inf)", "upper bound"),
        ("sum(x) > 0", "sum", "`sum[0,9](x)`"),
        ("sum[0,2] x > 0", "x", "`sum[0,9](x)`"),
    ]);
}

#[test]
fn terms_have_a_horizon_and_a_history() {
    for (text, expected) in [
        ("next[3] x > prev[2] prev x", (3, 3)),
        ("sum[2,5](next[1] x) > 0", (1, 5)),
        ("always[0,4] count[0,2](once[0,6] prev x > 0) > 0", (4, 9)),
        ("prev(0, x) > 0", (0, 1)),
    ] {
        let spec = spec(text);
        let formula = &spec[spec.monitors[0].formula];
        assert_eq!((formula.horizon, formula.history), expected, "{text}");
    }
}

#[test]
fn holds_goes_down_to_the_predicates() {
    assert_read(&[
        (
            "bool p; holds(p and once[0,1] x > 0) or x > 0",
            "Or(And(p, Once[0,1](Verdict(x>0))), x>0)",
        ),
        (
            "bool p; bool q; holds(if x > 0 then q else p)",
            "And(Implies(Verdict(x>0), q), Implies(Not(Verdict(x>0)), p))",
        ),
        ("holds(holds(inside_exact(x < 1)))", "Verdict(Inside(1 x < 1))"),
    ]);
}

#[test]
fn reelay_s_atoms_and_intervals() {
    assert_read(&[
        (
            "bool p; once[:3] {p} and {x > 1} since[2:] {p}",
            "And(Once[0,3](p), Since[2,inf)(x>1, p))",
        ),
        ("period 1ms; historically[:5ms] x > 0", "Historically[0,5](x>0)"),
    ]);
    assert_refused(&[
        ("x in [:3]", ":", "the lower end"),
        ("always{0,5} x", ",", "`[0,5]`"),
        ("{p", "{", "add a `}`"),
        ("{p: true}", ":", "`{a == 1} and {b > 2}`"),
    ]);
}
