//! The emitted Verilog against Definition 3.

mod case;
mod early;
mod endless;
mod forms;
mod lanes;
mod lengths;
mod mutants;
mod passes;
mod proved;
mod random;
mod text;
mod whole;
