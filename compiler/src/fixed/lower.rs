//! From a specification's expressions and predicates to nodes.

use std::collections::{BTreeSet, HashMap};

use num_traits::Zero;

use super::functions::{Arithmetic, Lowered};
use super::graph::{Fixed, Graph};
use super::linear::Linear;
use super::margin::{Code, Margin};
use super::refusal::Refusal;
use super::{Format, Node, NodeId, Robustness, sets};
use crate::limits::PREV_COPIES;
use crate::spec::{Comparison, Expr, ExprId, Formula, HalfSpace, Predicate, Spec};
use crate::{Diagnostic, Rational};

/// Every expression as a linear combination, at each distance back that a predicate needs.
pub(super) struct Lowering<'a> {
    spec: &'a Spec,
    ports: &'a [Format],
    /// How far each input may be from its true value, before it is rounded. None beyond the end.
    input_errors: &'a [Rational],
    arithmetic: Arithmetic,
    sums: HashMap<(ExprId, u32), Linear>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        spec: &'a Spec,
        ports: &'a [Format],
        input_errors: &'a [Rational],
    ) -> Result<Self, Diagnostic> {
        let mut this = Self {
            spec,
            ports,
            input_errors,
            arithmetic: Arithmetic::default(),
            sums: HashMap::new(),
        };
        for (index, distances) in distances_back(spec)?.into_iter().enumerate() {
            let term = &spec.exprs[index];
            for back in distances {
                this.arithmetic.graph.begin(match back {
                    0 => term.text.clone(),
                    1 => format!("prev({})", term.text),
                    _ => format!("{}, {back} samples back", term.text),
                });
                let sum = this.expr(&term.expr, back).and_then(|sum| this.arithmetic.bounded(sum));
                let sum = sum.map_err(|refusal| refusal.at(&term.text, term.span))?;
                this.sums.insert((ExprId(index), back), sum);
            }
        }
        Ok(this)
    }

    /// The predicate's result, and its error bound.
    pub(super) fn predicate(
        &mut self,
        predicate: &Predicate,
        text: &str,
    ) -> Result<(Robustness, Rational), Refusal> {
        self.arithmetic.graph.begin(text.to_owned());
        let Code { fixed, error } = match *predicate {
            Predicate::Flag(input) => {
                let flag = self.arithmetic.graph.input(input, 0, self.ports[input.0]);
                return Ok((Robustness::Flag(flag.node), Rational::zero()));
            }
            Predicate::Compare(a, comparison, b) => {
                let margin = self.comparison(a, comparison, b)?;
                margin.code(&mut self.arithmetic.graph, margin.frac())?
            }
            Predicate::Within { value, low, high } => {
                let above = self.comparison(value, Comparison::GreaterOrEqual, low)?;
                let below = self.comparison(value, Comparison::LessOrEqual, high)?;
                sets::least(&mut self.arithmetic.graph, &[above, below])?
            }
            Predicate::Inside(ref faces) => {
                let margins: Result<Vec<_>, _> = faces.iter().map(|f| self.face(f)).collect();
                sets::distance(&mut self.arithmetic.graph, faces, &margins?)?
            }
        };
        Ok((Robustness::Margin(self.arithmetic.graph.result(fixed)?), error))
    }

    pub(super) fn node(&self, node: NodeId) -> &Node {
        &self.arithmetic.graph[Fixed { node, frac: 0 }]
    }

    pub(super) fn into_graph(self) -> Graph {
        self.arithmetic.graph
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
            Expr::Div(a, divisor) => Ok(of(a).clone().times(&divisor.recip())),
            Expr::Mul(a, b) => arithmetic.product(of(a), of(b)),
            Expr::Abs(a) => arithmetic.abs(of(a)),
            Expr::Min(a, b) => arithmetic.extreme(of(a), of(b), false),
            Expr::Max(a, b) => arithmetic.extreme(of(a), of(b), true),
            Expr::Sqrt(a) => arithmetic.sqrt(of(a)),
            Expr::Pow(a, exponent) => arithmetic.power(of(a), *exponent),
            Expr::Norm(parts) => arithmetic.norm(&parts.iter().map(of).collect::<Vec<_>>()),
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

    /// The signed distance to one face.
    fn face(&mut self, face: &HalfSpace) -> Result<Margin, Refusal> {
        let mut room = self.sums[&(face.bound, 0)].clone();
        for (coordinate, coefficient) in &face.normal {
            room = room.minus(&self.sums[&(*coordinate, 0)].clone().times(coefficient));
        }
        let length_squared: Rational = face.normal.iter().map(|(_, c)| c * c).sum();
        let distance = room.times_constant(&Linear::root(&length_squared.recip()));
        Margin::new(&mut self.arithmetic, distance, face.strict)
    }
}

/// For each expression, how many samples back it is needed. `prev` moves down to the ports, so
/// that all other nodes are free of state.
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
        for operand in term.expr.operands() {
            earlier[operand.0].extend(this[0].iter().map(|back| back + step));
        }
    }
    Ok(distances)
}
