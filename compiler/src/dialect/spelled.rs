//! The operators that the dialects spell alike. Each grammar's table says which spellings it has.

use crate::spec::{Comparison, Connective, Temporal, TemporalPair};
use crate::syntax::operators::Arithmetic;

pub(super) fn arithmetic(text: &str) -> Option<Arithmetic> {
    Some(match text {
        "+" => Arithmetic::Add,
        "-" => Arithmetic::Subtract,
        "*" | ".*" => Arithmetic::Multiply,
        "/" | "./" => Arithmetic::Divide,
        "%" | "mod" => Arithmetic::Remainder,
        _ => return None,
    })
}

pub(super) fn comparison(text: &str) -> Option<Comparison> {
    Some(match text {
        "<" => Comparison::Less,
        "<=" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        "==" | "=" => Comparison::Equal,
        "!=" | "~=" => Comparison::NotEqual,
        _ => return None,
    })
}

pub(super) fn connective(text: &str) -> Option<Connective> {
    Some(match text {
        "and" | "&" | "&&" => Connective::And,
        "or" | "|" | "||" => Connective::Or,
        "->" | "=>" => Connective::Implies,
        "<->" | "xnor" => Connective::Iff,
        "xor" => Connective::Xor,
        _ => return None,
    })
}

pub(super) fn temporal(text: &str) -> Option<Temporal> {
    Some(match text {
        "G" => Temporal::Always,
        "F" => Temporal::Eventually,
        "H" => Temporal::Historically,
        "O" => Temporal::Once,
        _ => return None,
    })
}

pub(super) fn pair(text: &str) -> Option<TemporalPair> {
    Some(match text {
        "U" => TemporalPair::Until,
        "R" | "V" => TemporalPair::Release,
        "S" => TemporalPair::Since,
        "T" => TemporalPair::Trigger,
        _ => return None,
    })
}
