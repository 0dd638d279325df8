//! Refuses an FST file with a size that no block could unpack to. `wellen` allocates such sizes
//! unchecked, and a failed allocation cannot be caught.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom};

use flate2::read::{GzDecoder, ZlibDecoder};
use fst_reader::{FstHierarchyEntry, FstReader};

/// The greatest ratios of deflate, and of LZ4 applied twice.
const DEFLATE: u64 = 1_100;
const DOUBLE_LZ4: u64 = 70_000;

/// The kind of the block that compresses a whole file.
const WRAPPER: u8 = 254;
/// The kind of the blocks of changes whose index has signed numbers.
const SIGNED_INDEX: u8 = 8;
/// The width of a variable whose values differ in length.
const ANY_WIDTH: u64 = u32::MAX as u64;

/// Checks a file. If it is compressed as a whole, this gives what is inside.
///
/// Like `wellen`, it may panic on a damaged hierarchy.
pub(super) fn check(file: impl Read + Seek, size: u64) -> io::Result<Option<Vec<u8>>> {
    let mut fields = Fields(BufReader::new(file));
    if fields.at(0)?.byte()? != WRAPPER {
        return fields.check_blocks(size).map(|()| None);
    }
    let (_, unpacked) = (fields.word()?, fields.word()?);
    require(unpacked <= size.saturating_mul(DEFLATE))?;
    // Reading to the end makes the decoder test its checksum.
    let mut inside = Vec::new();
    GzDecoder::new(fields.0).take(unpacked + 1).read_to_end(&mut inside)?;
    require(inside.len() as u64 == unpacked)?;
    Fields(Cursor::new(&inside)).check_blocks(unpacked)?;
    Ok(Some(inside))
}

fn require(is_possible: bool) -> io::Result<()> {
    if is_possible { Ok(()) } else { Err(io::Error::other("a block has an impossible size")) }
}

struct Fields<R>(R);

