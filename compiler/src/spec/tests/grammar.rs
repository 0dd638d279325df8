use super::*;

/// Like [`assert_read`], where `a`, `b` and `c` are `bool` signals.
#[track_caller]
fn assert_read_with_flags(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_read(&[(&format!("bool a; bool b; bool c\n{text}"), expected)]);
    }
}

#[test]
fn each_infix_level_binds_tighter_than_the_next_and_groups_to_the_left() {
    let levels: [&[(&str, &str)]; 8] = [
        &[("until[0,1]", "Until[0,1]"), ("U[0,1]", "Until[0,1]"), ("release[0,1]", "Release[0,1]")],
        &[("unless[0,1]", "Unless[0,1]"), ("W[0,1]", "Unless[0,1]")],
        &[("since", "Since[0,inf)"), ("S", "Since[0,inf)"), ("trigger", "Trigger[0,inf)")],
        &[("and", "And"), ("&", "And"), ("&&", "And"), ("/\\", "And")],
        &[("or", "Or"), ("|", "Or"), ("||", "Or"), ("\\/", "Or")],
        &[("implies", "Implies"), ("->", "Implies")],
        &[("iff", "Iff"), ("<->", "Iff")],
        &[("xor", "Xor")],
    ];
    let operators =
        || (0..).zip(levels).flat_map(|(level, all)| all.iter().map(move |it| (level, *it)));
    for (first_level, (first, f)) in operators() {
        for (second_level, (second, g)) in operators() {
            let text = format!("a {first} b {second} c");
            if (f, g) == ("Implies", "Implies") || (first, second) == ("\\/", "/\\") {
                assert_refused(&[(&text, second, "needs parentheses")]);
            } else if first_level <= second_level {
                assert_read_with_flags(&[(&text, &format!("{g}({f}(a, b), c)"))]);
            } else {
                assert_read_with_flags(&[(&text, &format!("{f}(a, {g}(b, c))"))]);
            }
        }
    }
}

#[test]
fn ambiguity_is_seen_past_tighter_operators_and_settled_by_parentheses() {
    assert_refused(&[
        ("a -> b and not c > 1 -> d", "->", "`a -> (b -> c)`"),
        ("a \\/ !b U[0,1] x /\\ c", "/\\", "`a \\/ (b /\\ c)`"),
    ]);
    assert_read_with_flags(&[
        ("a -> (b -> c)", "Implies(a, Implies(b, c))"),
        ("(a -> b) -> c", "Implies(Implies(a, b), c)"),
        ("a -> b iff b -> c", "Iff(Implies(a, b), Implies(b, c))"),
    ]);
}

#[test]
fn prefix_operators_take_a_comparison_and_no_more() {
    for (spellings, shown) in [
        ("not !", "Not"),
        ("always[1,2] G[1:2] []_[1,2]", "Always[1,2]"),
        ("eventually[1,2] F[1,2] <>_[1,2]", "Eventually[1,2]"),
        ("historically H [.] H[0,inf) [.]_[0,inf]", "Historically[0,inf)"),
        ("once O <.>", "Once[0,inf)"),
        ("next X", "Next"),
        ("s_prev sY", "StrongPrev"),
        ("s_next sX", "StrongNext"),
    ] {
        for prefix in spellings.split(' ') {
            let expected = format!("Until[0,1]({shown}(add(x,1)>2), y>0)");
            assert_read(&[(&format!("{prefix} x + 1 > 2 until[0,1] y"), &expected)]);
        }
    }
}

#[test]
fn arithmetic_goes_left_to_right_and_folds_constants_exactly() {
    assert_read(&[
        ("x - y + 1 > 0", "add(sub(x,y),1)>0"),
        ("x / 2 * y - -z > +1", "sub(mul(div(x,2),y),neg(z))>1"),
        ("-x * y !== 0.1 + 0.2", "mul(neg(x),y)!=0.3"),
        ("x == 1 / 3", "x==1/3"),
        ("min(x, y, 1) < max(1, 2, -3)", "min(min(x,y),1)<2"),
        ("pow(x, 1 + 2) + pow(x, 1) > pow(x, 0) + pow(2, -2)", "add(pow(x,3),x)>1.25"),
        ("sqrt(x) > sqrt(0.25) + abs(-1) + norm(3, 4)", "sqrt(x)>6.5"),
        ("norm(x - 1, y) <= sqrt(2)", "norm(sub(x,1),y)<=sqrt(2)"),
        ("x / sqrt(2) > 1", "mul(x,div(sqrt(2),2))>1"),
        ("x<-1", "x<-1"),
        ("x<.5", "x<0.5"),
    ]);
}

