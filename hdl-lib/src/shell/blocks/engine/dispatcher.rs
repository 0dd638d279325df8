//! Carrying out the engine's requests.

use rust_hdl::prelude::*;

use super::super::register::Register;
use super::super::{Byte, constant};
use crate::shell::protocol::engine::{BEATS, WORD_BYTES, WORDS};
use crate::shell::protocol::{Command, Fault};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Reply,
    Listen,
    OfferWord,
    OfferBeat,
    Settle,
}

/// The part of a frame that the next byte belongs to.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    Code,
    Serial,
    FirstRecord,
    LaterRecord,
}

/// Gives the engine each record of a request as it comes, and has the request answered once the
/// engine is idle. A record is longer than a CRC, so the CRC never becomes one.
///
/// The engine thus works on records before their CRC is known. That is safe because a host uses no
/// run before the answer, and any fault resets the engine.
#[derive(LogicBlock)]
pub(super) struct Dispatcher {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) interrupt: Signal<In, Bit>,
    pub(super) dropped: Signal<In, Bit>,
    pub(super) listen: Signal<Out, Bit>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    pub(super) closed: Signal<In, Bit>,
    pub(super) intact: Signal<In, Bit>,
    pub(super) prog_valid: Signal<Out, Bit>,
    /// High while the engine is idle or has no program.
    pub(super) prog_ready: Signal<In, Bit>,
    pub(super) prog_ok: Signal<In, Bit>,
    pub(super) in_valid: Signal<Out, Bit>,
    pub(super) in_ready: Signal<In, Bit>,
    /// High for one clock at each Start.
    pub(super) starting: Signal<Out, Bit>,
    pub(super) running: Signal<Out, Bit>,
    /// A request waits for the engine.
    pub(super) waiting: Signal<Out, Bit>,
    /// No more runs will come for this request.
    pub(super) flush: Signal<Out, Bit>,
    pub(super) reporting: Signal<In, Bit>,
    /// High until `replied`, with `code` and `serial`.
    pub(super) reply: Signal<Out, Bit>,
    pub(super) code: Signal<Out, Byte>,
    pub(super) serial: Signal<Out, Byte>,
    pub(super) replied: Signal<In, Bit>,
    has_beats: Signal<Local, Bit>,
    has_records: Signal<Local, Bit>,
    ends_record: Signal<Local, Bit>,
    sound: Signal<Local, Bit>,
    done: Signal<Local, Bit>,
    phase: Register<Phase>,
    field: Register<Field>,
    /// The bytes so far of the present record.
    count: Register<Bits<6>>,
    /// The request's command, until a fault takes its place.
    outcome: Register<Byte>,
    number: Register<Byte>,
    next_number: Register<Byte>,
    started: Register<Bit>,
    restart: Register<Bit>,
    overrun: Register<Bit>,
    word_end: Constant<Bits<6>>,
    beat_end: Constant<Bits<6>>,
    command_hello: Constant<Byte>,
    command_start: Constant<Byte>,
    command_words: Constant<Byte>,
    command_beats: Constant<Byte>,
    fault_damaged: Constant<Byte>,
    fault_out_of_sequence: Constant<Byte>,
    fault_overrun: Constant<Byte>,
    fault_stopped: Constant<Byte>,
    fault_busy: Constant<Byte>,
    fault_reset: Constant<Byte>,
}

impl Dispatcher {
    pub(super) fn new(beat_bytes: usize) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            interrupt: Signal::default(),
            dropped: Signal::default(),
            listen: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            closed: Signal::default(),
            intact: Signal::default(),
            prog_valid: Signal::default(),
            prog_ready: Signal::default(),
            prog_ok: Signal::default(),
            in_valid: Signal::default(),
            in_ready: Signal::default(),
            starting: Signal::default(),
            running: Signal::default(),
            waiting: Signal::default(),
            flush: Signal::default(),
            reporting: Signal::default(),
            reply: Signal::default(),
            code: Signal::default(),
            serial: Signal::default(),
            replied: Signal::default(),
            has_beats: Signal::default(),
            has_records: Signal::default(),
            ends_record: Signal::default(),
            sound: Signal::default(),
            done: Signal::default(),
            phase: Register::default(),
            field: Register::default(),
            count: Register::default(),
            outcome: Register::default(),
            number: Register::default(),
            next_number: Register::default(),
            started: Register::default(),
            restart: Register::default(),
            overrun: Register::default(),
            word_end: constant(WORD_BYTES as u64 - 1),
            beat_end: constant(beat_bytes as u64 - 1),
            command_hello: constant(Command::Hello as u8),
            command_start: constant(Command::Start as u8),
            command_words: constant(WORDS),
            command_beats: constant(BEATS),
            fault_damaged: constant(Fault::Damaged as u8),
            fault_out_of_sequence: constant(Fault::OutOfSequence as u8),
            fault_overrun: constant(Fault::Overrun as u8),
            fault_stopped: constant(Fault::Stopped as u8),
            fault_busy: constant(Fault::Busy as u8),
            fault_reset: constant(Fault::Reset as u8),
        }
    }
}

