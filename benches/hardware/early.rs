//! The forms that `early` mode streams, beside `exact` mode, on an iCE40 HX8K.

use rhomon_compiler::{Config, ModeConfig};
use rhomon_flow::synth::Device;

use crate::place::{measure, mhz};
use crate::support::{Filter, Result, compile_with, in_parallel, print_table};
use crate::table3::INPUTS;

const SEEDS: u32 = 3;

const FORMULAS: [&str; 13] = [
    "x > 100 -> always[0,1000] y < 50",
    "x > 100 -> always[200,1000] y < 50",
    "x > 100 -> always[0,8] y < 50",
    "x > 100 -> always[0,3] y < 50",
    "p -> always[0,1000] y < 50",
    "x > 100 -> always[0,1000] q",
    "p -> always[0,1000] q",
    "x > 100 -> eventually[200,1000] y < 50",
    "always[200,1000] y < 50",
    "(x > 100 -> always[0,200] y < 50) and (y > 0 -> eventually[0,500] x < 9)",
    "always (x > 100 -> always[0,1000] y < 50)",
    "x > 100 -> y < 50 until[0,1000] x < 9",
    "x > 100 -> eventually[0,1000] always[0,500] y < 50",
];

pub(crate) fn run(filter: &Filter) -> Result<()> {
    let rows = in_parallel(&filter.select(FORMULAS), |formula| {
        let flags = ["p", "q"].into_iter().filter(|flag| formula.split(' ').any(|it| it == *flag));
        let flags: String = flags.map(|flag| format!("input bool {flag}\n")).collect();
        let text = format!("{INPUTS}{flags}{formula}");
        let exact = measure(&compile_with(&text, &Config::default())?, Device::Ice40Hx8k, 1)?;
        let design = compile_with(&text, &Config::default().with_mode(ModeConfig::EARLY))?;
        let early = measure(&design, Device::Ice40Hx8k, SEEDS)?;
        Ok([
            format!("`{formula}`"),
            design.manifest.step_clocks.to_string(),
            format!("{} / {}", exact.used.logic, exact.used.ram_blocks),
            format!("{} / {}", early.used.logic, early.used.ram_blocks),
            format!("{:.2}", early.used.logic as f64 / exact.used.logic as f64),
            mhz(&early),
        ])
    })?;
    print_table(
        "Early alarms on an iCE40 HX8K",
        "Logic cells / RAM blocks, and the median clock rate of three seeds. The targets are at most \
         twice the logic cells of `exact` mode, and at least 90 MHz.",
        ["Formula", "Clocks a sample", "`exact`", "`early`", "Ratio", "MHz"],
        rows,
    );
    Ok(())
}