#[test]
fn prev_is_arithmetic_on_a_number() {
    assert_read_with_flags(&[
        ("x - prev(x) > 1", "sub(x,prev(x))>1"),
        ("prev x > 3", "prev(x)>3"),
        ("Y prev x * 2 > prev 3", "mul(prev(prev(x)),2)>3"),
        ("d = x + 1; prev d", "prev(add(x,1))>0"),
        ("prev (x > 3)", "Prev(x>3)"),
        ("prev not x > 3 and a", "And(Prev(Not(x>3)), a)"),
        ("p = x > 3; prev p", "Prev(x>3)"),
        ("prev prev a", "Prev(Prev(a))"),
        ("a - prev a > 0", "sub(a,prev(a))>0"),
        ("prev(true)", "Prev(true)"),
    ]);
    assert_one_remark(
        "next(x) - x > 1",
        "«next(x) - x > 1» `next` applies to the whole comparison",
    );
}

#[test]
fn numbers_and_flags_serve_as_formulas() {
    assert_read_with_flags(&[
        ("x and 1", "And(x>0, 1>0)"),
        ("rise(x) or fall(a) or FALSE", "Or(Or(Rise(x>0), Fall(a)), false)"),
        ("a + b >= 1", "add(a,b)>=1"),
        ("a == true and false == b and c != false", "And(And(a, Not(b)), c)"),
    ]);
}

#[test]
fn chains_and_ranges() {
    assert_read(&[
        ("0 <= x <= y + 1", "x in [0,add(y,1)]"),
        ("5 >= x >= 1", "x in [1,5]"),
        ("0 < x <= 1", "And(0<x, x<=1)"),
        ("0 <= x <= y <= 9", "And(x in [0,y], y<=9)"),
        ("not x + 1 in [-1, 2 * 2] or y", "Or(Not(add(x,1) in [-1,4]), y>0)"),
        ("x in [0, 1)", "And(0<=x, x<1)"),
    ]);
}

#[test]
fn inside_is_reduced_to_half_spaces() {
    assert_read(&[
        ("inside(3*x + 4*y <= 10)", "Inside(3 x + 4 y <= 10)"),
        ("inside(2*(x - 1) > y/4 - x)", "Inside(-3 x + 0.25 y < -2)"),
        ("inside(0 <= x <= 4, y in [1, 2])", "Inside(-1 x <= 0, 1 x <= 4, -1 y <= -1, 1 y <= 2)"),
        ("low = x > 0; inside(low and y + x - x < 1)", "Inside(-1 x < 0, 1 y < 1)"),
        ("inside(x - prev(2*x + 1) <= 0)", "Inside(1 x + -2 prev(x) <= 1)"),
        ("param p = 1; inside(x - 2*p <= 3)", "Inside(1 x <= add(mul(2,p),3))"),
        ("param p = 1; inside(x <= abs(p))", "Inside(1 x <= abs(p))"),
    ]);
    assert_refused(&[
        ("inside(x < 1, x * y < 1)", "x * y < 1", "`x * y` is not linear"),
        ("param p = 1; inside(p * x < 1)", "p * x < 1", "exact constants"),
        ("inside(x == 1)", "x == 1", "must be an inequality"),
        ("inside(x < 1 or y < 1)", "x < 1 or y < 1", "must be an inequality"),
        ("inside(x)", "x", "must be an inequality"),
        ("inside(x - x < 1)", "x - x < 1", "depends on no signal"),
    ]);
}

