//! The basic language, which `Spec::parse` reads, keeps its meaning in the whole one.

use super::*;

fn basic(text: &str) -> Result<Spec, Diagnostic> {
    Spec::parse(text, &ParseOptions::default()).map(|(spec, _)| spec)
}

#[test]
fn invariants_become_their_past_mirrors() {
    for (text, shown, only_last_counts) in [
        ("always x", "Historically[0,inf)(x>0)", false),
        ("a = G x; a and (G y)", "And(Historically[0,inf)(x>0), Historically[0,inf)(y>0))", false),
        ("eventually x", "Once[0,inf)(x>0)", true),
        ("not always x", "Not(Historically[0,inf)(x>0))", true),
        ("G x -> G y", "Implies(Historically[0,inf)(x>0), Historically[0,inf)(y>0))", true),
        ("G x and F y", "And(Historically[0,inf)(x>0), Once[0,inf)(y>0))", true),
        ("once x", "Once[0,inf)(x>0)", false),
    ] {
        let spec = basic(text).unwrap();
        assert_eq!((&*show(&spec), spec.monitors[0].only_last_counts), (shown, only_last_counts));
    }
}

#[test]
fn later_forms_are_refused_and_never_misread() {
    for text in [
        "x / y > 1",
        "pow(x, -1) > 1",
        "exp(x) > 1",
        "input int x; x % 2 > 0",
        "holds(x > 1)",
        "prev[2] x > 0",
        "prev(0, x) > 0",
        "sum[0,2](x) > 0",
        "(if p then 1 else 2) > x",
        "inside_exact(x < 1)",
        "input enum e {a, b}; e == a",
        "initially x > 0",
        "always eventually p",
        "always[1,inf) p",
        "p until q",
        "p and always q",
        "next always q",
        "once[:3] {p}",
    ] {
        assert!(basic(text).unwrap_err().help.contains("`ParseConfig`"), "{text}");
        spec(text);
    }
}

const NEW_WORDS: &str = "sum mean count exp ln sin cos atan atan2 bit bits holds inside_exact if \
                         then else initially forall exists def enum";

#[test]
fn the_new_words_are_still_names() {
    let uses = [
        "# > 1",
        "# - 1 > 0",
        "# = x > 1; monitor m = # and y",
        "input float # in [0, 5]; always[0,2] # in [1, 2]",
        "input bool #\nm = x > 0 or #\n(y > 1)",
        "m = #\nalways[0,2] x",
        "const int # = 2 (x > #)",
        "const int # = 2; const int k = # x > k",
        "period 1ms; const int # = 2; once[0, # ms] x",
        "a = # b = a",
        "# trigger then",
        "float # i in [0, 1]",
        "x..y > #",
    ];
    for (word, pattern) in NEW_WORDS.split(' ').flat_map(|word| uses.map(|it| (word, it))) {
        let text = pattern.replace('#', word);
        let expected = show(&spec(&pattern.replace('#', "name"))).replace("name", word);
        assert_eq!(show(&basic(&text).expect(&text)), expected, "{text}");
        assert_eq!(show(&spec(&text)), expected, "{text}");
    }
}

#[test]
fn a_word_can_be_a_name_and_a_keyword_in_one_statement() {
    assert_read(&[
        ("input float sum; sum[0,2](sum) > 0", "Sum[0,2](sum)>0"),
        ("input float count[2]; count[0,1](count[1] > 0) > 0", "Sum[0,1](If[count[1]>0](1,0))>0"),
        ("exp(exp) > 0", "Exp(exp)>0"),
        ("input float if; (if if - 1 > 0 then if else else) > 0", "If[sub(if,1)>0](if,else)>0"),
        ("if > sin(initially)", "if>Sin(initially)"),
        ("(if trigger then 1 else 2) > x", "If[trigger>0](1,2)>x"),
        ("def def(def) = def > 0\ndef(forall)", "forall>0"),
    ]);
}
