//! A whole top level in Verilator, behind a pseudo-terminal and a cable that can be faulty.

use std::io::{BufReader, ErrorKind, Read, Write};
use std::process::{ChildStdin, ChildStdout};
use std::sync::{Arc, Mutex, Weak};
use std::thread;

use rhomon_compiler::spec::ParseConfig;
use rhomon_compiler::{Config, EngineConfig, Options};
use rhomon_flow::board::{Board, EngineProject, Project};
use rhomon_hdl::engine::Size;
use rhomon_hdl::shell::protocol::engine::{BEATS, CREDIT, QUIET_CLOCKS, REPORT};
use rhomon_hdl::shell::protocol::{Command, FLAG};
use rhomon_sim::harness::Effort;
use rhomon_sim::harness::verilator::{Model, Program, Recipe};
use rhomon_sim::serial::DEFAULT_BAUD;
use rhomon_sim::tool::Process;
use serialport::{SerialPort, TTYPort};

/// The fewest clocks for a bit that a board may have.
const PIPELINE_HZ: u32 = 8_000_000;
/// The iCEBreaker's clock.
const ENGINE_HZ: u32 = 12_000_000;
const BOARD: &str = r#"
format = 1
name = "a simulated board"
devices = ["ice40-hx8k"]
package = "ct256"
[pins]
clock = { pin = "1" }
rx = { pin = "2" }
tx = { pin = "3" }
reset_button = { pin = "4", active_low = true }
run_led = { pin = "5" }
alarm_leds = [{ pin = "6" }, { pin = "7", active_low = true }]
held = [{ pin = "8" }]
"#;
const HELLO: [u8; 7] = [0x01, 0x00, 0xbe, 0x23, 0xc2, 0x58, FLAG];

fn board(clock_hz: u32) -> Board {
    Board::parse("test", &format!("clock_hz = {clock_hz}{BOARD}")).unwrap()
}

/// The project for a specification on the simulated board.
pub(super) fn project(text: &str, options: &Options) -> Project {
    project_with(text, &options.clone().into())
}

pub(super) fn project_with(text: &str, config: &Config) -> Project {
    let (board, (spec, _)) = (board(PIPELINE_HZ), ParseConfig::new().parse(text).unwrap());
    Project::with_config(&spec, config, &board, &board.fpgas[0], DEFAULT_BAUD).unwrap()
}

/// The project for an engine on the simulated board.
pub(super) fn engine_project(size: Size) -> EngineProject {
    let board = board(ENGINE_HZ);
    let config = Config::default().engine(EngineConfig::from(size));
    EngineProject::new(&config, &board, &board.fpgas[0], DEFAULT_BAUD).unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Way {
    ToBoard,
    ToHost,
}

/// What befalls a frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mishap {
    FlippedBit,
    LostByte,
    LostFlag,
    LostFrame,
    RepeatedFrame,
    /// Half of it gets through, and then nothing does.
    CutCable,
    NoStopBit,
    ResetPressed,
    /// Another program greets the board without pause, and reads the answers.
    Flood,
    /// From this frame on, no credit gets through.
    LostCredits,
}

/// What a board has sent.
#[derive(Debug, Default)]
pub(super) struct Traffic {
    pub(super) frames: Vec<Vec<u8>>,
    /// From the end of the first frame to the end of the last.
    pub(super) clocks: u64,
    first_clock: Option<u64>,
}

#[derive(Default)]
struct Shared {
    /// The mishap, and how many frames with samples or results pass that way before it.
    plan: Option<(Way, Mishap, i32)>,
    leds: u8,
    clock: u64,
    traffic: Traffic,
}

impl Shared {
    /// The messages that a frame becomes.
    fn carry(&mut self, way: Way, frame: &[u8]) -> Vec<[u8; 2]> {
        let mut messages: Vec<_> = frame.iter().map(|&byte| [b'd', byte]).collect();
        let Some((faulty, mishap, before)) = &mut self.plan else { return messages };
        if *before < 0 {
            let flooded = (*mishap, way, frame[0]) == (Mishap::Flood, Way::ToHost, HELLO[0]);
            let cut = (*mishap, way) == (Mishap::CutCable, *faulty);
            let starved = *mishap == Mishap::LostCredits && frame == [CREDIT];
            return if flooded || cut || starved { Vec::new() } else { messages };
        }
        let counts = [Command::Sample as u8, BEATS, REPORT].contains(&frame[0]);
        *before -= i32::from(way == *faulty && counts);
        match mishap {
            _ if *before >= 0 => {}
            Mishap::FlippedBit => messages[2][1] ^= 0x10,
            Mishap::LostByte => drop(messages.remove(3)),
            Mishap::LostFlag => drop(messages.pop()),
            Mishap::LostFrame => messages.clear(),
            Mishap::RepeatedFrame => messages = messages.repeat(2),
            Mishap::CutCable => messages.truncate(4),
            Mishap::NoStopBit => messages[2][0] = b'b',
            Mishap::ResetPressed => messages.insert(3, [b'r', 0]),
            Mishap::Flood => messages.extend(HELLO.map(|byte| [b'd', byte]).repeat(200)),
            Mishap::LostCredits => {}
        }
        messages
    }

