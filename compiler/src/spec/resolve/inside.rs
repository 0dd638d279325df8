//! `inside(…)`: from linear inequalities to half-spaces.

use std::collections::{BTreeMap, HashSet};

use num_traits::{One, Zero};

use super::arithmetic::checked;
use super::graph::Reads;
use super::{Resolver, Result, Value};
use crate::spec::{Connective, Expr, ExprId, Formula, HalfSpace, Predicate, Reading};
use crate::syntax::tree::NodeId;
use crate::text::count;
use crate::{Diagnostic, Rational, Span, limits};

/// A sum, as the weight of each expression under each number of `prev`.
type Sum = BTreeMap<(ExprId, u64), Rational>;

/// `smaller < larger`, or `<=`.
struct Inequality {
    smaller: ExprId,
    larger: ExprId,
    strict: bool,
}

impl Resolver<'_, '_> {
    pub(super) fn inside(
        &mut self,
        conditions: &[NodeId],
        reading: Reading,
        span: Span,
    ) -> Result<Value> {
        let mut faces = Vec::new();
        for &condition in conditions {
            let place = self.span(condition);
            for inequality in self.inequalities(condition).map_err(|error| error.at(place))? {
                faces.push(self.half_space(&inequality, place).map_err(|error| error.at(place))?);
            }
        }
        if reading == Reading::ExactDistance {
            check_exact_size(&faces)?;
        }
        let predicate = Formula::Predicate(Predicate::Inside(faces));
        self.graph.read_as(predicate, reading, span, None).map(Value::Formula)
    }

