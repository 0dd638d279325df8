//! How each operator is spelled, and how tightly it binds.

use super::number;
use crate::spec::{Aggregate, Comparison, Connective, Function, Step, Temporal, TemporalPair};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    /// `if`, `initially` and the quantifiers, which reach as far to the right as they can.
    Loosest,
    Xor,
    Iff,
    Implies,
    Or,
    And,
    Since,
    Unless,
    Until,
    Prefix,
    Comparison,
    Sum,
    Product,
    Sign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Prefix {
    Plus,
    Minus,
    Not,
    Step(Step),
    Temporal(Temporal),
    Initially,
}

impl Prefix {
    pub(super) fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "+" => Self::Plus,
            "-" => Self::Minus,
            "not" | "!" => Self::Not,
            "prev" | "Y" => Self::Step(Step::Prev),
            "next" | "X" => Self::Step(Step::Next),
            "s_prev" | "sY" => Self::Step(Step::StrongPrev),
            "s_next" | "sX" => Self::Step(Step::StrongNext),
            "always" | "G" | "[]" => Self::Temporal(Temporal::Always),
            "eventually" | "F" | "<>" => Self::Temporal(Temporal::Eventually),
            "historically" | "H" | "[.]" => Self::Temporal(Temporal::Historically),
            "once" | "O" | "<.>" => Self::Temporal(Temporal::Once),
            _ => return None,
        })
    }

    pub(super) fn level(self) -> Level {
        match self {
            // A formula is no operand of arithmetic or of a comparison, so binding `prev` tightly
            // changes nothing where its operand is one.
            Self::Plus | Self::Minus | Self::Step(Step::Prev) => Level::Sign,
            Self::Not | Self::Step(_) | Self::Temporal(_) => Level::Prefix,
            Self::Initially => Level::Loosest,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Arithmetic(Arithmetic),
    Compare(Comparison),
    In,
    Temporal(TemporalPair),
    Connective(Connective),
}

impl Infix {
    pub(super) fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "+" => Self::Arithmetic(Arithmetic::Add),
            "-" => Self::Arithmetic(Arithmetic::Subtract),
            "*" => Self::Arithmetic(Arithmetic::Multiply),
            "/" => Self::Arithmetic(Arithmetic::Divide),
            "%" => Self::Arithmetic(Arithmetic::Remainder),
            "<" => Self::Compare(Comparison::Less),
            "<=" => Self::Compare(Comparison::LessOrEqual),
            ">" => Self::Compare(Comparison::Greater),
            ">=" => Self::Compare(Comparison::GreaterOrEqual),
            "==" => Self::Compare(Comparison::Equal),
            "!=" | "!==" => Self::Compare(Comparison::NotEqual),
            "in" => Self::In,
            "until" | "U" => Self::Temporal(TemporalPair::Until),
            "release" => Self::Temporal(TemporalPair::Release),
            "unless" | "W" => Self::Temporal(TemporalPair::Unless),
            "since" | "S" => Self::Temporal(TemporalPair::Since),
            "trigger" => Self::Temporal(TemporalPair::Trigger),
            "and" | "&" | "&&" | "/\\" => Self::Connective(Connective::And),
            "or" | "|" | "||" | "\\/" => Self::Connective(Connective::Or),
            "implies" | "->" => Self::Connective(Connective::Implies),
            "iff" | "<->" => Self::Connective(Connective::Iff),
            "xor" => Self::Connective(Connective::Xor),
            _ => return None,
        })
    }

    pub(super) fn level(self) -> Level {
        match self {
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
            Self::Arithmetic(_) => Level::Product,
            Self::Compare(_) | Self::In => Level::Comparison,
            Self::Temporal(TemporalPair::Until | TemporalPair::Release) => Level::Until,
            Self::Temporal(TemporalPair::Unless) => Level::Unless,
            Self::Temporal(TemporalPair::Since | TemporalPair::Trigger) => Level::Since,
            Self::Connective(Connective::And) => Level::And,
            Self::Connective(Connective::Or) => Level::Or,
            Self::Connective(Connective::Implies) => Level::Implies,
            Self::Connective(Connective::Iff) => Level::Iff,
            Self::Connective(Connective::Xor) => Level::Xor,
        }
    }
}

/// What has its operands in a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Abs,
    Min,
    Max,
    Sqrt,
    Pow,
    Norm,
    Inside,
    Rise,
    Fall,
    InsideExact,
    Holds,
    Bit,
    Bits,
    Math(Function),
    /// `if p then a else b`
    If,
    /// `prev(init, e)`
    PrevOr,
}

const MANY: usize = usize::MAX;

