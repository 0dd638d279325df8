//! The formulas and the file that the software benchmarks read.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use crate::Result;
use crate::table3::{Case, cases};
use crate::workload::samples;

/// E and U with n = 1 and H = 1,000.
pub(crate) fn smallest() -> impl Iterator<Item = Case> {
    cases().into_iter().filter(|case| case.depth == 1 && case.horizon == 1000)
}

pub(crate) fn write_csv(path: &Path, length: usize) -> Result {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "time,x,y")?;
    for (time, (x, y)) in samples(length).enumerate() {
        writeln!(file, "{time},{x},{y}")?;
    }
    Ok(file.flush()?)
}
