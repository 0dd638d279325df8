//! A specification with its names resolved and its bounds counted in samples.
//!
//! Every operator is still as written, so the software models and the hardware each give it a
//! meaning of their own. Equal subterms are stored once, and operands come before their users:
//! one pass in index order visits the whole graph without recursion.

mod formula;
mod horizon;
mod options;
mod resolve;
#[cfg(test)]
pub(crate) mod tests;

pub use formula::{
    Comparison, Connective, Expr, ExprId, Formula, FormulaId, HalfSpace, Interval, Predicate, Step,
    Temporal, TemporalPair,
};

pub use options::{ParseOptions, parse_setting};

use crate::diagnostic::Remarks;
pub use crate::syntax::number::{format_number, parse_duration, parse_number};
pub use crate::syntax::source::{decode, read};
use crate::{Diagnostic, Rational, Span, syntax};

/// A checked specification.
#[derive(Clone, Debug)]
pub struct Spec {
    /// The name of the specification, as written.
    pub name: String,
    /// Seconds between samples.
    pub period: Option<Rational>,
    /// Signals and parameters, indexed by [`InputId`].
    pub inputs: Vec<Input>,
    /// The arithmetic that the monitors use, indexed by [`ExprId`].
    pub exprs: Vec<Term>,
    /// The subformulas that the monitors use, indexed by [`FormulaId`].
    pub formulas: Vec<Subformula>,
    /// The monitors, in the order written.
    pub monitors: Vec<Monitor>,
}

impl Spec {
    /// Reads and checks a specification. With it come the warnings and notices about its text.
    pub fn parse(
        text: &str,
        options: &ParseOptions,
    ) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        let mut remarks = Remarks::default();
        let spec = syntax::parse(text, &mut remarks)
            .and_then(|tree| resolve::resolve(&tree, options, &mut remarks))
            .map_err(|error| syntax::dashes::explain(error, text))?;
        Ok((spec, remarks.finish()))
    }

    /// The largest horizon of any monitor.
    pub fn horizon(&self) -> u64 {
        self.monitors.iter().map(|monitor| self[monitor.formula].horizon).max().unwrap_or(0)
    }
}

/// An index into [`Spec::inputs`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InputId(pub usize);

/// A signal or a parameter.
#[derive(Clone, Debug)]
pub struct Input {
    /// The name, as written.
    pub name: String,
    /// The type. An undeclared signal is a `Float`.
    pub kind: InputKind,
    /// The declared range, ends included.
    pub range: Option<(Rational, Rational)>,
    /// The declared step, before it is rounded down to a power of two.
    pub step: Option<Rational>,
    /// A parameter's value, after any `--set`. A signal has none.
    pub default: Option<Rational>,
    /// Whether any monitor reads it. An unused input keeps its port, but traces need not have it.
    pub used: bool,
    /// The declaration, or else the first use.
    pub span: Span,
}

impl Input {
    /// Whether this is a parameter and not a signal.
    pub fn is_param(&self) -> bool {
        self.default.is_some()
    }
}

/// The type of an [`Input`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputKind {
    /// 0 or 1.
    Bool,
    /// A whole number.
    Int,
    /// A real number.
    Float,
}

/// An arithmetic expression and where it was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// The operator and its operands.
    pub expr: Expr,
    /// The text for people: one line, shortened to a bounded length.
    pub text: String,
    /// The first place where it was written.
    pub span: Span,
}

/// A formula, with what the paper derives from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subformula {
    /// The operator and its operands.
    pub formula: Formula,
    /// The paper's hrz: how many later samples a result depends on.
    pub horizon: u64,
    /// The paper's hst, with `prev e` counting one.
    pub history: u64,
    /// The name that it was first assigned to.
    pub name: Option<String>,
    /// The text for people: one line, shortened to a bounded length.
    pub text: String,
    /// The first place where it was written.
    pub span: Span,
}

/// A formula whose results are output.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// The name, as written.
    pub name: String,
    /// The formula. An unbounded `always` or `eventually` is already `historically` or `once`.
    pub formula: FormulaId,
    /// It had unbounded future operators and is no conjunction of `always`, so only its last
    /// result can be a violation.
    pub only_last_counts: bool,
    /// Where it was named.
    pub span: Span,
}

impl std::ops::Index<InputId> for Spec {
    type Output = Input;
    fn index(&self, id: InputId) -> &Input {
        &self.inputs[id.0]
    }
}

impl std::ops::Index<ExprId> for Spec {
    type Output = Term;
    fn index(&self, id: ExprId) -> &Term {
        &self.exprs[id.0]
    }
}

impl std::ops::Index<FormulaId> for Spec {
    type Output = Subformula;
    fn index(&self, id: FormulaId) -> &Subformula {
        &self.formulas[id.0]
    }
}
