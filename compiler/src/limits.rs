//! The limits on a specification. Input past one is refused with an error that names it.

/// Bits of a signal or parameter port, so that every code fits an `i128`.
pub const PORT_BITS: u32 = 127;
/// Bits of any intermediate value or robustness, as a signed number.
pub const VALUE_BITS: u32 = 255;
/// Samples in an interval bound, a horizon or a history.
pub const WINDOW_SAMPLES: u64 = 250_000_000;
/// Samples in a window that is built as a `tree`.
pub const TREE_SAMPLES: u64 = 16_384;
/// Cells in the robustness tables of the paper's algorithm, as `eval --table` prints them.
pub const TABLE_CELLS: u64 = 2_000_000;
/// Every step is at least 2 to the minus this, and every value below 2 to this, so that an `f64`
/// can show it.
pub const EXPONENT: u32 = 1020;
/// Further copies of expressions that `prev` may ask for, one for each distance back.
pub const PREV_COPIES: usize = 20_000;
/// Samples, predictions and results that one self-checking test bench holds, all together.
pub const TESTBENCH_VECTORS: u64 = 2_000_000;
