//! What a cell costs.

use std::iter::Sum;
use std::ops::{Add, Mul};

/// The shapes of a 4-kbit RAM block, as (words, bits). Larger blocks waste more, but alike.
const BLOCK_SHAPES: [(u64, u64); 4] = [(256, 16), (512, 8), (1024, 4), (2048, 2)];

/// What a RAM block is worth in logic cells. A small FPGA has about twice this many for each block.
const LOGIC_PER_BLOCK: u64 = 120;

/// The area of some hardware.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    /// An estimate, in cells of a four-input LUT and a flip-flop.
    pub logic: u64,
    /// The bits in its memories, exactly.
    pub ram_bits: u64,
    /// An estimate, in 4-kbit blocks.
    pub ram_blocks: u64,
}

impl Cost {
    /// So many logic cells.
    pub fn logic(cells: impl Into<u64>) -> Self {
        Self { logic: cells.into(), ..Self::default() }
    }

    /// A memory, with two address registers and an output register.
    pub(super) fn ram(words: u64, width: u32) -> Self {
        let width = u64::from(width);
        // The `ram` cell keeps one word over a power of two in registers.
        let in_blocks =
            words - u64::from(words > BLOCK_SHAPES[0].0 && (words - 1).is_power_of_two());
        let blocks =
            BLOCK_SHAPES.map(|(deep, wide)| in_blocks.div_ceil(deep) * width.div_ceil(wide));
        Self {
            logic: 3 * u64::from(address_bits(words)) + width + 4,
            ram_bits: words * width,
            ram_blocks: blocks.into_iter().min().unwrap_or(0),
        }
    }

    /// Logic and RAM on one scale, for choosing between designs.
    pub fn weight(self) -> u64 {
        self.logic + self.ram_blocks * LOGIC_PER_BLOCK
    }
}

/// Verilog's `$clog2`.
pub(super) fn address_bits(words: u64) -> u32 {
    words.next_power_of_two().ilog2()
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            logic: self.logic + other.logic,
            ram_bits: self.ram_bits + other.ram_bits,
            ram_blocks: self.ram_blocks + other.ram_blocks,
        }
    }
}

impl Mul<u64> for Cost {
    type Output = Self;

    fn mul(self, copies: u64) -> Self {
        Self {
            logic: self.logic * copies,
            ram_bits: self.ram_bits * copies,
            ram_blocks: self.ram_blocks * copies,
        }
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}
