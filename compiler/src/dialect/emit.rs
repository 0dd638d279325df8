//! From the terms that the monitors use to a syntax tree.

use std::collections::{BTreeSet, HashMap, HashSet};

use num_bigint::BigInt;
use num_traits::Signed;

use super::terms::{Domain, Form, Id, Interval, Signal, Terms};
use super::{Context, Result};
use crate::diagnostic::{listed, nearest, quoted};
use crate::syntax::lexer::Token;
use crate::syntax::operators::{Arithmetic, Prefix};
use crate::syntax::tree::{
    Assignment, Bound, Brackets, Declaration, Name, NodeId, NodeKind, Role, Shape, Statement,
    StatementKind, Tree, Window,
};
use crate::{Diagnostic, Rational, Span};

/// Names those with no name `out`, or `out_0`, `out_1` and so on.
pub(super) fn name_all<'a>(
    terms: &Terms<'a>,
    labels: Vec<(Option<&'a str>, Span)>,
) -> Vec<Name<'a>> {
    let is_alone = labels.iter().filter(|(label, _)| label.is_none()).count() == 1;
    let mut numbered = (0..).map(|number| &*terms.arena.alloc_str(&format!("out_{number}")));
    let mut unnamed = || if is_alone { "out" } else { numbered.next().unwrap_or_default() };
    let named =
        |(label, span): (Option<_>, _)| Name { text: label.unwrap_or_else(&mut unnamed), span };
    labels.into_iter().map(named).collect()
}

impl Context<'_, '_> {
    /// The places in `names` of the monitors: those from `--monitor`, or else the `default`.
    pub(super) fn choose(
        &self,
        names: &[Name],
        default: impl IntoIterator<Item = usize>,
    ) -> Result<BTreeSet<usize>> {
        if self.request.chosen.is_empty() {
            return Ok(default.into_iter().collect());
        }
        let texts = || names.iter().map(|name| name.text);
        let place = |chosen: &String| {
            texts().rposition(|text| text == chosen).ok_or_else(|| {
                let help = match nearest(chosen, texts()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("the formulas are {}", listed(texts())),
                };
                let message = format!("`--monitor`: there is no formula {}", quoted(chosen));
                Diagnostic::error("no-monitor", message, help)
            })
        };
        self.request.chosen.iter().map(place).collect()
    }
}

pub(super) fn no_monitor(help: &str) -> Diagnostic {
    Diagnostic::error("no-monitor", "the specification has no formula to monitor", help)
}

/// What a bound counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Samples,
    /// Seconds if there is a period.
    Bare,
}

/// The signals and the definitions that the monitors use, and then the monitors.
pub(super) fn tree<'a>(
    context: &Context<'a, '_>,
    tokens: Vec<Token<'a>>,
    terms: &Terms<'a>,
    monitors: &[(Name<'a>, Id)],
    unit: Unit,
) -> Result<Tree<'a>> {
    let mut tree = Tree::new(context.request.language);
    tree.tokens = tokens;
    let (nodes, definitions) = Default::default();
    let mut emitter = Emitter { terms, tree, unit, nodes, definitions };

    let used = reached(terms, monitors.iter().map(|&(_, id)| id), |_| true);
    let name = |&id: &Id| if let Form::Name(name) = terms[id].form { Some(name) } else { None };
    let mut taken: HashSet<&str> = used.iter().filter_map(name).collect();
    for signal in terms.signals.iter().filter(|signal| taken.contains(signal.name.text)) {
        emitter.declare(signal)?;
    }
    taken.extend(monitors.iter().map(|(name, _)| name.text));
    for &id in &used {
        let Form::Defined(written) = terms[id].form else { continue };
        let mut text = written;
        // Breach lets a name be defined again, or be a signal's too.
        for number in taken.len().. {
            if !context.declared.has(text) && taken.insert(text) {
                break;
            }
            text = terms.arena.alloc_str(&format!("{written}_{number}"));
        }
        emitter.assign(Name { text, span: terms[id].span }, terms[id].operands[0], false)?;
        emitter.definitions.insert(id, text);
    }
    monitors.iter().try_for_each(|&(name, id)| emitter.assign(name, id, true))?;
    Ok(emitter.tree)
}

/// The roots and all that they use, operands first. It looks only into those that it `enters`.
fn reached(
    terms: &Terms,
    roots: impl IntoIterator<Item = Id>,
    enters: impl Fn(&Form) -> bool,
) -> BTreeSet<Id> {
    let (mut seen, mut pending) = (BTreeSet::new(), Vec::from_iter(roots));
    while let Some(id) = pending.pop() {
        if seen.insert(id) && enters(&terms[id].form) {
            pending.extend(&terms[id].operands);
            if let Form::Prefix(_, Some(interval)) | Form::Pair(_, Some(interval)) = terms[id].form
            {
                pending.extend(interval.high.into_iter().chain([interval.low]));
            }
        }
    }
    seen
}

