//! From the core logic to rows, deciding which rows stream and which are replayed.

use std::collections::{BTreeSet, HashMap};

use super::predicate::Predicates;
use super::stream::{Label, Stream, Table};
use super::temporal::Operator;
use super::{Feed, Rows};
use crate::fixed::Plan;
use crate::logic::{Direction, Edge, Logic, Node, Op, Role, Scale};
use crate::spec::Spec;
use crate::{Diagnostic, Mode, Options, Pass};

/// How a node is needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Use {
    /// At each real sample.
    Streamed,
    /// At each sample of a step's replay.
    Replayed,
    /// At a step's real sample only, by a monitor or by Boolean operators directly under one.
    Present,
}

pub(crate) fn build(
    spec: &Spec,
    plan: &Plan,
    logic: &Logic,
    options: &Options,
) -> Result<Rows, Diagnostic> {
    let mut table = Table::default();
    let mut predicates = Predicates::new(spec, plan, options);
    let mut streams: HashMap<(usize, Use), Stream> = HashMap::new();
    let uses = Uses::find(logic, options);
    for &(index, usage) in &uses.all {
        let Node { op, origin } = logic.nodes[index];
        let feed = if usage == Use::Streamed { Feed::Stream } else { Feed::Replay };
        let label = label(spec, logic.nodes[index]);
        let mut operator =
            Operator { table: &mut table, options, feed, dual: false, label: label.clone() };
        let mut operand = |edge: Edge| {
            let inner = if usage == Use::Present { uses.at_present(edge.node) } else { usage };
            let stream = streams[&(edge.node, inner)].negated_if(edge.negated);
            if inner == usage { stream } else { operator.hold(&stream) }
        };
        let operands: Vec<Stream> = op.operands().into_iter().map(&mut operand).collect();
        let mut operator = Operator { dual: origin.dual, label: label.clone(), ..operator };
        let stream = match op {
            Op::False => Ok(operator.never()),
            Op::Atom { predicate, group, .. } => {
                Ok(predicates.stream(&mut table, feed, predicate, group, label))
            }
            Op::Or(..) => Ok(operator.or(&operands[0], &operands[1])),
            Op::Shift { direction, samples, .. } => {
                Ok(operator.shift(direction, samples, &operands[0]))
            }
            Op::Any { direction, length, .. } => operator.any(direction, length, &operands[0]),
            Op::Once(_) => Ok(operator.once(&operands[0])),
            Op::Until { length, .. } => operator.until(length, &operands[0], &operands[1]),
            Op::Since { length, .. } => operator.since(length, &operands[0], &operands[1]),
        };
        streams
            .insert((index, usage), stream.map_err(|error| error.at(spec[origin.formula].span))?);
    }
    for ((root, format), monitor) in logic.roots.iter().zip(&plan.monitors).zip(&spec.monitors) {
        let stream = streams[&(root.node, uses.at_present(root.node))].negated_if(root.negated);
        let scale = Scale::from(format);
        let text = &spec[monitor.formula].text;
        let stream = if stream.fits(scale) { stream } else { table.resize(&stream, scale, text) };
        let result = table.read(&stream, scale);
        table.rows.results.push(result);
    }
    Ok(table.rows)
}

/// The ways that each node is needed.
struct Uses {
    /// Operands first.
    all: BTreeSet<(usize, Use)>,
    present: Vec<Use>,
}

impl Uses {
    fn find(logic: &Logic, options: &Options) -> Self {
        let looks_ahead = |op: Op| op.direction() == Some(Direction::Future);
        let replays_all = !options.runs(Pass::StreamPast)
            && logic.live_nodes().any(|(_, node)| looks_ahead(node.op));
        let mut sees_predictions = vec![false; logic.nodes.len()];
        for (index, Node { op, .. }) in logic.live_nodes() {
            sees_predictions[index] = options.mode != Mode::Exact
                && (replays_all
                    || looks_ahead(op)
                    || op.operands().iter().any(|operand| sees_predictions[operand.node]));
        }
        let mut uses =
            Self { all: BTreeSet::new(), present: vec![Use::Streamed; logic.nodes.len()] };
        let mut needed_now = vec![false; logic.nodes.len()];
        let mut is_root = needed_now.clone();
        for root in &logic.roots {
            is_root[root.node] = true;
        }
        for (index, Node { op, .. }) in logic.live_nodes().rev() {
            // A monitor that can stream does, as that gives its result soonest.
            let replayed_anyway = !is_root[index] && uses.all.contains(&(index, Use::Replayed));
            uses.present[index] = match op {
                _ if replayed_anyway => Use::Replayed,
                _ if !sees_predictions[index] => Use::Streamed,
                Op::Or(..) => Use::Present,
                _ => Use::Replayed,
            };
            if is_root[index] || needed_now[index] {
                uses.all.insert((index, uses.present[index]));
            }
            for operand in op.operands() {
                needed_now[operand.node] |= uses.all.contains(&(index, Use::Present));
                for usage in [Use::Streamed, Use::Replayed] {
                    if uses.all.contains(&(index, usage)) {
                        uses.all.insert((operand.node, usage));
                    }
                }
            }
        }
        uses
    }

    /// Which of a node's rows gives its value at the real sample.
    fn at_present(&self, node: usize) -> Use {
        self.present[node]
    }
}

fn label(spec: &Spec, Node { op, origin }: Node) -> Label {
    let formula = &spec[origin.formula];
    let either = |plain, dual| if origin.dual { dual } else { plain };
    let hint = match op {
        Op::False => "false",
        Op::Atom { .. } => "predicate",
        Op::Or(..) => either("or", "and"),
        Op::Shift { direction: Direction::Past, .. } => "prev",
        Op::Shift { direction: Direction::Future, .. } => "next",
        Op::Any { direction: Direction::Future, .. } => either("eventually", "always"),
        Op::Any { .. } | Op::Once(_) => either("once", "historically"),
        Op::Until { .. } => "until",
        Op::Since { .. } => "since",
    };
    match origin.role {
        Role::Part => Label::new(hint, &formula.text).part(hint),
        Role::Whole { negated } if negated != origin.dual => {
            Label::new(hint, &format!("not ({})", formula.text))
        }
        Role::Whole { .. } => Label::new(formula.name.as_deref().unwrap_or(hint), &formula.text),
    }
}
