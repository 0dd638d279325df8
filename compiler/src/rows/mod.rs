//! The rows: the pipeline as a graph of streams, each with its width and its hardware chosen, but
//! not yet placed in time.

mod arithmetic;
mod build;
mod code;
mod number;
mod ordered;
mod predicate;
pub(crate) mod product;
mod stream;
mod temporal;

pub(crate) use arithmetic::lookup;
pub(crate) use build::build;

use std::rc::Rc;

use num_bigint::BigInt;
use rhomon_hdl::cells::{
    Clamp, Cost, Extreme, Fill, Laned, Ordered, Pick, Previous, Scan, Sum, Timer, Total, Weights,
    Window, WindowFold,
};

use crate::fixed::{NodeId, Plan};
use crate::logic::Direction;
use crate::spec::InputId;

/// Each distinct row once, operands first.
#[derive(Debug, Default)]
pub(crate) struct Rows {
    pub(crate) rows: Vec<Row>,
    /// Each monitor's result, in the format of its port.
    pub(crate) results: Vec<Operand>,
}

impl Rows {
    /// Whether a row reads this input at each sample of a step's replay.
    pub(crate) fn replays(&self, input: InputId) -> bool {
        let work = self.rows.iter().map(|row| &row.work);
        work.filter(|work| work.feed == Feed::Replay).any(|work| work.op == Op::Input(input))
    }
}

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) work: Work,
    pub(crate) frac_bits: i32,
    /// A word for its name in Verilog.
    pub(crate) hint: String,
    /// What it stands for.
    pub(crate) text: String,
}

/// All that decides a row's hardware. Rows that agree in this are one row.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Work {
    pub(crate) op: Op,
    pub(crate) operands: Vec<Operand>,
    pub(crate) width: u32,
    pub(crate) feed: Feed,
    /// How many samples it takes in a clock.
    pub(crate) lanes: u32,
}

/// Which samples a row sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Feed {
    /// Each real sample, once.
    Stream,
    /// At each step, the history, the real sample and the predictions.
    Replay,
}

/// A row as another row reads it: through nothing but wires and inverters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Operand {
    pub(crate) row: usize,
    pub(crate) inverted: bool,
    pub(crate) wiring: Wiring,
}