struct Emitter<'a, 't> {
    terms: &'t Terms<'a>,
    tree: Tree<'a>,
    unit: Unit,
    /// The node of each term in the current statement.
    nodes: HashMap<Id, NodeId>,
    /// The name in the tree of each definition so far.
    definitions: HashMap<Id, &'a str>,
}

impl<'a> Emitter<'a, '_> {
    fn declare(&mut self, Signal { name, kind, domain }: &Signal<'a>) -> Result<()> {
        let first = self.tree.nodes.len();
        let (range, shape) = match *domain {
            Domain::Any => (None, Shape::Scalar),
            Domain::Labels(labels) => (None, Shape::Enum(labels.to_vec())),
            Domain::Range(low, high) => {
                self.copy([low, high])?;
                let interval = Interval { low, high: Some(high), span: name.span };
                (Some(self.brackets(interval, Unit::Bare)), Shape::Scalar)
            }
        };
        let (name, kind) = (*name, Some(*kind));
        let declaration = Declaration { role: Role::Signal, kind, name, shape, range, step: None };
        self.push(StatementKind::Declaration(Box::new(declaration)), first);
        Ok(())
    }

    fn assign(&mut self, name: Name<'a>, id: Id, is_monitor: bool) -> Result<()> {
        let first = self.tree.nodes.len();
        self.copy([id])?;
        let assignment = Assignment { name: Some(name), is_monitor, value: self.nodes[&id] };
        self.push(StatementKind::Assignment(assignment), first);
        Ok(())
    }

    fn push(&mut self, kind: StatementKind<'a>, first: usize) {
        self.tree.statements.push(Statement { kind, nodes: first..self.tree.nodes.len() });
        self.nodes = HashMap::new();
    }

    fn copy(&mut self, roots: impl IntoIterator<Item = Id>) -> Result<()> {
        for id in reached(self.terms, roots, |form| !matches!(form, Form::Defined(_))) {
            let node = self.node(id)?;
            self.nodes.insert(id, node);
        }
        Ok(())
    }

    fn node(&mut self, id: Id) -> Result<NodeId> {
        let term = &self.terms[id];
        let span = term.span;
        let operand = |index: usize| self.nodes[&term.operands[index]];
        let window = |interval: Option<Interval>| Window {
            span,
            brackets: interval.map(|interval| Box::new(self.brackets(interval, self.unit))),
        };
        let kind = match term.form {
            Form::Constant(ref value) => return self.constant(value, span),
            Form::Truth(truth) => NodeKind::Truth(truth),
            Form::Name(name) => NodeKind::Name(name),
            Form::Defined(_) => NodeKind::Name(self.definitions[&id]),
            Form::Prefix(prefix, interval) => {
                NodeKind::Prefix(prefix, window(interval), operand(0))
            }
            Form::Call(builtin) => {
                NodeKind::Call(builtin, (0..term.operands.len()).map(operand).collect())
            }
            Form::Arithmetic(operator) => NodeKind::Arithmetic(operator, operand(0), operand(1)),
            Form::Compare(comparison) => NodeKind::Compare {
                left: operand(0),
                comparison,
                right: operand(1),
                chained_to: None,
            },
            Form::Connective(operator) => NodeKind::Connective(operator, operand(0), operand(1)),
            Form::Case => NodeKind::Case(operand(0), operand(1)),
            Form::Pair(operator, interval) => {
                NodeKind::Temporal(operator, window(interval), operand(0), operand(1))
            }
            Form::Offset { ahead } => {
                let by = self.bound(term.operands[1], self.unit);
                NodeKind::Offset { ahead, by, operand: operand(0) }
            }
        };
        self.tree.add(kind, span)
    }

    fn constant(&mut self, value: &Rational, span: Span) -> Result<NodeId> {
        let literal = |whole: &BigInt| {
            NodeKind::Number(self.terms.arena.alloc_str(&whole.magnitude().to_string()))
        };
        let mut node = self.tree.add(literal(value.numer()), span)?;
        if !value.is_integer() {
            let divisor = self.tree.add(literal(value.denom()), span)?;
            node = self.tree.add(NodeKind::Arithmetic(Arithmetic::Divide, node, divisor), span)?;
        }
        if value.is_negative() {
            let window = Window { span, brackets: None };
            node = self.tree.add(NodeKind::Prefix(Prefix::Minus, window, node), span)?;
        }
        Ok(node)
    }

    fn brackets(&self, Interval { low, high, span }: Interval, unit: Unit) -> Brackets<'a> {
        let (low, high) = (self.bound(low, unit), high.map(|high| self.bound(high, unit)));
        Brackets { low, high, low_is_open: false, high_is_open: high.is_none(), span }
    }

    fn bound(&self, id: Id, unit: Unit) -> Bound<'a> {
        let samples = Name { text: "samples", span: self.terms[id].span };
        Bound { value: self.nodes[&id], unit: (unit == Unit::Samples).then_some(samples) }
    }
}
