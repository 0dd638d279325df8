//! Area against window length, for each kind of window.

use std::{fmt, fs};

use rhomon_compiler::{Options, WindowKind};
use rhomon_flow::synth::{Device, Report, Resources};

use crate::place::{measure, mhz};
use crate::plot::{self, Axis, Panel};
use crate::support::{Filter, Result, compile, in_parallel, print_table};
use crate::table3::INPUTS;

const PLOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/area.svg");
/// A longer tree is far too large for the device.
const LONGEST_TREE: u64 = 128;

struct Case {
    kind: WindowKind,
    length: u64,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, W = {}", self.kind.name(), self.length)
    }
}

pub(crate) fn run(filter: &Filter) -> Result<()> {
    let lengths = |kind| (2..=12).map(move |power| Case { kind, length: 1 << power });
    let cases = WindowKind::ALL.into_iter().flat_map(lengths);
    let cases =
        filter.select(cases.filter(|c| c.kind != WindowKind::Tree || c.length <= LONGEST_TREE));
    let reports = in_parallel(&cases, |case| {
        let options = Options { window: Some(case.kind), ..Options::default() };
        let text = format!("{INPUTS}once[0,{}] (x > 100)", case.length - 1);
        measure(&compile(&text, &options)?, Device::Ice40Hx8k, 1)
    })?;
    let results: Vec<(&Case, &Report)> = cases.iter().zip(&reports).collect();
    print_table(
        "Area against window length",
        "`once[0,W-1] (x > 100)` on an iCE40 HX8K, whole monitors, with one seed.",
        ["Window", "Logic cells", "RAM blocks", "MHz"],
        results.iter().map(|(case, report)| {
            let Resources { logic, ram_blocks, .. } = report.used;
            [case.to_string(), logic.to_string(), ram_blocks.to_string(), mhz(report)]
        }),
    );
    if filter.keeps_all() {
        fs::write(PLOT, draw(&results))?;
        eprintln!("wrote {PLOT}");
    }
    Ok(())
}

fn draw(results: &[(&Case, &Report)]) -> String {
    let series = |amount: fn(&Resources) -> u64| {
        WindowKind::ALL.map(|kind| {
            let fitting = results.iter().filter(|(c, r)| c.kind == kind && r.fits == Some(true));
            (
                kind.name(),
                fitting.map(|(case, report)| (case.length, amount(&report.used))).collect(),
            )
        })
    };
    plot::svg(
        "Area of once[0,W-1] (x > 100) on an iCE40 HX8K",
        Axis { title: "Window length W, in samples", ticks: &[4, 16, 64, 256, 1024, 4096] },
        &[
            Panel {
                title: "Logic cells",
                ticks: &[100, 300, 1000, 3000, 10_000],
                logarithmic: true,
                series: series(|used| used.logic).into(),
            },
            Panel {
                title: "RAM blocks",
                ticks: &[0, 8, 16, 24, 32],
                logarithmic: false,
                series: series(|used| used.ram_blocks).into(),
            },
        ],
    )
}
