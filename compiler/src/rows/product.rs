//! Multipliers: partial products under a pipelined tree of adders.
//!
//! The parts are either plain logic, and then the tree keeps the clock rate on a device with no
//! multiplier blocks, or registered products that each fit one such block.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::Multipliers;
use crate::fixed::{Format, Node, NodeId, Op, Plan, products};

/// The operand bits that every vendor's multiplier block takes.
const TILE_BITS: u32 = 16;

/// How one product is built.
pub(crate) struct Product<'a> {
    /// The wider first, unless the other is a constant.
    pub(crate) factors: [&'a Node; 2],
    pub(crate) swapped: bool,
    /// In order of weight.
    pub(crate) parts: Vec<(Part, Shape)>,
}

#[derive(Clone, Copy)]
pub(crate) enum Part {
    /// The first factor, for one digit of a constant.
    Copy,
    /// The first factor, if this bit of the second is set.
    Row(u32),
    /// What this bit adds to the square of the bits above it. That halves the rows' length.
    SquareRow(u32),
    /// The product of a slice of each factor, from these bits up.
    Tile([u32; 2]),
}

/// A number in `low..=high` that counts `2^weight` times, for or against.
#[derive(Clone)]
pub(crate) struct Shape {
    low: BigInt,
    high: BigInt,
    pub(crate) weight: u32,
    pub(crate) subtracted: bool,
    /// Whether it is the first factor times a positive constant.
    pub(crate) is_multiple: bool,
}

impl<'a> Product<'a> {
    pub(crate) fn new(plan: &'a Plan, a: NodeId, b: NodeId) -> Self {
        let constant = if let Op::Const(code) = &plan[b].op { Some(code) } else { None };
        let swapped = constant.is_none() && plan[a].format.width < plan[b].format.width;
        let factors = if swapped { [&plan[b], &plan[a]] } else { [&plan[a], &plan[b]] };
        let parts = match constant {
            Some(code) if plan.shift_add => digits(factors[0], code),
            None if plan.multipliers == Multipliers::Logic && a == b => square_rows(factors[0]),
            None if plan.multipliers == Multipliers::Logic => rows(factors),
            _ => tiles(factors),
        };
        Self { factors, swapped, parts }
    }

    pub(crate) fn latency(&self) -> u32 {
        u32::from(self.registers_parts()) + self.parts.len().next_power_of_two().ilog2()
    }

    /// Multiplier blocks are not counted.
    pub(crate) fn logic(&self) -> u64 {
        let bits = |shape: &Shape| u64::from(shape.format().width);
        let gated = self.parts.iter().filter(|(part, _)| !matches!(part, Part::Copy));
        let mut cells = gated.map(|(_, shape)| bits(shape)).sum();
        let mut shapes: Vec<_> = self.parts.iter().map(|(_, shape)| shape.clone()).collect();
        while shapes.len() > 1 {
            shapes = shapes.chunks(2).map(Shape::of_sum).collect();
            cells += shapes.iter().map(bits).sum::<u64>();
        }
        cells
    }

    /// A slice of one bit, or a power of two, multiplies with gates or wires.
    pub(crate) fn dsp_blocks(&self) -> u64 {
        let needs_block = |(factor, from): (&Node, u32)| {
            let slice = slice(factor, from);
            let is_power = slice.low == slice.high && slice.low.magnitude().count_ones() == 1;
            slice.format().width > 1 && !is_power
        };
        let is_block = |(part, _): &&(Part, Shape)| match *part {
            Part::Tile(from) => self.factors.into_iter().zip(from).all(needs_block),
            _ => false,
        };
        self.parts.iter().filter(is_block).count() as u64
    }

    pub(crate) fn registers_parts(&self) -> bool {
        matches!(self.parts[..], [_] | [(Part::Tile(_), _), ..])
    }
}

impl Shape {
    fn new(low: BigInt, high: BigInt, weight: u32) -> Self {
        Self { low, high, weight, subtracted: false, is_multiple: false }
    }

    pub(crate) fn format(&self) -> Format {
        Format::holding(&self.low, &self.high, 0)
    }

