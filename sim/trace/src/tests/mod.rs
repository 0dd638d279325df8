//! The reader's tests, by topic, and what they share.

mod columns;
mod dialects;
mod errors;
mod instruments;
mod limits;
mod predictions;
mod runs;
mod shapes;
mod skipped_rows;
mod streams;
mod times;
mod values;
mod waveforms;

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Diagnostic, Options};

use super::{Block, Reader, Resample, TraceConfig, TraceOptions};

const XY: &str = "input float x in [-10000, 10000]\ninput float y in [-10000, 10000]\nx > y";

fn spec(text: &str) -> Spec {
    ParseConfig::new().parse(text).unwrap().0
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn describe(diagnostic: &Diagnostic) -> String {
    format!("{} [{}]", diagnostic.message, diagnostic.help)
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

/// A specification and options to read files with.
struct Case {
    spec: Spec,
    options: TraceOptions,
    resample: Resample,
}

/// A trace that was read.
struct Read {
    block: Block,
    /// One to a line.
    notices: String,
}

impl Case {
    fn new(text: &str) -> Self {
        Self { spec: spec(text), options: TraceOptions::default(), resample: Resample::Hold }
    }

    fn nearest(self) -> Self {
        Self { resample: Resample::Nearest, ..self }
    }

    fn config(&self) -> TraceConfig {
        TraceConfig::from(self.options.clone()).resample(self.resample)
    }

    fn with(mut self, change: impl FnOnce(&mut TraceOptions)) -> Self {
        change(&mut self.options);
        self
    }

    fn map(self, signal: &str, column: &str) -> Self {
        self.with(|options| options.map.push((signal.into(), column.into())))
    }

    fn plan(&self) -> Plan {
        Plan::new(&self.spec, &Options::default()).unwrap()
    }

    fn try_read(&self, bytes: impl std::io::Read + Send + 'static) -> Result<Read, Diagnostic> {
        Read::all(self.config().open_bytes("f", bytes, &self.spec, Some(&self.plan().inputs))?)
    }

    #[track_caller]
    fn read(&self, bytes: impl AsRef<[u8]>) -> Read {
        let text = String::from_utf8_lossy(bytes.as_ref());
        match self.try_read(Cursor::new(bytes.as_ref().to_vec())) {
            Ok(read) => read,
            Err(error) => panic!("{}\nin {text:?}", describe(&error)),
        }
    }

    #[track_caller]
    fn refuses(&self, bytes: impl AsRef<[u8]>, part: &str) {
        match self.try_read(Cursor::new(bytes.as_ref().to_vec())) {
            Ok(read) => panic!("expected `{part}`, but read {:?}", read.block.values),
            Err(error) => assert_has(&describe(&error), part),
        }
    }
}

impl Read {
    fn all(mut reader: Reader) -> Result<Self, Diagnostic> {
        let block = reader.read_to_end()?;
        let notices = reader.take_notices().iter().map(|note| describe(note) + "\n").collect();
        Ok(Self { block, notices })
    }

    fn times(&self) -> String {
        self.block.times.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }

    fn first_signal(&self) -> &[f64] {
        &self.block.values[0]
    }
}
