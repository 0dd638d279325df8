//! Frames as bytes on the wire.

use rhomon_hdl::shell::protocol::{ESCAPE, ESCAPE_BIT, FLAG, PAYLOAD_BYTES};

/// The bytes of a frame besides its payload: code, sequence number, CRC and flag.
pub(super) const OVERHEAD_BYTES: usize = 7;

/// A request or a reply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub(super) code: u8,
    pub(super) serial: u8,
    pub(super) payload: Vec<u8>,
}

/// Bytes between two flags that are no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Damaged;

impl Frame {
    pub(super) fn wire_bytes(&self) -> Vec<u8> {
        let body = [&[self.code, self.serial], &self.payload[..]].concat();
        let mut wire = Vec::with_capacity(body.len() + OVERHEAD_BYTES);
        for &byte in body.iter().chain(&crc32fast::hash(&body).to_le_bytes()) {
            match byte {
                FLAG | ESCAPE => wire.extend([ESCAPE, byte ^ ESCAPE_BIT]),
                _ => wire.push(byte),
            }
        }
        wire.push(FLAG);
        wire
    }

    fn checked(bytes: &[u8]) -> Option<Self> {
        let (body, crc) = bytes.split_last_chunk()?;
        let (&[code, serial], payload) = body.split_first_chunk()?;
        let intact = crc32fast::hash(body) == u32::from_le_bytes(*crc);
        intact.then(|| Self { code, serial, payload: payload.to_vec() })
    }
}

/// Finds the frames in a stream of bytes.
#[derive(Debug, Default)]
pub(super) struct Deframer {
    bytes: Vec<u8>,
    escaped: bool,
}

impl Deframer {
    /// Takes a byte, and gives what it ends.
    pub(super) fn push(&mut self, byte: u8) -> Option<Result<Frame, Damaged>> {
        let escaped = std::mem::take(&mut self.escaped);
        let too_long = self.bytes.len() > PAYLOAD_BYTES + OVERHEAD_BYTES;
        match byte {
            FLAG if self.bytes.is_empty() => {}
            _ if byte == FLAG || too_long => {
                let frame = Frame::checked(&self.bytes).filter(|_| !escaped);
                self.bytes.clear();
                return Some(frame.ok_or(Damaged));
            }
            _ if escaped => self.bytes.push(byte ^ ESCAPE_BIT),
            ESCAPE => self.escaped = true,
            _ => self.bytes.push(byte),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frames(wire: &[u8]) -> Vec<Result<Frame, Damaged>> {
        let mut deframer = Deframer::default();
        wire.iter().filter_map(|&byte| deframer.push(byte)).collect()
    }

    #[test]
    fn the_documented_hello_is_what_is_sent() {
        let hello = Frame { code: 1, serial: 0, payload: Vec::new() };
        assert_eq!(hello.wire_bytes(), [0x01, 0x00, 0xbe, 0x23, 0xc2, 0x58, 0x7e]);
    }

    #[test]
    fn every_byte_survives_and_no_flipped_bit_does() {
        let frame = Frame { code: 3, serial: FLAG, payload: (0..=255).collect() };
        let wire = frame.wire_bytes();
        assert_eq!(frames(&[&[FLAG, FLAG], &wire[..]].concat()), [Ok(frame)]);
        for bit in 0..8 * wire.len() {
            let mut spoilt = wire.clone();
            spoilt[bit / 8] ^= 1 << (bit % 8);
            assert!(frames(&spoilt).iter().all(Result::is_err), "bit {bit}");
        }
    }

    #[test]
    fn endless_noise_is_not_stored() {
        assert_eq!(frames(&vec![0; 3 * PAYLOAD_BYTES]), [Err(Damaged), Err(Damaged)]);
    }
}