impl Operand {
    fn plain(row: usize) -> Self {
        Self { row, inverted: false, wiring: Wiring::Straight }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wiring {
    Straight,
    /// ±∞ at this width, by the sign.
    Infinite {
        width: u32,
    },
    /// The same robustness with more fractional bits, at a width that is known to hold it.
    Rescaled {
        extra_frac_bits: u32,
        width: u32,
    },
    /// A number, extended or cut.
    Resized {
        width: u32,
        signed: bool,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    Input(InputId),
    Const(BigInt),
    /// An input one sample ago.
    Previous,
    Arithmetic(NodeId),
    /// A robustness at fewer bits, or ±∞ where it does not fit.
    Clip,
    /// A robustness that may be ±∞, at more bits.
    Widen {
        extra_frac_bits: u32,
    },
    Pick(Extreme),
    /// The operand some samples away. Past an end of the trace, the identity of `outside`; a
    /// replay has no future end, and needs none.
    Shift {
        direction: Direction,
        samples: u64,
        outside: Option<Extreme>,
    },
    Window(Direction, Window),
    Timer(Direction, Timer),
    /// In one lane.
    Ordered(Ordered),
    /// The operand, but the identity of `unknown` where it reads beyond a step's real sample.
    Known {
        ahead: u64,
        unknown: Extreme,
    },
    Scan(Extreme),
    /// An unbounded since. With a `length`, only a window of that many samples has to count.
    Since {
        length: Option<u64>,
    },
    /// A number, but from one end of the trace on, its value at that end. So towards the past it
    /// is the first value at every sample.
    Held(Direction),
    /// The first operand from this sample of the trace on, and the second before it.
    SwitchAt(u64),
    /// The total so far of the first operand, less that of the second.
    Sum,
    /// Recurrences that feed each other. They are streamed, in one lane.
    Weights(Rc<Weights>),
    /// The operand at a step's real sample, kept for the rest of the step.
    Hold,
    /// A window's result at a step's real sample, kept likewise. It ends `lead` samples after that one.
    Total {
        fold: WindowFold,
        length: u64,
        lead: i64,
    },
}

impl Work {
    /// Whether the row has one value for each step.
    pub(crate) fn holds(&self) -> bool {
        matches!(self.op, Op::Hold | Op::Total { .. })
    }

    /// How many samples it gives in a clock.
    pub(crate) fn result_lanes(&self) -> u32 {
        if self.holds() { 1 } else { self.lanes }
    }

    /// Whether its operands first go through a register that blanks some lanes. A clear cannot
    /// do that for a row that starts in the middle of a beat, and a total has no clear.
    pub(crate) fn masks_lanes(&self) -> bool {
        let has_start = matches!(
            self.op,
            Op::Window(Direction::Past, _) | Op::Timer(..) | Op::Scan(_) | Op::Since { .. }
        );
        has_start && self.lanes > 1 || matches!(self.op, Op::Total { .. })
    }

    /// A cell, with the row's lanes.
    pub(crate) fn laned<C>(&self, cell: C) -> Laned<C> {
        Laned::new(cell, self.lanes)
    }

    /// How many samples the row runs behind its operands.
    pub(crate) fn lead(&self) -> i64 {
        match self.op {
            Op::Shift { direction: Direction::Past, samples, .. } => -samples.cast_signed(),
            Op::Shift { direction: Direction::Future, samples, .. } => samples.cast_signed(),
            Op::Window(Direction::Future, Window { length, .. })
            | Op::Timer(Direction::Future, Timer { length, .. }) => length.cast_signed() - 1,
            Op::Total { lead, .. } => lead,
            _ => 0,
        }
    }

    /// How far beyond its lag the row asks whether the trace has started.
    pub(crate) fn start_distance(&self) -> u64 {
        match self.op {
            Op::Held(Direction::Past) => 1,
            Op::SwitchAt(sample) => sample,
            _ => 0,
        }
    }

    /// How many clocks the row runs behind its operands.
    pub(crate) fn latency(&self, plan: &Plan) -> u32 {
        let cell = match self.op {
            Op::Input(_) | Op::Const(_) | Op::Shift { outside: None, .. } => 0,
            Op::Clip | Op::Widen { .. } | Op::Shift { .. } | Op::Known { .. } | Op::Hold => 1,
            Op::Ordered(cell) => cell.latency(),
            Op::Previous => Previous::LATENCY,
            Op::Arithmetic(node) => arithmetic::latency(plan, node),
            Op::Pick(_) => Pick::LATENCY,
            Op::Window(_, window) => self.laned(window).latency(),
            Op::Timer(_, timer) => self.laned(timer).latency(),
            Op::Scan(extreme) => self.laned(Scan(extreme)).latency(),
            Op::Since { .. } => self.laned(Clamp).latency(),
            Op::Weights(_) => Weights::LATENCY,
            Op::Held(_) if self.lanes > 1 => Fill::LATENCY,
            Op::Held(_) | Op::SwitchAt(_) => 1,
            Op::Sum => self.laned(Sum).latency(),
            Op::Total { fold, .. } => self.laned(Total(fold)).latency(),
        };
        cell + u32::from(self.masks_lanes())
    }

    pub(crate) fn dsp_blocks(&self, plan: &Plan) -> u64 {
        match self.op {
            Op::Arithmetic(node) => arithmetic::dsp_blocks(plan, node) * u64::from(self.lanes),
            _ => 0,
        }
    }

    pub(crate) fn cost(&self, plan: &Plan) -> Cost {
        let (width, lanes) = (self.width, u64::from(self.result_lanes()));
        let cell = match self.op {
            Op::Const(_) | Op::Shift { outside: None, .. } => Cost::default(),
            Op::Input(_)
            | Op::Clip
            | Op::Widen { .. }
            | Op::Shift { .. }
            | Op::Known { .. }
            | Op::Hold => Cost::logic(width) * lanes,
            Op::Previous => Previous::cost(width) + Cost::logic(width) * (lanes - 1),
            Op::Arithmetic(node) => arithmetic::cost(plan, node) * lanes,
            Op::Ordered(cell) => cell.cost(),
            Op::Pick(_) => Pick::cost(width) * lanes,
            Op::Window(_, window) => self.laned(window).cost(),
            Op::Timer(_, timer) => self.laned(timer).cost(),
            Op::Scan(extreme) => self.laned(Scan(extreme)).cost(width),
            Op::Since { .. } => self.laned(Clamp).cost(width),
            Op::Weights(ref weights) => weights.cost(width),
            Op::Held(_) if self.lanes > 1 => Fill::cost(width * self.lanes),
            Op::Held(_) | Op::SwitchAt(_) => Cost::logic(width) * lanes,
            Op::Sum => self.laned(Sum).cost(width),
            Op::Total { fold, .. } => self.laned(Total(fold)).cost(width),
        };
        let masks = if self.masks_lanes() { self.operands.len() as u64 } else { 0 };
        cell + Cost::logic(width * self.lanes) * masks
    }
}
