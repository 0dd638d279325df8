//! The fields of a request.

use rust_hdl::prelude::*;

use super::register::Register;
use super::shell::Lengths;
use super::{Byte, constant, mask};
use crate::shell::protocol::Command;

/// Keeps a frame's command and sequence number, steers its payload and checks its length.
///
/// A payload is passed on before the CRC is known. That is safe because the core sees it only
/// once the request has proved sound, and any other request ends the run.
#[derive(LogicBlock)]
pub(super) struct Decoder {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    pub(super) closed: Signal<In, Bit>,
    pub(super) intact: Signal<In, Bit>,
    /// `data` is a byte of the parameters.
    pub(super) shift_params: Signal<Out, Bit>,
    /// `data` is a byte of a sample.
    pub(super) shift_sample: Signal<Out, Bit>,
    /// High for one clock for each frame that is not empty, with `sound`.
    pub(super) request: Signal<Out, Bit>,
    pub(super) sound: Signal<Out, Bit>,
    pub(super) command: Signal<Out, Byte>,
    pub(super) serial: Signal<Out, Byte>,
    has_sample: Signal<Local, Bit>,
    in_payload: Signal<Local, Bit>,
    /// The bytes so far, leaving out the payload: 6 is a whole frame, and 7 is more.
    position: Register<Bits<3>>,
    payload_left: Register<Bits<16>>,
    first: Register<Byte>,
    second: Register<Byte>,
    params_length: Constant<Bits<16>>,
    sample_length: Constant<Bits<16>>,
    length_mask: Constant<Bits<16>>,
    command_hello: Constant<Byte>,
    command_start: Constant<Byte>,
    command_sample: Constant<Byte>,
    command_last: Constant<Byte>,
    command_drain: Constant<Byte>,
    command_part: Constant<Byte>,
}

impl Decoder {
    pub(super) fn new(lengths: Lengths) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            closed: Signal::default(),
            intact: Signal::default(),
            shift_params: Signal::default(),
            shift_sample: Signal::default(),
            request: Signal::default(),
            sound: Signal::default(),
            command: Signal::default(),
            serial: Signal::default(),
            has_sample: Signal::default(),
            in_payload: Signal::default(),
            position: Register::default(),
            payload_left: Register::default(),
            first: Register::default(),
            second: Register::default(),
            params_length: constant(lengths.params),
            sample_length: constant(lengths.sample),
            length_mask: mask(lengths.params.max(lengths.sample)),
            command_hello: constant(Command::Hello as u8),
            command_start: constant(Command::Start as u8),
            command_sample: constant(Command::Sample as u8),
            command_last: constant(Command::Last as u8),
            command_drain: constant(Command::Drain as u8),
            command_part: constant(Command::Part as u8),
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, position, payload_left, first, second);
        self.command.next = self.first.q.val();
        self.serial.next = self.second.q.val();
        self.has_sample.next = (self.first.q.val() == self.command_sample.val())
            || (self.first.q.val() == self.command_last.val())
            || (self.first.q.val() == self.command_part.val());
        self.in_payload.next = self.valid.val() && (self.payload_left.q.val() != 0);
        self.shift_sample.next = self.in_payload.val() && self.has_sample.val();
        self.shift_params.next = self.in_payload.val() && !self.has_sample.val();

        self.request.next = self.closed.val() && (self.position.q.val() != 0);
        self.sound.next = self.intact.val()
            && (self.position.q.val() == 6)
            && (self.has_sample.val()
                || (self.first.q.val() == self.command_hello.val())
                || (self.first.q.val() == self.command_start.val())
                || (self.first.q.val() == self.command_drain.val()));

        if self.reset.val() || self.closed.val() {
            self.position.d.next = 0.into();
            self.payload_left.d.next = 0.into();
        } else if self.in_payload.val() {
            self.payload_left.d.next = (self.payload_left.q.val() - 1) & self.length_mask.val();
        } else if self.valid.val() && (self.position.q.val() != 7) {
            self.position.d.next = self.position.q.val() + 1;
            if self.position.q.val() == 0 {
                self.first.d.next = self.data.val();
            } else if self.position.q.val() == 1 {
                self.second.d.next = self.data.val();
                if self.has_sample.val() {
                    self.payload_left.d.next = self.sample_length.val();
                } else if self.first.q.val() == self.command_start.val() {
                    self.payload_left.d.next = self.params_length.val();
                }
            }
        }
    }
}
