//! One file for each subcommand, with its arguments and a `run`.

mod board;
mod check;
pub(super) mod compare;
pub(super) mod compile;
mod completions;
mod doctor;
pub(super) mod eval;
mod fmu;
mod prove;
pub(super) mod sim;
mod synth;

use clap::Subcommand;
use rhomon::Result;

#[derive(Debug, Subcommand)]
pub(crate) enum Command {
    Check(check::Check),
    Compile(compile::Compile),
    Eval(eval::Eval),
    Sim(sim::Sim),
    Compare(compare::Compare),
    Synth(synth::Synth),
    Board(board::Board),
    Prove(prove::Prove),
    Fmu(fmu::Fmu),
    Doctor(doctor::Doctor),
    Completions(completions::Completions),
}

impl Command {
    pub(crate) fn run(self) -> Result<Status> {
        match self {
            Self::Check(command) => command.run(),
            Self::Compile(command) => command.run(),
            Self::Eval(command) => command.run(),
            Self::Sim(command) => command.run(),
            Self::Compare(command) => command.run(),
            Self::Synth(command) => command.run(),
            Self::Board(command) => command.run(),
            Self::Prove(command) => command.run(),
            Self::Fmu(command) => command.run(),
            Self::Doctor(command) => command.run(),
            Self::Completions(command) => command.run(),
        }
    }
}

/// How a command that ran to its end turned out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Exit status 0.
    Done,
    /// Exit status 1: a mismatch, a failed proof, a design that does not fit, or a violation.
    Finding,
}

impl Status {
    pub(crate) fn finding_if(found: bool) -> Self {
        if found { Self::Finding } else { Self::Done }
    }
}
