//! Whatever a board or Yosys answers gives sound results or an error, and never a panic.
//!
//! An input that starts with `aag` is AIGER. Any other is the script of a board, which the host's
//! own code talks to through a pseudo-terminal. Its first byte picks the design.

#![no_main]

// These two are private to their crates.
#[path = "../../flow/src/prove/aiger.rs"]
#[allow(dead_code)]
mod aiger;
#[path = "../../sim/src/serial/frame.rs"]
mod frame;

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use frame::{Deframer, Frame};
use rhomon_compiler::spec::{ParseConfig, Spec};
use rhomon_compiler::{Config, Design, EngineConfig, EngineSize, ModeConfig};
use rhomon_hdl::shell::protocol::{self, Command, FLAG, Fault};
use rhomon_sim::Result;
use rhomon_sim::engine::Loaded;
use rhomon_sim::harness::{Reading, Target};
use rhomon_sim::model::ResultRuns;
use rhomon_sim::run::{EventMonitor, Hardware};
use rhomon_sim::serial::{Connection, DEFAULT_BAUD, Fingerprint, SerialBoard, SerialEngine};
use rhomon_sim::trace::{Block, Runs};
use serialport::{SerialPort, TTYPort};

const TEXT: &str = "input int x in [-9, 9]; input bool p
    monitor soon = eventually[0,1] x > 2
    monitor flag = once[0,1] p";
const SAMPLES: usize = 2;
const FINGERPRINT: Fingerprint = Fingerprint([7; 8]);
/// It is never reached, since every script ends in a fault.
const TIMEOUT: Duration = Duration::from_secs(600);

static SPEC: LazyLock<Spec> = LazyLock::new(|| ParseConfig::new().parse(TEXT).unwrap().0);
/// Each mode, and then engines of two widths.
static DESIGNS: LazyLock<Vec<Design>> = LazyLock::new(|| {
    let modes = ModeConfig::ALL.iter().map(|&mode| Config::default().with_mode(mode));
    let sizes = [32, 9].map(|bits| EngineSize::default().with_word_bits(bits));
    let engines = sizes.map(|size| Config::default().engine(EngineConfig::from(size)));
    modes.chain(engines).map(|config| config.compile(&SPEC).unwrap()).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    match data {
        [b'a', b'a', b'g', ..] => graph(&String::from_utf8_lossy(data)),
        [choice, script @ ..] => board(&DESIGNS[usize::from(*choice) % DESIGNS.len()], script),
        [] => {}
    }
});

/// A graph that is read can be run.
fn graph(text: &str) {
    let Some(graph) = aiger::Graph::parse(text) else { return };
    let ones = vec![b'1'; graph.nodes.len()];
    assert_eq!(graph.run([&ones[..]; 3].into_iter()).unwrap().len(), 3);
}

fn board(design: &Design, script: &[u8]) {
    let size = design.program.as_ref().map(|program| program.size());
    let greeting = match size {
        Some(size) => [vec![protocol::engine::VERSION], protocol::engine::identity(size)].concat(),
        None => [&[protocol::VERSION], &FINGERPRINT.0[..]].concat(),
    };
    let (mut port, host) = TTYPort::pair().unwrap();
    port.set_timeout(TIMEOUT).unwrap();
    let connection =
        Connection { port: host.name().unwrap().into(), baud: DEFAULT_BAUD, timeout: TIMEOUT };
    thread::scope(|scope| {
        scope.spawn(|| play(&mut port, greeting, script));
        let outcome = match size {
            Some(size) => engine(&connection, size, design),
            None => pipeline(&connection, design),
        };
        if let Err(error) = outcome {
            assert!(error.exit_status() > 0 && !error.to_string().contains(char::is_control));
        }
        // That ends a write that nobody reads.
        drop(host);
    });
}

/// Answers the host's greeting, and then sends the whole script.
///
/// The script starts with a count of bytes, which replace the first ones of the sound greeting.
/// Each frame is then a code, a step of the sequence number, a length and a payload. A code of 0
/// sends the payload alone, as noise.
fn play(port: &mut TTYPort, mut greeting: Vec<u8>, mut script: &[u8]) -> Option<()> {
    let mut deframer = Deframer::default();
    let mut serial = loop {
        let mut byte = [0];
        port.read_exact(&mut byte).ok()?;
        if let Some(hello) = deframer.push(byte[0]) {
            break hello.expect("the host's frames are sound").serial;
        }
    };
    let wrong = counted(&mut script);
    greeting.splice(..wrong.len().min(greeting.len()), wrong.iter().copied());
    let mut wire = Frame { code: Command::Hello as u8, serial, payload: greeting }.wire_bytes();
    while let Some(&[code, step]) = script.split_off(..2) {
        serial = serial.wrapping_add(step);
        let payload = counted(&mut script).to_vec();
        wire.extend(if code == 0 { payload } else { Frame { code, serial, payload }.wire_bytes() });
    }
    wire.push(FLAG);
    wire.extend(Frame { code: Fault::Reset as u8, serial, payload: Vec::new() }.wire_bytes());
    port.write_all(&wire).ok()
}

/// Takes a length, and as much of that as there is.
fn counted<'a>(script: &mut &'a [u8]) -> &'a [u8] {
    let length = script.split_off_first().map_or(0, |&length| usize::from(length));
    script.split_off(..length.min(script.len())).unwrap_or_default()
}

/// A run that ends well has a result for each sample, within its monitor's width.
fn pipeline(connection: &Connection, design: &Design) -> Result<()> {
    let mut board = SerialBoard::open(connection, &Target::new(&SPEC, design), FINGERPRINT)?;
    let mut readings = vec![VecDeque::new(); SPEC.monitors.len()];
    let is_exact = design.manifest.mode_config() == ModeConfig::default();
    for sample in 1..=SAMPLES {
        board.send(&[3, 1], !is_exact || sample == SAMPLES, &mut readings)?;
    }
    board.finish(&mut readings)?;
    for (readings, monitor) in readings.iter().zip(&design.manifest.monitors) {
        let most = Reading::infinity(monitor.width) + 1;
        assert_eq!(readings.len(), SAMPLES);
        assert!(readings.iter().all(|reading| (-most..most).contains(&reading.rob)));
    }
    Ok(())
}

fn engine(connection: &Connection, size: EngineSize, design: &Design) -> Result<()> {
    let mut engine = SerialEngine::open(connection, size)?;
    let mut loaded = Loaded::new(&SPEC, design, &mut engine)?;
    let mut results = ResultRuns::new(SPEC.monitors.len());
    let block = Block::from_values(&SPEC, Some(&design.plan.inputs), 1, Vec::new());
    loaded.push(&Runs::new(block, vec![SAMPLES as u64]), &mut results)?;
    loaded.finish(&mut results)?;
    assert!((0..SPEC.monitors.len()).all(|monitor| results.end(monitor) == SAMPLES as u64));
    Ok(())
}
