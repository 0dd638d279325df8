//! Yosys's operators on words, as gates. Yosys can do this too, but takes ten times as long.

use super::formula::{Bit, Formula};

/// An operator's inputs, of which it may use only the first or the first two.
pub(super) struct Operands {
    pub(super) a: Vec<Bit>,
    pub(super) b: Vec<Bit>,
    pub(super) select: Vec<Bit>,
    pub(super) is_signed: bool,
}

/// The `width` bits of the result, or `None` for an operator that no cell or contract uses.
pub(super) fn apply(
    gates: &mut Formula,
    operator: &str,
    operands: &Operands,
    width: usize,
) -> Option<Vec<Bit>> {
    let Operands { a, b, select, is_signed } = operands;
    let widest = width.max(a.len()).max(b.len());
    let [mut x, mut y] = [a, b].map(|word| {
        let top = word.last().filter(|_| *is_signed);
        resized(word.clone(), widest, top.copied().unwrap_or(Bit::FALSE))
    });
    let inverse = |word: &[Bit]| word.iter().map(|&bit| !bit).collect::<Vec<_>>();
    let mut bitwise = |gate: &dyn Fn(&mut Formula, Bit, Bit) -> Bit| {
        x.iter().zip(&y).map(|(&x, &y)| gate(gates, x, y)).collect()
    };
    let result = match operator {
        "$pos" => x,
        "$not" => inverse(&x),
        "$and" => bitwise(&Formula::and),
        "$or" => bitwise(&Formula::or),
        "$xor" => bitwise(&Formula::xor),
        "$xnor" => bitwise(&|gates, x, y| !gates.xor(x, y)),
        "$mux" => bitwise(&|gates, x, y| gates.choose(select[0], y, x)),
        "$add" => gates.add(&x, &y, Bit::FALSE),
        "$sub" => gates.add(&x, &inverse(&y), Bit::TRUE),
        "$neg" => gates.add(&inverse(&x), &y, Bit::TRUE),
        "$eq" => vec![gates.equal(&x, &y)],
        "$ne" => vec![!gates.equal(&x, &y)],
        "$lt" | "$ge" | "$gt" | "$le" => {
            if *is_signed {
                (x[widest - 1], y[widest - 1]) = (!x[widest - 1], !y[widest - 1]);
            }
            vec![match operator {
                "$lt" => gates.less(&x, &y),
                "$ge" => !gates.less(&x, &y),
                "$gt" => gates.less(&y, &x),
                _ => !gates.less(&y, &x),
            }]
        }
        "$reduce_and" => vec![gates.all(a.iter().copied())],
        "$reduce_or" | "$reduce_bool" => vec![gates.any(a)],
        "$reduce_xor" => vec![a.iter().fold(Bit::FALSE, |odd, &bit| gates.xor(odd, bit))],
        "$logic_not" => vec![!gates.any(a)],
        "$logic_and" | "$logic_or" => {
            let both = [gates.any(a), gates.any(b)];
            vec![if operator == "$logic_and" { gates.all(both) } else { gates.any(&both) }]
        }
        _ => return None,
    };
    Some(resized(result, width, Bit::FALSE))
}

/// A word cut to this width, or filled up to it.
pub(super) fn resized(mut word: Vec<Bit>, width: usize, fill: Bit) -> Vec<Bit> {
    word.resize(width, fill);
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_operator_agrees_with_arithmetic() {
        type Meaning = fn(i64, i64) -> i64;
        let meanings: [(&str, Meaning); 22] = [
            ("$pos", |a, _| a),
            ("$not", |a, _| !a),
            ("$neg", |a, _| -a),
            ("$and", |a, b| a & b),
            ("$or", |a, b| a | b),
            ("$xor", |a, b| a ^ b),
            ("$xnor", |a, b| !(a ^ b)),
            ("$mux", |_, b| b),
            ("$add", |a, b| a + b),
            ("$sub", |a, b| a - b),
            ("$eq", |a, b| (a == b).into()),
            ("$ne", |a, b| (a != b).into()),
            ("$lt", |a, b| (a < b).into()),
            ("$le", |a, b| (a <= b).into()),
            ("$gt", |a, b| (a > b).into()),
            ("$ge", |a, b| (a >= b).into()),
            ("$reduce_and", |a, _| (a & 7 == 7).into()),
            ("$reduce_or", |a, _| (a != 0).into()),
            ("$reduce_xor", |a, _| ((a & 7).count_ones() % 2).into()),
            ("$logic_not", |a, _| (a == 0).into()),
            ("$logic_and", |a, b| (a != 0 && b != 0).into()),
            ("$logic_or", |a, b| (a != 0 || b != 0).into()),
        ];
        let bits =
            |value: i64, width| (0..width).map(|n| Bit::constant(value >> n & 1 == 1)).collect();
        for (operator, meaning) in meanings {
            for (code, width) in (0..64).flat_map(|code| [(code, 1), (code, 5)]) {
                let is_signed = code >= 32;
                let a = code % 8 - if is_signed { 4 } else { 0 };
                let b = code / 8 % 4 - if is_signed { 2 } else { 0 };
                let is_unary = operator == "$neg";
                let (x, y) = (bits(a, 3), bits(b, if is_unary { 0 } else { 2 }));
                let operands = Operands { a: x, b: y, select: vec![Bit::TRUE], is_signed };
                let found = apply(&mut Formula::default(), operator, &operands, width);
                assert_eq!(found, Some(bits(meaning(a, b), width)), "{a} {operator} {b}");
            }
        }
    }
}
