//! A specification with its names resolved and its bounds counted in samples.
//!
//! Every operator is still as written, so the software models and the hardware each give it a
//! meaning of their own. Equal subterms are stored once, and operands come before their users:
//! one pass in index order visits the whole graph without recursion.

mod config;
mod derived;
mod formula;
mod horizon;
mod operator;
mod options;
mod resolve;
#[cfg(test)]
pub(crate) mod tests;

pub use formula::{
    Comparison, Connective, Expr, ExprId, Formula, FormulaId, HalfSpace, Interval, Predicate, Step,
    Temporal, TemporalPair,
};

pub use config::ParseConfig;
pub use operator::{Aggregate, Function, Operator};
pub use options::{ParseOptions, parse_setting};

use std::collections::BTreeSet;
use std::sync::Arc;

pub use crate::dialect::{Declarations, Dialect};
use crate::syntax::Language;
pub use crate::syntax::number::{format_number, parse_duration, parse_number};
pub use crate::syntax::source::{decode, read};
use crate::{Diagnostic, Rational, Span};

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
    ///
    /// It reads the basic language, in which no term has an [`Operator`] and every [`Reading`] is
    /// plain. [`ParseConfig`] reads the rest too.
    pub fn parse(
        text: &str,
        options: &ParseOptions,
    ) -> Result<(Self, Vec<Diagnostic>), Diagnostic> {
        ParseConfig::from(options.clone()).parse_as(Language::Basic, Dialect::Rhomon, text)
    }

    /// The largest horizon of any monitor.
    pub fn horizon(&self) -> u64 {
        self.monitors.iter().map(|monitor| self[monitor.formula].horizon).max().unwrap_or(0)
    }

    /// The formulas whose results this one reads: its operands, or for a predicate the condition
    /// of each `if` in its arithmetic. All have lower indices.
    pub fn operands(&self, id: FormulaId) -> Vec<FormulaId> {
        let Formula::Predicate(predicate) = &self[id].formula else {
            return self[id].formula.operands().collect();
        };
        let (mut conditions, mut seen) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = predicate.operands();
        while let Some(id) = pending.pop() {
            if self[id].has_condition && seen.insert(id) {
                conditions.extend(self[id].condition());
                pending.extend(self[id].expr.operands());
            }
        }
        conditions.into_iter().collect()
    }

    /// Whether this is an `always` or `eventually` with no interval over a formula that is not
    /// judged, or a Boolean combination of such. Its results are those of `historically` and `once`.
    pub fn is_invariant(&self, id: FormulaId) -> bool {
        self[id].is_invariant
    }

    /// The names of an enum's codes, from 0 up. Any other input has none, nor has an unused enum.
    pub fn labels(&self, id: InputId) -> &[String] {
        let term = self.exprs.iter().find(|term| term.expr == Expr::Input(id));
        term.and_then(|term| term.labels.as_deref()).unwrap_or_default()
    }

    /// The place of a term or a formula that came from a template is the template's use. To a
    /// message at such a place, this adds the definition.
    pub(crate) fn with_definition(&self, message: Diagnostic) -> Diagnostic {
        let terms = self.exprs.iter().map(|term| (term.span, term.origin));
        let mut all = terms.chain(self.formulas.iter().map(|it| (it.span, it.origin)));
        let definition = all.find_map(|(span, origin)| match origin {
            Origin::Template(name) if Some(span) == message.span => Some(name),
            _ => None,
        });
        match definition {
            Some(name) if message.notes.is_empty() => message.with_note(name, "the definition"),
            _ => message,
        }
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

/// How a term or a formula first came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Written,
    Quantifier,
    /// With the place of the template's name.
    Template(Span),
}

/// An arithmetic expression and where it was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Term {
    /// The operator and its operands. Beside an [`operator`](Self::operator), only the operands.
    pub expr: Expr,
    /// The text for people: one line, shortened to a bounded length.
    pub text: String,
    /// The first place where it was written.
    pub span: Span,
    operator: Option<Operator>,
    horizon: u64,
    history: u64,
    /// Whether it is an `if`, or has one inside.
    has_condition: bool,
    /// For an enum's input, the names of its codes.
    labels: Option<Arc<[String]>>,
    origin: Origin,
}

impl Term {
    /// What it does with the operands of `expr`, where that is not what `expr` says. Read it first.
    pub fn operator(&self) -> Option<&Operator> {
        self.operator.as_ref()
    }

    /// How many later samples its value depends on.
    pub fn horizon(&self) -> u64 {
        self.horizon
    }

    /// How many earlier samples its value depends on, counted as for a formula.
    pub fn history(&self) -> u64 {
        self.history
    }

    fn condition(&self) -> Option<FormulaId> {
        if let Some(Operator::If(condition)) = self.operator { Some(condition) } else { None }
    }
}

/// A formula, with what the paper derives from it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Subformula {
    /// The operator and its operands.
    pub formula: Formula,
    /// The paper's hrz: how many later samples a result depends on.
    pub horizon: u64,
    /// The paper's hst, with that of the arithmetic.
    pub history: u64,
    /// The name that it was first assigned to.
    pub name: Option<String>,
    /// The text for people: one line, shortened to a bounded length.
    pub text: String,
    /// The first place where it was written.
    pub span: Span,
    reading: Reading,
    is_invariant: bool,
    origin: Origin,
    spelling: Spelling,
}

impl Subformula {
    /// How `formula` is to be read.
    pub fn reading(&self) -> Reading {
        self.reading
    }

    /// How the text spells it, if it is a connective.
    #[doc(hidden)]
    pub fn spelling(&self) -> &Spelling {
        &self.spelling
    }

    /// Whether it is an instance of the body of a quantifier or a template.
    pub(crate) fn is_expanded(&self) -> bool {
        self.origin != Origin::Written
    }
}

/// How the text spells a connective, which tells the user's implications from the compiler's.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// It is no connective, or only a part of another operator's meaning.
    #[default]
    None,
    /// An `if` of formulas: the `and` of two cases that the user did not write.
    Choice,
    /// As itself, and it is no implication.
    Written,
    /// As an implication, with this text.
    Implication(String),
}

impl Spelling {
    /// Equal formulas are stored once. Of their spellings, the first that spells it out is kept.
    fn add(&mut self, other: Self) {
        if matches!(self, Self::None | Self::Choice) && other != Self::None {
            *self = other;
        }
    }
}

/// How a [`Subformula`] is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reading {
    /// As its [`Formula`] says, at every sample.
    Plain,
    /// A predicate whose robustness is +∞ or −∞, by its verdict.
    Verdict,
    /// A [`Predicate::Inside`] whose distance is exact outside the set too.
    ExactDistance,
    /// An operator that a whole-trace monitor judges at sample 0. The monitor's result at sample i
    /// has its judged operators on a trace that ends at i, over the usual results of their other
    /// operands. Only a judged formula has a judged operand.
    Judged,
}

/// A formula whose results are output.
#[derive(Clone, Debug)]
pub struct Monitor {
    /// The name, as written.
    pub name: String,
    /// The formula. That of a whole-trace monitor is [`Reading::Judged`]. From [`Spec::parse`], an
    /// unbounded `always` or `eventually` is instead already `historically` or `once`.
    pub formula: FormulaId,
    /// It is a whole-trace monitor whose false result may become true again, so only its last
    /// result can be a violation. Of the invariants, all are but the conjunctions of `always`.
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
