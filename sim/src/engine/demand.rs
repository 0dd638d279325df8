//! The capacity that a trace needs: the program runs in software, with queues that never overflow.
//!
//! This follows the instructions, so it is no reference for the results.

use std::collections::VecDeque;

use ethnum::I256;
use rhomon_compiler::Program;
use rhomon_hdl::engine::{Instruction, Operand, Operation, Queue, QueueKind, Shift, Source};

use crate::harness::Reading;

/// Takes the beats that an engine takes, and finds how full its queues would get.
#[derive(Clone, Debug)]
pub struct Demand {
    /// Each instruction with its address, and its runs if it is a queue.
    code: Vec<(u32, Instruction, Runs)>,
    /// The index of the next instruction, which between beats is a `Wait`.
    next: usize,
    rows: Vec<I256>,
    infinity: I256,
    is_new_trace: bool,
    now: u64,
    most_runs: usize,
}

impl Demand {
    /// Starts as the engine does when it has loaded the program.
    pub fn new(program: &Program) -> Self {
        let lines = program.lines().iter();
        let mut demand = Self {
            code: lines.map(|line| (line.address, line.instruction, Runs::default())).collect(),
            next: 0,
            rows: vec![I256::ZERO; program.rows() as usize],
            infinity: Reading::infinity(program.size().word_bits()),
            is_new_trace: true,
            now: 0,
            most_runs: 0,
        };
        demand.run(0, false);
        demand
    }

    /// Takes the next beat.
    pub fn beat(&mut self, signal: u32, value: i128, ticks: u32, last: bool) {
        if matches!(self.code[self.next].1, Instruction::Wait(inputs) if signal < inputs) {
            self.rows[signal as usize] = value.into();
        }
        for (happens, is_drain) in [(ticks > 0, false), (last, true)] {
            if happens {
                self.next += 1;
                self.run(ticks, is_drain);
            }
        }
    }

    /// The least `--capacity` that loses nothing on the beats so far.
    pub fn capacity(&self) -> u64 {
        // A queue has room for one run beyond its capacity.
        self.most_runs.saturating_sub(1).max(1) as u64
    }

    /// Runs as far as the next `Wait`.
    fn run(&mut self, ticks: u32, is_drain: bool) {
        let (mut acc, mut spare) = (I256::ZERO, I256::ZERO);
        let (start, mut end) = (self.now, self.now + u64::from(ticks));
        let (mut monitor, mut pass_end) = (0, end);
        loop {
            let (index, instruction) = (self.next, self.code[self.next].1);
            self.next += 1;
            match instruction {
                Instruction::Apply(operation, operand, nudge) => {
                    acc = self.apply(operation, acc, operand);
                    acc += if acc < 0 { -i128::from(nudge.down) } else { nudge.up.into() };
                }
                Instruction::Store(row) => self.rows[row as usize] = acc,
                Instruction::Swap => (acc, spare) = (spare, acc),
                Instruction::Shift(shift, bits) => acc = self.shift(shift, acc, bits),
                Instruction::Multiply(row) => acc *= self.rows[row as usize],
                Instruction::Root(row) => {
                    let square = self.rows[row as usize];
                    let root = root(square);
                    (acc, spare) = (square - root * root, root * 4 + 1);
                }
                Instruction::Queue(queue) => {
                    let (input, runs) = ((acc, spare), &mut self.code[index].2);
                    if self.is_new_trace && self.now == start {
                        let preset = (self.rows[queue.first_row() as usize], spare);
                        let is_preset = queue.kind == QueueKind::PresetDelay;
                        *runs = Runs::starting(if is_preset { preset } else { input });
                    }
                    acc = runs.pass(&queue, input, self.now);
                    pass_end = runs.closed.front().map_or(pass_end, |run| pass_end.min(run.1));
                    self.most_runs = self.most_runs.max(runs.closed.len());
                }
                Instruction::Emit { is_last, .. } => {
                    self.now = std::mem::replace(&mut pass_end, end);
                    match (self.now == end, is_last) {
                        (false, _) => self.next = monitor,
                        (true, false) => (monitor, self.now) = (self.next, start),
                        (true, true) => self.is_new_trace = false,
                    }
                }
                Instruction::Restart => self.is_new_trace = true,
                Instruction::Wait(_) => return self.next = index,
                Instruction::Drain(samples) => end = start + u64::from(samples),
                Instruction::Queues(_) => (monitor, pass_end) = (self.next, end),
                Instruction::JumpInTrace(_) if is_drain => {}
                Instruction::Jump(address) | Instruction::JumpInTrace(address) => {
                    self.next = self.code.partition_point(|line| line.0 < address);
                }
            }
        }
    }

