//! An engine in Verilator or Icarus.

use std::path::Path;

use fastrand::Rng;
use rhomon_compiler::manifest::Manifest;

use super::rules::{Promises, Rules};
use super::wiring::{LONGEST_STALL, WAIT, WORD, Wiring};
use super::{Beat, BeatClocks, Engine, Run};
use crate::harness::pipes::{Command, LAST, OFFERED, OnReport, Pipes, RESET, Report, fault_at};
use crate::harness::{Built, Settings, Target};
use crate::{Error, Result};

/// The clocks that an engine may take beyond its work on samples, as to start a trace.
const SPARE_CLOCKS: u64 = 1 << 16;
/// A beat runs a monitor once for each change that leaves a queue. Windows multiply the changes of
/// the inputs, but a beat that takes this many times their number has hung.
const PASSES_A_CHANGE: u64 = 64;
/// The clocks after a program's last word in which `prog_ok` may rise.
const VERDICT_CLOCKS: u32 = 8;
/// For how long a beat is offered after a refused program, to see that it is not taken.
const REFUSAL_CLOCKS: u32 = 1000;

/// An engine that is built for a simulator. It runs any program for its size.
#[derive(Clone, Debug)]
pub struct Bench {
    built: Built,
    wiring: Wiring,
    promises: Promises,
    stall_seed: Option<u16>,
}

impl Bench {
    /// Builds the engine of a design. Verilator builds each size once, and then finds it cached.
    pub fn build(target: &Target, settings: Settings) -> Result<Self> {
        let manifest = &target.manifest;
        let engine = manifest.engine.as_ref().ok_or_else(|| super::no_engine(manifest))?;
        if manifest.standalone.is_some() {
            let message = "the standalone top level takes no program and no beats";
            return Err(Error::input("usage", message, "compile the engine without it"));
        }
        let wiring = Wiring::new(engine);
        let built = Built::all(&[wiring.wrap(manifest, engine, &target.sources)], settings)?;
        let built = built.into_iter().next().expect("one design was built");
        Ok(Self { built, wiring, promises: Promises::new(manifest), stall_seed: None })
    }

    /// Stalls `out_ready` and leaves gaps between words and between beats, as the seed decides.
    /// The seed also picks the memories' initial contents in Verilator.
    #[must_use]
    pub fn stalling(self, seed: u16) -> Self {
        Self { stall_seed: Some(seed), ..self }
    }

    /// Starts a simulation, with one clock of reset.
    pub fn start(&self) -> Result<Simulation> {
        let mut simulation = Simulation {
            pipes: Pipes::start(&self.built, self.stall_seed.unwrap_or(0))?,
            watcher: Watcher { wiring: self.wiring, rules: Rules::default(), waited: None },
            stalls: self.stall_seed.map(|seed| Rng::with_seed(seed.into())),
            is_loaded: false,
            promises: Promises::default(),
            changes: 0,
            patience: SPARE_CLOCKS,
        };
        simulation.watcher.rules.next = self.promises.clone();
        simulation.reset();
        Ok(simulation)
    }
}

/// A running engine, with the rules of its ports checked. Dropping it ends the simulator.
#[derive(Debug)]
pub struct Simulation {
    pipes: Pipes,
    watcher: Watcher,
    stalls: Option<Rng>,
    is_loaded: bool,
    /// Those of the loaded program.
    promises: Promises,
    /// The program's words and the beats since, each of which can start a change.
    changes: u64,
    /// The most clocks for which the engine may be busy with what it was last given.
    patience: u64,
}

impl Simulation {
    /// Names the manifest of the programs that are loaded from now on, whose horizons and clocks
    /// are then checked. At first it is that of the design that was built.
    pub fn expect(&mut self, manifest: &Manifest) {
        self.watcher.rules.next = Promises::new(manifest);
    }

    /// One clock of reset, whether or not the engine is busy. A beat is on offer in it.
    pub fn reset(&mut self) {
        let seed = self.stalls.as_mut().map_or(0, |rng| rng.u32(1..));
        self.pipes.queue(Command::Hold, 1, RESET | OFFERED, &seed.to_le_bytes());
        (self.is_loaded, self.patience) = (false, SPARE_CLOCKS);
    }

    /// Lets clocks pass, with noise on the idle inputs: X in Icarus.
    pub fn idle(&mut self, clocks: u32) {
        self.pipes.queue(Command::Idle, clocks, 0, &[]);
    }

