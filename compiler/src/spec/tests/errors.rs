use super::*;

#[test]
fn syntax_errors_say_what_to_type() {
    assert_refused(&[
        ("x >", ">", "found the end of the text"),
        ("x > 1 and", "and", "needs a formula after it"),
        ("monitor a = x > 0 or\nmonitor b = y > 0", "or", "before the next statement"),
        ("x > 0 ->\ninput int y in [0, 7]", "->", "before the next statement"),
        ("x >\nperiod 10ms", ">", "before the next statement"),
        ("q[0] > 1", "q", "`input float q[8]`"),
        ("(x > 1", "(", "never closed"),
        ("a = abs(x > 1\nb = a", "abs", "never closed"),
        ("x > 1)", ")", "remove it"),
        ("x > 1 y > 2", "y", "such as `and`"),
        ("x > 1 AND y", "AND", "did you mean `and`?"),
        ("x untill[0,1] y", "untill", "did you mean `until`?"),
        ("alwyas[0,1] x", "alwyas", "did you mean `always`?"),
        ("Always(x > 1)", "Always", "did you mean `always`?"),
        ("monitr m = x", "monitr", "did you mean `monitor`?"),
        ("inptu float x\nx", "inptu", "did you mean `input`?"),
        ("always[0,1] (x = 1)", "=", "compare with `==`"),
        ("x => 1", "=>", "`->` for implication"),
        ("x =< 1", "<", "write `<=`"),
        ("x <> 1", "<>", "write `!=`"),
        ("x^2 > 1", "^", "`pow(x, 2)`"),
        ("2x > 1", "x", "`2 * x`"),
        ("x > 1,5", ",", "decimals with a point"),
        ("x > 1.2.3", ".3", "expected an operator"),
        ("float x, y\nx", ",", "one name a statement"),
        ("const float delay = 5 ms\nx", "ms", "units go only in intervals"),
        ("input float speed kmh\nspeed", "kmh", "start a comment"),
        ("specification air-fuel\nx", "-", "a name is one word"),
        ("input float x in [0,1] setp 0.1\nx", "setp", "did you mean `step`?"),
        ("monitor x > 1", "x", "`monitor safe = x < 5`"),
        ("monitor safe: x > 1", "safe", "`monitor safe = x < 5`"),
        ("next[0,1] x", "[", "take an interval"),
        ("always[5] x", "]", "`[0, 5]`"),
        ("always[0,2,5] x", ",", "`[0, 2.5]`"),
        ("abs x > 1", "abs", "needs parentheses"),
        ("pow(x) > 1", "pow(x)", "takes two arguments"),
        ("tan(x) > 1", "tan", "the functions are"),
        ("1 < x > 2", ">", "must run one way"),
        ("x == y == 1", "==", "with `and`"),
        ("x /* y", "/*", "end it with `*/`"),
        ("“speed” > 1", "“", "take no quotes"),
        ("λ > 1", "λ", "names are ASCII"),
        ("x \u{1b}[2J", "\u{1b}", "`␛` (U+001B)"),
    ]);
}

#[test]
fn arithmetic_with_no_meaning_is_refused() {
    assert_refused(&[
        ("pow(x, 0.5) > 1", "0.5", "use `sqrt`"),
        ("pow(2, x) > 1", "x", "an exponent must be a constant"),
        ("x / (1 - 1) > 1", "(1 - 1)", "division by zero"),
        ("x > pow(0, -1)", "pow(0, -1)", "division by zero"),
        ("x > sqrt(-1)", "sqrt(-1)", "no square root"),
        ("x in [2, 1]", "[2, 1]", "write `[1, 2]`"),
        ("(x > 1) + 1 > 0", "(x > 1)", "is a formula, where a number is needed"),
        ("(x > 1) == (y > 1)", "(x > 1)", "`iff`"),
    ]);
}

fn render(text: &str) -> String {
    ParseConfig::new().parse(text).unwrap_err().render("a\u{7}.stl", text, false)
}

#[test]
fn an_error_shows_its_line_and_column() {
    let expected = "\
error: not-constant
  × an exponent must be a constant, and `speed` is not
   ╭─[a␇.stl:3:17]
 3 │  /* λ */ pow(x, speed) > 1 // ␛[2J
   ·                 ─────
   ╰────
  help: it shapes the hardware, so write an exact number, or a name declared `const`
";
    assert_eq!(render("float x\r\n\r\t/* λ */ pow(x, speed) > 1 // \u{1b}[2J\nfloat y"), expected);
}

#[test]
fn the_underline_allows_for_wide_characters_and_long_line_numbers() {
    let rendered = render(&format!("{}/* 日本 */ x >", "\n".repeat(10)));
    let expected = "
    ╭─[a␇.stl:11:12]
 11 │ /* 日本 */ x >
    ·              ─
    ╰────
";
    assert!(rendered.contains(expected), "{rendered}");
}

#[test]
fn an_error_on_a_long_line_is_short() {
    let padding = "x and ".repeat(5000);
    let rendered = render(&format!("{padding}1 / 0 and {padding}x"));
    assert!(rendered.contains(":1:30005]") && rendered.contains("│ …"), "{rendered}");
    assert!(rendered.len() < 600, "{rendered}");
    assert!(render(&format!("({padding}x) + 1")).len() < 1200);
}

#[test]
fn a_place_outside_the_text_is_rendered_without_a_panic() {
    for (start, end) in [(1, 1), (2, 99), (99, 0)] {
        let error = Diagnostic::error("test", "message", "help").at(Span { start, end });
        assert!(error.render("file", "λ", true).contains("message"));
    }
}

#[test]
fn an_error_in_a_template_shows_the_definition_and_the_use() {
    let expected = "\
error: interval
  × a bound cannot be negative
   ╭─[a␇.stl:1:25]
 1 │ def soon(p, t) = once[0,t] p
   ·                         ─
   ╰────
   ╭─[a␇.stl:2:19]
 2 │ forall i in 0..2: soon(x, 1 - i)
   ·                   ────────────── in this use of `soon`
   ╰────
   ╭─[a␇.stl:2:8]
 2 │ forall i in 0..2: soon(x, 1 - i)
   ·        ─ where `i` is 2
   ╰────
  help: for the past, use `once`, `historically` or `since`, with bounds of 0 or more
";
    assert_eq!(render("def soon(p, t) = once[0,t] p\nforall i in 0..2: soon(x, 1 - i)"), expected);
}
