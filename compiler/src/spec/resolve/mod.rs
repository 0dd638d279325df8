//! From the syntax tree to a [`Spec`]: names, types, constants and bounds.
//!
//! Declarations are read first, so that they may stand anywhere, and then the assignments in order.

mod arithmetic;
mod declarations;
mod definitions;
mod graph;
mod inside;
mod intervals;
mod logic;
mod names;
mod prune;
mod undeclared;
mod value;

use std::collections::{BTreeMap, HashMap, HashSet};

use graph::Graph;
use names::Binding;
use value::Value;

use super::{Input, ParseOptions, Spec};
use crate::diagnostic::Remarks;
use crate::spec::{ExprId, Formula, Step};
use crate::syntax::number::literal_value;
use crate::syntax::operators::{Function, Prefix};
use crate::syntax::tree::{NodeId, NodeKind, Statement, StatementKind, Tree};
use crate::{Diagnostic, Rational, Severity, Span};

type Result<T> = std::result::Result<T, Diagnostic>;

/// If any names are `chosen`, they are the monitors, in place of those that the text marks.
pub(super) fn resolve(
    tree: &Tree,
    options: &ParseOptions,
    chosen: &[String],
    remarks: &mut Remarks,
) -> Result<Spec> {
    let mut resolver = Resolver {
        tree,
        remarks,
        name: None,
        period: None,
        inputs: Vec::new(),
        declared_inputs: None,
        scope: BTreeMap::new(),
        assigned: names::first_assignments(tree),
        definitions: Vec::new(),
        graph: Graph::default(),
        first_node: 0,
        values: Vec::new(),
        read_as_numbers: HashSet::new(),
        inside_steps: 0,
    };
    let (assignments, declarations): (Vec<_>, Vec<_>) = (tree.statements.iter())
        .partition(|statement| matches!(statement.kind, StatementKind::Assignment(_)));
    declarations.into_iter().try_for_each(|statement| resolver.statement(statement))?;
    resolver.apply(options)?;
    resolver.declared_inputs = Some(resolver.inputs.len());
    assignments.into_iter().try_for_each(|statement| resolver.statement(statement))?;
    let monitors = resolver.monitors(chosen)?;
    let reached = resolver.mark(&monitors);
    resolver.warn_of_undeclared();
    let name = resolver.name.or(options.default_name.as_deref()).unwrap_or("monitor").to_owned();
    Ok(resolver.prune(name, monitors, &reached))
}

struct Resolver<'a, 'r> {
    tree: &'a Tree<'a>,
    remarks: &'r mut Remarks,
    name: Option<&'a str>,
    period: Option<Rational>,
    inputs: Vec<Input>,
    /// How many of the inputs are declared. It is known once every declaration has been read.
    declared_inputs: Option<usize>,
    scope: BTreeMap<&'a str, Binding>,
    /// The first assignment to each name.
    assigned: HashMap<&'a str, &'a Statement<'a>>,
    definitions: Vec<definitions::Definition<'a>>,
    graph: Graph,
    /// The current statement's first node, and the values of its nodes from there on.
    first_node: usize,
    values: Vec<Value>,
    /// The operands of the arithmetic and comparisons that the text spells out.
    read_as_numbers: HashSet<ExprId>,
    /// The work spent so far on expanding the conditions of `inside`.
    inside_steps: usize,
}

impl<'a> Resolver<'a, '_> {
    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        self.first_node = statement.nodes.start;
        self.values.clear();
        for node in &self.tree.nodes[statement.nodes.clone()] {
            let value = self.evaluate(&node.kind, node.span, statement);
            // An error with no better place belongs to the node.
            let place =
                |error: Diagnostic| Diagnostic { span: error.span.or(Some(node.span)), ..error };
            self.values.push(value.map_err(place)?);
        }
        match &statement.kind {
            StatementKind::Specification(name) => self.name_specification(*name),
            StatementKind::Period(period) => self.declare_period(*period),
            StatementKind::Declaration(declaration) => self.declare(declaration),
            StatementKind::Assignment(assignment) => self.assign(assignment),
        }
    }

    /// The value of a node, from the values of its operands.
    fn evaluate(&mut self, node: &'a NodeKind, span: Span, within: &Statement) -> Result<Value> {
        match *node {
            NodeKind::Number(text) => literal_value(text).map(Value::Constant),
            NodeKind::Name(name) => self.look_up(name, span, within),
            NodeKind::Truth(truth) => self.add_formula(Formula::Const(truth), span),
            NodeKind::Parentheses(inner) => Ok(self.value(inner).clone()),
            NodeKind::Call(function, ref arguments) => match function {
                Function::Abs => self.absolute(arguments[0], span),
                Function::Sqrt => self.square_root(arguments[0], span),
                Function::Pow => self.power(arguments[0], arguments[1], span),
                Function::Min | Function::Max => self.extreme(function, arguments, span),
                Function::Norm => self.norm(arguments, span),
                Function::Inside => self.inside(arguments, span),
                Function::Rise => self.step(Step::Rise, arguments[0], span),
                Function::Fall => self.step(Step::Fall, arguments[0], span),
            },
            NodeKind::Prefix(prefix, ref window, operand) => match prefix {
                Prefix::Plus => self.number(operand).map(|_| self.value(operand).clone()),
                Prefix::Minus => self.negative(operand, span),
                Prefix::Not => self.not(operand, span),
                Prefix::Step(Step::Prev) => self.previous(operand, span),
                Prefix::Step(step) => self.step(step, operand, span),
                Prefix::Temporal(operator) => self.temporal(operator, window, operand, span),
            },
            NodeKind::Arithmetic(operator, left, right) => self.binary(operator, left, right, span),
            NodeKind::Compare { left, comparison, right, chained_to } => match chained_to {
                None => self.compare(left, comparison, right, span),
                Some(earlier) => self.chain(earlier, left, comparison, right, span),
            },
            NodeKind::In(value, ref range) => self.within(value, range, span),
            NodeKind::Temporal(operator, ref window, left, right) => {
                self.temporal_pair(operator, window, [left, right], span)
            }
            NodeKind::Connective(operator, left, right) => {
                self.connect(operator, left, right, span)
            }
        }
    }

    fn span(&self, node: NodeId) -> Span {
        self.tree.nodes[node.0].span
    }

    fn text(&self, node: NodeId) -> String {
        self.tree.text(self.span(node))
    }

    fn warn(&mut self, code: &'static str, message: String, help: impl Into<String>, span: Span) {
        self.remarks.add(Diagnostic::new(Severity::Warning, code, message, help).at(span));
    }
}
