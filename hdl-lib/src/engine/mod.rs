//! The engine: a small processor that runs monitors as a program, over runs of equal samples.
//!
//! Its Verilog depends on a [`Size`] alone.

mod instruction;
mod size;
mod standalone;
mod top;

#[doc(hidden)]
pub use instruction::{
    Guard, HEADER_WORDS, Instruction, Nudge, OPERAND_BITS, Operand, Operation, Queue, QueueKind,
    Shift, Source, assemble, is_program,
};
pub use size::{Size, TICK_BITS};
#[doc(hidden)]
pub use standalone::{Alarm, Standalone};
