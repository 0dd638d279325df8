//! From a monitor's graph to the instructions of one pass.
//!
//! A value stays in the accumulator if the next instruction wants it there, and goes to a row only
//! if it is needed later. Most operations can give their result's NOT from their operand's, so each
//! computes the one that its reader wants, and the NOTs end up in the loads.

use std::collections::HashMap;

use rhomon_hdl::engine::{
    Guard, Instruction, Nudge, Operand, Operation, Queue, QueueKind, Shift, Source,
};

use super::graph::{Graph, Leaf, Purpose, Term, Value};
use super::lower::Pass;
use super::memory::Memory;

/// An instruction, with what the program must know of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step<'a> {
    /// A queue has no place yet, and has a guard, and holds all the runs that a trace can bring.
    pub(super) instruction: Instruction,
    pub(super) purpose: Purpose<'a>,
    /// The verdict whose ∞ it holds before a trace: in a delay's first run, or the row stored to.
    pub(super) preset: Option<bool>,
}

/// The instructions of one pass.
pub(super) fn generate<'a>(pass: &Pass<'a>, memory: &mut Memory, is_last: bool) -> Vec<Step<'a>> {
    let Pass { graph, result, within } = pass;
    let order = order(graph, [*within, *result]);
    let mut nodes = vec![Node::default(); graph.nodes.len()];
    for root in [within, result] {
        nodes[root.node].readers += 1;
        nodes[root.node].wants_inverted = root.inverted;
    }
    for (place, &index) in order.iter().enumerate().rev() {
        let value = &graph.nodes[index].0;
        let previous = place.checked_sub(1).map(|place| order[place]);
        let Node { wants_inverted, span, .. } = nodes[index];
        let span = span.zip(value.reach()).map(|(later, own)| later + own);
        for operand in value.operands() {
            let node = &mut nodes[operand.node];
            node.readers += 1;
            node.span = node.span.zip(span).map(|(a, b)| a.max(b));
            if previous == Some(operand.node) {
                node.wants_inverted = operand.inverted ^ (wants_inverted && has_dual(value));
            }
        }
    }

    let (steps, weight_rows, purpose) = Default::default();
    let mut coder = Coder { graph, memory, nodes, steps, acc: None, weight_rows, purpose };
    for index in order {
        coder.purpose = graph.nodes[index].1;
        coder.compute(index);
    }
    coder.purpose = Purpose::whole("the result");
    let row = coder.row_of(*within);
    coder.bring(*result);
    coder.release(*within);
    coder.push(Instruction::Emit { within: row, is_last });
    coder.steps
}

/// The values that need instructions, each right after its last operand unless that came before.
fn order(graph: &Graph, roots: [Term; 2]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; graph.nodes.len()]);
    let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
    while let Some((term, has_operands)) = pending.pop() {
        if has_operands {
            order.push(term.node);
        } else if !matches!(graph[term], Value::Leaf(_)) && !is_seen[term.node] {
            is_seen[term.node] = true;
            pending.push((term, true));
            pending.extend(graph[term].operands().into_iter().rev().map(|term| (term, false)));
        }
    }
    order
}

/// Whether there is an instruction that gives the value's NOT, from the NOT of an operand.
fn has_dual(value: &Value) -> bool {
    !matches!(
        value,
        Value::Multiply(..)
            | Value::Root(_)
            | Value::Until { .. }
            | Value::Shift(_, Shift::Left, _)
    )
}

#[derive(Clone, Copy)]
struct Node {
    /// The reads that are still to come.
    readers: usize,
    wants_inverted: bool,
    /// For how many further samples a wrong value can make results wrong, unless for ever.
    span: Option<u64>,
    /// Where it can be read.
    home: Option<Operand>,
    borrowed_row: Option<u32>,
}

impl Default for Node {
    fn default() -> Self {
        Self { readers: 0, wants_inverted: false, span: Some(0), home: None, borrowed_row: None }
    }
}

struct Coder<'a, 'b> {
    graph: &'b Graph<'a>,
    memory: &'b mut Memory,
    nodes: Vec<Node>,
    steps: Vec<Step<'a>>,
    acc: Option<Term>,
    weight_rows: HashMap<(usize, usize), u32>,
    purpose: Purpose<'a>,
}

