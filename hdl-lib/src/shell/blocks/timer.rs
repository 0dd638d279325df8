//! Counting clocks.

use rust_hdl::prelude::*;

use super::register::Register;
use super::{constant, mask};

/// Expires once `run` has been high for at least a given number of clocks.
#[derive(LogicBlock)]
pub(super) struct Timer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) run: Signal<In, Bit>,
    pub(super) expired: Signal<Out, Bit>,
    count: Register<Bits<48>>,
    /// A power of two, so that one bit is the comparator and synthesis drops those above it.
    limit: Constant<Bits<48>>,
}

impl Timer {
    pub(super) fn new(clocks: u64) -> Self {
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            expired: Signal::default(),
            count: Register::default(),
            limit: constant(clocks.next_power_of_two()),
        }
    }
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.expired.next = (self.count.q.val() & self.limit.val()).any();
        if !self.run.val() {
            self.count.d.next = 0.into();
        } else if (self.count.q.val() & self.limit.val()) == 0 {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}

/// While `run` is high, ticks after `first` clocks and then once a `period`.
#[derive(LogicBlock)]
pub(super) struct BitClock {
    pub(super) clock: Signal<In, Clock>,
    pub(super) run: Signal<In, Bit>,
    pub(super) tick: Signal<Out, Bit>,
    count: Register<Bits<16>>,
    first_count: Constant<Bits<16>>,
    full_count: Constant<Bits<16>>,
    count_mask: Constant<Bits<16>>,
}

impl BitClock {
    pub(super) fn new(first: u16, period: u16) -> Self {
        Self {
            clock: Signal::default(),
            run: Signal::default(),
            tick: Signal::default(),
            count: Register::default(),
            first_count: constant(first - 1),
            full_count: constant(period - 1),
            count_mask: mask(period - 1),
        }
    }
}

impl Logic for BitClock {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.tick.next = self.count.q.val() == 0;
        if !self.run.val() {
            self.count.d.next = self.first_count.val();
        } else if self.count.q.val() == 0 {
            self.count.d.next = self.full_count.val();
        } else {
            self.count.d.next = (self.count.q.val() - 1) & self.count_mask.val();
        }
    }
}