    fn note(&mut self, frame: &[u8]) {
        let traffic = &mut self.traffic;
        traffic.clocks = self.clock - *traffic.first_clock.get_or_insert(self.clock);
        traffic.frames.push(frame.to_vec());
    }
}

/// A board that runs until this is dropped.
pub(super) struct Simulated {
    /// Held open, so that the terminal outlives each run of the host.
    terminal: TTYPort,
    shared: Arc<Mutex<Shared>>,
    _running: (Process, Program),
}

impl Simulated {
    pub(super) fn new(text: &str, config: &Config) -> Self {
        let project = project_with(text, config);
        // Longer than the reset, and than any design here works on a request.
        let quiet_clocks = 3000;
        Self::start(project.sources(), project.top, PIPELINE_HZ, quiet_clocks)
    }

    pub(super) fn engine(size: Size) -> Self {
        let project = engine_project(size);
        Self::start(project.sources(), project.top().to_owned(), ENGINE_HZ, 3 * QUIET_CLOCKS)
    }

    fn start(sources: Vec<String>, top: String, clock_hz: u32, quiet_clocks: u64) -> Self {
        let model = Model { class: "Vboard".into(), sources, top };
        let main = format!(
            "#define CLOCKS_PER_BIT {}\n#define QUIET_CLOCKS {quiet_clocks}\n{}",
            clock_hz / DEFAULT_BAUD,
            include_str!("board.cpp")
        );
        let recipe = Recipe { models: vec![model], main, effort: Effort::FastRun, waves: false };
        let program = recipe.build().unwrap();
        let (process, input, output) = program.job().spawn().unwrap();

        let (cable, terminal) = TTYPort::pair().unwrap();
        let shared = Arc::<Mutex<Shared>>::default();
        let (up, up_shared) = (cable.try_clone_native().unwrap(), Arc::downgrade(&shared));
        let down_shared = Arc::downgrade(&shared);
        thread::spawn(move || to_board(up, input, &up_shared));
        thread::spawn(move || to_host(output, cable, &down_shared));
        Self { terminal, shared, _running: (process, program) }
    }

    pub(super) fn port(&self) -> String {
        self.terminal.name().unwrap()
    }

    /// What the board has sent since the last call.
    pub(super) fn traffic(&self) -> Traffic {
        std::mem::take(&mut self.shared.lock().unwrap().traffic)
    }

    /// Plans a mishap for the frame with this number, or mends the cable.
    pub(super) fn plan(&self, plan: Option<(Way, Mishap, i32)>) {
        self.shared.lock().unwrap().plan = plan;
    }

    /// Whether the run LED and the two alarms are lit.
    pub(super) fn leds(&self) -> [bool; 3] {
        let levels = self.shared.lock().unwrap().leds;
        [levels & 4 != 0, levels & 1 != 0, levels & 2 == 0]
    }
}

fn to_board(cable: TTYPort, mut board: ChildStdin, shared: &Weak<Mutex<Shared>>) -> Option<()> {
    let mut frame = Vec::new();
    for byte in BufReader::new(cable).bytes() {
        let shared = shared.upgrade()?;
        match byte {
            Err(cause) if cause.kind() == ErrorKind::TimedOut => continue,
            byte => frame.push(byte.ok()?),
        }
        if frame.ends_with(&[FLAG]) || frame == [CREDIT] {
            let messages = shared.lock().unwrap().carry(Way::ToBoard, &std::mem::take(&mut frame));
            board.write_all(messages.as_flattened()).ok()?;
        }
    }
    None
}

fn to_host(board: ChildStdout, mut cable: TTYPort, shared: &Weak<Mutex<Shared>>) -> Option<()> {
    let (mut board, mut frame, mut message) = (BufReader::new(board), Vec::new(), [0; 2]);
    loop {
        board.read_exact(&mut message).ok()?;
        let shared = shared.upgrade()?;
        match message {
            [b'l', levels] => shared.lock().unwrap().leds = levels,
            [b't', _] => shared.lock().unwrap().clock += 1000,
            [_, byte] => frame.push(byte),
        }
        if frame.ends_with(&[FLAG]) {
            shared.lock().unwrap().note(&frame);
            let messages = shared.lock().unwrap().carry(Way::ToHost, &std::mem::take(&mut frame));
            // As on a real line, what nobody reads is lost.
            let _ = cable.write_all(&messages.iter().map(|message| message[1]).collect::<Vec<_>>());
        }
    }
}