/// Each one's name, its fewest and most arguments, and an example. [`Function`] has its own table.
const CALLS: [(Builtin, &str, usize, usize, &str); 13] = [
    (Builtin::Abs, "abs", 1, 1, "abs(x - 1)"),
    (Builtin::Min, "min", 2, MANY, "min(x, y)"),
    (Builtin::Max, "max", 2, MANY, "max(x, y)"),
    (Builtin::Sqrt, "sqrt", 1, 1, "sqrt(x)"),
    (Builtin::Pow, "pow", 2, 2, "pow(x, 2)"),
    (Builtin::Norm, "norm", 1, MANY, "norm(x, y)"),
    (Builtin::Inside, "inside", 1, MANY, "inside(x >= 0, x + y <= 4)"),
    (Builtin::Rise, "rise", 1, 1, "rise(x > 0)"),
    (Builtin::Fall, "fall", 1, 1, "fall(x > 0)"),
    (Builtin::InsideExact, "inside_exact", 1, MANY, "inside_exact(x >= 0, x + y <= 4)"),
    (Builtin::Holds, "holds", 1, 1, "holds(x > 0)"),
    (Builtin::Bit, "bit", 2, 2, "bit(status, 3)"),
    (Builtin::Bits, "bits", 3, 3, "bits(status, 7, 4)"),
];

impl Builtin {
    /// Those that have a name, with it.
    pub(super) fn named() -> impl Iterator<Item = (Self, &'static str)> {
        let math = Function::calls().map(|function| (Self::Math(function), function.name()));
        CALLS.into_iter().map(|(builtin, name, ..)| (builtin, name)).chain(math)
    }

    pub(crate) fn spelled(text: &str) -> Option<Self> {
        Self::named().find(|&(_, name)| name == text).map(|(builtin, _)| builtin)
    }

    /// Whether the basic language has it.
    pub(super) fn is_basic(self) -> bool {
        !matches!(self, Self::InsideExact | Self::Holds | Self::Bit | Self::Bits | Self::Math(_))
    }

    /// How many arguments it takes, and an example.
    pub(crate) fn usage(self) -> (std::ops::RangeInclusive<usize>, &'static str) {
        match (self, CALLS.into_iter().find(|row| row.0 == self)) {
            (_, Some((_, _, fewest, most, example))) => (fewest..=most, example),
            (Self::Math(function), _) => (function.arity()..=function.arity(), function.example()),
            (Self::PrevOr, _) => (2..=2, "prev(0, x)"),
            _ => (3..=3, "if x > 0 then x else 0"),
        }
    }
}

/// What a window of numbers gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rolling {
    Of(Aggregate),
    Count,
}

impl Rolling {
    pub(super) fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "sum" => Self::Of(Aggregate::Sum),
            "min" => Self::Of(Aggregate::Min),
            "max" => Self::Of(Aggregate::Max),
            "mean" => Self::Of(Aggregate::Mean),
            "count" => Self::Count,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantifier {
    Forall,
    Exists,
}

impl Quantifier {
    pub(super) fn spelled(text: &str) -> Option<Self> {
        match text {
            "forall" => Some(Self::Forall),
            "exists" => Some(Self::Exists),
            _ => None,
        }
    }
}

pub(super) fn is_unit(word: &str) -> bool {
    number::seconds_in(word).is_some() || matches!(word, "sample" | "samples")
}

pub(super) fn truth(text: &str) -> Option<bool> {
    match text {
        "true" | "TRUE" => Some(true),
        "false" | "FALSE" => Some(false),
        _ => None,
    }
}

pub(super) fn is_operator(text: &str) -> bool {
    Prefix::spelled(text).is_some() || Infix::spelled(text).is_some()
}

/// The word for an operator that is abbreviated to a letter or two.
pub(super) fn in_full(abbreviation: &str) -> Option<&'static str> {
    Some(match abbreviation {
        "G" => "always",
        "F" => "eventually",
        "H" => "historically",
        "O" => "once",
        "Y" => "prev",
        "X" => "next",
        "sY" => "s_prev",
        "sX" => "s_next",
        "U" => "until",
        "W" => "unless",
        "S" => "since",
        _ => return None,
    })
}

/// RTAMT does not reserve these, so they are operators only where no name can stand.
pub(super) fn is_unreserved_infix(word: &str) -> bool {
    matches!(word, "in" | "release" | "trigger")
}

/// Whether a word can never be a name.
pub(super) fn is_reserved(word: &str) -> bool {
    truth(word).is_some()
        || is_operator(word) && in_full(word).is_none() && !is_unreserved_infix(word)
}
