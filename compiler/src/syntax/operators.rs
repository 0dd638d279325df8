//! How each operator is spelled, and how tightly it binds.

use crate::spec::{Comparison, Connective, Step, Temporal, TemporalPair};

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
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
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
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
            Self::Arithmetic(Arithmetic::Multiply | Arithmetic::Divide) => Level::Product,
            Self::Arithmetic(Arithmetic::Add | Arithmetic::Subtract) => Level::Sum,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Abs,
    Min,
    Max,
    Sqrt,
    Pow,
    Norm,
    Inside,
    Rise,
    Fall,
}

impl Function {
    pub(super) fn spelled(text: &str) -> Option<Self> {
        Some(match text {
            "abs" => Self::Abs,
            "min" => Self::Min,
            "max" => Self::Max,
            "sqrt" => Self::Sqrt,
            "pow" => Self::Pow,
            "norm" => Self::Norm,
            "inside" => Self::Inside,
            "rise" => Self::Rise,
            "fall" => Self::Fall,
            _ => return None,
        })
    }

    /// How many arguments it takes, and that in words.
    pub(super) fn arity(self) -> (std::ops::RangeInclusive<usize>, &'static str) {
        match self {
            Self::Abs | Self::Sqrt | Self::Rise | Self::Fall => (1..=1, "one argument"),
            Self::Pow => (2..=2, "two arguments"),
            Self::Min | Self::Max => (2..=usize::MAX, "two or more arguments"),
            Self::Norm | Self::Inside => (1..=usize::MAX, "one or more arguments"),
        }
    }

    pub(super) fn example(self) -> &'static str {
        match self {
            Self::Abs => "abs(x - 1)",
            Self::Min => "min(x, y)",
            Self::Max => "max(x, y)",
            Self::Sqrt => "sqrt(x)",
            Self::Pow => "pow(x, 2)",
            Self::Norm => "norm(x, y)",
            Self::Inside => "inside(x >= 0, x + y <= 4)",
            Self::Rise => "rise(x > 0)",
            Self::Fall => "fall(x > 0)",
        }
    }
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
