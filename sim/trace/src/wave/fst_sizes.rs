//! Refuses an FST file with a size that no block could unpack to. `wellen` allocates such sizes
//! unchecked, and a failed allocation cannot be caught.

use std::io::{self, Read, Seek, SeekFrom};

use flate2::read::GzDecoder;

/// The greatest ratios of deflate, and of LZ4 applied twice.
const DEFLATE: u64 = 1_100;
const DOUBLE_LZ4: u64 = 70_000;

/// The kind of the block that compresses a whole file.
const WRAPPER: u8 = 254;

/// Checks a file. If it is compressed as a whole, this gives what is inside.
pub(super) fn check(mut file: impl Read + Seek, size: u64) -> io::Result<Option<Vec<u8>>> {
    let mut fields = Fields(&mut file);
    if fields.at(0)?.byte()? != WRAPPER {
        return fields.check_blocks(size).map(|()| None);
    }
    let (_, unpacked) = (fields.word()?, fields.word()?);
    require(unpacked <= size.saturating_mul(DEFLATE))?;
    // Reading to the end makes the decoder test its checksum.
    let mut inside = Vec::new();
    GzDecoder::new(file).take(unpacked + 1).read_to_end(&mut inside)?;
    require(inside.len() as u64 == unpacked)?;
    Fields(io::Cursor::new(&inside)).check_blocks(unpacked)?;
    Ok(Some(inside))
}

fn require(is_possible: bool) -> io::Result<()> {
    if is_possible { Ok(()) } else { Err(io::Error::other("a block has an impossible size")) }
}

struct Fields<R>(R);

impl<R: Read + Seek> Fields<R> {
    /// A block is a byte for its kind, and then its length from there on.
    fn check_blocks(&mut self, size: u64) -> io::Result<()> {
        let (mut variables, mut changing) = (u64::MAX, 0);
        let mut start = 0;
        while start < size {
            let (kind, length) = (self.at(start)?.byte()?, self.word()?);
            require((8..size - start).contains(&length))?;
            let end = start + 1 + length;
            let unpacks = |claim: u64, ratio: u64| require(claim <= length.saturating_mul(ratio));
            match kind {
                1 | 5 | 8 => changing = changing.max(self.check_changes(start, end)?),
                // The times at which dumping was switched.
                2 => unpacks(self.varint()?, 1)?,
                // The variables' widths.
                3 => {
                    unpacks(self.word()?, DEFLATE)?;
                    variables = self.word()?;
                    unpacks(variables, DEFLATE)?;
                }
                // The hierarchy.
                4 | 6 => unpacks(self.word()?, DEFLATE)?,
                7 => {
                    unpacks(self.word()?, DOUBLE_LZ4)?;
                    unpacks(self.varint()?, DOUBLE_LZ4)?;
                }
                _ => require(kind != WRAPPER)?,
            }
            start = end;
        }
        require(changing <= variables)
    }

    /// Such a block has the first values, the changes, their index and their times. This gives the
    /// number of variables in the index.
    fn check_changes(&mut self, start: u64, end: u64) -> io::Result<u64> {
        const HEAD_BYTES: u64 = 33;
        const TAIL_BYTES: u64 = 24;
        let room = (end - start).saturating_sub(HEAD_BYTES + TAIL_BYTES);
        require(room > 0)?;
        let most = room.saturating_mul(DEFLATE);

        self.at(start + HEAD_BYTES)?;
        let (first_values, packed, _) = (self.varint()?, self.varint()?, self.varint()?);
        require(first_values <= most && packed <= room)?;
        self.0.seek_relative(packed.cast_signed())?;
        let variables = self.varint()?;

        self.at(end - TAIL_BYTES)?;
        let (times, packed, count) = (self.word()?, self.word()?, self.word()?);
        require(times <= most && packed <= room && count <= times)?;
        require(self.at(end - TAIL_BYTES - packed - 8)?.word()? <= room)?;
        Ok(variables)
    }

    fn at(&mut self, offset: u64) -> io::Result<&mut Self> {
        self.0.seek(SeekFrom::Start(offset))?;
        Ok(self)
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.0.read_exact(&mut bytes).map(|()| bytes)
    }

    fn byte(&mut self) -> io::Result<u8> {
        self.bytes().map(u8::from_be_bytes)
    }

    fn word(&mut self) -> io::Result<u64> {
        self.bytes().map(u64::from_be_bytes)
    }

    /// Seven bits a byte, the lowest first. No size needs more than nine bytes.
    fn varint(&mut self) -> io::Result<u64> {
        let mut value = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Ok(u64::MAX)
    }
}
