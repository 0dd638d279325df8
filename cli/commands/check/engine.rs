//! The engine's program, explained for people.

use rhomon_compiler::spec::Spec;
use rhomon_compiler::text::count;
use rhomon_compiler::{Line, Program, Share};

use super::text::Fact;
use crate::cli::table::table;

/// What one monitor takes of the engine.
pub(super) fn share(program: &Program, monitor: usize) -> Vec<Fact> {
    let Share { words, rows, queue_bits, clocks, lossless, .. } = program.shares()[monitor];
    let capacity = holds(program.capacity().filter(|_| !lossless));
    vec![
        ("memory", format!("{words} words, and {rows} rows of queues ({queue_bits} bits)")),
        ("capacity", capacity),
        ("clocks", format!("at most {clocks} a pass")),
    ]
}

pub(super) fn listing(spec: &Spec, program: &Program) -> String {
    let heading = ["address", "monitor", "instruction", "computes"].map(str::to_owned);
    let lines =
        program.lines().iter().map(|Line { address, instruction, monitor, text, .. }| {
            let monitor = monitor.map_or("-", |index| &spec.monitors[index].name);
            [address.to_string(), monitor.to_owned(), instruction.to_string(), text.clone()]
        });
    table("", [heading].into_iter().chain(lines))
}

pub(super) fn totals(program: &Program) -> Vec<Fact> {
    let size = program.size();
    let queue_bits: u64 = program.shares().iter().map(|share| share.queue_bits).sum();
    let (event, sample) = (program.event_clocks(), program.sample_clocks());
    let (rows, row_bits) = (program.rows(), size.row_bits());
    vec![
        ("engine", format!("words of {} bits", size.word_bits())),
        ("program", format!("{} of {} words", program.words().len(), size.program_words())),
        ("memory", format!("{rows} of {} rows, of {row_bits} bits each", size.rows())),
        ("queues", format!("{queue_bits} bits")),
        ("capacity", holds(program.capacity())),
        ("clocks", format!("at most {event} an event, and {sample} if every input changes")),
    ]
}

fn holds(capacity: Option<u64>) -> String {
    let lossy = |changes| format!("{} in each window", count(changes, "change"));
    capacity.map_or("lossless".to_owned(), lossy)
}
