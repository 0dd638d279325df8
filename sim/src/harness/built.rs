//! Any design in a wrapper, built with a driver for a simulator.

use std::path::Path;
use std::sync::Arc;

use super::verilator::{Model, Program, Recipe};
use super::{Settings, Simulator, icarus};
use crate::Result;
use crate::tool::{Job, Scratch, VVP};

/// A design inside a module with the ports `clk`, `stimulus` and `response`, as the instance `dut`.
pub(crate) struct Wrapped<'a> {
    /// What the names of our own modules start with. The wrapper is `PREFIX_wrapper`.
    pub(crate) prefix: &'static str,
    pub(crate) wrapper: String,
    pub(crate) sources: &'a [String],
    /// The lengths of the two vectors. Verilator needs at least 3 words to present one as an array.
    pub(crate) stimulus_words: usize,
    pub(crate) response_words: usize,
}

impl Wrapped<'_> {
    pub(super) fn top(&self) -> String {
        format!("{}_wrapper", self.prefix)
    }

    pub(super) fn model(&self, class: String) -> Model {
        let sources = [&self.wrapper].into_iter().chain(self.sources).cloned().collect();
        Model { class, top: self.top(), sources }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Built {
    driver: Driver,
    pub(super) stimulus_words: usize,
    pub(super) response_words: usize,
}

#[derive(Clone, Debug)]
enum Driver {
    Verilator { program: Arc<Program>, design: usize },
    Icarus { folder: Arc<Scratch>, waves: bool },
}

impl Built {
    /// In Verilator the designs share one compile and one program.
    pub(crate) fn all(designs: &[Wrapped], settings: Settings) -> Result<Vec<Self>> {
        let program = match settings.simulator {
            Simulator::Verilator if !designs.is_empty() => {
                Some(Arc::new(recipe(designs, settings).build()?))
            }
            _ => None,
        };
        let built = |(design, wrapped): (usize, &Wrapped)| {
            let driver = match &program {
                Some(program) => Driver::Verilator { program: program.clone(), design },
                None => {
                    Driver::Icarus { folder: icarus::build(wrapped)?.into(), waves: settings.waves }
                }
            };
            let Wrapped { stimulus_words, response_words, .. } = *wrapped;
            Ok(Self { driver, stimulus_words, response_words })
        };
        designs.iter().enumerate().map(built).collect()
    }

    pub(super) fn job(&self, seed: u16) -> Result<Job> {
        // Reports go to descriptor 3, and whatever the Verilog prints goes to the log.
        let mut job = Job::new("the simulation", Path::new("/bin/sh"));
        job.args(["-c", r#"exec "$@" 3>&1 1>&2"#, "sh"]);
        match &self.driver {
            Driver::Verilator { program, design } => {
                // Verilator takes the seed 0 to mean a different one each time.
                let seed = usize::from(seed) + 1;
                job.arg(program.path()).args([design.to_string(), seed.to_string()])
            }
            Driver::Icarus { folder, waves } => (job.arg(VVP.find()?).arg("-n"))
                .arg(folder.path().join(icarus::PROGRAM))
                .args(waves.then_some("+waves")),
        };
        Ok(job)
    }

    #[cfg(target_os = "linux")]
    pub(super) fn is_verilated(&self) -> bool {
        matches!(self.driver, Driver::Verilator { .. })
    }
}

fn recipe(designs: &[Wrapped], settings: Settings) -> Recipe {
    let model = |(index, design): (usize, &Wrapped)| design.model(format!("Design{index}"));
    let models: Vec<_> = designs.iter().enumerate().map(model).collect();
    let designs: String = models.iter().map(|model| format!("make<{}>, ", model.class)).collect();
    let main = format!("#define RHOMON_DESIGNS {designs}\n{}", include_str!("driver.cpp"));
    Recipe { models, main, effort: settings.effort, waves: settings.waves }
}
