use super::*;
use crate::spec::InputKind;

const SMV: Dialect = Dialect::Smv;
const FLAGS: &str = "bool p; bool q; bool r\n";

#[test]
fn operators_group_as_in_nusmv() {
    let cases = [
        ("p -> q -> r", "p -> (q -> r)"),
        ("p <-> q -> r", "(p <-> q) -> r"),
        ("p xor q | r & p", "(p xor q) or (r and p)"),
        ("! O x = 1 S q & r", "((not once x == 1) since q) and r"),
        ("!p = q", "(not p) iff q"),
        ("x in {1, 2} ? p : !q", "((x == 1 or x == 2) -> p) and ((x == 1 or x == 2) or not q)"),
        ("(p ? 1 : x) > 0", "(if p then 1 else x) > 0"),
    ];
    assert_same(&config(SMV), ["", FLAGS], &cases);
}

#[test]
fn only_a_formula_with_a_future_operator_is_judged_at_sample_0() {
    let cases = [
        ("H (p -> Y q)", "historically (p -> s_prev q)"),
        ("Z p", "not s_prev not p"),
        ("G (p -> F q)", "initially always (p -> eventually q)"),
        ("p & X q", "initially p and next q"),
        ("p V q", "initially p release q"),
    ];
    assert_same(&config(SMV), ["", FLAGS], &cases);
}

#[test]
fn frets_words_bounds_and_functions_are_read() {
    let cases = [
        ("(LAST V p)", "initially always p"),
        ("((! LAST) U p)", "initially eventually p"),
        ("((F[<=3] p) | (F[<3] LAST))", "initially F[0,3] p or F[0,2] next false"),
        ("(O[=2+1] FTP)", "once[3,3] prev false"),
        ("(p SI q)", "p since (p and q)"),
        ("(preBool(FALSE, p) => preBool(true, q))", "s_prev p -> not s_prev not q"),
        ("(absReal(x-y) < maxInt(preReal(0.0, x), 2))", "abs(x - y) < max(prev(0, x), 2)"),
    ];
    assert_same(&declared(SMV, "period 10ms"), ["", FLAGS], &cases);
}

#[test]
fn a_name_that_a_bare_formula_uses_as_a_formula_is_a_bool() {
    let (spec, remarks) = parse(&config(SMV), "(H (on -> (level > 2)))");
    let kinds: Vec<_> = spec.inputs.iter().map(|input| input.kind).collect();
    assert_eq!((kinds, remarks), (vec![InputKind::Bool, InputKind::Float], Vec::new()));
    let cases = [("(gear = drive)", "gear == drive")];
    let gear = "input enum gear {park, drive}\n";
    assert_same(&declared(SMV, gear), ["", gear], &cases);
}

const MODEL: &str = "MODULE counter(up)
    VAR n : 0..3;
    MODULE main /-- the
    top --/
    VAR state : {idle, busy}; other : {busy, off}; fuel-low : boolean; level : -2..5;
        cell : array 1..2 of boolean; inner : counter(fuel-low); w : unsigned word[4];
    ASSIGN init(state) := idle; next(state) := case fuel-low : idle; TRUE : {idle, busy}; esac;
    DEFINE high := size > 1; size := case level < 0 : -level; TRUE : level; esac;
        loop := !loop;
    LTLSPEC ";

#[test]
fn a_model_gives_its_variables_and_definitions() {
    let ours = "input enum state {idle, busy}; input enum other {busy, off}; input bool cell[3]\n";
    let cases = [
        ("state != idle;", "not state == idle"),
        ("state = off", "false"),
        ("state = other", "state == busy and other == busy"),
        ("high & cell[2]", "(if level < 0 then -level else level) > 1 and cell[2]"),
        ("inner.n > 2", "inner.n > 2"),
    ];
    assert_same(&config(SMV), [MODEL, ours], &cases);
    let (spec, _) = parse(&config(SMV), &format!("{MODEL} fuel-low -> level > 1"));
    let [fuel, level] = &spec.inputs[..] else { panic!("{:?}", spec.inputs) };
    assert_eq!(
        (fuel.name.as_str(), level.range.clone().unwrap().0.to_string()),
        ("fuel-low", "-2".into())
    );
}

#[test]
fn each_ltlspec_is_a_monitor_and_other_logics_get_a_warning() {
    let text = format!("{MODEL} high LTLSPEC NAME kept := G high; SPEC AG high LTLSPEC F high");
    assert_eq!(monitors(&config(SMV), &text), ["out_0", "kept", "out_1"]);
    assert!(remarks(&config(SMV), &text)[0].starts_with("«SPEC» this `SPEC` is not monitored"));
}

#[test]
fn mistakes_are_shown_in_their_place() {
    let cases = [
        ("level-1 > 0", "level-1", "`a - b`"),
        ("state = idel", "idel", "did you mean `idle`?"),
        ("state > idle", "state", "of an enumeration"),
        ("cell[0]", "cell[0]", "from index 1"),
        ("loop", "loop", "in terms of itself"),
        ("w = 1", "unsigned", "wraps"),
        ("G level", "level", "a number, where a formula"),
        ("floor(level) > 1", "floor", "unknown function"),
        ("high U", "U", "found nothing more"),
    ];
    assert_refused(&config(SMV), MODEL, &cases);
    assert_refused(&config(SMV), "", &[("MODULE main", "", "no formula"), ("", "", "no formula")]);
}
