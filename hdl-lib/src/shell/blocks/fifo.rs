//! The queue behind the receiver.

use rust_hdl::prelude::*;

use super::Byte;
use super::register::Register;
use crate::shell::protocol::FIFO_BYTES;

const _: () = assert!(FIFO_BYTES == 1 << 9, "the widths below are for this depth");

/// One RAM block of bytes. The oldest is on `data` while `valid` is high.
#[derive(LogicBlock, Default)]
pub(super) struct Fifo {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) put: Signal<In, Bit>,
    pub(super) put_data: Signal<In, Byte>,
    /// The byte being put is lost, as there is no room.
    pub(super) dropped: Signal<Out, Bit>,
    pub(super) valid: Signal<Out, Bit>,
    pub(super) data: Signal<Out, Byte>,
    pub(super) take: Signal<In, Bit>,
    full: Signal<Local, Bit>,
    /// The positions have one bit more than an address, to tell full from empty.
    head: Register<Bits<10>>,
    tail: Register<Bits<10>>,
    fetched: Register<Bit>,
    ram: RAM<Byte, 9>,
}

impl Logic for Fifo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, fetched);
        dff_setup!(self, clock, head, tail);
        self.full.next = (self.head.q.val() ^ self.tail.q.val()) == 0x200;
        self.dropped.next = self.put.val() && self.full.val();

        self.ram.write_clock.next = self.clock.val();
        self.ram.write_address.next = self.head.q.val().get_bits::<9>(0);
        self.ram.write_data.next = self.put_data.val();
        self.ram.write_enable.next = self.put.val() && !self.full.val();
        if self.put.val() && !self.full.val() {
            self.head.d.next = self.head.q.val() + 1;
        }

        self.ram.read_clock.next = self.clock.val();
        self.ram.read_address.next = self.tail.q.val().get_bits::<9>(0);
        self.data.next = self.ram.read_data.val();
        self.valid.next = self.fetched.q.val();
        self.fetched.d.next = self.head.q.val() != self.tail.q.val();
        if self.fetched.q.val() && self.take.val() {
            self.tail.d.next = self.tail.q.val() + 1;
            self.fetched.d.next = false;
        }

        if self.reset.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.fetched.d.next = false;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::Clocked;
    use super::*;

    #[test]
    fn it_holds_its_depth_and_drops_the_rest_wherever_it_starts() {
        let mut fifo = Fifo::default();
        for count in [3, FIFO_BYTES + 2, FIFO_BYTES] {
            let bytes: Vec<u8> = (0..count).map(|index| (index % 251) as u8).collect();
            (fifo.put.next, fifo.take.next) = (true, false);
            for (index, &byte) in bytes.iter().enumerate() {
                fifo.put_data.next = bits(byte.into());
                fifo.settle();
                assert_eq!(fifo.dropped.val(), index >= FIFO_BYTES);
                fifo.tick();
            }
            (fifo.put.next, fifo.take.next) = (false, true);
            let take = |_| {
                let byte = fifo.valid.val().then(|| fifo.data.val().to_u8());
                fifo.tick();
                byte
            };
            let taken: Vec<u8> = (0..2 * count + 4).filter_map(take).collect();
            assert_eq!(taken, bytes[..count.min(FIFO_BYTES)]);
        }
    }
}
