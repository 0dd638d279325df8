//! The formulas of the paper's Table 3 on an ECP5-45F.

use rhomon_compiler::{Mode, Options};
use rhomon_flow::synth::Device;
use rhomon_sim::tool::{Ending, Scratch};

use crate::place::{critical_row, measure, mhz};
use crate::support::{Filter, Result, compile, in_parallel, print_table, rhomon, write_trace};
use crate::table3::{self, Case};

const TRACE_SAMPLES: u64 = 50_000;
const LEAST_MHZ: f64 = 100.0;

pub(crate) fn exact(filter: &Filter) -> Result<()> {
    let rows = in_parallel(&filter.select(table3::cases()), |case| {
        let clean = compares_clean(case)?;
        let report = measure(&compile(&case.spec(), &Options::default())?, Device::Ecp5_45k, 1)?;
        let fast = report.samples_per_second.is_some_and(|rate| rate >= LEAST_MHZ * 1e6);
        Ok([
            case.to_string(),
            if clean { "clean" } else { "MISMATCH" }.to_owned(),
            report.used.logic.to_string(),
            report.used.flip_flops.to_string(),
            report.used.ram_blocks.to_string(),
            mhz(&report),
            if clean && fast { "yes" } else { "no" }.to_owned(),
            critical_row(&report),
        ])
    })?;
    print_table(
        "Table 3 in `exact` mode",
        &format!(
            "Each formula is compared in Verilator on {TRACE_SAMPLES} samples of a random walk, then \
             placed on an ECP5-45F with one seed. The target is one sample a clock at {LEAST_MHZ} MHz."
        ),
        ["Formula", "`compare`", "LUTs", "Flip-flops", "RAM blocks", "MHz", "Met", "Critical path"],
        rows,
    );
    Ok(())
}

pub(crate) fn predict(filter: &Filter) -> Result<()> {
    let corners = filter.select(table3::cases().into_iter().filter(|c| matches!(c.depth, 1 | 9)));
    let options = Options { mode: Mode::Predict, ..Options::default() };
    let rows = in_parallel(&corners, |case| {
        let report = measure(&compile(&case.spec(), &options)?, Device::Ecp5_45k, 1)?;
        let step_ms = report.samples_per_second.map(|rate| 1e3 / rate);
        Ok([
            case.to_string(),
            report.used.logic.to_string(),
            report.used.ram_blocks.to_string(),
            mhz(&report),
            report.step_clocks.to_string(),
            step_ms.map(|ms| format!("{ms:.4}")).unwrap_or_default(),
            case.paper_ms.to_string(),
            step_ms.map(|ms| format!("{:.0}", case.paper_ms / ms)).unwrap_or_default(),
        ])
    })?;
    print_table(
        "The corners of Table 3 in `predict` mode",
        "Times are in milliseconds, for a step with a whole horizon of predictions. The hardware is \
         placed on an ECP5-45F with one seed. The paper's figures are from a 2.99 GHz Core 2 Quad. \
         The part `online` times our Algorithm 1 on the same formulas.",
        [
            "Formula",
            "LUTs",
            "RAM blocks",
            "MHz",
            "Clocks a step",
            "Hardware",
            "Paper",
            "Paper / hardware",
        ],
        rows,
    );
    Ok(())
}

fn compares_clean(case: &Case) -> Result<bool> {
    let folder = Scratch::new()?;
    let spec = folder.write("table3.stl", case.spec())?;
    let trace = write_trace(&folder, "trace.csv", TRACE_SAMPLES)?;
    let outcome = rhomon(&folder).arg("compare").args([spec, trace]).watch(|_| ())?;
    if matches!(outcome.ending, Ending::Failure(status) if status.code() == Some(1)) {
        eprintln!("{}", outcome.log);
        return Ok(false);
    }
    outcome.into_log()?;
    Ok(true)
}
