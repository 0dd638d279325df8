//! Putting the monitors' passes into one program, if that fits the engine.
//!
//! ```text
//!          set the constants, and the inputs' first values
//! restart: preset the recurrences and delays
//! wait:    take beats; if the trace has ended, set up the drain as a last beat
//! beat:    saturate the inputs, and run each monitor
//!          go to wait, or after the drain to restart
//! ```

use std::collections::BTreeSet;

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;
use rhomon_hdl::engine::{
    HEADER_WORDS, Instruction, Nudge, OPERAND_BITS, Operand, Operation, Queue, Shift, Size, Source,
    assemble,
};

use super::code::{self, Step, immediate};
use super::graph::Leaf;
use super::lower::lower;
use super::memory::Memory;
use super::predicate::{self, Predicates};
use super::{EngineConfig, Line, Program, Share, capacity};
use crate::Diagnostic;
use crate::fixed::{Op, Plan};
use crate::logic::Logic;
use crate::spec::Spec;

pub(super) fn link(
    spec: &Spec,
    plan: &Plan,
    logic: &Logic,
    config: &EngineConfig,
    is_clipped: bool,
) -> Result<Program, Diagnostic> {
    // The program is made for words that are wide enough, so that one refusal names every size.
    let size = config.size.with_word_bits(config.size.word_bits().max(predicate::word_bits(plan)));
    let mut memory = Memory::new(spec.inputs.len() as u32);
    let (mut passes, mut steps) = (Vec::new(), 0);
    for monitor in 0..spec.monitors.len() {
        let predicates = Predicates::new(plan, monitor, is_clipped, size.word_bits());
        let pass = lower(spec, logic, monitor, predicates)?;
        let pass = code::generate(&pass, &mut memory, monitor + 1 == spec.monitors.len());
        steps += pass.len() as u64;
        if steps > u64::from(*Size::PROGRAM_WORDS.end()) {
            return Err(too_large("words of program", *Size::PROGRAM_WORDS.end()));
        }
        passes.push(pass);
    }
    let inputs = used_inputs(spec, plan, &mut memory);

    let queues: Vec<_> = passes.iter().flatten().filter_map(|it| queue(it.instruction)).collect();
    let value_rows = u64::from(memory.queue_base());
    let room = u64::from(size.rows()).saturating_sub(value_rows);
    let capacity = capacity::choose(&queues, config.capacity, room);
    let rows = value_rows + capacity::rows(&queues, capacity);
    if rows > u64::from(*Size::ROWS.end()) {
        return Err(too_large("rows", *Size::ROWS.end()));
    }
    place_queues(&mut passes, memory.queue_base(), capacity);

    let mut listing = Listing::default();
    listing.set_up(&memory, &inputs);
    let event_clocks = listing.run(spec, size, &memory, &inputs, &passes);
    let words = assemble(size, listing.lines.iter().map(|line| line.instruction));
    check_fit(config, size.word_bits(), words.len() as u32, rows as u32)?;
    Ok(Program {
        size,
        words,
        lines: listing.lines,
        shares: passes.iter().map(|pass| share(pass, size)).collect(),
        capacity,
        is_capacity_asked: config.capacity.is_some(),
        value_rows,
        lossless_rows: value_rows + capacity::rows(&queues, None),
        event_clocks,
        used_inputs: inputs.len() as u64,
    })
}

/// An input that some monitor reads.
struct Input<'a> {
    name: &'a str,
    row: u32,
    first: Operand,
    least: Operand,
    most: Operand,
}

