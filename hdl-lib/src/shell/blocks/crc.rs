//! The CRC-32 of Ethernet and zlib.

use rust_hdl::prelude::*;

use super::register::Register;
use super::{Byte, constant};

/// What remains after a message and its own CRC.
pub(super) const RESIDUE: u32 = 0xdebb_20e3;

/// Works one bit a clock, which is far faster than the serial line.
#[derive(LogicBlock)]
pub(super) struct Crc {
    pub(super) clock: Signal<In, Clock>,
    pub(super) clear: Signal<In, Bit>,
    pub(super) feed: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    pub(super) idle: Signal<Out, Bit>,
    /// While `idle` is high, the inverse of the CRC of the bytes so far.
    pub(super) remainder: Signal<Out, Bits<32>>,
    state: Register<Bits<32>>,
    shifter: Register<Byte>,
    bits_left: Register<Bits<4>>,
    polynomial: Constant<Bits<32>>,
    seed: Constant<Bits<32>>,
}

impl Default for Crc {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            clear: Signal::default(),
            feed: Signal::default(),
            data: Signal::default(),
            idle: Signal::default(),
            remainder: Signal::default(),
            state: Register::default(),
            shifter: Register::default(),
            bits_left: Register::default(),
            polynomial: constant(0xedb8_8320_u32),
            seed: constant(u32::MAX),
        }
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, shifter, bits_left);
        self.idle.next = self.bits_left.q.val() == 0;
        self.remainder.next = self.state.q.val();

        if self.clear.val() {
            self.state.d.next = self.seed.val();
            self.bits_left.d.next = 0.into();
        } else if self.bits_left.q.val() != 0 {
            self.bits_left.d.next = self.bits_left.q.val() - 1;
            self.shifter.d.next = self.shifter.q.val() >> 1;
            if self.state.q.val().get_bit(0) == self.shifter.q.val().get_bit(0) {
                self.state.d.next = self.state.q.val() >> 1;
            } else {
                self.state.d.next = (self.state.q.val() >> 1) ^ self.polynomial.val();
            }
        } else if self.feed.val() {
            self.shifter.d.next = self.data.val();
            self.bits_left.d.next = 8.into();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::Clocked;
    use super::*;

    #[test]
    fn it_gives_the_standard_check_value() {
        let mut crc = Crc::default();
        crc.clear.next = true;
        crc.tick();
        crc.clear.next = false;
        for &byte in b"123456789" {
            crc.data.next = bits(byte.into());
            for clock in 0..9 {
                crc.feed.next = clock == 0;
                crc.tick();
                assert_eq!(crc.idle.val(), clock == 8);
            }
        }
        assert_eq!(!crc.remainder.val().to_u32(), 0xcbf4_3926);
    }
}
