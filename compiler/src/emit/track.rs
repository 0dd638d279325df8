//! Where the pipeline is in a run of samples, as flags at stage 0.

use std::collections::BTreeMap;

use rhomon_hdl::netlist::{Expr, Module, Update};

/// A register that is added to the module when it is first read.
pub(super) enum Lazy {
    Planned(&'static str, Update),
    Built(Expr),
}

impl Lazy {
    pub(super) fn new(name: &'static str, update: Update) -> Self {
        Self::Planned(name, update)
    }

    /// High for the clock after a reset. Cells obey this and never the port, so only the top
    /// module handles the reset's style, and the first sample can be taken while they obey it.
    pub(super) fn after_reset() -> Self {
        Self::new("was_reset", Update::always(&Expr::constant(false)).reset_to(1))
    }

    pub(super) fn net(&mut self, module: &mut Module) -> Expr {
        let net = match self {
            Self::Planned(name, update) => module.register(name, update.clone()),
            Self::Built(net) => net.clone(),
        };
        *self = Self::Built(net.clone());
        net
    }
}

/// A run of samples from one clear to the next, with flags for positions in it.
pub(super) struct Track {
    name: &'static str,
    pub(super) valid: Expr,
    pub(super) clear: Lazy,
    count: Option<Expr>,
    flags: BTreeMap<u64, Expr>,
    pub(super) lanes: u32,
    /// If the run may start in any lane: whether its first beat is still to come, and the lanes of
    /// that beat that are before it.
    pub(super) start: Option<(Expr, Expr)>,
}

impl Track {
    pub(super) fn new(name: &'static str, valid: Expr, clear: Lazy) -> Self {
        Self { name, valid, clear, count: None, flags: BTreeMap::new(), lanes: 1, start: None }
    }

    pub(super) fn with_lanes(self, lanes: u32) -> Self {
        Self { lanes, ..self }
    }

    /// The run starts in the first beat without `waiting`, after the `early` lanes.
    pub(super) fn starting(self, waiting: Expr, early: Expr) -> Self {
        Self { lanes: early.width(), start: Some((waiting, early)), ..self }
    }

    /// For each lane, high from the clear until its sample is the run's sample `position` or later.
    pub(super) fn before(&mut self, module: &mut Module, position: u64, longest: u64) -> Expr {
        let lanes = self.lanes;
        if lanes == 1 {
            return self.before_beat(module, position, longest);
        }
        let (beats, odd) = (position / u64::from(lanes), (position % u64::from(lanes)) as u32);
        let (start, longest) = (self.start.clone(), longest / u64::from(lanes) + 2);
        let mut whole_beats = |beats| {
            let mut before = |beat| self.before_beat(module, beat, longest).repeat(lanes);
            match &start {
                None => before(beats),
                Some((waiting, early)) => {
                    let whole = if beats == 0 { waiting.repeat(lanes) } else { before(beats) };
                    whole.or(&before(beats + 1).and(early))
                }
            }
        };
        let upper = whole_beats(beats).slice(0, lanes - odd);
        let lower = (odd > 0).then(|| whole_beats(beats + 1).slice(lanes - odd, odd));
        Expr::concat([upper].into_iter().chain(lower))
    }

    /// High from the clear until beat `position` comes. The flag is sticky, so the counter
    /// behind it may wrap; it needs to count only to `longest`.
    fn before_beat(&mut self, module: &mut Module, position: u64, longest: u64) -> Expr {
        let clear = self.clear.net(module);
        if position == 0 {
            return clear;
        }
        let Self { name, valid, count, flags, .. } = self;
        let flag = flags.entry(position).or_insert_with(|| {
            let last = if position == 1 {
                valid.clone()
            } else {
                let count = count.get_or_insert_with(|| {
                    let width = longest.next_power_of_two().ilog2();
                    let count = module.declare(&format!("{name}_count"), width);
                    let next = count.add(&Expr::literal(width, 1));
                    module.clock(
                        &count,
                        Update::when(&clear, &Expr::literal(width, 0)).or_when(valid, &next),
                    );
                    count
                });
                valid.and(&count.is(position - 1))
            };
            let update =
                Update::when(&clear, &Expr::constant(true)).or_when(&last, &Expr::constant(false));
            module.register(&format!("before_{name}_{position}"), update)
        });
        flag.clone()
    }
}
