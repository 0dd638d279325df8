//! The rules of an engine's ports, checked at each clock edge.

use rhomon_compiler::manifest::Manifest;

use super::wiring::Edge;
use super::{BeatClocks, Run};

/// What a program's manifest promises.
#[derive(Clone, Debug, Default)]
pub(super) struct Promises {
    /// Each monitor's name and horizon.
    monitors: Vec<(String, u64)>,
    pub(super) event_clocks: u64,
    /// The most changes that the engine can hold: its rows, and a mask for each word.
    pub(super) room: u64,
}

impl Promises {
    pub(super) fn new(manifest: &Manifest) -> Self {
        let monitors = manifest.monitors.iter().map(|it| (it.name.clone(), it.horizon)).collect();
        let (event_clocks, room) = manifest.engine.as_ref().map_or((0, 0), |engine| {
            (engine.event_clocks, u64::from(engine.rows) + u64::from(engine.program_words))
        });
        Self { monitors, event_clocks, room }
    }

    pub(super) fn monitors(&self) -> usize {
        self.monitors.len()
    }

    pub(super) fn horizon(&self) -> u64 {
        self.monitors.iter().map(|&(_, horizon)| horizon).max().unwrap_or(0)
    }
}

/// The beat that the engine works on.
#[derive(Clone, Copy, Debug)]
struct Working {
    /// The edge that took it, put off by one for each stall.
    since: u64,
    is_one_tick: bool,
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    /// The promises of the next program, and of the one that is loaded.
    pub(super) next: Promises,
    promises: Promises,
    /// Whether the latest word since reset had `prog_last`.
    has_whole_program: bool,
    working: Option<Working>,
    /// The samples of this trace, and the results that each monitor owes for the latest beat.
    samples: u64,
    owed: Vec<u64>,
    stalled: Option<Run>,
    pub(super) clocks: BeatClocks,
}

impl Rules {
    /// Checks an edge, and gives the run that it takes. An error says which rule is broken.
    pub(super) fn check(&mut self, edge: &Edge) -> Result<Option<Run>, String> {
        if edge.reset {
            let next = std::mem::take(&mut self.next);
            *self = Self { next, clocks: self.clocks, ..Self::default() };
            return Ok(None);
        }
        if edge.prog_ok && !self.has_whole_program {
            return Err("prog_ok is high before a program's last word".to_owned());
        }
        if !edge.prog_ok && (edge.in_ready || edge.run.is_some() || self.working.is_some()) {
            return Err("the engine runs while prog_ok is low".to_owned());
        }
        let taken = self.check_run(edge)?;
        if edge.in_ready || edge.prog_ready {
            self.end_beat(edge.number)?;
        }
        if let Some(last) = edge.word.filter(|_| edge.prog_ready) {
            (self.has_whole_program, self.samples) = (last, 0);
            if last {
                self.promises.clone_from(&self.next);
                self.owed = vec![0; self.promises.monitors()];
            }
        }
        if let Some((ticks, last)) = edge.beat.filter(|_| edge.in_ready) {
            self.start_beat(edge.number, ticks, last);
        }
        Ok(taken)
    }

    fn check_run(&mut self, edge: &Edge) -> Result<Option<Run>, String> {
        if self.stalled.take().is_some_and(|stalled| edge.run != Some(stalled)) {
            return Err("a run changed while out_ready was low".to_owned());
        }
        let Some(run) = edge.run else { return Ok(None) };
        let Some((name, _)) = self.promises.monitors.get(run.monitor) else {
            return Err(format!("out_monitor is {}, which is no monitor", run.monitor));
        };
        let (ticks, owed) = (u64::from(run.ticks), &mut self.owed[run.monitor]);
        if ticks == 0 {
            return Err(format!("`{name}` gave a run with out_ticks 0"));
        }
        if ticks > *owed {
            return Err(format!("`{name}` gave a run of {ticks} results, and {owed} were due"));
        }
        if run.lost && run.reading.ok {
            return Err(format!("`{name}` gave a lost run with out_ok high"));
        }
        if edge.out_ready {
            *owed -= ticks;
            return Ok(Some(run));
        }
        self.stalled = Some(run);
        self.working.iter_mut().for_each(|working| working.since += 1);
        Ok(None)
    }

    fn start_beat(&mut self, edge: u64, ticks: u32, last: bool) {
        let (before, after) = (self.samples, self.samples + u64::from(ticks));
        for (owed, (_, horizon)) in self.owed.iter_mut().zip(&self.promises.monitors) {
            let settled = if last { after } else { after.saturating_sub(*horizon) };
            *owed = settled - before.saturating_sub(*horizon);
        }
        self.samples = if last { 0 } else { after };
        self.working = Some(Working { since: edge, is_one_tick: ticks == 1 && !last });
    }

    fn end_beat(&mut self, edge: u64) -> Result<(), String> {
        let Some(Working { since, is_one_tick }) = self.working.take() else { return Ok(()) };
        let mut monitors = self.promises.monitors.iter().zip(&self.owed);
        if let Some(((name, _), owed)) = monitors.find(|(_, owed)| **owed > 0) {
            return Err(format!("a beat ended with {owed} of the results of `{name}` still due"));
        }
        let (spent, allowed, clocks) = (edge - since, self.promises.event_clocks, &mut self.clocks);
        clocks.beats += 1;
        clocks.total += spent;
        clocks.most = clocks.most.max(spent);
        if is_one_tick {
            clocks.most_for_one_tick = clocks.most_for_one_tick.max(spent);
            if spent > allowed {
                return Err(format!(
                    "a beat of one tick took {spent} clocks, and event_clocks is {allowed}"
                ));
            }
        }
        Ok(())
    }
}
