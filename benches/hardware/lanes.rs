//! Several samples a clock on an ECP5-45F: against the targets, the software model and a limit.

use std::hint::black_box;
use std::{fmt, fs};

use rhomon_compiler::{Config, Design, Mode, Options};
use rhomon_flow::synth::{Device, Report};
use rhomon_sim::model::{Arithmetic, Forecaster, Model, Predictor};

use crate::cpu::milliseconds_each;
use crate::place::{critical_row, measure, mhz};
use crate::plot::{self, Axis, Panel};
use crate::support::{Filter, Result, compile_with, in_parallel, print_table};
use crate::table3::{self, Template};
use crate::targets::running_maximum;
use crate::workload::{Workload, stream_rates};

const PLOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/lanes.svg");
const DEVICE: Device = Device::Ecp5_45k;
const SEEDS: u32 = 3;
const LANES: [u64; 6] = [1, 2, 4, 8, 16, 32];

#[derive(Clone, Copy, PartialEq)]
enum Formula {
    /// Of Table 3, with n = 1 and H = 1,000.
    Exact(Template),
    /// The same with H = 10,000, in `predict` mode.
    Predict(Template),
    /// A window of a million samples over a `bool`, at one bit.
    Flag,
}

#[derive(Clone, Copy, PartialEq)]
struct Case {
    formula: Formula,
    lanes: u32,
}

/// A case, with its least samples or steps a second, and its most LUTs and RAM blocks.
const TARGETS: [(Case, f64, u64, u64); 6] = [
    (Case { formula: Formula::Exact(Template::E), lanes: 8 }, 1e9, 6000, 12),
    (Case { formula: Formula::Exact(Template::E), lanes: 16 }, 2e9, 12_000, 24),
    (Case { formula: Formula::Exact(Template::U), lanes: 8 }, 0.95e9, 12_000, 20),
    (Case { formula: Formula::Flag, lanes: 32 }, 4e9, 1500, 0),
    (Case { formula: Formula::Predict(Template::E), lanes: 16 }, 1e3 / 0.006, u64::MAX, u64::MAX),
    (Case { formula: Formula::Predict(Template::U), lanes: 16 }, 1e3 / 0.006, u64::MAX, u64::MAX),
];

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.formula {
            Formula::Exact(template) => write!(f, "{template:?}, exact")?,
            Formula::Predict(template) => write!(f, "{template:?}, predict")?,
            Formula::Flag => write!(f, "once, exact")?,
        }
        write!(f, ", N = {}", self.lanes)
    }
}

impl Formula {
    fn text(self) -> String {
        let (template, horizon) = match self {
            Self::Exact(template) => (template, 1000),
            Self::Predict(template) => (template, 10_000),
            Self::Flag => return "input bool p\nonce[0,1000000] p\n".to_owned(),
        };
        let mut cases = table3::cases().into_iter();
        let case = cases.find(|it| (it.template, it.depth, it.horizon) == (template, 1, horizon));
        case.expect("the table has it").spec()
    }

    fn options(self) -> Options {
        let mode = if matches!(self, Self::Predict(_)) { Mode::Predict } else { Mode::Exact };
        Options { mode, bits: (self == Self::Flag).then_some(1), ..Options::default() }
    }

    /// The samples or steps a second of the streaming model, in the faster of its two arithmetics.
    fn software_rate(self) -> Result<f64> {
        let Self::Predict(_) = self else {
            let [real, fixed] = stream_rates(&self.text(), &self.options())?;
            return Ok(real.max(fixed));
        };
        let Workload { spec, plan, trace } = Workload::new(&self.text(), &self.options(), 10_001)?;
        let mut forecaster = Forecaster::new(&spec, Some(&plan.inputs), Predictor::Perfect);
        forecaster.push(&trace);
        let step = forecaster.next_step()?.ok_or("the trace is shorter than the horizon")?;
        let time = |arithmetic| {
            let mut model = Model::new(&spec, arithmetic, Mode::Predict);
            milliseconds_each(1000, || black_box(model.step(step)).len())
        };
        Ok(1e3 / time(Arithmetic::Real)?.min(time(Arithmetic::Fixed(&plan))?))
    }
}

impl Case {
    fn compile(self) -> Result<Design> {
        compile_with(&self.formula.text(), &Config::from(self.formula.options()).lanes(self.lanes))
    }

    /// A target gets three seeds, and any other case one.
    fn measure(self) -> Result<Report> {
        let is_target = TARGETS.iter().any(|target| target.0 == self);
        measure(&self.compile()?, DEVICE, if is_target { SEEDS } else { 1 })
    }
}

