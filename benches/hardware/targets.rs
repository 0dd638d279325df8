//! Five small monitors on an iCE40 HX8K, against their targets, a limit and a baseline.

use std::fmt;

use rhomon_compiler::{Design, Options, WindowKind};
use rhomon_flow::synth::{Device, Report};
use rhomon_sim::tool::{Scratch, YOSYS};

use crate::place::{critical_row, measure, mhz};
use crate::support::{Filter, Result, compile, in_parallel, print_table};
use crate::table3::INPUTS;

const SEEDS: u32 = 3;
const LEAST_MHZ: f64 = 90.0;

/// A window that starts at the present sample, with the most area that it may take.
#[derive(Clone, Copy)]
struct Target {
    operator: &'static str,
    reach: u64,
    bits: Option<u32>,
    most_logic: u64,
    most_ram_blocks: u64,
    /// The largest power of two of samples for which nextpnr can place a tree.
    longest_tree: u64,
}

const fn target(operator: &'static str, reach: u64, logic: u64, ram: u64, tree: u64) -> Target {
    Target {
        operator,
        reach,
        bits: None,
        most_logic: logic,
        most_ram_blocks: ram,
        longest_tree: tree,
    }
}

const TARGETS: [Target; 5] = [
    target("once", 1000, 550, 5, 128),
    target("once", 7000, 600, 32, 128),
    target("since", 1000, 900, 5, 64),
    target("until", 1000, 1300, 10, 32),
    Target { bits: Some(1), ..target("once", 1_000_000, 150, 0, 2048) },
];

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.operator, self.reach)
    }
}

impl Target {
    fn formula(&self) -> String {
        match (self.operator, self.reach) {
            ("once", reach) => format!("once[0,{reach}] (x > 100)"),
            (operator, reach) => format!("(x > 100) {operator}[0,{reach}] (y < 50)"),
        }
    }

    fn compile(&self, window: Option<WindowKind>) -> Result<Design> {
        let options = Options { window, bits: self.bits, ..Options::default() };
        compile(&format!("{INPUTS}{}", self.formula()), &options)
    }

    fn label(&self) -> String {
        let bits = self.bits.map(|bits| format!(" with `--bits {bits}`"));
        format!("`{}`{}", self.formula(), bits.unwrap_or_default())
    }

    fn is_met(&self, report: &Report) -> bool {
        report.used.logic <= self.most_logic
            && report.used.ram_blocks <= self.most_ram_blocks
            && report.mhz.is_some_and(|mhz| mhz >= LEAST_MHZ)
    }
}

pub(crate) fn targets(filter: &Filter) -> Result<()> {
    let rows = in_parallel(&filter.select(TARGETS), |target| {
        let design = target.compile(None)?;
        let report = measure(&design, Device::Ice40Hx8k, SEEDS)?;
        let limit = measure(&running_maximum(design), Device::Ice40Hx8k, SEEDS)?;
        Ok([
            target.label(),
            format!("{} (≤ {})", report.used.logic, target.most_logic),
            format!("{} (≤ {})", report.used.ram_blocks, target.most_ram_blocks),
            format!("{} (≥ {LEAST_MHZ})", mhz(&report)),
            if target.is_met(&report) { "yes" } else { "no" }.to_owned(),
            format!("{} cells, {} MHz", limit.used.logic, mhz(&limit)),
            format!("{:.1}", report.used.logic as f64 / limit.used.logic as f64),
            speed_ratio(&report, &limit),
            critical_row(&report),
        ])
    })?;
    print_table(
        "Targets on an iCE40 HX8K",
        "Whole monitors, with the median clock rate of three seeds. The limit is a lone running \
         maximum of the monitor's width, behind an input register.",
        [
            "Formula",
            "Logic cells",
            "RAM blocks",
            "MHz",
            "Met",
            "Limit",
            "Cells / limit",
            "MHz / limit",
            "Critical path",
        ],
        rows,
    );
    Ok(())
}

pub(crate) fn baseline(filter: &Filter) -> Result<()> {
    let rows = in_parallel(&filter.select(TARGETS), |target| {
        let own = measure(&target.compile(None)?, Device::Ice40Hx8k, SEEDS)?;
        let short = Target { reach: target.longest_tree - 1, ..*target };
        let short = measure(&short.compile(Some(WindowKind::Tree))?, Device::Ice40Hx8k, SEEDS)?;
        let [cells, ratio] = match target.compile(Some(WindowKind::Tree)) {
            Err(refusal) => [format!("refused: {refusal}"), "–".to_owned()],
            Ok(tree) => {
                let cells = flip_flops(&tree)?;
                [cells.to_string(), format!("{:.0}", cells as f64 / own.used.logic as f64)]
            }
        };
        Ok([
            target.label(),
            cells,
            ratio,
            target.longest_tree.to_string(),
            short.used.logic.to_string(),
            mhz(&short),
            speed_ratio(&own, &short),
        ])
    })?;
    print_table(
        "The baseline, `--window tree`",
        "None of these trees fits an iCE40 HX8K. Each flip-flop that Yosys counts would take a logic \
         cell, and the comparators would take more. The clock rate is that of the same formula with \
         a window short enough to fit, as the median of three seeds.",
        [
            "Formula",
            "Tree's flip-flops",
            "Flip-flops / our cells",
            "Short tree's samples",
            "Logic cells",
            "MHz",
            "Our MHz / tree's",
        ],
        rows,
    );
    Ok(())
}

fn speed_ratio(own: &Report, other: &Report) -> String {
    own.mhz.zip(other.mhz).map(|(own, other)| format!("{:.2}", own / other)).unwrap_or_default()
}

/// Without flattening, Yosys maps each cell once, and not once for each of thousands of instances.
fn flip_flops(design: &Design) -> Result<u64> {
    let folder = Scratch::new()?;
    folder.write("tree.v", &design.verilog)?;
    let top = &design.manifest.module;
    let script = format!(
        "read_verilog -defer tree.v; synth_ice40 -noflatten -top {top} -run :map_luts; \
         tee -q -o cells.txt stat -top {top}"
    );
    YOSYS.job()?.dir(folder.path()).args(["-q", "-p", &script]).run()?;
    let report = String::from_utf8(folder.read("cells.txt")?)?;
    let (_, totals) = report.split_once("design hierarchy").ok_or("Yosys printed no totals")?;
    let lines = totals.lines().filter(|line| line.contains("SB_DFF"));
    Ok(lines.flat_map(str::split_whitespace).filter_map(|word| word.parse::<u64>().ok()).sum())
}

/// The least that any monitor of this width must do in a clock, in place of the design's Verilog.
pub(crate) fn running_maximum(mut design: Design) -> Design {
    let top = design.manifest.monitors[0].width - 1;
    design.manifest.module = "running_maximum".to_owned();
    (design.manifest.ram_bits, design.manifest.lanes) = (0, 1);
    let verilog = format!(
        "module running_maximum (
           input clk, input rst, input signed [{top}:0] d, output reg signed [{top}:0] q
         );
           reg signed [{top}:0] d_q;
           always @(posedge clk) begin
             d_q <= d;
             q <= rst || d_q > q ? d_q : q;
           end
         endmodule\n"
    );
    (design.verilog, design.ports, design.rows) = (verilog, Vec::new(), Vec::new());
    design
}
