//! A test's thread has a stack of 2 MB, so these also show that nothing recurses.

use super::*;
use crate::limits;

/// `d0 = first`, and then `count` definitions, in which `@` is the one before.
fn definitions(first: &str, next: &str, count: usize) -> String {
    let later =
        (1..=count).map(|n| format!("d{n} = {}\n", next.replace('@', &format!("d{}", n - 1))));
    format!("d0 = {first}\n{}", later.collect::<String>())
}

#[test]
fn long_chains_stay_linear_in_size() {
    let conjunction: Vec<_> = (0..5000).map(|n| format!("x > {n}")).collect();
    for (text, formulas, exprs) in [
        (conjunction.join(" and "), 9999, 5001),
        (definitions("x > 1", "@ and once[0,1] @", 5000), 10_001, 2),
        (definitions("x", "@ + @", 5000), 1, 5002),
        (definitions("x", "(@ + @) / 2", 2000) + "inside(d2000 < 1)", 1, 2),
        (definitions("x < 1", "@ and @", 2000) + "inside(d2000)", 1, 2),
        (format!("{}x{}", "not (".repeat(2048), ")".repeat(2048)), 2049, 2),
    ] {
        let spec = spec(&text);
        assert_eq!((spec.formulas.len(), spec.exprs.len()), (formulas, exprs), "{text:.60}");
        let texts =
            spec.formulas.iter().map(|it| &it.text).chain(spec.exprs.iter().map(|it| &it.text));
        assert!(texts.map(String::len).all(|length| (1..=120).contains(&length)));
    }
}

#[test]
fn a_long_text_keeps_both_its_ends() {
    let parts: Vec<_> = (0..100).map(|n| format!("signal_{n} > 0")).collect();
    assert_eq!(
        spec(&parts.join(" or ")).formulas.last().unwrap().text,
        "signal_0 > 0 or signal_1 > 0 or signal_2 > 0 or signal_3 > 0 or signal_4 > ... > 0 or \
         signal_98 > 0 or signal_99 > 0"
    );
}

#[test]
fn input_past_a_limit_is_refused() {
    let signals: Vec<_> = (0..=limits::INPUTS).map(|n| format!("s{n}")).collect();
    let long_name = "n".repeat(limits::NAME_LENGTH + 1);
    let long_number = "9".repeat(100_000);
    let wide_sums = definitions("x", "(@ + prev @) / 2", 400) + "inside(d400 < 1)";
    assert_refused(&[
        (&" ".repeat(limits::SPECIFICATION_BYTES + 1), "", "limit of 1048576 bytes"),
        (&"x;".repeat(limits::TERMS + 1), "x", "limit of 200000 terms"),
        (&"(".repeat(100_000), "(", "deeper than the limit of 4096"),
        (&"!".repeat(100_000), "!", "deeper than the limit of 4096"),
        (&signals.join("+"), "s4096", "limit of 4096 signals"),
        (&long_name, &long_name, "limit of 200 characters"),
        (&long_number, &long_number, "the limit is 512 bits"),
        ("x > 1e999999999", "1e999999999", "the limit is 512 bits"),
        ("x > 1e-99999999999999999999", "1e-99999999999999999999", "the limit is 512 bits"),
        (&definitions("3", "@ * @", 100), "d8 * d8", "the limit is 512 bits"),
        ("x > pow(1e100, 200)", "pow(1e100, 200)", "the limit is 512 bits"),
        ("pow(x, 1e30) > 1", "1e30", "limit of 255"),
        (&definitions("x", "prev @", 2000), "prev d1024", "limit of 1024 `prev`"),
        (&wide_sums, "d400 < 1", "limit of 50000 terms"),
        ("once[0,1e30] x", "[0,1e30]", "limit of 2147483648 samples"),
        ("F[0,2e9] F[0,2e9] x", "F[0,2e9] F[0,2e9] x", "the horizon of this formula"),
    ]);
}

#[test]
fn remarks_of_one_kind_are_capped() {
    let remarks = remarks(&("once[0,1.5] ".repeat(25) + "x > 0"));
    assert_eq!(remarks.len(), 11);
    assert!(remarks[10].contains("15 more of this kind"));
}
