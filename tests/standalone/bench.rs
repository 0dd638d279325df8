//! Drives a standalone design clock by clock, in Icarus.

use std::fmt::Write;

use rhomon_compiler::Design;
use rhomon_sim::tool::{IVERILOG, Scratch, VVP};

/// The outputs at one moment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Look {
    pub(super) is_ready: bool,
    pub(super) is_busy: bool,
    pub(super) overrun: bool,
    pub(super) lost: bool,
    pub(super) alarms: Vec<bool>,
    /// The alarms that were high after any edge since the last look.
    pub(super) seen: Vec<bool>,
}

pub(super) struct Outcome {
    pub(super) looks: Vec<Look>,
    /// The samples that the engine's beats stand for.
    pub(super) samples: Vec<Vec<i128>>,
}

/// As in `bench.v`.
#[derive(Clone, Copy)]
enum Kind {
    Hold,
    UntilReady,
    UntilIdle,
    Look,
    Glitch,
}

/// What to do to a design's inputs. Without `in_valid`, the signals are unknown.
pub(super) struct Script<'a> {
    design: &'a Design,
    steps: String,
    /// The level of `clear` from here on.
    pub(super) clears: bool,
    pub(super) queue_depth: Option<u32>,
}

impl<'a> Script<'a> {
    /// Starts with a reset, and waits for the program.
    pub(super) fn new(design: &'a Design) -> Self {
        let mut script = Self { design, steps: String::new(), clears: false, queue_depth: None };
        script.reset().until_ready(None).look();
        script
    }

    fn inputs(&self) -> impl DoubleEndedIterator<Item = (&'a str, u32)> + use<'a> {
        let is_input = |name: &str| name.starts_with("sig_") || name.starts_with("par_");
        let ports = self.design.ports.iter().filter(move |port| is_input(&port.name));
        ports.map(|port| (port.name.as_str(), port.width))
    }

    fn step(&mut self, kind: Kind, clocks: u64, reset: bool, codes: Option<&[i128]>) -> &mut Self {
        let mut sample = String::new();
        for ((_, width), code) in self.inputs().zip(codes.unwrap_or_default()) {
            sample.insert_str(0, &format!("{code:0128b}")[128 - width as usize..]);
        }
        let [reset, clear, valid] = [reset, self.clears, codes.is_some()].map(u8::from);
        writeln!(self.steps, "{} {clocks} {reset} {clear} {valid} x{sample}", kind as u8).unwrap();
        self
    }

    /// One clock of reset.
    pub(super) fn reset(&mut self) -> &mut Self {
        self.step(Kind::Hold, 1, true, None)
    }

    /// A reset that starts and ends between two edges.
    pub(super) fn glitch(&mut self) -> &mut Self {
        self.step(Kind::Glitch, 0, true, None)
    }

    pub(super) fn until_ready(&mut self, offered: Option<&[i128]>) -> &mut Self {
        self.step(Kind::UntilReady, 0, false, offered)
    }

    /// Offers a sample at so many edges in a row.
    pub(super) fn samples(&mut self, codes: &[i128], count: u64) -> &mut Self {
        self.step(Kind::Hold, count, false, Some(codes))
    }

    pub(super) fn idle(&mut self, clocks: u64) -> &mut Self {
        self.step(Kind::Hold, clocks, false, None)
    }

    /// Waits until `busy` is low.
    pub(super) fn settle(&mut self) -> &mut Self {
        self.step(Kind::UntilIdle, 0, false, None)
    }

    /// One clock of `clear`.
    pub(super) fn clear(&mut self) -> &mut Self {
        let before = std::mem::replace(&mut self.clears, true);
        self.idle(1).clears = before;
        self
    }

    pub(super) fn look(&mut self) -> &mut Self {
        self.step(Kind::Look, 0, false, None)
    }

    pub(super) fn run(&self) -> Outcome {
        self.run_on(&format!("`define BEATS\n{}", self.design.verilog))
    }

    /// Runs other Verilog with the same ports.
    pub(super) fn run_on(&self, verilog: &str) -> Outcome {
        let folder = Scratch::new().unwrap();
        let text = [verilog, &self.definitions(), include_str!("bench.v")].join("\n");
        folder.write("bench.v", text).unwrap();
        folder.write("steps.txt", &self.steps).unwrap();
        let build = ["-g2005", "-s", "bench", "-o", "bench", "bench.v"];
        IVERILOG.job().unwrap().dir(folder.path()).args(build).run().unwrap();
        let mut vvp = std::process::Command::new(VVP.find().unwrap());
        let run = crate::support::Finished::from(vvp.current_dir(folder.path()).arg("bench"));
        self.read(&run.exits(0).stdout)
    }

    fn definitions(&self) -> String {
        let manifest = &self.design.manifest;
        let controls = ["clk", "in_valid", "in_ready", "clear", "busy", "overrun", "lost"];
        let controls = controls.into_iter().chain([manifest.reset.port.as_str()]);
        let mut wires: Vec<_> = controls.map(|port| format!(".{port}({port})")).collect();
        let mut bits = 0;
        for (port, width) in self.inputs() {
            wires.push(format!(".{port}(sample[{bits} +: {width}])"));
            bits += width;
        }
        let alarms = &manifest.standalone.as_ref().unwrap().alarms;
        wires.extend(
            alarms.iter().enumerate().map(|(at, it)| format!(".{}(alarms[{at}])", it.port)),
        );
        let depth = self.queue_depth.map(|depth| format!("#(.QUEUE_DEPTH({depth}))"));
        format!(
            "`define SAMPLE_BITS {bits}\n`define MONITORS {}\n`define DESIGN {} {} dut ({});",
            alarms.len(),
            manifest.module,
            depth.unwrap_or_default(),
            wires.join(", ")
        )
    }

    fn read(&self, log: &str) -> Outcome {
        let bits = |text: &str| -> Vec<bool> {
            assert!(!text.contains(['x', 'z']), "an output is unknown:\n{log:.2000}");
            text.chars().rev().map(|bit| bit == '1').collect()
        };
        let (mut looks, mut samples) = (Vec::new(), Vec::new());
        let mut codes = vec![0; self.inputs().count()];
        for line in log.lines() {
            match *line.split(' ').collect::<Vec<_>>() {
                ["look", flags, alarms, seen] => {
                    let [lost, overrun, is_busy, is_ready] = bits(flags).try_into().unwrap();
                    let (alarms, seen) = (bits(alarms), bits(seen));
                    looks.push(Look { is_ready, is_busy, overrun, lost, alarms, seen });
                }
                ["beat", signal, value, ticks] => {
                    if let Some(code) = codes.get_mut(signal.parse::<usize>().unwrap()) {
                        *code = value.parse().unwrap();
                    }
                    samples.extend(vec![codes.clone(); ticks.parse().unwrap()]);
                }
                _ => assert!(line.contains("$finish"), "{line}"),
            }
        }
        let first = looks.remove(0);
        let is_quiet =
            !(first.is_busy || first.overrun || first.lost || first.seen.contains(&true));
        assert!(first.is_ready && is_quiet, "after the program: {first:?}");
        Outcome { looks, samples }
    }
}
