//! Carrying out requests.

use rust_hdl::prelude::*;

use super::register::Register;
use super::timer::Timer;
use super::{Byte, constant};
use crate::shell::protocol::{Command, Fault};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Reply,
    Listen,
    Offer,
    Settle,
}

/// Takes one request at a time to the core, and then has it answered. A request gives each
/// monitor at most one result, which the core's ports hold, so results need no queue.
#[derive(LogicBlock)]
pub(super) struct Sequencer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) listen: Signal<Out, Bit>,
    pub(super) request: Signal<In, Bit>,
    pub(super) sound: Signal<In, Bit>,
    pub(super) command: Signal<In, Byte>,
    pub(super) serial: Signal<In, Byte>,
    pub(super) dropped: Signal<In, Bit>,
    pub(super) core_reset: Signal<Out, Bit>,
    pub(super) in_valid: Signal<Out, Bit>,
    pub(super) in_last: Signal<Out, Bit>,
    pub(super) in_ready: Signal<In, Bit>,
    pub(super) drain_ready: Signal<Out, Bit>,
    /// Every monitor has a new result, so there is nothing more to wait for.
    pub(super) all_fresh: Signal<In, Bit>,
    /// High until `replied`, with `code`.
    pub(super) reply: Signal<Out, Bit>,
    pub(super) code: Signal<Out, Byte>,
    pub(super) replied: Signal<In, Bit>,
    pub(super) running: Signal<Out, Bit>,
    phase: Register<Phase>,
    outcome: Register<Byte>,
    next_serial: Register<Byte>,
    started: Register<Bit>,
    overrun: Register<Bit>,
    restart: Register<Bit>,
    drain: Register<Bit>,
    patience: Timer,
    command_hello: Constant<Byte>,
    command_start: Constant<Byte>,
    command_last: Constant<Byte>,
    command_drain: Constant<Byte>,
    command_part: Constant<Byte>,
    fault_damaged: Constant<Byte>,
    fault_out_of_sequence: Constant<Byte>,
    fault_overrun: Constant<Byte>,
    fault_stopped: Constant<Byte>,
    fault_busy: Constant<Byte>,
    fault_reset: Constant<Byte>,
}

impl Sequencer {
    /// `patience` is the most clocks that the core may need to take a sample, or to give results.
    pub(super) fn new(patience: u64) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            listen: Signal::default(),
            request: Signal::default(),
            sound: Signal::default(),
            command: Signal::default(),
            serial: Signal::default(),
            dropped: Signal::default(),
            core_reset: Signal::default(),
            in_valid: Signal::default(),
            in_last: Signal::default(),
            in_ready: Signal::default(),
            drain_ready: Signal::default(),
            all_fresh: Signal::default(),
            reply: Signal::default(),
            code: Signal::default(),
            replied: Signal::default(),
            running: Signal::default(),
            phase: Register::default(),
            outcome: Register::default(),
            next_serial: Register::default(),
            started: Register::default(),
            overrun: Register::default(),
            restart: Register::default(),
            drain: Register::default(),
            // A drain step leaves a clock late, and a result is noted a clock after it is out.
            patience: Timer::new(patience + 2),
            command_hello: constant(Command::Hello as u8),
            command_start: constant(Command::Start as u8),
            command_last: constant(Command::Last as u8),
            command_drain: constant(Command::Drain as u8),
            command_part: constant(Command::Part as u8),
            fault_damaged: constant(Fault::Damaged as u8),
            fault_out_of_sequence: constant(Fault::OutOfSequence as u8),
            fault_overrun: constant(Fault::Overrun as u8),
            fault_stopped: constant(Fault::Stopped as u8),
            fault_busy: constant(Fault::Busy as u8),
            fault_reset: constant(Fault::Reset as u8),
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, restart, drain, patience);
        dff_setup!(self, clock, phase, outcome, next_serial, started, overrun);
        self.listen.next = self.phase.q.val() == Phase::Listen;
        self.core_reset.next = self.restart.q.val() || self.reset.val();
        self.in_valid.next = self.phase.q.val() == Phase::Offer;
        self.in_last.next = self.command.val() == self.command_last.val();
        self.drain_ready.next = self.drain.q.val();
        self.reply.next = self.phase.q.val() == Phase::Reply;
        self.code.next = self.outcome.q.val();
        self.running.next = self.started.q.val();
        self.patience.run.next = (self.phase.q.val() == Phase::Settle)
            || ((self.phase.q.val() == Phase::Offer) && !self.in_ready.val());

        self.restart.d.next = false;
        self.drain.d.next = false;
        match self.phase.q.val() {
            Phase::Listen => {
                if self.request.val() {
                    self.phase.d.next = Phase::Reply;
                    self.outcome.d.next = self.command.val();
                    self.overrun.d.next = false;
                    if self.overrun.q.val() {
                        self.outcome.d.next = self.fault_overrun.val();
                    } else if !self.sound.val() {
                        self.outcome.d.next = self.fault_damaged.val();
                    } else if self.command.val() != self.command_hello.val() {
                        self.next_serial.d.next = self.serial.val() + 1;
                        if self.command.val() == self.command_start.val() {
                            self.restart.d.next = true;
                            self.started.d.next = true;
                        } else if !self.started.q.val() {
                            self.outcome.d.next = self.fault_stopped.val();
                        } else if self.serial.val() != self.next_serial.q.val() {
                            self.outcome.d.next = self.fault_out_of_sequence.val();
                        } else if self.command.val() == self.command_drain.val() {
                            self.drain.d.next = true;
                            self.phase.d.next = Phase::Settle;
                        } else {
                            self.phase.d.next = Phase::Offer;
                        }
                    }
                }
            }
            Phase::Offer => {
                if self.in_ready.val() {
                    if self.command.val() == self.command_part.val() {
                        self.phase.d.next = Phase::Reply;
                    } else {
                        self.phase.d.next = Phase::Settle;
                    }
                } else if self.patience.expired.val() {
                    self.outcome.d.next = self.fault_busy.val();
                    self.phase.d.next = Phase::Reply;
                }
            }
            Phase::Settle => {
                if self.all_fresh.val() || self.patience.expired.val() {
                    self.phase.d.next = Phase::Reply;
                }
            }
            Phase::Reply => {
                // Faults, and only they, have the top bit set.
                if self.outcome.q.val().get_bit(7) {
                    self.started.d.next = false;
                }
                if self.replied.val() {
                    self.phase.d.next = Phase::Listen;
                }
            }
        }
        if self.dropped.val() {
            self.overrun.d.next = true;
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Reply;
            self.outcome.d.next = self.fault_reset.val();
            self.overrun.d.next = false;
        }
    }
}
