//! The blocks, wired together.

use rust_hdl::prelude::*;

use super::decoder::Decoder;
use super::fifo::Fifo;
use super::framing::{Deframer, Framer};
use super::replier::Replier;
use super::reset::ResetSynchroniser;
use super::sequencer::Sequencer;
use super::uart::{Receiver, Transmitter};
use super::{Byte, Pace};
use crate::shell::protocol::Command;

#[cfg(test)]
mod tests;

/// The bytes in each kind of payload.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lengths {
    pub(crate) identity: u16,
    pub(crate) params: u16,
    pub(crate) sample: u16,
    pub(crate) results: u16,
}

/// All that lies between the pins and the core's control ports.
#[derive(LogicBlock)]
pub(crate) struct Shell {
    pub(super) clock: Signal<In, Clock>,
    button: Signal<In, Bit>,
    rx: Signal<In, Bit>,
    tx: Signal<Out, Bit>,
    running: Signal<Out, Bit>,
    core_reset: Signal<Out, Bit>,
    in_valid: Signal<Out, Bit>,
    in_last: Signal<Out, Bit>,
    in_ready: Signal<In, Bit>,
    drain_ready: Signal<Out, Bit>,
    payload_byte: Signal<Out, Byte>,
    shift_params: Signal<Out, Bit>,
    shift_sample: Signal<Out, Bit>,
    all_fresh: Signal<In, Bit>,
    reported: Signal<Out, Bit>,
    reply_index: Signal<Out, Bits<16>>,
    identity_byte: Signal<In, Byte>,
    results_byte: Signal<In, Byte>,
    power: ResetSynchroniser,
    receiver: Receiver,
    fifo: Fifo,
    deframer: Deframer,
    decoder: Decoder,
    sequencer: Sequencer,
    replier: Replier,
    framer: Framer,
    transmitter: Transmitter,
}

impl Shell {
    pub(crate) fn new(lengths: Lengths, pace: Pace, patience: u64) -> Self {
        let with_results = [Command::Sample, Command::Last, Command::Drain].map(|code| code as u8);
        Self {
            clock: Signal::default(),
            button: Signal::default(),
            rx: Signal::default(),
            tx: Signal::default(),
            running: Signal::default(),
            core_reset: Signal::default(),
            in_valid: Signal::default(),
            in_last: Signal::default(),
            in_ready: Signal::default(),
            drain_ready: Signal::default(),
            payload_byte: Signal::default(),
            shift_params: Signal::default(),
            shift_sample: Signal::default(),
            all_fresh: Signal::default(),
            reported: Signal::default(),
            reply_index: Signal::default(),
            identity_byte: Signal::default(),
            results_byte: Signal::default(),
            power: ResetSynchroniser::new(pace.reset),
            receiver: Receiver::new(pace.bit),
            fifo: Fifo::default(),
            deframer: Deframer::default(),
            decoder: Decoder::new(lengths),
            sequencer: Sequencer::new(patience),
            replier: Replier::new(lengths.identity, lengths.results, with_results),
            framer: Framer::default(),
            transmitter: Transmitter::new(pace.bit),
        }
    }
}

impl Logic for Shell {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, power, receiver, fifo, deframer, decoder);
        clock!(self, clock, sequencer, replier, framer, transmitter);
        self.power.button.next = self.button.val();
        self.receiver.line.next = self.rx.val();

        self.fifo.reset.next = self.power.reset.val();
        self.fifo.put.next = self.receiver.valid.val();
        self.fifo.put_data.next = self.receiver.data.val();
        self.fifo.take.next = self.deframer.wire_take.val();

        self.deframer.reset.next = self.power.reset.val();
        self.deframer.listen.next = self.sequencer.listen.val();
        self.deframer.wire_valid.next = self.fifo.valid.val();
        self.deframer.wire_data.next = self.fifo.data.val();

        self.decoder.reset.next = self.power.reset.val();
        self.decoder.valid.next = self.deframer.valid.val();
        self.decoder.data.next = self.deframer.data.val();
        self.decoder.closed.next = self.deframer.closed.val();
        self.decoder.intact.next = self.deframer.intact.val();
        self.payload_byte.next = self.deframer.data.val();
        self.shift_params.next = self.decoder.shift_params.val();
        self.shift_sample.next = self.decoder.shift_sample.val();

        self.sequencer.reset.next = self.power.reset.val();
        self.sequencer.request.next = self.decoder.request.val();
        self.sequencer.sound.next = self.decoder.sound.val();
        self.sequencer.command.next = self.decoder.command.val();
        self.sequencer.serial.next = self.decoder.serial.val();
        self.sequencer.dropped.next = self.fifo.dropped.val();
        self.sequencer.in_ready.next = self.in_ready.val();
        self.sequencer.all_fresh.next = self.all_fresh.val();
        self.sequencer.replied.next = self.replier.replied.val();
        self.core_reset.next = self.sequencer.core_reset.val();
        self.in_valid.next = self.sequencer.in_valid.val();
        self.in_last.next = self.sequencer.in_last.val();
        self.drain_ready.next = self.sequencer.drain_ready.val();
        self.running.next = self.sequencer.running.val();

        self.replier.reset.next = self.power.reset.val();
        self.replier.reply.next = self.sequencer.reply.val();
        self.replier.code.next = self.sequencer.code.val();
        self.replier.serial.next = self.decoder.serial.val();
        self.replier.identity_byte.next = self.identity_byte.val();
        self.replier.results_byte.next = self.results_byte.val();
        self.replier.ready.next = self.framer.ready.val();
        self.reply_index.next = self.replier.index.val();
        self.reported.next = self.replier.reported.val();

        self.framer.reset.next = self.power.reset.val();
        self.framer.valid.next = self.sequencer.reply.val();
        self.framer.data.next = self.replier.data.val();
        self.framer.last.next = self.replier.last.val();
        self.framer.wire_ready.next = self.transmitter.ready.val();

        self.transmitter.valid.next = self.framer.wire_valid.val();
        self.transmitter.data.next = self.framer.wire_data.val();
        self.tx.next = self.transmitter.line.val();
    }
}