impl Coder<'_, '_> {
    fn compute(&mut self, index: usize) {
        let value = &self.graph.nodes[index].0;
        let dual = self.nodes[index].wants_inverted && has_dual(value);
        let (min, max) = match dual {
            false => (Operation::Min, Operation::Max),
            true => (Operation::Max, Operation::Min),
        };
        match *value {
            Value::Leaf(_) => unreachable!("a leaf needs no instruction"),
            Value::Add(a, b) => {
                let other = self.bring_either(a, b, dual);
                self.apply(if dual { Operation::Subtract } else { Operation::Add }, other);
            }
            Value::Max(a, b) => {
                let other = self.bring_either(a, b, dual);
                self.apply(max, other.inverted_if(dual));
            }
            Value::Clip(a, limit) => {
                self.bring(a.inverted_if(dual));
                self.apply(Operation::Clip, limit);
            }
            Value::Nudge(a, nudge) => {
                self.bring(a.inverted_if(dual));
                self.nudge(if dual { Nudge { up: nudge.down, down: nudge.up } } else { nudge });
            }
            Value::Shift(a, shift, bits) => {
                self.bring(a.inverted_if(dual));
                self.push(Instruction::Shift(shift, bits));
            }
            Value::Multiply(a, b) => self.multiply(a, b),
            Value::Root(a) => self.root(a),
            Value::Delay { operand, reach, is_strong } => {
                self.bring(operand.inverted_if(dual));
                let kind = if is_strong { QueueKind::PresetDelay } else { QueueKind::Delay };
                self.queue(index, kind, reach, self.graph.most_changes(operand));
                self.preset(is_strong.then_some(dual));
            }
            // A window keeps no two runs of one value.
            Value::Window { operand, reach, levels } => {
                self.bring(operand.inverted_if(dual));
                let kind = if dual { QueueKind::Min } else { QueueKind::Max };
                self.queue(index, kind, reach, levels - 1);
            }
            Value::Until { a, b, reach } => {
                self.bring(a);
                self.push(Instruction::Swap);
                self.acc = None;
                self.bring(b);
                self.queue(index, QueueKind::Until, reach, reach);
            }
            Value::Since { a, b, .. } => {
                let row = self.memory.reserve();
                let state = Operand { source: Source::Row(row), inverted: false };
                self.bring(a.unwrap_or(b).inverted_if(dual));
                self.apply_to(if a.is_some() { min } else { max }, state);
                if a.is_some() {
                    self.apply(max, b.inverted_if(dual));
                }
                self.push(Instruction::Store(row));
                self.preset(Some(dual));
                self.nodes[index].home = Some(Operand { inverted: dual, ..state });
            }
            Value::Weight { group, set } => {
                let source = Source::Row(self.weight_row(group, set));
                self.spill();
                self.apply_to(Operation::Load, Operand { source, inverted: dual });
            }
            Value::Advance { group, ref next, result } => {
                self.advance(index, group, next);
                self.bring(result.inverted_if(dual));
            }
        }
        self.acc = Some(Term { node: index, inverted: dual });
    }

    /// Weights may go on changing while their operands do not. So each goes through a delay of one
    /// sample, whose result is dropped: it ends the pass there if the weight has changed.
    fn advance(&mut self, index: usize, group: usize, next: &[Term]) {
        for (set, &weight) in next.iter().enumerate() {
            let row = self.weight_row(group, set);
            self.bring(weight);
            self.push(Instruction::Store(row));
            self.preset(Some(set == 0));
            self.queue(index, QueueKind::PresetDelay, 1, 1);
            self.preset(Some(set == 0));
            self.acc = None;
        }
    }

    fn weight_row(&mut self, group: usize, set: usize) -> u32 {
        *self.weight_rows.entry((group, set)).or_insert_with(|| self.memory.reserve())
    }

    fn nudge(&mut self, nudge: Nudge) {
        let has_room = |step: &Step| matches!(step.instruction, Instruction::Apply(_, _, had) if had == Nudge::default());
        if !self.steps.last().is_some_and(has_room) {
            self.apply_to(Operation::Add, immediate(0));
        }
        if let Some(Step { instruction: Instruction::Apply(_, _, had), purpose, .. }) =
            self.steps.last_mut()
        {
            (*had, *purpose) = (nudge, self.purpose);
        }
    }

    /// The factor that is in the accumulator already, or is a constant, needs no row.
    fn multiply(&mut self, a: Term, b: Term) {
        let stays = self.acc == Some(b) || matches!(self.graph[b], Value::Leaf(Leaf::Const(_)));
        let (a, b) = if stays && self.acc != Some(a) { (b, a) } else { (a, b) };
        let row = self.row_of(b);
        self.bring(a);
        self.release(b);
        self.push(Instruction::Multiply(row));
    }