fn used_inputs<'a>(spec: &'a Spec, plan: &Plan, memory: &mut Memory) -> Vec<Input<'a>> {
    let mut operand = |code: i128| {
        let (_, magnitude) = BigInt::from(code.max(!code)).into_parts();
        Operand { source: memory.source(&Leaf::Const(magnitude)), inverted: code < 0 }
    };
    let read = plan.nodes.iter().filter_map(|node| match node.op {
        Op::Input { input, .. } if node.operator().is_none() => Some(input.0),
        _ => None,
    });
    let read: BTreeSet<_> = read.collect();
    let input = |index: usize| {
        let (input, format) = (&spec.inputs[index], plan.inputs[index]);
        let first = input.default.as_ref().map_or(0, |value| format.quantise(value).code);
        let (least, most) = format.codes().into_inner();
        let [first, least, most] = [first, least, most].map(&mut operand);
        Input { name: &input.name, row: index as u32, first, least, most }
    };
    read.into_iter().map(input).collect()
}

fn queue(instruction: Instruction) -> Option<Queue> {
    if let Instruction::Queue(queue) = instruction { Some(queue) } else { None }
}

fn place_queues(passes: &mut [Vec<Step>], mut base: u32, capacity: Option<u64>) {
    for step in passes.iter_mut().flatten() {
        if let Instruction::Queue(queue) = &mut step.instruction {
            let runs = capacity::runs(queue, capacity);
            *queue =
                Queue { base, runs, guard: queue.guard.filter(|_| runs < queue.runs), ..*queue };
            base += queue.kind.rows(runs.into()) as u32;
        }
    }
}

fn share(pass: &[Step], size: Size) -> Share {
    let instructions = || pass.iter().map(|step| step.instruction);
    let queues = || instructions().filter_map(queue);
    let rows = queues().map(|queue| queue.kind.rows(queue.runs.into())).sum();
    Share {
        words: instructions().map(|instruction| instruction.words().len() as u64).sum(),
        rows,
        queue_bits: rows * u64::from(size.row_bits()),
        clocks: instructions().map(|instruction| instruction.most_clocks(size)).sum(),
        lossless: queues().all(|queue| queue.guard.is_none()),
    }
}

fn check_fit(config: &EngineConfig, bits: u32, words: u32, rows: u32) -> Result<(), Diagnostic> {
    if words > *Size::PROGRAM_WORDS.end() {
        return Err(too_large("words of program", *Size::PROGRAM_WORDS.end()));
    }
    let sizes = [
        ("--engine-bits", "bits in a word", bits, config.size.word_bits()),
        ("--engine-program", "words of program", words, config.size.program_words()),
        ("--engine-rows", "rows", rows, config.size.rows()),
    ];
    let (mut needs, mut flags) = (Vec::new(), Vec::new());
    for (flag, what, needed, has) in sizes.into_iter().filter(|size| size.2 > size.3) {
        needs.push(format!("{needed} {what}, where it has {has}"));
        flags.push(format!("{flag} {needed}"));
    }
    if needs.is_empty() {
        return Ok(());
    }
    let mut help = format!("use `{}`", flags.join(" "));
    if bits > config.size.word_bits() {
        help += ", or declare each signal with a narrower range or a coarser step";
    }
    let cause = format!("the program does not fit the engine: it needs {}", needs.join("; and "));
    Err(Diagnostic::error("engine-size", cause, help))
}

fn too_large(what: &str, limit: u32) -> Diagnostic {
    let cause = format!("the program needs more than {limit} {what}, which no engine has");
    let help = "share the monitors among several specifications, or give a smaller `--capacity`";
    Diagnostic::error("engine-size", cause, help)
}

/// The instructions so far.
#[derive(Default)]
struct Listing {
    lines: Vec<Line>,
    words: u32,
    /// What the next lines say of themselves.
    monitor: Option<usize>,
    text: String,
}

impl Listing {
    fn set_up(&mut self, memory: &Memory, inputs: &[Input]) {
        self.text = "infinity".to_owned();
        self.apply(Operation::Load, immediate(0));
        self.apply(Operation::Clip, immediate(0));
        self.push(Instruction::Store(memory.infinity));
        for (value, &row) in &memory.constants {
            self.text = format!("the constant {value}");
            self.load_large(value);
            self.push(Instruction::Store(row));
        }
        let mut acc = None;
        for input in inputs {
            self.text = format!("{} at first", input.name);
            if acc.replace(input.first) != Some(input.first) {
                self.apply(Operation::Load, input.first);
            }
            self.push(Instruction::Store(input.row));
        }
    }

