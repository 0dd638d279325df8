//! Any CSV, VCD or FST file, and any predictions, give sound samples or a message, and never a
//! panic. The first byte picks the options.

#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use rhomon_compiler::fixed::{Format, Plan};
use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Diagnostic, Options};
use rhomon_trace::{
    Block, DecimalMark, Predictions, Reader, Resample, TimeUnit, TraceConfig, TraceOptions,
};
use tempfile::NamedTempFile;

/// A gap may expand to millions of samples, which show nothing that the first ones do not.
const MOST_SAMPLES: usize = 2_000;
const NAME: &str = "fuzzed";

static SPECS: LazyLock<[(Spec, Vec<Format>); 4]> = LazyLock::new(|| {
    [
        "always[0,2] x > 0",
        "period 10ms\ninput float x in [-4, 4] step 0.25\nx > y",
        "period 1s\ninput int x in [-1e30, 1e30]\ninput bool y\nx > 0 and y",
        "input enum x {off, idle, run}\ninput float y in [0, 1] step 1e-20\nnext x > y",
    ]
    .map(|text| {
        let spec = ParseConfig::new().parse(text).unwrap().0;
        let formats = Plan::new(&spec, &Options::default()).unwrap().inputs;
        (spec, formats)
    })
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let (spec, formats) = &SPECS[usize::from(choice % 4)];
    let options = TraceOptions {
        clock: (choice & 4 != 0).then(|| "clk".into()),
        skip_unset: choice & 8 != 0,
        time_unit: (choice & 16 != 0).then_some(TimeUnit::Minutes),
        decimal: (choice & 32 != 0).then_some(DecimalMark::Comma),
        map: Vec::new(),
    };
    let file = File::new(bytes);
    let messages = match choice >> 6 {
        0 => trace(&file, spec, formats, &TraceConfig::from(options).resample(Resample::Nearest)),
        1 => trace(&file, spec, formats, &options.into()),
        3 => predictions(bytes, spec, formats, &options),
        _ => {
            let signals = spec.inputs.iter().zip(2..);
            let map = signals.map(|(input, at)| (input.name.clone(), format!("#{at}"))).collect();
            trace(&file, spec, formats, &TraceOptions { map, ..options }.into())
        }
    };
    for message in messages.unwrap_or_else(|error| vec![error]) {
        let text = &message.message;
        assert!(text.contains(NAME), "{message:?} names no place");
        assert!(text.len() < 2000 && !text.contains(char::is_control), "{message:?}");
    }
});

type Messages = Result<Vec<Diagnostic>, Diagnostic>;

/// Only what may be FST is written to disk, since that format needs a path.
enum File<'a> {
    Memory(&'a [u8]),
    Disk(NamedTempFile),
}

impl<'a> File<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        let [0 | 0xfe, 0, 0, 0, ..] = bytes else { return Self::Memory(bytes) };
        let mut file = NamedTempFile::with_prefix(NAME).unwrap();
        file.write_all(bytes).unwrap();
        Self::Disk(file)
    }

    fn open(
        &self,
        spec: &Spec,
        formats: &[Format],
        config: &TraceConfig,
    ) -> Result<Reader, Diagnostic> {
        match self {
            Self::Memory(bytes) => {
                config.open_bytes(NAME, Cursor::new(bytes.to_vec()), spec, Some(formats))
            }
            Self::Disk(file) => config.open(file.path(), spec, Some(formats)),
        }
    }
}

fn trace(file: &File, spec: &Spec, formats: &[Format], config: &TraceConfig) -> Messages {
    let mut reader = file.open(spec, formats, config)?;
    let mut all = Block::default();
    while all.len() < MOST_SAMPLES
        && let Some(block) = reader.next_block()?
    {
        assert!(!block.is_empty() && block.first == all.len() as u64);
        all.append(block);
    }
    check(&all, formats);
    assert!(!all.is_empty() && all.times.is_sorted());
    if spec.period.is_some() && config.options().clock.is_none() {
        assert!(all.times.windows(3).all(|times| times[1] - times[0] == times[2] - times[1]));
    }
    if all.len() < MOST_SAMPLES {
        check_runs(file.open(spec, formats, config).unwrap(), &all);
    }
    Ok(reader.take_notices())
}

/// Read as runs, a trace has the same samples.
fn check_runs(mut reader: Reader, all: &Block) {
    let mut codes = vec![Vec::new(); all.codes.len()];
    while let Some(runs) = reader.next_runs().unwrap() {
        for (codes, column) in codes.iter_mut().zip(&runs.block().codes) {
            let lengths = column.iter().zip(runs.lengths());
            codes.extend(lengths.flat_map(|(&code, &length)| (0..length).map(move |_| code)));
        }
    }
    assert_eq!(codes, all.codes);
}

fn predictions(bytes: &[u8], spec: &Spec, formats: &[Format], options: &TraceOptions) -> Messages {
    let bytes = Cursor::new(bytes.to_vec());
    let mut file = Predictions::new(NAME, bytes, spec, Some(formats), options)?;
    for sample in 0..4 {
        check(file.step(sample)?, formats);
    }
    file.finish()?;
    Ok(file.take_notices())
}

/// Each value is finite, and its code is the nearest, but for digits that the `f64` lacks.
fn check(block: &Block, formats: &[Format]) {
    for ((values, codes), format) in block.values.iter().zip(&block.codes).zip(formats) {
        assert!(values.len() == block.len() && codes.len() == block.len());
        for (&value, code) in values.iter().zip(codes) {
            let near = |value| format.quantise_f64(value).code;
            assert!(value.is_finite());
            assert!((near(value.next_down())..=near(value.next_up())).contains(code));
        }
    }
}
