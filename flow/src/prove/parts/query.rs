//! One question about any sample of a trace of any length.
//!
//! Both the hardware and the definition are *streams*: terms that depend on a step or a sample.
//! A row that is proved already is a *cut*. The question does not look behind it, but takes its
//! value as unknown on both sides. So each question is about a few rows, however large the design.

use std::collections::{BTreeSet, HashMap, HashSet};

use num_bigint::BigInt;
use rhomon_compiler::fixed::NodeId;
use rhomon_compiler::spec::InputId;

use super::Circuit;
use super::meaning::Signed;
use super::netlist::{Bit, places};
use super::term::{INDEX, Term, Terms};
use super::window::{Bound, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stream {
    /// An input's code.
    Input(InputId),
    /// A number of the fixed-point plan.
    Node(NodeId),
    /// The value of a definition.
    Definition(usize),
    /// A data input of a cell.
    Data { cell: usize, pin: usize },
    /// The output of a cell, so many clocks after the step.
    Output { cell: usize, clock: u64 },
    /// The code of a cut.
    Cut(usize),
    /// Any values at all.
    Any(usize),
}

/// What a row stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sense {
    Node(NodeId),
    Definition(Signed),
}

/// The rows that are proved.
#[derive(Default)]
pub(super) struct Cuts {
    /// Each one's index among the design's rows.
    pub(super) rows: Vec<(usize, Sense)>,
    /// For a net, its first index in `rows` and its place in that row's word.
    pub(super) nets: HashMap<usize, (usize, u32)>,
    /// The definitions that are proved to have one value. The compiler builds no row for these.
    pub(super) constants: HashMap<usize, BigInt>,
}

impl Cuts {
    /// Whether a row has a definition's value, which proves its range too.
    pub(super) fn has_definition(&self, index: usize) -> bool {
        self.rows.iter().any(|cut| matches!(cut.1, Sense::Definition(own) if own.index == index))
    }

    pub(super) fn add(&mut self, row: usize, sense: Sense, word: &[Bit]) {
        for (net, place) in places(word) {
            self.nets.entry(net).or_insert((self.rows.len(), place));
        }
        self.rows.push((row, sense));
    }
}

pub(super) struct Query<'t> {
    pub(super) circuit: &'t Circuit<'t>,
    pub(super) terms: &'t Terms,
    pub(super) cuts: &'t Cuts,
    /// The cuts that it looks behind all the same.
    pub(super) opened: &'t BTreeSet<usize>,
    /// The sample that it is about.
    pub(super) sample: Term<'t>,
    /// The number of samples in the trace.
    pub(super) length: Term<'t>,
    pub(super) facts: Vec<Term<'t>>,
    /// The cuts that the hardware has read.
    pub(super) reached: BTreeSet<usize>,
    /// What those cuts stand for. The definition is not unfolded there.
    pub(super) leaves: HashSet<Stream>,
    /// Each unknown value that was read, and where.
    pub(super) reads: Vec<(Stream, Term<'t>)>,
    pub(super) windows: Vec<Window<'t>>,
    /// It only finds out what a stream reads.
    pub(super) is_probe: bool,
    /// What is needed of the value that is being built.
    pub(super) bound: Bound,
    values: HashMap<(Stream, Term<'t>, Bound), Term<'t>>,
    /// The cells whose inputs are being followed.
    pub(super) open_cells: Vec<usize>,
}

impl<'t> Query<'t> {
    pub(super) fn new(
        circuit: &'t Circuit<'t>,
        terms: &'t Terms,
        cuts: &'t Cuts,
        opened: &'t BTreeSet<usize>,
    ) -> Self {
        Self {
            circuit,
            terms,
            cuts,
            opened,
            sample: terms.fresh(INDEX),
            length: terms.fresh(INDEX),
            facts: Vec::new(),
            reached: BTreeSet::new(),
            leaves: HashSet::new(),
            reads: Vec::new(),
            windows: Vec::new(),
            is_probe: false,
            bound: Bound::Both,
            values: HashMap::new(),
            open_cells: Vec::new(),
        }
    }

    pub(super) fn value(&mut self, stream: Stream, at: Term<'t>) -> Term<'t> {
        if let Some(&value) = self.values.get(&(stream, at, self.bound)) {
            return value;
        }
        let value = match stream {
            Stream::Input(input) => {
                let width = self.circuit.netlist.nets[&self.circuit.layout.ports[input.0]].len();
                self.read(stream, format!("input{}", input.0), at, width as u32)
            }
            Stream::Any(index) => {
                self.read(stream, format!("any{index}"), at, self.circuit.meaning.scale.width)
            }
            Stream::Node(node) => self.node(node, at),
            Stream::Definition(index) => self.definition(index, at),
            Stream::Data { cell, pin } => {
                let cell = &self.circuit.layout.cells[cell];
                // Wires may invert a word on its way.
                self.with_bound(Bound::Both, |query| query.nets(&cell.data[pin], cell.clock, at))
            }
            Stream::Output { cell, clock } => self.output(cell, clock, at),
            Stream::Cut(cut) => self.cut(cut, at),
        };
        self.values.insert((stream, at, self.bound), value);
        value
    }

    pub(super) fn with_bound(
        &mut self,
        bound: Bound,
        build: impl FnOnce(&mut Self) -> Term<'t>,
    ) -> Term<'t> {
        let outer = std::mem::replace(&mut self.bound, bound);
        let value = build(self);
        self.bound = outer;
        value
    }

    /// The value of a stream that is not unfolded.
    pub(super) fn read(
        &mut self,
        stream: Stream,
        name: String,
        at: Term<'t>,
        width: u32,
    ) -> Term<'t> {
        if !self.reads.contains(&(stream, at)) {
            self.reads.push((stream, at));
        }
        self.terms.unknown(name, &[at], width)
    }

    /// Whether a step or a sample is this one or a later one.
    pub(super) fn has_reached(&mut self, at: Term<'t>, first: u64) -> Term<'t> {
        match at.split() {
            (base, offset) if base == self.sample && offset >= first.into() => {
                self.terms.truth(true)
            }
            _ => self.compared(at.like(first).at_most(at)),
        }
    }

    /// Whether a step or a sample comes before the end of the trace.
    pub(super) fn is_before_end(&mut self, at: Term<'t>) -> Term<'t> {
        match at.split() {
            (base, offset) if base == self.sample && offset <= BigInt::ZERO => {
                self.terms.truth(true)
            }
            _ => self.compared(at.below(self.length)),
        }
    }

    pub(super) fn is_in_trace(&mut self, at: Term<'t>) -> Term<'t> {
        self.has_reached(at, 0) & self.is_before_end(at)
    }

    /// Only a question that compares samples is told that its sample is in the trace. One about
    /// arithmetic alone then has nothing but bits, which is quicker.
    pub(super) fn compared(&mut self, comparison: Term<'t>) -> Term<'t> {
        self.assume(self.sample.between(self.sample.like(0), self.length.minus(1)));
        comparison
    }

    pub(super) fn assume(&mut self, fact: Term<'t>) {
        if !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
    }
}
