//! What a register does at a clock edge.

use num_bigint::BigInt;

use super::Expr;

/// A register's next value: that of the first case whose condition holds, or else its own.
#[derive(Clone, Debug)]
pub struct Update {
    pub(super) reset: Option<Expr>,
    pub(super) cases: Vec<(Expr, Expr)>,
}

impl Update {
    /// Loads `value` at every edge.
    pub fn always(value: &Expr) -> Self {
        Self::when(&Expr::constant(true), value)
    }

    /// Loads `value` where `condition` holds.
    pub fn when(condition: &Expr, value: &Expr) -> Self {
        Self { reset: None, cases: Vec::new() }.or_when(condition, value)
    }

    /// Adds a case of lower priority.
    #[must_use]
    pub fn or_when(mut self, condition: &Expr, value: &Expr) -> Self {
        assert_eq!(condition.width(), 1, "a condition is one bit");
        assert!(self.cases.is_empty() || self.width() == value.width(), "`{value}` does not fit");
        self.cases.push((condition.clone(), value.clone()));
        self
    }

    /// Loads `value` where no case holds.
    #[must_use]
    pub fn otherwise(self, value: &Expr) -> Self {
        self.or_when(&Expr::constant(true), value)
    }

    /// Loads a constant under the module's reset, ahead of every case.
    #[must_use]
    pub fn reset_to(self, value: impl Into<BigInt>) -> Self {
        Self { reset: Some(Expr::literal(self.width(), value)), ..self }
    }

    pub(super) fn width(&self) -> u32 {
        self.cases[0].1.width()
    }

    /// Whether the two can stand under one chain of `if`s.
    pub(super) fn has_conditions_of(&self, other: &Self) -> bool {
        self.reset.is_some() == other.reset.is_some()
            && self.cases.iter().map(|case| &case.0).eq(other.cases.iter().map(|case| &case.0))
    }
}
