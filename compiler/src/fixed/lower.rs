//! From a specification's expressions and predicates to nodes.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use num_traits::{One, Zero};

use super::curve::Curve;
use super::facts::Range;
use super::functions::{Arithmetic, Lowered};
use super::graph::{Fixed, Graph};
use super::linear::Linear;
use super::margin::{Code, Margin};
use super::refusal::Refusal;
use super::{Format, Node, NodeId, Robustness, corners, sets};
use crate::limits::PREV_COPIES;
use crate::spec::{
    Comparison, Expr, ExprId, Formula, FormulaId, Function, Operator, Predicate, Reading, Spec,
};
use crate::{Diagnostic, Rational};

/// Every expression as a linear combination, at each distance back that a predicate needs.
pub(super) struct Lowering<'a> {
    spec: &'a Spec,
    ports: &'a [Format],
    /// How far each input may be from its true value, before it is rounded. None beyond the end.
    input_errors: &'a [Rational],
    arithmetic: Arithmetic,
    sums: HashMap<(ExprId, u32), Linear>,
    distances: Vec<BTreeSet<u32>>,
    /// The expressions still to come, the next one last, each after the last condition it reads.
    waiting: Vec<(Option<FormulaId>, ExprId)>,
}

/// A predicate's result, and what is proven of it.
pub(super) struct Outcome {
    pub(super) robustness: Robustness,
    pub(super) error: Rational,
    /// How much an exact distance magnifies an error in those to its faces.
    pub(super) sensitivity: Rational,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        ports: &'a [Format],
        input_errors: &'a [Rational],
    ) -> Result<Self, Diagnostic> {
        let mut waiting: Vec<(Option<FormulaId>, ExprId)> = Vec::new();
        for (index, term) in spec.exprs.iter().enumerate() {
            let own = if let Some(&Operator::If(id)) = term.operator() { Some(id) } else { None };
            let last = term.expr.operands().iter().map(|id| waiting[id.0].0).fold(own, Option::max);
            waiting.push((last, ExprId(index)));
        }
        waiting.sort_by_key(|&next| Reverse(next));
        Ok(Self {
            spec,
            ports,
            input_errors,
            arithmetic: Arithmetic::default(),
            sums: HashMap::new(),
            distances: distances_back(spec)?,
            waiting,
        })
    }

    /// Lowers a formula if it is a predicate. Formulas must come in order.
    pub(super) fn formula(&mut self, id: FormulaId) -> Result<Option<Outcome>, Diagnostic> {
        while let Some((_, term)) = self.waiting.pop_if(|(condition, _)| *condition < Some(id)) {
            self.term(term)?;
        }
        let subformula = &self.spec[id];
        let Formula::Predicate(predicate) = &subformula.formula else { return Ok(None) };
        self.arithmetic.graph.begin(subformula.text.clone());
        let outcome = self.predicate(predicate, subformula.reading());
        outcome.map(Some).map_err(|refusal| refusal.at(&subformula.text, subformula.span))
    }

    /// Bounds on an expression that a predicate needs, for inputs within their ranges.
    pub(super) fn range(&self, id: ExprId) -> Option<Range> {
        self.sums.get(&(id, 0)).map(|sum| sum.facts().range())
    }

    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.arithmetic.graph[Fixed { node, frac: 0 }]
    }

    pub(super) fn into_graph(self) -> Graph {
        self.arithmetic.graph
    }

    fn term(&mut self, id: ExprId) -> Result<(), Diagnostic> {
        let term = &self.spec[id];
        for back in std::mem::take(&mut self.distances[id.0]) {
            self.arithmetic.graph.begin(match back {
                0 => term.text.clone(),
                1 => format!("prev({})", term.text),
                _ => format!("{}, {back} samples back", term.text),
            });
            let sum = match term.operator() {
                None => self.expr(&term.expr, back),
                Some(&operator) if back == 0 => self.operator(operator, &term.expr.operands()),
                Some(_) => self.arithmetic.offset(&self.sums[&(id, 0)], -i64::from(back)),
            };
            let sum = sum.and_then(|sum| self.arithmetic.bounded(sum));
            self.sums.insert((id, back), sum.map_err(|refusal| refusal.at(&term.text, term.span))?);
        }
        Ok(())
    }

    fn operator(&mut self, operator: Operator, operands: &[ExprId]) -> Lowered {
        let of = |index: usize| &self.sums[&(operands[index], 0)];
        let arithmetic = &mut self.arithmetic;
        match operator {
            Operator::Function(Function::Divide) => arithmetic.quotient(of(0), of(1)),
            Operator::Function(Function::Atan2) => arithmetic.angle(of(0), of(1)),
            Operator::Function(Function::Remainder(k)) => arithmetic.remainder(of(0), k),
            Operator::Function(Function::Bits { high, low }) => arithmetic.bits(of(0), high, low),
            Operator::Function(function) => {
                arithmetic.curve(Curve::of(function).expect("the others are curves"), of(0))
            }
            Operator::If(condition) => arithmetic.choice(condition, of(0), of(1)),
            Operator::Offset(samples) => arithmetic.offset(of(0), samples),
            Operator::Window(aggregate, interval) => {
                let length = interval.high.expect("a window has an end") - interval.low + 1;
                arithmetic.window(aggregate, of(0), interval.low, length)
            }
        }
    }

    fn expr(&mut self, expr: &Expr, back: u32) -> Lowered {
        let of = |id: &ExprId| &self.sums[&(*id, back)];
        let arithmetic = &mut self.arithmetic;
        match expr {
            Expr::Const(value) => Ok(Linear::constant(value.clone())),
            Expr::Input(id) => {
                let staleness = self.input_errors.get(id.0).cloned().unwrap_or_default();
                Ok(arithmetic.input(*id, &self.spec[*id], back, self.ports[id.0], staleness))
            }
            Expr::Prev(a) => Ok(self.sums[&(*a, back + 1)].clone()),
            Expr::Neg(a) => Ok(of(a).clone().negated()),
            Expr::Add(a, b) => Ok(of(a).clone().plus(of(b))),
            Expr::Sub(a, b) => Ok(of(a).clone().minus(of(b))),
            Expr::Div(a, divisor) => match expr.as_floor(&self.spec.exprs) {
                Some((x, k)) => arithmetic.floor_quotient(of(&x), k),
                None => Ok(of(a).clone().times(&divisor.recip())),
            },
            Expr::Mul(a, b) => arithmetic.product(of(a), of(b)),
            Expr::Abs(a) => arithmetic.abs(of(a)),
            Expr::Min(a, b) => arithmetic.extreme(of(a), of(b), false),
            Expr::Max(a, b) => arithmetic.extreme(of(a), of(b), true),
            Expr::Sqrt(a) => arithmetic.sqrt(of(a)),
            Expr::Pow(a, exponent) => arithmetic.power(of(a), *exponent),
            Expr::Norm(parts) => arithmetic.norm(&parts.iter().map(of).collect::<Vec<_>>()),
        }
    }

    fn predicate(&mut self, predicate: &Predicate, reading: Reading) -> Result<Outcome, Refusal> {
        let margins = self.margins(predicate)?;
        let (graph, mut sensitivity) = (&mut self.arithmetic.graph, Rational::one());
        let flag = |flag: Fixed| Outcome {
            robustness: Robustness::Flag(flag.node),
            error: Rational::zero(),
            sensitivity: Rational::one(),
        };
        let Code { fixed, error } = match (predicate, reading) {
            (&Predicate::Flag(input), _) => {
                return Ok(flag(graph.input(input, 0, self.ports[input.0])));
            }
            (_, Reading::Verdict) => {
                let signs = margins.iter().map(|m| m.sign(graph)).collect::<Result<_, _>>()?;
                let sign = graph.reduce(signs, Graph::min)?;
                let holds = graph.flag(sign)?;
                graph.complete(holds);
                return Ok(flag(holds));
            }
            (Predicate::Inside(faces), Reading::ExactDistance)
                if sets::box_axes(faces).is_none() =>
            {
                let of = |id| &self.sums[&(id, 0)];
                let (code, of_set) = corners::distance(&mut self.arithmetic, faces, &margins, of)?;
                sensitivity = of_set;
                code
            }
            (Predicate::Inside(faces), _) => sets::distance(graph, faces, &margins)?,
            _ => sets::least(graph, &margins)?,
        };
        let robustness = Robustness::Margin(self.arithmetic.graph.result(fixed)?);
        Ok(Outcome { robustness, error, sensitivity })
    }

    /// The comparisons that must all hold.
    fn margins(&mut self, predicate: &Predicate) -> Result<Vec<Margin>, Refusal> {
        match *predicate {
            Predicate::Flag(_) => Ok(Vec::new()),
            Predicate::Compare(a, comparison, b) => Ok(vec![self.comparison(a, comparison, b)?]),
            Predicate::Within { value, low, high } => Ok(vec![
                self.comparison(value, Comparison::GreaterOrEqual, low)?,
                self.comparison(value, Comparison::LessOrEqual, high)?,
            ]),
            Predicate::Inside(ref faces) => (faces.iter())
                .map(|face| {
                    let depth = sets::depth(face, |id| &self.sums[&(id, 0)]);
                    Margin::new(&mut self.arithmetic, depth, face.strict)
                })
                .collect(),
        }
    }

    fn comparison(&mut self, a: ExprId, how: Comparison, b: ExprId) -> Result<Margin, Refusal> {
        let difference = self.sums[&(a, 0)].clone().minus(&self.sums[&(b, 0)]);
        let (sum, strict) = match how {
            Comparison::Greater => (difference, true),
            Comparison::GreaterOrEqual => (difference, false),
            Comparison::Less => (difference.negated(), true),
            Comparison::LessOrEqual => (difference.negated(), false),
            Comparison::NotEqual => (self.arithmetic.abs(&difference)?, true),
            Comparison::Equal => (self.arithmetic.abs(&difference)?.negated(), false),
        };
        Margin::new(&mut self.arithmetic, sum, strict)
    }
}

