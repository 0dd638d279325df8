//! What a host says between its frames.

use rust_hdl::prelude::*;

use super::super::register::Register;
use super::super::{Byte, constant};
use crate::shell::protocol::FLAG;
use crate::shell::protocol::engine::CREDIT;

/// Picks out the bytes that must not queue behind a request, since that request may wait for them.
#[derive(LogicBlock)]
pub(super) struct Sieve {
    pub(super) clock: Signal<In, Clock>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    /// The byte goes on to the FIFO.
    pub(super) pass: Signal<Out, Bit>,
    pub(super) credit: Signal<Out, Bit>,
    /// An empty frame, with which a new host ends whatever run an earlier one left.
    pub(super) interrupt: Signal<Out, Bit>,
    is_credit: Signal<Local, Bit>,
    between_frames: Register<Bit>,
    flag: Constant<Byte>,
    credit_byte: Constant<Byte>,
}

impl Default for Sieve {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            pass: Signal::default(),
            credit: Signal::default(),
            interrupt: Signal::default(),
            is_credit: Signal::default(),
            between_frames: Register::default(),
            flag: constant(FLAG),
            credit_byte: constant(CREDIT),
        }
    }
}

impl Logic for Sieve {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, between_frames);
        self.is_credit.next =
            self.between_frames.q.val() && (self.data.val() == self.credit_byte.val());
        self.pass.next = self.valid.val() && !self.is_credit.val();
        self.credit.next = self.valid.val() && self.is_credit.val();
        self.interrupt.next =
            self.valid.val() && self.between_frames.q.val() && (self.data.val() == self.flag.val());
        if self.valid.val() && !self.is_credit.val() {
            self.between_frames.d.next = self.data.val() == self.flag.val();
        }
    }
}
