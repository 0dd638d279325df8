//! Frames on a stream of bytes: escapes, the CRC and the closing flag.

use rust_hdl::prelude::*;

use super::crc::{Crc, RESIDUE};
use super::register::Register;
use super::{Byte, constant};
use crate::shell::protocol::{ESCAPE, ESCAPE_BIT, FLAG};

/// Passes on each byte of a frame, its CRC included, and then says whether the frame was intact.
#[derive(LogicBlock)]
pub(super) struct Deframer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) listen: Signal<In, Bit>,
    pub(super) wire_valid: Signal<In, Bit>,
    pub(super) wire_data: Signal<In, Byte>,
    pub(super) wire_take: Signal<Out, Bit>,
    /// High for one clock for each byte.
    pub(super) valid: Signal<Out, Bit>,
    pub(super) data: Signal<Out, Byte>,
    /// High for one clock for each flag, with `intact`.
    pub(super) closed: Signal<Out, Bit>,
    pub(super) intact: Signal<Out, Bit>,
    taking: Signal<Local, Bit>,
    escaped: Register<Bit>,
    held: Register<Byte>,
    got_byte: Register<Bit>,
    got_flag: Register<Bit>,
    matched: Register<Bit>,
    crc: Crc,
    flag: Constant<Byte>,
    escape: Constant<Byte>,
    escape_bit: Constant<Byte>,
    residue: Constant<Bits<32>>,
}

impl Default for Deframer {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            listen: Signal::default(),
            wire_valid: Signal::default(),
            wire_data: Signal::default(),
            wire_take: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            closed: Signal::default(),
            intact: Signal::default(),
            taking: Signal::default(),
            escaped: Register::default(),
            held: Register::default(),
            got_byte: Register::default(),
            got_flag: Register::default(),
            matched: Register::default(),
            crc: Crc::default(),
            flag: constant(FLAG),
            escape: constant(ESCAPE),
            escape_bit: constant(ESCAPE_BIT),
            residue: constant(RESIDUE),
        }
    }
}