    fn load_large(&mut self, value: &BigUint) {
        let digits = (0..value.bits().div_ceil(OPERAND_BITS.into()) as u32).rev().map(|place| {
            let digit = (value >> (place * OPERAND_BITS)) % (1_u32 << OPERAND_BITS);
            immediate(digit.to_u32().expect("a digit is small"))
        });
        for (index, digit) in digits.enumerate() {
            if index > 0 {
                self.push(Instruction::Shift(Shift::Left, OPERAND_BITS));
            }
            self.apply(if index == 0 { Operation::Load } else { Operation::Add }, digit);
        }
    }

    /// Adds the loop over traces and beats, and gives the most clocks of a beat with one sample.
    fn run(
        &mut self,
        spec: &Spec,
        size: Size,
        memory: &Memory,
        inputs: &[Input],
        passes: &[Vec<Step>],
    ) -> u64 {
        let infinity = |verdict: bool| row(memory.infinity, !verdict);
        let restart = self.address();
        self.text = "the start of a trace".to_owned();
        self.push(Instruction::Restart);
        for verdict in [true, false] {
            self.apply(Operation::Load, infinity(verdict));
            let steps = passes.iter().flatten().filter(|step| step.preset == Some(verdict));
            let stores = steps.map(|step| match step.instruction {
                Instruction::Queue(queue) => Instruction::Store(queue.first_row()),
                store => store,
            });
            let in_trace = verdict.then_some(Instruction::Store(memory.in_trace));
            stores.chain(in_trace).for_each(|store| self.push(store));
        }

        let (wait, wait_line) = (self.address(), self.lines.len());
        self.text = "the next beat".to_owned();
        self.push(Instruction::Wait(spec.inputs.len() as u32));
        self.push(Instruction::JumpInTrace(0));
        let drain_line = self.lines.len();
        self.text = "the end of a trace".to_owned();
        self.apply(Operation::Load, infinity(false));
        self.push(Instruction::Store(memory.in_trace));
        self.push(Instruction::Drain(spec.horizon().max(1) as u32));

        let beat_line = self.lines.len();
        self.lines[drain_line - 1].instruction = Instruction::JumpInTrace(self.address());
        for input in inputs {
            self.text = format!("{} within its format", input.name);
            self.apply(Operation::Load, row(input.row, false));
            self.apply(Operation::Max, input.least);
            self.apply(Operation::Min, input.most);
            self.push(Instruction::Store(input.row));
        }
        self.text = "the first monitor".to_owned();
        self.push(Instruction::Queues(memory.queue_base()));
        for (monitor, pass) in passes.iter().enumerate() {
            for Step { instruction, purpose, .. } in pass {
                self.monitor = Some(monitor);
                self.text = [purpose.prefix, purpose.text].concat();
                self.push(*instruction);
            }
        }
        (self.monitor, self.text) = (None, "the next beat".to_owned());
        self.push(Instruction::JumpInTrace(wait));
        let beat = self.lines[wait_line..drain_line].iter().chain(&self.lines[beat_line..]);
        let clocks = beat.map(|line| line.instruction.most_clocks(size)).sum();
        self.text = "the next trace".to_owned();
        self.push(Instruction::Jump(restart));
        clocks
    }

    fn address(&self) -> u32 {
        HEADER_WORDS + self.words
    }

    fn apply(&mut self, operation: Operation, operand: Operand) {
        self.push(Instruction::Apply(operation, operand, Nudge::default()));
    }

    fn push(&mut self, instruction: Instruction) {
        let (address, monitor, text) = (self.address(), self.monitor, self.text.clone());
        self.words += instruction.words().len() as u32;
        self.lines.push(Line { address, instruction, monitor, text });
    }
}

fn row(row: u32, inverted: bool) -> Operand {
    Operand { source: Source::Row(row), inverted }
}
