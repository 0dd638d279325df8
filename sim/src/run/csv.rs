//! Results as CSV.

use std::io::Write;

use rhomon_compiler::fixed::Plan;
use rhomon_compiler::spec::Spec;

use super::decimal::{write_fixed, write_real};
use crate::model::Results;
use crate::trace::Time;
use crate::{Error, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// Writes `time`, then `NAME,NAME_ok,NAME_partial` for each monitor, with one row a sample.
#[derive(Debug)]
pub struct Csv<W> {
    out: W,
    /// Each monitor's binary point, where results are codes.
    frac_bits: Option<Vec<i32>>,
    unwritten: Vec<u8>,
}

impl<W: Write> Csv<W> {
    /// With a plan, results are its codes and are written exactly. The header goes out with the
    /// first row, so a run that cannot start writes nothing.
    pub fn new(spec: &Spec, plan: Option<&Plan>, out: W) -> Self {
        let names = spec.monitors.iter().map(|monitor| &monitor.name);
        let columns: String =
            names.map(|name| format!(",{name},{name}_ok,{name}_partial")).collect();
        let frac_bits = plan.map(|plan| plan.monitors.iter().map(|port| port.frac_bits).collect());
        Self { out, frac_bits, unwritten: format!("time{columns}\n").into_bytes() }
    }

    /// Writes and flushes a row for each time.
    pub fn write(&mut self, times: &[Time], results: &Results) -> Result<()> {
        for (row, time) in times.iter().enumerate() {
            let line = &mut self.unwritten;
            time.write(line);
            for (monitor, column) in results.monitors.iter().enumerate() {
                line.push(b',');
                match (column.robustness[row], &self.frac_bits) {
                    (f64::INFINITY, _) => line.extend_from_slice(b"inf"),
                    (f64::NEG_INFINITY, _) => line.extend_from_slice(b"-inf"),
                    _ if column.is_lost(row) => line.extend_from_slice(b"nan"),
                    (value, None) => write_real(value, line),
                    (_, Some(frac_bits)) => {
                        write_fixed(column.codes[row], frac_bits[monitor], line)
                    }
                }
                let digit = |flag: bool| b'0' + u8::from(flag);
                line.extend_from_slice(&[
                    b',',
                    digit(column.ok[row]),
                    b',',
                    digit(column.partial[row]),
                ]);
            }
            line.push(b'\n');
            if line.len() >= BUFFER_BYTES {
                self.flush()?;
            }
        }
        self.flush()
    }

    fn flush(&mut self) -> Result<()> {
        let written = self.out.write_all(&self.unwritten).and_then(|()| self.out.flush());
        self.unwritten.clear();
        written.map_err(Error::output)
    }
}