    fn apply(&self, operation: Operation, acc: I256, operand: Operand) -> I256 {
        let value = match operand.source {
            Source::Row(row) => self.rows[row as usize],
            Source::Immediate(value) => value.into(),
        };
        let value = if operand.inverted { !value } else { value };
        match operation {
            Operation::Load => value,
            Operation::Add => acc + value,
            Operation::Subtract => acc - value,
            Operation::Min => acc.min(value),
            Operation::Max => acc.max(value),
            Operation::Clip if acc >= value => self.infinity,
            Operation::Clip if !acc >= value => !self.infinity,
            Operation::Clip => acc,
        }
    }

    fn shift(&self, shift: Shift, acc: I256, bits: u32) -> I256 {
        let bits = bits.min(I256::BITS - 1);
        match shift {
            Shift::Left => acc << bits,
            Shift::Right => acc >> bits,
            Shift::Scale if acc < 0 => !self.shift(shift, !acc, bits),
            Shift::Scale if acc > self.infinity >> bits => self.infinity,
            Shift::Scale => acc << bits,
        }
    }
}

fn root(square: I256) -> I256 {
    let digits = (I256::BITS - square.leading_zeros()).div_ceil(2);
    (0..digits).rev().fold(I256::ZERO, |root, digit| {
        let trial = root | I256::ONE << digit;
        if trial.checked_mul(trial).is_some_and(|it| it <= square) { trial } else { root }
    })
}

/// A queue's input: the accumulator, and for an until also the second register.
type Pair = (I256, I256);

#[derive(Clone, Debug, Default)]
struct Runs {
    /// Each with the time when it falls due.
    closed: VecDeque<(Pair, u64)>,
    open: Pair,
    /// For an until: how many of the oldest runs are folded, and the fold of the others.
    folded: usize,
    rest: Pair,
}

impl Runs {
    fn starting(input: Pair) -> Self {
        Self { open: input, rest: input, ..Self::default() }
    }

    fn pass(&mut self, queue: &Queue, input: Pair, now: u64) -> I256 {
        let has_expired = self.closed.pop_front_if(|run| run.1 == now).is_some();
        let is_until = queue.kind == QueueKind::Until;
        if input.0 != self.open.0 || is_until && input != self.open {
            self.closed.push_back((self.open, now + u64::from(queue.reach)));
            self.open = input;
        }
        let is_covered = |run: &mut (Pair, u64)| match queue.kind {
            QueueKind::Max => run.0.0 <= input.0,
            QueueKind::Min => run.0.0 >= input.0,
            _ => false,
        };
        while self.closed.pop_back_if(is_covered).is_some() {}
        if !is_until {
            return self.closed.front().map_or(input, |run| run.0).0;
        }

        let then = |(b, a): Pair, later: Pair| (b.max(a.min(later.0)), a.min(later.1));
        self.rest = then(self.rest, input);
        if has_expired && self.folded == 0 {
            let mut fold = input;
            for (run, _) in self.closed.iter_mut().rev() {
                fold = then(*run, fold);
                *run = fold;
            }
            (self.folded, self.rest) = (self.closed.len(), input);
        } else if has_expired {
            self.folded -= 1;
        }
        if self.folded > 0 { then(self.closed[0].0, self.rest).0 } else { self.rest.0 }
    }
}
