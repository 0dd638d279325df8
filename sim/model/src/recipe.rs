//! How each number and predicate gets its values, in the same terms for both arithmetics.
//!
//! Most arithmetic reads only the newest samples, and the [feed](crate::feed) computes it all at
//! once. An `if`, an offset or a window needs more, so it and whatever reads it become nodes of
//! the [graph](crate::graph), beside the temporal operators.

use std::collections::BTreeSet;

use rhomon_compiler::fixed::{self, Plan};
use rhomon_compiler::spec::{Aggregate, Expr, Formula, FormulaId, Operator, Spec, Term};

use crate::total::Summed;

/// An index into a specification's terms, or in fixed point into the plan's nodes.
pub(crate) type NumberId = usize;

/// Something that an arithmetic computes.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Predicate(FormulaId),
    Number(NumberId),
}

pub(crate) enum Recipe {
    /// The feed computes it from the inputs.
    Fed,
    /// The arithmetic computes it from these numbers and that formula, at the same sample.
    Apply(Vec<NumberId>, Option<FormulaId>),
    /// A number so many samples later, or at the nearer end of the trace.
    Offset(i64, NumberId),
    Total(Summed, NumberId),
    /// The greatest or the least of a number, from `far` samples ago to `near` ago.
    Extreme {
        greatest: bool,
        near: u64,
        far: u64,
        of: NumberId,
    },
}

impl Recipe {
    pub(crate) fn is_fed(&self) -> bool {
        matches!(self, Self::Fed)
    }

    /// The numbers that its node reads.
    pub(crate) fn numbers(&self) -> &[NumberId] {
        match self {
            Self::Fed => &[],
            Self::Apply(numbers, _) => numbers,
            Self::Offset(_, of) | Self::Total(_, of) | Self::Extreme { of, .. } => {
                std::slice::from_ref(of)
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Recipes {
    /// Each number's, after those of its operands.
    pub(crate) numbers: Vec<Recipe>,
    /// Each formula's. Only those of predicates mean anything.
    pub(crate) predicates: Vec<Recipe>,
    /// How far `prev` reaches in what the feed computes.
    pub(crate) reach: usize,
}

impl Recipes {
    /// For real numbers.
    pub(crate) fn of_spec(spec: &Spec) -> Self {
        let mut recipes = Self::default();
        for term in &spec.exprs {
            let recipe = recipes.of_term(term);
            if recipe.is_fed() {
                recipes.reach = recipes.reach.max(term.history() as usize);
            }
            recipes.numbers.push(recipe);
        }
        for subformula in &spec.formulas {
            let operands = match &subformula.formula {
                Formula::Predicate(predicate) => predicate.operands(),
                _ => Vec::new(),
            };
            recipes.predicates.push(recipes.pointwise(operands.iter().map(|id| id.0).collect()));
        }
        recipes
    }

    /// For fixed point.
    pub(crate) fn of_plan(spec: &Spec, plan: &Plan) -> Self {
        let mut recipes = Self::default();
        for node in &plan.nodes {
            if let fixed::Op::Input { back, .. } = node.op {
                recipes.reach = recipes.reach.max(back as usize);
            }
            recipes.numbers.push(recipes.of_node(node));
        }
        for (subformula, robustness) in spec.formulas.iter().zip(&plan.predicates) {
            let node = robustness.iter().map(|robustness| robustness.node().0).collect();
            recipes.predicates.push(match robustness {
                // It waits for its samples, even if the plan has folded them away.
                Some(_) if subformula.horizon > 0 => Recipe::Apply(node, None),
                _ => recipes.pointwise(node),
            });
        }
        recipes
    }

    pub(crate) fn of(&self, quantity: Quantity) -> &Recipe {
        match quantity {
            Quantity::Predicate(id) => &self.predicates[id.0],
            Quantity::Number(id) => &self.numbers[id],
        }
    }

    /// The numbers that these predicates need nodes for, operands first, without the known ones.
    pub(crate) fn numbers_under(
        &self,
        predicates: impl IntoIterator<Item = FormulaId>,
        is_known: impl Fn(NumberId) -> bool,
    ) -> Vec<NumberId> {
        let read = predicates.into_iter().flat_map(|id| self.predicates[id.0].numbers());
        let (mut pending, mut found) = (Vec::from_iter(read), BTreeSet::new());
        while let Some(&id) = pending.pop() {
            if !is_known(id) && found.insert(id) {
                pending.extend(self.numbers[id].numbers());
            }
        }
        found.into_iter().collect()
    }

    fn of_term(&self, term: &Term) -> Recipe {
        let operands: Vec<_> = term.expr.operands().iter().map(|id| id.0).collect();
        match (term.operator(), &term.expr) {
            (Some(&Operator::If(condition)), _) => Recipe::Apply(operands, Some(condition)),
            (Some(&Operator::Offset(by)), _) => Recipe::Offset(by, operands[0]),
            (Some(&Operator::Window(aggregate, interval)), _) => {
                let (near, far) = (interval.low, interval.high.expect("a window has both ends"));
                let (sum, of) = (Summed::new(near, far), operands[0]);
                match aggregate {
                    Aggregate::Sum => Recipe::Total(sum, of),
                    Aggregate::Mean => Recipe::Total(sum.padded().averaged(), of),
                    Aggregate::Min => Recipe::Extreme { greatest: false, near, far, of },
                    Aggregate::Max => Recipe::Extreme { greatest: true, near, far, of },
                    _ => unreachable!("the models know every window"),
                }
            }
            (None, Expr::Prev(a)) if !self.numbers[a.0].is_fed() => Recipe::Offset(-1, a.0),
            _ => self.pointwise(operands),
        }
    }

    fn of_node(&self, node: &fixed::Node) -> Recipe {
        let operands: Vec<_> = node.operands().iter().map(|id| id.0).collect();
        match node.operator() {
            Some(&fixed::Operator::Verdict(formula)) => Recipe::Apply(Vec::new(), Some(formula)),
            Some(&fixed::Operator::Offset(by)) => Recipe::Offset(by, operands[0]),
            Some(&fixed::Operator::Sum { skipped, length }) => {
                Recipe::Total(Summed::new(skipped, skipped + length - 1), operands[0])
            }
            Some(&fixed::Operator::PaddedSum(length)) => {
                Recipe::Total(Summed::new(0, length - 1).padded(), operands[0])
            }
            Some(&fixed::Operator::Max(length)) => {
                Recipe::Extreme { greatest: true, near: 0, far: length - 1, of: operands[0] }
            }
            _ => self.pointwise(operands),
        }
    }

    fn pointwise(&self, operands: Vec<NumberId>) -> Recipe {
        match operands.iter().all(|&id| self.numbers[id].is_fed()) {
            true => Recipe::Fed,
            false => Recipe::Apply(operands, None),
        }
    }
}
