//! The fields of a reply.

use rust_hdl::prelude::*;

use super::register::Register;
use super::{Byte, constant, mask};
use crate::shell::protocol::Command;

/// Gives the framer a code, a sequence number and the payload that goes with that code.
#[derive(LogicBlock)]
pub(super) struct Replier {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) reply: Signal<In, Bit>,
    pub(super) code: Signal<In, Byte>,
    pub(super) serial: Signal<In, Byte>,
    /// High for one clock, as the last byte is taken.
    pub(super) replied: Signal<Out, Bit>,
    /// The same, if the payload was the results.
    pub(super) reported: Signal<Out, Bit>,
    /// Which byte of the payload is wanted. It counts down to 0.
    pub(super) index: Signal<Out, Bits<16>>,
    pub(super) identity_byte: Signal<In, Byte>,
    pub(super) results_byte: Signal<In, Byte>,
    pub(super) data: Signal<Out, Byte>,
    pub(super) last: Signal<Out, Bit>,
    pub(super) ready: Signal<In, Bit>,
    has_results: Signal<Local, Bit>,
    ending: Signal<Local, Bit>,
    code_sent: Register<Bit>,
    serial_sent: Register<Bit>,
    bytes_left: Register<Bits<16>>,
    identity_length: Constant<Bits<16>>,
    results_length: Constant<Bits<16>>,
    length_mask: Constant<Bits<16>>,
    command_hello: Constant<Byte>,
    command_sample: Constant<Byte>,
    command_last: Constant<Byte>,
    command_drain: Constant<Byte>,
}

impl Replier {
    /// The lengths are in bytes. The reply to each code of `with_results` holds the results.
    pub(super) fn new(identity_length: u16, results_length: u16, with_results: [u8; 3]) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            reply: Signal::default(),
            code: Signal::default(),
            serial: Signal::default(),
            replied: Signal::default(),
            reported: Signal::default(),
            index: Signal::default(),
            identity_byte: Signal::default(),
            results_byte: Signal::default(),
            data: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            has_results: Signal::default(),
            ending: Signal::default(),
            code_sent: Register::default(),
            serial_sent: Register::default(),
            bytes_left: Register::default(),
            identity_length: constant(identity_length),
            results_length: constant(results_length),
            length_mask: mask(identity_length.max(results_length)),
            command_hello: constant(Command::Hello as u8),
            command_sample: constant(with_results[0]),
            command_last: constant(with_results[1]),
            command_drain: constant(with_results[2]),
        }
    }
}

impl Logic for Replier {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, code_sent, serial_sent, bytes_left);
        self.has_results.next = (self.code.val() == self.command_sample.val())
            || (self.code.val() == self.command_last.val())
            || (self.code.val() == self.command_drain.val());
        self.ending.next = self.code_sent.q.val() && (self.bytes_left.q.val() == 0);
        self.last.next = self.ending.val();
        self.replied.next = self.ending.val() && self.ready.val();
        self.reported.next = self.ending.val() && self.ready.val() && self.has_results.val();
        self.index.next = self.bytes_left.q.val();

        if !self.code_sent.q.val() {
            self.data.next = self.code.val();
        } else if !self.serial_sent.q.val() {
            self.data.next = self.serial.val();
        } else if self.has_results.val() {
            self.data.next = self.results_byte.val();
        } else {
            self.data.next = self.identity_byte.val();
        }

        if self.reset.val() || (self.ending.val() && self.ready.val()) {
            self.code_sent.d.next = false;
            self.serial_sent.d.next = false;
            self.bytes_left.d.next = 0.into();
        } else if self.reply.val() && self.ready.val() {
            self.code_sent.d.next = true;
            if self.code_sent.q.val() {
                self.serial_sent.d.next = true;
                self.bytes_left.d.next = (self.bytes_left.q.val() - 1) & self.length_mask.val();
            } else if self.has_results.val() {
                self.bytes_left.d.next = self.results_length.val();
            } else if self.code.val() == self.command_hello.val() {
                self.bytes_left.d.next = self.identity_length.val();
            }
        }
    }
}
