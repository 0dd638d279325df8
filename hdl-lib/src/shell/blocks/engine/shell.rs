//! The engine's blocks and the common ones, wired together.

use rust_hdl::prelude::*;

use super::super::fifo::Fifo;
use super::super::framing::{Deframer, Framer};
use super::super::replier::Replier;
use super::super::reset::ResetSynchroniser;
use super::super::uart::{Receiver, Transmitter};
use super::super::{Byte, Pace};
use super::dispatcher::Dispatcher;
use super::reporter::Reporter;
use super::sieve::Sieve;
use crate::shell::protocol::engine::{BEATS, Layout, STATUS_BYTES, WORDS};

/// All that lies between the pins and the engine's control ports.
#[derive(LogicBlock)]
pub(crate) struct EngineShell {
    clock: Signal<In, Clock>,
    button: Signal<In, Bit>,
    rx: Signal<In, Bit>,
    tx: Signal<Out, Bit>,
    core_reset: Signal<Out, Bit>,
    payload_byte: Signal<Out, Byte>,
    shift_record: Signal<Out, Bit>,
    prog_valid: Signal<Out, Bit>,
    prog_ready: Signal<In, Bit>,
    prog_ok: Signal<In, Bit>,
    in_valid: Signal<Out, Bit>,
    in_ready: Signal<In, Bit>,
    out_valid: Signal<In, Bit>,
    out_ready: Signal<Out, Bit>,
    has_ticks: Signal<In, Bit>,
    run_index: Signal<Out, Bits<6>>,
    run_byte: Signal<In, Byte>,
    reports: Signal<Out, Byte>,
    reply_index: Signal<Out, Bits<16>>,
    identity_byte: Signal<In, Byte>,
    status_byte: Signal<In, Byte>,
    unused_reported: Signal<Local, Bit>,
    power: ResetSynchroniser,
    receiver: Receiver,
    sieve: Sieve,
    fifo: Fifo,
    deframer: Deframer,
    dispatcher: Dispatcher,
    reporter: Reporter,
    replier: Replier,
    framer: Framer,
    transmitter: Transmitter,
}

impl EngineShell {
    pub(crate) fn new(layout: Layout, identity_length: u16, pace: Pace) -> Self {
        Self {
            clock: Signal::default(),
            button: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            core_reset: Signal::default(),
            payload_byte: Signal::default(),
            shift_record: Signal::default(),
            prog_valid: Signal::default(),
            prog_ready: Signal::default(),
            prog_ok: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            has_ticks: Signal::default(),
            run_index: Signal::default(),
            run_byte: Signal::default(),
            reports: Signal::default(),
            reply_index: Signal::default(),
            identity_byte: Signal::default(),
            status_byte: Signal::default(),
            unused_reported: Signal::default(),
            power: ResetSynchroniser::new(pace.reset),
            receiver: Receiver::new(pace.bit),
            sieve: Sieve::default(),
            fifo: Fifo::default(),
            deframer: Deframer::default(),
            dispatcher: Dispatcher::new(layout.beat_bytes()),
            reporter: Reporter::new(layout.run_bytes()),
            replier: Replier::new(identity_length, STATUS_BYTES as u16, [WORDS, BEATS, BEATS]),
            framer: Framer::default(),
            transmitter: Transmitter::new(pace.bit),
        }
    }
}

impl Logic for EngineShell {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power, receiver, sieve, fifo, deframer);
        clock!(self, clock, dispatcher, reporter, replier, framer, transmitter);
        self.power.button.next = self.button.val();
        self.receiver.line.next = self.rx.val();
        self.sieve.valid.next = self.receiver.valid.val();
        self.sieve.data.next = self.receiver.data.val();

        self.fifo.reset.next = self.power.reset.val();
        self.fifo.put.next = self.sieve.pass.val();
        self.fifo.put_data.next = self.receiver.data.val();
        self.fifo.take.next = self.deframer.wire_take.val();

        self.deframer.reset.next = self.power.reset.val();
        self.deframer.listen.next = self.dispatcher.listen.val();
        self.deframer.wire_valid.next = self.fifo.valid.val();
        self.deframer.wire_data.next = self.fifo.data.val();
        self.payload_byte.next = self.deframer.data.val();
        self.shift_record.next = self.deframer.valid.val();

        self.dispatcher.reset.next = self.power.reset.val();
        self.dispatcher.interrupt.next = self.sieve.interrupt.val();
        self.dispatcher.dropped.next = self.fifo.dropped.val();
        self.dispatcher.valid.next = self.deframer.valid.val();
        self.dispatcher.data.next = self.deframer.data.val();
        self.dispatcher.closed.next = self.deframer.closed.val();
        self.dispatcher.intact.next = self.deframer.intact.val();
        self.dispatcher.prog_ready.next = self.prog_ready.val();
        self.dispatcher.prog_ok.next = self.prog_ok.val();
        self.dispatcher.in_ready.next = self.in_ready.val();
        self.dispatcher.reporting.next = self.reporter.reporting.val();
        self.dispatcher.replied.next = self.replier.replied.val();
        self.core_reset.next = self.dispatcher.starting.val() || !self.dispatcher.running.val();
        self.prog_valid.next = self.dispatcher.prog_valid.val();
        self.in_valid.next = self.dispatcher.in_valid.val();

        self.reporter.reset.next = self.power.reset.val();
        self.reporter.starting.next = self.dispatcher.starting.val();
        self.reporter.running.next = self.dispatcher.running.val();
        self.reporter.waiting.next = self.dispatcher.waiting.val();
        self.reporter.flush.next = self.dispatcher.flush.val();
        self.reporter.credit.next = self.sieve.credit.val();
        self.reporter.serial.next = self.dispatcher.serial.val();
        self.reporter.out_valid.next = self.out_valid.val();
        self.reporter.has_ticks.next = self.has_ticks.val();
        self.reporter.run_byte.next = self.run_byte.val();
        self.reporter.ready.next = self.framer.ready.val();
        self.out_ready.next = self.reporter.out_ready.val();
        self.run_index.next = self.reporter.index.val();
        self.reports.next = self.reporter.reports.val();

        self.replier.reset.next = self.power.reset.val();
        self.replier.reply.next = self.dispatcher.reply.val();
        self.replier.code.next = self.dispatcher.code.val();
        self.replier.serial.next = self.dispatcher.serial.val();
        self.replier.identity_byte.next = self.identity_byte.val();
        self.replier.results_byte.next = self.status_byte.val();
        self.replier.ready.next = self.framer.ready.val();
        self.reply_index.next = self.replier.index.val();
        self.unused_reported.next = self.replier.reported.val();

        // A reply starts only once the last report has ended.
        self.framer.reset.next = self.power.reset.val();
        self.framer.valid.next = self.dispatcher.reply.val() || self.reporter.valid.val();
        if self.dispatcher.reply.val() {
            self.framer.data.next = self.replier.data.val();
            self.framer.last.next = self.replier.last.val();
        } else {
            self.framer.data.next = self.reporter.data.val();
            self.framer.last.next = self.reporter.last.val();
        }
        self.framer.wire_ready.next = self.transmitter.ready.val();

        self.transmitter.valid.next = self.framer.wire_valid.val();
        self.transmitter.data.next = self.framer.wire_data.val();
        self.tx.next = self.transmitter.line.val();
    }
}