    /// As [`Engine::load`], but `prog_last` comes only if `ends`. With no words, it tells whether
    /// the engine has a program.
    pub fn send_words(&mut self, words: &[u32], ends: bool, runs: &mut Vec<Run>) -> Result<bool> {
        for (count, word) in (1..).zip(words) {
            let last = if ends && count == words.len() { LAST } else { 0 };
            self.offer(WORD | last, &word.to_le_bytes());
            self.patience = SPARE_CLOCKS;
        }
        self.idle(VERDICT_CLOCKS);
        self.is_loaded = self.wait(runs)?;
        if !self.is_loaded {
            let beat = Wiring::pack(Beat { ticks: 1, last: true, ..Beat::default() });
            self.pipes.queue(Command::Hold, REFUSAL_CLOCKS, OFFERED, &beat);
            self.wait(runs)?;
        } else if !words.is_empty() {
            self.promises.clone_from(&self.watcher.rules.next);
            self.changes = words.len() as u64;
        }
        Ok(self.is_loaded)
    }

    /// Ends the simulation, also after an error, and writes its waveforms as VCD. The bench must
    /// have been built with [`waves`](Settings::waves).
    pub fn save_waves(self, path: &Path) -> Result<()> {
        self.pipes.save_waves(path)
    }

    fn offer(&mut self, control: u32, fields: &[u8]) {
        let gap = self.stalls.as_mut().map_or(0, |rng| match rng.u32(..32) {
            0 => rng.u32(1..300),
            1..8 => rng.u32(1..4),
            _ => 0,
        });
        if gap > 0 {
            self.idle(gap);
        }
        let patience = self.patience.try_into().unwrap_or(u32::MAX);
        self.pipes.queue(Command::Offer, patience, OFFERED | control, fields);
    }

    /// Waits until the engine is idle, and gives `prog_ok`.
    fn wait(&mut self, runs: &mut Vec<Run>) -> Result<bool> {
        self.offer(WAIT, &[]);
        loop {
            self.pipes.advance(&mut self.watcher.collecting(runs))?;
            if let Some(prog_ok) = self.watcher.waited.take() {
                return Ok(prog_ok);
            }
        }
    }

    fn patience_after(&self, beat: Beat) -> u64 {
        let drain = if beat.last { self.promises.horizon() } else { 0 };
        let passes = (u64::from(beat.ticks) + drain).min(PASSES_A_CHANGE * self.changes);
        let stalls = self.stalls.as_ref().map_or(0, |_| self.promises.monitors() as u64);
        let pass = self.promises.event_clocks + stalls * LONGEST_STALL;
        pass.saturating_mul(passes).saturating_add(SPARE_CLOCKS)
    }
}

impl Engine for Simulation {
    fn load(&mut self, words: &[u32], runs: &mut Vec<Run>) -> Result<bool> {
        self.send_words(words, true, runs)
    }

    fn send(&mut self, beat: Beat, runs: &mut Vec<Run>) -> Result<()> {
        if !self.is_loaded {
            return Err(Error::input("usage", "the engine has no program", "load one first"));
        }
        self.offer(if beat.last { LAST } else { 0 }, &Wiring::pack(beat));
        self.changes = self.promises.room.min(self.changes + 1);
        self.patience = self.patience_after(beat);
        self.pipes.send_batch(&mut self.watcher.collecting(runs))
    }

    fn settle(&mut self, runs: &mut Vec<Run>) -> Result<()> {
        self.wait(runs).map(drop)
    }

    fn clocks(&self) -> Option<BeatClocks> {
        Some(self.watcher.rules.clocks)
    }
}

/// Reads the driver's reports.
#[derive(Debug)]
struct Watcher {
    wiring: Wiring,
    rules: Rules,
    /// `prog_ok`, once a wait has ended.
    waited: Option<bool>,
}

impl Watcher {
    fn collecting(&mut self, runs: &mut Vec<Run>) -> impl OnReport {
        |number, report: Report| {
            let checked = match report {
                Report::Edge(response) => {
                    let edge = self.wiring.unpack(number, response);
                    self.waited = self.waited.or(edge.has_waited.then_some(edge.prog_ok));
                    self.rules.check(&edge).map(|run| runs.extend(run))
                }
                Report::Hung => Err("the engine hangs: it does not become ready".to_owned()),
                Report::Unknown(mask) => {
                    Err(format!("X or Z on {}", self.wiring.outputs_in(mask).join(", ")))
                }
            };
            checked.map_err(|fault| fault_at(number, fault))
        }
    }
}
