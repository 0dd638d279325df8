//! Random slips in valid texts give a specification or a message, and never a panic.

use fastrand::Rng;

use super::*;

/// Each token stands between spaces.
const TEXTS: [&str; 5] = [
    "bool p ; monitor a = always ( p -> eventually x > 3 ) \n monitor b = initially always [ 2 , 9 ] p or holds ( x until [ 1 : ] next always p )",
    "int n ; sin ( x ) / x > atan2 ( n , x ) or n % 3 == bits ( n , 2 , 1 ) and bit ( n , 0 )",
    "( if once [ : 2 ] { x > 1 } then prev [ 2 ] x else next [ 1 ] x ) > prev ( 0 , x ) + count [ 0 , 5 ] ( x > sum [ 1 , 2 ] ( x ) )",
    "input enum g { p , n } \n input int v [ 3 ] in [ 0 , 9 ] \n g == p and forall i in 0 .. 1 : exists j in i .. 2 : v [ i ] > v [ j ]",
    "def f ( x , i ) = once [ 0 , 2 * i ] x \n def g ( v ) = forall i in 1 .. 2 : f ( inside_exact ( v < i ) , i samples ) \n g ( x ) or g ( 1 - x )",
];

#[test]
fn a_slip_never_panics() {
    let all: Vec<_> = TEXTS.iter().flat_map(|text| text.split(' ')).collect();
    let (mut rng, mut accepted) = (Rng::with_seed(14), 0);
    for round in 0..5000 {
        let mut tokens: Vec<_> = TEXTS[round % TEXTS.len()].split(' ').collect();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..tokens.len());
            let (removed, added) = (rng.usize(..2), rng.usize(..2));
            let from = rng.usize(..all.len() - 1);
            tokens.splice(at..at + removed, all[from..=from + added].iter().copied());
        }
        let text = tokens.join(" ");
        match ParseConfig::new().parse(&text) {
            Ok((spec, _)) => {
                accepted += 1;
                for (index, formula) in spec.formulas.iter().enumerate() {
                    let may_be_judged = formula.reading() == Reading::Judged;
                    let fits = |&id: &FormulaId| {
                        id.0 < index && (may_be_judged || spec[id].reading() != Reading::Judged)
                    };
                    assert!(spec.operands(FormulaId(index)).iter().all(fits), "{text}");
                }
            }
            Err(error) => assert!(error.span.is_some() && !error.help.is_empty(), "{text}"),
        }
    }
    assert!(accepted > 50, "only {accepted} texts were valid");
}
