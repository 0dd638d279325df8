//! Reads a statement's nodes in order, going into templates and round quantifiers.
//!
//! No template leads back to itself, so each node needs only one value at a time.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::logic::Operand;
use super::{Resolver, Result, Value};
use crate::spec::{Connective, Formula, Origin, format_number};
use crate::syntax::operators::{Builtin, Quantifier};
use crate::syntax::tree::{Name, NodeId, NodeKind, Statement, StatementKind, Template};
use crate::{Diagnostic, Rational, Span, limits};

/// How many of the innermost uses and quantifiers an error shows, beside the outermost.
const MOST_NOTES: usize = 3;

#[derive(Default)]
pub(super) struct Expansion<'a> {
    /// The uses and quantifiers that are being read, outermost first.
    frames: Vec<Frame<'a>>,
    /// For each use that is being read, after the statement's own: its parameters and variables.
    scopes: Vec<Scope<'a>>,
    /// The outermost use, and its template's name.
    outermost_use: Option<(Span, Span)>,
    /// The nodes that have been read inside frames.
    terms: usize,
}

/// For each name, what it stands for and its text. An inner quantifier's variable hides the others.
type Scope<'a> = HashMap<&'a str, Vec<(Value, String)>>;

enum Frame<'a> {
    Use { node: NodeId, template: &'a Template<'a> },
    Each(Loop<'a>),
}

struct Loop<'a> {
    head: NodeId,
    quantifier: Quantifier,
    variable: Name<'a>,
    low: BigInt,
    count: usize,
    instances: Vec<Operand>,
}

impl Loop<'_> {
    fn current(&self) -> Rational {
        Rational::from_integer(&self.low + self.instances.len())
    }
}

impl<'a> Expansion<'a> {
    fn find(&self, name: &str) -> Option<&(Value, String)> {
        self.scopes.last()?.get(name)?.last()
    }

    /// The value of a template's parameter or a quantifier's variable.
    pub(super) fn local(&self, name: &str) -> Option<&Value> {
        self.find(name).map(|(value, _)| value)
    }

    fn meanings(&mut self, name: &'a str) -> &mut Vec<(Value, String)> {
        self.scopes.last_mut().expect("a statement has a scope").entry(name).or_default()
    }
}

