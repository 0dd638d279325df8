//! The arithmetic that [`Expr`](super::Expr) has no variant for.

use super::{Expr, ExprId, FormulaId, Interval, Term};

/// What a [`Term`](super::Term) does with the operands that its `expr` carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Operator {
    /// A function of the operands at this sample.
    Function(Function),
    /// The first operand where this formula holds, and else the second. The formula has no future
    /// operator.
    If(FormulaId),
    /// The operand this many samples later, or earlier if negative; never 0. Past an end of the
    /// trace, its value at that end.
    Offset(i64),
    /// The operand over the samples from `high` ago to `low` ago. There is always a `high`.
    Window(Aggregate, Interval),
}

/// What a window of numbers gives. Before sample 0, the operand has its first value, except in a sum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Aggregate {
    /// The total. Before sample 0, the operand is 0.
    Sum,
    /// The least value.
    Min,
    /// The greatest value.
    Max,
    /// The total divided by the length of the window.
    Mean,
}

/// A function with no memory. Angles are in radians.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Function {
    /// `a / b`, where b is no exact constant.
    Divide,
    /// `exp(a)`
    Exp,
    /// `ln(a)`, which is −∞ where a is not positive.
    Ln,
    /// `sin(a)`
    Sin,
    /// `cos(a)`
    Cos,
    /// `atan(a)`
    Atan,
    /// `atan2(y, x)`, above −π and at most π. It is 0 at the origin.
    Atan2,
    /// `a % k` of a whole number, with k at least 1. It is never negative.
    Remainder(u64),
    /// `bits(a, high, low)` of a whole number in two's complement, read as an unsigned number.
    Bits {
        /// The highest bit, included.
        high: u32,
        /// The lowest bit, which is at most `high`.
        low: u32,
    },
}

impl Expr {
    /// The x and the k of `(x - x % k) / k`, which is the whole number x / k rounded down.
    pub(crate) fn as_floor(&self, terms: &[Term]) -> Option<(ExprId, u64)> {
        let Self::Div(multiple, divisor) = self else { return None };
        let Self::Sub(x, rest) = terms[multiple.0].expr else { return None };
        let rest = &terms[rest.0];
        let &Operator::Function(Function::Remainder(k)) = rest.operator()? else { return None };
        (rest.expr.operands() == [x] && divisor.is_integer() && *divisor.numer() == k.into())
            .then_some((x, k))
    }
}

/// A function that is written as a call, with a number for each argument.
struct Call {
    function: Function,
    name: &'static str,
    arity: usize,
    example: &'static str,
    meaning: fn(&[f64]) -> f64,
}

const fn call(
    function: Function,
    name: &'static str,
    arity: usize,
    example: &'static str,
    meaning: fn(&[f64]) -> f64,
) -> Call {
    Call { function, name, arity, example, meaning }
}

/// A row here is all that the parser and the real-number model need to know of a function.
const CALLS: &[Call] = &[
    call(Function::Exp, "exp", 1, "exp(x)", |a| a[0].exp()),
    call(Function::Ln, "ln", 1, "ln(x)", |a| a[0].max(0.0).ln()),
    call(Function::Sin, "sin", 1, "sin(x)", |a| a[0].sin()),
    call(Function::Cos, "cos", 1, "cos(x)", |a| a[0].cos()),
    call(Function::Atan, "atan", 1, "atan(x)", |a| a[0].atan()),
    // Adding 0 turns −0 into 0, which would otherwise choose the other side of the cut.
    call(Function::Atan2, "atan2", 2, "atan2(y, x)", |a| (a[0] + 0.0).atan2(a[1] + 0.0)),
];

impl Function {
    /// The functions that are written as a call with a number for each argument, such as `exp`.
    pub fn calls() -> impl Iterator<Item = Self> {
        CALLS.iter().map(|call| call.function)
    }

    fn row(self) -> Call {
        match self {
            Self::Divide => call(self, "/", 2, "x / y", |a| a[0] / (a[1] + 0.0)),
            // These two take their constants as further arguments.
            Self::Remainder(_) => call(self, "%", 1, "x % 10", |a| a[0].floor().rem_euclid(a[1])),
            Self::Bits { .. } => {
                call(self, "bits", 1, "bits(x, 7, 4)", |a| (a[0] / a[1]).floor().rem_euclid(a[2]))
            }
            _ => Call { ..*CALLS.iter().find(|it| it.function == self).expect("a row for each") },
        }
    }

    /// Its name, or its symbol.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// How many operands it has.
    pub fn arity(self) -> usize {
        self.row().arity
    }

    /// A use of it, for messages.
    pub fn example(self) -> &'static str {
        self.row().example
    }

    /// Its value on real numbers, given [`arity`](Self::arity) operands. `0 / 0` is NaN.
    pub fn apply(self, operands: &[f64]) -> f64 {
        let meaning = self.row().meaning;
        match self {
            Self::Remainder(divisor) => meaning(&[operands[0], divisor as f64]) + 0.0,
            Self::Bits { high, low } => {
                let [step, count] = [low, high - low + 1].map(|bits| f64::from(bits).exp2());
                meaning(&[operands[0], step, count]) + 0.0
            }
            _ => meaning(operands),
        }
    }
}