impl Logic for Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, got_byte, got_flag, matched, crc);
        dff_setup!(self, clock, escaped, held);
        self.valid.next = self.got_byte.q.val();
        self.data.next = self.held.q.val();
        self.closed.next = self.got_flag.q.val();
        self.intact.next = self.matched.q.val();

        self.crc.clear.next = self.reset.val() || self.got_flag.q.val();
        self.crc.feed.next = self.got_byte.q.val();
        self.crc.data.next = self.held.q.val();
        self.matched.d.next =
            (self.crc.remainder.val() == self.residue.val()) && !self.escaped.q.val();

        self.taking.next = self.listen.val()
            && self.wire_valid.val()
            && self.crc.idle.val()
            && !self.got_byte.q.val()
            && !self.got_flag.q.val();
        self.wire_take.next = self.taking.val();
        self.got_byte.d.next = false;
        self.got_flag.d.next = false;
        if self.reset.val() {
            self.escaped.d.next = false;
        } else if self.taking.val() {
            self.escaped.d.next = false;
            if self.wire_data.val() == self.flag.val() {
                self.got_flag.d.next = true;
            } else if self.escaped.q.val() {
                self.held.d.next = self.wire_data.val() ^ self.escape_bit.val();
                self.got_byte.d.next = true;
            } else if self.wire_data.val() == self.escape.val() {
                self.escaped.d.next = true;
            } else {
                self.held.d.next = self.wire_data.val();
                self.got_byte.d.next = true;
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Step {
    Close,
    Fetch,
    Check,
    Send,
}

/// Sends bytes as a frame, which ends after the one marked `last`. After a reset it first sends a
/// flag, to end any frame that was cut short.
#[derive(LogicBlock)]
pub(super) struct Framer {
    pub(super) clock: Signal<In, Clock>,
    pub(super) reset: Signal<In, Bit>,
    pub(super) valid: Signal<In, Bit>,
    pub(super) data: Signal<In, Byte>,
    pub(super) last: Signal<In, Bit>,
    pub(super) ready: Signal<Out, Bit>,
    pub(super) wire_valid: Signal<Out, Bit>,
    pub(super) wire_data: Signal<Out, Byte>,
    pub(super) wire_ready: Signal<In, Bit>,
    special: Signal<Local, Bit>,
    unused_remainder: Signal<Local, Bits<24>>,
    step: Register<Step>,
    held: Register<Byte>,
    /// 0 within the body, and then the number of the CRC byte that is due, from 1.
    trailer: Register<Bits<3>>,
    crc: Crc,
    flag: Constant<Byte>,
    escape: Constant<Byte>,
    escape_bit: Constant<Byte>,
}

impl Default for Framer {
    fn default() -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            valid: Signal::default(),
            data: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            wire_valid: Signal::default(),
            wire_data: Signal::default(),
            wire_ready: Signal::default(),
            special: Signal::default(),
            unused_remainder: Signal::default(),
            step: Register::default(),
            held: Register::default(),
            trailer: Register::default(),
            crc: Crc::default(),
            flag: constant(FLAG),
            escape: constant(ESCAPE),
            escape_bit: constant(ESCAPE_BIT),
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, crc);
        dff_setup!(self, clock, step, held, trailer);
        self.ready.next = (self.step.q.val() == Step::Fetch) && self.crc.idle.val();
        self.wire_valid.next = !self.reset.val()
            && ((self.step.q.val() == Step::Close) || (self.step.q.val() == Step::Send));
        self.special.next =
            (self.held.q.val() == self.flag.val()) || (self.held.q.val() == self.escape.val());
        if self.step.q.val() == Step::Close {
            self.wire_data.next = self.flag.val();
        } else if self.special.val() {
            self.wire_data.next = self.escape.val();
        } else {
            self.wire_data.next = self.held.q.val();
        }

        // Fed its own low byte, the remainder just shifts, which brings down the next.
        self.unused_remainder.next = self.crc.remainder.val().get_bits::<24>(8);
        self.crc.clear.next = self.step.q.val() == Step::Close;
        if self.step.q.val() == Step::Check {
            self.crc.feed.next = true;
            self.crc.data.next = self.crc.remainder.val().get_bits::<8>(0);
        } else {
            self.crc.feed.next = (self.step.q.val() == Step::Fetch) && self.valid.val();
            self.crc.data.next = self.data.val();
        }

        match self.step.q.val() {
            Step::Close => {
                self.trailer.d.next = 0.into();
                if self.wire_ready.val() {
                    self.step.d.next = Step::Fetch;
                }
            }
            Step::Fetch => {
                if self.crc.idle.val() && self.valid.val() {
                    self.held.d.next = self.data.val();
                    self.step.d.next = Step::Send;
                    if self.last.val() {
                        self.trailer.d.next = 1.into();
                    }
                }
            }
            Step::Check => {
                if self.crc.idle.val() {
                    self.held.d.next = !self.crc.remainder.val().get_bits::<8>(0);
                    self.trailer.d.next = self.trailer.q.val() + 1;
                    self.step.d.next = Step::Send;
                }
            }
            Step::Send => {
                if self.wire_ready.val() {
                    if self.special.val() {
                        self.held.d.next = self.held.q.val() ^ self.escape_bit.val();
                    } else if self.trailer.q.val() == 0 {
                        self.step.d.next = Step::Fetch;
                    } else if self.trailer.q.val() == 5 {
                        self.step.d.next = Step::Close;
                    } else {
                        self.step.d.next = Step::Check;
                    }
                }
            }
        }
        if self.reset.val() {
            self.step.d.next = Step::Close;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::bench::{Clocked, wire_bytes};
    use super::*;

    /// Bodies with both special bytes, in the body and in the CRC.
    fn bodies() -> Vec<Vec<u8>> {
        let special_in_crc = |special| {
            (0..=255)
                .map(|byte| vec![1, byte])
                .find(|body| crc32fast::hash(body).to_le_bytes().contains(&special))
        };
        let found = [FLAG, ESCAPE].map(|special| special_in_crc(special).unwrap());
        [&found[..], &[vec![FLAG, ESCAPE, 0x5e, 0x5d, ESCAPE], vec![0]]].concat()
    }

    /// Each frame's bytes, and whether it was intact.
    fn deframe(wire: &[u8]) -> Vec<(Vec<u8>, bool)> {
        let mut block = Deframer::default();
        block.reset.next = true;
        block.tick();
        (block.reset.next, block.listen.next) = (false, true);
        let (mut frames, mut frame, mut wire) = (Vec::new(), Vec::new(), wire.iter().peekable());
        while let Some(&&byte) = wire.peek() {
            (block.wire_valid.next, block.wire_data.next) = (true, bits(byte.into()));
            block.settle();
            wire.next_if(|_| block.wire_take.val());
            block.tick();
            frame.extend(block.valid.val().then(|| block.data.val().to_u8()));
            if block.closed.val() {
                frames.push((std::mem::take(&mut frame), block.intact.val()));
            }
        }
        frames
    }

    #[test]
    fn the_framer_escapes_and_appends_the_crc() {
        let mut block = Framer::default();
        let bodies = bodies();
        let marked = |body: &Vec<u8>| {
            let length = body.len();
            body.clone().into_iter().zip((1..).map(move |count| count == length))
        };
        let mut input = bodies.iter().flat_map(marked).peekable();
        let mut wire = Vec::new();
        for clock in 0..600 {
            let (byte, last) = input.peek().copied().unwrap_or_default();
            block.valid.next = input.peek().is_some();
            (block.data.next, block.last.next) = (bits(byte.into()), last);
            block.wire_ready.next = clock % 3 == 0;
            block.settle();
            input.next_if(|_| block.ready.val());
            let sent = block.wire_valid.val() && block.wire_ready.val();
            wire.extend(sent.then(|| block.wire_data.val().to_u8()));
            block.tick();
        }
        let frames = bodies.iter().flat_map(|body| wire_bytes(body));
        assert_eq!(wire, [FLAG].into_iter().chain(frames).collect::<Vec<_>>());
    }

    #[test]
    fn the_deframer_recovers_each_body() {
        let wire: Vec<u8> = bodies().iter().flat_map(|body| wire_bytes(body)).collect();
        let expected =
            |body: Vec<u8>| ([&body[..], &crc32fast::hash(&body).to_le_bytes()].concat(), true);
        assert_eq!(deframe(&wire), bodies().into_iter().map(expected).collect::<Vec<_>>());
    }

    #[test]
    fn any_flipped_bit_spoils_that_frame_alone() {
        let good = wire_bytes(&[3, FLAG]);
        for bit in 0..8 * (good.len() - 1) {
            let mut wire = good.repeat(2);
            wire[bit / 8] ^= 1 << (bit % 8);
            let intact: Vec<bool> = deframe(&wire).into_iter().map(|frame| frame.1).collect();
            let (last, spoilt) = intact.split_last().unwrap();
            assert!(*last && !spoilt.is_empty() && !spoilt.contains(&true), "bit {bit}");
        }
    }
}
