//! What a measurement found, as data and as text.

use std::fmt;

use rhomon_compiler::Row;
use serde::{Deserialize, Serialize};

use super::{Device, Resources};

/// The version of the report's layout.
pub(super) const FORMAT: u32 = 1;

/// The area and speed of a design on a device.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this layout.
    pub format: u32,
    /// The top Verilog module.
    pub module: String,
    /// The device.
    pub device: Device,
    /// Whether it fits, if that is known.
    pub fits: Option<bool>,
    /// The last stage that ran, which `used` comes from.
    pub stage: Stage,
    /// What it takes. Before place and route, these are lower bounds.
    pub used: Resources,
    /// What the device has.
    pub available: Option<Resources>,
    /// The bits in its memories, before they are rounded up to blocks.
    pub ram_bits: u64,
    /// The clock rate in MHz: the median of `seeds`, or the lower of the middle two.
    pub mhz: Option<f64>,
    /// The clock rate of each placement.
    pub seeds: Vec<Seed>,
    /// The most clocks that one sample takes. For an engine, one in which every input changes.
    pub step_clocks: u64,
    /// The samples that it takes in that time: its lanes, but 1 in `predict` mode.
    #[serde(default = "one")]
    pub step_samples: u32,
    /// The clock rate times `step_samples`, divided by `step_clocks`.
    pub samples_per_second: Option<f64>,
    /// The slowest path of the median placement.
    pub critical_path: Option<CriticalPath>,
    /// The port bits that were left without a pin, because the package has too few.
    pub unpinned_bits: u64,
    /// Where it does not fit, the rows that take most of what ran out.
    pub costliest_rows: Vec<RowCost>,
    /// What only a design with an engine has.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub engine: Option<EngineUse>,
}

/// An engine's memory for its rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EngineUse {
    /// The single-port RAMs of 256 Kibit that it takes, beside its RAM blocks.
    pub single_port_rams: u64,
    /// Those that the device has.
    pub available_single_port_rams: u64,
    /// Where RAM ran out, the largest power of two for `--engine-rows` that leaves enough, if any.
    pub rows_that_fit: Option<u32>,
}

fn one() -> u32 {
    1
}

/// How far a measurement went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// The memories alone exceed the device, so no tool ran.
    Compile,
    /// Yosys.
    Synthesis,
    /// nextpnr.
    Placement,
}

/// One placement.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seed {
    /// The placer's seed.
    pub seed: u32,
    /// The clock rate that it reached.
    pub mhz: f64,
}

/// The slowest path from one register or memory to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CriticalPath {
    /// The row where it starts, unless that is the control logic.
    pub from: Option<RowCost>,
    /// The row where it ends, likewise.
    pub to: Option<RowCost>,
    /// The net that it starts on.
    pub first_net: String,
    /// The nanoseconds in cells.
    pub logic_ns: f64,
    /// The nanoseconds in wires.
    pub routing_ns: f64,
}

/// A row of the pipeline, with the compiler's figures for it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RowCost {
    /// Its name in the Verilog.
    pub row: String,
    /// The subformula or expression that it stands for.
    pub text: String,
    /// An estimate of its logic cells.
    pub logic: u64,
    /// The bits in its memories.
    pub ram_bits: u64,
}

impl From<&Row> for RowCost {
    fn from(row: &Row) -> Self {
        let (logic, ram_bits) = (row.logic, row.ram_bits);
        Self { row: row.name.clone(), text: row.text.clone(), logic, ram_bits }
    }
}

impl Report {
    /// Whether the design needs more RAM than there is.
    pub(super) fn lacks_ram(&self) -> bool {
        self.available.is_some_and(|available| self.used.ram_blocks > available.ram_blocks)
            || self.engine.is_some_and(|it| it.single_port_rams > it.available_single_port_rams)
    }

    fn write_area(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        type Field = fn(&Resources) -> u64;
        let all: [(&str, Field); 4] = [
            (self.device.family().logic_name(), |r| r.logic),
            ("flip-flops", |r| r.flip_flops),
            ("RAM blocks", |r| r.ram_blocks),
            ("DSP blocks", |r| r.dsp),
        ];
        for (label, field) in if self.stage == Stage::Compile { &all[2..3] } else { &all[..] } {
            write_amount(f, label, field(&self.used), self.available.as_ref().map(field))?;
        }
        if let Some(engine) = self.engine.filter(|engine| engine.single_port_rams > 0) {
            let has = Some(engine.available_single_port_rams);
            write_amount(f, "SPRAM blocks", engine.single_port_rams, has)?;
        }
        writeln!(f, "  {:<15}{}", "RAM bits", self.ram_bits)
    }

