//! A specification as a block for simulation tools.

use std::path::Path;

use rhomon_compiler::deliver::write_file;
use rhomon_flow::fmu::Unit;

use crate::{Options, Result, Spec};

/// # The FMU
impl Options {
    /// In `predict` mode, gives the [unit](Spec::write_fmu) inputs for this many predicted samples.
    pub fn ahead(mut self, samples: usize) -> Self {
        self.ahead = samples;
        self
    }
}

impl Spec {
    /// Writes its hardware as an FMI 2.0 co-simulation unit for this machine, whole or not at all.
    /// Building the unit needs Verilator and a C++ compiler, and running it needs neither.
    pub fn write_fmu(&self, path: impl AsRef<Path>) -> Result<()> {
        let unit = Unit::new(self.checked(), self.config(), self.options().ahead);
        let unit = unit.map_err(|error| self.locate(error))?;
        for notice in unit.notices() {
            self.tell(notice);
        }
        let _task = self.options().listener.busy("building the unit");
        Ok(write_file(path.as_ref(), unit.build()?)?)
    }
}
