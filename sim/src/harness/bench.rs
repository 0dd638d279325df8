//! A design, built for a simulator.

use std::path::Path;
use std::sync::Arc;

use super::verilator::{Effort, Model, Program, Recipe};
use super::wiring::Wiring;
use super::{Simulation, Target, icarus};
use crate::Result;
use crate::tool::{Job, Scratch, VVP};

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

#[derive(Clone, Debug)]
enum Built {
    Verilator { program: Arc<Program>, design: usize },
    Icarus { folder: Arc<Scratch>, waves: bool },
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
        let wirings: Vec<_> = targets.iter().map(Wiring::new).collect();
        let program = match settings.simulator {
            Simulator::Verilator if !targets.is_empty() => {
                Some(Arc::new(recipe(&wirings, settings).build()?))
            }
            _ => None,
        };
        let bench = |(design, wiring)| {
            let built = match &program {
                Some(program) => Built::Verilator { program: program.clone(), design },
                None => {
                    Built::Icarus { folder: icarus::build(&wiring)?.into(), waves: settings.waves }
                }
            };
            Ok(Self { wiring: Arc::new(wiring), built, seed: 0 })
        };
        wirings.into_iter().enumerate().map(bench).collect()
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
        // Reports go to descriptor 3, and whatever the Verilog prints goes to the log.
        let mut job = Job::new("the simulation", Path::new("/bin/sh"));
        job.args(["-c", r#"exec "$@" 3>&1 1>&2"#, "sh"]);
        match &self.built {
            Built::Verilator { program, design } => {
                // Verilator takes the seed 0 to mean a different one each time.
                let seed = usize::from(self.seed) + 1;
                job.arg(program.path()).args([design.to_string(), seed.to_string()])
            }
            Built::Icarus { folder, waves } => (job.arg(VVP.find()?).arg("-n"))
                .arg(folder.path().join(icarus::PROGRAM))
                .args(waves.then_some("+waves")),
        };
        Simulation::start(self.clone(), job)
    }

    #[cfg(target_os = "linux")]
    pub(super) fn is_verilated(&self) -> bool {
        matches!(self.built, Built::Verilator { .. })
    }

    pub(super) fn wiring(&self) -> &Wiring {
        &self.wiring
    }
}

fn recipe(wirings: &[Wiring], settings: Settings) -> Recipe {
    let model = |(index, wiring): (usize, &Wiring)| Model {
        class: format!("Design{index}"),
        top: wiring.wrapper_name(),
        sources: [wiring.wrapper()].into_iter().chain(wiring.target.sources.clone()).collect(),
    };
    let models: Vec<_> = wirings.iter().enumerate().map(model).collect();
    let designs: String = models.iter().map(|model| format!("make<{}>, ", model.class)).collect();
    let main = format!("#define RHOMON_DESIGNS {designs}\n{}", include_str!("driver.cpp"));
    Recipe { models, main, effort: settings.effort, waves: settings.waves }
}
