//! Computes one node's runs from its operands', in amortised constant time a run.

use crate::graph::{NodeId, Op, Tense};
use crate::runs::{Run, Runs};
use crate::value::Value;
use crate::window::{Chain, Window};

/// The two operands of an until or a since, from the start of its window on.
pub(crate) type Covered<V> = Runs<(V, V)>;

/// An operator, with how far it has read.
pub(super) struct Operator<V> {
    op: Op,
    /// The run of each operand that was read last.
    cursors: [u64; 2],
    covered: Covered<V>,
    /// The fold over the runs of `covered` that the window touches. A window has one of the two.
    since: Slider<V, false>,
    until: Slider<V, true>,
}

impl<V: Value + PartialEq> Operator<V> {
    pub(super) fn new(op: Op, covered: Covered<V>) -> Self {
        Self { op, cursors: [0; 2], covered, since: Slider::new(), until: Slider::new() }
    }

    pub(super) fn covered(&self) -> &Covered<V> {
        &self.covered
    }

    /// Extends `out` up to the sample `end`, in a trace of `length` samples.
    pub(super) fn run(&mut self, nodes: &[Runs<V>], out: &mut Runs<V>, end: u64, length: u64) {
        self.cover(nodes);
        while out.end() < end {
            let run = self.next(nodes, out, length);
            out.push(run.end.min(end), run.value);
        }
    }

    /// The value after those in `out`, and a sample before which it cannot change.
    #[inline]
    fn next(&mut self, nodes: &[Runs<V>], out: &Runs<V>, length: u64) -> Run<V> {
        let (sample, cursor) = (out.end(), &mut self.cursors[0]);
        match self.op {
            Op::Fed(_) | Op::Later(..) | Op::Apply(_) | Op::Total(..) => {
                unreachable!("arithmetic is given")
            }
            Op::Offset(by, a) => match sample.saturating_add_signed(by) {
                at if at >= length => Run { end: length, ..nodes[a].seek(cursor, length - 1) },
                at => {
                    let run = nodes[a].seek(cursor, at);
                    Run { end: run.end.saturating_add_signed(-by), ..run }
                }
            },
            Op::Const(truth) => Run { end: length, value: if truth { V::TOP } else { V::BOTTOM } },
            Op::Not(a) => {
                let run = nodes[a].seek(cursor, sample);
                Run { value: run.value.not(), ..run }
            }
            Op::Or(a, b) => self.join(nodes, (a, b), sample, V::or),
            Op::And(a, b) => self.join(nodes, (a, b), sample, V::and),
            Op::Since(a, b) => {
                let before = out.last().unwrap_or(V::BOTTOM);
                self.join(nodes, (a, b), sample, |a, b| b.or(before.and(a)))
            }
            Op::Shift(Tense::Past, by, _) if sample < by => Run { end: by, value: V::BOTTOM },
            Op::Shift(Tense::Past, by, a) => {
                let run = nodes[a].seek(cursor, sample - by);
                Run { end: run.end + by, ..run }
            }
            Op::Shift(Tense::Future, by, _) if sample + by >= length => {
                Run { end: length, value: V::BOTTOM }
            }
            Op::Shift(Tense::Future, by, a) => {
                let run = nodes[a].seek(cursor, sample + by);
                Run { end: run.end - by, ..run }
            }
            Op::Maximum(Tense::Past, width, _) | Op::Chain(Tense::Past, width, ..) => {
                self.since.next(&mut self.covered, (width, 0), sample, length)
            }
            Op::Maximum(Tense::Future, width, _) | Op::Chain(Tense::Future, width, ..) => {
                self.until.next(&mut self.covered, (0, width), sample, length)
            }
        }
    }

    #[inline]
    fn join<T>(
        &mut self,
        nodes: &[Runs<V>],
        (a, b): (NodeId, NodeId),
        sample: u64,
        join: impl Fn(V, V) -> T,
    ) -> Run<T> {
        let a = nodes[a].seek(&mut self.cursors[0], sample);
        let b = nodes[b].seek(&mut self.cursors[1], sample);
        Run { end: a.end.min(b.end), value: join(a.value, b.value) }
    }

    /// A window copies its operands' new runs. A maximum is a chain whose left operand is +∞.
    fn cover(&mut self, nodes: &[Runs<V>]) {
        let (a, b, is_chain) = match self.op {
            Op::Maximum(.., b) => (b, b, false),
            Op::Chain(.., a, b) => (a, b, true),
            _ => return,
        };
        while self.covered.end() < nodes[a].end().min(nodes[b].end()) {
            let pair = |a, b| (if is_chain { a } else { V::TOP }, b);
            let run = self.join(nodes, (a, b), self.covered.end(), pair);
            self.covered.push(run.end, run.value);
        }
    }
}

/// A window over runs. Folding a sample with a copy of itself changes nothing, so each run is one
/// element, however many of its samples the window has.
struct Slider<V, const FUTURE: bool> {
    window: Option<Window<Chain<V, FUTURE>>>,
    /// The runs at the two ends of the window.
    first: u64,
    last: u64,
}

impl<V: Value + PartialEq, const FUTURE: bool> Slider<V, FUTURE> {
    fn new() -> Self {
        Self { window: None, first: 0, last: 0 }
    }

    /// The fold from `back` samples before a sample to `forth` after it, within the trace. It holds
    /// until one end of the window moves into another run.
    #[inline]
    fn next(
        &mut self,
        covered: &mut Covered<V>,
        (back, forth): (u64, u64),
        sample: u64,
        length: u64,
    ) -> Run<V> {
        let (from, to) = (sample.saturating_sub(back), sample + forth);
        covered.forget_before(from);
        let first = covered.seek(&mut self.first, from);
        let last = covered.seek(&mut self.last, to.min(length - 1));
        let window = self.window.get_or_insert_with(|| {
            let mut window = Window::new();
            window.restart(self.first);
            window
        });
        let fold = window.cover(self.first..self.last + 1, |number| {
            let (held, reached) = covered.get(number).value;
            Chain { reached, held }
        });
        let last_moves = if to < length { last.end - forth } else { length };
        Run { end: last_moves.min(first.end + back), value: fold.reached }
    }
}
