//! The protocol as the shell speaks it, with a test in place of the core.

use super::super::bench::{Clocked, line_bits, wire_bytes};
use super::*;
use crate::shell::protocol::{Command, FLAG, Fault};

const CLOCKS_PER_BIT: u16 = 4;
const START: u8 = Command::Start as u8;
const SAMPLE: u8 = Command::Sample as u8;

struct Bench {
    shell: Shell,
    listener: Receiver,
    heard: Vec<u8>,
    shifted: Vec<u8>,
    /// What the core has been given: the payload and `in_last` of each sample.
    taken: Vec<(Vec<u8>, bool)>,
}

impl Bench {
    /// A shell that has powered up and started a run, with sequence number 255.
    fn started() -> Self {
        let lengths = Lengths { identity: 3, params: 1, sample: 2, results: 2 };
        let mut bench = Self {
            shell: Shell::new(lengths, Pace { bit: CLOCKS_PER_BIT, reset: 4 }, 5),
            listener: Receiver::new(CLOCKS_PER_BIT),
            heard: Vec::new(),
            shifted: Vec::new(),
            taken: Vec::new(),
        };
        (bench.shell.rx.next, bench.shell.in_ready.next) = (true, true);
        bench.hear(&[&[FLAG], &wire_bytes(&[Fault::Reset as u8, 0])[..]].concat());
        bench.exchange(&[START, 255, 9], &[START, 255]);
        bench
    }

    fn tick(&mut self) {
        let shell = &mut self.shell;
        let index = shell.reply_index.val().to_u64();
        shell.identity_byte.next = bits(0xa0 + index);
        shell.results_byte.next = bits(0xb0 + index);
        self.shifted.extend(shell.shift_sample.val().then(|| shell.payload_byte.val().to_u8()));
        if shell.in_valid.val() && shell.in_ready.val() {
            self.taken.push((std::mem::take(&mut self.shifted), shell.in_last.val()));
        }
        shell.tick();
        self.listener.line.next = shell.tx.val();
        self.listener.tick();
        self.heard.extend(self.listener.valid.val().then(|| self.listener.data.val().to_u8()));
    }

    fn hear(&mut self, expected: &[u8]) {
        for _ in 0..1000 {
            if self.heard.len() < expected.len() {
                self.tick();
            }
        }
        assert_eq!(std::mem::take(&mut self.heard), expected);
    }

    fn exchange(&mut self, request: &[u8], reply: &[u8]) {
        for level in wire_bytes(request).into_iter().flat_map(line_bits) {
            self.shell.rx.next = level;
            (0..CLOCKS_PER_BIT).for_each(|_| self.tick());
        }
        self.hear(&wire_bytes(reply));
    }

    fn refuses(mut self, request: &[u8], fault: Fault) {
        self.exchange(request, &[fault as u8, request[1]]);
        assert!(!self.shell.running.val() && self.taken.is_empty());
    }
}

#[test]
fn each_command_reaches_the_core_and_is_answered() {
    let [hello, part, last] = [Command::Hello, Command::Part, Command::Last].map(|code| code as u8);
    let mut bench = Bench::started();
    bench.exchange(&[part, 0, FLAG, 2], &[part, 0]);
    bench.exchange(&[hello, 77], &[hello, 77, 0xa2, 0xa1, 0xa0]);
    bench.exchange(&[last, 1, 3, 4], &[last, 1, 0xb1, 0xb0]);
    assert_eq!(bench.taken, [(vec![FLAG, 2], false), (vec![3, 4], true)]);
    assert!(bench.shell.running.val());
}

#[test]
fn a_good_crc_does_not_excuse_a_wrong_length_or_command() {
    for request in [&[SAMPLE, 0, 1][..], &[SAMPLE, 0, 1, 2, 3], &[7, 0]] {
        Bench::started().refuses(request, Fault::Damaged);
    }
}

#[test]
fn a_skipped_number_ends_the_run() {
    let mut bench = Bench::started();
    bench.exchange(&[SAMPLE, 1, 0, 0], &[Fault::OutOfSequence as u8, 1]);
    bench.refuses(&[SAMPLE, 2, 0, 0], Fault::Stopped);
}

#[test]
fn a_core_that_is_never_ready_does_not_hang_the_shell() {
    let mut bench = Bench::started();
    bench.shell.in_ready.next = false;
    bench.refuses(&[SAMPLE, 0, 1, 2], Fault::Busy);
}
