//! The choice of a dialect, and declarations from another text.

use super::*;

const TEXTS: [(Dialect, &str); 6] = [
    (Dialect::Rhomon, "input float x in [0, 5]\nmonitor m = always[0,2] x > 1"),
    (Dialect::Breach, "# limit\nm := alw_[0,2] (x[t] > 1)"),
    (Dialect::C2po, "INPUT x: int;\nDEFINE d := x > 1;\nFTSPEC m: G[0,2] d;"),
    (Dialect::Smv, "MODULE main\nVAR x : 0..5;\nLTLSPEC G x > 1"),
    (Dialect::Smv, "(H ((x = 1) -> (Y p)))"),
    (Dialect::Smv, "(LAST V (x > 1))"),
];

#[test]
fn a_text_in_another_dialect_gets_an_error_that_names_its_own() {
    for (own, text) in TEXTS {
        for &other in Dialect::ALL.iter().filter(|&&other| other != own) {
            let help = config(other).parse(text).unwrap_err().help;
            assert!(
                help.contains(&format!("`--dialect {}`", own.name())),
                "{other:?}: {text}: {help}"
            );
        }
    }
}

#[test]
fn the_default_follows_the_extension_and_then_the_text() {
    let named = |name: &str| ParseConfig::new().for_file(name.as_ref());
    for (name, index) in [("a.stl", 0), ("a.stl", 1), ("a.c2po", 2), ("a.SMV", 3)] {
        assert_eq!(parse(&named(name), TEXTS[index].1).0.name, "a");
    }
    assert_eq!(monitors(&config(Dialect::Rhomon).for_file("a.smv".as_ref()), TEXTS[0].1), ["m"]);
    assert_eq!(monitors(&ParseConfig::new(), "x > 1 // a := b\n/* := */ # :="), ["out"]);
}

#[test]
fn forms_that_other_tools_read_differently_get_a_warning() {
    let by_default = |text| remarks(&ParseConfig::new(), text);
    for (text, place) in [("H (Y x > 1 | Y y > 1)", "«Y»"), ("x > 1 -- 5", "«-- 5»")] {
        let remarks = by_default(text);
        let is_right = |it: &str| it.starts_with(place) && it.contains("--dialect");
        assert!(matches!(&remarks[..], [only] if is_right(only)), "{remarks:?}");
    }
    assert!(by_default("FTSPEC\n G[0,1] x > 1;")[0].contains("`--dialect c2po`"));
    assert_eq!(by_default("float Y; prev Y > 1"), [""; 0]);
    assert_eq!(remarks(&config(Dialect::Rhomon), "Y x > 1"), [""; 0]);
}

#[test]
fn declarations_replace_those_of_the_text() {
    for (dialect, text) in &TEXTS[..5] {
        let (spec, _) = parse(&declared(*dialect, "input int x in [0, 9]\nperiod 1s"), text);
        let x = spec.inputs.iter().find(|input| input.name == "x").unwrap();
        assert_eq!(x.range.clone().unwrap().1.to_string(), "9", "{text}");
        assert_eq!(spec.period.unwrap().to_string(), "1");
    }
    let config = declared(Dialect::C2po, "input int a[2] in [0, 9]");
    let (spec, _) = parse(&config, "INPUT a: int[2]; FTSPEC a[1] > 0;");
    assert!(spec.inputs.iter().all(|input| input.range.is_some()));
}

#[test]
fn a_declared_param_takes_the_place_of_breachs() {
    let declarations = Declarations::new("declared", "param int top = 1 in [0, 9]");
    let config = with_setting(Dialect::Breach, "top=4").declarations(declarations);
    let (spec, _) = parse(&config, "param top = 3\nm := x[t] < top");
    let top = spec.inputs.iter().find(|input| input.name == "top").unwrap();
    assert_eq!((top.used, top.default.clone().unwrap().to_string()), (true, "4".into()));
}

#[test]
fn an_error_points_into_the_text_that_has_it() {
    for (text, declarations, place) in [
        ("x > 1", "\ninput flot x", "declared:2:7"),
        ("x > 1", "input int x in [5, 1]", "declared:1:16"),
        ("x > 1", "y = x > 2", "declared:1:5"),
        ("x >", "input int x", "spec:1:3"),
        ("x > 1 /*", "*/", "declared:1:1"),
    ] {
        let error = declared(Dialect::Rhomon, declarations).parse(text).unwrap_err();
        let shown = Declarations::new("declared", declarations).render(&error, "spec", text, false);
        assert!(shown.contains(place), "{shown}");
    }
}

#[test]
fn a_bare_formula_of_fret_needs_no_parentheses_to_be_recognised() {
    let names_smv =
        |text| ParseConfig::new().parse(text).unwrap_err().help.contains("--dialect smv");
    assert!(["LAST V p", "H (p -> Z q)", "G (x = 1)"].into_iter().all(names_smv));
    assert!(!["out = G (x > )", "input int Z; Z >"].into_iter().any(names_smv));
}
