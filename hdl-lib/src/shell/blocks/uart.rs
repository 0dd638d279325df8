//! A serial port with eight data bits, no parity and one stop bit.
//!
//! The registers hold the line inverted, so that it is idle at power-up.

use rust_hdl::prelude::*;

use super::Byte;
use super::register::Register;
use super::timer::BitClock;

/// Samples each bit in its middle. A byte with no stop bit is dropped, for the CRC to miss.
#[derive(LogicBlock)]
pub(super) struct Receiver {
    pub(super) clock: Signal<In, Clock>,
    pub(super) line: Signal<In, Bit>,
    /// High for one clock for each byte.
    pub(super) valid: Signal<Out, Bit>,
    pub(super) data: Signal<Out, Byte>,
    metastable: Register<Bit>,
    low: Register<Bit>,
    was_low: Register<Bit>,
    bits_left: Register<Bits<4>>,
    shifter: Register<Byte>,
    complete: Register<Bit>,
    pace: BitClock,
}

impl Receiver {
    pub(super) fn new(clocks_per_bit: u16) -> Self {
        Self {
            clock: Signal::default(),
            line: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            metastable: Register::default(),
            low: Register::default(),
            was_low: Register::default(),
            bits_left: Register::default(),
            shifter: Register::default(),
            complete: Register::default(),
            // The start bit is seen half a clock late, on average.
            pace: BitClock::new((clocks_per_bit - 1) / 2, clocks_per_bit),
        }
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, metastable, low, was_low, complete, pace);
        dff_setup!(self, clock, bits_left, shifter);
        self.metastable.d.next = !self.line.val();
        self.low.d.next = self.metastable.q.val();
        self.was_low.d.next = self.low.q.val();
        self.pace.run.next = self.bits_left.q.val() != 0;
        self.complete.d.next = false;
        self.valid.next = self.complete.q.val();
        self.data.next = self.shifter.q.val();

        if self.bits_left.q.val() == 0 {
            if self.low.q.val() && !self.was_low.q.val() {
                self.bits_left.d.next = 10.into();
            }
        } else if self.pace.tick.val() {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            if self.bits_left.q.val() == 1 {
                self.complete.d.next = !self.low.q.val();
            } else if self.low.q.val() {
                self.shifter.d.next = self.shifter.q.val() >> 1;
            } else if self.bits_left.q.val() == 10 {
                // A spike, and no start bit.
                self.bits_left.d.next = 0.into();
            } else {
                self.shifter.d.next = (self.shifter.q.val() >> 1) | 0x80;
            }
        }
    }
}

/// Takes a byte at each edge where `valid` and `ready` are high.
#[derive(LogicBlock)]
pub(super) struct Transmitter {
    pub(super) clock: Signal<In, Clock>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    pub(super) ready: Signal<Out, Bit>,
    pub(super) line: Signal<Out, Bit>,
    low: Register<Bit>,
    bits_left: Register<Bits<4>>,
    shifter: Register<Byte>,
    pace: BitClock,
}

impl Transmitter {
    pub(super) fn new(clocks_per_bit: u16) -> Self {
        Self {
            clock: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            ready: Signal::default(),
            line: Signal::default(),
            low: Register::default(),
            bits_left: Register::default(),
            shifter: Register::default(),
            pace: BitClock::new(clocks_per_bit, clocks_per_bit),
        }
    }
}

impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pace);
        dff_setup!(self, clock, low, bits_left, shifter);
        self.pace.run.next = self.bits_left.q.val() != 0;
        self.ready.next = self.bits_left.q.val() == 0;
        self.line.next = !self.low.q.val();

        if self.bits_left.q.val() == 0 {
            if self.valid.val() {
                self.low.d.next = true;
                self.shifter.d.next = !self.data.val();
                self.bits_left.d.next = 10.into();
            }
        } else if self.pace.tick.val() {
            self.low.d.next = self.shifter.q.val().get_bit(0);
            self.shifter.d.next = self.shifter.q.val() >> 1;
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::{Clocked, line_bits};
    use super::*;

    /// What a receiver makes of levels that each last a number of its clocks.
    fn receive(clocks_per_bit: u16, levels: &[bool], clocks_per_level: f64) -> Vec<u8> {
        let mut receiver = Receiver::new(clocks_per_bit);
        let levels = [&[true], levels, &[true]].concat();
        let clocks = (levels.len() as f64 * clocks_per_level) as usize;
        let step = |clock: usize| {
            receiver.line.next = levels[(clock as f64 / clocks_per_level) as usize];
            receiver.tick();
            receiver.valid.val().then(|| receiver.data.val().to_u8())
        };
        (0..clocks).filter_map(step).collect()
    }

    #[test]
    fn bytes_arrive_back_to_back_from_a_sender_three_per_cent_off() {
        let bytes = [0x00, 0xff, 0x55, 0xaa, 0x01, 0x80, 0x7f, 0x7e];
        let levels: Vec<bool> = bytes.into_iter().flat_map(line_bits).collect();
        for clocks_per_bit in [8, 9, 25] {
            for error in [0.97, 1.0, 1.03] {
                let received = receive(clocks_per_bit, &levels, f64::from(clocks_per_bit) * error);
                assert_eq!(received, bytes, "{clocks_per_bit} clocks a bit, times {error}");
            }
        }
    }

    #[test]
    fn a_spike_and_a_break_are_no_bytes() {
        let byte: Vec<bool> = line_bits(0x42).flat_map(|level| [level; 8]).collect();
        let levels = [&[false][..], &[true; 20], &[false; 300], &[true; 8], &byte, &[true; 8]];
        assert_eq!(receive(8, &levels.concat(), 1.0), [0x42]);
    }

    #[test]
    fn each_bit_is_sent_for_a_whole_period() {
        let mut transmitter = Transmitter::new(9);
        transmitter.tick();
        assert!(transmitter.line.val(), "the line idles high");
        transmitter.valid.next = true;
        for byte in [0xa5, 0x00, 0xff] {
            transmitter.data.next = bits(byte.into());
            for level in line_bits(byte).flat_map(|level| [level; 9]) {
                transmitter.tick();
                assert_eq!((transmitter.line.val(), transmitter.ready.val()), (level, false));
            }
            transmitter.tick();
            assert!(transmitter.ready.val() && transmitter.line.val());
        }
    }
}