impl<'a> Resolver<'a, '_> {
    /// The text at `span`, with the arguments and values in place of parameters and variables.
    pub(super) fn written(&self, span: Span) -> String {
        self.tree.text_with(span, |word| self.expansion.find(word).map(|(_, text)| text.as_str()))
    }

    /// Gives each node of the statement its value.
    pub(super) fn read_nodes(&mut self, statement: &'a Statement<'a>) -> Result<()> {
        self.expansion.scopes = vec![Scope::new()];
        let mut at = statement.nodes.start;
        while at != statement.nodes.end || !self.expansion.frames.is_empty() {
            let known = (self.graph.exprs.len(), self.graph.formulas.len());
            let next = self.read_node(NodeId(at), statement);
            at = next.map_err(|error| self.locate(error, NodeId(at)))?;
            self.label_new_entries(known);
            // The body of a template is its last node.
            while let Some(&Frame::Use { node, template }) = self.expansion.frames.last()
                && at == template.body.0 + 1
            {
                self.values[node.0] = self.value(template.body).clone();
                self.expansion.frames.pop();
                self.expansion.scopes.pop();
                self.expansion.outermost_use.take_if(|_| self.expansion.scopes.len() == 1);
                at = node.0 + 1;
            }
        }
        Ok(())
    }

    /// Returns the node to read next.
    fn read_node(&mut self, id: NodeId, within: &Statement) -> Result<usize> {
        let node = &self.tree.nodes[id.0];
        if !self.expansion.frames.is_empty() {
            self.check_room(1)?;
            self.expansion.terms += 1;
        }
        match node.kind {
            NodeKind::Use(template, ref arguments) => {
                Ok(self.enter_template(id, template, arguments))
            }
            NodeKind::Each { quantifier, variable, low, high, end } => {
                let (low, count) = self.quantifier_range(low, high)?;
                if count == 0 {
                    let truth = quantifier == Quantifier::Forall;
                    self.values[end.0] = self.add_formula(Formula::Const(truth), self.span(end))?;
                    return Ok(end.0 + 1);
                }
                let instances = Vec::new();
                Ok(self.start_round(Loop { head: id, quantifier, variable, low, count, instances }))
            }
            NodeKind::Quantified(body) => {
                let instance = self.operand(body)?;
                self.end_round(id, instance)
            }
            ref kind => {
                self.values[id.0] = self.evaluate(kind, node.span, within)?;
                Ok(id.0 + 1)
            }
        }
    }

    fn enter_template(&mut self, node: NodeId, index: usize, arguments: &[NodeId]) -> usize {
        let statement = &self.tree.statements[index];
        let StatementKind::Template(template) = &statement.kind else {
            unreachable!("the parser links a use to a template");
        };
        let meaning = |argument: NodeId| {
            let text = match self.tree.nodes[argument.0].kind {
                NodeKind::Arithmetic(..)
                | NodeKind::Compare { .. }
                | NodeKind::In(..)
                | NodeKind::Temporal(..)
                | NodeKind::Connective(..)
                | NodeKind::Prefix(..)
                | NodeKind::Quantified(_)
                | NodeKind::Call(Builtin::If, _) => {
                    format!("({})", self.text(argument))
                }
                _ => self.text(argument),
            };
            vec![(self.value(argument).clone(), text)]
        };
        let parameters = template.parameters.iter().map(|name| name.text);
        let scope = parameters.zip(arguments.iter().copied().map(meaning)).collect();
        let places = (self.span(node), template.name.span);
        self.expansion.scopes.push(scope);
        self.expansion.frames.push(Frame::Use { node, template });
        self.expansion.outermost_use.get_or_insert(places);
        statement.nodes.start
    }

    /// The first value, and how many there are.
    fn quantifier_range(&self, low: NodeId, high: NodeId) -> Result<(BigInt, usize)> {
        let end = |node| {
            let value = self.constant(node, "the end of a range")?;
            if value.is_integer() {
                return Ok(value.to_integer());
            }
            let message =
                format!("a quantifier counts whole numbers, and {} is none", format_number(&value));
            Err(Diagnostic::error("range", message, "round it").at(self.span(node)))
        };
        let (first, last) = (end(low)?, end(high)?);
        // An inner range such as `i + 1..7` may well be empty. An outermost one is a slip.
        if first > last && self.expansion.frames.is_empty() {
            let message = format!("the range {first}..{last} is empty");
            return Err(Diagnostic::error("range", message, "put the lower end first"));
        }
        let count = (last + 1_u8 - &first).max(BigInt::ZERO).to_usize().unwrap_or(usize::MAX);
        self.check_room(count)?;
        Ok((first, count))
    }

    fn start_round(&mut self, each: Loop<'a>) -> usize {
        let (value, next) = (each.current(), each.head.0 + 1);
        let text = format_number(&value);
        self.expansion.meanings(each.variable.text).push((Value::Constant(value), text));
        self.expansion.frames.push(Frame::Each(each));
        next
    }

    fn end_round(&mut self, end: NodeId, instance: Operand) -> Result<usize> {
        let Some(Frame::Each(mut each)) = self.expansion.frames.pop() else {
            unreachable!("a quantifier's end follows its head");
        };
        self.expansion.meanings(each.variable.text).pop();
        each.instances.push(instance);
        if each.instances.len() < each.count {
            return Ok(self.start_round(each));
        }
        let (connective, word) = match each.quantifier {
            Quantifier::Forall => (Connective::And, "and"),
            Quantifier::Exists => (Connective::Or, "or"),
        };
        // A balanced tree has the least latency.
        let mut level = each.instances;
        while level.len() > 1 {
            let is_root = level.len() == 2;
            let join = |pair: &[Operand]| {
                let &[p, q] = pair else { return Ok(pair[0]) };
                let [a, b] = [p, q].map(|it| self.formula_text(it.formula));
                let text = (!is_root).then(|| format!("({a}) {word} ({b})"));
                self.connect(connective, p, q, self.span(end), text)
            };
            level = level.chunks(2).map(join).collect::<Result<_>>()?;
        }
        self.values[end.0] = level[0].into();
        Ok(end.0 + 1)
    }

    fn check_room(&self, terms: usize) -> Result<()> {
        let limit = limits::EXPANDED_TERMS;
        if terms <= limit - self.expansion.terms {
            return Ok(());
        }
        let message =
            format!("templates and quantifiers expand to more than the limit of {limit} terms");
        let help = "shorten the ranges, name a part that is used twice, or split the specification";
        Err(Diagnostic::error("limit", message, help))
    }

    /// Gives the terms and formulas past those `known` the text and the place of this instance.
    fn label_new_entries(&mut self, known: (usize, usize)) {
        if self.expansion.frames.is_empty() {
            return;
        }
        let mut graph = std::mem::take(&mut self.graph);
        let terms = graph.exprs[known.0..]
            .iter_mut()
            .map(|it| (&mut it.text, &mut it.span, &mut it.origin));
        let formulas = graph.formulas[known.1..].iter_mut();
        for (text, span, origin) in
            terms.chain(formulas.map(|it| (&mut it.text, &mut it.span, &mut it.origin)))
        {
            if text.is_empty() {
                *text = self.written(*span);
            }
            (*span, *origin) = match self.expansion.outermost_use {
                Some((place, name)) => (place, Origin::Template(name)),
                None => (*span, Origin::Quantifier),
            };
        }
        self.graph = graph;
    }

    /// An error with no better place belongs to the node. It also shows how that was reached.
    fn locate(&self, error: Diagnostic, node: NodeId) -> Diagnostic {
        let error = Diagnostic { span: error.span.or(Some(self.span(node))), ..error };
        let (outermost, inner) = self.expansion.frames.split_first().unzip();
        let frames = inner.into_iter().flatten().rev().take(MOST_NOTES).chain(outermost);
        frames.fold(error, |error, frame| match frame {
            Frame::Use { node, template } => error
                .with_note(self.span(*node), format!("in this use of `{}`", template.name.text)),
            Frame::Each(each) => {
                let Name { text, span } = each.variable;
                error.with_note(span, format!("where `{text}` is {}", each.current()))
            }
        })
    }
}
