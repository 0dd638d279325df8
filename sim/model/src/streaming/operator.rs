//! Computes a run of one node's values from its operands'.

use std::ops::Range;

use super::numbers;
use super::series::Series;
use crate::feed::Numbers;
use crate::graph::{Node, NodeId, Op, Tense};
use crate::value::Value;
use crate::window::{Chain, Maximum, Window};

/// An operator with what it remembers between runs.
pub(super) struct Operator<N: Numbers> {
    op: Op,
    state: State<N::Value, N::Total>,
}

enum State<V, T> {
    None,
    /// Each operand, and room for a copy of its values.
    Apply(Vec<NodeId>, Vec<Vec<V>>),
    /// A sum at the last sample that it gave.
    Total(Box<Option<T>>),
    Maximum(Window<Maximum<V>>),
    Since(Window<Chain<V, false>>),
    Until(Window<Chain<V, true>>),
}

impl<V: Value, N: Numbers<Value = V>> Operator<N> {
    pub(super) fn new(&Node { op, ref operands, .. }: &Node) -> Self {
        let state = match op {
            Op::Apply(_) => State::Apply(operands.clone(), vec![Vec::new(); operands.len()]),
            Op::Total(..) => State::Total(Box::default()),
            Op::Maximum(..) => State::Maximum(Window::new()),
            Op::Chain(Tense::Past, ..) => State::Since(Window::new()),
            Op::Chain(Tense::Future, ..) => State::Until(Window::new()),
            _ => State::None,
        };
        Self { op, state }
    }

    /// Forgets the earlier runs, so that the next can start at any sample.
    pub(super) fn restart(&mut self, sample: u64) {
        let earliest = sample.saturating_add_signed(self.op.reach().0);
        match &mut self.state {
            State::None | State::Apply(..) => {}
            State::Total(total) => **total = None,
            State::Maximum(window) => window.restart(earliest),
            State::Since(window) => window.restart(earliest),
            State::Until(window) => window.restart(earliest),
        }
    }

    /// Gives what a window on the past remembers: each sample, with the operands of a since.
    pub(super) fn recall(&self, mut on_sample: impl FnMut(u64, V, V)) {
        match (self.op, &self.state) {
            (Op::Maximum(Tense::Past, ..), State::Maximum(window)) => {
                window.contents().for_each(|(sample, fold)| on_sample(sample, V::TOP, fold.0));
            }
            (_, State::Since(window)) => {
                window.contents().for_each(|(at, fold)| on_sample(at, fold.held, fold.reached));
            }
            _ => {}
        }
    }

    /// Extends `out` up to the sample `end`, in a trace of `length` samples.
    pub(super) fn run(
        &mut self,
        numbers: &mut N,
        nodes: &[Series<V>],
        out: &mut Series<V>,
        end: u64,
        length: u64,
    ) {
        let samples = out.end()..end;
        if samples.is_empty() {
            return;
        }
        let (first, out) = (out.first, &mut out.values);
        let pad = |out: &mut Vec<V>, end: u64, value| out.resize((end - first) as usize, value);
        match (self.op, &mut self.state) {
            (Op::Apply(quantity), State::Apply(operands, columns)) => {
                for (&operand, column) in operands.iter().zip(&mut *columns) {
                    numbers::copy(&nodes[operand], samples.clone(), column);
                }
                numbers.apply(quantity, samples.start, columns, out);
            }
            (Op::Offset(by, a), _) => {
                out.extend(samples.map(|sample| nodes[a].at(sample.saturating_add_signed(by))));
            }
            (Op::Total(summed, a), State::Total(total)) => {
                numbers::sum(total, summed, &nodes[a], samples, out);
            }
            (Op::Later(_, a), _) => out.extend(nodes[a].slice(samples)),
            (Op::Const(truth), _) => pad(out, end, V::of(truth)),
            (Op::Not(a), _) => out.extend(nodes[a].slice(samples).iter().map(|a| a.not())),
            (Op::Or(a, b), _) => combine(&nodes[a], &nodes[b], samples, out, V::or),
            (Op::And(a, b), _) => combine(&nodes[a], &nodes[b], samples, out, V::and),
            (Op::Shift(Tense::Past, by, a), _) => {
                let start = by.clamp(samples.start, end);
                pad(out, start, V::BOTTOM);
                out.extend((start..end).map(|sample| nodes[a].at(sample - by)));
            }
            (Op::Shift(Tense::Future, by, a), _) => {
                let inside = samples.start..end.min(length.saturating_sub(by));
                out.extend(inside.map(|sample| nodes[a].at(sample + by)));
                pad(out, end, V::BOTTOM);
            }
            (Op::Since(a, b), _) => {
                let mut since = out.last().copied().unwrap_or(V::BOTTOM);
                combine(&nodes[a], &nodes[b], samples, out, |a, b| {
                    since = b.or(since.and(a));
                    since
                });
            }
            (Op::Maximum(tense, width, a), State::Maximum(window)) => {
                let a = &nodes[a];
                let folds = window.slide((tense, width), samples, a.end(), |k| Maximum(a.at(k)));
                out.extend(folds.map(|fold| fold.0));
            }
            (Op::Chain(_, width, a, b), State::Since(window)) => {
                chain(window, width, nodes, (a, b), samples, out);
            }
            (Op::Chain(_, width, a, b), State::Until(window)) => {
                chain(window, width, nodes, (a, b), samples, out);
            }
            _ => unreachable!("the feed computes the other nodes, and each operator has its state"),
        }
    }
}

fn combine<V: Value>(
    a: &Series<V>,
    b: &Series<V>,
    samples: Range<u64>,
    out: &mut Vec<V>,
    mut join: impl FnMut(V, V) -> V,
) {
    let pairs = a.slice(samples.clone()).iter().zip(b.slice(samples.clone()));
    let repeats = samples.start + pairs.len() as u64..samples.end;
    out.extend(pairs.map(|(&a, &b)| join(a, b)));
    out.extend(repeats.map(|sample| join(a.at(sample), b.at(sample))));
}

fn chain<V: Value, const FUTURE: bool>(
    window: &mut Window<Chain<V, FUTURE>>,
    width: u64,
    nodes: &[Series<V>],
    (a, b): (NodeId, NodeId),
    samples: Range<u64>,
    out: &mut Vec<V>,
) {
    let (a, b) = (&nodes[a], &nodes[b]);
    let tense = if FUTURE { Tense::Future } else { Tense::Past };
    // Joining a sample with a copy of itself changes nothing, so repeats need not be visited.
    let end = a.end().max(b.end());
    let element = |sample| Chain { reached: b.at(sample), held: a.at(sample) };
    out.extend(window.slide((tense, width), samples, end, element).map(|fold| fold.reached));
}
