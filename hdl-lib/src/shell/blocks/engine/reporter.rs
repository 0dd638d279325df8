//! The engine's runs as frames.

use rust_hdl::prelude::*;

use super::super::register::Register;
use super::super::timer::Timer;
use super::super::{Byte, constant};
use crate::shell::protocol::engine::{
    QUIET_CLOCKS, REPORT, REPORT_BYTES, TICK_BYTES, UNREAD_REPORTS,
};

const _: () = assert!(REPORT_BYTES == 1 << 8, "one bit of `length` says that a report is full");

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Closed,
    Code,
    Serial,
    Open,
    Run,
    Taken,
    Number,
}

/// Sends each run straight from the engine's ports, so the engine stalls while the line is busy or
/// the host is behind. A report's number comes last, because the framer must be told which byte is
/// the last, and no run knows whether another follows.
#[derive(LogicBlock)]
pub(super) struct Reporter {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) starting: Signal<In, Bit>,
    pub(super) running: Signal<In, Bit>,
    pub(super) waiting: Signal<In, Bit>,
    pub(super) flush: Signal<In, Bit>,
    pub(super) credit: Signal<In, Bit>,
    pub(super) serial: Signal<In, Byte>,
    pub(super) reporting: Signal<Out, Bit>,
    /// The number of the next report.
    pub(super) reports: Signal<Out, Byte>,
    pub(super) out_valid: Signal<In, Bit>,
    pub(super) out_ready: Signal<Out, Bit>,
    pub(super) has_ticks: Signal<In, Bit>,
    /// Which byte of the run is wanted. It counts down, and the ticks are the lowest bytes.
    pub(super) index: Signal<Out, Bits<6>>,
    pub(super) run_byte: Signal<In, Byte>,
    pub(super) valid: Signal<Out, Bit>,
    pub(super) data: Signal<Out, Byte>,
    pub(super) last: Signal<Out, Bit>,
    pub(super) ready: Signal<In, Bit>,
    opening: Signal<Local, Bit>,
    stage: Register<Stage>,
    place: Register<Bits<6>>,
    length: Register<Bits<9>>,
    number: Register<Byte>,
    unread: Register<Bits<3>>,
    quiet: Timer,
    top_place: Constant<Bits<6>>,
    tick_bytes: Constant<Bits<6>>,
    most_unread: Constant<Bits<3>>,
    code: Constant<Byte>,
}

impl Reporter {
    pub(super) fn new(run_bytes: usize) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            starting: Signal::default(),
            running: Signal::default(),
            waiting: Signal::default(),
            flush: Signal::default(),
            credit: Signal::default(),
            serial: Signal::default(),
            reporting: Signal::default(),
            reports: Signal::default(),
            out_valid: Signal::default(),
            out_ready: Signal::default(),
            has_ticks: Signal::default(),
            index: Signal::default(),
            run_byte: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            opening: Signal::default(),
            stage: Register::default(),
            place: Register::default(),
            length: Register::default(),
            number: Register::default(),
            unread: Register::default(),
            quiet: Timer::new(QUIET_CLOCKS),
            top_place: constant(run_bytes as u64 - 1),
            tick_bytes: constant(TICK_BYTES as u64),
            most_unread: constant(UNREAD_REPORTS),
            code: constant(REPORT),
        }
    }
}

impl Logic for Reporter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, quiet);
        dff_setup!(self, clock, stage, place, length, number, unread);
        self.reporting.next = self.stage.q.val() != Stage::Closed;
        self.reports.next = self.number.q.val();
        self.out_ready.next = self.stage.q.val() == Stage::Taken;
        self.index.next = self.place.q.val();
        self.last.next = self.stage.q.val() == Stage::Number;
        self.valid.next = (self.stage.q.val() == Stage::Code)
            || (self.stage.q.val() == Stage::Serial)
            || (self.stage.q.val() == Stage::Run)
            || (self.stage.q.val() == Stage::Number);
        if self.stage.q.val() == Stage::Code {
            self.data.next = self.code.val();
        } else if self.stage.q.val() == Stage::Serial {
            self.data.next = self.serial.val();
        } else if self.stage.q.val() == Stage::Number {
            self.data.next = self.number.q.val();
        } else {
            self.data.next = self.run_byte.val();
        }
        self.quiet.run.next = self.waiting.val()
            && ((self.stage.q.val() == Stage::Closed) || (self.stage.q.val() == Stage::Open));
        self.opening.next = (self.stage.q.val() == Stage::Closed)
            && self.running.val()
            && !self.flush.val()
            && (self.unread.q.val() != self.most_unread.val())
            && (self.out_valid.val() || self.quiet.expired.val());

        match self.stage.q.val() {
            Stage::Closed => {
                self.length.d.next = 0.into();
                if self.opening.val() {
                    self.stage.d.next = Stage::Code;
                }
            }
            Stage::Code => {
                if self.ready.val() {
                    self.stage.d.next = Stage::Serial;
                }
            }
            Stage::Serial => {
                if self.ready.val() {
                    self.stage.d.next = Stage::Open;
                }
            }
            Stage::Open => {
                self.place.d.next = self.top_place.val();
                if self.flush.val() || self.length.q.val().get_bit(8) || self.quiet.expired.val() {
                    self.stage.d.next = Stage::Number;
                } else if self.out_valid.val() {
                    self.stage.d.next = Stage::Run;
                }
            }
            Stage::Run => {
                if self.ready.val() {
                    self.place.d.next = self.place.q.val() - 1;
                    self.length.d.next = self.length.q.val() + 1;
                    if (self.place.q.val() == 0)
                        || ((self.place.q.val() == self.tick_bytes.val()) && !self.has_ticks.val())
                    {
                        self.stage.d.next = Stage::Taken;
                    }
                }
            }
            Stage::Taken => {
                self.stage.d.next = Stage::Open;
            }
            Stage::Number => {
                if self.ready.val() {
                    self.number.d.next = self.number.q.val() + 1;
                    self.stage.d.next = Stage::Closed;
                }
            }
        }

        if self.starting.val() {
            self.number.d.next = 0.into();
            self.unread.d.next = 0.into();
        } else if self.opening.val() && !self.credit.val() {
            self.unread.d.next = self.unread.q.val() + 1;
        } else if self.credit.val() && !self.opening.val() && (self.unread.q.val() != 0) {
            self.unread.d.next = self.unread.q.val() - 1;
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Closed;
        }
    }
}
