//! The top module as streams, with each cell replaced by its contract.
//!
//! `control` has shown that each cell takes a trace's steps in order, in the clock that `layout`
//! gives. So gaps and stages play no part here. A net that is read in any other clock is unknown.

use super::Circuit;
use super::layout::{Mark, Role};
use super::meaning::Direction;
use super::netlist::Bit;
use super::query::{Query, Sense, Stream};
use super::term::Term;
use super::unroll::{Boundary, Place, Unrolled};
use super::window::{Operand, Span};

/// The clocks after one step.
struct AfterStep<'q, 't> {
    query: &'q mut Query<'t>,
    step: Term<'t>,
}

impl<'t> Boundary<'t> for AfterStep<'_, 't> {
    fn given(&mut self, net: usize, clock: u64) -> Option<Place<'t>> {
        let (query, step) = (&mut *self.query, self.step);
        let Circuit { design, layout, .. } = query.circuit;
        if net == layout.reset {
            return Some((query.terms.truth(design.manifest.reset.active_low), 0));
        }
        if let Some(&(cut, place)) = query.cuts.nets.get(&net)
            && clock == u64::from(design.rows[query.cuts.rows[cut].0].stage) + 1
            && !query.opened.contains(&cut)
        {
            return Some((query.value(Stream::Cut(cut), step), place));
        }
        if let Some(&(mark, place)) = layout.marked.get(&net).filter(|_| clock == 1) {
            return Some((query.mark(layout.marks[mark].1, step)?, place));
        }
        if let Some(&(cell, place)) = layout.outputs.get(&net) {
            let placed = &layout.cells[cell];
            let is_promised = match placed.role {
                Role::Pick { .. } | Role::Root | Role::Wait => clock > placed.latency,
                _ => clock == placed.clock + placed.latency,
            };
            // An edited design may feed a cell from itself.
            return (is_promised && !query.open_cells.contains(&cell))
                .then(|| (query.value(Stream::Output { cell, clock }, step), place));
        }
        let is_earlier_result = layout.results.get(&net).is_some_and(|&latency| clock < latency);
        is_earlier_result.then(|| (self.free(format!("cut{net}at{clock}"), 1), 0))
    }

    fn free(&mut self, name: String, width: u32) -> Term<'t> {
        self.query.terms.unknown(name, &[self.step], width)
    }
}

impl<'t> Query<'t> {
    /// A word, so many clocks after a step.
    pub(super) fn nets(&mut self, bits: &[Bit], clock: u64, step: Term<'t>) -> Term<'t> {
        let (netlist, terms) = (&self.circuit.netlist, self.terms);
        Unrolled::new(netlist, terms, 1, AfterStep { query: self, step }).word(bits, clock)
    }

    /// What `control` has shown of a register, in the clock after a step.
    fn mark(&mut self, mark: Mark, step: Term<'t>) -> Option<Term<'t>> {
        Some(match mark {
            Mark::Valid => self.terms.truth(true),
            Mark::Clear | Mark::WasReset => self.terms.truth(false),
            Mark::Padding => !self.is_before_end(step),
            Mark::BeforeSample(position) => !self.has_reached(step, position),
            Mark::BeforePadding(position) => self.is_before_end(step.minus(position)),
            // In a drain, the stream is whatever this register holds.
            Mark::Input(input) => self.value(Stream::Input(input), step),
            Mark::SampleCount | Mark::PaddingCount | Mark::Draining | Mark::PaddingLeft => {
                return None;
            }
        })
    }

    /// The contracts of the cells.
    pub(super) fn output(&mut self, cell: usize, clock: u64, step: Term<'t>) -> Term<'t> {
        let placed = &self.circuit.layout.cells[cell];
        let data = |pin| Stream::Data { cell, pin };
        let earlier = |query: &mut Self, pin: usize| {
            query.nets(&placed.data[pin], clock - placed.latency, step)
        };
        let start = step.like(placed.start);
        let window = |query: &mut Self, length: Option<u64>, direction, hold, goal| {
            let first = length.map_or(start, |length| step.minus(length - 1).larger(start));
            let origin = if direction == Direction::Future { first } else { step };
            query.window(Span { first, last: step, origin, direction, near: step }, hold, goal)
        };
        let [hold, goal] = [0, 1].map(|pin| Operand { stream: data(pin), negated: false });

        self.open_cells.push(cell);
        let (from, value) = match placed.role {
            Role::Wait => (None, earlier(self, 0)),
            Role::Pick { is_min: true } => (None, earlier(self, 0).smaller(earlier(self, 1))),
            Role::Pick { is_min: false } => (None, earlier(self, 0).larger(earlier(self, 1))),
            Role::Root => {
                let square = earlier(self, 0);
                let root = self.root(square.resize(square.width() + 1, false));
                (None, root.slice(0, square.width() / 2 + 1))
            }
            Role::Delay(length) => (Some(length), self.value(data(0), step.minus(length))),
            Role::Previous => {
                let [now, before] = [step, step.minus(1)].map(|at| self.value(data(0), at));
                (Some(placed.start), self.has_reached(step, placed.start + 1).select(before, now))
            }
            Role::Extreme { is_min, length } => {
                let goal = Operand { stream: data(0), negated: is_min };
                let value = window(self, length, Direction::Past, None, goal).inverted_if(is_min);
                (Some(placed.start), value)
            }
            Role::Until(length) => (
                Some(placed.start),
                window(self, Some(length), Direction::Future, Some(hold), goal),
            ),
            Role::Since => {
                (Some(placed.start), window(self, None, Direction::Past, Some(hold), goal))
            }
        };
        self.open_cells.pop();
        let Some(from) = from else { return value };
        let unknown = self.terms.unknown(format!("cell{cell}"), &[step], value.width());
        self.has_reached(step, from).select(value, unknown)
    }

    /// The code of a row that is proved. Nothing is known of it outside the trace.
    pub(super) fn cut(&mut self, cut: usize, step: Term<'t>) -> Term<'t> {
        let (row, sense) = self.cuts.rows[cut];
        let row = &self.circuit.design.rows[row];
        let sample = step.minus(row.lag);
        let is_in_trace = self.is_in_trace(sample);
        let code = self.terms.unknown(format!("row{cut}"), &[step], row.width);
        self.reached.insert(cut);
        match sense {
            Sense::Node(node) => {
                self.leaves.insert(Stream::Node(node));
                is_in_trace.select(self.node_code(node, sample), code)
            }
            Sense::Definition(signed) => {
                self.leaves.insert(Stream::Definition(signed.index));
                let value = self.signed(signed, sample);
                let encodes = self.circuit.meaning.scale.encodes(code, row.frac_bits, value);
                self.facts.push(is_in_trace.implies(encodes));
                code
            }
        }
    }
}
