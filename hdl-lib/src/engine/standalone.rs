//! A top level that needs no host: an engine, its program in a ROM, plain inputs and alarms.

use super::{HEADER_WORDS, Size, TICK_BITS};
use crate::cells::cell;
use crate::netlist::{Expr, Instance, Module, Port, ResetStyle, Update};
use crate::ports::{CLOCK, IN_LAST, IN_READY, IN_VALID};

cell!(BEATS, "standalone_beats");

const CLEAR: &str = "clear";
const BUSY: &str = "busy";
const LOST: &str = "lost";
const OVERRUN: &str = "overrun";
const QUEUE_DEPTH: &str = "QUEUE_DEPTH";
/// The queue has as many places as fit in these flip-flops, within `PLACES`.
const QUEUE_FLIP_FLOPS: u32 = 1280;
const PLACES: [u32; 2] = [2, 8];

/// What to build a top level from.
#[derive(Clone, Debug)]
pub struct Standalone<'a> {
    /// The engine.
    pub size: Size,
    /// Its program.
    pub program: &'a [u32],
    /// The port of each input, by its index. The largest `in_signal` must be no index.
    pub inputs: Vec<Port>,
    /// One for each monitor, in order.
    pub alarms: Vec<Alarm>,
}

/// A monitor's output.
#[derive(Clone, Debug)]
pub struct Alarm {
    /// Its name in Verilog.
    pub port: String,
    /// Whether it stays high until `clear`. Otherwise it follows the latest result.
    pub is_held: bool,
}

struct Ports {
    in_valid: Expr,
    in_ready: Expr,
    inputs: Vec<Expr>,
    clear: Expr,
    busy: Expr,
    overrun: Expr,
    lost: Expr,
    alarms: Vec<Expr>,
}

/// The nets at the engine's ports.
struct Engine(Vec<(String, Expr)>);

impl Engine {
    fn net(&self, port: &str) -> &Expr {
        &self.0.iter().find(|(name, _)| name == port).expect("the engine has this port").1
    }
}

