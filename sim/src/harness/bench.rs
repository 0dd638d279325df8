//! A design, built for a simulator.

use std::sync::Arc;

use super::pipes::Pipes;
use super::verilator::Effort;
use super::wiring::Wiring;
use super::{Built, Simulation, Target};
use crate::{Error, Result};

/// A Verilog simulator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// Fast, with two states. Registers and memories start with random contents.
    #[default]
    Verilator,
    /// Slow, with four states. An X or Z on an output after reset is an error.
    Icarus,
}

impl Simulator {
    /// Both simulators.
    pub const ALL: [Self; 2] = [Self::Verilator, Self::Icarus];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Verilator => "verilator",
            Self::Icarus => "icarus",
        }
    }
}

/// How to build a [`Bench`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The simulator.
    pub simulator: Simulator,
    /// What Verilator spends time on.
    pub effort: Effort,
    /// Whether simulations record waveforms, for [`Simulation::save_waves`].
    pub waves: bool,
}

/// A design that is ready to simulate.
#[derive(Clone, Debug)]
pub struct Bench {
    wiring: Arc<Wiring>,
    built: Built,
    seed: u16,
}

impl Bench {
    /// Builds one design.
    pub fn build(target: &Target, settings: Settings) -> Result<Self> {
        Ok(Self::build_all(std::slice::from_ref(target), settings)?.remove(0))
    }

    /// Builds several designs. In Verilator they share one compile and one program, which is much
    /// quicker than one each. Their modules' names may clash.
    pub fn build_all(targets: &[Target], settings: Settings) -> Result<Vec<Self>> {
        if targets.iter().any(|target| target.manifest.engine.is_some()) {
            let message = "this design is the engine, which takes a program and events";
            return Err(Error::input("usage", message, "run it with `engine::Bench`"));
        }
        let wirings: Vec<_> = targets.iter().map(Wiring::new).collect();
        let wrapped: Vec<_> = wirings.iter().map(Wiring::wrapped).collect();
        let built = Built::all(&wrapped, settings)?;
        let bench = |(wiring, built)| Self { wiring: Arc::new(wiring), built, seed: 0 };
        Ok(wirings.into_iter().zip(built).map(bench).collect())
    }

    /// Picks other random initial contents and idle noise in Verilator.
    #[must_use]
    #[doc(hidden)]
    pub fn seeded(self, seed: u16) -> Self {
        Self { seed, ..self }
    }

    /// The design.
    pub fn target(&self) -> &Target {
        &self.wiring.target
    }

    /// Starts a simulation.
    pub fn start(&self) -> Result<Simulation> {
        Ok(Simulation::start(self.clone(), Pipes::start(&self.built, self.seed)?))
    }

    pub(super) fn wiring(&self) -> &Wiring {
        &self.wiring
    }
}