/// For each expression, how many samples back it is needed. `prev` moves down to the ports, so
/// that the nodes on the way are free of state. It stops at an operator, and delays its result.
fn distances_back(spec: &Spec) -> Result<Vec<BTreeSet<u32>>, Diagnostic> {
    let mut distances = vec![BTreeSet::new(); spec.exprs.len()];
    for subformula in &spec.formulas {
        if let Formula::Predicate(predicate) = &subformula.formula {
            for root in predicate.operands() {
                distances[root.0].insert(0);
            }
        }
    }
    let mut copies = 0;
    for (index, term) in spec.exprs.iter().enumerate().rev() {
        let (earlier, this) = distances.split_at_mut(index);
        copies += this[0].len().saturating_sub(1);
        if copies > PREV_COPIES {
            let message = format!(
                "`prev` needs more than {PREV_COPIES} copies of expressions such as `{}`, which \
                 is the limit",
                term.text
            );
            let help = "use a temporal operator such as `once[0,N]` in place of a chain of `prev`";
            return Err(Diagnostic::error("too-many-prev", message, help).at(term.span));
        }
        let step = u32::from(matches!(term.expr, Expr::Prev(_)));
        let mut passed: Vec<_> = this[0].iter().map(|back| back + step).collect();
        if term.operator().is_some() && !passed.is_empty() {
            this[0].insert(0);
            passed = vec![0];
        }
        for operand in term.expr.operands() {
            earlier[operand.0].extend(&passed);
        }
    }
    Ok(distances)
}
