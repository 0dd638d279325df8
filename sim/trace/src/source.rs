//! The bytes of a file or a pipe: decompressed, turned from UTF-16 into UTF-8, and buffered.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;
use rhomon_compiler::Diagnostic;

use super::Result;
use super::message::placed;

const READ_BYTES: usize = 1 << 16;
/// Enough of a file to tell its kind.
const MAGIC_BYTES: usize = 16;
const GZIP: &[u8] = b"\x1f\x8b";

/// Files that people may take for a trace, by their first bytes.
const FOREIGN: [(&[u8], &str); 11] = [
    (b"PK\x03\x04", "a ZIP archive or a spreadsheet"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet"),
    (GZIP, "compressed twice"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"\xfd7zXZ", "compressed with xz"),
    (b"BZh91AY", "compressed with bzip2"),
    (b"PAR1\x15", "a Parquet file"),
    (b"MATLAB 5.0 MAT", "a MATLAB file"),
    (b"ULog\x01", "a ULog file"),
    (b"\xff\xfe\0\0", "in UTF-32"),
    (b"\0\0\xfe\xff", "in UTF-32"),
];

/// How much of a file has been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Bytes so far, before decompression.
    pub bytes: u64,
    /// The size of the file. A pipe has none.
    pub total: Option<u64>,
}

/// Text in an encoding where ASCII stands for itself, without a byte-order mark.
pub(crate) struct Source {
    /// What messages call it.
    pub(crate) name: String,
    /// Whether a read may wait for whoever writes.
    pub(crate) is_live: bool,
    bytes: Box<dyn Read + Send>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    is_drained: bool,
    count: Arc<AtomicU64>,
    total: Option<u64>,
}

impl Source {
    /// Opens a file, or standard input for `-`.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Self::new("standard input", io::stdin(), true, None);
        }
        let name = path.to_string_lossy();
        let unreadable = |cause: io::Error| {
            let message = format!("cannot read {name}: {cause}");
            Diagnostic::error("file", message, "check the path and its permissions")
        };
        let file = File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        if metadata.is_dir() {
            return Err(unreadable(io::ErrorKind::IsADirectory.into()));
        }
        Self::new(&name, file, !metadata.is_file(), metadata.is_file().then_some(metadata.len()))
    }

    pub(crate) fn new(
        name: &str,
        bytes: impl Read + Send + 'static,
        is_live: bool,
        total: Option<u64>,
    ) -> Result<Self> {
        let count = Arc::new(AtomicU64::new(0));
        let mut source = Self {
            name: name.to_owned(),
            is_live,
            bytes: Box::new(Counted { bytes, count: Arc::clone(&count) }),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            is_drained: false,
            count,
            total,
        };
        if source.magic()?.starts_with(GZIP) {
            source.wrap(|bytes| Box::new(MultiGzDecoder::new(bytes)));
        }
        let magic = source.magic()?;
        if let Some((_, kind)) = FOREIGN.iter().find(|(start, _)| magic.starts_with(start)) {
            let help = "save it as CSV, VCD or FST; text may be compressed with gzip";
            return Err(Diagnostic::error("trace-format", format!("{name} is {kind}"), help));
        }
        if let Some(encoding) = wide_encoding(magic) {
            source.wrap(|bytes| {
                Box::new(DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(bytes))
            });
        }
        while source.magic()?.starts_with("\u{feff}".as_bytes()) {
            source.consume(3);
        }
        Ok(source)
    }

    /// The first bytes, or all of a short first line, so that a pipe is not kept waiting.
    fn magic(&mut self) -> Result<&[u8]> {
        while self.unread().len() < MAGIC_BYTES && !self.is_drained {
            if self.unread().len() > 3 && self.unread().contains(&b'\n') {
                break;
            }
            self.fill()?;
        }
        Ok(self.unread())
    }

    /// Passes the rest, from the first unread byte, through a decoder.
    fn wrap(&mut self, decoder: impl FnOnce(Box<dyn Read + Send>) -> Box<dyn Read + Send>) {
        let rest = std::mem::replace(&mut self.bytes, Box::new(io::empty()));
        self.bytes = decoder(Box::new(io::Cursor::new(self.unread().to_vec()).chain(rest)));
        (self.start, self.end, self.is_drained) = (0, 0, false);
    }

    /// What has arrived and is not consumed.
    #[inline]
    pub(crate) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Whether nothing follows [`Self::unread`].
    pub(crate) fn is_drained(&self) -> bool {
        self.is_drained
    }

    #[inline]
    pub(crate) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
    }

    /// Makes [`Self::unread`] longer, or finds the end. A pipe gives only what it has.
    pub(crate) fn fill(&mut self) -> Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        // Doubling keeps the rescanning of a long row linear.
        let wanted = self.end + READ_BYTES.max(self.end);
        self.buffer.resize(self.buffer.len().max(wanted), 0);
        while self.end < wanted && !self.is_drained {
            match self.bytes.read(&mut self.buffer[self.end..wanted]) {
                Ok(count) => {
                    self.end += count;
                    self.is_drained = count == 0;
                    if self.is_live {
                        break;
                    }
                }
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => {
                    let help = "check that the file is whole and not damaged";
                    let error = Diagnostic::error("file", format!("cannot read on: {cause}"), help);
                    return Err(placed(error, &self.name));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress { bytes: self.count.load(Ordering::Relaxed), total: self.total }
    }
}

/// UTF-16, by its byte-order mark or by the zeros in its first two characters.
fn wide_encoding(magic: &[u8]) -> Option<&'static Encoding> {
    match magic {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Counts the bytes that pass.
struct Counted<R> {
    bytes: R,
    count: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.count.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}