    /// 2⌊√a⌋, plus 1 if anything is left.
    fn root(&mut self, a: Term) {
        let (row, scratch) = (self.row_of(a), self.memory.scratch);
        self.release(a);
        self.spill();
        self.apply_to(Operation::Load, immediate(1));
        self.push(Instruction::Swap);
        self.apply_to(Operation::Load, immediate(0));
        self.push(Instruction::Root(row));
        self.apply_to(Operation::Min, immediate(1));
        self.push(Instruction::Store(scratch));
        self.push(Instruction::Swap);
        self.push(Instruction::Shift(Shift::Right, 1));
        self.apply_to(Operation::Add, Operand { source: Source::Row(scratch), inverted: false });
    }

    fn queue(&mut self, index: usize, kind: QueueKind, reach: u64, most_runs: u64) {
        let span = self.nodes[index].span.and_then(|later| u32::try_from(later + reach).ok());
        let guard = Some(span.map_or(Guard::ForEver, Guard::For));
        let [reach, runs] = [reach, most_runs.min(reach)]
            .map(|count| u32::try_from(count).expect("a window is within the limit"));
        self.push(Instruction::Queue(Queue { kind, reach, base: 0, runs, guard }));
    }

    /// Puts one of two terms in the accumulator, or its NOT, and gives the other.
    fn bring_either(&mut self, a: Term, b: Term, inverted: bool) -> Term {
        let (a, b) = if self.acc.is_some_and(|acc| acc.node == b.node) { (b, a) } else { (a, b) };
        self.bring(a.inverted_if(inverted));
        b
    }

    /// Reads a term into the accumulator, which the next instruction may overwrite.
    fn bring(&mut self, term: Term) {
        if self.acc == Some(term) {
            self.release(term);
            self.spill();
        } else {
            self.spill();
            self.apply(Operation::Load, term);
        }
        self.acc = Some(term);
    }

    /// A row that holds the term itself. The caller releases the term.
    fn row_of(&mut self, term: Term) -> u32 {
        if self.acc.is_some_and(|acc| acc.node == term.node) {
            self.spill();
        }
        if let Operand { source: Source::Row(row), inverted: false } = self.operand(term) {
            return row;
        }
        self.nodes[term.node].readers += 1;
        self.bring(term);
        self.push(Instruction::Store(self.memory.scratch));
        self.memory.scratch
    }

    /// Gives the accumulator's value a row, if it has none and is needed again.
    fn spill(&mut self) {
        let Some(term) = self.acc.filter(|&term| !matches!(self.graph[term], Value::Leaf(_)))
        else {
            return;
        };
        let node = &mut self.nodes[term.node];
        if node.readers > 0 && node.home.is_none() {
            let row = self.memory.borrow();
            node.borrowed_row = Some(row);
            node.home = Some(Operand { source: Source::Row(row), inverted: term.inverted });
            let purpose = self.graph.nodes[term.node].1;
            self.steps.push(Step { instruction: Instruction::Store(row), purpose, preset: None });
        }
    }

    fn release(&mut self, term: Term) {
        let node = &mut self.nodes[term.node];
        node.readers -= 1;
        if let Some(row) = node.borrowed_row.take_if(|_| node.readers == 0) {
            self.memory.give_back(row);
        }
    }

    fn operand(&mut self, term: Term) -> Operand {
        let home = match &self.graph[term] {
            Value::Leaf(leaf) => Operand { source: self.memory.source(leaf), inverted: false },
            _ => self.nodes[term.node].home.expect("a value that is needed again was stored"),
        };
        Operand { inverted: home.inverted ^ term.inverted, ..home }
    }

    fn apply(&mut self, operation: Operation, term: Term) {
        let operand = self.operand(term);
        self.release(term);
        self.apply_to(operation, operand);
    }

    fn apply_to(&mut self, operation: Operation, operand: Operand) {
        self.push(Instruction::Apply(operation, operand, Nudge::default()));
    }

    fn preset(&mut self, verdict: Option<bool>) {
        self.steps.last_mut().expect("an instruction was just added").preset = verdict;
    }

    fn push(&mut self, instruction: Instruction) {
        self.steps.push(Step { instruction, purpose: self.purpose, preset: None });
    }
}

pub(super) fn immediate(value: u32) -> Operand {
    Operand { source: Source::Immediate(value), inverted: false }
}