impl<R: BufRead + Seek> Fields<R> {
    /// A block is a byte for its kind, and then its length from there on.
    fn check_blocks(&mut self, size: u64) -> io::Result<()> {
        let most = size.saturating_mul(DEFLATE);
        let (mut variables, mut changing) = (most, 0);
        let mut start = 0;
        while start < size {
            let (kind, length) = (self.at(start)?.byte()?, self.word()?);
            require((8..size - start).contains(&length))?;
            let end = start + 1 + length;
            let unpacks = |claim: u64, ratio: u64| require(claim <= length.saturating_mul(ratio));
            match kind {
                1 | 5 | SIGNED_INDEX => {
                    changing = changing.max(self.check_changes(kind, start, end)?);
                }
                // The times at which dumping was switched.
                2 => unpacks(self.varint()?, 1)?,
                // The variables' widths.
                3 => {
                    let unpacked = self.word()?;
                    variables = self.word()?;
                    unpacks(unpacked.max(variables), DEFLATE)?;
                    let mut widths = Fields(Cursor::new(self.inflate(end, unpacked)?));
                    for _ in 0..variables {
                        let width = widths.varint()?;
                        require(width <= most || width == ANY_WIDTH)?;
                    }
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
        require(changing <= variables)?;
        self.check_hierarchy(variables)
    }

    /// A name may stand for any variable, and `wellen` makes a table that reaches that far.
    fn check_hierarchy(&mut self, variables: u64) -> io::Result<()> {
        let mut needed = 0;
        // `wellen` meets the same errors, and names them.
        let _ = FstReader::open(&mut self.at(0)?.0).and_then(|mut reader| {
            reader.read_hierarchy(|entry| {
                if let FstHierarchyEntry::Var { handle, .. } = entry {
                    needed = needed.max(handle.get_index() as u64 + 1);
                }
            })
        });
        require(needed <= variables)
    }

    /// Such a block has the first values, the changes, their index and their times. This gives the
    /// number of variables in the index.
    fn check_changes(&mut self, kind: u8, start: u64, end: u64) -> io::Result<u64> {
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
        let changes = self.0.stream_position()?;

        self.at(end - TAIL_BYTES)?;
        let (times, packed, count) = (self.word()?, self.word()?, self.word()?);
        require(times <= most && packed <= room && count <= times)?;
        let index_end = end - TAIL_BYTES - packed - 8;
        let index_bytes = self.at(index_end)?.word()?;
        require(index_bytes <= index_end.saturating_sub(changes))?;
        let index = index_end - index_bytes;

        let entries = self.at(index)?.up_to(index_end)?;
        let (mut offsets, listed) = Fields(Cursor::new(entries)).offsets(kind, index_bytes)?;
        offsets.push(index - changes);
        require(listed <= variables && offsets.is_sorted())?;
        // A variable's changes start with their unpacked size. Short seeks keep the buffer.
        self.at(changes + offsets[0])?;
        for pair in offsets.windows(2) {
            let (unpacked, bytes) = self.counted_varint()?;
            let packed = pair[1] - pair[0];
            require(bytes <= packed && unpacked <= packed.saturating_mul(DEFLATE))?;
            self.0.seek_relative((packed - bytes).cast_signed())?;
        }
        Ok(variables)
    }

    /// Reads an index: where each variable's own changes start, and how many variables it lists.
    fn offsets(&mut self, kind: u8, index_bytes: u64) -> io::Result<(Vec<u64>, u64)> {
        let (mut offsets, mut offset, mut listed) = (Vec::new(), 0_u64, 0_u64);
        while self.0.stream_position()? < index_bytes {
            let (entry, bytes) = self.counted_varint()?;
            let (is_odd, half) = (entry % 2 == 1, entry / 2);
            // An odd entry is a step, and an even one counts variables without changes. But a
            // variable may also share the changes of another.
            let shares = match kind {
                SIGNED_INDEX => is_odd && (half == 0 || entry >> (7 * bytes - 1) == 1),
                _ => entry == 0 && self.varint().map(|_| true)?,
            };
            if is_odd && !shares {
                offset = offset.saturating_add(half);
                offsets.push(offset);
            }
            listed = listed.saturating_add(if is_odd || shares { 1 } else { half });
        }
        Ok((offsets, listed))
    }

    /// The bytes up to `end`, which are stored as they are if zlib did not shorten them.
    fn inflate(&mut self, end: u64, unpacked: u64) -> io::Result<Vec<u8>> {
        let packed = self.up_to(end)?;
        if packed.len() as u64 == unpacked {
            return Ok(packed);
        }
        let mut bytes = Vec::new();
        ZlibDecoder::new(&packed[..]).take(unpacked).read_to_end(&mut bytes).map(|_| bytes)
    }

    fn up_to(&mut self, end: u64) -> io::Result<Vec<u8>> {
        let (start, mut bytes) = (self.0.stream_position()?, Vec::new());
        require(start <= end)?;
        self.0.by_ref().take(end - start).read_to_end(&mut bytes).map(|_| bytes)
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

    fn varint(&mut self) -> io::Result<u64> {
        self.counted_varint().map(|(value, _)| value)
    }

    /// A number and its bytes: seven bits a byte, the lowest first. No size needs more than nine.
    fn counted_varint(&mut self) -> io::Result<(u64, u64)> {
        let (mut value, mut bytes) = (0, 0);
        loop {
            require(bytes < 9)?;
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << (7 * bytes);
            bytes += 1;
            if byte < 0x80 {
                return Ok((value, bytes));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use flate2::Compression;
    use flate2::read::GzEncoder;

    use super::*;

    /// Close to 2³², and even.
    const HUGE: &[u8] = b"\xf0\xff\xff\xff\x0f";

    /// The numbers in a file with one variable, which has one change.
    #[derive(Clone, Copy)]
    struct Claims {
        kind: u8,
        unpacked_changes: &'static [u8],
        index: &'static [u8],
        width: &'static [u8],
        alias: &'static [u8],
    }

    impl Claims {
        fn file(self) -> Vec<u8> {
            let word = |number: usize| (number as u64).to_be_bytes();
            let block = |kind: u8, parts: &[&[u8]]| {
                let body = parts.concat();
                [&[kind], &word(body.len() + 8)[..], &body].concat()
            };
            let names = [b"\x10\0x\0\x01", self.alias].concat();
            let mut packed_names = Vec::new();
            GzEncoder::new(&names[..], Compression::fast()).read_to_end(&mut packed_names).unwrap();
            let times = [&[0], &word(1)[..], &word(1), &word(1)].concat();
            let changes = [b"\x01\x01\x010\x014", self.unpacked_changes, b"\x02"].concat();
            [
                block(0, &[&[0; 16], &std::f64::consts::E.to_le_bytes(), &[0; 297]]),
                block(
                    self.kind,
                    &[&[0; 24], &changes, self.index, &word(self.index.len()), &times],
                ),
                block(3, &[&word(self.width.len()), &word(1), self.width]),
                block(4, &[&word(names.len()), &packed_names]),
            ]
            .concat()
        }

        fn check(self) -> io::Result<Option<Vec<u8>>> {
            let file = self.file();
            check(Cursor::new(&file), file.len() as u64)
        }
    }

    #[test]
    fn the_sizes_within_a_block_are_checked() {
        for kind in [1, 5, SIGNED_INDEX] {
            let sound =
                Claims { kind, unpacked_changes: &[0], index: &[3], width: &[1], alias: &[0] };
            sound.check().unwrap();
            let mut waves = wellen::simple::read_from_reader(Cursor::new(sound.file())).unwrap();
            let signal = wellen::SignalRef::from_index(0).unwrap();
            waves.load_signals(&[signal]);
            assert_eq!(waves.get_signal(signal).unwrap().time_indices(), [0]);

            for damaged in [
                Claims { unpacked_changes: HUGE, ..sound },
                Claims { index: HUGE, ..sound },
                Claims { index: b"\xf1\xff\xff\xff\x0f", ..sound },
                Claims { width: HUGE, ..sound },
                Claims { alias: HUGE, ..sound },
            ] {
                let error = damaged.check().unwrap_err();
                assert_eq!(error.to_string(), "a block has an impossible size");
            }
        }
    }
}
