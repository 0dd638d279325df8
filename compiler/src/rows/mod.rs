//! The rows: the pipeline as a graph of streams, each with its width and its hardware chosen, but
//! not yet placed in time.

mod arithmetic;
mod build;
mod code;
mod predicate;
pub(crate) mod product;
mod stream;
mod temporal;

pub(crate) use build::build;

use num_bigint::BigInt;
use rhomon_hdl::cells::{Clamp, Cost, Extreme, Pick, Previous, Scan, Timer, Window};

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
    Scan(Extreme),
    /// An unbounded since. With a `length`, only a window of that many samples has to count.
    Since {
        length: Option<u64>,
    },
    /// The operand at a step's real sample, kept for the rest of the step.
    Hold,
}

impl Work {
    /// How many samples the row runs behind its operands.
    pub(crate) fn lead(&self) -> i64 {
        match self.op {
            Op::Shift { direction: Direction::Past, samples, .. } => -samples.cast_signed(),
            Op::Shift { direction: Direction::Future, samples, .. } => samples.cast_signed(),
            Op::Window(Direction::Future, Window { length, .. })
            | Op::Timer(Direction::Future, Timer { length, .. }) => length.cast_signed() - 1,
            _ => 0,
        }
    }

    /// How many clocks the row runs behind its operands.
    pub(crate) fn latency(&self, plan: &Plan) -> u32 {
        match self.op {
            Op::Input(_) | Op::Const(_) | Op::Shift { outside: None, .. } => 0,
            Op::Clip | Op::Widen { .. } | Op::Shift { .. } | Op::Hold => 1,
            Op::Previous => Previous::LATENCY,
            Op::Arithmetic(node) => arithmetic::latency(plan, node),
            Op::Pick(_) => Pick::LATENCY,
            Op::Window(_, window) => window.latency(),
            Op::Timer(..) => Timer::LATENCY,
            Op::Scan(_) => Scan::LATENCY,
            Op::Since { .. } => Clamp::LATENCY,
        }
    }

    pub(crate) fn dsp_blocks(&self, plan: &Plan) -> u64 {
        if let Op::Arithmetic(node) = self.op { arithmetic::dsp_blocks(plan, node) } else { 0 }
    }

    pub(crate) fn cost(&self, plan: &Plan) -> Cost {
        match self.op {
            Op::Const(_) | Op::Shift { outside: None, .. } => Cost::default(),
            Op::Input(_) | Op::Clip | Op::Widen { .. } | Op::Shift { .. } | Op::Hold => {
                Cost::logic(self.width)
            }
            Op::Previous => Previous::cost(self.width),
            Op::Arithmetic(node) => Cost::logic(arithmetic::logic(plan, node)),
            Op::Pick(_) => Pick::cost(self.width),
            Op::Window(_, window) => window.cost(),
            Op::Timer(_, timer) => timer.cost(),
            Op::Scan(_) => Scan::cost(self.width),
            Op::Since { .. } => Clamp::cost(self.width),
        }
    }
}