    /// Of one or two parts together.
    pub(crate) fn of_sum(parts: &[Self]) -> Self {
        let [lower, upper] = parts else { return parts[0].clone() };
        // Among a constant's digits, the upper outweigh all below them.
        let subtracted = upper.subtracted && (lower.subtracted || upper.is_multiple);
        let ends = |part: &Self| {
            let [low, high] =
                [&part.low, &part.high].map(|end| end << (part.weight - lower.weight));
            match (part.subtracted == subtracted, part.is_multiple) {
                (true, _) => [low, high],
                // Multiples of one factor reach their ends together.
                (false, true) => [-low, -high],
                (false, false) => [-high, -low],
            }
        };
        let ([low, high], [upper_low, upper_high]) = (ends(lower), ends(upper));
        Self { low: low + upper_low, high: high + upper_high, subtracted, ..lower.clone() }
    }
}

/// Canonical signed digits: no two are neighbours, so there are as few as can be.
fn digits(factor: &Node, constant: &BigInt) -> Vec<(Part, Shape)> {
    let (mut rest, mut parts) = (constant.clone(), Vec::new());
    while let Some(weight) = rest.trailing_zeros() {
        let subtracted = rest.bit(weight + 1);
        rest += BigInt::from(if subtracted { 1 } else { -1 }) << weight;
        let shape = Shape::new(factor.low.clone(), factor.high.clone(), weight as u32);
        parts.push((Part::Copy, Shape { subtracted, is_multiple: true, ..shape }));
    }
    parts
}

fn rows([a, b]: [&Node; 2]) -> Vec<(Part, Shape)> {
    let Format { width, signed, .. } = b.format;
    let row = |bit| {
        let shape = Shape::new(a.low.clone().min(0.into()), a.high.clone().max(0.into()), bit);
        (Part::Row(bit), Shape { subtracted: signed && bit + 1 == width, ..shape })
    };
    // A lone row that is subtracted needs another to be subtracted from.
    if width == 1 && signed { tiles([a, b]) } else { (0..width).map(row).collect() }
}

/// (2u + x)² = 4u² + x(4u + 1), for a bit x below the bits u.
fn square_rows(a: &Node) -> Vec<(Part, Shape)> {
    let row = |bit: u32| {
        let [low, high] = [&a.low, &a.high].map(|end| ((end >> (bit + 1)) << 2) + 1);
        let shape = match bit + 1 == a.format.width {
            true => Shape::new(0.into(), 1.into(), 2 * bit),
            false => Shape::new(BigInt::min(low, 0.into()), BigInt::max(high, 0.into()), 2 * bit),
        };
        (Part::SquareRow(bit), shape)
    };
    (0..a.format.width).map(row).collect()
}

fn tiles(factors: [&Node; 2]) -> Vec<(Part, Shape)> {
    let slices = |factor: &Node| -> Vec<Shape> {
        let starts = (0..factor.format.width).step_by(TILE_BITS as usize);
        let slices = starts.map(|from| slice(factor, from));
        slices.filter(|slice| !(slice.low.is_zero() && slice.high.is_zero())).collect()
    };
    let mut parts = Vec::new();
    for a in slices(factors[0]) {
        for b in slices(factors[1]) {
            let (low, high) = products((&a.low, &a.high), (&b.low, &b.high));
            let shape = Shape::new(low, high, a.weight + b.weight);
            parts.push((Part::Tile([a.weight, b.weight]), shape));
        }
    }
    parts.sort_by_key(|(_, shape)| shape.weight);
    parts
}

/// A tile's worth of a factor's bits. Only the top slice has a sign.
pub(crate) fn slice(factor: &Node, from: u32) -> Shape {
    let (low, high) = (&factor.low >> from, &factor.high >> from);
    let mask = BigInt::from((1_u32 << TILE_BITS) - 1);
    if from + TILE_BITS >= factor.format.width {
        Shape::new(low, high, from)
    } else if low == high {
        Shape::new(low & &mask, high & &mask, from)
    } else {
        Shape::new(0.into(), mask, from)
    }
}