#[test]
fn a_newline_ends_a_complete_statement_unless_an_infix_operator_follows() {
    assert_read_with_flags(&[
        ("a\n and b\n -> c", "Implies(And(a, b), c)"),
        ("a and\n\n b", "And(a, b)"),
        ("x\n + 1\n > 2", "add(x,1)>2"),
        ("x\n in [0, 1]", "x in [0,1]"),
        ("p = x\n-y > 2", "neg(y)>2"),
        ("(x\n - y) > 2", "sub(x,y)>2"),
        ("p = x\n(b)", "b"),
        ("a /* one\n two */ b", "b"),
        ("a // and b\n # or b\n U[0,1] c", "Until[0,1](a, c)"),
        ("p = a\r[]_[0,1] p\r\n", "Always[0,1](a)"),
        ("always\n[0,1]\na;;", "Always[0,1](a)"),
    ]);
}

#[test]
fn a_letter_is_a_name_where_it_is_declared_or_assigned() {
    assert_read(&[
        ("input float X\ninput float Y\nG[0,1] X - Y > 0", "Always[0,1](sub(X,Y)>0)"),
        ("p = x > 1\nS = y > 1\nS and p", "And(y>1, x>1)"),
        ("F > 1\nfloat F", "F>1"),
        ("const int H = 2\nonce[0,H] x", "Once[0,2](x>0)"),
        ("float S; S > 1 S_[0,1] x", "Since[0,1](S>1, x>0)"),
    ]);
    assert_refused(&[
        ("Y - 1 > 0", "Y", "`input float Y`, or write `prev`"),
        ("p S -x > 0", "S", "could be a signal or the operator `since`"),
        ("F > 3", ">", "`input float F`"),
        ("x + U > 3", "U", "`input float U`"),
        ("float G; G[0,1] x", "G", "write the operator as `always`"),
        ("float U; a U[0,1] b", "U", "write the operator as `until`"),
    ]);
}

#[test]
fn words_that_rtamt_does_not_reserve_can_be_names() {
    let words = "period param monitor in step min max norm inside release trigger inf samples ln \
                 input output s ms";
    for word in words.split(' ') {
        let above = format!("{word}>1");
        for text in [
            format!("{word} > 1"),
            format!("input float {word} in [0, 2] step 1\n{word} > 1"),
            format!("float x\nfloat {word}\nfloat y\n{word} > 1"),
            format!("p = x\nmonitor m = {word} > 1"),
        ] {
            assert_read(&[(&text, &above)]);
        }
        assert_read(&[
            (&format!("p = x > 1\n{word} = y\n{word} and p"), "And(y>0, x>1)"),
            (&format!("p = x\n{word} -> y"), &format!("Implies({word}>0, y>0)")),
            (&format!("p = x\n{word} since y"), &format!("Since[0,inf)({word}>0, y>0)")),
            (&format!("p = x\n{word} in [0,1]"), &format!("{word} in [0,1]")),
            (&format!("{word} trigger output"), &format!("Trigger[0,inf)({word}>0, output>0)")),
        ]);
    }
    assert_read(&[
        ("x\n trigger y", "Trigger[0,inf)(x>0, y>0)"),
        ("x\n release[0,1] y", "Release[0,1](x>0, y>0)"),
        ("monitor trigger = max(max, 1) > 2", "max(max,1)>2"),
    ]);
}

#[test]
fn equal_parts_are_stored_once_and_unreached_ones_not_at_all() {
    let spec = spec("dead = once (z * 3 > 7)\nhot = x + 1 > 2\nmonitor m = hot and ((x+1) > 2.0)");
    let texts: Vec<_> = spec.exprs.iter().map(|term| term.text.as_str()).collect();
    assert_eq!(texts, ["x", "1", "x + 1", "2"]);
    let formulas: Vec<_> = spec.formulas.iter().map(|it| (it.name.as_deref(), &*it.text)).collect();
    assert_eq!(formulas, [(Some("hot"), "x + 1 > 2"), (Some("m"), "hot and ((x+1) > 2.0)")]);
    assert_eq!(spec.inputs.len(), 1);
}
