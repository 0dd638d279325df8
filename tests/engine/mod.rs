//! The engine in a simulator, against the definition.

mod case;
mod commands;
mod lengths;
mod loader;
mod loss;
mod programs;
mod random;
mod rules;
mod text;
mod whole;
