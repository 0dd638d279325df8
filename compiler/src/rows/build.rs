//! From the core logic to rows, deciding which rows stream and which are replayed.

use std::collections::{BTreeSet, HashMap};

use super::predicate::Predicates;
use super::stream::{Label, Stream, Table};
use super::temporal::Operator;
use super::{Feed, Rows};
use crate::fixed::Plan;
use crate::logic::{Direction, Edge, Logic, Node, Op, Origin, Role, Scale};
use crate::spec::Spec;
use crate::{Config, Diagnostic, Mode, Pass};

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
    config: &Config,
) -> Result<Rows, Diagnostic> {
    let options = &config.options;
    check_lanes(spec, logic, config)?;
    let mut table = Table::new(config);
    let mut predicates = Predicates::new(spec, plan, options);
    let mut streams: HashMap<(usize, Use), Stream> = HashMap::new();
    let uses = Uses::find(logic, config);
    for &(index, usage) in &uses.all {
        let Node { ref op, origin } = logic.nodes[index];
        let feed = if usage == Use::Streamed { Feed::Stream } else { Feed::Replay };
        let label = label(spec, &logic.nodes[index]);
        let mut operator =
            Operator { table: &mut table, options, feed, dual: false, label: label.clone() };
        if let Some(total) = Total::find(logic, op, origin).filter(|_| usage == Use::Present) {
            let replayed =
                |edge: &Edge| streams[&(edge.node, Use::Replayed)].negated_if(edge.negated);
            let operands: Vec<Stream> = total.operands.iter().map(replayed).collect();
            operator.dual = origin.dual;
            streams.insert((index, usage), operator.total(total.length, total.lead, &operands));
            continue;
        }
        let mut operand = |edge: Edge| {
            let inner = if usage == Use::Present { uses.at_present(edge.node) } else { usage };
            let stream = streams[&(edge.node, inner)].negated_if(edge.negated);
            if inner == usage { stream } else { operator.hold(&stream) }
        };
        let operands: Vec<Stream> = op.operands().into_iter().map(&mut operand).collect();
        let mut operator = Operator { dual: origin.dual, label, ..operator };
        let stream = match *op {
            Op::False => Ok(operator.never()),
            Op::Atom { predicate, group, ref conditions, .. } => {
                let conditions = conditions.iter().map(|(formula, _)| *formula).zip(operands);
                predicates.stream(&mut operator, predicate, group, &conditions.collect())
            }
            Op::Or(..) => Ok(operator.or(&operands[0], &operands[1])),
            Op::Shift { direction, samples, .. } => {
                Ok(operator.shift(direction, samples, &operands[0]))
            }
            Op::Any { direction, length, .. } => operator.any(direction, length, &operands[0]),
            Op::Once(_) => Ok(operator.once(&operands[0])),
            Op::Until { length, .. } => operator.until(length, &operands[0], &operands[1]),
            Op::Since { length, .. } => operator.since(length, &operands[0], &operands[1]),
            Op::Weights { .. } if feed == Feed::Replay => Err(Diagnostic::error(
                "whole-trace",
                "this requirement needs registers that feed each other, which `early` mode cannot replay",
                "split it into several monitors, or use `--mode exact`",
            )),
            Op::Weights { ref weights, .. } => Ok(operator.weights(weights, &operands)),
            Op::Ordered { length, .. } => Ok(operator.ordered(length, &operands[0], &operands[1])),
            Op::Known { ahead, .. } => Ok(operator.known(ahead, &operands[0])),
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

/// A step of `now` mode is one sample, so steps that need a replay cannot share a clock.
fn check_lanes(spec: &Spec, logic: &Logic, config: &Config) -> Result<(), Diagnostic> {
    let looks_ahead =
        |op: &Op| op.direction() == Some(Direction::Future) && !matches!(op, Op::Known { .. });
    let ahead = logic.live_nodes().find(|(_, node)| looks_ahead(&node.op));
    let Some((_, node)) = ahead.filter(|_| config.lanes > 1 && config.options.mode == Mode::Now)
    else {
        return Ok(());
    };
    let reason = match config.options.runs(Pass::CollapseFuture) {
        _ if matches!(node.op, Op::Atom { .. }) => "this predicate reads ahead",
        true if config.is_early() => "this future operator is in no form that streams",
        true => "this future operator has an operand that looks back",
        false => "the pass collapse-future is left out",
    };
    let cause = format!(
        "`{}` mode cannot take {} samples a clock here: {reason}, so each sample needs a replay",
        config.mode_config(),
        config.lanes
    );
    let help = "use `--mode exact`, or leave out `--lanes`";
    Err(Diagnostic::error("lanes", cause, help).at(spec[node.origin.formula].span))
}

/// A window, with any lower bound, as one running fold can give it at one sample.
struct Total {
    operands: Vec<Edge>,
    length: u64,
    /// How far after that sample it ends.
    lead: i64,
}

impl Total {
    fn find(logic: &Logic, op: &Op, origin: Origin) -> Option<Self> {
        let (window, shift) = match *op {
            Op::Shift { direction, samples, operand } => {
                let inner = &logic.nodes[operand.node];
                let is_alike = inner.op.direction() == Some(direction)
                    && inner.origin.dual == origin.dual
                    && !operand.negated;
                (is_alike.then_some(&inner.op)?, samples.cast_signed())
            }
            _ => (op, 0),
        };
        let (Op::Any { length, .. } | Op::Until { length, .. }) = *window else { return None };
        let lead = match window.direction()? {
            Direction::Future => shift + length.cast_signed() - 1,
            Direction::Past => -shift,
        };
        Some(Self { operands: window.operands(), length, lead })
    }
}

/// The ways that each node is needed.
struct Uses {
    /// Operands first.
    all: BTreeSet<(usize, Use)>,
    present: Vec<Use>,
}

impl Uses {
    fn find(logic: &Logic, config: &Config) -> Self {
        let options = &config.options;
        let looks_ahead = |op: &Op| op.direction() == Some(Direction::Future);
        // A replay cannot resume registers that feed each other.
        let replays_all = !options.runs(Pass::StreamPast)
            && !logic.live_nodes().any(|(_, node)| matches!(node.op, Op::Weights { .. }))
            && logic.live_nodes().any(|(_, node)| looks_ahead(&node.op));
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
        for (index, &Node { ref op, origin }) in logic.live_nodes().rev() {
            // In the other modes, one lane keeps the logic that programmed boards are known by.
            let total =
                Total::find(logic, op, origin).filter(|_| config.lanes > 1 || config.is_early());
            // A monitor that can stream does, as that gives its result soonest.
            let replayed_anyway = !is_root[index] && uses.all.contains(&(index, Use::Replayed));
            uses.present[index] = match op {
                _ if replayed_anyway => Use::Replayed,
                _ if !sees_predictions[index] => Use::Streamed,
                Op::Or(..) => Use::Present,
                _ if total.is_some() => Use::Present,
                _ => Use::Replayed,
            };
            if is_root[index] || needed_now[index] {
                uses.all.insert((index, uses.present[index]));
            }
            let is_present = uses.all.contains(&(index, Use::Present));
            for operand in total.iter().filter(|_| is_present).flat_map(|total| &total.operands) {
                uses.all.insert((operand.node, Use::Replayed));
            }
            for operand in op.operands() {
                needed_now[operand.node] |= is_present && total.is_none();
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

fn label(spec: &Spec, &Node { ref op, origin }: &Node) -> Label {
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
        Op::Weights { .. } => "pending",
        Op::Ordered { .. } => "followed",
        Op::Known { .. } => "known",
    };
    match origin.role {
        Role::Part => Label::new(hint, &formula.text).part(hint),
        Role::Whole { negated } if negated != origin.dual => {
            Label::new(hint, &format!("not ({})", formula.text))
        }
        Role::Whole { .. } => Label::new(formula.name.as_deref().unwrap_or(hint), &formula.text),
    }
}