    /// The inequalities that a condition is the conjunction of.
    fn inequalities(&mut self, condition: NodeId) -> Result<Vec<Inequality>> {
        let not_inequality = || {
            let help = "write each with `<`, `<=`, `>`, `>=` or `in`, as in `inside(x + y <= 4)`";
            Diagnostic::error("inside", "each condition of `inside` must be an inequality", help)
        };
        let &Value::Formula(root) = self.value(condition) else { return Err(not_inequality()) };
        let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            self.spend_step()?;
            match self.graph.formulas[id.0].formula {
                _ if !seen.insert(id) => {}
                _ if self.graph.formulas[id.0].reading != Reading::Plain => {
                    return Err(not_inequality());
                }
                Formula::Connective(Connective::And, p, q) => pending.extend([q, p]),
                Formula::Predicate(Predicate::Within { value, low, high }) => found.extend([
                    Inequality { smaller: low, larger: value, strict: false },
                    Inequality { smaller: value, larger: high, strict: false },
                ]),
                Formula::Predicate(Predicate::Compare(a, comparison, b)) => {
                    let is_less = comparison.is_less().ok_or_else(not_inequality)?;
                    let (smaller, larger) = if is_less { (a, b) } else { (b, a) };
                    found.push(Inequality { smaller, larger, strict: comparison.is_strict() });
                }
                _ => return Err(not_inequality()),
            }
        }
        Ok(found)
    }

    fn half_space(&mut self, inequality: &Inequality, span: Span) -> Result<HalfSpace> {
        let mut normal = Vec::new();
        let mut constant = Rational::zero();
        let mut bound = None;
        for ((id, back), weight) in self.expand(inequality)? {
            if let Expr::Const(value) = &self.graph.exprs[id.0].expr {
                constant = checked(constant - value * weight)?;
                continue;
            }
            let term = self.delayed(id, back, span)?;
            if self.graph.reads(id) == Reads::Signals {
                normal.push((term, weight));
            } else {
                bound = Some(self.add_to_bound(bound, term, -weight, span)?);
            }
        }
        if normal.is_empty() {
            let message = "this condition of `inside` depends on no signal";
            return Err(Diagnostic::error("inside", message, "join it with `and` instead"));
        }
        normal.sort();
        let bound = match bound {
            Some(bound) if constant.is_zero() => bound,
            _ => {
                let constant = self.graph.constant(constant, span);
                self.add_to_bound(bound, constant, Rational::one(), span)?
            }
        };
        Ok(HalfSpace { normal, bound, strict: inequality.strict })
    }

    /// `smaller - larger` as a sum of signals and of expressions that read none.
    ///
    /// Weights flow from the last expression to its operands, so a shared one is expanded once.
    fn expand(&mut self, inequality: &Inequality) -> Result<Sum> {
        let (mut pending, mut expanded) = (Sum::new(), Sum::new());
        add(&mut pending, (inequality.smaller, 0), Rational::one())?;
        add(&mut pending, (inequality.larger, 0), -Rational::one())?;
        while let Some(((id, back), weight)) = pending.pop_last() {
            self.spend_step()?;
            let expr = |id: ExprId| &self.graph.exprs[id.0].expr;
            let mut pass_on = |operand, weight| add(&mut pending, (operand, back), weight);
            match *expr(id) {
                _ if weight.is_zero() => {}
                _ if self.graph.reads(id) != Reads::Signals => {
                    add(&mut expanded, (id, back), weight)?
                }
                Expr::Input(_) => add(&mut expanded, (id, back), weight)?,
                Expr::Neg(a) => pass_on(a, -weight)?,
                Expr::Add(a, b) => pass_on(a, weight.clone()).and(pass_on(b, weight))?,
                Expr::Sub(a, b) => pass_on(b, -&weight).and(pass_on(a, weight))?,
                Expr::Div(a, ref divisor) => pass_on(a, weight / divisor)?,
                Expr::Prev(a) => add(&mut pending, (a, back + 1), weight)?,
                Expr::Mul(a, b) => match (expr(a), expr(b)) {
                    (Expr::Const(factor), _) => pass_on(b, weight * factor)?,
                    (_, Expr::Const(factor)) => pass_on(a, weight * factor)?,
                    _ => return Err(self.not_linear(id)),
                },
                _ => return Err(self.not_linear(id)),
            }
        }
        Ok(expanded)
    }

    fn delayed(&mut self, mut id: ExprId, back: u64, span: Span) -> Result<ExprId> {
        for _ in 0..back {
            self.spend_step()?;
            let text = format!("prev({})", self.expr_text(id));
            id = self.graph.expr(Expr::Prev(id), span, Some(text))?;
        }
        Ok(id)
    }

    /// `sum + weight × term`
    fn add_to_bound(
        &mut self,
        sum: Option<ExprId>,
        mut term: ExprId,
        weight: Rational,
        span: Span,
    ) -> Result<ExprId> {
        if !weight.is_one() {
            let weight = self.graph.constant(weight, span);
            let text = format!("{} * ({})", self.expr_text(weight), self.expr_text(term));
            term = self.graph.expr(Expr::Mul(weight, term), span, Some(text))?;
        }
        let Some(sum) = sum else { return Ok(term) };
        let text = format!("{} + {}", self.expr_text(sum), self.expr_text(term));
        self.graph.expr(Expr::Add(sum, term), span, Some(text))
    }

    fn not_linear(&self, id: ExprId) -> Diagnostic {
        let message = format!(
            "`inside` takes linear inequalities, and `{}` is not linear",
            self.expr_text(id)
        );
        let help = "multiply signals by exact constants only; for a ball, write `norm(x, y) <= 5`";
        Diagnostic::error("inside", message, help)
    }

    /// A name can stand for a long sum, so a short text can expand to much more.
    fn spend_step(&mut self) -> Result<()> {
        self.inside_steps += 1;
        if self.inside_steps <= limits::INSIDE_TERMS {
            return Ok(());
        }
        let limit = limits::INSIDE_TERMS;
        let message =
            format!("the conditions of `inside` expand to more than the limit of {limit} terms");
        Err(Diagnostic::error("limit", message, "simplify them, or name a set that is used twice"))
    }
}

fn check_exact_size(faces: &[HalfSpace]) -> Result<()> {
    let coordinates = faces.iter().flat_map(|face| &face.normal).map(|&(id, _)| id);
    let (faces, dimensions) = (faces.len(), coordinates.collect::<HashSet<_>>().len());
    if faces <= limits::EXACT_FACES && dimensions <= limits::EXACT_DIMENSIONS {
        return Ok(());
    }
    let message = format!(
        "`inside_exact` has {} in {}, and the limit is {} faces in {}",
        count(faces as u64, "face"),
        count(dimensions as u64, "dimension"),
        limits::EXACT_FACES,
        limits::EXACT_DIMENSIONS
    );
    let help = "use `inside`, which has the same verdict, and is exact for a box";
    Err(Diagnostic::error("set-too-large", message, help))
}

fn add(sum: &mut Sum, key: (ExprId, u64), weight: Rational) -> Result<()> {
    let total = match sum.remove(&key) {
        Some(earlier) => earlier + weight,
        None => weight,
    };
    sum.insert(key, checked(total)?);
    Ok(())
}
