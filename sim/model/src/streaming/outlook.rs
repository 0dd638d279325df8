//! The best and the worst that later samples can make of the values that are not settled.
//!
//! The trace goes on for ever, and each later predicate lies anywhere from −∞ to +∞. A negation
//! exchanges the two ends, so a subformula that occurs with both signs needs no copy.

use super::graph::{Graph, NodeId, Op, Tense};
use super::runs::Runs;
use super::settled::Settled;
use super::window::Chain;
use crate::value::{Bounds, Value};

/// Every node's bounds, from the oldest value that is still kept.
pub(super) struct Outlook<W>(Vec<Runs<Bounds<W>>>);

impl<W: Value + PartialEq> Outlook<W> {
    /// Looks beyond the samples so far. `view` must keep order and negation, as a verdict does.
    pub(super) fn new<V: Value>(
        graph: &Graph,
        settled: &Settled<V>,
        view: impl Fn(V) -> W,
    ) -> Self {
        let known = |value| Bounds::exactly(view(value));
        let mut outlook = Self(Vec::with_capacity(graph.nodes.len()));
        for (id, node) in graph.nodes.iter().enumerate() {
            let series = settled.series(id);
            let (mut runs, mut past) = (Runs::new(), Runs::new());
            runs.extend((series.first..).zip(series.values.iter().map(|&value| known(value))));
            settled.operator(id).recall(|sample, held, reached| {
                past.extend([(sample, (known(held), known(reached)))]);
            });
            outlook.go_on(node.op, series.end(), past, &mut runs);
            outlook.0.push(runs);
        }
        outlook
    }

    pub(super) fn best(&self, node: NodeId, sample: u64) -> W {
        self.0[node].at(sample).best
    }

    /// Adds a node's values from `start` on. A window on the past has its earlier operands in `past`.
    fn go_on(&self, op: Op, start: u64, past: Pairs<W>, out: &mut Runs<Bounds<W>>) {
        let from = |a: NodeId, sample| self.0[a].starting(sample);
        let both = |a: NodeId, b: NodeId| self.0[a].zip(&self.0[b], start);
        match op {
            Op::Predicate(_) => out.extend([(start, Bounds::UNKNOWN)]),
            Op::Const(truth) => {
                out.extend([(start, if truth { Bounds::TOP } else { Bounds::BOTTOM })]);
            }
            Op::Not(a) => out.extend(from(a, start).map(|(sample, a)| (sample, a.not()))),
            Op::Or(a, b) => out.extend(both(a, b).map(|(sample, (a, b))| (sample, a.or(b)))),
            Op::And(a, b) => out.extend(both(a, b).map(|(sample, (a, b))| (sample, a.and(b)))),
            Op::Shift(Tense::Past, by, a) => {
                out.extend((start < by).then_some((start, Bounds::BOTTOM)));
                out.extend(from(a, start.saturating_sub(by)).map(|(sample, a)| (sample + by, a)));
            }
            Op::Shift(Tense::Future, by, a) => {
                out.extend(from(a, start + by).map(|(sample, a)| (sample - by, a)));
            }
            Op::Since(a, b) => {
                let mut since = start.checked_sub(1).map_or(Bounds::BOTTOM, |last| out.at(last));
                out.extend(both(a, b).map(|(sample, (a, b))| {
                    since = b.or(since.and(a));
                    (sample, since)
                }));
            }
            Op::Maximum(tense, _, b) => {
                let later = from(b, start).map(|(sample, b)| (sample, (Bounds::TOP, b)));
                window(tense, op.reach(), start, past, later, out);
            }
            Op::Chain(tense, _, a, b) => window(tense, op.reach(), start, past, both(a, b), out),
        }
    }
}

/// The two operands of an until or a since.
type Pairs<W> = Runs<(Bounds<W>, Bounds<W>)>;

fn window<V: Value + PartialEq>(
    tense: Tense,
    reach: (i64, i64),
    start: u64,
    mut operands: Runs<(V, V)>,
    later: impl Iterator<Item = (u64, (V, V))>,
    out: &mut Runs<V>,
) {
    fn slide<V: Value + PartialEq, const FUTURE: bool>(
        operands: &Runs<(V, V)>,
        reach: (i64, i64),
        start: u64,
    ) -> impl Iterator<Item = (u64, V)> {
        let element = |(held, reached)| Chain::<V, FUTURE> { reached, held };
        operands.slide(reach, start, element).map(|(sample, fold)| (sample, fold.reached))
    }
    operands.extend(later);
    match tense {
        Tense::Past => out.extend(slide::<V, false>(&operands, reach, start)),
        Tense::Future => out.extend(slide::<V, true>(&operands, reach, start)),
    }
}
