//! Drives a block in rust-hdl's simulator, one clock at a time.

use rust_hdl::prelude::*;

/// A block with a clock.
pub(super) trait Clocked: Block + Sized {
    fn clock(&mut self) -> &mut Signal<In, Clock>;

    /// Lets changed inputs reach the outputs.
    fn settle(&mut self) {
        assert!(simulate(self, 100), "the logic oscillates");
    }

    /// One rising edge.
    fn tick(&mut self) {
        for level in [false, true] {
            self.clock().next = level.into();
            self.settle();
        }
    }
}

macro_rules! clocked {
    ($($block:ty),+) => {$(
        impl Clocked for $block {
            fn clock(&mut self) -> &mut Signal<In, Clock> {
                &mut self.clock
            }
        }
    )+};
}

clocked!(
    super::alarm::Alarm,
    super::crc::Crc,
    super::fifo::Fifo,
    super::framing::Deframer,
    super::framing::Framer,
    super::reset::ResetSynchroniser,
    super::shell::Shell,
    super::uart::Receiver,
    super::uart::Transmitter
);

/// The levels of a byte on a serial line, one for each bit.
pub(super) fn line_bits(byte: u8) -> impl Iterator<Item = bool> {
    (0..10).map(move |bit| (0x200 | u16::from(byte) << 1) >> bit & 1 == 1)
}

/// A frame as it goes on the wire, made with another implementation of the CRC.
pub(super) fn wire_bytes(body: &[u8]) -> Vec<u8> {
    let check = crc32fast::hash(body).to_le_bytes();
    let escaped = body.iter().chain(&check).flat_map(|&byte| match byte {
        0x7d | 0x7e => vec![0x7d, byte ^ 0x20],
        _ => vec![byte],
    });
    escaped.chain([0x7e]).collect()
}
