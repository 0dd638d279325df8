//! From a specification to a bitstream for a development board.
//!
//! A [`Board`] says where the pins are. A [`Project`] is the Verilog and constraints for one
//! specification on it, and [`Project::build`] runs the tools.

mod bitstream;
mod description;
mod file;
mod project;

pub use bitstream::Outcome;
pub use description::{Board, Fpga};
pub use project::Project;
