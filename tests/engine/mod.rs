//! The engine in a simulator, against the definition.

mod case;
mod loss;
mod programs;
mod random;
