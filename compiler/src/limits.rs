//! The limits on a specification. Input past one is refused with an error that names it.

/// Bits of a signal or parameter port, so that every code fits an `i128`.
pub const PORT_BITS: u32 = 127;
/// Bits of any intermediate value or robustness, as a signed number.
pub const VALUE_BITS: u32 = 255;
/// Samples in an interval bound, a horizon or a history.
pub(crate) const WINDOW_SAMPLES: u64 = 1 << 31;
/// The same, where every sample of a window is kept.
pub const PIPELINE_SAMPLES: u64 = 250_000_000;
/// Samples that a monitor takes in one clock.
pub const LANES: u32 = 32;
/// Samples in a window that is built as a `tree`, or with several lanes, beats.
pub(crate) const TREE_SAMPLES: u64 = 16_384;
/// Cells in the robustness tables of the paper's algorithm, as `eval --table` prints them.
pub const TABLE_CELLS: u64 = 2_000_000;
/// Samples that the linear predictor predicts in one step, which is the horizon.
pub const EXTRAPOLATED_SAMPLES: u64 = 2_000_000;
/// Every step is at least 2 to the minus this, and every value below 2 to this, so that an `f64`
/// can show it.
pub(crate) const EXPONENT: u32 = 1020;
/// Further copies of expressions that `prev` may ask for, one for each distance back.
pub(crate) const PREV_COPIES: usize = 20_000;
/// Samples, predictions and results that one self-checking test bench holds, all together.
pub const TESTBENCH_VECTORS: u64 = 2_000_000;
/// Bytes of a specification, in UTF-8.
pub(crate) const SPECIFICATION_BYTES: usize = 1 << 20;
/// Operators, operands and pairs of parentheses in a specification.
pub(crate) const TERMS: usize = 200_000;
/// Terms that templates and quantifiers expand to, all together.
pub(crate) const EXPANDED_TERMS: usize = 200_000;
/// Names of an enum, or parameters of a template.
pub(crate) const LISTED_NAMES: usize = 1024;
/// The divisor of `%`, so that an `f64` holds every remainder.
pub(crate) const REMAINDER_DIVISOR: u64 = 1 << 53;
/// Terms that the conditions of all `inside` expand to.
pub(crate) const INSIDE_TERMS: usize = 50_000;
/// Faces of one `inside_exact`, whose sets are all tried.
pub(crate) const EXACT_FACES: usize = 16;
/// Its coordinates.
pub(crate) const EXACT_DIMENSIONS: usize = 4;
/// Brackets and operators that are open at one place in a formula.
pub(crate) const NESTING: usize = 4096;
/// Calls, brackets and definitions that are open at one place in another tool's formula.
pub(crate) const DIALECT_DEPTH: usize = 100;
/// Characters in a name.
pub(crate) const NAME_LENGTH: usize = 200;
/// Signals and parameters.
pub(crate) const INPUTS: usize = 4096;
/// Bits in the numerator, and in the denominator, of a constant.
pub(crate) const CONSTANT_BITS: u64 = 512;
/// The magnitude of the exponent in `pow`.
pub(crate) const POW_EXPONENT: u32 = 255;
/// Arithmetic `prev` operators over one signal.
pub(crate) const PREV_DEPTH: u64 = 1024;
/// Characters in a module's name. Verilog allows 1024, but the name is also a file's, and
/// Verilator shortens names past 127.
pub const MODULE_NAME_LENGTH: usize = 100;
/// Sets of pending subformulas for one outermost operator of a requirement on the whole trace.
pub(crate) const PENDING_SETS: usize = 4096;
/// The same, where they feed each other and so lie in one loop.
pub(crate) const LINKED_SETS: usize = 64;
/// Steps of the search for those sets.
pub(crate) const UNFOLDING_STEPS: usize = 200_000;