impl Standalone<'_> {
    /// The names that it needs beside those of a pipeline's control ports.
    pub const NAMES: &'static [&'static str] = &[CLEAR, BUSY, OVERRUN, LOST, QUEUE_DEPTH];

    /// The alarm of a monitor whose ports start with `prefix`.
    pub fn alarm_port(prefix: &str) -> String {
        format!("{prefix}_alarm")
    }

    /// How many changed samples can wait, unless the user sets `QUEUE_DEPTH`.
    pub fn queue_depth(&self) -> u32 {
        let sample_bits: u32 = self.inputs.iter().map(|port| port.width).sum();
        (QUEUE_FLIP_FLOPS / (sample_bits + TICK_BITS)).clamp(PLACES[0], PLACES[1])
    }

    /// The bits in the ROM.
    pub fn rom_bits(&self) -> u64 {
        self.program.len() as u64 * u64::from(self.used_bits().count_ones())
    }

    /// The module `name`, which holds its own copy of the engine.
    pub fn netlist(&self, name: &str, reset_port: &str, reset: ResetStyle) -> Module {
        let mut netlist = Module::new(name, CLOCK);
        let module = &mut netlist;
        module.parameter(QUEUE_DEPTH, self.queue_depth(), "how many changed samples can wait");
        let in_reset = module.reset_input(reset_port, reset);
        let ports = self.ports(module);
        let engine = self.engine(module, in_reset, reset, &ports);
        let dropped = self.beats(module, &ports, &engine);
        self.alarms(module, &ports, &engine, &dropped);
        self.loader(module, &engine);
        netlist
    }

    fn ports(&self, module: &mut Module) -> Ports {
        let flag = |module: &mut Module, name: &str, is_output, comment: &str| {
            let (name, comment) = (name.to_owned(), comment.to_owned());
            module.port(Port { name, width: 1, signed: false, is_output, comment })
        };
        let alarm = |module: &mut Module, alarm: &Alarm| {
            let comment = if alarm.is_held { "" } else { "follows the latest result" };
            flag(module, &alarm.port, true, comment)
        };
        Ports {
            in_valid: flag(module, IN_VALID, false, ""),
            in_ready: flag(module, IN_READY, true, "high once the program is loaded"),
            inputs: self.inputs.iter().map(|port| module.port(port.clone())).collect(),
            clear: flag(module, CLEAR, false, "lowers the alarms and lost"),
            busy: flag(module, BUSY, true, "a sample has not reached the alarms yet"),
            overrun: flag(module, OVERRUN, true, "a change was dropped: all alarms stay high"),
            lost: flag(module, LOST, true, "an unknown result has raised its alarm"),
            alarms: self.alarms.iter().map(|each| alarm(module, each)).collect(),
        }
    }

    fn engine(
        &self,
        module: &mut Module,
        in_reset: Expr,
        reset: ResetStyle,
        ports: &Ports,
    ) -> Engine {
        let mut core = self.size.core(module, in_reset, reset);
        module.section("The engine. Its trace never ends, and its results are never stalled.");
        let mut nets = Vec::new();
        for Port { name, width, is_output, .. } in self.size.ports() {
            let net = match name.as_str() {
                IN_LAST => Expr::constant(false),
                "out_ready" => Expr::constant(true),
                name => module.declare(&name.replacen("in_", "beat_", 1), width),
            };
            core.add_connection(&name, &net, is_output);
            nets.push((name, net));
        }
        module.instance("engine", core);
        let engine = Engine(nets);
        let has_started = Update::when(engine.net(IN_READY), &Expr::constant(true));
        module.clock(&ports.in_ready, has_started.reset_to(0));
        engine
    }

    /// Gives the bit that says that a change was dropped.
    fn beats(&self, module: &mut Module, ports: &Ports, engine: &Engine) -> Expr {
        module.section("Changes become beats. Each input is a signed code of one width.");
        let signed_width = |port: &Port| port.width + u32::from(!port.signed);
        let width = self.inputs.iter().map(signed_width).max().unwrap_or(1);
        let count = self.inputs.len().max(1) as u32;
        let sample = module.declare("sample", count * width);
        for (index, (net, port)) in (0..).zip(ports.inputs.iter().zip(&self.inputs)) {
            module.assign(&sample.slice(index * width, width), &net.resize(width, port.signed));
        }
        if self.inputs.is_empty() {
            module.assign(&sample, &Expr::constant(false));
        }
        let code = module.declare("code", width);
        let [waiting, dropped] = ["waiting", "dropped"].map(|name| module.declare(name, 1));
        let beats = Instance::of_cell(&BEATS)
            .parameter("INPUTS", count)
            .parameter("WIDTH", width)
            .inherited_parameter("DEPTH", QUEUE_DEPTH)
            .parameter("SIGNAL_BITS", self.size.signal_bits())
            .input(CLOCK, &module.clock_input())
            .input("run", &ports.in_ready)
            .input("valid", &ports.in_valid)
            .input("sample", &sample)
            .output("waiting", &waiting)
            .output("dropped", &dropped)
            .output("beat_valid", engine.net(IN_VALID))
            .input("beat_ready", engine.net(IN_READY))
            .output("beat_signal", engine.net("in_signal"))
            .output("beat_value", &code)
            .output("beat_ticks", engine.net("in_ticks"));
        module.instance("beats", beats);
        module.assign(engine.net("in_value"), &code.resize(self.size.word_bits(), true));
        module.assign(&ports.busy, &waiting.or(&ports.in_ready.and(&engine.net(IN_READY).not())));
        dropped
    }

    fn alarms(&self, module: &mut Module, ports: &Ports, engine: &Engine, dropped: &Expr) {
        module
            .section("The alarms. A false or lost result wins over clear, and so does an overrun.");
        let (is_result, is_false) = (engine.net("out_valid"), engine.net("out_ok").not());
        let monitor_bits = (self.alarms.len().max(2) - 1).ilog2() + 1;
        let monitor = module.wire("monitor", &engine.net("out_monitor").slice(0, monitor_bits));
        let fails = module.wire("fails", &is_result.and(&is_false));
        let held = |net: &Expr, rises: Expr| rises.or(&net.and(&ports.clear.not()));
        let mut drive =
            |net: &Expr, next: Expr| module.clock(net, Update::always(&next).reset_to(0));
        drive(&ports.overrun, dropped.clone());
        drive(&ports.lost, held(&ports.lost, is_result.and(engine.net("out_lost"))));
        for (index, (net, alarm)) in ports.alarms.iter().zip(&self.alarms).enumerate() {
            let next = match alarm.is_held {
                true => held(net, fails.and(&monitor.is(index))),
                false => is_result.and(&monitor.is(index)).select(&is_false, net),
            };
            drive(net, dropped.or(&next));
        }
    }

    /// Whether this word is the header's or the CRC, which use bits that no instruction does.
    fn is_frame(&self, address: usize) -> bool {
        address < HEADER_WORDS as usize || address + 1 == self.program.len()
    }

    /// The bits that are 1 in any instruction.
    fn used_bits(&self) -> u32 {
        let words = self.program.iter().enumerate();
        words.filter(|&(address, _)| !self.is_frame(address)).fold(0, |all, (_, word)| all | word)
    }

    fn loader(&self, module: &mut Module, engine: &Engine) {
        let [valid, ready, last] =
            ["prog_valid", "prog_ready", "prog_last"].map(|it| engine.net(it));
        module.section("After a reset, the program goes to the engine, a word a clock.");
        let last_address = self.program.len() - 1;
        let address = module.declare("address", last_address.ilog2() + 1);
        let is_free = module.wire("is_free", &valid.not().or(ready));
        let fetch = module.wire("fetch", &is_free.and(&last.not()));
        let next_address = address.add(&Expr::literal(address.width(), 1));
        module.clock(valid, Update::when(&is_free, &fetch).reset_to(0));
        module.clock(&address, Update::when(&fetch, &next_address).reset_to(0));
        module.clock(last, Update::when(&fetch, &address.is(last_address)).reset_to(0));

        module.section("Its header and CRC. They use bits that no instruction does.");
        let words = self.program.iter().copied().enumerate();
        let mut frame = (words.clone().filter(|&(at, _)| self.is_frame(at)))
            .map(|(at, word)| (fetch.and(&address.is(at)), Expr::literal(u32::BITS, word)));
        let (is_first, format) = frame.next().expect("a program has a header");
        let frame = frame.fold(Update::when(&is_first, &format), |update, (is_here, word)| {
            update.or_when(&is_here, &word)
        });
        let frame = module.register("frame", frame.or_when(&fetch, &Expr::literal(u32::BITS, 0)));

        module.section("Its instructions, without the bits that are 0 in all of them.");
        let used = self.used_bits();
        let packed = words.map(|(at, word)| if self.is_frame(at) { 0 } else { pack(word, used) });
        let stored = module.rom("rom", packed.collect(), &fetch, &address);
        module.assign(engine.net("prog_data"), &frame.or(&unpack(&stored, used)));
    }
}

/// The bits of `word` that `mask` has, side by side.
fn pack(word: u32, mask: u32) -> u32 {
    let kept = (0..u32::BITS).rev().filter(|bit| mask >> bit & 1 == 1);
    kept.fold(0, |packed, bit| packed << 1 | word >> bit & 1)
}

/// Undoes [`pack`].
fn unpack(packed: &Expr, mask: u32) -> Expr {
    let is_kept: Vec<bool> = (0..u32::BITS).rev().map(|bit| mask >> bit & 1 == 1).collect();
    let mut low = packed.width();
    Expr::concat(is_kept.chunk_by(|a, b| a == b).map(|run| {
        let width = run.len() as u32;
        if !run[0] {
            return Expr::literal(width, 0);
        }
        low -= width;
        packed.slice(low, width)
    }))
}
