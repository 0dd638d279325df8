//! From a specification to a bitstream for a development board.
//!
//! A [`Board`] says where the pins are. A [`Project`] is the Verilog and constraints for one
//! specification on it, and [`Project::build`] runs the tools. An [`EngineProject`] is the same
//! for the engine, which needs no specification.

mod bitstream;
mod description;
mod engine;
mod file;
mod project;
mod site;

pub use bitstream::Outcome;
pub use description::{Board, Fpga};
pub use engine::EngineProject;
pub use project::Project;
