//! From the syntax tree to a [`Spec`]: names, types, constants and bounds.
//!
//! Declarations are read first, so that they may stand anywhere, and then the assignments in order.

mod arithmetic;
mod choice;
mod comparisons;
mod declarations;
mod definitions;
mod enums;
mod expansion;
mod functions;
mod graph;
mod inside;
mod intervals;
mod logic;
mod names;
mod prune;
mod readings;
mod series;
mod shapes;
mod undeclared;
mod value;
mod whole;

use std::collections::{BTreeMap, HashMap, HashSet};

use enums::Enums;
use expansion::Expansion;
use graph::Graph;
use names::Binding;
use value::Value;

use super::{Input, ParseOptions, Spec};
use crate::diagnostic::Remarks;
use crate::spec::{Connective, ExprId, Formula, Reading, Step};
use crate::syntax::number::literal_value;
use crate::syntax::operators::{Builtin, Prefix};
use crate::syntax::tree::{NodeId, NodeKind, Statement, StatementKind, Tree};
use crate::{Diagnostic, Rational, Severity, Span};

type Result<T> = std::result::Result<T, Diagnostic>;

/// If any names are `chosen`, they are the monitors, in place of those that the text marks. With
/// the specification comes [`Graph::has_past_twin`].
pub(super) fn resolve(
    tree: &Tree,
    options: &ParseOptions,
    chosen: &[String],
    remarks: &mut Remarks,
) -> Result<(Spec, bool)> {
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
        values: vec![Value::Label(0); tree.nodes.len()],
        templates: (tree.statements.iter())
            .filter_map(|statement| match &statement.kind {
                StatementKind::Template(template) => Some((template.name.text, template.name.span)),
                _ => None,
            })
            .collect(),
        expansion: Expansion::default(),
        enums: Enums::default(),
        copies: readings::Copies::default(),
        trends: Vec::new(),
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
    let has_past_twin = resolver.graph.has_past_twin();
    Ok((resolver.prune(name, monitors, &reached), has_past_twin))
}

struct Resolver<'a, 'r> {
    tree: &'a Tree<'a>,
    remarks: &'r mut Remarks,
    name: Option<&'a str>,
    period: Option<Rational>,
    inputs: Vec<Input>,
    /// How many of the inputs are declared. It is known once every declaration has been read.
    declared_inputs: Option<usize>,
    scope: BTreeMap<String, Binding>,
    /// The first assignment to each name.
    assigned: HashMap<&'a str, &'a Statement<'a>>,
    definitions: Vec<definitions::Definition<'a>>,
    graph: Graph,
    /// The latest value of each node. That of a node not yet read means nothing.
    values: Vec<Value>,
    /// The place of each template's name.
    templates: HashMap<&'a str, Span>,
    expansion: Expansion<'a>,
    enums: Enums<'a>,
    copies: readings::Copies,
    /// For each formula, as far as it has been needed.
    trends: Vec<whole::Trend>,
    /// The operands of the arithmetic and comparisons that the text spells out.
    read_as_numbers: HashSet<ExprId>,
    /// The work spent so far on expanding the conditions of `inside`.
    inside_steps: usize,
}

impl<'a> Resolver<'a, '_> {
    fn statement(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        // A template is read where it is used.
        if !matches!(statement.kind, StatementKind::Template(_)) {
            self.read_nodes(statement)?;
        }
        match &statement.kind {
            StatementKind::Specification(name) => self.name_specification(*name),
            StatementKind::Period(period) => self.declare_period(*period),
            StatementKind::Declaration(declaration) => self.declare(declaration),
            StatementKind::Assignment(assignment) => self.assign(assignment),
            StatementKind::Template(_) => Ok(()),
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
                Builtin::Abs => self.absolute(arguments[0], span),
                Builtin::Sqrt => self.square_root(arguments[0], span),
                Builtin::Pow => self.power(arguments[0], arguments[1], span),
                Builtin::Min | Builtin::Max => self.extreme(function, arguments, span),
                Builtin::Norm => self.norm(arguments, span),
                Builtin::Inside => self.inside(arguments, Reading::Plain, span),
                Builtin::InsideExact => self.inside(arguments, Reading::ExactDistance, span),
                Builtin::Holds => self.holds(arguments[0]),
                Builtin::Bit => self.bit(arguments[0], arguments[1], span),
                Builtin::Bits => self.bits(arguments[0], [arguments[1], arguments[2]], span),
                Builtin::Math(function) => self.function(function, arguments, span),
                Builtin::If => self.conditional(arguments[0], [arguments[1], arguments[2]], span),
                Builtin::PrevOr => self.previous_or(arguments[0], arguments[1], span),
                Builtin::Rise => self.step(Step::Rise, arguments[0], span),
                Builtin::Fall => self.step(Step::Fall, arguments[0], span),
            },
            NodeKind::Prefix(prefix, ref window, operand) => match prefix {
                Prefix::Plus => self.number(operand).map(|_| self.value(operand).clone()),
                Prefix::Minus => self.negative(operand, span),
                Prefix::Initially => self.initially(operand, window.span),
                Prefix::Not => self.not(operand, span),
                Prefix::Step(Step::Prev) => self.previous(operand, span),
                Prefix::Step(step) => self.step(step, operand, span),
                Prefix::Temporal(operator) => self.temporal(operator, window, operand, span),
            },
            NodeKind::Arithmetic(operator, left, right) => self.binary(operator, left, right, span),
            NodeKind::Compare { left, comparison, right, chained_to } => match chained_to {
                None => self.compare(left, comparison, right, span),
                Some(earlier) => {
                    let both = self.chain(earlier, left, comparison, right, span)?;
                    self.verdict_if_enum(left, both)
                }
            },
            NodeKind::In(value, ref range) => {
                let within = self.within(value, range, span)?;
                self.verdict_if_enum(value, within)
            }
            NodeKind::Temporal(operator, ref window, left, right) => {
                self.temporal_pair(operator, window, [left, right], span)
            }
            NodeKind::Connective(operator, left, right) => {
                self.connective(operator, [left, right], span)
            }
            NodeKind::Case(left, right) => {
                let (p, q) = (self.operand(left)?, self.operand(right)?);
                self.connect(Connective::Implies, p, q, span, None).map(Value::from)
            }
            NodeKind::Offset { ahead, by, operand } => self.offset(ahead, by, operand, span),
            NodeKind::Rolling(rolling, ref window, operand) => {
                self.rolling(rolling, window, operand, span)
            }
            NodeKind::Element(vector, index) => self.element(vector, index, span),
            NodeKind::Time(bound) => self.time(bound),
            NodeKind::Use(..) | NodeKind::Each { .. } | NodeKind::Quantified(_) => {
                unreachable!("`read_nodes` expands these")
            }
        }
    }

    fn span(&self, node: NodeId) -> Span {
        self.tree.nodes[node.0].span
    }

    fn text(&self, node: NodeId) -> String {
        self.written(self.span(node))
    }

    fn warn(&mut self, code: &'static str, message: String, help: impl Into<String>, span: Span) {
        self.remarks.add(Diagnostic::new(Severity::Warning, code, message, help).at(span));
    }
}