    fn write_speed(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Some(mhz), Some(rate)) = (self.mhz, self.samples_per_second) else { return Ok(()) };
        write!(f, "  {:<15}{mhz:.1} MHz", "clock")?;
        if self.seeds.len() > 1 {
            let each: Vec<_> = self.seeds.iter().map(|seed| format!("{:.1}", seed.mhz)).collect();
            write!(f, " (the median of {})", each.join(", "))?;
        }
        write!(f, "\n  {:<15}", "samples")?;
        match self.step_clocks {
            1 if self.step_samples > 1 => {
                writeln!(f, "{:.1} million a second, {} a clock", rate / 1e6, self.step_samples)?;
            }
            1 => writeln!(f, "{:.1} million a second, one a clock", rate / 1e6)?,
            clocks if self.engine.is_some() => {
                writeln!(f, "{rate:.0} a second if every input changes, one in {clocks} clocks")?;
            }
            clocks => {
                writeln!(f, "{rate:.0} a second, one in {clocks} clocks ({:.2} µs)", 1e6 / rate)?;
            }
        }
        let Some(path) = &self.critical_path else { return Ok(()) };
        let place = |row: &Option<RowCost>| match row {
            Some(row) => format!("{} (row {})", row.text, row.row),
            None if self.engine.is_some() => self.module.clone(),
            None => "the control logic".to_owned(),
        };
        writeln!(f, "  {:<15}in {}", "critical path", place(&path.to))?;
        if path.from != path.to {
            writeln!(f, "  {:<15}from {}", "", place(&path.from))?;
        }
        let CriticalPath { first_net, logic_ns, routing_ns, .. } = path;
        writeln!(
            f,
            "  {:<15}{logic_ns:.1} ns of logic and {routing_ns:.1} ns of routing, from {first_net}",
            ""
        )
    }

    fn write_overflow(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.stage {
            Stage::Compile => writeln!(f, "Its memories alone exceed the device, so no tool ran.")?,
            Stage::Synthesis => {
                writeln!(f, "These are Yosys's counts. Placing would only add to them.")?;
            }
            Stage::Placement => writeln!(f, "nextpnr found no room for every cell and wire.")?,
        }
        if let Some(engine) = self.engine {
            let advice = match engine.rows_that_fit {
                Some(rows) => format!("--engine-rows {rows}, with which the memories fit"),
                None if self.lacks_ram() => "a smaller --engine-program and --engine-rows".into(),
                None => "a smaller --engine-bits, fewer input bits with --standalone".into(),
            };
            return writeln!(f, "\nTry {advice}, or a larger device.");
        }
        writeln!(f, "\nThe costliest rows:\n  {:>12}  {:>10}  row", "logic (est.)", "RAM bits")?;
        for RowCost { row, text, logic, ram_bits } in &self.costliest_rows {
            writeln!(f, "  {logic:>12}  {ram_bits:>10}  {row}: {text}")?;
        }
        writeln!(
            f,
            "\nTry tighter ranges or coarser steps for the signals, --bits, a longer period, or a \
             larger device."
        )
    }
}

fn write_amount(
    f: &mut fmt::Formatter<'_>,
    label: &str,
    used: u64,
    has: Option<u64>,
) -> fmt::Result {
    write!(f, "  {label:<15}{used}")?;
    match has {
        Some(has) if used > has => writeln!(f, " of {has}: too many"),
        Some(has @ 1..) => writeln!(f, " of {has} ({}%)", (100 * used).div_ceil(has)),
        _ => writeln!(f),
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = match self.fits {
            Some(true) => "fits",
            Some(false) => "does not fit",
            None => "synthesised for",
        };
        writeln!(f, "{} {verdict} {}", self.module, self.device.name())?;
        self.write_area(f)?;
        self.write_speed(f)?;
        match self.fits {
            Some(false) => self.write_overflow(f),
            Some(true) if self.unpinned_bits > 0 => writeln!(
                f,
                "The package has too few pins, so {} port bits were cut from theirs after \
                 synthesis.\nThat removes no logic and adds none.",
                self.unpinned_bits
            ),
            Some(true) => Ok(()),
            None => writeln!(f, "These are Yosys's counts. Nothing was placed or timed."),
        }
    }
}