pub(crate) fn targets(filter: &Filter) -> Result<()> {
    let cases = filter.select(TARGETS.map(|target| target.0));
    let placed = in_parallel(&cases, |case| {
        Ok((case.measure()?, measure(&running_maximum(case.compile()?), DEVICE, SEEDS)?))
    })?;
    let mut rows = Vec::new();
    // The model is timed after the placements, so that they do not slow it.
    for (case, (report, limit)) in cases.iter().zip(placed) {
        let (_, least_rate, most_luts, most_ram) =
            TARGETS.into_iter().find(|target| target.0 == *case).expect("it was chosen from these");
        let (rate, software) =
            (report.samples_per_second.unwrap_or(0.0), case.formula.software_rate()?);
        let is_predict = matches!(case.formula, Formula::Predict(_));
        let shown = |rate: f64| match is_predict {
            true => format!("{:.4} ms", 1e3 / rate),
            false => format!("{:.3} G", rate / 1e9),
        };
        let samples = if is_predict { 10_001.0 } else { 1.0 };
        let limit_rate = limit.mhz.unwrap_or(0.0) * 1e6 * f64::from(case.lanes);
        let is_met = rate >= least_rate
            && report.used.logic <= most_luts
            && report.used.ram_blocks <= most_ram;
        let seeds: Vec<String> =
            report.seeds.iter().map(|seed| format!("{:.1}", seed.mhz)).collect();
        rows.push([
            case.to_string(),
            format!("{} ({})", shown(rate), shown(least_rate)),
            report.used.logic.to_string(),
            report.used.flip_flops.to_string(),
            report.used.ram_blocks.to_string(),
            seeds.join(", "),
            if is_met { "yes" } else { "no" }.to_owned(),
            shown(software),
            format!("{:.1}", rate / software),
            mhz(&limit),
            format!("{:.2}", rate * samples / limit_rate),
            critical_row(&report),
        ]);
    }
    print_table(
        "Lanes on an ECP5-45F",
        "Whole monitors. A rate is samples a second or the time of a step, from the median clock rate \
         of three seeds, with its target in brackets. The limit is N times the clock rate of a lone \
         running maximum of the monitor's width.",
        [
            "Design",
            "Rate",
            "LUTs",
            "Flip-flops",
            "RAM blocks",
            "MHz",
            "Met",
            "Software",
            "Rate / software",
            "Limit's MHz",
            "Rate / limit",
            "Critical path",
        ],
        rows,
    );
    Ok(())
}

pub(crate) fn scaling(filter: &Filter) -> Result<()> {
    let formulas = [("E", Formula::Exact(Template::E)), ("U", Formula::Exact(Template::U))];
    let cases = formulas
        .iter()
        .flat_map(|&(_, formula)| LANES.map(|lanes| Case { formula, lanes: lanes as u32 }));
    // U stops at 16 lanes, which already take about ten minutes to place.
    let cases =
        filter.select(cases.filter(|case| case.formula == formulas[0].1 || case.lanes < 32));
    let reports = in_parallel(&cases, |case| case.measure())?;
    let results: Vec<(&Case, &Report)> = cases.iter().zip(&reports).collect();
    let millions =
        |report: &Report| (report.samples_per_second.unwrap_or(0.0) / 1e6).round() as u64;
    print_table(
        "Rate and area against lanes",
        "On an ECP5-45F, with three seeds for the targets and one for the others.",
        ["Design", "Million samples a second", "LUTs", "RAM blocks", "MHz"],
        results.iter().map(|(case, report)| {
            let [rate, luts, ram] = [millions(report), report.used.logic, report.used.ram_blocks];
            [case.to_string(), rate.to_string(), luts.to_string(), ram.to_string(), mhz(report)]
        }),
    );
    if !filter.keeps_all() {
        return Ok(());
    }
    let series = |amount: &dyn Fn(&Report) -> u64| {
        let line = |(name, formula)| {
            let own =
                results.iter().filter(|(case, it)| case.formula == formula && it.mhz.is_some());
            (name, own.map(|(case, report)| (case.lanes.into(), amount(report))).collect())
        };
        formulas.map(line).into()
    };
    let panel = |title, ticks, series| Panel { title, ticks, logarithmic: true, series };
    let panels = [
        panel("Million samples a second", &[100, 300, 1000, 3000, 10_000], series(&millions)),
        panel("LUTs", &[300, 1000, 3000, 10_000, 30_000], series(&|report| report.used.logic)),
    ];
    let axis = Axis { title: "Lanes N", ticks: &LANES };
    fs::write(PLOT, plot::svg("E and U with H = 1,000 on an ECP5-45F", axis, &panels))?;
    eprintln!("wrote {PLOT}");
    Ok(())
}