impl Logic for Dispatcher {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, restart);
        dff_setup!(self, clock, phase, field, count, outcome, number, next_number);
        dff_setup!(self, clock, started, overrun);
        self.has_beats.next = self.outcome.q.val() == self.command_beats.val();
        self.has_records.next =
            self.has_beats.val() || (self.outcome.q.val() == self.command_words.val());
        if self.has_beats.val() {
            self.ends_record.next = self.count.q.val() == self.beat_end.val();
        } else {
            self.ends_record.next = self.count.q.val() == self.word_end.val();
        }
        // The four bytes left over are the CRC.
        self.sound.next = self.intact.val()
            && (self.count.q.val() == 4)
            && (self.has_records.val()
                || ((self.field.q.val() == Field::FirstRecord)
                    && ((self.outcome.q.val() == self.command_hello.val())
                        || (self.outcome.q.val() == self.command_start.val()))));
        self.done.next = (self.phase.q.val() == Phase::Settle)
            && (self.prog_ready.val() || !self.started.q.val());

        self.listen.next = self.phase.q.val() == Phase::Listen;
        self.prog_valid.next = self.phase.q.val() == Phase::OfferWord;
        self.in_valid.next = self.phase.q.val() == Phase::OfferBeat;
        self.starting.next = self.restart.q.val();
        self.running.next = self.started.q.val();
        self.waiting.next = (self.phase.q.val() == Phase::OfferWord)
            || (self.phase.q.val() == Phase::OfferBeat)
            || ((self.phase.q.val() == Phase::Settle) && !self.done.val());
        self.flush.next = self.done.val();
        self.reply.next = self.phase.q.val() == Phase::Reply;
        self.code.next = self.outcome.q.val();
        self.serial.next = self.number.q.val();

        self.restart.d.next = false;
        match self.phase.q.val() {
            Phase::Listen => {
                if self.valid.val() {
                    if self.field.q.val() == Field::Code {
                        self.outcome.d.next = self.data.val();
                        self.field.d.next = Field::Serial;
                    } else if self.field.q.val() == Field::Serial {
                        self.number.d.next = self.data.val();
                        self.field.d.next = Field::FirstRecord;
                    } else if self.ends_record.val() {
                        self.count.d.next = 0.into();
                        self.field.d.next = Field::LaterRecord;
                        if self.number.q.val() == self.next_number.q.val() {
                            if self.has_beats.val() {
                                self.phase.d.next = Phase::OfferBeat;
                            } else if self.has_records.val() {
                                self.phase.d.next = Phase::OfferWord;
                            }
                        }
                    } else {
                        self.count.d.next = self.count.q.val() + 1;
                    }
                } else if self.closed.val() && (self.field.q.val() != Field::Code) {
                    self.phase.d.next = Phase::Settle;
                    self.overrun.d.next = false;
                    if self.overrun.q.val() {
                        self.outcome.d.next = self.fault_overrun.val();
                    } else if !self.sound.val() {
                        self.outcome.d.next = self.fault_damaged.val();
                    } else if self.outcome.q.val() != self.command_hello.val() {
                        self.next_number.d.next = self.number.q.val() + 1;
                        if self.outcome.q.val() == self.command_start.val() {
                            self.restart.d.next = true;
                            self.started.d.next = true;
                        } else if !self.started.q.val() {
                            self.outcome.d.next = self.fault_stopped.val();
                        } else if self.number.q.val() != self.next_number.q.val() {
                            self.outcome.d.next = self.fault_out_of_sequence.val();
                        } else if self.has_beats.val() && !self.prog_ok.val() {
                            self.outcome.d.next = self.fault_busy.val();
                        }
                    }
                }
            }
            // A record that the engine will never take is dropped, and the answer says why.
            Phase::OfferWord => {
                if self.prog_ready.val() || !self.started.q.val() {
                    self.phase.d.next = Phase::Listen;
                }
            }
            Phase::OfferBeat => {
                if self.in_ready.val() || !self.prog_ok.val() {
                    self.phase.d.next = Phase::Listen;
                }
            }
            Phase::Settle => {
                // Faults, and only they, have the top bit set.
                if self.outcome.q.val().get_bit(7) {
                    self.started.d.next = false;
                }
                if self.has_records.val() && !self.started.q.val() {
                    self.outcome.d.next = self.fault_stopped.val();
                }
                if self.done.val() && !self.reporting.val() {
                    self.phase.d.next = Phase::Reply;
                }
            }
            Phase::Reply => {
                self.field.d.next = Field::Code;
                self.count.d.next = 0.into();
                if self.replied.val() {
                    self.phase.d.next = Phase::Listen;
                }
            }
        }
        if self.dropped.val() {
            self.overrun.d.next = true;
        }
        if self.interrupt.val() || self.reset.val() {
            self.started.d.next = false;
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Reply;
            self.outcome.d.next = self.fault_reset.val();
            self.overrun.d.next = false;
        }
    }
}
